//! The properties of this crate's own methods.

use std::time::Duration;

use super::{Domain, FuzzError, Halt, Property};
use crate::instance::Instance;
use crate::paper::hardness;

pub(crate) fn solvers(
    _domain: &Domain,
    _limit: Duration,
    _halt: &Halt,
) -> Result<Vec<Property>, FuzzError> {
    Ok(Vec::new())
}

/// The paper's statements, on the code that relies on them.
pub(crate) fn statements() -> Result<Vec<Property>, FuzzError> {
    Ok(vec![
        Property::projection("projection-lemma", project),
        Property::hardness("hardness", hardness::reduce),
    ])
}

fn project(instance: &Instance, bicriteria: &[usize], center: usize) -> usize {
    let Some(space) = instance.space().geometry() else { return center };
    let at = |facility: usize| space.candidates().point(facility);
    let distance = |facility: usize| space.metric().distance(at(center), at(facility));
    bicriteria
        .iter()
        .copied()
        .min_by(|&a, &b| distance(a).total_cmp(&distance(b)))
        .unwrap_or(center)
}
