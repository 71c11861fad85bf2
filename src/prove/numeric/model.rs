//! A problem in floating point: its values at a point and its ranges on a box.

use super::Real;
use super::centred::{self, Centred};
use super::span::{BinaryValue, Span, UnaryValue};
use crate::check::proof::slopes;
use crate::claim::{Binary, Fact, Node, Op, Problem, Quotient, Unary};
use crate::exact::{Arithmetic, Rational};
use crate::job::Job;
use crate::prove::region::Region;

/// Rounding errors are taken to be at most this many epsilons of the terms that were added.
pub(super) const NOISE_FACTOR: f64 = 4.0;

/// A margin within this many times its padding is too close to call.
const TIE_FACTOR: f64 = 256.0;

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
    /// For each fact, the first choice that its node depends on.
    pub(super) first_choice: Vec<Option<Node>>,
    /// Whether each node may gain by a centred form.
    may_centre: Vec<bool>,
    /// Long loops stop with it.
    pub job: Job<'static>,
    pub epsilon: R,
    pub bits: u32,
}

/// What interval evaluation shows about a box.
#[derive(PartialEq)]
pub(super) enum Evaluation {
    Closed,
    /// A fact can only just hold, so that rounding errors matter. Says whether it is strict.
    Tied(bool),
    Open,
    Overflow,
}

impl<R: Real> Model<R> {
    pub fn new(
        problem: &Problem<Rational>,
        variables: usize,
        bits: u32,
        job: &Job<'static>,
    ) -> Self {
        R::set_precision(bits);
        let Problem { mut tape, facts, assumptions, .. } = problem.map(R::from_rational);
        let mut facts_at = vec![Vec::new(); tape.len()];
        facts.iter().enumerate().for_each(|(index, fact)| facts_at[fact.node].push(index));
        let mut first_anchor = vec![0];
        for (node, op) in tape.iter().enumerate() {
            first_anchor.push(first_anchor[node] + op.anchors());
        }
        fold_constants(problem, &mut tape, bits);
        let first_choice = first_choices(problem);
        let is_equation = problem.facts.iter().map(|fact| {
            let reverse = Fact { at_least: !fact.at_least, ..fact.clone() };
            !fact.strict && facts_at[fact.node].iter().any(|&other| problem.facts[other] == reverse)
        });
        let is_equation = is_equation.collect();
        let (epsilon, last_bound) =
            (R::epsilon(), problem.facts.last().map(|fact| fact.bound.clone()));
        Self {
            may_centre: centred::candidates(&tape),
            tape,
            facts,
            assumptions,
            variables,
            facts_at,
            first_anchor,
            is_equation,
            last_bound,
            allows_faces: slopes::afford(problem, problem.facts.len()).is_ok(),
            first_choice,
            job: job.clone(),
            epsilon,
            bits,
        }
    }

    /// The fact whose margin the search maximises, if the target is denied by just one, and that
    /// is an inequality which says something.
    pub fn goal(&self) -> Option<usize> {
        let [denial] = &self.facts[self.assumptions..] else { return None };
        let is_constant = matches!(&self.tape[denial.node], Op::Sum(_, terms) if terms.is_empty());
        let is_idle = is_constant && self.margin_of(denial, self.constant(denial.node)).is_zero();
        (!is_idle && !self.is_equation[self.assumptions]).then_some(self.assumptions)
    }

    fn constant(&self, node: Node) -> R {
        if let Op::Sum(constant, _) = self.tape[node] { constant } else { R::ZERO }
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
        self.margin_of(&self.facts[fact], values[self.facts[fact].node])
    }

    fn margin_of(&self, fact: &Fact<R>, value: R) -> R {
        if fact.at_least { value - fact.bound } else { fact.bound - value }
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
                Op::If(ref test, a, b) => values[if is_met(test, values) { a } else { b }],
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
                Op::If(ref test, a, b) => {
                    pass(if is_met(test, values) { a } else { b }, R::of(1.0))
                }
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
                let (mut sum, mut size) =
                    (Span::point(constant).rounded_out(share), constant.abs());
                for &(coefficient, a) in terms {
                    let term = ranges[a].scale(coefficient);
                    (sum, size) =
                        (sum.add(term.rounded_out(share)), size + term.finite_magnitude());
                }
                return (sum, size * share);
            }
            Op::Unary(kind, a) => (ranges[a].unary(kind), self.epsilon + self.epsilon),
            Op::Binary(kind, a, b) => {
                (ranges[a].binary(kind, ranges[b]), self.epsilon + self.epsilon)
            }
            Op::If(ref test, a, b) => {
                let hull =
                    Span { lo: ranges[a].lo.min(ranges[b].lo), hi: ranges[a].hi.max(ranges[b].hi) };
                (taken(test, ranges, [a, b]).map_or(hull, |branch| ranges[branch]), R::ZERO)
            }
        };
        (span.rounded_out(share), span.finite_magnitude() * share)
    }

    /// The ranges as the rule `range` narrows them. `undecided` gets the facts that may fail.
    pub(super) fn ranges(
        &self,
        region: &[Span<R>],
        ranges: &mut Vec<Span<R>>,
        undecided: &mut Vec<usize>,
        mut centred: Option<&mut Centred<R>>,
    ) -> Evaluation {
        ranges.clear();
        undecided.clear();
        let mut evaluation = Evaluation::Open;
        for (node, (op, facts)) in self.tape.iter().zip(&self.facts_at).enumerate() {
            let (mut whole, padding) = self.range(op, region, ranges);
            if let Some(centred) = centred.as_mut().filter(|_| self.may_centre[node]) {
                whole = centred.narrow(&self.tape[..=node], ranges, whole);
            }
            // Only a true overflow leaves no finite number at all.
            if !(whole.lo < R::of(f64::INFINITY) && whole.hi > R::of(-f64::INFINITY)) {
                return Evaluation::Overflow;
            }
            let (mut range, mut left) = (whole, whole);
            for &index in facts {
                let fact = &self.facts[index];
                let bound = Span::point(fact.bound).rounded_out(self.epsilon);
                if index >= self.assumptions || !holds(fact, whole) {
                    undecided.push(index);
                }
                let room = self.margin_of(fact, if fact.at_least { left.hi } else { left.lo });
                let noise = padding + fact.bound.abs() * self.epsilon;
                if room <= noise.times(TIE_FACTOR)
                    && (fact.strict
                        || !self.is_equation[index]
                        || is_at_end(whole, fact.bound, noise))
                {
                    evaluation = Evaluation::Tied(
                        evaluation == Evaluation::Tied(true)
                            || facts.iter().any(|&it| self.facts[it].strict),
                    );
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
            ranges.push(range);
        }
        evaluation
    }

    /// Whether interval evaluation closes the box, or nearly does.
    pub fn may_close(&self, region: &Region) -> bool {
        let region: Vec<_> = region
            .sides()
            .map(|[lo, hi]| Span { lo: R::from_end(lo), hi: R::from_end(hi) })
            .collect();
        matches!(
            self.ranges(&region, &mut Vec::new(), &mut Vec::new(), None),
            Evaluation::Closed | Evaluation::Tied(_)
        )
    }
}

fn is_at_end<R: Real>(range: Span<R>, value: R, noise: R) -> bool {
    (value - range.lo).min(range.hi - value) <= noise.times(TIE_FACTOR)
}

/// Whether the fact holds, beyond rounding errors, all over the range of its node.
pub(super) fn holds<R: Real>(fact: &Fact<R>, range: Span<R>) -> bool {
    if fact.at_least { range.lo > fact.bound } else { range.hi < fact.bound }
}

fn is_met<R: Real>(test: &Fact<R>, values: &[R]) -> bool {
    values[test.node] > test.bound || !test.strict && values[test.node] == test.bound
}

/// The branch that a choice surely takes.
pub(super) fn taken<R: Real>(
    test: &Fact<R>,
    ranges: &[Span<R>],
    [a, b]: [Node; 2],
) -> Option<Node> {
    if ranges[test.node].lo > test.bound {
        Some(a)
    } else {
        (ranges[test.node].hi < test.bound).then_some(b)
    }
}

/// Replaces the functions of constants by their values, as the checker does.
fn fold_constants<R: Real>(problem: &Problem<Rational>, tape: &mut [Op<R>], bits: u32) {
    let is_function = |op: &Op<R>| matches!(op, Op::Unary(Unary::Function(_), _));
    if tape.iter().any(is_function) {
        for (op, enclosed) in
            tape.iter_mut().zip(problem.enclosed(Arithmetic::rounded(bits + 64)).tape)
        {
            if let (true, Op::Sum(range, _)) = (is_function(op), enclosed)
                && let Some(value) = range.lo.to_rational()
            {
                *op = Op::Sum(R::from_rational(&value), Vec::new());
            }
        }
    }
}

/// The test of such a choice depends on no other, and has a value wherever the fact holds.
fn first_choices(problem: &Problem<Rational>) -> Vec<Option<Node>> {
    let mut first: Vec<Option<Node>> = Vec::with_capacity(problem.tape.len());
    for (node, op) in problem.tape.iter().enumerate() {
        first.push(match op {
            Op::If(test, ..) => first[test.node].or(Some(node)),
            _ => op.operands().filter_map(|operand| first[operand]).min(),
        });
    }
    problem.facts.iter().map(|fact| first[fact.node]).collect()
}
