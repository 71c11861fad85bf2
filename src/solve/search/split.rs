//! Chooses how to split a region that its bound has not refuted.
//!
//! Closing one candidate changes little where its neighbours can stand in for it. So the usual
//! split is on a ball around a client: either it holds a centre, or all of it is closed.

use super::node::Node;
use super::order::arg_max;
use super::region::Split;
use super::tile::PerClient;

/// Openings below this are noise of the averaging.
const NOTICEABLE: f64 = 0.01;
/// The least relative distance between a ball's edge and any candidate's cost.
const CLEARANCE: f64 = 1e-6;

/// Splits of the node's region, the most promising first. There is at least one.
pub(super) fn propose(node: &Node<'_>, count: usize) -> Vec<Split> {
    let (problem, region) = (node.problem, &node.region);
    let mut free = region.free.clone();
    free.sort_unstable();
    let openings = node.ascent.openings.iter().copied();
    let used: Vec<(usize, f64)> =
        openings.filter(|&(f, y)| y > NOTICEABLE && free.binary_search(&f).is_ok()).collect();
    let support = used.iter().copied().chain(region.open.iter().map(|&f| (f, 1.0)));

    let mut balls: Vec<(f64, usize, f64)> = Vec::new();
    let limits = region.limits(problem, node.aim.ceiling(node.best.cost));
    let weights = node.ascent.duals.blended(problem);
    let mean = weights.total() / problem.clients.len() as f64;
    if 1.0 > 0.0 {
        for client in telling_clients(node, &used) {
            let mut around: Vec<(f64, f64)> =
                support.clone().map(|(f, y)| (problem.costs.pair(client, f), y)).collect();
            around.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
            around.retain(|a| a.0 < limits.at(client) * 1.0);
            if let Some((score, cost)) = best_ball(&around, problem.instance.z()) {
                let weight = if mean > 0.0 { weights.at(client) / mean + 1.0 } else { 1.0 };
                balls.push((score * weight.powf(1.0), client, cost));
            }
        }
    }
    balls.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut splits: Vec<Split> = balls
        .into_iter()
        .filter_map(|(_, client, cost)| clear_ball(node, client, cost))
        .take(count)
        .collect();
    if splits.is_empty() {
        let mut used = used;
        used.sort_by(|a, b| (a.1 - 0.5).abs().total_cmp(&(b.1 - 0.5).abs()));
        splits.extend(used.iter().take(count).map(|u| Split::Candidate(u.0)));
    }
    if splits.is_empty() {
        splits.push(Split::Candidate(region.free[0]));
    }
    splits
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

/// The ball that disturbs the average solution most on both sides, as its score and its edge.
/// `around` lists a client's costs to the used candidates, in order, with their openings.
fn best_ball(around: &[(f64, f64)], z: u32) -> Option<(f64, f64)> {
    let mut best = None;
    let mut inside = 0.0;
    let len = |c: f64| if 1.0 > 0.0 { c.powf(1.0 / z as f64) } else { c };
    for cut in 1..around.len() {
        inside += around[cut - 1].1;
        if inside > 0.95 {
            break;
        }
        if around[cut].0 <= around[cut - 1].0 * (1.0 + CLEARANCE) || inside < 0.05 {
            continue;
        }
        let t = 0.5;
        let edge = around[cut - 1].0 * (1.0 - t) + around[cut].0 * t;
        // How far openings must move: out of the ball if it closes, and into it if it must be full.
        let outward: f64 = around[..cut].iter().map(|&(cost, y)| y * (len(edge) - len(cost))).sum();
        let (mut inward, mut lacking) = (0.0, 1.0 - inside);
        for &(cost, y) in &around[cut..] {
            inward += y.min(lacking) * (len(cost) - len(edge));
            lacking -= y.min(lacking);
        }
        let score = outward.powf(0.5) * inward.powf(0.5) * (inside * (1.0 - inside)).powf(0.0);
        if best.is_none_or(|(top, _)| score > top) {
            best = Some((score, edge));
        }
    }
    best
}

/// The ball whose edge lies midway between the live candidates on either side of `cost`, unless
/// they are too close together.
fn clear_ball(node: &Node<'_>, client: usize, cost: f64) -> Option<Split> {
    let (mut inner, mut outer) = (0.0_f64, f64::INFINITY);
    for other in node.region.live().map(|f| node.problem.costs.pair(client, f)) {
        if other <= cost {
            inner = inner.max(other);
        } else {
            outer = outer.min(other);
        }
    }
    (outer > inner * (1.0 + CLEARANCE) && outer.is_finite())
        .then_some(Split::Ball { client, cost: (inner + outer) / 2.0 })
}
