//! Walks a tree. Boxes come from the splits alone, so the leaves cover the domain.

use itertools::Itertools;
use rayon::prelude::*;

use super::{algebra, linear, range, slopes, unproved};
use crate::certificate::proof::{Reason, Rejection, Step, Tree};
use crate::claim::{Claim, Problem};
use crate::exact::{Arithmetic, Interval, Rational, exact_text};

/// How many steps are verified side by side.
const BATCH: usize = 4096;

/// The lower and upper end of each variable.
pub(crate) type Region<'a> = Vec<[&'a Rational; 2]>;

pub(super) fn enclose(arithmetic: Arithmetic, region: &[[&Rational; 2]]) -> Vec<Interval> {
    region.iter().map(|[lo, hi]| arithmetic.between(lo, hi)).collect()
}

pub(super) fn replay(claim: &Claim, bits: u32, tree: &Tree) -> Result<(), Rejection> {
    let no_target = || Reason::Expected("a target that the claim has").at(tree.line);
    let rules = Rules::new(claim.problem(&tree.target).ok_or_else(no_target)?, bits);
    let verify = |batch: &[(usize, &Step, Region<'_>)]| {
        let failure = batch.par_iter().find_map_first(|(line, step, region)| {
            let reason = rules.verify(step, region).err()?;
            Some(locate(reason, claim, region).at(*line))
        });
        failure.map_or(Ok(()), Err)
    };
    let mut batch = Vec::new();
    walk(claim, tree, |line, step, region| {
        batch.push((line, step, region));
        if batch.len() == BATCH { verify(&std::mem::take(&mut batch)) } else { Ok(()) }
    })?;
    verify(&batch)
}

/// Calls `visit` with the line and the box of each step but the splits.
///
/// If the domain has a solution, then so has some open box: a split covers its box, and the
/// other steps are verified to keep that true. So when no box is left, there was none.
pub(crate) fn walk<'a>(
    claim: &'a Claim,
    tree: &'a Tree,
    mut visit: impl FnMut(usize, &'a Step, Region<'a>) -> Result<(), Rejection>,
) -> Result<(), Rejection> {
    let mut open = vec![claim.domain()];
    for (line, step) in (tree.line + 1..).zip(&tree.steps) {
        let expected = |what| Reason::Expected(what).at(line);
        let region = open.pop().ok_or_else(|| expected("the end of the tree"))?;
        match step {
            &Step::Split { variable, ref at } => {
                if region.get(variable).is_none_or(|&[lo, hi]| at < lo || at > hi) {
                    return Err(expected("a split of a variable, within its range"));
                }
                let (mut lower, mut upper) = (region.clone(), region);
                (lower[variable][1], upper[variable][0]) = (at, at);
                open.extend([upper, lower]);
                continue;
            }
            Step::Face(ends) => {
                let mut face = region.clone();
                for &(variable, upper) in ends {
                    let range = region.get(variable).ok_or_else(|| expected("a variable"))?;
                    face[variable] = [range[usize::from(upper)]; 2];
                }
                open.push(face);
            }
            Step::Range | Step::Linear(_) | Step::Algebra(_) => {}
        }
        visit(line, step, region)?;
    }
    if open.is_empty() { Ok(()) } else { Err(Reason::CutShort.at(tree.line + tree.steps.len())) }
}

fn locate(reason: Reason, claim: &Claim, region: &[[&Rational; 2]]) -> Reason {
    let Reason::Unproved(message) = reason else { return reason };
    let sides = claim.variables.iter().zip(region).map(|(variable, [lo, hi])| {
        format!("{} in [{}, {}]", variable.name, exact_text(lo), exact_text(hi))
    });
    Reason::Unproved(format!("{message} on the box {}", sides.format(", ")))
}

/// The rules of inference for one problem.
pub(crate) struct Rules {
    problem: Problem<Rational>,
    /// Rounded arithmetic is tried first. Exact arithmetic is slower, and decides ties.
    arithmetics: [(Arithmetic, Problem<Interval>); 2],
    /// The facts about each node.
    facts_at: Vec<Vec<usize>>,
}

impl Rules {
    pub fn new(problem: Problem<Rational>, bits: u32) -> Self {
        let arithmetics = [Arithmetic::rounded(bits), problem.exact_arithmetic(bits)]
            .map(|it| (it, problem.enclosed(it)));
        let mut facts_at = vec![Vec::new(); problem.tape.len()];
        problem.facts.iter().enumerate().for_each(|(index, fact)| facts_at[fact.node].push(index));
        Self { problem, arithmetics, facts_at }
    }

    /// Succeeds only if the box has no solution, or has one only if the step's children do.
    pub fn verify(&self, step: &Step, region: &[[&Rational; 2]]) -> Result<(), Reason> {
        let [rounded, exact] = &self.arithmetics;
        match self.verify_in(rounded, step, region) {
            Err(Reason::Unproved(_)) => self.verify_in(exact, step, region),
            outcome => outcome,
        }
    }

    fn verify_in(
        &self,
        &(arithmetic, ref problem): &(Arithmetic, Problem<Interval>),
        step: &Step,
        region: &[[&Rational; 2]],
    ) -> Result<(), Reason> {
        let variables = enclose(arithmetic, region);
        if let Step::Face(ends) = step {
            return slopes::face(arithmetic, problem, &variables, ends);
        }
        let Some(ranges) = range::at_solutions(problem, &self.facts_at, &variables) else {
            return Ok(());
        };
        match step {
            Step::Linear(leaf) => linear::close(arithmetic, &self.problem, problem, &ranges, leaf),
            Step::Algebra(terms) => algebra::close(arithmetic, &self.problem, &ranges, terms),
            _ => unproved("rule `range`: no assumption fails and the goal is not shown"),
        }
    }
}
