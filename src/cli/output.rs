//! Standard output, standard error and files, with no panic on a closed pipe or a full disk.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use super::CliError;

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
    let target = resolve(path);
    if inputs.iter().any(|input| resolve(input) == target) {
        let message = format!("{} is an input; choose another name for the output", path.display());
        return Err(CliError::Usage(message));
    }
    if target.is_dir() {
        return Err(failed(path, io::ErrorKind::IsADirectory.into()));
    }
    if !is_stream(&target) {
        scratch_beside(&target).map_err(|source| failed(path, source))?;
    }
    Ok(())
}

/// Writes a file whole or not at all.
pub(super) fn write_file(path: &Path, contents: &[u8]) -> Result<(), CliError> {
    let target = resolve(path);
    let write = || {
        if is_stream(&target) {
            return fs::write(&target, contents);
        }
        let mut scratch = scratch_beside(&target)?;
        scratch.write_all(contents)?;
        scratch.persist(&target).map(drop).map_err(|error| error.error)
    };
    write().map_err(|source| failed(path, source))
}

/// Creates a folder for output, with its parents.
pub(super) fn create_folder(path: &Path) -> Result<(), CliError> {
    fs::create_dir_all(path).map_err(|source| failed(path, source))
}

/// Follows links, so that renaming replaces the file and not the link to it.
fn resolve(path: &Path) -> PathBuf {
    fs::canonicalize(path).unwrap_or_else(|_| path.to_owned())
}

/// Devices and pipes are written in place: a rename would destroy them.
fn is_stream(path: &Path) -> bool {
    fs::metadata(path).is_ok_and(|metadata| !metadata.is_file() && !metadata.is_dir())
}

fn scratch_beside(path: &Path) -> io::Result<tempfile::NamedTempFile> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
    let create = |name: &Path| fs::File::create_new(name);
    tempfile::Builder::new().make_in(folder.unwrap_or(Path::new(".")), create)
}

fn failed(path: &Path, source: io::Error) -> CliError {
    WriteError { path: path.to_owned(), source }.into()
}
