//! The rule `range`: interval evaluation, narrowed by the assumptions.

use crate::claim::{Fact, Problem};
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
    let mut ranges = Vec::with_capacity(problem.tape.len());
    for (op, facts) in problem.tape.iter().zip(facts_at) {
        let mut range = op.range(variables, &ranges);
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

fn narrow(mut range: Interval, fact: &Fact<Interval>) -> Option<Interval> {
    if fact.at_least && fact.bound.lo > range.lo {
        range.lo = fact.bound.lo.clone();
    } else if !fact.at_least && fact.bound.hi < range.hi {
        range.hi = fact.bound.hi.clone();
    }
    (range.lo <= range.hi).then_some(range)
}
