//! Costs and optima by the plainest means. None of it is shared with the code under test.

use itertools::Itertools;

use super::Sample;
use crate::instance::Metric;

/// The most sets of centres to enumerate.
const MAX_SUBSETS: usize = 30_000;

pub(super) fn distance(metric: Metric, a: &[f64], b: &[f64]) -> f64 {
    let differences = a.iter().zip(b).map(|(x, y)| (x - y).abs());
    match metric {
        Metric::L1 => differences.sum(),
        Metric::L2 => differences.map(|d| d * d).sum::<f64>().sqrt(),
        Metric::LInf => differences.fold(0.0, f64::max),
        Metric::Lq(q) => {
            differences.map(|d| d.powi(q as i32)).sum::<f64>().powf(1.0 / f64::from(q))
        }
        // No domain holds these, as the invariants move and scale points.
        Metric::Haversine | Metric::Cosine => metric.distance(a, b),
    }
}

/// The first of the `rows` that is nearest to `target`, with its distance.
pub(super) fn nearest(metric: Metric, rows: &[Vec<f64>], target: &[f64]) -> (usize, f64) {
    let distances = rows.iter().map(|row| distance(metric, row, target)).enumerate();
    distances.min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or((0, f64::INFINITY))
}

/// Whether there are at most `limit` ways to choose `k` of `m`.
pub(super) fn has_few_subsets(m: usize, k: usize, limit: usize) -> bool {
    let grow = |count: usize, i| Some(count.checked_mul(m - i)? / (i + 1)).filter(|&c| c <= limit);
    (0..k.min(m - k)).try_fold(1, grow).is_some()
}

/// Whether every set of k candidates can be tried.
pub(super) fn is_enumerable(sample: &Sample) -> bool {
    has_few_subsets(sample.facilities.len(), sample.k, MAX_SUBSETS)
}

/// The best centres known. Their cost is never below the optimum, so no verdict drawn from it is a
/// false alarm.
pub(super) struct Best {
    pub centers: Vec<usize>,
    pub cost: f64,
    pub is_optimal: bool,
}

/// A sample with the cost of every client at every candidate.
pub(super) struct Oracle<'a> {
    sample: &'a Sample,
    rows: Vec<Vec<f64>>,
}

impl<'a> Oracle<'a> {
    pub fn new(sample: &'a Sample) -> Self {
        let cost = |p: &Vec<f64>, f| distance(sample.metric, p, f).powi(sample.z as i32);
        let row = |p| sample.facilities.iter().map(|f| cost(p, f.as_slice())).collect();
        Self { sample, rows: sample.points.iter().map(row).collect() }
    }

    pub fn group_costs(&self, centers: &[usize]) -> impl Iterator<Item = f64> + use<'a> {
        let least = |row: &Vec<f64>| centers.iter().map(|&f| row[f]).fold(f64::INFINITY, f64::min);
        let paid: Vec<f64> = self.rows.iter().map(least).collect();
        self.sample.groups.iter().map(move |group| group.iter().map(|(p, w)| w * paid[p]).sum())
    }

    pub fn cost(&self, centers: &[usize]) -> f64 {
        self.group_costs(centers).fold(0.0, f64::max)
    }

    pub fn subsets(&self) -> impl Iterator<Item = Vec<usize>> + use<> {
        (0..self.sample.facilities.len()).combinations(self.sample.k)
    }

    /// The optimum by brute force or, where that is too long, the end of a descent from `start`.
    pub fn best(&self, start: &[usize]) -> Best {
        let is_optimal = is_enumerable(self.sample);
        let mut best = Best { centers: start.to_vec(), cost: self.cost(start), is_optimal };
        if is_optimal {
            self.improve(&mut best, self.subsets());
            return best;
        }
        loop {
            let current = best.centers.clone();
            let closed = (0..self.sample.facilities.len()).filter(|f| !current.contains(f));
            let swaps = closed.cartesian_product(0..current.len()).map(|(facility, slot)| {
                let mut centers = current.clone();
                centers[slot] = facility;
                centers
            });
            self.improve(&mut best, swaps);
            if best.centers == current {
                return best;
            }
        }
    }

    fn improve(&self, best: &mut Best, choices: impl Iterator<Item = Vec<usize>>) {
        for centers in choices {
            let cost = self.cost(&centers);
            if cost < best.cost {
                (best.centers, best.cost) = (centers, cost);
            }
        }
    }
}
