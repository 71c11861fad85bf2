//! Changes to an instance whose effect on the optimum is known exactly.

use std::fmt;

use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde::{Deserialize, Serialize};

use crate::fuzz::domain::pick;
use crate::fuzz::{Domain, Grouping, Invariant, Sample};

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Change {
    /// Shuffles the clients, the candidates and the groups, from this seed.
    Permute(u32),
    /// Adds this to every coordinate.
    Translate(f64),
    /// Replaces the client with the heaviest weight by two, each with half of its weights.
    Split,
    /// Multiplies every coordinate by this.
    Scale(f64),
}

impl Change {
    pub fn draw(rng: &mut impl Rng) -> Self {
        match rng.random_range(0..4) {
            0 => Self::Permute(rng.random_range(0..1000)),
            1 => Self::Translate(pick(rng, &[-1000.0, -7.0, 0.5, 100.0])),
            2 => Self::Split,
            _ => Self::Scale(pick(rng, &[0.0625, 0.5, 2.0, 3.0, 1024.0])),
        }
    }

    pub fn invariant(self) -> Invariant {
        match self {
            Self::Permute(_) => Invariant::Permutation,
            Self::Translate(_) => Invariant::Translation,
            Self::Split => Invariant::Splitting,
            Self::Scale(_) => Invariant::Scaling,
        }
    }

    /// What the change multiplies the optimum by.
    pub fn factor(self, z: u32) -> f64 {
        match self {
            Self::Scale(factor) => factor.abs().powi(z as i32),
            _ => 1.0,
        }
    }

    /// The changed sample. `None` if a coordinate would be rounded, which could move the optimum,
    /// or if the result is not valid.
    pub fn apply(self, sample: &Sample) -> Option<Sample> {
        let mut changed = sample.clone();
        let mut exact = true;
        match self {
            Self::Permute(seed) => permute(&mut changed, seed.into()),
            Self::Translate(shift) => changed.map_coordinates(|_, x| {
                let sum = x + shift;
                exact &= sum - shift == x && sum - x == shift;
                sum
            }),
            Self::Split => split(&mut changed)?,
            Self::Scale(factor) => changed.map_coordinates(|_, x| {
                exact &= x.mul_add(factor, -(x * factor)) == 0.0;
                x * factor
            }),
        }
        (exact && changed.instance().is_ok()).then_some(changed)
    }
}

impl Domain {
    /// The invariants of the changes that can keep a sample within the domain.
    pub(super) fn change_invariants(&self) -> Vec<Invariant> {
        let splits = self.weighted && !self.medoids && self.grouping != Grouping::Singletons;
        let always = [Invariant::Permutation, Invariant::Translation, Invariant::Scaling];
        always.into_iter().chain(splits.then_some(Invariant::Splitting)).collect()
    }
}

impl fmt::Display for Change {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Permute(_) => f.write_str("the input was shuffled"),
            Self::Translate(shift) => write!(f, "{shift} was added to every coordinate"),
            Self::Split => f.write_str("a point was split in two"),
            Self::Scale(factor) => write!(f, "every coordinate was multiplied by {factor}"),
        }
    }
}

/// Lists of one length get one order, so candidates that were the clients still are.
fn permute(sample: &mut Sample, seed: u64) {
    fn shuffle<T>(items: &mut [T], seed: u64) {
        items.shuffle(&mut ChaCha8Rng::seed_from_u64(seed));
    }
    let mut order: Vec<usize> = (0..sample.points.len()).collect();
    shuffle(&mut order, seed);
    shuffle(&mut sample.points, seed);
    shuffle(&mut sample.facilities, seed);
    shuffle(&mut sample.groups, seed);
    for group in &mut sample.groups {
        let weight_of =
            |old: usize| group.iter().find(|&(member, _)| member == old).map(|(_, w)| w);
        *group = order
            .iter()
            .enumerate()
            .filter_map(|(new, &old)| Some((new, weight_of(old)?)))
            .collect();
    }
}

fn split(sample: &mut Sample) -> Option<()> {
    let entries = sample.groups.iter().flat_map(|group| group.iter());
    let (client, _) = entries.max_by(|a, b| a.1.total_cmp(&b.1))?;
    let twin = sample.points.len();
    sample.points.push(sample.points[client].clone());
    for group in &mut sample.groups {
        if let Some(place) = group.members.iter().position(|&member| member == client) {
            group.weights[place] /= 2.0;
            group.members.push(twin);
            group.weights.push(group.weights[place]);
        }
    }
    Some(())
}
