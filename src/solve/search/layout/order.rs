//! Orders in which neighbours in the list are neighbours in space.
//!
//! A tile of nearby clients is either all far from a candidate or mostly near it, which is what
//! lets whole tiles be skipped.

use super::tile::LANES;
use crate::instance::{Instance, Points};

/// Lists shorter than this are not worth a thread.
const SERIAL_LENGTH: usize = 10_000;
/// How many points are looked at to choose where to cut.
const SAMPLE: usize = 128;

/// Sorts clients along a k-d tree.
pub(crate) fn sort_clients(instance: &Instance, clients: &mut [usize]) {
    // Listed pairs have no poles, as most are absent. Clients of one site are neighbours.
    if let Some(listed) = instance.space().listed() {
        let nearest = |client| listed.pairs(client).min_by(|a, b| a.1.total_cmp(&b.1));
        return clients.sort_by_cached_key(|&client| nearest(client).map(|pair| pair.0));
    }
    let candidates = instance.candidate_count();
    match instance.space().geometry() {
        Some(geometry) => {
            bisect(clients, &|part| along_widest_axis(geometry.flat().clients(), part))
        }
        None => {
            bisect(clients, &|part| between_poles(part, candidates, |p, f| instance.distance(p, f)))
        }
    }
}

/// Sorts candidates along a k-d tree.
pub(crate) fn sort_candidates(instance: &Instance, candidates: &mut [usize]) {
    let clients = instance.client_count();
    match instance.space().geometry() {
        Some(geometry) => {
            bisect(candidates, &|part| along_widest_axis(geometry.flat().candidates(), part))
        }
        None if instance.space().listed().is_some() => {}
        None => {
            bisect(candidates, &|part| between_poles(part, clients, |f, p| instance.distance(p, f)))
        }
    }
}

/// `keys` gives a part's items their places along the direction in which to cut it.
fn bisect(items: &mut [usize], keys: &(impl Fn(&[usize]) -> Vec<f64> + Sync)) {
    if items.len() <= LANES {
        return;
    }
    // Cutting at a power of two keeps every tile, and every run of tiles, within one cell.
    let cut = items.len().next_power_of_two() / 2;
    let mut keyed: Vec<(f64, usize)> = keys(items).into_iter().zip(items.iter().copied()).collect();
    keyed.select_nth_unstable_by(cut, |a, b| a.0.total_cmp(&b.0));
    items.iter_mut().zip(keyed).for_each(|(slot, (_, item))| *slot = item);
    let (low, high) = items.split_at_mut(cut);
    if cut < SERIAL_LENGTH {
        bisect(low, keys);
        bisect(high, keys);
    } else {
        rayon::join(|| bisect(low, keys), || bisect(high, keys));
    }
}

fn along_widest_axis(points: &Points, part: &[usize]) -> Vec<f64> {
    let spread = |axis: usize| {
        let sample = part.iter().step_by(part.len().div_ceil(SAMPLE));
        let values = sample.map(|&p| points.point(p)[axis]);
        let mean = values.clone().sum::<f64>() / values.len() as f64;
        values.map(|x| (x - mean) * (x - mean)).sum::<f64>()
    };
    let axis = arg_max(0..points.dimension(), spread);
    part.iter().map(|&p| points.point(p)[axis]).collect()
}

/// Without coordinates: takes two far-apart poles among the `others`, the points on the other side
/// of the matrix, and orders by which is nearer.
fn between_poles(
    part: &[usize],
    others: usize,
    distance: impl Fn(usize, usize) -> f64,
) -> Vec<f64> {
    let nearest = |item| arg_max(0..others, |other| -distance(item, other));
    let opposite = |pole| nearest(arg_max(part.iter().copied(), |item| distance(item, pole)));
    let north = opposite(nearest(part[0]));
    let south = opposite(north);
    part.iter().map(|&item| distance(item, north) - distance(item, south)).collect()
}

/// The first item with the largest score, or 0 if there are none.
pub(crate) fn arg_max(items: impl Iterator<Item = usize>, score: impl Fn(usize) -> f64) -> usize {
    let scored = items.map(|item| (score(item), item));
    scored.reduce(|best, next| if next.0 > best.0 { next } else { best }).map_or(0, |best| best.1)
}
