//! The costs of listed pairs, by candidate. Every other pair has one and the same cost.

use std::ops::Range;

use super::tile::{LANES, Tile};
use crate::instance::Listed;

pub(super) struct Sparse {
    /// For each candidate: the lanes of the clients that it reaches, increasing, with their costs.
    columns: Vec<Vec<(usize, f64)>>,
    absent: f64,
    tiles: usize,
}

impl Sparse {
    pub fn new(listed: &Listed, tiles: &[[usize; LANES]], cost: impl Fn(f64) -> f64) -> Self {
        let mut columns = vec![Vec::new(); listed.candidate_count()];
        for (lane, &client) in tiles.as_flattened().iter().enumerate() {
            for (candidate, distance) in listed.pairs(client) {
                columns[candidate].push((lane, cost(distance)));
            }
        }
        columns.iter_mut().for_each(Vec::shrink_to_fit);
        Self { columns, absent: cost(listed.absent), tiles: tiles.len() }
    }

    pub fn tile(&self, candidate: usize, tile: usize) -> Tile {
        let column = &self.columns[candidate];
        self.take(&mut &column[column.partition_point(|pair| pair.0 < tile * LANES)..], tile)
    }

    /// Visits the tiles that hold a listed pair, and all of each run of tiles whose reach takes in
    /// the absent pairs.
    #[inline(always)]
    pub fn within(
        &self,
        candidate: usize,
        runs: impl Iterator<Item = (Range<usize>, f64)>,
        mut visit: impl FnMut(usize, Tile),
    ) {
        let mut rest = self.columns[candidate].as_slice();
        for (Range { start: mut tile, end }, reach) in runs {
            while rest.first().is_some_and(|pair| pair.0 < tile * LANES) {
                rest = &rest[1..];
            }
            loop {
                if reach < self.absent {
                    tile = rest.first().map_or(end, |pair| pair.0 / LANES);
                }
                if tile >= end.min(self.tiles) {
                    break;
                }
                visit(tile, self.take(&mut rest, tile));
                tile += 1;
            }
        }
    }

    /// Takes a tile's pairs off the front of a column.
    #[inline(always)]
    fn take(&self, column: &mut &[(usize, f64)], tile: usize) -> Tile {
        let mut costs = Tile::splat(self.absent);
        while let [(lane, cost), rest @ ..] = *column
            && lane / LANES == tile
        {
            costs.0[lane % LANES] = *cost;
            *column = rest;
        }
        costs
    }
}
