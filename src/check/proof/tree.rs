//! Walks a tree. Boxes and problems come from the steps alone, so the leaves cover the domain.

use std::sync::Arc;

use itertools::Itertools;
use rayon::prelude::*;

use super::rules::{Region, Rules};
use crate::certificate::proof::{Reason, Rejection, Step, Tree};
use crate::claim::{Claim, Side};
use crate::exact::exact_text;

/// How many steps are verified side by side, and the most size of their different problems.
const BATCH: usize = 4096;
const BATCH_SIZE: usize = 1 << 18;

/// A step, with its line and the problem and box that it is about.
pub(crate) struct Visit<'a> {
    pub line: usize,
    pub step: &'a Step,
    pub rules: Arc<Rules>,
    pub region: Region<'a>,
}

/// The rules for the problem of a tree's target.
pub(crate) fn root(claim: &Claim, bits: u32, tree: &Tree) -> Result<Arc<Rules>, Rejection> {
    let no_target = || Reason::Expected("a target that the claim has").at(tree.line);
    Ok(Rules::new(claim.problem(&tree.target).ok_or_else(no_target)?, bits).into())
}

pub(super) fn replay(claim: &Claim, bits: u32, tree: &Tree) -> Result<(), Rejection> {
    let verify = |batch: &[Visit<'_>]| {
        let failure = batch.par_iter().find_map_first(|Visit { line, step, rules, region }| {
            let reason = rules.verify(step, region).err()?;
            Some(locate(reason, claim, region).at(*line))
        });
        failure.map_or(Ok(()), Err)
    };
    let (mut batch, mut size) = (Vec::<Visit<'_>>::new(), 0);
    walk(root(claim, bits, tree)?, claim.domain(), tree.line, &tree.steps, |visit| {
        if batch.last().is_some_and(|last| !Arc::ptr_eq(&last.rules, &visit.rules)) {
            size += super::case::weight(&visit.rules.problem.tape, &visit.rules.problem.facts);
        }
        batch.push(visit);
        if batch.len() < BATCH && size < BATCH_SIZE {
            return Ok(());
        }
        size = 0;
        verify(&std::mem::take(&mut batch))
    })?;
    verify(&batch)
}

/// Calls `visit` with each step but the splits. The first step is on the line after `line`.
///
/// If the first box has a solution, then so has some open box: [`Rules::children`] and
/// [`Rules::verify`] together keep that true. So when no box is left, there was none.
pub(crate) fn walk<'a>(
    rules: Arc<Rules>,
    region: Region<'a>,
    line: usize,
    steps: &'a [Step],
    mut visit: impl FnMut(Visit<'a>) -> Result<(), Rejection>,
) -> Result<(), Rejection> {
    let mut open = vec![(rules, region)];
    for (line, step) in (line + 1..).zip(steps) {
        let (rules, region) = open.pop().ok_or(Reason::Expected("the end of the tree").at(line))?;
        let children = rules.children(step, &region).map_err(|reason| reason.at(line))?;
        open.extend(children.into_iter().rev());
        if !matches!(step, Step::Split { .. }) {
            visit(Visit { line, step, rules, region })?;
        }
    }
    if open.is_empty() { Ok(()) } else { Err(Reason::CutShort.at(line + steps.len())) }
}

fn locate(reason: Reason, claim: &Claim, region: &[Side<'_>]) -> Reason {
    let Reason::Unproved(message) = reason else { return reason };
    let sides = claim.variables.iter().zip(region).map(|(variable, [lo, hi])| {
        let (lo, hi) = (lo.map_or("-inf".into(), exact_text), hi.map_or("inf".into(), exact_text));
        format!("{} in [{lo}, {hi}]", variable.name)
    });
    Reason::Unproved(format!("{message} on the box {}", sides.format(", ")))
}
