//! Closes a box by identities between polynomials, for the rule `algebra`.
//!
//! The facts are multiplied out in the nodes that are not polynomials themselves, of which only
//! the ranges and a few relations are known. Wanted is a sum of products of facts, sides of the
//! box and squares that is positive at a solution, and yet reduces to zero. That needs no room to
//! spare and no bounds.

mod atom;
mod case;
mod close;
mod combination;
mod exact;
mod expand;
mod factor;
mod order;
mod products;
mod proof;
mod roots;
mod sample;
mod shifted;
mod squares;
mod system;
mod tangent;
mod work;

use super::{LEVEL, Role, Site};
use crate::certificate::proof::Step;
use crate::claim::{Op, Problem, Unary};
use crate::exact::{Interval, Rational};
use case::{Case, Closed};
use work::Work;

/// Examining a box takes about this many units of work, and this many more for each operation.
const BOX_WORK: [usize; 2] = [60, 3];
/// On the whole domain a box counts for at least this much, once the search has had this budget or
/// if it is infinite. One identity there ends the search.
const ROOT_BOX_WORK: usize = 1000;
const ROOT_BUDGET: usize = 1024;

/// What a contradiction may take that is expected to lie at the surface, in boxes.
const BUDGET_AT_ONCE: usize = 32;
const BUDGET_TO_FACTOR: usize = 128;

pub(super) fn attempt(site: &Site<'_>) -> Option<Vec<Step>> {
    run(site, close::close)
}

pub(super) fn at_once(site: &Site<'_>) -> Option<Vec<Step>> {
    run(&Site { budget: BUDGET_AT_ONCE, ..*site }, close::at_once)
}

/// Hands the search the goal in another form, where something in it is unbounded.
pub(super) fn rearranged(site: &Site<'_>) -> Option<Vec<Step>> {
    if !(site.may_rewrite() && site.stage.has_function) {
        return None;
    }
    let (ranges, tape) = (site.ranges()?, &site.problem().tape);
    let is_singular = |(op, range): (&Op<Rational>, &Interval)| {
        matches!(op, Op::Unary(Unary::Function(_) | Unary::Reciprocal, _))
            && [&range.lo, &range.hi].iter().any(|end| end.to_rational().is_none())
    };
    tape.iter().zip(&ranges).any(is_singular).then_some(())?;
    run(&Site { budget: BUDGET_TO_FACTOR, ..*site }, close::rearranged)
}

fn run(site: &Site<'_>, close: fn(&Case<'_>, &Work<'_>) -> Closed) -> Closed {
    let region = site.region.exact();
    let mut per_box = BOX_WORK[0] + BOX_WORK[1] * site.problem().size();
    let is_infinite = region.iter().any(|side| side.contains(&None));
    if site.depth == 0 && site.nesting.is_top() && (is_infinite || site.budget >= ROOT_BUDGET) {
        per_box = per_box.max(ROOT_BOX_WORK);
    }
    let units = site.budget.saturating_mul(per_box);
    let work = Work::new(units, site.job);
    let search = |problem: &Problem<Rational>| site.search(problem.clone(), Role::Rewriting);
    let rules = site.stage.rules(LEVEL).clone();
    let case = Case { rules, region: &region, tight: site.tight, search: &search, depth: 0 };
    let steps = close(&case, &work);
    site.spend(1 + (units - work.left()) / per_box);
    steps.filter(|steps| site.accepts(steps))
}
