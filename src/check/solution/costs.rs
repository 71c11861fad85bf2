//! The checker's own pair costs, computed for a block of candidates at a time.
//!
//! The cost ĉ(p,f) computed here depends on the pair alone, and is at most (1 + `Tolerance::pair`)
//! times δ(p,f)ᶻ. Nothing else about it matters to soundness.

use crate::instance::{Geometry, Instance, Metric, Rounding};

/// Candidates in a block.
pub(super) const WIDTH: usize = 32;

/// Anything smaller may have been rounded up by underflow, and is taken as zero.
const TINY: f64 = 1e-280;

pub(super) type Lanes = [f64; WIDTH];

/// Some candidates, laid out so that the compiler can vectorise across them.
pub(super) struct Block<'a> {
    instance: &'a Instance,
    candidates: [usize; WIDTH],
    /// For each axis, the candidates' coordinates. Empty for a matrix.
    axes: Vec<Lanes>,
}

impl<'a> Block<'a> {
    /// Takes 1 to [`WIDTH`] candidates. Spare lanes repeat the last.
    pub fn new(instance: &'a Instance, candidates: &[usize]) -> Self {
        let candidates = std::array::from_fn(|lane| candidates[lane.min(candidates.len() - 1)]);
        let axes = instance.space().geometry().map_or_else(Vec::new, |geometry| {
            let points = geometry.candidates();
            (0..points.dimension()).map(|axis| candidates.map(|f| points.point(f)[axis])).collect()
        });
        Self { instance, candidates, axes }
    }

    /// ĉ(client, f) for each candidate f of the block.
    #[inline(always)]
    pub fn costs(&self, client: usize) -> Lanes {
        let mut distances = [0.0; WIDTH];
        match self.instance.space().geometry() {
            Some(geometry) if !matches!(geometry.metric(), Metric::Lq(_)) => {
                distances = self.distances(geometry, geometry.clients().point(client));
            }
            _ => {
                for (distance, &candidate) in distances.iter_mut().zip(&self.candidates) {
                    *distance = self.instance.distance(client, candidate);
                }
            }
        }
        let mut costs = distances;
        for _ in 1..self.instance.z() {
            costs.iter_mut().zip(&distances).for_each(|(cost, distance)| *cost *= distance);
        }
        update(&mut costs, flush);
        costs
    }

    /// The same operations in the same order as `Metric::distance`, which defines a rounded distance.
    #[inline(always)]
    fn distances(&self, geometry: &Geometry, point: &[f64]) -> Lanes {
        let mut distances = match geometry.metric() {
            Metric::L1 => self.fold(point, |sum, difference| sum + difference.abs()),
            Metric::LInf => self.fold(point, |most, difference| most.max(difference.abs())),
            _ => {
                let mut squares = self.fold(point, |sum, difference| sum + difference * difference);
                update(&mut squares, |square| flush(square).sqrt());
                squares
            }
        };
        match geometry.rounding() {
            Rounding::Exact => {}
            Rounding::Floor => update(&mut distances, |d| Rounding::Floor.apply(d)),
            Rounding::Nearest => update(&mut distances, |d| Rounding::Nearest.apply(d)),
        }
        distances
    }

    #[inline(always)]
    fn fold(&self, point: &[f64], add: impl Fn(f64, f64) -> f64) -> Lanes {
        let mut totals = [0.0; WIDTH];
        for (x, axis) in point.iter().zip(&self.axes) {
            totals.iter_mut().zip(axis).for_each(|(total, y)| *total = add(*total, x - y));
        }
        totals
    }
}

#[inline(always)]
fn update(lanes: &mut Lanes, change: impl Fn(f64) -> f64) {
    lanes.iter_mut().for_each(|value| *value = change(*value));
}

#[inline(always)]
fn flush(value: f64) -> f64 {
    if value < TINY { 0.0 } else { value }
}
