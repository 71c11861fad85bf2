//! Encloses an optimum at evenly spaced values of one constant.

use itertools::Itertools;

use super::{Family, Span, VaryError, options_within, whole_job};
use crate::check::proof::Finding;
use crate::claim::{Claim, ClaimError};
use crate::exact::Rational;
use crate::job::{Job, Progress};
use crate::prove::{MAX_DIGITS, Options, Verdict, prove};

/// Every value first gets this many boxes, so that a hard one cannot starve the easy ones.
const FIRST_BOXES: usize = 20_000;
/// Digits are absolute below 1. An optimum that stays under this is enclosed again, to more.
const SMALL: f64 = 1e-2;
const MAX_EXTRA_DIGITS: f64 = 30.0;

/// What is known at one value of the constant.
pub(crate) struct Step {
    pub at: Rational,
    /// Checked bounds on the optimum, from below and from above.
    pub ends: [Option<Rational>; 2],
    /// Why they are not an enclosure to the digits asked for, if they are not.
    pub shortfall: Option<Shortfall>,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum Shortfall {
    #[error("undecided within the limits")]
    Undecided,
    #[error("the assumptions hold nowhere")]
    Vacuous,
    #[error("line {0} is undefined at some point")]
    Undefined(usize),
    #[error(transparent)]
    Unreadable(ClaimError),
}

impl Step {
    pub fn is_undecided(&self) -> bool {
        matches!(self.shortfall, Some(Shortfall::Undecided))
    }
}

/// Takes `intervals` + 1 values, from one end of `span` to the other.
pub(crate) fn sweep(
    file: &str,
    claim: &Claim,
    span: &Span,
    intervals: u32,
    options: &Options,
) -> Result<Vec<Step>, VaryError> {
    let (family, job) = (Family::new(file, claim, std::slice::from_ref(span))?, whole_job(options));
    let values = (0..=intervals).map(|step| span.at((step, intervals).into()));
    let blank = |at| Step { at, ends: [None, None], shortfall: Some(Shortfall::Undecided) };
    let mut steps = values.map(blank).collect_vec();
    // If no value makes a claim, the fault is not in the value.
    if steps.iter().all(|step| family.member(std::slice::from_ref(&step.at)).is_err()) {
        family.member(std::slice::from_ref(&span.lo))?;
    }
    let quick = Options { max_boxes: options.max_boxes.min(FIRST_BOXES), ..options.clone() };
    improve(&family, steps.iter_mut().collect(), &quick, &job)?;
    if quick.max_boxes < options.max_boxes {
        improve(&family, steps.iter_mut().filter(|it| it.is_undecided()).collect(), options, &job)?;
    }
    let ends = steps.iter().flat_map(|step| step.ends.iter().flatten());
    let largest = ends.map(|end| end.to_f64().abs()).fold(0.0, f64::max);
    if largest < SMALL {
        // Bounds that only straddle zero do not tell how small the optimum is.
        let is_blind = largest <= 10f64.powi(-(options.digits as i32));
        let extra = if is_blind { MAX_EXTRA_DIGITS / 2.0 } else { -largest.log10() };
        let digits = (options.digits + extra.min(MAX_EXTRA_DIGITS) as u32).min(MAX_DIGITS);
        let enclosed = steps.iter_mut().filter(|step| step.shortfall.is_none());
        improve(&family, enclosed.collect(), &Options { digits, ..quick }, &job)?;
    }
    Ok(steps)
}

/// Proves at each step, and keeps the better of the old and the new bounds.
fn improve(
    family: &Family<'_>,
    steps: Vec<&mut Step>,
    options: &Options,
    job: &Job<'static>,
) -> Result<(), VaryError> {
    let count = steps.len();
    for (done, step) in steps.into_iter().enumerate().take_while(|_| !job.must_stop()) {
        let steps = Some((done as u64, count as u64));
        job.report(Progress { steps, ..Progress::stage("values") });
        let claim = match family.member(std::slice::from_ref(&step.at)) {
            Ok(claim) => claim,
            Err(error) => {
                step.shortfall = Some(Shortfall::Unreadable(error));
                continue;
            }
        };
        // Most proofs end early, so each may take more than an even share.
        let turn = job.share((3.0 / (count - done + 2) as f64).min(1.0)).quiet();
        let outcome = prove(&claim, &options_within(options, &turn))?;
        match outcome.established().map(|established| established.finding()) {
            Some(Finding::Optimum { lower, upper, .. }) => {
                let [low, high] = &mut step.ends;
                *low = low.iter().chain(lower).max().cloned();
                *high = high.iter().chain(upper).min().cloned();
                step.shortfall.take_if(|_| outcome.verdict() == Verdict::Proved);
            }
            Some(Finding::Vacuous) => step.shortfall = Some(Shortfall::Vacuous),
            Some(Finding::Refuted { line, .. }) => {
                step.shortfall = Some(Shortfall::Undefined(*line))
            }
            _ => {}
        }
    }
    Ok(())
}
