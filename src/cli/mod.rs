//! The command line: one file for each command, which parses, calls and prints.

#[macro_use]
mod output;

mod audit;
mod check;
mod clustering;
mod completions;
mod destination;
pub mod embed;
mod fuzz;
mod generate;
mod options;
mod plot;
mod proof;
mod system;
mod watch;

use std::fmt;
use std::process::ExitCode;

use clap::{Parser, Subcommand};

/// Checked proofs of inequalities, and Robust (k,z)-Clustering with certified bounds.
#[derive(Parser)]
#[command(name = "rkz", version, max_term_width = 100, after_help = EXIT_CODES)]
struct Cli {
    /// Print one JSON object instead of the text
    #[arg(long, global = true, display_order = 900)]
    json: bool,
    #[command(subcommand)]
    command: Command,
}

const EXIT_CODES: &str = "\
Exit codes:
  0  proved, valid, solved, no violation
  1  refuted, invalid, a violation found
  2  bad usage or input
  3  undecided within the limits

Example:
  rkz certify -o gamma.cert && rkz check gamma.cert";

#[derive(Subcommand)]
enum Command {
    Certify(proof::certify::Args),
    Prove(proof::prove::Args),
    Check(check::Args),
    Audit(audit::Args),
    Export(proof::export::Args),
    Solve(clustering::solve::Args),
    Evaluate(clustering::evaluate::Args),
    Coreset(clustering::coreset::Args),
    Generate(generate::Args),
    Fuzz(fuzz::Args),
    Plot(plot::Args),
    Completions(completions::Args),
}

/// How a command that ran to its end turned out.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Status {
    /// Proved, valid, solved, no violation.
    Success = 0,
    /// Refuted, invalid, a violation found.
    Failure = 1,
    /// Undecided within the limits.
    Undecided = 3,
}

/// Bad usage or input: exit code 2. Any of the library's errors converts to it.
#[derive(Debug)]
enum CliError {
    /// Options that do not fit together.
    Usage(String),
    /// The limits ran out before there was any result: exit code 3.
    Undecided(String),
    /// An error of the library or the system.
    Input(Box<dyn std::error::Error + Send + Sync>),
}

impl<E: std::error::Error + Send + Sync + 'static> From<E> for CliError {
    fn from(error: E) -> Self {
        Self::Input(Box::new(error))
    }
}

impl fmt::Display for CliError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Usage(message) | Self::Undecided(message) => f.write_str(message),
            Self::Input(error) => error.fmt(f),
        }
    }
}

/// Runs the command named by the process's arguments.
pub fn main() -> ExitCode {
    ExitCode::from(run(std::env::args_os().collect()))
}

/// Runs the command in `arguments`, which begin with the program's name, and returns its exit code.
pub fn run(arguments: Vec<std::ffi::OsString>) -> u8 {
    let Cli { json, command } = Cli::parse_from(arguments);
    let result = match command {
        Command::Certify(args) => proof::certify::run(args, json),
        Command::Prove(args) => proof::prove::run(args, json),
        Command::Check(args) => check::run(args, json),
        Command::Audit(args) => audit::run(args, json),
        Command::Export(args) => proof::export::run(args, json),
        Command::Solve(args) => clustering::solve::run(args, json),
        Command::Evaluate(args) => clustering::evaluate::run(args, json),
        Command::Coreset(args) => clustering::coreset::run(args, json),
        Command::Generate(args) => generate::run(args, json),
        Command::Fuzz(args) => fuzz::run(args, json),
        Command::Plot(args) => plot::run(args, json),
        Command::Completions(args) => completions::run(args, json),
    };
    match result.and_then(|status| output::finish().map(|()| status)) {
        Ok(status) => status as u8,
        Err(error) => {
            note!("error: {error}");
            if json {
                output::print_json(&serde_json::json!({ "error": error.to_string() }));
            }
            if matches!(error, CliError::Undecided(_)) { Status::Undecided as u8 } else { 2 }
        }
    }
}
