//! Synthetic data: Gaussian mixtures with skewed groups, and grids full of ties.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::weighted::WeightedIndex;
use rand_distr::{Distribution, StandardNormal};

use crate::instance::{Groups, InstanceError, Points};

/// The most memory that an instance may take while it is made.
const MAX_GIGABYTES: f64 = 2.0;
/// Besides its coordinates, a point has a place and a weight in a group, twice over while the
/// groups are made. A group has a name.
const BYTES_PER_POINT: f64 = 48.0;
const BYTES_PER_GROUP: f64 = 200.0;
/// Cluster centres lie between 0 and this on each axis.
const EXTENT: f64 = 100.0;
/// The share of a group that lies in its home cluster, beyond what chance puts there.
const HOME_SHARE: f64 = 0.5;

#[derive(Debug, thiserror::Error)]
pub(crate) enum GenerateError {
    #[error(
        "this needs more than the limit of {MAX_GIGABYTES} GB of memory; ask for fewer points or coordinates"
    )]
    TooLarge,
    #[error("{points} points cannot fill {groups} groups")]
    TooManyGroups { points: usize, groups: usize },
    #[error("the skew is {0}; it must be at least 1")]
    Skew(f64),
    #[error("the spread is {0}; it cannot be negative")]
    Spread(f64),
    #[error(transparent)]
    Instance(#[from] InstanceError),
}

/// Clients, their groups at weight 1, and the candidates if they are not the clients.
pub(crate) struct Layout {
    pub clients: Points,
    pub candidates: Option<Points>,
    pub groups: Groups,
}

/// Round Gaussian clusters. Each group favours its own, so the groups want different centres.
///
/// All counts are positive.
pub(crate) struct Mixture {
    pub points: usize,
    pub candidates: Option<usize>,
    pub dimension: usize,
    pub clusters: usize,
    pub groups: usize,
    /// Each group is about this many times as large as the next.
    pub skew: f64,
    /// The standard deviation on each axis.
    pub spread: f64,
}

impl Mixture {
    pub fn draw(&self, seed: u64) -> Result<Layout, GenerateError> {
        ensure_filled(self.points, self.groups)?;
        let others = self.clusters.saturating_add(self.candidates.unwrap_or(0));
        ensure_fits(self.points.saturating_add(others), self.dimension, self.groups)?;
        if self.spread < 0.0 {
            return Err(GenerateError::Spread(self.spread));
        }
        let shares = (0..self.groups).map(|group| self.skew.powf(-(group as f64)));
        let shares = WeightedIndex::new(shares).ok().filter(|_| self.skew >= 1.0);
        let shares = shares.ok_or(GenerateError::Skew(self.skew))?;

        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let means: Vec<f64> =
            (0..self.clusters * self.dimension).map(|_| rng.random_range(0.0..EXTENT)).collect();
        let mut members = vec![Vec::new(); self.groups];
        let mut values = Vec::with_capacity(self.points * self.dimension);
        for client in 0..self.points {
            // The first clients see to it that no group is empty.
            let group = if client < self.groups { client } else { shares.sample(&mut rng) };
            members[group].push(client);
            let home = rng.random_bool(HOME_SHARE).then_some(group % self.clusters);
            self.push_point(&mut values, &means, home, &mut rng);
        }
        let candidates = self.candidates.map(|count| {
            let mut values = Vec::with_capacity(count * self.dimension);
            (0..count).for_each(|_| self.push_point(&mut values, &means, None, &mut rng));
            Points::new(self.dimension, values)
        });
        let (clients, candidates) = (Points::new(self.dimension, values)?, candidates.transpose()?);
        Ok(Layout { clients, candidates, groups: named_groups(&members)? })
    }

    fn push_point(
        &self,
        values: &mut Vec<f64>,
        means: &[f64],
        home: Option<usize>,
        rng: &mut impl Rng,
    ) {
        let cluster = home.unwrap_or_else(|| rng.random_range(0..self.clusters));
        // Four decimals, or more for tight clusters, keep the file short.
        let grid = 10f64.powf((4.0 - self.spread.log10().floor()).clamp(4.0, 12.0));
        for mean in &means[cluster * self.dimension..][..self.dimension] {
            let value = mean + self.spread * rng.sample::<f64, _>(StandardNormal);
            values.push((value * grid).round() / grid);
        }
    }
}

/// The whole points of a cube, each `copies` times over, dealt to the groups in turn.
///
/// All counts are positive.
pub(crate) fn grid(
    side: usize,
    dimension: usize,
    copies: usize,
    groups: usize,
) -> Result<Layout, GenerateError> {
    let sites = side.saturating_pow(dimension.try_into().unwrap_or(u32::MAX));
    let points = sites.saturating_mul(copies);
    ensure_filled(points, groups)?;
    ensure_fits(points, dimension, groups)?;
    let mut values = Vec::with_capacity(points * dimension);
    values.extend((0..points).flat_map(|client| {
        let digits = std::iter::successors(Some(client / copies), move |rest| Some(rest / side));
        digits.take(dimension).map(move |rest| (rest % side) as f64)
    }));
    let members: Vec<Vec<usize>> =
        (0..groups).map(|group| (group..points).step_by(groups).collect()).collect();
    let clients = Points::new(dimension, values)?;
    Ok(Layout { clients, candidates: None, groups: named_groups(&members)? })
}

fn named_groups(members: &[Vec<usize>]) -> Result<Groups, InstanceError> {
    let mut groups = Groups::new();
    for (position, members) in members.iter().enumerate() {
        groups.push(Some(&format!("g{position}")), members, None)?;
    }
    Ok(groups)
}

fn ensure_fits(points: usize, dimension: usize, groups: usize) -> Result<(), GenerateError> {
    let per_point = dimension as f64 * size_of::<f64>() as f64 + BYTES_PER_POINT;
    let bytes = points as f64 * per_point + groups as f64 * BYTES_PER_GROUP;
    if bytes > MAX_GIGABYTES * 1e9 { Err(GenerateError::TooLarge) } else { Ok(()) }
}

fn ensure_filled(points: usize, groups: usize) -> Result<(), GenerateError> {
    if groups > points { Err(GenerateError::TooManyGroups { points, groups }) } else { Ok(()) }
}
