//! How the points of an instance get a place in the plane.

use itertools::Itertools;

use super::globe::Globe;
use crate::instance::{Metric, Points};
use crate::plot::{PlotError, choose_axes};
use crate::read::Data;

/// Principal components are found from about this many coordinates at most, from evenly spaced points.
const SAMPLE_VALUES: usize = 1_000_000;
const ITERATIONS: usize = 200;

/// One or two directions in the space of the data, or none if it is a matrix of distances.
pub(crate) struct Map {
    pub(super) directions: Vec<Direction>,
    /// In place of directions, for places on the globe.
    pub(super) globe: Option<Globe>,
    remark: Option<&'static str>,
}

pub(super) struct Direction {
    pub title: String,
    origin: Vec<f64>,
    /// Of length 1.
    vector: Vec<f64>,
}

impl Map {
    /// Uses the coordinates named in `axes`. Without any, it uses all if there are at most two,
    /// and else the first two principal components.
    pub fn new(data: &Data, axes: &[String], standardized: bool) -> Result<Self, PlotError> {
        let Some(geometry) = data.instance.space().geometry() else {
            let remark = Some("The data gives distances, and no coordinates.");
            let map = Self { directions: Vec::new(), globe: None, remark };
            return if axes.is_empty() { Ok(map) } else { Err(PlotError::NoCoordinates) };
        };
        let dimension = geometry.clients().dimension();
        if geometry.metric() == Metric::Haversine && axes.is_empty() {
            let globe = Globe::around(geometry.flat().clients());
            let remark = "Distances from the point (0, 0) are true; those between places far from it look longer than they are.";
            let remark = globe.stretches(geometry.clients()).then_some(remark);
            return Ok(Self { directions: Vec::new(), globe: Some(globe), remark });
        }
        let name = |axis: usize| {
            data.columns.get(axis).cloned().unwrap_or_else(|| format!("x{}", axis + 1))
        };
        let names = (0..dimension).map(name).collect_vec();
        let coordinate = |axis: usize| {
            let title =
                format!("{}{}", names[axis], if standardized { " (standardized)" } else { "" });
            Direction { title, origin: vec![0.0; dimension], vector: unit(dimension, axis) }
        };
        let directions: Vec<_> = match axes {
            [] if dimension > 2 => principal_components(geometry.flat().clients()),
            [] => (0..dimension).map(coordinate).collect(),
            given => choose_axes(given, &names)?.into_iter().map(coordinate).collect(),
        };
        let remark =
            "This is a projection, so a point's centre need not be the one that looks nearest.";
        let remark = match geometry.metric() {
            Metric::Cosine => {
                Some("Only directions count under the cosine, so each point is scaled to length 1.")
            }
            Metric::Haversine => Some("Degrees are drawn as they are, which distorts distances."),
            _ => (directions.len() < dimension).then_some(remark),
        };
        Ok(Self { remark, globe: None, directions })
    }

    pub(super) fn remark(&self) -> Option<&'static str> {
        self.remark
    }
}

impl Direction {
    pub fn of(&self, point: &[f64]) -> f64 {
        itertools::izip!(point, &self.origin, &self.vector).map(|(x, o, v)| (x - o) * v).sum()
    }
}

fn unit(dimension: usize, axis: usize) -> Vec<f64> {
    (0..dimension).map(|index| f64::from(index == axis)).collect()
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// The first two, by power iteration. Each title gives the share of all the points' variance.
fn principal_components(points: &Points) -> Vec<Direction> {
    let (dimension, count) = (points.dimension(), points.len() as f64);
    let mut mean = vec![0.0; dimension];
    points
        .iter()
        .for_each(|point| mean.iter_mut().zip(point).for_each(|(sum, x)| *sum += x / count));
    let centered = |point: &[f64]| point.iter().zip(&mean).map(|(x, mean)| x - mean).collect_vec();
    let total: f64 = points.iter().map(centered).map(|row| dot(&row, &row)).sum();
    // Scaling keeps the squares below from overflowing.
    let scale = total.sqrt().max(f64::MIN_POSITIVE);
    let sample = points.iter().step_by(points.values().len().div_ceil(SAMPLE_VALUES));
    let rows =
        sample.map(|point| centered(point).iter().map(|x| x / scale).collect()).collect_vec();

    let first = leading_vector(&rows, &vec![0.0; dimension]);
    let second = leading_vector(&rows, &first);
    let components = [first, second].into_iter().zip(1..).map(|(vector, number)| {
        let direction = Direction { title: String::new(), origin: mean.clone(), vector };
        let share: f64 = points.iter().map(|point| (direction.of(point) / scale).powi(2)).sum();
        let title = format!("principal component {number} ({:.0}% of the variance)", 100.0 * share);
        Direction { title, ..direction }
    });
    components.collect()
}

/// The direction of most variance at right angles to `known`, with its largest entry positive.
fn leading_vector(rows: &[Vec<f64>], known: &[f64]) -> Vec<f64> {
    let orthonormal = |vector: Vec<f64>| {
        let (along, before) = (dot(&vector, known), dot(&vector, &vector).sqrt());
        let rest = vector.iter().zip(known).map(|(v, k)| v - along * k).collect_vec();
        let length = dot(&rest, &rest).sqrt();
        (length > 1e-6 * before).then(|| rest.iter().map(|it| it / length).collect_vec())
    };
    // A start with no symmetry is at right angles to no likely answer.
    let mut starts =
        (1..=2).map(|seed| (1..=known.len()).map(|it| ((it * seed) as f64).sin()).collect());
    let mut vector = starts.find_map(orthonormal).unwrap_or_else(|| unit(known.len(), 0));
    for _ in 0..ITERATIONS {
        let mut next = vec![0.0; known.len()];
        for row in rows {
            let along = dot(row, &vector);
            next.iter_mut().zip(row).for_each(|(sum, x)| *sum += along * x);
        }
        let Some(next) = orthonormal(next) else { break };
        vector = next;
    }
    let largest = vector.iter().copied().max_by(|a, b| a.abs().total_cmp(&b.abs()));
    vector.iter().map(|it| it * largest.map_or(1.0, f64::signum)).collect()
}
