//! `rkz plot proof`.

use std::path::PathBuf;

use serde_json::Value;

use super::{Stop, Target};
use crate::certificate::proof::MAX_CERTIFICATE_BYTES;
use crate::certificate::solution;
use crate::cli::CliError;
use crate::cli::options::Threads;
use crate::cli::proof::read_text;
use crate::plot::Proof;

const EXAMPLES: &str = "\
The certificate is replayed first. If it is invalid, nothing is drawn and the exit code is 1.

Example:
  rkz certify -o gamma.cert && rkz plot proof gamma.cert --axes cx,cy -o proof.svg";

/// The boxes of a certificate, coloured by the rule that closed them
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// A certificate from `certify`, `prove` or `audit`
    #[arg(value_name = "CERT")]
    certificate: PathBuf,
    /// The variables to project on; one alone is drawn against the depth [default: the first two]
    #[arg(long, value_name = "X,Y", value_delimiter = ',', visible_alias = "vars")]
    axes: Vec<String>,
    /// Which of the certificate's trees, counted from 1 [default: the largest]
    #[arg(long, value_name = "N")]
    tree: Option<usize>,
    #[command(flatten)]
    target: Target,
    #[command(flatten)]
    threads: Threads,
}

pub(super) fn run(args: &Args, json: bool) -> Result<Value, Stop> {
    args.threads.start()?;
    args.target.ensure_writable(&[&args.certificate])?;
    let name = args.certificate.display();
    let text = read_text(&args.certificate, MAX_CERTIFICATE_BYTES, "a certificate")?;
    if text.starts_with(solution::SIGNATURE) {
        let message = format!("{name} is about centres and has no boxes; see `rkz plot solution`");
        return Err(CliError::Usage(message).into());
    }
    let proof = Proof::check(&text).map_err(|error| match error.into() {
        Stop::Unproved(status, reason) => Stop::Unproved(status, format!("{name}: {reason}")),
        Stop::Usage(error) => CliError::Usage(format!("{name}: {error}")).into(),
    })?;
    let largest = proof.largest()?;
    let (chosen, trees) = (args.tree.unwrap_or(largest), proof.trees());
    let figure = proof.draw(chosen, &args.axes)?;
    if !json {
        for (line, number) in trees.iter().zip(1..) {
            say!("{} {line}", if number == chosen { "drawn" } else { "     " });
        }
    }
    let mut object = args.target.write(&figure, json)?;
    object["tree"] = chosen.into();
    object["trees"] = trees.into();
    Ok(object)
}
