//! What a search is asked for, and what it tells its caller.

use std::sync::atomic::AtomicBool;
use std::time::Instant;

/// What to search for, and when to stop.
#[derive(Clone, Copy, Default)]
pub(crate) struct Options<'a> {
    /// Stop once the bound is within this fraction of the cost. At 0, stop when optimal.
    pub gap: f64,
    /// Return early enough for the proof to be checked by then.
    pub deadline: Option<Instant>,
    pub seed: u64,
    /// Candidates that must be centres. They must pass `Instance::validate_open`.
    pub open: &'a [usize],
    /// Centres to start from, if any. They must be candidates.
    pub start: &'a [usize],
    /// Stop soon after this is set.
    pub interrupt: Option<&'a AtomicBool>,
    /// Told whenever either end moves.
    pub progress: Option<&'a (dyn Fn(Progress) + Sync)>,
}

/// Where the search stands. Nothing here has been checked.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Progress {
    pub cost: f64,
    pub lower_bound: f64,
}

/// Why the search returned.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Stop {
    /// It did all that was asked.
    Finished,
    TimeLimit,
    Interrupted,
    /// The proof reached the limit on its size.
    ProofSize,
}

/// How far a search goes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Depth {
    /// Centres only.
    Centers,
    /// Also the bound before any split.
    Root,
    /// Until the gap is closed.
    Tree,
}
