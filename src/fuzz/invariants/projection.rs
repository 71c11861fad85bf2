//! The projection lemma.

use itertools::iproduct;
use rand::Rng;
use rand_chacha::ChaCha8Rng;

use super::lemma::{self, Lemma, bare};
use super::{ROUNDING, instance_of};
use crate::fuzz::domain::pick;
use crate::fuzz::oracle::{distance, nearest};
use crate::fuzz::rule::Stop;
use crate::fuzz::{Domain, Invariant, Property, Sample};
use crate::instance::{Instance, Metric};

impl Property {
    /// The projection lemma: δ(p, σ(o)) ≤ 2·δ(p, o) + δ(p, B) for every client p and candidate o,
    /// in every metric. `project(instance, B, o)` gives σ(o), the member of B nearest to o.
    pub fn projection(
        name: &str,
        project: impl Fn(&Instance, &[usize], usize) -> usize + Send + Sync + 'static,
    ) -> Self {
        lemma::property(name, Domain::every_metric(), Projection(project))
    }
}

struct Projection<F>(F);

impl<F: Fn(&Instance, &[usize], usize) -> usize + Send + Sync + 'static> Lemma for Projection<F> {
    const INVARIANT: Invariant = Invariant::Projection;

    fn draw_tight(&self, rng: &mut ChaCha8Rng) -> Sample {
        let metric = pick(rng, &Domain::every_metric().metrics);
        if rng.random_bool(0.5) { tight(rng, metric) } else { graph_metric(rng) }
    }

    fn check(&self, sample: &Sample) -> Result<(), Stop> {
        let (instance, Sample { metric, facilities, k, .. }) = (instance_of(sample)?, sample);
        let bicriteria: Vec<usize> = (0..*k).collect();
        for (o, center) in facilities.iter().enumerate() {
            let image = self.0(&instance, &bicriteria, o);
            Self::INVARIANT.require(image < *k, || {
                format!("σ({o}) = {image} is not in B, the first k facilities")
            })?;
            for (p, client) in sample.points.iter().enumerate() {
                let (_, to_b) = nearest(*metric, &facilities[..*k], client);
                let bound = (2.0 * distance(*metric, client, center) + to_b) * (1.0 + ROUNDING);
                let moved = distance(*metric, client, &facilities[image]);
                lemma::require_near(Self::INVARIANT, [p, o, image], moved, bound)?;
            }
        }
        Ok(())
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
