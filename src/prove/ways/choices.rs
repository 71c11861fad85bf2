//! Settles all the choices in the goal, since no derivative or logarithm sees through one.
//!
//! Each real power has a choice, for the base 0.

use super::{Role, Site};
use crate::certificate::proof::{Comparison, Step};
use crate::check::proof::case::split;
use crate::claim::Problem;
use crate::exact::Rational;
use crate::prove::cases::test_of;

/// The most cases that are left to be searched.
const MAX_CASES: usize = 16;

/// A subtree in the order of a certificate, with holes.
enum Part {
    Step(Step),
    Open(Problem<Rational>),
}

pub(super) fn attempt(site: &Site<'_>) -> Option<Vec<Step>> {
    if !site.may_rewrite() || !site.stage.has_function {
        return None;
    }
    first_choice(site.problem())?;
    let (mut parts, mut pending, mut cases) = (Vec::new(), vec![site.problem().clone()], 0);
    while let Some(problem) = pending.pop() {
        site.spend(1);
        if let Some(leaf) = site.evident(&problem) {
            parts.push(Part::Step(leaf));
        } else if let Some(test) = first_choice(&problem) {
            pending.extend(split(&problem, &test).ok()?.into_iter().rev());
            parts.push(Part::Step(Step::Case(test)));
        } else {
            parts.push(Part::Open(problem));
            cases += 1;
        }
        if cases > MAX_CASES || pending.len() > MAX_CASES || !site.has_budget() {
            return None;
        }
    }
    let subtrees = parts.into_iter().map(|part| match part {
        Part::Step(step) => Some(vec![step]),
        Part::Open(problem) => site.search(problem, Role::Rewriting),
    });
    Some(subtrees.collect::<Option<Vec<_>>>()?.concat()).filter(|steps| site.accepts(steps))
}

fn first_choice(problem: &Problem<Rational>) -> Option<Comparison> {
    let live = problem.live(problem.facts.last().map(|denial| denial.node));
    problem.tape.iter().zip(live).filter(|it| it.1).find_map(|(op, _)| test_of(op))
}
