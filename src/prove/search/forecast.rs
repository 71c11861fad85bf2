//! How long the check of a tree will take, so that a search can stop before it outgrows its time.

use std::time::{Duration, Instant};

/// One step in this many is put to the checker, and timed.
const SAMPLE_PERIOD: u32 = 256;

#[derive(Default)]
pub(super) struct Forecast {
    steps: u32,
    /// The last few samples. Their median counts, so that one hiccup of the machine does not.
    recent: [Duration; 3],
    total: Duration,
}

impl Forecast {
    /// Counts a step that the checker will have to verify, as `verify` does.
    pub fn note(&mut self, verify: impl FnOnce()) {
        self.steps = self.steps.wrapping_add(1);
        if self.steps.is_multiple_of(SAMPLE_PERIOD) {
            let start = Instant::now();
            verify();
            self.recent.rotate_left(1);
            self.recent[2] = start.elapsed();
            let mut sorted = self.recent;
            sorted.sort();
            self.total += sorted[1] * SAMPLE_PERIOD;
        }
    }

    pub fn time(&self) -> Duration {
        self.total / rayon::current_num_threads() as u32
    }
}
