//! Bounds on rounding errors. Below, u = 2⁻⁵³ is the relative error of one operation.
//!
//! Single operations are made safe by stepping to the next double (`next_up`, `next_down`), which
//! also covers underflow and overflow. The long loops use the bounds here. Each counts 2u for
//! every u of first-order error: since N·u < 10⁻⁷ for every count N within an instance's limits,
//! the other half covers the higher orders and the rounding of the bound's own arithmetic.

use rug::Float;
use rug::float::Round;
use rug::ops::{DivAssignRound, SubAssignRound};

use crate::instance::{Group, Instance};

/// Every integer up to this is a double.
pub(super) const LARGEST_EXACT_INTEGER: f64 = (1_u64 << 53) as f64;

/// More than underflow can add to or take from one pair's cost, or one sum of 10⁸ products.
const UNDERFLOW: f64 = 1e-300;

/// How far computed values can lie from exact ones, for one instance.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Tolerance {
    /// The relative error of δ(p,f)ᶻ, unless it underflows.
    ///
    /// In d dimensions a distance has a relative error of at most (d + 49)·u:
    /// - ℓ1: u for the differences and (d − 1)·u for the sum. ℓ∞: u.
    /// - ℓ2: (d + 2)·u for the sum of squares, and the root halves it and adds u.
    /// - ℓq: 3q·u for each power of a scaled difference and d·u for the sum, which the root divides
    ///   by q; 36u for the root, and u for scaling back.
    /// - A great circle: 50u, with d = 2. 1 − the cosine: (d + 6)·u. `instance/sphere.rs` derives both.
    /// - A matrix entry or a rounded distance is exact by definition.
    ///
    /// The power multiplies that by z, and adds (z − 1)·u.
    pub pair: f64,
    /// The relative error of a sum with one term for each client, in any order, where each term is
    /// not negative and was rounded once.
    pub sum: f64,
    /// What underflow can change a group's cost by.
    underflow: f64,
}

impl Tolerance {
    pub fn of(instance: &Instance) -> Self {
        let dimension = instance.space().geometry().map_or(0, |g| g.clients().dimension());
        let heaviest = instance.groups().iter().map(Group::total_weight).fold(0.0, f64::max);
        Self {
            pair: f64::from(instance.z()) * (dimension + 50) as f64 * f64::EPSILON,
            sum: (instance.client_count() + 4) as f64 * f64::EPSILON,
            underflow: (heaviest + 1.0) * UNDERFLOW,
        }
    }

    /// How far the exact cost can be from one that `Instance::cost` computed as `cost`.
    /// Taking the least over centres and the largest over groups adds no error.
    pub fn cost_error(self, cost: f64) -> f64 {
        cost * (self.pair + self.sum) + self.underflow
    }
}

/// (upper − lower) / upper, rounded up. It grows with `upper`, which may therefore be an estimate
/// from above.
pub(super) fn gap(lower: f64, upper: f64) -> f64 {
    if lower >= upper {
        return 0.0;
    }
    let mut gap = Float::with_val(f64::MANTISSA_DIGITS, upper);
    gap.sub_assign_round(lower, Round::Up);
    gap.div_assign_round(upper, Round::Up);
    gap.to_f64()
}
