//! Where the swap search starts from: random seeds, and roundings of the relaxation.

use rand::Rng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use super::control::Control;
use super::order::arg_max;
use super::problem::{Problem, Solution};
use super::swap::descend;
use super::tile::{PerClient, Tile};

/// The most pairs that one descent looks at. Large problems get only part of a sweep, since the
/// relaxation soon points at the candidates that matter.
const PAIRS_PER_DESCENT: usize = 200_000_000;

/// Descends from `start`, filled up by random seeding, over all the candidates.
pub(super) fn from_seeds(
    problem: &Problem<'_>,
    start: &[usize],
    random: &mut ChaCha8Rng,
    control: &Control<'_>,
) -> Solution {
    let mut candidates = problem.free.clone();
    candidates.shuffle(random);
    improve(problem, seed(problem, start, random, control), &candidates, control)
}

/// Descends over `candidates` with a bounded effort.
pub(super) fn improve(
    problem: &Problem<'_>,
    centers: Vec<usize>,
    candidates: &[usize],
    control: &Control<'_>,
) -> Solution {
    if control.must_stop() {
        return problem.solution(centers);
    }
    let budget = (PAIRS_PER_DESCENT / problem.clients.len()).max(10 * problem.k());
    descend(problem, centers, candidates, budget, control)
}

/// As k-means++: draws a client in proportion to its weighted cost, and opens its nearest candidate.
/// For a radius it takes the farthest client, as Gonzalez's algorithm does.
pub(super) fn seed(
    problem: &Problem<'_>,
    start: &[usize],
    random: &mut ChaCha8Rng,
    control: &Control<'_>,
) -> Vec<usize> {
    let mut centers = [problem.open, start].concat();
    let mut costs = problem.client_costs(&centers);
    while centers.len() < problem.k() && !control.must_stop() {
        let odds = |client| match centers.len() {
            0 => problem.weights.heaviest.at(client),
            _ => problem.weights.heaviest.at(client) * costs.at(client),
        };
        let mut clients = 0..problem.clients.len();
        let mut left = random.random::<f64>() * clients.clone().map(odds).sum::<f64>();
        let drawn = match problem.is_radius() {
            true => Some(arg_max(clients, odds)),
            false => clients.find(|&client| {
                left -= odds(client);
                left < 0.0
            }),
        };
        let Some(client) = drawn else { break };
        let center = arg_max(problem.free.iter().copied(), |f| -problem.costs.pair(client, f));
        centers.push(center);
        let column = problem.client_costs(&[center]);
        costs.iter_mut().zip(column).for_each(|(cost, new): (&mut Tile, _)| *cost = cost.min(new));
    }
    problem.complete(centers)
}

/// Rounds fractional openings, listed in spatial order. Candidates are taken at equal steps of the
/// running total, so that each part of space gets as many centres as its openings add up to.
pub(super) fn round(openings: &[(usize, f64)], random: &mut ChaCha8Rng) -> Vec<usize> {
    let mut total: f64 = random.random();
    let mut taken = Vec::new();
    for &(candidate, opening) in openings {
        total += opening;
        if total >= 1.0 {
            total -= 1.0;
            taken.push(candidate);
        }
    }
    taken
}
