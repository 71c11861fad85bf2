//! When, and on which boxes, the costly ways to close a box are tried.
//!
//! Failed attempts are paid for in boxes examined, so that they take a bounded share of the time.

use std::collections::HashMap;

use super::frontier::Open;

/// With no sign of trouble, the first attempt comes after this many boxes.
const FIRST_ATTEMPT: usize = 4096;
const LEAST_BUDGET: usize = 256;
const LEAST_PAUSE: usize = 32;
/// A box is tried again once the budget has grown by this factor.
const GROWTH: usize = 4;
/// Of the boxes that other steps than splits made, the root and this many of the last are tried.
const TURNING_POINTS: usize = 3;

pub(super) struct Schedule {
    next: usize,
    /// Whether boxes alone are not expected to end the search.
    pub is_troubled: bool,
    /// The budget with which each slot was last tried.
    tried: HashMap<usize, usize>,
}

impl Schedule {
    pub fn new() -> Self {
        Self { next: FIRST_ATTEMPT, is_troubled: false, tried: HashMap::new() }
    }

    pub fn note_trouble(&mut self, examined: usize) {
        if !std::mem::replace(&mut self.is_troubled, true) {
            self.next = self.next.min(examined);
        }
    }

    /// Starts afresh on a problem that has changed, and with `at_once` without a pause.
    pub fn restart(&mut self, at_once: bool) {
        self.tried.clear();
        self.next = if at_once { 0 } else { self.next };
    }

    pub fn is_due(&self, examined: usize) -> bool {
        examined >= self.next
    }

    pub fn budget(&self, examined: usize) -> usize {
        LEAST_BUDGET + if self.is_troubled { examined / 4 } else { 0 }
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
            LEAST_PAUSE.max(examined / 4).max(spent / 2)
        } else {
            3 * examined
        };
        self.next = examined + pause;
    }
}
