//! Centred forms in floating point, for sums whose terms mostly cancel.

use super::Real;
use super::span::Span;
use crate::claim::{Binary, Node, Op, Unary};

/// A centred form is used if it leaves at most this share of a range.
const WORTHWHILE: f64 = 0.6;
/// Bounds the work on one box: the number of candidates times the length of the tape.
const MAX_WORK: usize = 1 << 16;

/// The sums of several products that some other operation than a sum is applied to. An error in
/// their ranges is an error in that operation's planes.
pub(super) fn candidates<R>(tape: &[Op<R>]) -> Vec<bool> {
    let mut feeds = vec![false; tape.len()];
    for (node, op) in tape.iter().enumerate().rev() {
        if !matches!(op, Op::Sum(_, terms) if terms.len() > 1 || !feeds[node]) {
            op.operands().for_each(|operand| feeds[operand] = true);
        }
    }
    let is_product = |a: &Node| {
        matches!(tape[*a], Op::Binary(Binary::Product, ..) | Op::Unary(Unary::Power(2), _))
    };
    let mut left = MAX_WORK / (tape.len() + 1);
    let is_candidate = |(op, feeds): (&Op<R>, bool)| {
        let is_chosen = left > 0
            && feeds
            && matches!(op, Op::Sum(_, terms) if terms.len() > 1)
            && op.operands().any(|a| is_product(&a));
        left -= usize::from(is_chosen);
        is_chosen
    };
    tape.iter().zip(feeds).map(is_candidate).collect()
}

/// The centred forms of one box.
pub(super) struct Centred<R> {
    /// The nodes whose ranges were cut down.
    pub nodes: Vec<Node>,
    weights: Vec<R>,
}

impl<R: Real> Centred<R> {
    pub fn new() -> Self {
        Self { nodes: Vec::new(), weights: Vec::new() }
    }

    /// The range of the last node, a sum with this `own` range, cut down if that is worthwhile.
    pub fn narrow(&mut self, tape: &[Op<R>], ranges: &[Span<R>], own: Span<R>) -> Span<R> {
        let weights = &mut self.weights;
        weights.clear();
        weights.resize(ranges.len(), R::ZERO);
        weights.push(R::of(1.0));
        let (mut total, mut size) = (Span::ZERO, R::ZERO);
        for (node, op) in tape.iter().enumerate().rev() {
            let weight = weights[node];
            let mut pass = |a: Node, slope: R| weights[a] = weights[a] + weight * slope;
            let rest = match *op {
                _ if weight.is_zero() => continue,
                Op::Sum(constant, ref terms) => {
                    terms.iter().for_each(|&(slope, a)| pass(a, slope));
                    Span::point(constant)
                }
                Op::Binary(Binary::Product, a, b) => {
                    let (p, q, error) = (
                        ranges[a].at(0.5),
                        ranges[b].at(0.5),
                        (ranges[a].width() * ranges[b].width()).times(0.25),
                    );
                    pass(a, q);
                    pass(b, p);
                    Span { lo: -error - p * q, hi: error - p * q }
                }
                Op::Unary(Unary::Power(2), a) => {
                    let p = ranges[a].at(0.5);
                    pass(a, p + p);
                    Span { lo: -p * p, hi: ranges[a].width().pow(2).times(0.25) - p * p }
                }
                _ => ranges[node],
            }
            .scale(weight);
            (total, size) = (total.add(rest), size + rest.magnitude());
        }
        let padding = (size * R::epsilon()).times(16.0);
        let narrowed =
            Span { lo: own.lo.max(total.lo - padding), hi: own.hi.min(total.hi + padding) };
        if !(own.is_bounded()
            && total.is_bounded()
            && narrowed.width() < own.width().times(WORTHWHILE)
            && narrowed.lo <= narrowed.hi)
        {
            return own;
        }
        self.nodes.push(ranges.len());
        narrowed
    }
}
