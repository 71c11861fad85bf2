//! What the Python package shares with the commands: their reports, and how they read a certificate.
//!
//! Like the rest of this module, it is not part of the library's interface.

use std::path::Path;

use serde_json::{Value, json};

use super::clustering::check as solution;
use super::proof::{certify, prove, report, theorem};
use crate::certificate::{proof, solution::Certificate};
use crate::check::proof::{Finding, Rejection, replay_single};
use crate::claim::Claim;
use crate::exact::Rational;
pub use crate::fuzz::function::Reply;
use crate::fuzz::{Contract, FuzzError, Property};
use crate::paper::published::{self, ALPHA, BETA};
use crate::paper::{Certification, Theorem, replay_theorem};
use crate::prove::Outcome;
use crate::read::Options;
use crate::solve::Stop;

/// What `rkz prove --json` prints, with the `statement` that was established.
pub fn outcome(claim: &Claim, outcome: &Outcome) -> Value {
    let mut object = prove::to_json(claim, outcome);
    object["statement"] = json!(outcome.established().map(report::statement));
    object
}

/// What `rkz certify --json` prints, with exact ends and the `statement` that was established.
pub fn certification(result: &Certification, asked_epsilon: bool) -> Value {
    let mut object = certify::to_json(result, asked_epsilon);
    result.theorem().into_iter().for_each(|theorem| add_theorem(&mut object, theorem));
    object
}

/// The paper's α and β.
pub fn published_parameters() -> [Rational; 2] {
    [ALPHA, BETA].map(published::value)
}

/// Replays the certificate of a claim or a theorem, and reports as [`outcome`] does.
pub fn replay_proof(text: &str) -> Result<Value, Rejection> {
    let (certificate, mut object) = (proof::read(text)?, json!({ "verdict": "proved" }));
    if certificate.theorem.is_some() {
        add_theorem(&mut object, &replay_theorem(&certificate)?);
        return Ok(object);
    }
    let established = replay_single(&certificate)?;
    report::add_finding(&mut object, &established);
    if let Finding::Refuted { .. } = established.finding() {
        object["verdict"] = json!("refuted");
    }
    object["statement"] = json!(report::statement(&established));
    object["claim"] = json!(established.claim().text());
    Ok(object)
}

fn add_theorem(object: &mut Value, theorem: &Theorem) {
    object["lower"] = json!(theorem.lower().to_string());
    object["upper"] = json!(theorem.upper().to_string());
    object["statement"] = json!(theorem::statement(theorem));
    object["trusted"] = json!(theorem.trusted_steps());
}

/// The options in a solution's certificate, with its k and z.
pub fn reading(certificate: &Certificate) -> Result<Options, String> {
    let options = solution::reading(certificate)?.options();
    Ok(Options { k: Some(certificate.k), z: Some(certificate.z), ..options })
}

/// The words that [`reading`] reads back.
pub fn words(options: &Options) -> Vec<String> {
    super::clustering::data::words(options)
}

/// Reads the file that a solution's certificate is about, as `rkz check --data` does. The inner
/// error says why the certificate cannot be valid for it.
pub fn data(
    certificate: &Certificate,
    path: &Path,
) -> Result<Result<crate::read::Data, String>, String> {
    solution::data_of(certificate, path).map_err(|error| error.to_string())
}

/// Why a search for centres ended, as `--json` says it.
pub fn stop_name(stop: Stop) -> &'static str {
    super::clustering::details::stop_name(stop)
}

/// The property of a solver that takes and gives JSON, as a program under `rkz fuzz` does.
pub fn function_property(
    contract: Contract,
    solve: impl Fn(&str) -> Reply + Send + Sync + 'static,
) -> Result<Property, FuzzError> {
    Property::function(contract, solve)
}
