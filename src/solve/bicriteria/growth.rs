//! A set of centres that only grows.

use std::collections::BTreeSet;

use rand::Rng;
use rand::distr::Distribution;
use rand::distr::weighted::WeightedIndex;
use rayon::prelude::*;

use crate::instance::{Group, Instance};
use crate::solve::run::Run;

/// How many candidates compete to be the next centre.
const TRIALS: usize = 8;

pub(super) struct Growth<'a> {
    instance: &'a Instance,
    centers: BTreeSet<usize>,
    client_costs: Vec<f64>,
}

impl<'a> Growth<'a> {
    pub fn new(instance: &'a Instance, centers: &[usize]) -> Self {
        let client_costs = instance.client_costs(centers);
        Self { instance, centers: centers.iter().copied().collect(), client_costs }
    }

    pub fn len(&self) -> usize {
        self.centers.len()
    }

    pub fn into_centers(self) -> Vec<usize> {
        self.centers.into_iter().collect()
    }

    pub fn cost(&self) -> f64 {
        if self.centers.is_empty() { f64::INFINITY } else { self.worst_group().1 }
    }

    pub fn add_all(&mut self, centers: &[usize]) {
        let new: Vec<_> = centers.iter().copied().filter(|&it| self.centers.insert(it)).collect();
        for (cost, to_new) in self.client_costs.iter_mut().zip(self.instance.client_costs(&new)) {
            *cost = cost.min(to_new);
        }
    }

    /// Adds centres near costly members of the worst group, until the cost is at most `target`,
    /// there are `limit` centres, or no candidate is nearer to any member.
    pub fn relieve_worst_group(
        &mut self,
        target: f64,
        limit: usize,
        random: &mut impl Rng,
        run: &Run<'_>,
    ) {
        if self.centers.is_empty() {
            self.add_all(&[self.nearest_candidate(0)]);
        }
        // What each client costs at its nearest candidate, once that has been looked up.
        let mut floors = vec![0.0; self.client_costs.len()];
        while self.len() < limit && run.cut_short().is_none() {
            let (group, cost) = self.worst_group();
            let excess = group.iter().map(|(p, w)| w * (self.client_costs[p] - floors[p]).max(0.0));
            let Some(members) = WeightedIndex::new(excess).ok().filter(|_| cost > target) else {
                return;
            };
            let drawn: Vec<_> =
                (0..TRIALS).map(|_| group.members()[members.sample(random)]).collect();
            let trial = |&client: &usize| {
                let candidate = self.nearest_candidate(client);
                (candidate, self.saving(group, candidate))
            };
            let trials: Vec<_> = drawn.par_iter().map(trial).collect();
            for (&client, &(candidate, _)) in drawn.iter().zip(&trials) {
                floors[client] = self.instance.pair_cost(client, candidate);
            }
            let helpful = trials.into_iter().filter(|&(_, saving)| saving > 0.0);
            self.add_all(helpful.max_by(|a, b| a.1.total_cmp(&b.1)).map(|it| it.0).as_slice());
        }
    }

    fn worst_group(&self) -> (Group<'a>, f64) {
        let groups = self.instance.groups();
        let costs = groups.iter().map(|group| (group, group.cost(&self.client_costs)));
        costs.fold((groups.get(0), 0.0), |worst, next| if next.1 > worst.1 { next } else { worst })
    }

    fn nearest_candidate(&self, client: usize) -> usize {
        let costs =
            (0..self.instance.candidate_count()).map(|f| (f, self.instance.pair_cost(client, f)));
        costs.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(candidate, _)| candidate)
    }

    fn saving(&self, group: Group<'_>, candidate: usize) -> f64 {
        let saved = |client| self.client_costs[client] - self.instance.pair_cost(client, candidate);
        group.iter().map(|(client, weight)| weight * f64::max(saved(client), 0.0)).sum()
    }
}
