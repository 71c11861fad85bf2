//! Whether a claim's assumptions hold on a box, by the checker's own intervals.

use itertools::Itertools;

use crate::claim::{Claim, Problem, Target};
use crate::exact::{Arithmetic, Interval, Rational};
use crate::prove::sample::defined;

/// Short numbers stay exact, so that a box that ends on a boundary is decided.
const ARITHMETIC: Arithmetic = Arithmetic { bits: 128, exact_bits: 256 };

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Status {
    Inside,
    Outside,
    Undecided,
}

/// The points of a claim's domain at which its assumptions are defined and hold.
pub(super) struct Region<'a> {
    claim: &'a Claim,
    assumptions: Problem<Interval>,
}

impl<'a> Region<'a> {
    pub fn new(claim: &'a Claim) -> Self {
        let problem = claim.problem(&Target::Empty).expect("every claim has this target");
        Self { claim, assumptions: problem.enclosed(ARITHMETIC) }
    }

    /// The work of judging one box.
    pub fn size(&self) -> usize {
        self.assumptions.size() + self.claim.variables.len()
    }

    pub fn status_at(&self, point: &[Rational]) -> Status {
        self.status(&point.iter().map(|at| [at.clone(), at.clone()]).collect_vec())
    }

    /// A node's range holds every value that it has in the box. So a fact that fails on that range
    /// holds nowhere, and one that holds on it holds wherever its node is defined.
    pub fn status(&self, sides: &[[Rational; 2]]) -> Status {
        let mut is_within = true;
        for (variable, [from, to]) in self.claim.variables.iter().zip(sides) {
            let [lo, hi] = variable.range.each_ref().map(Option::as_ref);
            if lo.is_some_and(|lo| to < lo) || hi.is_some_and(|hi| from > hi) {
                return Status::Outside;
            }
            is_within &= lo.is_none_or(|lo| lo <= from) && hi.is_none_or(|hi| to <= hi);
        }
        let sides = sides.iter().map(|[lo, hi]| ARITHMETIC.between(lo, hi)).collect_vec();
        let Problem { tape, facts, .. } = &self.assumptions;
        let ranges = self.assumptions.ranges(&sides);
        let defined = defined(tape, &ranges);
        if facts.iter().any(|fact| fact.fails(&ranges)) {
            Status::Outside
        } else if is_within && facts.iter().all(|fact| defined[fact.node] && fact.holds(&ranges)) {
            Status::Inside
        } else {
            Status::Undecided
        }
    }
}
