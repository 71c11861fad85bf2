//! Tables as people save them: of points, or of distances.

mod cell;
mod distances;
mod header;
mod layout;
mod lookalikes;
mod points;
mod roles;
mod roster;
mod rows;
mod survey;
mod values;
mod vocabulary;

use std::path::Path;

use distances::{matrix, pairs, signs};
use layout::{Hints, Table};
use survey::Survey;

use super::source::{self, Source};
use super::{Data, ErrorKind, Format, Options, ReadError};

const OR_POINTS: &str = "if its rows are points, add --format points";

/// Reads a table in the shape that `format` says, or else in the shape that it has.
pub(super) fn read(
    source: &Source<'_>,
    format: Format,
    options: &Options,
) -> Result<Data, ReadError> {
    let read = || {
        let own_columns =
            options.groups.iter().chain(&options.weight).filter(|_| options.clients.is_none());
        let ends = [&options.client, &options.site, &options.cost].into_iter().flatten();
        let hints = Hints {
            delimiter: options.delimiter.or((format == Format::Tsv).then_some('\t')),
            header_line: options.header_line,
            names: options
                .columns
                .iter()
                .chain(own_columns)
                .chain(ends)
                .map(String::as_str)
                .collect(),
        };
        let grid = hints.grid(source)?;
        if format == Format::Matrix {
            return matrix::read(&grid, options);
        }
        let is_open = !matches!(format, Format::Points | Format::Pairs)
            && !options.asks_for_points()
            && !source.has_geometry();
        if is_open && let Some(data) = matrix::recognise(&grid, options)? {
            return Ok(data);
        }
        let table = Table::find(&grid, &hints)?;
        let survey = Survey::of(&table)?;
        if format == Format::Pairs {
            return pairs::read(&survey, options);
        }
        let doubt = if is_open { signs::examine(&survey, options)? } else { signs::Doubt::None };
        if doubt == signs::Doubt::PlainlyPairs {
            return pairs::read(&survey, options);
        }
        options.ensure_fit_for_points()?;
        points::read(&survey, source.has_geometry(), format, doubt, options)
    };
    let mut data = read().map_err(|error| source.locate(error))?;
    if source.record_names().is_some() {
        data.client_lines.clear();
        if options.candidates.is_none() {
            data.candidate_lines.clear();
        }
    }
    Ok(data)
}

/// The error for a text that only begins as a graph does, if it has the shape of distances.
pub(super) fn advice_on_distances(source: &Source<'_>) -> Option<ReadError> {
    match read(source, Format::Csv, &Options { k: Some(1), ..Options::default() }) {
        Ok(data) if data.format == Format::Matrix => Some(ambiguous(
            "this begins as a pmed graph does, but may be a matrix of distances; if so, add --format matrix",
        )),
        Err(error) if error.to_string().ends_with(OR_POINTS) => Some(error),
        _ => None,
    }
}

/// Surveys a second table, which should hold `names`. Its errors and warnings name it.
fn with_other_table<T>(
    path: &Path,
    names: Vec<&str>,
    options: &Options,
    warnings: &mut Vec<String>,
    read: impl FnOnce(&Source<'_>, &Survey<'_>, &mut Vec<String>) -> Result<T, ReadError>,
) -> Result<T, ReadError> {
    let open = || {
        let bytes = source::load(path)?;
        let source = Source::decode(&bytes, &Options { sheet: None, ..options.clone() })?;
        let source = super::json::tabulated(source)?;
        let hints = Hints { names, ..Hints::default() };
        // --delimiter describes the first file, and may or may not fit this one.
        let stated = Hints { delimiter: options.delimiter, ..hints.clone() };
        let fitting = |hints: &Hints<'_>| -> Result<_, ReadError> {
            let grid = hints.grid(&source)?;
            Table::find(&grid, hints)?;
            Ok(grid)
        };
        let grid = fitting(&hints).or_else(|error| fitting(&stated).map_err(|_| error))?;
        let table = Table::find(&grid, &hints)?;
        let mut own = [&source.warnings[..], &table.warnings].concat();
        let found = Survey::of(&table).and_then(|survey| read(&source, &survey, &mut own));
        Ok((found.map_err(|error| source.locate(error))?, own))
    };
    let (found, own) = open().map_err(|error: ReadError| error.in_file(path))?;
    warnings.extend(own.iter().map(|warning| format!("{}: {warning}", path.display())));
    Ok(found)
}

/// The error for a table that could be read in two ways.
fn ambiguous(message: impl std::fmt::Display) -> ReadError {
    ErrorKind::Ambiguous.because(message).advising(OR_POINTS)
}
