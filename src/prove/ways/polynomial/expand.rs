//! Writes facts out as polynomials in *atoms*: the nodes that are not sums, products, powers or
//! reciprocals.

use super::exact::{Monomial, Polynomial};
use super::proof::{Known, Proof, Unit};
use super::work::Work;
use crate::claim::{Binary, Fact, Node, Op, Unary};
use crate::exact::{Function, Interval, Rational};

/// No method gets anywhere with a higher power.
const MAX_POWER: usize = 64;

pub(super) struct Expander<'a> {
    pub tape: &'a [Op<Rational>],
    pub ranges: &'a [Interval],
    pub work: &'a Work<'a>,
}

impl Expander<'_> {
    /// The fact with its divisors cleared.
    pub fn fact(&self, index: usize, fact: &Fact<Rational>) -> Option<Known> {
        let margin = Polynomial::node(fact.node) - &Polynomial::constant(fact.bound.clone());
        let (value, units) = self.cleared(if fact.at_least { margin } else { -&margin })?;
        Some(Known { value, proof: Proof::fact(index, fact.strict, units) })
    }

    /// A polynomial that the checker reduces to zero, and that a power of this atom leads.
    pub fn relation(&self, atom: Node) -> Option<Polynomial> {
        let power = |node, exponent| Polynomial::from(Monomial::power(node, exponent));
        let (exponent, value) = match self.tape[atom] {
            Op::Unary(Unary::Root, a) => (2, power(a, 1)),
            Op::Unary(Unary::Abs, a) => (2, power(a, 2)),
            Op::Binary(Binary::Norm, a, b) => (2, power(a, 2) + &power(b, 2)),
            Op::Unary(Unary::Function(Function::Fraction(p, q)), a)
                if p > 0 && (q as usize).max(p as usize) <= MAX_POWER =>
            {
                (q as usize, power(a, p as usize))
            }
            Op::Unary(Unary::Function(own @ (Function::Sin | Function::Cos)), a) => {
                let other = if own == Function::Sin { Function::Cos } else { Function::Sin };
                let other = self.tape[..atom]
                    .iter()
                    .position(|op| *op == Op::Unary(Unary::Function(other), a))?;
                (2, Polynomial::constant(1) - &power(other, 2))
            }
            _ => return None,
        };
        Some(self.cleared(power(atom, exponent) - &value)?.0)
    }

    /// The polynomial times the units, in atoms.
    fn cleared(&self, mut polynomial: Polynomial) -> Option<(Polynomial, Vec<Unit>)> {
        let mut units = Vec::new();
        for (node, op) in self.tape.iter().enumerate().rev() {
            let degree = polynomial.degree_in(node);
            self.work.spend(polynomial.len() / 32)?;
            let value = match *op {
                _ if degree == 0 => continue,
                _ if degree > MAX_POWER => return None,
                Op::Sum(ref constant, ref terms) => {
                    let terms = terms.iter().map(|(c, a)| (Monomial::power(*a, 1), c.clone()));
                    terms.chain([(Monomial::default(), constant.clone())]).collect()
                }
                Op::Binary(Binary::Product, a, b) => {
                    Monomial::power(a, 1).times(&Monomial::power(b, 1)).into()
                }
                Op::Unary(Unary::Power(exponent), a) => {
                    Monomial::power(a, exponent as usize).into()
                }
                Op::Unary(Unary::Reciprocal, divisor) => {
                    let range = &self.ranges[divisor];
                    let is_positive = (range.is_nonnegative() || range.is_nonpositive())
                        .then(|| range.is_nonnegative());
                    let (count, power) = match is_positive {
                        Some(_) => (degree, degree),
                        None => (degree.div_ceil(2), degree.next_multiple_of(2)),
                    };
                    let mut coefficients = polynomial.in_powers_of(node);
                    coefficients.resize(power + 1, Polynomial::default());
                    coefficients.reverse();
                    polynomial =
                        Polynomial::horner(coefficients, &Polynomial::node(divisor), self.work)?;
                    if is_positive == Some(false) && power % 2 == 1 {
                        polynomial = -&polynomial;
                    }
                    units.extend(vec![Unit { divisor, reciprocal: node, is_positive }; count]);
                    continue;
                }
                _ => continue,
            };
            polynomial = polynomial.substituted(node, &value, self.work)?;
        }
        Some((polynomial, units))
    }
}
