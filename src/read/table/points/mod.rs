//! Tables with a row for each point.

mod advice;
mod coordinates;
mod globe;
mod names;

use std::path::Path;

use itertools::Itertools;

use super::distances::signs::Doubt;
use super::roles::Roles;
use super::survey::Survey;
use super::values::Values;
use super::with_other_table;
use crate::instance::{Instance, InstanceError, Metric, Points, Space};
use crate::read::error::printable;
use crate::read::{Data, ErrorKind, Format, Options, ReadError};

/// In a table that is `located`, the first two columns come from its features' geometry.
pub(super) fn read(
    survey: &Survey<'_>,
    located: bool,
    format: Format,
    doubt: Doubt,
    options: &Options,
) -> Result<Data, ReadError> {
    let (header, mut warnings) = (&survey.table.header, survey.table.warnings.clone());
    let mut roles = Roles::given(header, options)?;
    roles.name = names::given(survey, options)?;
    let taken = [roles.used().as_slice(), roles.name.as_slice()].concat();
    let metric;
    (roles.coordinates, metric) =
        coordinates::choose(survey, &taken, located, options, &mut warnings)?;
    roles.name = roles.name.or_else(|| names::find(survey, &roles.used()));
    roles.may_be_matrix = doubt == Doubt::Matrix;
    warnings.extend(doubt.warning());

    let mut clients = Values::read(survey, &roles, options, &mut warnings)?;
    if options.columns.is_empty() && !options.literal {
        warnings.extend(advice::on_columns(survey, &roles, &clients, metric, options));
    }
    let sites = options.candidates.as_deref();
    let sites =
        sites.map(|path| read_candidates(path, survey, &roles, metric, options, &mut warnings));
    let mut sites = sites.transpose()?;
    let objective = clients.roster.objective(options);
    let everyone = (0..clients.roster.lines.len()).collect_vec();
    let groups = clients.roster.groups(&everyone, objective, &mut warnings)?;
    let space = space(&mut clients, sites.as_mut().map(|it| &mut it.values), metric, options)?;
    let instance = Instance::new(space, groups, options.required_k()?, options.z.unwrap_or(1))?;

    let mut data = Data::new(instance, format, Some(objective));
    data.columns = roles.coordinates.iter().map(|&column| header.name(column)).collect();
    data.unused_columns = header.names_except(&roles.used());
    data.settled = coordinates::settled(survey, &roles, &taken, metric, options);
    if let (Metric::Haversine, [north, east]) = (metric, &data.columns[..]) {
        let (north, east) = (printable(north), printable(east));
        data.notes
            .push(format!("places on the globe, in degrees north (`{north}`) and east (`{east}`)"));
    }
    data.name_column = roles.name.map(|column| header.name(column));
    (data.candidate_lines, data.candidate_names) = match sites {
        Some(Candidates { values, name_column, has_lines }) => {
            data.name_column = name_column;
            (if has_lines { values.roster.lines } else { Vec::new() }, values.names)
        }
        None => (clients.roster.lines.clone(), clients.names.clone()),
    };
    (data.client_lines, data.client_names, data.warnings) =
        (clients.roster.lines, clients.names, warnings);
    Ok(data)
}

struct Candidates {
    values: Values,
    name_column: Option<String>,
    has_lines: bool,
}

/// The candidates' coordinates, from the columns of the same names as the clients'.
fn read_candidates(
    path: &Path,
    clients: &Survey<'_>,
    roles: &Roles,
    metric: Metric,
    options: &Options,
    warnings: &mut Vec<String>,
) -> Result<Candidates, ReadError> {
    let theirs = &clients.table.header;
    let names: Option<Vec<_>> = roles.coordinates.iter().map(|&it| theirs.given_name(it)).collect();
    with_other_table(
        path,
        names.clone().unwrap_or_default(),
        options,
        warnings,
        |source, survey, warnings| {
            let header = &survey.table.header;
            let own = coordinates::numeric(survey, &[], source.has_geometry(), &mut Vec::new());
            let on_globe = if metric == Metric::Haversine {
                globe::find(survey, &own).ok().flatten()
            } else {
                None
            };
            let coordinates = match (on_globe, names.filter(|_| header.has_names())) {
                (Some(pair), _) => pair.to_vec(),
                (_, Some(names)) => names.iter().map(|name| header.find(name)).try_collect()?,
                _ if header.width() == theirs.width() => roles.coordinates.clone(),
                // Without names, the columns are taken to come in the clients' order.
                _ if metric == Metric::Haversine && !roles.coordinates.is_sorted() => {
                    own.into_iter().rev().collect()
                }
                _ => coordinates::numeric(survey, &[], source.has_geometry(), warnings),
            };
            let (found, expected) = (coordinates.len(), roles.coordinates.len());
            if found != expected {
                return Err(ErrorKind::Value.because(format!(
                    "the candidates have {found} numeric columns, but the points have {expected}"
                )));
            }
            let name = match &options.name {
                Some(name) if header.holds(name) || theirs.find(name).is_err() => {
                    Some(header.find(name)?)
                }
                _ => names::find(survey, &coordinates),
            };
            let values = Values::read(
                survey,
                &Roles { coordinates, name, ..Roles::default() },
                options,
                warnings,
            )?;
            let name_column = name.map(|column| header.name(column));
            Ok(Candidates { values, name_column, has_lines: !survey.table.has_records() })
        },
    )
}

/// Takes the coordinates out of the values.
fn space(
    clients: &mut Values,
    mut candidates: Option<&mut Values>,
    metric: Metric,
    options: &Options,
) -> Result<Space, ReadError> {
    let dimension = clients.coordinates.len() / clients.roster.lines.len();
    let scales = options.standardize.then(|| scales(&clients.coordinates, dimension));
    let points = |values: &mut Values| {
        let mut coordinates = std::mem::take(&mut values.coordinates);
        if let Some(scales) = &scales {
            for (x, (mean, deviation)) in coordinates.iter_mut().zip(scales.iter().cycle()) {
                // A constant column is only shifted.
                *x = (*x - mean) / if *deviation == 0.0 { 1.0 } else { *deviation };
            }
        }
        Points::new(dimension, coordinates)
    };
    let (own, others) = (points(clients)?, candidates.as_deref_mut().map(points).transpose()?);
    Space::points(own, others, metric, options.round.unwrap_or_default()).map_err(|error| {
        let (what, position, complaint) = match error {
            InstanceError::OffGlobe { what, position, latitude, longitude } => {
                (what, position, globe::complaint(latitude, longitude))
            }
            InstanceError::NoDirection { what, position } => (
                what,
                position,
                "the row is all zeros, so it has no cosine with any other".to_owned(),
            ),
            _ => return error.into(),
        };
        let error = ErrorKind::Value.because(complaint);
        match (candidates, &options.candidates) {
            (Some(values), Some(path)) if what == "candidate" => {
                error.on_line(values.roster.lines[position]).in_file(path)
            }
            _ => error.on_line(clients.roster.lines[position]),
        }
    })
}

/// Each axis's mean and population standard deviation.
fn scales(coordinates: &[f64], dimension: usize) -> Vec<(f64, f64)> {
    let rows = || coordinates.chunks_exact(dimension);
    let count = rows().len() as f64;
    let by_axis = |start: f64, add: &dyn Fn(usize, f64, f64) -> f64| {
        let mut totals = vec![start; dimension];
        for row in rows() {
            totals
                .iter_mut()
                .zip(row)
                .enumerate()
                .for_each(|(axis, (it, &x))| *it = add(axis, *it, x));
        }
        totals
    };
    // Measured from the first value, a constant column has no rounding error to magnify.
    let offsets = by_axis(0.0, &|axis, sum, x| sum + (x - coordinates[axis]));
    let means =
        offsets.iter().zip(coordinates).map(|(sum, first)| first + sum / count).collect_vec();
    let ranges = by_axis(0.0, &|axis, most, x| most.max((x - means[axis]).abs()));
    let scaled = |axis: usize, x: f64| {
        if ranges[axis] == 0.0 { 0.0 } else { (x - means[axis]) / ranges[axis] }
    };
    let squares = by_axis(0.0, &|axis, sum, x| sum + scaled(axis, x) * scaled(axis, x));
    (0..dimension)
        .map(|axis| (means[axis], ranges[axis] * (squares[axis] / count).sqrt()))
        .collect()
}
