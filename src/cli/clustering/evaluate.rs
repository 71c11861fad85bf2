//! `rkz evaluate`.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use itertools::Itertools;
use serde_json::json;

use super::data::{DataArgs, whole};
use super::files::SolutionFiles;
use super::solve::fraction;
use super::{details, report};
use crate::cli::options::Limits;
use crate::cli::watch::Watch;
use crate::cli::{CliError, Status, output};
use crate::instance::Instance;
use crate::numbers::number;
use crate::solve::{self, Evaluation};

const EXAMPLES: &str = "\
k is the number of centres given, whatever the file says. The bound comes from the search of
`rkz solve`, with the same time limit of 60 seconds by default; --time-limit 0 gives the costs alone.

Examples:
  rkz evaluate homes.csv --group district --centers 3,17,42,58
  rkz evaluate homes.csv --group district --centers 3,17,42,58 --gap 1% -o theirs.cert";

/// Give the group costs of centres from another tool, and a checked bound on how far from optimal they are
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(in crate::cli) struct Args {
    /// A table (CSV, TSV), an OR-Library graph, a TSPLIB file or JSON
    #[arg(value_name = "DATA")]
    path: PathBuf,
    /// The centres: positions among the candidates, counted from 0
    #[arg(long, alias = "centres", required = true, value_name = "I,J,…", value_delimiter = ',', value_parser = whole::<usize>)]
    centers: Vec<usize>,
    /// Compare only with choices that hold these of the centres
    #[arg(long, value_name = "I,J,…", value_delimiter = ',', value_parser = whole::<usize>)]
    open: Vec<usize>,
    /// Stop once the bound is within this fraction of the optimum: 0.01 or 1% [default: optimal]
    #[arg(long, value_name = "G", value_parser = fraction, allow_negative_numbers = true)]
    gap: Option<f64>,
    #[command(flatten)]
    files: SolutionFiles,
    /// The seed of the random choices
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    #[command(flatten)]
    limits: Limits,
    #[command(flatten)]
    data: DataArgs,
}

pub(in crate::cli) fn run(mut args: Args, json: bool) -> Result<Status, CliError> {
    let started = Instant::now();
    args.limits.start_threads()?;
    args.files.ensure_writable(&args.data.inputs(&args.path))?;
    args.data.k.get_or_insert(args.centers.len());
    let data = args.data.load(&args.path)?;
    let evaluation = evaluate(&args, &data.instance, started.elapsed())?;
    let solution = evaluation.solution();

    // The text comes first, so that a full disk does not cost the result of a long run.
    if !json {
        report::print_data(&args.path, &data);
        details::print(solution);
        report::print_result(&data, solution.verified());
        if let Some((centers, cost)) = evaluation.better() {
            let centers = centers.iter().join(",");
            report::field("Better", format_args!("the centres {centers} cost {}", number(cost)));
        }
    }
    args.files.write(&args.data, &data, solution)?;
    if json {
        let mut object = report::to_json(&data, solution.verified());
        details::add_to_json(solution, &mut object);
        let better = evaluation.better();
        object["better"] =
            json!(better.map(|(centers, cost)| json!({ "centers": centers, "cost": cost })));
        output::print_json(&object);
    }
    Ok(Status::Success)
}

fn evaluate(args: &Args, instance: &Instance, spent: Duration) -> Result<Evaluation, CliError> {
    let watch = Watch::start();
    let defaults = solve::Options::default();
    let mut options = solve::Options {
        gap: args.gap.unwrap_or(defaults.gap),
        time_limit: args.limits.time_limit,
        seed: args.seed,
        open: args.open.clone(),
        job: watch.job().clone(),
        ..defaults
    };
    options.time_limit = options.effective_time_limit().map(|limit| limit.saturating_sub(spent));
    Ok(solve::evaluate(instance, &args.centers, &options)?)
}
