//! Branch and bound for one target. The caller decides what to do with the points that turn up.

use std::time::Instant;

use super::frontier::{Frontier, Lead, Round};
use super::numeric::Candidate;
use super::outcome::{Limit, Undecided};
use super::points::{Proposal, Refined, Wanted, local_search, refine};
use super::region::Region;
use super::stage::{Precisions, Stage};
use super::{Options, identity};
use crate::certificate::proof::{Step, Tree};
use crate::claim::{Claim, Op, Target};
use crate::exact::{Rational, size_in_bits};

/// How many candidates of a round are followed up.
const LEADS_PER_ROUND: usize = 2;
/// Local search first runs after this many boxes, and again whenever they have grown eightfold.
const FIRST_LOCAL_SEARCH: usize = 64;
/// Identities are tried after this many boxes, or as soon as the claim is seen to be tight.
const BOXES_BEFORE_ALGEBRA: usize = 4096;
/// Where a claim is tight, a few identities are also tried on this many smaller boxes.
const BOXES_WITH_ALGEBRA: usize = 1024;
const IDENTITIES_PER_BOX: usize = 8;
const MAX_LANDMARKS: usize = 8;
const MAX_LANDMARK_BITS: u32 = 48;
/// After a box is stuck there can be no proof. The search goes on this long for a counterexample.
const BOXES_AFTER_STUCK: usize = 4096;

/// The limits that all the searches for one claim share.
#[derive(Clone, Copy)]
pub(crate) struct Effort<'a> {
    pub options: &'a Options,
    pub deadline: Option<Instant>,
    pub max_boxes: usize,
    /// Whether the checker confirms each step as it is found.
    pub careful: bool,
}

pub(super) struct Search<'a> {
    claim: &'a Claim,
    effort: Effort<'a>,
    target: Target,
    stage: Stage,
    domain: Region,
    pub frontier: Frontier,
    landmarks: Vec<Vec<Rational>>,
    /// Whether the target is fixed, so that it may hold with no room to spare.
    may_be_tight: bool,
    /// The number of boxes at which a point was found where it does.
    tight_since: Option<usize>,
    identities: Option<Vec<Step>>,
    next_algebra: usize,
    next_local_search: usize,
    stuck_since: Option<usize>,
}

impl<'a> Search<'a> {
    pub fn new(claim: &'a Claim, effort: Effort<'a>, target: Target, may_be_tight: bool) -> Self {
        let stage = Stage::new(claim, &target, Precisions::for_digits(effort.options.digits));
        let domain = Region::domain(claim);
        let mut landmarks = vec![Vec::new(); claim.variables.len()];
        for fact in &stage.problem.facts[..stage.problem.assumptions] {
            if let Op::Variable(index) = stage.problem.tape[fact.node] {
                landmarks[index].push(fact.bound.clone());
            }
        }
        let frontier = Frontier::new(domain.clone(), stage.first_level(&domain));
        Self {
            claim,
            effort,
            target,
            stage,
            domain,
            frontier,
            landmarks,
            may_be_tight,
            tight_since: None,
            identities: None,
            next_algebra: BOXES_BEFORE_ALGEBRA,
            next_local_search: FIRST_LOCAL_SEARCH,
            stuck_since: None,
        }
    }

    /// Loosens the bound to be proved by `amount`. The boxes that are closed stay closed.
    pub fn loosen(&mut self, bound: Rational, amount: f64) {
        self.target = Target::Bound(bound);
        self.stage = Stage::new(self.claim, &self.target, self.stage.precisions);
        self.frontier.loosen(amount);
        (self.stuck_since, self.identities) = (None, None);
    }

    /// Does one round, and returns the points worth a closer look; `None` once all is closed.
    pub fn advance(&mut self, least_promise: f64) -> Result<Option<Vec<Lead>>, Limit> {
        if self.frontier.open_count() > 0 {
            self.try_algebra();
        }
        if self.frontier.open_count() == 0 {
            return Ok(None);
        }
        self.check_limits()?;
        let examined = self.frontier.examined;
        let identities = match (&self.identities, self.tight_since) {
            (Some(all), Some(since)) if examined < since + BOXES_WITH_ALGEBRA => {
                &all[..all.len().min(IDENTITIES_PER_BOX)]
            }
            _ => &[],
        };
        let (stage, domain, landmarks) = (&self.stage, &self.domain, &self.landmarks);
        let (ties, careful) = (self.may_be_tight, self.effort.careful);
        let round = Round {
            stage,
            domain,
            landmarks,
            identities,
            least_promise,
            deadline: self.effort.deadline,
            ties,
            careful,
        };
        let Some(mut leads) = self.frontier.advance(&round) else {
            self.try_algebra();
            return if self.frontier.open_count() == 0 { Ok(None) } else { Err(Limit::Precision) };
        };
        leads.truncate(LEADS_PER_ROUND);
        if self.check_limits().is_ok() {
            leads.extend(self.local_lead());
        }
        if let Some(report) = &self.effort.options.progress {
            (report.0)(self.frontier.examined, self.frontier.open_count());
        }
        Ok(Some(leads))
    }

    fn check_limits(&mut self) -> Result<(), Limit> {
        let examined = self.frontier.examined;
        if !self.frontier.stuck.is_empty()
            && examined > *self.stuck_since.get_or_insert(examined) + BOXES_AFTER_STUCK
        {
            Err(Limit::Precision)
        } else if examined >= self.effort.max_boxes {
            Err(Limit::Boxes)
        } else if examined > 0
            && self.effort.deadline.is_some_and(|deadline| Instant::now() >= deadline)
        {
            Err(Limit::Time)
        } else {
            Ok(())
        }
    }

    /// Looks for an identity on the whole domain, and then on the face where the trouble is.
    fn try_algebra(&mut self) {
        let is_tight = self.tight_since.is_some() || !self.frontier.stuck.is_empty();
        let is_due = self.frontier.examined >= self.next_algebra;
        if self.identities.is_none() && (is_tight || is_due) {
            let identities = identity::propose(&self.stage.problem, &self.domain.exact());
            self.close_by_any(0, &self.domain.clone(), &identities);
            self.identities = Some(identities);
        }
        if is_due {
            self.next_algebra *= 4;
            while let Some((slot, face)) = self.frontier.last_face(&self.domain)
                && self.close_by_any(
                    slot,
                    &face,
                    &identity::propose(&self.stage.problem, &face.exact()),
                )
            {}
        }
    }

    fn close_by_any(&mut self, slot: usize, region: &Region, identities: &[Step]) -> bool {
        let leaf = identities.iter().find(|step| self.stage.accepts(0, step, region));
        leaf.inspect(|&leaf| self.frontier.close(slot, leaf.clone())).is_some()
    }

    fn local_lead(&mut self) -> Option<Lead> {
        if self.frontier.examined < self.next_local_search {
            return None;
        }
        self.next_local_search *= 8;
        let start = self.frontier.most_doubtful()?;
        let point = local_search(&self.stage.doubles, &self.domain, &start.region)?;
        Some(Lead {
            candidate: Candidate { point, promise: 0.0 },
            region: start.region.clone(),
            level: start.level,
        })
    }

    pub fn refine<T>(
        &self,
        lead: &Lead,
        wanted: Wanted<'_>,
        verify: &mut dyn FnMut(Proposal) -> Option<T>,
    ) -> Refined<T> {
        refine(
            &self.stage,
            lead.level,
            [&self.domain, &lead.region],
            &lead.candidate.point,
            wanted,
            verify,
        )
    }

    /// Takes note of a point where the target holds with no room to spare. Cuts then go through
    /// it, since only a box that has it as a corner can close.
    pub fn mark_tight(&mut self, point: &[Rational]) {
        self.tight_since.get_or_insert(self.frontier.examined);
        for (landmarks, value) in self.landmarks.iter_mut().zip(point) {
            if landmarks.len() < MAX_LANDMARKS
                && size_in_bits(value) <= MAX_LANDMARK_BITS
                && !landmarks.contains(value)
            {
                landmarks.push(value.clone());
            }
        }
    }

    pub fn has_equation(&self) -> bool {
        self.stage.doubles.is_equation.contains(&true)
    }

    /// The precision at which the steps so far are to be checked.
    pub fn bits(&self) -> u32 {
        self.stage.precisions.of_check(self.frontier.top_level)
    }

    /// The finished tree and the precision for checking it.
    pub fn finish(self) -> (Tree, u32) {
        let bits = self.bits();
        let steps =
            self.frontier.into_steps().expect("`advance` has said that all boxes are closed");
        (Tree { line: 0, target: self.target, steps }, bits)
    }

    pub fn undecided(&self, limit: Limit) -> Undecided {
        let worst = self
            .frontier
            .stuck
            .first()
            .or(self.frontier.most_doubtful())
            .map_or(&self.domain, |open| &open.region);
        let mut hull = worst.exact();
        for open in self.frontier.open() {
            for (side, [lo, hi]) in hull.iter_mut().zip(open.region.sides()) {
                *side = [side[0].min(&lo.exact), side[1].max(&hi.exact)];
            }
        }
        let owned = |sides: Vec<[&Rational; 2]>| {
            sides.into_iter().map(|side| side.map(Rational::clone)).collect()
        };
        let guard = match self.target {
            Target::Defined(guard) => Some(&self.claim.guards[guard]),
            _ => None,
        };
        Undecided {
            limit,
            line: guard.map_or(self.claim.goal_line, |guard| guard.line),
            definedness: guard.is_some(),
            examined: self.frontier.examined,
            open: self.frontier.open_count(),
            hull: owned(hull),
            worst: owned(worst.exact()),
        }
    }
}
