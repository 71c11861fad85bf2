//! Sums of products of what is known that cancel, as in Handelman's theorem.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::combination;
use super::exact::{Monomial, Polynomial};
use super::proof::Known;
use super::system::System;
use super::work::Work;
use crate::claim::Node;

const MAX_PRODUCTS: usize = 6000;
/// Stands for the sum of the factors of strict products. No tape is this long.
const STRICT: Node = Node::MAX;

/// Which products are tried.
#[derive(Clone, Copy)]
pub(super) struct Reach<'a> {
    pub factors: usize,
    pub degree: usize,
    /// If there are too many, no atom's degree is to pass its degree in this.
    pub like: &'a Polynomial,
}

/// A positive sum of products that reduces to zero.
pub(super) fn cancelling(
    system: &System,
    generators: &[Known],
    reach: Reach<'_>,
    work: &Work<'_>,
) -> Option<Known> {
    let most = MAX_PRODUCTS.min(work.left() / 16);
    let choices = choices(generators, reach, false, most)
        .or_else(|| choices(generators, reach, true, most))?;
    let mut products = BTreeMap::from([(&[][..], Polynomial::constant(1))]);
    let mut columns = Vec::new();
    for choice in &choices {
        if let Some((&last, others)) = choice.split_last() {
            products.insert(choice, products[others].times(&generators[last].value, work)?);
        }
        let mut column = system.remainder(products[choice.as_slice()].clone(), work)?;
        if choice.iter().all(|&index| generators[index].is_strict()) {
            let size = column.height().max((1, 1 << 20).into());
            column = column + &Polynomial::node(STRICT).scaled(&size);
        }
        columns.push(column);
    }
    let found = combination::find(&columns.iter().collect_vec(), &Polynomial::node(STRICT), work)?;
    found.into_iter().try_fold(Known::default(), |sum, (position, factor)| {
        let product =
            Known::product(choices[position].iter().map(|&index| &generators[index]), work)?;
        Some(sum.plus(product.scaled(factor, work)?))
    })
}

/// Rising lists of generators, each after the list without its last; or none if there are more
/// than `most`.
fn choices(
    generators: &[Known],
    reach: Reach<'_>,
    is_narrow: bool,
    most: usize,
) -> Option<Vec<Vec<usize>>> {
    // A monomial that has each atom's degree.
    let outline = |polynomial: &Polynomial| {
        let powers = polynomial
            .nodes()
            .into_iter()
            .map(|node| Monomial::power(node, polynomial.degree_in(node)));
        powers.filter(|_| is_narrow).fold(Monomial::default(), |all, power| all.times(&power))
    };
    let sizes = generators.iter().map(|it| (it.value.degree(), outline(&it.value))).collect_vec();
    let mut found = vec![(Vec::new(), reach.degree, outline(reach.like))];
    let mut next = 0;
    while let Some((choice, degree, room)) = found.get(next).cloned() {
        next += 1;
        let first = if choice.len() < reach.factors {
            choice.last().copied().unwrap_or(0)
        } else {
            sizes.len()
        };
        for (index, (own_degree, own_outline)) in sizes.iter().enumerate().skip(first) {
            if let Some((degree, room)) =
                degree.checked_sub(*own_degree).zip(room.over(own_outline))
            {
                found.push(([choice.as_slice(), &[index]].concat(), degree, room));
            }
        }
        (found.len() <= most).then_some(())?;
    }
    Some(found.into_iter().map(|it| it.0).collect())
}

/// What is known, less what is a sum of the others, and with the squares of atoms of either sign.
pub(super) fn generators(system: &System, work: &Work<'_>) -> Option<Vec<Known>> {
    let mut kept = system.known().filter(|known| known.value.degree() > 0).cloned().collect_vec();
    for (&node, atom) in &system.atoms {
        let [lo, hi] = &atom.range;
        let has_both_signs =
            lo.as_ref().is_none_or(|lo| *lo < 0) && hi.as_ref().is_none_or(|hi| *hi > 0);
        if has_both_signs && system.facts.iter().any(|fact| fact.value.degree_in(node) > 1) {
            kept.insert(0, system.square(&Polynomial::node(node), work)?);
        }
    }
    let (one, mut index) = (Polynomial::constant(1), 0);
    // The last is the denial, and stays.
    while index + 1 < kept.len() {
        let own = &kept[index];
        let others = kept[..kept.len() - 1].iter().enumerate();
        let others =
            others.filter(|(at, it)| *at != index && it.value.degree() <= own.value.degree());
        let (columns, strict): (Vec<_>, Vec<_>) =
            others.map(|(_, it)| (&it.value, it.is_strict())).chain([(&one, true)]).unzip();
        match work.share(8, |work| combination::find(&columns, &own.value, work)) {
            Some(sum) if !own.is_strict() || sum.iter().any(|part| strict[part.0]) => {
                drop(kept.remove(index))
            }
            _ => index += 1,
        }
    }
    Some(kept)
}
