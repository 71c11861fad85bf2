//! Looks for centres that serve every client within a radius, by local search with weights.
//!
//! Each move covers one uncovered client by the best swap. Clients that stay uncovered grow
//! heavier, which lifts the search out of local optima.

use std::collections::HashSet;

use rand::Rng;
use rand_chacha::ChaCha8Rng;

use crate::solve::search::layout::problem::Problem;
use crate::solve::search::layout::tile::{LANES, Tile, vectorised};
use crate::solve::search::time::control::Control;

/// The most candidates that a move weighs. Beyond it they are thinned evenly.
const MOST_TRIED: usize = 400;
/// The most free candidates that are looked at at all.
const MOST_CANDIDATES: usize = 50_000;

struct Cover {
    /// The starting centres come first.
    candidates: Vec<usize>,
    /// For each of `candidates`, the clients that it covers, and the reverse.
    clients_of: Vec<Vec<u32>>,
    candidates_of: Vec<Vec<u32>>,
    /// Positions in `candidates`.
    centers: Vec<usize>,
    /// The move before which each candidate may be neither opened nor closed.
    frozen_until: Vec<usize>,
    clients: Vec<Client>,
}

#[derive(Clone, Copy)]
struct Client {
    weight: i64,
    covers: u32,
    /// The exclusive-or of its centres' places, which is the place itself when there is one.
    places: u32,
}

/// Centres that serve each client below its limit, if `moves` moves from `start` find some.
pub(super) fn find(
    problem: &Problem<'_>,
    (start, limits): (&[usize], &[Tile]),
    moves: usize,
    random: &mut ChaCha8Rng,
    control: &Control<'_>,
) -> Option<Vec<usize>> {
    let mut cover = Cover::new(problem, start, limits, control)?;
    for turn in 0..moves {
        let uncovered: Vec<usize> =
            (0..cover.clients.len()).filter(|&client| cover.clients[client].covers == 0).collect();
        if uncovered.is_empty() {
            return Some(problem.complete(cover.centers.iter().map(|&at| cover.candidates[at])));
        }
        uncovered.iter().for_each(|&client| cover.clients[client].weight += 1);
        let client = uncovered[random.random_range(0..uncovered.len())];
        if cover.candidates_of[client].is_empty() || control.must_stop() {
            break;
        }
        if let Some((place, candidate)) = cover.best_swap(client, problem.open.len(), turn, random)
        {
            cover.frozen_until[cover.centers[place]] = turn + random.random_range(2..4);
            cover.frozen_until[candidate] = turn + 2;
            cover.count(place, -1);
            cover.centers[place] = candidate;
            cover.count(place, 1);
        }
    }
    None
}

impl Cover {
    fn new(
        problem: &Problem<'_>,
        start: &[usize],
        limits: &[Tile],
        control: &Control<'_>,
    ) -> Option<Self> {
        let stride = problem.free.len().div_ceil(MOST_CANDIDATES).max(1);
        let (mut candidates, mut clients_of) = (Vec::new(), Vec::new());
        let mut candidates_of = vec![Vec::new(); problem.clients.len()];
        let mut seen = HashSet::new();
        for (rank, &candidate) in
            start.iter().chain(problem.free.iter().step_by(stride)).enumerate()
        {
            if rank % 64 == 0 && control.must_stop() {
                return None;
            }
            // Of candidates that cover the same clients, one is enough.
            let covered = covered_by(problem, candidate, limits);
            if seen.insert(covered.clone()) || rank < start.len() {
                covered
                    .iter()
                    .for_each(|&p| candidates_of[p as usize].push(candidates.len() as u32));
                candidates.push(candidate);
                clients_of.push(covered);
            }
        }
        let mut cover = Self {
            frozen_until: vec![0; candidates.len()],
            candidates,
            clients_of,
            candidates_of,
            centers: (0..start.len()).collect(),
            clients: vec![Client { weight: 1, covers: 0, places: 0 }; problem.clients.len()],
        };

        (0..start.len()).for_each(|place| cover.count(place, 1));
        Some(cover)
    }

    /// Adds or removes the cover of the centre at `place`.
    fn count(&mut self, place: usize, change: i32) {
        for &client in &self.clients_of[self.centers[place]] {
            let client = &mut self.clients[client as usize];
            client.covers = client.covers.wrapping_add_signed(change);
            client.places ^= place as u32;
        }
    }

    /// The place and the candidate of the swap that covers `client` and leaves least weight
    /// uncovered. The first `fixed` places keep their centres.
    fn best_swap(
        &self,
        client: usize,
        fixed: usize,
        turn: usize,
        random: &mut ChaCha8Rng,
    ) -> Option<(usize, usize)> {
        // One more account than there are centres takes the weight that a swap newly covers, and
        // another the weight that no swap can uncover.
        let k = self.centers.len();
        let account =
            |client: &Client| [k, client.places as usize, k + 1][client.covers.min(2) as usize];
        let accounts: Vec<(usize, i64)> =
            self.clients.iter().map(|c| (account(c), c.weight)).collect();
        let mut losses = vec![0; k + 2];
        accounts.iter().filter(|a| a.0 < k).for_each(|&(place, weight)| losses[place] += weight);
        let frozen = |candidate: usize| self.frozen_until[candidate] > turn;
        (0..k)
            .filter(|&p| p < fixed || frozen(self.centers[p]))
            .for_each(|p| losses[p] = i64::MAX / 2);

        let options = &self.candidates_of[client];
        let stride = options.len().div_ceil(MOST_TRIED);
        let options = options.iter().skip(random.random_range(0..stride)).step_by(stride);
        let (mut best, mut least, mut ties) = (None, i64::MAX / 4, 0);
        let mut after = losses.clone();
        for candidate in options.map(|&at| at as usize).filter(|&at| !frozen(at)) {
            after.copy_from_slice(&losses);
            for &covered in &self.clients_of[candidate] {
                let (account, weight) = accounts[covered as usize];
                after[account] -= weight;
            }
            for (place, loss) in after[..k].iter().enumerate() {
                let change = loss + after[k];
                if change <= least {
                    ties = if change < least { 1 } else { ties + 1 };
                    least = change;
                    if random.random_range(0..ties) == 0 {
                        best = Some((place, candidate));
                    }
                }
            }
        }
        best
    }
}

vectorised!(
    fn covered_by(problem: &Problem<'_>, candidate: usize, limits: &[Tile]) -> Vec<u32> {
        let mut covered = Vec::new();
        for (tile, &limits) in limits.iter().enumerate() {
            let mut lanes = problem.costs.tile(candidate, tile).below(limits);
            while lanes != 0 {
                covered.push((tile * LANES) as u32 + lanes.trailing_zeros());
                lanes &= lanes - 1;
            }
        }
        covered
    }
);
