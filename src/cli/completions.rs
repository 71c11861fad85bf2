//! `rkz completions`.

use clap::CommandFactory;

use super::{Cli, CliError, Status, output};

/// Print a completion script for a shell
#[derive(clap::Args)]
#[command(after_help = "Example:\n  source <(rkz completions bash)")]
pub(super) struct Args {
    /// The shell that will read the script
    shell: clap_complete::Shell,
}

pub(super) fn run(args: Args, json: bool) -> Result<Status, CliError> {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "rkz", &mut script);
    let script = String::from_utf8_lossy(&script);
    if json {
        output::print_json(&serde_json::json!({ "script": script }));
    } else {
        say!("{script}");
    }
    Ok(Status::Success)
}
