//! `rkz plot`.

mod all;
mod claim;
mod gamma;
mod proof;
mod solution;
mod sweep;

use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::{CliError, Status, output};
use crate::plot::{self, Figure, Format, PlotError};

const EXAMPLES: &str = "\
Examples:
  rkz plot claim examples/disc.claim -o disc.pdf
  rkz plot regions --alpha 0.8 --beta 0.1 -o regions.svg
  rkz certify -o gamma.cert && rkz plot proof gamma.cert -o proof.png
  rkz plot all -o figures";

const DEFAULT_DPI: u32 = 300;

/// Draw a figure as SVG, PDF or PNG
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, subcommand_value_name = "KIND", subcommand_help_heading = "Kinds")]
pub(super) struct Args {
    #[command(subcommand)]
    kind: Kind,
}

#[derive(clap::Subcommand)]
enum Kind {
    Claim(claim::Args),
    Sweep(sweep::Args),
    Regions(gamma::RegionsArgs),
    Ratio(gamma::RatioArgs),
    Tradeoff(gamma::TradeoffArgs),
    Proof(proof::Args),
    /// The instance on which the midpoint closure does worst
    #[command(after_help = "Example:\n  rkz plot closure -o closure.svg")]
    Closure(Target),
    Solution(Box<solution::Args>),
    All(all::Args),
}

/// Where a figure goes.
#[derive(clap::Args)]
struct Target {
    /// The figure's file, ending in .svg, .pdf or .png
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// Pixels an inch in a PNG; a figure is 6.5 inches wide
    #[arg(long, value_name = "N", default_value_t = DEFAULT_DPI, value_parser = clap::value_parser!(u32).range(50..=1200))]
    dpi: u32,
}

/// A figure was written. This is what `--json` prints about it.
struct Drawn {
    status: Status,
    object: Value,
}

impl From<Value> for Drawn {
    fn from(object: Value) -> Self {
        Self { status: Status::Success, object }
    }
}

/// Why a kind wrote nothing.
enum Stop {
    Usage(CliError),
    /// The input is well formed, but there is nothing established to draw.
    Unproved(Status, String),
}

impl From<CliError> for Stop {
    fn from(error: CliError) -> Self {
        Self::Usage(error)
    }
}

impl From<PlotError> for Stop {
    fn from(error: PlotError) -> Self {
        match &error {
            PlotError::Undecided { .. } => Self::Unproved(Status::Undecided, error.to_string()),
            PlotError::Invalid(rejection) if !rejection.is_limit() => {
                Self::Unproved(Status::Failure, error.to_string())
            }
            _ => Self::Usage(error.into()),
        }
    }
}

/// Each kind returns the object that `--json` prints, and prints its text unless `json`.
pub(super) fn run(args: Args, json: bool) -> Result<Status, CliError> {
    let result = match args.kind {
        Kind::Claim(args) => claim::run(&args, json),
        Kind::Sweep(args) => sweep::run(&args, json),
        Kind::Regions(args) => gamma::regions(&args, json).map(Drawn::from),
        Kind::Ratio(args) => gamma::ratio(&args, json).map(Drawn::from),
        Kind::Tradeoff(args) => gamma::tradeoff(&args, json).map(Drawn::from),
        Kind::Proof(args) => proof::run(&args, json).map(Drawn::from),
        Kind::Closure(target) => closure(&target, json).map(Drawn::from),
        Kind::Solution(args) => solution::run(&args, json).map(Drawn::from),
        Kind::All(args) => all::run(&args, json).map(Drawn::from),
    };
    let (status, object) = match result {
        Ok(Drawn { status, object }) => (status, object),
        Err(Stop::Usage(error)) => return Err(error),
        Err(Stop::Unproved(status, reason)) => {
            note!("error: nothing is drawn: {reason}");
            (status, json!({ "error": reason }))
        }
    };
    if json {
        output::print_json(&object);
    }
    Ok(status)
}

fn closure(target: &Target, json: bool) -> Result<Value, Stop> {
    target.ensure_writable(&[])?;
    Ok(target.write(&plot::closure()?, json)?)
}

impl Target {
    fn format(&self) -> Result<Format, CliError> {
        match self.output.extension().map(|it| it.to_ascii_lowercase()) {
            Some(extension) if extension == "svg" => Ok(Format::Svg),
            Some(extension) if extension == "pdf" => Ok(Format::Pdf),
            Some(extension) if extension == "png" => Ok(Format::Png { dpi: self.dpi }),
            _ => Err(CliError::Usage(format!(
                "{}: the name of a figure must end in .svg, .pdf or .png",
                self.output.display()
            ))),
        }
    }

    /// Fails before long work if the figure could not be written.
    fn ensure_writable(&self, inputs: &[&Path]) -> Result<(), CliError> {
        self.format().and_then(|_| output::ensure_writable(&self.output, inputs))
    }

    /// Writes the figure, and describes it.
    fn write(&self, figure: &Figure, json: bool) -> Result<Value, CliError> {
        let (format, missing) = (self.format()?, figure.missing_characters());
        if !matches!(format, Format::Svg) && !missing.is_empty() {
            note!(
                "warning: the font lacks {missing}, which a PNG or a PDF shows as boxes; an SVG keeps them"
            );
        }
        output::write_file(&self.output, &figure.encode(format)?)?;
        if !json {
            say!("Wrote {}", self.output.display());
        }
        let panels = figure.panels().iter().map(|panel| {
            let [[left, right], [top, bottom], x, y] = panel.extents();
            json!({ "left": left, "right": right, "top": top, "bottom": bottom, "x": x, "y": y })
        });
        let ([width, height], panels) = (figure.size(), panels.collect::<Value>());
        let file = self.output.to_string_lossy();
        Ok(json!({ "file": file, "width": width, "height": height, "panels": panels }))
    }
}
