//! Where clients and candidates lie: coordinates under a metric, a matrix, or listed pairs.

use std::sync::Arc;

use super::error::ensure_count;
use super::points::{flatten, row_count};
use super::{
    Geometry, InstanceError, Listed, MAX_MAGNITUDE, MAX_POINTS, Metric, Place, Points, Rounding,
};

/// The clients, the candidates and the distances between them. Clones share their storage.
#[derive(Debug, Clone, PartialEq)]
pub struct Space(Layout);

#[derive(Debug, Clone, PartialEq)]
enum Layout {
    Geometry(Geometry),
    Matrix { candidates: usize, distances: Arc<Vec<f64>> },
    Listed(Listed),
}

impl Space {
    /// Points under the Euclidean metric, each of them a candidate.
    pub fn euclidean(points: Points) -> Self {
        Self(Layout::Geometry(Geometry::euclidean(points, None)))
    }

    /// Points under any metric. Without `candidates`, each client is one.
    pub fn points(
        clients: Points,
        candidates: Option<Points>,
        metric: Metric,
        rounding: Rounding,
    ) -> Result<Self, InstanceError> {
        Ok(Self(Layout::Geometry(Geometry::new(clients, candidates, metric, rounding)?)))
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

    /// As [`matrix`](Self::matrix), but an infinite distance marks a pair as unreachable.
    pub fn partial_matrix(candidates: usize, distances: Vec<f64>) -> Result<Self, InstanceError> {
        if !distances.contains(&f64::INFINITY) {
            return Self::matrix(candidates, distances);
        }
        ensure_count("candidates", candidates, MAX_POINTS)?;
        let pairs =
            distances.iter().enumerate().map(|(at, &to)| (at / candidates, at % candidates, to));
        Self::pairs(row_count(&distances, candidates)?, candidates, pairs)
    }

    /// From `(client, candidate, distance)` in increasing order, with no pair twice. A pair that
    /// is absent or infinite is unreachable.
    pub(crate) fn pairs(
        clients: usize,
        candidates: usize,
        pairs: impl Iterator<Item = (usize, usize, f64)>,
    ) -> Result<Self, InstanceError> {
        ensure_count("clients", clients, MAX_POINTS)?;
        ensure_count("candidates", candidates, MAX_POINTS)?;
        let listed = Listed::new(clients, candidates, pairs.filter(|pair| pair.2 != f64::INFINITY));
        for client in 0..clients {
            let mut pairs = listed.pairs(client);
            if let Some((candidate, value)) =
                pairs.find(|it| !(0.0..=MAX_MAGNITUDE).contains(&it.1))
            {
                return Err(InstanceError::Distance { client, candidate, value });
            }
        }
        Ok(Self::of_listed(listed))
    }

    /// With every pair listed it is a matrix, so that the same distances have the same digest
    /// however they were written down.
    fn of_listed(listed: Listed) -> Self {
        let candidates = listed.candidate_count();
        Self(match listed.client_count().checked_mul(candidates) == Some(listed.distances.len()) {
            true => Layout::Matrix { candidates, distances: listed.distances },
            false => Layout::Listed(listed),
        })
    }

    /// A copy for a search, which cannot compute with infinity: each listed distance is changed,
    /// and the unreachable pairs are at `absent`, which must be larger than all of those.
    pub(crate) fn repriced(listed: &Listed, change: impl Fn(f64) -> f64, absent: f64) -> Self {
        Self(Layout::Listed(listed.repriced(change, absent)))
    }

    /// How many clients there are.
    pub fn client_count(&self) -> usize {
        match &self.0 {
            Layout::Geometry(geometry) => geometry.clients().len(),
            Layout::Listed(listed) => listed.client_count(),
            Layout::Matrix { candidates, distances } => distances.len() / candidates,
        }
    }

    /// How many candidates there are.
    pub fn candidate_count(&self) -> usize {
        match &self.0 {
            Layout::Geometry(geometry) => geometry.candidates().len(),
            Layout::Listed(listed) => listed.candidate_count(),
            Layout::Matrix { candidates, .. } => *candidates,
        }
    }

    /// The coordinates and the metric, unless the distances are explicit.
    pub fn geometry(&self) -> Option<&Geometry> {
        match &self.0 {
            Layout::Geometry(geometry) => Some(geometry),
            _ => None,
        }
    }

    /// The explicit distances, client by client, unless there are coordinates or unreachable pairs.
    pub fn distances(&self) -> Option<&[f64]> {
        match &self.0 {
            Layout::Matrix { distances, .. } => Some(distances),
            _ => None,
        }
    }

    /// The pairs that can be reached, if some cannot.
    pub(crate) fn listed(&self) -> Option<&Listed> {
        match &self.0 {
            Layout::Listed(listed) => Some(listed),
            _ => None,
        }
    }

    /// The distance from a client to a candidate, infinite if the pair is unreachable. Panics if
    /// either does not exist.
    #[inline]
    pub fn distance(&self, client: usize, candidate: usize) -> f64 {
        match &self.0 {
            Layout::Geometry(geometry) => {
                let exact = geometry.between(Place::Client(client), Place::Candidate(candidate));
                geometry.rounding().apply(exact)
            }
            Layout::Matrix { candidates, distances } => {
                distances[client * candidates..][..*candidates][candidate]
            }
            Layout::Listed(listed) => listed.distance(client, candidate),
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
                Ok(Self(Layout::Geometry(geometry.select(None, Some(positions))?)))
            }
            Layout::Listed(listed) => Ok(Self::of_listed(listed.select_candidates(positions))),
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
            Layout::Geometry(geometry) => {
                Ok(Self(Layout::Geometry(geometry.select(Some(positions), None)?)))
            }
            Layout::Listed(listed) => {
                ensure_count("clients", positions.len(), MAX_POINTS)?;
                Ok(Self::of_listed(listed.select_clients(positions)))
            }
            Layout::Matrix { candidates, distances } => {
                let row = |&client: &usize| &distances[client * candidates..][..*candidates];
                Self::matrix(*candidates, positions.iter().flat_map(row).copied().collect())
            }
        }
    }

    /// No finite distance is larger than this, up to rounding error.
    pub(crate) fn diameter(&self) -> f64 {
        match &self.0 {
            Layout::Geometry(geometry) => geometry.diameter(),
            Layout::Matrix { distances, .. } => distances.iter().copied().fold(0.0, f64::max),
            Layout::Listed(listed) if listed.absent.is_finite() => listed.absent,
            Layout::Listed(listed) => listed.distances().iter().copied().fold(0.0, f64::max),
        }
    }
}
