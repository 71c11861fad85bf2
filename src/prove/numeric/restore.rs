//! Moves a point onto the feasible set, by Newton steps in a trust region.

use super::model::MANY_FACTS;
use super::simplex::Simplex;
use super::span::Span;
use super::{Model, Real};

const MAX_STEPS: usize = 16;
/// A point that violates more facts than this is given up.
const MAX_ROWS: usize = 512;
/// Trust radii to try, as multiples of the least distance at which a fact could be met.
const RADII: [f64; 4] = [1.5, 8.0, 128.0, 16384.0];

/// A linearised margin, less the room that the point should have.
struct Linearised<R> {
    gradient: Vec<R>,
    shortfall: R,
}

/// Moves `point` within `domain` until the first `facts` facts hold up to rounding, and with
/// `room` times the rounding error to spare unless they are equations. Steps are measured in
/// `scales`. Each is about as long as the violation, so the objective changes no more than that.
pub(in crate::prove) fn restore<R: Real>(
    model: &Model<R>,
    facts: usize,
    room: f64,
    domain: &[[R; 2]],
    scales: &[R],
    mut point: Vec<R>,
) -> Option<Vec<R>> {
    let (mut values, mut simplex) = (Vec::new(), Simplex::new(point.len()));
    let mut matters = vec![facts <= MANY_FACTS; facts];
    for _ in 0..MAX_STEPS {
        model.values(&point, &mut values);
        let (mut rows, mut distance) = (Vec::new(), R::ZERO);
        for (fact, matters) in matters.iter_mut().enumerate() {
            *matters |= model.margin(fact, &values) <= R::ZERO;
            if !*matters {
                continue;
            }
            if rows.len() == MAX_ROWS {
                return None;
            }
            let (gradient, noise) = model.gradient(fact, &values);
            let room = if model.is_equation[fact] { R::ZERO } else { noise.times(room) };
            let shortfall = room - model.margin(fact, &values);
            if !shortfall.is_finite() {
                return None;
            } else if shortfall > noise {
                let reach =
                    gradient.iter().zip(scales).fold(R::ZERO, |sum, (&g, &s)| sum + g.abs() * s);
                distance = distance.max(shortfall / reach);
            }
            rows.push(Linearised { gradient, shortfall });
        }
        if distance.is_zero() {
            return Some(point);
        }
        let uphill =
            model.goal().map_or(vec![R::ZERO; point.len()], |goal| model.gradient(goal, &values).0);
        point = RADII.iter().filter(|_| distance.is_finite()).find_map(|&factor| {
            let side = |((&x, &[lo, hi]), &scale): ((&R, &[R; 2]), &R)| {
                let radius = (distance * scale).times(factor);
                Span { lo: (lo - x).max(-radius), hi: (hi - x).min(radius) }
            };
            let trust: Vec<_> = point.iter().zip(domain).zip(scales).map(side).collect();
            let step = step(&mut simplex, model.epsilon, &rows, &uphill, &trust)?;
            Some(
                point
                    .iter()
                    .zip(step)
                    .zip(domain)
                    .map(|((&x, d), &[lo, hi])| (x + d).max(lo).min(hi))
                    .collect(),
            )
        })?;
    }
    None
}

/// The step within `trust` that meets all the rows and goes furthest `uphill`.
fn step<R: Real>(
    simplex: &mut Simplex<R>,
    epsilon: R,
    rows: &[Linearised<R>],
    uphill: &[R],
    trust: &[Span<R>],
) -> Option<Vec<R>> {
    simplex.clear();
    let mut push = |gradient: &[R], shortfall: R, soft: bool| {
        let terms = || gradient.iter().zip(trust);
        let centre = terms().fold(-shortfall, |sum, (&g, side)| sum + g * side.at(0.5));
        let scale = terms().fold(centre.abs(), |sum, (&g, side)| sum + g.abs() * side.width());
        let scale = if scale.is_zero() { R::of(1.0) } else { scale };
        let a = terms().map(|(&g, side)| (g * side.width() / scale).times(0.5));
        simplex.push(a, centre / scale, soft, epsilon.times(1024.0));
    };
    push(uphill, R::ZERO, true);
    rows.iter().for_each(|row| push(&row.gradient, row.shortfall, false));
    simplex.solve(epsilon);
    let step = simplex
        .point()
        .iter()
        .zip(trust)
        .map(|(&y, side)| side.at(0.5) + (side.width() * y).times(0.5));
    (!simplex.is_infeasible()).then(|| step.collect())
}
