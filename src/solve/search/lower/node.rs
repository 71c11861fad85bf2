//! Bounds one region: rounds of ascent on a working set, each followed by a full pricing.

use rand_chacha::ChaCha8Rng;

use super::duals::Bound;
use super::effort::Effort;
use super::region::Region;
use super::volume::Ascent;
use super::working::{self, Obstacle, WorkingSet};
use crate::certificate::solution::{Prices, Step};
use crate::solve::search::aim::Aim;
use crate::solve::search::layout::coarse::Coarse;
use crate::solve::search::layout::problem::Solution;
use crate::solve::search::layout::tile::Tile;
use crate::solve::search::setting::Setting;
use crate::solve::search::time::work::Work;
use crate::solve::search::time::workload::Workload;
use crate::solve::search::upper::start;

/// A step that settles a smaller share of the free candidates is not worth its line of the proof,
/// in the course of a node and at its end.
const WORTH_FIXING: f64 = 0.3;
const WORTH_FIXING_LAST: f64 = 0.1;
/// Rounding the prices to write them may lose about this share of the gap, at worst.
const ROUNDING_LOSS: f64 = 0.05;
/// The gap that is assumed for that before the first ascent.
const FIRST_GAP: f64 = 0.02;
/// A round that closes a smaller share of the gap is slow.
const SLOW: f64 = 0.05;
/// The coarse problem aims this much higher, since its prices lose a little on being lifted.
const COARSE_HEADROOM: f64 = 0.002;
/// Lifted prices are good enough once they lose no more than this share of the gap.
const LIFTING_LOSS: f64 = 0.25;

/// What the proof says of a node.
pub(crate) struct Record {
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

impl Record {
    /// No steps, which prove `value`.
    pub fn new(value: f64) -> Self {
        let (fixings, last, fixing_work, last_work) = Default::default();
        Self { fixings, last, value, fixing_work, last_work }
    }
}

/// A region in the course of being bounded.
pub(crate) struct Node<'a> {
    pub setting: Setting<'a>,
    pub region: Region,
    pub ascent: Ascent,
    pub best: Solution,
    pub record: Record,
    /// Splitting the region would gain nothing.
    exhausted: bool,
    /// The best bound, while its step has not been written.
    unwritten: Option<Bound>,
    /// The gains of the free candidates at the latest pricing.
    pub gains: Vec<f64>,
    pub work: Work,
}

impl<'a> Node<'a> {
    pub fn new(setting: Setting<'a>, region: Region, mut ascent: Ascent, best: Solution) -> Self {
        ascent.duals.counts.resize(region.counts.len(), 0.0);
        let (record, unwritten, gains) = (Record::new(f64::NEG_INFINITY), None, Vec::new());
        Self { setting, region, ascent, best, record, exhausted: false, unwritten, gains, work: 0 }
    }

    /// Whether there is nothing left to do in the region.
    pub fn is_settled(&self) -> bool {
        self.exhausted || self.gap() < 0.0 || self.setting.aim.is_met(self.best.cost)
    }

    /// Raises the bound until the region is refuted or the effort is spent. `observe` is called
    /// after each round.
    pub fn bound(&mut self, effort: Effort, random: &mut ChaCha8Rng, observe: impl Fn(&Self)) {
        let attainable = self.setting.coarse.and_then(|coarse| self.start_from(coarse, effort));
        let mut values = Vec::new();
        while !self.is_settled() && !self.enumerate() && self.round(&mut values) {
            let nearly_attained = |value| value - self.record.value < LIFTING_LOSS * self.gap();
            let is_last =
                effort.is_spent(&values, self.gap()) || attainable.is_some_and(nearly_attained);
            if effort.looks_for_centers(values.len(), is_last) && !self.is_settled() {
                self.look_for_centers(random);
            }
            let fixed = self.fix(if is_last { WORTH_FIXING_LAST } else { WORTH_FIXING });
            observe(self);
            if is_last {
                self.exhausted |= fixed && self.enumerate();
                break;
            }
        }
        if let Some(bound) = self.unwritten.take() {
            (self.record.last, self.record.last_work) = bound.step(self.setting.problem);
        }
    }

    /// How far the bound is from refuting the region.
    fn gap(&self) -> f64 {
        self.setting.aim.threshold(self.best.cost).0 - self.record.value
    }

    /// Climbs on the coarse problem and takes over its duals. Returns the value that it reached.
    fn start_from(&mut self, coarse: &'a Coarse<'a>, effort: Effort) -> Option<f64> {
        // In many dimensions the delegates are much nearer to any centre than their cells are.
        let bias = coarse.problem.solution(self.best.centers.clone()).cost / self.best.cost;
        let bias = Some(bias).filter(|bias| bias.is_normal())?;
        let ceiling = self.setting.aim.ceiling(self.best.cost) * bias * (1.0 + COARSE_HEADROOM);
        let aim = Aim::Threshold(ceiling);
        let setting = Setting { problem: &coarse.problem, coarse: None, aim, ..self.setting };
        let region = self.region.with_clients(|client| coarse.cell_of(client));
        let ascent = Ascent::new(coarse.lower(&self.ascent.duals), self.ascent.openings.clone());
        let mut node = Node::new(setting, region, ascent, self.best.clone());
        // It settles no candidates: prices that ignored them would not hold for the whole.
        let mut values = Vec::new();
        while node.gap() > 0.0 && !effort.thorough().is_spent(&values, node.gap()) {
            node.round(&mut values).then_some(())?;
        }
        let Ascent { duals, openings, .. } = &node.ascent;
        let lifted = coarse.lift(duals, openings, &node.region.limits(&coarse.problem, ceiling));
        self.ascent = Ascent::polishing(lifted, openings.clone());
        Some(node.record.value / bias)
    }

    /// Climbs, except in the first round, and prices the duals. Adds the best value so far to
    /// `values`. False if there is no point in going on.
    pub fn round(&mut self, values: &mut Vec<f64>) -> bool {
        let Setting { problem, control, aim, .. } = self.setting;
        let (threshold, scale) = aim.threshold(self.best.cost);
        let limits = self.region.limits(problem, aim.ceiling(self.best.cost));
        let reached = if values.is_empty() {
            Some(threshold - FIRST_GAP * scale)
        } else {
            self.climb(&limits)
        };
        let Some(reached) = reached else { return false };
        let (clients, live) = (problem.clients.len(), self.region.live().count());
        let step = Workload::pricing(clients, live, 6 * clients);
        if !control.reserve(self.record.fixing_work + step, step) {
            self.exhausted = true;
            return false;
        }
        self.work += live * (50 + 8 * problem.tiles() / problem.k().isqrt());
        let duals = (&self.ascent.duals, ROUNDING_LOSS * (threshold - reached).abs() / scale);
        let Some(bound) = Bound::new(problem, &self.region, &limits, duals, control) else {
            return false;
        };
        if bound.value - self.record.value < SLOW * (threshold - bound.value) {
            self.ascent.steady();
        }
        self.gains.clone_from(&bound.gains);
        if bound.value > self.record.value {
            self.record.value = bound.value;
            self.unwritten = Some(bound);
        }
        values.push(self.record.value);
        true
    }

    /// The value that the ascent reaches on a new working set.
    fn climb(&mut self, limits: &[Tile]) -> Option<f64> {
        let Setting { problem, control, aim, .. } = self.setting;
        let (threshold, scale) = aim.threshold(self.best.cost);
        let start = (limits, &self.ascent.duals, scale);
        match WorkingSet::new(problem, &self.region, self.promising(), start, control) {
            Ok(set) => {
                // Enough steps to make the pricing that follows a small part of the round.
                let ratio = self.region.free.len() / set.candidates.len();
                let steps = (3 * ratio).clamp(30, 100);
                self.work += steps * set.work();
                Some(self.ascent.climb(problem, &set, (threshold, scale), steps, control))
            }
            Err(Obstacle::Unserved(client)) => {
                let clients = vec![(problem.clients[client], 1.0)];
                self.conclude(&Step::Prices(Prices { clients, ..Prices::default() }), 0);
                None
            }
            Err(Obstacle::Stopped) => None,
        }
    }

    fn promising(&self) -> Vec<usize> {
        let missing = self.region.missing(self.setting.problem);
        working::promising(&self.region.free, &self.gains, &self.ascent.openings, missing)
    }

    /// Rounds the average solution, and swaps among the candidates that look best.
    fn look_for_centers(&mut self, random: &mut ChaCha8Rng) {
        // Swaps on the cost hardly move a radius, so a covering problem only rounds.
        let candidates =
            if matches!(self.setting.aim, Aim::Cover(_)) { Vec::new() } else { self.promising() };
        let rounded = start::round(&self.ascent.openings, random);
        let start = self.region.open.iter().chain(&rounded).chain(&candidates).copied();
        let (clients, k) = (self.setting.problem.clients.len(), self.setting.problem.k());
        self.work += candidates.len() * (4 * clients / k.isqrt() + 20 * k) + 6 * k * clients;
        start::challenge(self.setting, &mut self.best, start, &candidates);
    }

    /// Settles the candidates that the best bound allows, if they are at least `share` of the
    /// free ones.
    fn fix(&mut self, share: f64) -> bool {
        let threshold = self.setting.aim.threshold(self.best.cost).0;
        let Some(bound) = self.unwritten.as_ref().filter(|bound| bound.value <= threshold) else {
            return false;
        };
        let verdicts: Vec<_> = bound.gains.iter().map(|&g| bound.verdict(g, threshold)).collect();
        if (verdicts.iter().flatten().count() as f64) < share * verdicts.len() as f64 {
            return false;
        }
        let (line, work) = bound.step(self.setting.problem);
        self.record.fixings.push_str(&line);
        self.record.fixing_work += work;
        self.unwritten = None;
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
        true
    }

    /// Tries every choice if there are few, and says whether it did.
    fn enumerate(&mut self) -> bool {
        let problem = self.setting.problem;
        let Some(count) = self.region.few_choices(problem) else { return false };
        let Some(found) = self.region.best_choice(problem) else { return false };
        let proved = problem.proved_by(found.cost);
        self.best.improve(found);
        // The checker tries them one pair at a time, about ten times slower than it prices.
        self.conclude(&Step::Enumerate, 10 * count * problem.k());
        self.record.value = match self.setting.aim {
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
        let pairs = columns * self.setting.problem.instance.client_count();
        self.record.last_work = Workload { pairs, steps: 1, bytes: self.record.last.len() };
    }
}
