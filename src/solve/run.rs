//! The clock and the hooks of one run, shared by its stages.

use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use super::{Options, Progress, SolveError, Stop, search};
use crate::certificate::solution::{Certificate, Proof};
use crate::check::solution::{Verified, check};
use crate::instance::Instance;
use crate::job::Job;

#[derive(Clone, Copy)]
pub(super) struct Run<'a> {
    pub options: &'a Options<'a>,
    deadline: Option<Instant>,
}

impl<'a> Run<'a> {
    pub fn start(options: &'a Options<'a>) -> Self {
        let limit = options.effective_time_limit();
        Self { options, deadline: limit.and_then(|limit| Instant::now().checked_add(limit)) }
    }

    /// The same clock, with other options.
    pub fn with_options<'b>(&self, options: &'b Options<'b>) -> Run<'b> {
        Run { options, deadline: self.deadline }
    }

    pub fn remaining(&self) -> Option<Duration> {
        self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }

    /// The same run, with only a fraction of the time that remains.
    pub fn share(&self, fraction: f64) -> Self {
        let deadline = self.remaining().map(|time| Instant::now() + time.mul_f64(fraction));
        Self { deadline, ..*self }
    }

    /// The same run, ending early enough to leave `time` for what follows.
    pub fn reserving(&self, time: Duration) -> Self {
        let deadline = self.remaining().map(|left| Instant::now() + left.saturating_sub(time));
        Self { deadline, ..*self }
    }

    /// Why the run has to stop now, if it has to.
    pub fn cut_short(&self) -> Option<Stop> {
        if self.options.interrupt.is_some_and(|flag| flag.load(Ordering::Relaxed)) {
            return Some(Stop::Interrupted);
        }
        self.remaining().filter(Duration::is_zero).map(|_| Stop::TimeLimit)
    }

    pub fn announce(&self, stage: &'static str) {
        self.tell(Progress { stage, bounds: None });
    }

    /// Calls `work` with the search options that carry this run's clock and hooks.
    pub fn search<T>(&self, stage: &'static str, work: impl FnOnce(search::Options<'_>) -> T) -> T {
        self.announce(stage);
        let job = Job::new().within(self.remaining()).watching(self.options.interrupt);
        work(search::Options {
            job: job.reporting_to(move |now| self.tell(Progress { stage, bounds: now.bounds })),
            stage,
            seed: self.options.seed,
            open: &self.options.open,
            ..search::Options::default()
        })
    }

    fn tell(&self, progress: Progress) {
        if let Some(listener) = self.options.progress {
            listener(progress);
        }
    }
}

/// Has the checker replay a proof.
pub(super) fn verify(
    instance: &Instance,
    centers: &[usize],
    open: &[usize],
    proof: Proof,
) -> Result<(Certificate, Verified), SolveError> {
    let certificate = Certificate::new(instance, centers, open, proof);
    let verified = check(instance, &certificate)?;
    Ok((certificate, verified))
}
