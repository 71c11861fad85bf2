//! Standard output, standard error and files, with no panic on a closed pipe or a full disk.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use super::CliError;
use super::destination::{Destination, is_same_file};

/// Prints a line of results to standard output.
macro_rules! say {
    () => { $crate::cli::output::print_line(format_args!("")) };
    ($($arguments:tt)*) => { $crate::cli::output::print_line(format_args!($($arguments)*)) };
}

/// Prints a line to standard error. If that fails there is nowhere left to say so.
macro_rules! note {
    ($($arguments:tt)*) => {{
        use std::io::Write as _;
        let _ = writeln!(std::io::stderr(), $($arguments)*);
    }};
}

#[derive(Debug, thiserror::Error)]
#[error("cannot write {}: {source}", path.display())]
struct WriteError {
    path: PathBuf,
    source: io::Error,
}

static STDOUT_FAILURE: Mutex<Option<io::Error>> = Mutex::new(None);

pub(super) fn print_line(line: std::fmt::Arguments<'_>) {
    // A reader that has seen enough, such as `head`, is no failure.
    if let Err(error) = writeln!(io::stdout(), "{line}")
        && error.kind() != io::ErrorKind::BrokenPipe
        && let Ok(mut failure) = STDOUT_FAILURE.lock()
    {
        *failure = Some(error);
    }
}

pub(super) fn print_json(value: &serde_json::Value) {
    say!("{value:#}");
}

/// Fails if any result was lost on its way to standard output.
pub(super) fn finish() -> Result<(), CliError> {
    match STDOUT_FAILURE.lock().ok().and_then(|mut failure| failure.take()) {
        Some(source) => Err(failed(Path::new("standard output"), source)),
        None => Ok(()),
    }
}

/// Fails early, before long work, if `path` could not be written or is one of the `inputs`.
pub(super) fn ensure_writable(path: &Path, inputs: &[&Path]) -> Result<(), CliError> {
    if inputs.iter().any(|input| is_same_file(input, path)) {
        let message = format!("{} is an input; choose another name for the output", path.display());
        return Err(CliError::Usage(message));
    }
    Destination::of(path).and_then(|it| it.probe()).map_err(|source| failed(path, source))
}

/// Writes a file whole or not at all, and keeps its mode, its owner and its links. Devices, pipes
/// and open descriptors such as `/dev/stdout` are written as they are.
pub(super) fn write_file(path: &Path, contents: &[u8]) -> Result<(), CliError> {
    write_with(path, |file| file.write_all(contents))
}

/// As [`write_file`], for contents that are too large to hold.
pub(super) fn write_with(
    path: &Path,
    fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), CliError> {
    Destination::of(path).and_then(|it| it.write(fill)).map_err(|source| failed(path, source))
}

/// Creates a folder for output, with its parents.
pub(super) fn create_folder(path: &Path) -> Result<(), CliError> {
    fs::create_dir_all(path).map_err(|source| failed(path, source))
}

fn failed(path: &Path, source: io::Error) -> CliError {
    WriteError { path: path.to_owned(), source }.into()
}
