//! Right code passes, and the fuzzer's own promises hold.

use std::collections::HashSet;
use std::sync::{Arc, LazyLock, Mutex};

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rkz::fuzz::{Answer, Contract, Invariant, Plan, Property, Sample, run};
use serde_json::json;

use crate::{brute_force, cheapest, common, cost};

static BUILT_IN: LazyLock<Vec<Property>> = LazyLock::new(|| Property::built_in().unwrap());

fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Default::default()
    }
}

prop_compose! {
    /// Planar instances from proptest's own generators, as a second source besides the fuzzer's.
    fn instances()(points in 1..8usize, facilities in 1..7usize)(
        points in vec([-4..5i32, -4..5i32], points),
        weights in vec(vec(0..4u8, points), 1..4),
        facilities in vec([-4..5i32, -4..5i32], facilities),
        k in 1..=facilities,
        z in 1..5u32,
    ) -> String {
        let members = Vec::from_iter(0..points.len());
        let groups = weights.iter().map(|weights| json!({ "members": members, "weights": weights }));
        json!({ "k": k, "z": z, "points": points, "facilities": facilities, "groups": Vec::from_iter(groups) }).to_string()
    }
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn our_methods_and_the_lemmas_hold_on_drawn_cases(seed: u64, number in 0..1000u64) {
        for property in BUILT_IN.iter() {
            prop_assert_eq!(property.check(seed, number).unwrap(), None);
        }
    }

    #[test]
    fn they_hold_on_small_lattices(instance in instances()) {
        for property in BUILT_IN.iter().filter(|property| property.name() != "hardness") {
            prop_assert_eq!(property.replay(&instance).unwrap(), None);
        }
    }
}

fn plan(cases: u64) -> Plan {
    let mut plan = Plan::default();
    plan.cases = cases;
    plan
}

fn solver(solve: impl Fn(&Sample) -> Answer + Send + Sync + 'static) -> Property {
    Property::solver("test", Contract::default(), solve).unwrap()
}

#[test]
fn a_right_solver_passes_ten_thousand_cases() {
    let report = run(&[solver(brute_force)], &plan(10_000)).unwrap();
    assert_eq!((report.violations().next(), report.outcomes[0].cases), (None, 10_000));
}

#[test]
fn other_ties_and_a_cost_printed_to_six_decimals_are_no_faults() {
    let property = solver(|sample| {
        let (instance, last) = (sample.instance().unwrap(), sample.facilities.len() - 1);
        let mirrored =
            |centers: &[usize]| Vec::from_iter(centers.iter().map(|center| last - center));
        let mut answer = Answer::new(mirrored(&cheapest(sample, |x| instance.cost(&mirrored(x)))));
        answer.cost = format!("{:.6}", cost(sample, &answer.centers)).parse().ok();
        answer
    });
    assert_eq!(run(&[property], &Plan::default()).unwrap().violations().next(), None);
}

/// Every instance that a right solver is shown, in sorted order.
fn shown(plan: &Plan) -> Vec<String> {
    let seen = Arc::new(Mutex::new(Vec::new()));
    let log = seen.clone();
    let property = solver(move |sample| {
        log.lock().unwrap().push(json!(sample).to_string());
        brute_force(sample)
    });
    run(&[property], plan).unwrap();
    let mut seen = seen.lock().unwrap().clone();
    seen.sort();
    seen
}

#[test]
fn shards_together_run_the_same_cases_as_one_machine() {
    let part = |index| {
        let mut plan = plan(50);
        plan.shard = (index, 3);
        shown(&plan)
    };
    let mut parts = [part(1), part(2), part(3)].concat();
    parts.sort();
    assert_eq!(parts, shown(&plan(50)));
    assert_eq!(part(0), part(3));
    let mut reseeded = plan(50);
    reseeded.seed = 1;
    assert_ne!(parts, shown(&reseeded));
}

#[test]
fn the_report_does_not_depend_on_the_threads() {
    for keep_going in [false, true] {
        let mut plan = plan(200);
        plan.keep_going = keep_going;
        let report = |threads| {
            let property = solver(|sample| match sample.points.len() {
                5 => Answer::new(Vec::new()),
                4 => Answer::new((0..sample.k).collect()),
                _ => brute_force(sample),
            });
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| run(&[property], &plan).unwrap())
        };
        assert_eq!(report(1), report(5));
        assert_eq!(report(1).violations().count() > 1, keep_going);
    }
}

/// The solver is right on every instance but those that a change has produced, which only the
/// comparison of the two runs looks at.
#[test]
fn each_change_catches_an_exact_solver_that_it_upsets() {
    thread_local!(static SECOND: std::cell::Cell<bool> = const { std::cell::Cell::new(false) });
    let mut broken = HashSet::new();
    let property = solver(|sample| match SECOND.replace(!SECOND.get()) {
        false => brute_force(sample),
        true => Answer::new((0..sample.k).collect()),
    });
    for number in 0..40 {
        SECOND.set(false);
        broken.extend(property.check(0, number).unwrap().map(|violation| violation.invariant));
    }
    let changes =
        [Invariant::Permutation, Invariant::Translation, Invariant::Splitting, Invariant::Scaling];
    assert_eq!(broken, changes.into());
}

#[test]
fn a_case_too_large_for_brute_force_still_shows_a_poor_answer() {
    let points = Vec::from_iter((0..60).map(|x| [x]));
    let instance =
        json!({ "k": 10, "points": points, "groups": [{ "members": Vec::from_iter(0..60) }] });
    let first_k = solver(|sample| Answer::new((0..sample.k).collect()));
    assert_eq!(first_k.replay(&instance.to_string()).unwrap().unwrap().invariant, Invariant::Ratio);
    let spread = solver(|_| Answer::new((2..60).step_by(6).collect()));
    assert_eq!(spread.replay(&instance.to_string()).unwrap(), None);
}

#[test]
fn a_violation_saved_in_version_1_still_replays() {
    let saved =
        std::fs::read_to_string(common::project_file("tests/samples/violation-v1.json")).unwrap();
    // Nearest to the origin, which is right before the translation and wrong after it.
    let property =
        solver(|sample| Answer::new(cheapest(sample, |x| sample.facilities[x[0]][0].abs())));
    let violation = property.replay(&saved).unwrap().unwrap();
    assert_eq!(violation.invariant, Invariant::Translation);
    assert_eq!(violation.to_json(), saved);
    let newer = property.replay(&saved.replace("\"version\":1", "\"version\":2"));
    assert!(newer.unwrap_err().to_string().contains("version 2"));
}
