//! Coordinates by tile, and the vectorised arithmetic of their distances.

use super::reach::REGION;
use super::tile::{LANES, Tile};
use crate::instance::sphere::{self, SHORT_ARC};
use crate::instance::{Geometry, Metric, Rounding};

/// The checker takes anything smaller as zero, so no proof may count on it.
const TINY: f64 = 1e-280;

pub(super) struct Coordinates<'a> {
    geometry: &'a Geometry,
    pub dimension: usize,
    /// For each tile, for each axis.
    coordinates: Vec<Tile>,
    /// If those are unit vectors: what they lack.
    rests: Vec<Tile>,
    /// For each run of [`LANES`] regions, for each axis: the two ends of their bounding boxes.
    boxes: Vec<(Tile, Tile)>,
}

impl<'a> Coordinates<'a> {
    pub fn new(geometry: &'a Geometry, tiles: &[[usize; LANES]]) -> Self {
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

    /// The costs from a tile of clients to a candidate.
    #[inline(always)]
    pub fn tile_costs(&self, candidate: usize, tile: usize, z: u32) -> Tile {
        if let Some(sphere) = self.geometry.sphere() {
            let [unit, rest] =
                [&sphere.units, &sphere.rests].map(|it| it.candidates().point(candidate));
            return raised(self.sweep(tile, unit, rest), z);
        }
        let point = self.geometry.candidates().point(candidate);
        let axes = &self.coordinates[tile * self.dimension..][..self.dimension];
        self.cost(
            axes.iter().zip(point).map(
                #[inline(always)]
                |(&axis, &x)| axis - x,
            ),
            z,
        )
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
    pub fn box_costs(&self, candidate: usize, run: usize, z: u32) -> Tile {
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
pub(super) fn flush(value: f64) -> f64 {
    if value < TINY { 0.0 } else { value }
}
