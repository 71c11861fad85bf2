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

/// How far inside the inequalities a point is to lie.
#[derive(Clone, Copy)]
pub(in crate::prove) struct Room {
    /// In rounding errors.
    pub errors: f64,
    /// For a strict fact also this share of its change over a step of the scales.
    pub share: f64,
}

/// Moves `point` within `domain` until the first `facts` facts hold up to rounding, and with
/// `room` to spare unless they are equations. Steps are measured in
/// `scales`. Each is about as long as the violation, so the objective changes no more than that.
pub(in crate::prove) fn restore<R: Real>(
    model: &Model<R>,
    facts: usize,
    room: Room,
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
            let reach =
                gradient.iter().zip(scales).fold(R::ZERO, |sum, (&g, &s)| sum + g.abs() * s);
            let room = match model.facts[fact].strict {
                _ if model.is_equation[fact] => R::ZERO,
                true if room.errors > 0.0 => {
                    noise.times(8.0 * room.errors) + reach.times(room.share)
                }
                _ => noise.times(room.errors),
            };
            let mut shortfall = room - model.margin(fact, &values);
            if !shortfall.is_finite() {
                return None;
            } else if shortfall > noise.max(room.times(0.5)) {
                distance = distance.max(shortfall / reach);
            } else if model.facts[fact].strict {
                shortfall = shortfall.min(R::ZERO);
            }
            rows.push(Linearised { gradient, shortfall });
        }
        if distance.is_zero() {
            return Some(point);
        } else if model.job.must_stop() {
            return None;
        }
        let uphill =
            model.goal().map_or(vec![R::ZERO; point.len()], |goal| model.gradient(goal, &values).0);
        point = RADII.iter().filter(|_| distance.is_finite()).find_map(|&factor| {
            let side = |((&x, &[lo, hi]), &scale): ((&R, &[R; 2]), &R)| {
                let radius = (distance * scale).times(factor);
                Span { lo: (lo - x).max(-radius), hi: (hi - x).min(radius) }
            };
            let trust: Vec<_> = point.iter().zip(domain).zip(scales).map(side).collect();
            let step = step(&mut simplex, model, &rows, &uphill, &trust)?;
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
    model: &Model<R>,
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
        simplex.push(a, centre / scale, soft, model.epsilon.times(1024.0));
    };
    push(uphill, R::ZERO, true);
    rows.iter().for_each(|row| push(&row.gradient, row.shortfall, false));
    simplex.solve(model.epsilon, &model.job);
    let step = simplex
        .point()
        .iter()
        .zip(trust)
        .map(|(&y, side)| side.at(0.5) + (side.width() * y).times(0.5));
    (!simplex.is_infeasible()).then(|| step.collect())
}
