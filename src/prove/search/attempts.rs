//! Tries the costly ways to close a box, and runs the searches that they ask for.

use std::cell::Cell;

use super::Search;
use super::schedule::Schedule;
use crate::certificate::proof::Step;
use crate::prove::effort::Effort;
use crate::prove::frontier::{Frontier, Open};
use crate::prove::points::{Proposal, Refined, Wanted};
use crate::prove::ways::{self, Role, Site};

/// The least budget for an attempt with the costly ways, and how many may fail before a pause.
const LEAST_ATTEMPT: usize = 24;
const ATTEMPTS_PER_TURN: usize = 3;
/// Most of the problems that a way asks about close after a few splits.
const BOXES_BEFORE_NESTED_WAYS: usize = 16;

impl Search<'_> {
    /// Tries the costly ways on the boxes above the worst one, for as long as that closes one.
    pub(super) fn try_ways(&mut self) {
        let (examined, mut wasted) = (self.examined, 0);
        let is_last_chance = |frontier: &Frontier| frontier.stuck.len() == frontier.open_count();
        'paths: while (self.schedule.is_due(examined) || is_last_chance(&self.frontier))
            && let Some(worst) = self.frontier.worst()
        {
            for open in self.schedule.sites(self.frontier.path_to(worst), examined) {
                // A search that serves another has to answer for all that it does.
                let left = self.effort.max_boxes.saturating_sub(self.examined);
                let budget = if self.nesting.is_top() {
                    self.schedule.budget(examined)
                } else {
                    left * 3 / 4
                };
                if budget < LEAST_ATTEMPT
                    || wasted > ATTEMPTS_PER_TURN * budget && !is_last_chance(&self.frontier)
                {
                    break;
                }
                let spent = Cell::new(0);
                let found = self.attempt(&open, budget, &spent);
                self.schedule.spent += spent.get();
                self.examined += if self.nesting.is_top() { 0 } else { spent.get() };
                if let Some(steps) = found {
                    self.top_level = self.top_level.max(ways::LEVEL);
                    self.frontier.graft(open, steps);
                    continue 'paths;
                }
                wasted += spent.get();
                self.schedule.note_failure(open.slot, examined);
            }
            self.schedule.pause(self.examined, wasted);
            break;
        }
    }

    fn attempt(&self, open: &Open, budget: usize, spent: &Cell<usize>) -> Option<Vec<Step>> {
        let subsearch = |problem, role| {
            let max_boxes = budget.checked_sub(spent.get())?;
            let effort = Effort { max_boxes, careful: true, ..self.effort };
            let mut search = Search {
                nesting: self.nesting.below(role),
                schedule: Schedule::after(BOXES_BEFORE_NESTED_WAYS),
                ..Search::new(problem, open.region.clone(), effort, true)
            };
            if role == Role::Rewriting {
                search.schedule.note_trouble(0);
            }
            let is_closed = search.run();
            // False starts on the way to a proof must not starve the problems that come after it.
            let charged =
                if is_closed { search.examined.min(max_boxes / 2) } else { search.examined };
            spent.set(spent.get() + charged);
            is_closed.then(|| search.finish().0)
        };
        let site = Site {
            stage: self.cases.stage(open.case),
            region: &open.region,
            tight: &self.tight,
            is_troubled: self.schedule.is_troubled,
            depth: open.depth,
            nesting: self.nesting,
            budget,
            spent,
            job: self.effort.job,
            subsearch: &subsearch,
        };
        ways::attempt(&site)
    }

    /// Searches on its own. Says whether all was closed, and gives up at the first solution.
    fn run(&mut self) -> bool {
        loop {
            let Ok(leads) = self.advance(0.0) else { return false };
            let Some(leads) = leads else { return true };
            for (lead, wanted) in self.with_simple_points(leads, Wanted::Solution) {
                let (stage, mut tight) = (self.cases.stage(lead.case), None);
                let mut verify = |Proposal { point, equations, .. }| {
                    let is_solution = !equations.is_empty() || stage.is_solved_at(&point);
                    tight.get_or_insert(point);
                    is_solution.then_some(())
                };
                if let Refined::Accepted(()) = self.refine(&lead, wanted, &mut verify) {
                    return false;
                }
                tight.inspect(|point| self.mark_tight(point));
            }
        }
    }
}
