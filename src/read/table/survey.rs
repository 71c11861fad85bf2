//! A first pass over a table: what kind of values each column holds, and how numbers are written.

use std::cell::OnceCell;
use std::collections::HashSet;

use itertools::Itertools;

use super::cell::{Cell, is_decorated_number};
use super::layout::Table;
use super::rows::Row;
use crate::read::error::quoted;
use crate::read::{Decimal, ErrorKind, ReadError};

/// The most rows, and cells, in each half of the sample.
const SAMPLE_ROWS: usize = 4096;
const SAMPLE_CELLS: usize = 200_000;

/// A cell and its line.
type Example = Option<(usize, String)>;

#[derive(Clone, Default)]
pub(super) struct Column {
    pub numbers: usize,
    pub texts: usize,
    pub negatives: usize,
    pub infinities: usize,
    /// How many numbers are not whole.
    pub fractions: usize,
    /// How many begin with four digits, the first of them 0.
    pub padded: usize,
    /// Bit n is set if the number n occurs. The last bit stands for every other number.
    pub small_numbers: u64,
    /// The largest finite size of a number, and the sum of those sizes.
    pub largest: f64,
    pub total_size: f64,
    pub decorated: usize,
    pub first_text: Example,
    /// How many numbers make sense only with a decimal point, and only with a decimal comma.
    only_point: usize,
    only_comma: usize,
    /// The first number that both marks fit, with different values.
    first_ambiguous: Example,
    /// How many numbers are one more than the number before.
    steps: usize,
    last: Option<f64>,
    sum: f64,
}

impl Column {
    fn add(&mut self, line: usize, text: &str) {
        match Cell::parse(text) {
            Cell::Missing => {}
            Cell::Text => {
                // One plain word is enough to show that the column is not numbers with units.
                self.decorated +=
                    usize::from(self.decorated == self.texts && is_decorated_number(text));
                self.texts += 1;
                self.first_text.get_or_insert_with(|| (line, text.to_owned()));
            }
            Cell::Number { point, comma } => {
                self.only_point += usize::from(comma.is_none());
                self.only_comma += usize::from(point.is_none());
                if point.zip(comma).is_some_and(|(point, comma)| point != comma) {
                    self.first_ambiguous.get_or_insert_with(|| (line, text.to_owned()));
                }
                self.add_number(point.or(comma).unwrap_or_default(), text);
            }
        }
    }

    fn add_number(&mut self, value: f64, text: &str) {
        self.numbers += 1;
        self.negatives += usize::from(value < 0.0);
        self.infinities += usize::from(value.is_infinite());
        let is_whole = value.abs() >= 1e15 || (value as i64) as f64 == value;
        self.fractions += usize::from(!is_whole);
        self.padded += usize::from(matches!(
            text.as_bytes(),
            [b'0', b'0'..=b'9', b'0'..=b'9', b'0'..=b'9', ..]
        ));
        self.small_numbers |=
            1 << if is_whole && value >= 0.0 { value.min(63.0) as u32 } else { 63 };
        if value.is_finite() {
            self.largest = self.largest.max(value.abs());
            self.total_size += value.abs();
        }
        self.steps += usize::from(self.last.map(|last| last + 1.0) == Some(value));
        self.sum += value;
        self.last = Some(value);
    }

    /// At least half its values are numbers, so that a bad cell is an error and does not cost the
    /// column.
    pub fn is_numeric(&self) -> bool {
        self.numbers > 0 && self.numbers >= self.texts
    }

    pub fn is_text(&self) -> bool {
        self.texts > self.numbers
    }

    pub fn is_whole(&self) -> bool {
        self.is_numeric() && self.fractions == 0
    }

    /// Whether the last number is the sum of those before it.
    fn ends_in_its_sum(&self) -> bool {
        self.last.is_some_and(|last| (self.sum - 2.0 * last).abs() <= 1e-6 * last.abs())
    }
}

pub(super) struct Survey<'a> {
    pub table: &'a Table<'a>,
    pub columns: Vec<Column>,
    pub rows: usize,
    /// All rows of a small table. Of a large one, the first rows and others at even steps.
    pub sample: Vec<Row>,
    /// The line of a last row that only adds up the others.
    pub totals_line: Option<usize>,
    /// The first answer of [`all_distinct`](Self::all_distinct), which takes a pass of its own.
    counted: OnceCell<([usize; 2], [usize; 2])>,
}

impl<'a> Survey<'a> {
    pub fn of(table: &'a Table<'a>) -> Result<Self, ReadError> {
        let mut columns = vec![Column::default(); table.header.width()];
        let (mut rows, mut labelled_total) = (0, None);
        let half = (SAMPLE_CELLS / columns.len().max(1)).clamp(16, SAMPLE_ROWS);
        let (mut sample, mut spread, mut stride) = (Vec::new(), Vec::new(), 1);
        table.for_each_row(|row| {
            columns.iter_mut().zip(row.cells()).for_each(|(it, text)| it.add(row.line, text));
            if rows < half {
                sample.push(row.clone());
            } else if (rows - half).is_multiple_of(stride) {
                if spread.len() == 2 * half.div_ceil(2) {
                    spread = std::mem::take(&mut spread).into_iter().step_by(2).collect();
                    stride *= 2;
                }
                spread.push(row.clone());
            }
            rows += 1;
            labelled_total = is_labelled_total(row).then_some(row.line);
            Ok(())
        })?;
        if rows == 0 {
            return Err(ErrorKind::Syntax.because("the table has a header but no rows"));
        }
        sample.extend(spread);
        let adds_up = rows > 2 && columns.iter().any(Column::ends_in_its_sum);
        Ok(Self {
            table,
            columns,
            rows,
            sample,
            totals_line: labelled_total.filter(|_| adds_up),
            counted: OnceCell::new(),
        })
    }

    /// A column's cells in the sample.
    pub fn cells(&self, column: usize) -> impl Iterator<Item = &str> + Clone {
        self.sample.iter().map(move |row| row.cell(column))
    }

    /// How many different values a column has in the sample.
    pub fn distinct(&self, column: usize) -> usize {
        self.cells(column).filter(|cell| !cell.is_empty()).unique().count()
    }

    /// How many different values each of two columns has in the whole table.
    pub fn all_distinct(&self, columns: [usize; 2]) -> [usize; 2] {
        let count = || {
            let mut seen = [HashSet::new(), HashSet::new()];
            // The survey has met every row, so none is at fault.
            let _ = self.table.for_each_row(|row| {
                for (seen, cell) in seen.iter_mut().zip(columns.map(|it| row.cell(it))) {
                    if !cell.is_empty() && !seen.contains(cell) {
                        seen.insert(cell.to_owned());
                    }
                }
                Ok(())
            });
            seen.map(|values| values.len())
        };
        match self.counted.get_or_init(|| (columns, count())) {
            (first, counts) if *first == columns => *counts,
            _ => count(),
        }
    }

    /// Whether each row of the sample has a value of its own.
    pub fn is_unique(&self, column: usize) -> bool {
        self.distinct(column) == self.sample.len()
    }

    /// Whether each row's number is one more than the one before.
    pub fn counts_rows(&self, column: usize) -> bool {
        self.columns[column].steps + 1 == self.rows
    }

    /// Whether a column is named as an identifier or a postal code is, and its values agree; or
    /// else has the leading zeros of a code.
    pub fn is_identifier(&self, position: usize) -> bool {
        let (column, header) = (&self.columns[position], &self.table.header);
        let name = header.words(position);
        let has_one_length =
            || self.cells(position).filter(|it| !it.is_empty()).map(str::len).all_equal();
        let is_code = column.padded > 0 && header.has_names() && !name.is_axis() && !name.is_time();
        let given = header.given_name(position).unwrap_or_default();
        // `NO2` is a gas.
        let is_formula =
            given.ends_with(|c: char| c.is_ascii_digit()) && name.stem() != Some("unnamed");
        let is_serial = (name.may_be_identifier() && !is_formula) || given == "#";
        name.is_postal()
            || (is_code && has_one_length())
            || (name.is_identifier() && (column.fractions == 0 || column.largest >= 1e5))
            || (is_serial && column.is_whole() && self.rows > 2 && self.is_unique(position))
    }

    /// Names the first column other than the `taken` ones that looks like weights.
    pub fn weight_hint(&self, taken: &[usize]) -> Option<String> {
        let position = (0..self.columns.len())
            .find(|it| !taken.contains(it) && self.looks_like_weights(*it))?;
        let (label, word) =
            (self.table.header.label(position), self.table.header.argument(position));
        Some(format!("column {label} is not used; if it holds weights, add --weight {word}"))
    }

    pub fn looks_like_weights(&self, position: usize) -> bool {
        let column = &self.columns[position];
        column.is_numeric()
            && column.negatives == 0
            && self.table.header.words(position).is_weight()
    }

    /// The one decimal mark of columns that hold the same kind of value.
    pub fn common_decimal(
        &self,
        used: &[usize],
        warnings: &mut Vec<String>,
    ) -> Result<Decimal, ReadError> {
        let evidence = |&position: &usize| {
            let column = &self.columns[position];
            (column.only_point + column.only_comma, column.first_ambiguous.is_some())
        };
        let clearest = used.iter().copied().rev().max_by_key(evidence);
        clearest.map_or(Ok(Decimal::Point), |position| self.decimal(position, used, warnings))
    }

    /// The decimal mark of one of the `used` columns: as its own numbers show, else as the others'.
    pub fn decimal(
        &self,
        position: usize,
        used: &[usize],
        warnings: &mut Vec<String>,
    ) -> Result<Decimal, ReadError> {
        let shown_by = |positions: &[usize]| {
            let columns = || positions.iter().map(|&position| &self.columns[position]);
            let points: usize = columns().map(|column| column.only_point).sum();
            let commas: usize = columns().map(|column| column.only_comma).sum();
            (points + commas > 0).then_some(if commas > points {
                Decimal::Comma
            } else {
                Decimal::Point
            })
        };
        let Some((line, text)) = &self.columns[position].first_ambiguous else {
            return Ok(shown_by(&[position]).unwrap_or(Decimal::Point));
        };
        if let Some(decimal) = shown_by(&[position]).or_else(|| shown_by(used)) {
            return Ok(decimal);
        }
        let (mark, other) = match text.contains(',') {
            true => (Decimal::Comma, "point"),
            false => (Decimal::Point, "comma"),
        };
        let (label, text) = (self.table.header.label(position), quoted(text));
        let unit = self.table.unit();
        match (self.table.delimiter(), mark) {
            (b';', _) => warnings.push(format!(
                "{unit} {line}, column {label}: {text} was read as a fraction; \
                 if the mark separates thousands, add --decimal {other}"
            )),
            (_, Decimal::Point) => {}
            (_, Decimal::Comma) => {
                let message = format!(
                    "the comma in {text} could separate thousands or begin a fraction; \
                     add --decimal point or --decimal comma"
                );
                return Err(ErrorKind::Ambiguous.because(message).at(*line, label));
            }
        }
        Ok(mark)
    }
}

fn is_labelled_total(row: &Row) -> bool {
    let label = row.cells().find(|cell| !cell.is_empty()).unwrap_or_default();
    let label = label.trim_end_matches(':');
    ["total", "totals", "grand total", "sum"].iter().any(|it| label.eq_ignore_ascii_case(it))
}
