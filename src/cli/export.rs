//! `rkz export`.

use crate::cli::{CliError, Status};

#[derive(clap::Args)]
pub(in crate::cli) struct Args {}

pub(in crate::cli) fn run(_args: Args, _json: bool) -> Result<Status, CliError> {
    Err(CliError::Usage("`rkz export` is not built yet".to_owned()))
}
