//! What a tree sets out to refute: that some centres cost at most a ceiling.

use crate::check::solution::OPTIMALITY_GAP;

#[derive(Clone, Copy)]
pub(super) enum Aim {
    /// The ceiling lies this fraction below the best cost, and falls with it.
    Gap { gap: f64, integral: bool },
    /// The ceiling is fixed, and centres that keep to it end the search.
    Threshold(f64),
    /// The same for a radius, by covering bounds.
    Cover(f64),
}

impl Aim {
    /// The ceiling when the best centres cost `cost`.
    pub fn ceiling(self, cost: f64) -> f64 {
        match self {
            Self::Gap { gap, integral } => {
                // A little inside the gap, so that the checker's rounding does not push it out.
                let ceiling = cost * (1.0 - (gap - 0.3 * OPTIMALITY_GAP).max(0.7 * OPTIMALITY_GAP));
                if integral && is_exact(cost) {
                    ceiling.ceil().min(cost.round()) - 1.0
                } else {
                    ceiling
                }
            }
            Self::Threshold(ceiling) | Self::Cover(ceiling) => ceiling,
        }
    }

    /// The value that a bound must pass, and the size of such values.
    pub fn threshold(self, cost: f64) -> (f64, f64) {
        match self {
            Self::Cover(_) => (0.0, 1.0),
            _ => (self.ceiling(cost), cost),
        }
    }

    /// Whether centres of this cost leave nothing to refute.
    pub fn is_met(self, cost: f64) -> bool {
        match self {
            Self::Gap { integral, .. } => lower_bound(self.ceiling(cost), integral) <= 0.0,
            Self::Threshold(ceiling) | Self::Cover(ceiling) => {
                cost <= ceiling * (1.0 + 0.1 * OPTIMALITY_GAP)
            }
        }
    }
}

/// The lower bound that follows from refuting a ceiling.
pub(super) fn lower_bound(ceiling: f64, integral: bool) -> f64 {
    if integral && is_exact(ceiling) { ceiling.floor() + 1.0 } else { ceiling }.max(0.0)
}

fn is_exact(value: f64) -> bool {
    value < 4e15
}
