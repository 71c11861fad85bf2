//! Which claims make up each theorem, and which steps join them.

use super::Statement;
use crate::claim::{Claim, ClaimError};
use crate::exact::Rational;

/// One claim of a theorem.
#[derive(Debug)]
pub(super) struct Part {
    pub title: &'static str,
    pub file: &'static str,
    text: &'static str,
    /// The theorem's parameters that the claim has as constants.
    parameters: &'static [&'static str],
    /// Whether the claim's objective is the ratio itself, and not just a bound on it.
    pub is_attained: bool,
}

macro_rules! part {
    ($title:expr, $file:literal, $parameters:expr, $is_attained:literal) => {
        Part {
            title: $title,
            file: concat!("claims/", $file, ".claim"),
            text: include_str!(concat!("../../../claims/", $file, ".claim")),
            parameters: &$parameters,
            is_attained: $is_attained,
        }
    };
}

const CASE_1: &str = "Case 1, |p| ≤ 2";
const CASE_2: &str = "Case 2, |p| ≤ 2, |b′| ≤ 4";
const FAR_CLIENT: &str = "tail |p| ≥ 2";
const FAR_FACILITY: &str = "tail |p| ≤ 2, |b′| ≥ 4";

pub(super) const GAMMA: &[Part] = &[
    part!(CASE_1, "gamma-case1", ["alpha", "beta"], true),
    part!(CASE_2, "gamma-case2", ["alpha", "beta"], true),
    part!(FAR_CLIENT, "tail-client", [], false),
    part!(FAR_FACILITY, "tail-facility", [], false),
];

pub(super) const LEMMA: &[Part] = &[
    part!(CASE_1, "lemma-case1", ["alpha", "beta"], true),
    part!(CASE_2, "lemma-case2", ["alpha", "beta"], true),
    part!(FAR_CLIENT, "tail-client", [], false),
    part!(FAR_FACILITY, "tail-facility", [], false),
];

/// How many parts of [`CLOSURE`] are needed at z = 1.
pub(super) const LINEAR_PARTS: usize = 5;

pub(super) const CLOSURE: &[Part] = &[
    part!("Case 1", "closure-case1", [], false),
    part!("Ptolemy's inequality", "closure-ptolemy", [], false),
    part!("the parallelogram law", "closure-parallelogram", [], false),
    part!("Case 2", "closure-case2", [], false),
    part!("the balance of the cases", "closure-balance", [], false),
    part!("Case 1, to the power z", "closure-power-case1", ["z", "alpha", "A", "C"], false),
    part!("Case 2, to the power z", "closure-power-case2", ["z", "alpha", "A", "C"], false),
];

/// Stored certificates have these; `certify` writes [`CLOSURE`].
pub(super) const RATIO_WITH_SLACK: &[Part] = &[
    part!(CASE_1, "ratio-case1", ["alpha", "a", "c"], false),
    part!(CASE_2, "ratio-case2", ["alpha", "a", "c"], false),
    part!(FAR_CLIENT, "ratio-tail-client", ["a"], false),
    part!(FAR_FACILITY, "ratio-tail-facility", ["a", "c"], false),
];

impl Part {
    /// The claim, with its constants taken from the theorem's `parameters`.
    pub fn claim(&self, parameters: &[(&str, Rational)]) -> Result<Claim, ClaimError> {
        let own = parameters.iter().filter(|(name, _)| self.parameters.contains(name));
        let settings: Vec<_> =
            own.map(|(name, value)| ((*name).to_owned(), value.clone())).collect();
        Claim::parse_with(self.file, self.text, &settings)
    }
}

const HALF_PLANE: &str =
    "the reduction to a half-plane: a rotation about the axis puts b′ beside p";
const MINKOWSKI: &str =
    "Minkowski's inequality, from the bound for each client to the bound on the cost";

const DISPLACEMENT_STEPS: &[&str] = &[
    "scaling: o = 0 and b = (−1, 0), so |b′| ≥ 1; |σ(o)| ≤ α in Case 1, and |b′ − q| ≥ α in Case 2",
    HALF_PLANE,
    "Case 1 and the tails depend on r = |p| alone, by the triangle inequality",
    "the change of variable s = 1/r for r ≥ 2",
];

const CLOSURE_STEPS: &[&str] = &[
    "scaling: o = 0 and b = (−u, 0), so |b′| ≥ u; |σ(o)| ≤ α·u in Case 1, and |b′ − q| ≥ α·u in Case 2",
    HALF_PLANE,
    "Case 1 depends on distances alone, by the triangle inequality",
    "the parts are chained, each after taking its square root if it is squared",
    "sums over each group, and Minkowski's inequality, from the bound for each client to the cost",
];

pub(super) fn steps_with_slack() -> Vec<&'static str> {
    [DISPLACEMENT_STEPS, &[MINKOWSKI]].concat()
}

impl Statement {
    /// The steps that join the claims of [`certify`](crate::paper::certify), which the Rust checker
    /// takes on trust. Each is proved in `docs/paper/theorems.md`, with what Coq checks of it.
    pub fn trusted_steps(&self) -> Vec<&'static str> {
        match self {
            Self::Gamma { .. } | Self::Lemma { .. } => DISPLACEMENT_STEPS.to_vec(),
            Self::Ratio { .. } => CLOSURE_STEPS.to_vec(),
        }
    }
}
