//! The distances that depend on directions alone: great circles, and 1 − the cosine.
//!
//! Each point becomes a unit vector, once, by MPFR. A distance then takes only +, −, × and √, so
//! it is the same double on every platform. Below, u = 2⁻⁵³.
//!
//! A unit vector is held as two vectors of doubles, whose sum is within 2⁻¹⁰⁵ of it. The difference
//! of two is then computed to within 2u of its length plus 2⁻¹⁰³, which is 3u of any length that
//! [`SAME_DIRECTION`] lets through. So the *squared chord* errs by at most (d + 6)·u in d
//! dimensions, however close the points are. Half of it is 1 − the cosine.

use rayon::prelude::*;
use rug::Float;
use rug::float::Constant;

use super::geometry::{Geometry, Place};
use super::{InstanceError, Metric, Points};

/// The radius in km of the sphere on which [`Metric::Haversine`] measures: the Earth's mean.
pub const EARTH_RADIUS: f64 = 6371.0088;

/// Directions whose squared chord is computed to be below this, 2⁻¹⁰⁰, are by definition at
/// distance 0. On the globe that is 6 nanometres.
const SAME_DIRECTION: f64 = 1.0 / (1_u128 << 100) as f64;
/// The squared chord of an arc of 30°, a little short. Up to here [`short_arc`] serves.
pub(crate) const SHORT_ARC: f64 = 0.2679;
/// With this many bits, MPFR's own errors stay below 2⁻¹¹⁰ in a hundred thousand dimensions.
const PRECISION: u32 = 127;

/// The unit vectors of a geometry's points.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Sphere {
    /// The nearest doubles, under ℓ2.
    pub units: Geometry,
    /// What those lack.
    pub rests: Geometry,
}

impl Sphere {
    pub(super) fn new(
        metric: Metric,
        clients: &Points,
        candidates: Option<&Points>,
    ) -> Result<Self, InstanceError> {
        let (units, rests) = directions(metric, clients, "point")?;
        let others =
            candidates.map(|points| directions(metric, points, "candidate")).transpose()?;
        let (other_units, other_rests) = others.unzip();
        Ok(Self {
            units: Geometry::euclidean(units, other_units),
            rests: Geometry::euclidean(rests, other_rests),
        })
    }

    pub(super) fn between(&self, metric: Metric, a: Place, b: Place) -> f64 {
        let direction = |place| (self.units.point(place), self.rests.point(place));
        separation(metric, direction(a), direction(b))
    }

    /// No distance is larger than this, up to rounding error.
    pub(super) fn diameter(&self, metric: Metric) -> f64 {
        // The rests can add 2u to a chord.
        let apart = match self.units.diameter() {
            0.0 => 0.0,
            chord => (chord + f64::EPSILON).min(2.0).powi(2),
        };
        if metric == Metric::Cosine { cosine(apart) } else { arc(apart, 4.0 - apart) }
    }
}

/// The distance between any two points; NaN if one has no direction.
pub(super) fn distance(metric: Metric, a: &[f64], b: &[f64]) -> f64 {
    let direction = |point| Some(unit_vector(metric, point)?.into_iter().unzip());
    let (Some::<(Vec<_>, Vec<_>)>(a), Some(b)) = (direction(a), direction(b)) else {
        return f64::NAN;
    };
    separation(metric, (&a.0, &a.1), (&b.0, &b.1))
}

fn separation(metric: Metric, a: (&[f64], &[f64]), b: (&[f64], &[f64])) -> f64 {
    let differences = itertools::izip!(a.0, b.0, a.1, b.1).map(|(x, y, r, s)| (x - y) + (r - s));
    match differences.map(|difference| difference * difference).sum() {
        apart if metric == Metric::Cosine => cosine(apart),
        apart if apart < SHORT_ARC => short_arc(apart),
        apart => arc(apart, a.0.iter().zip(b.0).map(|(x, y)| (x + y) * (x + y)).sum()),
    }
}

/// 1 − the cosine, from the squared chord.
#[inline(always)]
pub(crate) fn cosine(apart: f64) -> f64 {
    if apart < SAME_DIRECTION { 0.0 } else { 0.5 * apart }
}

/// The same double as [`arc`], for a squared chord below [`SHORT_ARC`].
#[inline(always)]
pub(crate) fn short_arc(apart: f64) -> f64 {
    2.0 * EARTH_RADIUS * arcsine(half_chord(apart))
}

/// The great circle in km between unit vectors a and b, from |a − b|² and |a + b|².
/// Its relative error is below 50u.
///
/// Half the angle, α, has the sine x = |a − b|/2 and the cosine y = |a + b|/2. Turning it back by
/// the nearest multiple β of 30° leaves t = sin(α − β), with |t| < 0.26. Unlike the arcsine of x,
/// that stays accurate between antipodes.
///
/// x errs by 5.5u·x, and y by u + 3.5u·y. For β = 0, t is x, and the result errs by 12u. Otherwise
/// α > 0.26, and t errs by less than 9.5u, as x·cos β and y·sin β are below 0.62. The arcsine
/// makes that 9.9u and adds 1.1u. With u·β for β itself, u for the sum, and 2u for the radius and
/// its product, the relative error is below (11 + 0.53)u/0.26 + 3u.
#[inline(always)]
pub(crate) fn arc(apart: f64, together: f64) -> f64 {
    use std::f64::consts::{FRAC_PI_2, FRAC_PI_3, FRAC_PI_6};
    const COS_30: f64 = 0.866_025_403_784_438_6;
    // The squared chords at α = 45° and 75° are 2 and 3.732….
    let by_turn = |[a, b, c, d]: [f64; 4]| {
        let (low, high) =
            (if apart < SHORT_ARC { a } else { b }, if apart < 3.732 { c } else { d });
        if apart < 2.0 { low } else { high }
    };
    let (x, y) = (half_chord(apart), 0.5 * together.sqrt());
    let turned = x * by_turn([1.0, COS_30, 0.5, 0.0]) - y * by_turn([0.0, 0.5, COS_30, 1.0]);
    2.0 * EARTH_RADIUS * (by_turn([0.0, FRAC_PI_6, FRAC_PI_3, FRAC_PI_2]) + arcsine(turned))
}

#[inline(always)]
fn half_chord(apart: f64) -> f64 {
    0.5 * if apart < SAME_DIRECTION { 0.0 } else { apart }.sqrt()
}

/// Twelve terms of the Taylor series, within 4u for |t| < 0.26: the rest of the series is below
/// 0.6u, and all terms but the first are positive and add up to less than 0.012.
#[inline(always)]
fn arcsine(t: f64) -> f64 {
    /// The coefficients of t³, t⁵ and so on.
    const C: [f64; 11] = {
        let (mut series, mut central, mut n) = ([0.0; 11], 1.0, 1.0);
        while n <= 11.0 {
            central = central * (2.0 * n - 1.0) / (2.0 * n);
            series[n as usize - 1] = central / (2.0 * n + 1.0);
            n += 1.0;
        }
        series
    };
    // In three independent parts, which a processor works on side by side.
    let s = t * t;
    let (s2, s4) = (s * s, (s * s) * (s * s));
    let low = (C[0] + C[1] * s) + (C[2] + C[3] * s) * s2;
    let middle = (C[4] + C[5] * s) + (C[6] + C[7] * s) * s2;
    let high = (C[8] + C[9] * s) + C[10] * s2;
    t * (1.0 + s * (low + (middle + high * s4) * s4))
}

/// The points' unit vectors: the nearest doubles, and what those lack.
fn directions(
    metric: Metric,
    points: &Points,
    what: &'static str,
) -> Result<(Points, Points), InstanceError> {
    let on_globe = metric == Metric::Haversine;
    if on_globe && points.dimension() != 2 {
        return Err(InstanceError::GlobeDimension { dimension: points.dimension() });
    }
    if let Some(position) = points.iter().position(|point| !has_direction(metric, point)) {
        return Err(match *points.point(position) {
            [latitude, longitude] if on_globe => {
                InstanceError::OffGlobe { what, position, latitude, longitude }
            }
            _ => InstanceError::NoDirection { what, position },
        });
    }
    let each = points.values().par_chunks(points.dimension()).with_min_len(256);
    let (units, rests) =
        each.flat_map_iter(|point| unit_vector(metric, point).unwrap_or_default()).unzip();
    let dimension = if on_globe { 3 } else { points.dimension() };
    Ok((Points::new(dimension, units)?, Points::new(dimension, rests)?))
}

fn has_direction(metric: Metric, point: &[f64]) -> bool {
    match (metric, point) {
        (Metric::Haversine, &[north, east]) => north.abs() <= 90.0 && east.abs() <= 360.0,
        (Metric::Haversine, _) => false,
        _ => point.iter().any(|&x| x != 0.0),
    }
}

/// Each coordinate as the nearest double, and what that lacks.
fn unit_vector(metric: Metric, point: &[f64]) -> Option<Vec<(f64, f64)>> {
    let split = |exact: Float| {
        let nearest = exact.to_f64();
        (nearest, (exact - nearest).to_f64())
    };
    let precise = |x: f64| Float::with_val(PRECISION, x);
    has_direction(metric, point).then(|| match *point {
        [latitude, longitude] if metric == Metric::Haversine => {
            let degree = Float::with_val(PRECISION, Constant::Pi) / 180_u32;
            let sin_cos = |angle: f64| (precise(angle) * &degree).sin_cos(precise(0.0));
            let ((up, out), (sin, cos)) = (sin_cos(latitude), sin_cos(longitude));
            vec![split(cos * &out), split(sin * &out), split(up)]
        }
        _ => {
            let square = point.iter().fold(precise(0.0), |sum, &x| sum + precise(x).square());
            let scale = square.recip_sqrt();
            point.iter().map(|&x| split(precise(x) * &scale)).collect()
        }
    })
}
