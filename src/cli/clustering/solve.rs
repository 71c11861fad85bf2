//! `rkz solve`.

use std::path::PathBuf;
use std::time::Instant;

use super::data::{DATA_HELP, DataArgs};
use super::files::SolutionFiles;
use super::{details, report, sites};
use crate::cli::options::{self, Limits};
use crate::cli::watch::Watch;
use crate::cli::{CliError, Status, output};
use crate::read::Data;
use crate::solve::{self, Method, Solution};

const EXAMPLES: &str = "\
The time limit is 60 seconds by default; --method exact has none.
Ctrl-C stops early, with the best centres and bound so far.

Examples:
  rkz solve homes.csv -k 4 --group district --assignments nearest.csv
  rkz solve homes.csv -k 4 --group district -o homes.cert && rkz check homes.cert --data homes.csv
  rkz solve times.csv -k 3 --client zone --site clinic --cost minutes --open Northside
  rkz solve homes.csv -k 4 --group district --method epas --epsilon 0.2";

/// Choose k centres that make the worst group's cost least, with a checked lower bound
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(in crate::cli) struct Args {
    #[arg(value_name = "DATA", help = DATA_HELP)]
    path: PathBuf,
    #[command(flatten)]
    files: SolutionFiles,
    #[command(flatten)]
    solver: SolverArgs,
    #[command(flatten)]
    data: DataArgs,
}

/// The options that choose and tune a method.
#[derive(clap::Args)]
pub(in crate::cli) struct SolverArgs {
    /// The algorithm
    #[arg(long, default_value_t, ignore_case = true)]
    pub method: Method,
    /// The accuracy of epas, and of fpt's bicriteria solution [default: 0.1]
    #[arg(long, value_name = "E", value_parser = options::real, allow_negative_numbers = true)]
    pub epsilon: Option<f64>,
    /// Stop once the bound is within this fraction of the cost: 0.01 or 1% [default: optimal]
    #[arg(long, value_name = "G", value_parser = fraction, allow_negative_numbers = true)]
    pub gap: Option<f64>,
    /// The candidates whose midpoint closure fpt searches, by name or by position from 0
    #[arg(long, value_name = "I,J,…", value_delimiter = ',')]
    pub bicriteria: Option<Vec<String>>,
    /// Candidates that must be among the k centres, by name or by position from 0
    #[arg(long, value_name = "I,J,…", value_delimiter = ',')]
    pub open: Vec<String>,
    /// The seed of the random choices
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub seed: u64,
    #[command(flatten)]
    pub limits: Limits,
}

impl SolverArgs {
    /// Solves with progress and Ctrl-C. The time limit counts from `started`.
    pub fn solve(&self, data: &Data, started: Instant) -> Result<Solution, CliError> {
        self.warn_of_unused();
        let watch = Watch::start();
        let defaults = solve::Options::default();
        let mut options = solve::Options {
            method: self.method,
            epsilon: self.epsilon.unwrap_or(defaults.epsilon),
            gap: self.gap.unwrap_or(defaults.gap),
            time_limit: self.limits.time_limit,
            seed: self.seed,
            open: sites::resolve("--open", &self.open, data)?,
            bicriteria: self
                .bicriteria
                .as_ref()
                .map(|it| sites::resolve("--bicriteria", it, data))
                .transpose()?,
            job: watch.job().clone(),
            ..defaults
        };
        let limit = options.effective_time_limit();
        options.time_limit = limit.map(|limit| limit.saturating_sub(started.elapsed()));
        solve::solve(&data.instance, &options).map_err(|error| sites::explain(error, data))
    }

    fn warn_of_unused(&self) {
        let searches = matches!(self.method, Method::Auto | Method::Exact);
        let unused = [
            ("--epsilon", self.epsilon.is_some() && searches),
            ("--gap", self.gap.is_some() && !searches),
            ("--bicriteria", self.bicriteria.is_some() && self.method != Method::Fpt),
        ];
        for (flag, _) in unused.into_iter().filter(|&(_, unused)| unused) {
            note!("warning: {flag} has no effect on --method {}", self.method);
        }
    }
}

pub(in crate::cli) fn run(args: Args, json: bool) -> Result<Status, CliError> {
    let started = Instant::now();
    args.solver.limits.start_threads()?;
    args.files.ensure_writable(&args.data.inputs(&args.path))?;
    let mut data = args.data.load(&args.path)?;
    let solution = args.solver.solve(&data, started)?;
    sites::warn_of_idle(&mut data, solution.centers());

    // The text comes first, so that a full disk does not cost the result of a long run.
    if !json {
        report::print_data(&args.path, &data);
        report::field("Method", args.solver.method);
        details::print(&solution);
        report::print_result(&data, solution.verified());
    }
    args.files.write(&data, &solution)?;
    if json {
        let mut object = report::to_json(&data, solution.verified());
        object["method"] = args.solver.method.to_string().into();
        details::add_to_json(&solution, &mut object);
        output::print_json(&object);
    }
    Ok(Status::Success)
}

/// Reads `0.01`, `1/100` or `1%`.
pub(in crate::cli) fn fraction(text: &str) -> Result<f64, String> {
    match text.strip_suffix('%') {
        Some(percent) => options::real(percent).map(|percent| percent / 100.0),
        None => options::real(text),
    }
}
