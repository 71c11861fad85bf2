//! A coreset's error bound, for every group and every choice of centres.

use rand::Rng;
use rand_chacha::ChaCha8Rng;
use serde_json::{Value, json};

use super::{ROUNDING, instance_of};
use crate::fuzz::domain::pick;
use crate::fuzz::oracle::{self, Oracle};
use crate::fuzz::rule::{Pace, Rule, Stop};
use crate::fuzz::{Domain, Invariant, Property, Sample, Saved, edit};
use crate::instance::Instance;

/// Few enough that every subset can be tried, whatever k is.
const MAX_CANDIDATES: usize = 10;
/// The ε for an instance that was not saved with one.
const DEFAULT_EPSILON: f64 = 0.5;

impl Property {
    /// A coreset's promise: under any k centres X, each group's cost moves by at most the error
    /// bound times cost(X), and that bound is at most ε.
    ///
    /// `build(instance, ε)` gives the coreset, with the candidates and the order of the groups
    /// kept, and its error bound.
    pub fn coreset<E: std::fmt::Display>(
        name: &str,
        build: impl Fn(&Instance, f64) -> Result<(Instance, f64), E> + Send + Sync + 'static,
    ) -> Self {
        let build = Box::new(move |instance: &Instance, epsilon| {
            build(instance, epsilon).map_err(|error| Invariant::Crash.fails(error))
        });
        Self::new(name, CoresetRule { build, domain: Domain::every_metric() })
    }
}

type Build = Box<dyn Fn(&Instance, f64) -> Result<(Instance, f64), Stop> + Send + Sync>;

struct CoresetRule {
    build: Build,
    domain: Domain,
}

impl Rule for CoresetRule {
    /// With its ε.
    type Case = (Sample, f64);

    fn invariants(&self) -> Vec<Invariant> {
        vec![Invariant::CoresetError]
    }

    fn draw(&self, rng: &mut ChaCha8Rng, number: u64) -> Self::Case {
        let mut sample = self.domain.draw(rng, self.domain.size_of(number));
        sample.facilities.truncate(MAX_CANDIDATES);
        sample.k = sample.k.min(sample.facilities.len());
        add_neighbours(&mut sample, rng);
        (sample, pick(rng, &[0.05, 0.2, 0.5, 0.9]))
    }

    fn check(&self, (sample, epsilon): &Self::Case, _: Pace) -> Result<(), Stop> {
        let require =
            |holds, message: &dyn Fn() -> String| Invariant::CoresetError.require(holds, message);
        let (coreset, bound) = (self.build)(&instance_of(sample)?, *epsilon)?;
        require((0.0..=*epsilon).contains(&bound), &|| {
            format!("the error bound is {bound}, but ε is {epsilon}")
        })?;
        let outline = |s: &Sample| (s.k, s.z, s.metric, s.groups.len(), s.facilities.clone());
        let Some(coreset) =
            Sample::from_instance(&coreset).filter(|c| outline(c) == outline(sample))
        else {
            return Err(Invariant::CoresetError
                .fails("the coreset has another k, z, metric, candidates or number of groups"));
        };
        let (whole, reduced) = (Oracle::new(sample), Oracle::new(&coreset));
        for centers in whole.subsets() {
            let allowed = (bound + ROUNDING) * whole.cost(&centers);
            for (group, (old, new)) in
                whole.group_costs(&centers).zip(reduced.group_costs(&centers)).enumerate()
            {
                require((new - old).abs() <= allowed, &|| {
                    format!(
                        "with ε = {epsilon} and the centres {centers:?}, group {group} costs {old}, but {new} in the coreset, whose error bound is {bound}"
                    )
                })?;
            }
        }
        Ok(())
    }

    fn simpler<'a>(
        &'a self,
        (sample, epsilon): &'a Self::Case,
    ) -> impl Iterator<Item = Option<Self::Case>> + 'a {
        edit::simpler(sample, &self.domain).map(|sample| Some((sample?, *epsilon)))
    }

    fn save(&self, (sample, epsilon): &Self::Case) -> (Option<Sample>, Value) {
        (Some(sample.clone()), json!({ "epsilon": epsilon }))
    }

    fn restore(&self, saved: Saved) -> Result<Self::Case, String> {
        let sample = saved.sample?;
        if !oracle::is_enumerable(&sample) {
            return Err("there are too many sets of k candidates to try them all".to_owned());
        }
        Ok((sample, saved.setting["epsilon"].as_f64().unwrap_or(DEFAULT_EPSILON)))
    }
}

/// A coreset of a few scattered points keeps them all, which tests nothing. So clients get
/// neighbours at every scale, some near enough to merge and some only just too far.
fn add_neighbours(sample: &mut Sample, rng: &mut impl Rng) {
    let (metric, first) = (sample.metric, sample.points[0].clone());
    let extent = sample.rows().map(|row| oracle::distance(metric, row, &first)).fold(0.0, f64::max);
    for _ in 0..rng.random_range(0..=2 * sample.points.len()) {
        let (client, twin) = (rng.random_range(0..sample.points.len()), sample.points.len());
        let reach = extent * 10f64.powf(rng.random_range(-5.0..-0.5));
        let neighbour =
            sample.points[client].iter().map(|x| x + reach * rng.random_range(-1.0..1.0));
        sample.points.push(neighbour.collect());
        for group in &mut sample.groups {
            if let Some(place) = group.members.iter().position(|&member| member == client) {
                group.members.push(twin);
                group.weights.push(group.weights[place] * pick(rng, &[0.5, 1.0, 1.0, 3.0]));
            }
        }
    }
}
