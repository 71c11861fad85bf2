//! The rule `range`: interval evaluation, narrowed by the assumptions.

use rug::float::Round;

use crate::claim::{Binary, Fact, Node, Op, Problem, Unary};
use crate::exact::Interval;

/// For each node, an interval that contains its value at every solution in the box. `None` shows
/// that there is no solution.
///
/// At a solution each fact holds. So by induction along the tape a node's value, if it has one,
/// lies in its interval, also after the facts about it have cut that down.
pub(crate) fn at_solutions(
    problem: &Problem<Interval>,
    facts_at: &[Vec<usize>],
    variables: &[Interval],
) -> Option<Vec<Interval>> {
    centred_at_solutions(problem, facts_at, variables, &[])
}

/// The same, with the ranges of the `centred` nodes cut down to their centred forms.
pub(super) fn centred_at_solutions(
    problem: &Problem<Interval>,
    facts_at: &[Vec<usize>],
    variables: &[Interval],
    centred: &[Node],
) -> Option<Vec<Interval>> {
    let mut ranges = Vec::with_capacity(problem.tape.len());
    for (node, (op, facts)) in problem.tape.iter().zip(facts_at).enumerate() {
        let mut range = op.range(variables, &ranges);
        if centred.contains(&node) && range.is_bounded() {
            range =
                centred_form(&problem.tape[..=node], &ranges, &range).meet(&range).unwrap_or(range);
        }
        if !facts.is_empty() {
            // Only the assumptions narrow what is kept. Anchors are relative to it, and so a leaf
            // stays valid when the bound to be proved is loosened.
            let (assumptions, denials) =
                facts.split_at(facts.partition_point(|&f| f < problem.assumptions));
            range =
                assumptions.iter().try_fold(range, |range, &f| narrow(range, &problem.facts[f]))?;
            let left = denials
                .iter()
                .try_fold(range.clone(), |range, &f| narrow(range, &problem.facts[f]))?;
            let mut strict = facts.iter().map(|&f| &problem.facts[f]).filter(|fact| fact.strict);
            if strict.any(|fact| fact.margin(&left).is_nonpositive()) {
                return None;
            }
        }
        ranges.push(range);
    }
    Some(ranges)
}

/// Contains the last node, whose `own` range is bounded. Going down the tape, sums are written out,
/// and so are products: a·b = q·a + p·b + (a − p)(b − q) − p·q, for any p and q. Terms that cancel
/// to first order then do so before any other node is replaced by its range.
fn centred_form(tape: &[Op<Interval>], ranges: &[Interval], own: &Interval) -> Interval {
    let (mut total, mut weights) = (Interval::point(own.lo.integer(0)), vec![None; tape.len()]);
    weights[tape.len() - 1] = Some(Interval::point(own.lo.integer(1)));
    let half = own.lo.integer(2).recip(Round::Down);
    let middle = |a: Node| {
        Interval::point(ranges[a].lo.add(&ranges[a].hi, Round::Down).mul(&half, Round::Down))
    };
    for (node, op) in tape.iter().enumerate().rev() {
        let Some(weight) = weights[node].take() else { continue };
        let mut pass = |a: Node, slope: &Interval| {
            super::slopes::accumulate(&mut weights[a], weight.mul(slope))
        };
        let rest = match *op {
            Op::Sum(ref constant, ref terms) => {
                terms.iter().for_each(|(slope, a)| pass(*a, slope));
                constant.clone()
            }
            Op::Binary(Binary::Product, a, b)
                if ranges[a].is_bounded() && ranges[b].is_bounded() =>
            {
                let (p, q) = (middle(a), middle(b));
                pass(a, &q);
                pass(b, &p);
                ranges[a].sub(&p).mul(&ranges[b].sub(&q)).sub(&p.mul(&q))
            }
            Op::Unary(Unary::Power(2), a) if ranges[a].is_bounded() => {
                let p = middle(a);
                pass(a, &p.add(&p));
                ranges[a].sub(&p).pow(2).sub(&p.pow(2))
            }
            _ => ranges.get(node).unwrap_or(own).clone(),
        };
        total = total.add(&weight.mul(&rest));
    }
    total
}

fn narrow(mut range: Interval, fact: &Fact<Interval>) -> Option<Interval> {
    if fact.at_least && fact.bound.lo > range.lo {
        range.lo = fact.bound.lo.clone();
    } else if !fact.at_least && fact.bound.hi < range.hi {
        range.hi = fact.bound.hi.clone();
    }
    (range.lo <= range.hi).then_some(range)
}
