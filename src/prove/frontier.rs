//! The tree as far as it is built, and its open boxes, most doubtful first.
//!
//! Boxes are examined in rounds. What a round takes and the order in which its findings are
//! recorded do not depend on the number of threads, so neither does the tree.

use std::cmp::Ordering;
use std::collections::BinaryHeap;
use std::time::Instant;

use rayon::prelude::*;

use super::numeric::{Candidate, Examiner, Finding, Referee, Wide};
use super::region::Region;
use super::stage::{LEVELS, Stage};
use crate::certificate::proof::Step;
use crate::exact::Rational;

const MAX_ROUND: usize = 512;
/// How many boxes share one set of working memory.
const CHUNK: usize = 32;

/// A box that is not yet closed.
pub(super) struct Open {
    slot: usize,
    pub region: Region,
    pub level: usize,
    /// A bound on the goal's margin, from the box or its parent.
    pub excess: f64,
}

/// A candidate, and the box that it came from.
pub(super) struct Lead {
    pub candidate: Candidate,
    pub region: Region,
    pub level: usize,
}

/// How the boxes of a round are examined.
pub(super) struct Round<'a> {
    pub stage: &'a Stage,
    pub domain: &'a Region,
    /// For each variable, values at which to cut first.
    pub landmarks: &'a [Vec<Rational>],
    /// Steps to try on boxes that nothing else closes.
    pub identities: &'a [Step],
    pub least_promise: f64,
    pub deadline: Option<Instant>,
    /// Whether to ask the checker about steps that are too close to call.
    pub ties: bool,
    /// Whether to ask it about every step.
    pub careful: bool,
}

enum Outcome {
    /// Time ran out before the box's turn.
    Skipped,
    Step(Step),
    Open {
        cut: Option<(usize, Rational)>,
        excess: f64,
        candidate: Option<Candidate>,
    },
}

pub(super) struct Frontier {
    /// Each box's step, once it has one, and the slot of its first child.
    slots: Vec<Option<(Step, usize)>>,
    parents: Vec<usize>,
    heap: BinaryHeap<Open>,
    /// Boxes on which splitting would not help at their precision.
    waiting: Vec<Open>,
    /// Boxes on which nothing helps.
    pub stuck: Vec<Open>,
    pub examined: usize,
    pub top_level: usize,
}

impl Frontier {
    pub fn new(region: Region, level: usize) -> Self {
        let heap = [Open { slot: 0, region, level, excess: f64::INFINITY }].into();
        Self {
            slots: vec![None],
            parents: vec![0],
            heap,
            waiting: Vec::new(),
            stuck: Vec::new(),
            examined: 0,
            top_level: level,
        }
    }

    pub fn open(&self) -> impl Iterator<Item = &Open> {
        self.heap.iter().chain(&self.waiting).chain(&self.stuck)
    }

    pub fn open_count(&self) -> usize {
        self.heap.len() + self.waiting.len() + self.stuck.len()
    }

    pub fn most_doubtful(&self) -> Option<&Open> {
        self.heap.peek().into_iter().chain(&self.waiting).chain(&self.stuck).max()
    }

    /// Takes note that the goal's margin has fallen everywhere by `amount`.
    pub fn loosen(&mut self, amount: f64) {
        let mut open = std::mem::take(&mut self.heap).into_vec();
        open.append(&mut self.waiting);
        open.append(&mut self.stuck);
        open.iter_mut()
            .filter(|open| open.excess.is_finite())
            .for_each(|open| open.excess -= amount);
        self.heap = open.into();
    }

    /// Examines the most doubtful boxes. Returns their candidates, best first, or `None` if no
    /// box is left to examine.
    pub fn advance(&mut self, round: &Round<'_>) -> Option<Vec<Lead>> {
        for open in std::mem::take(&mut self.waiting) {
            match round.stage.precisions.above(open.level) {
                Some(level) => self.heap.push(Open { level, ..open }),
                None => self.stuck.push(open),
            }
        }
        // Rounds start small, so that good points are known before much is built without them.
        let size = (1 + self.examined / 8).min(MAX_ROUND);
        let batch: Vec<Open> = std::iter::from_fn(|| self.heap.pop()).take(size).collect();
        let outcomes: Vec<Vec<Outcome>> = match batch.len() {
            0 => return None,
            1..=CHUNK => vec![round.examine(&batch)],
            _ => batch.par_chunks(CHUNK).map(|chunk| round.examine(chunk)).collect(),
        };
        self.examined += batch.len();
        let found = batch.into_iter().zip(outcomes.into_iter().flatten());
        let mut leads: Vec<Lead> =
            found.filter_map(|(open, outcome)| self.record(open, outcome)).collect();
        leads.sort_by(|a, b| b.candidate.promise.total_cmp(&a.candidate.promise));
        Some(leads)
    }

    fn record(&mut self, open: Open, outcome: Outcome) -> Option<Lead> {
        self.top_level = self.top_level.max(open.level);
        match outcome {
            Outcome::Skipped => {
                self.examined -= 1;
                self.heap.push(open);
                None
            }
            Outcome::Step(step) => {
                self.take(open, step);
                None
            }
            Outcome::Open { cut, excess, candidate } => {
                let lead = candidate.map(|candidate| Lead {
                    candidate,
                    region: open.region.clone(),
                    level: open.level,
                });
                let open = Open { excess, ..open };
                match cut {
                    Some((variable, at)) => self.take(open, Step::Split { variable, at }),
                    None => self.waiting.push(open),
                }
                lead
            }
        }
    }

    fn take(&mut self, Open { slot, region, level, excess }: Open, step: Step) {
        let first_child = self.slots.len();
        let mut push = |region| {
            self.heap.push(Open { slot: self.slots.len(), region, level, excess });
            self.slots.push(None);
            self.parents.push(slot);
        };
        match &step {
            Step::Split { variable, at } => {
                region.split(*variable, at.clone()).into_iter().for_each(push)
            }
            Step::Face(ends) => push(region.face(ends)),
            _ => {}
        }
        self.slots[slot] = Some((step, first_child));
    }

    /// The slot and the box of the last face above the most doubtful box, if there is one.
    pub fn last_face(&self, domain: &Region) -> Option<(usize, Region)> {
        let above = |&slot: &usize| (slot > 0).then(|| self.parents[slot]);
        let path: Vec<usize> =
            std::iter::successors(Some(self.most_doubtful()?.slot), above).collect();
        let (mut region, mut last) = (domain.clone(), None);
        for &slot in path.iter().rev().skip(1) {
            match self.slots[self.parents[slot]].as_ref()? {
                (Step::Split { variable, at }, first_child) => {
                    region = region.split(*variable, at.clone())[slot - first_child].clone();
                }
                (Step::Face(ends), _) => {
                    region = region.face(ends);
                    last = Some((slot, region.clone()));
                }
                _ => return None,
            }
        }
        last
    }

    /// Replaces a whole subtree by one leaf. Slot 0 is the root.
    pub fn close(&mut self, slot: usize, leaf: Step) {
        self.slots[slot] = Some((leaf, 0));
        // A child comes after its parent.
        let mut is_below = vec![false; self.slots.len()];
        (slot..is_below.len())
            .for_each(|other| is_below[other] = other == slot || is_below[self.parents[other]]);
        self.heap.retain(|open| !is_below[open.slot]);
        self.waiting.retain(|open| !is_below[open.slot]);
        self.stuck.retain(|open| !is_below[open.slot]);
    }

    /// The steps in preorder, if every box is closed.
    pub fn into_steps(mut self) -> Option<Vec<Step>> {
        let (mut steps, mut pending) = (Vec::with_capacity(self.slots.len()), vec![0]);
        while let Some(slot) = pending.pop() {
            let (step, first_child) = self.slots[slot].take()?;
            pending.extend((first_child..first_child + step.children()).rev());
            steps.push(step);
        }
        Some(steps)
    }
}

impl Round<'_> {
    fn examine(&self, boxes: &[Open]) -> Vec<Outcome> {
        let stage = self.stage;
        let mut doubles = None;
        let mut wide: [Option<Examiner<'_, Wide>>; LEVELS] = Default::default();
        let outcome = |&Open { ref region, level, .. }: &Open| {
            if boxes.len() > 1 && self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
                return Outcome::Skipped;
            }
            let accepts = |step: &Step| stage.accepts(level, step, region);
            let referee = Referee { accepts: &accepts, on_ties: self.ties, always: self.careful };
            let finding = if level == 0 {
                let examiner =
                    doubles.get_or_insert_with(|| Examiner::new(&stage.doubles, self.domain));
                examiner.examine(region, &stage.used, self.least_promise, referee)
            } else {
                let examiner = wide[level]
                    .get_or_insert_with(|| Examiner::new(stage.wide(level), self.domain));
                examiner.examine(region, &stage.used, self.least_promise, referee)
            };
            match finding {
                Finding::Step(step) => Outcome::Step(step),
                Finding::Open { split, excess, candidate } => {
                    if let Some(identity) = self.identities.iter().find(|step| accepts(step)) {
                        return Outcome::Step(identity.clone());
                    }
                    let cut = split.and_then(|variable| {
                        Some((variable, region.cut(variable, &self.landmarks[variable])?))
                    });
                    Outcome::Open { cut, excess, candidate }
                }
            }
        };
        boxes.iter().map(outcome).collect()
    }
}

/// The greater excess comes first, then the older box.
impl Ord for Open {
    fn cmp(&self, other: &Self) -> Ordering {
        self.excess.total_cmp(&other.excess).then(other.slot.cmp(&self.slot))
    }
}

impl PartialOrd for Open {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Open {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Open {}
