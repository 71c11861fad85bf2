//! Simulated annealing for many centres, a window of a few at a time.
//!
//! A window that ends worse is taken back, so the luck of one place never pays for another's loss.
//! What is lowered is a blend of the groups' costs, whose multipliers drift to the dearest groups.

use std::collections::HashSet;

use itertools::Itertools;
use rand::Rng;
use rand_chacha::ChaCha8Rng;

use super::chain::{Chain, Client};
use super::crossover::absorb;
use super::neighbors::Neighbors;
use super::swap::descend;
use crate::solve::search::layout::problem::{Problem, Solution};
use crate::solve::search::layout::tile::{PerClient, Tile};
use crate::solve::search::time::control::Control;
use crate::solve::search::time::work::Work;

/// About how many centres a window holds.
const WINDOW: std::ops::RangeInclusive<usize> = 2..=10;
/// The share of the windows that first take a centre from another.
const TRANSFERS: f64 = 0.7;
/// A window's first temperature lies between these, as a share of the cost for each centre.
const COLD: f64 = 0.05;
const HOT: f64 = 0.4;
/// The sweeps over a window while it cools, and after.
const COOLING_SWEEPS: usize = 4;
const COLD_SWEEPS: usize = 2;
/// Changes below this share of the cost for each centre are ties, and ties are taken.
const TIE: f64 = 1e-10;

pub(crate) struct Annealing<'a> {
    problem: &'a Problem<'a>,
    neighbors: Neighbors,
    /// The sites that are best for the blend.
    elite: Vec<bool>,
    multipliers: Vec<f64>,
    random: ChaCha8Rng,
}

impl<'a> Annealing<'a> {
    /// Uses `best`'s centres, and as many of the first `candidates` as fit in memory.
    pub fn new(
        problem: &'a Problem<'a>,
        best: &Solution,
        (candidates, multipliers): (&[usize], &[f64]),
        random: ChaCha8Rng,
        control: &Control<'_>,
    ) -> Option<Self> {
        let sites = best.centers.iter().chain(candidates).copied().unique().collect();
        let neighbors = Neighbors::new(problem, &best.centers, sites, control)?;
        let elite = (0..neighbors.candidates.len()).map(|site| site < problem.k()).collect();
        Some(Self { problem, neighbors, elite, multipliers: multipliers.to_vec(), random })
    }

    /// Anneals `start`, or else the best sites, and keeps the better parts of the result. Replaces
    /// `best` if that leads to cheaper centres.
    pub fn run(
        &mut self,
        start: Option<&[usize]>,
        best: &mut Solution,
        budget: Work,
        control: &Control<'_>,
    ) {
        self.keep_better_parts(self.marks(&best.centers));
        let open = start.map_or_else(|| self.elite.clone(), |centers| self.marks(centers));
        let Self { problem, neighbors, multipliers, random, .. } = self;
        let mut chain = Chain::new(neighbors, open, &blend(problem, multipliers));
        let (unit, sites) = (best.cost / problem.k() as f64, neighbors.candidates.len());
        let mut since_drift = 0;
        while chain.work < budget && !control.must_stop() {
            let (window, transfer) = draw_window(&chain, neighbors, problem, random);
            anneal(&mut chain, (&window, transfer), unit, random);
            since_drift += window.len();
            if multipliers.len() > 1 && since_drift > sites / 4 {
                drift(problem, &chain.clients, multipliers);
                chain.reweigh(&blend(problem, multipliers));
                since_drift = 0;
            }
        }
        let found = chain.open;
        self.keep_better_parts(found);

        let (problem, candidates) = (self.problem, &self.neighbors.candidates);
        let centers =
            (0..sites).filter(|&site| self.elite[site]).map(|site| candidates[site]).collect();
        // The blend is not the cost, so swaps on the worst group finish the work.
        best.improve(match self.multipliers.len() {
            1 => problem.solution(centers),
            _ => descend(problem, centers, &candidates[problem.open.len()..], 2 * sites, control),
        });
    }

    /// The sites of the centres, and others in place of any that have none.
    fn marks(&self, centers: &[usize]) -> Vec<bool> {
        let chosen: HashSet<usize> = centers.iter().copied().collect();
        let mut open = self.neighbors.candidates.iter().map(|f| chosen.contains(f)).collect_vec();
        let lacking = centers.len() - open.iter().filter(|&&open| open).count();
        open.iter_mut().filter(|open| !**open).take(lacking).for_each(|open| *open = true);
        open
    }

    fn keep_better_parts(&mut self, mut other: Vec<bool>) {
        let (neighbors, weights) = (&self.neighbors, blend(self.problem, &self.multipliers));
        if neighbors.cost(&weights, &other) <= neighbors.cost(&weights, &self.elite) * (1.0 + 1e-12)
        {
            std::mem::swap(&mut self.elite, &mut other);
        }
        absorb(neighbors, &weights, &mut self.elite, &other);
    }
}

/// The sites around a random one. Often also those around a centre that is little missed, and the
/// swap that moves it over.
fn draw_window(
    chain: &Chain<'_>,
    neighbors: &Neighbors,
    problem: &Problem<'_>,
    random: &mut ChaCha8Rng,
) -> (Vec<usize>, Option<(usize, usize)>) {
    let movable = problem.open.len()..neighbors.candidates.len();
    let size = random.random_range(WINDOW) * movable.end / problem.k();
    let taker = random.random_range(movable.clone());
    let transfers = random.random_bool(TRANSFERS);
    let centers = std::iter::repeat_with(|| random.random_range(movable.clone()))
        .filter(|&site| chain.open[site]);
    let giver = centers
        .take(if transfers { 3 } else { 0 })
        .min_by(|&a, &b| chain.losses[a].total_cmp(&chain.losses[b]));
    let sites = [taker].into_iter().chain(giver).flat_map(|site| neighbors.around(site, size));
    let sites = sites.filter(|site| movable.contains(site)).sorted_unstable().dedup().collect();
    (sites, giver.filter(|_| !chain.open[taker]).map(|giver| (giver, taker)))
}

fn anneal(
    chain: &mut Chain<'_>,
    (sites, transfer): (&[usize], Option<(usize, usize)>),
    unit: f64,
    random: &mut ChaCha8Rng,
) {
    chain.loosen(sites);
    let before = chain.centers.clone();
    if let Some((giver, taker)) = transfer {
        chain.swap(giver, taker);
    }
    let first = COLD * (HOT / COLD).powf(random.random());
    for sweep in (0..COOLING_SWEEPS + COLD_SWEEPS).filter(|_| !before.is_empty()) {
        let left = COOLING_SWEEPS.saturating_sub(sweep) as f64 / COOLING_SWEEPS as f64;
        for &site in sites {
            let luck = if left > 0.0 { -(1.0 - random.random::<f64>()).ln() } else { 0.0 };
            chain.try_site(site, unit * (TIE + first * left * left * luck));
        }
    }
    if chain.change > TIE * unit {
        chain.return_to(&before);
    }
    chain.fasten(sites);
    chain.work += 500 + 50 * sites.len();
}

fn blend(problem: &Problem<'_>, multipliers: &[f64]) -> Vec<f64> {
    let mut blended = vec![Tile::ZERO; problem.tiles()];
    problem.weights.blend(multipliers, &mut blended);
    (0..problem.clients.len()).map(|client| blended.at(client)).collect()
}

fn drift(problem: &Problem<'_>, clients: &[Client], multipliers: &mut [f64]) {
    let mut costs = vec![0.0; multipliers.len()];
    for member in &problem.weights.memberships {
        costs[member.group as usize] += member.weight * clients[member.client as usize].first;
    }
    let worst = costs.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
    let floor = 0.01 / multipliers.len() as f64;
    for (multiplier, cost) in multipliers.iter_mut().zip(costs) {
        *multiplier = (*multiplier / (2.0 - cost / worst)).max(floor);
    }
    let total: f64 = multipliers.iter().sum();
    multipliers.iter_mut().for_each(|multiplier| *multiplier /= total);
}
