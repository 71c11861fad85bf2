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

/// One group sets the cost and thousands of choices tie, so the other multipliers must all but vanish.
#[test]
fn many_slack_groups_do_not_hold_the_bound_back() {
    let place = |i: usize, shift: f64| [(i * 7 % 19) as f64 + shift, (i * 5 % 11) as f64];
    let points = |count, shift| {
        Points::from_rows(&(0..count).map(|i| place(i, shift)).collect_vec()).unwrap()
    };
    let space = Space::points(
        points(40, 0.0),
        Some(points(24, 0.3)),
        Default::default(),
        Default::default(),
    );
    let mut groups = Groups::singletons(40);
    groups.push(None, &[0, 1], Some(&[500.0, 500.0])).unwrap();
    let solution = exact(&Instance::new(space.unwrap(), groups, 12, 1).unwrap(), &[]);
    assert!(solution.is_optimal() && (solution.cost() - 300.0).abs() < 1e-9);
    assert!(solution.verified().cases() < 100, "{} cases", solution.verified().cases());
}

/// The client of weight 0.001 needs a price for each unit of weight far above the others'.
#[test]
fn very_uneven_weights_among_ties_need_no_large_tree() {
    let json = br#"{"k": 10, "metric": "linf",
        "points": [[-256],[0],[-512],[512],[-2],[4],[256],[256],[-512],[-256],[32],[-4],[-512],[4],[-2],[512],[-256]],
        "facilities": [[-512],[-128],[-16],[0],[2],[1],[16],[256],[-256],[-128],[0],[512],[8],[32],[0],[-8],[1024],
                       [256],[-256],[-16],[-256],[-16],[-32],[-512],[64],[256],[256],[8],[-8]],
        "groups": [{"members": [3,6,9,10,15,16], "weights": [0.1,0.1,1,1,30,1000]},
                   {"members": [1,2,4,7,8,11,12,13,14], "weights": [1,30,1000,1000,30,0.1,1,0.001,30]},
                   {"members": [0,5], "weights": [1,0.001]}]}"#;
    let solution = exact(&rkz::read::from_bytes(json, &Default::default()).unwrap().instance, &[]);
    assert!(solution.is_optimal() && (solution.cost() - 2060.402).abs() < 1e-9);
    assert!(solution.verified().cases() < 100, "{} cases", solution.verified().cases());
}

/// The gap is a few parts in ten thousand. The Lagrangian tree alone takes thousands of cases.
#[test]
fn a_tiny_gap_among_ties_is_closed_by_cuts() {
    let json = br#"{"k": 12, "z": 3, "metric": "l2", "points": [[-19], [20], [-2], [3], [-14],
        [-4], [6], [-5], [-11], [-15], [10], [14], [10], [17], [0], [-11], [-16], [-8], [-6], [9],
        [-13], [3], [15], [-8], [-10], [3], [-8], [16], [16], [-7], [-9], [-14], [2], [6], [-8],
        [-8], [-18], [-15], [-7], [-9], [14], [4], [3], [-19], [-17], [12], [-8], [3], [15], [-2],
        [-16], [-4]], "groups": [{"members": [1, 3, 6, 9, 10, 12, 13, 14, 17, 23, 24, 26, 28, 29,
        30, 31, 32, 38, 39, 42, 46, 48, 49, 50, 51], "weights": [1, 0.001, 1, 0.1, 30, 1000, 1, 30,
        1, 1000, 1, 1, 1000, 1000, 1, 1, 0.001, 0.001, 1, 1, 1000, 1, 1000, 1, 1]}, {"members": [0,
        2, 5, 7, 8, 11, 16, 18, 22, 33, 36, 37, 41, 43, 44, 45], "weights": [30, 1000, 0.001, 30,
        0.1, 0.1, 1, 1, 0.1, 30, 0.001, 30, 1000, 1, 0.1, 30]}, {"members": [15, 19, 21, 25, 34,
        40], "weights": [30, 1000, 1000, 1000, 30, 0.1]}, {"members": [4, 20, 27, 35, 47],
        "weights": [1, 1000, 1, 0.001, 1]}]}"#;
    let solution = exact(&rkz::read::from_bytes(json, &Default::default()).unwrap().instance, &[]);
    assert!(solution.is_optimal() && (solution.cost() / 484.502 - 1.0).abs() < 1e-9);
    assert!(solution.verified().cases() < 100, "{} cases", solution.verified().cases());
}
