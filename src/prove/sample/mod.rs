//! Looks for a claim's worst points in floating point. It proves nothing, and may miss some.

mod descent;
mod graded;
mod landscape;
mod precise;
mod restore;

use itertools::{Itertools, iproduct};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

pub(crate) use descent::Descent;
pub(crate) use landscape::Landscape;
pub(crate) use precise::{Precise, defined};
use restore::{CLEARANCE, Restorer};

use crate::job::Job;

/// Points drawn to learn how much the gain and each assumption vary.
const PROBES: usize = 32;
/// Points drawn for each one that is climbed from.
const DRAWS_PER_CLIMB: usize = 32;
/// A round that gains less than this share of the relief ends a climb.
const SETTLED: f64 = 1e-9;
/// The size of the simplex in each round of a climb, as a multiple of the first.
const STRIDES: [f64; 6] = [1.0, 0.1, 2.0, 0.03, 0.5, 0.01];
const ITERATIONS_PER_VARIABLE: usize = 100;
const MAX_ITERATIONS: usize = 1_500;

/// The highest point of a climb at which the assumptions hold.
#[derive(Debug, Clone)]
pub(crate) struct Peak {
    /// The position among [`Landscape::branches`] of what was climbed.
    pub branch: usize,
    /// The value of that branch; infinite where the claim is undefined.
    pub gain: f64,
    /// The place in the unit cube that [`Landscape::point`] maps to the domain.
    pub place: Vec<f64>,
}

impl Peak {
    /// Where a climb from `point` starts, on the branch that is highest there.
    pub fn at(landscape: &Landscape, point: &[f64]) -> Self {
        let values = landscape.values(point);
        let gains = landscape.branches.iter().map(|branch| branch.value(&values));
        let gains = gains.map(|gain| if gain.is_nan() { f64::INFINITY } else { gain }).enumerate();
        let (branch, gain) = gains.max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default();
        Self { branch, gain, place: landscape.place(point) }
    }
}

/// Climbs a landscape's gain within its assumptions.
pub(crate) struct Climber<'a> {
    landscape: &'a Landscape,
    job: &'a Job<'a>,
    restorer: Restorer<'a>,
    /// The typical size of the gain's variation.
    pub relief: f64,
}

impl<'a> Climber<'a> {
    pub fn new(landscape: &'a Landscape, job: &'a Job<'a>) -> Self {
        let probes = places(landscape.ranges.len(), PROBES, 0);
        let gains = probes.iter().map(|it| landscape.gain(&landscape.values(&landscape.point(it))));
        let relief = typical(gains.tuple_windows().map(|(a, b)| a - b));
        Self { landscape, job, restorer: Restorer::new(landscape), relief }
    }

    /// The peaks of each branch above `count` random places, the highest first.
    pub fn survey(&self, count: usize, seed: u64) -> Vec<Peak> {
        let drawn = places(self.landscape.ranges.len(), count * DRAWS_PER_CLIMB, seed);
        // The best of a large draw tend to lie under one broad peak, so the draws vary in size.
        let draws =
            iproduct!(0..self.landscape.branches.len(), drawn.chunks(DRAWS_PER_CLIMB).enumerate());
        let starts = draws.filter_map(|(branch, (index, draw))| {
            let entrants = draw.iter().take(DRAWS_PER_CLIMB >> (index % 3 * 2));
            let entrants = entrants.take_while(|_| !self.job.must_stop());
            entrants.filter_map(|it| self.read(branch, it)).max_by(|a, b| a.gain.total_cmp(&b.gain))
        });
        self.climb_all(&starts.collect_vec(), 0.1)
    }

    /// The peaks above `starts`, the highest first. `step` is the first stride, in the unit cube.
    pub fn climb_all(&self, starts: &[Peak], step: f64) -> Vec<Peak> {
        let mut peaks: Vec<_> = starts.par_iter().filter_map(|it| self.climb(it, step)).collect();
        peaks.sort_by(|a, b| b.gain.total_cmp(&a.gain));
        peaks
    }

    /// A place near the peak at which every assumption holds with some room, if there is one.
    pub fn just_inside(&self, peak: &Peak) -> Option<Vec<f64>> {
        self.restorer.restore(&peak.place, CLEARANCE)
    }

    /// Each round is a fresh start for a simplex that has gone flat on a ridge.
    fn climb(&self, start: &Peak, step: f64) -> Option<Peak> {
        let mut best = self.read(start.branch, &start.place)?;
        let iterations = (ITERATIONS_PER_VARIABLE * start.place.len()).min(MAX_ITERATIONS);
        for (round, stride) in STRIDES.into_iter().enumerate() {
            let step = step * stride;
            let descent =
                Descent { step, iterations, tolerance: SETTLED / 10.0, seed: round as u64 };
            let Peak { gain: before, place, branch } = best.clone();
            descent.minimize(&place, self.job, |place| {
                let Some(here) = self.read(branch, place) else { return f64::INFINITY };
                // Far outside, the simplex would find everything level.
                let stray: f64 = place.iter().zip(&here.place).map(|(a, b)| (a - b).powi(2)).sum();
                let cost = (before - here.gain) / self.relief + stray;
                if here.gain > best.gain {
                    best = here;
                }
                cost
            });
            let is_rising = best.gain - before > SETTLED * self.relief;
            if !is_rising && round > 1 || self.job.must_stop() {
                break;
            }
        }
        Some(best)
    }

    /// A branch at a near place where the assumptions hold.
    fn read(&self, branch: usize, place: &[f64]) -> Option<Peak> {
        let place = self.restorer.restore(place, 0.0)?;
        let values = self.landscape.values(&self.landscape.point(&place));
        let gain = self.landscape.branches.get(branch)?.value(&values);
        // After an overflow, or at the edge of an assumption, a NaN may come from rounding.
        let is_undefined = gain.is_nan()
            && !values.iter().any(|it| it.is_infinite())
            && self.restorer.margins(&place).iter().all(|&margin| margin > CLEARANCE);
        let gain =
            if is_undefined { f64::INFINITY } else { Some(gain).filter(|it| it.is_finite())? };
        Some(Peak { branch, gain, place })
    }
}

/// Random places in the unit cube.
pub(crate) fn places(dimension: usize, count: usize, seed: u64) -> Vec<Vec<f64>> {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    (0..count).map(|_| (0..dimension).map(|_| random.random()).collect()).collect()
}

/// The median size of those values that have one.
fn typical(values: impl Iterator<Item = f64>) -> f64 {
    let sizes = values.filter(|it| it.is_normal()).map(f64::abs).sorted_by(f64::total_cmp);
    sizes.as_slice().get(sizes.len() / 2).copied().unwrap_or(1.0)
}
