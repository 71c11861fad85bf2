//! Adds the blocks up, to a proof that is strict.

use itertools::Itertools;

use super::super::exact::Polynomial;
use super::super::proof::Known;
use super::super::system::System;
use super::super::work::Work;
use super::Block;
use crate::exact::Rational;

/// Polynomials to square, with their weights. The last are the block's basis.
pub(super) type Squares = Vec<(Rational, Polynomial)>;

impl Block {
    /// Whether its part of the sum is positive as it stands.
    fn is_strict(&self) -> bool {
        self.multiplier.is_strict() && self.basis.iter().any(|it| it.degree() == 0)
    }

    /// With m the multiplier, some q with m = Σ bᵢ·qᵢ over the basis. Then m > 0 keeps the basis
    /// from vanishing, as it keeps a form's variables from all being 0.
    fn cofactors(&self, work: &Work<'_>) -> Option<Vec<Polynomial>> {
        let multiplier = Some(&self.multiplier).filter(|it| it.is_strict())?;
        let (rest, cofactors) =
            multiplier.value.clone().divided(&self.basis.iter().collect_vec(), work)?;
        rest.is_zero().then_some(cofactors)
    }

    pub(super) fn can_be_strict(&self, work: &Work<'_>) -> bool {
        self.is_strict() || self.cofactors(work).is_some()
    }
}

pub(super) fn strict_sum(
    system: &System,
    blocks: &[Block],
    mut squares: Vec<Squares>,
    work: &Work<'_>,
) -> Option<Known> {
    let sum = |squares: Squares| {
        squares.into_iter().try_fold(Known::default(), |sum, (weight, base)| {
            Some(sum.plus(system.square(&base, work)?.scaled(weight, work)?))
        })
    };
    let total = |squares: Vec<Squares>| {
        blocks.iter().zip(squares).try_fold(Known::default(), |total, (block, squares)| {
            Some(total.plus(sum(squares)?.times(&block.multiplier, work)?))
        })
    };
    if blocks.iter().any(Block::is_strict) {
        return total(squares);
    }
    // The identity is multiplied by Q = Σ qᵢ²/dᵢ. By Lagrange's identity, Q·Σ dᵢ·bᵢ² is m² plus
    // squares, and m² is strict.
    let (index, cofactors) = blocks
        .iter()
        .enumerate()
        .find_map(|(index, block)| Some((index, block.cofactors(work)?)))?;
    let first = squares[index].len() - cofactors.len();
    let parts = squares[index].split_off(first).into_iter().zip(cofactors).collect_vec();
    let mut crossed = Vec::new();
    for (position, ((d, b), q)) in parts.iter().enumerate() {
        for ((e, c), r) in &parts[..position] {
            let base = b.scaled(d).times(r, work)? - &c.scaled(e).times(q, work)?;
            crossed.push(((d.clone() * e).recip(), base));
        }
    }
    let factor = sum(parts.into_iter().map(|((d, _), q)| (d.recip(), q)).collect())?;
    let multiplier = &blocks[index].multiplier;
    let strict = multiplier.times(multiplier, work)?.plus(sum(crossed)?).times(multiplier, work)?;
    Some(total(squares)?.times(&factor, work)?.plus(strict))
}
