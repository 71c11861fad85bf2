//! How far a pass has to look from each part of space.

use super::tile::{Tile, lanes};

/// Tiles in a region.
pub(super) const REGION: usize = 8;

/// The regions in which some client has an interest in costs below a positive amount, in order.
#[derive(Default)]
pub(crate) struct Reach(pub(super) Vec<Interest>);

pub(super) struct Interest {
    pub region: usize,
    /// The largest of the amounts.
    pub cost: f64,
    /// One bit for each of the region's tiles that has one.
    pub tiles: u8,
}

impl Reach {
    pub fn of(costs: &[Tile]) -> Self {
        let mut reach = Self::default();
        costs.iter().enumerate().for_each(|(tile, costs)| reach.extend(tile, costs.largest()));
        reach
    }

    /// The tiles that have an interest.
    #[inline(always)]
    pub fn tiles(&self) -> impl Iterator<Item = usize> {
        self.0.iter().flat_map(|it| lanes(it.tiles.into()).map(|tile| it.region * REGION + tile))
    }

    /// Takes in the costs below `cost` in a tile. Tiles must come in order.
    pub fn extend(&mut self, tile: usize, cost: f64) {
        // A box's cost is computed with other rounding errors than those of the points in it.
        let (region, cost, tiles) = (tile / REGION, cost * (1.0 + 1e-6), 1 << (tile % REGION));
        match self.0.last_mut() {
            _ if cost <= 0.0 => {}
            Some(last) if last.region == region => {
                (last.cost, last.tiles) = (last.cost.max(cost), last.tiles | tiles);
            }
            _ => self.0.push(Interest { region, cost, tiles }),
        }
    }
}
