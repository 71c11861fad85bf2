//! Swap search for many groups, on a weighted penalty for each group that is not below the best cost.
//!
//! A swap that must lower the worst group stalls when several groups tie. Here a swap may push some
//! groups over, and those that stay over grow heavier until another swap takes care of them.

use rand::Rng;
use rand::seq::{IndexedRandom, SliceRandom};
use rand_chacha::ChaCha8Rng;

use super::assignment::{Assignment, Opening};
use crate::solve::search::layout::problem::{Problem, Solution};
use crate::solve::search::time::control::Control;
use crate::solve::search::time::work::Work;

/// A group's penalty for being over at all. Being far over adds up to 1.
const PENALTY_STEP: f64 = 0.05;
/// The candidates that one move weighs, and the most that it draws in order to find them.
const TRIED: usize = 24;
const MOST_DRAWN: usize = 2000;
/// The factor on the weights of the groups that are over, when no swap helps.
const GROWTH: f64 = 1.08;
/// The share of the mean weight that every group then gains, so that none is forgotten.
const SMOOTHING: f64 = 0.003;
/// Centres must be this much cheaper to count as better.
const PROGRESS: f64 = 1e-11;

pub(crate) struct Reweighting<'a> {
    state: Assignment<'a>,
    weights: Vec<f64>,
    /// The cost that every group should be below.
    target: f64,
    /// For each place, the change in the penalty if its centre closes and nothing opens.
    closings: Vec<f64>,
    opening: Opening,
    random: ChaCha8Rng,
}

impl<'a> Reweighting<'a> {
    pub fn new(problem: &'a Problem<'a>, start: &Solution, random: ChaCha8Rng) -> Self {
        Self {
            state: Assignment::new(problem, start.centers.clone()),
            weights: vec![1.0; problem.group_count()],
            target: start.cost,
            closings: Vec::new(),
            opening: Opening::default(),
            random,
        }
    }

    /// Goes on from where it was, and replaces `best` by any cheaper centres that it meets.
    pub fn run(&mut self, best: &mut Solution, budget: Work, control: &Control<'_>) {
        let problem = self.state.problem;
        let (mut spent, memberships) = (0, problem.weights.memberships.len());
        let per_move = 12 * memberships + TRIED * (300 + 2 * memberships / problem.k().isqrt());
        while spent < budget && best.cost > 0.0 && !control.must_stop() {
            spent += per_move;
            self.target = best.cost * (1.0 - PROGRESS);
            let costs = &self.state.group_costs;
            let over: Vec<usize> = (0..costs.len()).filter(|&g| costs[g] > self.target).collect();
            let Some(&group) = over.choose(&mut self.random) else {
                let cost = costs.iter().copied().fold(0.0, f64::max);
                *best = Solution { centers: self.state.centers.clone(), cost };
                continue;
            };
            self.price_closings();
            let candidates = self.helpers_of(group);
            let swaps = candidates.into_iter().filter_map(|f| Some((f, self.best_place(f)?)));
            let swap = swaps.min_by(|a, b| a.1.0.total_cmp(&b.1.0));
            match swap.filter(|&(_, (change, _))| change < -1e-9) {
                Some((candidate, (_, place))) => self.state.replace(place, candidate),
                None => self.raise(&over),
            }
        }
    }

    fn penalty(&self, group: usize, cost: f64) -> f64 {
        match cost > self.target {
            true => self.weights[group] * (PENALTY_STEP + 1.0 - self.target / cost),
            false => 0.0,
        }
    }

    fn raise(&mut self, groups: &[usize]) {
        groups.iter().for_each(|&group| self.weights[group] *= GROWTH);
        let mean = self.weights.iter().sum::<f64>() / self.weights.len() as f64;
        self.weights.iter_mut().for_each(|weight| *weight = *weight / mean + SMOOTHING);
    }

    fn price_closings(&mut self) {
        let mut closings = vec![0.0; self.state.centers.len()];
        for account in &self.state.accounts {
            let group = account.group as usize;
            let cost = self.state.group_costs[group];
            closings[account.place as usize] +=
                self.penalty(group, cost + account.loss) - self.penalty(group, cost);
        }
        self.closings = closings;
    }

    /// Candidates that would serve one of the group's dearer members better. They are drawn at
    /// every scale of distance from its centre, since both small shifts and jumps are needed.
    fn helpers_of(&mut self, group: usize) -> Vec<usize> {
        let Self { state, random, .. } = self;
        let (problem, mut left) =
            (state.problem, random.random::<f64>() * state.group_costs[group]);
        let drawn = problem.weights.members(group).find(|member| {
            left -= member.weight * state.nearest(member.client as usize).1;
            left < 0.0
        });
        let Some(client) = drawn.map(|member| member.client as usize) else { return Vec::new() };
        let ((place, cost), free) = (state.nearest(client), &problem.free);
        let helps = |&candidate: &usize| problem.costs.pair(client, candidate) < cost;
        if free.len() <= MOST_DRAWN / 2 {
            let mut helpers: Vec<usize> = free.iter().copied().filter(helps).collect();
            return helpers.partial_shuffle(random, TRIED).0.to_vec();
        }
        let anchor = problem.ranks[state.centers[place]];
        let mut draw = |turn: usize| {
            let span = if turn.is_multiple_of(8) {
                16 << random.random_range(0..free.len().ilog2() - 4)
            } else {
                free.len()
            };
            free[(anchor + free.len() - span / 2 + random.random_range(0..span)) % free.len()]
        };
        (0..MOST_DRAWN).map(&mut draw).filter(helps).take(TRIED).collect()
    }

    /// The least change in the penalty from swapping `candidate` in, and the place for it. Only the
    /// groups that the candidate reaches are looked at.
    fn best_place(&mut self, candidate: usize) -> Option<(f64, usize)> {
        self.opening.price(&self.state, candidate);
        self.opening.touched.sort_unstable();
        let (state, Opening { changes, touched }) = (&self.state, &self.opening);
        let group_of = |account: usize| state.accounts[account].group as usize;
        let (mut opened, mut closings) = (0.0, self.closings.clone());
        for accounts in touched.chunk_by(|&a, &b| group_of(a) == group_of(b)) {
            let group = group_of(accounts[0]);
            let before = state.group_costs[group];
            let after = before - accounts.iter().map(|&at| changes[at].saved).sum::<f64>();
            let saving = self.penalty(group, before) - self.penalty(group, after);
            opened -= saving;
            for at in state.accounts_of(group) {
                let account = state.accounts[at];
                let closed = self.penalty(group, after + account.loss - changes[at].spared);
                closings[account.place as usize] +=
                    closed - self.penalty(group, before + account.loss) + saving;
            }
        }
        let movable = closings.into_iter().zip(0..).skip(state.problem.open.len());
        movable.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(closing, place)| (opened + closing, place))
    }
}

/// Whether most of a typical group's weight is served by one centre, so that groups act like the
/// clients of a covering problem.
pub(crate) fn groups_are_compact(problem: &Problem<'_>, centers: &[usize]) -> bool {
    let (groups, k) = (problem.group_count(), problem.k());
    if k == 1 || 2 * groups <= k.max(8) {
        return false;
    }
    let state = Assignment::new(problem, centers.to_vec());
    let mut served = vec![0.0; k];
    let main_share = |group: usize| {
        let members = problem.weights.members(group);
        let places = members.map(|member| (state.nearest(member.client as usize).0, member.weight));
        places.clone().for_each(|(place, weight)| served[place] += weight);
        let total: f64 = places.clone().map(|(_, weight)| weight).sum();
        places.map(|(place, _)| std::mem::take(&mut served[place])).fold(0.0, f64::max) / total
    };
    (0..groups).map(main_share).sum::<f64>() / groups as f64 >= 0.4 + 0.6 / k as f64
}
