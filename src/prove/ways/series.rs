//! Looks for a step `taylor`: at infinity, at a pole, and where one variable is left.

use itertools::Itertools;

use crate::certificate::proof::{Step, Taylor};
use crate::check::proof::range::at_solutions;
use crate::check::proof::rules::enclose;
use crate::check::proof::taylor::{Margin, margin};
use crate::claim::{Node, Op, Unary};
use crate::exact::{Bound, Function, Interval, Rational};
use crate::prove::frontier::Open;
use crate::prove::numeric::{Candidate, Doubt};
use crate::prove::region::Region;
use crate::prove::stage::Stage;

/// How many terms are kept in one variable, and where others make the coefficients wide anyway.
const LENGTH: usize = 10;
const SHORT_LENGTH: usize = 5;
/// Where the first terms all cancel, their number is doubled up to this.
const MAX_LENGTH: usize = 40;
/// The most series for one box.
const MAX_ATTEMPTS: usize = 6;

/// What a series in the goal's only variable says, if it does not close the box.
pub(in crate::prove) struct Estimate {
    pub excess: f64,
    pub candidate: Candidate,
}

/// With `is_late`, boxes alone have had their chance.
pub(in crate::prove) fn attempt(
    stage: &Stage,
    open: &Open,
    domain: &Region,
    landmarks: &[Vec<Rational>],
    doubt: &Doubt,
    is_late: bool,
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
    let (at_poles, mut plans) = (free_in(&doubt.poles), Vec::new());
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
                let length = if is_single { LENGTH } else { SHORT_LENGTH };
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
            let margin = match expander.close(Taylor { tame_logs, ..plan }, may_be_exact, is_single)
            {
                Ok(step) => return Ok(step),
                Err(margin) => {
                    margin.filter(|_| free == 1 && stage.doubles.goal() == Some(plan.fact))
                }
            };
            let estimate = margin.and_then(|margin| estimate(&margin, region, &plan));
            best = best.into_iter().chain(estimate).min_by(|a, b| a.excess.total_cmp(&b.excess));
        }
    }
    Err(best)
}

fn estimate(margin: &Margin, region: &Region, plan: &Taylor) -> Option<Estimate> {
    let double = |end: &Bound| end.to_rational().map(|it| it.to_f64());
    let (value, _) = margin.leading.as_ref().filter(|(_, is_limit)| *is_limit)?;
    let mut point = region.simplest_point();
    point[plan.variable] = region.side(plan.variable)[usize::from(plan.upper)]?.clone();
    Some(Estimate {
        excess: double(&margin.range.hi)?,
        candidate: Candidate { point, promise: double(&value.lo)? },
    })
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
    ) -> Result<Step, Option<Margin>> {
        let (rules, region) = (self.stage.rules(self.open.level), self.open.region.exact());
        let mut exact = false;
        loop {
            let &(arithmetic, ref problem) = rules.enclosed(exact);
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
            let is_lost = margin
                .leading
                .as_ref()
                .is_some_and(|(term, _)| !term.is_positive() && !term.is_negative());
            match (is_lost && may_be_exact, exact) {
                (true, false) => exact = true,
                (true, true)
                    if may_lengthen && margin.terms <= 2 && 2 * plan.length <= MAX_LENGTH =>
                {
                    plan.length *= 2
                }
                _ => return Err(Some(margin)),
            }
        }
    }
}
