//! The deadline, the cancellation and the progress of long work.
//!
//! Work that is stopped does not fail: it returns what it knows by then.
//!
//! ```
//! use std::time::Duration;
//! use rkz::job::{Job, Stopped};
//!
//! let job = Job::new().within(Duration::from_secs(60)).reporting_to(|now| println!("{}", now.stage));
//! let handle = job.clone();
//! std::thread::spawn(move || handle.cancel()).join().unwrap();
//! assert_eq!(job.stopped(), Some(Stopped::Cancelled));
//! ```

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// When a piece of work must stop, and who hears how it is going.
///
/// Clones, and the jobs derived from one, are cancelled together. The lifetime is that of a
/// borrowed listener or flag, and is `'static` without them.
#[derive(Clone, Default)]
pub struct Job<'a> {
    deadline: Option<Instant>,
    cancelled: Arc<AtomicBool>,
    outside_flag: Option<&'a AtomicBool>,
    listener: Option<Arc<dyn Fn(Progress) + Send + Sync + 'a>>,
}

/// Why work has to stop before its end.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Stopped {
    /// The deadline has passed.
    #[error("the time limit was reached")]
    TimeLimit,
    /// The job was cancelled, as by Ctrl-C.
    #[error("interrupted")]
    Cancelled,
}

/// Where a job stands. Nothing here has been checked yet.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Progress {
    /// A few words on what is being done.
    pub stage: &'static str,
    /// The lower bound and the cost in this stage's search for centres, if it has one.
    pub bounds: Option<(f64, f64)>,
    /// The boxes that a search for a proof has examined, and those still open.
    pub boxes: Option<(usize, usize)>,
    /// The steps done and the steps planned, where the work is a list.
    pub steps: Option<(u64, u64)>,
}

impl Progress {
    /// A stage, with no figures.
    pub const fn stage(stage: &'static str) -> Self {
        Self { stage, bounds: None, boxes: None, steps: None }
    }
}

impl<'a> Job<'a> {
    /// A job with no deadline and no listener.
    pub fn new() -> Self {
        Self::default()
    }

    /// The same job, ending at most `limit` from now. `None` changes nothing.
    #[must_use]
    pub fn within(&self, limit: impl Into<Option<Duration>>) -> Self {
        // A deadline too far off to represent is no deadline.
        let end = limit.into().and_then(|limit| Instant::now().checked_add(limit));
        Self { deadline: self.deadline.into_iter().chain(end).min(), ..self.clone() }
    }

    /// The same job, with only a `fraction` of the time that remains.
    #[must_use]
    pub fn share(&self, fraction: f64) -> Self {
        let part = |left: Duration| Duration::try_from_secs_f64(left.as_secs_f64() * fraction);
        self.within(self.remaining().map(|left| part(left).unwrap_or_default()))
    }

    /// The same job, ending early enough to leave `time` for what follows.
    #[must_use]
    pub fn reserving(&self, time: Duration) -> Self {
        self.within(self.remaining().map(|left| left.saturating_sub(time)))
    }

    /// The same job, with `listener` in place of any other. It is called often, and from any thread.
    #[must_use]
    pub fn reporting_to(&self, listener: impl Fn(Progress) + Send + Sync + 'a) -> Self {
        Self { listener: Some(Arc::new(listener)), ..self.clone() }
    }

    /// The same job with no listener, for a part whose own progress would only distract.
    #[must_use]
    pub fn quiet(&self) -> Self {
        Self { listener: None, ..self.clone() }
    }

    /// The same job, which also counts as cancelled while `flag` is set.
    #[must_use]
    pub(crate) fn watching(&self, flag: Option<&'a AtomicBool>) -> Self {
        Self { outside_flag: flag.or(self.outside_flag), ..self.clone() }
    }

    /// Asks the work to stop soon.
    pub fn cancel(&self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }

    /// Whether it has been asked to stop. This does not read the clock.
    pub fn is_cancelled(&self) -> bool {
        let is_set = |flag: &AtomicBool| flag.load(Ordering::Relaxed);
        is_set(&self.cancelled) || self.outside_flag.is_some_and(is_set)
    }

    /// Why the work has to stop now, if it has to.
    pub fn stopped(&self) -> Option<Stopped> {
        if self.is_cancelled() {
            return Some(Stopped::Cancelled);
        }
        (!self.has_time(Duration::ZERO)).then_some(Stopped::TimeLimit)
    }

    /// Whether the work has to stop now.
    pub fn must_stop(&self) -> bool {
        self.stopped().is_some()
    }

    /// The time until the deadline, if there is one.
    pub fn remaining(&self) -> Option<Duration> {
        self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }

    /// Whether more than `needed` remains.
    pub fn has_time(&self, needed: Duration) -> bool {
        self.remaining().is_none_or(|left| left > needed)
    }

    /// Tells the listener, if there is one.
    pub fn report(&self, progress: Progress) {
        if let Some(listener) = &self.listener {
            listener(progress);
        }
    }
}

impl fmt::Debug for Job<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Job")
            .field("remaining", &self.remaining())
            .field("cancelled", &self.is_cancelled())
            .finish_non_exhaustive()
    }
}
