//! What an instance accepts, and what it measures.

use rkz::instance::{Groups, Instance, InstanceError, Metric, Points, Rounding, Space};

fn line(positions: &[f64]) -> Space {
    Space::euclidean(Points::new(1, positions.to_vec()).unwrap())
}

#[track_caller]
fn assert_refused<T: std::fmt::Debug>(result: Result<T, InstanceError>, reason: &str) {
    let message = result.unwrap_err().to_string();
    assert!(message.contains(reason), "{message}");
}

#[test]
fn each_metric_and_rounding_has_its_distance() {
    let distance = |metric: &str, rounding| {
        let points = Points::from_rows(&[[0.0, 0.0], [1.5, -2.0]]).unwrap();
        Space::points(points, None, metric.parse().unwrap(), rounding).unwrap().distance(0, 1)
    };
    assert_eq!(
        ["l1", "L2", "linf"].map(|metric| distance(metric, Rounding::Exact)),
        [3.5, 2.5, 2.0]
    );
    assert_eq!([Rounding::Floor, Rounding::Nearest].map(|how| distance("l2", how)), [2.0, 3.0]);
    assert!((distance("l3", Rounding::Exact) - 11.375_f64.cbrt()).abs() < 1e-15);
    assert_eq!(Metric::Lq(1000).distance(&[1e100, 0.0], &[0.0, 1.0]), 1e100);
    assert_eq!(Metric::L2.distance(&[1e-200], &[0.0]), 1e-200);
}

#[test]
fn restricting_a_matrix_keeps_its_entries() {
    let space = Space::matrix_from_rows(&[[1.0, 2.0, 3.0], [4.0, 5.0, 6.0]]).unwrap();
    let part = space.select_candidates(&[2, 0]).unwrap().select_clients(&[1]).unwrap();
    assert_eq!(part.distances(), Some([6.0, 4.0].as_slice()));
}

#[test]
fn bad_values_are_refused_with_their_place() {
    assert_refused(Points::from_rows(&[[0.0, 1.0], [2.0, f64::NAN]]), "coordinate 1 of point 1");
    assert_refused(Points::from_rows(&[vec![0.0, 1.0], vec![2.0]]), "row 1 has 1 values");
    assert_refused(Space::matrix(2, vec![0.0, 1.0, -1.0, 0.0]), "client 1 to candidate 0");
    assert_refused("l0".parse::<Metric>(), "unknown metric");
    let with = |members: &[usize], weights: &[f64], k| {
        let mut groups = Groups::new();
        groups.push(Some("g"), members, Some(weights))?;
        Instance::new(line(&[0.0, 1.0]), groups, k, 1)
    };
    assert_refused(with(&[], &[], 1), "no members");
    assert_refused(with(&[0, 2], &[1.0, 1.0], 1), "holds client 2");
    assert_refused(with(&[1, 1], &[1.0, 1.0], 1), "client 1 twice");
    assert_refused(with(&[0], &[-1.0], 1), "the weight -1");
    assert_refused(with(&[0], &[1.0], 0), "k is 0");
    assert_refused(with(&[0], &[1.0], 3), "k is 3");
}

#[test]
fn costs_that_could_leave_the_range_of_a_double_are_refused() {
    let with = |far, z| Instance::new(line(&[0.0, far]), Groups::single(2), 1, z);
    assert_eq!(with(2.0, 100).unwrap().cost(&[0]), 2_f64.powi(100));
    assert_refused(with(1e4, 100), "1e400");
    assert_refused(with(1e-4, 100), "1e-400");
    assert_eq!(with(0.0, 100).unwrap().cost(&[0]), 0.0);
}
