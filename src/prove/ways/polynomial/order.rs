//! Splits a claim that is tight on a ray into the cones in which the variables have one order.
//!
//! The ray is then an edge of each cone. In the differences of neighbours, many such claims have
//! only positive coefficients.

use itertools::Itertools;

use super::case::{Case, Closed, Leaf};
use super::exact::Polynomial;
use super::proof::{number, product, square, sum};
use super::system::{System, Zero};
use super::work::Work;
use crate::certificate::proof::{Comparison, Postfix};
use crate::claim::Op;
use crate::exact::Rational;

/// There is a cone for each permutation.
const MAX_VARIABLES: usize = 6;

/// What is compared: a variable over its value on the ray, or the square of that.
#[derive(Clone)]
struct Key {
    variable: usize,
    factor: Rational,
    is_squared: bool,
}

pub(super) fn close(
    case: &Case<'_>,
    system: &System,
    zeros: &[Zero],
    leaf: Leaf<'_>,
    work: &Work<'_>,
) -> Closed {
    let (tape, denial) = (&case.rules.problem.tape, &system.facts.last()?.value);
    let variables = system.atoms.keys().filter_map(|&atom| match tape[atom] {
        Op::Variable(variable) => Some((atom, variable)),
        _ => None,
    });
    let used = variables.filter(|it| {
        system
            .facts
            .iter()
            .map(|fact| &fact.value)
            .chain(system.relations())
            .any(|p: &Polynomial| p.degree_in(it.0) > 0)
    });
    let used = used
        .filter(|it| case.region[it.1][0].is_none() || case.region[it.1][0] != case.region[it.1][1])
        .collect_vec();
    let is_squared = used
        .iter()
        .all(|it| denial.is_even_in(it.0) && case.region[it.1][0].is_none_or(|lo| *lo < 0));
    let on_ray = |zero: &Zero| {
        let values =
            used.iter().map(|&(atom, variable)| (variable, system.value_at(atom, &zero[&atom])));
        let keys = values.filter(|it| it.1 != 0).map(|(variable, value)| Key {
            variable,
            factor: value.recip(),
            is_squared,
        });
        keys.collect_vec()
    };
    // With no tight point at hand, the diagonal is the likeliest place.
    let diagonal =
        used.iter().map(|it| Key { variable: it.1, factor: 1.into(), is_squared }).collect_vec();
    let keys = zeros
        .iter()
        .map(on_ray)
        .rev()
        .max_by_key(Vec::len)
        .filter(|keys| keys.len() > 1)
        .unwrap_or(diagonal);
    (2..=MAX_VARIABLES)
        .contains(&keys.len())
        .then(|| insert(case, &keys[..1], &keys[1..], 0, leaf, work))?
}

/// Sorts by insertion: the first of `unsorted` is known to be below `sorted[..position]`.
fn insert(
    case: &Case<'_>,
    sorted: &[Key],
    unsorted: &[Key],
    position: usize,
    leaf: Leaf<'_>,
    work: &Work<'_>,
) -> Closed {
    let Some((key, rest)) = unsorted.split_first() else { return leaf(case) };
    let placed = [&sorted[..position], std::slice::from_ref(key), &sorted[position..]].concat();
    let Some(other) = sorted.get(position) else {
        return insert(case, &placed, rest, 0, leaf, work);
    };
    let written = |key: &Key| {
        let node =
            case.rules.problem.tape.iter().position(|op| *op == Op::Variable(key.variable))?;
        let scaled = product([number(key.factor.clone()), vec![Postfix::Node(node)]]);
        Some(if key.is_squared { square(scaled) } else { scaled })
    };
    let expression = sum([written(key)?, product([number(-1), written(other)?])]);
    case.split(
        Comparison { expression, bound: 0.into(), strict: false },
        work,
        |above| insert(above, &placed, rest, 0, leaf, work),
        |below| insert(below, sorted, unsorted, position + 1, leaf, work),
    )
}
