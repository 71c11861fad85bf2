//! The search's pair costs δ(p,f)ᶻ, a tile of clients at a time.
//!
//! A candidate's column is kept once computed if all the columns would fit. Otherwise it is
//! computed as needed, skipping the regions of clients whose bounding box is too far away.

use std::sync::OnceLock;

use super::coordinates::{Coordinates, flush};
use super::reach::{Interest, REGION, Reach};
use super::sparse::Sparse;
use super::tile::{LANES, Tile, vectorised};
use crate::instance::{Instance, Metric, power};

/// Columns are kept up to this many pairs for each coordinate that a distance has to read.
const KEPT_PAIRS_PER_AXIS: usize = 1 << 19;
const MOST_KEPT_PAIRS: usize = 1 << 26;
/// From this dimension on, reading the clients' coordinates costs more than the arithmetic. Then
/// several columns are computed at once, each tile for all of them while it is in the cache.
const WIDE: usize = 32;
pub(crate) const COLUMNS_AT_ONCE: usize = 16;

pub(crate) struct Costs<'a> {
    instance: &'a Instance,
    /// The instance's client in each lane. The last tile is filled by repeating a client.
    clients: Vec<[usize; LANES]>,
    /// Present if the distance has a vectorised form.
    layout: Option<Coordinates<'a>>,
    /// Present if only some pairs are listed.
    sparse: Option<Sparse>,
    /// One for each block of candidates, or none at all.
    kept: Vec<OnceLock<Vec<Column>>>,
    /// A block holds 2 to this power of them.
    block_bits: u32,
}

struct Column {
    tiles: Vec<Tile>,
    /// The least cost in each region.
    least: Vec<f64>,
}

impl<'a> Costs<'a> {
    pub fn new(instance: &'a Instance, clients: &[usize]) -> Self {
        let filled = |tile: &[usize]| std::array::from_fn(|lane| tile[lane.min(tile.len() - 1)]);
        let tiles: Vec<[usize; LANES]> = clients.chunks(LANES).map(filled).collect();
        let geometry = instance.space().geometry();
        let vectorisable = geometry.filter(|geometry| !matches!(geometry.metric(), Metric::Lq(_)));
        let layout = vectorisable.map(|geometry| Coordinates::new(geometry, &tiles));
        let cost = |distance| flush(power(distance, instance.z()));
        let sparse = instance.space().listed().map(|listed| Sparse::new(listed, &tiles, cost));
        let room = match (geometry, &layout) {
            _ if sparse.is_some() => 0,
            (None, _) => usize::MAX,
            (Some(_), None) => MOST_KEPT_PAIRS,
            (_, Some(layout)) => (KEPT_PAIRS_PER_AXIS * layout.dimension).min(MOST_KEPT_PAIRS),
        };
        let candidates = instance.candidate_count();
        let kept = if tiles.len() * LANES * candidates <= room { candidates } else { 0 };
        let wide = layout.as_ref().is_some_and(|layout| layout.dimension >= WIDE);
        let block_bits = if wide { COLUMNS_AT_ONCE.ilog2() } else { 0 };
        Self {
            instance,
            block_bits,
            clients: tiles,
            layout,
            sparse,
            kept: (0..kept.div_ceil(1 << block_bits)).map(|_| OnceLock::new()).collect(),
        }
    }

    /// The costs from one tile of clients to a candidate.
    #[inline(always)]
    pub fn tile(&self, candidate: usize, tile: usize) -> Tile {
        match self.column(candidate) {
            Some(column) => column.tiles[tile],
            None => self.compute(candidate, tile),
        }
    }

    /// Whether a pass should take [`COLUMNS_AT_ONCE`] candidates through each tile.
    pub fn wants_blocks(&self) -> bool {
        self.block_bits > 0 && self.kept.is_empty()
    }

    /// The cost of one pair.
    pub fn pair(&self, client: usize, candidate: usize) -> f64 {
        let (tile, lane) = (client / LANES, client % LANES);
        match self.kept.get(candidate >> self.block_bits).and_then(OnceLock::get) {
            Some(block) => block[candidate & ((1 << self.block_bits) - 1)].tiles[tile].0[lane],
            None => flush(self.instance.pair_cost(self.clients[tile][lane], candidate)),
        }
    }

    /// Calls `visit` with the candidate's tiles, leaving out only tiles wholly beyond `reach`.
    #[inline(always)]
    pub fn within(&self, candidate: usize, reach: &Reach, mut visit: impl FnMut(usize, Tile)) {
        if let Some(sparse) = &self.sparse {
            let runs =
                reach.0.iter().map(|it| (it.region * REGION..(it.region + 1) * REGION, it.cost));
            return sparse.within(candidate, runs, visit);
        }
        let column = self.column(candidate);
        let (mut run, mut boxes) = (usize::MAX, Tile::ZERO);
        for &Interest { region, cost, mut tiles } in &reach.0 {
            if let (None, Some(layout), true) = (column, &self.layout, run != region / LANES) {
                run = region / LANES;
                boxes = layout.box_costs(candidate, run, self.instance.z());
            }
            if column.map_or(boxes.0[region % LANES], |column| column.least[region]) > cost {
                continue;
            }
            while tiles != 0 {
                let tile = region * REGION + tiles.trailing_zeros() as usize;
                tiles &= tiles - 1;
                let costs = match column {
                    Some(column) => column.tiles[tile],
                    None => self.compute(candidate, tile),
                };
                visit(tile, costs);
            }
        }
    }

    #[inline(always)]
    fn column(&self, candidate: usize) -> Option<&Column> {
        let (block, size) = (candidate >> self.block_bits, 1 << self.block_bits);
        let candidates = || block * size..self.instance.candidate_count().min((block + 1) * size);
        let columns = self.kept.get(block)?.get_or_init(|| whole_columns(self, candidates()));
        Some(&columns[candidate & (size - 1)])
    }

    #[inline(always)]
    fn compute(&self, candidate: usize, tile: usize) -> Tile {
        let Some(layout) = &self.layout else { return self.compute_singly(candidate, tile) };
        layout.tile_costs(candidate, tile, self.instance.z())
    }

    #[inline(never)]
    fn compute_singly(&self, candidate: usize, tile: usize) -> Tile {
        if let Some(sparse) = &self.sparse {
            return sparse.tile(candidate, tile);
        }
        let cost =
            |client| flush(power(self.instance.distance(client, candidate), self.instance.z()));
        Tile(self.clients[tile].map(cost))
    }
}

vectorised!(
    fn whole_columns(costs: &Costs<'_>, candidates: std::ops::Range<usize>) -> Vec<Column> {
        let mut columns: Vec<Vec<Tile>> =
            candidates.clone().map(|_| Vec::with_capacity(costs.clients.len())).collect();
        for tile in 0..costs.clients.len() {
            for (tiles, candidate) in columns.iter_mut().zip(candidates.clone()) {
                tiles.push(costs.compute(candidate, tile));
            }
        }
        let least = |region: &[Tile]| region.iter().flat_map(|t| t.0).fold(f64::INFINITY, f64::min);
        let column =
            |tiles: Vec<Tile>| Column { least: tiles.chunks(REGION).map(least).collect(), tiles };
        columns.into_iter().map(column).collect()
    }
);
