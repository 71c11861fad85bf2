//! The size of a proof, as the checker feels it.

use std::ops::{Add, AddAssign, Sub};

/// What checking a proof involves.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Workload {
    /// Pairs of a priced client and a candidate that is not closed, in one thread's share.
    pub pairs: usize,
    pub steps: usize,
    pub bytes: usize,
}

impl Workload {
    /// One `prices` step.
    pub fn pricing(clients: usize, candidates: usize, bytes: usize) -> Self {
        // The checker shares out blocks of 256 candidates, and each client has an overhead.
        let pairs = clients * (candidates + 64);
        let tasks = (pairs / 1_000_000).clamp(1, candidates.div_ceil(256).max(1));
        let cores = std::sync::LazyLock::force(&CORES);
        let threads =
            if tasks == 1 { 1 } else { tasks.min(*cores).min(rayon::current_num_threads()) };
        Self { pairs: pairs / threads, steps: 1, bytes }
    }
}

static CORES: std::sync::LazyLock<usize> =
    std::sync::LazyLock::new(|| std::thread::available_parallelism().map_or(1, usize::from));

impl Add for Workload {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            pairs: self.pairs + other.pairs,
            steps: self.steps + other.steps,
            bytes: self.bytes + other.bytes,
        }
    }
}

impl Sub for Workload {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self {
            pairs: self.pairs - other.pairs,
            steps: self.steps - other.steps,
            bytes: self.bytes - other.bytes,
        }
    }
}

impl AddAssign for Workload {
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}
