//! Finds multipliers and anchors for the rule `linear`, by cutting planes.
//!
//! Each row bounds one fact's margin with the planes that are tightest at some point. The rows'
//! multipliers are then merged into one for each fact, and their anchors into weighted means.

use super::blame::Blame;
use super::model::MANY_FACTS;
use super::relaxation::{Relaxation, choices_at};
use super::simplex::Simplex;
use super::span::Span;
use super::{Model, Real};
use crate::certificate::proof::{GIVEN_SLOPE, Linear};
use crate::claim::{Binary, Node, Op};
use crate::exact::Rational;
use crate::prove::rationals::simplest_between;

/// The most times that the programme is solved for one box.
const MAX_ROUNDS: usize = 20;
/// Bounds the time and memory for one box of a very large problem.
const MAX_WEIGHTS: usize = 1 << 20;

/// The programme sees an infinite side only this many times the size of its finite end far.
const REACH: f64 = 1024.0;

struct Row<R> {
    /// `None` for the row that stands in for a missing objective.
    fact: Option<usize>,
    /// The row is the bound on the margin divided by this.
    scale: R,
    noise: R,
}

pub(super) struct Cuts<R> {
    simplex: Simplex<R>,
    relaxation: Relaxation<R>,
    rows: Vec<Row<R>>,
    /// The node weights and the choices of each row, end to end.
    weights: Vec<R>,
    choices: Vec<R>,
    /// The rows that have multipliers, with those in the units of their facts.
    support: Vec<(usize, R)>,
    /// The multiplier of each fact.
    pub multipliers: Vec<R>,
    /// The box, narrowed by the assumptions, and bounded. A leaf on less than the box is a guess.
    region: Vec<Span<R>>,
    /// Where the rows are greatest, and the nodes' values there.
    pub point: Vec<R>,
    pub values: Vec<R>,
}

impl<R: Real> Cuts<R> {
    pub fn new(model: &Model<R>) -> Self {
        Self {
            simplex: Simplex::new(model.variables),
            relaxation: Relaxation::new(model),
            rows: Vec::new(),
            weights: Vec::new(),
            choices: Vec::new(),
            support: Vec::new(),
            multipliers: vec![R::ZERO; model.facts.len()],
            region: Vec::new(),
            point: Vec::new(),
            values: Vec::new(),
        }
    }

    /// Adds rows for the `undecided` facts until the box closes or no row would close it.
    pub fn solve(
        &mut self,
        model: &Model<R>,
        region: &[Span<R>],
        ranges: &[Span<R>],
        undecided: &[usize],
    ) {
        self.start(model, region, ranges);
        for &fact in undecided {
            // Of many facts, most never matter. Each gets a row once a point violates it.
            if undecided.len() <= MANY_FACTS
                || is_soft(model, fact)
                || model.margin(fact, &self.values) < R::ZERO
            {
                self.add_row(model, ranges, fact);
            }
        }
        if !self.rows.iter().any(|row| row.fact.is_some_and(|fact| is_soft(model, fact))) {
            self.simplex.push(self.region.iter().map(|_| R::ZERO), R::of(1.0), true, R::ZERO);
            self.rows.push(Row { fact: None, scale: R::of(1.0), noise: R::ZERO });
        }
        for round in 1..=MAX_ROUNDS {
            self.simplex.solve(model.epsilon, &model.job);
            self.support.clear();
            let rows = &self.rows;
            let real = self.simplex.multipliers().filter(|&(row, _)| rows[row].fact.is_some());
            self.support.extend(real.map(|(row, multiplier)| (row, multiplier / rows[row].scale)));
            if self.simplex.value() < -self.noise() || self.simplex.is_infeasible() {
                break;
            }
            self.move_to_vertex(model);
            if round == MAX_ROUNDS || !self.cut_off_point(model, ranges, undecided) {
                break;
            }
        }
        self.multipliers.fill(R::ZERO);
        for &(row, multiplier) in &self.support {
            if let Some(fact) = self.rows[row].fact {
                self.multipliers[fact] = self.multipliers[fact] + multiplier;
            }
        }
    }

    fn start(&mut self, model: &Model<R>, region: &[Span<R>], ranges: &[Span<R>]) {
        self.simplex.clear();
        self.rows.clear();
        self.weights.clear();
        self.choices.clear();
        self.region.clear();
        self.region.extend(region);
        for (op, &range) in model.tape.iter().zip(ranges) {
            if let Op::Variable(index) = *op {
                self.region[index] = range;
            }
        }
        self.region.iter_mut().for_each(|side| *side = side.bounded(REACH));
        self.point.clear();
        self.point.extend(self.region.iter().map(|side| side.at(0.5)));
        model.values(&self.point, &mut self.values);
    }

    fn move_to_vertex(&mut self, model: &Model<R>) {
        for ((x, side), &y) in self.point.iter_mut().zip(&self.region).zip(self.simplex.point()) {
            *x = (side.lo + side.hi + side.width() * y).times(0.5).max(side.lo).min(side.hi);
        }
        model.values(&self.point, &mut self.values);
    }

    /// Adds the rows that are violated at the point. Says whether they rule the point out; if
    /// they do not, no multipliers can close the box.
    fn cut_off_point(&mut self, model: &Model<R>, ranges: &[Span<R>], undecided: &[usize]) -> bool {
        let mut ruled_out = false;
        for &fact in undecided {
            let soft = is_soft(model, fact);
            if (soft || model.margin(fact, &self.values) < R::ZERO)
                && self.add_row(model, ranges, fact)
            {
                let slack = self.simplex.slack(self.rows.len() - 1);
                ruled_out |= (if soft { slack + self.simplex.value() } else { slack }) < R::ZERO;
                if slack >= R::ZERO {
                    self.simplex.pop();
                    self.rows.pop();
                    self.weights.truncate(self.rows.len() * model.tape.len());
                    self.choices.truncate(self.rows.len() * self.relaxation.anchors.len());
                }
            }
        }
        ruled_out
    }

    /// Adds the fact's row for the current point, if it is finite and there is room.
    fn add_row(&mut self, model: &Model<R>, ranges: &[Span<R>], fact: usize) -> bool {
        if self.weights.len() > MAX_WEIGHTS && model.goal() != Some(fact) {
            return false;
        }
        let anchor = |node: Node, above| choices_at(&model.tape[node], ranges, &self.values, above);
        self.relaxation.build(model, ranges, [(fact, R::of(1.0))].into_iter(), anchor);
        let Relaxation { slopes, constant, noise, .. } = &self.relaxation;
        let half = R::of(0.5);
        let (mut centre, mut spread) = (R::ZERO, R::ZERO);
        for (&slope, side) in slopes.iter().zip(&self.region).filter(|(slope, _)| !slope.is_zero())
        {
            (centre, spread) =
                (centre + slope * (side.lo + side.hi), spread + slope.abs() * side.width());
        }
        let centre = *constant + centre * half;
        let own_scale = centre.abs() + spread * half + *noise;
        if !own_scale.is_finite() {
            return false;
        }
        // A fact's soft rows share their scale, so that t means the same in all of them.
        let soft = is_soft(model, fact);
        let earlier = self.rows.iter().find(|row| soft && row.fact == Some(fact));
        let scale =
            earlier.map_or(if own_scale.is_zero() { half } else { own_scale }, |row| row.scale);
        let unit = half / scale;
        let a = slopes.iter().zip(&self.region).map(|(&slope, side)| slope * side.width() * unit);
        self.simplex.push(a, centre / scale, soft, *noise / scale);
        // The stand-in objective has a row but no weights.
        self.weights.resize(self.rows.len() * model.tape.len(), R::ZERO);
        self.choices.resize(self.rows.len() * self.relaxation.anchors.len(), R::ZERO);
        self.weights.extend(&self.relaxation.weights);
        self.choices.extend(&self.relaxation.choices);
        self.rows.push(Row { fact: Some(fact), scale, noise: *noise });
        true
    }

    /// The greatest value of the combined rows on the box. If it is negative, the box closes.
    pub fn value(&self) -> R {
        self.simplex.value()
    }

    /// The rounding error of [`Self::value`].
    pub fn noise(&self) -> R {
        self.support
            .iter()
            .fold(R::ZERO, |sum, &(row, multiplier)| sum + multiplier * self.rows[row].noise)
    }

    /// Rounds the multipliers to short integers, and returns the leaf if it still closes.
    pub fn leaf(&mut self, model: &Model<R>, ranges: &[Span<R>]) -> Option<Linear> {
        // A row is at most its scale, so rounding then costs a small part of the slack.
        let scales = self.support.iter().fold(R::ZERO, |sum, &(row, _)| sum + self.rows[row].scale);
        let factor = scales.times(-16.0) / self.value();
        let rounded: Vec<R> = self.multipliers.iter().map(|&m| (m * factor).round()).collect();
        self.merge(model, ranges, &rounded);
        let slack = -self.relaxation.greatest(&self.region) - self.relaxation.noise;
        if slack > R::ZERO {
            let multipliers = rounded.into_iter().map(R::to_rational).collect::<Option<_>>()?;
            return self.step(
                model,
                ranges,
                multipliers,
                (slack / self.relaxation.kink_size).times(0.125),
            );
        }
        None
    }

    /// The leaf that would close the box if its bound is exactly zero: simple multipliers.
    pub fn tied_leaf(&mut self, model: &Model<R>, ranges: &[Span<R>]) -> Option<Linear> {
        let largest = self.multipliers.iter().fold(R::ZERO, |largest, &m| largest.max(m));
        let blur = model.epsilon.sqrt().times(1e-3);
        let simple = |&multiplier: &R| {
            let ratio = Some(multiplier / largest).filter(|&ratio| ratio > blur).unwrap_or(R::ZERO);
            let around = Span::point(ratio).padded(blur);
            Some(simplest_between(&around.lo.to_rational()?, &around.hi.to_rational()?))
        };
        let multipliers: Vec<Rational> =
            self.multipliers.iter().map(simple).collect::<Option<_>>()?;
        self.merge(model, ranges, &multipliers.iter().map(R::from_rational).collect::<Vec<_>>());
        self.step(model, ranges, multipliers, blur)
    }

    /// The leaf for the merged relaxation. Its slopes may move by `blur` to become simple.
    fn step(
        &self,
        model: &Model<R>,
        ranges: &[Span<R>],
        multipliers: Vec<Rational>,
        blur: R,
    ) -> Option<Linear> {
        let Relaxation { anchors, choices, .. } = &self.relaxation;
        let given = anchors.iter().zip(choices).filter(|(anchor, _)| **anchor == GIVEN_SLOPE);
        let blur = blur.min(R::of(1e-3));
        let simple = |(_, &slope): (_, &R)| {
            let [lo, hi] = [slope - blur, slope + blur]
                .map(|end| end.max(R::of(-1.0)).min(R::of(1.0)).to_rational());
            Some(simplest_between(&lo?, &hi?))
        };
        let slopes = given.map(simple).collect::<Option<_>>()?;
        let is_cleared = model.cleared_goal(ranges).is_some() && multipliers[model.assumptions] > 0;
        let cleared = is_cleared.then(|| model.last_bound.clone()).flatten();
        Some(Linear { multipliers, anchors: anchors.clone(), slopes, cleared, centred: Vec::new() })
    }

    /// By how much [`Self::value`] changes with the goal's margin, near the point.
    pub fn goal_rate(&self, model: &Model<R>, ranges: &[Span<R>]) -> R {
        let divisor =
            model.cleared_goal(ranges).map(|(quotient, _)| self.values[quotient.divisor].abs());
        self.multipliers[model.assumptions] * divisor.unwrap_or(R::of(1.0))
    }

    /// Builds the one relaxation that stands for all the rows of the support.
    fn merge(&mut self, model: &Model<R>, ranges: &[Span<R>], multipliers: &[R]) {
        let (nodes, anchors) = (model.tape.len(), self.relaxation.anchors.len());
        let mean = |node: Node, above: bool| {
            // A product's slopes are linear in its anchors whatever the sign of the weight.
            let any_sign = matches!(model.tape[node], Op::Binary(Binary::Product, ..));
            let (mut total, mut sums) = (R::ZERO, [R::ZERO; 2]);
            for &(row, multiplier) in &self.support {
                let weight = self.weights[row * nodes + node];
                if !weight.is_zero() && (any_sign || above == (weight > R::ZERO)) {
                    let own = &self.choices[row * anchors..]
                        [model.first_anchor[node]..model.first_anchor[node + 1]];
                    let share = weight * multiplier;
                    total = total + share;
                    sums.iter_mut()
                        .zip(own)
                        .for_each(|(sum, &choice)| *sum = *sum + share * choice);
                }
            }
            if total.is_zero() {
                return choices_at(&model.tape[node], ranges, &self.values, above);
            }
            sums.map(|sum| sum / total)
        };
        let positive = multipliers.iter().copied().enumerate().filter(|(_, m)| !m.is_zero());
        self.relaxation.build(model, ranges, positive, mean);
    }

    /// Tells `blame` which planes the bound leans on.
    pub fn report(&self, model: &Model<R>, ranges: &[Span<R>], blame: &mut Blame<R>) {
        let weights = |row: usize| &self.weights[row * model.tape.len()..][..model.tape.len()];
        blame.clear();
        for &(row, multiplier) in &self.support {
            blame.rely_on(model, ranges, weights(row), multiplier);
        }
        // A fact that the point violates has loose rows, even if they have no multiplier.
        for (index, row) in self.rows.iter().enumerate() {
            let Some(fact) = row.fact.filter(|&fact| self.multipliers[fact].is_zero()) else {
                continue;
            };
            let violation = -model.margin(fact, &self.values);
            if violation > row.noise {
                let multiplier =
                    self.value().abs().max(self.noise().times(1e3)).max(model.epsilon) / row.scale;
                blame.rely_on(model, ranges, weights(index), multiplier);
            }
        }
    }

    /// Whether the point clearly violates an assumption that has a plane.
    pub fn is_infeasible(&self, model: &Model<R>) -> bool {
        self.rows.iter().any(|row| {
            let fact = row
                .fact
                .filter(|&fact| model.goal() != Some(fact) && model.first_choice[fact].is_none());
            fact.is_some_and(|fact| -model.margin(fact, &self.values) > row.noise.times(64.0))
        })
    }

    /// The worst margin at the point, with each fact scaled to its size on the box.
    pub fn least_margin(&self, model: &Model<R>) -> R {
        let margins = self
            .rows
            .iter()
            .filter_map(|row| Some(model.margin(row.fact?, &self.values) / row.scale));
        margins.fold(R::ZERO, R::min)
    }
}

/// A leaf needs a negative bound, or a zero one with a strict fact. So the programme maximises
/// the goal's margin, or those of the strict facts if there is no goal.
fn is_soft<R: Real>(model: &Model<R>, fact: usize) -> bool {
    model.goal().map_or(model.facts[fact].strict, |goal| fact == goal)
}
