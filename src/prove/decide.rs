//! Decides a fixed target: a tree that shows it, or a point that violates it.

use super::frontier::Lead;
use super::numeric::Candidate;
use super::outcome::{Limit, Undecided};
use super::points::{Proposal, Refined, Wanted};
use super::search::{Effort, Search};
use crate::certificate::proof::{Tree, Witness};
use crate::check::proof::witness;
use crate::claim::{Claim, Target};
use crate::exact::Rational;

/// The search ends after this many counterexamples that could not be made rational.
const MAX_IRRATIONAL: usize = 200;

pub(super) enum Decision<T> {
    /// With the precision for checking the tree.
    Closed(Tree, u32),
    Found(T),
    Undecided(Undecided),
}

/// A point at which the assumptions hold.
pub(super) enum Feasible {
    Verified(Proposal),
    /// They hold up to rounding.
    Numerical(Vec<Rational>),
}

/// Shows that a line is defined or true, or finds a counterexample and the precision to check it.
pub(super) fn refute_or_prove(
    claim: &Claim,
    effort: Effort<'_>,
    target: Target,
) -> Decision<(Witness, u32)> {
    let mut search = Search::new(claim, effort, target, true);
    let mut irrational = 0;
    loop {
        let leads = match search.advance(0.0) {
            Ok(Some(leads)) => leads,
            Ok(None) => return closed(search),
            Err(limit) => return Decision::Undecided(search.undecided(limit)),
        };
        // A claim that fails at a single point usually does so at a simple one.
        let simplest = search.frontier.most_doubtful().map(|open| {
            let candidate = Candidate { point: open.region.simplest_point(), promise: 0.0 };
            (
                Lead { candidate, region: open.region.clone(), level: open.level },
                Wanted::SolutionAsGiven,
            )
        });
        for (lead, wanted) in leads.into_iter().map(|lead| (lead, Wanted::Solution)).chain(simplest)
        {
            let mut tight = None;
            let mut verify = |Proposal { point, bits, .. }| {
                if witness::refutes(claim, bits, &point).is_ok() {
                    return Some((
                        Witness { line: 0, attains: None, point, equations: Vec::new() },
                        bits,
                    ));
                }
                tight.get_or_insert(point);
                None
            };
            match search.refine(&lead, wanted, &mut verify) {
                Refined::Accepted(found) => return Decision::Found(found),
                Refined::Numerical { margin, .. } if margin > 0 => irrational += 1,
                _ => {}
            }
            if let Some(point) = tight {
                search.mark_tight(&point);
            }
        }
        if irrational > MAX_IRRATIONAL {
            return Decision::Undecided(search.undecided(Limit::NoRationalPoint));
        }
    }
}

/// Shows that the assumptions hold nowhere, or finds a point where they do.
pub(super) fn satisfy(claim: &Claim, effort: Effort<'_>) -> Decision<Feasible> {
    let mut search = Search::new(claim, effort, Target::Empty, true);
    let (mut numerical, mut unverified) = (None, 0);
    loop {
        let leads = match search.advance(f64::NEG_INFINITY) {
            Ok(Some(leads)) => leads,
            Ok(None) => return closed(search),
            Err(limit) => {
                return numerical
                    .map_or_else(|| Decision::Undecided(search.undecided(limit)), Decision::Found);
            }
        };
        for lead in leads {
            let mut verify = |it: Proposal| {
                witness::objective(claim, it.bits, &it.point, &it.equations).is_ok().then_some(it)
            };
            match search.refine(&lead, Wanted::Feasible { loss: Rational::ZERO }, &mut verify) {
                Refined::Accepted(proposal) => {
                    return Decision::Found(Feasible::Verified(proposal));
                }
                Refined::Numerical { point, .. } => {
                    (numerical, unverified) = (Some(Feasible::Numerical(point)), unverified + 1)
                }
                Refined::Nothing => {}
            }
        }
        if unverified > MAX_IRRATIONAL / 4
            && let Some(numerical) = numerical
        {
            return Decision::Found(numerical);
        }
    }
}

fn closed<T>(search: Search<'_>) -> Decision<T> {
    let (tree, bits) = search.finish();
    Decision::Closed(tree, bits)
}
