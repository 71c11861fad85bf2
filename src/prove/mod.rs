//! Untrusted search for proofs of claims. Nothing is reported until the checker has replayed it.
//!
//! ```
//! use rkz::claim::Claim;
//! use rkz::prove::{Options, Verdict, prove};
//!
//! let claim = Claim::parse("example", "var x in [0, 2]\nshow sqrt(x) - x <= 0.26")?;
//! let outcome = prove(&claim, &Options::default())?;
//! assert_eq!(outcome.verdict(), Verdict::Proved);
//! rkz::check::proof::check(outcome.certificate().unwrap())?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod cases;
mod decide;
mod draft;
mod effort;
mod enclose;
mod frontier;
mod numeric;
mod outcome;
mod points;
pub(crate) mod rationals;
mod region;
mod round;
pub(crate) mod sample;
mod search;
mod stage;
pub(crate) mod vary;
mod ways;

use std::time::Duration;

pub(crate) use draft::Draft;
pub(crate) use effort::Effort;
pub(crate) use enclose::Aim;
pub use outcome::{Limit, Outcome, Undecided, Verdict};

use crate::certificate::proof::Certificate;
use crate::check::proof::{Rejection, check};
use crate::claim::Claim;
use crate::job::Job;

/// The most digits that an enclosure can have.
pub(crate) const MAX_DIGITS: u32 = 300;

/// The share of the time limit by which the check may pass it.
const OVERTIME: f64 = 0.7;

/// How hard to try. Start from [`Options::default`] and change fields.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Options {
    /// An enclosure is at most 10^−`digits`·max(1, |value|) wide. From 1 to 300; by default 12.
    pub digits: u32,
    /// How long the search may take; by default a minute. The check follows it, and the search stops
    /// early if the two together would take twice as long.
    pub time_limit: Option<Duration>,
    /// How many boxes one search may examine, which bounds the memory; by default 4 million.
    pub max_boxes: usize,
    /// Can cancel the search, and hears how it goes.
    pub job: Job<'static>,
    /// Whether to find out if the assumptions of a `show` claim hold anywhere.
    pub(crate) checks_vacuity: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            digits: 12,
            time_limit: Some(Duration::from_secs(60)),
            max_boxes: 4_000_000,
            job: Job::new(),
            checks_vacuity: true,
        }
    }
}

/// Why there is no verdict at all.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ProveError {
    /// The options ask for too few or too many digits.
    #[error("the number of digits must be from 1 to the limit of {MAX_DIGITS}")]
    Digits,
    /// The search produced a certificate that the checker does not accept.
    #[error("the checker rejects the proof that was found, so nothing is established: {0}")]
    Rejected(#[from] Rejection),
}

/// Proves or refutes a claim, or encloses its optimum.
pub fn prove(claim: &Claim, options: &Options) -> Result<Outcome, ProveError> {
    searching(options, |effort| {
        let draft = Draft::search(claim, effort, &Aim::Digits);
        let mut checked = None;
        if draft.has_evidence() {
            let text = Certificate { theorem: None, sections: vec![draft.section] }.to_string();
            checked = Some((check(&text)?, text));
        }
        Ok(Outcome { checked, undecided: draft.undecided, satisfiable: draft.satisfiable })
    })
}

/// Runs `attempt`, which searches and then checks. Floating point misjudges a step very rarely,
/// so only after a rejection is it run again with each step confirmed as it is found.
pub(crate) fn searching<T>(
    options: &Options,
    attempt: impl Fn(Effort<'_>) -> Result<T, Rejection>,
) -> Result<T, ProveError> {
    if !(1..=MAX_DIGITS).contains(&options.digits) {
        return Err(ProveError::Digits);
    }
    let Options { digits, max_boxes, time_limit, ref job, checks_vacuity } = *options;
    let effort = Effort {
        digits,
        job: &job.within(time_limit),
        whole_job: job,
        max_boxes,
        checks_vacuity,
        overtime: job.within(time_limit).remaining().unwrap_or_default().mul_f64(OVERTIME),
        careful: false,
    };
    Ok(attempt(effort).or_else(|_| attempt(Effort { careful: true, ..effort }))?)
}
