//! Takes the logarithm of both sides of the goal, or their exponential, where that is simpler.

use itertools::Itertools;
use rug::Integer;

use super::{Comparing, is_worth_trying, operand_of, power, whole};
use crate::certificate::proof::{Logs, Postfix, Power, Step};
use crate::check::proof::restate::restate;
use crate::claim::{Binary, Linear, Node, Op, Problem, Unary};
use crate::exact::{Function, Rational};
use crate::prove::numeric::glance::{self, Sample};
use crate::prove::ways::forms::{flattened, times};
use crate::prove::ways::{Role, Site};

/// The most terms of a sum that are each set against the rest.
const MAX_LEADS: usize = 2;
/// The most operations that a product is taken apart into, with repeats.
const MAX_OPERATIONS: usize = 64;
const MAX_EXPONENT: u32 = 16;

pub(in crate::prove::ways) fn of_goal(site: &Site<'_>) -> Option<Vec<Step>> {
    transform(site, false)
}

/// Only where one side is a sum of exponentials in several variables. That seldom helps, but it
/// does for a moment generating function.
pub(in crate::prove::ways) fn of_tangled_goal(site: &Site<'_>) -> Option<Vec<Step>> {
    transform(site, true)
}

fn transform(site: &Site<'_>, tangled: bool) -> Option<Vec<Step>> {
    let problem = site.problem();
    let [denial] = &problem.facts[problem.assumptions..] else { return None };
    if !is_worth_trying(site) {
        return None;
    }
    let tape = &problem.tape;
    let excess =
        flattened(tape, Linear { constant: -denial.bound.clone(), ..Linear::node(denial.node) });
    let margin = times(&excess, if denial.at_least { 1 } else { -1 });
    let exponentiated = exponentials(tape, &margin).filter(|_| !tangled).and_then(|powers| {
        replace(site, Comparing::new(site, problem, powers, denial.strict)?, Form::Products)
    });
    exponentiated.or_else(|| {
        let samples = glance::samples(&site.stage.doubles, site.region);
        let leads = margin.terms.keys().rev();
        let mut sides = leads
            .filter_map(|&lead| products(problem, &samples, &margin, lead, tangled))
            // Two terms are the same two sides, whichever leads.
            .take(if margin.terms.len() == 2 && margin.constant == 0 { 1 } else { MAX_LEADS });
        sides.find_map(|sides| {
            let logs = Logs { sides, strict: denial.strict };
            replace(site, Comparing::of(site, problem, logs)?, Form::Sums)
        })
    })
}

enum Form {
    Sums,
    Products,
}

/// Goes on with one form of the comparison as the denial.
fn replace(site: &Site<'_>, comparing: Comparing, form: Form) -> Option<Vec<Step>> {
    let assumptions = site.problem().assumptions;
    let kept = (0..assumptions).chain([assumptions + form as usize]).collect_vec();
    let restated = restate(&comparing.holding, &site.region.exact(), &kept).ok()?;
    if glance::is_solvable(&restated, site.region, site.job) {
        return None;
    }
    let holding = [vec![Step::Restate(kept)], site.search(restated, Role::Rewriting)?].concat();
    comparing.around(site, holding).filter(|steps| site.accepts(steps))
}

/// Powers whose logarithms add up to a multiple of the margin, if that takes no new exponential.
fn exponentials(tape: &[Op<Rational>], margin: &Linear) -> Option<Vec<Power>> {
    let (mut powers, mut rest) = (Vec::new(), margin.clone());
    for (node, c) in &margin.terms {
        if let Some((false, base)) = operand_of(&tape[*node]) {
            powers.push(power(c.clone(), false, base));
            rest.terms.remove(node);
        }
    }
    powers.first()?;
    if rest != Linear::default() {
        powers.push(tape.iter().filter_map(operand_of).filter(|it| it.0).find_map(|(_, a)| {
            let exponent = flattened(tape, Linear::node(a));
            let (own, wanted) = match exponent.terms.first_key_value() {
                Some((node, own)) => (own, rest.terms.get(node)?),
                None => (&exponent.constant, &rest.constant),
            };
            let factor = (*own != 0).then(|| wanted.clone() / own)?;
            (times(&exponent, factor.clone()) == rest).then(|| power(factor, true, a))
        })?);
    }
    let divisor = powers.iter().fold(Integer::new(), |all, it| all.gcd(it.exponent.numer()));
    let multiple = powers.iter().fold(Integer::from(1), |all, it| all.lcm(it.exponent.denom()));
    let scale = Rational::from((multiple, divisor));
    powers.iter_mut().for_each(|power| power.exponent *= &scale);
    powers.iter().all(|power| power.exponent.clone().abs() <= MAX_EXPONENT).then_some(powers)
}

/// The margin as a difference of two products, of which the one with the `lead` has an exponential.
fn products(
    problem: &Problem<Rational>,
    samples: &[Sample],
    margin: &Linear,
    lead: Node,
    tangled: bool,
) -> Option<[Vec<Power>; 2]> {
    let tape = &problem.tape;
    let (own, sign) = factors(tape, samples, lead)?;
    let varies = |power: &Power| match power.expression[..] {
        [Postfix::Node(node)] => !samples.iter().map(|it| it.values[node]).all_equal(),
        _ => false,
    };
    if !own.iter().any(|power| power.is_exponential && varies(power)) {
        return None;
    }
    let coefficient = margin.terms[&lead].clone() * sign;
    let mut rest = times(margin, -coefficient.clone().recip());
    rest.terms.remove(&lead);
    if tangled != (rest.as_multiple().is_none() && is_tangled(problem, &rest)) {
        return None;
    }
    let other = match rest.as_multiple() {
        Some((&node, c)) => {
            let (mut powers, sign) = factors(tape, samples, node)?;
            let c = Some(c.clone() * sign).filter(|c| *c > 0)?;
            powers.extend((c != 1).then(|| whole(&Linear::constant(c))));
            powers
        }
        None => {
            let value = |it: &Sample| {
                let terms = rest.terms.iter().map(|(&node, c)| c.to_f64() * it.values[node]);
                rest.constant.to_f64() + terms.sum::<f64>()
            };
            samples.iter().any(|it| value(it) > 0.0).then(|| vec![whole(&rest)])?
        }
    };
    Some(if coefficient > 0 { [own, other] } else { [other, own] })
}

/// Whether the sum has an exponential and several variables.
fn is_tangled(problem: &Problem<Rational>, sum: &Linear) -> bool {
    let (live, varies) = (problem.live(sum.terms.keys().copied()), problem.depending_on(|_| true));
    let ops = || (0..live.len()).filter(|&it| live[it] && varies[it]).map(|it| &problem.tape[it]);
    ops().filter(|op| matches!(op, Op::Variable(_))).count() > 1
        && ops().any(|op| matches!(operand_of(op), Some((true, _))))
}

/// The node as a sign times powers, whose bases are positive at some samples and negative at none.
fn factors(tape: &[Op<Rational>], samples: &[Sample], node: Node) -> Option<(Vec<Power>, i32)> {
    let (mut powers, mut sign, mut pending) = (Vec::new(), 1, vec![(node, 1i32)]);
    let somewhere = |node: Node, sign: f64| samples.iter().any(|it| sign * it.values[node] > 0.0);
    for _ in 0..MAX_OPERATIONS {
        let Some((node, k)) = pending.pop() else { return Some((powers, sign)) };
        match tape[node] {
            Op::Binary(Binary::Product, a, b) => pending.extend([(a, k), (b, k)]),
            Op::Unary(Unary::Reciprocal, a) => pending.push((a, -k)),
            Op::Unary(Unary::Power(n), a)
                if n * k.unsigned_abs() <= MAX_EXPONENT && !somewhere(a, -1.0) =>
            {
                pending.push((a, k * n as i32))
            }
            Op::Unary(Unary::Function(Function::Exp), a) => powers.push(power(k.into(), true, a)),
            Op::Unary(Unary::Root, a) => powers.push(power((k, 2).into(), false, a)),
            Op::Unary(Unary::Function(Function::Fraction(p, q)), a) if k.abs() == 1 => {
                powers.push(power((k * p, q).into(), false, a))
            }
            _ => match [1.0, -1.0].map(|sign| somewhere(node, sign)) {
                [true, false] => powers.push(power(k.into(), false, node)),
                [false, true] => {
                    let opposite = whole(&times(&Linear::node(node), -1));
                    powers.push(Power { exponent: k.into(), ..opposite });
                    sign *= if k % 2 == 0 { 1 } else { -1 };
                }
                _ => return None,
            },
        }
    }
    None
}
