//! The files that `solve` and `evaluate` write.

use std::path::{Path, PathBuf};

use super::assignments;
use super::data::words;
use crate::cli::{CliError, output};
use crate::read::Data;
use crate::solve::Solution;

#[derive(clap::Args)]
pub(super) struct SolutionFiles {
    /// Write the certificate, for `rkz check --data`
    #[arg(short, long, value_name = "CERT")]
    output: Option<PathBuf>,
    /// Write each point's centre as CSV
    #[arg(long, value_name = "FILE")]
    assignments: Option<PathBuf>,
}

impl SolutionFiles {
    /// Fails early if a file could not be written, or would replace an input or the other file.
    pub fn ensure_writable(&self, inputs: &[&Path]) -> Result<(), CliError> {
        for path in self.output.iter().chain(&self.assignments) {
            output::ensure_writable(path, inputs)?;
        }
        let absolute = |path: &Option<PathBuf>| std::path::absolute(path.as_ref()?).ok();
        if absolute(&self.output).is_some_and(|path| Some(path) == absolute(&self.assignments)) {
            return Err(CliError::Usage("-o and --assignments name the same file".to_owned()));
        }
        Ok(())
    }

    pub fn write(&self, data: &Data, solution: &Solution) -> Result<(), CliError> {
        if let Some(path) = &self.output {
            let certificate = solution.certificate().clone().with_reading(words(&data.settled));
            output::write_file(path, certificate.to_string().as_bytes())?;
        }
        if let Some(path) = &self.assignments {
            assignments::write(path, data, solution.centers())?;
        }
        Ok(())
    }
}
