//! Where the swap search starts from: random seeds, and roundings of the relaxation.

use itertools::Itertools;
use rand::Rng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use super::swap::descend;
use crate::solve::search::layout::order::arg_max;
use crate::solve::search::layout::problem::{Problem, Solution};
use crate::solve::search::layout::tile::{PerClient, Tile};
use crate::solve::search::setting::Setting;
use crate::solve::search::time::control::{Control, Stream};

/// The most pairs that one descent looks at. Large problems get only part of a sweep, since the
/// relaxation soon points at the candidates that matter.
const PAIRS_PER_DESCENT: usize = 200_000_000;

/// Centres that are within this fraction of the best on the coarse problem are tried on the whole.
const COARSE_ERROR: f64 = 0.002;

/// The first solution: `start`, filled up by seeding, after a descent.
pub(crate) fn first(setting: Setting<'_>, start: &[usize]) -> Solution {
    let Setting { problem, coarse, control, .. } = setting;
    if problem.clients.is_empty() {
        return problem.solution(problem.complete([]));
    }
    let mut random = control.random(Stream::FirstCenters);
    let centers =
        seed(coarse.map_or(problem, |coarse| &coarse.problem), start, &mut random, control);
    let mut best = problem.solution(centers.clone());
    if !problem.is_radius() {
        challenge(setting, &mut best, centers, &shuffled(problem, &mut random));
    }
    best
}

/// Tries to better `best` from itself and from new seeds, each over other candidates.
pub(crate) fn restart(setting: Setting<'_>, best: &mut Solution, random: &mut ChaCha8Rng) {
    let Setting { problem, coarse, control, .. } = setting;
    let seeds = seed(coarse.map_or(problem, |coarse| &coarse.problem), &[], random, control);
    for start in [best.centers.clone(), seeds] {
        challenge(setting, best, start, &shuffled(problem, random));
    }
}

/// Descends from `start` over `candidates`, and replaces `best` if that ends cheaper.
pub(crate) fn challenge(
    Setting { problem, coarse, control, .. }: Setting<'_>,
    best: &mut Solution,
    start: impl IntoIterator<Item = usize>,
    candidates: &[usize],
) {
    if control.must_stop() {
        return;
    }
    let mut centers = problem.complete(start);
    if let Some(coarse) = coarse.map(|coarse| &coarse.problem) {
        let found = descend(coarse, centers, candidates, budget(coarse), control);
        let standing = coarse.solution(best.centers.clone()).cost;
        if found.cost > standing * (1.0 + COARSE_ERROR) || found.cost == standing {
            return;
        }
        centers = found.centers;
    }
    best.improve(descend(problem, centers, candidates, budget(problem), control));
}

/// How many candidates one descent may try.
fn budget(problem: &Problem<'_>) -> usize {
    (PAIRS_PER_DESCENT / problem.clients.len()).max(10 * problem.k())
}

fn shuffled(problem: &Problem<'_>, random: &mut ChaCha8Rng) -> Vec<usize> {
    let mut candidates = problem.free.clone();
    candidates.shuffle(random);
    candidates
}

/// As k-means++: draws a client by its weighted cost, and opens its nearest candidate.
/// For a radius it takes the farthest client, as Gonzalez's algorithm does.
fn seed(
    problem: &Problem<'_>,
    start: &[usize],
    random: &mut ChaCha8Rng,
    control: &Control<'_>,
) -> Vec<usize> {
    let mut centers: Vec<usize> = problem.open.iter().chain(start).copied().unique().collect();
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
pub(crate) fn round(openings: &[(usize, f64)], random: &mut ChaCha8Rng) -> Vec<usize> {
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
