//! Exact polynomials in the nodes of a tape.

use std::collections::BTreeMap;

use crate::certificate::proof::Reason;
use crate::claim::{Binary, Fact, Node, Op, Unary};
use crate::exact::{Function, Rational, size_in_bits};

/// The most work for one identity: factors and bytes of coefficients, over all terms made.
const MAX_WORK: usize = 1 << 22;

/// A product of nodes, in rising order, with repeats for powers.
pub(crate) type Monomial = Vec<Node>;
/// No coefficient is zero.
pub(crate) type Polynomial = BTreeMap<Monomial, Rational>;

pub(crate) fn term(coefficient: Rational, monomial: &[Node]) -> Polynomial {
    let mut monomial = monomial.to_vec();
    monomial.sort_unstable();
    (coefficient != 0).then_some((monomial, coefficient)).into_iter().collect()
}

pub(crate) fn add(mut sum: Polynomial, other: Polynomial) -> Polynomial {
    for (monomial, coefficient) in other {
        let total = sum.remove(&monomial).unwrap_or_default() + coefficient;
        if total != 0 {
            sum.insert(monomial, total);
        }
    }
    sum
}

pub(crate) fn margin(fact: &Fact<Rational>) -> Polynomial {
    let sign = Rational::from(if fact.at_least { 1 } else { -1 });
    add(term(sign.clone(), &[fact.node]), term(-sign * &fact.bound, &[]))
}

/// Arithmetic that stops at the limit on work.
#[derive(Default)]
pub(crate) struct Expander {
    work: usize,
}

impl Expander {
    pub fn charge(&mut self, work: usize) -> Result<(), Reason> {
        self.work += work;
        if self.work <= MAX_WORK {
            Ok(())
        } else {
            Err(Reason::Limit(MAX_WORK, "units of work on an identity"))
        }
    }

    pub fn add(&mut self, sum: Polynomial, other: Polynomial) -> Result<Polynomial, Reason> {
        let bits = |(monomial, c): (&Monomial, &Rational)| {
            size_in_bits(c) + sum.get(monomial).map_or(0, size_in_bits)
        };
        self.charge(other.iter().map(|term| 1 + bits(term) as usize / 8).sum())?;
        Ok(add(sum, other))
    }

    pub fn multiply(&mut self, a: &Polynomial, b: &Polynomial) -> Result<Polynomial, Reason> {
        let mut product = Polynomial::new();
        for ((m, p), (n, q)) in a.iter().flat_map(|a| b.iter().map(move |b| (a, b))) {
            self.charge(4 + m.len() + n.len() + (size_in_bits(p) + size_in_bits(q)) as usize / 8)?;
            product = self.add(product, term(p.clone() * q, &[m.as_slice(), n].concat()))?;
        }
        Ok(product)
    }

    /// Writes the nodes out, from the last to the first. Left are variables, maxima, choices,
    /// functions, and low powers of roots, norms and absolute values.
    ///
    /// Also returns reciprocal nodes, with repeats. Wherever its nodes have values, `polynomial`
    /// equals the result times those. So if the result is zero, so is `polynomial`.
    pub fn expand(
        &mut self,
        tape: &[Op<Rational>],
        mut polynomial: Polynomial,
    ) -> Result<(Polynomial, Monomial), Reason> {
        let one = |monomial: &[Node]| term(1.into(), monomial);
        let mut reciprocals = Vec::new();
        for (node, op) in tape.iter().enumerate().rev() {
            let count =
                |monomial: &Monomial| monomial.iter().filter(|&&factor| factor == node).count();
            self.charge(polynomial.keys().map(|monomial| 1 + monomial.len() / 8).sum())?;
            let Some(degree @ 1..) = polynomial.keys().map(count).max() else { continue };
            // `base` equals this power of the node.
            let (base, power) = match *op {
                Op::Unary(Unary::Function(Function::Fraction(p, q)), a) => {
                    (one(&vec![a; p as usize]), q as i32)
                }
                // The other wave has a value wherever this one has.
                Op::Unary(Unary::Function(wave @ (Function::Sin | Function::Cos)), a) => {
                    let other = if wave == Function::Sin { Function::Cos } else { Function::Sin };
                    let other = Op::Unary(Unary::Function(other), a);
                    self.charge(node / 8)?;
                    let Some(other) = tape[..node].iter().position(|op| *op == other) else {
                        continue;
                    };
                    (add(one(&[]), term((-1).into(), &[other, other])), 2)
                }
                Op::Variable(_)
                | Op::Binary(Binary::Max, ..)
                | Op::If(..)
                | Op::Unary(Unary::Function(_), _) => continue,
                Op::Sum(ref constant, ref terms) => {
                    let terms = terms.iter().map(|(c, a)| term(c.clone(), &[*a]));
                    (terms.fold(term(constant.clone(), &[]), add), 1)
                }
                Op::Binary(Binary::Product, a, b) => (one(&[a, b]), 1),
                Op::Unary(Unary::Power(exponent), a) => (one(&vec![a; exponent as usize]), 1),
                Op::Unary(Unary::Root, a) => (one(&[a]), 2),
                Op::Unary(Unary::Abs, a) => (one(&[a, a]), 2),
                Op::Binary(Binary::Norm, a, b) => (add(one(&[a, a]), one(&[b, b])), 2),
                Op::Unary(Unary::Reciprocal, a) => {
                    reciprocals.extend(vec![node; degree]);
                    (one(&[a]), -1)
                }
            };
            let mut powers = vec![one(&[])];
            for (mut monomial, coefficient) in std::mem::take(&mut polynomial) {
                let own = count(&monomial);
                // For u = 1/a, uᵏ = u^degree·a^(degree − k).
                let (times, kept) = match power {
                    1.. => (own / power as usize, own % power as usize),
                    _ => (degree - own, 0),
                };
                while powers.len() <= times {
                    powers.push(self.multiply(&powers[powers.len() - 1], &base)?);
                }
                monomial.retain(|&factor| factor != node);
                monomial.extend(vec![node; kept]);
                let written_out = self.multiply(&term(coefficient, &monomial), &powers[times])?;
                polynomial = self.add(polynomial, written_out)?;
            }
        }
        Ok((polynomial, reciprocals))
    }
}
