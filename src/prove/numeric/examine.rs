//! Examines one box: closes it, shrinks it, or says where to split it.

use super::blame::Blame;
use super::cuts::Cuts;
use super::model::Evaluation;
use super::monotone::Monotone;
use super::span::Span;
use super::{Model, Real};
use crate::certificate::proof::Step;
use crate::exact::Rational;
use crate::prove::region::Region;

/// A side must be this many epsilons of its ends wide to be split at the current precision.
const LEAST_WIDTH: f64 = 4096.0;

pub(in crate::prove) enum Finding {
    /// A leaf or a face.
    Step(Step),
    Open {
        /// The variable to split, or `None` if only more precision could help.
        split: Option<usize>,
        /// A bound on the goal's margin on the box.
        excess: f64,
        candidate: Option<Candidate>,
    },
}

/// A point that may be close to a solution.
pub(in crate::prove) struct Candidate {
    pub point: Vec<Rational>,
    /// An estimate of the goal's margin at the nearest feasible point.
    pub promise: f64,
}

/// The checker, and when to ask it about a step.
#[derive(Clone, Copy)]
pub(in crate::prove) struct Referee<'a> {
    pub accepts: &'a dyn Fn(&Step) -> bool,
    /// Ask about steps that are too close to call. Otherwise those are not taken.
    pub on_ties: bool,
    /// Ask about the others too.
    pub always: bool,
}

impl Referee<'_> {
    fn clear(self, step: Step) -> Option<Step> {
        (!self.always || (self.accepts)(&step)).then_some(step)
    }

    fn tied(self, propose: impl FnOnce() -> Option<Step>) -> Option<Step> {
        self.on_ties.then(propose)?.filter(self.accepts)
    }
}

/// The working memory for examining boxes, which is used again for each.
pub(in crate::prove) struct Examiner<'a, R> {
    model: &'a Model<R>,
    domain_widths: Vec<R>,
    region: Vec<Span<R>>,
    /// Whether each variable occurs in the problem and is not yet fixed.
    free: Vec<bool>,
    ranges: Vec<Span<R>>,
    undecided: Vec<usize>,
    cuts: Cuts<R>,
    monotone: Monotone<R>,
    blame: Blame<R>,
}

impl<'a, R: Real> Examiner<'a, R> {
    pub fn new(model: &'a Model<R>, domain: &Region) -> Self {
        R::set_precision(model.bits);
        Self {
            model,
            domain_widths: domain
                .sides()
                .map(|[lo, hi]| R::from_end(hi) - R::from_end(lo))
                .collect(),
            region: Vec::new(),
            free: Vec::new(),
            ranges: Vec::new(),
            undecided: Vec::new(),
            cuts: Cuts::new(model),
            monotone: Monotone::new(),
            blame: Blame::new(model),
        }
    }

    /// `used` marks the variables of the problem. Only candidates above `least_promise` return.
    pub fn examine(
        &mut self,
        region: &Region,
        used: &[bool],
        least_promise: f64,
        referee: Referee<'_>,
    ) -> Finding {
        let model = self.model;
        R::set_precision(model.bits);
        self.region.clear();
        self.region.extend(
            region.sides().map(|[lo, hi]| Span { lo: R::from_end(lo), hi: R::from_end(hi) }),
        );
        self.free.clear();
        self.free.extend(region.sides().zip(used).map(|([lo, hi], &used)| used && lo != hi));
        let unsplittable = Finding::Open { split: None, excess: f64::INFINITY, candidate: None };
        match model.ranges(&self.region, &mut self.ranges, &mut self.undecided) {
            Evaluation::Closed => {
                return referee.clear(Step::Range).map_or(unsplittable, Finding::Step);
            }
            Evaluation::Overflow => return unsplittable,
            Evaluation::Tied if referee.tied(|| Some(Step::Range)).is_some() => {
                return Finding::Step(Step::Range);
            }
            Evaluation::Tied | Evaluation::Open => {}
        }
        self.cuts.solve(model, &self.region, &self.ranges, &self.undecided);
        if let Some(step) = self.linear_leaf(referee).or_else(|| self.face(referee)) {
            return Finding::Step(step);
        }
        Finding::Open {
            split: self.split(referee),
            excess: self.excess(),
            candidate: self.candidate(least_promise),
        }
    }

    fn is_tied(&self) -> bool {
        self.cuts.value().abs() <= self.cuts.noise().times(8.0)
    }

    fn linear_leaf(&mut self, referee: Referee<'_>) -> Option<Step> {
        let (value, noise) = (self.cuts.value(), self.cuts.noise());
        let clear =
            (value < -noise).then(|| referee.clear(self.cuts.leaf(self.model, &self.ranges)?));
        let is_tied = self.is_tied();
        clear.flatten().or_else(|| {
            referee.tied(|| is_tied.then(|| self.cuts.tied_leaf(self.model, &self.ranges))?)
        })
    }

    fn face(&mut self, referee: Referee<'_>) -> Option<Step> {
        if !self.model.allows_faces {
            return None;
        }
        let mut face = |tolerance: R| {
            let ends = self.monotone.ends(self.model, &self.region, &self.free, tolerance);
            (!ends.is_empty()).then_some(Step::Face(ends))
        };
        let tolerance = self.model.epsilon.times(LEAST_WIDTH);
        face(R::ZERO)
            .and_then(|step| referee.clear(step))
            .or_else(|| referee.tied(|| face(tolerance)))
    }

    fn split(&mut self, referee: Referee<'_>) -> Option<usize> {
        // A bound that is lost in rounding needs more precision. But one that is exactly zero stays
        // so, and a tight claim is closed by splitting.
        if self.is_tied() && (R::NARROW || !referee.on_ties) {
            return None;
        }
        self.cuts.report(self.model, &self.ranges, &mut self.blame);
        let error = self.blame.assign(self.model, &self.ranges);
        if error <= self.cuts.noise() {
            return None;
        }
        // Relative width breaks the tie between the factors of a product, and keeps boxes from
        // growing thin.
        let narrowness =
            |i: usize| (self.region[i].width() / self.domain_widths[i]).to_f64().max(1e-300);
        let score =
            |i: usize| (self.blame.of_variable[i].times(narrowness(i).sqrt()), narrowness(i));
        let scored = (0..self.free.len()).filter(|&i| self.free[i]).map(|i| (i, score(i)));
        let (best, _) = scored.reduce(|best, next| if next.1 > best.1 { next } else { best })?;
        let side = self.region[best];
        let tiny = R::NARROW && side.magnitude() < R::of(1e-60);
        (!tiny && side.width() > (side.magnitude() * self.model.epsilon).times(LEAST_WIDTH))
            .then_some(best)
    }

    fn excess(&self) -> f64 {
        let Some(goal) = self.model.goal() else { return 0.0 };
        let fact = &self.model.facts[goal];
        let range = self.ranges[fact.node];
        let by_range = if fact.at_least { range.hi - fact.bound } else { fact.bound - range.lo };
        // `min` passes over the second bound if the goal has no multiplier.
        let excess = by_range
            .min(self.cuts.value().max(R::ZERO) / self.cuts.goal_rate(self.model, &self.ranges))
            .to_f64();
        if excess.is_nan() { f64::INFINITY } else { excess }
    }

    fn candidate(&self, least_promise: f64) -> Option<Candidate> {
        let (model, cuts) = (self.model, &self.cuts);
        let promise = match model.goal() {
            None => cuts.least_margin(model),
            Some(goal) => {
                let mut promise = model.margin(goal, &cuts.values);
                let rate = cuts.goal_rate(model, &self.ranges);
                if rate > R::ZERO {
                    let loss = |fact: usize| {
                        cuts.multipliers[fact] * model.margin(fact, &cuts.values).min(R::ZERO)
                    };
                    let loss = (0..goal).fold(R::ZERO, |sum, fact| sum + loss(fact));
                    promise = promise + (loss + cuts.noise()) / rate;
                }
                // A pole is no candidate, but the points around it may be.
                if !promise.is_finite() {
                    let centre = self
                        .region
                        .iter()
                        .map(|side| side.at(0.5).to_rational())
                        .collect::<Option<_>>()?;
                    return Some(Candidate { point: centre, promise: least_promise });
                }
                if promise < R::of(least_promise) {
                    return None;
                }
                promise
            }
        };
        let point = cuts.point.iter().map(|x| x.to_rational()).collect::<Option<_>>()?;
        Some(Candidate { point, promise: promise.to_f64() })
    }
}
