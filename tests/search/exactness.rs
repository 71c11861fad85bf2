//! The search against brute force, and the checker against bounds that are too high.

use itertools::Itertools;
use rkz::certificate::solution::Certificate;
use rkz::check::solution::check;
use rkz::instance::{Groups, Instance, Points, Space};
use rkz::solve::{Method, Options, Solution, solve};

use crate::instances::{awkward, optimum};

pub fn exact(instance: &Instance, open: &[usize]) -> Solution {
    let mut options = Options::default();
    (options.method, options.open) = (Method::Exact, open.to_vec());
    // A search that goes round in circles then fails, instead of hanging.
    options.time_limit = Some(std::time::Duration::from_secs(120));
    solve(instance, &options).unwrap_or_else(|error| panic!("{error}: {open:?}, {instance:?}"))
}

/// Returns how many of the proofs had more than one case.
fn assert_exact(seeds: std::ops::Range<u64>, most_clients: usize, most_candidates: usize) -> usize {
    let mut branched = 0;
    for seed in seeds {
        let (instance, open) = awkward(seed, most_clients, most_candidates);
        let (solution, best) = (exact(&instance, &open), optimum(&instance, &open));
        let (cost, bound) = (solution.cost(), solution.lower_bound());
        let context = format!("seed {seed}: {bound} ≤ {best} ≤ {cost}");
        assert!(solution.is_optimal() && (cost - best).abs() <= 1e-9 * best, "{context}");
        assert!(bound <= best * (1.0 + 1e-14), "{context}");
        assert!(open.iter().all(|f| solution.centers().contains(f)), "{context}");
        branched += usize::from(solution.verified().cases() > 1);

        let text = solution.certificate().to_string();
        for too_high in
            [best * (1.0 + 1e-12) + 1e-300, best * 1.01 + 1e-300, best + 1.0 + best * 1e-9]
        {
            let forged = text.lines().map(|line| match line.starts_with("lower ") {
                true => format!("lower {too_high:?}"),
                false => line.to_owned(),
            });
            let forged: Certificate = forged.collect_vec().join("\n").parse().unwrap();
            assert!(check(&instance, &forged).is_err(), "{context}: accepted {too_high}");
        }
    }
    branched
}

#[test]
fn tiny_instances_are_solved_exactly() {
    assert_exact(0..4000, 12, 12);
}

#[test]
fn instances_too_large_to_enumerate_are_solved_exactly() {
    assert!(assert_exact(10_000..12_000, 48, 22) > 20);
}

/// The relaxation gives each street one and a half centres, whichever single candidates are closed.
#[test]
fn a_fractional_number_of_centres_is_split_on() {
    let rows = (0..400).map(|i| [f64::from(i % 200) + 5000.0 * f64::from(i / 200)]).collect_vec();
    let mut groups = Groups::new();
    groups.push(None, &(0..200).collect_vec(), None).unwrap();
    groups.push(None, &(200..400).collect_vec(), None).unwrap();
    let instance =
        Instance::new(Space::euclidean(Points::from_rows(&rows).unwrap()), groups, 3, 1).unwrap();
    let solution = exact(&instance, &[]);
    assert_eq!((solution.cost(), solution.lower_bound()), (10_000.0, 10_000.0));
    assert!(solution.verified().cases() <= 8, "{} cases", solution.verified().cases());
}

/// 121 points of a grid need 16 centres for a radius of 1 in the maximum norm, and 9 for 2.
#[test]
fn the_radius_of_a_grid_is_proved() {
    let rows = (0..121).map(|i| [f64::from(i % 11), f64::from(i / 11)]).collect_vec();
    let points = Points::from_rows(&rows).unwrap();
    let space = Space::points(points, None, "linf".parse().unwrap(), Default::default()).unwrap();
    for (k, radius) in [(16, 1.0), (15, 2.0), (9, 2.0), (8, 3.0)] {
        let instance = Instance::new(space.clone(), Groups::singletons(121), k, 1).unwrap();
        let solution = exact(&instance, &[]);
        assert_eq!((solution.cost(), solution.lower_bound()), (radius, radius), "k = {k}");
    }
}

/// Squares of these differences underflow, so a cost of zero would be a false claim of optimality.
#[test]
fn costs_lost_to_underflow_are_not_called_optimal() {
    let points = Points::from_rows(&[[0.0], [1e-200], [1.0]]).unwrap();
    let instance = Instance::new(Space::euclidean(points), Groups::single(3), 2, 2).unwrap();
    let solution = exact(&instance, &[]);
    assert_eq!((solution.cost(), solution.lower_bound()), (0.0, 0.0));
    assert_eq!((solution.is_optimal(), solution.verified().gap()), (false, 1.0));
}
