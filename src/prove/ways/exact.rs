//! Closes a box on which a fact is tied only because an exact value is not written out, such as
//! sin π, or a function of a variable that the box fixes.

use super::{Role, Site};
use crate::certificate::proof::Step;
use crate::check::proof::restate::restate;
use crate::claim::Op;

pub(super) fn attempt(site: &Site<'_>) -> Option<Vec<Step>> {
    let (problem, kept) = (site.problem(), Vec::from_iter(0..site.problem().facts.len()));
    let simpler =
        restate(problem, &site.region.exact(), &kept).ok().filter(|_| site.may_rewrite())?;
    let nonlinear = |tape: &[_]| tape.iter().filter(|op| Op::anchors(op) > 0).count();
    if nonlinear(&simpler.tape) >= nonlinear(&problem.tape) {
        return None;
    }
    let steps = [vec![Step::Restate(kept)], site.search(simpler, Role::Rewriting)?].concat();
    site.accepts(&steps).then_some(steps)
}
