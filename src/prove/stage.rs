//! A problem, prepared for the search at each level of precision.

use std::sync::{Arc, OnceLock};

use super::numeric::{MAX_BITS, Model, Wide};
use super::rationals::binary_exponent;
use crate::certificate::proof::Step;
use crate::check::proof::rules::{Exactness, Rules};
use crate::claim::{Node, Op, Problem, Unary};
use crate::exact::Rational;
use crate::job::Job;
use crate::prove::region::Region;

/// Level 0 is doubles. Each level above has twice the bits of the one before, up to the most.
pub(super) const LEVELS: usize = 6;
/// Numbers beyond this binary order, either way, are not trusted to doubles.
const DOUBLE_ORDERS: i32 = 300;
/// A margin is a sliver if it is so many bits below the greatest at so many other points.
const SLIVER_BITS: u32 = 44;
const ROOM_SAMPLES: u64 = 4;

/// The bits at each level.
#[derive(Clone, Copy)]
pub(super) struct Precisions {
    first_wide: u32,
}

impl Precisions {
    pub fn for_digits(digits: u32) -> Self {
        // MPFR has fast paths just below a whole number of words.
        Self { first_wide: ((digits * 10 / 3 + 32).next_multiple_of(64) - 1).max(127) }
    }

    pub fn of_search(self, level: usize) -> u32 {
        if level == 0 {
            f64::MANTISSA_DIGITS
        } else {
            (self.first_wide << (level - 1)).min(MAX_BITS)
        }
    }

    /// Enough that the checker's rounding is lost in the search's.
    pub fn of_check(self, level: usize) -> u32 {
        self.of_search(level) + 64
    }

    pub fn above(self, level: usize) -> Option<usize> {
        (self.of_search(level) < MAX_BITS).then_some(level + 1)
    }
}

pub(super) struct Stage {
    pub problem: Problem<Rational>,
    pub precisions: Precisions,
    pub doubles: Model<f64>,
    wide: [OnceLock<Model<Wide>>; LEVELS],
    rules: [OnceLock<Arc<Rules>>; LEVELS],
    /// The node of the claim that each node equals, if there is one.
    pub origins: Vec<Option<Node>>,
    /// Whether each variable occurs in the problem.
    pub used: Vec<bool>,
    /// Whether an elementary function does. The certificate is then of version 2 anyway.
    pub has_function: bool,
}

impl Stage {
    pub fn new(
        problem: Problem<Rational>,
        origins: Vec<Option<Node>>,
        variables: usize,
        precisions: Precisions,
        job: &Job<'static>,
    ) -> Self {
        let mut used = vec![false; variables];
        for op in &problem.tape {
            if let Op::Variable(index) = *op {
                used[index] = true;
            }
        }
        let doubles = Model::new(&problem, used.len(), f64::MANTISSA_DIGITS, job);
        Self {
            has_function: problem
                .tape
                .iter()
                .any(|op| matches!(op, Op::Unary(Unary::Function(_), _))),
            origins,
            problem,
            precisions,
            doubles,
            wide: Default::default(),
            rules: Default::default(),
            used,
        }
    }

    /// The model at a level above 0.
    pub fn wide(&self, level: usize) -> &Model<Wide> {
        self.wide[level].get_or_init(|| {
            Model::new(
                &self.problem,
                self.used.len(),
                self.precisions.of_search(level),
                &self.doubles.job,
            )
        })
    }

    /// The checker, at the precision that goes with a level.
    pub fn rules(&self, level: usize) -> &Arc<Rules> {
        self.rules[level].get_or_init(|| {
            Rules::new(self.problem.clone(), self.precisions.of_check(level)).into()
        })
    }

    /// Whether the checker accepts the step on the box.
    pub fn accepts(&self, level: usize, step: &Step, region: &Region) -> bool {
        self.rules(level).verify(step, &region.exact()).is_ok()
    }

    /// Whether the point seems to be a solution, in exact arithmetic.
    pub fn is_solved_at(&self, point: &[Rational]) -> bool {
        let (arithmetic, problem) = self.rules(0).enclosed(Exactness::Full);
        let ranges = problem
            .ranges(&point.iter().map(|value| arithmetic.enclose(value)).collect::<Vec<_>>());
        let mut live = problem.tape.iter().zip(problem.live_at_solutions());
        live.all(|(op, live)| !live || op.is_defined(&ranges))
            && problem.facts.iter().all(|fact| fact.holds(&ranges))
    }

    /// Whether the denial fails at the point by more than a sliver of what it does elsewhere in the
    /// domain. Doubles cannot tell, where the goal is the difference of large terms.
    pub fn has_room_at(&self, point: &[Rational], domain: &Region) -> bool {
        let (arithmetic, problem) = self.rules(1).enclosed(Exactness::Rounded);
        let [denial] = &problem.facts[problem.assumptions..] else { return false };
        let room = |point: &[Rational]| {
            let point: Vec<_> = point.iter().map(|value| arithmetic.enclose(value)).collect();
            let margin = denial.margin(&problem.ranges(&point)[denial.node]);
            margin.hi.to_rational().filter(|it| *it < 0).map(|it| -it)
        };
        room(point).is_some_and(|here| {
            let elsewhere =
                (0..ROOM_SAMPLES).filter_map(|seed| room(&domain.scattered_point(seed)));
            elsewhere.max().is_some_and(|most| here > most >> SLIVER_BITS)
        })
    }

    /// Doubles, unless some number of the problem or the domain is beyond their range.
    pub fn first_level(&self, domain: &Region) -> usize {
        let extreme = |value: &Rational| binary_exponent(value).abs() > DOUBLE_ORDERS;
        let in_tape = self.problem.tape.iter().any(|op| match op {
            Op::Sum(constant, terms) => {
                extreme(constant) || terms.iter().any(|term| extreme(&term.0))
            }
            _ => false,
        });
        let in_facts = self.problem.facts.iter().any(|fact| extreme(&fact.bound));
        usize::from(
            in_tape || in_facts || domain.exact().into_iter().flatten().flatten().any(extreme),
        )
    }
}
