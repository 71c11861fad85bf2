//! Bounds each root by its tangent plane at a tight point, as a case of its own.
//!
//! Raising a sum of three or more roots to powers only makes more of them. But if each is concave,
//! or convex, as the claim needs, then the planes can stand in for them.

use super::case::{Case, Closed, Leaf};
use super::exact::{Monomial, Polynomial};
use super::system::{System, Zero};
use super::work::Work;
use crate::certificate::proof::Comparison;
use crate::exact::Rational;

pub(super) fn close(
    case: &Case<'_>,
    system: &System,
    zero: &Zero,
    leaf: Leaf<'_>,
    work: &Work<'_>,
) -> Closed {
    let denial = &system.facts.last()?.value;
    let at = |polynomial: &Polynomial| polynomial.value(|node| zero[&node].clone());
    let plane = |relation: &Polynomial| {
        let (root, _) = relation.leading()?.0.powers().next().filter(|it| it.1 > 1)?;
        // The denial needs the root to be large, or small, as this is positive or negative.
        let need = at(&denial.derivative(root)) * at(&relation.derivative(root));
        let terms = relation.nodes().into_iter().flat_map(|node| {
            let slope = -at(&relation.derivative(node)) * need.clone().signum();
            [
                (Monomial::default(), -slope.clone() * &zero[&node]),
                (Monomial::power(node, 1), slope),
            ]
        });
        (need != 0).then(|| Comparison {
            expression: system.expression(&terms.collect()),
            bound: Rational::new(),
            strict: false,
        })
    };
    let planes: Vec<Comparison> = system.relations().into_iter().filter_map(plane).collect();
    (planes.len() > 1).then(|| assume(case, &planes, leaf, work))?
}

/// Cases only add to the tape, so the nodes of the later planes keep their numbers.
fn assume(case: &Case<'_>, planes: &[Comparison], leaf: Leaf<'_>, work: &Work<'_>) -> Closed {
    let Some((plane, rest)) = planes.split_first() else { return leaf(case) };
    case.lemma(plane.clone(), work, leaf, |case| assume(case, rest, leaf, work))
}
