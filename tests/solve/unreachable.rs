//! Unreachable pairs, against brute force.

use itertools::Itertools;
use rkz::certificate::solution::Certificate;
use rkz::check::solution::{Rejection, check};
use rkz::instance::{Groups, Instance, InstanceError, Space};
use rkz::solve::{Construction, Method, Options, SolveError, coreset, evaluate, solve};

use crate::instances::{optimum, partial};

const FAR: f64 = f64::INFINITY;

#[test]
fn each_method_reaches_everyone_or_shows_that_no_choice_does() {
    let mut out_of_reach = 0;
    for (seed, method) in (0..300).cartesian_product([Method::Exact, Method::Fpt, Method::Epas]) {
        let (instance, mut options) = (partial(seed), Options::with_method(method));
        options.open.extend(seed.is_multiple_of(5).then_some(0));
        let best = optimum(&instance, &options.open);
        match solve(&instance, &options) {
            Ok(solution) => {
                let ratio = if method == Method::Exact { Some(1.0) } else { solution.guarantee() };
                assert!(solution.lower_bound() <= best * (1.0 + 1e-13), "{seed}");
                assert!(instance.unreached(solution.centers()).is_empty(), "{seed}");
                assert!(
                    ratio.is_none_or(|it| solution.cost() <= it * best * (1.0 + 2e-9)),
                    "{seed}"
                );
                assert!(method != Method::Exact || solution.is_optimal(), "{seed}");
            }
            Err(SolveError::OutOfReach { unreached, .. }) => {
                assert!(best.is_infinite() && !unreached.is_empty(), "{seed}");
                out_of_reach += 1;
            }
            Err(error) => panic!("{seed}, {method}: {error}"),
        }
    }
    assert!((60..600).contains(&out_of_reach), "{out_of_reach} of 900 have no solution");
}

#[test]
fn centres_that_leave_a_client_out_have_no_certificate() {
    let matrix = |last| Space::partial_matrix(2, vec![0.0, 7.0, last, 1.0]).unwrap();
    let instance = Instance::new(matrix(FAR), Groups::single(2), 1, 1).unwrap();
    let text = solve(&instance, &Options::default()).unwrap().certificate().to_string();
    assert!(text.starts_with("rkz solution 2\n") && text.contains("centers 1\ncost 8.0\n"));
    let forged: Certificate = text.replace("centers 1", "centers 0").parse().unwrap();
    assert_eq!(check(&instance, &forged).unwrap_err(), Rejection::Unreached(1));
    let inflated: Certificate = text.replace("lower 8.0", "lower 9.0").parse().unwrap();
    assert!(check(&instance, &inflated).is_err());
    let filled = Instance::new(matrix(1.0), Groups::single(2), 1, 1).unwrap();
    assert!(matches!(check(&filled, &text.parse().unwrap()), Err(Rejection::Digest { .. })));

    let mut forced = Options::default();
    forced.open = vec![0];
    assert!(solve(&instance, &forced).unwrap_err().to_string().contains("that holds [0]"));
    assert!(instance.space().select_clients(&[0]).unwrap().distances().is_some());

    let options = Options::default();
    let refused = evaluate(&instance, &[0], &options).unwrap_err();
    assert_eq!(refused, SolveError::Unreached { unreached: vec![1] });
    assert!(evaluate(&instance, &[1], &options).unwrap().solution().is_optimal());
    let shrunk = coreset(&instance, Construction::Certified, &options);
    assert!(matches!(shrunk, Err(SolveError::UnreachablePairs(_))));
}

#[test]
fn a_client_with_no_site_makes_no_instance() {
    let space = Space::partial_matrix(2, vec![0.0, 7.0, FAR, FAR]).unwrap();
    let error = Instance::new(space, Groups::single(2), 1, 1).unwrap_err();
    assert_eq!(error, InstanceError::Unreached { client: 1 });
    for bad in [f64::NAN, -1.0, -FAR] {
        assert!(Space::partial_matrix(2, vec![FAR, bad]).is_err());
    }
}
