//! A box with its problem, and the steps that lead to other problems on it.

use std::sync::Arc;

use itertools::Itertools;

use super::exact::Polynomial;
use super::system::{System, Zero};
use super::work::Work;
use crate::certificate::proof::{Comparison, Step};
use crate::check::proof::range::at_solutions;
use crate::check::proof::rules::{Exactness, Region, Rules, enclose};
use crate::claim::Problem;
use crate::exact::Rational;

/// The most cases above one leaf.
const MAX_DEPTH: usize = 48;
/// The work of making a problem or its ranges, for each operation.
const SETUP_WORK: usize = 8;

/// A complete subtree, if one was found.
pub(super) type Closed = Option<Vec<Step>>;

/// Closes a case that needs no more splitting.
pub(super) type Leaf<'a> = &'a dyn Fn(&Case<'_>) -> Closed;

#[derive(Clone)]
pub(super) struct Case<'a> {
    pub rules: Arc<Rules>,
    pub region: &'a Region<'a>,
    /// Points of the variables where the claim may be tight.
    pub tight: &'a [Vec<Rational>],
    /// Searches by all other means, for a problem on this box that has room to spare.
    pub search: &'a dyn Fn(&Problem<Rational>) -> Closed,
    pub depth: usize,
}

impl Case<'_> {
    fn set_up(&self, work: &Work<'_>) -> Option<()> {
        work.spend(SETUP_WORK * self.rules.problem.size())
    }

    /// Hands the problem to `close` as polynomials, unless ranges alone close it.
    pub fn open(&self, work: &Work<'_>, close: impl FnOnce(System) -> Closed) -> Closed {
        self.set_up(work)?;
        let (arithmetic, enclosed) = self.rules.enclosed(Exactness::Full);
        match at_solutions(enclosed, &self.rules.facts_at, &enclose(*arithmetic, self.region)) {
            Some(ranges) => close(System::new(&self.rules.problem, &ranges, work)?),
            None => Some(vec![Step::Range]),
        }
    }

    fn children<const N: usize>(&self, step: &Step, work: &Work<'_>) -> Option<[Self; N]> {
        (self.depth < MAX_DEPTH).then(|| self.set_up(work))??;
        let children = self.rules.children(step, self.region).ok()?.into_iter();
        children
            .map(|(rules, _)| Self { rules, depth: self.depth + 1, ..self.clone() })
            .collect_array()
    }

    /// Closes the case where the test holds, and the case where it fails. The second is the
    /// likelier to stay open, and is tried first.
    pub fn split(
        &self,
        test: Comparison,
        work: &Work<'_>,
        holds: impl FnOnce(&Self) -> Closed,
        fails: impl FnOnce(&Self) -> Closed,
    ) -> Closed {
        let step = Step::Case(test);
        let [first, second] = self.children(&step, work)?;
        let second = fails(&second)?;
        Some([vec![step], holds(&first)?, second].concat())
    }

    /// Shows from the assumptions alone that the test holds, and then makes use of it.
    pub fn lemma(
        &self,
        test: Comparison,
        work: &Work<'_>,
        show: impl FnOnce(&Self) -> Closed,
        then: impl FnOnce(&Self) -> Closed,
    ) -> Closed {
        self.split(test, work, then, |failing| {
            let step = Step::Restate((0..failing.rules.problem.assumptions).collect());
            let [restated] = failing.children(&step, work)?;
            Some([vec![step], show(&restated)?].concat())
        })
    }

    /// The points at which the denial and the relations vanish, among those that may be tight and
    /// the one where each variable is 1.
    pub fn zeros(&self, system: &System, work: &Work<'_>) -> Vec<Zero> {
        let (arithmetic, enclosed) = self.rules.enclosed(Exactness::Full);
        let ones = vec![Rational::from(1); self.region.len()];
        let zeros = self.tight.iter().chain([&ones]).unique().filter_map(|point| {
            work.spend(2 * self.rules.problem.size())?;
            let values =
                enclosed.ranges(&point.iter().map(|value| arithmetic.enclose(value)).collect_vec());
            let coordinate =
                |&atom| Some((atom, system.coordinate(atom, &values[atom].as_rational()?)));
            let zero: Zero = system.atoms.keys().map(coordinate).collect::<Option<_>>()?;
            let vanishes =
                |polynomial: &Polynomial| polynomial.value(|atom| zero[&atom].clone()) == 0;
            (vanishes(&system.facts.last()?.value) && system.relations().into_iter().all(vanishes))
                .then_some(zero)
        });
        zeros.collect()
    }
}
