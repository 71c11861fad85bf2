//! The rule `linear`: multipliers, and a linear bound on each operation.
//!
//! Suppose that the box has a solution. There, S = Σ multiplier·margin is not negative, and it is
//! positive if a strict fact has a positive multiplier. S is a constant plus a weighted sum of
//! nodes. Going down the tape, each node is replaced by a linear bound in its operands, from above
//! if its weight is positive and from below if negative, so the sum can only grow. What is left at
//! the end is a number that is at least S. If it is negative, there was no solution.
//!
//! The argument is about one point, so it needs no smoothness. Each weight, slope and offset is a
//! real number, known only to lie in its interval. No weight enters a branch of an `If`, so each
//! node that gets one has a value at the solution.

use rug::float::Round;

use super::unproved;
use crate::certificate::proof::{ANCHOR_BITS, GIVEN_SLOPE, Linear, NO_ANCHOR, Reason};
use crate::claim::{Binary, Op, Problem, Quotient, Unary};
use crate::exact::{Arithmetic, Function, Interval, Rational};

pub(super) fn close(
    arithmetic: Arithmetic,
    exact: &Problem<Rational>,
    problem: &Problem<Interval>,
    ranges: &[Interval],
    Linear { multipliers, anchors, slopes, cleared, .. }: &Linear,
) -> Result<(), Reason> {
    let (mut anchors, mut slopes) = (anchors.as_slice(), slopes.as_slice());
    if multipliers.len() != problem.facts.len() || multipliers.iter().any(|m| m.cmp0().is_lt()) {
        return Err(Reason::Expected("a multiplier for each fact, none of them negative"));
    }
    let needed: usize = exact.tape.iter().map(Op::anchors).sum();
    if anchors.len() != needed || slopes.len() != slope_count(anchors) {
        return Err(Reason::Expected("an anchor for each operand of a nonlinear node"));
    }
    let mut sum =
        WeightedSum { constant: arithmetic.integer(0), weights: vec![None; ranges.len()] };
    let mut strict = false;
    for (index, fact) in
        problem.facts.iter().enumerate().filter(|(index, _)| multipliers[*index] > 0)
    {
        let weight = arithmetic.enclose(&multipliers[index]);
        let weight = if fact.at_least { weight } else { weight.neg() };
        match cleared.as_ref().filter(|_| index + 1 == multipliers.len()) {
            Some(bound) if exact.facts[index].implies(bound) => {
                let quotient = problem.tape[fact.node].as_quotient(&problem.tape);
                let quotient = quotient.ok_or(Reason::Expected("a quotient to clear"))?;
                sum.add_cleared(&weight, &quotient, &arithmetic.enclose(bound), ranges)?;
            }
            Some(_) => {
                return unproved("rule `linear`: the cleared bound is stronger than the fact's");
            }
            None => {
                sum.constant = sum.constant.sub(&weight.mul(&fact.bound));
                sum.add(fact.node, weight);
            }
        }
        strict |= fact.strict;
    }
    for (node, op) in problem.tape.iter().enumerate().rev() {
        let (own, given);
        (anchors, own) = anchors.split_at(anchors.len() - exact.tape[node].anchors());
        (slopes, given) = slopes.split_at(slopes.len() - slope_count(own));
        let Some(weight) = sum.weights[node].take() else { continue };
        let planes = Planes { arithmetic, above: weight.is_nonnegative(), anchors: own, given };
        let substituted = match *op {
            Op::Sum(ref constant, ref terms) => {
                sum.substitute(&weight, constant, terms.iter().map(|(slope, a)| (slope, *a)));
                continue;
            }
            _ if !weight.is_nonnegative() && !weight.is_nonpositive() => None,
            _ if own.contains(&NO_ANCHOR) => None,
            Op::Unary(kind, a) => planes
                .unary(kind, &ranges[a])
                .map(|(offset, slope)| sum.substitute(&weight, &offset, [(&slope, a)])),
            Op::Binary(kind, a, b) => planes
                .binary(kind, &ranges[a], &ranges[b])
                .map(|(offset, [p, q])| sum.substitute(&weight, &offset, [(&p, a), (&q, b)])),
            Op::Variable(_) | Op::If(..) => None,
        };
        // With no plane, the node's own range serves, whatever the sign of its weight.
        substituted.unwrap_or_else(|| sum.substitute(&weight, &ranges[node], []));
    }
    if sum.constant.is_negative() || strict && sum.constant.is_nonpositive() {
        return Ok(());
    }
    unproved("rule `linear`: the multipliers give no contradiction")
}

fn slope_count(anchors: &[u16]) -> usize {
    anchors.iter().filter(|&&anchor| anchor == GIVEN_SLOPE).count()
}

struct WeightedSum {
    constant: Interval,
    weights: Vec<Option<Interval>>,
}

impl WeightedSum {
    fn add(&mut self, node: usize, weight: Interval) {
        super::slopes::accumulate(&mut self.weights[node], weight);
    }

    /// Adds `weight·(quotient − bound)·|divisor|`, which is linear in the numerator and the divisor.
    /// At a solution the divisor is not zero, so this has the sign of `weight·(quotient − bound)`.
    fn add_cleared(
        &mut self,
        weight: &Interval,
        quotient: &Quotient<'_, Interval>,
        bound: &Interval,
        ranges: &[Interval],
    ) -> Result<(), Reason> {
        let weight = match &ranges[quotient.divisor] {
            divisor if divisor.is_nonnegative() => weight.clone(),
            divisor if divisor.is_nonpositive() => weight.neg(),
            _ => return unproved("rule `linear`: the divisor's sign is not known"),
        };
        let (offset, scaled) = match quotient.affine {
            Some((offset, scale)) => (offset.sub(bound), weight.mul(scale)),
            None => (bound.neg(), weight.clone()),
        };
        self.add(quotient.numerator, scaled);
        self.add(quotient.divisor, weight.mul(&offset));
        Ok(())
    }

    /// Adds `weight·(offset + Σ slope·node)`.
    fn substitute<'a>(
        &mut self,
        weight: &Interval,
        offset: &Interval,
        slopes: impl IntoIterator<Item = (&'a Interval, usize)>,
    ) {
        if !offset.is_zero() {
            self.constant = self.constant.add(&weight.mul(offset));
        }
        slopes.into_iter().for_each(|(slope, node)| self.add(node, weight.mul(slope)));
    }
}

/// Finds an offset and slopes such that `offset + Σ slope·operand` is at least the node if
/// `above`, and at most the node otherwise.
struct Planes<'a> {
    arithmetic: Arithmetic,
    above: bool,
    anchors: &'a [u16],
    given: &'a [Rational],
}

impl Planes<'_> {
    /// The first given slope, if there is one from `least` to 1.
    fn given_slope(&self, least: i32) -> Option<Interval> {
        let slope = self.given.first().filter(|&slope| *slope >= least && *slope <= 1)?;
        Some(self.arithmetic.enclose(slope))
    }

    /// A point of the bounded `range`, about where the operand's anchor says.
    fn point(&self, operand: usize, range: &Interval) -> Interval {
        let width = range.hi.sub(&range.lo, Round::Down);
        let fraction = self.arithmetic.dyadic(self.anchors[operand].into(), ANCHOR_BITS);
        let point = range.lo.add(&width.mul(&fraction, Round::Down), Round::Down);
        Interval::point(point.max(&range.lo).min(&range.hi).clone())
    }

    /// About `rise / run`. Any slope is sound where the offset is then fitted to it.
    fn any_slope(&self, rise: &Interval, run: &Interval) -> Interval {
        let slope = rise.mul(&run.recip());
        if slope.is_bounded() { Interval::point(slope.lo) } else { self.arithmetic.integer(0) }
    }

    fn unary(&self, kind: Unary, a: &Interval) -> Option<(Interval, Interval)> {
        let a = if kind == Unary::Root { &a.positive_part() } else { a };
        let convex = match kind {
            _ if !a.is_bounded() => return None,
            Unary::Function(function) => return self.function(function, &function.clip(a)),
            Unary::Abs => true,
            Unary::Root => false,
            Unary::Power(exponent) if exponent % 2 == 0 || a.is_nonnegative() => true,
            Unary::Power(_) if a.is_nonpositive() => false,
            Unary::Reciprocal if a.is_positive() || a.is_negative() => a.is_positive(),
            Unary::Power(_) | Unary::Reciprocal => return None,
        };
        if convex == self.above {
            return Some(self.chord(kind, a));
        }
        if kind == Unary::Abs {
            // |a| ≥ s·a for every s in [−1, 1].
            return Some((self.arithmetic.integer(0), self.given_slope(-1)?));
        }
        // A convex function lies above its tangents, and a concave one below.
        let point = self.point(0, a);
        let value = kind.apply(&point);
        let slope = super::slopes::unary(self.arithmetic, kind, &point, &value);
        slope.is_bounded().then(|| (value.sub(&slope.mul(&point)), slope))
    }

    /// Less any linear function, a convex function is greatest at an end of the range, and a
    /// concave one is least there.
    fn chord(&self, kind: Unary, a: &Interval) -> (Interval, Interval) {
        let [lo, hi] = ends(a);
        let (left, right) = (kind.apply(&lo), kind.apply(&hi));
        let slope = self.any_slope(&right.sub(&left), &hi.sub(&lo));
        (left.sub(&slope.mul(&lo)).hull(&right.sub(&slope.mul(&hi))), slope)
    }

    /// By Taylor's theorem, f(a) = f(p) + f′(p)·(a − p) + f″(ξ)/2·(a − p)² with ξ strictly between
    /// them. Where f″ has the helpful sign, that is the tangent. Where it has the other, the anchor
    /// 0 asks for the chord.
    fn function(&self, function: Function, a: &Interval) -> Option<(Interval, Interval)> {
        let bend = function.derivatives(self.arithmetic, a, 2).pop()?;
        if self.anchors[0] == 0
            && if self.above { bend.is_nonnegative() } else { bend.is_nonpositive() }
        {
            return function.is_defined(a, false).then(|| self.chord(Unary::Function(function), a));
        }
        let point = self.point(0, a);
        let slope = function.derivatives(self.arithmetic, &point, 1).pop()?;
        let half = Interval::point(self.arithmetic.dyadic(1, 1));
        let rest = bend.mul(&half).mul(&a.sub(&point).pow(2));
        slope
            .is_bounded()
            .then(|| (function.range(&point).sub(&slope.mul(&point)).add(&rest), slope))
    }

    fn binary(
        &self,
        kind: Binary,
        a: &Interval,
        b: &Interval,
    ) -> Option<(Interval, [Interval; 2])> {
        let integer = |value| self.arithmetic.integer(value);
        match kind {
            _ if !a.is_bounded() || !b.is_bounded() => None,
            Binary::Product => {
                // a·b = q·a + p·b + (a − p)(b − q) − p·q, for any p and q.
                let (p, q) = (self.point(0, a), self.point(1, b));
                Some((a.sub(&p).mul(&b.sub(&q)).sub(&p.mul(&q)), [q, p]))
            }
            Binary::Norm | Binary::Max if self.above => Some(self.over_corners(kind, a, b)),
            Binary::Norm => {
                // Cauchy–Schwarz, with a vector no longer than 1: the given slopes, shortened if
                // need be, or else the unit vector towards the anchors.
                let (p, q, least) = match self.given {
                    [p, q] => (self.arithmetic.enclose(p), self.arithmetic.enclose(q), integer(1)),
                    _ => (self.point(0, a), self.point(1, b), integer(0)),
                };
                let scale = p.norm(&q).max(&least).recip();
                scale.is_bounded().then(|| (integer(0), [p.mul(&scale), q.mul(&scale)]))
            }
            // A maximum is at least any weighted mean.
            Binary::Max => {
                self.given_slope(0).map(|s| (integer(0), [s.clone(), integer(1).sub(&s)]))
            }
        }
    }

    /// Less any linear function, a convex function is greatest at a corner.
    fn over_corners(&self, kind: Binary, a: &Interval, b: &Interval) -> (Interval, [Interval; 2]) {
        let (a, b) = (ends(a), ends(b));
        let value = a.each_ref().map(|a| b.each_ref().map(|b| kind.apply(a, b)));
        let (diagonal, across) = (value[1][1].sub(&value[0][0]), value[1][0].sub(&value[0][1]));
        let twice_width = |[lo, hi]: &[Interval; 2]| hi.sub(lo).mul(&self.arithmetic.integer(2));
        let p = self.any_slope(&diagonal.add(&across), &twice_width(&a));
        let q = self.any_slope(&diagonal.sub(&across), &twice_width(&b));
        let offset = |i: usize, j: usize| value[i][j].sub(&p.mul(&a[i])).sub(&q.mul(&b[j]));
        (offset(0, 0).hull(&offset(0, 1)).hull(&offset(1, 0)).hull(&offset(1, 1)), [p, q])
    }
}

fn ends(bounded: &Interval) -> [Interval; 2] {
    [&bounded.lo, &bounded.hi].map(|end| Interval::point(end.clone()))
}
