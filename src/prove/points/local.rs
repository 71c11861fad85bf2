//! Local search for a point with a large goal margin, by Nelder and Mead's method.

use argmin::core::{CostFunction, Error, Executor};
use argmin::solver::neldermead::NelderMead;

use crate::exact::Rational;
use crate::prove::numeric::Model;
use crate::prove::region::Region;

const ITERATIONS_PER_VARIABLE: u64 = 40;
/// The method is of little use with more variables.
const MAX_VARIABLES: usize = 32;
/// The price of being infeasible, as a multiple of the goal's slope.
const PENALTY: f64 = 10.0;

/// The negated goal margin plus penalties, at `origin + scale·parameter`, kept in the domain.
struct Merit<'a> {
    model: &'a Model<f64>,
    domain: &'a Region,
    /// The centre and the width of each side of the starting box.
    axes: Vec<(f64, f64)>,
    /// The price of a unit of each fact's violation.
    prices: Vec<f64>,
}

impl Merit<'_> {
    fn point(&self, parameter: &[f64]) -> Vec<f64> {
        let along = parameter.iter().zip(&self.axes).map(|(t, (centre, width))| centre + t * width);
        along
            .zip(self.domain.sides())
            .map(|(x, [lo, hi])| x.max(lo.nearest).min(hi.nearest))
            .collect()
    }

    fn values(&self, parameter: &[f64]) -> Vec<f64> {
        let mut values = Vec::with_capacity(self.model.tape.len());
        self.model.values(&self.point(parameter), &mut values);
        values
    }
}

impl CostFunction for &Merit<'_> {
    type Param = Vec<f64>;
    type Output = f64;

    fn cost(&self, parameter: &Vec<f64>) -> Result<f64, Error> {
        let values = self.values(parameter);
        let term = |(fact, price): (usize, &f64)| match self.model.margin(fact, &values) {
            margin if self.model.goal() == Some(fact) => -margin * price,
            margin => (-margin).max(0.0) * price * PENALTY,
        };
        let cost: f64 = self.prices.iter().enumerate().map(term).sum();
        Ok(if cost.is_finite() { cost } else { f64::MAX })
    }
}

/// Searches the whole `domain`, from a simplex that spans the box `start`.
pub(in crate::prove) fn local_search(
    model: &Model<f64>,
    domain: &Region,
    start: &Region,
) -> Option<Vec<Rational>> {
    let count = model.variables;
    if !(1..=MAX_VARIABLES).contains(&count) || model.job.must_stop() {
        return None;
    }
    let axis = |side: &[Rational; 2]| {
        let [lo, hi] = side.each_ref().map(Rational::to_f64);
        (lo.midpoint(hi), hi - lo)
    };
    let axes = start.bounded().iter().map(axis).collect();
    let mut merit = Merit { model, domain, axes, prices: Vec::new() };
    let values = merit.values(&vec![0.0; count]);
    let price = |fact: usize| {
        let slopes = model.gradient(fact, &values).0.into_iter().zip(&merit.axes);
        let reach: f64 = slopes.map(|(slope, (_, width))| slope.abs() * width).sum();
        if reach.is_normal() { reach.recip() } else { 1.0 }
    };
    merit.prices = (0..model.facts.len()).map(price).collect();
    let vertex =
        |axis: usize| (0..count).map(|other| if other == axis { 0.5 } else { 0.0 }).collect();
    let result = Executor::new(&merit, NelderMead::new((0..=count).map(vertex).collect()))
        .configure(|state| state.max_iters(ITERATIONS_PER_VARIABLE * count as u64))
        .timer(false)
        .run()
        .ok()?;
    merit.point(result.state.best_param.as_ref()?).into_iter().map(Rational::from_f64).collect()
}
