//! The commands about claims, and the options and reports that they share.

pub(super) mod certify;
mod coq;
pub(super) mod export;
pub(super) mod prove;
pub(super) mod report;
mod smt;
pub(super) mod theorem;
mod tune;

use std::io::Read;
use std::path::{Path, PathBuf};

use super::options::{Limits, exact};
use super::watch::Watch;
use super::{CliError, Status};
use crate::claim::{Claim, MAX_CLAIM_BYTES};
use crate::exact::Rational;
use crate::prove::{MAX_DIGITS, Options, Verdict};
use crate::read::text::decode;
use crate::smt::MAX_SCRIPT_BYTES;

/// Limits on the search for a proof.
#[derive(clap::Args)]
pub(super) struct SearchArgs {
    /// Enclose an optimum to within 10^-N times max(1, |value|)
    #[arg(long, value_name = "N", default_value_t = Options::default().digits, value_parser = clap::value_parser!(u32).range(1..=i64::from(MAX_DIGITS)))]
    pub digits: u32,
    /// Stop after examining this many boxes
    #[arg(long, value_name = "N", default_value_t = Options::default().max_boxes, display_order = 802)]
    max_boxes: usize,
    /// Accepted for uniformity; this search is not random
    #[arg(long, value_name = "N", hide = true)]
    seed: Option<u64>,
    #[command(flatten)]
    limits: Limits,
}

impl SearchArgs {
    /// Starts the threads, and gives [`Self::watched`].
    pub fn start(&self) -> Result<Options, CliError> {
        self.limits.start_threads()?;
        Ok(self.watched())
    }

    /// A terminal shows progress until these options are dropped.
    fn watched(&self) -> Options {
        let watch = Watch::start();
        let job = watch.job().clone().reporting_to(move |now| watch.job().report(now));
        Options {
            digits: self.digits,
            time_limit: self.limits.time_limit.or(Options::default().time_limit),
            max_boxes: self.max_boxes,
            job,
            ..Options::default()
        }
    }
}

/// A claim file and its overrides.
#[derive(clap::Args)]
pub(super) struct ClaimArgs {
    /// The claim, or a problem in SMT-LIB
    pub file: PathBuf,
    /// Give a `const` another value; repeatable
    #[arg(long = "set", value_name = "NAME=VALUE", value_parser = setting)]
    settings: Vec<(String, Rational)>,
}

/// The text of a claim, or of a script in SMT-LIB.
pub(super) struct Source {
    name: String,
    text: String,
    is_script: bool,
}

impl ClaimArgs {
    /// The claim. For a script, it is that the assertions have no model.
    pub fn read(&self) -> Result<Claim, CliError> {
        self.parse(&self.source()?)
    }

    fn source(&self) -> Result<Source, CliError> {
        let name = self.file.display().to_string();
        let is_named_script = self.file.extension().is_some_and(|it| it == "smt2");
        let (limit, kind) = match self.file.extension() {
            Some(extension) if extension == "claim" => (MAX_CLAIM_BYTES, "a claim"),
            _ => (MAX_SCRIPT_BYTES, "a claim or a script"),
        };
        let text = read_text(&self.file, limit, kind)?;
        // No claim starts like this.
        let is_script = is_named_script || text.trim_start().starts_with(['(', ';']);
        Ok(Source { name, text, is_script })
    }

    fn parse(&self, source: &Source) -> Result<Claim, CliError> {
        if source.is_script {
            self.refuse_settings()?;
            return smt::claim(source);
        }
        Ok(Claim::parse_with(&source.name, &source.text, &self.settings)?)
    }

    fn refuse_settings(&self) -> Result<(), CliError> {
        self.settings.first().map_or(Ok(()), |(name, _)| {
            Err(CliError::Usage(format!("cannot set `{name}`: a script in SMT-LIB has no `const`")))
        })
    }
}

fn setting(text: &str) -> Result<(String, Rational), String> {
    let (name, value) = text.split_once('=').ok_or("write it as NAME=VALUE")?;
    Ok((name.trim().to_owned(), exact(value)?))
}

#[derive(Debug, thiserror::Error)]
enum TextError {
    #[error("cannot read {0}: {1}")]
    Io(String, std::io::Error),
    #[error("{0}: {1}")]
    Decode(String, crate::read::text::DecodeError),
    #[error("{0}: beyond the limit of {1} bytes in {2}")]
    TooLong(String, usize, &'static str),
}

/// Reads a text file, but never more than `limit` bytes of it.
pub(super) fn read_text(path: &Path, limit: usize, kind: &'static str) -> Result<String, CliError> {
    let name = || path.display().to_string();
    let mut bytes = Vec::new();
    let read = std::fs::File::open(path).and_then(|file| {
        // A file's size is known at once; a pipe's only by reading.
        let size = file.metadata()?.len() as usize;
        if size > limit { Ok(size) } else { file.take(limit as u64 + 1).read_to_end(&mut bytes) }
    });
    if read.map_err(|error| TextError::Io(name(), error))? > limit {
        return Err(TextError::TooLong(name(), limit, kind).into());
    }
    let text = decode(&bytes).map_err(|error| TextError::Decode(name(), error))?;
    // Some editors still end lines with a carriage return alone.
    Ok(if text.contains('\n') { text } else { text.replace('\r', "\n") })
}

/// Writes the certificate where `-o` says, if there is one.
fn save(path: Option<&Path>, certificate: Option<&str>) -> Result<(), CliError> {
    match (path, certificate) {
        (Some(path), Some(certificate)) => super::output::write_file(path, certificate.as_bytes())?,
        (Some(path), None) => {
            note!("warning: nothing was established, so {} is not written", path.display())
        }
        (None, _) => {}
    }
    Ok(())
}

impl From<Verdict> for Status {
    fn from(verdict: Verdict) -> Self {
        match verdict {
            Verdict::Proved => Self::Success,
            Verdict::Refuted => Self::Failure,
            Verdict::Undecided => Self::Undecided,
        }
    }
}
