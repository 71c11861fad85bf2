//! Looks for variables that the rule `face` can fix.

use super::model::{holds, taken};
use super::span::Span;
use super::{Model, Real};
use crate::claim::{Binary, Fact, Node, Op, Unary};

pub(super) struct Monotone<R> {
    ranges: Vec<Span<R>>,
    weights: Vec<Span<R>>,
    /// For each variable, whether it may still move to its lower end, and to its upper.
    allowed: Vec<[bool; 2]>,
}

impl<R: Real> Monotone<R> {
    pub fn new() -> Self {
        Self { ranges: Vec::new(), weights: Vec::new(), allowed: Vec::new() }
    }

    /// The `free` variables that can be fixed, and whether at their upper end. A slope of the
    /// wrong sign is overlooked if it is below `tolerance` times the greatest of the right sign,
    /// and with any tolerance a range is taken to end at zero if it nearly does.
    pub fn ends(
        &mut self,
        model: &Model<R>,
        region: &[Span<R>],
        free: &[bool],
        tolerance: R,
    ) -> Vec<(usize, bool)> {
        self.ranges.clear();
        for op in &model.tape {
            let defined = match *op {
                Op::Unary(Unary::Root, a) => self.ranges[a].lo >= R::ZERO,
                Op::Unary(Unary::Reciprocal, a) => self.ranges[a].excludes_zero(),
                Op::Unary(Unary::Function(function), a) => self.ranges[a].is_in_domain(function),
                _ => true,
            };
            if !defined {
                return Vec::new();
            }
            let (range, padding) = model.range(op, region, &self.ranges);
            let snap = |end: R| {
                if tolerance > R::ZERO && end.abs() <= padding.times(8.0) { R::ZERO } else { end }
            };
            self.ranges.push(if range.is_bounded() {
                Span { lo: snap(range.lo), hi: snap(range.hi) }
            } else {
                range
            });
        }
        self.allowed.clear();
        self.allowed.extend(
            free.iter()
                .zip(region)
                .map(|(&free, side)| [side.lo, side.hi].map(|end| free && end.is_finite())),
        );
        // A denial must be monotone even where it holds, since its bound may yet be loosened.
        for (index, fact) in model.facts.iter().enumerate().rev() {
            if index >= model.assumptions || !holds(fact, self.ranges[fact.node]) {
                self.restrict(model, fact, tolerance);
                if self.allowed.iter().all(|allowed| *allowed == [false; 2]) {
                    break;
                }
            }
        }
        let ends = self.allowed.iter().enumerate();
        ends.filter(|(_, [down, up])| *down || *up)
            .map(|(variable, [down, _])| (variable, !down))
            .collect()
    }

    /// Forbids the moves that could lower the fact's margin.
    fn restrict(&mut self, model: &Model<R>, fact: &Fact<R>, tolerance: R) {
        let Self { ranges, weights, allowed } = self;
        weights.clear();
        weights.resize(fact.node + 1, Span::ZERO);
        weights[fact.node] = Span::point(R::of(if fact.at_least { 1.0 } else { -1.0 }));
        let share = model.epsilon.times(8.0);
        for (node, op) in model.tape[..=fact.node].iter().enumerate().rev() {
            let weight = weights[node];
            if weight.lo.is_zero() && weight.hi.is_zero() {
                continue;
            }
            let mut pass = |operand: Node, slope: Span<R>| {
                weights[operand] = weights[operand].add(weight.mul(slope).padded(share));
            };
            match *op {
                Op::Variable(index) => {
                    let slack =
                        if weight.is_bounded() { weight.magnitude() * tolerance } else { R::ZERO };
                    allowed[index][0] &= weight.hi <= slack;
                    allowed[index][1] &= weight.lo >= -slack;
                }
                Op::Sum(_, ref terms) => {
                    terms.iter().for_each(|&(slope, a)| pass(a, Span::point(slope)))
                }
                Op::If(ref test, a, b) => match taken(test, ranges, [a, b]) {
                    Some(branch) => pass(branch, Span::of(1.0, 1.0)),
                    None => {
                        op.operands().for_each(|a| pass(a, Span::of(-f64::INFINITY, f64::INFINITY)))
                    }
                },
                Op::Unary(kind, a) => pass(a, unary_slope(kind, ranges[a], ranges[node])),
                Op::Binary(kind, a, b) => {
                    pass(a, binary_slope(kind, ranges[a], ranges[b], ranges[node]));
                    pass(b, binary_slope(kind, ranges[b], ranges[a], ranges[node]));
                }
            }
        }
    }
}

fn unary_slope<R: Real>(kind: Unary, a: Span<R>, value: Span<R>) -> Span<R> {
    match kind {
        Unary::Power(exponent) => a.unary(Unary::Power(exponent - 1)).scale(R::of(exponent.into())),
        Unary::Reciprocal => value.unary(Unary::Power(2)).scale(R::of(-1.0)),
        Unary::Root => value.add(value).unary(Unary::Reciprocal),
        Unary::Abs if a.lo >= R::ZERO => Span::of(1.0, 1.0),
        Unary::Abs if a.hi <= R::ZERO => Span::of(-1.0, -1.0),
        Unary::Abs => Span::of(-1.0, 1.0),
        Unary::Function(function) => a.slope(function),
    }
}

fn binary_slope<R: Real>(kind: Binary, own: Span<R>, other: Span<R>, value: Span<R>) -> Span<R> {
    match kind {
        Binary::Product => other,
        Binary::Norm if value.lo > R::ZERO => own.mul(value.unary(Unary::Reciprocal)),
        Binary::Norm => unary_slope(Unary::Abs, own, value).mul(Span::of(0.0, 1.0)),
        Binary::Max if other.lo >= own.hi => Span::ZERO,
        Binary::Max if own.lo >= other.hi => Span::of(1.0, 1.0),
        Binary::Max => Span::of(0.0, 1.0),
    }
}
