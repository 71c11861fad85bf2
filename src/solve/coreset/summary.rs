//! Clients moved to their representatives, and what that can change.
//!
//! Let M be the largest Σ w(p)·shift(p)ᶻ of any group. Each distance to a set X changes by at most
//! the shift, so by Minkowski's inequality each group's cost(X)^(1/z) changes by at most M^(1/z).
//! Under the cosine the same holds of the square roots of the distances, with 2z in place of z.

use itertools::Itertools;

use super::partition::{Embedding, Partition, cost_exponent, highest};
use crate::instance::{Group, Groups, Instance, InstanceError, power};

/// The relative margin for rounding errors in sums of up to a hundred million terms.
pub(super) const MARGIN: f64 = 1e-7;

/// Only the groups that move at least this fraction of M have a say in what is split next.
const FOCUS: f64 = 0.5;

pub(super) struct Summary<'a> {
    instance: &'a Instance,
    pub partition: Partition<'a>,
}

impl<'a> Summary<'a> {
    /// One cell of all the clients.
    pub fn whole(instance: &'a Instance) -> Self {
        Self::from_parts(instance, vec![(0..instance.client_count()).collect()])
    }

    pub fn from_parts(instance: &'a Instance, parts: Vec<Vec<usize>>) -> Self {
        let mut weights = vec![0.0; instance.client_count()];
        for (member, weight) in instance.groups().iter().flat_map(Group::iter) {
            weights[member] += weight;
        }
        Self {
            instance,
            partition: Partition::new(Embedding::of_clients(instance), weights, parts),
        }
    }

    /// M.
    pub fn movement(&self) -> f64 {
        self.instance.groups().iter().map(|group| self.movement_of(group)).fold(0.0, f64::max)
    }

    /// Splits the cells that move the most weight, until M is at most `target`, there are `limit`
    /// cells, or `stop` says so.
    pub fn refine(&mut self, target: f64, limit: usize, stop: impl Fn() -> bool) {
        while self.partition.cells().len() < limit && !stop() {
            let count = self.partition.cells().len();
            let (mut scores, mut excess) = (vec![0.0; count], 0.0);
            let groups = self.instance.groups();
            let movements = groups.iter().map(|group| self.movement_of(group)).collect_vec();
            let threshold = target.max(FOCUS * movements.iter().copied().fold(0.0, f64::max));
            for (group, movement) in groups.iter().zip(movements) {
                if movement > threshold {
                    excess += movement - target;
                    for (member, weight) in group.iter() {
                        scores[self.partition.cell_of(member)] += self.moved(member, weight);
                    }
                }
            }
            // A split saves about a third of a cell's score. Near the target, take only as many
            // as that needs, but enough that the rounds stay few.
            let mut chosen = highest(&scores, limit - count);
            let needed = chosen.iter().take_while_inclusive(|&&cell| {
                excess -= scores[cell] / 3.0;
                excess > 0.0
            });
            chosen.truncate(needed.count().max(count / 100));
            if !self.partition.split(&chosen) {
                return;
            }
        }
    }

    /// The instance of the representatives, with the same candidates and groups, and their
    /// positions among the clients.
    pub fn instance(&self) -> Result<(Instance, Vec<usize>), InstanceError> {
        let cells = self.partition.cells();
        let kept = cells.iter().map(|cell| cell.representative).sorted().collect_vec();
        let rank =
            |cell: &super::partition::Cell| kept.partition_point(|&p| p < cell.representative);
        let ranks = cells.iter().map(rank).collect_vec();
        let mut totals = vec![None; cells.len()];
        let mut groups = Groups::new();
        for group in self.instance.groups().iter() {
            let mut members = Vec::new();
            for (member, weight) in group.iter() {
                let rank = ranks[self.partition.cell_of(member)];
                members.extend(totals[rank].is_none().then_some(rank));
                *totals[rank].get_or_insert(0.0) += weight;
            }
            members.sort_unstable();
            let weights = members.iter().filter_map(|&rank| totals[rank].take()).collect_vec();
            groups.push(group.given_name(), &members, Some(&weights))?;
        }
        let space = self.instance.space().select_clients(&kept)?;
        Ok((Instance::new(space, groups, self.instance.k(), self.instance.z())?, kept))
    }

    /// The bound on the relative error of any cost that is at least `lower_bound`:
    /// (1 + (M/L)^(1/z))ᶻ − 1.
    pub fn error_bound(&self, lower_bound: f64) -> f64 {
        let z = f64::from(cost_exponent(self.instance));
        match self.movement() {
            0.0 => 0.0,
            movement => {
                (1.0 + MARGIN) * (z * (movement / lower_bound).powf(z.recip()).ln_1p()).exp_m1()
            }
        }
    }

    /// The M whose [`error_bound`](Self::error_bound) is just below `epsilon`.
    pub fn allowed_movement(&self, epsilon: f64, lower_bound: f64) -> f64 {
        let z = cost_exponent(self.instance);
        let root = ((epsilon * (1.0 - 10.0 * MARGIN)).ln_1p() / f64::from(z)).exp_m1();
        lower_bound * power(root, z)
    }

    fn movement_of(&self, group: Group<'_>) -> f64 {
        group.iter().map(|(member, weight)| self.moved(member, weight)).sum()
    }

    /// Never 0 for a weight that moves, even if the product underflows.
    fn moved(&self, client: usize, weight: f64) -> f64 {
        match self.partition.shift(client) {
            shift if shift == 0.0 || weight == 0.0 => 0.0,
            shift => (weight * power(shift, cost_exponent(self.instance)).max(f64::MIN_POSITIVE))
                .max(f64::MIN_POSITIVE),
        }
    }
}
