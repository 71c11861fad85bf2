//! Many compact groups, which need cuts for the bound and reweighting for the centres.

use itertools::Itertools;
use rkz::certificate::solution::Certificate;
use rkz::check::solution::check;
use rkz::instance::{Groups, Instance};
use rkz::solve::Solution;

use crate::exactness::exact;
use crate::instances::{optimum, regions};

fn has_cuts(solution: &Solution) -> bool {
    solution.certificate().to_string().contains("\ncut ")
}

#[test]
fn proofs_by_cuts_agree_with_brute_force() {
    let mut with_cuts = 0;
    for seed in 0..60 {
        let whole = regions(seed, 24, 4, 4 + seed as usize % 2);
        let instance = whole.with_candidates(&(0..96).step_by(4).collect_vec()).unwrap();
        let open = if seed % 3 == 0 { vec![seed as usize % 24] } else { Vec::new() };
        let (solution, best) = (exact(&instance, &open), optimum(&instance, &open));
        assert!(
            solution.is_optimal() && (solution.cost() - best).abs() <= 1e-9 * best,
            "seed {seed}"
        );
        assert!(solution.lower_bound() <= best * (1.0 + 1e-14), "seed {seed}");
        with_cuts += usize::from(has_cuts(&solution));

        let (text, lower) = (solution.certificate().to_string(), solution.lower_bound());
        let raised =
            text.replace(&format!("lower {lower:?}"), &format!("lower {:?}", best * (1.0 + 1e-12)));
        assert!(check(&instance, &raised.parse::<Certificate>().unwrap()).is_err(), "seed {seed}");
        let lowered =
            text.replace(&format!("lower {lower:?}"), &format!("lower {:?}", lower * 0.9));
        assert!(check(&instance, &lowered.parse::<Certificate>().unwrap()).is_ok(), "seed {seed}");
    }
    assert!(with_cuts > 10, "only {with_cuts} proofs have cuts");
}

/// The assignment LP leaves gaps of tens of percent on these.
#[test]
fn fifty_regions_are_proved_by_small_trees() {
    for seed in 0..4 {
        let solution = exact(&regions(seed, 50, 6, 10), &[]);
        assert!(solution.is_optimal() && has_cuts(&solution), "seed {seed}");
        assert!(solution.verified().cases() < 500, "{} cases", solution.verified().cases());
    }
}

/// Bisection alone leaves this open, so cuts and the long local search go on.
#[test]
fn a_hard_radius_is_proved_by_cuts() {
    let space = regions(3, 250, 2, 1).space().clone();
    let solution = exact(&Instance::new(space, Groups::singletons(500), 18, 1).unwrap(), &[]);
    assert!(solution.is_optimal() && has_cuts(&solution));
}
