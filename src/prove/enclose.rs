//! Encloses an optimum: the best point found gives the inner end, and a tree the outer.
//!
//! Values here are *gains*: the objective if it is maximised, and its negative otherwise.

use std::cell::Cell;
use std::time::Duration;

use rug::ops::Pow;

use super::decide::{Feasible, Inquiry};
use super::effort::Effort;
use super::numeric::Real;
use super::outcome::{Limit, Undecided};
use super::points::{Proposal, Refined, Wanted};
use super::rationals::{binary_exponent, power_of_ten_below, round_down};
use super::search::{Lead, Search};
use crate::certificate::proof::{Tree, Witness};
use crate::check::proof::{doubtful_guards, witness};
use crate::claim::{Claim, Goal, Target};
use crate::exact::{Bound, Rational};
use crate::job::Job;

/// A candidate is followed up if it promises to close this share of the gap between the ends.
const WORTHWHILE: f64 = 0.02;
/// When the search is cut short, the bound that it had after at most this many boxes is proved.
const MAX_FALLBACK_BOXES: usize = 1 << 15;
const FALLBACK_TIME: Duration = Duration::from_millis(600);
/// A gain of a larger binary order, with no outer end in sight, is taken for unbounded.
const UNBOUNDED_ORDER: i32 = 100;

/// What is asked about an objective.
#[derive(Clone)]
pub(crate) enum Aim {
    /// An enclosure to the digits of the options.
    Digits,
    /// This outer end, or else a point beyond it.
    Bound(Rational),
}

#[derive(Default)]
pub(super) struct Enclosure {
    /// Each with the precision for checking it.
    pub inner: Option<(Witness, u32)>,
    pub outer: Option<(Tree, u32)>,
    pub undecided: Option<Undecided>,
}

pub(super) fn enclose(claim: &Claim, effort: Effort<'_>, aim: &Aim, start: Feasible) -> Enclosure {
    let Goal::Optimize { maximize, .. } = claim.goal else { return Enclosure::default() };
    let sign = Rational::from(if maximize { 1 } else { -1 });
    let relative = Rational::from(10).pow(-(effort.digits as i32));
    let mut ends = Ends { claim, sign, relative, best: None, numerical: None, history: Vec::new() };
    match start {
        Feasible::Verified(witness, bits) => ends.best = ends.verify((witness, bits)),
        Feasible::Numerical(point) => ends.numerical = ends.estimate(&point),
    }
    let (outer, undecided) = match ends.close(effort, aim) {
        Ok(closed) => closed,
        Err(undecided) => (ends.fall_back(effort, undecided.examined), Some(*undecided)),
    };
    let beyond = if let Aim::Bound(bound) = aim { Some(ends.sign.clone() * bound) } else { None };
    Enclosure { inner: ends.inner(beyond), outer, undecided }
}

struct Ends<'a> {
    claim: &'a Claim,
    sign: Rational,
    /// 10^−digits.
    relative: Rational,
    /// The best gain that is verified, and its point.
    best: Option<Best>,
    /// The best gain at a point that is feasible only up to rounding.
    numerical: Option<Rational>,
    /// How many boxes had been examined when each of these outer ends came within reach.
    history: Vec<(usize, Rational)>,
}

/// A gain, its witness, and the precision for checking that.
type Best = (Rational, Witness, u32);
type Closed = (Option<(Tree, u32)>, Option<Undecided>);

impl Ends<'_> {
    fn level(&self) -> Rational {
        let known = self.best.iter().map(|best| &best.0).chain(&self.numerical).max();
        known.cloned().unwrap_or_default()
    }

    /// The width that an enclosure of `gain` may have, and a round unit far below that.
    fn tolerance(&self, gain: &Rational) -> (Rational, Rational) {
        let width = gain.clone().abs().max(1.into()) * &self.relative;
        let unit = power_of_ten_below(&width) / 1000;
        (width, unit)
    }

    fn outer(&self, aim: &Aim) -> Rational {
        let level = self.level();
        let (width, unit) = self.tolerance(&level);
        let needed = round_down(&(level + width * 4 / 5), &unit);
        match aim {
            Aim::Digits => needed,
            Aim::Bound(bound) => self.sign.clone() * bound,
        }
    }

    fn verify(&self, (witness, bits): (Witness, u32)) -> Option<Best> {
        let range = witness::objective(self.claim, bits, &witness).ok()?;
        let worst: Bound = if self.sign > 0 { range.lo } else { range.hi.neg() };
        Some((worst.to_rational()?, witness, bits))
    }

    /// About the gain at a point, whether or not it is feasible.
    fn estimate(&self, point: &[Rational]) -> Option<Rational> {
        let mut unconstrained = self.claim.clone();
        unconstrained.assumptions.clear();
        let witness = Witness { point: point.to_vec(), ..Witness::default() };
        Some(witness::objective(&unconstrained, 128, &witness).ok()?.lo.to_rational()? * &self.sign)
    }

    /// Searches until every box is closed, or a point is beyond a fixed bound.
    fn close(&mut self, effort: Effort<'_>, aim: &Aim) -> Result<Closed, Box<Undecided>> {
        let is_fixed = matches!(aim, Aim::Bound(_));
        let mut outer = self.outer(aim);
        let mut inquiry =
            Inquiry::new(self.claim, effort, Target::Bound(self.sign.clone() * &outer), is_fixed);
        loop {
            if self.best.as_ref().is_some_and(|best| best.0 > outer) {
                return Ok((None, None));
            }
            let search = &mut inquiry.search;
            let slack = f64::from_rational(&(outer.clone() - self.level()));
            let excess = search.frontier.most_doubtful().map_or(0.0, |open| open.excess.max(0.0));
            self.remember(search.examined, &outer, excess);
            let least_promise =
                if excess.is_finite() { WORTHWHILE * (excess + slack) - slack } else { -slack };
            let least_promise = if is_fixed { least_promise.min(0.0) } else { least_promise };
            if !is_fixed && !excess.is_finite() && self.seems_unbounded() {
                return Err(inquiry.undecided(Limit::Unbounded).into());
            }
            let leads = match search.advance(least_promise) {
                Ok(Some(leads)) => leads,
                Ok(None) => break,
                Err(limit) => return Err(inquiry.undecided(limit).into()),
            };
            leads.iter().for_each(|lead| self.follow(search, lead, &outer, is_fixed));
            let needed = self.outer(aim);
            if needed > outer {
                inquiry.loosen(
                    self.sign.clone() * &needed,
                    f64::from_rational(&(needed.clone() - outer)),
                );
                outer = needed;
            }
        }
        let wide = |best: &Best| outer.clone() - &best.0 > self.tolerance(&best.0).0 * 9 / 10;
        let falls_short = matches!(aim, Aim::Digits) && self.best.as_ref().is_none_or(wide);
        let undecided = falls_short.then(|| inquiry.undecided(Limit::NoRationalPoint));
        Ok((Some(inquiry.finish()), undecided))
    }

    /// Only an infinite range or a pole can let the gain grow without end, and far beyond any
    /// number that the claim holds.
    fn seems_unbounded(&self) -> bool {
        let gain = self.level();
        gain > 0 && binary_exponent(&gain) > UNBOUNDED_ORDER && {
            let largest = Cell::new(0);
            let note =
                |value: &Rational| largest.set(largest.get().max(binary_exponent(value).abs()));
            self.claim.whole(self.claim.assumptions.clone()).map(note);
            self.claim.domain().into_iter().flatten().flatten().for_each(note);
            let is_open = self.claim.domain().iter().any(|side| side.contains(&None))
                || !doubtful_guards(self.claim, 64).is_empty();
            is_open && binary_exponent(&gain) > UNBOUNDED_ORDER * (4 + largest.get())
        }
    }

    fn follow(&mut self, search: &mut Search<'_>, lead: &Lead, outer: &Rational, is_fixed: bool) {
        let loss = if is_fixed { Rational::new() } else { self.tolerance(&self.level()).0 / 100 };
        match search.refine(lead, Wanted::Feasible { loss: &loss }, &mut |it: Proposal| {
            self.verify(it.witness(self.claim, false))
        }) {
            Refined::Accepted(found) => {
                if is_fixed && found.0 == *outer {
                    search.mark_tight(&found.1.point);
                }
                if self.best.as_ref().is_none_or(|best| found.0 > best.0) {
                    self.best = Some(found);
                }
            }
            // Only an equation excuses a point that cannot be verified.
            Refined::Numerical { margin, .. }
                if self.best.is_none() || search.has_equation(lead) =>
            {
                self.numerical = self.numerical.take().max(Some(margin + outer));
            }
            _ => {}
        }
    }

    fn remember(&mut self, examined: usize, outer: &Rational, excess: f64) {
        let is_due = self.history.last().is_none_or(|last| examined >= 2 * last.0);
        if is_due
            && examined <= MAX_FALLBACK_BOXES
            && let Some(excess) = Rational::from_f64(1.25 * excess).filter(|excess| *excess > 0)
        {
            let unit = power_of_ten_below(&excess) / 100;
            self.history.push((examined, round_down(&(excess + outer), &unit) + unit));
        }
    }

    /// Proves an outer end that was within reach early on, so that it takes little time.
    fn fall_back(&mut self, effort: Effort<'_>, examined: usize) -> Option<(Tree, u32)> {
        let history = std::mem::take(&mut self.history);
        let cheap = history.iter().filter(|(boxes, _)| *boxes <= (examined / 8).max(64));
        let job =
            effort.whole_job.within(effort.job.remaining().map(|left| left.max(FALLBACK_TIME)));
        // What an interrupted search has found is still worth a moment.
        let job = if job.is_cancelled() { Job::new().within(FALLBACK_TIME) } else { job };
        cheap.rev().step_by(3).take(3).find_map(|(boxes, gain)| {
            let effort = Effort { job: &job.share(0.5), max_boxes: 4 * boxes + 1024, ..effort };
            self.close(effort, &Aim::Bound(self.sign.clone() * gain)).ok()?.0
        })
    }

    /// The witness, with its gain rounded down to a decimal that stays `beyond` a bound if it is.
    fn inner(&mut self, beyond: Option<Rational>) -> Option<(Witness, u32)> {
        let (gain, witness, bits) = self.best.take()?;
        let mut unit = self.tolerance(&gain).1;
        if let Some(bound) = beyond.filter(|bound| gain > *bound) {
            unit = unit.min(power_of_ten_below(&(gain.clone() - bound)) / 10);
        }
        let attains = Some(round_down(&gain, &unit) * &self.sign);
        Some((Witness { attains, ..witness }, bits))
    }
}
