//! Seeded instances, and the brute force that they are judged by.

use itertools::Itertools;
use rand::seq::{IndexedRandom, index};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;
use rkz::instance::{Groups, Instance, Metric, Points, Rounding, Space};

/// A small instance of any kind, rich in ties, duplicates, near-duplicates and zero weights.
pub fn small(seed: u64) -> Instance {
    let random = &mut ChaCha8Rng::seed_from_u64(seed);
    let (clients, candidates) = (random.random_range(1..=24), random.random_range(1..=10));
    let jitter = *[0.0, 0.0, 0.01, 0.1, 1.0].choose(random).unwrap();
    let scale = *[1.0, 1.0, 10.0, 1e-6, 1e6].choose(random).unwrap();
    let dimension = random.random_range(1..=3);
    let mut values = |count: usize| {
        let mut value = || f64::from(random.random_range(0..4)) + jitter * random.random::<f64>();
        (0..count).map(|_| scale * value()).collect_vec()
    };
    let mut points = |count| Points::new(dimension, values(count * dimension)).unwrap();
    let mut apart = |metric, rounding| {
        Space::points(points(clients), Some(points(candidates)), metric, rounding).unwrap()
    };
    // Around the date line and up to a pole, or directions away from the origin.
    let mut spread = ChaCha8Rng::seed_from_u64(seed + 1);
    let mut around = |count: usize, base: [f64; 2], step: f64| {
        let mut near = |x: f64| {
            x - step * (f64::from(spread.random_range(0..4)) + jitter * spread.random::<f64>())
        };
        Points::from_rows(&(0..count).map(|_| base.map(&mut near)).collect_vec()).unwrap()
    };
    let mut spherical = |metric, base, step| {
        let (clients, candidates) = (around(clients, base, step), around(candidates, base, step));
        Space::points(clients, Some(candidates), metric, Rounding::Exact).unwrap()
    };
    let space = match seed % 8 {
        _ if seed % 13 == 1 => spherical(Metric::Haversine, [90.0, 200.0], 44.0),
        _ if seed % 13 == 2 => spherical(Metric::Haversine, [50.0, 180.0], 1e-5),
        _ if seed % 13 == 3 => spherical(Metric::Cosine, [5.0, 2.0], 1.0),
        0 | 1 => apart(Metric::L2, Rounding::Exact),
        2 => apart(Metric::L1, Rounding::Exact),
        3 => apart(Metric::LInf, Rounding::Exact),
        4 => apart(Metric::Lq(3), Rounding::Exact),
        5 => apart(Metric::L2, Rounding::Floor),
        6 => Space::euclidean(points(candidates)),
        _ => Space::matrix(candidates, values(clients * candidates)).unwrap(),
    };
    let groups = groups(space.client_count(), random);
    let k = if seed.is_multiple_of(11) {
        candidates
    } else {
        random.random_range(1..=candidates.min(4))
    };
    Instance::new(space, groups, k, *[1, 1, 2, 3, 7].choose(random).unwrap()).unwrap()
}

fn groups(clients: usize, random: &mut impl Rng) -> Groups {
    if random.random_ratio(1, 6) {
        return Groups::singletons(clients);
    }
    let mut groups = Groups::new();
    for _ in 0..random.random_range(1..=4) {
        let size = random.random_range(1..=clients);
        let members = index::sample(random, clients, size).into_vec();
        let weight = |_| *[0.0, 1.0, 1.0, 0.3, 50.0].choose(random).unwrap();
        groups.push(None, &members, Some(&(0..size).map(weight).collect_vec())).unwrap();
    }
    groups
}

/// Five Gaussian clusters in the plane, in three groups. Without a number of `candidates`, every
/// point is one.
pub fn clustered(clients: usize, candidates: Option<usize>, k: usize) -> Instance {
    const MIDDLES: [[f64; 2]; 5] =
        [[0.0, 0.0], [12.0, 1.0], [3.0, 14.0], [-9.0, 8.0], [20.0, 20.0]];
    let mut random = ChaCha8Rng::seed_from_u64(0);
    let mut points = |count| {
        let middles = MIDDLES.iter().cycle().take(count).flatten();
        let values = middles.map(|middle| middle + random.sample::<f64, _>(StandardNormal));
        Points::new(2, values.collect()).unwrap()
    };
    let space = Space::points(points(clients), candidates.map(points), Metric::L2, Rounding::Exact);
    let mut groups = Groups::new();
    for group in 0..3 {
        groups.push(None, &(group..clients).step_by(3).collect_vec(), None).unwrap();
    }
    Instance::new(space.unwrap(), groups.averaged().unwrap(), k, 1).unwrap()
}

/// The least cost of k of the `candidates` that hold `open`.
pub fn best_of(instance: &Instance, candidates: &[usize], open: &[usize]) -> f64 {
    let choices = candidates.iter().copied().combinations(instance.k());
    let allowed = choices.filter(|centers| open.iter().all(|center| centers.contains(center)));
    allowed.map(|centers| instance.cost(&centers)).fold(f64::INFINITY, f64::min)
}

pub fn optimum(instance: &Instance, open: &[usize]) -> f64 {
    best_of(instance, &(0..instance.candidate_count()).collect_vec(), open)
}

/// A [`small`] instance's groups, on a matrix in which some pairs are unreachable but each client
/// has a candidate.
pub fn partial(seed: u64) -> Instance {
    let (whole, random) = (small(seed), &mut ChaCha8Rng::seed_from_u64(seed));
    let (candidates, gaps) = (whole.candidate_count(), random.random_range(0.1..0.7));
    let mut distances = Vec::new();
    for client in 0..whole.client_count() {
        let kept = random.random_range(0..candidates);
        distances.extend((0..candidates).map(|candidate| {
            match candidate != kept && random.random_bool(gaps) {
                true => f64::INFINITY,
                false => whole.distance(client, candidate),
            }
        }));
    }
    let space = Space::partial_matrix(candidates, distances).unwrap();
    Instance::new(space, whole.groups().clone(), whole.k(), whole.z()).unwrap()
}
