//! The search's pair costs δ(p,f)ᶻ, a tile of clients at a time.
//!
//! A candidate's column is kept once computed if all the columns would fit. Otherwise it is
//! computed as needed, skipping the regions of clients whose bounding box is too far away.

use std::sync::OnceLock;

use super::sparse::Sparse;
use super::tile::{LANES, Tile, vectorised};
use crate::instance::sphere::{self, SHORT_ARC};
use crate::instance::{Geometry, Instance, Metric, Rounding, power};

/// Tiles in a region.
const REGION: usize = 8;
/// Columns are kept up to this many pairs for each coordinate that a distance has to read.
const KEPT_PAIRS_PER_AXIS: usize = 1 << 19;
const MOST_KEPT_PAIRS: usize = 1 << 25;
/// The checker takes anything smaller as zero, so no proof may count on it.
const TINY: f64 = 1e-280;

pub(crate) struct Costs<'a> {
    instance: &'a Instance,
    /// The instance's client in each lane. The last tile is filled by repeating a client.
    clients: Vec<[usize; LANES]>,
    /// Present if the distance has a vectorised form.
    layout: Option<Layout<'a>>,
    /// Present if only some pairs are listed.
    sparse: Option<Sparse>,
    /// One for each candidate, or none at all.
    kept: Vec<OnceLock<Column>>,
}

struct Layout<'a> {
    geometry: &'a Geometry,
    dimension: usize,
    /// For each tile, for each axis.
    coordinates: Vec<Tile>,
    /// If those are unit vectors: what they lack.
    rests: Vec<Tile>,
    /// For each run of [`LANES`] regions, for each axis: the two ends of their bounding boxes.
    boxes: Vec<(Tile, Tile)>,
}

struct Column {
    tiles: Vec<Tile>,
    /// The least cost in each region.
    least: Vec<f64>,
}

/// For each region, the largest cost that is of interest to any of its clients.
pub(crate) struct Reach(Vec<f64>);

impl Reach {
    pub fn of(costs: &[Tile]) -> Self {
        let largest = |region: &[Tile]| region.iter().fold(Tile::ZERO, |a, &b| a.max(b)).largest();
        // A box's cost is computed with other rounding errors than those of the points in it.
        Self(costs.chunks(REGION).map(|region| largest(region) * (1.0 + 1e-6)).collect())
    }
}

impl<'a> Costs<'a> {
    pub fn new(instance: &'a Instance, clients: &[usize]) -> Self {
        let filled = |tile: &[usize]| std::array::from_fn(|lane| tile[lane.min(tile.len() - 1)]);
        let tiles: Vec<[usize; LANES]> = clients.chunks(LANES).map(filled).collect();
        let geometry = instance.space().geometry();
        let vectorisable = geometry.filter(|geometry| !matches!(geometry.metric(), Metric::Lq(_)));
        let layout = vectorisable.map(|geometry| Layout::new(geometry, &tiles));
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
        Self {
            instance,
            clients: tiles,
            layout,
            sparse,
            kept: (0..kept).map(|_| OnceLock::new()).collect(),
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

    /// The cost of one pair.
    pub fn pair(&self, client: usize, candidate: usize) -> f64 {
        let (tile, lane) = (client / LANES, client % LANES);
        match self.kept.get(candidate).and_then(OnceLock::get) {
            Some(column) => column.tiles[tile].0[lane],
            None => flush(self.instance.pair_cost(self.clients[tile][lane], candidate)),
        }
    }

    /// Calls `visit` with the candidate's tiles, leaving out only tiles wholly beyond `reach`.
    #[inline(always)]
    pub fn within(&self, candidate: usize, reach: &Reach, mut visit: impl FnMut(usize, Tile)) {
        if let Some(sparse) = &self.sparse {
            return sparse.within(candidate, &reach.0, REGION, visit);
        }
        let column = self.column(candidate);
        let mut boxes = Tile::ZERO;
        for (region, &reach) in reach.0.iter().enumerate() {
            if let (None, Some(layout), 0) = (column, &self.layout, region % LANES) {
                boxes = layout.box_costs(candidate, region / LANES, self.instance.z());
            }
            if column.map_or(boxes.0[region % LANES], |column| column.least[region]) > reach {
                continue;
            }
            for tile in region * REGION..self.clients.len().min((region + 1) * REGION) {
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
        Some(self.kept.get(candidate)?.get_or_init(|| whole_column(self, candidate)))
    }

    #[inline(always)]
    fn compute(&self, candidate: usize, tile: usize) -> Tile {
        let Some(layout) = &self.layout else { return self.compute_singly(candidate, tile) };
        if let Some(sphere) = layout.geometry.sphere() {
            let [unit, rest] =
                [&sphere.units, &sphere.rests].map(|it| it.candidates().point(candidate));
            return raised(layout.sweep(tile, unit, rest), self.instance.z());
        }
        let point = layout.geometry.candidates().point(candidate);
        let axes = &layout.coordinates[tile * layout.dimension..][..layout.dimension];
        layout.cost(
            axes.iter().zip(point).map(
                #[inline(always)]
                |(&axis, &x)| axis - x,
            ),
            self.instance.z(),
        )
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
    fn whole_column(costs: &Costs<'_>, candidate: usize) -> Column {
        let mut tiles = Vec::with_capacity(costs.clients.len());
        for tile in 0..costs.clients.len() {
            tiles.push(costs.compute(candidate, tile));
        }
        let least = |region: &[Tile]| region.iter().flat_map(|t| t.0).fold(f64::INFINITY, f64::min);
        Column { least: tiles.chunks(REGION).map(least).collect(), tiles }
    }
);

impl<'a> Layout<'a> {
    fn new(geometry: &'a Geometry, tiles: &[[usize; LANES]]) -> Self {
        let (points, dimension) =
            (geometry.flat().clients(), geometry.flat().clients().dimension());
        let mut coordinates = Vec::with_capacity(tiles.len() * dimension);
        let empty = (Tile::splat(f64::INFINITY), Tile::splat(f64::NEG_INFINITY));
        let mut boxes = vec![empty; tiles.len().div_ceil(REGION * LANES) * dimension];
        for (tile, clients) in tiles.iter().enumerate() {
            let (run, lane) = (tile / REGION / LANES, tile / REGION % LANES);
            for (axis, (low, high)) in boxes[run * dimension..][..dimension].iter_mut().enumerate()
            {
                let values = clients.map(|client| points.point(client)[axis]);
                low.0[lane] = values.into_iter().fold(low.0[lane], f64::min);
                high.0[lane] = values.into_iter().fold(high.0[lane], f64::max);
                coordinates.push(Tile(values));
            }
        }
        let mut rests = Vec::new();
        if let Some(points) = geometry.sphere().map(|sphere| sphere.rests.clients()) {
            for (clients, axis) in itertools::iproduct!(tiles, 0..dimension) {
                rests.push(Tile(clients.map(|client| points.point(client)[axis])));
            }
        }
        Self { geometry, dimension, coordinates, rests, boxes }
    }

    /// The distances from a tile of unit vectors to another, exactly as the checker has them.
    #[inline(always)]
    fn sweep(&self, tile: usize, unit: &[f64], rest: &[f64]) -> Tile {
        let units = &self.coordinates[tile * self.dimension..][..self.dimension];
        let rests = &self.rests[tile * self.dimension..][..self.dimension];
        let mut apart = Tile::ZERO;
        for axis in 0..self.dimension {
            let difference = (units[axis] - unit[axis]) + (rests[axis] - rest[axis]);
            apart += difference * difference;
        }
        self.along_sphere(
            apart,
            #[inline(always)]
            || {
                let mut together = Tile::ZERO;
                for (&axis, &x) in units.iter().zip(unit) {
                    together += (axis + x) * (axis + x);
                }
                together
            },
        )
    }

    /// The distances between unit vectors a and b, from |a − b|² and if need be |a + b|².
    #[inline(always)]
    fn along_sphere(&self, mut apart: Tile, together: impl Fn() -> Tile) -> Tile {
        if self.geometry.metric() == Metric::Cosine {
            return apart.map(sphere::cosine);
        }
        if apart.below(Tile::splat(SHORT_ARC)).count_ones() as usize == LANES {
            for square in &mut apart.0 {
                *square = sphere::short_arc(*square);
            }
        } else {
            for (square, together) in apart.0.iter_mut().zip(&together().0) {
                *square = sphere::arc(*square, *together);
            }
        }
        apart
    }

    /// The cost from a candidate to each of a run of bounding boxes.
    #[inline(always)]
    fn box_costs(&self, candidate: usize, run: usize, z: u32) -> Tile {
        let point = self.geometry.flat().candidates().point(candidate);
        let gaps = self.boxes[run * self.dimension..].iter().zip(point).map(
            #[inline(always)]
            |(&(low, high), &x)| (low - x).max(Tile::splat(x) - high).max(Tile::ZERO),
        );
        if self.geometry.sphere().is_none() {
            return self.cost(gaps, z);
        }
        let mut apart = Tile::ZERO;
        for gap in gaps {
            // The boxes leave out what the unit vectors lack.
            let gap = (gap - f64::EPSILON).max(Tile::ZERO);
            apart += gap * gap;
        }
        let apart = apart.min(Tile::splat(4.0));
        raised(
            self.along_sphere(
                apart,
                #[inline(always)]
                || Tile::splat(4.0) - apart,
            ),
            z,
        )
    }

    /// The cost of the given differences along each axis.
    #[inline(always)]
    fn cost(&self, differences: impl Iterator<Item = Tile>, z: u32) -> Tile {
        let mut total = Tile::ZERO;
        match self.geometry.metric() {
            Metric::L1 => {
                for difference in differences {
                    total += difference.map(f64::abs);
                }
            }
            Metric::LInf => {
                for difference in differences {
                    total = total.max(difference.map(f64::abs));
                }
            }
            _ => {
                for difference in differences {
                    total += difference * difference;
                }
            }
        }
        let (total, rounding) = (total.map(flush), self.geometry.rounding());
        let (base, exponent) = match self.geometry.metric() {
            Metric::L2 if z.is_multiple_of(2) && rounding == Rounding::Exact => (total, z / 2),
            Metric::L2 => (total.map(f64::sqrt), z),
            _ => (total, z),
        };
        let base = match rounding {
            Rounding::Exact => base,
            Rounding::Floor => base.map(f64::floor),
            Rounding::Nearest => (base + 0.5).map(f64::floor),
        };
        raised(base, exponent)
    }
}

#[inline(always)]
fn raised(base: Tile, exponent: u32) -> Tile {
    let mut cost = base;
    for _ in 1..exponent {
        cost = (cost * base).map(flush);
    }
    cost
}

#[inline(always)]
fn flush(value: f64) -> f64 {
    if value < TINY { 0.0 } else { value }
}
