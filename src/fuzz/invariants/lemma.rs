//! What the lemmas on moving a centre share. In their cases, B is the first k facilities.

use rand_chacha::ChaCha8Rng;
use serde_json::Value;

use crate::fuzz::rule::{Pace, Rule, Stop};
use crate::fuzz::{Domain, Invariant, Property, Sample, SampleGroup, Saved, edit};
use crate::instance::Metric;

/// A statement whose case is a sample and nothing more.
pub(super) trait Lemma: Send + Sync + 'static {
    const INVARIANT: Invariant;

    /// A case in which the statement is tight, or nearly so.
    fn draw_tight(&self, rng: &mut ChaCha8Rng) -> Sample;

    fn check(&self, sample: &Sample) -> Result<(), Stop>;
}

/// One case in four comes from the `domain`, and the rest from the lemma.
pub(super) fn property(name: &str, domain: Domain, lemma: impl Lemma) -> Property {
    Property::new(name, LemmaRule { domain, lemma })
}

struct LemmaRule<L> {
    domain: Domain,
    lemma: L,
}

impl<L: Lemma> Rule for LemmaRule<L> {
    type Case = Sample;

    fn invariants(&self) -> Vec<Invariant> {
        vec![L::INVARIANT]
    }

    fn draw(&self, rng: &mut ChaCha8Rng, number: u64) -> Sample {
        if rand::Rng::random_bool(rng, 0.25) {
            self.domain.draw(rng, self.domain.size_of(number))
        } else {
            self.lemma.draw_tight(rng)
        }
    }

    fn check(&self, sample: &Sample, _: Pace) -> Result<(), Stop> {
        self.lemma.check(sample)
    }

    fn simpler<'a>(&'a self, sample: &'a Sample) -> impl Iterator<Item = Option<Sample>> + 'a {
        edit::simpler(sample, &self.domain)
    }

    fn save(&self, sample: &Sample) -> (Option<Sample>, Value) {
        (Some(sample.clone()), Value::Null)
    }

    fn restore(&self, saved: Saved) -> Result<Sample, String> {
        let sample = saved.sample?;
        if self.domain.metrics == [Metric::L2] && sample.metric != Metric::L2 {
            return Err("this lemma needs the metric l2".to_owned());
        }
        Ok(sample)
    }
}

/// A sample for a lemma, which has no use for groups or z.
pub(super) fn bare(
    metric: Metric,
    points: Vec<Vec<f64>>,
    facilities: Vec<Vec<f64>>,
    k: usize,
) -> Sample {
    let groups = vec![SampleGroup::unweighted(0..points.len())];
    Sample { k, z: 1, metric, points, facilities, groups }
}

/// Fails unless `client` is within `bound` of σ(`center`) = `image`.
pub(super) fn require_near(
    invariant: Invariant,
    [client, center, image]: [usize; 3],
    moved: f64,
    bound: f64,
) -> Result<(), Stop> {
    invariant.require(moved <= bound, || {
        format!("with B the first k facilities, point {client} is {moved} from σ({center}) = {image}, beyond the bound {bound}")
    })
}
