//! The projection lemma. In its cases, B is the first k facilities.

use itertools::iproduct;
use rand::Rng;
use rand_chacha::ChaCha8Rng;
use serde_json::Value;

use super::{ROUNDING, instance_of};
use crate::fuzz::domain::pick;
use crate::fuzz::oracle::{distance, nearest};
use crate::fuzz::property::{Pace, Rule, Stop};
use crate::fuzz::{Domain, Invariant, Property, Sample, SampleGroup, Saved, edit};
use crate::instance::{Instance, Metric};

impl Property {
    /// The projection lemma: δ(p, σ(o)) ≤ 2·δ(p, o) + δ(p, B) for every client p and candidate o,
    /// in every metric. `project(instance, B, o)` gives σ(o), the member of B nearest to o.
    pub fn projection(
        name: &str,
        project: impl Fn(&Instance, &[usize], usize) -> usize + Send + Sync + 'static,
    ) -> Self {
        Self::new(name, ProjectionRule { project, domain: Domain::every_metric() })
    }
}

struct ProjectionRule<F> {
    project: F,
    domain: Domain,
}

impl<F: Fn(&Instance, &[usize], usize) -> usize + Send + Sync + 'static> Rule
    for ProjectionRule<F>
{
    type Case = Sample;

    fn invariants(&self) -> Vec<Invariant> {
        vec![Invariant::Projection]
    }

    fn draw(&self, rng: &mut ChaCha8Rng, number: u64) -> Sample {
        match rng.random_range(0..4) {
            0 => {
                let metric = pick(rng, &self.domain.metrics);
                tight(rng, metric)
            }
            1 => graph_metric(rng),
            _ => self.domain.draw(rng, self.domain.size_of(number)),
        }
    }

    fn check(&self, sample: &Sample, _: Pace) -> Result<(), Stop> {
        let (instance, metric, facilities) =
            (instance_of(sample)?, sample.metric, &sample.facilities);
        let bicriteria: Vec<usize> = (0..sample.k).collect();
        for (o, center) in facilities.iter().enumerate() {
            let image = (self.project)(&instance, &bicriteria, o);
            Invariant::Projection.require(image < sample.k, || {
                format!("σ({o}) = {image} is not in B, the first k facilities")
            })?;
            for (p, client) in sample.points.iter().enumerate() {
                let moved = distance(metric, client, &facilities[image]);
                let bound = 2.0 * distance(metric, client, center)
                    + nearest(metric, &facilities[..sample.k], client).1;
                Invariant::Projection.require(moved <= bound * (1.0 + ROUNDING), || {
                    format!("with B the first k facilities, point {p} is {moved} from σ({o}) = {image}, beyond the bound {bound}")
                })?;
            }
        }
        Ok(())
    }

    fn simpler<'a>(&'a self, sample: &'a Sample) -> impl Iterator<Item = Option<Sample>> + 'a {
        edit::simpler(sample, &self.domain)
    }

    fn save(&self, sample: &Sample) -> (Option<Sample>, Value) {
        (Some(sample.clone()), Value::Null)
    }

    fn restore(&self, saved: Saved) -> Result<Sample, String> {
        saved.sample
    }
}

/// A sample for a lemma, which has no use for groups or z.
pub(super) fn bare(
    metric: Metric,
    points: Vec<Vec<f64>>,
    facilities: Vec<Vec<f64>>,
    k: usize,
) -> Sample {
    Sample {
        k,
        z: 1,
        metric,
        groups: vec![SampleGroup::unweighted(0..points.len())],
        points,
        facilities,
    }
}

/// The tight example along a random direction: B = {−2, 2} and o = 0, with clients at ±1. One end
/// of B may move out a little, so that only the other will do.
fn tight(rng: &mut impl Rng, metric: Metric) -> Sample {
    let direction: Vec<f64> =
        (0..rng.random_range(1..=4)).map(|_| rng.random_range(1..=5).into()).collect();
    let at = |t: f64| direction.iter().map(|x| t * x).collect();
    let end = 2.0 + pick(rng, &[0.0, 1e-9, 1e-3]);
    bare(metric, vec![at(-1.0), at(1.0)], vec![at(-end), at(2.0), at(0.0)], 2)
}

/// The shortest paths of a random graph, which can be any finite metric with whole distances.
/// Under ℓ∞, the rows of a metric's own matrix lie at just those distances from each other.
fn graph_metric(rng: &mut impl Rng) -> Sample {
    let n = rng.random_range(3..=10);
    let mut rows = vec![vec![0.0; n]; n];
    for (u, v) in iproduct!(0..n, 0..n).filter(|(u, v)| u < v) {
        let length = rng.random_range(1..=12).into();
        (rows[u][v], rows[v][u]) = (length, length);
    }
    for (via, u, v) in iproduct!(0..n, 0..n, 0..n) {
        rows[u][v] = f64::min(rows[u][v], rows[u][via] + rows[via][v]);
    }
    bare(Metric::LInf, rows.clone(), rows, rng.random_range(1..n))
}
