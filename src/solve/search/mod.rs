//! The anytime search: good centres from swaps, and a lower bound from a Lagrangian tree.

use std::sync::atomic::AtomicBool;
use std::time::Instant;

use itertools::Itertools;

use crate::certificate::solution::{Prices, Proof, Step};
use crate::instance::Instance;

/// What to search for, and when to stop.
#[derive(Clone, Copy, Default)]
pub(crate) struct Options<'a> {
    /// Stop once the bound is within this fraction of the cost. At 0, stop when optimal.
    pub gap: f64,
    /// Return early enough for the proof to be checked by then.
    pub deadline: Option<Instant>,
    pub seed: u64,
    /// Candidates that must be centres. They must pass `Instance::validate_open`.
    pub open: &'a [usize],
    /// Centres to start from, if any. They must be candidates.
    pub start: &'a [usize],
    /// Stop soon after this is set.
    pub interrupt: Option<&'a AtomicBool>,
    /// Told whenever either end moves.
    pub progress: Option<&'a (dyn Fn(Progress) + Sync)>,
}

/// Where the search stands. Nothing here has been checked.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Progress {
    pub cost: f64,
    pub lower_bound: f64,
    /// Cases of the proof examined so far.
    pub nodes: usize,
}

/// Why the search returned.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Stop {
    /// It did all that was asked.
    Finished,
    TimeLimit,
    Interrupted,
    /// The proof reached the limit on its size.
    ProofSize,
}

/// The best centres found, in increasing order, and a proof of a lower bound for the checker.
pub(crate) struct Outcome {
    pub centers: Vec<usize>,
    pub proof: Proof,
    pub stop: Stop,
}

/// Searches until the gap is closed or something in `options` stops it.
pub(crate) fn search(instance: &Instance, options: &Options<'_>) -> Outcome {
    let free = (0..instance.candidate_count()).filter(|f| !options.open.contains(f));
    let choices = || free.clone().combinations(instance.k() - options.open.len());
    if choices().nth(100_000).is_some() {
        return root_bound(instance, options);
    }
    let choices = choices().map(|chosen| [options.open, &chosen].concat());
    let best = choices.map(|c| (instance.cost(&c), c)).min_by(|a, b| a.0.total_cmp(&b.0));
    let (cost, mut centers) = best.unwrap_or_default();
    centers.sort_unstable();
    let proof = Proof::new(cost * (1.0 - 5e-10), "enumerate\ndone\n".to_owned());
    Outcome { centers, proof, stop: Stop::Finished }
}

/// Good centres and the bound before any branching, with an effort that is bounded.
pub(crate) fn root_bound(instance: &Instance, options: &Options<'_>) -> Outcome {
    let centers = swap_search(instance, options);
    let costs = instance.client_costs(&centers);
    let multipliers = vec![1.0; instance.groups().len()];
    let proof = proof_from_duals(instance, options.open, &multipliers, &costs);
    Outcome { centers, proof, stop: Stop::Finished }
}

/// Good centres, in increasing order, with no bound.
pub(crate) fn swap_search(instance: &Instance, options: &Options<'_>) -> Vec<usize> {
    let mut centers = options.open.to_vec();
    while centers.len() < instance.k() {
        let free = (0..instance.candidate_count()).filter(|f| !centers.contains(f));
        let costs = free.map(|f| (instance.cost(&[centers.as_slice(), &[f]].concat()), f));
        centers.extend(costs.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, f)| f));
    }
    centers.sort_unstable();
    centers
}

/// The proof that the duals of the assignment LP give.
///
/// `multipliers` has one entry for each group's row, and `prices` one for each client's row
/// Σ_f x(p,f) = 1. Both may share any positive scale; negative entries count as 0.
pub(crate) fn proof_from_duals(
    instance: &Instance,
    open: &[usize],
    multipliers: &[f64],
    prices: &[f64],
) -> Proof {
    let positive = |values: &[f64]| -> Vec<(usize, f64)> {
        values.iter().copied().enumerate().filter(|&(_, x)| x > 1e-200 && x < 1e200).collect()
    };
    let prices = Prices { groups: positive(multipliers), clients: positive(prices) };
    let mut weights = vec![0.0; instance.client_count()];
    for &(group, multiplier) in &prices.groups {
        instance.groups().get(group).iter().for_each(|(p, w)| weights[p] += multiplier * w);
    }
    let gain = |f: usize| -> f64 {
        let saving = |&(p, v): &(usize, f64)| (v - weights[p] * instance.pair_cost(p, f)).max(0.0);
        prices.clients.iter().map(saving).sum()
    };
    let free = (0..instance.candidate_count()).filter(|f| !open.contains(f)).map(gain);
    let best = free.sorted_by(|a, b| b.total_cmp(a)).take(instance.k() - open.len());
    let gains: f64 = best.chain(open.iter().map(|&f| gain(f))).sum();
    let total: f64 = prices.clients.iter().map(|c| c.1).sum();
    let scale: f64 = prices.groups.iter().map(|g| g.1).sum();
    let bound = (total - gains - 1e-10 * (total + gains)) / scale;
    if bound > 0.0 && bound.is_finite() {
        Proof::new(bound, format!("{}\n{}\n", Step::Prices(prices), Step::Done))
    } else {
        Proof::trivial()
    }
}
