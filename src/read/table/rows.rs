//! Splits a table's text into rows of trimmed cells.

use std::borrow::Cow;

use crate::read::{ErrorKind, ReadError};

/// A table's text, made fit for a strict CSV parser. Its lines keep their numbers.
pub(super) struct Grid<'a> {
    text: Cow<'a, str>,
    pub delimiter: u8,
    /// The names of the columns, if the rows are records and so have no header among them.
    pub record_names: Option<&'a [String]>,
}

impl<'a> Grid<'a> {
    /// A space as the `delimiter` stands for any run of blanks.
    pub fn new(text: &'a str, delimiter: u8) -> Result<Self, ReadError> {
        let plain = delimiter != b' ' && !text.contains('"');
        let text = if plain { text.into() } else { unpadded(text, delimiter.into())?.into() };
        Ok(Self { text, delimiter, record_names: None })
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// The rows that are not blank.
    pub fn rows(&self) -> Rows<'_> {
        let text = self.text.as_bytes();
        let mut builder = csv::ReaderBuilder::new();
        builder.delimiter(self.delimiter).has_headers(false).flexible(true);
        Rows { text, reader: builder.from_reader(text), row: Row::default() }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    BeforeField,
    Bare,
    Quoted { since: usize },
    AfterQuote { since: usize },
}

/// Drops the blanks before each field, which would hide its opening quote from the parser.
/// Refuses a quote that is never closed, which would swallow the rest of the file.
fn unpadded(text: &str, delimiter: char) -> Result<String, ReadError> {
    let blanks = delimiter == ' ';
    let (mut tidy, mut state) = (String::with_capacity(text.len()), State::BeforeField);
    let mut line = 1;
    for mut c in text.chars() {
        line += usize::from(c == '\n');
        state = match (state, c) {
            (State::Quoted { since }, '"') => State::AfterQuote { since },
            (State::Quoted { .. }, _) => state,
            (State::AfterQuote { since }, '"') => State::Quoted { since },
            (State::BeforeField, ' ' | '\t') if blanks || c != delimiter => continue,
            (State::BeforeField, '"') => State::Quoted { since: line },
            (_, '\t') if blanks => {
                c = ' ';
                State::BeforeField
            }
            _ if c == delimiter || c == '\n' => State::BeforeField,
            // Two stray quotes on different lines would join the rows between them.
            (State::AfterQuote { since }, _) if since < line && !c.is_whitespace() => {
                return Err(unclosed(since));
            }
            _ => State::Bare,
        };
        tidy.push(c);
    }
    match state {
        State::Quoted { since } => Err(unclosed(since)),
        _ => Ok(tidy),
    }
}

fn unclosed(line: usize) -> ReadError {
    ErrorKind::Syntax.because("a quote opens here and is never closed").on_line(line)
}

pub(super) struct Rows<'a> {
    text: &'a [u8],
    reader: csv::Reader<&'a [u8]>,
    row: Row,
}

impl Rows<'_> {
    /// The next row. It is lent, so that a large table needs no allocation for each.
    pub fn advance(&mut self) -> Result<Option<&Row>, ReadError> {
        loop {
            // The parser's position lies before the empty lines that it is about to skip.
            let start = self.reader.position();
            let rest = &self.text[start.byte() as usize..];
            let line = start.line() as usize + rest.iter().take_while(|&&b| b == b'\n').count();
            self.row.line = line;
            match self.reader.read_record(&mut self.row.record) {
                Ok(true) if self.row.filled() == 0 => {}
                Ok(more) => return Ok(more.then_some(&self.row)),
                Err(error) => return Err(ErrorKind::Syntax.because(error).on_line(line)),
            }
        }
    }

    pub fn first(mut self, count: usize) -> Result<Vec<Row>, ReadError> {
        let mut rows = Vec::new();
        while rows.len() < count
            && let Some(row) = self.advance()?
        {
            rows.push(row.clone());
        }
        Ok(rows)
    }
}

#[derive(Debug, Clone, Default)]
pub(super) struct Row {
    pub line: usize,
    record: csv::StringRecord,
}

impl Row {
    /// Empty beyond the end of the row.
    pub fn cell(&self, column: usize) -> &str {
        self.record.get(column).unwrap_or_default().trim()
    }

    pub fn cells(&self) -> impl DoubleEndedIterator<Item = &str> {
        self.record.iter().map(str::trim)
    }

    pub fn len(&self) -> usize {
        self.record.len()
    }

    /// The number of cells up to the last that is not empty.
    pub fn filled(&self) -> usize {
        self.len() - self.cells().rev().take_while(|cell| cell.is_empty()).count()
    }

    /// Whether it has `width` cells, apart from empty ones after them.
    pub fn fits(&self, width: usize) -> bool {
        self.len() == width || (self.len() > width && self.filled() <= width)
    }

    /// `#` may also begin data, as in `#N/A` or `#1`. A comment shows two of three signs: a blank
    /// after the mark, a single cell, a width of its own.
    pub fn is_comment(&self, width: usize) -> bool {
        let Some(rest) = self.cell(0).strip_prefix('#') else { return false };
        let signs = [rest.starts_with(' '), self.filled() == 1, !self.fits(width)];
        signs.into_iter().filter(|&sign| sign).count() >= 2
    }
}
