//! Seeded instances, and brute force to judge answers by.

use itertools::Itertools;
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rkz::instance::{Groups, Instance, Metric, Points, Rounding, Space};

/// An instance of any kind, often with ties, duplicates and zero weights, and some forced centres.
pub fn awkward(seed: u64, most_clients: usize, most_candidates: usize) -> (Instance, Vec<usize>) {
    let random = &mut ChaCha8Rng::seed_from_u64(seed);
    let clients = random.random_range(most_clients.div_ceil(8)..=most_clients);
    let candidates = random.random_range(most_candidates.div_ceil(3)..=most_candidates);
    let space = space(random, clients, candidates);
    let (clients, candidates) = (space.client_count(), space.candidate_count());
    let few = random.random_range(1..=candidates.min(4));
    let k = if random.random_bool(0.85) { few } else { candidates + 1 - few };
    let z = *[1, 1, 2, 3, 7].choose(random).unwrap();
    let mut open = (0..candidates).collect_vec();
    open.shuffle(random);
    open.truncate(if random.random_bool(0.2) { random.random_range(1..=k) } else { 0 });
    (Instance::new(space, groups(random, clients), k, z).unwrap(), open)
}

fn space(random: &mut ChaCha8Rng, clients: usize, candidates: usize) -> Space {
    let grid = *[2, 4, 10, 1000, 1 << 30].choose(random).unwrap();
    let unit = *[1.0, 1.0, 1.0, 0.1, 1e-12, 1e9].choose(random).unwrap();
    let (dimension, kind) = (random.random_range(1..=4), random.random_range(0..5));
    let mut values =
        |count| (0..count).map(|_| unit * random.random_range(0..grid) as f64).collect();
    let mut points = |count| Points::new(dimension, values(count * dimension)).unwrap();
    let (clients, candidates) = match kind {
        0 => return Space::matrix(candidates, values(clients * candidates)).unwrap(),
        1 | 2 => (points(candidates), None),
        _ => (points(clients), Some(points(candidates))),
    };
    let kinds = [
        (Metric::L2, Rounding::Exact),
        (Metric::L2, Rounding::Exact),
        (Metric::L2, Rounding::Floor),
        (Metric::L2, Rounding::Nearest),
        (Metric::L1, Rounding::Exact),
        (Metric::LInf, Rounding::Exact),
        (Metric::Lq(3), Rounding::Exact),
    ];
    let &(metric, rounding) = kinds.choose(random).unwrap();
    Space::points(clients, candidates, metric, rounding).unwrap()
}

fn groups(random: &mut ChaCha8Rng, clients: usize) -> Groups {
    let palettes: [&[f64]; 4] = [&[1.0], &[0.0, 1.0, 2.0], &[0.3, 1.7], &[0.0, 1e-6, 1.0, 1e6]];
    let palette = *palettes.choose(random).unwrap();
    let weights = |random: &mut ChaCha8Rng, count| {
        (0..count).map(|_| *palette.choose(random).unwrap()).collect_vec()
    };
    let count = match random.random_range(0..6) {
        0 => return Groups::single(clients),
        1 => return Groups::weighted_singletons(weights(random, clients)),
        2 => random.random_range(1..=2 * clients),
        _ => random.random_range(1..=4),
    };
    let mut groups = Groups::new();
    for _ in 0..count {
        let mut members = (0..clients).collect_vec();
        members.shuffle(random);
        members.truncate(random.random_range(1..=if count > 4 { 3 } else { clients }));
        groups.push(None, &members, Some(&weights(random, members.len()))).unwrap();
    }
    groups
}

/// Points in the unit cube of three dimensions, in groups whose costs are averages.
pub fn cube(seed: u64, clients: usize, group_count: usize, k: usize) -> Instance {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let points = Points::new(3, (0..3 * clients).map(|_| random.random()).collect()).unwrap();
    let mut groups = Groups::new();
    for group in 0..group_count {
        groups.push(None, &(group..clients).step_by(group_count).collect_vec(), None).unwrap();
    }
    Instance::new(Space::euclidean(points), groups.averaged().unwrap(), k, 1).unwrap()
}

/// The least cost of the choices that hold `open`.
pub fn optimum(instance: &Instance, open: &[usize]) -> f64 {
    let free = (0..instance.candidate_count()).filter(|f| !open.contains(f));
    let choices = free.combinations(instance.k() - open.len());
    choices.map(|chosen| instance.cost(&[open, &chosen].concat())).fold(f64::INFINITY, f64::min)
}

/// Groups that each lie around one place in the plane, of any metric, with uneven weights, often
/// on a lattice and sometimes overlapping.
pub fn regions(seed: u64, group_count: usize, size: usize, k: usize) -> Instance {
    let random = &mut ChaCha8Rng::seed_from_u64(seed);
    let side = 5.0 * (group_count as f64).sqrt();
    let (on_lattice, overlap) = (random.random_bool(0.4), random.random_range(0..2));
    let palette = *[[1.0; 3], [1.0, 2.0, 3.0], [0.2, 1.0, 7.0]].choose(random).unwrap();
    let (mut values, mut groups) = (Vec::new(), Groups::new());
    for group in 0..group_count {
        let place = [(); 2].map(|()| random.random_range(0.0..side));
        let around =
            place.into_iter().cycle().take(2 * size).map(|x| x + random.random_range(-2.5..2.5));
        values.extend(around.map(|x| if on_lattice { x.round() } else { x }));
        let members = ((group * size).saturating_sub(overlap)..(group + 1) * size).collect_vec();
        let weights = members.iter().map(|_| *palette.choose(random).unwrap()).collect_vec();
        groups.push(None, &members, Some(&weights)).unwrap();
    }
    let metric = *[Metric::L2, Metric::L2, Metric::L1, Metric::LInf].choose(random).unwrap();
    let space = Space::points(Points::new(2, values).unwrap(), None, metric, Rounding::Exact);
    Instance::new(space.unwrap(), groups, k, random.random_range(1..=2)).unwrap()
}
