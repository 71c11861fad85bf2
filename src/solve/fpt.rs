//! The FPT approximation: the best k centres in the midpoint closure of a bicriteria solution.

use std::collections::BTreeSet;

use rayon::prelude::*;

use super::baseline::Baseline;
use super::bicriteria::{self, Start};
use super::run::Run;
use super::{Bicriteria, Details, Draft, Guarantee, Origin, SolveError, Stop, closure_ratio};
use crate::instance::{Geometry, Instance};

/// The relative rounding error that the test of the triangle inequality forgives.
const SLACK: f64 = 1e-12;

pub(super) fn solve(instance: &Instance, run: &Run<'_>) -> Result<Draft, SolveError> {
    let epsilon = run.options.epsilon;
    let mut baseline = Baseline::find(instance, (epsilon / 10.0).min(0.01), &run.share(0.8))?;
    let run = &run.reserving(baseline.checking_time);
    let relaxation = bicriteria::relax(instance, baseline.centers(), &run.share(0.6));
    if let Some(relaxation) = &relaxation {
        baseline.offer(instance, relaxation.proof.clone())?;
    }
    run.announce("finding a bicriteria solution");
    let (centers, lower_bound) = (baseline.centers(), baseline.lower_bound());
    let start = Start { instance, centers, lower_bound, relaxation: relaxation.as_ref() };
    let bicriteria = match &run.options.bicriteria {
        Some(given) => start.measured(given, Origin::Given),
        None => start.near_optimal(epsilon, &run.share(0.5)),
    };

    run.announce("closing it under midpoints");
    let closure = closure_until(instance, &bicriteria.centers, || run.cut_short().is_some());
    let promised = guarantee(instance, &bicriteria, run);
    // If either step above was cut short, this one is too.
    let (centers, stop) = baseline.best_subset(instance, &closure, 0.0, run)?;
    let stop = match (stop, promised) {
        (Stop::Finished, Guarantee::NoLowerBound) => baseline.stop,
        _ => stop,
    };
    let guarantee = if stop == Stop::Finished { promised } else { Guarantee::CutShort };
    Ok(baseline.conclude(instance, &centers, stop, Details::Fpt { bicriteria, closure, guarantee }))
}

/// The midpoint closure of some candidates: themselves and, for each two of them, the candidate
/// nearest to their midpoint. It is in increasing order, and a tie goes to the first candidate.
///
/// Explicit distances have no midpoints, so there the closure adds nothing.
///
/// # Panics
///
/// If one of `centers` is not a candidate.
pub fn closure(instance: &Instance, centers: &[usize]) -> Vec<usize> {
    closure_until(instance, centers, || false)
}

fn closure_until(
    instance: &Instance,
    centers: &[usize],
    stop: impl Fn() -> bool + Sync,
) -> Vec<usize> {
    let mut closure: BTreeSet<_> = centers.iter().copied().collect();
    if let Some(geometry) = instance.space().geometry() {
        for (position, &a) in centers.iter().enumerate().take_while(|_| !stop()) {
            let others = centers[..position].par_iter().filter(|_| !stop());
            closure.extend(
                others.map(|&b| nearest_to_midpoint(geometry.flat(), a, b)).collect::<Vec<_>>(),
            );
        }
    }
    closure.into_iter().collect()
}

fn nearest_to_midpoint(geometry: &Geometry, a: usize, b: usize) -> usize {
    let candidates = geometry.candidates();
    let ends = candidates.point(a).iter().zip(candidates.point(b));
    let midpoint: Vec<_> = ends.map(|(&x, &y)| x.midpoint(y)).collect();
    let distances = candidates.iter().map(|point| geometry.metric().distance(point, &midpoint));
    distances.enumerate().min_by(|x, y| x.1.total_cmp(&y.1)).map_or(a, |(nearest, _)| nearest)
}

/// The bounds hold with centres that must be open too: each is its own σ.
fn guarantee(instance: &Instance, bicriteria: &Bicriteria, run: &Run<'_>) -> Guarantee {
    let (z, kappa) = (instance.z(), bicriteria.kappa());
    let is_metric = instance.space().geometry().is_some_and(Geometry::is_metric);
    let guarantee = if instance.is_euclidean() {
        Guarantee::Euclidean(closure_ratio::euclidean(z, kappa))
    } else if is_metric || projects_as_a_metric(instance, &bicriteria.centers, run) {
        Guarantee::Metric(closure_ratio::minkowski(2.0, z, kappa))
    } else {
        Guarantee::NotMetric
    };
    if guarantee.ratio().is_some_and(f64::is_infinite) {
        Guarantee::NoLowerBound
    } else {
        guarantee
    }
}

/// Whether δ(p, b) ≤ δ(p, o) + δ(q, o) + δ(q, b) for all clients p and q, candidates o, and b in
/// B. That is all that the projection lemma asks of a matrix, square or not: σ(o) is the b with
/// the shortest way to o through a client.
fn projects_as_a_metric(instance: &Instance, centers: &[usize], run: &Run<'_>) -> bool {
    let column =
        |f| (0..instance.client_count()).map(|p| instance.distance(p, f)).collect::<Vec<_>>();
    let columns: Vec<_> = centers.iter().map(|&center| column(center)).collect();
    (0..instance.candidate_count()).into_par_iter().all(|candidate| {
        if run.cut_short().is_some() {
            return false;
        }
        let to_o = column(candidate);
        columns.iter().all(|to_b| {
            let pairs = || to_b.iter().zip(&to_o);
            let between = pairs().map(|(b, o)| b + o).fold(f64::INFINITY, f64::min);
            pairs().all(|(&b, o)| b <= (o + between) * (1.0 + SLACK))
        })
    })
}
