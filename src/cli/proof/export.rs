//! `rkz export`.

use std::path::PathBuf;

use serde_json::json;

use super::{ClaimArgs, coq};
use crate::cli::options::exact;
use crate::cli::{CliError, Status, output};
use crate::exact::Rational;
use crate::smt::export;

/// Write a certificate as a theorem for Coq, or a claim for an SMT solver
#[derive(clap::Args)]
#[command(after_help = "Examples:
  rkz prove root.claim -o root.cert && rkz export root.cert --coq -o root && make -C root
  rkz export root.claim --smt2 -o root.smt2 && z3 root.smt2

With --coq, FILE is a certificate. With --smt2, the answer `unsat` means that the claim holds.")]
pub(in crate::cli) struct Args {
    #[command(flatten)]
    claim: ClaimArgs,
    /// Write SMT-LIB, in the logic QF_NRA
    #[arg(long, required_unless_present = "coq")]
    smt2: bool,
    /// Write a folder in which `make` has Coq check the certificate
    #[arg(long, requires = "output", conflicts_with_all = ["smt2", "bound", "settings"])]
    coq: bool,
    /// For an objective: claim that it is nowhere better than this
    #[arg(long, value_name = "VALUE", value_parser = exact, allow_hyphen_values = true)]
    bound: Option<Rational>,
    /// Write here instead of to standard output; for Coq, a folder
    #[arg(short, long, value_name = "PATH")]
    output: Option<PathBuf>,
    #[command(flatten)]
    for_coq: coq::Args,
}

pub(in crate::cli) fn run(args: Args, json: bool) -> Result<Status, CliError> {
    if let Some(folder) = args.output.as_ref().filter(|_| args.coq) {
        return coq::run(&args.for_coq, &args.claim.file, folder, json);
    }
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
