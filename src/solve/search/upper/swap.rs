//! Swap search on the worst group's cost.
//!
//! As in FasterPAM (Schubert and Rousseeuw, 2021), each client knows its two nearest centres, so
//! one pass over a candidate's clients prices its exchange with all k centres. Here that pass keeps
//! a separate account for each pair of a centre and a group that it serves.

use crate::instance::power;
use crate::solve::search::layout::costs::Reach;
use crate::solve::search::layout::problem::{Problem, Solution};
use crate::solve::search::layout::tile::{LANES, PerClient, Tile, vectorised};
use crate::solve::search::time::control::Control;

/// Smaller relative changes are taken for rounding errors.
const NOISE: f64 = 1e-12;
/// Problems with at least this many clients price a batch of candidates at once, on all threads.
const BATCHED_CLIENTS: usize = 5000;
const BATCH: usize = 64;

/// Swaps in `candidates` until none helps, or until `budget` of them have been tried.
pub(crate) fn descend(
    problem: &Problem<'_>,
    centers: Vec<usize>,
    candidates: &[usize],
    budget: usize,
    control: &Control<'_>,
) -> Solution {
    let mut state = Assignment::new(problem, centers);
    let batch = if problem.clients.len() < BATCHED_CLIENTS { 1 } else { BATCH };
    let mut since_change = 0;
    for batch in candidates.chunks(batch).cycle().take(budget.div_ceil(batch)) {
        if since_change >= candidates.len() || control.must_stop() {
            break;
        }
        since_change += batch.len();
        let price = |&f: &usize| if control.must_stop() { None } else { state.best_swap(f) };
        let mut swaps: Vec<Swap> =
            problem.map_columns(batch, price).into_iter().flatten().collect();
        swaps.sort_by(|a, b| a.score.worst.total_cmp(&b.score.worst));
        for (rank, swap) in swaps.into_iter().enumerate() {
            // Each swap that is made changes the worth of the others.
            let swap = if rank == 0 { Some(swap) } else { state.best_swap(swap.candidate) };
            if !control.must_stop() && swap.is_some_and(|swap| state.try_swap(&swap)) {
                since_change = 0;
            }
        }
    }
    Solution { cost: state.score.worst, centers: state.centers }
}

/// The sum breaks ties, so that centres which the worst group does not use are still put to work.
#[derive(Clone, Copy, Default)]
struct Score {
    worst: f64,
    sum: f64,
}

impl Score {
    fn beats(self, other: Self) -> bool {
        self.worst < other.worst * (1.0 - NOISE)
            || (self.worst <= other.worst && self.sum < other.sum * (1.0 - NOISE))
    }
}

struct Swap {
    candidate: usize,
    /// The place in the list of centres that it takes.
    place: usize,
    score: Score,
}

/// A centre's place and a group that it serves.
#[derive(Clone, Copy)]
struct Account {
    place: u32,
    group: u32,
}

/// The two nearest centres of a tile of clients. Places are doubles so as to share the lanes.
#[derive(Clone, Copy)]
struct Nearest {
    first: Tile,
    second: Tile,
    first_place: Tile,
    second_place: Tile,
}

pub(crate) struct Assignment<'a> {
    problem: &'a Problem<'a>,
    centers: Vec<usize>,
    /// No pair costs more. It stands in for the second centre when k is 1.
    farthest: f64,
    nearest: Vec<Nearest>,
    reach: Reach,
    accounts: Vec<Account>,
    /// The account of each membership.
    account_of: Vec<u32>,
    /// For each account, what its group loses if its centre closes and nothing opens.
    losses: Vec<f64>,
    group_costs: Vec<f64>,
    score: Score,
}

impl<'a> Assignment<'a> {
    pub fn new(problem: &'a Problem<'a>, centers: Vec<usize>) -> Self {
        let farthest = match centers.len() {
            1 => power(problem.instance.space().diameter(), problem.instance.z()),
            _ => f64::INFINITY,
        };
        let nearest = (0..problem.tiles()).map(|t| two_nearest(problem, &centers, farthest, t));
        let mut assignment = Self {
            problem,
            farthest,
            nearest: nearest.collect(),
            centers,
            reach: Reach::of(&[]),
            accounts: Vec::new(),
            account_of: vec![0; problem.weights.memberships.len()],
            losses: Vec::new(),
            group_costs: vec![0.0; problem.group_count()],
            score: Score::default(),
        };
        assignment.settle_accounts();
        assignment
    }

    /// Each client's costs to its nearest and its second nearest centre.
    pub fn two_costs(&self) -> impl Iterator<Item = (Tile, Tile)> {
        self.nearest.iter().map(|nearest| (nearest.first, nearest.second))
    }

    fn settle_accounts(&mut self) {
        let weights = &self.problem.weights;
        let (first, second): (Vec<Tile>, Vec<Tile>) = self.two_costs().unzip();
        self.reach = Reach::of(&second);
        weights.sum_by_group(&first, &mut self.group_costs);
        let worst = self.group_costs.iter().copied().fold(0.0, f64::max);
        self.score = Score { worst, sum: self.group_costs.iter().sum() };

        self.accounts.clear();
        self.losses.clear();
        let mut latest = vec![usize::MAX; self.centers.len()];
        for &position in &weights.by_group {
            let member = weights.memberships[position];
            let client = member.client as usize;
            let place = self.nearest[client / LANES].first_place.0[client % LANES] as u32;
            let latest = &mut latest[place as usize];
            if self.accounts.get(*latest).is_none_or(|account| account.group != member.group) {
                *latest = self.accounts.len();
                self.accounts.push(Account { place, group: member.group });
                self.losses.push(0.0);
            }
            self.account_of[position] = *latest as u32;
            self.losses[*latest] += member.weight * (second.at(client) - first.at(client));
        }
    }

    /// The best exchange of a centre for `candidate`, if it is an improvement.
    fn best_swap(&self, candidate: usize) -> Option<Swap> {
        if self.centers.contains(&candidate) {
            return None;
        }
        let mut changes = vec![[0.0; 2]; self.accounts.len()];
        price_opening(self, candidate, &mut changes);
        let mut costs = self.group_costs.clone();
        for (account, [saved, _]) in self.accounts.iter().zip(&changes) {
            costs[account.group as usize] -= saved;
        }
        let opened =
            Score { worst: costs.iter().copied().fold(0.0, f64::max), sum: costs.iter().sum() };
        let mut scores = vec![opened; self.centers.len()];
        for ((account, loss), [_, spared]) in self.accounts.iter().zip(&self.losses).zip(changes) {
            let score = &mut scores[account.place as usize];
            score.worst = score.worst.max(costs[account.group as usize] + (loss - spared));
            score.sum += loss - spared;
        }
        let movable = scores.into_iter().enumerate().skip(self.problem.open.len());
        let (place, score) =
            movable.reduce(|best, next| if next.1.beats(best.1) { next } else { best })?;
        score.beats(self.score).then_some(Swap { candidate, place, score })
    }

    /// Makes the swap, and takes it back if its promise was only a rounding error.
    fn try_swap(&mut self, swap: &Swap) -> bool {
        let (before, replaced) = (self.score, self.centers[swap.place]);
        self.replace(swap.place, swap.candidate);
        let improved = self.score.beats(before);
        if !improved {
            self.replace(swap.place, replaced);
        }
        improved
    }

    fn replace(&mut self, place: usize, candidate: usize) {
        self.centers[place] = candidate;
        reassign(self, place);
        self.settle_accounts();
    }
}

impl Nearest {
    #[inline(always)]
    fn offer(&mut self, costs: Tile, place: usize) {
        let place = Tile::splat(place as f64);
        let runner_up = costs.if_below(self.second, place, self.second_place);
        self.second_place = costs.if_below(self.first, self.first_place, runner_up);
        self.first_place = costs.if_below(self.first, place, self.first_place);
        self.second = self.second.min(costs.max(self.first));
        self.first = self.first.min(costs);
    }
}

vectorised!(
    fn two_nearest(
        problem: &Problem<'_>,
        centers: &[usize],
        farthest: f64,
        tile: usize,
    ) -> Nearest {
        let (far, place) = (Tile::splat(farthest), Tile::ZERO);
        let mut nearest =
            Nearest { first: far, second: far, first_place: place, second_place: place };
        for (place, &center) in centers.iter().enumerate() {
            nearest.offer(problem.costs.tile(center, tile), place);
        }
        nearest
    }

    /// Brings the nearest centres up to date after the centre at `place` has changed.
    fn reassign(state: &mut Assignment<'_>, place: usize) {
        let Assignment { problem, centers, farthest, nearest, .. } = state;
        for (tile, nearest) in nearest.iter_mut().enumerate() {
            if nearest.first_place.0.contains(&(place as f64))
                || nearest.second_place.0.contains(&(place as f64))
            {
                *nearest = two_nearest(problem, centers, *farthest, tile);
            } else {
                nearest.offer(problem.costs.tile(centers[place], tile), place);
            }
        }
    }

    /// For each account: what its group saves if `candidate` opens, and how much of the account's
    /// loss that spares.
    fn price_opening(state: &Assignment<'_>, candidate: usize, changes: &mut [[f64; 2]]) {
        let weights = &state.problem.weights;
        state.problem.costs.within(
            candidate,
            &state.reach,
            #[inline(always)]
            |tile, costs| {
                let Nearest { first, second, .. } = state.nearest[tile];
                let mut lanes = costs.below(second);
                let (saved, spared) = ((first - costs).max(Tile::ZERO), second - costs.max(first));
                while lanes != 0 {
                    let lane = lanes.trailing_zeros() as usize % LANES;
                    lanes &= lanes - 1;
                    let client = tile * LANES + lane;
                    for position in weights.starts[client]..weights.starts[client + 1] {
                        let weight = weights.memberships[position].weight;
                        let change = &mut changes[state.account_of[position] as usize];
                        *change = [
                            change[0] + weight * saved.0[lane],
                            change[1] + weight * spared.0[lane],
                        ];
                    }
                }
            },
        );
    }
);
