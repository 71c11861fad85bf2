//! Turns floating-point candidates into rational points that the checker accepts.

mod chord;
mod equations;
mod local;
mod proposal;

pub(super) use local::local_search;
pub(super) use proposal::Proposal;

use super::numeric::{Model, Real, Room, restore};
use super::rationals::simplest_between;
use super::region::{End, Region};
use super::stage::Stage;
use crate::claim::Side;
use crate::exact::Rational;

/// How far a point may be moved to make it simple, relative to its size: coarsest first.
const BLURS: [f64; 6] = [0.125, 1.0 / 128.0, 1e-4, 1e-8, 1e-12, 0.0];
/// How many rounding errors of room an inequality is given, so that it holds exactly too.
const ROOM: f64 = 3.0;
/// How far inside a strict fact a point is put, as a share of the box: the simplest first.
const SHARES: [f64; 3] = [0.125, 1e-4, 1e-12];

/// What kind of point is wanted.
#[derive(Clone, Copy)]
pub(super) enum Wanted<'a> {
    /// A rational point that satisfies all the facts.
    Solution,
    /// The same, but only the given point is tried.
    SolutionAsGiven,
    /// A point that satisfies the assumptions. To be simple, it may lose this much in the goal.
    Feasible { loss: &'a Rational },
}

/// What came of a candidate.
pub(super) enum Refined<T> {
    Accepted(T),
    /// The facts hold here up to rounding, but at no rational point that was tried. The margin is
    /// the goal's, less its rounding error.
    Numerical {
        point: Vec<Rational>,
        margin: Rational,
    },
    Nothing,
}

/// Moves `start` onto the facts and offers rational points near it, simplest first, until
/// `verify` accepts one. Steps are measured in the sides of `around`.
pub(super) fn refine<T>(
    stage: &Stage,
    level: usize,
    [domain, around]: [&Region; 2],
    start: &[Rational],
    wanted: Wanted<'_>,
    verify: &mut dyn FnMut(Proposal) -> Option<T>,
) -> Refined<T> {
    if level == 0 {
        Refiner { stage, level, model: &stage.doubles, domain, wanted }
            .refine(around, start, verify)
    } else {
        Refiner { stage, level, model: stage.wide(level), domain, wanted }
            .refine(around, start, verify)
    }
}

struct Refiner<'a, R> {
    stage: &'a Stage,
    level: usize,
    model: &'a Model<R>,
    domain: &'a Region,
    wanted: Wanted<'a>,
}

impl<R: Real> Refiner<'_, R> {
    fn facts(&self) -> usize {
        match self.wanted {
            Wanted::Solution | Wanted::SolutionAsGiven => self.model.facts.len(),
            Wanted::Feasible { .. } => self.model.assumptions,
        }
    }

    fn refine<T>(
        &self,
        around: &Region,
        start: &[Rational],
        verify: &mut dyn FnMut(Proposal) -> Option<T>,
    ) -> Refined<T> {
        let model = self.model;
        R::set_precision(model.bits);
        let bits = self.stage.precisions.of_check(self.level);
        if let Wanted::SolutionAsGiven = self.wanted {
            let given = Proposal::at(start.to_vec(), bits);
            let accepted = self.is_plausible(start, R::ZERO).then(|| verify(given)).flatten();
            return accepted.map_or(Refined::Nothing, Refined::Accepted);
        }
        let ends: Vec<[R; 2]> = self.domain.sides().map(|side| side.map(R::from_end)).collect();
        // A side that a face has fixed may have to move again.
        let scale = |([lo, hi], whole): ([&End; 2], &[R; 2])| {
            let [lo, hi] = [lo, hi].map(R::from_end);
            let size = [lo, hi]
                .into_iter()
                .filter(|end| end.is_finite())
                .fold(R::of(1.0), |a, b| a.max(b.abs()));
            match hi - lo {
                width if width.is_zero() => {
                    (whole[1] - whole[0]).min(size.times(1e3)) * model.epsilon.sqrt()
                }
                width if width.is_finite() => width,
                _ => size,
            }
        };
        let scales: Vec<R> = around.sides().zip(&ends).map(scale).collect();
        let start: Vec<R> = start
            .iter()
            .zip(&ends)
            .map(|(x, &[lo, hi])| R::from_rational(x).max(lo).min(hi))
            .collect();
        let rooms =
            self.shares(&start, &scales).into_iter().map(|share| Room { errors: ROOM, share });
        let restored = rooms
            .chain([Room { errors: 0.0, share: 0.0 }])
            .find_map(|room| restore(model, self.facts(), room, &ends, &scales, start.clone()));
        // A point where a claim just touches may be simple, even if Newton's method stalls there.
        let point = restored.as_ref().unwrap_or(&start);
        let margin = self.goal_margin(point);
        let mut tried = Vec::new();
        for blur in BLURS {
            let Some(simple) = self
                .simplified(point, &ends, blur)
                .filter(|simple| *simple != tried || blur == BLURS[0] || blur == 0.0)
            else {
                continue;
            };
            tried.clone_from(&simple);
            let direct = Proposal::at(simple, bits);
            let mut offer = |proposal: Proposal| {
                self.is_plausible(&proposal.point, margin).then(|| verify(proposal)).flatten()
            };
            let mut accepted = offer(direct);
            if accepted.is_none()
                && restored.is_some()
                && model.is_equation[..self.facts()].contains(&true)
            {
                let enclose = blur == 0.0;
                let (stage, facts) = (self.stage, self.facts());
                let mut solved =
                    equations::solve(stage, self.level, facts, self.domain, &tried, enclose);
                if blur > 0.0 && matches!(self.wanted, Wanted::Solution) {
                    let point = chord::second_point(&stage.problem, &model.is_equation, &tried);
                    solved.extend(point.map(|point| Proposal::at(point, bits)));
                }
                R::set_precision(model.bits);
                accepted = solved.into_iter().find_map(offer);
            }
            if let Some(accepted) = accepted {
                return Refined::Accepted(accepted);
            }
        }
        match (restored, margin.to_rational()) {
            (Some(_), Some(margin)) => Refined::Numerical { point: tried, margin },
            _ => Refined::Nothing,
        }
    }

    /// How far inside the strict facts to try. For an objective, that must lose next to nothing.
    fn shares(&self, start: &[R], scales: &[R]) -> Vec<f64> {
        let model = self.model;
        match (self.wanted, model.goal()) {
            _ if !model.facts[..self.facts()].iter().any(|fact| fact.strict) => vec![0.0],
            (Wanted::Feasible { loss }, Some(goal)) => {
                let mut values = Vec::new();
                model.values(start, &mut values);
                let slopes = model.gradient(goal, &values).0.into_iter().zip(scales);
                let reach = slopes.fold(R::ZERO, |sum, (slope, &scale)| sum + slope.abs() * scale);
                let share = (R::from_rational(loss) / reach).to_f64() / 16.0;
                vec![if share > 0.0 { share.min(SHARES[1]) } else { SHARES[2] }]
            }
            _ => SHARES.into(),
        }
    }

    fn goal_margin(&self, point: &[R]) -> R {
        let Some(goal) = self.model.goal() else { return R::ZERO };
        let mut values = Vec::new();
        self.model.values(point, &mut values);
        self.model.margin(goal, &values) - self.model.gradient(goal, &values).1
    }

    /// The simplest point within `blur` of `point`. Coordinates at an end of the domain stay there.
    fn simplified(&self, point: &[R], ends: &[[R; 2]], blur: f64) -> Option<Vec<Rational>> {
        let coordinate = |((&x, &[lo, hi]), [lower, upper]): ((&R, &[R; 2]), Side<'_>)| {
            let near = |end: R| {
                end.is_finite() && (x - end).abs() <= (end.abs() * self.model.epsilon).times(16.0)
            };
            if near(lo) || near(hi) {
                return if (x - lo).abs() <= (x - hi).abs() { lower } else { upper }.cloned();
            }
            let radius = x.abs().max(R::of(1.0)).min(hi - lo).times(blur);
            let [below, above] = [x - radius, x + radius].map(|end| {
                let end = end.to_rational()?;
                Some(
                    lower
                        .filter(|&it| *it > end)
                        .or(upper.filter(|&it| *it < end))
                        .cloned()
                        .unwrap_or(end),
                )
            });
            Some(if blur == 0.0 { below? } else { simplest_between(&below?, &above?) })
        };
        point.iter().zip(ends).zip(self.domain.exact()).map(coordinate).collect()
    }

    /// Spares the checker the points that floating point can reject.
    fn is_plausible(&self, point: &[Rational], best_margin: R) -> bool {
        let (model, mut values) = (self.model, Vec::new());
        model.values(&point.iter().map(R::from_rational).collect::<Vec<_>>(), &mut values);
        let clearly_below = |fact: usize, least: R| {
            let shortfall = least - model.margin(fact, &values);
            shortfall > R::ZERO && shortfall > model.gradient(fact, &values).1
        };
        let loses = match (self.wanted, model.goal()) {
            (Wanted::Feasible { loss }, Some(goal)) => {
                clearly_below(goal, best_margin - R::from_rational(loss))
            }
            _ => false,
        };
        // Where a strict fact only just fails, a choice may take its other branch.
        let is_on_edge =
            |fact: usize| model.facts[fact].strict && model.margin(fact, &values).is_zero();
        let leaves_case =
            matches!(self.wanted, Wanted::Feasible { .. }) && (0..self.facts()).any(is_on_edge);
        !loses && !leaves_case && !(0..self.facts()).any(|fact| clearly_below(fact, R::ZERO))
    }
}
