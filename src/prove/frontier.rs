//! The tree as far as it is built, and its open boxes, most doubtful first.

use std::cmp::Ordering;
use std::collections::{BinaryHeap, VecDeque};

use super::cases::Case;
use super::region::Region;
use crate::certificate::proof::Step;

/// A box that is not yet closed.
#[derive(Clone)]
pub(super) struct Open {
    pub slot: usize,
    pub case: Case,
    pub region: Region,
    pub level: usize,
    /// How many steps lie above it.
    pub depth: usize,
    /// A bound on the goal's margin, from the box or its parent.
    pub excess: f64,
    /// How many terms a series should have, by what the last one above showed.
    pub length: Option<usize>,
}

enum Content {
    Open,
    /// With the slot of its first child.
    Step(Step, usize),
    Subtree(Vec<Step>),
}

struct Slot {
    content: Content,
    parent: usize,
    case: Case,
}

pub(super) struct Frontier {
    root: Open,
    slots: Vec<Slot>,
    heap: BinaryHeap<Open>,
    /// Boxes with no bound at all, oldest first. They must not starve the others.
    unbounded: VecDeque<Open>,
    /// Boxes on which nothing helps.
    pub stuck: Vec<Open>,
    /// The boxes that whole subtrees have closed.
    grafted: Vec<Open>,
    turns: usize,
}

impl Frontier {
    pub fn new(region: Region, level: usize) -> Self {
        let root =
            Open { slot: 0, case: 0, region, level, depth: 0, excess: f64::INFINITY, length: None };
        Self {
            unbounded: [root.clone()].into(),
            root,
            slots: vec![Slot { content: Content::Open, parent: 0, case: 0 }],
            heap: BinaryHeap::new(),
            stuck: Vec::new(),
            grafted: Vec::new(),
            turns: 0,
        }
    }

    pub fn domain(&self) -> &Region {
        &self.root.region
    }

    pub fn open(&self) -> impl Iterator<Item = &Open> {
        self.heap.iter().chain(&self.unbounded).chain(&self.stuck)
    }

    pub fn open_count(&self) -> usize {
        self.heap.len() + self.unbounded.len() + self.stuck.len()
    }

    pub fn most_doubtful(&self) -> Option<&Open> {
        self.unbounded.front().into_iter().chain(self.heap.peek()).chain(self.stuck.first()).max()
    }

    /// A box that is stuck, or else the most doubtful.
    pub fn worst(&self) -> Option<&Open> {
        self.stuck.first().or(self.most_doubtful())
    }

    pub fn push(&mut self, open: Open) {
        if open.excess.is_finite() { self.heap.push(open) } else { self.unbounded.push_back(open) }
    }

    pub fn pop(&mut self) -> Option<Open> {
        self.turns += 1;
        match self.turns.is_multiple_of(2) {
            true => self.heap.pop().or_else(|| self.unbounded.pop_front()),
            false => self.unbounded.pop_front().or_else(|| self.heap.pop()),
        }
    }

    /// Takes note that the goal's margin has fallen everywhere by `amount`. Single steps stay
    /// valid, but an identity does not, so the subtrees are taken back.
    pub fn loosen(&mut self, amount: f64) {
        let mut open = std::mem::take(&mut self.heap).into_vec();
        self.grafted.iter().for_each(|open| self.slots[open.slot].content = Content::Open);
        open.append(&mut self.grafted);
        open.append(&mut self.stuck);
        for open in open {
            self.push(Open { excess: (open.excess - amount).max(f64::MIN), ..open });
        }
    }

    /// Records a step. The children of a `case` are about the problem `first_case` and the next.
    pub fn take(&mut self, open: Open, step: Step, first_case: Case) {
        let first_child = self.slots.len();
        for (index, region) in regions(&step, &open.region).into_iter().enumerate() {
            let case = if let Step::Case(_) = step { first_case + index } else { open.case };
            self.slots.push(Slot { content: Content::Open, parent: open.slot, case });
            self.push(Open {
                slot: first_child + index,
                case,
                region,
                depth: open.depth + 1,
                ..open
            });
        }
        self.slots[open.slot].content = Content::Step(step, first_child);
    }

    /// The boxes from the root down to this one. Each has whether a step other than a split made it.
    pub fn path_to(&self, last: &Open) -> Vec<(Open, bool)> {
        let above = |&slot: &usize| (slot > 0).then(|| self.slots[slot].parent);
        let slots: Vec<usize> = std::iter::successors(Some(last.slot), above).collect();
        let mut path = vec![(self.root.clone(), true)];
        for (depth, &slot) in slots.iter().rev().enumerate().skip(1) {
            let (parent, Slot { case, .. }) = (&path[depth - 1].0, &self.slots[slot]);
            let Content::Step(step, first_child) = &self.slots[parent.slot].content else { break };
            let region = regions(step, &parent.region).swap_remove(slot - first_child);
            let open = Open { slot, case: *case, region, depth, ..*parent };
            path.push((open, !matches!(step, Step::Split { .. })));
        }
        path
    }

    /// Replaces all that is below a box by a finished subtree.
    pub fn graft(&mut self, open: Open, steps: Vec<Step>) {
        self.slots[open.slot].content = Content::Subtree(steps);
        // A child comes after its parent.
        let mut is_below = vec![false; self.slots.len()];
        for slot in open.slot..is_below.len() {
            is_below[slot] = slot == open.slot || is_below[self.slots[slot].parent];
        }
        self.heap.retain(|open| !is_below[open.slot]);
        self.unbounded.retain(|open| !is_below[open.slot]);
        self.stuck.retain(|open| !is_below[open.slot]);
        self.grafted.retain(|open| !is_below[open.slot]);
        self.grafted.push(open);
    }

    /// The steps in preorder, if every box is closed.
    pub fn into_steps(mut self) -> Option<Vec<Step>> {
        let (mut steps, mut pending) = (Vec::with_capacity(self.slots.len()), vec![0]);
        while let Some(slot) = pending.pop() {
            match std::mem::replace(&mut self.slots[slot].content, Content::Open) {
                Content::Open => return None,
                Content::Step(step, first_child) => {
                    pending.extend((first_child..first_child + step.children()).rev());
                    steps.push(step);
                }
                Content::Subtree(subtree) => steps.extend(subtree),
            }
        }
        Some(steps)
    }
}

/// The boxes of a step's children.
fn regions(step: &Step, region: &Region) -> Vec<Region> {
    match step {
        Step::Split { variable, at } => region.clone().split(*variable, at).into(),
        Step::Face(ends) => vec![region.clone().face(ends)],
        Step::Taylor(it) if !it.infinite => vec![region.clone().face(&[(it.variable, it.upper)])],
        _ => (0..step.children()).map(|_| region.clone()).collect(),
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
