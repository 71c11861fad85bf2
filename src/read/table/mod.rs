//! Tables as people save them.

mod cell;
mod header;
mod layout;
mod lookalikes;
mod rows;
mod survey;
mod values;

use std::path::Path;

use itertools::Itertools;
use layout::{Hints, Table};
use survey::Survey;
use values::{Roles, Values};

use super::error::quoted;
use super::source::{self, Source};
use super::{Data, ErrorKind, Format, Objective, Options, ReadError};
use crate::instance::{Groups, Instance, Points, Space};

pub(super) fn read(text: &str, format: Format, options: &Options) -> Result<Data, ReadError> {
    let named = options.columns.iter().chain(&options.groups).chain(&options.weight);
    let hints = Hints {
        delimiter: options.delimiter.or((format == Format::Tsv).then_some('\t')),
        header_line: options.header_line,
        names: named.map(String::as_str).collect(),
    };
    let table = Table::find(text, &hints)?;
    let mut warnings = table.warnings.clone();
    let survey = Survey::of(&table)?;
    let roles = assign_roles(&table, &survey, options, &mut warnings)?;
    let mut clients = Values::read(&table, &survey, &roles, options, &mut warnings)?;
    let mut candidates = match &options.candidates {
        Some(path) => Some(
            read_candidates(path, &table, &roles, options, &mut warnings)
                .map_err(|error| error.in_file(path))?,
        ),
        None => None,
    };
    let usual = if roles.groups.is_empty() { Objective::Total } else { Objective::Average };
    let objective = options.objective.unwrap_or(usual);
    let groups = groups(&table, &roles, &clients, objective, &mut warnings)?;
    let space = space(&mut clients, candidates.as_mut(), options)?;
    let instance = Instance::new(space, groups, options.required_k()?, options.z.unwrap_or(1))?;

    let used = [&roles.coordinates, &roles.groups, roles.weight.as_slice()].concat();
    let unused = (0..table.header.width()).filter(|column| !used.contains(column));
    Ok(Data {
        columns: roles.coordinates.iter().map(|&column| table.header.name(column)).collect(),
        unused_columns: unused.map(|column| table.header.name(column)).collect(),
        candidate_lines: candidates.map_or_else(|| clients.lines.clone(), |it| it.lines),
        client_lines: clients.lines,
        warnings,
        ..Data::new(instance, format, Some(objective))
    })
}

fn assign_roles(
    table: &Table<'_>,
    survey: &Survey<'_>,
    options: &Options,
    warnings: &mut Vec<String>,
) -> Result<Roles, ReadError> {
    let find_all = |flag: &str, names: &[String]| {
        let columns: Vec<_> = names.iter().map(|name| table.header.find(name)).try_collect()?;
        match columns.iter().duplicates().next() {
            Some(&twice) => Err(ErrorKind::Options
                .because(format!("{flag} names column {} twice", table.header.label(twice)))),
            None => Ok(columns),
        }
    };
    let groups = find_all("--group", &options.groups)?;
    let weight = options.weight.as_deref().map(|name| table.header.find(name)).transpose()?;
    let coordinates = match options.columns.as_slice() {
        [] => survey.coordinates(&[&groups, weight.as_slice()].concat(), warnings),
        names => find_all("--columns", names)?,
    };
    if coordinates.is_empty() {
        let reasons: String = warnings.iter().map(|warning| format!("\n  {warning}")).collect();
        return Err(ErrorKind::Value.because(format!(
            "no numeric column is left to serve as a coordinate; \
             --columns names them, and --delimiter sets what separates them{reasons}"
        )));
    }
    Ok(Roles { coordinates, groups, weight })
}

/// The candidates' coordinates, from the columns of the same names as the clients'.
fn read_candidates(
    path: &Path,
    clients: &Table<'_>,
    roles: &Roles,
    options: &Options,
    warnings: &mut Vec<String>,
) -> Result<Values, ReadError> {
    let bytes = source::load(path)?;
    let source = Source::decode(&bytes, options)?;
    let names = roles.coordinates.iter().map(|&column| clients.header.given_name(column));
    let names: Option<Vec<_>> = names.collect();
    let hints = Hints { names: names.clone().unwrap_or_default(), ..Hints::default() };
    let find = |delimiter| Table::find(&source.text, &Hints { delimiter, ..hints.clone() });
    // --delimiter describes the clients' file, and may or may not fit this one.
    let table = find(None).or_else(|error| find(options.delimiter).map_err(|_| error))?;
    let survey = Survey::of(&table)?;
    let mut own_warnings = table.warnings.clone();
    let coordinates = match names.filter(|_| table.header.has_names()) {
        Some(names) => names.iter().map(|name| table.header.find(name)).try_collect()?,
        None if table.header.width() == clients.header.width() => roles.coordinates.clone(),
        None => survey.coordinates(&[], &mut own_warnings),
    };
    let (found, expected) = (coordinates.len(), roles.coordinates.len());
    if found != expected {
        return Err(ErrorKind::Value.because(format!(
            "the candidates have {found} numeric columns, but the points have {expected}"
        )));
    }
    let roles = Roles { coordinates, ..Roles::default() };
    let values = Values::read(&table, &survey, &roles, options, &mut own_warnings)?;
    warnings.extend(own_warnings.iter().map(|warning| format!("{}: {warning}", path.display())));
    Ok(values)
}

fn groups(
    table: &Table<'_>,
    roles: &Roles,
    values: &Values,
    objective: Objective,
    warnings: &mut Vec<String>,
) -> Result<Groups, ReadError> {
    if objective == Objective::Radius {
        if !roles.groups.is_empty() {
            warnings.push("--objective radius makes each point its own group".to_owned());
        }
        return Ok(Groups::weighted_singletons(values.weights.clone()));
    }
    let mut groups = Groups::new();
    let mut push = |name: &str, members: &[usize]| {
        let weights: Vec<_> = members.iter().map(|&member| values.weights[member]).collect();
        if let Some(column) = roles.weight
            && objective == Objective::Average
            && weights.iter().all(|&weight| weight == 0.0)
        {
            let message = format!(
                "group {} is empty: all its weights are 0, so it has no average; \
                 --objective total allows that",
                quoted(name)
            );
            let (line, column) = (values.lines[members[0]], table.header.label(column));
            return Err(ErrorKind::Value.because(message).at(line, column));
        }
        Ok(groups.push(Some(name), members, Some(&weights))?)
    };
    if roles.groups.is_empty() {
        push("all", &(0..values.lines.len()).collect_vec())?;
    }
    for (&column, members) in roles.groups.iter().zip(&values.members) {
        let several = roles.groups.len() > 1;
        let prefix =
            if several { format!("{}=", table.header.name(column)) } else { String::new() };
        members
            .iter()
            .try_for_each(|(value, members)| push(&format!("{prefix}{value}"), members))?;
        warnings.extend(lookalikes::warning(members.keys()));
    }
    Ok(if objective == Objective::Average { groups.averaged()? } else { groups })
}

/// Takes the coordinates out of the values.
fn space(
    clients: &mut Values,
    candidates: Option<&mut Values>,
    options: &Options,
) -> Result<Space, ReadError> {
    let dimension = clients.coordinates.len() / clients.lines.len();
    let scales = options.standardize.then(|| {
        let axis = |axis| mean_and_deviation(clients.coordinates[axis..].iter().step_by(dimension));
        (0..dimension).map(axis).collect_vec()
    });
    let points = |values: &mut Values| {
        let mut coordinates = std::mem::take(&mut values.coordinates);
        if let Some(scales) = &scales {
            for (x, (mean, deviation)) in coordinates.iter_mut().zip(scales.iter().cycle()) {
                *x = (*x - mean) / deviation;
            }
        }
        Points::new(dimension, coordinates)
    };
    let (clients, candidates) = (points(clients)?, candidates.map(points).transpose()?);
    let (metric, rounding) =
        (options.metric.unwrap_or_default(), options.round.unwrap_or_default());
    Ok(Space::points(clients, candidates, metric, rounding)?)
}

/// The population's. A constant column is only shifted.
fn mean_and_deviation<'a>(values: impl ExactSizeIterator<Item = &'a f64> + Clone) -> (f64, f64) {
    let count = values.len() as f64;
    // Measured from the first value, a constant column has no rounding error to magnify.
    let first = values.clone().next().copied().unwrap_or(0.0);
    let mean = first + values.clone().map(|x| x - first).sum::<f64>() / count;
    match values.clone().map(|x| (x - mean).abs()).fold(0.0, f64::max) {
        0.0 => (mean, 1.0),
        scale => {
            let squares: f64 = values.map(|x| (x - mean) / scale).map(|x| x * x).sum();
            (mean, scale * (squares / count).sqrt())
        }
    }
}
