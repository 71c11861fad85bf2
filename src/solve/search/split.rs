//! Chooses how to split a region that its bound has not refuted.
//!
//! Closing one candidate changes little where its neighbours can stand in for it. So the usual
//! split is on a ball around a client: either it holds a centre, or all of it is closed.

use super::node::Node;
use super::order::arg_max;
use super::problem::Problem;
use super::region::{Count, Split};
use super::tile::PerClient;

/// The least relative distance between a ball's edge and any candidate's cost.
const CLEARANCE: f64 = 1e-6;
/// The most counts in one region. Other splits always shrink it, so the tree is finite.
const MOST_COUNTS: usize = 32;

/// A ball, and how much it would disturb the average solution.
struct Ball {
    score: f64,
    client: usize,
    cost: f64,
    centers: usize,
}

/// A split of the node's region, which has a free candidate.
pub(super) fn choose(node: &Node<'_>) -> Split {
    let (problem, region) = (node.problem, &node.region);
    let mut free = region.free.clone();
    free.sort_unstable();
    let openings = node.ascent.openings.iter().copied();
    let used: Vec<(usize, f64)> = openings.filter(|(f, _)| free.binary_search(f).is_ok()).collect();
    let support: Vec<_> =
        used.iter().copied().chain(region.open.iter().map(|&f| (f, 1.0))).collect();

    let limits = region.limits(problem, node.aim.ceiling(node.best.cost));
    let weights = node.ascent.duals.blended(problem);
    let mean = weights.total() / problem.clients.len() as f64;
    let mut balls = Vec::new();
    for client in telling_clients(node, &used) {
        let weight = if mean > 0.0 { weights.at(client) / mean + 1.0 } else { 1.0 };
        let around = balls_around(problem, client, &support, limits.at(client));
        balls.extend(around.into_iter().map(|ball| Ball {
            score: ball.score
                * if ball.centers > 1 {
                    3.0 / (ball.centers as f64).powf(1.0)
                } else {
                    weight.powf(0.5)
                },
            ..ball
        }));
    }
    balls.sort_by(|a, b| b.score.total_cmp(&a.score));
    let ball = balls
        .iter()
        .filter(|ball| is_new(node, ball, &support))
        .find_map(|ball| cleared(node, ball));
    let halfway = || used.iter().min_by(|a, b| (a.1 - 0.5).abs().total_cmp(&(b.1 - 0.5).abs()));
    ball.unwrap_or_else(|| Split::Candidate(halfway().map_or(region.free[0], |used| used.0)))
}

/// The clients nearest to the partly open candidates, and those with the highest prices.
fn telling_clients(node: &Node<'_>, used: &[(usize, f64)]) -> Vec<usize> {
    let (problem, prices) = (node.problem, &node.ascent.duals.prices);
    let mut clients: Vec<usize> = (0..problem.clients.len()).collect();
    let dearest = (8).min(clients.len() - 1);
    clients.select_nth_unstable_by(dearest, |&a, &b| prices.at(b).total_cmp(&prices.at(a)));
    clients.truncate(dearest);
    for &(candidate, _) in used.iter().filter(|&&(_, y)| (0.05..0.95).contains(&y)) {
        let costs = problem.client_costs(&[candidate]);
        clients.push(arg_max(0..problem.clients.len(), |client| -costs.at(client)));
    }
    clients.sort_unstable();
    clients.dedup();
    clients
}

/// The balls around a client that hold a fractional number of the `support`'s openings. Each is
/// scored by how far openings must move to make that number whole, both down and up.
fn balls_around(
    problem: &Problem<'_>,
    client: usize,
    support: &[(usize, f64)],
    limit: f64,
) -> Vec<Ball> {
    let root = 1.0 / f64::from(problem.instance.z());
    let distance = |cost: f64| if root == 1.0 { cost } else { cost.powf(root) };
    let costs = support.iter().map(|&(f, opening)| (problem.costs.pair(client, f), opening));
    let mut around: Vec<_> = costs.map(|(cost, opening)| (cost, distance(cost), opening)).collect();
    around.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    let (mut balls, mut inside) = (Vec::new(), 0.0_f64);
    for cut in 1..around.len() {
        let (inner, outer) = (around[cut - 1], around[cut]);
        inside += inner.2;
        let centers = inside.ceil() as usize;
        if centers > problem.k().min(8) {
            break;
        }
        if !(0.05..1.0 - 0.05).contains(&inside.fract()) || (centers == 1 && outer.0 >= limit) {
            continue;
        }
        let edge = (inner.1 + outer.1) / 2.0;
        let moved = |mut amount: f64, nearest_first: &mut dyn Iterator<Item = &(f64, f64, f64)>| {
            let mut work = 0.0;
            while let Some(&(_, distance, opening)) = nearest_first.next().filter(|_| amount > 0.0)
            {
                work += opening.min(amount) * (distance - edge).abs();
                amount -= opening;
            }
            work
        };
        let outward = moved(inside.fract(), &mut around[..cut].iter().rev());
        let inward = moved(1.0 - inside.fract(), &mut around[cut..].iter());
        let t = 0.5;
        let score = (outward * inward).sqrt() * (inside.fract() * (1.0 - inside.fract())).powf(0.0);
        balls.push(Ball { score, client, cost: inner.0 * (1.0 - t) + outer.0 * t, centers });
    }
    balls
}

/// The average solution may still break a count that the region has. Asking again is no progress.
fn is_new(node: &Node<'_>, ball: &Ball, support: &[(usize, f64)]) -> bool {
    let (problem, counts) = (node.problem, &node.region.counts);
    let repeats = |count: &Count| {
        let differs = |&&(f, _): &&(usize, f64)| {
            (problem.costs.pair(ball.client, f) <= ball.cost) != count.holds(problem, f)
        };
        let differing: f64 = support.iter().filter(differs).map(|&(_, opening)| opening).sum();
        let (k, centers) = (problem.k(), ball.centers);
        (count.centers == centers && differing < 0.05)
            || (count.centers == k + 1 - centers && differing > k as f64 - 0.1)
    };
    ball.centers == 1 || (counts.len() < MOST_COUNTS && !counts.iter().any(repeats))
}

/// Moves the ball's edge to midway between the live candidates on either side of it, unless they
/// are too close together.
fn cleared(node: &Node<'_>, &Ball { client, cost, centers, .. }: &Ball) -> Option<Split> {
    let (mut inner, mut outer) = (0.0_f64, f64::INFINITY);
    for other in node.region.live().map(|f| node.problem.costs.pair(client, f)) {
        if other <= cost {
            inner = inner.max(other);
        } else {
            outer = outer.min(other);
        }
    }
    (outer > inner * (1.0 + CLEARANCE) && outer.is_finite()).then_some(Split::Ball {
        client,
        cost: (inner + outer) / 2.0,
        centers,
    })
}
