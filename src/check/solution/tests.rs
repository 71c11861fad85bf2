//! The error bounds against MPFR, and the pricing rule against brute force.

use itertools::Itertools;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rug::Float;
use rug::ops::Pow;

use super::Tolerance;
use super::case::{Case, Count, Demand, Status};
use super::costs::Block;
use super::prices::PriceRule;
use super::savings::{Offer, Savings, stores_costs};
use crate::certificate::solution::Prices;
use crate::instance::{Groups, Instance, Metric, Points, Rounding, Space};

const METRICS: [Metric; 6] =
    [Metric::L1, Metric::L2, Metric::LInf, Metric::Lq(3), Metric::Lq(17), Metric::Lq(1000)];

fn exact(value: f64) -> Float {
    Float::with_val(320, value)
}

fn sum(terms: impl Iterator<Item = Float>) -> Float {
    terms.fold(exact(0.0), |sum, term| sum + term)
}

fn exact_pair(instance: &Instance, client: usize, candidate: usize) -> Float {
    let geometry = instance.space().geometry().unwrap();
    let (a, b) = (geometry.clients().point(client), geometry.candidates().point(candidate));
    let differences = a.iter().zip(b).map(|(&x, &y)| (exact(x) - y).abs());
    let distance = match geometry.metric() {
        Metric::L1 => sum(differences),
        Metric::L2 => sum(differences.map(Float::square)).sqrt(),
        Metric::LInf => differences.fold(exact(0.0), |most, next| most.max(&next)),
        Metric::Lq(q) => sum(differences.map(|difference| difference.pow(q))).root(q),
        Metric::Haversine => {
            let half_sine = |x: f64, y: f64| ((exact(x) - y) / 2_u32).sin_u(360).square();
            let across = exact(a[0]).cos_u(360) * exact(b[0]).cos_u(360) * half_sine(a[1], b[1]);
            let radius = exact(63_710_088.0) / 10_000_u32;
            (half_sine(a[0], b[0]) + across).min(&exact(1.0)).sqrt().asin() * radius * 2_u32
        }
        Metric::Cosine => {
            let dot = |a: &[f64], b: &[f64]| sum(a.iter().zip(b).map(|(&x, &y)| exact(x) * y));
            (exact(1.0) - dot(a, b) / (dot(a, a) * dot(b, b)).sqrt()).max(&exact(0.0))
        }
    };
    distance.pow(instance.z())
}

/// Two overlapping groups with uneven weights.
fn instance(
    points: Points,
    metric: Metric,
    (k, z): (usize, u32),
    random: &mut ChaCha8Rng,
) -> Instance {
    let mut groups = Groups::new();
    for step in [1, 2] {
        let members = (0..points.len()).step_by(step).collect_vec();
        let weights = members.iter().map(|_| random.random_range(0.5..1.0)).collect_vec();
        groups.push(None, &members, Some(&weights)).unwrap();
    }
    let space = Space::points(points, None, metric, Rounding::Exact).unwrap();
    Instance::new(space, groups.averaged().unwrap(), k, z).unwrap()
}

fn points(count: usize, dimension: usize, scale: f64, random: &mut ChaCha8Rng) -> Points {
    let values = (0..count * dimension).map(|_| scale * random.random::<f64>()).collect();
    Points::new(dimension, values).unwrap()
}

#[test]
fn computed_costs_stay_within_their_error_bounds() {
    let random = &mut ChaCha8Rng::seed_from_u64(1);
    for _ in 0..300 {
        let dimension = *[1, 2, 7, 60].choose(random).unwrap();
        let z = *[1, 2, 3, 10, 100].choose(random).unwrap();
        // Squares or powers of the smaller scales underflow. The last point keeps the range legal.
        let scale = *[1.0, 1e-3, 1e-100, 1e-140, 1e-161, 1e-320].choose(random).unwrap();
        let mut values = points(5, dimension, scale, random).values().to_vec();
        values.extend(vec![1.0; dimension]);
        let metric = *METRICS.choose(random).unwrap();
        let instance = instance(Points::new(dimension, values).unwrap(), metric, (2, z), random);
        let (tolerance, all) = (Tolerance::of(&instance), (0..6).collect_vec());
        let mut block = Block::new(&instance, &all);
        for (client, &candidate) in (0..6).cartesian_product(&all) {
            let (found, truth) =
                (block.costs(client)[candidate], exact_pair(&instance, client, candidate));
            let context =
                format!("{found:e} for {truth:.20e}: {client}, {candidate} of {instance:?}");
            assert!(found <= truth.clone() * (1.0 + tolerance.pair), "{context}");
            assert!(truth < 1e-130 || found >= truth * (1.0 - tolerance.pair), "{context}");
        }
        let nearest = |p| exact_pair(&instance, p, 0).min(&exact_pair(&instance, p, 5));
        let groups = instance.groups().iter().map(|g| sum(g.iter().map(|(p, w)| nearest(p) * w)));
        let (found, truth) = (instance.cost(&[0, 5]), groups.fold(exact(0.0), |a, b| a.max(&b)));
        assert!((truth - found).abs() <= tolerance.cost_error(found), "{found:e} for {instance:?}");
    }
}

/// Holds the block's and the instance's distances within `units` of 2⁻⁵³ of the exact ones, apart
/// from those below `zero`, which may count as 0.
fn assert_accurate(points: &[Vec<f64>], metric: Metric, units: f64, zero: f64) {
    let space = Space::points(Points::from_rows(points).unwrap(), None, metric, Rounding::Exact);
    let instance = Instance::new(space.unwrap(), Groups::single(points.len()), 1, 1).unwrap();
    let all = (0..points.len()).collect_vec();
    let mut block = Block::new(&instance, &all);
    for (client, &candidate) in (0..points.len()).cartesian_product(&all) {
        let (found, truth) =
            (block.costs(client)[candidate], exact_pair(&instance, client, candidate));
        let (a, b) = (&points[client], &points[candidate]);
        // Alone in its block, a short arc takes the other path.
        let alone = Block::new(&instance, &[candidate]).costs(client)[0];
        assert_eq!(
            [alone, instance.distance(client, candidate), metric.distance(a, b)],
            [found; 3]
        );
        for block in [&[candidate][..], &[candidate, 0]] {
            let horizon = super::horizon::Horizon::of(&instance, block);
            assert!(horizon.is_none_or(|it| it.least_cost(client) <= found), "{a:?} to {b:?}");
        }
        assert!(found <= instance.space().diameter() * (1.0 + 1e-7));
        let allowed = truth.clone() * (units * f64::EPSILON / 2.0);
        let is_close = (truth.clone() - found).abs() <= allowed || (found == 0.0 && truth < zero);
        assert!(is_close, "{found:e} for {truth:.20e}, from {a:?} to {b:?}");
    }
}

#[test]
fn great_circles_stay_within_their_error_bound() {
    let random = &mut ChaCha8Rng::seed_from_u64(5);
    for _ in 0..150 {
        let (north, east) = (random.random_range(-90.0..90.0), random.random_range(-180.0..180.0));
        let north: f64 = *[north, north, 0.0, 90.0, -90.0].choose(random).unwrap();
        let east: f64 = *[east, east, 0.0, 180.0].choose(random).unwrap();
        // Neighbours, the ends of each branch of the arcsine, the antipode, and a whole turn.
        let mut anchors =
            [0.0, 0.0, 29.997, 90.0, 149.994].map(|step| [north - step, east]).to_vec();
        anchors.extend([[-north, east - 180.0], [north, east - 360.0_f64.copysign(east)]]);
        anchors.push([random.random_range(-90.0..90.0), random.random_range(-360.0..360.0)]);
        let mut nudged = |x: f64, limit: f64| {
            let size = 10_f64.powi(random.random_range(-18..0));
            (x + size * random.random_range(-1.0..1.0)).clamp(-limit, limit)
        };
        let points = anchors.iter().map(|it| vec![nudged(it[0], 90.0), nudged(it[1], 360.0)]);
        assert_accurate(&points.collect_vec(), Metric::Haversine, 50.0, 6e-12);
    }
}

#[test]
fn cosines_stay_within_their_error_bound() {
    let random = &mut ChaCha8Rng::seed_from_u64(6);
    for _ in 0..100 {
        let dimension = *[1, 2, 3, 40].choose(random).unwrap();
        let base = (0..dimension).map(|_| random.random_range(-1.0..1.0)).collect_vec();
        let points = [1.0, 3.0, -7.0, 1e90, 1e-200, 1e-310].map(|scale: f64| {
            let size = 10_f64.powi(random.random_range(-18..1));
            base.iter().map(|x| scale * (x + size * random.random::<f64>())).collect_vec()
        });
        assert_accurate(&points, Metric::Cosine, f64::from(dimension + 6), 4e-31);
    }
}

#[test]
fn a_client_without_weight_need_not_be_reached_and_gains_no_bound() {
    let far = f64::INFINITY;
    let space = Space::partial_matrix(2, vec![1.0, 5.0, far, 0.0]).unwrap();
    let mut groups = Groups::new();
    groups.push(None, &[0, 1], Some(&[1.0, 0.0])).unwrap();
    let instance = Instance::new(space, groups, 1, 2).unwrap();
    assert_eq!(instance.cost(&[0]), 1.0);
    let prices = Prices { groups: vec![(0, 1.0)], clients: vec![(1, 100.0)], ..Prices::default() };
    let mut case = Case::new(2);
    PriceRule::new(&instance, 1.0).apply(&prices, &mut case).unwrap();
    assert_eq!(case.candidates(Status::Free), [0, 1]);
}

#[test]
fn rounded_distances_are_those_of_the_definition() {
    let random = &mut ChaCha8Rng::seed_from_u64(2);
    for (metric, rounding) in
        METRICS[..3].iter().cartesian_product([Rounding::Floor, Rounding::Nearest])
    {
        // Tenths put many distances within a rounding error of a whole or a half.
        let values = (0..300).map(|_| f64::from(random.random_range(0..60)) * 0.1).collect();
        let space =
            Space::points(Points::new(3, values).unwrap(), None, *metric, rounding).unwrap();
        let (instance, all) =
            (Instance::new(space, Groups::single(100), 1, 1).unwrap(), (0..100).collect_vec());
        let mut block = Block::new(&instance, &all);
        for client in 0..100 {
            assert_eq!(
                block.costs(client),
                all.iter().map(|&f| instance.distance(client, f)).collect_vec()
            );
        }
    }
}

/// Prices between each client's two nearest `centers`, where good prices lie.
fn prices_near(
    instance: &Instance,
    centers: &[usize],
    random: &mut ChaCha8Rng,
) -> (Prices, Vec<Float>) {
    let groups = (0..2).map(|group| (group, random.random_range(0.1..9.0))).collect_vec();
    let mut weights = vec![exact(0.0); instance.client_count()];
    for &(group, multiplier) in &groups {
        instance.groups().get(group).iter().for_each(|(p, w)| weights[p] += exact(multiplier) * w);
    }
    let price = |p: usize| {
        let costs = centers
            .iter()
            .map(|&f| instance.pair_cost(p, f))
            .sorted_by(f64::total_cmp)
            .collect_vec();
        (
            p,
            weights[p].to_f64()
                * (costs[0] + (costs[1] - costs[0]) * random.random_range(0.2..0.4)),
        )
    };
    let clients = (0..instance.client_count()).map(price).collect();
    (Prices { groups, clients, counts: Vec::new() }, weights)
}

#[test]
fn prices_refute_up_to_their_exact_bound_and_no_further() {
    let random = &mut ChaCha8Rng::seed_from_u64(3);
    for round in 0..24 {
        let metric = METRICS[round % 4];
        let whole =
            instance(points(400, 3, 7.0, random), metric, (2, 1 + round as u32 % 2), random);
        let instance = whole.with_candidates(&(0..8).collect_vec()).unwrap();
        let (prices, weights) = prices_near(&instance, &(0..8).collect_vec(), random);
        // With 400 light members, no price reaches a pair that the ceiling drops.
        let saving = |f, &(p, v): &(usize, f64)| {
            (v - exact_pair(&instance, p, f) * &weights[p]).max(&exact(0.0))
        };
        let gains = (0..8).map(|f| sum(prices.clients.iter().map(|client| saving(f, client))));
        let best = sum(gains.sorted_by(|a, b| b.total_cmp(a)).take(2));
        let total =
            |amounts: &[(usize, f64)]| sum(amounts.iter().map(|&(_, amount)| exact(amount)));
        let bound = (total(&prices.clients) - best) / total(&prices.groups);
        let refutes = |ceiling: f64| {
            let mut case = Case::new(8);
            PriceRule::new(&instance, ceiling).apply(&prices, &mut case).unwrap();
            case.choices(2).is_none()
        };
        assert!(refutes(bound.to_f64() * (1.0 - 1e-11)), "round {round}: {bound}");
        assert!(!refutes(bound.to_f64_round(rug::float::Round::Up)), "round {round}: {bound}");
    }
}

#[test]
fn prices_never_exclude_centres_that_keep_to_the_ceiling() {
    let random = &mut ChaCha8Rng::seed_from_u64(4);
    let mut settled = 0;
    for round in 0..600 {
        let instance = instance(points(8, 2, 1.0, random), Metric::L2, (3, 1), random);
        let choices = (0..8).combinations(3).map(|centers| (instance.cost(&centers), centers));
        let (cost, centers) = choices.sorted_by(|a, b| a.0.total_cmp(&b.0)).nth(round % 3).unwrap();
        // Facts that hold of these centres, as tightly as they can.
        let mut case = Case::new(8);
        let (client, radius) = (random.random_range(0..8), random.random());
        let costs = Block::new(&instance, &centers).costs(client).to_vec();
        case.add_ball(client, costs.iter().copied().fold(f64::INFINITY, f64::min));
        for inside in [true, false] {
            let centers = costs.iter().filter(|&&cost| (cost <= radius) == inside).count();
            case.add_count(Count { client, cost: radius, inside, centers });
        }
        let mut rule = PriceRule::new(&instance, cost * (1.0 + 1e-14));
        for _ in 0..200 {
            let (mut prices, _) = prices_near(&instance, &centers, random);
            prices.counts = (0..2).map(|at| (at, cost * random.random::<f64>().powi(4))).collect();
            prices.clients[client].1 *= random.random_range(1.0..2.0);
            rule.apply(&prices, &mut case).unwrap();
        }
        let (open, closed) = (case.candidates(Status::Open), case.candidates(Status::Closed));
        assert!(case.choices(3).is_some(), "round {round}");
        assert!(open.iter().all(|f| centers.contains(f)), "round {round}");
        assert!(!closed.iter().any(|f| centers.contains(f)), "round {round}");
        settled += open.len() + closed.len();
    }
    assert!(settled > 200, "only {settled} candidates were settled, so the test shows little");
}

#[test]
fn cuts_hold_of_centres_that_keep_to_the_ceiling() {
    let random = &mut ChaCha8Rng::seed_from_u64(5);
    let (mut capped, mut tight) = (0, 0);
    for round in 0..300 {
        let instance = instance(points(8, 2, 1.0, random), METRICS[round % 4], (3, 1), random);
        let choices = (0..8).combinations(3).map(|centers| (instance.cost(&centers), centers));
        let (cost, centers) = choices.sorted_by(|a, b| a.0.total_cmp(&b.0)).nth(round % 9).unwrap();
        let (mut rule, mut case) = (PriceRule::new(&instance, cost * (1.0 + 1e-14)), Case::new(8));
        for _ in 0..40 {
            let (mut prices, _) = prices_near(&instance, &centers, random);
            // Later cuts build on earlier ones.
            let known = case.demands().len();
            prices.counts =
                (known.saturating_sub(2)..known).map(|at| (at, random.random())).collect();
            if rule.cut(&prices, &mut case).is_err() {
                continue;
            }
            let Some(Demand::Cut(shares)) = case.demands().last() else { panic!("no cut") };
            let met = sum(shares.iter().filter(|it| centers.contains(&it.0)).map(|it| exact(it.1)));
            assert!(met >= 1.0, "round {round}: {met}");
            capped += usize::from(shares.iter().any(|it| it.1 == 1.0));
            tight += usize::from(met < 1.2);
        }
    }
    assert!(capped > 100 && tight > 100, "{capped} capped and {tight} tight cuts show little");
}

#[test]
fn stored_costs_give_the_savings_of_computed_ones() {
    let random = &mut ChaCha8Rng::seed_from_u64(6);
    for (metric, dimension) in [(Metric::L2, 200), (Metric::L1, 20), (Metric::Lq(3), 2)] {
        let instance = instance(points(70, dimension, 1.0, random), metric, (2, 2), random);
        let far = instance.pair_cost(0, 1);
        let offer = |client| Offer { client, price: 2.0 * far, weight: 1.5, limit: 1.1 * far };
        let (few, all) = ([3, 40].map(offer), (0..70).map(offer).collect_vec());
        let (some, mut savings) = ((5..70).rev().step_by(2).collect_vec(), Savings::new(&instance));
        let computed = savings.at(&some, &few);
        let whole = savings.at(&(0..70).collect_vec(), &all);
        assert!(stores_costs(&instance) && computed.iter().any(|&sum| sum > 0.0));
        assert_eq!(savings.at(&some, &few), computed);
        for (candidate, found) in whole.into_iter().enumerate() {
            let costs = (0..70).map(|client| instance.pair_cost(client, candidate));
            let truth: f64 = costs.filter(|&c| c <= 1.1 * far).map(|c| 2.0 * far - 1.5 * c).sum();
            assert!((found - truth).abs() <= 1e-12 * truth, "{found} for {truth}");
        }
    }
}
