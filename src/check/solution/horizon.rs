//! On the globe, a bound below a client's costs at all the candidates of a block.
//!
//! A great circle takes three times as long as a distance in the plane, but most blocks are too far
//! from a client to save it anything, and this shows that with no arc computed.

use crate::instance::{EARTH_RADIUS, Geometry, Instance, Metric, Points, power};

/// With fewer candidates than this, no block is small enough to be far from much.
const MANY: usize = 2048;

/// The box around some candidates' unit vectors.
pub(super) struct Horizon<'a> {
    clients: &'a Points,
    sides: [(f64, f64); 3],
    z: u32,
}

impl<'a> Horizon<'a> {
    /// `None` unless the instance is on the globe.
    pub fn of(instance: &'a Instance, candidates: &[usize]) -> Option<Self> {
        let units = globe(instance)?.flat();
        let side = |axis: usize| {
            let values = candidates.iter().map(|&f| units.candidates().point(f)[axis]);
            values.fold((1.0, -1.0), |(low, high), x| (x.min(low), x.max(high)))
        };
        Some(Self { clients: units.clients(), sides: [0, 1, 2].map(side), z: instance.z() })
    }

    /// At most ĉ(client, f) for each of the candidates f.
    ///
    /// An arc is no shorter than its chord, nor that than the way to the box. The factor is far above
    /// all relative errors. The term covers what unit vectors lack and the chords that count as 0.
    #[inline(always)]
    pub fn least_cost(&self, client: usize) -> f64 {
        let sides = self.clients.point(client).iter().zip(&self.sides);
        let gaps = sides.map(|(x, (low, high))| (low - x).max(x - high).max(0.0));
        let chord = gaps.map(|gap| gap * gap).sum::<f64>().sqrt() * (1.0 - 1e-6) - 2e-15;
        // Near underflow, ĉ may have been taken as 0.
        Some(power(EARTH_RADIUS * chord.max(0.0), self.z))
            .filter(|&cost| cost > 1e-270)
            .unwrap_or(0.0)
    }
}

/// Puts neighbours on the globe side by side: in bands of latitude, each from west to east. Any
/// order would be sound.
pub(super) fn arrange(instance: &Instance, candidates: &mut [usize]) {
    let Some(geometry) = globe(instance).filter(|_| candidates.len() >= MANY) else { return };
    let along = |axis: usize| {
        let at = move |&f: &usize| geometry.candidates().point(f)[axis];
        move |a: &usize, b: &usize| at(a).total_cmp(&at(b))
    };
    candidates.sort_by(along(0));
    let band = 16 * candidates.len().isqrt();
    candidates.chunks_mut(band).for_each(|band| band.sort_by(along(1)));
}

fn globe(instance: &Instance) -> Option<&Geometry> {
    instance.space().geometry().filter(|geometry| geometry.metric() == Metric::Haversine)
}
