//! `rkz plot claim`.

use std::time::Duration;

use serde_json::{Value, json};

use super::{Drawn, Stop, Target};
use crate::cli::CliError;
use crate::cli::options::span;
use crate::cli::proof::{ClaimArgs, SearchArgs, report};
use crate::job::Job;
use crate::plot::{self, Portrait, Request};
use crate::prove::prove;
use crate::prove::vary::Span;

/// The drawing gets a tenth of the proof's time limit, within these bounds. Then it leaves out detail.
const DRAWING_TIME: [Duration; 2] = [Duration::from_millis(400), Duration::from_secs(6)];

/// A claim's region, its objective or margin, and its optimum or counterexample
#[derive(clap::Args)]
#[command(after_help = "Example:
  printf 'var x in [0, 2]\\nshow sqrt(x) - x <= 0.26\\n' > root.claim
  rkz plot claim root.claim -o root.pdf

The claim is proved first, and the exit code is that of `rkz prove`.")]
pub(super) struct Args {
    #[command(flatten)]
    claim: ClaimArgs,
    /// One or two variables, by name or by number from 1 [default: the first two]
    #[arg(long, value_name = "X,Y", value_delimiter = ',')]
    axes: Vec<String>,
    /// Show this range of an axis; repeatable [default: its whole range, if that is finite]
    #[arg(long = "window", value_name = "NAME=LO..HI", value_parser = span)]
    windows: Vec<Span>,
    #[command(flatten)]
    target: Target,
    #[command(flatten)]
    search: SearchArgs,
}

pub(super) fn run(args: &Args, json: bool) -> Result<Drawn, Stop> {
    let claim = args.claim.read()?;
    args.target.ensure_writable(&[&args.claim.file])?;
    let request = Request { axes: args.axes.clone(), windows: args.windows.clone() };
    request.axes(&claim)?;
    let (outcome, Portrait { figure, areas, axes, point }) = {
        let options = args.search.start()?;
        let outcome = prove(&claim, &options).map_err(CliError::from)?;
        let time = options.time_limit.map(|it| (it / 10).clamp(DRAWING_TIME[0], DRAWING_TIME[1]));
        let portrait = plot::claim(&claim, &outcome, &request, &Job::new().within(time))?;
        (outcome, portrait)
    };
    if !json {
        let statement = outcome.established().map(|it| format!(": {}", report::statement(it)));
        say!("{}{}", outcome.verdict(), statement.unwrap_or_default());
    }
    let mut object = args.target.write(&figure, json)?;
    object["verdict"] = json!(outcome.verdict().to_string());
    outcome.established().into_iter().for_each(|it| report::add_finding(&mut object, it));
    object["axes"] = axes.iter().map(|&axis| claim.variables[axis].name.as_str()).collect();
    object["areas"] = json!({ "inside": areas[0], "outside": areas[1], "undecided": areas[2] });
    if let Some(point) = point {
        let named = claim.variable_names().zip(point).map(|(name, at)| (name, json!(at)));
        object["point"] = Value::from_iter(named);
    }
    Ok(Drawn { status: outcome.verdict().into(), object })
}
