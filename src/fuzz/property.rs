//! A property: a way to draw cases, the invariants to check on them, and a way to shrink them.

use std::panic::{AssertUnwindSafe, catch_unwind};

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use serde_json::Value;

use super::{FuzzError, Halt, Invariant, Sample, Saved, Violation, shrink};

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

/// A case's stream of random numbers depends on nothing else, so any machine can draw any case.
fn stream(seed: u64, number: u64) -> ChaCha8Rng {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    rng.set_stream(number);
    rng
}

/// A [`Rule`] with its type of case hidden.
pub(super) trait Cases: Send + Sync {
    fn probe(&self, seed: u64, number: u64) -> Result<(), Stop>;
    /// Shrinks a case on which `probe` found `fault`.
    fn explain(&self, seed: u64, number: u64, fault: Fault, halt: &Halt) -> Violation;
    fn repeat(&self, saved: Saved) -> Result<Option<Violation>, Stop>;
}

struct Named<R> {
    name: String,
    rule: R,
}

impl<R: Rule> Named<R> {
    fn violation(&self, case: &R::Case, number: Option<u64>, fault: Fault) -> Violation {
        let (sample, setting) = self.rule.save(case);
        let (property, Fault { invariant, message }) = (self.name.clone(), fault);
        Violation { property, invariant, message, case: number, failures: 1, sample, setting }
    }
}

impl<R: Rule> Cases for Named<R> {
    fn probe(&self, seed: u64, number: u64) -> Result<(), Stop> {
        guarded(&self.rule, &self.rule.draw(&mut stream(seed, number), number), Pace::Patient)
    }

    fn explain(&self, seed: u64, number: u64, fault: Fault, halt: &Halt) -> Violation {
        let mut rng = stream(seed, number);
        let case = self.rule.draw(&mut rng, number);
        let (case, fault) = shrink::shrink(&self.rule, case, fault, &mut rng, halt);
        self.violation(&case, Some(number), fault)
    }

    fn repeat(&self, saved: Saved) -> Result<Option<Violation>, Stop> {
        let case =
            self.rule.restore(saved).map_err(|reason| Stop::Error(FuzzError::Replay(reason)))?;
        match guarded(&self.rule, &case, Pace::Patient) {
            Err(Stop::Fault(fault)) => Ok(Some(self.violation(&case, None, fault))),
            other => other.map(|()| None),
        }
    }
}

/// Invariants on one piece of code, with the cases to try them on.
pub struct Property {
    name: String,
    invariants: Vec<Invariant>,
    pub(super) cases: Box<dyn Cases>,
}

impl Property {
    pub(super) fn new(name: &str, rule: impl Rule) -> Self {
        let mut invariants = rule.invariants();
        invariants.insert(0, Invariant::Crash);
        let name = name.to_owned();
        Self { cases: Box::new(Named { name: name.clone(), rule }), name, invariants }
    }

    /// Its name in reports.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What it checks.
    pub fn invariants(&self) -> &[Invariant] {
        &self.invariants
    }

    /// Checks one case, which depends only on `seed` and `number`, and shrinks it if it fails.
    pub fn check(&self, seed: u64, number: u64) -> Result<Option<Violation>, FuzzError> {
        match self.cases.probe(seed, number) {
            Ok(()) | Err(Stop::Halted) => Ok(None),
            Err(Stop::Fault(fault)) => {
                Ok(Some(self.cases.explain(seed, number, fault, &Halt::default())))
            }
            Err(Stop::Error(error)) => Err(error),
        }
    }

    /// Checks what [`Violation::to_json`] wrote, or any JSON instance with coordinates.
    pub fn replay(&self, json: &str) -> Result<Option<Violation>, FuzzError> {
        match self.cases.repeat(Saved::parse(json)?) {
            Err(Stop::Error(error)) => Err(error),
            other => Ok(other.ok().flatten()),
        }
    }
}

impl std::fmt::Debug for Property {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Property").field("name", &self.name).finish_non_exhaustive()
    }
}
