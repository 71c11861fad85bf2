//! The ways to close a box that floating point alone leaves open.
//!
//! [`series`] is cheap, and gives one step on any box. Each of the others takes a [`Site`] and
//! returns a whole subtree, which the checker has accepted. To add one, list it in [`WAYS`].

mod choices;
mod derivative;
mod exact;
mod forms;
mod identity;
mod logarithms;
mod polynomial;
pub(super) mod series;
mod sign;

use std::cell::Cell;

use super::region::Region;
use super::stage::Stage;
use crate::certificate::proof::Step;
use crate::check::proof::range::at_solutions;
use crate::check::proof::rules::{Exactness, Rules, enclose};
use crate::check::proof::tree::walk;
use crate::claim::{Node, Op, Problem, Unary};
use crate::exact::{Interval, Rational};
use crate::job::Job;

/// The level of precision at which subtrees are checked.
pub(super) const LEVEL: usize = 1;

type Way = fn(&Site<'_>) -> Option<Vec<Step>>;

/// How many ways may wait for each other that only rewrite their problem.
const MAX_REWRITINGS: usize = 6;

/// What a problem is to the way that asks for it.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    /// Another claim, which may be harder.
    Lemma,
    /// The same claim in another form, or a case of it.
    Rewriting,
}

/// How many ways wait for a search, in each role.
#[derive(Clone, Copy, Default)]
pub(super) struct Nesting {
    lemmas: usize,
    rewritings: usize,
}

impl Nesting {
    pub fn is_top(self) -> bool {
        self.lemmas + self.rewritings == 0
    }

    pub fn below(self, role: Role) -> Self {
        match role {
            Role::Lemma => Self { lemmas: self.lemmas + 1, ..self },
            Role::Rewriting => Self { rewritings: self.rewritings + 1, ..self },
        }
    }
}

type Subsearch<'a> = dyn Fn(Problem<Rational>, Role) -> Option<Vec<Step>> + 'a;

/// The cheapest first.
const WAYS: [Way; 13] = [
    exact::attempt,
    by_polynomial,
    identity::attempt,
    choices::attempt,
    logarithms::by_laws,
    logarithms::by_tangents,
    logarithms::of_goal,
    derivative::attempt,
    logarithms::with_reciprocal,
    sign::of_guard,
    sign::of_divisor,
    logarithms::of_tangled_goal,
    polynomial::rearranged,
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
    pub nesting: Nesting,
    /// The work that an attempt may take, and what all have taken, in boxes examined.
    pub budget: usize,
    pub spent: &'a Cell<usize>,
    pub job: &'a Job<'static>,
    /// Searches for a subtree for another problem on the box, within the budget.
    pub subsearch: &'a Subsearch<'a>,
}

impl Site<'_> {
    pub fn problem(&self) -> &Problem<Rational> {
        &self.stage.problem
    }

    pub fn spend(&self, boxes: usize) {
        self.spent.set(self.spent.get() + boxes);
    }

    pub fn has_budget(&self) -> bool {
        self.spent.get() < self.budget && !self.job.must_stop()
    }

    pub fn may_rewrite(&self) -> bool {
        self.is_troubled && self.nesting.rewritings < MAX_REWRITINGS
    }

    pub fn search(&self, problem: Problem<Rational>, role: Role) -> Option<Vec<Step>> {
        (role == Role::Lemma || self.may_rewrite()).then(|| (self.subsearch)(problem, role))?
    }

    /// The range of each node at the solutions in the box, unless that shows that there is none.
    fn ranges(&self) -> Option<Vec<Interval>> {
        let rules = self.stage.rules(LEVEL);
        let (arithmetic, enclosed) = rules.enclosed(Exactness::Rounded);
        at_solutions(enclosed, &rules.facts_at, &enclose(*arithmetic, &self.region.exact()))
    }

    /// The nodes that are divided by at every solution.
    fn divisors(&self) -> impl Iterator<Item = Node> {
        let live = self.problem().live_at_solutions();
        self.problem().tape.iter().zip(live).filter_map(|(op, is_live)| match *op {
            Op::Unary(Unary::Reciprocal, a) if is_live => Some(a),
            _ => None,
        })
    }

    /// The step that closes the box for another problem by ranges alone, if there is one.
    fn evident(&self, problem: &Problem<Rational>) -> Option<Step> {
        let rules = Rules::new(problem.clone(), self.stage.precisions.of_check(LEVEL));
        let region = self.region.exact();
        [Step::Range, Step::Strict].into_iter().find(|step| rules.verify(step, &region).is_ok())
    }

    /// Tries just one way on another problem.
    fn by(&self, way: Way, problem: Problem<Rational>) -> Option<Vec<Step>> {
        let (variables, precisions) = (self.stage.used.len(), self.stage.precisions);
        let stage = Stage::new(problem, Vec::new(), variables, precisions, self.job);
        way(&Site { stage: &stage, ..*self })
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
