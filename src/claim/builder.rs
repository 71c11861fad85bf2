//! Builds the tape. Linear parts are collected exactly, and equal subterms share a node.
//!
//! An operation that may be undefined keeps its guard even when its value cancels.

use std::collections::{BTreeMap, HashMap, HashSet};

use rug::ops::Pow;

use super::error::Fault;
use super::fact::Condition;
use super::{Binary, Fact, Guard, Node, Op, Unary};
use crate::exact::{Rational, size_in_bits};

const MAX_NODES: usize = 100_000;
const MAX_CONSTANT_BITS: usize = 1 << 17;
/// Bounds the time and memory of reading a claim: the total size of all coefficients handled.
const MAX_TOTAL_BITS: usize = 1 << 25;
/// What a coefficient counts for at least.
const LEAST_BITS: usize = 32;

/// A constant plus multiples of nodes.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Linear {
    pub constant: Rational,
    /// No coefficient is zero.
    pub terms: BTreeMap<Node, Rational>,
}

impl Linear {
    pub fn constant(constant: impl Into<Rational>) -> Self {
        Self { constant: constant.into(), terms: BTreeMap::new() }
    }

    pub fn node(node: Node) -> Self {
        Self { constant: Rational::new(), terms: [(node, 1.into())].into() }
    }

    pub fn as_constant(&self) -> Option<&Rational> {
        self.terms.is_empty().then_some(&self.constant)
    }

    pub fn as_multiple(&self) -> Option<(&Node, &Rational)> {
        self.terms.first_key_value().filter(|_| self.terms.len() == 1 && self.constant == 0)
    }
}

#[derive(Default)]
pub(crate) struct Builder {
    pub tape: Vec<Op<Rational>>,
    known: HashMap<Op<Rational>, Node>,
    /// Where the branch that is being built is taken.
    pub path: Vec<Fact<Rational>>,
    /// Their lines and assumptions are for the caller to fill in.
    pub guards: Vec<Guard>,
    /// The denials of the guards that have no path.
    guarded: HashSet<Vec<Fact<Rational>>>,
    total_bits: usize,
}

pub(crate) type Built<T> = Result<T, Fault>;

impl Builder {
    /// Goes on from a tape that is already there.
    pub fn on(tape: &[Op<Rational>]) -> Self {
        let known = tape.iter().enumerate().rev().map(|(node, op)| (op.clone(), node)).collect();
        Self { tape: tape.to_vec(), known, ..Self::default() }
    }

    pub fn intern(&mut self, op: Op<Rational>) -> Built<Node> {
        if let Some(&node) = self.known.get(&op) {
            return Ok(node);
        }
        if self.tape.len() == MAX_NODES {
            return Err(Fault::Limit(MAX_NODES, "operations"));
        }
        self.known.insert(op.clone(), self.tape.len());
        self.tape.push(op);
        Ok(self.tape.len() - 1)
    }

    /// Takes back the latest nodes and guards, which nothing may refer to.
    pub fn forget_from(&mut self, (node, guard): (Node, usize)) {
        for op in self.tape.drain(node..) {
            self.known.remove(&op);
        }
        for guard in self.guards.drain(guard..).filter(|guard| guard.path.is_empty()) {
            self.guarded.remove(&guard.denial);
        }
    }

    /// Notes that what is being built is undefined where all the facts of `denial` hold. An
    /// earlier guard with no path covers that, since it stands under no more assumptions.
    pub fn guard(&mut self, denial: Vec<Fact<Rational>>) -> Built<()> {
        if !self.guarded.contains(&denial) {
            let size = |fact: &Fact<Rational>| LEAST_BITS + size_in_bits(&fact.bound) as usize;
            self.spend(self.path.iter().map(size).sum())?;
            self.guarded.extend(self.path.is_empty().then(|| denial.clone()));
            self.guards.push(Guard { path: self.path.clone(), denial, assumptions: 0, line: 0 });
        }
        Ok(())
    }

    pub fn spend(&mut self, bits: usize) -> Built<()> {
        self.total_bits += bits;
        let limit = Fault::Limit(MAX_TOTAL_BITS, "bits in all constants and coefficients together");
        if self.total_bits <= MAX_TOTAL_BITS { Ok(()) } else { Err(limit) }
    }

    /// Accounts for one constant of this size.
    fn charge(&mut self, bits: usize) -> Built<()> {
        if bits > MAX_CONSTANT_BITS {
            return Err(Fault::Limit(MAX_CONSTANT_BITS, "bits in a constant"));
        }
        self.spend(bits.max(LEAST_BITS))
    }

    /// `sum + factor·other`.
    pub fn add(&mut self, mut sum: Linear, factor: &Rational, other: &Linear) -> Built<Linear> {
        sum.constant += factor.clone() * &other.constant;
        self.charge(size_in_bits(&sum.constant) as usize)?;
        for (&node, coefficient) in &other.terms {
            let total = sum.terms.remove(&node).unwrap_or_default() + factor.clone() * coefficient;
            self.charge(size_in_bits(&total) as usize)?;
            if total != 0 {
                sum.terms.insert(node, total);
            }
        }
        Ok(sum)
    }

    pub fn subtract(&mut self, a: &Linear, b: &Linear) -> Built<Linear> {
        self.add(a.clone(), Rational::NEG_ONE, b)
    }

    pub fn scale(&mut self, factor: &Rational, value: &Linear) -> Built<Linear> {
        self.add(Linear::default(), factor, value)
    }

    /// Writes the terms as `scale·core`, with 1 as the core's first coefficient. Proportional
    /// expressions then share the core, and so whatever an assumption says about it.
    fn core(&mut self, value: &Linear) -> Built<(Rational, Node)> {
        let Some((&first, scale)) = value.terms.first_key_value() else {
            return Ok((1.into(), self.intern(Op::Sum(0.into(), vec![]))?));
        };
        if value.terms.len() == 1 {
            return Ok((scale.clone(), first));
        }
        let terms = self.scale(&scale.clone().recip(), value)?.terms;
        let terms = terms.into_iter().map(|(node, coefficient)| (coefficient, node)).collect();
        Ok((scale.clone(), self.intern(Op::Sum(0.into(), terms))?))
    }

    pub fn node(&mut self, value: &Linear) -> Built<Node> {
        if let Some(constant) = value.as_constant() {
            return self.intern(Op::Sum(constant.clone(), vec![]));
        }
        match self.core(value)? {
            (scale, core) if scale == 1 && value.constant == 0 => Ok(core),
            (scale, core) => self.intern(Op::Sum(value.constant.clone(), vec![(scale, core)])),
        }
    }

    /// The fact `larger ≥ smaller`, or `>` if `strict`.
    pub fn fact(
        &mut self,
        larger: &Linear,
        smaller: &Linear,
        strict: bool,
    ) -> Built<Fact<Rational>> {
        let margin = self.subtract(larger, smaller)?;
        let (scale, node) = self.core(&margin)?;
        Ok(Fact { node, at_least: scale > 0, bound: -margin.constant / scale, strict })
    }

    /// Facts that all hold exactly where the condition does.
    pub(super) fn facts(&mut self, condition: Condition) -> Built<Vec<Fact<Rational>>> {
        let fact = |part| match part {
            Condition::Fact(fact) => Ok(fact),
            _ => {
                let truth = self.select(&part, &Linear::constant(1), &Linear::constant(0))?;
                Ok(Fact::above(self.node(&truth)?, (1, 2), false))
            }
        };
        condition.conjuncts().into_iter().map(fact).collect()
    }

    /// `a` where the condition holds, and `b` elsewhere.
    pub(super) fn select(&mut self, test: &Condition, a: &Linear, b: &Linear) -> Built<Linear> {
        match test {
            Condition::Fact(fact) => self.branch(fact, a, b),
            Condition::All(parts) => {
                parts.iter().try_rfold(a.clone(), |a, part| self.select(part, &a, b))
            }
            Condition::Any(parts) => {
                parts.iter().try_rfold(b.clone(), |b, part| self.select(part, a, &b))
            }
        }
    }

    pub fn branch(&mut self, test: &Fact<Rational>, a: &Linear, b: &Linear) -> Built<Linear> {
        let (a, b) = (self.node(a)?, self.node(b)?);
        let (test, a, b) =
            if test.at_least { (test.clone(), a, b) } else { (test.negated(), b, a) };
        self.intern(Op::If(test.into(), a, b)).map(Linear::node)
    }

    /// The operation, with a guard for each way in which it could be undefined.
    pub fn unary(&mut self, kind: Unary, a: &Linear) -> Built<Linear> {
        let value = self.unguarded(kind, a)?;
        let Some(&Op::Unary(_, a)) = value.as_multiple().map(|(&node, _)| &self.tape[node]) else {
            return Ok(value);
        };
        match kind {
            Unary::Root => self.guard(vec![Fact::below(a, 0, true)])?,
            Unary::Reciprocal => {
                self.guard(vec![Fact::above(a, 0, false), Fact::below(a, 0, false)])?
            }
            Unary::Function(function) => {
                let ([lo, hi], is_open) = function.domain();
                let below = lo.map(|lo| Fact::below(a, lo, !is_open));
                let mut outside =
                    below.into_iter().chain(hi.map(|hi| Fact::above(a, hi, !is_open)));
                outside.try_for_each(|fact| self.guard(vec![fact]))?
            }
            Unary::Power(_) | Unary::Abs => {}
        }
        Ok(value)
    }

    /// The operation, where the caller has seen to it that it is defined.
    pub fn unguarded(&mut self, kind: Unary, a: &Linear) -> Built<Linear> {
        match (kind, a.as_constant()) {
            (Unary::Abs, Some(value)) => Ok(Linear::constant(value.clone().abs())),
            (Unary::Reciprocal, Some(value)) if *value != 0 => {
                Ok(Linear::constant(value.clone().recip()))
            }
            (Unary::Power(exponent), Some(value)) => {
                // Charged first, and by a lower estimate, so that a huge power is never computed.
                self.charge((size_in_bits(value) as usize).saturating_sub(2) * exponent as usize)?;
                Ok(Linear::constant(value.clone().pow(exponent)))
            }
            _ => {
                let a = self.node(a)?;
                self.intern(Op::Unary(kind, a)).map(Linear::node)
            }
        }
    }

    pub fn binary(&mut self, kind: Binary, a: &Linear, b: &Linear) -> Built<Linear> {
        if let (Binary::Max, Some(a), Some(b)) = (kind, a.as_constant(), b.as_constant()) {
            return Ok(Linear::constant(a.max(b).clone()));
        }
        let (a, b) = (self.node(a)?, self.node(b)?);
        self.intern(Op::Binary(kind, a.min(b), a.max(b))).map(Linear::node)
    }

    pub fn divide(&mut self, a: &Linear, b: &Linear) -> Built<Linear> {
        let factor = self.unary(Unary::Reciprocal, b)?;
        self.multiply(a, &factor)
    }

    /// A power whose exponent is an integer within the limit.
    pub fn integer_power(&mut self, base: &Linear, exponent: i32) -> Built<Linear> {
        let base = if exponent < 0 { self.unary(Unary::Reciprocal, base)? } else { base.clone() };
        match exponent.unsigned_abs() {
            0 => Ok(Linear::constant(1)),
            1 => Ok(base),
            size => self.unary(Unary::Power(size), &base),
        }
    }

    pub fn multiply(&mut self, a: &Linear, b: &Linear) -> Built<Linear> {
        match (a.as_constant(), b.as_constant()) {
            (Some(factor), _) => return self.scale(factor, b),
            (_, Some(factor)) => return self.scale(factor, a),
            _ if a == b => return self.unary(Unary::Power(2), a),
            _ => {}
        }
        // Coefficients move outside, so that 2·x·y and x·y share their product.
        let [(p, a), (q, b)] = [a, b].map(|factor| match factor.as_multiple() {
            Some((&node, coefficient)) => (coefficient.clone(), Linear::node(node)),
            None => (1.into(), factor.clone()),
        });
        let product = if a == b {
            self.unary(Unary::Power(2), &a)?
        } else {
            self.binary(Binary::Product, &a, &b)?
        };
        self.scale(&(p * q), &product)
    }
}
