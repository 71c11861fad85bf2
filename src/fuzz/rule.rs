//! What each kind of property provides: cases, a check, and simpler cases.

use std::panic::{AssertUnwindSafe, catch_unwind};

use rand_chacha::ChaCha8Rng;
use serde_json::Value;

use super::{FuzzError, Invariant, Sample, Saved};

/// An invariant that failed, and how.
#[derive(Debug, Clone)]
pub(crate) struct Fault {
    pub invariant: Invariant,
    pub message: String,
}

/// Why a check did not pass.
#[derive(Debug)]
pub(crate) enum Stop {
    Fault(Fault),
    Error(FuzzError),
    /// The run was told to end; the case counts for nothing.
    Halted,
}

impl Invariant {
    pub(super) fn fails(self, message: impl ToString) -> Stop {
        Stop::Fault(Fault { invariant: self, message: message.to_string() })
    }

    /// State what must hold, never its negation, so that a NaN fails.
    pub(super) fn require(self, holds: bool, message: impl FnOnce() -> String) -> Result<(), Stop> {
        if holds { Ok(()) } else { Err(self.fails(message())) }
    }
}

/// How long to wait for an answer.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Pace {
    /// For the whole limit.
    Patient,
    /// For less. Shrinking a hang would otherwise spend the whole limit at every step.
    Hasty,
}

/// One kind of property.
pub(super) trait Rule: Send + Sync + 'static {
    type Case: Clone;

    /// What `check` can report, besides a crash.
    fn invariants(&self) -> Vec<Invariant>;

    fn draw(&self, rng: &mut ChaCha8Rng, number: u64) -> Self::Case;

    fn check(&self, case: &Self::Case, pace: Pace) -> Result<(), Stop>;

    /// Strictly simpler cases, boldest first. `None` holds the place of a step that does not apply.
    fn simpler<'a>(&'a self, case: &'a Self::Case)
    -> impl Iterator<Item = Option<Self::Case>> + 'a;

    /// A new and smaller case, if `stuck` is still too large to read at a glance.
    fn draw_smaller(&self, _rng: &mut ChaCha8Rng, _stuck: &Self::Case) -> Option<Self::Case> {
        None
    }

    /// The instance that shows the case, and whatever else `restore` needs.
    fn save(&self, case: &Self::Case) -> (Option<Sample>, Value);

    fn restore(&self, saved: Saved) -> Result<Self::Case, String>;
}

/// Checks a case, and counts a panic as a crash.
pub(super) fn guarded<R: Rule>(rule: &R, case: &R::Case, pace: Pace) -> Result<(), Stop> {
    catch_unwind(AssertUnwindSafe(|| rule.check(case, pace))).unwrap_or_else(|payload| {
        let text = payload.downcast_ref::<String>().map(String::as_str);
        let text = text.or(payload.downcast_ref::<&str>().copied()).unwrap_or("no message");
        Err(Invariant::Crash.fails(format!("it panicked: {text}")))
    })
}
