//! A problem in floating point: its values at a point and its ranges on a box.

use super::Real;
use super::span::{BinaryValue, Span, UnaryValue};
use crate::check::proof::slopes;
use crate::claim::{Binary, Fact, Node, Op, Problem, Quotient, Unary};
use crate::exact::Rational;

/// Rounding errors are taken to be at most this many epsilons of the terms that were added.
pub(super) const NOISE_FACTOR: f64 = 4.0;

/// With more facts than this, only those that are violated are linearised.
pub(super) const MANY_FACTS: usize = 64;

pub(in crate::prove) struct Model<R> {
    pub tape: Vec<Op<R>>,
    pub facts: Vec<Fact<R>>,
    pub assumptions: usize,
    pub variables: usize,
    /// The facts about each node.
    facts_at: Vec<Vec<usize>>,
    /// Where each node's anchors start, and last how many there are.
    pub(super) first_anchor: Vec<usize>,
    /// Whether each fact is half of an equation.
    pub is_equation: Vec<bool>,
    /// The bound of the last fact, exactly.
    pub(super) last_bound: Option<Rational>,
    /// Whether the checker can afford the rule `face` on this problem.
    pub(super) allows_faces: bool,
    pub epsilon: R,
    pub bits: u32,
}

/// What interval evaluation shows about a box.
#[derive(PartialEq)]
pub(super) enum Evaluation {
    Closed,
    /// A strict fact fails unless rounding errors matter.
    Tied,
    Open,
    Overflow,
}

impl<R: Real> Model<R> {
    pub fn new(problem: &Problem<Rational>, variables: usize, bits: u32) -> Self {
        R::set_precision(bits);
        let Problem { tape, facts, assumptions } = problem.map(R::from_rational);
        let mut facts_at = vec![Vec::new(); tape.len()];
        facts.iter().enumerate().for_each(|(index, fact)| facts_at[fact.node].push(index));
        let mut first_anchor = vec![0];
        for (node, op) in tape.iter().enumerate() {
            let count = if matches!(op, Op::Sum(..)) { 0 } else { op.operands().count() };
            first_anchor.push(first_anchor[node] + count);
        }
        let is_equation = problem.facts.iter().map(|fact| {
            let reverse = Fact { at_least: !fact.at_least, ..fact.clone() };
            !fact.strict && facts_at[fact.node].iter().any(|&other| problem.facts[other] == reverse)
        });
        let is_equation = is_equation.collect();
        let (epsilon, last_bound) =
            (R::epsilon(), problem.facts.last().map(|fact| fact.bound.clone()));
        Self {
            tape,
            facts,
            assumptions,
            variables,
            facts_at,
            first_anchor,
            is_equation,
            last_bound,
            allows_faces: slopes::afford(problem, problem.facts.len()).is_ok(),
            epsilon,
            bits,
        }
    }

    /// The fact whose margin the search maximises, if the target is denied by just one.
    pub fn goal(&self) -> Option<usize> {
        (self.facts.len() == self.assumptions + 1).then_some(self.assumptions)
    }

    /// The goal as a quotient, and the divisor's sign, if the ranges show that.
    ///
    /// Multiplied out, its bound is far sharper: the numerator and the divisor then cancel.
    pub(super) fn cleared_goal(&self, ranges: &[Span<R>]) -> Option<(Quotient<'_, R>, R)> {
        let quotient = self.tape[self.facts[self.goal()?].node].as_quotient(&self.tape)?;
        let divisor = ranges[quotient.divisor];
        let sign = if divisor.lo >= R::ZERO { 1.0 } else { -1.0 };
        (divisor.lo >= R::ZERO || divisor.hi <= R::ZERO).then(|| (quotient, R::of(sign)))
    }

    pub fn margin(&self, fact: usize, values: &[R]) -> R {
        let fact = &self.facts[fact];
        if fact.at_least { values[fact.node] - fact.bound } else { fact.bound - values[fact.node] }
    }

    /// The value of each node at `point`.
    pub fn values(&self, point: &[R], values: &mut Vec<R>) {
        values.clear();
        for op in &self.tape {
            values.push(match *op {
                Op::Variable(index) => point[index],
                Op::Sum(constant, ref terms) => {
                    terms.iter().fold(constant, |sum, &(c, a)| sum + c * values[a])
                }
                Op::Unary(kind, a) => kind.value(values[a]),
                Op::Binary(kind, a, b) => kind.value(values[a], values[b]),
            });
        }
    }

    /// The gradient of a fact's margin at the point with these `values`, and its rounding error.
    pub fn gradient(&self, fact: usize, values: &[R]) -> (Vec<R>, R) {
        let Fact { node, at_least, bound, .. } = self.facts[fact];
        let (mut gradient, mut size) = (vec![R::ZERO; self.variables], bound.abs());
        let mut weights = vec![R::ZERO; node + 1];
        weights[node] = R::of(if at_least { 1.0 } else { -1.0 });
        for (node, op) in self.tape[..=node].iter().enumerate().rev() {
            let (weight, value) = (weights[node], values[node]);
            if weight.is_zero() {
                continue;
            }
            size = size + (weight * value).abs();
            let mut pass = |operand: Node, slope: R| {
                if slope.is_finite() {
                    weights[operand] = weights[operand] + weight * slope;
                }
            };
            match *op {
                Op::Variable(index) => gradient[index] = weight,
                Op::Sum(_, ref terms) => terms.iter().for_each(|&(slope, a)| pass(a, slope)),
                Op::Unary(kind, a) => pass(a, kind.derivative(values[a], value)),
                Op::Binary(Binary::Max, a, b) => {
                    pass(if values[a] >= values[b] { a } else { b }, R::of(1.0))
                }
                Op::Binary(Binary::Norm, a, b) => {
                    [a, b].into_iter().for_each(|a| pass(a, values[a] / value))
                }
                Op::Binary(Binary::Product, a, b) => {
                    [(a, b), (b, a)].into_iter().for_each(|(a, b)| pass(a, values[b]))
                }
            }
        }
        (gradient, (size * self.epsilon).times(NOISE_FACTOR))
    }

    /// A node's range, given the earlier ones, and by how much it was padded at most.
    pub(super) fn range(&self, op: &Op<R>, region: &[Span<R>], ranges: &[Span<R>]) -> (Span<R>, R) {
        let (span, share) = match *op {
            Op::Variable(index) => (region[index], self.epsilon),
            Op::Sum(constant, ref terms) => {
                let share = self.epsilon + self.epsilon;
                let (mut sum, mut size) = (Span::point(constant).padded(share), constant.abs());
                for &(coefficient, a) in terms {
                    let term = ranges[a].scale(coefficient);
                    (sum, size) = (sum.add(term.padded(share)), size + term.magnitude());
                }
                return (sum, size * share);
            }
            Op::Unary(kind, a) => (ranges[a].unary(kind), self.epsilon + self.epsilon),
            Op::Binary(kind, a, b) => {
                (ranges[a].binary(kind, ranges[b]), self.epsilon + self.epsilon)
            }
        };
        (span.padded(share), span.magnitude() * share)
    }

    /// The ranges as the rule `range` narrows them. `undecided` gets the facts that may fail.
    pub(super) fn ranges(
        &self,
        region: &[Span<R>],
        ranges: &mut Vec<Span<R>>,
        undecided: &mut Vec<usize>,
    ) -> Evaluation {
        ranges.clear();
        undecided.clear();
        let mut evaluation = Evaluation::Open;
        for (op, facts) in self.tape.iter().zip(&self.facts_at) {
            let (whole, padding) = self.range(op, region, ranges);
            if R::NARROW && !whole.is_bounded() && overflows(op, ranges) {
                return Evaluation::Overflow;
            }
            let (mut range, mut left) = (whole, whole);
            for &index in facts {
                let fact = &self.facts[index];
                let bound = Span::point(fact.bound).padded(self.epsilon);
                if index >= self.assumptions || !holds(fact, whole) {
                    undecided.push(index);
                }
                if fact.at_least {
                    left.lo = left.lo.max(bound.lo)
                } else {
                    left.hi = left.hi.min(bound.hi)
                }
                if index < self.assumptions {
                    range = left;
                }
            }
            if left.lo > left.hi {
                return Evaluation::Closed;
            }
            if facts.iter().any(|&index| self.facts[index].strict) {
                let padding =
                    if padding.is_finite() { padding } else { left.magnitude() * self.epsilon };
                if left.is_bounded() && left.width() <= padding.times(64.0) {
                    evaluation = Evaluation::Tied;
                }
            }
            ranges.push(range);
        }
        evaluation
    }
}

/// Whether the fact holds, with room to spare, all over the range of its node.
pub(super) fn holds<R: Real>(fact: &Fact<R>, range: Span<R>) -> bool {
    if fact.at_least { range.lo > fact.bound } else { range.hi < fact.bound }
}

/// Tells an unbounded range that is an overflow from one that comes from a pole.
fn overflows<R: Real>(op: &Op<R>, ranges: &[Span<R>]) -> bool {
    match *op {
        Op::Unary(Unary::Reciprocal, a) => ranges[a].excludes_zero(),
        _ => op.operands().all(|operand| ranges[operand].is_bounded()),
    }
}
