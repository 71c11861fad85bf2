//! Each method's promise, against brute force.

use std::sync::atomic::AtomicBool;

use itertools::Itertools;
use rkz::instance::{Groups, Instance, Metric, Points, Rounding, Space};
use rkz::solve::{
    Construction, Details, Guarantee, Method, Options, Origin, Solution, Stop, closure, coreset,
    solve,
};

use crate::instances::{best_of, clustered, optimum, small};

const CASES: u64 = 500;
/// Room for the gap that counts as optimal, and for rounding.
const SLACK: f64 = 1.0 + 2e-9;

fn options(method: Method, epsilon: f64) -> Options<'static> {
    let mut options = Options::with_method(method);
    options.epsilon = epsilon;
    options
}

/// Solves the small cases, asserts what every method owes, and passes each on with its optimum.
fn for_each_case(method: Method, mut judge: impl FnMut(u64, &Instance, &Options, &Solution, f64)) {
    for seed in 0..CASES {
        let instance = small(seed);
        let mut options = options(method, [0.02, 0.2, 1.0][seed as usize % 3]);
        options.seed = seed;
        options.open.extend(seed.is_multiple_of(5).then_some(instance.candidate_count() - 1));
        let solution = solve(&instance, &options).unwrap_or_else(|error| panic!("{seed}: {error}"));
        let best = optimum(&instance, &options.open);
        instance.validate_centers(solution.centers()).unwrap();
        assert!(options.open.iter().all(|it| solution.centers().contains(it)), "{seed}");
        let cost = instance.cost(solution.centers());
        assert!((solution.cost() - cost).abs() <= 1e-12 * cost, "{seed}");
        assert!(solution.lower_bound() <= best * (1.0 + 1e-13), "{seed}");
        assert_eq!(solution.stop(), Stop::Finished, "{seed}");
        judge(seed, &instance, &options, &solution, best);
    }
}

#[test]
fn exact_equals_brute_force() {
    for_each_case(Method::Exact, |seed, _, _, solution, best| {
        assert!(solution.is_optimal() && solution.cost() <= best * SLACK, "{seed}");
    });
}

#[test]
fn fpt_returns_the_best_of_the_closure_and_keeps_its_guarantee() {
    let mut rounded = 0;
    for_each_case(Method::Fpt, |seed, instance, options, solution, best| {
        let Details::Fpt { bicriteria, closure, guarantee, .. } = solution.details() else {
            panic!()
        };
        assert!(bicriteria.cost <= (1.0 + options.epsilon) * best * SLACK, "{seed}");
        assert!(solution.cost() <= best_of(instance, closure, &options.open) * SLACK, "{seed}");
        let geometry = instance.space().geometry();
        match *guarantee {
            Guarantee::Euclidean(_) => assert!(instance.is_euclidean(), "{seed}"),
            Guarantee::Metric(_) => assert!(!instance.is_euclidean(), "{seed}"),
            Guarantee::NotMetric => {
                let may_break = |it: &rkz::instance::Geometry| {
                    it.rounding() != Rounding::Exact || it.metric() == Metric::Cosine
                };
                assert!(geometry.is_none_or(may_break), "{seed}");
            }
            other => panic!("{seed}: {other:?}"),
        }
        assert!(guarantee.ratio().is_none_or(|it| solution.cost() <= it * best * SLACK), "{seed}");
        rounded += u64::from(bicriteria.origin == Origin::LpRounding);
    });
    assert!(rounded > CASES / 2, "the LP served only {rounded} cases");
}

#[test]
fn fpt_keeps_its_guarantee_from_a_poor_bicriteria_solution() {
    for seed in 0..CASES {
        let instance = small(seed);
        let mut options = options(Method::Fpt, 0.1);
        options.bicriteria = Some((0..instance.candidate_count()).step_by(3).collect());
        let solution = solve(&instance, &options).unwrap();
        let promised = solution.guarantee().map(|ratio| ratio * optimum(&instance, &[]));
        assert!(promised.is_none_or(|promised| solution.cost() <= promised * SLACK), "{seed}");
    }
}

#[test]
fn epas_is_within_epsilon() {
    let mut shrunk = 0;
    for_each_case(Method::Epas, |seed, instance, options, solution, best| {
        assert_eq!(solution.guarantee(), Some(1.0 + options.epsilon), "{seed}");
        assert!(solution.cost() <= (1.0 + options.epsilon) * best * SLACK, "{seed}");
        let Details::Epas { net_size, .. } = solution.details() else { panic!() };
        shrunk += usize::from(*net_size < instance.candidate_count());
    });
    assert!(shrunk > 50, "the nets dropped a candidate in only {shrunk} cases");
}

fn on_a_line(clients: &[f64], candidates: &[f64], k: usize) -> Instance {
    let points = |values: &[f64]| Points::new(1, values.to_vec()).unwrap();
    let space =
        Space::points(points(clients), Some(points(candidates)), Metric::L2, Rounding::Exact);
    Instance::new(space.unwrap(), Groups::single(clients.len()), k, 1).unwrap()
}

#[test]
fn epas_guesses_the_radius_zero() {
    let instance = on_a_line(&[0.0, 1.0], &[0.001, 1.001, 0.0, 1.0], 2);
    assert_eq!(solve(&instance, &options(Method::Epas, 1.0)).unwrap().centers(), [2, 3]);
}

#[test]
fn the_closure_adds_the_candidate_nearest_to_each_midpoint() {
    let instance = on_a_line(&[0.0], &[0.0, 10.0, 30.0, 4.0, 7.0, 16.0, 21.0, 100.0], 1);
    assert_eq!(closure(&instance, &[2, 0, 1]), [0, 1, 2, 3, 5, 6]);
}

#[track_caller]
fn assert_within(original: &Instance, small: &Instance, centers: &[usize], bound: f64) {
    let allowed = (bound + 1e-12) * original.cost(centers);
    for (old, new) in original.group_costs(centers).iter().zip_eq(small.group_costs(centers)) {
        assert!((old - new).abs() <= allowed, "{old} became {new}, bound {bound}, {original:?}");
    }
}

#[test]
fn coresets_keep_every_group_cost_of_every_choice() {
    for (construction, least_inexact) in [(Construction::Certified, 100), (Construction::Rings, 20)]
    {
        let mut inexact = 0;
        for seed in 0..CASES {
            let (instance, epsilon) = (small(seed), [0.05, 0.5, 1.0][seed as usize % 3]);
            let built = coreset(&instance, construction, &options(Method::Auto, epsilon)).unwrap();
            assert!(built.error_bound() <= epsilon, "{construction} {seed}");
            assert!(built.lower_bound() <= optimum(&instance, &[]) * (1.0 + 1e-13), "{seed}");
            assert!(built.bicriteria().is_none_or(|it| it.centers.len() <= 2 * instance.k()));
            assert_eq!(
                built.instance().space(),
                &instance.space().select_clients(built.clients()).unwrap()
            );
            for centers in (0..instance.candidate_count()).combinations(instance.k()) {
                assert_within(&instance, built.instance(), &centers, built.error_bound());
            }
            inexact += usize::from(built.error_bound() > 0.0);
        }
        assert!(inexact >= least_inexact, "{construction} merged points in only {inexact} cases");
    }
}

#[test]
fn rings_keep_every_cell_of_a_ring() {
    let instance = on_a_line(&[-1.0, 1.0], &[0.0], 1);
    let built = coreset(&instance, Construction::Rings, &Options::default()).unwrap();
    assert_eq!(built.instance().cost(&[0]), 2.0);
}

#[test]
fn a_large_instance_shrinks_and_keeps_its_costs() {
    let instance = clustered(30_000, None, 5);
    let built = coreset(&instance, Construction::Certified, &Options::default()).unwrap();
    assert!(built.clients().len() <= 4000, "{} points", built.clients().len());
    assert!(built.error_bound() <= 0.1);
    assert_eq!(built.instance().candidate_count(), 30_000);
    for first in (0..200).step_by(5) {
        let centers = (first..first + 5).collect_vec();
        assert!(built.lower_bound() <= instance.cost(&centers));
        assert_within(&instance, built.instance(), &centers, built.error_bound());
    }
}

#[test]
fn both_approximations_work_where_the_lp_is_too_large() {
    let instance = clustered(3000, Some(40), 3);
    let best = optimum(&instance, &[]);
    for method in [Method::Fpt, Method::Epas] {
        let solution = solve(&instance, &options(method, 0.2)).unwrap();
        assert!(solution.lower_bound() <= best * SLACK);
        assert!(solution.cost() <= solution.guarantee().unwrap() * best);
        assert!(solution.guarantee().unwrap() <= 1.82288 + 1.2);
    }
}

#[test]
fn epas_completes_where_the_bound_has_to_come_last() {
    let instance = clustered(15_000, None, 5);
    let mut options = options(Method::Epas, 1.0);
    options.open = vec![7];
    let solution = solve(&instance, &options).unwrap();
    assert_eq!(solution.guarantee(), Some(2.0));
    assert!(solution.centers().contains(&7) && solution.cost() <= 2.0 * solution.lower_bound());
}

#[test]
fn an_interrupted_run_returns_centres_and_no_guarantee() {
    let (instance, flag) = (clustered(300, None, 4), AtomicBool::new(true));
    for method in [Method::Fpt, Method::Epas] {
        let mut options = Options::with_method(method);
        options.interrupt = Some(&flag);
        let solution = solve(&instance, &options).unwrap();
        assert_eq!((solution.stop(), solution.guarantee()), (Stop::Interrupted, None));
        instance.validate_centers(solution.centers()).unwrap();
    }
}

#[test]
fn the_nearest_of_many_centres_is_the_one_that_measuring_each_gives() {
    use rand::{Rng, SeedableRng};
    let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(0);
    let metrics =
        [Metric::L1, Metric::L2, Metric::LInf, Metric::Lq(3), Metric::Haversine, Metric::Cosine];
    for (metric, step) in metrics.into_iter().cartesian_product([5.0, 0.3, 1e-14]) {
        // A coarse grid is full of ties.
        let values = (0..400).map(|_| 1.0 + step * f64::from(random.random_range(0..15))).collect();
        let rounding =
            if step == 0.3 && metric == Metric::L2 { Rounding::Floor } else { Rounding::Exact };
        let space = Space::points(Points::new(2, values).unwrap(), None, metric, rounding).unwrap();
        let instance = Instance::new(space, Groups::single(200), 1, 1).unwrap();
        let centers = rand::seq::index::sample(&mut random, 200, 60).into_vec();
        for (client, found) in instance.assignment(&centers).into_iter().enumerate() {
            let distance = |center: &&usize| instance.distance(client, **center);
            let first = centers.iter().min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap();
            assert_eq!(distance(&&found), distance(&first), "{metric} {step}");
            // Squares tell apart some distances that their roots do not.
            assert!(found == *first || instance.is_euclidean(), "{metric} {step}");
        }
    }
}

#[test]
fn a_bound_on_the_globe_holds_where_far_blocks_are_skipped() {
    use rand::{Rng, SeedableRng};
    let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(0);
    let mut places = |count| {
        let rows = (0..count)
            .map(|_| [random.random_range(-60.0..60.0), random.random_range(90.0..270.0)]);
        Points::from_rows(&rows.collect_vec()).unwrap()
    };
    let space = Space::points(places(200), Some(places(3000)), Metric::Haversine, Rounding::Exact);
    let instance = Instance::new(space.unwrap(), Groups::single(200), 6, 1).unwrap();
    let solution = solve(&instance, &Options::with_method(Method::Exact)).unwrap();
    assert!(solution.is_optimal());
    let text = solution.certificate().to_string();
    let lower = text.lines().find(|line| line.starts_with("lower")).unwrap();
    let inflated = text.replace(lower, &format!("lower {}", solution.cost() * (1.0 + 1e-8)));
    assert!(rkz::check::solution::check(&instance, &inflated.parse().unwrap()).is_err());
}
