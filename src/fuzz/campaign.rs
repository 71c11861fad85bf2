//! Runs many cases on all threads, with a result that does not depend on how many there are.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::rule::Stop;
use super::{FuzzError, Invariant, Property, Saved, Violation};
use crate::job::{Job, Progress};

/// Which cases to run.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Plan {
    /// The cases are numbered from 0 up to this, over all shards.
    pub cases: u64,
    /// With its number, this decides a case.
    pub seed: u64,
    /// `(i, n)` runs the cases whose numbers equal i modulo n.
    pub shard: (u64, u64),
    /// Whether a property goes on after its first violation.
    pub keep_going: bool,
}

impl Default for Plan {
    fn default() -> Self {
        Self { cases: 1_000, seed: 0, shard: (1, 1), keep_going: false }
    }
}

impl Plan {
    /// How many of this shard's cases have a number below `end`.
    pub(crate) fn count_below(&self, end: u64) -> u64 {
        let (index, shards) = self.shard;
        end.saturating_sub(index % shards).div_ceil(shards)
    }

    fn number(&self, turn: u64) -> u64 {
        self.shard.0 % self.shard.1 + turn * self.shard.1
    }
}

/// How one property fared.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Outcome {
    /// The property's name.
    pub property: String,
    /// What it checks.
    pub invariants: Vec<Invariant>,
    /// How many cases it ran.
    pub cases: u64,
    /// The first violation of each invariant that failed, shrunk.
    pub violations: Vec<Violation>,
}

/// How a run turned out.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Report {
    /// How many cases each property was to run.
    pub planned: u64,
    /// One for each property, in order.
    pub outcomes: Vec<Outcome>,
}

impl Report {
    /// Every violation.
    pub fn violations(&self) -> impl Iterator<Item = &Violation> {
        self.outcomes.iter().flat_map(|outcome| &outcome.violations)
    }

    /// The report of one saved case.
    pub(crate) fn of_replay(properties: &[Property], json: &str) -> Result<Self, FuzzError> {
        let replay = |property: &Property| match property.cases.repeat(Saved::parse(json)?) {
            Ok(violation) => Ok(outcome(property, 1, violation.into_iter().collect())),
            Err(Stop::Error(error)) => Err(error),
            Err(_) => Ok(outcome(property, 0, Vec::new())),
        };
        Ok(Self { planned: 1, outcomes: properties.iter().map(replay).collect::<Result<_, _>>()? })
    }
}

fn outcome(property: &Property, cases: u64, violations: Vec<Violation>) -> Outcome {
    let (name, invariants) = (property.name().to_owned(), property.invariants().to_vec());
    Outcome { property: name, invariants, cases, violations }
}

/// Runs the plan's cases against each property, on the threads of rayon's current pool.
pub fn run(properties: &[Property], plan: &Plan) -> Result<Report, FuzzError> {
    run_as(properties, plan, &Job::new())
}

/// As [`run`], with a deadline, cancellation and progress. The report counts the cases that ran.
///
/// An error cancels the job, which ends the cases on the other threads.
pub fn run_as(properties: &[Property], plan: &Plan, job: &Job<'_>) -> Result<Report, FuzzError> {
    if plan.shard.1 == 0 || plan.shard.0 > plan.shard.1 {
        return Err(FuzzError::Setting("a shard I/N needs I from 1 to N".to_owned()));
    }
    let planned = plan.count_below(plan.cases);
    let trials: Vec<Trial> = properties
        .iter()
        .map(|property| Trial { property, plan, tally: Mutex::default() })
        .collect();
    let (next_turn, finished) = (AtomicU64::new(0), AtomicU64::new(0));
    // Each thread takes the next case itself. As rayon jobs, one case could start while another
    // waits for its solver's parallel work, and run down that case's clock.
    let work = || loop {
        let turn = next_turn.fetch_add(1, Ordering::Relaxed);
        if turn >= planned || trials.iter().all(|trial| trial.is_over_by(plan.number(turn))) {
            return Ok(());
        }
        for trial in &trials {
            if job.must_stop() {
                return Ok(());
            }
            trial.attempt(plan.number(turn), job).inspect_err(|_| job.cancel())?;
        }
        let done = finished.fetch_add(1, Ordering::Relaxed) + 1;
        job.report(Progress { steps: Some((done, planned)), ..Progress::stage("cases") });
    };
    rayon::broadcast(|_| work()).into_iter().collect::<Result<(), FuzzError>>()?;
    Ok(Report { planned, outcomes: trials.iter().map(Trial::outcome).collect() })
}

/// One property's part in a run.
struct Trial<'a> {
    property: &'a Property,
    plan: &'a Plan,
    tally: Mutex<Tally>,
}

#[derive(Default)]
struct Tally {
    cases: u64,
    findings: BTreeMap<Invariant, Finding>,
}

/// Threads finish out of order, so a finding gives way to one with a lower number.
struct Finding {
    first: u64,
    failures: u64,
    shrunk: Option<Violation>,
}

impl Trial<'_> {
    fn tally(&self) -> MutexGuard<'_, Tally> {
        self.tally.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn is_over_by(&self, number: u64) -> bool {
        !self.plan.keep_going && self.tally().findings.values().any(|found| found.first < number)
    }

    fn attempt(&self, number: u64, job: &Job<'_>) -> Result<(), FuzzError> {
        if self.is_over_by(number) {
            return Ok(());
        }
        let fault = match self.property.cases.probe(self.plan.seed, number) {
            Ok(()) => None,
            Err(Stop::Fault(fault)) => Some(fault),
            Err(Stop::Error(error)) => return Err(error),
            Err(Stop::Halted) => return Ok(()),
        };
        self.tally().cases += 1;
        let Some(fault) = fault.filter(|fault| self.record(fault.invariant, number)) else {
            return Ok(());
        };
        let violation = self.property.cases.explain(self.plan.seed, number, fault, job);
        if let Some(found) = self.tally().findings.get_mut(&violation.invariant)
            && found.first == number
        {
            found.shrunk = Some(violation);
        }
        Ok(())
    }

    /// Counts a failure, and tells whether it is the first of its kind so far.
    fn record(&self, invariant: Invariant, number: u64) -> bool {
        let mut tally = self.tally();
        let new = Finding { first: number, failures: 0, shrunk: None };
        let found = tally.findings.entry(invariant).or_insert(new);
        (found.first, found.failures) = (found.first.min(number), found.failures + 1);
        found.first == number
    }

    fn outcome(&self) -> Outcome {
        let Tally { mut cases, findings } = std::mem::take(&mut *self.tally());
        let counted =
            |found: Finding| Some(Violation { failures: found.failures, ..found.shrunk? });
        let mut violations: Vec<Violation> = findings.into_values().filter_map(counted).collect();
        violations.sort_by_key(|violation| violation.case);
        if !self.plan.keep_going {
            // Forget whatever other threads had begun beyond the first violation.
            violations.truncate(1);
            if let Some(first) = violations.first_mut() {
                first.failures = 1;
                cases = first.case.map_or(cases, |number| self.plan.count_below(number + 1));
            }
        }
        outcome(self.property, cases, violations)
    }
}
