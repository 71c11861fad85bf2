//! Nelder and Mead's method, on a closure.

use std::cell::RefCell;

use argmin::core::{CostFunction, Error, Executor};
use argmin::solver::neldermead::NelderMead;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::job::Job;

/// Stands for an infinite cost. The method squares differences of costs.
const HUGE: f64 = 1e150;

/// One run of the method.
#[derive(Clone, Copy)]
pub(crate) struct Descent {
    /// The size of the first simplex.
    pub step: f64,
    pub iterations: usize,
    /// It ends once the simplex's costs vary by less.
    pub tolerance: f64,
    /// Varies the first simplex, so that a second run does not stall where the first did.
    pub seed: u64,
}

struct Cost<F>(RefCell<F>);

impl<F: FnMut(&[f64]) -> f64> CostFunction for Cost<F> {
    type Param = Vec<f64>;
    type Output = f64;

    fn cost(&self, place: &Vec<f64>) -> Result<f64, Error> {
        Ok(self.0.borrow_mut()(place))
    }
}

impl Descent {
    /// The best place that was tried, and its cost.
    pub fn minimize(
        self,
        start: &[f64],
        job: &Job<'_>,
        mut cost: impl FnMut(&[f64]) -> f64,
    ) -> (Vec<f64>, f64) {
        let mut best = (start.to_vec(), cost(start));
        let mut random = ChaCha8Rng::seed_from_u64(self.seed);
        let mut simplex = vec![start.to_vec(); start.len() + 1];
        for (axis, vertex) in simplex.iter_mut().enumerate().take(start.len()) {
            let sign = if random.random() { 1.0 } else { -1.0 };
            vertex[axis] += sign * self.step * random.random_range(0.5..1.5);
        }
        // A level cost ends the run, which an error would do by a panic.
        let watched = |place: &[f64]| {
            let value = if job.must_stop() { f64::NAN } else { cost(place) };
            if value < best.1 {
                best = (place.to_vec(), value);
            }
            if value.is_nan() { HUGE } else { value.clamp(-HUGE, HUGE) }
        };
        if let Ok(method) = NelderMead::new(simplex).with_sd_tolerance(self.tolerance)
            && !start.is_empty()
        {
            let run = Executor::new(Cost(RefCell::new(watched)), method).timer(false);
            // However the run ends, `best` has its result.
            drop(run.configure(|state| state.max_iters(self.iterations as u64)).run());
        }
        best
    }
}
