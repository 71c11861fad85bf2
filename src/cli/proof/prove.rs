//! `rkz prove`.

use std::path::PathBuf;

use serde_json::json;

use super::{ClaimArgs, SearchArgs, report};
use crate::check::proof::Finding;
use crate::claim::Claim;
use crate::cli::{CliError, Status, output};
use crate::prove::{Outcome, prove};

/// Prove or refute an inequality, or enclose an optimum
#[derive(clap::Args)]
#[command(after_help = "Example:
  printf 'var x in [0, 2]\\nshow sqrt(x) - x <= 0.26\\n' > root.claim
  rkz prove root.claim -o root.cert

The search stops after 60 seconds unless --time-limit says otherwise.")]
pub(in crate::cli) struct Args {
    #[command(flatten)]
    claim: ClaimArgs,
    /// Write the certificate here
    #[arg(short, long, value_name = "CERT")]
    output: Option<PathBuf>,
    #[command(flatten)]
    search: SearchArgs,
}

pub(in crate::cli) fn run(args: Args, json: bool) -> Result<Status, CliError> {
    let claim = args.claim.read()?;
    if let Some(path) = &args.output {
        output::ensure_writable(path, &[&args.claim.file])?;
    }
    let outcome = prove(&claim, &args.search.start()?)?;
    super::save(args.output.as_deref(), outcome.certificate())?;
    if is_vacuous(&outcome) == Some(true) {
        note!("warning: the claim is vacuous: no point satisfies its assumptions");
    }
    if json {
        output::print_json(&to_json(&claim, &outcome))
    } else {
        print(&claim, &outcome)
    }
    Ok(outcome.verdict().into())
}

fn is_vacuous(outcome: &Outcome) -> Option<bool> {
    match outcome.established()?.finding() {
        Finding::Vacuous => Some(true),
        _ => outcome.satisfiable.then_some(false),
    }
}

fn to_json(claim: &Claim, outcome: &Outcome) -> serde_json::Value {
    let leaves = outcome.established().map_or(0, |established| established.leaves());
    let mut object = json!({ "verdict": outcome.verdict().to_string(), "leaves": leaves });
    if let Some(established) = outcome.established() {
        report::add_finding(&mut object, established);
    }
    if let Some(vacuous) = is_vacuous(outcome) {
        object["vacuous"] = json!(vacuous);
    }
    if let Some(undecided) = outcome.undecided() {
        object["undecided"] = report::undecided_json(claim, undecided);
    }
    object
}

fn print(claim: &Claim, outcome: &Outcome) {
    match (outcome.established(), outcome.undecided()) {
        (Some(established), None) => {
            say!("{}: {}", outcome.verdict(), report::statement(established))
        }
        _ => say!("{}", outcome.verdict()),
    }
    if let Some(undecided) = outcome.undecided() {
        report::print_undecided(claim, undecided);
        let known = outcome.established().map(report::statement);
        say!(
            "  known        {}",
            known
                .as_deref()
                .unwrap_or("no counterexample was verified; the rest of the domain seems to close")
        );
    }
    let Some(established) = outcome.established() else { return };
    if let Finding::Optimum { witness: Some(witness), approximate, .. } = established.finding() {
        say!(
            "  {}   {}",
            if *approximate { "best near " } else { "best point" },
            report::point(claim, witness, false)
        );
    }
    if *established.finding() == Finding::Holds && !outcome.satisfiable {
        note!(
            "warning: no point that satisfies the assumptions was verified; the claim may be vacuous"
        );
    }
    match established.leaves() {
        0 => say!("  checked      at that point, exactly"),
        leaves => say!("  checked      {}", report::leaves(leaves)),
    }
}
