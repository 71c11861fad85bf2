//! `rkz fuzz`.

mod report;

use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use itertools::Itertools;

use crate::cli::options::{self, Limits};
use crate::cli::watch::Watch;
use crate::cli::{CliError, Status, output};
use crate::fuzz::program::Program;
use crate::fuzz::{
    self, Contract, Domain, FuzzError, Grouping, Plan, Property, Ratio, Report, Saved, own,
};
use crate::job::Job;
use crate::read::text;

/// Test a clustering solver, or rkz's own methods, on random instances and shrink what fails
#[derive(clap::Args)]
#[command(after_help = "\
A solver gets the path of a JSON instance in place of {}, and prints {\"centers\": [0, 2]}, with
\"cost\" and \"lower_bound\" if it has them.

Examples:
  rkz fuzz --cases 200
  rkz fuzz --solver 'python3 solver.py {}' --ratio 3^z --junit fuzz.xml -o violations")]
pub(in crate::cli) struct Args {
    /// The program to test; without {}, it gets the instance on standard input [default: rkz's own
    /// methods and the paper's lemmas]
    #[arg(long, value_name = "COMMAND")]
    solver: Option<String>,
    /// The most that its cost may be, as a multiple of the optimum: 1.5, 3^z, or inf for no
    /// promise [default: 1, an exact solver]
    #[arg(long, value_name = "R", requires = "solver")]
    ratio: Option<Ratio>,
    /// The relative error that is put down to rounding [default: 1e-6]
    #[arg(long, value_name = "T", requires = "solver", value_parser = options::real)]
    tolerance: Option<f64>,
    /// Cases to run, over all shards
    #[arg(long, value_name = "N", default_value_t = Plan::default().cases, value_parser = clap::value_parser!(u64).range(1..))]
    cases: u64,
    /// With its number, this decides a case
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Run only the Ith of every N cases
    #[arg(long, value_name = "I/N", value_parser = shard)]
    shard: Option<(u64, u64)>,
    /// Go on after a violation: count the failures, and shrink the first of each kind
    #[arg(long)]
    keep_going: bool,
    /// Test only these of rkz's own properties, such as exact,hardness
    #[arg(long, value_name = "NAME,…", value_delimiter = ',', conflicts_with = "solver")]
    only: Vec<String>,
    /// Check one saved instance instead of random ones
    #[arg(long, value_name = "FILE", conflicts_with_all = ["cases", "seed", "shard", "output"])]
    replay: Option<PathBuf>,
    /// A solver that takes longer on one instance has hung [default: 10]
    #[arg(long, value_name = "SECONDS", value_parser = case_limit)]
    case_time_limit: Option<Duration>,
    /// Write a JUnit XML report
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    /// Save violations in this folder [default: a new temporary folder]
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,
    #[command(flatten)]
    limits: Limits,
    #[command(flatten)]
    instances: Instances,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Which instances a solver gets")]
struct Instances {
    /// The most clients, and the most candidates [default: 24, and for an outside solver at most
    /// 1,000 ways to choose the centres]
    #[arg(long, value_name = "N")]
    max_points: Option<usize>,
    /// The values of z
    #[arg(short, value_name = "Z,…", value_delimiter = ',', default_value = "1,2,3")]
    z: Vec<u32>,
    /// `one` is k-median or k-means, and `singletons` is k-center
    #[arg(long, default_value = "any", value_parser = PossibleValuesParser::new(["any", "one", "singletons"]).map(grouping))]
    groups: Grouping,
    /// Every weight is 1
    #[arg(long)]
    unweighted: bool,
    /// The facilities are always the points
    #[arg(long)]
    medoids: bool,
}

fn grouping(word: String) -> Grouping {
    match word.as_str() {
        "one" => Grouping::One,
        "singletons" => Grouping::Singletons,
        _ => Grouping::Any,
    }
}

/// Some CI systems count shards from 0 and some from 1, so 0/N means N/N.
fn shard(text: &str) -> Result<(u64, u64), &'static str> {
    let parts = text.split_once('/').and_then(|(i, n)| i.parse().ok().zip(n.parse().ok()));
    parts.filter(|&(i, n)| n > 0 && i <= n).ok_or("write I/N with I from 1 to N, like 2/4")
}

fn case_limit(text: &str) -> Result<Duration, String> {
    let limit = options::seconds(text)?;
    if limit.is_zero() { Err("no solver can answer in no time".to_owned()) } else { Ok(limit) }
}

pub(in crate::cli) fn run(args: Args, json: bool) -> Result<Status, CliError> {
    args.limits.start_threads()?;
    if args.solver.as_deref().is_some_and(Program::reads_stdin) {
        note!("note: the command has no {{}}, so it gets each instance on standard input");
    }
    let report = match &args.replay {
        Some(path) => args.replay(path)?,
        None => args.fuzz()?,
    };
    report::deliver(&args, &report, json)
}

impl Args {
    fn fuzz(&self) -> Result<Report, CliError> {
        let watch = Watch::start();
        let job = &watch.job().within(self.limits.time_limit);
        let properties = self.properties(&self.only, true, job)?;
        self.prepare_outputs()?;
        let shard = self.shard.unwrap_or((1, 1));
        let plan = Plan { cases: self.cases, seed: self.seed, shard, keep_going: self.keep_going };
        Ok(fuzz::run_as(&properties, &plan, job)?)
    }

    fn replay(&self, path: &Path) -> Result<Report, CliError> {
        let unusable = |reason: &dyn std::fmt::Display| {
            CliError::Usage(format!("cannot replay {}: {reason}", path.display()))
        };
        let bytes = std::fs::read(path).map_err(|error| unusable(&error))?;
        let json = text::decode(&bytes).map_err(|error| unusable(&error))?;
        let saved = Saved::parse(&json).map_err(|error| unusable(&error))?;
        // What was not saved from one of our own properties goes to each of our solvers.
        let own_name = saved.property.filter(|name| name != Program::NAME);
        let names = if self.only.is_empty() { Vec::from_iter(own_name) } else { self.only.clone() };
        let watch = Watch::start();
        let job = &watch.job().within(self.limits.time_limit);
        let properties = self.properties(&names, !names.is_empty(), job)?;
        self.prepare_outputs()?;
        Report::of_replay(&properties, &json).map_err(|error| match error {
            FuzzError::Replay(reason) => unusable(&reason),
            other => other.into(),
        })
    }

    /// The outside solver, or else those of our own properties that are `named` (all, if none is).
    fn properties(
        &self,
        named: &[String],
        with_statements: bool,
        job: &Job<'static>,
    ) -> Result<Vec<Property>, CliError> {
        let (domain, limit) =
            (self.instances.domain(), self.case_time_limit.unwrap_or(own::DEFAULT_CASE_LIMIT));
        if let Some(command) = &self.solver {
            let program = Program::new(command, limit, job.clone())?;
            let mut contract = Contract::default();
            contract.domain = domain;
            contract.ratio = self.ratio.unwrap_or(contract.ratio);
            contract.tolerance = self.tolerance.unwrap_or(contract.tolerance);
            return Ok(vec![Property::program(contract, program)?]);
        }
        let mut properties = own::solvers(&domain, limit, job)?;
        // Certifying the statements' constants takes a moment, which solvers alone do not need.
        let only_solvers = !named.is_empty() && first_unknown(named, &properties).is_none();
        if with_statements && !only_solvers {
            properties.extend(own::statements()?);
        }
        if let Some(unknown) = first_unknown(named, &properties) {
            let known = properties.iter().map(Property::name).join(", ");
            return Err(CliError::Usage(format!(
                "there is no property {unknown:?}; there are {known}"
            )));
        }
        properties.retain(|property| {
            named.is_empty() || named.iter().any(|name| name == property.name())
        });
        Ok(properties)
    }

    /// Fails now rather than after the run. The report may go into the new folder.
    fn prepare_outputs(&self) -> Result<(), CliError> {
        if let Some(folder) = &self.output {
            output::create_folder(folder)?;
            output::ensure_writable(&folder.join("violation.json"), &[])?;
        }
        let inputs = Vec::from_iter(self.replay.as_deref());
        self.junit.iter().try_for_each(|path| output::ensure_writable(path, &inputs))
    }
}

fn first_unknown<'a>(names: &'a [String], properties: &[Property]) -> Option<&'a String> {
    names.iter().find(|name| properties.iter().all(|property| property.name() != *name))
}

impl Instances {
    fn domain(&self) -> Domain {
        let default = Domain::default();
        Domain {
            max_points: self.max_points.unwrap_or(default.max_points),
            max_subsets: default.max_subsets.filter(|_| self.max_points.is_none()),
            exponents: self.z.clone(),
            grouping: self.groups,
            weighted: !self.unweighted,
            medoids: self.medoids,
            ..default
        }
    }
}
