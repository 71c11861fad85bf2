//! Decides a fixed target: a tree that shows it, or a point that violates it.

use super::effort::Effort;
use super::outcome::{Limit, Undecided};
use super::points::{Proposal, Refined, Wanted};
use super::region::Region;
use super::search::Search;
use crate::certificate::proof::{Tree, Witness};
use crate::check::proof::witness;
use crate::claim::{Claim, Problem, Target};
use crate::exact::Rational;

/// The search ends after this many counterexamples that could not be verified.
const MAX_IRRATIONAL: usize = 200;

/// Each result comes with the precision for checking it.
pub(super) enum Decision<T> {
    Closed(Tree, u32),
    Found(T),
    Undecided(Undecided),
}

/// A point at which the assumptions hold.
pub(super) enum Feasible {
    Verified(Witness, u32),
    /// They hold up to rounding.
    Numerical(Vec<Rational>),
}

/// The search for one target of a claim.
pub(super) struct Inquiry<'a> {
    claim: &'a Claim,
    target: Target,
    pub search: Search<'a>,
    unverified: usize,
}

fn problem(claim: &Claim, target: &Target) -> Problem<Rational> {
    claim.problem(target).expect("the search sets only targets that the claim has")
}

impl<'a> Inquiry<'a> {
    pub fn new(claim: &'a Claim, effort: Effort<'a>, target: Target, may_be_tight: bool) -> Self {
        let search = Search::new(
            problem(claim, &target),
            Region::new(&claim.domain()),
            effort,
            may_be_tight,
        );
        Self { claim, target, search, unverified: 0 }
    }

    /// Loosens the bound to be proved by `amount`.
    pub fn loosen(&mut self, bound: Rational, amount: f64) {
        self.target = Target::Bound(bound);
        self.search.loosen(problem(self.claim, &self.target), amount);
    }

    pub fn undecided(&self, limit: Limit) -> Undecided {
        match self.target {
            Target::Defined(guard) => {
                self.search.undecided(limit, self.claim.guards[guard].line, true)
            }
            _ => self.search.undecided(limit, self.claim.goal_line, false),
        }
    }

    pub fn finish(self) -> (Tree, u32) {
        let (steps, bits) = self.search.finish();
        (Tree { line: 0, target: self.target, steps }, bits)
    }

    fn closed<T>(self) -> Decision<T> {
        let (tree, bits) = self.finish();
        Decision::Closed(tree, bits)
    }

    /// Shows that a line is defined or true, or finds a counterexample. Gives itself back if it has
    /// done neither after `boxes`.
    pub fn refute_or_prove(mut self, boxes: usize) -> Result<Decision<(Witness, u32)>, Box<Self>> {
        while self.search.examined < boxes {
            let leads = match self.search.advance(0.0) {
                Ok(Some(leads)) => leads,
                Ok(None) => return Ok(self.closed()),
                Err(limit) => return Ok(Decision::Undecided(self.undecided(limit))),
            };
            for (lead, wanted) in self.search.with_simple_points(leads, Wanted::Solution) {
                let mut tight = None;
                let mut verify = |proposal: Proposal| {
                    let (witness, bits) = proposal.witness(self.claim, true);
                    if witness::refutes(self.claim, bits, &witness).is_ok() {
                        return Some((witness, bits));
                    }
                    tight.get_or_insert(witness.point);
                    None
                };
                match self.search.refine(&lead, wanted, &mut verify) {
                    Refined::Accepted(found) => return Ok(Decision::Found(found)),
                    Refined::Numerical { margin, .. } if margin > 0 => self.unverified += 1,
                    _ => {}
                }
                tight.inspect(|point| self.search.mark_tight(point));
            }
            if self.unverified > MAX_IRRATIONAL {
                return Ok(Decision::Undecided(self.undecided(Limit::NoRationalPoint)));
            }
        }
        Err(self.into())
    }
}

/// Shows that the assumptions hold nowhere, or finds a point where they do.
pub(super) fn satisfy(claim: &Claim, effort: Effort<'_>) -> Decision<Feasible> {
    let (mut inquiry, mut numerical) = (Inquiry::new(claim, effort, Target::Empty, true), None);
    loop {
        let leads = match inquiry.search.advance(f64::NEG_INFINITY) {
            Ok(Some(leads)) => leads,
            Ok(None) => return inquiry.closed(),
            Err(limit) => {
                return numerical.map_or_else(
                    || Decision::Undecided(inquiry.undecided(limit)),
                    Decision::Found,
                );
            }
        };
        for (lead, wanted) in
            inquiry.search.with_simple_points(leads, Wanted::Feasible { loss: Rational::ZERO })
        {
            let mut verify = |proposal: Proposal| {
                let (witness, bits) = proposal.witness(claim, false);
                witness::objective(claim, bits, &witness)
                    .is_ok()
                    .then_some(Feasible::Verified(witness, bits))
            };
            match inquiry.search.refine(&lead, wanted, &mut verify) {
                Refined::Accepted(feasible) => return Decision::Found(feasible),
                Refined::Numerical { point, .. } => {
                    inquiry.search.mark_tight(&point);
                    (numerical, inquiry.unverified) =
                        (Some(Feasible::Numerical(point)), inquiry.unverified + 1)
                }
                Refined::Nothing => {}
            }
        }
        if inquiry.unverified > MAX_IRRATIONAL / 4
            && let Some(numerical) = numerical
        {
            return Decision::Found(numerical);
        }
    }
}
