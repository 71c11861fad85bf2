//! The invariants, each written once: `cargo test` and `rkz fuzz` both run these.

mod change;
mod closure;
mod coreset;
mod hardness;
mod lemma;
mod projection;
mod solver;

pub use closure::Inequality;
pub use solver::{Answer, Contract, Ratio};

use super::rule::Stop;
use super::{Invariant, Sample};
use crate::instance::Instance;

/// Far above the rounding in a small sum of doubles, and far below any real fault.
const ROUNDING: f64 = 1e-12;

/// Every case is valid, so a refusal is a fault.
pub(super) fn instance_of(sample: &Sample) -> Result<Instance, Stop> {
    sample.instance().map_err(|error| Invariant::Crash.fails(error))
}
