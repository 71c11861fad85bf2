//! Best-first branch and bound, and the proof that its tree makes.
//!
//! Nodes are taken in batches whose size does not depend on the threads, and each sees only what
//! was known before its batch. So the tree is the same with any number of threads.

use std::cmp::Ordering;
use std::collections::BinaryHeap;
use std::fmt::Write;
use std::sync::Arc;

use rayon::prelude::*;

use super::aim::Aim;
use super::control::{Control, Workload};
use super::duals::Duals;
use super::node::{Effort, Node, Record};
use super::problem::{Problem, Solution};
use super::region::{Region, Split};
use super::volume::Ascent;
use super::{Stop, split};
use crate::certificate::solution::Step;

/// The search stops when the proof and the waiting nodes take this much memory.
const MOST_BYTES: usize = 1 << 30;

pub(super) struct Tree<'a> {
    problem: &'a Problem<'a>,
    control: &'a Control<'a>,
    aim: Aim,
    pub best: Solution,
    /// The root is first.
    entries: Vec<Entry>,
    waiting: BinaryHeap<Waiting>,
    /// The least value of the leaves that wait no longer.
    closed: f64,
    /// About the work of checking the proof as it stands.
    workload: Workload,
    /// The size of all the records.
    bytes: usize,
    pub examined: usize,
}

struct Entry {
    record: Record,
    /// The split, and the first of its two sides in `entries`.
    children: Option<(Split, usize)>,
}

/// What the two sides of a split start from.
struct Parent {
    entry: usize,
    region: Region,
    duals: Duals,
    openings: Vec<(usize, f64)>,
    split: Split,
}

struct Waiting {
    /// The best value among its ancestors.
    value: f64,
    entry: usize,
    first_side: bool,
    parent: Arc<Parent>,
}

/// What examining a node leaves.
struct Examined {
    record: Record,
    best: Solution,
    parent: Option<Parent>,
}

impl<'a> Tree<'a> {
    /// Bounds the root. `observe` gets the best cost and the root's value as they move.
    pub fn new(
        (problem, control, aim): (&'a Problem<'a>, &'a Control<'a>, Aim),
        best: Solution,
        effort: Effort,
        observe: impl Fn(f64, f64),
    ) -> Self {
        let duals = match aim {
            Aim::Cover(_) => Duals::covering(problem),
            _ => Duals::around(problem, &best.centers),
        };
        let openings = best.centers.iter().map(|&center| (center, 1.0)).collect();
        let (region, ascent) = (Region::whole(problem), Ascent::new(duals, openings));
        let mut root =
            Node::new((problem, control, aim), region, ascent, best.clone(), control.random(0));
        root.bound(effort, |node| observe(node.best.cost, node.record.value));
        let mut tree = Self {
            problem,
            control,
            aim,
            best,
            entries: vec![Entry::unexamined()],
            waiting: BinaryHeap::new(),
            closed: f64::INFINITY,
            workload: Workload::default(),
            bytes: 0,
            examined: 0,
        };
        tree.attach(0, f64::NEG_INFINITY, Examined::new(0, root));
        tree
    }

    /// No solution within the ceiling has a value below this.
    pub fn value(&self) -> f64 {
        self.waiting.peek().map_or(self.closed, |next| next.value.min(self.closed))
    }

    pub fn is_refuted(&self) -> bool {
        self.value() > self.threshold()
    }

    /// Examines one batch of nodes. False if there is nothing more to do.
    pub fn grow(&mut self) -> bool {
        let per_node = 8 * (self.problem.clients.len() + self.problem.group_count());
        if self.bytes + self.waiting.len() * per_node > MOST_BYTES {
            self.control.stop(Stop::ProofSize);
        }
        if self.aim.is_met(self.best.cost)
            || self.waiting.peek().is_none_or(|next| next.value > self.threshold())
        {
            return false;
        }
        if !self.control.reserve(self.workload) {
            self.control.stop(Stop::TimeLimit);
        }
        if self.control.must_stop() {
            return false;
        }
        let mut batch = Vec::new();
        let size = (self.examined / 8).clamp(2, 128);
        while batch.len() < size
            && self.waiting.peek().is_some_and(|next| next.value <= self.threshold())
        {
            batch.extend(self.waiting.pop());
        }
        let examined: Vec<Examined> = if self.problem.clients.len() < 50 {
            batch.iter().map(|waiting| self.examine(waiting)).collect()
        } else {
            batch.par_iter().with_max_len(1).map(|waiting| self.examine(waiting)).collect()
        };
        for (waiting, examined) in batch.into_iter().zip(examined) {
            self.attach(waiting.entry, waiting.value, examined);
            // Once both its sides have bounds, a node's own leaves the proof.
            if !waiting.first_side {
                self.workload = self.workload - self.entries[waiting.parent.entry].record.last_work;
            }
        }
        true
    }

    /// The steps that refute every solution of at most `value`, which is at most
    /// [`value`](Self::value). A node that reaches it by itself needs none of its subtree.
    pub fn steps(&self, value: f64) -> String {
        let mut steps = String::new();
        let mut pending = vec![0];
        while let Some(entry) = pending.pop() {
            let Entry { record, children } = &self.entries[entry];
            steps.push_str(&record.fixings);
            // Writing to a string cannot fail.
            let _ = match children.filter(|_| record.value < value) {
                Some((split, first)) => {
                    pending.extend([first + 1, first]);
                    writeln!(steps, "{}", split.step(self.problem))
                }
                None => writeln!(steps, "{}{}", record.last, Step::Done),
            };
        }
        steps
    }

    fn threshold(&self) -> f64 {
        self.aim.threshold(self.best.cost).0
    }

    fn examine(&self, waiting: &Waiting) -> Examined {
        let Parent { region, duals, openings, split, .. } = &*waiting.parent;
        let best = self.best.clone();
        let Some(region) = region.side(self.problem, *split, waiting.first_side) else {
            let record = Record { value: f64::INFINITY, ..Record::default() };
            return Examined { record, best, parent: None };
        };
        let ascent = Ascent::new(duals.clone(), openings.clone());
        let random = self.control.random(waiting.entry as u64);
        let mut node =
            Node::new((self.problem, self.control, self.aim), region, ascent, best, random);
        let rounds = waiting.entry < 200 || waiting.entry % 7 == 0;
        let effort = Effort {
            patience: 3,
            progress: 0.15,
            most_rounds: 60,
            rounding_period: if rounds { 100 } else { 0 },
        };
        node.bound(effort, |_| ());
        Examined::new(waiting.entry, node)
    }

    fn attach(&mut self, entry: usize, inherited: f64, examined: Examined) {
        let Examined { record, best, parent } = examined;
        let value = inherited.max(record.value);
        self.examined += 1;
        self.best.improve(best);
        self.workload += record.fixing_work + record.last_work;
        self.bytes += record.fixings.len() + record.last.len();
        self.entries[entry].record = record;
        let Some(parent) = parent.map(Arc::new) else {
            self.closed = self.closed.min(value);
            return;
        };
        self.entries[entry].children = Some((parent.split, self.entries.len()));
        for first_side in [true, false] {
            let (entry, parent) = (self.entries.len(), Arc::clone(&parent));
            self.waiting.push(Waiting { value, entry, first_side, parent });
            self.entries.push(Entry::unexamined());
        }
    }
}

impl Entry {
    fn unexamined() -> Self {
        Self { record: Record { value: f64::NEG_INFINITY, ..Record::default() }, children: None }
    }
}

impl Examined {
    fn new(entry: usize, node: Node<'_>) -> Self {
        let goes_on = !node.is_settled() && !node.control.must_stop();
        let split = goes_on.then(|| split::choose(&node));
        let Node { region, ascent, best, record, .. } = node;
        let parent = split.map(|split| Parent {
            entry,
            region,
            duals: ascent.duals,
            openings: ascent.openings,
            split,
        });
        Self { record, best, parent }
    }
}

impl Ord for Waiting {
    /// The lowest value comes first.
    fn cmp(&self, other: &Self) -> Ordering {
        other.value.total_cmp(&self.value).then(other.entry.cmp(&self.entry))
    }
}

impl PartialOrd for Waiting {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Waiting {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Waiting {}
