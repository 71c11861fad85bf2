//! Judges a problem by its values at a few points, before a search is spent on it.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::Model;
use super::span::Span;
use crate::claim::Problem;
use crate::exact::Rational;
use crate::job::Job;
use crate::prove::region::{End, Region};

const SAMPLES: usize = 96;

/// A point of the box, and the value of each node there.
pub(in crate::prove) struct Sample {
    pub point: Vec<f64>,
    pub values: Vec<f64>,
}

/// Points at which all the facts but the last hold.
pub(in crate::prove) fn samples(model: &Model<f64>, region: &Region) -> Vec<Sample> {
    let mut random = ChaCha8Rng::seed_from_u64(0);
    let sample = |index: usize| {
        let coordinate = |[lo, hi]: [&End; 2]| {
            let side = Span { lo: lo.nearest, hi: hi.nearest }.bounded([1.0, 8.0, 40.0][index % 3]);
            // Much happens near the ends.
            let position: f64 = random.random();
            side.at([position, position.powi(6), 1.0 - position.powi(6)][random.random_range(0..3)])
        };
        let mut sample = Sample { point: region.sides().map(coordinate).collect(), values: vec![] };
        model.values(&sample.point, &mut sample.values);
        let mut others = 0..model.facts.len().checked_sub(1)?;
        others.all(|fact| holds(model, fact, &sample.values)).then_some(sample)
    };
    (0..SAMPLES).filter_map(sample).collect()
}

fn holds(model: &Model<f64>, fact: usize, values: &[f64]) -> bool {
    match model.margin(fact, values) {
        0.0 => !model.facts[fact].strict,
        margin => margin > 0.0,
    }
}

/// The rounding error of the last fact's margin.
fn noise(model: &Model<f64>, values: &[f64]) -> f64 {
    64.0 * model.gradient(model.facts.len() - 1, values).1
}

/// Whether the last fact is met exactly at the point, as far as doubles tell.
pub(in crate::prove) fn is_tied(model: &Model<f64>, point: &[f64]) -> bool {
    let mut values = Vec::new();
    model.values(point, &mut values);
    let margin = model.margin(model.facts.len() - 1, &values).abs();
    margin < 1e-6 && margin <= noise(model, &values)
}

/// The last fact's margin and its rounding error, at points of the box where the others hold.
fn margins(problem: &Problem<Rational>, region: &Region, job: &Job<'static>) -> Vec<(f64, f64)> {
    let model = Model::<f64>::new(problem, region.sides().count(), f64::MANTISSA_DIGITS, job);
    let margin = |Sample { values, .. }| {
        let last = model.facts.len() - 1;
        let (margin, noise) = (model.margin(last, &values), noise(&model, &values));
        // A weak fact that is met exactly, as by an operand that is zero, is no rounding error.
        (margin, if margin == 0.0 && holds(&model, last, &values) { -1.0 } else { noise })
    };
    let margins = samples(&model, region).into_iter().map(margin);
    margins.filter(|(margin, noise)| (margin + noise).is_finite()).collect()
}

/// Whether a solution turns up.
pub(in crate::prove) fn is_solvable(
    problem: &Problem<Rational>,
    region: &Region,
    job: &Job<'static>,
) -> bool {
    margins(problem, region, job).iter().any(|(margin, noise)| margin > noise)
}

/// 0 if the last fact is tied everywhere, 1 if it fails, and `None` if a solution turns up.
pub(in crate::prove) fn tightness(
    problem: &Problem<Rational>,
    region: &Region,
    job: &Job<'static>,
) -> Option<u8> {
    let margins = margins(problem, region, job);
    let has_room = margins.iter().any(|(margin, noise)| *margin < -noise);
    margins.iter().all(|(margin, noise)| margin <= noise).then_some(has_room.into())
}

/// Whether all the facts but the last hold at some point.
pub(in crate::prove) fn has_points(
    problem: &Problem<Rational>,
    region: &Region,
    job: &Job<'static>,
) -> bool {
    !margins(problem, region, job).is_empty()
}
