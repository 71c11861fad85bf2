//! Group multipliers and client prices, and the bound that they prove.

use super::region::{Count, Region};
use crate::certificate::solution::{Prices, Step};
use crate::solve::search::layout::costs::COLUMNS_AT_ONCE;
use crate::solve::search::layout::problem::Problem;
use crate::solve::search::layout::reach::Reach;
use crate::solve::search::layout::tile::{PerClient, Tile, vectorised};
use crate::solve::search::time::control::Control;
use crate::solve::search::time::workload::Workload;
use crate::solve::search::upper::assignment::Assignment;

/// Prices are whole numbers in a proof, and average at most this.
const FINEST_SCALE: f64 = 1e14;

#[derive(Clone)]
pub(crate) struct Duals {
    /// They sum to 1. A covering bound has none, and its prices sum to 1 instead.
    pub multipliers: Vec<f64>,
    pub prices: Vec<Tile>,
    /// A price for each of the region's counts.
    pub counts: Vec<f64>,
}

impl Duals {
    /// Equal multipliers, and each client's price between its two nearest `centers`.
    pub fn around(problem: &Problem<'_>, centers: &[usize]) -> Self {
        let multipliers = vec![1.0 / problem.group_count() as f64; problem.group_count()];
        let mut prices = vec![Tile::ZERO; problem.tiles()];
        problem.weights.blend(&multipliers, &mut prices);
        let assignment = Assignment::new(problem, centers.to_vec());
        for (price, (first, second)) in prices.iter_mut().zip(assignment.two_costs()) {
            *price = *price * (first + (second.min(first * 4.0) - first) * 0.25);
        }
        Self { multipliers, prices, counts: Vec::new() }
    }

    /// Equal prices for a covering bound.
    pub fn covering(problem: &Problem<'_>) -> Self {
        let mut prices = vec![Tile::ZERO; problem.tiles()];
        let clients = problem.clients.len();
        (0..clients).for_each(|client| *prices.at_mut(client) = 1.0 / clients as f64);
        Self { multipliers: Vec::new(), prices, counts: Vec::new() }
    }

    /// From values indexed as the instance's groups and clients. `None` if they are of no use.
    pub fn from_instance_order(
        problem: &Problem<'_>,
        groups: &[f64],
        clients: &[f64],
    ) -> Option<Self> {
        let total: f64 = problem.weights.groups.iter().map(|&group| groups[group].max(0.0)).sum();
        let multipliers =
            problem.weights.groups.iter().map(|&g| groups[g].max(0.0) / total).collect();
        let mut prices = vec![Tile::ZERO; problem.tiles()];
        for (client, &position) in problem.clients.iter().enumerate() {
            *prices.at_mut(client) = clients[position].max(0.0) / total;
        }
        (total.is_normal() && prices.total().is_normal()).then_some(Self {
            multipliers,
            prices,
            counts: Vec::new(),
        })
    }

    /// Each client's weight under the multipliers.
    pub fn blended(&self, problem: &Problem<'_>) -> Vec<Tile> {
        let mut blended = vec![Tile::ZERO; problem.tiles()];
        problem.weights.blend(&self.multipliers, &mut blended);
        blended
    }

    /// Scales the prices of a covering bound to sum to 1. False if they are all zero.
    pub fn normalise(&mut self) -> bool {
        let factor = 1.0 / self.prices.total();
        self.prices.iter_mut().for_each(|price| *price = *price * factor);
        self.counts.iter_mut().for_each(|price| *price *= factor);
        factor.is_finite()
    }

    /// What the counts' prices add to the gains that k centres must have.
    pub fn owed(&self, counts: &[Count]) -> f64 {
        counts.iter().zip(&self.counts).map(|(count, price)| price * count.centers as f64).sum()
    }

    /// Rounds the prices to whole multiples of a unit, about `precision` times their mean, so that
    /// they are short to write. The unit is a power of two, and scaling by it is exact.
    fn rounded(&self, clients: usize, precision: f64) -> (Self, f64) {
        let total = self.prices.total() + self.counts.iter().sum::<f64>();
        let mean = (total / clients as f64).max(1e-280);
        let unit = mean * precision.clamp(1.0 / FINEST_SCALE, 1e-2);
        let unit = f64::from_bits(unit.to_bits() >> 52 << 52);
        let round = |&prices: &Tile| (prices / unit).map(|x| (x + 0.5).floor()) * unit;
        let prices = self.prices.iter().map(round).collect();
        let counts = self.counts.iter().map(|price| (price / unit).round() * unit).collect();
        (Self { multipliers: self.multipliers.clone(), prices, counts }, unit)
    }
}

/// Duals, priced against every candidate of a region as the checker will price them.
pub(crate) struct Bound {
    duals: Duals,
    unit: f64,
    /// Strictly below Σv less the most that k centres gain, by more than any rounding error.
    pub value: f64,
    /// The gain of each of the region's free candidates.
    pub gains: Vec<f64>,
    /// The least gain among the best choice of free candidates, and the largest outside it.
    last_taken: f64,
    first_left: f64,
    live: usize,
}

impl Bound {
    /// `limits` holds the cost from which each client's pairs are dropped. `None` if stopped.
    pub fn new(
        problem: &Problem<'_>,
        region: &Region,
        limits: &[Tile],
        (duals, precision): (&Duals, f64),
        control: &Control<'_>,
    ) -> Option<Self> {
        let (duals, unit) = duals.rounded(problem.clients.len(), precision);
        let weights = duals.blended(problem);
        let worth = |t: usize| (duals.prices[t] / weights[t]).max(Tile::ZERO).min(limits[t]);
        let reach = Reach::of(&(0..problem.tiles()).map(worth).collect::<Vec<_>>());
        let offers = Offers { prices: &duals.prices, weights: &weights, limits, reach: &reach };
        let may_stop = problem.clients.len() * region.free.len() > 1_000_000;
        let bonus = |candidate: usize| {
            let counts = region.counts.iter().zip(&duals.counts);
            let held =
                counts.filter(|&(count, &price)| price > 0.0 && count.holds(problem, candidate));
            held.map(|(_, price)| price).sum::<f64>()
        };
        let price = |block: &&[usize]| {
            let mut gains = [0.0; COLUMNS_AT_ONCE];
            if may_stop && control.must_stop() {
                return None;
            }
            block_gains(problem, &offers, block, &mut gains);
            gains.iter_mut().zip(*block).for_each(|(gain, &candidate)| *gain += bonus(candidate));
            Some(gains)
        };
        let live: Vec<usize> = region.live().collect();
        let blocks: Vec<&[usize]> = live.chunks(COLUMNS_AT_ONCE).collect();
        let gains = problem
            .map_blocks(&blocks, COLUMNS_AT_ONCE, price)
            .into_iter()
            .collect::<Option<Vec<_>>>()?;
        let (open, gains) = gains.as_flattened()[..live.len()].split_at(region.open.len());
        let (open, gains) = (open.iter().sum::<f64>(), gains.to_vec());
        let mut ranked = gains.clone();
        ranked.sort_unstable_by(|a, b| b.total_cmp(a));
        let (taken, left) = ranked.split_at(region.missing(problem));
        let (total, gained) =
            (duals.prices.total() + duals.owed(&region.counts), open + taken.iter().sum::<f64>());
        let scale = if duals.multipliers.is_empty() { 1.0 } else { duals.multipliers.iter().sum() };
        Some(Self {
            value: (total - gained - problem.margin * (total + gained)) / scale - f64::MIN_POSITIVE,
            last_taken: taken.last().map_or(f64::INFINITY, |gain| gain * (1.0 - problem.margin)),
            first_left: left
                .first()
                .map_or(f64::NEG_INFINITY, |gain| gain * (1.0 + problem.margin)),
            live: region.open.len() + gains.len(),
            duals,
            unit,
            gains,
        })
    }

    /// Whether a free candidate with this gain must be open or closed, in a solution whose value
    /// does not pass `threshold`.
    pub fn verdict(&self, gain: f64, threshold: f64) -> Option<bool> {
        let spare = (threshold - self.value) * (1.0 + 1e-6);
        if self.last_taken - gain > spare {
            Some(false)
        } else {
            (gain - self.first_left > spare).then_some(true)
        }
    }

    /// The line of the proof, and the work of checking it.
    pub fn step(&self, problem: &Problem<'_>) -> (String, Workload) {
        let groups = problem.weights.groups.iter().zip(&self.duals.multipliers);
        let groups = groups.map(|(&group, multiplier)| (group, multiplier / self.unit)).collect();
        let price = |&p: &usize| (problem.clients[p], self.duals.prices.at(p) / self.unit);
        let clients = problem.in_file_order.iter().map(price).filter(|&(_, price)| price > 0.0);
        let clients: Vec<(usize, f64)> = clients.collect();
        let priced = clients.len();
        let counts = self.duals.counts.iter().map(|price| price / self.unit).enumerate().collect();
        let line = format!("{}\n", Step::Prices(Prices { groups, clients, counts }));
        let workload = Workload::pricing(priced, self.live, line.len());
        (line, workload)
    }
}

/// What each client adds to a candidate's gain.
pub(crate) struct Offers<'a> {
    pub prices: &'a [Tile],
    pub weights: &'a [Tile],
    pub limits: &'a [Tile],
    pub reach: &'a Reach,
}

impl Offers<'_> {
    #[inline(always)]
    fn savings(&self, tile: usize, costs: Tile) -> Tile {
        let saving = (self.prices[tile] - self.weights[tile] * costs).max(Tile::ZERO);
        costs.if_below(self.limits[tile], saving, Tile::ZERO)
    }
}

vectorised!(
    /// Sets the first of `gains` to those of at most [`COLUMNS_AT_ONCE`] candidates.
    pub(crate) fn block_gains(
        problem: &Problem<'_>,
        offers: &Offers<'_>,
        candidates: &[usize],
        gains: &mut [f64],
    ) {
        if problem.costs.wants_blocks() {
            let mut totals = [Tile::ZERO; COLUMNS_AT_ONCE];
            for tile in offers.reach.tiles() {
                for (total, &candidate) in totals.iter_mut().zip(candidates) {
                    *total += offers.savings(tile, problem.costs.tile(candidate, tile));
                }
            }
            return gains.iter_mut().zip(totals).for_each(|(gain, total)| *gain = total.sum());
        }
        for (gain, &candidate) in gains.iter_mut().zip(candidates) {
            let mut total = Tile::ZERO;
            problem.costs.within(
                candidate,
                offers.reach,
                #[inline(always)]
                |tile, costs| total += offers.savings(tile, costs),
            );
            *gain = total.sum();
        }
    }
);
