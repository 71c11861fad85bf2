//! `rkz prove`.

use std::path::PathBuf;

use clap::builder::ArgPredicate;
use serde_json::json;

use super::{ClaimArgs, SearchArgs, report, tune};
use crate::check::proof::Finding;
use crate::claim::Claim;
use crate::cli::options::span;
use crate::cli::{CliError, Status, output};
use crate::prove::vary::{self, Span, Tuned};
use crate::prove::{Outcome, Verdict, prove};

/// Prove or refute an inequality, or enclose an optimum
#[derive(clap::Args)]
#[command(mut_arg("digits", |it| it.default_value_if("tune", ArgPredicate::IsPresent, tune::DIGITS)))]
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
    /// First search for the value of a `const` that makes the optimum best; repeatable. --digits
    /// is then 5 by default
    #[arg(long, value_name = "NAME=LO..HI", value_parser = span)]
    tune: Vec<Span>,
    #[command(flatten)]
    search: SearchArgs,
}

pub(in crate::cli) fn run(args: Args, json: bool) -> Result<Status, CliError> {
    let source = args.claim.source()?;
    if let Some(path) = &args.output {
        output::ensure_writable(path, &[&args.claim.file])?;
    }
    if source.is_script && args.tune.is_empty() {
        args.claim.refuse_settings()?;
        return super::smt::answer(&source, &args.search, args.output.as_deref(), json);
    }
    let claim = args.claim.parse(&source)?;
    if args.tune.is_empty() {
        let outcome = prove(&claim, &args.search.start()?)?;
        return conclude(&args, json, &claim, &outcome, None);
    }
    let tuned = vary::tune(&source.name, &claim, &args.tune, &args.search.start()?)?;
    if tuned.is_cut_short {
        note!("warning: the search for constants was cut short; more time may find better ones");
    }
    conclude(&args, json, &tuned.claim, &tuned.outcome, Some(&tuned))
}

fn conclude(
    args: &Args,
    json: bool,
    claim: &Claim,
    outcome: &Outcome,
    tuned: Option<&Tuned>,
) -> Result<Status, CliError> {
    super::save(args.output.as_deref(), outcome.certificate())?;
    match (is_vacuous(outcome), outcome.verdict()) {
        (Some(true), _) => {
            note!("warning: the claim is vacuous: no point satisfies its assumptions")
        }
        (None, Verdict::Proved) => note!(
            "warning: the claim may be vacuous: no point was shown to satisfy its assumptions"
        ),
        _ => {}
    }
    if json {
        let mut object = to_json(claim, outcome);
        tuned.iter().for_each(|tuned| object["tuned"] = tune::to_json(&args.tune, tuned));
        output::print_json(&object);
    } else {
        print(claim, outcome);
        tuned.iter().for_each(|tuned| tune::print(&args.tune, tuned));
    }
    Ok(outcome.verdict().into())
}

pub(super) fn leaves(outcome: &Outcome) -> usize {
    outcome.established().map_or(0, |established| established.leaves())
}

fn is_vacuous(outcome: &Outcome) -> Option<bool> {
    match outcome.established()?.finding() {
        Finding::Vacuous => Some(true),
        _ => outcome.satisfiable.then_some(false),
    }
}

pub(in crate::cli) fn to_json(claim: &Claim, outcome: &Outcome) -> serde_json::Value {
    let mut object = json!({ "verdict": outcome.verdict().to_string(), "leaves": leaves(outcome) });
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
    match established.leaves() {
        0 if matches!(established.finding(), Finding::Refuted { approximate: true, .. }) => {
            say!("  checked      on a tiny box that is shown to hold that solution")
        }
        0 => say!("  checked      at that point, exactly"),
        leaves => say!("  checked      {}", report::leaves(leaves)),
    }
}
