//! A Johnson–Lindenstrauss projection whose distortion is measured, not assumed.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;
use rayon::prelude::*;

use super::{HardnessError, ensure_within};
use crate::instance::Points;

/// The most multiplications, in millions: a few minutes' worth.
const MAX_WORK: usize = 1_000_000;
/// Coordinates keep six decimals. They are rounded before the distortion is measured.
const GRID: f64 = 1e6;
/// Covers the rounding in a sum of 100,000 squares (about 1e-11), and in the radii's products.
const ROUNDING_MARGIN: f64 = 1e-9;

/// Projects onto a random subspace. Also returns the least and the largest factor by which the
/// distance from any point to one of the first `candidates` points changed.
pub(super) fn measured(
    points: &Points,
    candidates: usize,
    dimension: usize,
    seed: u64,
) -> Result<(Points, (f64, f64)), HardnessError> {
    let available = points.dimension();
    if !(1..=available).contains(&dimension) {
        return Err(HardnessError::ProjectedDimension { wanted: dimension, available });
    }
    let products = points.len() * (2 * candidates + dimension) + dimension * dimension;
    let work = products.saturating_mul(available) / 1_000_000;
    ensure_within("million operations to project", work, MAX_WORK)?;

    let frame = orthonormal_frame(dimension, available, &mut ChaCha8Rng::seed_from_u64(seed));
    let scale = (available as f64 / dimension as f64).sqrt() * GRID;
    let values = points.values().par_chunks(available).flat_map_iter(|point| {
        frame.iter().map(move |axis| (scale * dot(axis, point)).round() / GRID)
    });
    let image = Points::new(dimension, values.collect())?;
    let (least, most) = squared_stretch(points, &image, candidates);
    let stretch = (least.sqrt() * (1.0 - ROUNDING_MARGIN), most.sqrt() * (1.0 + ROUNDING_MARGIN));
    Ok((image, stretch))
}

/// `count` random orthonormal vectors of length `dimension`, by Gram–Schmidt.
pub(crate) fn orthonormal_frame(
    count: usize,
    dimension: usize,
    rng: &mut impl Rng,
) -> Vec<Vec<f64>> {
    let mut frame: Vec<Vec<f64>> = Vec::new();
    for _ in 0..count.min(dimension) {
        let mut axis: Vec<f64> = (0..dimension).map(|_| rng.sample(StandardNormal)).collect();
        for earlier in &frame {
            let overlap = dot(earlier, &axis);
            axis.iter_mut().zip(earlier).for_each(|(x, y)| *x -= overlap * y);
        }
        let length = dot(&axis, &axis).sqrt();
        frame.push(axis.into_iter().map(|x| x / length).collect());
    }
    frame
}

/// The reduction's points all differ, so no distance in `points` is zero.
fn squared_stretch(points: &Points, image: &Points, candidates: usize) -> (f64, f64) {
    let square =
        |set: &Points, a, b| sum_over(set.point(a), set.point(b), |x, y| (x - y) * (x - y));
    (0..points.len())
        .into_par_iter()
        .flat_map_iter(|a| (0..a.min(candidates)).map(move |b| (a, b)))
        .map(|(a, b)| square(image, a, b) / square(points, a, b))
        .map(|factor| (factor, factor))
        .reduce(|| (f64::INFINITY, 0.0), |a, b| (a.0.min(b.0), a.1.max(b.1)))
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    sum_over(a, b, |x, y| x * y)
}

/// Separate partial sums let the compiler vectorise the loop.
fn sum_over(a: &[f64], b: &[f64], term: impl Fn(f64, f64) -> f64) -> f64 {
    let ((a_blocks, a_rest), (b_blocks, b_rest)) = (a.as_chunks::<8>(), b.as_chunks::<8>());
    let mut lanes = [0.0; 8];
    for (a, b) in a_blocks.iter().zip(b_blocks) {
        lanes = std::array::from_fn(|lane| lanes[lane] + term(a[lane], b[lane]));
    }
    a_rest.iter().zip(b_rest).map(|(&x, &y)| term(x, y)).chain(lanes).sum()
}
