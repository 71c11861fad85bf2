//! Depth-first branch and cut under one ceiling.

use std::sync::Arc;

use itertools::Itertools;

use super::branch;
use super::case::Case;
use super::cut::Cut;
use super::journal::Journal;
use super::row::Row;
use super::separate::first_cut;
use crate::solve::search::layout::problem::Solution;
use crate::solve::search::lower::region::Split;
use crate::solve::search::setting::Setting;
use crate::solve::search::time::control::Stream;
use crate::solve::search::time::work::Work;
use crate::solve::search::upper::start;

/// The trial ends when its proof and its postponed cases take this much memory.
const MOST_BYTES: usize = 1 << 29;
const MOST_DEPTH: usize = 2000;
/// Cutting ends when so many rounds together close less than a share of what the value lacks.
const ROOT_PATIENCE: usize = 8;
const NODE_PATIENCE: usize = 1;
const PROGRESS: f64 = 0.15;
const MOST_ROUNDS: usize = 200;
/// A row that is met with this much to spare leaves the LP.
const SURPLUS: f32 = 0.15;
/// Every so many cases, swaps start from a rounding of the LP.
const ROUNDING_PERIOD: usize = 4;

pub(super) struct Trial<'a> {
    setting: Setting<'a>,
    /// It may be lowered at any time: what has been refuted stays so.
    pub ceiling: f64,
    /// The case to examine next, and how many splits lie above it.
    case: Case<'a>,
    depth: i32,
    postponed: Vec<(Case<'a>, i32, Split)>,
    pub journal: Journal,
    pub examined: usize,
    /// The share of the tree that has been refuted, if the two sides of a split were always alike.
    pub refuted_share: f64,
}

#[derive(PartialEq)]
pub(super) enum Status {
    Open,
    Refuted,
    TooLarge,
    /// For lack of time or of precision, or since there is nothing left to refute.
    Stopped,
}

impl<'a> Trial<'a> {
    pub fn new(setting: Setting<'a>, ceiling: f64) -> Self {
        let (mut case, mut journal) = (Case::whole(setting), Journal::default());
        let groups = setting.problem.group_count();
        let spread = (0..groups).step_by(groups.div_ceil(case.cuts_at_once()));
        case.add_cuts(
            spread.map(|group| first_cut(setting.problem, group, ceiling)),
            ceiling,
            &mut journal,
        );
        let postponed = Vec::new();
        Self {
            setting,
            ceiling,
            case,
            depth: 0,
            postponed,
            journal,
            examined: 0,
            refuted_share: 0.0,
        }
    }

    /// Refutes or splits one case, and says how the whole trial then stands. Centres that turn up
    /// are offered to `best`.
    pub fn examine(&mut self, best: &mut Solution) -> (Status, Work) {
        let status = self.bound(best);
        self.examined += 1;
        let work = std::mem::take(&mut self.case.lp.work);
        let bytes = self.journal.bytes() + self.postponed.len() * self.case.bytes();
        let is_full = bytes > MOST_BYTES || self.postponed.len() == MOST_DEPTH;
        match status {
            Status::Refuted => (self.next_case(), work),
            Status::Open if is_full => (Status::TooLarge, work),
            Status::Open => (self.split(), work),
            status => (status, work),
        }
    }

    fn split(&mut self) -> Status {
        let (problem, case) = (self.setting.problem, &mut self.case);
        let limits = case.region.limits(problem, self.ceiling);
        let split = branch::choose(problem, &case.region, &limits, &mut case.lp);
        self.journal.split(split.step(problem));
        self.depth += 1;
        let mut second = case.clone();
        second.lp.work = 0;
        self.postponed.push((second, self.depth, split));
        let Some(region) = case.region.side(problem, split, true) else { return self.next_case() };
        case.region = region;
        match split {
            Split::Candidate(f) => case.lp.add_rows([Arc::new(Row::holding_open(problem, f))]),
            Split::Ball { client, .. } => {
                _ = case.add_cuts([Cut::Client(client)], self.ceiling, &mut self.journal)
            }
        }
        Status::Open
    }

    fn next_case(&mut self) -> Status {
        loop {
            self.journal.done();
            self.refuted_share += 0.5_f64.powi(self.depth);
            let Some((case, depth, split)) = self.postponed.pop() else { return Status::Refuted };
            (self.case, self.depth) = (case, depth);
            if let Some(region) = self.case.region.side(self.setting.problem, split, false) {
                self.case.lp.restrict(region.live());
                self.case.region = region;
                return Status::Open;
            }
        }
    }

    /// Adds rounds of cuts until the case is refuted or they no longer pay.
    fn bound(&mut self, best: &mut Solution) -> Status {
        let Setting { problem, control, aim, .. } = self.setting;
        let (k, mut values) = (problem.k() as f64, Vec::new());
        let patience = if self.examined == 0 { ROOT_PATIENCE } else { NODE_PATIENCE };
        if let Some(status) = self.enumerate(best) {
            return status;
        }
        loop {
            self.case.lp.solve(control);
            if control.must_stop() || aim.is_met(best.cost) {
                return Status::Stopped;
            }
            let (value, openings) = (self.case.lp.value, self.case.lp.openings());
            if value > k {
                break;
            }
            let is_whole = openings.iter().all(|(_, opening)| !(0.1..0.9).contains(opening));
            if is_whole {
                let most_open = openings.iter().sorted_by(|a, b| b.1.total_cmp(&a.1));
                self.offer(problem.solution(problem.complete(most_open.map(|&(f, _)| f))), best);
            }
            values.push(value);
            let earlier = values.len().checked_sub(patience + 1).map(|at| values[at]);
            let is_slow =
                earlier.is_some_and(|earlier| value - earlier < PROGRESS * (k - value) + 1e-6);
            self.case.lp.drop_slack_rows(SURPLUS);
            let is_spent = (is_slow && !is_whole) || values.len() > MOST_ROUNDS;
            if self.case.is_full() {
                return Status::TooLarge;
            }
            if is_spent || !self.case.separate(&openings, self.ceiling, &mut self.journal) {
                self.look_for_centers(&openings, best);
                break;
            }
        }
        match self.case.settle(&mut self.journal) {
            true => Status::Refuted,
            false => self.enumerate(best).unwrap_or(Status::Open),
        }
    }

    fn look_for_centers(&mut self, openings: &[(usize, f64)], best: &mut Solution) {
        let Setting { problem, control, .. } = self.setting;
        // Swaps on the cost hardly move a radius.
        if problem.is_radius() || !self.examined.is_multiple_of(ROUNDING_PERIOD) {
            return;
        }
        let used =
            openings.iter().map(|&(f, _)| f).filter(|f| !problem.open.contains(f)).collect_vec();
        let rounded = start::round(openings, &mut control.random(Stream::Node(self.examined)));
        let mut found = best.clone();
        start::challenge(
            self.setting,
            &mut found,
            rounded.into_iter().chain(used.iter().copied()),
            &used,
        );
        self.case.lp.work += 10 * used.len() * problem.weights.memberships.len();
        self.offer(found, best);
    }

    fn offer(&mut self, found: Solution, best: &mut Solution) {
        best.improve(found);
        self.ceiling = self.ceiling.min(self.setting.aim.ceiling(best.cost));
    }

    /// Tries every choice, if there are few.
    fn enumerate(&mut self, best: &mut Solution) -> Option<Status> {
        let problem = self.setting.problem;
        let count = self.case.region.few_choices(problem)?;
        let found = self.case.region.best_choice(problem)?;
        let proved = problem.proved_by(found.cost);
        self.offer(found, best);
        self.case.lp.work += count * (200 + problem.enumeration_work / 2);
        self.journal.enumerate(10 * count * problem.enumeration_work);
        Some(if proved > self.ceiling { Status::Refuted } else { Status::Stopped })
    }
}
