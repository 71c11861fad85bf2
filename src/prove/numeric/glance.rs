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

/// The last fact's margin and its rounding error, at points of the box where the others hold.
fn margins(problem: &Problem<Rational>, region: &Region, job: &Job<'static>) -> Vec<(f64, f64)> {
    let model = Model::<f64>::new(problem, region.sides().count(), f64::MANTISSA_DIGITS, job);
    let (mut random, mut values) = (ChaCha8Rng::seed_from_u64(0), Vec::new());
    let Some(last) = model.facts.len().checked_sub(1) else { return Vec::new() };
    let margin = |sample: usize| {
        let coordinate = |[lo, hi]: [&End; 2]| {
            let side =
                Span { lo: lo.nearest, hi: hi.nearest }.bounded([1.0, 8.0, 40.0][sample % 3]);
            // Much happens near the ends.
            let position: f64 = random.random();
            side.at([position, position.powi(6), 1.0 - position.powi(6)][random.random_range(0..3)])
        };
        model.values(&region.sides().map(coordinate).collect::<Vec<_>>(), &mut values);
        let holds = |fact: usize| match model.margin(fact, &values) {
            0.0 => !model.facts[fact].strict,
            margin => margin > 0.0,
        };
        let (margin, noise) = (model.margin(last, &values), 64.0 * model.gradient(last, &values).1);
        // A weak fact that is met exactly, as by an operand that is zero, is no rounding error.
        (0..last)
            .all(holds)
            .then_some((margin, if margin == 0.0 && holds(last) { -1.0 } else { noise }))
    };
    (0..SAMPLES).filter_map(margin).filter(|(margin, noise)| (margin + noise).is_finite()).collect()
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
