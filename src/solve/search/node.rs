//! Bounds one region: rounds of ascent on a working set, each followed by a full pricing.

use rand_chacha::ChaCha8Rng;

use super::aim::Aim;
use super::control::{Control, Workload};
use super::duals::Bound;
use super::problem::{Problem, Solution};
use super::region::Region;
use super::tile::Tile;
use super::upper;
use super::volume::Ascent;
use super::working::{Obstacle, WorkingSet};
use crate::certificate::solution::{Prices, Step};

/// How hard to try before giving a region up to be split.
#[derive(Clone, Copy)]
pub(super) struct Effort {
    /// Stop when this many rounds together close less than `progress` of the gap.
    pub patience: usize,
    pub progress: f64,
    pub most_rounds: usize,
    /// Look for better centres after every this many rounds, and at the end; never if 0.
    pub rounding_period: usize,
}

impl Effort {
    /// For the root of a tree: every node inherits what it settles.
    pub const ROOT: Self =
        Self { patience: 8, progress: 0.03, most_rounds: 1000, rounding_period: 3 };
    /// For a root that will not be split.
    pub const QUICK: Self =
        Self { patience: 3, progress: 0.1, most_rounds: 25, rounding_period: 5 };
    /// For the root of a covering problem, where swaps are a poor way to find centres.
    pub const COVER: Self =
        Self { patience: 5, progress: 0.1, most_rounds: 200, rounding_period: 200 };
}

/// What the proof says of a node.
#[derive(Default)]
pub(super) struct Record {
    /// Steps that settle candidates.
    pub fixings: String,
    /// The step that proves `value`, unless it is among the fixings.
    pub last: String,
    /// No solution in the region is both this cheap and within the ceiling.
    pub value: f64,
    /// The work of checking `fixings`, and `last`.
    pub fixing_work: Workload,
    pub last_work: Workload,
}

/// A region in the course of being bounded.
pub(super) struct Node<'a> {
    pub problem: &'a Problem<'a>,
    pub control: &'a Control<'a>,
    pub aim: Aim,
    pub region: Region,
    pub ascent: Ascent,
    pub best: Solution,
    pub random: ChaCha8Rng,
    pub record: Record,
    /// Splitting the region would gain nothing.
    exhausted: bool,
    /// The best bound, while its step has not been written.
    unwritten: Option<Bound>,
    /// The gains of the free candidates at the latest pricing.
    gains: Vec<f64>,
}

impl<'a> Node<'a> {
    pub fn new(
        (problem, control, aim): (&'a Problem<'a>, &'a Control<'a>, Aim),
        region: Region,
        mut ascent: Ascent,
        best: Solution,
        random: ChaCha8Rng,
    ) -> Self {
        ascent.duals.counts.resize(region.counts.len(), 0.0);
        let record = Record { value: f64::NEG_INFINITY, ..Record::default() };
        let (unwritten, gains) = (None, Vec::new());
        Self {
            problem,
            control,
            aim,
            region,
            ascent,
            best,
            random,
            record,
            exhausted: false,
            unwritten,
            gains,
        }
    }

    /// Whether there is nothing left to do in the region.
    pub fn is_settled(&self) -> bool {
        self.exhausted
            || self.record.value > self.aim.threshold(self.best.cost).0
            || self.aim.is_met(self.best.cost)
    }

    /// Raises the bound until the region is refuted or the effort is spent. `observe` is called
    /// after each round.
    pub fn bound(&mut self, effort: Effort, observe: impl Fn(&Self)) {
        let mut values = Vec::new();
        for round in 0..=effort.most_rounds {
            if self.is_settled() || self.enumerate() || !self.round(round > 0) {
                break;
            }
            values.push(self.record.value);
            let gap = self.aim.threshold(self.best.cost).0 - self.record.value;
            let rise = |rounds| Some(self.record.value - values[round.checked_sub(rounds)?]);
            if rise(1).is_some_and(|rise| rise < 0.05 * gap) {
                self.ascent.steady();
            }
            let stalled =
                round > 1 && rise(effort.patience).is_some_and(|rise| rise < effort.progress * gap);
            let is_last = stalled || round == effort.most_rounds;
            let period = effort.rounding_period;
            if period > 0 && round > 0 && (is_last || round % period == 0) && !self.is_settled() {
                self.look_for_centers();
            }
            let fixed = self.fix(if is_last { 0.1 } else { 0.3 });
            observe(self);
            if is_last {
                if fixed {
                    self.enumerate();
                }
                break;
            }
        }
        if let Some(bound) = self.unwritten.take() {
            (self.record.last, self.record.last_work) = bound.step(self.problem);
        }
    }

    /// Climbs if asked to, and prices the duals. False if there is no point in going on.
    fn round(&mut self, climb: bool) -> bool {
        let (threshold, scale) = self.aim.threshold(self.best.cost);
        let limits = self.region.limits(self.problem, self.aim.ceiling(self.best.cost));
        let mut precision = 1e-3;
        if climb {
            let Some(value) = self.climb(&limits) else { return false };
            precision = 0.05 * (threshold - value).abs() / scale;
        }
        let (clients, live) = (self.problem.clients.len(), self.region.live().count());
        let step = Workload::pricing(clients, live, 6 * clients);
        if !self.control.reserve(self.record.fixing_work + step) {
            self.exhausted = true;
            return false;
        }
        let duals = (&self.ascent.duals, precision);
        let Some(bound) = Bound::new(self.problem, &self.region, &limits, duals, self.control)
        else {
            return false;
        };
        self.gains.clone_from(&bound.gains);
        if bound.value > self.record.value {
            self.record.value = bound.value;
            self.unwritten = Some(bound);
        }
        true
    }

    fn climb(&mut self, limits: &[Tile]) -> Option<f64> {
        let (problem, control) = (self.problem, self.control);
        let (duals, threshold) = (&self.ascent.duals, self.aim.threshold(self.best.cost));
        match WorkingSet::new(
            problem,
            &self.region,
            &self.choose(),
            (limits, duals, threshold.1),
            control,
        ) {
            Ok(set) => {
                // Enough steps to make the pricing that follows a small part of the round.
                let ratio = self.region.free.len() / set.candidates.len();
                let steps = (3 * ratio).clamp(30, 100);
                let value = self.ascent.climb(problem, &set, threshold, steps, control);
                Some(value)
            }
            Err(Obstacle::Unserved(client)) => {
                let clients = vec![(problem.clients[client], 1.0)];
                self.conclude(&Step::Prices(Prices { clients, ..Prices::default() }), 0);
                None
            }
            Err(Obstacle::Stopped) => None,
        }
    }

    /// Marks the free candidates for the working set: those that the average solution uses, those
    /// that gain most, and the best of each cell of space, since the very best are often neighbours.
    fn choose(&self) -> Vec<bool> {
        let (free, gains) = (&self.region.free, &self.gains);
        let cells = (1.0 * (free.len() as f64).sqrt()) as usize + 1;
        let leaders =
            2 * self.region.missing(self.problem) + (1.0 * (free.len() as f64).sqrt()) as usize + 8;
        if free.len() <= leaders + cells {
            return vec![true; free.len()];
        }
        let mut used: Vec<usize> = self.ascent.openings.iter().map(|&(f, _)| f).collect();
        used.sort_unstable();
        let mut chosen: Vec<bool> = free.iter().map(|f| used.binary_search(f).is_ok()).collect();
        let width = free.len().div_ceil(cells);
        for start in (0..free.len()).step_by(width) {
            let unused = (start..free.len().min(start + width)).filter(|&at| !chosen[at]);
            let best = super::order::arg_max(unused, |at| gains[at]);
            chosen[best] = true;
        }
        let mut ranked: Vec<usize> = (0..free.len()).collect();
        ranked.select_nth_unstable_by(leaders, |&a, &b| gains[b].total_cmp(&gains[a]));
        ranked[..leaders].iter().for_each(|&at| chosen[at] = true);
        chosen
    }

    /// Rounds the average solution, and swaps among the candidates that look best.
    pub fn look_for_centers(&mut self) {
        let chosen = self.region.free.iter().zip(self.choose()).filter(|&(_, chosen)| chosen);
        let candidates: Vec<usize> = chosen.map(|(&f, _)| f).collect();
        let rounded = upper::round(&self.ascent.openings, &mut self.random);
        let start = self.region.open.iter().chain(&rounded).chain(&candidates).copied();
        let found =
            upper::improve(self.problem, self.problem.complete(start), &candidates, self.control);
        self.best.improve(found);
    }

    /// Settles the candidates that the best bound allows, if they are at least `fraction` of the
    /// free ones. Fewer are not worth a line of the proof.
    fn fix(&mut self, fraction: f64) -> bool {
        let threshold = self.aim.threshold(self.best.cost).0;
        let Some(bound) = self.unwritten.as_ref().filter(|bound| bound.value <= threshold) else {
            return false;
        };
        let verdicts: Vec<_> = bound.gains.iter().map(|&g| bound.verdict(g, threshold)).collect();
        if (verdicts.iter().flatten().count() as f64) < fraction * verdicts.len() as f64 {
            return false;
        }
        let (free, gains) =
            (std::mem::take(&mut self.region.free), std::mem::take(&mut self.gains));
        for ((candidate, gain), verdict) in free.into_iter().zip(gains).zip(verdicts) {
            match verdict {
                Some(true) => self.region.open.push(candidate),
                Some(false) => {}
                None => {
                    self.region.free.push(candidate);
                    self.gains.push(gain);
                }
            }
        }
        if let Some(bound) = self.unwritten.take() {
            let (line, work) = bound.step(self.problem);
            self.record.fixing_work += work;
            self.record.fixings.push_str(&line);
        }
        true
    }

    /// Tries every choice if there are few, and says whether it did.
    fn enumerate(&mut self) -> bool {
        let Some(count) = self.region.few_choices(self.problem) else { return false };
        let Some(found) = self.region.best_choice(self.problem) else { return false };
        let cost = found.cost;
        self.best.improve(found);
        // The checker tries them one pair at a time, about ten times slower than it prices.
        self.conclude(&Step::Enumerate, 10 * count * self.problem.k());
        let proved =
            cost * (1.0 - self.problem.margin) - self.problem.tolerance.cost_error(0.0) * 2.0;
        self.record.value = match self.aim {
            Aim::Cover(radius) if proved > radius => f64::INFINITY,
            Aim::Cover(_) => f64::NEG_INFINITY,
            _ => proved,
        };
        true
    }

    /// Ends the node with a step that refutes it, and that reads so many columns.
    fn conclude(&mut self, step: &Step, columns: usize) {
        (self.unwritten, self.exhausted) = (None, true);
        self.record.last = format!("{step}\n");
        self.record.value = f64::INFINITY;
        let pairs = columns * self.problem.instance.client_count();
        self.record.last_work = Workload { pairs, steps: 1, bytes: self.record.last.len() };
    }
}
