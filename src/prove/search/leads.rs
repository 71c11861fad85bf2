//! The points that a search turns up, and what becomes of them.

use super::Search;
use crate::exact::{Rational, size_in_bits};
use crate::prove::cases::Case;
use crate::prove::frontier::Open;
use crate::prove::numeric::Candidate;
use crate::prove::points::{Proposal, Refined, Wanted, local_search, refine};
use crate::prove::region::Region;

const MAX_LANDMARKS: usize = 8;
const MAX_LANDMARK_BITS: u32 = 48;
const MAX_TIGHT_POINTS: usize = 16;

/// A candidate, and the box that it came from.
pub(in crate::prove) struct Lead {
    pub candidate: Candidate,
    pub region: Region,
    pub case: Case,
    pub level: usize,
}

impl Lead {
    pub(super) fn at(point: Vec<Rational>, open: &Open) -> Self {
        Self {
            candidate: Candidate { point, promise: 0.0 },
            region: open.region.clone(),
            case: open.case,
            level: open.level,
        }
    }
}

impl Search<'_> {
    pub(super) fn local_lead(&mut self) -> Option<Lead> {
        if self.examined < self.next_local_search {
            return None;
        }
        self.next_local_search *= 8;
        let start = self.frontier.most_doubtful()?;
        let model = &self.cases.stage(start.case).doubles;
        Some(Lead::at(local_search(model, self.frontier.domain(), &start.region)?, start))
    }

    /// Centres and corners are symmetric, and there slopes vanish. Where no objective guides the
    /// search, Newton's method is also started at random.
    pub(super) fn scattered_lead(&self) -> Option<Lead> {
        let open = self.frontier.most_doubtful().filter(|_| self.nesting.is_top())?;
        let is_blind =
            self.cases.stage(open.case).doubles.goal().is_none() || !open.excess.is_finite();
        is_blind.then(|| Lead::at(open.region.scattered_point(self.examined as u64), open))
    }

    /// The leads, each with what is `wanted` of it, and then two points of the most doubtful box. A
    /// claim that fails at a single point usually does so at a simple one.
    pub fn with_simple_points<'w>(
        &self,
        leads: Vec<Lead>,
        wanted: Wanted<'w>,
    ) -> Vec<(Lead, Wanted<'w>)> {
        let simple = self.frontier.most_doubtful().into_iter().flat_map(|open| {
            [open.region.simplest_point(), open.region.inner_point()]
                .map(|point| (Lead::at(point, open), Wanted::SolutionAsGiven))
        });
        leads.into_iter().map(|lead| (lead, wanted)).chain(simple).collect()
    }

    pub fn refine<T>(
        &self,
        lead: &Lead,
        wanted: Wanted<'_>,
        verify: &mut dyn FnMut(Proposal) -> Option<T>,
    ) -> Refined<T> {
        let regions = [self.frontier.domain(), &lead.region];
        refine(
            self.cases.stage(lead.case),
            lead.level,
            regions,
            &lead.candidate.point,
            wanted,
            verify,
        )
    }

    /// Takes note of a point where the target holds with no room to spare. Cuts then go through
    /// it, since only a box that has it as a corner can close.
    pub fn mark_tight(&mut self, point: &[Rational]) {
        if self.cases.stage(0).has_room_at(point, self.frontier.domain()) {
            return;
        }
        self.schedule.note_trouble(self.examined);
        if self.tight.len() < MAX_TIGHT_POINTS && !self.tight.iter().any(|known| known == point) {
            self.tight.push(point.to_vec());
        }
        for (landmarks, value) in self.landmarks.iter_mut().zip(point) {
            if landmarks.len() < MAX_LANDMARKS
                && size_in_bits(value) <= MAX_LANDMARK_BITS
                && !landmarks.contains(value)
            {
                landmarks.push(value.clone());
            }
        }
    }

    pub fn has_equation(&self, lead: &Lead) -> bool {
        self.cases.stage(lead.case).doubles.is_equation.contains(&true)
    }
}
