//! Closes a box on which a divisor keeps its sign, although its range does not show that.

use super::{Role, Site};
use crate::certificate::proof::{Comparison, Postfix, Step};
use crate::check::proof::case::split;
use crate::check::proof::restate::restate;
use crate::claim::Problem;
use crate::exact::Rational;
use crate::prove::numeric::glance;

const MAX_NESTING: usize = 2;

/// One case has the sign as an assumption. In the other, that is all that is left to refute.
pub(super) fn of_divisor(site: &Site<'_>) -> Option<Vec<Step>> {
    if !site.is_troubled || site.nesting.lemmas >= MAX_NESTING {
        return None;
    }
    let (problem, ranges) = (site.problem(), site.ranges()?);
    let divisor =
        site.divisors().find(|&a| !ranges[a].is_nonnegative() && !ranges[a].is_nonpositive())?;
    [1, -1].into_iter().find_map(|sign| {
        let expression =
            vec![Postfix::Node(divisor), Postfix::Number(sign.into()), Postfix::Multiply];
        let comparison = Comparison { expression, bound: 0.into(), strict: true };
        let [signed, other] = split(problem, &comparison).ok()?;
        let refuted = keeping(site, &other, problem.assumptions, problem.assumptions)?;
        let steps =
            [vec![Step::Case(comparison)], site.search(signed, Role::Rewriting)?, refuted].concat();
        site.accepts(&steps).then_some(steps)
    })
}

/// A guard denies that an operand is zero by two facts. One of them may be enough.
pub(super) fn of_guard(site: &Site<'_>) -> Option<Vec<Step>> {
    let problem = site.problem();
    if problem.facts.len() < problem.assumptions + 2
        || !site.is_troubled
        || site.nesting.lemmas >= MAX_NESTING
    {
        return None;
    }
    let mut denials = problem.assumptions..problem.facts.len();
    denials.find_map(|denial| {
        keeping(site, problem, problem.assumptions, denial).filter(|steps| site.accepts(steps))
    })
}

/// Refutes one fact, from so many of the first assumptions.
pub(super) fn keeping(
    site: &Site<'_>,
    problem: &Problem<Rational>,
    assumptions: usize,
    fact: usize,
) -> Option<Vec<Step>> {
    let kept: Vec<usize> = (0..assumptions).chain([fact]).collect();
    let weaker = restate(problem, &site.region.exact(), &kept).ok()?;
    site.spend(2);
    if glance::is_solvable(&weaker, site.region, site.job) {
        return None;
    }
    Some([vec![Step::Restate(kept)], site.search(weaker, Role::Lemma)?].concat())
}
