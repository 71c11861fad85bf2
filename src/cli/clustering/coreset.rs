//! `rkz coreset`.

use std::path::PathBuf;
use std::time::Instant;

use serde_json::{Value, json};

use super::data::{DATA_HELP, DataArgs};
use super::{details, report};
use crate::cli::options::{self, Limits};
use crate::cli::watch::Watch;
use crate::cli::{CliError, Status, output};
use crate::instance::Instance;
use crate::numbers::{at_least, counted, percent};
use crate::read::{self, Data};
use crate::solve::{self, Construction, Coreset};

const EXAMPLES: &str = "\
The time limit, 60 seconds by default, and Ctrl-C end the search for a lower bound.
The coreset is then larger, and its error bound holds all the same.

Example:
  rkz coreset homes.csv -k 4 --group district --epsilon 0.1 -o small.json && rkz solve small.json";

/// Shrink the data to weighted points on which any k centres cost about the same
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(in crate::cli) struct Args {
    #[arg(value_name = "DATA", help = DATA_HELP)]
    path: PathBuf,
    /// Write the coreset, an instance for `rkz solve` with the same candidates
    #[arg(short, long, value_name = "FILE.json")]
    output: Option<PathBuf>,
    /// The largest relative error in the cost of any k centres
    #[arg(long, value_name = "E", default_value = "0.1", value_parser = options::real)]
    #[arg(allow_negative_numbers = true)]
    epsilon: f64,
    /// How the points are merged
    #[arg(long, default_value_t, ignore_case = true)]
    construction: Construction,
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
    if let Some(path) = &args.output {
        output::ensure_writable(path, &args.data.inputs(&args.path))?;
    }
    let data = args.data.load(&args.path)?;
    let coreset = build(&args, &data.instance, started)?;
    if let Some(path) = &args.output {
        let origin = json!({
            "construction": args.construction.to_string(),
            "error_bound": coreset.error_bound(),
            "original_positions": coreset.clients(),
        });
        let text = read::to_json_with(coreset.instance(), &[("coreset", origin)]);
        output::write_file(path, text.as_bytes())?;
    }
    if json {
        output::print_json(&to_json(&args, &data, &coreset));
    } else {
        print(&args, &data, &coreset);
    }
    Ok(Status::Success)
}

fn build(args: &Args, instance: &Instance, started: Instant) -> Result<Coreset, CliError> {
    let watch = Watch::start();
    let options = solve::Options {
        epsilon: args.epsilon,
        time_limit: args.limits.time_limit.map(|limit| limit.saturating_sub(started.elapsed())),
        seed: args.seed,
        job: watch.job().clone(),
        ..solve::Options::default()
    };
    Ok(solve::coreset(instance, args.construction, &options)?)
}

fn print(args: &Args, data: &Data, coreset: &Coreset) {
    report::print_data(&args.path, data);
    report::field("Method", args.construction);
    match coreset.bicriteria() {
        Some(bicriteria) => details::print_bicriteria(bicriteria),
        None => report::field("Lower bound", at_least(coreset.lower_bound())),
    }
    details::print_stop(coreset.stop());
    let size = coreset.clients().len();
    let share = percent(size as f64 / data.instance.client_count() as f64);
    report::field("Coreset", format_args!("{}, {share} of the data", counted(size, "point")));
    let (error, k) = (percent(coreset.error_bound()), data.instance.k());
    report::field(
        "Error",
        format_args!("at most {error} of the cost, for any {}", counted(k, "centre")),
    );
    match &args.output {
        Some(path) => report::field("Written to", path.display()),
        None => note!("note: nothing was written; -o FILE.json saves the coreset"),
    }
}

fn to_json(args: &Args, data: &Data, coreset: &Coreset) -> Value {
    let mut object = json!({
        "size": coreset.clients().len(),
        "error_bound": coreset.error_bound(),
        "construction": args.construction.to_string(),
        "lower_bound": coreset.lower_bound(),
        "stop": details::stop_name(coreset.stop()),
        "points": data.instance.client_count(),
        "columns": data.columns,
        "warnings": data.warnings,
    });
    if let Some(bicriteria) = coreset.bicriteria() {
        object["bicriteria"] = details::bicriteria_json(bicriteria);
    }
    object
}
