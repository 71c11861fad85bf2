//! The second pass over a table: the values of the columns that have a role.

use itertools::Itertools;

use super::cell::Cell;
use super::layout::Table;
use super::roles::Roles;
use super::roster::Roster;
use super::rows::Row;
use super::survey::Survey;
use crate::read::error::{listed, quoted};
use crate::read::source::{as_weight, in_range};
use crate::read::{Decimal, ErrorKind, Options, ReadError};

/// The rows that were kept.
pub(super) struct Values {
    pub roster: Roster,
    /// One row after another.
    pub coordinates: Vec<f64>,
    /// Empty without a column of names.
    pub names: Vec<String>,
}

impl Values {
    pub fn read(
        survey: &Survey<'_>,
        roles: &Roles,
        options: &Options,
        warnings: &mut Vec<String>,
    ) -> Result<Self, ReadError> {
        let (table, mut reader) = (survey.table, RowReader::new(survey, roles, options, warnings)?);
        let roster = Roster::new(&table.header, roles);
        let mut values = Self { roster, coordinates: Vec::new(), names: Vec::new() };
        let (unit, mut dropped) = (table.unit(), Vec::new());
        table.for_each_row(|row| {
            if survey.totals_line == Some(row.line) {
                warnings
                    .push(format!("{unit} {} was left out: it totals the rows above", row.line));
            } else if let Some((coordinates, weight)) = reader.read(row)? {
                values.coordinates.extend(coordinates);
                values.names.extend(roles.name.map(|column| row.cell(column).to_owned()));
                values.roster.push(row, weight);
            } else {
                dropped.push(row.line);
            }
            Ok(())
        })?;
        if values.roster.lines.is_empty() {
            return Err(ErrorKind::Value.because("every row has a missing value"));
        }
        warnings.extend(match (dropped.len(), listed(&dropped)) {
            (0, _) => None,
            (1, lines) => Some(format!("1 row dropped for a missing value ({unit} {lines})")),
            (count, lines) => {
                Some(format!("{count} rows dropped for missing values ({unit}s {lines})"))
            }
        });
        Ok(values)
    }
}

pub(super) struct RowReader<'a> {
    table: &'a Table<'a>,
    roles: &'a Roles,
    /// The coordinate columns, then the weight column.
    numeric: Vec<(usize, Decimal)>,
    drop_missing: bool,
    numbers: Vec<f64>,
}

impl<'a> RowReader<'a> {
    pub fn new(
        survey: &Survey<'a>,
        roles: &'a Roles,
        options: &Options,
        warnings: &mut Vec<String>,
    ) -> Result<Self, ReadError> {
        let used: Vec<_> = roles.coordinates.iter().copied().chain(roles.weight).collect();
        let mut decimal = |column| match options.decimal {
            Some(decimal) => Ok((column, decimal)),
            None => survey.decimal(column, &used, warnings).map(|decimal| (column, decimal)),
        };
        let numeric = used.iter().map(|&column| decimal(column)).try_collect()?;
        let (table, drop_missing) = (survey.table, options.drop_missing);
        Ok(Self { table, roles, numeric, drop_missing, numbers: Vec::new() })
    }

    /// The row's coordinates and weight, unless it is to be dropped.
    pub fn read(&mut self, row: &Row) -> Result<Option<(&[f64], f64)>, ReadError> {
        let (header, roles) = (&self.table.header, self.roles);
        let fault = |column, message: String| {
            let error = ErrorKind::Value.because(message).at(row.line, header.label(column));
            let hint = "if the table holds distances instead, with a row for each client and a \
                        column for each site, add --format matrix, and such a pair is unreachable";
            let is_gap =
                Cell::parse(row.cell(column)).is_gap() && roles.coordinates.contains(&column);
            if roles.may_be_matrix && is_gap { error.advising(hint) } else { error }
        };
        self.numbers.clear();
        // Only an empty cell is a missing group: `NA` and `?` are names like any other.
        let mut missing = roles.groups.iter().copied().find(|&it| row.cell(it).is_empty());
        for &(column, decimal) in &self.numeric {
            let text = row.cell(column);
            match Cell::parse(text) {
                Cell::Missing => missing = missing.or(Some(column)),
                cell => self.numbers.push(
                    number(cell, decimal, roles.weight == Some(column))
                        .map_err(|why| fault(column, format!("{} {why}", quoted(text))))?,
                ),
            }
        }
        match missing {
            Some(_) if self.drop_missing => Ok(None),
            Some(column) => {
                let message = "the value is missing; --drop-missing leaves out such rows";
                Err(fault(column, message.to_owned()))
            }
            None => {
                let (coordinates, weight) = self.numbers.split_at(roles.coordinates.len());
                Ok(Some((coordinates, weight.first().copied().unwrap_or(1.0))))
            }
        }
    }
}

fn number(cell: Cell, decimal: Decimal, is_weight: bool) -> Result<f64, String> {
    let value = in_range(cell.value(decimal).ok_or(match cell {
        Cell::Text => "is not a number; mend it, or choose other columns with --columns",
        _ => decimal.mismatch(),
    })?)?;
    if is_weight { as_weight(value) } else { Ok(value) }
}
