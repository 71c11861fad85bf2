//! Balls around a client that hold a fractional number of centres.

use super::region::{Region, Split};
use crate::solve::search::layout::problem::Problem;

/// The least relative distance between a ball's edge and any candidate's cost.
const CLEARANCE: f64 = 1e-6;
/// An amount of openings counts as fractional if its fractional part is in this range.
pub(crate) const FRACTIONAL: std::ops::Range<f64> = 0.05..0.95;
/// Larger balls are not tried: the errors of the averaged openings add up.
const MOST_CENTERS: usize = 8;
/// How many of the used candidates a client looks at.
const MOST_NEIGHBORS: usize = 128;

/// A used candidate, as seen from a client.
#[derive(Clone, Copy)]
struct Neighbor {
    cost: f64,
    distance: f64,
    opening: f64,
}

/// A ball, and how much it would disturb the average solution.
pub(crate) struct Ball {
    pub score: f64,
    pub client: usize,
    pub cost: f64,
    pub centers: usize,
}

/// The balls around a client that hold a fractional number of the `support`'s openings. Each is
/// scored by how far openings must move to make that number whole, both down and up.
pub(crate) fn balls_around(
    problem: &Problem<'_>,
    client: usize,
    support: &[(usize, f64)],
) -> Vec<Ball> {
    let root = 1.0 / f64::from(problem.instance.z());
    let neighbor = |&(candidate, opening): &(usize, f64)| {
        let cost = problem.costs.pair(client, candidate);
        Neighbor { cost, distance: if root == 1.0 { cost } else { cost.powf(root) }, opening }
    };
    let mut around: Vec<Neighbor> = support.iter().map(neighbor).collect();
    if around.len() > MOST_NEIGHBORS {
        around.select_nth_unstable_by(MOST_NEIGHBORS, |a, b| a.cost.total_cmp(&b.cost));
        around.truncate(MOST_NEIGHBORS);
    }
    around.sort_unstable_by(|a, b| a.cost.total_cmp(&b.cost));
    let (mut balls, mut inside) = (Vec::new(), 0.0_f64);
    for cut in 1..around.len() {
        let (inner, outer) = (around[cut - 1], around[cut]);
        inside += inner.opening;
        let centers = inside.ceil() as usize;
        if centers > problem.k().min(MOST_CENTERS) {
            break;
        }
        if FRACTIONAL.contains(&inside.fract()) && outer.cost > inner.cost {
            let edge = (inner.distance + outer.distance) / 2.0;
            let outward = haul(inside.fract(), around[..cut].iter().rev(), edge);
            let inward = haul(1.0 - inside.fract(), around[cut..].iter(), edge);
            let cost = (inner.cost + outer.cost) / 2.0;
            balls.push(Ball { score: (outward * inward).sqrt(), client, cost, centers });
        }
    }
    balls
}

/// The work of moving the first `amount` of the openings to the edge.
fn haul<'a>(mut amount: f64, neighbors: impl Iterator<Item = &'a Neighbor>, edge: f64) -> f64 {
    let mut work = 0.0;
    for neighbor in neighbors {
        work += neighbor.opening.min(amount) * (neighbor.distance - edge).abs();
        amount -= neighbor.opening;
        if amount <= 0.0 {
            break;
        }
    }
    work
}

/// Moves the ball's edge to midway between the live candidates on either side of it, unless they
/// are too close together. A ball of one centre must also leave out a candidate that is within the
/// client's `limit`, or its first side would be the region again.
pub(crate) fn cleared(
    problem: &Problem<'_>,
    region: &Region,
    ball: &Ball,
    limit: f64,
) -> Option<Split> {
    let Ball { client, cost, centers, .. } = *ball;
    let (mut inner, mut outer) = (0.0_f64, f64::INFINITY);
    for other in region.live().map(|f| problem.costs.pair(client, f)) {
        if other <= cost {
            inner = inner.max(other);
        } else {
            outer = outer.min(other);
        }
    }
    let shrinks = outer < if centers == 1 { limit } else { f64::INFINITY };
    let ball = Split::Ball { client, cost: (inner + outer) / 2.0, centers };
    (shrinks && outer > inner * (1.0 + CLEARANCE)).then_some(ball)
}
