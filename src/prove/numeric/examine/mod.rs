//! Examines one box: closes it, shrinks it, or says where to split it.

mod split;

use super::blame::{Blame, is_pole};
use super::centred::Centred;
use super::cuts::Cuts;
use super::model::{Evaluation, taken};
use super::monotone::Monotone;
use super::span::Span;
use super::{Model, Real};
use crate::certificate::proof::{Linear, Step};
use crate::claim::{Node, Op, Unary};
use crate::exact::Rational;
use crate::prove::region::Region;

/// A side must be this many epsilons of its ends wide to be split at the current precision.
const LEAST_WIDTH: f64 = 4096.0;

pub(in crate::prove) enum Finding {
    /// A leaf or a face.
    Step(Step),
    Open(Doubt),
}

/// What is known of a box that stays open.
#[derive(Default)]
pub(in crate::prove) struct Doubt {
    /// The variable to split, or `None` if only more precision could help.
    pub split: Option<usize>,
    /// A choice to be settled, and whether that is more urgent than a split.
    pub choice: Option<(Node, bool)>,
    /// A maximum that causes much of the error.
    pub maximum: Option<Node>,
    /// A bound on the goal's margin on the box, if there is one.
    pub excess: Option<f64>,
    pub candidate: Option<Candidate>,
    /// The facts that may fail.
    pub undecided: Vec<usize>,
    /// The operands that only just reach a pole.
    pub poles: Vec<Node>,
    /// Whether the bound is zero up to rounding.
    pub is_tied: bool,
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
    /// Whether some variable of the problem has an infinite side.
    is_unbounded: bool,
    ranges: Vec<Span<R>>,
    undecided: Vec<usize>,
    /// Present if centred forms are in use.
    centred: Option<Centred<R>>,
    cuts: Cuts<R>,
    monotone: Monotone<R>,
    blame: Blame<R>,
}

impl<'a, R: Real> Examiner<'a, R> {
    pub fn new(model: &'a Model<R>, domain: &Region, centres: bool) -> Self {
        R::set_precision(model.bits);
        Self {
            model,
            domain_widths: domain
                .sides()
                .map(|[lo, hi]| R::from_end(hi) - R::from_end(lo))
                .collect(),
            region: Vec::new(),
            free: Vec::new(),
            is_unbounded: false,
            ranges: Vec::new(),
            undecided: Vec::new(),
            centred: centres.then(Centred::new),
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
        mut referee: Referee<'_>,
    ) -> Finding {
        let model = self.model;
        R::set_precision(model.bits);
        self.region.clear();
        self.region.extend(
            region.sides().map(|[lo, hi]| Span { lo: R::from_end(lo), hi: R::from_end(hi) }),
        );
        self.free.clear();
        self.free.extend(region.sides().zip(used).map(|([lo, hi], &used)| used && lo != hi));
        self.is_unbounded =
            self.region.iter().zip(used).any(|(side, &used)| used && !side.is_bounded());
        let unsplittable = Finding::Open(Doubt::default());
        self.centred.iter_mut().for_each(|centred| centred.nodes.clear());
        let evaluation = model.ranges(
            &self.region,
            &mut self.ranges,
            &mut self.undecided,
            self.centred.as_mut(),
        );
        let poles = match evaluation {
            Evaluation::Closed => {
                let is_plain = self.centred.as_ref().is_none_or(|centred| centred.nodes.is_empty());
                let step = if is_plain {
                    Step::Range
                } else {
                    with_centred(&self.centred, Linear::default())
                };
                return referee.clear(step).map_or(unsplittable, Finding::Step);
            }
            Evaluation::Overflow => return unsplittable,
            Evaluation::Tied(_) | Evaluation::Open => self.poles(),
        };
        if let Some(step) = self.exact_leaf(referee, evaluation, !poles.is_empty()) {
            return Finding::Step(step);
        }
        // At a pole that an assumption leaves out, even a bound with room to spare ends in a tie.
        referee.on_ties |= !poles.is_empty() || self.is_unbounded || model.goal().is_none();
        self.cuts.solve(model, &self.region, &self.ranges, &self.undecided);
        if let Some(step) = self.linear_leaf(referee).or_else(|| self.face(referee)) {
            return Finding::Step(step);
        }
        let (split, maximum) = self.split(referee);
        Finding::Open(Doubt {
            split,
            maximum,
            choice: self.choice(),
            excess: self.excess(),
            candidate: self.candidate(least_promise),
            undecided: self.undecided.clone(),
            poles,
            is_tied: self.is_tied(),
        })
    }

    fn poles(&self) -> Vec<Node> {
        let touches = |a: &Node| {
            let Span { lo, hi } = self.ranges[*a];
            lo.abs().min(hi.abs()) <= (self.model.epsilon * (hi - lo).max(R::of(1.0))).times(64.0)
        };
        let poles = self
            .model
            .tape
            .iter()
            .enumerate()
            .filter(|(node, op)| is_pole(op, *node, &self.ranges));
        poles
            .filter_map(|(_, op)| if let Op::Unary(_, a) = *op { Some(a) } else { None })
            .filter(|a| touches(a) && !self.is_clipped())
            .collect()
    }

    /// Whether a root is taken of a range that goes far below zero. It then starts at exactly zero
    /// only because the box is large.
    fn is_clipped(&self) -> bool {
        let is_far = |a: Span<R>| a.is_bounded() && -a.lo > a.width().times(1e-6);
        self.model
            .tape
            .iter()
            .any(|op| matches!(*op, Op::Unary(Unary::Root, a) if is_far(self.ranges[a])))
    }

    /// Asks the checker about ranges that are too close to call.
    fn exact_leaf(
        &self,
        referee: Referee<'_>,
        evaluation: Evaluation,
        has_pole: bool,
    ) -> Option<Step> {
        let by_range = || Some(Step::Range).filter(referee.accepts);
        let (_, before_last) = self.model.facts.split_last()?;
        let has_open_end = self.is_unbounded || before_last.iter().any(|fact| fact.strict);
        match evaluation {
            // On a single point the checker's precision decides, and the search's would only follow.
            Evaluation::Open if !self.free.contains(&true) => by_range(),
            Evaluation::Open if !has_pole => None,
            // What `range` closes, `strict` closes too.
            _ if has_open_end && !self.is_clipped() => {
                (referee.accepts)(&Step::Strict).then(|| by_range().unwrap_or(Step::Strict))
            }
            Evaluation::Tied(false) if !has_pole => None,
            _ => by_range(),
        }
    }

    /// A choice is urgent if the point that keeps the box open is only there for want of it.
    fn choice(&self) -> Option<(Node, bool)> {
        let (model, is_feasible) = (self.model, !self.cuts.is_infeasible(self.model));
        let of_fact = |&fact: &usize| {
            let node = model.first_choice[fact]?;
            let Op::If(ref test, a, b) = model.tape[node] else { return None };
            let is_free = taken(test, &self.ranges, [a, b]).is_some();
            let is_met =
                fact < model.assumptions && model.margin(fact, &self.cuts.values) > R::ZERO;
            Some((node, is_free || is_feasible && !is_met))
        };
        self.undecided.iter().filter_map(of_fact).min_by_key(|&(_, is_urgent)| !is_urgent)
    }

    fn is_tied(&self) -> bool {
        self.cuts.value().abs() <= self.cuts.noise().times(8.0)
    }

    fn linear_leaf(&mut self, referee: Referee<'_>) -> Option<Step> {
        let (value, noise) = (self.cuts.value(), self.cuts.noise());
        let referee = Referee { always: referee.always || self.is_unbounded, ..referee };
        let clear = (value < -noise).then(|| {
            referee.clear(with_centred(&self.centred, self.cuts.leaf(self.model, &self.ranges)?))
        });
        // On an infinite side the slopes may have to cancel exactly.
        let is_tied = self.is_tied() || self.is_unbounded && clear.is_some();
        clear.flatten().or_else(|| {
            referee.tied(|| {
                Some(with_centred(
                    &self.centred,
                    is_tied.then(|| self.cuts.tied_leaf(self.model, &self.ranges))??,
                ))
            })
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

    fn excess(&self) -> Option<f64> {
        let Some(goal) = self.model.goal() else { return (!self.is_unbounded).then_some(0.0) };
        let fact = &self.model.facts[goal];
        let range = self.ranges[fact.node];
        let mut excess = if fact.at_least { range.hi - fact.bound } else { fact.bound - range.lo };
        if !self.is_unbounded {
            // `min` passes over this bound if the goal has no multiplier.
            excess = excess.min(
                self.cuts.value().max(R::ZERO) / self.cuts.goal_rate(self.model, &self.ranges),
            );
        }
        Some(excess.to_f64()).filter(|excess| excess.is_finite())
    }

    fn candidate(&self, least_promise: f64) -> Option<Candidate> {
        let (model, cuts) = (self.model, &self.cuts);
        let centre = |promise| {
            let point = self.region.iter().map(|side| side.bounded(2.0).at(0.5).to_rational());
            Some(Candidate { point: point.collect::<Option<_>>()?, promise })
        };
        let promise = match model.goal() {
            _ if self.is_unbounded => return centre(least_promise),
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
                    return centre(least_promise);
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

fn with_centred<R>(centred: &Option<Centred<R>>, leaf: Linear) -> Step {
    Step::Linear(Linear {
        centred: centred.as_ref().map_or_else(Vec::new, |it| it.nodes.clone()),
        ..leaf
    })
}
