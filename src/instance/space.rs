//! Where clients and candidates lie: coordinates under a metric, or a matrix.

use std::sync::Arc;

use super::error::ensure_count;
use super::metric::{SMALLEST_SAFE_SQUARE, squared_distance};
use super::{InstanceError, MAX_DIMENSION, MAX_MAGNITUDE, MAX_POINTS, Metric, Rounding, least};

/// One or more points with finite coordinates. Clones share their storage.
#[derive(Debug, Clone, PartialEq)]
pub struct Points {
    dimension: usize,
    values: Arc<Vec<f64>>,
}

#[allow(clippy::len_without_is_empty)] // Never empty.
impl Points {
    /// Points from their coordinates, one point after another.
    pub fn new(dimension: usize, values: Vec<f64>) -> Result<Self, InstanceError> {
        ensure_count("coordinates", dimension, MAX_DIMENSION)?;
        ensure_count("points", row_count(&values, dimension)?, MAX_POINTS)?;
        if let Some(at) = values.iter().position(|x| x.is_nan() || x.abs() > MAX_MAGNITUDE) {
            let (point, axis) = (at / dimension, at % dimension);
            return Err(InstanceError::Coordinate { point, axis, value: values[at] });
        }
        Ok(Self { dimension, values: Arc::new(values) })
    }

    /// Points from one row each.
    pub fn from_rows<R: AsRef<[f64]>>(rows: &[R]) -> Result<Self, InstanceError> {
        let (dimension, values) = flatten("points", rows)?;
        Self::new(dimension, values)
    }

    /// How many points there are.
    pub fn len(&self) -> usize {
        self.values.len() / self.dimension
    }

    /// How many coordinates each has.
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// One point's coordinates. Panics if there is no such point.
    #[inline]
    pub fn point(&self, position: usize) -> &[f64] {
        &self.values[position * self.dimension..][..self.dimension]
    }

    /// Every point's coordinates, in order.
    pub fn iter(&self) -> std::slice::ChunksExact<'_, f64> {
        self.values.chunks_exact(self.dimension)
    }

    /// All the coordinates, one point after another.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    fn select(&self, positions: &[usize]) -> Result<Self, InstanceError> {
        Self::new(self.dimension, positions.iter().flat_map(|&p| self.point(p)).copied().collect())
    }
}

/// Clients and candidates with coordinates.
#[derive(Debug, Clone, PartialEq)]
pub struct Geometry {
    clients: Points,
    candidates: Option<Points>,
    metric: Metric,
    rounding: Rounding,
}

impl Geometry {
    /// The clients.
    pub fn clients(&self) -> &Points {
        &self.clients
    }

    /// The candidates, which may be the clients.
    pub fn candidates(&self) -> &Points {
        self.candidates.as_ref().unwrap_or(&self.clients)
    }

    /// Whether the candidates were given apart from the clients.
    pub fn has_separate_candidates(&self) -> bool {
        self.candidates.is_some()
    }

    /// The metric.
    pub fn metric(&self) -> Metric {
        self.metric
    }

    /// How distances are rounded.
    pub fn rounding(&self) -> Rounding {
        self.rounding
    }

    /// The distance between any two points of this dimension, rounded.
    #[inline]
    pub fn distance(&self, a: &[f64], b: &[f64]) -> f64 {
        self.rounding.apply(self.metric.distance(a, b))
    }

    /// The centre at the least Euclidean distance, found with no square root. `None` if underflow
    /// may have spoilt the order.
    pub(super) fn nearest_by_squares(&self, client: usize, centers: &[usize]) -> Option<usize> {
        let (point, candidates) = (self.clients.point(client), self.candidates());
        let (square, center) =
            least(centers, |center| squared_distance(point, candidates.point(center)));
        (square >= SMALLEST_SAFE_SQUARE).then_some(center)
    }

    /// The distance between opposite corners of the box around all the points.
    fn diameter(&self) -> f64 {
        let mut low = self.clients.point(0).to_vec();
        let mut high = low.clone();
        for point in self.clients.iter().chain(self.candidates.iter().flat_map(Points::iter)) {
            for ((low, high), &x) in low.iter_mut().zip(&mut high).zip(point) {
                (*low, *high) = (low.min(x), high.max(x));
            }
        }
        self.distance(&low, &high)
    }
}

/// The clients, the candidates and the distances between them. Clones share their storage.
#[derive(Debug, Clone, PartialEq)]
pub struct Space(Layout);

#[derive(Debug, Clone, PartialEq)]
enum Layout {
    Geometry(Geometry),
    Matrix { candidates: usize, distances: Arc<Vec<f64>> },
}

impl Space {
    /// Points under the Euclidean metric, each of them a candidate.
    pub fn euclidean(points: Points) -> Self {
        let (metric, rounding) = Default::default();
        Self(Layout::Geometry(Geometry { clients: points, candidates: None, metric, rounding }))
    }

    /// Points under any metric. Without `candidates`, each client is one.
    pub fn points(
        clients: Points,
        candidates: Option<Points>,
        metric: Metric,
        rounding: Rounding,
    ) -> Result<Self, InstanceError> {
        let metric = metric.validated()?;
        if matches!(metric, Metric::Lq(_)) && rounding != Rounding::Exact {
            return Err(InstanceError::RoundedMetric);
        }
        if let Some(other) = candidates.as_ref().filter(|c| c.dimension != clients.dimension) {
            let (clients, candidates) = (clients.dimension, other.dimension);
            return Err(InstanceError::Dimensions { clients, candidates });
        }
        Ok(Self(Layout::Geometry(Geometry { clients, candidates, metric, rounding })))
    }

    /// Explicit distances: for each client in turn, one to each of the `candidates`.
    /// They need be neither symmetric nor a metric.
    pub fn matrix(candidates: usize, distances: Vec<f64>) -> Result<Self, InstanceError> {
        ensure_count("candidates", candidates, MAX_POINTS)?;
        ensure_count("clients", row_count(&distances, candidates)?, MAX_POINTS)?;
        if let Some(at) = distances.iter().position(|d| !(0.0..=MAX_MAGNITUDE).contains(d)) {
            let (client, candidate) = (at / candidates, at % candidates);
            return Err(InstanceError::Distance { client, candidate, value: distances[at] });
        }
        Ok(Self(Layout::Matrix { candidates, distances: Arc::new(distances) }))
    }

    /// Explicit distances, from a row for each client.
    pub fn matrix_from_rows<R: AsRef<[f64]>>(rows: &[R]) -> Result<Self, InstanceError> {
        let (candidates, distances) = flatten("clients", rows)?;
        Self::matrix(candidates, distances)
    }

    /// How many clients there are.
    pub fn client_count(&self) -> usize {
        match &self.0 {
            Layout::Geometry(geometry) => geometry.clients.len(),
            Layout::Matrix { candidates, distances } => distances.len() / candidates,
        }
    }

    /// How many candidates there are.
    pub fn candidate_count(&self) -> usize {
        match &self.0 {
            Layout::Geometry(geometry) => geometry.candidates().len(),
            Layout::Matrix { candidates, .. } => *candidates,
        }
    }

    /// The coordinates and the metric, unless the distances are explicit.
    pub fn geometry(&self) -> Option<&Geometry> {
        match &self.0 {
            Layout::Geometry(geometry) => Some(geometry),
            Layout::Matrix { .. } => None,
        }
    }

    /// The explicit distances, client by client, unless there are coordinates.
    pub fn distances(&self) -> Option<&[f64]> {
        match &self.0 {
            Layout::Geometry(_) => None,
            Layout::Matrix { distances, .. } => Some(distances),
        }
    }

    /// The distance from a client to a candidate. Panics if either does not exist.
    #[inline]
    pub fn distance(&self, client: usize, candidate: usize) -> f64 {
        match &self.0 {
            Layout::Geometry(geometry) => geometry
                .distance(geometry.clients.point(client), geometry.candidates().point(candidate)),
            Layout::Matrix { candidates, distances } => {
                distances[client * candidates..][..*candidates][candidate]
            }
        }
    }

    /// The same clients, with the candidates at `positions` in that order.
    pub fn select_candidates(&self, positions: &[usize]) -> Result<Self, InstanceError> {
        let candidates = self.candidate_count();
        if let Some(&position) = positions.iter().find(|&&position| position >= candidates) {
            return Err(InstanceError::Candidate { position, candidates });
        }
        ensure_count("candidates", positions.len(), MAX_POINTS)?;
        match &self.0 {
            Layout::Geometry(geometry) => {
                let candidates = Some(geometry.candidates().select(positions)?);
                Ok(Self(Layout::Geometry(Geometry { candidates, ..geometry.clone() })))
            }
            Layout::Matrix { distances, .. } => {
                let rows = distances.chunks_exact(candidates);
                let kept = rows.flat_map(|row| positions.iter().map(|&position| row[position]));
                Self::matrix(positions.len(), kept.collect())
            }
        }
    }

    /// The same candidates, with the clients at `positions` in that order.
    pub fn select_clients(&self, positions: &[usize]) -> Result<Self, InstanceError> {
        let clients = self.client_count();
        if let Some(&position) = positions.iter().find(|&&position| position >= clients) {
            return Err(InstanceError::Client { position, clients });
        }
        match &self.0 {
            Layout::Geometry(geometry) => Ok(Self(Layout::Geometry(Geometry {
                clients: geometry.clients.select(positions)?,
                candidates: Some(geometry.candidates().clone()),
                ..*geometry
            }))),
            Layout::Matrix { candidates, distances } => {
                let row = |&client: &usize| &distances[client * candidates..][..*candidates];
                Self::matrix(*candidates, positions.iter().flat_map(row).copied().collect())
            }
        }
    }

    /// No distance is larger than this, up to rounding error.
    pub(crate) fn diameter(&self) -> f64 {
        match &self.0 {
            Layout::Geometry(geometry) => geometry.diameter(),
            Layout::Matrix { distances, .. } => distances.iter().copied().fold(0.0, f64::max),
        }
    }
}

fn row_count(values: &[f64], width: usize) -> Result<usize, InstanceError> {
    if values.len().is_multiple_of(width) {
        Ok(values.len() / width)
    } else {
        Err(InstanceError::Incomplete { values: values.len(), width })
    }
}

/// The common length of the rows, and their values in order.
fn flatten<R: AsRef<[f64]>>(
    what: &'static str,
    rows: &[R],
) -> Result<(usize, Vec<f64>), InstanceError> {
    let expected = rows.first().ok_or(InstanceError::Empty { what })?.as_ref().len();
    if let Some(row) = rows.iter().position(|row| row.as_ref().len() != expected) {
        return Err(InstanceError::Ragged { row, found: rows[row].as_ref().len(), expected });
    }
    Ok((expected, rows.iter().flat_map(AsRef::as_ref).copied().collect()))
}
