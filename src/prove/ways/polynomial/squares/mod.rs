//! Sums of squares, each times a product of what is known, that cancel.
//!
//! A semidefinite programme finds their Gram matrices in floating point. Only a solution that is
//! positive definite survives rounding, and a tight claim has none, so the polynomials that may
//! be squared are first cut down to those that the solutions use.

mod assemble;
mod face;
mod interior;
mod round;

use std::collections::BTreeSet;

use itertools::Itertools;

use super::exact::{Monomial, Polynomial};
use super::proof::Known;
use super::system::{System, Zero};
use super::work::Work;
use crate::claim::Node;
use crate::exact::Rational;
use interior::{Outcome, Programme};

/// The most polynomials in one block, before and after those that are plainly useless are dropped.
const MAX_CANDIDATES: usize = 400;
const MAX_BASIS: usize = 90;
const MAX_BLOCKS: usize = 200;
const MAX_REDUCTIONS: usize = 6;

/// A product of generators, times a sum of squares of combinations of the basis.
struct Block {
    multiplier: Known,
    basis: Vec<Polynomial>,
    /// For each two positions i ≤ j, their product with the multiplier, reduced.
    entries: Vec<(usize, usize, Polynomial)>,
}

/// Which sums are tried.
#[derive(Clone, Copy)]
pub(super) struct Reach {
    /// The most generators in a product.
    pub factors: usize,
    /// How far the degree may pass the denial's. With 0 its multiplier is a constant.
    pub excess: usize,
}

/// A positive sum that reduces to zero. The last generator is the denial, and is always used.
pub(super) fn cancelling(
    system: &System,
    generators: &[Known],
    reach: Reach,
    zeros: &[Zero],
    work: &Work<'_>,
) -> Option<Known> {
    let mut blocks = blocks(system, generators, reach, work)?;
    face::drop_uncancelled(&mut blocks, work)?;
    if face::vanish_at(&mut blocks, zeros) {
        blocks.iter_mut().try_for_each(|block| block.multiply_out(system, work))?;
    }
    for _ in 0..MAX_REDUCTIONS {
        face::drop_uncancelled(&mut blocks, work)?;
        if !blocks.iter().any(|block| block.can_be_strict(work))
            || blocks.iter().any(|block| block.basis.len() > MAX_BASIS)
        {
            return None;
        }
        match Programme::new(&blocks, work)?.solve(work)? {
            Outcome::Inside(grams) => {
                return assemble::strict_sum(
                    system,
                    &blocks,
                    round::exact(&blocks, &grams, work)?,
                    work,
                );
            }
            Outcome::Boundary(grams) => face::restrict(&mut blocks, &grams)?,
        }
        blocks.iter_mut().try_for_each(|block| block.multiply_out(system, work))?;
    }
    None
}

fn blocks(
    system: &System,
    generators: &[Known],
    reach: Reach,
    work: &Work<'_>,
) -> Option<Vec<Block>> {
    let degree = system.degree() + reach.excess;
    let relations = system.relations();
    let nodes: BTreeSet<Node> = generators.iter().flat_map(|it| it.value.nodes()).collect();
    let nodes = &nodes | &relations.iter().flat_map(|it| it.nodes()).collect();
    let is_reduced = |monomial: &Monomial| {
        relations.iter().filter_map(|it| it.leading()).all(|lead| monomial.over(lead.0).is_none())
    };
    let products = (0..=reach.factors).flat_map(|count| generators.iter().combinations(count));
    let denial = generators.last().filter(|_| reach.factors == 0);
    let mut blocks = Vec::new();
    for factors in products.chain(denial.map(|denial| vec![denial])) {
        work.spend(1)?;
        let Some(room) = degree.checked_sub(factors.iter().map(|it| it.value.degree()).sum())
        else {
            continue;
        };
        let powers =
            (0..=room / 2).flat_map(|count| nodes.iter().combinations_with_replacement(count));
        let monomials = powers.map(|nodes| {
            nodes
                .into_iter()
                .fold(Monomial::default(), |all, &node| all.times(&Monomial::power(node, 1)))
        });
        let basis = monomials
            .filter(is_reduced)
            .map(Polynomial::from)
            .take(MAX_CANDIDATES + 1)
            .collect_vec();
        (basis.len() <= MAX_CANDIDATES && blocks.len() < MAX_BLOCKS).then_some(())?;
        let product = Known::product(factors, work)?;
        let multiplier = product.scaled(
            Some(product.value.height()).filter(|it| *it != 0).map_or(1.into(), Rational::recip),
            work,
        )?;
        blocks.push(Block { multiplier, basis, entries: Vec::new() });
    }
    let cost: usize =
        blocks.iter().map(|block| block.basis.len().pow(2) * block.multiplier.value.len()).sum();
    (2 * cost <= work.left()).then_some(())?;
    blocks.iter_mut().try_for_each(|block| block.multiply_out(system, work))?;
    Some(blocks)
}

impl Block {
    fn multiply_out(&mut self, system: &System, work: &Work<'_>) -> Option<()> {
        self.entries.clear();
        for (j, second) in self.basis.iter().enumerate() {
            let partial = second.times(&self.multiplier.value, work)?;
            for (i, first) in self.basis[..=j].iter().enumerate() {
                self.entries.push((i, j, system.remainder(first.times(&partial, work)?, work)?));
            }
        }
        Some(())
    }
}
