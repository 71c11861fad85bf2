//! Best-first branch and bound, and the proof that its tree makes.
//!
//! Nodes are taken in batches whose size does not depend on the threads, and each sees only what
//! was known before its batch. So the tree is the same with any number of threads.

use std::cmp::Ordering;
use std::collections::BinaryHeap;
use std::fmt::Write;
use std::sync::Arc;

use itertools::Itertools;
use rayon::prelude::*;

use super::dive::Root;
use super::duals::Duals;
use super::effort::Effort;
use super::node::{Node, Record};
use super::region::{Region, Split};
use super::split;
use super::volume::Ascent;
use crate::certificate::solution::Step;
use crate::check::solution::MAX_POSTPONED;
use crate::solve::search::aim::Aim;
use crate::solve::search::layout::problem::Solution;
use crate::solve::search::options::Stop;
use crate::solve::search::setting::Setting;
use crate::solve::search::time::control::Stream;
use crate::solve::search::time::work::Work;
use crate::solve::search::time::workload::Workload;

/// The search stops when the proof and the waiting nodes take this much memory.
const MOST_BYTES: usize = 1 << 29;
/// The nodes of a batch run side by side for these numbers of clients. Smaller nodes are not worth
/// a thread. Larger ones use all the threads themselves, and each needs much memory.
const SIDE_BY_SIDE: std::ops::Range<usize> = 50..50_000;

/// A count that closes a smaller share of the gap is idle.
const IDLE: f64 = 0.02;

pub(crate) struct Tree<'a> {
    setting: Setting<'a>,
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
    /// The work done since the root, and how much its turns so far allow.
    pub work: Work,
    pub allowance: Work,
    pub root: Root,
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
    work: Work,
}

impl<'a> Tree<'a> {
    /// Bounds the root. `observe` gets the best cost and the root's value as they move.
    pub fn new(
        setting: Setting<'a>,
        best: Solution,
        effort: Effort,
        observe: impl Fn(f64, f64),
    ) -> Self {
        let Setting { problem, control, aim, .. } = setting;
        let duals = match aim {
            Aim::Cover(_) => Duals::covering(problem),
            _ => Duals::around(problem, &best.centers),
        };
        let openings = best.centers.iter().map(|&center| (center, 1.0)).collect();
        let (region, ascent) = (Region::whole(problem), Ascent::new(duals, openings));
        let mut root = Node::new(setting, region, ascent, best.clone());
        root.bound(effort, &mut control.random(Stream::Node(0)), |node| {
            observe(node.best.cost, node.record.value)
        });
        let ranked = root.gains.iter().zip(&root.region.free).sorted_by(|a, b| b.0.total_cmp(a.0));
        let mut tree = Self {
            setting,
            best,
            entries: vec![Entry::unexamined()],
            waiting: BinaryHeap::new(),
            closed: f64::INFINITY,
            workload: Workload::default(),
            bytes: 0,
            examined: 0,
            work: 0,
            allowance: 0,
            root: Root {
                region: root.region.clone(),
                work: root.work,
                duals: root.ascent.duals.clone(),
                openings: root.ascent.openings.clone(),
                ranking: root.region.open.iter().copied().chain(ranked.map(|(_, &f)| f)).collect(),
            },
        };
        tree.attach(0, f64::NEG_INFINITY, Examined::new(0, root));
        tree.work = 0;
        tree
    }

    /// No solution within the ceiling has a value below this.
    pub fn value(&self) -> f64 {
        self.waiting.peek().map_or(self.closed, |next| next.value.min(self.closed))
    }

    /// The average solution of the next node's parent; at first, of the root.
    pub fn openings(&self) -> &[(usize, f64)] {
        self.waiting.peek().map_or(&[], |next| &next.parent.openings)
    }

    pub fn is_refuted(&self) -> bool {
        self.value() > self.threshold()
    }

    /// Examines one batch of nodes. False if there is nothing more to do.
    pub fn grow(&mut self) -> bool {
        let problem = self.setting.problem;
        // Two waiting nodes share their parent's duals and region.
        let per_node = 4 * (problem.clients.len() + problem.group_count() + problem.free.len());
        if self.bytes + self.waiting.len() * per_node > MOST_BYTES {
            self.setting.control.stop(Stop::ProofSize);
        }
        if self.setting.aim.is_met(self.best.cost)
            || self.waiting.peek().is_none_or(|next| next.value > self.threshold())
        {
            return false;
        }
        if !self.setting.control.reserve(self.workload, Workload::default()) {
            self.setting.control.stop(Stop::TimeLimit);
        }
        if self.setting.control.must_stop() {
            return false;
        }
        let mut batch = Vec::new();
        let size = (self.examined / 8).clamp(2, 128);
        while batch.len() < size
            && self.waiting.peek().is_some_and(|next| next.value <= self.threshold())
        {
            batch.extend(self.waiting.pop());
        }
        let examined: Vec<Examined> = if !SIDE_BY_SIDE.contains(&problem.clients.len()) {
            batch.iter().map(|waiting| self.examine(waiting)).collect()
        } else {
            batch.par_iter().with_max_len(1).map(|waiting| self.examine(waiting)).collect()
        };
        for (waiting, examined) in batch.into_iter().zip(examined) {
            self.attach(waiting.entry, waiting.value, examined);
            self.retire(waiting.parent.entry);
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
                    writeln!(steps, "{}", split.step(self.setting.problem))
                }
                None => writeln!(steps, "{}{}", record.last, Step::Done),
            };
        }
        steps
    }

    /// Drops a node's own bound once both its sides have better ones.
    fn retire(&mut self, entry: usize) {
        let Entry { record, children: Some((_, first)) } = &self.entries[entry] else { return };
        if self.entries[*first..][..2].iter().all(|side| side.record.value >= record.value) {
            let record = &mut self.entries[entry].record;
            self.bytes -= std::mem::take(&mut record.last).len();
            self.workload = self.workload - std::mem::take(&mut record.last_work);
            record.value = f64::NEG_INFINITY;
        }
    }

    fn threshold(&self) -> f64 {
        self.setting.aim.threshold(self.best.cost).0
    }

    fn examine(&self, waiting: &Waiting) -> Examined {
        let Parent { region, duals, openings, split, .. } = &*waiting.parent;
        let (best, counts) = (self.best.clone(), region.counts.len());
        let Some(region) = region.side(self.setting.problem, *split, waiting.first_side) else {
            return Examined { record: Record::new(f64::INFINITY), best, parent: None, work: 0 };
        };
        let ascent = Ascent::new(duals.clone(), openings.clone());
        let mut node = Node::new(self.setting, region, ascent, best);
        let mut random = self.setting.control.random(Stream::Node(waiting.entry));
        node.bound(Effort::node(waiting.entry), &mut random, |_| ());
        let rise = node.record.value - waiting.value;
        if node.region.counts.len() > counts && rise < IDLE * (self.threshold() - waiting.value) {
            node.region.idle_counts += 1;
        }
        Examined::new(waiting.entry, node)
    }

    fn attach(&mut self, entry: usize, inherited: f64, examined: Examined) {
        let Examined { record, best, parent, work } = examined;
        self.work += work;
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
        Self { record: Record::new(f64::NEG_INFINITY), children: None }
    }
}

impl Examined {
    fn new(entry: usize, node: Node<'_>) -> Self {
        if node.region.postponed == MAX_POSTPONED {
            node.setting.control.stop(Stop::ProofSize);
        }
        let goes_on = !node.is_settled() && !node.setting.control.must_stop();
        let split = goes_on.then(|| split::choose(&node));
        let splitting = usize::from(goes_on) * split::work(&node);
        let Node { region, ascent, best, record, work, .. } = node;
        let parent = split.map(|split| Parent {
            entry,
            region,
            duals: ascent.duals,
            openings: ascent.openings,
            split,
        });
        Self { record, best, parent, work: work + splitting }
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
