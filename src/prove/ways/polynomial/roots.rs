//! Removes roots from a fact by raising both its sides to a power.

use itertools::Itertools;
use rug::Integer;

use super::exact::{Monomial, Polynomial};
use super::factor;
use super::proof::Known;
use super::system::System;
use super::work::Work;
use crate::claim::Node;

/// A higher root makes polynomials that no method can handle.
const MAX_POWER: usize = 8;

/// Replaces the last fact, A − B ≥ 0 with B ≥ 0, by Aᵠ − Bᵠ ≥ 0, and keeps A ≥ 0. Of the ways to
/// choose B it takes the one that leaves the fewest roots.
pub(super) fn raised(system: &System, work: &Work<'_>) -> Option<System> {
    let fact = system.facts.last()?;
    let leads =
        system.relations().into_iter().filter_map(|relation| relation.leading()?.0.powers().next());
    let roots = leads.filter(|root| (2..=MAX_POWER).contains(&root.1)).collect_vec();
    // The latest root, and the number of different products of roots.
    let burden = |polynomial: &Polynomial| {
        let exponents =
            |monomial: &Monomial| roots.iter().map(|root| monomial.degree_in(root.0)).collect_vec();
        let products =
            polynomial.terms().map(|term| exponents(term.0)).filter(|it| it.iter().any(|&k| k > 0));
        let latest =
            roots.iter().map(|root| root.0).filter(|&root| polynomial.degree_in(root) > 0).max();
        (products.unique().count(), latest)
    };
    let mut results = Vec::new();
    for &(root, power) in roots.iter().filter(|root| fact.value.degree_in(root.0) > 0) {
        for smaller in
            smaller_sides(&fact.value, root).into_iter().filter(|it| !it.is_zero()).unique()
        {
            let result = work.share(4, |work| {
                let smaller = factor::nonnegative(system, &smaller, work)?;
                Some((raise(system, fact, &smaller, power, work)?, smaller))
            });
            results.extend(result);
        }
    }
    let (before, after) = (burden(&fact.value), |result: &(Known, Known)| burden(&result.0.value));
    let results = results.into_iter().filter(|it| after(it).0 < before.0 || after(it).1 < before.1);
    let (raised, smaller) = results.min_by_key(|it| (after(it), it.0.value.len()))?;
    let mut next = system.clone();
    let fact = next.facts.pop()?;
    next.add_fact(fact.plus(smaller), work)?;
    next.add_fact(raised, work)?;
    Some(next)
}

/// Choices of B: the terms with the root, those without, and the negative ones; all negated.
fn smaller_sides(margin: &Polynomial, root: Node) -> [Polynomial; 3] {
    let part = |is_taken: &dyn Fn(bool, bool) -> bool| {
        let terms =
            margin.terms().filter(|(monomial, c)| is_taken(monomial.degree_in(root) > 0, **c < 0));
        terms.map(|(monomial, c)| (monomial.clone(), -c.clone())).collect()
    };
    [
        part(&|has_root, _| has_root),
        part(&|has_root, _| !has_root),
        part(&|_, is_negative| is_negative),
    ]
}

/// (m + B)ᵠ − Bᵠ, by the binomial theorem.
fn raise(
    system: &System,
    margin: &Known,
    smaller: &Known,
    power: usize,
    work: &Work<'_>,
) -> Option<Known> {
    let sum = (1..=power).try_fold(Known::default(), |sum, k| {
        let factors = [vec![margin; k], vec![smaller; power - k]].concat();
        let binomial = Integer::from(power).binomial(k as u32);
        Some(sum.plus(Known::product(factors, work)?.scaled(binomial.into(), work)?))
    })?;
    system.reduce(sum, work)
}
