//! `rkz evaluate`.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use serde_json::json;

use super::data::{DATA_HELP, DataArgs};
use super::files::SolutionFiles;
use super::solve::fraction;
use super::{details, report, sites};
use crate::cli::options::Limits;
use crate::cli::watch::Watch;
use crate::cli::{CliError, Status, output};
use crate::numbers::number;
use crate::read::Data;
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
    #[arg(value_name = "DATA", help = DATA_HELP)]
    path: PathBuf,
    /// The centres: names, or positions among the candidates from 0
    #[arg(long, alias = "centres", required = true, value_name = "I,J,…", value_delimiter = ',')]
    centers: Vec<String>,
    /// Compare only with choices that hold these of the centres
    #[arg(long, value_name = "I,J,…", value_delimiter = ',')]
    open: Vec<String>,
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

pub(in crate::cli) fn run(args: Args, json: bool) -> Result<Status, CliError> {
    let started = Instant::now();
    args.limits.start_threads()?;
    args.files.ensure_writable(&args.data.inputs(&args.path))?;
    let (mut data, centers) = args.data.load_with_centers(&args.path, &args.centers)?;
    let evaluation = evaluate(&args, &data, &centers, started.elapsed())?;
    sites::warn_of_idle(&mut data, &centers);
    let solution = evaluation.solution();

    // The text comes first, so that a full disk does not cost the result of a long run.
    if !json {
        report::print_data(&args.path, &data);
        details::print(solution);
        report::print_result(&data, solution.verified());
        if let Some((centers, cost)) = evaluation.better() {
            let centers = report::named_centers(&data, centers);
            report::field(
                "Better",
                format_args!(
                    "the centres {centers} cost {}",
                    report::with_unit(&data, number(cost))
                ),
            );
        }
    }
    args.files.write(&data, solution)?;
    if json {
        let mut object = report::to_json(&data, solution.verified());
        details::add_to_json(solution, &mut object);
        let better = evaluation.better();
        object["better"] =
            json!(better.map(|(centers, cost)| json!({ "centers": centers, "center_names": sites::names(&data, centers), "cost": cost })));
        output::print_json(&object);
    }
    Ok(Status::Success)
}

fn evaluate(
    args: &Args,
    data: &Data,
    centers: &[usize],
    spent: Duration,
) -> Result<Evaluation, CliError> {
    let watch = Watch::start();
    let defaults = solve::Options::default();
    let mut options = solve::Options {
        gap: args.gap.unwrap_or(defaults.gap),
        time_limit: args.limits.time_limit,
        seed: args.seed,
        open: sites::resolve("--open", &args.open, data)?,
        job: watch.job().clone(),
        ..defaults
    };
    options.time_limit = options.effective_time_limit().map(|limit| limit.saturating_sub(spent));
    solve::evaluate(&data.instance, centers, &options).map_err(|error| sites::explain(error, data))
}
