//! When, and on which boxes, the costly ways to close a box are tried.
//!
//! Failed attempts are paid for in boxes examined, so that they take a bounded share of the time.

use std::collections::HashMap;

use crate::prove::frontier::Open;

/// With no sign of trouble, the first attempt comes after this many boxes.
const FIRST_ATTEMPT: usize = 4096;
/// What one attempt may take at first, in boxes. It grows by this share of all the work so far.
const LEAST_BUDGET: usize = 4096;
const BUDGET_SHARE: usize = 16;
const LEAST_PAUSE: usize = 32;
/// A box is tried again once the budget has grown by this factor.
const GROWTH: usize = 4;
/// Of the boxes that other steps than splits made, the root and this many of the last are tried.
const TURNING_POINTS: usize = 3;

pub(super) struct Schedule {
    next: usize,
    earliest: usize,
    /// The work on attempts so far.
    pub spent: usize,
    /// Whether boxes alone are not expected to end the search.
    pub is_troubled: bool,
    /// The budget with which each slot was last tried.
    tried: HashMap<usize, usize>,
}

impl Schedule {
    /// Trouble brings no attempt before the `earliest` number of boxes.
    pub fn after(earliest: usize) -> Self {
        Self { earliest, next: FIRST_ATTEMPT, spent: 0, is_troubled: false, tried: HashMap::new() }
    }

    pub fn note_trouble(&mut self, examined: usize) {
        if !std::mem::replace(&mut self.is_troubled, true) {
            self.next = self.next.min(examined.max(self.earliest));
        }
    }

    /// The first box that is stuck gets its attempts at once.
    pub fn note_stuck(&mut self, examined: usize, is_first: bool) {
        self.is_troubled = true;
        self.next = if is_first { examined } else { self.next };
    }

    /// Starts afresh on a problem that has changed, once it has stayed the same for a while.
    pub fn restart(&mut self, examined: usize) {
        self.tried.clear();
        if self.is_troubled {
            self.next = examined + LEAST_PAUSE.max(examined / 4);
        }
    }

    pub fn is_due(&self, examined: usize) -> bool {
        examined >= self.next
    }

    pub fn budget(&self, examined: usize) -> usize {
        if self.is_troubled {
            LEAST_BUDGET + (examined + self.spent) / BUDGET_SHARE
        } else {
            LEAST_BUDGET / 8
        }
    }

    /// The boxes of a path that are to be tried, from the root down.
    pub fn sites(&self, path: Vec<(Open, bool)>, examined: usize) -> Vec<Open> {
        let turns: Vec<usize> = path.iter().filter(|it| it.1).map(|it| it.0.depth).collect();
        let late_turns =
            &turns[turns.len().saturating_sub(if self.is_troubled { TURNING_POINTS } else { 1 })..];
        let (last_turn, last) = (turns[turns.len() - 1], path.len() - 1);
        // Each depth is about half as much again as the one before.
        let is_rung = |depth: usize| depth < 4 || matches!(depth >> depth.trailing_zeros(), 1 | 3);
        let is_chosen = |&Open { depth, .. }: &Open| {
            let is_below = self.is_troubled
                && (is_rung(depth)
                    || depth == last
                    || depth > last_turn && is_rung(depth - last_turn));
            depth == 0 || late_turns.contains(&depth) || is_below
        };
        let is_fresh = |open: &Open| {
            self.tried.get(&open.slot).is_none_or(|&old| self.budget(examined) >= GROWTH * old)
        };
        path.into_iter().map(|it| it.0).filter(|open| is_chosen(open) && is_fresh(open)).collect()
    }

    pub fn note_failure(&mut self, slot: usize, examined: usize) {
        self.tried.insert(slot, self.budget(examined));
    }

    /// Pauses after attempts that closed nothing, and cost about as much as `spent` boxes.
    pub fn pause(&mut self, examined: usize, spent: usize) {
        let pause = if self.is_troubled {
            LEAST_PAUSE.max(examined / 4).max(spent / 16)
        } else {
            3 * examined
        };
        self.next = examined + pause;
    }
}
