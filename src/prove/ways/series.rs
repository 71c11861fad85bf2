//! Looks for a step `taylor`: at infinity, at a pole, and where one variable is left.

use itertools::Itertools;
use rug::ops::Pow;

use crate::certificate::proof::{Step, Taylor};
use crate::check::proof::range::at_solutions;
use crate::check::proof::rules::{Exactness, enclose};
use crate::check::proof::taylor::{Margin, margin};
use crate::claim::{Node, Op, Unary};
use crate::exact::{Bound, Function, Interval, Rational};
use crate::prove::frontier::Open;
use crate::prove::numeric::{Candidate, Doubt};
use crate::prove::region::Region;
use crate::prove::stage::Stage;

/// How many terms are kept in one variable, and where others make the coefficients wide anyway.
const LENGTH: usize = 10;
/// In one variable the number follows the need, by this much at a time and within these bounds.
const STRIDE: usize = 3;
const LENGTHS: [usize; 2] = [4, 22];
/// A longer series is worth its cost if it divides the excess by this.
const GAIN: f64 = 64.0;
const SHORT_LENGTH: usize = 4;
/// Where the first terms all cancel, their number is doubled up to this.
const MAX_LENGTH: usize = 40;
/// A first term that is smaller than this, and has no sign, may be exactly zero.
const LOST: f64 = 1e-9;
/// The most series for one box.
const MAX_ATTEMPTS: usize = 6;

/// What a series in the goal's only variable says, if it does not close the box.
pub(in crate::prove) struct Estimate {
    pub excess: f64,
    pub candidate: Option<Candidate>,
    /// How many terms the parts of the box should get.
    pub length: usize,
}

/// With `is_late`, boxes alone have had their chance.
pub(in crate::prove) fn attempt(
    stage: &Stage,
    open: &Open,
    domain: &Region,
    landmarks: &[Vec<Rational>],
    doubt: &Doubt,
    is_late: bool,
    digits: u32,
) -> Result<Step, Option<Estimate>> {
    let (problem, region) = (&stage.problem, &open.region);
    let is_infinite =
        |variable: usize| stage.used[variable] && region.side(variable).contains(&None);
    let is_singular = !doubt.poles.is_empty() || (0..stage.used.len()).any(is_infinite);
    let free = (0..stage.used.len()).filter(|&it| stage.used[it] && !region.is_fixed(it)).count();
    if !(is_singular || is_late && (free == 1 || free <= 3 && problem.facts.len() > 1)) {
        return Err(None);
    }
    let free_in = |nodes: &[Node]| -> Vec<usize> {
        let variable = |(op, live): (&Op<Rational>, bool)| match *op {
            Op::Variable(index) if live && !region.is_fixed(index) => Some(index),
            _ => None,
        };
        problem.tape.iter().zip(problem.live(nodes.iter().copied())).filter_map(variable).collect()
    };
    // An end at which something may be exactly zero.
    let is_special = |variable: usize, upper: bool| {
        let end = region.side(variable)[usize::from(upper)];
        end == domain.side(variable)[usize::from(upper)]
            || end.is_some_and(|end| *end == 0 || landmarks[variable].contains(end))
    };
    let (at_poles, mut plans) = (
        doubt
            .poles
            .iter()
            .unique()
            .filter_map(|&pole| free_in(&[pole]).into_iter().exactly_one().ok())
            .collect_vec(),
        Vec::new(),
    );
    for &fact in doubt.undecided.iter().rev().take(MAX_ATTEMPTS) {
        let (node, is_denial) = (problem.facts[fact].node, fact >= problem.assumptions);
        if matches!(problem.tape[node], Op::Variable(_)) || !is_denial && !is_singular {
            continue;
        }
        let variables = free_in(&[node]);
        let is_single = variables.len() == 1;
        for variable in variables {
            let is_worthwhile = is_infinite(variable)
                || at_poles.contains(&variable)
                || is_single && is_late && is_denial;
            let mut ends = [true, false]
                .into_iter()
                .filter(|&upper| is_special(variable, upper))
                .collect_vec();
            if is_infinite(variable) && (!is_single || ends.len() < 2) {
                ends = [true, false]
                    .into_iter()
                    .filter(|&upper| {
                        is_single || region.side(variable)[usize::from(upper)].is_none()
                    })
                    .collect();
            } else if ends.is_empty() && is_single {
                ends.push(false);
            }
            plans.extend(ends.into_iter().filter(|_| is_worthwhile).map(|upper| {
                let infinite = region.side(variable)[usize::from(upper)].is_none();
                let length = match open.length {
                    _ if !is_single => SHORT_LENGTH,
                    Some(length) if is_special(variable, upper) => length.max(LENGTH),
                    length => length.unwrap_or(LENGTH),
                };
                (Taylor { fact, variable, upper, infinite, length, tame_logs: false }, is_single)
            }));
        }
    }
    let has_log = is_singular
        && problem.tape.iter().any(|op| matches!(op, Op::Unary(Unary::Function(Function::Log), _)));
    let (mut expander, mut best) =
        (Expander { stage, open, ranges: [None, None] }, None::<Estimate>);
    for (plan, is_single) in plans.into_iter().take(MAX_ATTEMPTS) {
        for tame_logs in [false, true].into_iter().take(1 + usize::from(has_log)) {
            let may_be_exact = plan.infinite || is_special(plan.variable, plan.upper);
            let mut plan = Taylor { tame_logs, ..plan };
            let mut margin = match expander.close(plan, may_be_exact, is_single) {
                Ok(step) => return Ok(step),
                Err(margin) => {
                    margin.filter(|_| free == 1 && stage.doubles.goal() == Some(plan.fact))
                }
            };
            // An `abs` of no known sign leaves one term, and so hides the remainder. Only a longer
            // series shows whether that is what keeps the box open.
            while let Some(short) = margin.as_ref().filter(|it| it.terms.len() == 1)
                && let Some(short) = double(&short.range.hi)
                && short > GAIN * problem.facts[plan.fact].bound.to_f64().abs()
                && plan.length < LENGTHS[1]
            {
                let longer = Taylor { length: (plan.length + 2 * STRIDE).min(LENGTHS[1]), ..plan };
                match expander.close(longer, false, false) {
                    Ok(step) => return Ok(step),
                    Err(Some(long))
                        if double(&long.range.hi).is_some_and(|it| it < short / GAIN) =>
                    {
                        (plan, margin) = (longer, Some(long))
                    }
                    Err(_) => break,
                }
            }
            let estimate = margin.map(|margin| estimate(&margin, region, &plan, digits));
            best = best.into_iter().chain(estimate).min_by(|a, b| a.excess.total_cmp(&b.excess));
        }
    }
    Err(best)
}

fn double(end: &Bound) -> Option<f64> {
    end.to_rational().map(|it| it.to_f64())
}

fn estimate(margin: &Margin, region: &Region, plan: &Taylor, digits: u32) -> Estimate {
    let width = |range: &Interval| Some(double(&range.hi)? - double(&range.lo)?);
    // More terms help only if the last one, which holds the remainder, is what keeps the box open.
    let length = match width(&margin.rest).zip(width(&margin.sum)) {
        _ if margin.terms.len() == 1 => plan.length,
        Some((rest, whole)) if rest > whole / 4.0 => plan.length + STRIDE,
        Some((rest, whole)) if rest < whole / 4096.0 => plan.length.saturating_sub(STRIDE),
        _ => plan.length,
    };
    let candidate = margin.terms.first().filter(|_| margin.is_bounded_at_face).and_then(|value| {
        let (mut point, side) = (region.simplest_point(), region.side(plan.variable));
        // A limit at infinity is nearly reached far out.
        let far = || {
            Rational::from(10).pow(digits + 3)
                * &region.bounded()[plan.variable][usize::from(plan.upper)]
        };
        point[plan.variable] = side[usize::from(plan.upper)].cloned().unwrap_or_else(far);
        Some(Candidate { point, promise: double(&value.lo)? })
    });
    Estimate {
        excess: double(&margin.range.hi).unwrap_or(f64::INFINITY),
        candidate,
        length: length.clamp(LENGTHS[0], LENGTHS[1]),
    }
}

struct Expander<'a> {
    stage: &'a Stage,
    open: &'a Open,
    /// The narrowed ranges, in rounded and in exact arithmetic.
    ranges: [Option<Option<Vec<Interval>>>; 2],
}

impl Expander<'_> {
    /// The step, or else what the series shows.
    fn close(
        &mut self,
        mut plan: Taylor,
        may_be_exact: bool,
        may_lengthen: bool,
    ) -> Result<Step, Option<Box<Margin>>> {
        let (rules, region) = (self.stage.rules(self.open.level), self.open.region.exact());
        let mut exact = false;
        loop {
            let &(arithmetic, ref problem) =
                rules.enclosed(if exact { Exactness::Short } else { Exactness::Rounded });
            let ranges = self.ranges[usize::from(exact)].get_or_insert_with(|| {
                at_solutions(problem, &rules.facts_at, &enclose(arithmetic, &region))
            });
            let Some(ranges) = ranges else { return Ok(Step::Range) };
            let margin = margin(arithmetic, problem, &region, ranges, &plan).map_err(|_| None)?;
            if margin.sum.is_negative()
                || problem.facts[plan.fact].strict && margin.sum.is_nonpositive()
            {
                return Ok(Step::Taylor(plan));
            }
            let is_tiny = |end: &Bound| end.to_rational().is_some_and(|it| it.abs() < LOST);
            let is_lost = margin.terms.first().is_some_and(|term| {
                !term.is_positive()
                    && !term.is_negative()
                    && (exact || is_tiny(&term.lo) && is_tiny(&term.hi))
            });
            match (is_lost && may_be_exact, exact) {
                (true, false) => exact = true,
                (true, true)
                    if may_lengthen && margin.terms.len() <= 2 && 2 * plan.length <= MAX_LENGTH =>
                {
                    plan.length *= 2
                }
                _ => return Err(Some(margin.into())),
            }
        }
    }
}
