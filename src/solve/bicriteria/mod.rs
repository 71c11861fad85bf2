//! Bicriteria solutions: more than k centres, at a cost measured against the optimum for k.

mod growth;
mod lp;

use growth::Growth;
use itertools::Itertools;
pub(super) use lp::{Relaxation, relax};
use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::run::Run;
use super::{Bicriteria, Origin};
use crate::instance::Instance;

/// After this many rounds, what the LP leaves unopened is added greedily.
const MAX_ROUNDS: usize = 200;
/// The most centres that are added greedily, beyond k: the closure grows as their square.
const MAX_ADDED: usize = 1000;

/// What is known before a bicriteria solution is sought.
pub(super) struct Start<'a> {
    pub instance: &'a Instance,
    /// Some good k centres.
    pub centers: &'a [usize],
    pub lower_bound: f64,
    pub relaxation: Option<&'a Relaxation>,
}

impl Start<'_> {
    /// Centres that cost at most 1 + `epsilon` times the lower bound, however many that takes.
    ///
    /// Each round opens k candidates, each with probability y(f), as in Goyal and Jaiswal,
    /// arXiv 2106.06755. Once the support of y is open the cost is at most the LP's, so the
    /// measured cost reaches the target. It can stay above only if the run is cut short or the
    /// bound is weak, and κ then says by how much.
    pub fn near_optimal(&self, epsilon: f64, run: &Run<'_>) -> Bicriteria {
        let target = (1.0 + epsilon) * self.lower_bound;
        let mut random = ChaCha8Rng::seed_from_u64(run.options.seed);
        let mut growth = Growth::new(self.instance, &run.options.open);
        match self.relaxation {
            Some(relaxation) => {
                for _ in 0..MAX_ROUNDS {
                    growth.add_all(&sample(&relaxation.opening, &mut random));
                    if growth.cost() <= target || run.cut_short().is_some() {
                        break;
                    }
                }
            }
            None => growth.add_all(self.centers),
        }
        // Without a bound there is no target to reach.
        let limit = growth.len() + if target > 0.0 { MAX_ADDED } else { 0 };
        growth.relieve_worst_group(target, limit, &mut random, run);
        let origin =
            if self.relaxation.is_some() { Origin::LpRounding } else { Origin::LocalSearch };
        self.measured(&growth.into_centers(), origin)
    }

    /// At most 2k centres: the better of LP filtering and local search, each filled up to 2k.
    pub fn at_most_2k(&self, run: &Run<'_>) -> Bicriteria {
        let filled = |centers: &[usize], origin| {
            let mut random = ChaCha8Rng::seed_from_u64(run.options.seed);
            let mut growth = Growth::new(self.instance, centers);
            growth.relieve_worst_group(0.0, 2 * self.instance.k(), &mut random, run);
            self.measured(&growth.into_centers(), origin)
        };
        let local = filled(self.centers, Origin::LocalSearch);
        let filtered = self.relaxation.map(|it| filter(self.instance, &it.opening));
        let filtered = filtered.map(|centers| filled(&centers, Origin::LpFiltering));
        filtered.filter(|filtered| filtered.cost <= local.cost).unwrap_or(local)
    }

    pub fn measured(&self, centers: &[usize], origin: Origin) -> Bicriteria {
        let centers = centers.iter().copied().sorted().dedup().collect_vec();
        let cost = self.instance.cost(&centers);
        Bicriteria { centers, cost, lower_bound: self.lower_bound, origin }
    }
}

/// Systematic sampling in a random order: each candidate is drawn with probability y(f).
fn sample(opening: &[f64], random: &mut impl Rng) -> Vec<usize> {
    let mut order = (0..opening.len()).collect_vec();
    order.shuffle(random);
    let mut mass: f64 = random.random();
    order.retain(|&candidate| {
        let before = mass.floor();
        mass += opening[candidate];
        mass.floor() > before
    });
    order
}

/// At most 2k centres that cost at most (1 + 2·2^(1/z))ᶻ times the LP's value in a metric, by
/// the filtering step of Makarychev and Vakilian (COLT 2021).
///
/// A client's ball holds the candidates that cost it at most twice its fractional cost, and by
/// Markov's inequality at least half an open centre. So at most 2k balls are disjoint. Taking
/// them cheapest first, each other client's ball meets one that is no larger.
fn filter(instance: &Instance, opening: &[f64]) -> Vec<usize> {
    let rankings = (0..instance.client_count()).map(|client| lp::ranking(instance, client));
    let priced = rankings.map(|ranking| (lp::fractional_cost(&ranking, opening).0, ranking));
    let mut taken = vec![false; instance.candidate_count()];
    let mut centers = Vec::new();
    for (cost, ranking) in priced.sorted_by(|a, b| a.0.total_cmp(&b.0)) {
        let size = ranking.partition_point(|&(_, pair)| pair <= 2.0 * cost).max(1);
        if ranking[..size].iter().all(|&(candidate, _)| !taken[candidate]) {
            ranking[..size].iter().for_each(|&(candidate, _)| taken[candidate] = true);
            centers.push(ranking[0].0);
        }
    }
    // The LP is solved only approximately.
    centers.truncate(2 * instance.k());
    centers
}

#[cfg(test)]
mod tests {
    use good_lp::solvers::microlp::microlp;
    use good_lp::{Expression, ProblemVariables, Solution, SolverModel, variable};

    use super::*;
    use crate::instance::{Groups, Points, Space};
    use crate::solve::Options;
    use crate::solve::run::verify;

    /// The value of the LP with all its assignment variables, by the simplex method.
    fn textbook_value(instance: &Instance) -> f64 {
        let mut variables = ProblemVariables::new();
        let (worst, count) = (variables.add(variable()), instance.candidate_count());
        let opening = variables.add_vector(variable().min(0), count);
        let mut rows = vec![opening.iter().sum::<Expression>().eq(instance.k() as f64)];
        let mut costs = Vec::<Expression>::new();
        for client in 0..instance.client_count() {
            let shares = variables.add_vector(variable().min(0), count);
            rows.push(shares.iter().sum::<Expression>().eq(1));
            rows.extend(shares.iter().zip(&opening).map(|(&x, &y)| Expression::from(x).leq(y)));
            costs.push((0..count).map(|f| instance.pair_cost(client, f) * shares[f]).sum());
        }
        for group in instance.groups().iter() {
            rows.push(
                group.iter().map(|(p, w)| w * costs[p].clone()).sum::<Expression>().leq(worst),
            );
        }
        microlp(variables.minimise(worst)).with_all(rows).solve().unwrap().value(worst)
    }

    #[test]
    fn the_duals_prove_the_value_of_the_full_lp_and_filtering_keeps_its_factor() {
        let mut random = ChaCha8Rng::seed_from_u64(0);
        let options = Options::default();
        for case in 0..20 {
            let points = Points::new(2, (0..48).map(|_| random.random()).collect()).unwrap();
            let mut groups = Groups::new();
            for members in [0..3, 2..10, 10..24] {
                groups.push(None, &members.collect_vec(), None).unwrap();
            }
            let (k, z) = (1 + case % 4, 1 + case as u32 % 3);
            let instance =
                Instance::new(Space::euclidean(points), groups.averaged().unwrap(), k, z).unwrap();
            let (centers, value) = ((0..k).collect_vec(), textbook_value(&instance));
            let Relaxation { opening, proof } =
                relax(&instance, &centers, &Run::start(&options)).unwrap();
            let bound = verify(&instance, &centers, &[], proof).unwrap().1.lower_bound();
            assert!((bound / value - 1.0).abs() < 2e-4, "case {case}: {bound} against {value}");

            let (filtered, z) = (filter(&instance, &opening), f64::from(z));
            assert!(instance.cost(&filtered) <= (1.0 + 2.0 * 2f64.powf(z.recip())).powf(z) * value);
        }
    }
}
