//! Walks the tree of cases.
//!
//! The invariant: if some allowed X costs at most the ceiling, then the current case is not
//! refuted and its facts hold of X, or the same is true of one of the postponed cases.

use itertools::Itertools;

use super::Rejection;
use super::case::{Case, Choices, Count, Mark, Status};
use super::costs::Block;
use super::prices::PriceRule;
use super::rounding::Tolerance;
use crate::certificate::solution::{Certificate, Step};
use crate::instance::Instance;

/// The most work in one `enumerate` of several choices: each takes n·k pairs and every membership.
const MAX_ENUMERATED_WORK: usize = 10_000_000;
/// The most cases that may wait. It bounds the memory, and the balls and counts of a case.
pub(crate) const MAX_POSTPONED: usize = 10_000;

/// The second case of a split: the facts at the mark, and one more.
enum Postponed {
    Closed { candidate: usize },
    OutsideBall { client: usize, cost: f64 },
    Count(Count),
}

struct Replay<'a> {
    instance: &'a Instance,
    ceiling: f64,
    tolerance: Tolerance,
    prices: PriceRule<'a>,
    case: Case,
    postponed: Vec<(Mark, Postponed)>,
    finished: bool,
}

/// Succeeds only if every choice of centres that holds the certificate's open ones costs more than
/// `ceiling`. Returns the number of cases.
pub(super) fn refute(
    instance: &Instance,
    certificate: &Certificate,
    ceiling: f64,
) -> Result<usize, Rejection> {
    let mut case = Case::new(instance.candidate_count());
    certificate.open.iter().for_each(|&candidate| case.settle(candidate, Status::Open));
    if ceiling < 0.0 {
        case.refute();
    }
    let (tolerance, prices) = (Tolerance::of(instance), PriceRule::new(instance, ceiling));
    let postponed = Vec::new();
    let mut replay =
        Replay { instance, ceiling, tolerance, prices, case, postponed, finished: false };
    let mut cases = 0;
    for step in certificate.steps() {
        let (line, step) = step?;
        replay.take(&step).map_err(|reason| Rejection::Step { line, reason })?;
        cases += usize::from(step == Step::Done);
    }
    if replay.finished { Ok(cases) } else { Err(Rejection::Unfinished) }
}

impl Replay<'_> {
    fn take(&mut self, step: &Step) -> Result<(), String> {
        if self.finished {
            return Err("the proof goes on after its last case".to_owned());
        }
        if self.postponed.len() > MAX_POSTPONED {
            return Err(format!("more than {MAX_POSTPONED} cases are postponed"));
        }
        match *step {
            Step::Prices(ref prices) => self.prices.apply(prices, &mut self.case),
            Step::Cut(ref prices) => self.prices.cut(prices, &mut self.case),
            Step::Branch { candidate } if candidate >= self.instance.candidate_count() => {
                Err(format!("there is no candidate {candidate}"))
            }
            Step::Branch { candidate } => {
                self.postponed.push((self.case.mark(), Postponed::Closed { candidate }));
                self.case.settle(candidate, Status::Open);
                Ok(())
            }
            Step::Ball { client, .. } | Step::Count { client, .. }
                if client >= self.instance.client_count() =>
            {
                Err(format!("there is no client {client}"))
            }
            Step::Ball { client, cost } => {
                self.postponed.push((self.case.mark(), Postponed::OutsideBall { client, cost }));
                self.case.add_ball(client, cost);
                Ok(())
            }
            Step::Count { client, cost, centers } => self.count(client, cost, centers),
            Step::Enumerate => self.enumerate(),
            Step::Done => self.next_case(),
        }
    }

    /// If fewer than `centers` of the k are inside the ball, at least k + 1 − `centers` are outside.
    fn count(&mut self, client: usize, cost: f64, centers: usize) -> Result<(), String> {
        let k = self.instance.k();
        if !(1..=k).contains(&centers) {
            return Err(format!("a count must lie between 1 and k, which is {k}"));
        }
        let outside = Count { client, cost, inside: false, centers: k + 1 - centers };
        self.postponed.push((self.case.mark(), Postponed::Count(outside)));
        self.case.add_count(Count { client, cost, inside: true, centers });
        Ok(())
    }

    /// Ignores the balls and the counts, and so tries more choices than it has to.
    fn enumerate(&mut self) -> Result<(), String> {
        let Some(Choices { open, free, missing }) = self.case.choices(self.instance.k()) else {
            return Ok(());
        };
        let choices = || free.iter().copied().combinations(missing);
        let memberships: usize = self.instance.groups().iter().map(|g| g.members().len()).sum();
        let work = self.instance.client_count().saturating_mul(self.instance.k());
        let most = (MAX_ENUMERATED_WORK / work.saturating_add(memberships)).max(1);
        if choices().nth(most).is_some() {
            return Err(format!("more choices are left than the {most} that may be enumerated"));
        }
        for mut centers in choices() {
            centers.extend(&open);
            let cost = self.instance.cost(&centers);
            // Centres that leave a client unreached cost more than any ceiling.
            if cost.is_finite()
                && (cost - self.tolerance.cost_error(cost)).next_down() <= self.ceiling
            {
                return Err(format!("the centres {centers:?} cost only {cost:?}"));
            }
        }
        self.case.refute();
        Ok(())
    }

    fn next_case(&mut self) -> Result<(), String> {
        if self.case.choices(self.instance.k()).is_some() {
            return Err("the case that ends here has not been refuted".to_owned());
        }
        let Some((mark, fact)) = self.postponed.pop() else {
            self.finished = true;
            return Ok(());
        };
        self.case.return_to(mark);
        match fact {
            Postponed::Closed { candidate } => self.case.settle(candidate, Status::Closed),
            Postponed::OutsideBall { client, cost } => self.close_ball(client, cost),
            Postponed::Count(count) => self.case.add_count(count),
        }
        Ok(())
    }

    /// Both cases of a ball are stated in terms of ĉ, so they are exhaustive whatever its error.
    fn close_ball(&mut self, client: usize, radius: f64) {
        let live = [Status::Open, Status::Free].map(|status| self.case.candidates(status)).concat();
        let mut block = Block::new(self.instance, &live);
        for (&candidate, &cost) in live.iter().zip(block.costs(client)) {
            if cost <= radius {
                self.case.settle(candidate, Status::Closed);
            }
        }
    }
}
