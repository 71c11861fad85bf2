//! Distances for only some of the pairs, in memory proportional to their number.

use std::sync::Arc;

/// For each client, the candidates that reach it. Clones share their storage.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Listed {
    candidate_count: usize,
    /// Where each client starts in the two lists, and where the last one ends.
    starts: Arc<Vec<usize>>,
    /// Increasing within each client.
    candidates: Arc<Vec<u32>>,
    pub(super) distances: Arc<Vec<f64>>,
    /// The distance of every other pair: infinite, or the penalty in a search's own copy.
    pub absent: f64,
}

impl Listed {
    /// From `(client, candidate, distance)` in increasing order, with no pair twice.
    pub(super) fn new(
        clients: usize,
        candidate_count: usize,
        pairs: impl Iterator<Item = (usize, usize, f64)>,
    ) -> Self {
        let (mut starts, mut candidates, mut distances) = (Vec::new(), Vec::new(), Vec::new());
        let mut last = None;
        for (client, candidate, distance) in pairs {
            assert!(client < clients && candidate < candidate_count, "a pair is out of range");
            assert!(last.replace((client, candidate)) < last, "the pairs are out of order");
            starts.resize(client + 1, candidates.len());
            // There are at most `MAX_POINTS` candidates.
            candidates.push(candidate as u32);
            distances.push(distance);
        }
        starts.resize(clients + 1, candidates.len());
        let (starts, candidates) = (Arc::new(starts), Arc::new(candidates));
        let (distances, absent) = (Arc::new(distances), f64::INFINITY);
        Self { candidate_count, starts, candidates, distances, absent }
    }

    pub fn client_count(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn candidate_count(&self) -> usize {
        self.candidate_count
    }

    /// The distances of all the listed pairs.
    pub fn distances(&self) -> &[f64] {
        &self.distances
    }

    /// A client's candidates, in increasing order, and its distances to them.
    pub fn row(&self, client: usize) -> (&[u32], &[f64]) {
        let span = self.starts[client]..self.starts[client + 1];
        (&self.candidates[span.clone()], &self.distances[span])
    }

    /// Each of a client's candidates with its distance.
    pub fn pairs(&self, client: usize) -> impl Iterator<Item = (usize, f64)> + Clone {
        let (candidates, distances) = self.row(client);
        candidates.iter().zip(distances).map(|(&candidate, &to)| (candidate as usize, to))
    }

    pub(super) fn distance(&self, client: usize, candidate: usize) -> f64 {
        assert!(candidate < self.candidate_count, "there is no candidate {candidate}");
        let (candidates, distances) = self.row(client);
        candidates.binary_search(&(candidate as u32)).map_or(self.absent, |at| distances[at])
    }

    /// Each client's nearest of one or more centres, in time proportional to the listed pairs.
    /// A tie goes to the centre listed first, as does a client that none reaches.
    ///
    /// No listed distance may exceed [`absent`](Self::absent).
    pub(super) fn nearest(&self, centers: &[usize]) -> impl Iterator<Item = usize> {
        let mut ranks = vec![None; self.candidate_count];
        centers.iter().enumerate().rev().for_each(|(rank, &center)| ranks[center] = Some(rank));
        (0..self.client_count()).map(move |client| {
            let ranked = self.pairs(client).filter_map(|(at, to)| Some((to, ranks[at]?)));
            let best = ranked.reduce(|best, next| if next < best { next } else { best });
            centers[best.map_or(0, |(_, rank)| rank)]
        })
    }

    pub(super) fn select_clients(&self, positions: &[usize]) -> Self {
        let pairs = positions.iter().enumerate().flat_map(|(position, &client)| {
            self.pairs(client).map(move |(candidate, to)| (position, candidate, to))
        });
        Self { absent: self.absent, ..Self::new(positions.len(), self.candidate_count, pairs) }
    }

    pub(super) fn select_candidates(&self, positions: &[usize]) -> Self {
        let mut copies = vec![Vec::new(); self.candidate_count];
        positions.iter().enumerate().for_each(|(position, &old)| copies[old].push(position));
        let pairs = (0..self.client_count()).flat_map(|client| {
            let mut row = Vec::new();
            for (old, to) in self.pairs(client) {
                row.extend(copies[old].iter().map(|&position| (client, position, to)));
            }
            row.sort_unstable_by_key(|&(_, position, _)| position);
            row
        });
        Self { absent: self.absent, ..Self::new(self.client_count(), positions.len(), pairs) }
    }

    /// The same pairs with other distances, and a finite one for the absent pairs.
    pub(super) fn repriced(&self, change: impl Fn(f64) -> f64, absent: f64) -> Self {
        let distances: Vec<_> = self.distances.iter().map(|&distance| change(distance)).collect();
        assert!(distances.iter().all(|distance| (0.0..absent).contains(distance)));
        Self { distances: Arc::new(distances), absent, ..self.clone() }
    }
}
