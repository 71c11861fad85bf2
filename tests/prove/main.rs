//! The prover, the checker and the paper's constants, as users meet them.

#[path = "../common/mod.rs"]
mod common;

mod certificates;
mod complete;
mod constants;
mod input;
mod language;
mod polynomials;
mod published;
mod random;
mod rules;
mod rules_2;
mod sharp;
mod smt;
mod tune;
mod verdicts;

use common::{Folder, Run};
use rkz::exact::{Rational, parse_number};

/// Runs `rkz prove` on the claim, whose statements may be separated by `;`.
fn prove(claim: &str, flags: &str) -> Run {
    Folder::new().write("a.claim", claim.replace("; ", "\n")).rkz(&format!("prove a.claim {flags}"))
}

fn check(certificate: &str) -> Run {
    Folder::new().write("a.cert", certificate).rkz("check a.cert")
}

fn number(text: &str) -> Rational {
    parse_number(text).unwrap()
}

/// Asserts that a result encloses `value`, which is right to at least 3 more than `digits`.
#[track_caller]
fn assert_encloses(result: &serde_json::Value, value: &str, digits: i32) {
    let [lower, upper] = ["lower", "upper"].map(|key| number(result[key].as_str().unwrap()));
    let value = number(value);
    let width = number(&format!("1e-{digits}")) * value.clone().abs().max(1.into());
    let blur = width.clone() / 1000;
    assert!(lower.clone() - &blur <= value && value <= upper.clone() + blur, "{result}");
    assert!(upper - lower <= width, "{result}");
}
