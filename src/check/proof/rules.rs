//! The rules of inference for one problem: what a step leaves open, and what it has to show.

use std::sync::{Arc, OnceLock};

use super::{
    algebra, case, derive, linear, logs, range, restate, slopes, strict, taylor, unproved,
};
use crate::certificate::proof::{Reason, Step};
use crate::claim::{Problem, Side};
use crate::exact::{Arithmetic, Interval, Rational};

const SHORT_BITS: u32 = 2048;

pub(crate) type Region<'a> = Vec<Side<'a>>;

pub(crate) fn enclose(arithmetic: Arithmetic, region: &[Side<'_>]) -> Vec<Interval> {
    region.iter().map(|&side| arithmetic.side(side)).collect()
}

/// Rounded arithmetic is tried first. Exact arithmetic is slower, and decides ties.
#[derive(Clone, Copy)]
pub(crate) enum Exactness {
    Rounded,
    /// Exact only for short numbers, since a series takes very many operations.
    Short,
    Full,
}

pub(crate) struct Rules {
    pub problem: Problem<Rational>,
    bits: u32,
    /// For each kind of exactness.
    enclosed: [OnceLock<(Arithmetic, Problem<Interval>)>; 3],
    /// The facts about each node.
    pub facts_at: Vec<Vec<usize>>,
    held: usize,
}

impl Rules {
    pub fn new(problem: Problem<Rational>, bits: u32) -> Self {
        let mut facts_at = vec![Vec::new(); problem.tape.len()];
        problem.facts.iter().enumerate().for_each(|(index, fact)| facts_at[fact.node].push(index));
        Self { problem, bits, enclosed: Default::default(), facts_at, held: 0 }
    }

    pub fn enclosed(&self, exactness: Exactness) -> &(Arithmetic, Problem<Interval>) {
        self.enclosed[exactness as usize].get_or_init(|| {
            let mut arithmetic = self.problem.exact_arithmetic(self.bits);
            arithmetic.exact_bits =
                arithmetic.exact_bits.min([0, SHORT_BITS, u32::MAX][exactness as usize]);
            (arithmetic, self.problem.enclosed(arithmetic))
        })
    }

    /// What the step leaves open, in the order in which the tree goes on with it.
    pub fn children<'a>(
        self: &Arc<Self>,
        step: &'a Step,
        region: &Region<'a>,
    ) -> Result<Vec<(Arc<Self>, Region<'a>)>, Reason> {
        let side = |variable: usize| region.get(variable).ok_or(Reason::Expected("a variable"));
        let face = |ends: &[(usize, bool)]| {
            let mut face = region.clone();
            for &(variable, upper) in ends {
                let end = side(variable)?[usize::from(upper)];
                face[variable] = [Some(end.ok_or(Reason::Expected("an end that is finite"))?); 2];
            }
            Ok(vec![(self.clone(), face)])
        };
        let problems = match *step {
            Step::Range | Step::Linear(_) | Step::Algebra(_) | Step::Strict => return Ok(vec![]),
            Step::Split { variable, ref at } => {
                let outside = |[lo, hi]: &Side<'_>| {
                    lo.is_some_and(|lo| at < lo) || hi.is_some_and(|hi| at > hi)
                };
                if region.get(variable).is_none_or(outside) {
                    return Err(Reason::Expected("a split of a variable, within its range"));
                }
                let (mut lower, mut upper) = (region.clone(), region.clone());
                (lower[variable][1], upper[variable][0]) = (Some(at), Some(at));
                return Ok(vec![(self.clone(), lower), (self.clone(), upper)]);
            }
            Step::Face(ref ends) => return face(ends),
            Step::Taylor(ref it) if !it.infinite => return face(&[(it.variable, it.upper)]),
            Step::Taylor(ref it) => {
                let is_infinite = side(it.variable)?[usize::from(it.upper)].is_none();
                return is_infinite
                    .then(Vec::new)
                    .ok_or(Reason::Expected("an end that is infinite"));
            }
            Step::Case(ref comparison) => case::split(&self.problem, comparison)?.into(),
            Step::Restate(ref facts) => vec![restate::restate(&self.problem, region, facts)?],
            Step::Derive(ref it) => derive::problems(&self.problem, region, it)?,
            Step::Logs(ref it) => logs::on_new_tape(&self.problem, it)?.0,
        };
        if problems.len() != step.children() {
            return unproved(format!("rule `derive`: it leaves {} problems", problems.len()));
        }
        let held =
            problems.iter().map(|it| case::weight(&it.tape, &it.facts)).sum::<usize>() + self.held;
        case::afford(held)?;
        let child =
            |problem| (Self { held, ..Self::new(problem, self.bits) }.into(), region.clone());
        Ok(problems.into_iter().map(child).collect())
    }

    /// Succeeds only if the box has no solution, or has one only if one of the step's children has.
    pub fn verify(&self, step: &Step, region: &[Side<'_>]) -> Result<(), Reason> {
        let exact = if let Step::Taylor(_) = step { Exactness::Short } else { Exactness::Full };
        match self.verify_in(Exactness::Rounded, step, region) {
            Err(Reason::Unproved(_)) => self.verify_in(exact, step, region),
            outcome => outcome,
        }
    }

    fn verify_in(&self, exact: Exactness, step: &Step, region: &[Side<'_>]) -> Result<(), Reason> {
        // These are sound by the way in which their children are made.
        if step.is_structural() {
            return Ok(());
        }
        let &(arithmetic, ref problem) = self.enclosed(exact);
        let variables = enclose(arithmetic, region);
        if let Step::Face(ends) = step {
            return slopes::face(arithmetic, problem, &variables, ends);
        }
        let centred = if let Step::Linear(leaf) = step { &leaf.centred[..] } else { &[] };
        slopes::afford(problem, centred.len())?;
        let Some(ranges) =
            range::centred_at_solutions(problem, &self.facts_at, &variables, centred)
        else {
            return Ok(());
        };
        match step {
            Step::Linear(leaf) => linear::close(arithmetic, &self.problem, problem, &ranges, leaf),
            Step::Algebra(terms) => algebra::close(arithmetic, &self.problem, &ranges, terms),
            Step::Strict => strict::close(arithmetic, problem, &self.facts_at, &variables),
            Step::Taylor(it) => taylor::close(arithmetic, problem, region, &ranges, it),
            _ => unproved("rule `range`: no assumption fails and the goal is not shown"),
        }
    }
}
