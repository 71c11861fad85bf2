//! The assignment lemma and the inequality behind the closure's ratio.

use std::f64::consts::PI;

use itertools::Itertools;
use rand::Rng;
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;

use super::lemma::{self, Lemma, bare};
use super::{ROUNDING, instance_of};
use crate::fuzz::oracle::{distance, nearest};
use crate::fuzz::rule::Stop;
use crate::fuzz::{Domain, Invariant, Property, Sample};
use crate::instance::{Instance, Metric};
use crate::paper::hardness::orthonormal_frame;

const MAX_DIMENSION: usize = 50;
/// The steps in the search for the angle at which the inequality is tightest.
const ANGLE_STEPS: u32 = 20_000;

/// δ(p, σ(o)) ≤ a·δ(p, o) + b·δ(p, B), for each client p with δ(p, o) ≥ β·δ(p, B).
///
/// Let n be the member of B nearest to o. If B meets the ball of radius α·δ(o, n) around the mirror
/// image of n in o, then σ(o) is the member of cl(B) nearest to o. If not, it is n.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Inequality {
    alpha: f64,
    beta: f64,
    a: f64,
    b: f64,
}

impl Inequality {
    /// The assignment lemma: β-far clients move by at most γ·(2·δ(p, o) + δ(p, B)).
    pub fn assignment(alpha: f64, beta: f64, gamma: f64) -> Self {
        Self { alpha, beta, a: 2.0 * gamma, b: gamma }
    }

    /// Every client moves by at most a·δ(p, o) + b·δ(p, B), for a ratio of (a + b)ᶻ.
    pub fn ratio(alpha: f64, a: f64, b: f64) -> Self {
        Self { alpha, beta: 0.0, a, b }
    }
}

impl Property {
    /// An inequality on the midpoint closure, in dimensions 1 to 50, with most cases close to
    /// where it is tightest. `closure(instance, B)` gives cl(B), as positions among the candidates.
    pub fn closure(
        name: &str,
        inequality: Inequality,
        closure: impl Fn(&Instance, &[usize]) -> Vec<usize> + Send + Sync + 'static,
    ) -> Self {
        let plane = Plane::new(inequality);
        lemma::property(name, Domain::default(), Displacement { inequality, closure, plane })
    }
}

struct Displacement<F> {
    inequality: Inequality,
    closure: F,
    plane: Plane,
}

impl<F: Fn(&Instance, &[usize]) -> Vec<usize> + Send + Sync + 'static> Lemma for Displacement<F> {
    const INVARIANT: Invariant = Invariant::Displacement;

    fn draw_tight(&self, rng: &mut ChaCha8Rng) -> Sample {
        let noise = 10f64.powf(rng.random_range(-9.0..-0.5));
        let planar = if rng.random_bool(0.6) {
            self.plane.empty_ball(rng, noise)
        } else {
            self.plane.occupied_ball(rng, noise)
        };
        embed(planar, rng, noise)
    }

    fn check(&self, sample: &Sample) -> Result<(), Stop> {
        let Inequality { alpha, beta, a, b } = self.inequality;
        let length = |x: &[f64], y: &[f64]| distance(Metric::L2, x, y);
        let positions = (self.closure)(&instance_of(sample)?, &(0..sample.k).collect_vec());
        let closure = positions.iter().map(|&f| sample.facilities[f].clone()).collect_vec();
        let bicriteria = &sample.facilities[..sample.k];
        // A midpoint is rounded in proportion to the coordinates, not to the distances.
        let slack = ROUNDING * sample.magnitude();
        for (o, center) in sample.facilities.iter().enumerate() {
            let (closest, reach) = nearest(Metric::L2, bicriteria, center);
            let mirror =
                center.iter().zip(&bicriteria[closest]).map(|(o, n)| 2.0 * o - n).collect_vec();
            let occupied = nearest(Metric::L2, bicriteria, &mirror).1 <= alpha * reach;
            let (image, _) =
                nearest(Metric::L2, &closure, if occupied { center } else { &bicriteria[closest] });
            for (p, client) in sample.points.iter().enumerate() {
                let (to_center, to_b) =
                    (length(client, center), nearest(Metric::L2, bicriteria, client).1);
                if to_center >= beta * to_b {
                    let (moved, bound) =
                        (length(client, &closure[image]), a * to_center + b * to_b + slack);
                    lemma::require_near(Self::INVARIANT, [p, o, positions[image]], moved, bound)?;
                }
            }
        }
        Ok(())
    }
}

/// The tight configurations, with o at the origin and its nearest member of B at (−1, 0).
struct Plane {
    beta: f64,
    /// The angle at which the unit circle meets the circle of radius α around (1, 0).
    corner: f64,
    /// With B at that corner, the angle of the client that is only just β-far and moves most.
    worst: f64,
}

fn polar(radius: f64, angle: f64) -> Vec<f64> {
    vec![radius * angle.cos(), radius * angle.sin()]
}

impl Plane {
    fn new(Inequality { alpha, beta, a, b }: Inequality) -> Self {
        let plane = Self { beta, corner: 2.0 * (alpha / 2.0).asin(), worst: 0.0 };
        let tightness = |angle: f64| {
            let client = polar(plane.far_radius(angle), angle);
            let to = |other: &[f64]| distance(Metric::L2, &client, other);
            to(&[-1.0, 0.0]) / (a * to(&[0.0, 0.0]) + b * to(&polar(1.0, plane.corner)))
        };
        let angles =
            (0..=ANGLE_STEPS).map(|step| plane.corner * f64::from(step) / f64::from(ANGLE_STEPS));
        let worst = angles.max_by(|&x, &y| tightness(x).total_cmp(&tightness(y))).unwrap_or(0.0);
        Self { worst, ..plane }
    }

    /// The r at which a client in this direction is β times as far from o as from the corner:
    /// the root of r² = β²·(r² − 2r·cos + 1).
    fn far_radius(&self, angle: f64) -> f64 {
        let (beta, cos) = (self.beta, (angle - self.corner).cos());
        beta / (beta * cos + (1.0 - beta * beta * (1.0 - cos * cos)).sqrt())
    }

    /// B stays just outside the ball. Clients lie near the maximiser, and along the arc through
    /// (−1, 0), o and the corner, where Ptolemy's inequality is an equality.
    fn empty_ball(&self, rng: &mut impl Rng, noise: f64) -> Sample {
        let mut nudge = || noise * rng.random::<f64>();
        let corner = polar(1.0 + nudge(), self.corner + nudge());
        let mut points = vec![corner.clone()];
        for _ in 0..6 {
            let angle = self.worst + nudge() - nudge();
            points.push(polar(self.far_radius(angle) * (1.0 + 4.0 * nudge()), angle));
        }
        let half = self.corner / 2.0;
        for _ in 0..4 {
            let angle = half * (1.0 + rng.random::<f64>());
            points.push(polar((angle - half).sin() / half.sin(), angle));
        }
        points.push(polar(rng.random_range(0.0..3.0), rng.random_range(-PI..PI)));
        bare(Metric::L2, points, vec![vec![-1.0, 0.0], corner, vec![0.0, 0.0]], 2)
    }

    /// B reaches into the ball. A decoy just short of twice each midpoint keeps o out of the
    /// closure, and a client, which is in B too, lies opposite the nearest decoy.
    fn occupied_ball(&self, rng: &mut impl Rng, noise: f64) -> Sample {
        let depth = if rng.random_bool(0.7) { noise * rng.random::<f64>() } else { rng.random() };
        let angle = self.corner * (1.0 - depth);
        let opposite = polar(1.0 + noise, angle / 2.0 - PI / 2.0);
        let points = vec![vec![-1.0, 0.0], polar(1.0 + noise * noise, angle), opposite];
        let decoy = |[x, y]: [&Vec<f64>; 2]| {
            x.iter().zip(y).map(|(x, y)| (x + y) * (1.0 - noise)).collect()
        };
        let decoys = points.iter().array_combinations().map(decoy);
        let facilities = points.iter().cloned().chain([vec![0.0, 0.0]]).chain(decoys).collect();
        bare(Metric::L2, points, facilities, 3)
    }
}

/// Lays a planar sample in a random plane, at a random scale and place, and shakes it out of that
/// plane. In dimension 1 only its first axis is kept.
fn embed(mut sample: Sample, rng: &mut impl Rng, noise: f64) -> Sample {
    let dimension = rng.random_range(1..=MAX_DIMENSION).min(rng.random_range(1..=MAX_DIMENSION));
    let frame = orthonormal_frame(2, dimension, rng);
    let scale = 10f64.powf(rng.random_range(-3.0..3.0));
    let origin = (0..dimension).map(|_| rng.random_range(-2.0..2.0)).collect_vec();
    let shake = if rng.random_bool(0.3) { noise / dimension as f64 } else { 0.0 };
    for row in sample.rows_mut() {
        let planar =
            |axis: usize| frame.iter().zip(&*row).map(|(unit, x)| unit[axis] * x).sum::<f64>();
        let place = |axis| {
            scale * (origin[axis] + planar(axis) + shake * rng.sample::<f64, _>(StandardNormal))
        };
        *row = (0..dimension).map(place).collect();
    }
    sample
}
