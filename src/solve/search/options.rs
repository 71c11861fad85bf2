//! What a search is asked for, and what it tells its caller.

use crate::job::Job;

/// What to search for, and when to stop.
#[derive(Clone, Default)]
pub(crate) struct Options<'a> {
    /// Stop once the bound is within this fraction of the cost. At 0, stop when optimal.
    pub gap: f64,
    /// The search returns early enough for its proof to be checked by the deadline, and reports
    /// whenever either end moves.
    pub job: Job<'a>,
    /// What the reports call this search.
    pub stage: &'static str,
    pub seed: u64,
    /// Candidates that must be centres. They must pass `Instance::validate_open`.
    pub open: &'a [usize],
    /// Centres to start from, if any. They must be candidates.
    pub start: &'a [usize],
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
