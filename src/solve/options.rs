//! What to solve with, and why a request is refused.

use std::fmt;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use crate::check::solution::Rejection;
use crate::instance::{Instance, InstanceError};
use crate::job::{Job, Progress};

const DEFAULT_TIME_LIMIT: Duration = Duration::from_secs(60);

/// An algorithm.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, clap::ValueEnum)]
#[non_exhaustive]
pub enum Method {
    /// Good centres at once, then a bound that closes in on them until the time limit
    #[default]
    Auto,
    /// The same search, run to the end
    Exact,
    /// The best k of the midpoint closure of a bicriteria solution
    Fpt,
    /// Within 1 + epsilon of optimal, by guessing leaders and radii on a coreset
    Epas,
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Auto => "auto",
            Self::Exact => "exact",
            Self::Fpt => "fpt",
            Self::Epas => "epas",
        })
    }
}

/// How to solve.
#[derive(Clone)]
#[non_exhaustive]
pub struct Options<'a> {
    /// The algorithm.
    pub method: Method,
    /// The accuracy of [`Method::Epas`], and of the bicriteria solution of [`Method::Fpt`].
    /// By default 0.1.
    pub epsilon: f64,
    /// [`Method::Auto`] and [`Method::Exact`] stop once the lower bound is within this fraction
    /// of the cost. By default 0: optimal.
    pub gap: f64,
    /// By default none for [`Method::Exact`], and 60 seconds otherwise.
    pub time_limit: Option<Duration>,
    /// The same seed gives the same result, unless the run is cut short.
    pub seed: u64,
    /// Candidates that must be centres. Bounds and guarantees then refer to such choices only.
    pub open: Vec<usize>,
    /// The candidates whose closure [`Method::Fpt`] searches. By default it finds its own.
    pub bicriteria: Option<Vec<usize>>,
    /// Cancels the run, hears of its progress, and may set an earlier deadline.
    pub job: Job<'a>,
    /// Set this from elsewhere to stop soon, with the best result so far.
    pub interrupt: Option<&'a AtomicBool>,
    /// Told as the run advances, in place of the job's listener.
    pub progress: Option<&'a (dyn Fn(Progress) + Sync)>,
}

impl Default for Options<'_> {
    fn default() -> Self {
        Self {
            method: Method::default(),
            epsilon: 0.1,
            gap: 0.0,
            time_limit: None,
            seed: 0,
            open: Vec::new(),
            bicriteria: None,
            job: Job::new(),
            interrupt: None,
            progress: None,
        }
    }
}

impl fmt::Debug for Options<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Options")
            .field("method", &self.method)
            .field("epsilon", &self.epsilon)
            .field("gap", &self.gap)
            .field("time_limit", &self.time_limit)
            .field("seed", &self.seed)
            .field("open", &self.open)
            .field("bicriteria", &self.bicriteria)
            .finish_non_exhaustive()
    }
}

impl Options<'_> {
    /// The defaults, with another method.
    pub fn with_method(method: Method) -> Self {
        Self { method, ..Self::default() }
    }

    pub(crate) fn effective_time_limit(&self) -> Option<Duration> {
        self.time_limit.or((self.method != Method::Exact).then_some(DEFAULT_TIME_LIMIT))
    }

    pub(super) fn validate(&self, instance: &Instance) -> Result<(), SolveError> {
        if !(self.epsilon > 0.0 && self.epsilon.is_finite()) {
            return Err(SolveError::Epsilon(self.epsilon));
        }
        if !(0.0..=1.0).contains(&self.gap) {
            return Err(SolveError::Gap(self.gap));
        }
        instance.validate_open(&self.open).map_err(SolveError::Open)?;
        let Some(bicriteria) = &self.bicriteria else { return Ok(()) };
        let candidates = instance.candidate_count();
        match bicriteria.iter().max() {
            Some(&position) if position < candidates => Ok(()),
            Some(&position) => Err(InstanceError::Candidate { position, candidates }),
            None => Err(InstanceError::Empty { what: "centres" }),
        }
        .map_err(SolveError::Bicriteria)
    }
}

/// Why there is no solution or no coreset. `unreached` lists the clients that the given centres, or
/// the best that were found, leave out.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs)] // Each message documents its variant.
pub enum SolveError {
    #[error("epsilon is {0}; it must be greater than 0")]
    Epsilon(f64),
    #[error("the gap is {0}; it is a fraction of the cost, from 0 to 1")]
    Gap(f64),
    #[error("in the centres that must be open: {0}")]
    Open(InstanceError),
    #[error("in the given centres: {0}")]
    Centers(InstanceError),
    #[error("candidate {0} must be open, but is not among the given centres")]
    NotACenter(usize),
    #[error("in the bicriteria solution: {0}")]
    Bicriteria(InstanceError),
    #[error("no choice of {k} of the candidates{} reaches every client", holding(.open))]
    OutOfReach { k: usize, open: Vec<usize>, unreached: Vec<usize> },
    #[error("no choice of {k} of the candidates{} was found to reach every client, nor was that ruled out", holding(.open))]
    ReachUndecided { k: usize, open: Vec<usize>, unreached: Vec<usize> },
    #[error(
        "the weights are too far apart, or the costs too large, to search among unreachable pairs; rescale them"
    )]
    PenaltyRange,
    #[error("the given centres do not reach every client")]
    Unreached { unreached: Vec<usize> },
    #[error("{0} needs a distance for every pair, but some are unreachable")]
    UnreachablePairs(&'static str),
    #[error("an instance derived from this one is out of range: {0}")]
    Derived(#[from] InstanceError),
    #[error("the checker rejected the search's proof, which is a fault in rkz: {0}")]
    Rejected(#[from] Rejection),
}

fn holding(open: &[usize]) -> String {
    if open.is_empty() { String::new() } else { format!(" that holds {open:?}") }
}
