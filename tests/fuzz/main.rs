//! The invariants hold for our code, fail for planted faults, and reach users through `rkz fuzz`.

mod command;
#[path = "../common/mod.rs"]
mod common;
mod planted_lemmas;
mod planted_solvers;
mod properties;

use itertools::Itertools;
use rkz::fuzz::{Answer, Invariant, Plan, Property, Sample, Violation, run};

/// Runs the default plan, which must break `invariant`, and returns a violation that replays.
#[track_caller]
fn caught(property: Property, invariant: Invariant) -> Violation {
    let report = run(std::slice::from_ref(&property), &Plan::default()).unwrap();
    let violation = report.violations().next().expect("the fault went unnoticed").clone();
    assert_eq!(violation.invariant, invariant, "{violation:?}");
    let again = property.replay(&violation.to_json()).unwrap().expect("the replay passed");
    assert_eq!((again.invariant, &again.message), (invariant, &violation.message));
    violation
}

/// The cost by the library's own code, which the fuzzer does not use.
fn cost(sample: &Sample, centers: &[usize]) -> f64 {
    sample.instance().unwrap().cost(centers)
}

fn cheapest(sample: &Sample, cost: impl Fn(&[usize]) -> f64) -> Vec<usize> {
    let subsets = (0..sample.facilities.len()).combinations(sample.k);
    subsets.map(|centers| (cost(&centers), centers)).min_by(|a, b| a.0.total_cmp(&b.0)).unwrap().1
}

fn optimum(sample: &Sample) -> Vec<usize> {
    let instance = sample.instance().unwrap();
    cheapest(sample, |centers| instance.cost(centers))
}

/// A right solver that makes every claim it can.
fn brute_force(sample: &Sample) -> Answer {
    let mut answer = Answer::new(optimum(sample));
    answer.cost = Some(cost(sample, &answer.centers));
    answer.lower_bound = answer.cost;
    answer
}
