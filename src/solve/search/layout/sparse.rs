//! The costs of listed pairs, by candidate. Every other pair has one and the same cost.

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

    /// Visits the tiles that hold a listed pair, and all of each region of `width` tiles whose
    /// reach takes in the absent pairs.
    #[inline(always)]
    pub fn within(
        &self,
        candidate: usize,
        reaches: &[f64],
        width: usize,
        mut visit: impl FnMut(usize, Tile),
    ) {
        let mut rest = self.columns[candidate].as_slice();
        for (region, &reach) in reaches.iter().enumerate() {
            let (mut tile, end) = (region * width, self.tiles.min((region + 1) * width));
            loop {
                if reach < self.absent {
                    tile = rest.first().map_or(end, |pair| pair.0 / LANES);
                }
                if tile >= end {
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
