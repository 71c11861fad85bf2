//! A first pass over a table: which columns are numeric, and how their numbers are written.

use super::cell::{Cell, is_decorated_number};
use super::layout::Table;
use super::rows::Row;
use crate::read::error::quoted;
use crate::read::{Decimal, ErrorKind, ReadError};

/// A cell and its line.
type Example = Option<(usize, String)>;

#[derive(Clone, Default)]
struct Column {
    numbers: usize,
    texts: usize,
    decorated: usize,
    first_text: Example,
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
                self.texts += 1;
                self.decorated += usize::from(is_decorated_number(text));
                self.first_text.get_or_insert_with(|| (line, text.to_owned()));
            }
            Cell::Number { point, comma } => {
                self.numbers += 1;
                self.only_point += usize::from(comma.is_none());
                self.only_comma += usize::from(point.is_none());
                if point.zip(comma).is_some_and(|(point, comma)| point != comma) {
                    self.first_ambiguous.get_or_insert_with(|| (line, text.to_owned()));
                }
                let value = point.or(comma);
                self.steps += usize::from(self.last.map(|last| last + 1.0) == value);
                self.sum += value.unwrap_or(0.0);
                self.last = value;
            }
        }
    }

    /// Whether the last number is the sum of those before it.
    fn ends_in_its_sum(&self) -> bool {
        self.last.is_some_and(|last| (self.sum - 2.0 * last).abs() <= 1e-6 * last.abs())
    }
}

pub(super) struct Survey<'a> {
    table: &'a Table<'a>,
    columns: Vec<Column>,
    rows: usize,
    /// The line of a last row that only adds up the others.
    pub totals_line: Option<usize>,
}

impl<'a> Survey<'a> {
    pub fn of(table: &'a Table<'a>) -> Result<Self, ReadError> {
        let mut columns = vec![Column::default(); table.header.width()];
        let (mut rows, mut labelled_total) = (0, None);
        table.for_each_row(|row| {
            columns.iter_mut().zip(row.cells()).for_each(|(it, text)| it.add(row.line, text));
            rows += 1;
            labelled_total = is_labelled_total(row).then_some(row.line);
            Ok(())
        })?;
        if rows == 0 {
            return Err(ErrorKind::Syntax.because("the table has a header but no rows"));
        }
        let adds_up = rows > 2 && columns.iter().any(Column::ends_in_its_sum);
        Ok(Self { table, columns, rows, totals_line: labelled_total.filter(|_| adds_up) })
    }

    /// The numeric columns that are not `taken`. A column counts if at least half its values are
    /// numbers, so that a bad cell is an error and does not cost the column.
    pub fn coordinates(&self, taken: &[usize], warnings: &mut Vec<String>) -> Vec<usize> {
        let mut chosen = Vec::new();
        for (position, column) in self.columns.iter().enumerate() {
            if taken.contains(&position) {
                continue;
            }
            let (header, counts_rows) = (&self.table.header, column.steps + 1 == self.rows);
            let (label, name) = (header.label(position), header.given_name(position));
            let numeric = column.numbers > 0 && column.numbers >= column.texts;
            if numeric && counts_rows && position == 0 && name.is_none() && header.has_names() {
                let warning = "column 1 has no name and counts the rows, so it is not a \
                               coordinate; --columns can make it one";
                warnings.push(warning.to_owned());
            } else if numeric {
                if name.is_some_and(is_identifier) {
                    warnings.push(format!(
                        "column {label} is used as a coordinate but looks like an identifier; \
                         --columns can leave it out"
                    ));
                }
                chosen.push(position);
            } else if let Some((line, text)) = &column.first_text {
                if column.numbers > 0 || column.decorated == column.texts {
                    let text = quoted(text);
                    warnings.push(format!(
                        "column {label} is not a coordinate, as most of it is not plain numbers: \
                         line {line} has {text}"
                    ));
                }
            } else if name.is_some() {
                warnings.push(format!("column {label} is not a coordinate, as it has no values"));
            }
        }
        chosen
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
        match (self.table.delimiter(), mark) {
            (b';', _) => warnings.push(format!(
                "line {line}, column {label}: {text} was read as a fraction; \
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

fn is_identifier(name: &str) -> bool {
    let name = name.to_lowercase();
    let last_word = name.rsplit(['_', ' ', '-', '.']).next().unwrap_or_default();
    last_word == "id" || ["index", "row", "unnamed: 0"].contains(&name.as_str())
}
