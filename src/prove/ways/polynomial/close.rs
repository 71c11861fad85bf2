//! Tries the methods in the order of their cost, and splits into cases where that helps them.

use itertools::Itertools;

use super::case::{Case, Closed};
use super::exact::Polynomial;
use super::sample::Samples;
use super::system::{System, Zero};
use super::work::Work;
use super::{factor, order, products, roots, squares, tangent};
use crate::certificate::proof::Comparison;
use crate::check::proof::case::split;
use crate::claim::{Binary, Node, Op, Problem, Unary};
use crate::exact::Rational;
use crate::prove::cases::test_of;

const MAX_RAISINGS: usize = 5;
/// Sums of squares are tried with so many factors in a multiplier, and so much excess of degree.
const LOW_SQUARES: [(usize, usize); 6] = [(1, 0), (1, 1), (3, 0), (0, 2), (2, 1), (1, 2)];
const HIGH_SQUARES: [(usize, usize); 4] = [(3, 1), (1, 3), (0, 4), (2, 3)];

pub(super) fn close(case: &Case<'_>, work: &Work<'_>) -> Closed {
    case.open(work, |system| {
        let samples = Samples::draw(&system, work);
        let Some(test) = kink(case, &system) else {
            return smooth(case, system, &samples?, work);
        };
        // A case may do without the choice, or with no more than its square.
        let direct = samples.and_then(|_| work.share(3, |work| plainly(system, false, work)));
        direct
            .or_else(|| case.split(test, work, |case| close(case, work), |case| close(case, work)))
    })
}

/// Only by what needs no programme of a higher degree.
pub(super) fn at_once(case: &Case<'_>, work: &Work<'_>) -> Closed {
    case.open(work, |system| {
        by_signs(&system, work)
            .or_else(|| by_sum(&system, work))
            .or_else(|| by_products(&system, 0, work))
    })
}

/// Where no identity exists, the numerator may still be an easier claim than the quotient. And in
/// Horner's form for a function that is unbounded, series see which of its multiples wins.
pub(super) fn rearranged(case: &Case<'_>, work: &Work<'_>) -> Closed {
    case.open(work, |system| {
        let is_unbounded = |node: &Node| {
            matches!(case.rules.problem.tape[*node], Op::Unary(Unary::Function(_), _))
                && system.atoms[node].range.contains(&None)
        };
        let nodes = system.facts.last()?.value.nodes();
        by_factor(case, &system, nodes.into_iter().filter(is_unbounded).exactly_one().ok(), work)
    })
}

fn smooth(case: &Case<'_>, system: System, samples: &Samples, work: &Work<'_>) -> Closed {
    let nonlinear = system.facts.iter().enumerate().filter(|it| it.1.value.degree() > 1);
    let largest_first = nonlinear.sorted_by_key(|it| (it.1.value.degree(), it.1.value.len())).rev();
    let needless = samples.needless(largest_first.map(|it| it.0));
    // Programmes grow fast with the degree and the atoms, so parts of the system go first.
    let parts = [system.part(&needless), system.part(&[])].into_iter().flatten();
    let mut parts = parts.dedup_by(|a, b| a.facts.len() == b.facts.len());
    let by_programmes = |forms: &[System], work: &Work<'_>| by_programmes(case, forms, work);
    let by_part =
        |part| work.share(2, |work| without_roots(part, work, |forms| by_programmes(forms, work)));
    without_roots(system.clone(), work, |forms| {
        parts.find_map(by_part).or_else(|| by_programmes(forms, work))
    })
}

/// As [`close`], with no more cases and no multiplier on the denial.
fn close_plainly(case: &Case<'_>, with_squares: bool, work: &Work<'_>) -> Closed {
    case.open(work, |system| {
        Samples::draw(&system, work).and_then(|_| plainly(system, with_squares, work))
    })
}

fn plainly(system: System, with_squares: bool, work: &Work<'_>) -> Closed {
    without_roots(system, work, |forms| {
        let last = forms.last()?;
        by_products(last, 0, work)
            .or_else(|| with_squares.then(|| by_squares(last, (1, 0), &[], work))?)
    })
}

/// The test of the first atom that chooses between two terms.
fn kink(case: &Case<'_>, system: &System) -> Option<Comparison> {
    system.atoms.keys().find_map(|&atom| test_of(&case.rules.problem.tape[atom]))
}

/// Tries the cheap methods on forms of the system with ever fewer roots, and then hands all the
/// forms to `costly`.
fn without_roots(
    system: System,
    work: &Work<'_>,
    costly: impl FnOnce(&[System]) -> Closed,
) -> Closed {
    let (mut forms, mut next) = (Vec::new(), Some(system));
    while let Some(system) = next.filter(|_| forms.len() <= MAX_RAISINGS) {
        if let Some(steps) =
            work.share(2, |work| by_signs(&system, work).or_else(|| by_sum(&system, work)))
        {
            return Some(steps);
        }
        next = work.share(3, |work| roots::raised(&system, work));
        forms.push(system);
    }
    costly(&forms)
}

fn by_programmes(case: &Case<'_>, forms: &[System], work: &Work<'_>) -> Closed {
    let (first, last) = (forms.first()?, forms.last()?);
    let [first_zeros, zeros] = [first, last].map(|system| case.zeros(system, work));
    let squares = |reach| work.share(2, |work| by_squares(last, reach, &zeros, work));
    let products = |excess| work.share(3, |work| by_products(last, excess, work));
    let order = |with_squares| {
        work.share(2, |work| {
            order::close(
                case,
                first,
                &first_zeros,
                &|cone| close_plainly(cone, with_squares, work),
                work,
            )
        })
    };
    let tangents = |work: &Work<'_>| {
        tangent::close(
            case,
            first,
            first_zeros.first()?,
            &|case| close_plainly(case, true, work),
            work,
        )
    };
    let with_roots =
        |excess| work.share(2, |work| by_squares(first, (1, excess), &first_zeros, work));
    products(0)
        .or_else(|| work.share(2, |work| by_factor(case, last, None, work)))
        .or_else(|| work.share(2, tangents))
        .or_else(|| squares((0, 0)))
        .or_else(|| order(false))
        .or_else(|| LOW_SQUARES.into_iter().find_map(squares))
        .or_else(|| products(1))
        .or_else(|| order(true))
        .or_else(|| (0..=3).filter(|_| forms.len() > 1).find_map(with_roots))
        .or_else(|| HIGH_SQUARES.into_iter().find_map(squares))
}

/// Takes out the factors whose sign is plain, and shows the sign of the rest as a lemma. Having
/// lost the zeros of the others, it often has room to spare.
fn by_factor(case: &Case<'_>, system: &System, pivot: Option<Node>, work: &Work<'_>) -> Closed {
    let denial = system.facts.last().filter(|denial| denial.value.degree() > 0)?;
    let factor::Factored { known, rest } = factor::factored(system, &-&denial.value, work)?;
    let expression = match pivot {
        Some(pivot) => system.horner_form(&rest, pivot),
        None => system.expression(&rest),
    };
    let test = Comparison { expression, bound: 0.into(), strict: !denial.is_strict() };
    let is_simpler = known.value.degree() > 0
        || loses_operations(case, &rest)
        || pivot.is_some() && has_new_products(case, &test);
    if !is_simpler || rest.degree() == 0 || !(denial.is_strict() || known.is_strict()) {
        return None;
    }
    let show = |case: &Case<'_>| {
        work.share(2, |work| close(case, work)).or_else(|| (case.search)(&case.rules.problem))
    };
    case.lemma(test, work, show, |case| close_plainly(case, false, work))
}

/// If not, the goal has that form already.
fn has_new_products(case: &Case<'_>, test: &Comparison) -> bool {
    let products = |problem: &Problem<Rational>| {
        problem.tape.iter().filter(|op| matches!(op, Op::Binary(Binary::Product, ..))).count()
    };
    let problem = &case.rules.problem;
    split(problem, test).is_ok_and(|[child, _]| products(&child) > products(problem))
}

/// Whether the polynomial has a function, and lacks a divisor or a function that the goal has.
fn loses_operations(case: &Case<'_>, polynomial: &Polynomial) -> bool {
    let problem = &case.rules.problem;
    let (before, after) =
        (problem.live(problem.facts.last().map(|it| it.node)), problem.live(polynomial.nodes()));
    let varies = problem.depending_on(|_| true);
    let nodes = || problem.tape.iter().enumerate();
    nodes().any(|(node, op)| after[node] && matches!(op, Op::Unary(Unary::Function(_), _)))
        && nodes().any(|(node, op)| {
            let is_awkward = matches!(op, Op::Unary(Unary::Function(_) | Unary::Reciprocal, _));
            is_awkward && varies[node] && before[node] && !after[node]
        })
}

/// One fact is at odds with the signs of the others.
fn by_signs(system: &System, work: &Work<'_>) -> Closed {
    system.facts.iter().enumerate().rev().find_map(|(position, fact)| {
        let parts = if position + 1 == system.facts.len() { 1 } else { position + 1 };
        let opposite =
            work.share(parts, |work| factor::nonnegative(system, &-&fact.value, work))?;
        Some(vec![system.contradiction(opposite.plus(fact.clone()), work)?])
    })
}

/// A sum of multiples of what is known. This decides linear problems.
fn by_sum(system: &System, work: &Work<'_>) -> Closed {
    let known = system.known().cloned().collect_vec();
    let reach = products::Reach { factors: 1, degree: usize::MAX, like: &Polynomial::default() };
    Some(vec![system.contradiction(products::cancelling(system, &known, reach, work)?, work)?])
}

fn by_products(system: &System, excess: usize, work: &Work<'_>) -> Closed {
    let (denial, degree) = (&system.facts.last()?.value, system.degree() + excess);
    let generators = (degree > 1).then(|| products::generators(system, work))??;
    let reach = products::Reach { factors: degree, degree, like: denial };
    Some(vec![system.contradiction(products::cancelling(system, &generators, reach, work)?, work)?])
}

fn by_squares(
    system: &System,
    (factors, excess): (usize, usize),
    zeros: &[Zero],
    work: &Work<'_>,
) -> Closed {
    let generators = system.known().filter(|known| known.value.degree() > 0).cloned().collect_vec();
    let sum =
        squares::cancelling(system, &generators, squares::Reach { factors, excess }, zeros, work)?;
    Some(vec![system.contradiction(sum, work)?])
}
