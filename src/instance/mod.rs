//! **Trusted.** Clustering instances: points, groups, metric and cost.
//!
//! Robust (k,z)-Clustering asks for k of the candidates, X, that make the largest group cost,
//! Σ w(p)·δ(p, X)ᶻ over the group's members p, least.
//!
//! ```
//! use rkz::instance::{Groups, Instance, Points, Space};
//!
//! let points = Points::from_rows(&[[0.0, 0.0], [3.0, 4.0], [6.0, 8.0]])?;
//! let mut groups = Groups::new();
//! groups.push(Some("near"), &[0, 1], None)?;
//! groups.push(Some("far"), &[2], Some(&[2.0]))?;
//! let instance = Instance::new(Space::euclidean(points), groups, 1, 1)?;
//! assert_eq!(instance.group_costs(&[1]), [5.0, 10.0]);
//! # Ok::<(), rkz::instance::InstanceError>(())
//! ```

#![forbid(unsafe_code)]

mod error;
mod geometry;
mod groups;
mod listed;
mod metric;
mod nearest;
mod points;
mod space;
pub(crate) mod sphere;

use std::sync::Arc;

use itertools::Itertools;
use rayon::prelude::*;

pub use error::{
    InstanceError, MAX_COST, MAX_DIMENSION, MAX_MAGNITUDE, MAX_POINTS, MAX_Q, MAX_Z, MIN_WEIGHT,
};
pub use geometry::Geometry;
pub(crate) use geometry::Place;
pub use groups::{Group, Groups};
pub(crate) use listed::Listed;
pub(crate) use metric::power;
pub use metric::{Metric, Rounding};
pub use points::Points;
pub use space::Space;
pub use sphere::EARTH_RADIUS;

/// With fewer pairs than this, threads cost more than they save.
const PAIRS_FOR_THREADS: usize = 1_000_000;

/// A valid instance, within the limits of this module. Clones share their storage.
///
/// Clients and candidates go by their positions, from 0. The methods that measure panic on a
/// position that does not exist; [`Instance::validate_centers`] tests positions from outside.
#[derive(Debug, Clone, PartialEq)]
pub struct Instance {
    space: Space,
    groups: Arc<Groups>,
    k: usize,
    z: u32,
}

impl Instance {
    /// Validates an instance that asks for `k` centres, with distances to the power `z`.
    pub fn new(space: Space, groups: Groups, k: usize, z: u32) -> Result<Self, InstanceError> {
        groups.validate(space.client_count())?;
        Self { space, groups: Arc::new(groups), k, z }.validated()
    }

    /// The same instance with another k.
    pub fn with_k(&self, k: usize) -> Result<Self, InstanceError> {
        Self { k, ..self.clone() }.validated()
    }

    /// The same instance with another z.
    pub fn with_z(&self, z: u32) -> Result<Self, InstanceError> {
        Self { z, ..self.clone() }.validated()
    }

    /// The instance whose candidate `i` is this one's candidate `positions[i]`.
    pub fn with_candidates(&self, positions: &[usize]) -> Result<Self, InstanceError> {
        Self { space: self.space.select_candidates(positions)?, ..self.clone() }.validated()
    }

    /// The clients, the candidates and their distances.
    pub fn space(&self) -> &Space {
        &self.space
    }

    /// The groups.
    pub fn groups(&self) -> &Groups {
        &self.groups
    }

    /// How many centres to choose.
    pub fn k(&self) -> usize {
        self.k
    }

    /// The power to which distances are raised.
    pub fn z(&self) -> u32 {
        self.z
    }

    /// How many clients there are.
    pub fn client_count(&self) -> usize {
        self.space.client_count()
    }

    /// How many candidates there are.
    pub fn candidate_count(&self) -> usize {
        self.space.candidate_count()
    }

    /// Whether distances are Euclidean and not rounded.
    pub fn is_euclidean(&self) -> bool {
        let geometry = self.space.geometry();
        geometry.is_some_and(|g| g.metric() == Metric::L2 && g.rounding() == Rounding::Exact)
    }

    /// δ(client, candidate); infinite if the pair is unreachable.
    #[inline]
    pub fn distance(&self, client: usize, candidate: usize) -> f64 {
        self.space.distance(client, candidate)
    }

    /// δ(client, candidate)ᶻ.
    #[inline]
    pub fn pair_cost(&self, client: usize, candidate: usize) -> f64 {
        // Squaring a square root would turn the cost 2 into 2.0000000000000004.
        if let Some(geometry) = self.space.geometry()
            && self.z.is_multiple_of(2)
            && self.is_euclidean()
        {
            let (a, b) = (geometry.clients().point(client), geometry.candidates().point(candidate));
            return power(metric::squared_distance(a, b), self.z / 2);
        }
        power(self.distance(client, candidate), self.z)
    }

    /// δ(p, centers)ᶻ for each client p; infinite if there are no centres.
    pub fn client_costs(&self, centers: &[usize]) -> Vec<f64> {
        if centers.is_empty() {
            return vec![f64::INFINITY; self.client_count()];
        }
        // Roots and powers are monotone in doubles, so this is the least computed cost, but for ℓ2
        // with an even z and a square near underflow. There the centre is chosen by the scaled
        // distance, which errs by (d/2 + 40)·u with u = 2⁻⁵³. At z = 2 the cost then errs by at
        // most (3d + 162)·u, within the checker's bound for a pair; at a higher z it underflows.
        self.map_nearest(centers, |client, center| self.pair_cost(client, center))
    }

    /// Each group's cost under any number of centres; infinite if there are none.
    pub fn group_costs(&self, centers: &[usize]) -> Vec<f64> {
        if centers.is_empty() {
            return vec![f64::INFINITY; self.groups.len()];
        }
        let client_costs = self.client_costs(centers);
        self.groups.iter().map(|group| group.cost(&client_costs)).collect()
    }

    /// The largest group cost; infinite if the centres leave a client [`unreached`](Self::unreached).
    pub fn cost(&self, centers: &[usize]) -> f64 {
        self.group_costs(centers).into_iter().fold(0.0, f64::max)
    }

    /// Each client's nearest centre, as a position among the candidates. An exact tie goes to the
    /// centre listed first, and so does a client that none reaches. Empty if there are no centres.
    pub fn assignment(&self, centers: &[usize]) -> Vec<usize> {
        if centers.is_empty() { Vec::new() } else { self.map_nearest(centers, |_, center| center) }
    }

    /// The clients that none of the centres reaches, in increasing order. A client whose weight
    /// is 0 in every group need not be reached, and is not among them.
    pub fn unreached(&self, centers: &[usize]) -> Vec<usize> {
        let costs = self.client_costs(centers);
        self.weighted_members()
            .filter(|&client| costs[client].is_infinite())
            .sorted()
            .dedup()
            .collect()
    }

    /// Each client, once for each group in which it has weight.
    pub(crate) fn weighted_members(&self) -> impl Iterator<Item = usize> {
        let members = self.groups.iter().flat_map(Group::iter);
        members.filter(|&(_, weight)| weight > 0.0).map(|(client, _)| client)
    }

    /// Fails unless `centers` are exactly k different candidates.
    pub fn validate_centers(&self, centers: &[usize]) -> Result<(), InstanceError> {
        self.validate_open(centers)?;
        if centers.len() < self.k {
            return Err(InstanceError::CenterCount { count: centers.len(), k: self.k });
        }
        Ok(())
    }

    /// Fails unless `open`, the centres that a solution must hold, are at most k different
    /// candidates.
    pub fn validate_open(&self, open: &[usize]) -> Result<(), InstanceError> {
        let candidates = self.candidate_count();
        let mut seen = std::collections::BTreeSet::new();
        for &position in open {
            if position >= candidates {
                return Err(InstanceError::Candidate { position, candidates });
            }
            if !seen.insert(position) {
                return Err(InstanceError::RepeatedCenter { position });
            }
        }
        if open.len() > self.k {
            return Err(InstanceError::CenterCount { count: open.len(), k: self.k });
        }
        Ok(())
    }

    /// Whether the form of the data makes every group's cost an integer or infinite, under any
    /// centres.
    pub fn has_integer_costs(&self) -> bool {
        let whole = |values: &[f64]| values.iter().all(|value| value.fract() == 0.0);
        let whole_geometry = |geometry: &Geometry| {
            let root_cancels = match geometry.metric() {
                Metric::L1 | Metric::LInf => true,
                Metric::L2 => self.z.is_multiple_of(2),
                Metric::Lq(q) => self.z.is_multiple_of(q),
                Metric::Haversine | Metric::Cosine => return false,
            };
            geometry.rounding() != Rounding::Exact
                || ((root_cancels || geometry.clients().dimension() == 1)
                    && whole(geometry.clients().values())
                    && whole(geometry.candidates().values()))
        };
        let whole_list = |listed: &Listed| {
            whole(listed.distances()) && (listed.absent.is_infinite() || whole(&[listed.absent]))
        };
        self.groups.iter().all(|group| whole(group.weights()))
            && (self.space.distances().is_some_and(whole)
                || self.space.listed().is_some_and(whole_list)
                || self.space.geometry().is_some_and(whole_geometry))
    }

    /// Maps each client and the nearest of one or more centres, on all threads if there are many.
    fn map_nearest<T: Send>(
        &self,
        centers: &[usize],
        map: impl Fn(usize, usize) -> T + Sync + Send,
    ) -> Vec<T> {
        if let Some(listed) = self.space.listed() {
            return listed
                .nearest(centers)
                .enumerate()
                .map(|(client, to)| map(client, to))
                .collect();
        }
        let finder = nearest::Centers::new(&self.space, centers);
        let each = |client| map(client, finder.nearest(client));
        let clients = 0..self.client_count();
        if clients.len().saturating_mul(centers.len()) < PAIRS_FOR_THREADS {
            clients.map(each).collect()
        } else {
            clients.into_par_iter().map(each).collect()
        }
    }

    fn validated(self) -> Result<Self, InstanceError> {
        let (k, z, candidates) = (self.k, self.z, self.candidate_count());
        if !(1..=candidates).contains(&k) {
            return Err(InstanceError::K { k, candidates });
        }
        if !(1..=MAX_Z).contains(&z) {
            return Err(InstanceError::Z { z });
        }
        if let Some(listed) = self.space.listed().filter(|listed| listed.absent.is_infinite())
            && let Some(client) =
                self.weighted_members().filter(|&it| listed.row(it).0.is_empty()).min()
        {
            return Err(InstanceError::Unreached { client });
        }
        // In logarithms, since the point is that the costs themselves may overflow.
        let pair = f64::from(z) * self.space.diameter().log10();
        let heaviest = self.groups.iter().map(Group::total_weight).fold(0.0, f64::max);
        let out_of_range =
            |exponent: &f64| exponent.is_finite() && exponent.abs() > MAX_COST.log10();
        match [pair, pair + heaviest.log10()].into_iter().find(out_of_range) {
            Some(exponent) => {
                Err(InstanceError::CostRange { z, exponent: exponent.round() as i64 })
            }
            None => Ok(self),
        }
    }
}
