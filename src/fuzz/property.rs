//! A property: a way to draw cases, the invariants to check on them, and a way to shrink them.

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::rule::{Fault, Pace, Rule, Stop, guarded};
use super::{FuzzError, Invariant, Saved, Violation, shrink};
use crate::job::Job;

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
    fn explain(&self, seed: u64, number: u64, fault: Fault, job: &Job<'_>) -> Violation;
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

    fn explain(&self, seed: u64, number: u64, fault: Fault, job: &Job<'_>) -> Violation {
        let mut rng = stream(seed, number);
        let case = self.rule.draw(&mut rng, number);
        let (case, fault) = shrink::shrink(&self.rule, case, fault, &mut rng, job);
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
                Ok(Some(self.cases.explain(seed, number, fault, &Job::new())))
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
