//! How an optimum depends on a claim's constants: along a range, and at its best.

mod sweep;
mod tune;

pub(crate) use sweep::{Step, sweep};
pub(crate) use tune::{Tuned, tune};

use super::{Options, ProveError};
use crate::claim::{Claim, ClaimError, Goal};
use crate::exact::Rational;
use crate::job::Job;

/// The values that a `const` may take. `lo` is below `hi`.
#[derive(Debug, Clone)]
pub(crate) struct Span {
    pub name: String,
    pub lo: Rational,
    pub hi: Rational,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum VaryError {
    #[error(
        "this needs a claim that ends in `maximize` or `minimize`; for `show A <= B`, write `maximize A - B`"
    )]
    NoObjective,
    #[error(transparent)]
    Claim(#[from] ClaimError),
    #[error(transparent)]
    Prove(#[from] ProveError),
}

impl Span {
    fn width(&self) -> Rational {
        self.hi.clone() - &self.lo
    }

    fn at(&self, share: Rational) -> Rational {
        share * self.width() + &self.lo
    }
}

/// A claim with some of its constants left open.
struct Family<'a> {
    /// Stands for the claim's file in error messages.
    file: &'a str,
    claim: &'a Claim,
    spans: &'a [Span],
    maximize: bool,
}

impl<'a> Family<'a> {
    fn new(file: &'a str, claim: &'a Claim, spans: &'a [Span]) -> Result<Self, VaryError> {
        let Goal::Optimize { maximize, .. } = claim.goal else {
            return Err(VaryError::NoObjective);
        };
        Ok(Self { file, claim, spans, maximize })
    }

    /// The claim with a value for each span.
    fn member(&self, values: &[Rational]) -> Result<Claim, ClaimError> {
        let chosen = self.spans.iter().map(|span| span.name.clone()).zip(values.iter().cloned());
        let settings: Vec<_> = self.claim.settings().iter().cloned().chain(chosen).collect();
        Claim::parse_with(self.file, self.claim.text(), &settings)
    }
}

/// One clock for all the proofs that `options` allow.
fn whole_job(options: &Options) -> Job<'static> {
    options.job.within(options.time_limit)
}

/// The options for one proof within `job`.
fn options_within(options: &Options, job: &Job<'static>) -> Options {
    Options { job: job.clone(), time_limit: None, ..options.clone() }
}
