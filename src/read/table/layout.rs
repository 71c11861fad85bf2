//! Finds a table in its text: the delimiter, the width, the header and the first row of data.

use std::cmp::Reverse;

use itertools::Itertools;

use super::cell::Cell;
use super::header::Header;
use super::rows::{Grid, Row};
use crate::read::error::quoted;
use crate::read::source::{Origin, Source};
use crate::read::{ErrorKind, ReadError};

/// How many rows the guesses rest on.
const SAMPLE_ROWS: usize = 200;
/// In order of preference. Commas come late since they also occur inside numbers and text.
const DELIMITERS: [u8; 4] = [b'\t', b';', b'|', b','];

/// What the user has settled.
#[derive(Clone, Default)]
pub(super) struct Hints<'a> {
    pub delimiter: Option<char>,
    pub header_line: Option<usize>,
    /// Names that the header should hold.
    pub names: Vec<&'a str>,
}

impl Hints<'_> {
    /// Splits the source at its delimiter.
    pub fn grid<'a>(&self, source: &'a Source<'_>) -> Result<Grid<'a>, ReadError> {
        let text = &*source.text;
        let delimiter = match self.delimiter.or(declared_delimiter(text)) {
            _ if source.origin != Origin::Text => b',',
            Some(c) if c.is_ascii() && !matches!(c, '"' | '\n' | '\r') => c as u8,
            Some(c) => {
                return Err(ErrorKind::Options.because(format!("{c:?} cannot be a delimiter")));
            }
            None => guess_delimiter(text, self.header_line.unwrap_or(0)),
        };
        let mut grid = Grid::new(text, delimiter)?;
        grid.record_names = source.record_names();
        Ok(grid)
    }
}

pub(super) struct Table<'a> {
    grid: &'a Grid<'a>,
    pub header: Header,
    /// The line that errors about the width refer to. Without one, rows may be short.
    model_line: Option<usize>,
    first_line: usize,
    pub warnings: Vec<String>,
}

impl<'a> Table<'a> {
    pub fn find(grid: &'a Grid<'a>, hints: &Hints<'_>) -> Result<Self, ReadError> {
        if let Some(table) = Self::of_records(grid) {
            return Ok(table);
        }
        let declared = declared_delimiter(grid.text());
        let mut sample =
            grid.rows().first(SAMPLE_ROWS.saturating_add(hints.header_line.unwrap_or(0)))?;
        sample.retain(|row| declared.is_none() || row.line > 1);
        let width = commonest_width(&sample).0;
        let header = match hints.header_line {
            Some(0) => None,
            Some(line) => Some(sample.iter().find(|row| row.line == line).ok_or_else(|| {
                ErrorKind::Options.because("--header-line names a line with no row").on_line(line)
            })?),
            None => guess_header(&sample, width, &hints.names)?,
        };
        match header {
            Some(row) => Ok(Self::below(grid, row, &sample)),
            None => Self::without_header(grid, &sample, width, hints.header_line.is_none()),
        }
    }

    pub fn of_records(grid: &'a Grid<'a>) -> Option<Self> {
        let names = grid.record_names?.iter().map(|name| name.trim()).collect_vec();
        Some(Self::ragged(grid, Header::named(&names), 1))
    }

    /// A table whose rows may end early.
    pub fn ragged(grid: &'a Grid<'a>, header: Header, first_line: usize) -> Self {
        Self { grid, header, model_line: None, first_line, warnings: Vec::new() }
    }

    fn below(grid: &'a Grid<'a>, header: &Row, sample: &[Row]) -> Self {
        // A last column may have values but no name.
        let data = sample.iter().filter(|row| row.line > header.line);
        let widest = data.map(Row::filled).filter(|&filled| filled <= header.len()).max();
        let width = header.filled().max(widest.unwrap_or(0));
        let mut names: Vec<_> = header.cells().take(width).collect();
        // numpy.savetxt writes its header as a comment.
        if let Some(name) = names[0].strip_prefix("# ") {
            names[0] = name;
        }
        let skipped = sample.iter().take_while(|row| row.line < header.line);
        let warnings = skipped
            .filter(|row| row.fits(width) && row.filled() >= width.min(2))
            .take(1)
            .map(|row| {
                let (line, header) = (row.line, header.line);
                format!(
                    "line {line} was skipped, as the header is on line {header}; see --header-line"
                )
            });
        let (model_line, first_line) = (Some(header.line), header.line + 1);
        Self {
            grid,
            header: Header::named(&names),
            model_line,
            first_line,
            warnings: warnings.collect(),
        }
    }

    fn without_header(
        grid: &'a Grid<'a>,
        sample: &[Row],
        width: usize,
        guessed: bool,
    ) -> Result<Self, ReadError> {
        let no_rows = || ErrorKind::Syntax.because("the table has no rows");
        let first = sample.iter().find(|row| !row.is_comment(width)).ok_or_else(no_rows)?;
        let model_line = sample.iter().find(|row| row.fits(width)).unwrap_or(first).line;
        if guessed && !first.fits(width) {
            let (line, found) = (first.line, first.filled());
            let message = format!(
                "ragged row: its width is {width}, but that of line {line} is {found}; if the delimiter \
                 is not {:?}, give --delimiter",
                char::from(grid.delimiter)
            );
            return Err(ErrorKind::Ambiguous.because(message).at(model_line, found.min(width) + 1));
        }
        let line = first.line;
        let warning =
            format!("line {line} was read as data; if it is a header, add --header-line {line}");
        let warnings = guessed.then_some(warning).into_iter().collect();
        Ok(Self {
            grid,
            header: Header::numbered(width),
            model_line: Some(model_line),
            first_line: line,
            warnings,
        })
    }

    pub fn delimiter(&self) -> u8 {
        self.grid.delimiter
    }

    pub fn has_records(&self) -> bool {
        self.grid.record_names.is_some()
    }

    /// What a row's `line` counts.
    pub fn unit(&self) -> &'static str {
        if self.has_records() { "record" } else { "line" }
    }

    /// Calls `visit` on each row of data. None is wider than the header.
    pub fn for_each_row(
        &self,
        mut visit: impl FnMut(&Row) -> Result<(), ReadError>,
    ) -> Result<(), ReadError> {
        let (mut rows, width) = (self.grid.rows(), self.header.width());
        while let Some(row) = rows.advance()? {
            let is_short = self.model_line.is_none() && row.len() < width;
            if row.line < self.first_line || (row.is_comment(width) && !self.has_records()) {
                continue;
            }
            if !row.fits(width) && !is_short {
                let found = if row.len() < width { row.len() } else { row.filled() };
                let model = self.model_line.unwrap_or(self.first_line - 1);
                let message = format!(
                    "ragged row: its width is {found}, but that of line {model} is {width}"
                );
                let column = self.header.label(found.min(width));
                return Err(ErrorKind::Syntax.because(message).at(row.line, column));
            }
            visit(row)?;
        }
        Ok(())
    }
}

/// Excel's `sep=;` on the first line.
fn declared_delimiter(text: &str) -> Option<char> {
    let first = text.lines().next()?.trim_matches(['"', ' ']);
    first.strip_prefix("sep=")?.chars().exactly_one().ok()
}

/// The delimiter under which the most rows agree on a width above 1.
fn guess_delimiter(text: &str, header_line: usize) -> u8 {
    let lines = text.split_inclusive('\n').skip(header_line.saturating_sub(1));
    let lines: Vec<_> = lines.filter(|line| !line.trim().is_empty()).take(SAMPLE_ROWS).collect();
    let opening = lines.concat();
    let sample = |delimiter| {
        // The cut may fall inside a quoted field.
        let closed = format!("{opening}\"");
        let grid = Grid::new(&opening, delimiter).or_else(|_| Grid::new(&closed, delimiter));
        grid.and_then(|grid| grid.rows().first(SAMPLE_ROWS)).unwrap_or_default()
    };
    let agreement = |delimiter| {
        let rows = sample(delimiter);
        let (width, agreeing) = commonest_width(&rows);
        let numeric = rows.iter().any(|row| row.cells().any(|cell| Cell::parse(cell).is_number()));
        (width > 1).then_some((numeric, agreeing))
    };
    let scored = DELIMITERS.into_iter().filter_map(|it| Some((Reverse(agreement(it)?), it)));
    match scored.min_by_key(|&(score, _)| score) {
        Some((_, delimiter)) => delimiter,
        None if agreement(b' ').is_some_and(|(numeric, _)| numeric) => b' ',
        None => b',',
    }
}

/// The width that the most rows fit, and how many do.
fn commonest_width(rows: &[Row]) -> (usize, usize) {
    let rows = || rows.iter().filter(|row| !row.cell(0).starts_with("# ") || row.filled() > 1);
    let fitting = |width| (rows().filter(|row| row.fits(width)).count(), width);
    let (count, width) = rows().map(Row::filled).unique().map(fitting).max().unwrap_or((0, 1));
    (width, count)
}

fn count(row: &Row, wanted: fn(Cell) -> bool) -> usize {
    row.cells().filter(|&cell| wanted(Cell::parse(cell))).count()
}

fn guess_header<'r>(
    sample: &'r [Row],
    width: usize,
    names: &[&str],
) -> Result<Option<&'r Row>, ReadError> {
    // Rows of another width are passed over, or a title could pose as the header.
    let rows = sample.iter().filter(|row| row.fits(width) && !row.is_comment(width)).collect_vec();
    let numbers = rows.iter().map(|row| count(row, Cell::is_number)).sorted().collect_vec();
    let usual = numbers.get(numbers.len() * 3 / 4).copied().unwrap_or(0);
    let above = rows.iter().take_while(|row| 2 * count(row, Cell::is_number) <= usual).count();

    let is_position = |name: &str| name.parse::<usize>().is_ok_and(|number| number <= width);
    let names = names.iter().filter(|name| !is_position(name)).collect_vec();
    let holds_names = |row: &&Row| {
        let header = Header::named(&row.cells().collect_vec());
        !names.is_empty() && names.iter().all(|name| header.holds(name))
    };
    if let Some(row) = rows.iter().copied().take(above + 1).find(holds_names) {
        return Ok(Some(row));
    }
    if usual == 0 {
        return Ok(rows.first().copied());
    }
    let Some(position) = likeliest_header(&rows[..above], width) else { return Ok(None) };
    Ok(names_its_numbers(rows[position], &rows[position + 1..], width)?.then_some(rows[position]))
}

/// Titles fill fewer cells than the header, and rows of units and bad rows come after it.
/// Above a single column, a title is told by a blank line after it or by its spaces.
fn likeliest_header(above: &[&Row], width: usize) -> Option<usize> {
    let rank = |&position: &usize| {
        let row = above[position];
        let set_apart = above.get(position + 1).is_some_and(|next| next.line > row.line + 1);
        let title_signs = (width == 1).then(|| (set_apart, row.cell(0).contains(' ')));
        (count(row, |cell| cell == Cell::Text), Reverse(title_signs), Reverse(position))
    };
    (0..above.len()).max_by_key(rank)
}

/// Whether `row` has words, and no numbers, in the columns that hold numbers `below` it.
fn names_its_numbers(row: &Row, below: &[&Row], width: usize) -> Result<bool, ReadError> {
    let is_numeric =
        |&column: &usize| below.iter().any(|it| Cell::parse(it.cell(column)).is_number());
    let cells = (0..width).filter(is_numeric).map(|column| row.cell(column)).collect_vec();
    let word = cells.iter().find(|cell| Cell::parse(cell) == Cell::Text);
    match (word, cells.iter().find(|cell| Cell::parse(cell).is_number())) {
        (Some(word), Some(number)) => {
            let (line, word, number) = (row.line, quoted(word), quoted(number));
            let message = format!(
                "with both {word} and {number}, this could be the header or a row with a bad \
                 value; add --header-line {line}, or --header-line 0 if there is no header"
            );
            Err(ErrorKind::Ambiguous.because(message).on_line(line))
        }
        _ => Ok(word.is_some() || cells.is_empty()),
    }
}
