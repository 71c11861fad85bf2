//! `rkz export`.

use std::path::PathBuf;

use serde_json::json;

use super::ClaimArgs;
use crate::cli::options::exact;
use crate::cli::{CliError, Status, output};
use crate::exact::Rational;
use crate::smt::export;

/// Write a claim for another solver, to get a second opinion
#[derive(clap::Args)]
#[command(after_help = "Example:
  rkz export root.claim --smt2 -o root.smt2 && z3 root.smt2

The answer `unsat` means that the claim holds.")]
pub(in crate::cli) struct Args {
    #[command(flatten)]
    claim: ClaimArgs,
    /// Write SMT-LIB, in the logic QF_NRA
    #[arg(long, required = true)]
    smt2: bool,
    /// For an objective: claim that it is nowhere better than this
    #[arg(long, value_name = "VALUE", value_parser = exact, allow_hyphen_values = true)]
    bound: Option<Rational>,
    /// Write here instead of to standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

pub(in crate::cli) fn run(args: Args, json: bool) -> Result<Status, CliError> {
    let claim = args.claim.read()?;
    let script = export(&claim, args.bound.as_ref()).ok_or_else(|| {
        let advice = match args.bound {
            Some(_) => "has a `show` goal, so --bound does not apply",
            None => "has an objective; say with --bound VALUE what to ask about it",
        };
        CliError::Usage(format!("{} {advice}", args.claim.file.display()))
    })?;
    if let Some(path) = &args.output {
        output::ensure_writable(path, &[&args.claim.file])?;
        output::write_file(path, script.as_bytes())?;
    }
    if json {
        output::print_json(&json!({ "smt2": script }));
    } else if args.output.is_none() {
        say!("{}", script.trim_end());
    }
    Ok(Status::Success)
}
