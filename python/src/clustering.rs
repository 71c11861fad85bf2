//! Instances from arrays, their solutions, and the check of those.

use std::path::PathBuf;

use pyo3::buffer::PyBuffer;
use pyo3::exceptions::PyMemoryError;
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use rkz::certificate::solution::Certificate;
use rkz::check::solution::{Verified, check};
use rkz::cli::embed;
use rkz::instance::{Groups, Instance, InstanceError, Points, Rounding, Space};
use rkz::read::{self, Format, Objective};
use rkz::solve::{self as solver, Method, SolveError};
use serde_json::{Value, json};

use crate::{invalid, value_error, work};

/// A table of doubles, row after row. This is the one copy that is made of the caller's data.
pub struct Rows {
    width: usize,
    values: Vec<f64>,
}

impl Rows {
    /// From an object with a `shape`, whose `blocks()` yields some rows at a time as doubles.
    fn gather(table: &Bound<'_, PyAny>) -> PyResult<Self> {
        let (count, width): (usize, usize) = table.getattr("shape")?.extract()?;
        let mut values = Vec::new();
        values
            .try_reserve_exact(count.saturating_mul(width))
            .map_err(|error| PyMemoryError::new_err(error.to_string()))?;
        for block in table.call_method0("blocks")?.try_iter()? {
            let (buffer, start) = (PyBuffer::<f64>::get(&block?)?, values.len());
            values.resize(start + buffer.item_count(), 0.0);
            buffer.copy_to_slice(table.py(), &mut values[start..])?;
        }
        Ok(Self { width, values })
    }

    fn optional(table: &Bound<'_, PyAny>) -> PyResult<Option<Self>> {
        (!table.is_none()).then(|| Self::gather(table)).transpose()
    }

    fn points(self) -> Result<Points, InstanceError> {
        Points::new(self.width, self.values)
    }
}

pub struct Arrays {
    points: Rows,
    candidates: Option<Rows>,
    weights: Option<Rows>,
    /// Each group's name and members.
    groups: Vec<(String, Vec<usize>)>,
}

impl Arrays {
    /// Not derived, since that would turn the errors about bad values into a `TypeError`.
    fn gather(arrays: &Bound<'_, PyAny>) -> PyResult<Self> {
        Ok(Self {
            points: Rows::gather(&arrays.getattr("points")?)?,
            candidates: Rows::optional(&arrays.getattr("candidates")?)?,
            weights: Rows::optional(&arrays.getattr("weights")?)?,
            groups: arrays.getattr("groups")?.extract()?,
        })
    }

    /// The instance that the command would read from a table of these values, with these options.
    fn instance(self, options: &read::Options) -> PyResult<Instance> {
        let space = match (options.format, self.candidates) {
            (Some(Format::Matrix | Format::Pairs), None) => {
                Space::partial_matrix(self.points.width, self.points.values)
            }
            (Some(Format::Matrix | Format::Pairs), Some(_)) => {
                return Err(value_error(
                    "candidates do not apply to precomputed distances: each column is one",
                ));
            }
            (_, candidates) => geometry(self.points, candidates, options),
        };
        let space = space.map_err(value_error)?;
        let count = space.client_count();
        let weights = self.weights.map_or_else(|| vec![1.0; count], |rows| rows.values);
        let usual = if self.groups.is_empty() { Objective::Total } else { Objective::Average };
        let groups = groups(self.groups, weights, options.objective.unwrap_or(usual));
        let (k, z) = (options.k.unwrap_or(1), options.z.unwrap_or(1));
        groups.and_then(|groups| Instance::new(space, groups, k, z)).map_err(value_error)
    }
}

fn geometry(
    points: Rows,
    candidates: Option<Rows>,
    options: &read::Options,
) -> Result<Space, InstanceError> {
    let (metric, rounding) =
        (options.metric.unwrap_or_default(), options.round.unwrap_or(Rounding::Exact));
    Space::points(points.points()?, candidates.map(Rows::points).transpose()?, metric, rounding)
}

fn groups(
    mut listed: Vec<(String, Vec<usize>)>,
    weights: Vec<f64>,
    objective: Objective,
) -> Result<Groups, InstanceError> {
    if objective == Objective::Radius {
        return Ok(Groups::weighted_singletons(weights));
    }
    if listed.is_empty() {
        listed.push(("all".to_owned(), (0..weights.len()).collect()));
    }
    let mut groups = Groups::new();
    for (name, members) in listed {
        let weights: Vec<_> =
            members.iter().filter_map(|&member| weights.get(member).copied()).collect();
        groups.push(Some(&name), &members, Some(&weights))?;
    }
    if objective == Objective::Average { groups.averaged() } else { Ok(groups) }
}

#[derive(FromPyObject)]
pub struct Settings {
    k: usize,
    z: u32,
    metric: String,
    objective: Option<String>,
    method: String,
    gap: f64,
    epsilon: f64,
    open: Vec<usize>,
    time_limit: f64,
    seed: u64,
    threads: usize,
}

fn with_metric(name: &str) -> PyResult<read::Options> {
    let mut options = read::Options::default();
    match name {
        "precomputed" => options.format = Some(Format::Matrix),
        _ => {
            options.metric = Some(
                name.parse().map_err(|error| value_error(format!("{error}, or precomputed")))?,
            )
        }
    }
    Ok(options)
}

/// The one of `choices` that is called `name`.
fn chosen<T: ToString + Copy>(what: &str, name: &str, choices: &[T]) -> PyResult<T> {
    let names: Vec<_> = choices.iter().map(T::to_string).collect();
    let position = names.iter().position(|known| known == name);
    position
        .map(|at| choices[at])
        .ok_or_else(|| value_error(format!("unknown {what} {name:?}; use {}", names.join(", "))))
}

/// The report as JSON, and the certificate.
#[pyfunction]
pub fn solve(
    py: Python<'_>,
    #[pyo3(from_py_with = Arrays::gather)] arrays: Arrays,
    settings: Settings,
) -> PyResult<(String, String)> {
    let mut reading = with_metric(&settings.metric)?;
    let objectives = [Objective::Average, Objective::Total, Objective::Radius];
    reading.objective =
        settings.objective.map(|name| chosen("objective", &name, &objectives)).transpose()?;
    (reading.k, reading.z) = (Some(settings.k), Some(settings.z));
    let methods = [Method::Auto, Method::Exact, Method::Fpt, Method::Epas];
    let mut options = solver::Options::with_method(chosen("method", &settings.method, &methods)?);
    (options.gap, options.epsilon, options.seed) = (settings.gap, settings.epsilon, settings.seed);
    (options.open, options.time_limit) =
        (settings.open, Some(work::time_limit(settings.time_limit)?));
    work::run(py, settings.threads, move |job| {
        options.job = job;
        let solution =
            solver::solve(&arrays.instance(&reading)?, &options).map_err(|error| match &error {
                SolveError::OutOfReach { unreached, .. }
                | SolveError::ReachUndecided { unreached, .. } => value_error(format!(
                    "{error}; the best found leaves out rows such as {:?}",
                    &unreached[..unreached.len().min(5)]
                )),
                _ => value_error(error),
            })?;
        let mut report = report(solution.verified());
        report["stop"] = json!(embed::stop_name(solution.stop()));
        let certificate = solution.certificate().clone().with_reading(embed::words(&reading));
        Ok((report.to_string(), certificate.to_string()))
    })
}

fn report(verified: &Verified) -> Value {
    json!({
        "centers": verified.centers(),
        "open": verified.open(),
        "cost": verified.cost(),
        "lower_bound": verified.lower_bound(),
        "gap": verified.gap(),
        "optimal": verified.is_optimal(),
        "group_costs": verified.group_costs(),
    })
}

#[pyfunction]
pub fn check_arrays(
    py: Python<'_>,
    text: String,
    #[pyo3(from_py_with = Arrays::gather)] arrays: Arrays,
    threads: usize,
) -> PyResult<String> {
    replay(py, text, threads, |certificate| {
        arrays.instance(&embed::reading(certificate).map_err(invalid)?)
    })
}

#[pyfunction]
pub fn check_file(py: Python<'_>, text: String, path: PathBuf, threads: usize) -> PyResult<String> {
    replay(py, text, threads, move |certificate| {
        Ok(embed::data(certificate, &path).map_err(value_error)?.map_err(invalid)?.instance)
    })
}

fn replay(
    py: Python<'_>,
    text: String,
    threads: usize,
    instance: impl FnOnce(&Certificate) -> PyResult<Instance> + Send + 'static,
) -> PyResult<String> {
    work::run(py, threads, move |_| {
        let certificate = text.parse().map_err(invalid)?;
        Ok(report(&check(&instance(&certificate)?, &certificate).map_err(invalid)?).to_string())
    })
}

/// The distance from each point to each centre, as doubles in the machine's byte order.
#[pyfunction]
pub fn distances<'py>(
    py: Python<'py>,
    #[pyo3(from_py_with = Rows::gather)] points: Rows,
    #[pyo3(from_py_with = Rows::gather)] centers: Rows,
    metric: &str,
    threads: usize,
) -> PyResult<Bound<'py, PyBytes>> {
    let options = with_metric(metric)?;
    let bytes = work::run(py, threads, move |_| {
        let space = geometry(points, Some(centers), &options).map_err(value_error)?;
        let mut bytes = Vec::with_capacity(8 * space.client_count() * space.candidate_count());
        for point in 0..space.client_count() {
            (0..space.candidate_count())
                .for_each(|center| bytes.extend(space.distance(point, center).to_ne_bytes()));
        }
        Ok(bytes)
    })?;
    Ok(PyBytes::new(py, &bytes))
}
