//! `rkz plot solution`.

use std::path::PathBuf;
use std::time::Instant;

use itertools::Itertools;
use serde_json::Value;

use super::{Stop, Target};
use crate::cli::CliError;
use crate::cli::clustering::data::{DataArgs, whole};
use crate::cli::clustering::report;
use crate::cli::clustering::solve::SolverArgs;
use crate::plot::{self, Bound, Map};

const EXAMPLES: &str = "\
Examples:
  rkz plot solution homes.csv -k 4 --group district -o homes.svg
  rkz plot solution homes.csv --centers 3,17,40 --group district -o mine.png";

/// The points by group, the centres that `solve` finds, and each group's cost
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// A table (CSV, TSV), an OR-Library graph, a TSPLIB file or JSON
    #[arg(value_name = "DATA")]
    path: PathBuf,
    #[command(flatten)]
    target: Target,
    /// Draw these candidates, counted from 0, and do not solve
    #[arg(long, value_name = "I,J,…", value_delimiter = ',', value_parser = whole::<usize>, alias = "centres",
        conflicts_with_all = ["method", "epsilon", "gap", "bicriteria", "open"])]
    centers: Vec<usize>,
    /// One or two coordinates to draw [default: all, or two principal components of more]
    #[arg(long, value_name = "X,Y", value_delimiter = ',')]
    axes: Vec<String>,
    #[command(flatten)]
    solver: SolverArgs,
    #[command(flatten)]
    data: DataArgs,
}

pub(super) fn run(args: &Args, json: bool) -> Result<Value, Stop> {
    let started = Instant::now();
    args.solver.limits.start_threads()?;
    args.target.ensure_writable(&args.data.inputs(&args.path))?;
    let given = (!args.centers.is_empty()).then_some(args.centers.len());
    let data = DataArgs { k: args.data.k.or(given), ..args.data.clone() }.load(&args.path)?;
    let map = Map::new(&data, &args.axes, args.data.standardize)?;
    let (centers, bound) = if given.is_some() {
        let valid = data.instance.validate_centers(&args.centers);
        valid.map_err(|error| CliError::Usage(format!("--centers: {error}")))?;
        (args.centers.clone(), None)
    } else {
        let solution = args.solver.solve(&data.instance, started)?;

        (solution.centers().to_vec(), Bound::of(solution.verified()))
    };
    if !json {
        report::print_data(&args.path, &data);
        report::field("Centres", centers.iter().join(","));
    }
    let mut object = args.target.write(&plot::solution(&data, &map, &centers, bound), json)?;
    object["cost"] = data.instance.cost(&centers).into();
    object["lower_bound"] = bound.map(|bound| bound.value).into();
    object["centers"] = centers.into();
    Ok(object)
}
