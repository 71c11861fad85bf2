//! `rkz plot solution`.

use std::path::PathBuf;
use std::time::Instant;

use serde_json::Value;

use super::{Stop, Target};
use crate::cli::CliError;
use crate::cli::clustering::data::{DATA_HELP, DataArgs};
use crate::cli::clustering::solve::SolverArgs;
use crate::cli::clustering::{report, sites};
use crate::plot::{self, Bound, Map};

const EXAMPLES: &str = "\
Examples:
  rkz plot solution homes.csv -k 4 --group district -o homes.svg
  rkz plot solution homes.csv --centers 3,17,40 --group district -o mine.png";

/// The points by group, the centres that `solve` finds, and each group's cost
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    #[arg(value_name = "DATA", help = DATA_HELP)]
    path: PathBuf,
    #[command(flatten)]
    target: Target,
    /// Draw these candidates, by name or by position from 0, and do not solve
    #[arg(long, value_name = "I,J,…", value_delimiter = ',', alias = "centres",
        conflicts_with_all = ["method", "epsilon", "gap", "bicriteria", "open"])]
    centers: Vec<String>,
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
    let (data, given) = match args.centers.as_slice() {
        [] => (args.data.load(&args.path)?, None),
        centers => {
            args.data.load_with_centers(&args.path, centers).map(|(data, it)| (data, Some(it)))?
        }
    };
    let map = Map::new(&data, &args.axes, args.data.standardize)?;
    let (centers, bound) = if let Some(centers) = given {
        let valid = data.instance.validate_centers(&centers);
        valid.map_err(|error| CliError::Usage(format!("--centers: {error}")))?;
        sites::ensure_reach(&data, &centers)?;
        (centers, None)
    } else {
        let solution = args.solver.solve(&data, started)?;
        (solution.centers().to_vec(), Bound::of(solution.verified()))
    };
    if !json {
        report::print_data(&args.path, &data);
        report::field("Centres", report::named_centers(&data, &centers));
    }
    let mut object = args.target.write(&plot::solution(&data, &map, &centers, bound), json)?;
    object["cost"] = data.instance.cost(&centers).into();
    object["lower_bound"] = bound.map(|bound| bound.value).into();
    if let Some(names) = sites::names(&data, &centers) {
        object["center_names"] = names.into();
    }
    object["centers"] = centers.into();
    Ok(object)
}
