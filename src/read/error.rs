//! Why a file could not be read, and where.

use std::fmt;
use std::path::{Path, PathBuf};

use itertools::Itertools;

use crate::instance::InstanceError;

/// The most characters of a file's own text that a message repeats.
const EXCERPT: usize = 40;

/// The broad cause of a [`ReadError`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The system could not read the file.
    Io,
    /// The file does not have the shape of its format.
    Syntax,
    /// A value is missing, is not a number or is out of range.
    Value,
    /// The file can be read in more than one way, and an option has to settle it.
    Ambiguous,
    /// The options do not fit the file or each other.
    Options,
    /// A size is past a documented limit.
    Limit,
}

impl ErrorKind {
    pub(super) fn because(self, message: impl fmt::Display) -> ReadError {
        ReadError {
            kind: self,
            message: message.to_string(),
            file: None,
            line: None,
            unit: "line",
            column: None,
        }
    }
}

/// A fault in a file or in the options. Its message names the place and, if any, the remedy.
#[derive(Debug, Clone, thiserror::Error)]
pub struct ReadError {
    kind: ErrorKind,
    message: String,
    file: Option<PathBuf>,
    line: Option<usize>,
    /// What `line` counts.
    unit: &'static str,
    column: Option<String>,
}

impl ReadError {
    /// The broad cause.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The line of the fault, from 1. In a workbook it is the row, and in JSON records the record.
    pub fn line(&self) -> Option<usize> {
        self.line
    }

    /// Names the file, unless one is named already.
    pub(crate) fn in_file(mut self, path: &Path) -> Self {
        self.file.get_or_insert_with(|| path.to_owned());
        self
    }

    /// Counts records in place of lines, unless the fault lies in another file.
    pub(super) fn among_records(self) -> Self {
        Self { unit: if self.file.is_none() { "record" } else { self.unit }, ..self }
    }

    pub(super) fn advising(self, advice: &str) -> Self {
        Self { message: format!("{}; {advice}", self.message), ..self }
    }

    pub(super) fn on_line(self, line: usize) -> Self {
        Self { line: Some(line), ..self }
    }

    pub(super) fn at(self, line: usize, column: impl fmt::Display) -> Self {
        Self { column: Some(column.to_string()), ..self.on_line(line) }
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let place = [
            self.file.as_ref().map(|file| file.display().to_string()),
            self.line.map(|line| format!("{} {line}", self.unit)),
            self.column.as_ref().map(|column| format!("column {column}")),
        ];
        match place.into_iter().flatten().collect::<Vec<_>>().join(", ") {
            place if place.is_empty() => f.write_str(&self.message),
            place => write!(f, "{place}: {}", self.message),
        }
    }
}

impl From<InstanceError> for ReadError {
    fn from(error: InstanceError) -> Self {
        let kind = match error {
            InstanceError::TooMany { .. } | InstanceError::CostRange { .. } => ErrorKind::Limit,
            _ => ErrorKind::Value,
        };
        kind.because(error)
    }
}

/// A piece of a file between backticks, short and safe to print.
pub(super) fn quoted(text: &str) -> String {
    let ellipsis = if text.chars().nth(EXCERPT).is_some() { "…" } else { "" };
    format!("`{}{ellipsis}`", printable(&text.chars().take(EXCERPT).collect::<String>()))
}

/// The first few items, between commas.
pub(crate) fn listed(items: &[impl fmt::Display]) -> String {
    const LISTED: usize = 5;
    let more = if items.len() > LISTED { ", …" } else { "" };
    format!("{}{more}", items.iter().take(LISTED).join(", "))
}

/// Text from a file with its control characters escaped, so that it cannot drive a terminal.
pub(crate) fn printable(text: &str) -> String {
    let show =
        |c: char| if c.is_control() { c.escape_default().collect() } else { String::from(c) };
    text.chars().map(show).collect()
}
