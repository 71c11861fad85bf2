//! Solves the equations among the facts for some of the variables, at high precision.

use super::Proposal;
use crate::certificate::proof::{Equality, Equation};
use crate::claim::Side;
use crate::exact::Rational;
use crate::job::Job;
use crate::prove::numeric::{Model, Real, Wide};
use crate::prove::rationals::{binary_exponent, simplest_between};
use crate::prove::region::Region;
use crate::prove::stage::Stage;

const NEWTON_STEPS: usize = 12;
/// How much a variable is preferred as an unknown if the equations are linear in it, since the
/// solution is then rational.
const LINEAR_PREFERENCE: f64 = 1e6;

/// Keeps all but a few coordinates of `start`. Proposes the solution as a rational point, in case
/// it is one, and if `enclose` is set also as a tiny box that must contain it.
pub(super) fn solve(
    stage: &Stage,
    level: usize,
    facts: usize,
    domain: &Region,
    start: &[Rational],
    enclose: bool,
) -> Vec<Proposal> {
    let finer = |level| stage.precisions.above(level).unwrap_or(level);
    let level = finer(level.max(1));
    let model = stage.wide(level);
    Wide::set_precision(model.bits);
    let mut equations: Vec<usize> =
        (0..facts).filter(|&f| model.is_equation[f] && model.facts[f].at_least).collect();
    // Of equations that depend on each other the simplest are solved, and the others may follow.
    equations.sort_by_cached_key(|&fact| {
        let live = stage.problem.live([model.facts[fact].node]);
        stage.problem.tape.iter().zip(live).any(|(op, live)| live && op.anchors() > 0)
    });
    let equality = |fact: usize| {
        let fact = &stage.problem.facts[fact];
        Some(Equality::Node(stage.origins[fact.node]?, fact.bound.clone()))
    };
    let Some(System { point, pivots, inverse }) = newton(model, &equations, domain, start) else {
        return Vec::new();
    };
    let bits = stage.precisions.of_check(level);
    let (mut rational, mut centre, mut enclosure) = (start.to_vec(), start.to_vec(), Vec::new());
    for (&(row, variable), inverse) in pivots.iter().zip(&inverse) {
        let Some(value) = point[variable].to_rational() else { return Vec::new() };
        let radius =
            Rational::from(1) << (binary_exponent(&value).max(0) - model.bits as i32 * 7 / 8);
        rational[variable] =
            simplest_between(&(value.clone() - &radius), &(value.clone() + &radius));
        centre[variable] = value;
        let short = |&(row, _): &(usize, usize)| {
            Rational::from_f64(inverse[row].to_f64()).unwrap_or_default()
        };
        let inverse = pivots.iter().map(short).collect();
        enclosure.push(equality(equations[row]).map(|equality| Equation {
            equality,
            variable,
            radius,
            inverse,
        }));
    }
    let mut proposals = vec![Proposal::at(rational, bits)];
    if let (true, Some(enclosure)) = (enclose, enclosure.into_iter().collect()) {
        let unsolved =
            (0..equations.len()).filter(|&row| pivots.iter().all(|pivot| pivot.0 != row));
        let redundant = unsolved.filter_map(|row| equality(equations[row])).collect();
        proposals.push(Proposal { point: centre, equations: enclosure, redundant, bits });
    }
    proposals
}

type Matrix = Vec<Vec<Wide>>;

struct System {
    point: Vec<Wide>,
    /// Each independent equation, by its position, with the variable that is solved from it.
    pivots: Vec<(usize, usize)>,
    /// For each pivot, how its variable depends on the equations' residuals.
    inverse: Matrix,
}

fn newton(
    model: &Model<Wide>,
    equations: &[usize],
    domain: &Region,
    start: &[Rational],
) -> Option<System> {
    let linearise = |point: &[Wide]| {
        let mut values = Vec::new();
        model.values(point, &mut values);
        let row = |&fact: &usize| (model.gradient(fact, &values).0, model.margin(fact, &values));
        equations.iter().map(row).unzip::<_, _, Vec<_>, Vec<_>>()
    };
    let mut point: Vec<Wide> = start.iter().map(Wide::from_rational).collect();
    let (jacobian, _) = linearise(&point);
    let preference = |(variable, [lo, hi]): (usize, Side<'_>)| {
        let rooms = [lo, hi].into_iter().flatten().map(|end| (start[variable].clone() - end).abs());
        let room = rooms.min().unwrap_or_else(|| 1.into());
        let mut moved = point.clone();
        moved[variable] = moved[variable] + Wide::from_rational(&room).times(0.5);
        let same = |(a, b): (&Vec<Wide>, &Vec<Wide>)| {
            (a[variable] - b[variable]).abs() <= a[variable].abs().times(1e-30)
        };
        let linear = jacobian.iter().zip(&linearise(&moved).0).all(same);
        Wide::from_rational(&room).times(if linear { LINEAR_PREFERENCE } else { 1.0 })
    };
    let mut preferences: Vec<Wide> =
        domain.exact().into_iter().enumerate().map(preference).collect();
    for _ in 0..NEWTON_STEPS {
        let (jacobian, residuals) = linearise(&point);
        let (pivots, inverse) = invert(jacobian, &preferences, &model.job)?;
        let mut settled = true;
        for (&(_, variable), row) in pivots.iter().zip(&inverse) {
            let step = row.iter().zip(&residuals).fold(Wide::ZERO, |sum, (&c, &r)| sum + c * r);
            settled &=
                step.abs() <= (point[variable].abs().max(Wide::of(1.0)) * model.epsilon).times(1e6);
            point[variable] = point[variable] - step;
        }
        if settled {
            return Some(System { point, pivots, inverse });
        }
        // Later steps keep to the same unknowns.
        for (variable, preference) in preferences.iter_mut().enumerate() {
            if !pivots.iter().any(|pivot| pivot.1 == variable) {
                *preference = Wide::ZERO;
            }
        }
    }
    None
}

/// Gauss–Jordan elimination. Each row's pivot is its largest entry, weighted by `preferences`.
fn invert(
    mut rows: Matrix,
    preferences: &[Wide],
    job: &Job<'_>,
) -> Option<(Vec<(usize, usize)>, Matrix)> {
    let (count, columns) = (rows.len(), preferences.len());
    let largest = |row: &[Wide]| {
        let weighted =
            row.iter().zip(preferences).map(|(entry, &preference)| entry.abs() * preference);
        weighted
            .enumerate()
            .fold((0, Wide::ZERO), |best, next| if next.1 > best.1 { next } else { best })
    };
    let sizes: Vec<Wide> = rows.iter().map(|row| largest(row).1).collect();
    for (index, row) in rows.iter_mut().enumerate() {
        row.extend((0..count).map(|other| Wide::of(f64::from(other == index))));
    }
    let mut pivots = Vec::new();
    for index in 0..count {
        let (column, size) = largest(&rows[index]);
        if job.must_stop() {
            return None;
        } else if size > sizes[index].times(1e-40) {
            let scale = rows[index][column].recip();
            let pivot: Vec<Wide> = rows[index].iter().map(|&entry| entry * scale).collect();
            for row in &mut rows {
                let factor = row[column];
                row.iter_mut().zip(&pivot).for_each(|(entry, &p)| *entry = *entry - factor * p);
            }
            rows[index] = pivot;
            pivots.push((index, column));
        }
    }
    let inverse = pivots.iter().map(|&(index, _)| rows[index][columns..].to_vec()).collect();
    Some((pivots, inverse))
}
