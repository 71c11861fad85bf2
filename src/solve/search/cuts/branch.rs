//! Chooses a split by trying a few balls on the LP.

use std::sync::Arc;

use itertools::Itertools;

use super::lp::Lp;
use super::row::Row;
use crate::solve::search::layout::order::arg_max;
use crate::solve::search::layout::problem::Problem;
use crate::solve::search::layout::tile::{PerClient, Tile};
use crate::solve::search::lower::balls::{FRACTIONAL, balls_around, cleared};
use crate::solve::search::lower::region::{Region, Split};

/// How many balls are tried, and the sweeps for each side of one.
const TRIED: usize = 8;
const SWEEPS: usize = 6;

/// Balls are centred on at most so many rows, and as many candidates.
const DEAREST_ROWS: usize = 48;

/// A split of the region, which has a free candidate. The work is added to `lp`'s.
pub(super) fn choose(
    problem: &Problem<'_>,
    region: &Region,
    limits: &[Tile],
    lp: &mut Lp<'_>,
) -> Split {
    let openings = lp.openings();
    let live = region.live_in_order(problem);
    lp.probe(SWEEPS);
    let before = lp.clone().probe(SWEEPS);
    let mut best = None::<(f64, Split)>;
    let mut tried: Vec<Vec<bool>> = Vec::new();
    for (split, client, cost) in balls(problem, region, limits, lp, &openings) {
        let inside = |f: usize| problem.costs.pair(client, f) <= cost;
        let held: Vec<bool> = openings.iter().map(|&(f, _)| inside(f)).collect();
        if tried.contains(&held) {
            continue;
        }
        tried.push(held);
        let mut rise = |change: &dyn Fn(&mut Lp<'_>)| {
            let mut side = lp.clone();
            change(&mut side);
            let rise = (side.probe(SWEEPS) - before).max(1e-6);
            lp.work = side.work + 5 * live.len();
            rise
        };
        let with =
            rise(&|side| side.add_rows([Arc::new(Row::around(problem, &live, client, cost))]));
        let without = rise(&|side| side.restrict(live.iter().copied().filter(|&f| !inside(f))));
        if best.is_none_or(|(score, _)| with * without > score) {
            best = Some((with * without, split));
        }
        if tried.len() == TRIED {
            break;
        }
    }
    let halfway = || {
        let used = openings.iter().filter(|(f, _)| !region.open.contains(f));
        used.min_by(|a, b| (a.1 - 0.5).abs().total_cmp(&(b.1 - 0.5).abs()))
    };
    best.map_or_else(
        || Split::Candidate(halfway().map_or(region.free[0], |used| used.0)),
        |best| best.1,
    )
}

/// The balls that would disturb the solution most, best first: around the rows that hold up the
/// value, and around the partly open candidates.
fn balls<'a>(
    problem: &'a Problem<'a>,
    region: &'a Region,
    limits: &'a [Tile],
    lp: &mut Lp<'_>,
    openings: &[(usize, f64)],
) -> impl Iterator<Item = (Split, usize, f64)> + use<'a> {
    let nearest = |&(candidate, _): &(usize, f64)| {
        let costs = problem.client_costs(&[candidate]);
        arg_max(0..problem.clients.len(), |client| -costs.at(client))
    };
    let partly_open = openings.iter().filter(|(_, opening)| FRACTIONAL.contains(opening));
    let partly_open = partly_open.sorted_by(|a, b| (a.1 - 0.5).abs().total_cmp(&(b.1 - 0.5).abs()));
    let dearest =
        lp.rows.iter().filter(|it| it.price > 0.0).sorted_by(|a, b| b.price.total_cmp(&a.price));
    let clients = partly_open
        .take(DEAREST_ROWS)
        .map(nearest)
        .chain(dearest.take(DEAREST_ROWS).map(|it| it.row.client));
    let clients: Vec<usize> = clients.sorted_unstable().dedup().collect();
    lp.work += clients.len() * (25 * openings.len() + problem.clients.len());
    let balls = clients.into_iter().flat_map(|client| balls_around(problem, client, openings));
    let balls =
        balls.filter(|ball| ball.centers == 1).sorted_by(|a, b| b.score.total_cmp(&a.score));
    balls.filter_map(move |ball| match cleared(problem, region, &ball, limits.at(ball.client))? {
        split @ Split::Ball { client, cost, .. } => Some((split, client, cost)),
        Split::Candidate(_) => None,
    })
}
