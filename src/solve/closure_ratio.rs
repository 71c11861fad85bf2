//! The best guarantee for the midpoint closure that the bounds of `rkz certify ratio` give.
//!
//! For each α in [0, 1], a client at r from its optimal centre o and at d from B is within
//! (1 + α)·r + α·d or √(4 − α²)·r + d of σ(o). If A·rᶻ + C·dᶻ is above both z-th powers, and
//! cost(B) ≤ κ·OPT, then the best k-subset of the closure costs at most (A + C·κ)·OPT.

/// (√7 − 1)/2, rounded up. From here on both bounds are at most (1 + α)·r + d.
const BALANCED_ALPHA: f64 = 0.822_875_655_6;
/// Each round keeps two thirds of the range of α.
const ROUNDS: usize = 80;
/// Covers the rounding errors of [`Powers::at`], which the power z − 1 magnifies.
const ROUNDING: f64 = 1e-12;

/// Constants with δ(p, σ(o))ᶻ ≤ `optimum`·rᶻ + `bicriteria`·dᶻ.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Powers {
    pub alpha: f64,
    pub optimum: f64,
    pub bicriteria: f64,
}

impl Powers {
    /// The constants that meet both bounds with no room to spare, for z > 1.
    ///
    /// With q = z/(z − 1), Hölder's inequality gives (a·r + c·d)ᶻ ≤ x¹⁻ᶻ·rᶻ + y¹⁻ᶻ·dᶻ if
    /// a^q·x + c^q·y ≤ 1. That is one linear equation for each bound. Their solution is positive
    /// for α between [`BALANCED_ALPHA`] and 1.
    pub fn at(alpha: f64, z: u32) -> Self {
        let z = f64::from(z);
        let [near, served, chord] = [1.0 + alpha, alpha, (4.0 - alpha * alpha).sqrt()]
            .map(|coefficient| coefficient.powf(z / (z - 1.0)));
        let x = (1.0 - served) / (near - served * chord);
        let [optimum, bicriteria] = [x, 1.0 - chord * x].map(|it| it.powf(1.0 - z));
        Self { alpha, optimum, bicriteria }
    }

    /// Those with about the least ratio at `kappa`, by ternary search.
    pub fn tuned(z: u32, kappa: f64) -> Self {
        let (mut lo, mut hi) = (BALANCED_ALPHA, 1.0);
        for _ in 0..ROUNDS {
            let third = (hi - lo) / 3.0;
            if Self::at(lo + third, z).ratio(kappa) < Self::at(hi - third, z).ratio(kappa) {
                hi -= third;
            } else {
                lo += third;
            }
        }
        Self::at(lo.midpoint(hi), z)
    }

    fn ratio(self, kappa: f64) -> f64 {
        (self.optimum + self.bicriteria * kappa) * (1.0 + ROUNDING)
    }
}

/// What the closure guarantees in Euclidean space if cost(B) ≤ `kappa`·OPT.
pub(super) fn euclidean(z: u32, kappa: f64) -> f64 {
    let by_minkowski = minkowski(1.0 + BALANCED_ALPHA, z, kappa);
    if z == 1 { by_minkowski } else { by_minkowski.min(Powers::tuned(z, kappa).ratio(kappa)) }
}

/// If δ(p, σ(O)) ≤ `a`·δ(p, O) + δ(p, B) for every client, Minkowski's inequality gives
/// cost(σ(O))^(1/z) ≤ a·OPT^(1/z) + (κ·OPT)^(1/z).
pub(super) fn minkowski(a: f64, z: u32, kappa: f64) -> f64 {
    let z = f64::from(z);
    (a + kappa.powf(z.recip())).powf(z)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tuned_constants_cover_both_cases_and_beat_minkowski() {
        for (z, kappa) in itertools::iproduct!([2, 3, 10, 100], [1e-3, 0.5, 1.0, 1.2, 1e3]) {
            let Powers { alpha, optimum, bicriteria } = Powers::tuned(z, kappa);
            for r in (0..=1000).map(|step| f64::from(step) / 1000.0) {
                let moved = f64::max(r + alpha, (4.0 - alpha * alpha).sqrt() * r + 1.0 - r);
                let [moved, r, d] = [moved, r, 1.0 - r].map(|it| it.powi(z as i32));
                assert!(moved <= (optimum * r + bicriteria * d) * (1.0 + ROUNDING), "{z} {kappa}");
            }
            assert!(euclidean(z, kappa) < minkowski(1.0 + BALANCED_ALPHA, z, kappa));
        }
    }

    #[test]
    fn extreme_costs_of_b_have_their_limits() {
        for z in [1, 2, 100] {
            let free = euclidean(z, 0.0) / ((1.0 + 7f64.sqrt()) / 2.0).powi(z as i32);
            assert!((1.0..1.0 + 1e-8).contains(&free), "{z}: {free}");
            assert_eq!(euclidean(z, f64::INFINITY), f64::INFINITY);
        }
    }
}
