//! Chooses the split: which variable's width causes most of the error in the linear bounds.

use super::relaxation::is_convex;
use super::span::{BinaryValue, Span, UnaryValue};
use super::{Model, Real};
use crate::claim::{Binary, Node, Op, Unary};

/// A tangent can be moved to where it matters, so its error counts for less than a chord's.
const TANGENT_SHARE: f64 = 0.1;

pub(super) struct Blame<R> {
    /// For each node, how much the bound leans on its plane.
    reliance: Vec<R>,
    /// For each node, the error that its width causes further up.
    caused: Vec<R>,
    pub of_variable: Vec<R>,
    /// The maximum whose own error is greatest, with that error.
    pub worst_maximum: Option<(Node, R)>,
}

impl<R: Real> Blame<R> {
    pub fn new(model: &Model<R>) -> Self {
        let zeros = vec![R::ZERO; model.tape.len()];
        Self {
            reliance: zeros.clone(),
            caused: zeros,
            of_variable: vec![R::ZERO; model.variables],
            worst_maximum: None,
        }
    }

    pub fn clear(&mut self) {
        self.reliance.fill(R::ZERO);
    }

    /// Counts a row with these node weights and this multiplier.
    pub fn rely_on(&mut self, model: &Model<R>, ranges: &[Span<R>], weights: &[R], multiplier: R) {
        for (node, (op, &weight)) in
            model.tape.iter().zip(weights).enumerate().filter(|(_, (_, w))| !w.is_zero())
        {
            let above = weight > R::ZERO;
            let is_tangent = match *op {
                Op::Variable(_) | Op::Sum(..) => continue,
                Op::If(..) => false,
                Op::Unary(kind, a) => is_convex(kind, ranges[a]) == Some(!above),
                Op::Binary(kind, ..) => kind != Binary::Product && !above,
            };
            let reliance = weight.abs() * multiplier;
            self.reliance[node] = self.reliance[node]
                + if is_tangent { reliance.times(TANGENT_SHARE) } else { reliance };
        }
    }

    /// Shares the errors out among the variables, and returns their sum. While any range is
    /// unbounded, the operations that cause that take all the blame, and the sum is infinite.
    pub fn assign(&mut self, model: &Model<R>, ranges: &[Span<R>]) -> R {
        self.caused.fill(R::ZERO);
        self.of_variable.fill(R::ZERO);
        self.worst_maximum = None;
        let has_pole = ranges.iter().any(|range| !range.is_bounded());
        let mut total = if has_pole { R::of(f64::INFINITY) } else { R::ZERO };
        for (node, op) in model.tape.iter().enumerate().rev() {
            let own = match *op {
                _ if has_pole && is_pole(op, node, ranges) => R::of(1.0),
                _ if has_pole || self.reliance[node].is_zero() => R::ZERO,
                _ => self.reliance[node] * error(op, ranges, ranges[node]),
            };
            total = total + own;
            if matches!(op, Op::Binary(Binary::Max, ..))
                && own > self.worst_maximum.map_or(R::ZERO, |it| it.1)
            {
                self.worst_maximum = Some((node, own));
            }
            if !(own.is_zero() && self.caused[node].is_zero()) {
                self.pass_down(op, ranges, own, self.caused[node]);
            }
        }
        total
    }

    /// An operation's `own` error goes to its operands, and the error that its width `caused`
    /// goes to them by their share in that width.
    fn pass_down(&mut self, op: &Op<R>, ranges: &[Span<R>], own: R, caused: R) {
        let mut add = |operand: Node, amount: R| {
            if amount.is_finite() {
                self.caused[operand] = self.caused[operand] + amount;
            }
        };
        match *op {
            Op::Variable(index) => self.of_variable[index] = caused,
            Op::Sum(_, ref terms) => {
                let share = |&(coefficient, a): &(R, Node)| coefficient.abs() * ranges[a].width();
                let unit = caused / terms.iter().fold(R::ZERO, |sum, term| sum + share(term));
                terms.iter().for_each(|term| add(term.1, unit * share(term)));
            }
            Op::Unary(_, a) => add(a, own + caused),
            Op::If(..) => op.operands().for_each(|a| add(a, (own + caused).times(0.5))),
            Op::Binary(kind, a, b) => {
                let (x, y) = (ranges[a], ranges[b]);
                let (p, q) = match kind {
                    Binary::Product => (x.width() * y.magnitude(), y.width() * x.magnitude()),
                    _ => (x.width(), y.width()),
                };
                // A product's own error halves with either operand's width.
                let (even, by_share) = match kind {
                    Binary::Product => (own.times(0.5), caused),
                    _ => (R::ZERO, own + caused),
                };
                add(a, even + by_share * p / (p + q));
                add(b, even + by_share * q / (p + q));
            }
        }
    }
}

/// Whether the node is unbounded although its operands are not.
pub(super) fn is_pole<R: Real>(op: &Op<R>, node: Node, ranges: &[Span<R>]) -> bool {
    !ranges[node].is_bounded() && op.operands().all(|operand| ranges[operand].is_bounded())
}

/// How far a plane can be from the operation on these ranges.
fn error<R: Real>(op: &Op<R>, ranges: &[Span<R>], own: Span<R>) -> R {
    match *op {
        Op::Unary(Unary::Function(function), a) if ranges[a].is_convex(function).is_none() => own
            .width()
            .min((ranges[a].bend(function).magnitude() * ranges[a].width().pow(2)).times(0.125)),
        Op::Unary(kind, a) if is_convex(kind, ranges[a]).is_some() => {
            let a = if kind == Unary::Root { ranges[a].positive_part() } else { ranges[a] };
            ((kind.value(a.lo) + kind.value(a.hi)).times(0.5) - kind.value(a.at(0.5))).abs()
        }
        Op::Binary(Binary::Product, a, b) => (ranges[a].width() * ranges[b].width()).times(0.25),
        Op::Binary(kind, a, b) => {
            let (a, b) = (ranges[a], ranges[b]);
            let corners = (kind.value(a.lo, b.lo) + kind.value(a.hi, b.hi))
                .max(kind.value(a.lo, b.hi) + kind.value(a.hi, b.lo));
            (corners.times(0.5) - kind.value(a.at(0.5), b.at(0.5))).abs()
        }
        _ => own.width(),
    }
}
