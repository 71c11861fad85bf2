//! Which instances a solver takes, and how to draw the awkward ones among them.

use rand::Rng;
use rand::seq::IndexedRandom;
use rand_distr::StandardNormal;

use super::{FuzzError, Sample, SampleGroup, oracle};
use crate::instance::Metric;

/// Beyond this, the costs of the larger and smaller cases would leave the range of an instance.
const MAX_Z: u32 = 12;
const MAX_POINTS: usize = 1_000;

/// The instances to draw. The default is the whole problem in Euclidean space.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Domain {
    /// The most clients, and the most candidates: from 1 to 1,000.
    pub max_points: usize,
    /// The most ways to choose k of the candidates, so that a solver by brute force can keep up.
    pub max_subsets: Option<usize>,
    /// The values of z, each from 1 to 12.
    pub exponents: Vec<u32>,
    /// The metrics.
    pub metrics: Vec<Metric>,
    /// How clients are grouped.
    pub grouping: Grouping,
    /// Whether weights other than 1 occur.
    pub weighted: bool,
    /// Whether the candidates are always the clients, in the same order.
    pub medoids: bool,
}

/// How the clients of a [`Domain`] are grouped.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Grouping {
    /// In any way: groups may overlap and leave clients out.
    #[default]
    Any,
    /// One group of all the clients, in order: k-median and k-means.
    One,
    /// Each client alone, in order: k-center.
    Singletons,
}

impl Default for Domain {
    fn default() -> Self {
        Self {
            max_points: 24,
            max_subsets: Some(1_000),
            exponents: vec![1, 2, 3],
            metrics: vec![Metric::L2],
            grouping: Grouping::Any,
            weighted: true,
            medoids: false,
        }
    }
}

impl Domain {
    pub(super) fn every_metric() -> Self {
        let metrics =
            vec![Metric::L2, Metric::L2, Metric::L1, Metric::LInf, Metric::Lq(3), Metric::Lq(4)];
        Self { metrics, ..Self::default() }
    }

    pub(super) fn validate(&self) -> Result<(), FuzzError> {
        let reason = if !(1..=MAX_POINTS).contains(&self.max_points) {
            format!("the most points in a case must lie between 1 and {MAX_POINTS}")
        } else if self.exponents.is_empty()
            || !self.exponents.iter().all(|z| (1..=MAX_Z).contains(z))
        {
            format!("each z must lie between 1 and {MAX_Z}")
        } else if self.metrics.is_empty() {
            "there must be a metric".to_owned()
        } else if !self.metrics.iter().all(|metric| metric.is_norm()) {
            "each metric must be a norm".to_owned()
        } else {
            return Ok(());
        };
        Err(FuzzError::Setting(reason))
    }

    /// Whether an edited sample is still valid, and one that [`Domain::draw`] could stand for.
    pub(super) fn admits(&self, sample: &Sample) -> bool {
        let everyone =
            || sample.groups.iter().flat_map(|g| g.members.clone()).eq(0..sample.points.len());
        let grouped = match self.grouping {
            Grouping::Any => true,
            Grouping::One => sample.groups.len() == 1 && everyone(),
            Grouping::Singletons => sample.groups.len() == sample.points.len() && everyone(),
        };
        let weights_fit = |group: &SampleGroup| {
            group.weights.iter().any(|&w| w > 0.0)
                && (self.weighted || group.weights.iter().all(|&w| w == 1.0))
        };
        grouped
            && sample.groups.iter().all(weights_fit)
            && self.exponents.contains(&sample.z)
            && self.metrics.contains(&sample.metric)
            && self.has_few_subsets(sample.facilities.len(), sample.k)
            && (!self.medoids || sample.points == sample.facilities)
            && sample.instance().is_ok()
    }

    fn has_few_subsets(&self, candidates: usize, k: usize) -> bool {
        self.max_subsets.is_none_or(|limit| oracle::has_few_subsets(candidates, k, limit))
    }

    /// The most points in case `number`. The first cases are small, so that a plain fault starts
    /// out small.
    pub(super) fn size_of(&self, number: u64) -> usize {
        let ramp = (number as f64 + 3.0) * (self.max_points as f64 / 24.0).max(1.0);
        self.max_points.min(ramp as usize)
    }

    /// A sample with at most `size` clients and `size` candidates.
    pub(super) fn draw(&self, rng: &mut impl Rng, size: usize) -> Sample {
        let size = if rng.random_bool(0.5) { size.min(8) } else { size };
        let dimension = pick(rng, &[1, 1, 2, 2, 2, 2, 3, 5, 9]);
        let scatter = Scatter::draw(rng, dimension);
        let (clients, candidates) = (count(rng, size), count(rng, size));
        let points = scatter.rows(rng, clients, &[]);
        let same = self.medoids || rng.random_bool(0.3);
        let facilities = if same { points.clone() } else { scatter.rows(rng, candidates, &points) };
        let m = facilities.len();
        let k = match rng.random_range(0..20) {
            0 => m,
            1 | 2 => rng.random_range(1..=m.min(12)),
            _ => rng.random_range(1..=m.div_ceil(2).min(5)),
        };
        let k = (1..=k).rfind(|&k| self.has_few_subsets(m, k)).unwrap_or(m);
        let (z, metric) = (pick(rng, &self.exponents), pick(rng, &self.metrics));
        let groups = self.draw_groups(rng, clients);
        let mut sample = Sample { k, z, metric, points, facilities, groups };
        // These find a made-up infinity, an absolute tolerance, and cancellation or single precision.
        match rng.random_range(0..16) {
            0 => sample.map_coordinates(|_, x| x * 1_048_576.0),
            1 => sample.map_coordinates(|_, x| x / 4096.0),
            2 => sample.map_coordinates(|_, x| x + 1e6),
            _ => {}
        }
        sample
    }

    fn draw_groups(&self, rng: &mut impl Rng, clients: usize) -> Vec<SampleGroup> {
        let count = rng.random_range(2..=4);
        let mut members = vec![Vec::new(); count];
        match (self.grouping, rng.random_range(0..8)) {
            (Grouping::One, _) | (Grouping::Any, 0) => members = vec![(0..clients).collect()],
            (Grouping::Singletons, _) | (Grouping::Any, 1) => {
                members = (0..clients).map(|client| vec![client]).collect();
            }
            (Grouping::Any, 2..=4) => {
                for client in 0..clients {
                    // The less of two draws skews the sizes.
                    members[rng.random_range(0..count).min(rng.random_range(0..count))]
                        .push(client);
                }
            }
            (Grouping::Any, _) => {
                for group in &mut members {
                    let surely = rng.random_range(0..clients);
                    group.extend((0..clients).filter(|&p| p == surely || rng.random_bool(0.5)));
                }
            }
        }
        let style = if self.weighted { rng.random_range(0..6) } else { 0 };
        let filled = members.into_iter().filter(|group| !group.is_empty());
        filled.map(|members| weigh(rng, members, style)).collect()
    }
}

fn weigh(rng: &mut impl Rng, members: Vec<usize>, style: u8) -> SampleGroup {
    let size = members.len();
    let mut weight = || match style {
        0 => 1.0,
        1 => 1.0 / size as f64,
        2 => pick(rng, &[0.0, 0.0, 0.5, 1.0, 2.0]),
        3 => pick(rng, &[0.001, 0.1, 1.0, 1.0, 30.0, 1000.0]),
        _ => rng.random_range(1..=9).into(),
    };
    let mut weights: Vec<f64> = (0..size).map(|_| weight()).collect();
    if weights.iter().all(|&weight| weight == 0.0) {
        weights[0] = 1.0;
    }
    SampleGroup { members, weights }
}

/// How the points of one sample lie.
enum Scatter {
    /// Whole coordinates within ±`reach`: ties.
    Lattice { dimension: usize, reach: i32 },
    /// Three decimals, which doubles do not hold exactly.
    Uniform { dimension: usize },
    /// Tight clusters: near-ties, and something for a coreset to merge.
    Clusters { means: Vec<Vec<f64>>, spread: f64 },
    /// Distances of many magnitudes: outliers.
    Powers { dimension: usize },
}

impl Scatter {
    fn draw(rng: &mut impl Rng, dimension: usize) -> Self {
        match rng.random_range(0..8) {
            0..=2 => Self::Lattice { dimension, reach: pick(rng, &[1, 2, 5, 20]) },
            3 | 4 => Self::Uniform { dimension },
            5 | 6 => {
                let (count, lattice) =
                    (rng.random_range(2..=6), Self::Lattice { dimension, reach: 20 });
                Self::Clusters {
                    means: lattice.rows(rng, count, &[]),
                    spread: pick(rng, &[2.0, 0.3, 0.01, 1e-4]),
                }
            }
            _ => Self::Powers { dimension },
        }
    }

    /// Now and then a row repeats an earlier one, or one of the `others`.
    fn rows(&self, rng: &mut impl Rng, count: usize, others: &[Vec<f64>]) -> Vec<Vec<f64>> {
        let repeats = pick(rng, &[0.0, 0.0, 0.1, 0.5]);
        let mut rows = others.to_vec();
        for _ in 0..count {
            let repeated = rows.choose(rng).filter(|_| rng.random_bool(repeats)).cloned();
            rows.push(repeated.unwrap_or_else(|| self.row(rng)));
        }
        rows.split_off(others.len())
    }

    fn row(&self, rng: &mut impl Rng) -> Vec<f64> {
        match *self {
            Self::Lattice { dimension, reach } => {
                (0..dimension).map(|_| rng.random_range(-reach..=reach).into()).collect()
            }
            Self::Uniform { dimension } => (0..dimension)
                .map(|_| f64::from(rng.random_range(-10_000..=10_000)) / 1e3)
                .collect(),
            Self::Clusters { ref means, spread } => {
                // A binary grid, so that the sample can be translated exactly.
                let grid = f64::from(1 << 20);
                let mean = &means[rng.random_range(0..means.len())];
                let mut noise =
                    || (spread * rng.sample::<f64, _>(StandardNormal) * grid).round() / grid;
                mean.iter().map(|x| x + noise()).collect()
            }
            Self::Powers { dimension } => {
                let scale: i32 = 1 << rng.random_range(0..10);
                (0..dimension).map(|_| (scale * rng.random_range(-2..=2)).into()).collect()
            }
        }
    }
}

/// From 1 to `most`, leaning towards `most`.
fn count(rng: &mut impl Rng, most: usize) -> usize {
    rng.random_range(1..=most).max(rng.random_range(1..=most))
}

pub(super) fn pick<T: Copy>(rng: &mut impl Rng, choices: &[T]) -> T {
    choices[rng.random_range(0..choices.len())]
}
