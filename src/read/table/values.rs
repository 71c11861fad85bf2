//! The second pass over a table: the values of the columns that have a role.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::cell::Cell;
use super::layout::Table;
use super::rows::Row;
use super::survey::Survey;
use crate::read::error::quoted;
use crate::read::source::{as_weight, in_range};
use crate::read::{Decimal, ErrorKind, Options, ReadError};

/// Which columns serve for what.
#[derive(Default)]
pub(super) struct Roles {
    pub coordinates: Vec<usize>,
    pub groups: Vec<usize>,
    pub weight: Option<usize>,
}

/// The rows that were kept.
#[derive(Default)]
pub(super) struct Values {
    pub lines: Vec<usize>,
    /// One row after another.
    pub coordinates: Vec<f64>,
    pub weights: Vec<f64>,
    /// For each group column, the rows that hold each of its values.
    pub members: Vec<BTreeMap<String, Vec<usize>>>,
}

impl Values {
    pub fn read(
        table: &Table<'_>,
        survey: &Survey<'_>,
        roles: &Roles,
        options: &Options,
        warnings: &mut Vec<String>,
    ) -> Result<Self, ReadError> {
        let used: Vec<_> = roles.coordinates.iter().copied().chain(roles.weight).collect();
        let mut decimal = |column| match options.decimal {
            Some(decimal) => Ok((column, decimal)),
            None => survey.decimal(column, &used, warnings).map(|decimal| (column, decimal)),
        };
        let numeric = used.iter().map(|&column| decimal(column)).try_collect()?;
        let reader = RowReader { table, roles, numeric, drop_missing: options.drop_missing };
        let mut values =
            Self { members: vec![BTreeMap::new(); roles.groups.len()], ..Self::default() };
        let (mut numbers, mut dropped) = (Vec::new(), Vec::new());
        table.for_each_row(|row| {
            if survey.totals_line == Some(row.line) {
                warnings.push(format!("line {} was left out: it totals the rows above", row.line));
            } else if reader.read(row, &mut numbers)? {
                values.push(row, &numbers, roles);
            } else {
                dropped.push(row.line);
            }
            Ok(())
        })?;
        if values.lines.is_empty() {
            return Err(ErrorKind::Value.because("every row has a missing value"));
        }
        warnings.extend(describe_dropped(&dropped));
        Ok(values)
    }

    fn push(&mut self, row: &Row, numbers: &[f64], roles: &Roles) {
        let (coordinates, weight) = numbers.split_at(roles.coordinates.len());
        for (members, &column) in self.members.iter_mut().zip(&roles.groups) {
            match members.get_mut(row.cell(column)) {
                Some(members) => members.push(self.lines.len()),
                None => drop(members.insert(row.cell(column).to_owned(), vec![self.lines.len()])),
            }
        }
        self.coordinates.extend(coordinates);
        self.weights.push(weight.first().copied().unwrap_or(1.0));
        self.lines.push(row.line);
    }
}

struct RowReader<'a> {
    table: &'a Table<'a>,
    roles: &'a Roles,
    /// The coordinate columns, then the weight column.
    numeric: Vec<(usize, Decimal)>,
    drop_missing: bool,
}

impl RowReader<'_> {
    /// Fills `numbers` from the row. False if the row is to be dropped.
    fn read(&self, row: &Row, numbers: &mut Vec<f64>) -> Result<bool, ReadError> {
        let fault = |column, message: String| {
            ErrorKind::Value.because(message).at(row.line, self.table.header.label(column))
        };
        numbers.clear();
        // Only an empty cell is a missing group: `NA` and `?` are names like any other.
        let mut missing = self.roles.groups.iter().copied().find(|&it| row.cell(it).is_empty());
        for &(column, decimal) in &self.numeric {
            let text = row.cell(column);
            match Cell::parse(text) {
                Cell::Missing => missing = missing.or(Some(column)),
                cell => numbers.push(
                    self.number(cell, column, decimal)
                        .map_err(|why| fault(column, format!("{} {why}", quoted(text))))?,
                ),
            }
        }
        match missing {
            Some(column) if !self.drop_missing => {
                let message = "the value is missing; --drop-missing leaves out such rows";
                Err(fault(column, message.to_owned()))
            }
            _ => Ok(missing.is_none()),
        }
    }

    fn number(&self, cell: Cell, column: usize, decimal: Decimal) -> Result<f64, String> {
        let value = cell.value(decimal).ok_or(match (cell, decimal) {
            (Cell::Text, _) => "is not a number; mend it, or choose other columns with --columns",
            (_, Decimal::Point) => "is not a number with a decimal point; see --decimal",
            (_, Decimal::Comma) => "is not a number with a decimal comma; see --decimal",
        })?;
        let value = in_range(value)?;
        if self.roles.weight == Some(column) { as_weight(value) } else { Ok(value) }
    }
}

fn describe_dropped(lines: &[usize]) -> Option<String> {
    const LISTED: usize = 5;
    let listed = lines.iter().take(LISTED).join(", ");
    let more = if lines.len() > LISTED { ", …" } else { "" };
    match lines.len() {
        0 => None,
        1 => Some(format!("1 row dropped for a missing value (line {listed})")),
        count => Some(format!("{count} rows dropped for missing values (lines {listed}{more})")),
    }
}
