//! The text of a data file, and its words with their places.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use flate2::read::MultiGzDecoder;

use super::error::quoted;
use super::{ErrorKind, MAX_FILE_BYTES, Options, ReadError, text, workbook};
use crate::instance::{MAX_MAGNITUDE, MIN_WEIGHT};

const CODE_FENCE: &str = "```";

const GZIP: &[u8] = b"\x1F\x8B";

/// Reads a file, a pipe or a device, up to the limit. `-` is standard input.
pub(super) fn load(path: &Path) -> Result<Vec<u8>, ReadError> {
    let failed = |error| ErrorKind::Io.because(format!("cannot read it: {error}"));
    if path == Path::new("-") {
        return drain(io::stdin().lock(), failed);
    }
    let file = File::open(path).map_err(failed)?;
    if file.metadata().is_ok_and(|metadata| metadata.len() > MAX_FILE_BYTES) {
        return Err(too_large());
    }
    drain(file, failed)
}

fn drain(
    mut reader: impl Read,
    failed: impl Fn(io::Error) -> ReadError,
) -> Result<Vec<u8>, ReadError> {
    const FIRST_BLOCK: u64 = 1 << 16;
    let mut bytes = Vec::new();
    reader.by_ref().take(FIRST_BLOCK).read_to_end(&mut bytes).map_err(&failed)?;
    // No text has four NULs in a row. Stopping here spares reading all of a binary file.
    let is_packed = bytes.starts_with(GZIP) || bytes.starts_with(workbook::SIGNATURE);
    if is_packed || !bytes.windows(4).any(|window| window == [0; 4]) {
        reader.take(MAX_FILE_BYTES + 1 - FIRST_BLOCK).read_to_end(&mut bytes).map_err(&failed)?;
    }
    if bytes.len() as u64 > MAX_FILE_BYTES { Err(too_large()) } else { Ok(bytes) }
}

fn too_large() -> ReadError {
    let limit = MAX_FILE_BYTES >> 30;
    ErrorKind::Limit.because(format!("the file is larger than the limit of {limit} GiB"))
}

/// Text whose lines end in `\n` alone, and keep their numbers.
pub(super) struct Source<'a> {
    pub text: Cow<'a, str>,
    pub origin: Origin,
    /// What the text was taken from, if it is not the file itself.
    pub notes: Vec<String>,
    pub warnings: Vec<String>,
}

#[derive(PartialEq)]
pub(super) enum Origin {
    Text,
    /// Cells that were written out with commas between them.
    Cells,
    /// The same with a line for each record, and no header.
    Records {
        names: Vec<String>,
        /// The first two columns are the features' places.
        has_geometry: bool,
    },
}

impl<'a> Source<'a> {
    /// Unpacks gzip, then takes a sheet from a workbook or else decodes the text.
    pub fn decode(bytes: &'a [u8], options: &Options) -> Result<Self, ReadError> {
        if !bytes.starts_with(GZIP) {
            return Self::unpacked(bytes, options);
        }
        let damaged = |error| {
            ErrorKind::Syntax.because(format!("the gzip archive is damaged or cut short: {error}"))
        };
        let bytes = drain(MultiGzDecoder::new(bytes), damaged)?;
        if bytes.get(257..262) == Some(b"ustar") {
            return Err(ErrorKind::Syntax.because("this is a tar archive; unpack it first"));
        }
        let Source { text, origin, notes, warnings } = Source::unpacked(&bytes, options)?;
        Ok(Self { text: text.into_owned().into(), origin, notes, warnings })
    }

    fn unpacked(bytes: &'a [u8], options: &Options) -> Result<Self, ReadError> {
        if bytes.starts_with(workbook::SIGNATURE) {
            let (name, text) = workbook::read(bytes, options.sheet.as_deref())?;
            let notes = vec![format!("the sheet {} of a workbook", quoted(&name))];
            return Ok(Self {
                text: text.into(),
                origin: Origin::Cells,
                notes,
                warnings: Vec::new(),
            });
        }
        if options.sheet.is_some() {
            return Err(
                ErrorKind::Options.because("--sheet applies to xlsx workbooks, and this is none")
            );
        }
        let text::Decoded { mut text, guessed } =
            text::decode_as(bytes, options.encoding.as_deref())
                .map_err(|error| ErrorKind::Syntax.because(error))?;
        if text.contains('\r') {
            text = text.replace("\r\n", "\n").replace('\r', "\n").into();
        }
        if text.trim_start().starts_with(CODE_FENCE) {
            let unfenced = |line| if str::starts_with(line, CODE_FENCE) { "" } else { line };
            text = text.lines().map(unfenced).collect::<Vec<_>>().join("\n").into();
        }
        if text.trim().is_empty() {
            return Err(ErrorKind::Syntax.because("the file is empty"));
        }
        let warning = "the file is not UTF-8 and was read as Windows-1252; \
                       if names look wrong, give --encoding";
        let warnings = Vec::from_iter(guessed.then(|| warning.to_owned()));
        Ok(Self { text, origin: Origin::Text, notes: Vec::new(), warnings })
    }

    pub fn record_names(&self) -> Option<&[String]> {
        match &self.origin {
            Origin::Records { names, .. } => Some(names),
            _ => None,
        }
    }

    pub fn has_geometry(&self) -> bool {
        matches!(self.origin, Origin::Records { has_geometry: true, .. })
    }

    /// Has an error count what this source's lines are.
    pub fn locate(&self, error: ReadError) -> ReadError {
        if self.record_names().is_some() { error.among_records() } else { error }
    }
}

/// A line that is not blank.
#[derive(Clone, Copy)]
pub(super) struct Line<'a> {
    pub number: usize,
    pub text: &'a str,
}

/// The lines of `text` that are neither blank nor `#` comments, trimmed.
pub(super) fn lines(text: &str) -> impl Iterator<Item = Line<'_>> + Clone {
    let numbered = text.lines().zip(1..).map(|(text, number)| Line { number, text: text.trim() });
    numbered.filter(|line| !line.text.is_empty() && !line.text.starts_with('#'))
}

impl<'a> Line<'a> {
    pub fn words(self) -> impl Iterator<Item = Word<'a>> {
        let word = move |(text, column)| Word { text, line: self.number, column };
        self.text.split_whitespace().zip(1..).map(word)
    }

    /// Exactly `count` words, which `shape` describes.
    pub fn fields(self, count: usize, shape: &str) -> Result<Vec<Word<'a>>, ReadError> {
        let words: Vec<_> = self.words().collect();
        if words.len() == count {
            return Ok(words);
        }
        let message = format!("expected {count} fields, {shape}, but found {}", words.len());
        Err(ErrorKind::Syntax.because(message).at(self.number, words.len().min(count) + 1))
    }
}

/// A field between blanks. Its column counts fields, from 1.
#[derive(Clone, Copy)]
pub(super) struct Word<'a> {
    pub text: &'a str,
    line: usize,
    column: usize,
}

impl Word<'_> {
    pub fn locate(self, error: impl Into<ReadError>) -> ReadError {
        error.into().at(self.line, self.column)
    }

    pub fn refuse(self, complaint: &str) -> ReadError {
        self.locate(ErrorKind::Value.because(format!("{} {complaint}", quoted(self.text))))
    }

    pub fn count(self) -> Result<usize, ReadError> {
        self.text.parse().map_err(|_| self.refuse("is not a whole number of 0 or more"))
    }

    /// The position, from 0, of a node numbered from 1.
    pub fn node(self, nodes: usize) -> Result<usize, ReadError> {
        match self.count()? {
            node if (1..=nodes).contains(&node) => Ok(node - 1),
            _ => Err(self.refuse(&format!("is out of range: the nodes are 1 to {nodes}"))),
        }
    }

    pub fn number(self) -> Result<f64, ReadError> {
        match self.text.parse::<f64>() {
            Ok(value) if !value.is_nan() => in_range(value).map_err(|why| self.refuse(&why)),
            _ => Err(self.refuse("is not a number")),
        }
    }

    pub fn length(self) -> Result<f64, ReadError> {
        match self.number()? {
            length if length < 0.0 => Err(self.refuse("is negative, which no distance can be")),
            length => Ok(length),
        }
    }
}

/// The value, or the end of a sentence that says what is wrong with it.
pub(super) fn in_range(value: f64) -> Result<f64, String> {
    match value.abs() {
        f64::INFINITY => Err("is infinite".to_owned()),
        size if size > MAX_MAGNITUDE => Err(format!("is beyond the limit of ±{MAX_MAGNITUDE:e}")),
        _ => Ok(value),
    }
}

/// The same for a weight.
pub(super) fn as_weight(value: f64) -> Result<f64, String> {
    match value {
        _ if value < 0.0 => Err("is negative, which no weight can be".to_owned()),
        _ if value > 0.0 && value < MIN_WEIGHT => {
            Err(format!("is below the limit of {MIN_WEIGHT:e} for a weight other than 0"))
        }
        _ => Ok(value),
    }
}
