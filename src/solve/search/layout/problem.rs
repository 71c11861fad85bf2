//! An instance, laid out for the search.
//!
//! Within the search, "client p" is the p-th of [`Problem::clients`]. Candidates keep the
//! instance's numbers.

use itertools::Itertools;
use rayon::prelude::*;

use super::costs::Costs;
use super::order::{sort_candidates, sort_clients};
use super::reach::Reach;
use super::tile::{LANES, Tile, vectorised};
use super::weights::Weights;
use crate::check::solution::Tolerance;
use crate::instance::Instance;

/// From so many centres on, they are taken in so many batches.
const MANY_CENTERS: usize = 64;
const BATCHES: usize = 16;
/// With fewer pairs than this, threads cost more than they save.
const PAIRS_PER_TASK: usize = 150_000;

pub(crate) struct Problem<'a> {
    pub instance: &'a Instance,
    /// The instance's positions of the clients that count, in spatial order.
    pub clients: Vec<usize>,
    /// The clients, ordered by their positions in the instance.
    pub in_file_order: Vec<usize>,
    /// The candidates that must be centres.
    pub open: &'a [usize],
    /// The other candidates, in spatial order.
    pub free: Vec<usize>,
    /// Each candidate's position in `free` followed by `open`.
    pub ranks: Vec<usize>,
    pub costs: Costs<'a>,
    pub weights: Weights,
    /// What a bound gives up, relative to the sums in it, so that the checker's rounding and the
    /// search's cannot disagree about it.
    pub margin: f64,
    pub tolerance: Tolerance,
    /// The checker's work for each choice that it enumerates.
    pub enumeration_work: usize,
}

/// k centres, the open ones first, and their cost as the search computes it.
#[derive(Debug, Clone)]
pub(crate) struct Solution {
    pub centers: Vec<usize>,
    pub cost: f64,
}

impl Solution {
    /// Becomes `other` if that is cheaper, and says so.
    pub fn improve(&mut self, other: Self) -> bool {
        let cheaper = other.cost < self.cost;
        if cheaper {
            *self = other;
        }
        cheaper
    }
}

impl<'a> Problem<'a> {
    /// The whole instance, without the clients that have no weight.
    pub fn new(instance: &'a Instance, open: &'a [usize]) -> Self {
        let mut counts = vec![false; instance.client_count()];
        for (client, weight) in instance.groups().iter().flat_map(|group| group.iter()) {
            counts[client] |= weight > 0.0;
        }
        let mut is_free = vec![true; instance.candidate_count()];
        open.iter().for_each(|&candidate| is_free[candidate] = false);
        let marked = |marks: Vec<bool>| (0..marks.len()).filter(|&i| marks[i]).collect::<Vec<_>>();
        let (mut clients, mut free) = (marked(counts), marked(is_free));
        sort_clients(instance, &mut clients);
        sort_candidates(instance, &mut free);
        Self::in_order(instance, clients, open, free)
    }

    /// A relaxation with only some of the clients. A bound on it is a bound on the whole.
    pub fn restricted(&self, clients: &[usize]) -> Self {
        let mut clients: Vec<usize> = clients.iter().map(|&client| self.clients[client]).collect();
        sort_clients(self.instance, &mut clients);
        Self::in_order(self.instance, clients, self.open, self.free.clone())
    }

    /// Takes the clients and the free candidates in the order given.
    pub fn in_order(
        instance: &'a Instance,
        clients: Vec<usize>,
        open: &'a [usize],
        free: Vec<usize>,
    ) -> Self {
        let mut in_file_order: Vec<usize> = (0..clients.len()).collect();
        in_file_order.sort_unstable_by_key(|&client| clients[client]);
        let (costs, weights) = (Costs::new(instance, &clients), Weights::new(instance, &clients));
        let mut ranks = vec![0; instance.candidate_count()];
        free.iter().chain(open).enumerate().for_each(|(rank, &candidate)| ranks[candidate] = rank);
        let tolerance = Tolerance::of(instance);
        let each_gain = tolerance.pair + 3.0 * (weights.overlap() + 2) as f64 * f64::EPSILON;
        let margin = 2.0 * tolerance.sum + 2.0 * (instance.k() + 1) as f64 * each_gain;
        let memberships: usize = instance.groups().iter().map(|group| group.members().len()).sum();
        let enumeration_work = instance.client_count() * instance.k() + memberships;
        Self {
            instance,
            clients,
            in_file_order,
            open,
            free,
            ranks,
            costs,
            weights,
            margin,
            tolerance,
            enumeration_work,
        }
    }

    pub fn k(&self) -> usize {
        self.instance.k()
    }

    /// The candidate that has this one of the `ranks`.
    pub fn ranked(&self, rank: usize) -> usize {
        self.free.get(rank).map_or_else(|| self.open[rank - self.free.len()], |&f| f)
    }

    /// The pairs of a client and a free candidate.
    pub fn pairs(&self) -> usize {
        self.clients.len() * self.free.len()
    }

    pub fn tiles(&self) -> usize {
        self.clients.len().div_ceil(LANES)
    }

    pub fn group_count(&self) -> usize {
        self.weights.groups.len()
    }

    /// Whether each group has a single member, so that the cost is a weighted radius.
    pub fn is_radius(&self) -> bool {
        self.weights.memberships.len() == self.group_count()
    }

    /// Each client's cost under the centres.
    pub fn client_costs(&self, centers: &[usize]) -> Vec<Tile> {
        nearest(self, centers)
    }

    /// Offers each tile's `state` the costs of the centres, with their places in the list. Of many
    /// centres, those are left out that are nowhere below what the state has `found` so far.
    #[inline(always)]
    pub fn scan<T>(
        &self,
        centers: &[usize],
        state: &mut [T],
        found: impl Fn(&T) -> Tile,
        offer: impl Fn(&mut T, Tile, usize),
    ) {
        let batches = if centers.len() < MANY_CENTERS { 1 } else { BATCHES };
        for (tile, state) in state.iter_mut().enumerate() {
            for place in (0..centers.len()).step_by(batches) {
                offer(state, self.costs.tile(centers[place], tile), place);
            }
        }
        for batch in 1..batches {
            let mut reach = Reach::default();
            state
                .iter()
                .enumerate()
                .for_each(|(tile, state)| reach.extend(tile, found(state).largest()));
            for place in (batch..centers.len()).step_by(batches) {
                self.costs.within(
                    centers[place],
                    &reach,
                    #[inline(always)]
                    |tile, costs| offer(&mut state[tile], costs, place),
                );
            }
        }
    }

    pub fn solution(&self, centers: Vec<usize>) -> Solution {
        let mut costs = vec![0.0; self.group_count()];
        self.weights.sum_by_group(&self.client_costs(&centers), &mut costs);
        Solution { centers, cost: costs.into_iter().fold(0.0, f64::max) }
    }

    /// A value that the checker will agree centres of this cost are above.
    pub fn proved_by(&self, cost: f64) -> f64 {
        cost - 2.0 * self.tolerance.cost_error(cost) - cost * self.margin / 2.0
    }

    /// The open candidates, then the first different ones of `wanted`, then any, up to k in all.
    pub fn complete(&self, wanted: impl IntoIterator<Item = usize>) -> Vec<usize> {
        // Those that fill up are spread out, since they are all there is when time is short.
        let spread = self.free.iter().step_by((self.free.len() / self.k()).max(1));
        let all = self.open.iter().copied().chain(wanted).chain(spread.chain(&self.free).copied());
        all.unique().take(self.k()).collect()
    }

    /// Maps items that each take a pass over the clients, on all threads if that pays.
    pub fn map_columns<T: Sync, R: Send>(
        &self,
        items: &[T],
        work: impl Fn(&T) -> R + Sync + Send,
    ) -> Vec<R> {
        self.map_blocks(items, 1, work)
    }

    /// The same for items that each take so many passes.
    pub fn map_blocks<T: Sync, R: Send>(
        &self,
        items: &[T],
        passes: usize,
        work: impl Fn(&T) -> R + Sync + Send,
    ) -> Vec<R> {
        let per_task = PAIRS_PER_TASK.div_ceil(passes * self.clients.len().max(1));
        if items.len() < 2 * per_task {
            items.iter().map(work).collect()
        } else {
            items.par_iter().with_min_len(per_task).map(work).collect()
        }
    }
}

vectorised!(
    fn nearest(problem: &Problem<'_>, centers: &[usize]) -> Vec<Tile> {
        let mut least = vec![Tile::splat(f64::INFINITY); problem.tiles()];
        problem.scan(
            centers,
            &mut least,
            |&least| least,
            #[inline(always)]
            |least, costs, _| *least = least.min(costs),
        );
        least
    }
);
