//! A checked gap for centres that were found elsewhere.

use super::run::{Run, verify};
use super::{Details, Options, Solution, SolveError, reach, search};
use crate::check::solution::OPTIMALITY_GAP;
use crate::instance::Instance;

/// What [`evaluate`] found out about some centres.
#[derive(Debug, Clone)]
pub struct Evaluation {
    solution: Solution,
    better: Option<(Vec<usize>, f64)>,
}

impl Evaluation {
    /// The given centres, with their costs and the checked lower bound.
    pub fn solution(&self) -> &Solution {
        &self.solution
    }

    /// Cheaper centres and their cost, if the search for the bound met any.
    pub fn better(&self) -> Option<(&[usize], f64)> {
        self.better.as_ref().map(|(centers, cost)| (centers.as_slice(), *cost))
    }
}

/// Gives the costs of k different `centers`, and proves how far from optimal they can be.
///
/// The bound comes from the search of [`Method::Auto`](super::Method::Auto), started at the centres.
pub fn evaluate(
    instance: &Instance,
    centers: &[usize],
    options: &Options<'_>,
) -> Result<Evaluation, SolveError> {
    options.validate(instance)?;
    instance.validate_centers(centers).map_err(SolveError::Centers)?;
    if let Some(&candidate) = options.open.iter().find(|open| !centers.contains(open)) {
        return Err(SolveError::NotACenter(candidate));
    }
    let unreached = instance.unreached(centers);
    if !unreached.is_empty() {
        return Err(SolveError::Unreached { unreached });
    }
    let finite = reach::finite(instance)?;
    let run = &Run::start(options);
    let outcome = run.search("bounding", |search| {
        search::search(&finite, &search::Options { gap: options.gap, start: centers, ..search })
    });
    run.announce("checking");
    let (certificate, verified) = verify(instance, centers, &options.open, outcome.proof)?;
    let found = instance.cost(&outcome.centers);
    let better =
        (found < verified.cost() * (1.0 - OPTIMALITY_GAP)).then_some((outcome.centers, found));
    let solution =
        Solution { certificate, verified, stop: outcome.stop.into(), details: Details::Search };
    Ok(Evaluation { solution, better })
}
