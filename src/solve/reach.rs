//! Instances with unreachable pairs.
//!
//! No search computes with infinity. It gets a copy in which those pairs lie so far apart that any
//! centres that reach everyone beat any that do not. The copy's costs are no larger than the true
//! ones, so a proof about it holds of the true instance too, where the checker replays it.

use super::run::{Run, verify};
use super::{SolveError, search};
use crate::instance::{Group, Groups, Instance, InstanceError, Listed, Space};

/// A copy is a plain matrix if that has at most this many pairs, or is at least a quarter full.
const DENSE_PAIRS: usize = 1 << 24;

/// The instance that a search can take: the same one, unless it has unreachable pairs.
pub(super) fn finite(instance: &Instance) -> Result<Instance, SolveError> {
    let Some(listed) = instance.space().listed() else { return Ok(instance.clone()) };
    let groups = instance.groups();
    let weights = groups.iter().flat_map(Group::weights).copied().filter(|&weight| weight > 0.0);
    let heaviest = groups.iter().map(Group::total_weight).fold(0.0, f64::max);
    // The lightest client at the penalty costs twice what a whole group can cost without it.
    let ratio = (2.0 * heaviest / weights.fold(f64::INFINITY, f64::min)).max(2.0);
    let farthest = Some(instance.space().diameter()).filter(|&it| it > 0.0).unwrap_or(1.0);
    let penalty = farthest * ratio.powf(f64::from(instance.z()).recip());
    // The search and the checker must agree on whether costs are integers.
    let penalty = if instance.has_integer_costs() { penalty.ceil() } else { penalty };
    space(listed, |to| to, penalty)
        .and_then(|space| Instance::new(space, groups.clone(), instance.k(), instance.z()))
        .map_err(|_| SolveError::PenaltyRange)
}

/// Some k centres that reach everyone, given the [`finite`] copy. If there are none, the checker
/// has confirmed that.
pub(super) fn centers(
    instance: &Instance,
    listed: &Listed,
    finite: &Instance,
    run: &Run<'_>,
) -> Result<Vec<usize>, SolveError> {
    let stage = "reaching every client";
    let swapped = run.share(0.5).search(stage, |options| search::swap_search(finite, &options));
    if instance.cost(&swapped).is_finite() {
        return Ok(swapped);
    }
    // This is k-center with the distances 0 and 1, whose optimum is 0 if everyone can be reached.
    let mut weights = vec![0.0; instance.client_count()];
    instance.weighted_members().for_each(|client| weights[client] = 1.0);
    let groups = Groups::weighted_singletons(weights);
    let cover = Instance::new(space(listed, |_| 0.0, 1.0)?, groups, instance.k(), 1)?;
    let outcome = run.search(stage, |options| {
        search::search(&cover, &search::Options { start: &swapped, ..options })
    });
    if instance.cost(&outcome.centers).is_finite() {
        return Ok(outcome.centers);
    }
    let (_, verified) = verify(&cover, &outcome.centers, &run.options.open, outcome.proof)?;
    let (k, open, unreached) =
        (instance.k(), run.options.open.clone(), instance.unreached(&swapped));
    Err(match verified.lower_bound() > 0.0 {
        true => SolveError::OutOfReach { k, open, unreached },
        false => SolveError::ReachUndecided { k, open, unreached },
    })
}

fn space(
    listed: &Listed,
    change: impl Fn(f64) -> f64,
    absent: f64,
) -> Result<Space, InstanceError> {
    let (clients, candidates) = (listed.client_count(), listed.candidate_count());
    if clients.saturating_mul(candidates) > DENSE_PAIRS.max(4 * listed.distances().len()) {
        return Ok(Space::repriced(listed, change, absent));
    }
    let mut distances = vec![absent; clients * candidates];
    for (client, row) in distances.chunks_exact_mut(candidates).enumerate() {
        listed.pairs(client).for_each(|(candidate, to)| row[candidate] = change(to));
    }
    Space::matrix(candidates, distances)
}
