//! The part of `rkz check` that replays the certificate of a solution.

use std::path::{Path, PathBuf};

use clap::Parser;
use itertools::Itertools;

use super::data::{DataArgs, print_warnings};
use super::report::{abridged, named_centers, with_unit};
use crate::certificate::solution::{Certificate, digest};
use crate::check::solution::{OPTIMALITY_GAP, Verified, check};
use crate::cli::CliError;
use crate::instance::Rounding;
use crate::numbers::{at_least, at_most, counted, number, percent};
use crate::read::{self, Data, ErrorKind, ReadError, printable};

/// What a valid certificate shows, and what that rests on.
pub(in crate::cli) struct Established {
    pub statements: Vec<String>,
    pub trusted: Vec<String>,
}

/// The `read` line of a certificate.
#[derive(Parser)]
#[command(no_binary_name = true, disable_help_flag = true)]
struct Reading {
    #[command(flatten)]
    data: DataArgs,
}

/// Replays the certificate `text`, read from `name`. The inner error says why it is invalid.
pub(in crate::cli) fn replay(
    name: &Path,
    text: &str,
    data: Option<&Path>,
) -> Result<Result<Established, String>, CliError> {
    let Some(path) = data else {
        let name = name.display();
        return Err(CliError::Usage(format!(
            "{name} is the certificate of a solution; name the data it was made from with --data FILE"
        )));
    };
    let certificate = match text.parse::<Certificate>() {
        Ok(certificate) => certificate,
        Err(error) => return Ok(Err(error.to_string())),
    };
    let data = match data_of(&certificate, path)? {
        Ok(data) => data,
        Err(reason) => return Ok(Err(reason)),
    };
    print_warnings(path, &data);
    Ok(match check(&data.instance, &certificate) {
        Ok(verified) => Ok(Established {
            statements: statements(path, &data, &verified),
            trusted: trusted(path, &data, &certificate),
        }),
        Err(rejection) => Err(rejection.to_string()),
    })
}

/// The data that a certificate is about. The inner error says why it is invalid for this file.
pub(in crate::cli) fn data_of(
    certificate: &Certificate,
    path: &Path,
) -> Result<Result<Data, String>, CliError> {
    let mut reading = match reading(certificate) {
        Ok(reading) => reading,
        Err(reason) => return Ok(Err(reason)),
    };
    relocate(&mut reading.candidates, "candidates", path)?;
    relocate(&mut reading.clients, "clients", path)?;
    match load(path, &reading, certificate) {
        Err(error) if matches!(error.kind(), ErrorKind::Io | ErrorKind::Syntax) => {
            Err(error.into())
        }
        loaded => {
            Ok(loaded
                .map_err(|error| format!("line 2: the data does not fit these options: {error}")))
        }
    }
}

/// Reads the data as the certificate's maker did. The command spells out what it chose, so its
/// options are taken literally. The library's callers may leave choices to the reader.
fn load(path: &Path, reading: &DataArgs, certificate: &Certificate) -> Result<Data, ReadError> {
    let bytes = read::load(path)?;
    let as_data = |literal| {
        read::from_bytes(&bytes, &read::Options { literal, ..reading.options() })
            .map_err(|error| error.in_file(path))
    };
    let fits = |data: &Data| digest(&data.instance) == certificate.digest;
    match as_data(true) {
        Ok(data) if fits(&data) => Ok(data),
        literal => as_data(false).ok().filter(fits).map_or(literal, Ok),
    }
}

pub(in crate::cli) fn reading(certificate: &Certificate) -> Result<DataArgs, String> {
    let reading = Reading::try_parse_from(certificate.reading()).map_err(|error| {
        let message = error.to_string();
        let first_line = message.lines().next().unwrap_or_default();
        format!("line 2: {}", printable(first_line.trim_start_matches("error: ")))
    })?;
    Ok(reading.data)
}

/// A second file that is no longer where it was may have moved along with the data.
/// The digest covers it, so a wrong guess is rejected.
fn relocate(file: &mut Option<PathBuf>, whose: &str, data: &Path) -> Result<(), CliError> {
    let Some(named) = file else { return Ok(()) };
    let beside = named.file_name().map(|name| data.with_file_name(name));
    // Only a regular file will do: a certificate must not make the check wait on a pipe.
    let found = [named.clone()]
        .into_iter()
        .chain(beside)
        .find(|path| path.is_file() && path != Path::new("-"));
    let missing = || {
        let named = printable(&named.to_string_lossy());
        CliError::Usage(format!(
            "the certificate needs the {whose}' file {named}; put it beside the data"
        ))
    };
    *file = Some(found.ok_or_else(missing)?);
    Ok(())
}

fn statements(path: &Path, data: &Data, verified: &Verified) -> Vec<String> {
    let instance = &data.instance;
    let centers = named_centers(data, verified.centers());
    let choices = match verified.open() {
        [] => String::new(),
        open => format!(" that holds {}", open.iter().join(",")),
    };
    let gap = match verified.is_optimal() {
        true if verified.gap() == 0.0 => "the centres are optimal".to_owned(),
        true => format!("the centres are optimal, to within {OPTIMALITY_GAP:e} of their cost"),
        false => format!("the gap is at most {} of their cost", percent(verified.gap())),
    };
    let error = match verified.cost_error() {
        0.0 => String::new(),
        error => format!(" ({:?} ± {})", verified.cost(), at_most(error, 1)),
    };
    vec![
        format!(
            "on {} ({}), the worst group's cost under the centres {centers} is {}{error}",
            path.display(),
            describe(data),
            with_unit(data, number(verified.cost())),
        ),
        format!(
            "no choice of {}{choices} costs less than {} ({})",
            counted(instance.k(), "centre"),
            with_unit(data, at_least(verified.lower_bound())),
            counted(verified.cases(), "case"),
        ),
        if choices.is_empty() { gap } else { format!("among those choices, {gap}") },
    ]
}

fn describe(data: &Data) -> String {
    let instance = &data.instance;
    let mut parts = vec![
        counted(instance.client_count(), "point"),
        counted(instance.candidate_count(), "candidate"),
        counted(instance.groups().len(), "group"),
        format!("z = {}", instance.z()),
    ];
    parts.push(match instance.space().geometry().map(|it| (it.metric(), it.rounding())) {
        Some((metric, Rounding::Exact)) => format!("metric {metric}"),
        Some((metric, rounding)) => format!("metric {metric} rounded ({rounding})"),
        None => "distances from the file".to_owned(),
    });
    parts.extend(data.objective.map(|objective| format!("objective {objective}")));
    parts.join(", ")
}

fn trusted(path: &Path, data: &Data, certificate: &Certificate) -> Vec<String> {
    let options = match certificate.reading() {
        [] => "no options".to_owned(),
        words => format!("the options {}", printable(&words.join(" "))),
    };
    let columns = match data.columns.as_slice() {
        [] if data.notes.is_empty() => String::new(),
        [] => format!(" ({})", data.notes.join("; ")),
        columns => format!(" (coordinates: {})", printable(&abridged(columns))),
    };
    vec![
        format!(
            "that reading {} with {options} gives the instance you mean{columns}",
            path.display()
        ),
        "IEEE 754 double arithmetic with the checker's bounds on its errors, and MPFR for the gap"
            .to_owned(),
    ]
}
