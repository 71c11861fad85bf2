//! What the clients save at each candidate: the long loop of the checker.

use multiversion::multiversion;
use rayon::prelude::*;

use super::costs::Block;
use super::horizon::Horizon;
use crate::instance::{Instance, Metric};

/// With fewer pairs than this, threads cost more than they save.
const PAIRS_PER_TASK: usize = 100_000;
/// Costs may be stored from this dimension on, if there are at most so many pairs (512 MiB).
const STORED_DIMENSION: usize = 16;
const MOST_STORED_PAIRS: usize = 1 << 26;

/// One client's part in the gains.
pub(super) struct Offer {
    pub client: usize,
    pub price: f64,
    pub weight: f64,
    pub limit: f64,
}

impl Offer {
    #[inline(always)]
    fn saving(&self, cost: f64) -> f64 {
        let saving = self.price - self.weight * cost;
        if (saving > 0.0) & (cost <= self.limit) { saving } else { 0.0 }
    }
}

/// Whether the checker stores this instance's costs, once it has computed about half of them.
pub(crate) fn stores_costs(instance: &Instance) -> bool {
    // Each column also takes the room of about eight costs for itself.
    let pairs = (instance.client_count() + 8).saturating_mul(instance.candidate_count());
    let slow = instance.space().geometry().is_some_and(|geometry| {
        geometry.clients().dimension() >= STORED_DIMENSION
            || matches!(geometry.metric(), Metric::Lq(_))
    });
    slow && pairs <= MOST_STORED_PAIRS
}

pub(super) struct Savings<'a> {
    instance: &'a Instance,
    /// Candidates in a block: few enough for their coordinates to stay in a fast cache.
    block: usize,
    /// The pairs that have been asked for.
    asked: usize,
    /// For each candidate, nothing or ĉ for every client. Since ĉ depends on the pair alone, it is
    /// the same whether stored or computed again.
    columns: Vec<Vec<f64>>,
}

impl<'a> Savings<'a> {
    pub fn new(instance: &'a Instance) -> Self {
        let dimension = instance.space().geometry().map_or(1, |g| g.clients().dimension());
        let block = if dimension > 128 { 32 } else { 256 };
        let stored = if stores_costs(instance) { instance.candidate_count() } else { 0 };
        Self { instance, block, asked: 0, columns: vec![Vec::new(); stored] }
    }

    /// For each of the candidates, the sum of the offers' savings, rounded as any such sum may be.
    pub fn at(&mut self, candidates: &[usize], offers: &[Offer]) -> Vec<f64> {
        let (instance, clients) = (self.instance, self.instance.client_count());
        let per_task = PAIRS_PER_TASK.div_ceil(offers.len().max(1));
        self.asked = self.asked.saturating_add(offers.len().saturating_mul(candidates.len()));
        if self.columns.is_empty() || self.asked < clients * candidates.len() / 2 {
            let blocks =
                candidates.par_chunks(self.block).with_min_len(per_task.div_ceil(self.block));
            return blocks.flat_map_iter(|block| block_savings(instance, block, offers)).collect();
        }
        let lacking: Vec<usize> =
            candidates.iter().copied().filter(|&f| self.columns[f].is_empty()).collect();
        let blocks = lacking.par_chunks(self.block);
        let columns: Vec<_> = blocks.flat_map_iter(|block| columns(instance, block)).collect();
        lacking.into_iter().zip(columns).for_each(|(f, column)| self.columns[f] = column);
        let sum = |&f: &usize| stored_savings(&self.columns[f], offers);
        candidates.par_iter().with_min_len(per_task).map(sum).collect()
    }
}

/// The compiler may use wider registers here, but may neither reorder nor fuse the operations.
#[multiversion(targets("x86_64+avx512f+avx512vl+avx512dq", "x86_64+avx2"))]
fn block_savings(instance: &Instance, candidates: &[usize], offers: &[Offer]) -> Vec<f64> {
    let mut block = Block::new(instance, candidates);
    let mut sums = vec![0.0; candidates.len()];
    let horizon = Horizon::of(instance, candidates);
    for offer in offers {
        // A saving only falls as the cost rises, so each term here would be 0.
        if horizon.as_ref().is_some_and(|it| offer.saving(it.least_cost(offer.client)) == 0.0) {
            continue;
        }
        for (sum, &cost) in sums.iter_mut().zip(block.costs(offer.client)) {
            *sum += offer.saving(cost);
        }
    }
    sums
}

#[multiversion(targets("x86_64+avx512f+avx512vl+avx512dq", "x86_64+avx2"))]
fn columns(instance: &Instance, candidates: &[usize]) -> Vec<Vec<f64>> {
    let (mut block, clients) = (Block::new(instance, candidates), instance.client_count());
    let mut columns = vec![vec![0.0; clients]; candidates.len()];
    for client in 0..clients {
        for (column, &cost) in columns.iter_mut().zip(block.costs(client)) {
            column[client] = cost;
        }
    }
    columns
}

#[multiversion(targets("x86_64+avx512f+avx512vl+avx512dq", "x86_64+avx2"))]
fn stored_savings(column: &[f64], offers: &[Offer]) -> f64 {
    offers.iter().map(|offer| offer.saving(column[offer.client])).sum()
}
