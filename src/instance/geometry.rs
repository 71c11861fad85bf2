//! Clients and candidates with coordinates, under a metric.

use std::sync::Arc;

use super::sphere::Sphere;
use super::{InstanceError, Metric, Points, Rounding};

/// One of a geometry's points, by its position.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Place {
    Client(usize),
    Candidate(usize),
}

/// Clients and candidates with coordinates.
#[derive(Debug, Clone, PartialEq)]
pub struct Geometry {
    clients: Points,
    candidates: Option<Points>,
    metric: Metric,
    rounding: Rounding,
    /// Present exactly if the metric is not a norm.
    sphere: Option<Arc<Sphere>>,
}

impl Geometry {
    pub(super) fn new(
        clients: Points,
        candidates: Option<Points>,
        metric: Metric,
        rounding: Rounding,
    ) -> Result<Self, InstanceError> {
        let metric = metric.validated()?;
        if !matches!(metric, Metric::L1 | Metric::L2 | Metric::LInf) && rounding != Rounding::Exact
        {
            return Err(InstanceError::RoundedMetric);
        }
        if let Some(other) = candidates.as_ref().filter(|c| c.dimension() != clients.dimension()) {
            let (clients, candidates) = (clients.dimension(), other.dimension());
            return Err(InstanceError::Dimensions { clients, candidates });
        }
        let sphere =
            (!metric.is_norm()).then(|| Sphere::new(metric, &clients, candidates.as_ref()));
        Ok(Self {
            clients,
            candidates,
            metric,
            rounding,
            sphere: sphere.transpose()?.map(Arc::new),
        })
    }

    /// The two must have one dimension.
    pub(super) fn euclidean(clients: Points, candidates: Option<Points>) -> Self {
        Self { clients, candidates, metric: Metric::L2, rounding: Rounding::Exact, sphere: None }
    }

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

    /// Whether the triangle inequality holds by the very form of the distances.
    pub(crate) fn is_metric(&self) -> bool {
        self.rounding == Rounding::Exact && self.metric != Metric::Cosine
    }

    /// The unit vectors, if the metric depends on directions alone.
    pub(crate) fn sphere(&self) -> Option<&Sphere> {
        self.sphere.as_deref()
    }

    /// The same points under a norm that orders their distances as this metric does, up to
    /// rounding. Means, midpoints and bounding boxes make sense there.
    pub(crate) fn flat(&self) -> &Self {
        self.sphere().map_or(self, |sphere| &sphere.units)
    }

    #[inline]
    pub(crate) fn point(&self, place: Place) -> &[f64] {
        match place {
            Place::Client(client) => self.clients.point(client),
            Place::Candidate(candidate) => self.candidates().point(candidate),
        }
    }

    /// The distance between two of its points, before any rounding.
    #[inline]
    pub(crate) fn between(&self, a: Place, b: Place) -> f64 {
        match &self.sphere {
            Some(sphere) => sphere.between(self.metric, a, b),
            None => self.metric.distance(self.point(a), self.point(b)),
        }
    }

    /// Keeps the given clients and candidates; `None` keeps all.
    pub(super) fn select(
        &self,
        clients: Option<&[usize]>,
        candidates: Option<&[usize]>,
    ) -> Result<Self, InstanceError> {
        let kept = |points: &Points, positions: Option<&[usize]>| {
            positions.map_or_else(|| Ok(points.clone()), |positions| points.select(positions))
        };
        let sphere = match self.sphere() {
            Some(Sphere { units, rests }) => Some(Arc::new(Sphere {
                units: units.select(clients, candidates)?,
                rests: rests.select(clients, candidates)?,
            })),
            None => None,
        };
        let candidates = Some(kept(self.candidates(), candidates)?);
        Ok(Self { clients: kept(&self.clients, clients)?, candidates, sphere, ..*self })
    }

    /// The distance between opposite corners of the box around all the points.
    pub(super) fn diameter(&self) -> f64 {
        if let Some(sphere) = &self.sphere {
            return sphere.diameter(self.metric);
        }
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
