//! Examines a batch of boxes, and chooses a step for each.
//!
//! What a round takes and the order in which its findings are recorded do not depend on the number
//! of threads, so neither does the tree.

use std::collections::HashMap;

use rayon::prelude::*;

use super::cases::Cases;
use super::effort::Effort;
use super::frontier::Open;
use super::numeric::{Candidate, Doubt, Examiner, Finding, Referee, Wide};
use super::region::Region;
use super::stage::Stage;
use super::ways::series;
use crate::certificate::proof::Step;
use crate::claim::Node;
use crate::exact::Rational;

/// How many boxes share one set of working memory.
const CHUNK: usize = 32;
/// A choice that is not urgent is settled all the same, once in this many steps down the tree.
const CHOICE_PERIOD: usize = 12;
/// Simple claims close sooner by simple rules, which more checkers know. These are tried after so
/// many boxes: in an algebraic problem, and in one with elementary functions.
const BOXES_BEFORE_SERIES: [usize; 2] = [512, 12];
const BOXES_BEFORE_CENTRES: [usize; 2] = [1 << 15, 48];
const BOXES_BEFORE_MAXIMA: usize = 2048;
/// Where an infinite side is probed for a tail that closes at once, as powers of two.
const TAIL_ORDERS: [u32; 7] = [0, 1, 2, 4, 8, 16, 32];

/// How the boxes of a round are examined.
pub(super) struct Round<'a> {
    pub cases: &'a Cases,
    pub domain: &'a Region,
    /// For each variable, values at which to cut first.
    pub landmarks: &'a [Vec<Rational>],
    pub least_promise: f64,
    pub effort: Effort<'a>,
    /// How many boxes have been examined before.
    pub examined: usize,
    /// Whether to ask the checker about steps that are too close to call.
    pub ties: bool,
}

/// What to do with a box.
pub(super) enum Move {
    /// Time ran out before its turn.
    Skip,
    Take(Step),
    /// Take a step `case` on this node, or else that step.
    Settle(Node, Option<Step>),
    /// Only more precision could help.
    Sharpen,
}

pub(super) struct Outcome {
    pub next: Move,
    /// The new bound on the goal's margin.
    pub excess: Option<f64>,
    /// With the level of precision that it needs.
    pub candidate: Option<(Candidate, usize)>,
    /// How many terms the next series should have.
    pub length: Option<usize>,
}

impl From<Move> for Outcome {
    fn from(next: Move) -> Self {
        Self { next, excess: None, candidate: None, length: None }
    }
}

impl Round<'_> {
    pub fn examine(&self, batch: &[Open]) -> Vec<Outcome> {
        match batch.len() {
            ..=CHUNK => self.examine_chunk(batch),
            _ => batch.par_chunks(CHUNK).flat_map_iter(|chunk| self.examine_chunk(chunk)).collect(),
        }
    }

    fn examine_chunk(&self, boxes: &[Open]) -> Vec<Outcome> {
        let (mut doubles, mut wide) = (HashMap::new(), HashMap::<_, Examiner<'_, Wide>>::new());
        let outcome = |open: &Open| {
            let &Open { ref region, level, case, .. } = open;
            if boxes.len() > 1 && self.effort.job.must_stop() {
                return Move::Skip.into();
            }
            let stage = self.cases.stage(case);
            let accepts = |step: &Step| stage.accepts(level, step, region);
            let referee =
                Referee { accepts: &accepts, on_ties: self.ties, always: self.effort.careful };
            let centres = self.examined >= BOXES_BEFORE_CENTRES[usize::from(stage.has_function)];
            let finding = if level == 0 {
                let examiner = doubles
                    .entry(case)
                    .or_insert_with(|| Examiner::new(&stage.doubles, self.domain, centres));
                examiner.examine(region, &stage.used, self.least_promise, referee)
            } else {
                let examiner = wide
                    .entry((case, level))
                    .or_insert_with(|| Examiner::new(stage.wide(level), self.domain, centres));
                examiner.examine(region, &stage.used, self.least_promise, referee)
            };
            match finding {
                Finding::Step(step) => Move::Take(step).into(),
                Finding::Open(doubt) => self.resolve(stage, open, doubt),
            }
        };
        boxes.iter().map(outcome).collect()
    }

    fn resolve(&self, stage: &Stage, open: &Open, doubt: Doubt) -> Outcome {
        let (mut excess, mut level) = (doubt.excess.unwrap_or(f64::INFINITY), open.level);
        let (mut better, mut length) = (None, None);
        let is_urgent = doubt.choice.is_some_and(|(_, is_urgent)| is_urgent);
        if !is_urgent && !self.effort.job.must_stop() {
            let is_late = self.examined >= BOXES_BEFORE_SERIES[usize::from(stage.has_function)]
                || doubt.is_tied
                || open.level > 0;
            match series::attempt(
                stage,
                open,
                self.domain,
                self.landmarks,
                &doubt,
                is_late,
                self.effort.digits,
            ) {
                Ok(step) => return Outcome { excess: Some(excess), ..Move::Take(step).into() },
                Err(Some(estimate)) => {
                    length = Some(estimate.length);
                    if estimate.excess < excess {
                        (excess, level) = (estimate.excess, level.max(1));
                        better = Some(
                            estimate
                                .candidate
                                .filter(|it| it.promise >= self.least_promise.min(0.0)),
                        );
                    }
                }
                Err(None) => {}
            }
        }
        let split = self.tail(stage, open).or_else(|| {
            let variable = doubt.split?;
            Some(Step::Split {
                variable,
                at: open.region.cut(variable, &self.landmarks[variable])?,
            })
        });
        let is_due =
            is_urgent || split.is_none() || open.depth % CHOICE_PERIOD == CHOICE_PERIOD - 1;
        let choice = doubt.choice.filter(|_| is_due).map(|(node, _)| node);
        let next = match (
            choice.or(doubt.maximum.filter(|_| self.examined >= BOXES_BEFORE_MAXIMA)),
            split,
        ) {
            (Some(node), split) => Move::Settle(node, split),
            (None, split) => split.map_or(Move::Sharpen, Move::Take),
        };
        let candidate = better.unwrap_or(doubt.candidate).map(|candidate| (candidate, level));
        Outcome { next, excess: Some(excess), candidate, length }
    }

    /// A cut of an infinite side whose outer part closes at once. Cutting elsewhere first would
    /// double the work for each variable that the facts bound.
    fn tail(&self, stage: &Stage, Open { region, level, .. }: &Open) -> Option<Step> {
        let ends = (0..stage.used.len()).filter(|&variable| stage.used[variable]);
        let mut infinite = ends
            .flat_map(|it| [(it, 0), (it, 1)])
            .filter(|&(it, end)| region.side(it)[end].is_none());
        infinite.find_map(|(variable, end)| {
            let mut cuts: Vec<Rational> =
                TAIL_ORDERS.iter().map(|&it| Rational::from(2 * end as i32 - 1) << it).collect();
            cuts.extend(self.landmarks[variable].iter().cloned().chain([Rational::new()]));
            cuts.sort_by(|a, b| if end == 1 { a.cmp(b) } else { b.cmp(a) });
            cuts.retain(|at| {
                region.side(variable)[1 - end]
                    .is_none_or(|other| if end == 1 { at > other } else { at < other })
            });
            let outer = |at: &Rational| region.clone().split(variable, at)[end].clone();
            let closes = |at: &Rational| {
                stage.doubles.may_close(&outer(at))
                    && stage.accepts(*level, &Step::Strict, &outer(at))
            };
            cuts.last().filter(|last| closes(last))?;
            Some(Step::Split { variable, at: cuts.iter().find(|at| closes(at))?.clone() })
        })
    }
}
