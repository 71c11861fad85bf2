//! The numbers that the paper states, as it writes them.

use crate::exact::{Rational, parse_number};

/// The radius of the ball around q.
pub(crate) const ALPHA: &str = "0.6";
/// How far a far client is.
pub(crate) const BETA: &str = "0.05";
/// The upper bound on γ, and on the assignment lemma's constant.
pub(crate) const GAMMA: &str = "0.9978";
/// The lower bound on ε₀.
pub(crate) const EPSILON: &str = "0.002";
/// The lower bound on η₀.
pub(crate) const ETA: &str = "0.0006";

/// The value of one of the constants above.
pub(crate) fn value(constant: &'static str) -> Rational {
    parse_number(constant).expect("the paper's constants are decimals")
}
