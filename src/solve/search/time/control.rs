//! When to stop.
//!
//! The clock is read only in order to stop. So a search that ends by itself gives the same
//! result on any machine and with any number of threads.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::time::Duration;

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::pace::Pace;
use super::workload::Workload;
use crate::instance::Instance;
use crate::job::Progress;
use crate::solve::search::options::{Options, Stop};

/// Each use of random numbers has its own stream, so that none depends on when another ran.
pub(crate) enum Stream {
    FirstCenters,
    Restarts,
    Wandering,
    Dives,
    Node(usize),
}

pub(crate) struct Control<'a> {
    options: &'a Options<'a>,
    pace: Pace<'a>,
    /// Nanoseconds to leave before the deadline, for the check.
    reserve: AtomicU64,
    /// Some step was left out because it could not have been checked in time.
    lacked_time: AtomicBool,
    stopped: OnceLock<Stop>,
}

impl<'a> Control<'a> {
    pub fn new(instance: &'a Instance, options: &'a Options<'a>) -> Self {
        let (reserve, lacked_time, stopped) = Default::default();
        Self { options, pace: Pace::new(instance), reserve, lacked_time, stopped }
    }

    /// Once true, it stays true.
    pub fn must_stop(&self) -> bool {
        if self.options.job.is_cancelled() {
            self.stop(Stop::Interrupted);
        }
        if !self.options.job.has_time(Duration::from_nanos(self.reserve.load(Ordering::Relaxed))) {
            self.stop(Stop::TimeLimit);
        }
        self.stopped.get().is_some()
    }

    pub fn stop(&self, reason: Stop) {
        self.stopped.get_or_init(|| reason);
    }

    pub fn reason(&self) -> Stop {
        let otherwise = if self.lacked_time() { Stop::TimeLimit } else { Stop::Finished };
        self.stopped.get().copied().unwrap_or(otherwise)
    }

    pub fn lacked_time(&self) -> bool {
        self.lacked_time.load(Ordering::Relaxed)
    }

    /// Sets time aside to check a proof of this size, once the search has done work like `first`.
    /// False if too little is left.
    pub fn reserve(&self, workload: Workload, first: Workload) -> bool {
        if self.options.job.remaining().is_none() {
            return true;
        }
        let time = |work| Duration::from_secs_f64(self.pace.seconds(work).min(1e9));
        let (needed, fits) = (time(workload), self.options.job.has_time(time(workload + first)));
        if fits {
            self.reserve.fetch_max(needed.as_nanos() as u64, Ordering::Relaxed);
        } else {
            self.lacked_time.store(true, Ordering::Relaxed);
        }
        fits
    }

    pub fn report(&self, lower_bound: f64, cost: f64) {
        let Options { job, stage, .. } = self.options;
        job.report(Progress { bounds: Some((lower_bound, cost)), ..Progress::stage(stage) });
    }

    pub fn random(&self, stream: Stream) -> ChaCha8Rng {
        let mut random = ChaCha8Rng::seed_from_u64(self.options.seed);
        random.set_stream(match stream {
            Stream::FirstCenters => 0,
            Stream::Restarts => 1,
            Stream::Wandering => u64::MAX,
            Stream::Dives => u64::MAX - 1,
            Stream::Node(number) => 2 + number as u64,
        });
        random
    }
}
