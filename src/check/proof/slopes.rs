//! Slopes of nodes over a box, and the rule `face`, which rests on their signs.

use super::unproved;
use crate::certificate::proof::Reason;
use crate::claim::{Binary, Node, Op, Problem, Unary};
use crate::exact::{Arithmetic, Interval};

/// The most work on gradients for one step: their number times the size of the tape.
const MAX_GRADIENT_WORK: usize = 1 << 20;

pub(crate) fn afford<N>(problem: &Problem<N>, gradients: usize) -> Result<(), Reason> {
    let affordable = gradients * problem.size() <= MAX_GRADIENT_WORK;
    affordable.then_some(()).ok_or(Reason::Limit(MAX_GRADIENT_WORK, "units of work on gradients"))
}

/// Shows that if the box has a solution, then so has the face with the variables at `ends`.
///
/// Move a solution onto the face. Every node is still defined, being so on the whole box. Every
/// fact still holds, either because it holds on the whole box or because its margin did not fall.
pub(super) fn face(
    arithmetic: Arithmetic,
    problem: &Problem<Interval>,
    variables: &[Interval],
    ends: &[(usize, bool)],
) -> Result<(), Reason> {
    afford(problem, problem.facts.len())?;
    let Some(ranges) = problem.defined_ranges(variables) else {
        return unproved("rule `face`: an operation may be undefined");
    };
    for fact in problem.facts.iter().filter(|fact| !fact.holds(&ranges)) {
        let slopes = gradient(arithmetic, problem, &ranges, fact.node, variables.len());
        let helps = |&(variable, upper): &(usize, bool)| match upper == fact.at_least {
            true => slopes[variable].is_nonnegative(),
            false => slopes[variable].is_nonpositive(),
        };
        if !ends.iter().all(helps) {
            return unproved("rule `face`: a fact is not monotone");
        }
    }
    Ok(())
}

/// Intervals G such that, for any two points x and y of the box, `node`(y) − `node`(x) is
/// Σ gᵢ·(yᵢ − xᵢ) for some gᵢ in Gᵢ. Every node must be defined on the box, within `ranges`.
///
/// Each operation has such slopes with respect to its operands, and they obey the chain rule.
pub(super) fn gradient(
    arithmetic: Arithmetic,
    problem: &Problem<Interval>,
    ranges: &[Interval],
    node: Node,
    variables: usize,
) -> Vec<Interval> {
    let mut gradient = vec![arithmetic.integer(0); variables];
    let mut weights = vec![None; node + 1];
    weights[node] = Some(arithmetic.integer(1));
    for (node, op) in problem.tape[..=node].iter().enumerate().rev() {
        let Some(weight) = weights[node].take() else { continue };
        let mut pass = |a: Node, slope: &Interval| accumulate(&mut weights[a], weight.mul(slope));
        match *op {
            Op::Variable(index) => gradient[index] = gradient[index].add(&weight),
            Op::Sum(_, ref terms) => terms.iter().for_each(|(slope, a)| pass(*a, slope)),
            Op::Unary(kind, a) => pass(a, &unary(arithmetic, kind, &ranges[a], &ranges[node])),
            Op::Binary(kind, a, b) => {
                pass(a, &binary(arithmetic, kind, &ranges[a], &ranges[b], &ranges[node]));
                pass(b, &binary(arithmetic, kind, &ranges[b], &ranges[a], &ranges[node]));
            }
            Op::If(ref test, a, _) if test.holds(ranges) => pass(a, &arithmetic.integer(1)),
            Op::If(ref test, _, b) if test.fails(ranges) => pass(b, &arithmetic.integer(1)),
            // A jump comes only with a change in the test, and is some multiple of that change.
            Op::If(..) => op.operands().for_each(|a| pass(a, &arithmetic.side([None, None]))),
        }
    }
    gradient
}

/// Adds to a node's weight, of which it may have none so far.
pub(super) fn accumulate(weight: &mut Option<Interval>, share: Interval) {
    *weight = Some(if let Some(earlier) = weight { earlier.add(&share) } else { share });
}

/// Contains every derivative and difference quotient over `a`, where the node lies in `value`.
pub(super) fn unary(
    arithmetic: Arithmetic,
    kind: Unary,
    a: &Interval,
    value: &Interval,
) -> Interval {
    let integer = |value| arithmetic.integer(value);
    match kind {
        Unary::Power(exponent) => a.pow(exponent - 1).mul(&integer(exponent as i32)),
        Unary::Reciprocal => value.pow(2).neg(),
        // √y − √x = (y − x) / (√y + √x)
        Unary::Root => value.add(value).recip(),
        Unary::Abs if a.is_nonnegative() => integer(1),
        Unary::Abs if a.is_nonpositive() => integer(-1),
        Unary::Abs => integer(-1).hull(&integer(1)),
        Unary::Function(function) => function.derivatives(arithmetic, a, 1).remove(0),
    }
}

/// The slope with respect to `own`. All three operations are symmetric.
fn binary(
    arithmetic: Arithmetic,
    kind: Binary,
    own: &Interval,
    other: &Interval,
    value: &Interval,
) -> Interval {
    let integer = |value| arithmetic.integer(value);
    match kind {
        Binary::Product => other.clone(),
        // n′ − n = ((a′ + a)(a′ − a) + (b′ + b)(b′ − b)) / (n′ + n)
        Binary::Norm if value.is_positive() => own.mul(&value.recip()),
        Binary::Norm => unary(arithmetic, Unary::Abs, own, value).hull(&integer(0)),
        Binary::Max if own.lo >= other.hi && other.lo < own.hi => integer(1),
        Binary::Max if other.lo >= own.hi => integer(0),
        Binary::Max => integer(0).hull(&integer(1)),
    }
}
