//! The options and the job of one run, shared by its stages.

use std::time::Duration;

use super::{Options, Progress, SolveError, Stop, search};
use crate::certificate::solution::{Certificate, Proof};
use crate::check::solution::{Verified, check};
use crate::instance::Instance;
use crate::job::{Job, Stopped};

pub(super) struct Run<'a> {
    pub options: &'a Options<'a>,
    job: Job<'a>,
}

impl<'a> Run<'a> {
    pub fn start(options: &'a Options<'a>) -> Self {
        let job = options.job.within(options.effective_time_limit()).watching(options.interrupt);
        let listening = options.progress.map(|listener| job.reporting_to(listener));
        Self { options, job: listening.unwrap_or(job) }
    }

    /// The same job, with other options.
    pub fn with_options(&self, options: &'a Options<'a>) -> Self {
        Self { options, job: self.job.clone() }
    }

    pub fn remaining(&self) -> Option<Duration> {
        self.job.remaining()
    }

    /// The same run, with only a fraction of the time that remains.
    pub fn share(&self, fraction: f64) -> Self {
        Self { job: self.job.share(fraction), ..*self }
    }

    /// The same run, ending early enough to leave `time` for what follows.
    pub fn reserving(&self, time: Duration) -> Self {
        Self { job: self.job.reserving(time), ..*self }
    }

    /// Why the run has to stop now, if it has to.
    pub fn cut_short(&self) -> Option<Stop> {
        self.job.stopped().map(|reason| match reason {
            Stopped::Cancelled => Stop::Interrupted,
            Stopped::TimeLimit => Stop::TimeLimit,
        })
    }

    pub fn announce(&self, stage: &'static str) {
        self.job.report(Progress::stage(stage));
    }

    /// Calls `work` with the search options that carry this run's job.
    pub fn search<T>(&self, stage: &'static str, work: impl FnOnce(search::Options<'_>) -> T) -> T {
        self.announce(stage);
        work(search::Options {
            job: self.job.clone(),
            stage,
            seed: self.options.seed,
            open: &self.options.open,
            ..search::Options::default()
        })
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
