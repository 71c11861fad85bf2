//! Chooses how to split a region that its bound has not refuted.
//!
//! Closing one candidate changes little where its neighbours can stand in for it. So the usual
//! split is on a ball around a client: either it holds a centre, or all of it is closed.

use super::balls::{Ball, FRACTIONAL, balls_around, cleared};
use super::node::Node;
use super::region::{Count, Split};
use crate::solve::search::layout::order::arg_max;
use crate::solve::search::layout::tile::PerClient;
use crate::solve::search::time::work::Work;

/// The most counts in one region. Other splits always shrink it, so the tree is finite.
const MOST_COUNTS: usize = 32;
/// Among ties, counts double the tree and settle nothing, so they stop after this many idle ones.
const MOST_IDLE_COUNTS: usize = 3;

/// Balls are also tried around so many of the clients with the highest prices.
const DEAREST_CLIENTS: usize = 24;
/// The score of a ball of N > 1 centres is multiplied by this over N. Such a ball scores well only
/// at a gap between clusters, where no smaller one helps at all.
const COUNT_BONUS: f64 = 3.0;

/// A split of the node's region, which has a free candidate.
pub(crate) fn choose(node: &Node<'_>) -> Split {
    let (problem, region) = (node.setting.problem, &node.region);
    let mut free = region.free.clone();
    free.sort_unstable();
    let openings = node.ascent.openings.iter().copied();
    let used: Vec<(usize, f64)> = openings.filter(|(f, _)| free.binary_search(f).is_ok()).collect();
    let support: Vec<_> =
        used.iter().copied().chain(region.open.iter().map(|&f| (f, 1.0))).collect();

    let limits = region.limits(problem, node.setting.aim.ceiling(node.best.cost));
    let weights = node.ascent.duals.blended(problem);
    let mean = weights.total() / problem.clients.len() as f64;
    let mut balls = Vec::new();
    for client in telling_clients(node, &used) {
        // Moving a heavy client's centres costs more, but its neighbours feel the ball too.
        let weight = if mean > 0.0 { (weights.at(client) / mean + 1.0).sqrt() } else { 1.0 };
        for mut ball in balls_around(problem, client, &support) {
            ball.score *= if ball.centers > 1 { COUNT_BONUS / ball.centers as f64 } else { weight };
            balls.push(ball);
        }
    }
    balls.sort_by(|a, b| b.score.total_cmp(&a.score));
    let ball = balls
        .iter()
        .filter(|ball| is_new(node, ball, &support))
        .find_map(|ball| cleared(problem, region, ball, limits.at(ball.client)));
    let halfway = || used.iter().min_by(|a, b| (a.1 - 0.5).abs().total_cmp(&(b.1 - 0.5).abs()));
    ball.unwrap_or_else(|| Split::Candidate(halfway().map_or(region.free[0], |used| used.0)))
}

/// The work of [`choose`].
pub(super) fn work(node: &Node<'_>) -> Work {
    let used = node.ascent.openings.len();
    used * (10 * used + node.setting.problem.clients.len())
}

/// The clients nearest to the partly open candidates, and those with the highest prices.
fn telling_clients(node: &Node<'_>, used: &[(usize, f64)]) -> Vec<usize> {
    let (problem, prices) = (node.setting.problem, &node.ascent.duals.prices);
    let mut clients: Vec<usize> = (0..problem.clients.len()).collect();
    let dearest = DEAREST_CLIENTS.min(clients.len() - 1);
    clients.select_nth_unstable_by(dearest, |&a, &b| prices.at(b).total_cmp(&prices.at(a)));
    clients.truncate(dearest);
    for &(candidate, _) in used.iter().filter(|(_, opening)| FRACTIONAL.contains(opening)) {
        let costs = problem.client_costs(&[candidate]);
        clients.push(arg_max(0..problem.clients.len(), |client| -costs.at(client)));
    }
    if let Some(coarse) = node.setting.coarse {
        // Only a delegate's ball means the same in both problems.
        clients.iter_mut().for_each(|client| *client = coarse.delegate_of(*client));
    }
    clients.sort_unstable();
    clients.dedup();
    clients
}

/// The average solution may still break a count that the region has. Asking again is no progress.
fn is_new(node: &Node<'_>, ball: &Ball, support: &[(usize, f64)]) -> bool {
    let (problem, counts) = (node.setting.problem, &node.region.counts);
    let repeats = |count: &Count| {
        let differs = |&&(f, _): &&(usize, f64)| {
            (problem.costs.pair(ball.client, f) <= ball.cost) != count.holds(problem, f)
        };
        let differing: f64 = support.iter().filter(differs).map(|&(_, opening)| opening).sum();
        let (k, centers) = (problem.k(), ball.centers);
        let same_side = count.centers == centers && differing < 0.05;
        let other_side = count.centers == k + 1 - centers && differing > k as f64 - 0.1;
        same_side || other_side
    };
    let may_count = counts.len() < MOST_COUNTS && node.region.idle_counts < MOST_IDLE_COUNTS;
    ball.centers == 1 || (may_count && !counts.iter().any(repeats))
}
