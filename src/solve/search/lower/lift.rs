//! Carries duals between a problem and its coarse copy.

use super::duals::Duals;
use crate::solve::search::layout::coarse::Coarse;
use crate::solve::search::layout::order::arg_max;
use crate::solve::search::layout::tile::{LANES, PerClient, Tile};

/// A candidate that is opened at least this far shapes the prices within a cell.
const SHAPING_OPENING: f64 = 0.05;

impl Coarse<'_> {
    /// Gives each cell the sum of its clients' prices.
    pub fn lower(&self, duals: &Duals) -> Duals {
        let mut prices = vec![Tile::ZERO; self.problem.tiles()];
        for (cell, tiles) in duals.prices.chunks(self.cell / LANES).enumerate() {
            *prices.at_mut(cell) = tiles.total();
        }
        Duals { multipliers: duals.multipliers.clone(), prices, counts: duals.counts.clone() }
    }

    /// Shares out each cell's price. The bound bends where a price meets the cost of a used
    /// candidate, so each client keeps its delegate's distance from the nearest such cost. What
    /// lies beyond the cell's limit pays for a ball, which binds the delegate alone.
    pub fn lift(&self, duals: &Duals, openings: &[(usize, f64)], limits: &[Tile]) -> Duals {
        let (cell_weights, mut prices) = (duals.blended(&self.problem), duals.blended(self.whole));
        let shaping: Vec<usize> =
            openings.iter().filter(|o| o.1 >= SHAPING_OPENING).map(|o| o.0).collect();
        let tiles_per_cell = self.cell / LANES;
        for (cell, &delegate) in self.delegates.iter().enumerate() {
            let (price, weight) = (duals.prices.at(cell), cell_weights.at(cell));
            let worth = (price / weight).max(0.0).min(limits.at(cell));
            let offset = |candidate| worth - self.problem.costs.pair(cell, candidate);
            let anchor = arg_max(shaping.iter().copied(), |candidate| -offset(candidate).abs());
            for tile in cell * tiles_per_cell..prices.len().min((cell + 1) * tiles_per_cell) {
                let worths = self.whole.costs.tile(anchor, tile) + offset(anchor);
                prices[tile] = prices[tile] * worths.max(Tile::ZERO);
            }
            *prices.at_mut(delegate) += (price - weight * worth).max(0.0);
        }
        Duals { multipliers: duals.multipliers.clone(), prices, counts: duals.counts.clone() }
    }
}
