//! Which claims make up each theorem, and what is proved on paper to join them.

use super::Statement;
use crate::claim::{Claim, ClaimError};
use crate::exact::Rational;

/// A claim about one piece of the domain. The pieces of a theorem cover it.
pub(crate) struct Part {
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

const GAMMA: [Part; 4] = [
    part!(CASE_1, "gamma-case1", ["alpha", "beta"], true),
    part!(CASE_2, "gamma-case2", ["alpha", "beta"], true),
    part!(FAR_CLIENT, "tail-client", [], false),
    part!(FAR_FACILITY, "tail-facility", [], false),
];

const LEMMA: [Part; 4] = [
    part!(CASE_1, "lemma-case1", ["alpha", "beta"], true),
    part!(CASE_2, "lemma-case2", ["alpha", "beta"], true),
    part!(FAR_CLIENT, "tail-client", [], false),
    part!(FAR_FACILITY, "tail-facility", [], false),
];

const RATIO: [Part; 4] = [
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

impl Statement {
    pub(crate) fn parts(&self) -> &'static [Part; 4] {
        match self {
            Self::Gamma { .. } => &GAMMA,
            Self::Lemma { .. } => &LEMMA,
            Self::Ratio { .. } => &RATIO,
        }
    }

    /// The steps that no machine checks. Each is proved in `docs/theorems.md`.
    pub fn trusted_steps(&self) -> Vec<&'static str> {
        let mut steps = vec![
            "scaling: o = 0 and b = (−1, 0), so |b′| ≥ 1; |σ(o)| ≤ α in Case 1, and |b′ − q| ≥ α in Case 2",
            "the reduction to a half-plane: a rotation about the axis puts b′ beside p",
            "Case 1 and the tails depend on r = |p| alone, by the triangle inequality",
            "the change of variable s = 1/r for r ≥ 2",
        ];
        if let Self::Ratio { .. } = self {
            steps.push(
                "Minkowski's inequality, from the bound for each client to the bound on the cost",
            );
        }
        steps
    }
}
