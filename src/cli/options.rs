//! Options that several commands share.

use std::time::Duration;

use super::CliError;
use crate::exact::{Rational, parse_number};
use crate::prove::rationals::nearest_double;
use crate::prove::vary::Span;

/// Longer limits are cut to this, about thirty years, so that deadlines cannot overflow.
const MAX_SECONDS: f64 = 1e9;

/// Limits on long work.
#[derive(clap::Args)]
pub(super) struct Limits {
    /// Stop after this many seconds with what is known so far
    #[arg(long, value_name = "SECONDS", value_parser = seconds, display_order = 800)]
    pub time_limit: Option<Duration>,
    #[command(flatten)]
    threads: Threads,
}

impl Limits {
    /// Sizes rayon's global pool. Call it once, before any parallel work.
    pub fn start_threads(&self) -> Result<(), CliError> {
        self.threads.start()
    }
}

#[derive(clap::Args)]
pub(super) struct Threads {
    /// Worker threads; the result does not depend on it [default: all cores]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024), display_order = 801)]
    threads: Option<u16>,
}

impl Threads {
    pub fn start(&self) -> Result<(), CliError> {
        let count = self.threads.map_or(0, usize::from);
        Ok(rayon::ThreadPoolBuilder::new()
            .num_threads(count)
            .use_current_thread()
            .build_global()?)
    }
}

/// Reads an option's value exactly: `0.1`, `3/5`, `1e-9`.
pub(super) fn exact(text: &str) -> Result<Rational, String> {
    parse_number(text).map_err(|error| error.to_string())
}

/// Reads a count or a position, in any form of number.
pub(super) fn whole<T: TryFrom<u64>>(text: &str) -> Result<T, String> {
    let value = exact(text.trim())?;
    if !value.is_integer() || value < 0 {
        return Err("expected a whole number of 0 or more".to_owned());
    }
    let fitted = value.numer().to_u64().and_then(|value| T::try_from(value).ok());
    fitted.ok_or_else(|| "too large".to_owned())
}

/// Reads the same forms as [`exact`], to the nearest double.
pub(super) fn real(text: &str) -> Result<f64, String> {
    let value = nearest_double(&exact(text)?);
    if value.is_finite() { Ok(value) } else { Err("beyond the range of a double".to_owned()) }
}

/// Reads `NAME=LO..HI`.
pub(super) fn span(text: &str) -> Result<Span, String> {
    // With three dots, one of them could belong to either number.
    let parts = text.split_once('=').filter(|(_, ends)| !ends.contains("..."));
    let parts = parts.and_then(|(name, ends)| Some((name.trim(), ends.split_once("..")?)));
    let (name, (lo, hi)) = parts.ok_or("write it as NAME=LO..HI, like alpha=0.1..0.9")?;
    let span = Span { name: name.to_owned(), lo: exact(lo)?, hi: exact(hi)? };
    if span.lo < span.hi { Ok(span) } else { Err("LO must be less than HI".to_owned()) }
}

/// Reads a length of time in seconds.
pub(super) fn seconds(text: &str) -> Result<Duration, String> {
    Duration::try_from_secs_f64(real(text)?.min(MAX_SECONDS))
        .map_err(|_| "a time cannot be negative".to_owned())
}
