//! Large k and high dimension.

use itertools::Itertools;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rkz::instance::{Groups, Instance, Metric, Points, Rounding, Space};
use rkz::solve::{Options, solve};

use crate::exactness::exact;

/// Rows of a circuit board, whose holes lie at nearly equal steps. The rows are far apart.
pub fn board(seed: u64, rows: usize, length: usize, k: usize) -> Instance {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let hole = |(row, at): (usize, usize)| {
        [(40 * at + random.random_range(0..3)) as f64, 70.0 * row as f64]
    };
    let points = Points::from_rows(&(0..rows).cartesian_product(0..length).map(hole).collect_vec());
    let space = Space::points(points.unwrap(), None, Metric::L2, Rounding::Floor).unwrap();
    Instance::new(space, Groups::single(rows * length), k, 1).unwrap()
}

/// Swaps from roundings end about 1% above the bound here, however long the tree grows.
#[test]
fn many_centres_come_close_to_the_bound() {
    let mut options = Options::default();
    (options.gap, options.time_limit) = (0.006, Some(std::time::Duration::from_secs(120)));
    let solution = solve(&board(1, 20, 45, 200), &options).unwrap();
    assert!(solution.verified().gap() <= 0.006, "gap {}", solution.verified().gap());
}

/// Axes on which all points agree change no distance, but do change how costs are computed and kept.
#[test]
fn extra_axes_do_not_change_the_optimum() {
    let mut random = ChaCha8Rng::seed_from_u64(3);
    // The larger one has too many pairs for the search to keep.
    for (clients, dimension) in [(150, 140), (4200, 32)] {
        let flat = (0..clients).map(|_| [random.random::<f64>(), random.random()]).collect_vec();
        let [plane, wide] = [2, dimension].map(|dimension| {
            let values =
                flat.iter().flat_map(|point| point.iter().copied().pad_using(dimension, |_| 0.5));
            let space = Space::euclidean(Points::new(dimension, values.collect()).unwrap());
            exact(&Instance::new(space, Groups::single(clients), 3, 2).unwrap(), &[])
        });
        assert!(plane.is_optimal() && wide.is_optimal());
        assert!((plane.cost() - wide.cost()).abs() <= 1e-9 * plane.cost());
    }
}
