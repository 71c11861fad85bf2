//! The checker's own pair costs, computed for a block of candidates at a time.
//!
//! The cost ĉ(p,f) computed here depends on the pair alone, and is at most (1 + `Tolerance::pair`)
//! times δ(p,f)ᶻ. It is finite, also for an unreachable pair, so that a weight of 0 cancels it.
//! Nothing else about it matters to soundness.

use itertools::{Itertools, izip};

use crate::instance::sphere::{self, SHORT_ARC, Sphere};
use crate::instance::{Geometry, Instance, Listed, Metric, Rounding};

/// Anything smaller may have been rounded up by underflow, and is taken as zero.
const TINY: f64 = 1e-280;

/// Sums for this many candidates stay in registers while the axes go by.
const STRIP: usize = 32;

/// Some candidates, laid out so that the compiler can vectorise across them.
pub(super) struct Block<'a> {
    instance: &'a Instance,
    candidates: &'a [usize],
    /// For each axis, the candidates' coordinates or unit vectors, and zeros to fill the last
    /// strip. Empty for explicit distances.
    axes: Vec<Vec<f64>>,
    /// The same for what the unit vectors lack.
    rests: Vec<Vec<f64>>,
    /// For listed pairs: each candidate with its place in the block, in increasing order.
    places: Vec<(usize, usize)>,
    distances: Vec<f64>,
    costs: Vec<f64>,
}

impl<'a> Block<'a> {
    pub fn new(instance: &'a Instance, candidates: &'a [usize]) -> Self {
        let by_axis = |geometry: &Geometry| {
            let points = geometry.candidates();
            let padded = candidates.len().next_multiple_of(STRIP);
            let values = |axis| candidates.iter().map(move |&f| points.point(f)[axis]);
            let axis = |axis| values(axis).pad_using(padded, |_| 0.0).collect();
            (0..points.dimension()).map(axis).collect()
        };
        let (geometry, listed) = (instance.space().geometry(), instance.space().listed());
        let axes = geometry.map_or_else(Vec::new, |geometry| by_axis(geometry.flat()));
        let rests =
            geometry.and_then(Geometry::sphere).map_or_else(Vec::new, |it| by_axis(&it.rests));
        let places = listed
            .map_or_else(Vec::new, |_| candidates.iter().copied().zip(0..).sorted().collect());
        let zeros = vec![0.0; candidates.len()];
        Self { instance, candidates, axes, rests, places, distances: zeros.clone(), costs: zeros }
    }

    /// ĉ(client, f) for each candidate f of the block, which must all be different.
    #[inline(always)]
    pub fn costs(&mut self, client: usize) -> &[f64] {
        let space = self.instance.space();
        match (space.geometry(), space.geometry().and_then(Geometry::sphere), space.listed()) {
            (Some(geometry), Some(sphere), _) => self.sweep(geometry.metric(), sphere, client),
            (_, _, Some(listed)) => self.look_up(listed, client),
            (Some(geometry), ..) if !matches!(geometry.metric(), Metric::Lq(_)) => {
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
        if space.listed().is_some() {
            self.costs.iter_mut().for_each(|cost| *cost = cost.min(f64::MAX));
        }
        &self.costs
    }

    /// The operations of `Sphere::between` in the same order, since that defines a distance of 0.
    #[inline(always)]
    fn sweep(&mut self, metric: Metric, sphere: &Sphere, client: usize) {
        let [unit, rest] = [&sphere.units, &sphere.rests].map(|it| it.clients().point(client));
        let (apart, together) = (self.distances.as_mut_slice(), self.costs.as_mut_slice());
        apart.fill(0.0);
        for (&x, &r, axis, rests) in izip!(unit, rest, &self.axes, &self.rests) {
            for ((sum, &y), &s) in apart.iter_mut().zip(axis).zip(rests) {
                let difference = (x - y) + (r - s);
                *sum += difference * difference;
            }
        }
        if metric == Metric::Cosine {
            apart.iter_mut().for_each(|square| *square = sphere::cosine(*square));
        } else if apart.iter().fold(true, |short, &square| short & (square < SHORT_ARC)) {
            for square in apart {
                *square = sphere::short_arc(*square);
            }
        } else {
            together.fill(0.0);
            for (&x, axis) in unit.iter().zip(&self.axes) {
                combine(together, axis, |sum, y| sum + (x + y) * (x + y));
            }
            for (square, &together) in apart.iter_mut().zip(&*together) {
                *square = sphere::arc(*square, together);
            }
        }
    }

    #[inline(always)]
    fn look_up(&mut self, listed: &Listed, client: usize) {
        self.distances.fill(listed.absent);
        let (Some(&(first, _)), Some(&(last, _))) = (self.places.first(), self.places.last())
        else {
            return;
        };
        let (candidates, distances) = listed.row(client);
        let start = candidates.partition_point(|&candidate| (candidate as usize) < first);
        let pairs = candidates[start..].iter().map(|&it| it as usize).zip(&distances[start..]);
        for (candidate, &distance) in pairs.take_while(|&(candidate, _)| candidate <= last) {
            if let Ok(at) = self.places.binary_search_by_key(&candidate, |place| place.0) {
                self.distances[self.places[at].1] = distance;
            }
        }
    }

    /// The operations of `Metric::distance` in the same order, since that defines a rounded distance.
    #[inline(always)]
    fn measure(&mut self, geometry: &Geometry, point: &[f64]) {
        let totals = self.distances.as_mut_slice();
        match geometry.metric() {
            Metric::L1 => accumulate(totals, point, &self.axes, |sum, by| sum + by.abs()),
            Metric::LInf => accumulate(totals, point, &self.axes, |most, by| most.max(by.abs())),
            _ => accumulate(totals, point, &self.axes, |sum, by| sum + by * by),
        }
        if geometry.metric() == Metric::L2 {
            totals.iter_mut().for_each(|square| *square = flush(*square).sqrt());
        }
        if geometry.rounding() != Rounding::Exact {
            totals.iter_mut().for_each(|distance| *distance = geometry.rounding().apply(*distance));
        }
    }
}

/// Folds each candidate's differences from the point, in the order of the axes.
#[inline(always)]
fn accumulate(
    totals: &mut [f64],
    point: &[f64],
    axes: &[Vec<f64>],
    step: impl Fn(f64, f64) -> f64,
) {
    for (strip, totals) in totals.chunks_mut(STRIP).enumerate() {
        let mut sums = [0.0; STRIP];
        for (&x, axis) in point.iter().zip(axes) {
            let values = &axis.as_chunks::<STRIP>().0[strip];
            for lane in 0..STRIP {
                sums[lane] = step(sums[lane], x - values[lane]);
            }
        }
        match totals.first_chunk_mut() {
            Some(whole) => *whole = sums,
            None => totals.copy_from_slice(&{ sums }[..totals.len()]),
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
