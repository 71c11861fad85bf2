//! `rkz plot all`.

use std::path::PathBuf;

use itertools::{Itertools, iproduct};
use serde_json::{Value, json};

use super::gamma::{BETAS, Certifier, STEPS};
use super::{DEFAULT_DPI, Stop, Target};
use crate::cli::options::{Limits, exact};
use crate::cli::{CliError, output};
use crate::paper::published::{ALPHA, BETA};
use crate::plot::{self, Bound, Cases, Figure, Map, Proof};
use crate::{read, solve};

const NAMES: [&str; 6] = ["regions", "ratio", "tradeoff", "proof", "closure", "solution"];
const EXTENSIONS: [&str; 3] = ["svg", "png", "pdf"];
const SAMPLE: &[u8] = include_bytes!("../../../examples/homes.csv");

/// Each kind of figure with its defaults, in each format
#[derive(clap::Args)]
#[command(after_help = "Example:\n  rkz plot all -o figures")]
pub(super) struct Args {
    /// The folder for the figures; it is made if need be
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
    #[command(flatten)]
    limits: Limits,
}

pub(super) fn run(args: &Args, json: bool) -> Result<Value, Stop> {
    let target = |name: &str, extension: &str| Target {
        output: args.output.join(name).with_extension(extension),
        dpi: DEFAULT_DPI,
    };
    output::create_folder(&args.output)?;
    for (name, extension) in iproduct!(NAMES, EXTENSIONS) {
        target(name, extension).ensure_writable(&[])?;
    }
    let figures = figures(&Certifier::start(&args.limits)?)?;
    let write = |extensions: &[&str]| -> Result<Vec<_>, _> {
        let files = iproduct!(NAMES.into_iter().zip(&figures), extensions);
        files
            .map(|((name, figure), extension)| target(name, extension).write(figure, json))
            .collect()
    };
    // Scripts read `figures` in pairs.
    let (pictures, pdf) = EXTENSIONS.split_at(2);
    Ok(json!({ "figures": write(pictures)?, "pdfs": write(pdf)? }))
}

/// In the order of [`NAMES`].
fn figures(certifier: &Certifier) -> Result<[Figure; NAMES.len()], Stop> {
    let number = |text| exact(text).map_err(CliError::Usage);
    let gamma = certifier.point(&number(ALPHA)?, &number(BETA)?)?;
    let betas: Vec<_> = BETAS.into_iter().map(number).try_collect()?;
    let proof = Proof::check(gamma.certificate())?;
    Ok([
        plot::regions(&gamma),
        plot::ratio(&gamma, Cases::Both),
        plot::tradeoff(&certifier.curves(&betas, STEPS)?),
        proof.draw(proof.largest()?, &[])?,
        plot::closure()?,
        sample_solution()?,
    ])
}

fn sample_solution() -> Result<Figure, CliError> {
    let options =
        read::Options { k: Some(4), groups: vec!["district".to_owned()], ..Default::default() };
    let data = read::from_bytes(SAMPLE, &options)?;
    let solution = solve::solve(&data.instance, &solve::Options::default())?;
    let map = Map::new(&data, &[], false)?;
    Ok(plot::solution(&data, &map, solution.centers(), Bound::of(solution.verified())))
}
