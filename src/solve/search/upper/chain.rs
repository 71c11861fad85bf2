//! Swaps among the sites of [`Neighbors`], in time that depends only on the clients they affect.

use super::neighbors::Neighbors;
use crate::solve::search::time::work::Work;

/// Open sites, with what is needed to price a swap on a weighted sum of the clients' costs.
pub(super) struct Chain<'a> {
    neighbors: &'a Neighbors,
    pub open: Vec<bool>,
    /// The sites that may change, as marks, and those of them that are open.
    loose: Vec<bool>,
    pub centers: Vec<usize>,
    pub clients: Vec<Client>,
    /// For each open site, what closing it would lose. A last entry takes the unserved clients.
    pub losses: Vec<f64>,
    /// The one of `centers` with the least loss.
    pub cheapest: usize,
    /// How much of each loss the site being priced would spare, and where that is not 0.
    spared: Vec<f64>,
    touched: Vec<usize>,
    /// The change in the sum since the sites were loosened.
    pub change: f64,
    pub work: Work,
}

#[derive(Clone, Copy)]
pub(super) struct Client {
    weight: f64,
    pub first: f64,
    second: f64,
    site: usize,
}

impl<'a> Chain<'a> {
    pub fn new(neighbors: &'a Neighbors, open: Vec<bool>, weights: &[f64]) -> Self {
        let mut chain = Self {
            neighbors,
            loose: vec![false; open.len() + 1],
            centers: Vec::new(),
            change: 0.0,
            clients: vec![Client { weight: 0.0, first: 0.0, second: 0.0, site: 0 }; weights.len()],
            losses: vec![0.0; open.len() + 1],
            cheapest: 0,
            spared: vec![0.0; open.len() + 1],
            touched: Vec::new(),
            work: 0,
            open,
        };
        (0..weights.len()).for_each(|client| chain.reassign(client));
        chain.reweigh(weights);
        chain
    }

    /// Lets the sites change, until they are fastened again.
    pub fn loosen(&mut self, sites: &[usize]) {
        sites.iter().for_each(|&site| self.loose[site] = true);
        self.centers = sites.iter().copied().filter(|&site| self.open[site]).collect();
        self.change = 0.0;
        self.find_cheapest();
    }

    pub fn fasten(&mut self, sites: &[usize]) {
        sites.iter().for_each(|&site| self.loose[site] = false);
    }

    /// Makes `centers` the open ones among the loose sites.
    pub fn return_to(&mut self, centers: &[usize]) {
        let leaving: Vec<usize> =
            self.centers.iter().copied().filter(|site| !centers.contains(site)).collect();
        let coming: Vec<usize> = centers.iter().copied().filter(|&site| !self.open[site]).collect();
        leaving.into_iter().zip(coming).for_each(|(closed, opened)| self.swap(closed, opened));
    }

    pub fn reweigh(&mut self, weights: &[f64]) {
        self.losses.fill(0.0);
        for (client, &weight) in self.clients.iter_mut().zip(weights) {
            client.weight = weight;
            self.losses[client.site] += weight * (client.second - client.first);
        }
        self.work += 10 * weights.len();
    }

    /// Swaps a loose site in for the best centre to close, if that adds less than `allowed`.
    pub fn try_site(&mut self, site: usize, allowed: f64) {
        if self.open[site] {
            return;
        }
        let (list, mut saved) = (&self.neighbors.clients_of[site], 0.0);
        for &(client, cost) in list {
            let Client { weight, first, second, site } = self.clients[client as usize];
            if cost < second {
                if self.spared[site] == 0.0 {
                    self.touched.push(site);
                }
                let kept = if cost > first { cost } else { first };
                saved += weight * (kept - cost);
                self.spared[site] += weight * (second - kept);
            }
        }
        let (mut closed, mut least) = (self.cheapest, self.losses[self.cheapest]);
        for center in self.touched.drain(..) {
            let loss = self.losses[center] - std::mem::take(&mut self.spared[center]);
            if loss < least && self.loose[center] {
                (closed, least) = (center, loss);
            }
        }
        self.work += 40 + 3 * list.len();
        if least - saved < allowed {
            self.swap(closed, site);
        }
    }

    pub fn swap(&mut self, closed: usize, opened: usize) {
        (self.open[closed], self.open[opened]) = (false, true);
        if let Some(center) = self.centers.iter_mut().find(|center| **center == closed) {
            *center = opened;
        }
        self.losses[opened] = 0.0;
        let neighbors = self.neighbors;
        for &(client, cost) in
            neighbors.clients_of[closed].iter().chain(&neighbors.clients_of[opened])
        {
            if cost <= self.clients[client as usize].second {
                self.reassign(client as usize);
            }
        }
        self.find_cheapest();
    }

    fn reassign(&mut self, client: usize) {
        let [(site, first), (_, second)] = self.neighbors.two_nearest(client, &self.open);
        let (site, old) =
            (site.map_or(self.open.len(), |site| site as usize), self.clients[client]);
        self.losses[old.site] -= old.weight * (old.second - old.first);
        self.losses[site] += old.weight * (second - first);
        self.change += old.weight * (first - old.first);
        self.clients[client] = Client { first, second, site, ..old };
        self.work += 15 + self.neighbors.sites_of[client].len() / 3;
    }

    fn find_cheapest(&mut self) {
        let mut least = f64::INFINITY;
        for &center in &self.centers {
            if self.losses[center] < least {
                (self.cheapest, least) = (center, self.losses[center]);
            }
        }
        self.work += self.centers.len();
    }
}
