//! Dual ascent by the volume algorithm (Barahona and Anbil, 2000), on a working set.
//!
//! Each step leaves the best duals so far, along a running average of subgradients. The same
//! average of the subproblems' solutions tends to a solution of the LP relaxation.

use super::duals::Duals;
use super::stepper::{Service, Stepper};
use super::working::WorkingSet;
use crate::solve::search::layout::problem::Problem;
use crate::solve::search::time::control::Control;

/// The first steps are kept even if they lose. A node starts at its parent's optimum, a corner so
/// sharp that no averaged direction soon leads uphill from it.
const UNCONDITIONAL_STEPS: usize = 8;
/// Aiming this share of the gap past the threshold crosses it in a finite number of steps.
const OVERSHOOT: f64 = 0.3;
/// The pace falls after so many steps in a row without a gain.
const FAILURES_TO_SLOW: usize = 6;
const FIRST_PACE: f64 = 0.1;
/// Smaller openings are forgotten.
const LEAST_OPENING: f64 = 1e-3;

/// The state of the ascent, which outlives any one working set.
pub(crate) struct Ascent {
    pub duals: Duals,
    /// The candidates that the average solution uses, and how far it opens each.
    pub openings: Vec<(usize, f64)>,
    average: Option<Service>,
    /// The fraction of Polyak's step that is taken.
    pace: f64,
    /// The most weight that a new solution gets in the average.
    mixing: f64,
    failures: usize,
    steps: usize,
}

impl Ascent {
    pub fn new(duals: Duals, openings: Vec<(usize, f64)>) -> Self {
        Self {
            duals,
            openings,
            average: None,
            pace: FIRST_PACE,
            mixing: 0.1,
            failures: 0,
            steps: 0,
        }
    }

    /// For duals that are already close to the best.
    pub fn polishing(duals: Duals, openings: Vec<(usize, f64)>) -> Self {
        Self { steps: UNCONDITIONAL_STEPS, pace: 0.05, ..Self::new(duals, openings) }
    }

    /// Takes up to `steps` steps, and stops once the value passes `threshold`. `scale` is the size
    /// of a solution's value. Returns the best value, which holds only for the working set.
    pub fn climb(
        &mut self,
        problem: &Problem<'_>,
        set: &WorkingSet<'_>,
        (threshold, scale): (f64, f64),
        steps: usize,
        control: &Control<'_>,
    ) -> f64 {
        let mut stepper = Stepper::new(problem, set, &self.duals, scale);
        let mut average = self.average.take().unwrap_or_else(|| stepper.service.clone());
        let mut openings = self.openings_in(set);
        let overshoot = OVERSHOOT * (threshold - stepper.best.value).abs() + 1e-10 * scale;
        // Far enough past the threshold to survive the margin and the rounding of the prices.
        let enough = threshold + 0.02 * overshoot + 8.0 * problem.margin * scale;
        for step in 0..steps {
            let worth_the_clock = step % 16 == 0 || problem.tiles() > 64;
            if stepper.best.value > enough || (worth_the_clock && control.must_stop()) {
                break;
            }
            stepper.try_step(&average, self.pace * (threshold + overshoot - stepper.best.value));
            let (weight, agrees) = stepper.mix_into(&mut average, self.mixing);
            openings.iter_mut().for_each(|opening| *opening *= 1.0 - weight);
            stepper.chosen.iter().for_each(|&position| openings[position] += weight);
            let improved = stepper.trial.value > stepper.best.value;
            self.adapt(improved, agrees);
            if improved || self.steps <= UNCONDITIONAL_STEPS {
                stepper.accept();
            }
        }
        let openings = set.candidates.iter().copied().zip(openings);
        self.openings = openings.filter(|&(_, opening)| opening > LEAST_OPENING).collect();
        (self.duals, self.average) = (stepper.best.duals, Some(average));
        stepper.best.value
    }

    /// Called when the region has shrunk, so that there is more to gain.
    pub fn resume(&mut self) {
        self.pace = self.pace.max(FIRST_PACE);
    }

    /// Called when progress has slowed: a longer memory gives a truer direction.
    pub fn steady(&mut self) {
        self.mixing = (self.mixing * 0.7).max(0.01);
    }

    fn adapt(&mut self, improved: bool, agrees: bool) {
        self.steps += 1;
        self.failures = if improved { 0 } else { self.failures + 1 };
        if improved && agrees {
            self.pace = (self.pace * 1.2).min(2.0);
        } else if self.failures >= FAILURES_TO_SLOW {
            self.pace = (self.pace * 0.66).max(1e-5);
            self.failures = 0;
        }
    }

    fn openings_in(&self, set: &WorkingSet<'_>) -> Vec<f64> {
        let mut known = self.openings.clone();
        known.sort_unstable_by_key(|&(candidate, _)| candidate);
        let find = |f: &usize| known.binary_search_by_key(f, |o| o.0).map_or(0.0, |at| known[at].1);
        set.candidates.iter().map(find).collect()
    }
}
