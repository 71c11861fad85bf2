//! Looks for centres that serve every client within a radius, by local search with weights.
//!
//! Each move covers one uncovered client by the best swap. Clients that stay uncovered grow
//! heavier, which lifts the search out of local optima. The worth of every swap is kept up to date
//! in a table, for sixteen neighbouring candidates at a time.

use std::collections::HashSet;

use rand::Rng;
use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;

use crate::solve::search::layout::problem::Problem;
use crate::solve::search::layout::reach::Reach;
use crate::solve::search::layout::tile::{LANES, Tile, lanes, vectorised};
use crate::solve::search::time::control::Control;
use crate::solve::search::time::work::Work;

/// The most free candidates that are looked at, and the most entries in the table (256 MiB).
const MOST_CANDIDATES: usize = 50_000;
const MOST_ENTRIES: usize = 1 << 26;
/// The most runs of candidates that a move weighs.
const MOST_TRIED: usize = 32;
/// Weights are halved when they add up to this, so that no sum overflows.
const HEAVIEST: i32 = 1 << 28;
/// Stands for a swap that is not allowed.
const BARRED: i32 = 1 << 30;

/// A value for each of a run of sixteen sites.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Run([i32; LANES]);

/// A *site* is a position in `candidates`, and a *place* one in `centers`.
pub(super) struct Cover {
    candidates: Vec<usize>,
    /// For each site, the clients that it covers. For each client, its sites: runs, with a bit for each.
    clients_of: Vec<Vec<u32>>,
    sites_of: Vec<Vec<(u32, u32)>>,
    /// Sites. The first `fixed` stay.
    centers: Vec<usize>,
    fixed: usize,
    clients: Vec<Client>,
    uncovered: Vec<usize>,
    /// For each place, the weight that only its centre covers.
    losses: Vec<i32>,
    /// For each run, for each place: how much of that each site covers. Then the same for the
    /// uncovered weight.
    table: Vec<Run>,
    total_weight: i32,
    /// The last moves' places and the sites that left them, which the next may not undo.
    recent: [(usize, usize); 2],
    pub work: Work,
}

#[derive(Clone, Copy)]
struct Client {
    weight: i32,
    covers: u32,
    /// The exclusive-or of its centres' places, which is the place itself when there is one.
    places: u32,
}

impl Cover {
    /// Starts from the centres `start`, and from `weights` for the first clients. `None` if stopped,
    /// or if k is too large.
    pub fn new(
        problem: &Problem<'_>,
        (start, weights): (&[usize], &[i32]),
        limits: &[Tile],
        control: &Control<'_>,
    ) -> Option<Self> {
        let (k, reach) = (start.len(), Reach::of(limits));
        let room = (MOST_ENTRIES / (k + 1)).checked_sub(k)?.clamp(1, MOST_CANDIDATES);
        let stride = problem.free.len().div_ceil(room).max(1);
        let (mut candidates, mut clients_of) = (Vec::new(), Vec::new());
        let mut sites_of = vec![Vec::<(u32, u32)>::new(); problem.clients.len()];
        let (mut seen, mut pairs) = (HashSet::new(), 0);
        let all = problem.free.iter().step_by(stride).chain(start);
        let others = problem.free.len().div_ceil(stride);
        for (rank, &candidate) in all.enumerate() {
            if rank % 64 == 0 && control.must_stop() {
                return None;
            }
            // Of candidates that cover the same clients, one is enough.
            let covered = covered_by(problem, candidate, limits, &reach);
            if rank < others && !seen.insert(covered.clone()) {
                continue;
            }
            let (run, bit) = ((candidates.len() / LANES) as u32, 1 << (candidates.len() % LANES));
            // A starting centre has a site of its own. Unless some were left out, it has another.
            for &client in covered.iter().filter(|_| rank < others || stride > 1) {
                match sites_of[client as usize].last_mut() {
                    Some(last) if last.0 == run => last.1 |= bit,
                    _ => sites_of[client as usize].push((run, bit)),
                }
            }
            pairs += covered.len();
            candidates.push(candidate);
            clients_of.push(covered);
        }
        let weights = weights.iter().copied().chain(std::iter::repeat(1)).take(sites_of.len());
        let mut cover = Self {
            centers: (candidates.len() - k..candidates.len()).collect(),
            fixed: problem.open.len(),
            clients: weights.map(|weight| Client { weight, covers: 0, places: 0 }).collect(),
            uncovered: Vec::new(),
            losses: vec![0; k + 1],
            table: vec![Run([0; LANES]); candidates.len().div_ceil(LANES) * (k + 1)],
            total_weight: 0,
            recent: [(usize::MAX, usize::MAX); 2],
            work: 300 * others + 20 * pairs,
            candidates,
            clients_of,
            sites_of,
        };
        for (place, &site) in (0..).zip(&cover.centers) {
            for &client in &cover.clients_of[site] {
                let client = &mut cover.clients[client as usize];
                (client.covers, client.places) = (client.covers + 1, client.places ^ place);
            }
        }
        cover.tabulate();
        Some(cover)
    }

    /// The present centres.
    pub fn centers(&self, problem: &Problem<'_>) -> Vec<usize> {
        problem.complete(self.centers.iter().map(|&site| self.candidates[site]))
    }

    pub fn weights(&self) -> Vec<i32> {
        self.clients.iter().map(|client| client.weight).collect()
    }

    /// Makes up to `moves` moves, and says whether every client is then covered.
    pub fn search(&mut self, moves: usize, random: &mut ChaCha8Rng, control: &Control<'_>) -> bool {
        let mut ties = Vec::new();
        for turn in 0..moves {
            let Some(&client) = self.uncovered.choose(random) else { break };
            if self.sites_of[client].is_empty() || (turn % 16 == 0 && control.must_stop()) {
                break;
            }
            let tabu = 1 + usize::from(random.random_bool(0.5));
            let swap = best_swap(self, client, tabu, &mut ties, random);
            let undone =
                swap.map_or((usize::MAX, usize::MAX), |(place, _)| (place, self.centers[place]));
            self.recent = [undone, self.recent[0]];
            make_move(self, swap);
            if self.total_weight > HEAVIEST {
                self.clients.iter_mut().for_each(|client| client.weight = client.weight / 2 + 1);
                self.tabulate();
            }
        }
        self.uncovered.is_empty()
    }

    fn tabulate(&mut self) {
        self.losses.fill(0);
        self.table.fill(Run([0; LANES]));
        self.uncovered = (0..self.clients.len()).filter(|&p| self.clients[p].covers == 0).collect();
        self.total_weight = self.clients.iter().map(|client| client.weight).sum();
        (0..self.clients.len()).for_each(|client| self.enter(client, self.clients[client].weight));
    }

    /// Adds weight to the client's account, if a swap can change whether it is covered.
    #[inline(always)]
    fn enter(&mut self, client: usize, weight: i32) {
        let (Client { covers, places, .. }, k) = (self.clients[client], self.centers.len());
        let account = match covers {
            0 => k,
            1 => places as usize,
            _ => return,
        };
        self.losses[account] += weight;
        for &(run, bits) in &self.sites_of[client] {
            let Run(entries) = &mut self.table[run as usize * (k + 1) + account];
            for (lane, entry) in entries.iter_mut().enumerate() {
                *entry += if bits & (1 << lane) != 0 { weight } else { 0 };
            }
        }
        self.work += 5 + 2 * self.sites_of[client].len();
    }

    /// Adds or removes the cover of one client by the centre at `place`.
    #[inline(always)]
    fn count(&mut self, client: usize, place: usize, change: i32) {
        let Client { weight, covers, places } = self.clients[client];
        self.enter(client, -weight);
        self.clients[client] = Client {
            weight,
            covers: covers.wrapping_add_signed(change),
            places: places ^ place as u32,
        };
        self.enter(client, weight);
        if self.clients[client].covers == 0 {
            self.uncovered.push(client);
        }
    }
}

vectorised!(
    /// The place and the site of the swap that covers `client` and leaves least weight uncovered.
    fn best_swap(
        cover: &mut Cover,
        client: usize,
        tabu: usize,
        ties: &mut Vec<usize>,
        random: &mut ChaCha8Rng,
    ) -> Option<(usize, usize)> {
        let (k, recent) = (cover.centers.len(), &cover.recent[..tabu]);
        let mut losses = cover.losses[..k].to_vec();
        losses[..cover.fixed].fill(BARRED);
        recent
            .iter()
            .filter(|(place, _)| *place < k)
            .for_each(|&(place, _)| losses[place] = BARRED);
        let runs = &cover.sites_of[client];
        let stride = runs.len().div_ceil(MOST_TRIED);
        let mut least = BARRED / 2;
        ties.clear();
        for &(run, bits) in runs.iter().skip(random.random_range(0..stride)).step_by(stride) {
            let entries = &cover.table[run as usize * (k + 1)..][..k + 1];
            let mut changes = [BARRED; LANES];
            for (Run(spared), &loss) in entries.iter().zip(&losses) {
                for lane in 0..LANES {
                    changes[lane] = changes[lane].min(loss - spared[lane]);
                }
            }
            let changes = std::hint::black_box(changes);
            for lane in lanes(bits) {
                let (site, change) =
                    (run as usize * LANES + lane, changes[lane] - entries[k].0[lane]);
                if change <= least && recent.iter().all(|&(_, left)| left != site) {
                    if change < least {
                        ties.clear();
                    }
                    least = change;
                    ties.push(site);
                }
            }
            cover.work += 30 + k / 2;
        }
        let &site = ties.choose(random)?;
        let entries = &cover.table[site / LANES * (k + 1)..][..k + 1];
        let change = |place: usize| losses[place] - entries[place].0[site % LANES];
        let first = random.random_range(0..k);
        cover.work += 200 + 3 * k;
        (first..k).chain(0..first).min_by_key(|&place| change(place)).map(|place| (place, site))
    }

    /// Makes the swap, if there is one, and then makes the uncovered clients heavier.
    fn make_move(cover: &mut Cover, swap: Option<(usize, usize)>) {
        let lists = std::mem::take(&mut cover.clients_of);
        if let Some((place, site)) = swap {
            // Both lists are in order, and nothing changes for a client that is in both.
            let (old, new) =
                (&lists[std::mem::replace(&mut cover.centers[place], site)], &lists[site]);
            let (mut at_old, mut at_new) = (0, 0);
            while at_old < old.len() || at_new < new.len() {
                let [leaving, coming] =
                    [old.get(at_old), new.get(at_new)].map(|it| it.map_or(u32::MAX, |&p| p));
                if leaving != coming {
                    cover.count(
                        leaving.min(coming) as usize,
                        place,
                        if leaving < coming { -1 } else { 1 },
                    );
                }
                at_old += usize::from(leaving <= coming);
                at_new += usize::from(coming <= leaving);
            }
            cover.work += 3 * (old.len() + new.len());
        }
        cover.clients_of = lists;
        let clients = &cover.clients;
        cover.uncovered.retain(|&client| clients[client].covers == 0);
        for at in 0..cover.uncovered.len() {
            let client = cover.uncovered[at];
            cover.clients[client].weight += 1;
            cover.total_weight += 1;
            cover.enter(client, 1);
        }
    }

    fn covered_by(
        problem: &Problem<'_>,
        candidate: usize,
        limits: &[Tile],
        reach: &Reach,
    ) -> Vec<u32> {
        let mut covered = Vec::new();
        problem.costs.within(
            candidate,
            reach,
            #[inline(always)]
            |tile, costs| {
                for lane in lanes(costs.below(limits[tile])) {
                    covered.push((tile * LANES + lane) as u32);
                }
            },
        );
        covered
    }
);
