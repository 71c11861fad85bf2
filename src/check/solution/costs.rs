//! The checker's own pair costs, computed for a block of candidates at a time.
//!
//! The cost ĉ(p,f) computed here depends on the pair alone, and is at most (1 + `Tolerance::pair`)
//! times δ(p,f)ᶻ. Nothing else about it matters to soundness.

use crate::instance::{Geometry, Instance, Metric, Rounding};

/// Anything smaller may have been rounded up by underflow, and is taken as zero.
const TINY: f64 = 1e-280;

/// Some candidates, laid out so that the compiler can vectorise across them.
pub(super) struct Block<'a> {
    instance: &'a Instance,
    candidates: &'a [usize],
    /// For each axis, the candidates' coordinates. Empty for a matrix.
    axes: Vec<Vec<f64>>,
    distances: Vec<f64>,
    costs: Vec<f64>,
}

impl<'a> Block<'a> {
    pub fn new(instance: &'a Instance, candidates: &'a [usize]) -> Self {
        let axes = instance.space().geometry().map_or_else(Vec::new, |geometry| {
            let points = geometry.candidates();
            let axis = |axis| candidates.iter().map(|&f| points.point(f)[axis]).collect();
            (0..points.dimension()).map(axis).collect()
        });
        let zeros = vec![0.0; candidates.len()];
        Self { instance, candidates, axes, distances: zeros.clone(), costs: zeros }
    }

    /// ĉ(client, f) for each candidate f of the block.
    #[inline(always)]
    pub fn costs(&mut self, client: usize) -> &[f64] {
        match self.instance.space().geometry() {
            Some(geometry) if !matches!(geometry.metric(), Metric::Lq(_)) => {
                self.measure(geometry, geometry.clients().point(client));
            }
            _ => {
                for (distance, &candidate) in self.distances.iter_mut().zip(self.candidates) {
                    *distance = self.instance.distance(client, candidate);
                }
            }
        }
        combine(&mut self.costs, &self.distances, |_, distance| flush(distance));
        for _ in 1..self.instance.z() {
            combine(&mut self.costs, &self.distances, |cost, distance| flush(cost * distance));
        }
        &self.costs
    }

    /// The operations of `Metric::distance` in the same order, since that defines a rounded distance.
    #[inline(always)]
    fn measure(&mut self, geometry: &Geometry, point: &[f64]) {
        let totals = self.distances.as_mut_slice();
        totals.fill(0.0);
        for (&x, axis) in point.iter().zip(&self.axes) {
            match geometry.metric() {
                Metric::L1 => combine(totals, axis, |sum, y| sum + (x - y).abs()),
                Metric::LInf => combine(totals, axis, |most, y| most.max((x - y).abs())),
                _ => combine(totals, axis, |sum, y| sum + (x - y) * (x - y)),
            }
        }
        if geometry.metric() == Metric::L2 {
            totals.iter_mut().for_each(|square| *square = flush(*square).sqrt());
        }
        if geometry.rounding() != Rounding::Exact {
            totals.iter_mut().for_each(|distance| *distance = geometry.rounding().apply(*distance));
        }
    }
}

#[inline(always)]
fn combine(values: &mut [f64], others: &[f64], operation: impl Fn(f64, f64) -> f64) {
    values.iter_mut().zip(others).for_each(|(value, &other)| *value = operation(*value, other));
}

#[inline(always)]
fn flush(value: f64) -> f64 {
    if value < TINY { 0.0 } else { value }
}
