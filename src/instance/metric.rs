//! Distances between points.

use std::fmt;
use std::str::FromStr;

use super::{InstanceError, MAX_Q, sphere};

/// Below this, a sum of squares may have lost digits to underflow.
pub(super) const SMALLEST_SAFE_SQUARE: f64 = 1e-280;

/// A distance between coordinates. It is read from and printed as `l1`, `l2`, `linf`, `l3`, …,
/// `haversine` or `cosine`, and is also read from `euclidean`, `manhattan`, `cityblock` and
/// `chebyshev`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Metric {
    /// The sum of the differences.
    L1,
    /// Euclidean.
    #[default]
    L2,
    /// The largest difference.
    LInf,
    /// ℓq, for q from 3 to [`MAX_Q`].
    Lq(u32),
    /// Great circles in km, on a sphere of [`EARTH_RADIUS`](super::EARTH_RADIUS). A point is a
    /// latitude within ±90 and a longitude within ±360, in degrees.
    Haversine,
    /// 1 − the cosine of the angle between two vectors other than 0. It breaks the triangle
    /// inequality, though its square root does not.
    Cosine,
}

impl Metric {
    /// Whether it is a norm of the difference between two points.
    pub fn is_norm(self) -> bool {
        !matches!(self, Self::Haversine | Self::Cosine)
    }

    /// The distance between two points of one dimension; NaN if the metric does not allow one.
    ///
    /// Unless this is a norm, [`Space::distance`](super::Space::distance) is far faster.
    pub fn distance(self, a: &[f64], b: &[f64]) -> f64 {
        let differences = || a.iter().zip(b).map(|(x, y)| (x - y).abs());
        let largest = || differences().fold(0.0, f64::max);
        // Dividing by the largest difference keeps the powers from overflow and underflow.
        let scaled = |q: u32| match largest() {
            0.0 => 0.0,
            scale => {
                let sum: f64 = differences().map(|d| power(d / scale, q)).sum();
                scale * root(sum, q)
            }
        };
        match self {
            Self::L1 => differences().sum(),
            Self::L2 => match squared_distance(a, b) {
                square if square < SMALLEST_SAFE_SQUARE => scaled(2),
                square => square.sqrt(),
            },
            Self::LInf => largest(),
            Self::Lq(q) => scaled(q),
            Self::Haversine | Self::Cosine => sphere::distance(self, a, b),
        }
    }

    pub(super) fn validated(self) -> Result<Self, InstanceError> {
        match self {
            Self::Lq(1) => Ok(Self::L1),
            Self::Lq(2) => Ok(Self::L2),
            Self::Lq(q) if q == 0 || q > MAX_Q => {
                Err(InstanceError::Metric { name: self.to_string() })
            }
            _ => Ok(self),
        }
    }
}

impl FromStr for Metric {
    type Err = InstanceError;

    fn from_str(name: &str) -> Result<Self, InstanceError> {
        let unknown = || InstanceError::Metric { name: name.to_owned() };
        match name.to_ascii_lowercase().as_str() {
            "euclidean" => Ok(Self::L2),
            "manhattan" | "cityblock" => Ok(Self::L1),
            "linf" | "chebyshev" => Ok(Self::LInf),
            "haversine" => Ok(Self::Haversine),
            "cosine" => Ok(Self::Cosine),
            other => {
                let q = other.strip_prefix('l').and_then(|q| q.parse().ok());
                Self::Lq(q.ok_or_else(unknown)?).validated()
            }
        }
    }
}

impl fmt::Display for Metric {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::L1 => f.write_str("l1"),
            Self::L2 => f.write_str("l2"),
            Self::LInf => f.write_str("linf"),
            Self::Lq(q) => write!(f, "l{q}"),
            Self::Haversine => f.write_str("haversine"),
            Self::Cosine => f.write_str("cosine"),
        }
    }
}

/// How distances are made whole. It is read from and printed as `exact`, `floor` or `nearest`.
///
/// As in TSPLIB, what is rounded is the distance as computed in double precision.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Rounding {
    /// Not at all.
    #[default]
    Exact,
    /// Down.
    Floor,
    /// To the nearest integer, halves up.
    Nearest,
}

impl Rounding {
    /// Rounds a distance.
    #[inline]
    pub fn apply(self, distance: f64) -> f64 {
        match self {
            Self::Exact => distance,
            Self::Floor => distance.floor(),
            Self::Nearest => (distance + 0.5).floor(),
        }
    }
}

impl FromStr for Rounding {
    type Err = InstanceError;

    fn from_str(name: &str) -> Result<Self, InstanceError> {
        [Self::Exact, Self::Floor, Self::Nearest]
            .into_iter()
            .find(|rounding| name.eq_ignore_ascii_case(&rounding.to_string()))
            .ok_or_else(|| InstanceError::Rounding { name: name.to_owned() })
    }
}

impl fmt::Display for Rounding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Exact => "exact",
            Self::Floor => "floor",
            Self::Nearest => "nearest",
        })
    }
}

#[inline]
pub(super) fn squared_distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(x, y)| (x - y) * (x - y)).sum()
}

/// The q-th root of a `sum` of at least 1, with a relative error below 18·2⁻⁵².
fn root(sum: f64, q: u32) -> f64 {
    let root = sum.powf(1.0 / f64::from(q));
    // No standard bounds the error of `pow`, and certificates rely on this one. A library that is
    // right to within 4 units in the last place passes.
    let residual = (power(root, q) / sum - 1.0).abs();
    assert!(residual <= 16.0 * f64::from(q) * f64::EPSILON, "this system's `pow` is inaccurate");
    root
}

/// A power by repeated squaring, with at most `exponent - 1` roundings' worth of relative error.
/// `f64::powi` promises no accuracy, and may differ between platforms.
#[inline]
pub(crate) fn power(base: f64, exponent: u32) -> f64 {
    let mut result = 1.0;
    for bit in (0..u32::BITS - exponent.leading_zeros()).rev() {
        result *= result;
        if exponent >> bit & 1 == 1 {
            result *= base;
        }
    }
    result
}
