//! Short lists of the pairs that matter when there are many centres.

use crate::solve::search::layout::problem::Problem;
use crate::solve::search::layout::reach::Reach;
use crate::solve::search::layout::tile::{LANES, PerClient, Tile, lanes, vectorised};
use crate::solve::search::time::control::Control;

/// A client's horizon is its cost to the centre of this rank in a good solution.
const HORIZON_RANK: usize = 5;
/// The most pairs in the lists, which then take 512 MiB.
const MOST_PAIRS: usize = 1 << 24;

/// Every pair within its client's horizon. A *site* is a position in `candidates`.
pub(super) struct Neighbors {
    pub candidates: Vec<usize>,
    /// What a client is taken to pay when no centre is within its horizon.
    pub horizons: Vec<f64>,
    /// For each site, its clients and their costs.
    pub clients_of: Vec<Vec<(u32, f64)>>,
    /// For each client, its sites and their costs, cheapest first.
    pub sites_of: Vec<Vec<(u32, f64)>>,
}

impl Neighbors {
    /// Lists as many of the first `candidates` as fit. `None` if stopped, or if k do not fit.
    pub fn new(
        problem: &Problem<'_>,
        centers: &[usize],
        mut candidates: Vec<usize>,
        control: &Control<'_>,
    ) -> Option<Self> {
        let horizons = horizons(problem, centers);
        let (reach, mut pairs) = (Reach::of(&horizons), 0);
        let mut clients_of = Vec::new();
        let mut sites_of = vec![Vec::new(); problem.clients.len()];
        for (site, &candidate) in (0..).zip(&candidates) {
            let mut clients = clients_within(problem, candidate, &horizons, &reach);
            pairs += clients.len();
            if pairs > MOST_PAIRS || control.must_stop() {
                break;
            }
            // Then the clients that a swap affects come first, which the processor can predict.
            let depth = |&(client, cost): &(u32, f64)| cost / horizons.at(client as usize);
            clients.sort_by(|a, b| depth(a).total_cmp(&depth(b)));
            clients.iter().for_each(|&(client, cost)| sites_of[client as usize].push((site, cost)));
            clients_of.push(clients);
        }
        candidates.truncate(clients_of.len());
        sites_of.iter_mut().for_each(|sites| sites.sort_by(|a, b| a.1.total_cmp(&b.1)));
        let horizons = (0..problem.clients.len()).map(|client| horizons.at(client)).collect();
        (candidates.len() > problem.k() && !control.must_stop()).then_some(Self {
            candidates,
            horizons,
            clients_of,
            sites_of,
        })
    }

    /// About `count` sites near `site`, which is the first: those of the clients nearest to it, and
    /// so on outwards.
    pub fn around(&self, site: usize, count: usize) -> Vec<usize> {
        let (mut sites, mut seen) = (vec![site], vec![false; self.candidates.len()]);
        seen[site] = true;
        let mut next = 0;
        while sites.len() < count && next < sites.len() {
            for &(client, _) in self.clients_of[sites[next]].iter().take(2) {
                let near = self.sites_of[client as usize].iter().map(|&(site, _)| site as usize);
                sites.extend(near.filter(|&site| !std::mem::replace(&mut seen[site], true)));
            }
            next += 1;
        }
        sites.truncate(count);
        sites
    }

    /// The weighted sum of the clients' costs.
    pub fn cost(&self, weights: &[f64], open: &[bool]) -> f64 {
        (0..)
            .zip(weights)
            .map(|(client, weight)| weight * self.two_nearest(client, open)[0].1)
            .sum()
    }

    /// The two nearest of the sites that are `open`, with their costs.
    #[inline]
    pub fn two_nearest(&self, client: usize, open: &[bool]) -> [(Option<u32>, f64); 2] {
        let mut sites = self.sites_of[client].iter().filter(|&&(site, _)| open[site as usize]);
        let beyond = (None, self.horizons[client]);
        [(); 2].map(|()| sites.next().map_or(beyond, |&(site, cost)| (Some(site), cost)))
    }
}

vectorised!(
    fn horizons(problem: &Problem<'_>, centers: &[usize]) -> Vec<Tile> {
        let mut horizons = Vec::with_capacity(problem.tiles());
        for (tile, &weights) in problem.weights.heaviest.iter().enumerate() {
            let mut least = [Tile::splat(f64::INFINITY); HORIZON_RANK];
            for &center in centers {
                let mut costs = problem.costs.tile(center, tile);
                for least in &mut least {
                    (*least, costs) = (least.min(costs), least.max(costs));
                }
            }
            horizons.push(Tile::ZERO.if_below(weights, least[HORIZON_RANK - 1], Tile::ZERO));
        }
        horizons
    }

    fn clients_within(
        problem: &Problem<'_>,
        candidate: usize,
        horizons: &[Tile],
        reach: &Reach,
    ) -> Vec<(u32, f64)> {
        let mut clients = Vec::new();
        problem.costs.within(
            candidate,
            reach,
            #[inline(always)]
            |tile, costs| {
                for lane in lanes(costs.below(horizons[tile])) {
                    clients.push(((tile * LANES + lane) as u32, costs.0[lane]));
                }
            },
        );
        clients
    }
);
