//! `rkz check`.

use std::path::{Path, PathBuf};

use itertools::Itertools;
use serde_json::json;

use super::clustering::check::{self as solution, Established};
use super::options::Threads;
use super::proof::{read_text, report, theorem};
use super::{CliError, Status, output};
use crate::certificate::proof::{self, MAX_CERTIFICATE_BYTES, Rejection};
use crate::check::proof::{Finding, replay_single};
use crate::paper::replay_theorem;

const CHECKER: &str = "the checker's code, GMP and MPFR, and the compiler (docs/trust.md)";

/// Replay certificates, with no search
#[derive(clap::Args)]
#[command(after_help = "Examples:
  rkz certify -o gamma.cert && rkz check gamma.cert
  rkz check solution.cert --data points.csv

The exit code is 0 if every certificate is valid, also one that refutes its claim.")]
pub(super) struct Args {
    /// Certificates from `certify`, `prove`, `audit`, `solve` or `evaluate`
    #[arg(value_name = "CERT", required = true)]
    certificates: Vec<PathBuf>,
    /// The data that a solution's certificate is about
    #[arg(long, value_name = "FILE")]
    data: Option<PathBuf>,
    #[command(flatten)]
    threads: Threads,
}

/// What a certificate shows and the claim that it is about, or why it is invalid.
type Replayed = Result<(Established, Vec<String>), String>;

pub(super) fn run(args: Args, json: bool) -> Result<Status, CliError> {
    args.threads.start()?;
    let mut results = Vec::new();
    for path in &args.certificates {
        let result = replay(path, args.data.as_deref())?;
        if !json {
            print(path, &result);
        }
        results.push((path, result));
    }
    let valid = results.iter().all(|(_, result)| result.is_ok());
    let established =
        || results.iter().filter_map(|(_, result)| result.as_ref().ok().map(|it| &it.0));
    let trusted = established().flat_map(|it| &it.trusted).unique().collect_vec();
    if json {
        let each = results.iter().map(|(path, result)| match result {
            Ok((it, claim)) => json!({ "file": path.to_string_lossy(), "valid": true, "statements": it.statements, "claim": claim }),
            Err(reason) => json!({ "file": path.to_string_lossy(), "valid": false, "reason": reason }),
        });
        let statements = established().flat_map(|it| &it.statements).collect_vec();
        let certificates = each.collect_vec();
        output::print_json(
            &json!({ "valid": valid, "statements": statements, "trusted": trusted, "certificates": certificates }),
        );
    } else if !trusted.is_empty() {
        say!("Taken on trust:");
        trusted.iter().for_each(|step| say!("  - {step}"));
    }
    Ok(if valid { Status::Success } else { Status::Failure })
}

fn print(path: &Path, result: &Replayed) {
    match result {
        Ok((established, claim)) => {
            say!("{}: valid", path.display());
            claim.iter().for_each(|line| say!("  | {line}"));
            established.statements.iter().for_each(|statement| say!("  {statement}"));
        }
        Err(reason) => say!("{}: invalid: {reason}", path.display()),
    }
}

fn replay(path: &Path, data: Option<&Path>) -> Result<Replayed, CliError> {
    let text = read_text(path, MAX_CERTIFICATE_BYTES, "a certificate")?;
    if text.starts_with(crate::certificate::solution::SIGNATURE) {
        return Ok(
            solution::replay(path, &text, data)?.map(|established| (established, Vec::new()))
        );
    }
    match replay_proof(&text) {
        Err(rejection) if rejection.is_limit() => {
            Err(CliError::Usage(format!("{}: {rejection}", path.display())))
        }
        result => Ok(result.map_err(|rejection| rejection.to_string())),
    }
}

fn replay_proof(text: &str) -> Result<(Established, Vec<String>), Rejection> {
    let certificate = proof::read(text)?;
    let mut trusted = vec![CHECKER.to_owned()];
    if certificate.theorem.is_some() {
        let theorem = replay_theorem(&certificate)?;
        let statements =
            [theorem::statement(&theorem)].into_iter().chain(theorem::guarantees(&theorem));
        trusted.extend(
            theorem.trusted_steps().iter().map(|step| format!("{step} (docs/paper/theorems.md)")),
        );
        let statements = statements.map(|statement| format!("proved: {statement}")).collect();
        return Ok((Established { statements, trusted }, Vec::new()));
    }
    let established = replay_single(&certificate)?;
    let verdict =
        if matches!(established.finding(), Finding::Refuted { .. }) { "refuted" } else { "proved" };
    let statements = vec![format!("{verdict}: {}", report::statement(&established))];
    Ok((Established { statements, trusted }, established.claim().statements()))
}
