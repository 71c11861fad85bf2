//! The ways to close a box that floating point alone leaves open.
//!
//! [`series`] is cheap, and gives one step on any box. Each of the others takes a [`Site`] and
//! returns a whole subtree, which the checker has accepted. To add one, list it in [`WAYS`].

mod derivative;
mod exact;
mod identity;
mod polynomial;
pub(super) mod series;
mod sign;

use std::cell::Cell;

use super::region::Region;
use super::stage::Stage;
use crate::certificate::proof::Step;
use crate::check::proof::tree::walk;
use crate::claim::Problem;
use crate::exact::Rational;
use crate::job::Job;

/// The level of precision at which subtrees are checked.
pub(super) const LEVEL: usize = 1;

type Way = fn(&Site<'_>) -> Option<Vec<Step>>;

type Subsearch<'a> = dyn Fn(Problem<Rational>, &Region) -> Option<Vec<Step>> + 'a;

/// The cheapest first.
const WAYS: [Way; 6] = [
    by_polynomial,
    identity::attempt,
    exact::attempt,
    derivative::attempt,
    sign::of_guard,
    sign::of_divisor,
];

/// A box to be closed, and what may be spent on it.
pub(super) struct Site<'a> {
    pub stage: &'a Stage,
    pub region: &'a Region,
    /// Points, perhaps outside the box, at which the facts only just fail.
    pub tight: &'a [Vec<Rational>],
    /// Whether there is a sign that boxes will not do. If not, the search is merely long.
    pub is_troubled: bool,
    /// How many steps lie above the box.
    pub depth: usize,
    /// How many ways wait for this one.
    pub nesting: usize,
    /// The work that an attempt may take, and what all have taken, in boxes examined.
    pub budget: usize,
    pub spent: &'a Cell<usize>,
    pub job: &'a Job<'static>,
    /// Searches for a subtree for another problem, within the budget.
    pub search: &'a Subsearch<'a>,
}

impl Site<'_> {
    pub fn problem(&self) -> &Problem<Rational> {
        &self.stage.problem
    }

    pub fn spend(&self, boxes: usize) {
        self.spent.set(self.spent.get() + boxes);
    }

    /// Whether the checker accepts the steps as a whole tree for the box.
    pub fn accepts(&self, steps: &[Step]) -> bool {
        let rules = self.stage.rules(LEVEL).clone();
        walk(rules, self.region.exact(), 0, steps, |it| {
            it.rules.verify(it.step, &it.region).map_err(|reason| reason.at(0))
        })
        .is_ok()
    }
}

/// With an elementary function in the problem, an identity is simple or there is none.
fn by_polynomial(site: &Site<'_>) -> Option<Vec<Step>> {
    let budget = if site.stage.has_function { site.budget / 16 + 48 } else { site.budget };
    polynomial::attempt(&Site { budget, ..*site })
}

/// Each way has the whole budget.
pub(super) fn attempt(site: &Site<'_>) -> Option<Vec<Step>> {
    let mut total = 0;
    let mut ways = WAYS.iter().take_while(|_| !site.job.must_stop());
    let steps = ways.find_map(|way| (way(site), total += site.spent.take()).0);
    site.spent.set(total);
    steps
}
