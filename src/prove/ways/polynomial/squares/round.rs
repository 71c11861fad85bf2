//! Turns positive definite Gram matrices in floating point into an exact identity.
//!
//! Each matrix is written as L·Lᵀ + ε·I with a short L. The equations are then mended exactly in
//! the second part, which stays diagonally dominant, and so a sum of squares of binomials. An
//! exact Cholesky factorisation would have numbers too long for the checker.

use itertools::Itertools;
use nalgebra::DMatrix;

use super::super::exact::{Echelon, Monomial, Polynomial};
use super::super::work::Work;
use super::Block;
use super::assemble::Squares;
use crate::exact::Rational;

/// How much finer than ε the entries of L are, in bits, in each attempt.
const GUARD_BITS: [i32; 3] = [8, 18, 30];

pub(super) fn exact(
    blocks: &[Block],
    grams: &[DMatrix<f64>],
    work: &Work<'_>,
) -> Option<Vec<Squares>> {
    let least =
        grams.iter().map(|gram| gram.symmetric_eigenvalues().min()).fold(f64::INFINITY, f64::min);
    let exponent = libm::ilogb(Some(least).filter(|least| least.is_normal() && *least > 0.0)?) - 1;
    let entries = blocks
        .iter()
        .enumerate()
        .flat_map(|(block, it)| it.entries.iter().map(move |entry| (block, entry)));
    // Short entries with large coefficients mend the equations with small changes.
    let entries = entries.sorted_by_key(|(_, entry)| entry.2.len()).collect_vec();
    let rows =
        entries.iter().flat_map(|(_, entry)| entry.2.terms().map(|term| term.0)).unique().count();
    let mut echelon = Echelon::default();
    for (number, (_, entry)) in entries.iter().enumerate() {
        if echelon.rank() < rows {
            echelon.insert(number, entry.2.clone(), work)?;
        }
    }
    GUARD_BITS.into_iter().find_map(|guard| {
        let factors: Vec<_> = grams
            .iter()
            .map(|gram| short_factor(gram, exponent, guard - exponent))
            .collect::<Option<_>>()?;
        let margin = Rational::from(1) << exponent;
        // The second part: the factor of each entry, which off the diagonal is twice the matrix's.
        let mut rest = entries
            .iter()
            .map(|(_, entry)| margin.clone() * u8::from(entry.0 == entry.1))
            .collect_vec();
        let mut residual = Polynomial::default();
        for (&(block, (i, j, entry)), rest) in entries.iter().zip(&rest) {
            work.spend(entry.weight() + i / 2)?;
            let product: Rational =
                factors[block].iter().map(|column| column[*i].clone() * &column[*j]).sum();
            residual.add_multiple(
                &(product * if i == j { 1 } else { 2 } + rest),
                &Monomial::default(),
                entry,
            );
        }
        for (number, change) in echelon.cancel(residual, work)? {
            rest[number] += change;
        }
        let block_squares = |(index, (block, factor)): (usize, (&Block, &Vec<Vec<Rational>>))| {
            let rest = entries.iter().zip(&rest).filter(|it| it.0.0 == index);
            squares(&block.basis, factor, rest.map(|((_, entry), c)| (entry.0, entry.1, c)))
        };
        blocks.iter().zip(&factors).enumerate().map(block_squares).collect()
    })
}

/// The columns of Cholesky's factor of `gram − 2^exponent·I`, with `bits` after the point.
fn short_factor(gram: &DMatrix<f64>, exponent: i32, bits: i32) -> Option<Vec<Vec<Rational>>> {
    let shifted = gram - DMatrix::identity(gram.nrows(), gram.nrows()) * libm::ldexp(1.0, exponent);
    let short = |&value: &f64| Some(Rational::from_f64(libm::ldexp(value, bits).round())? >> bits);
    shifted
        .cholesky()?
        .unpack()
        .column_iter()
        .map(|column| column.iter().map(short).collect())
        .collect()
}

/// Nothing unless the rest is diagonally dominant.
fn squares<'a>(
    basis: &[Polynomial],
    factor: &[Vec<Rational>],
    rest: impl Iterator<Item = (usize, usize, &'a Rational)>,
) -> Option<Squares> {
    let combination = |column: &Vec<Rational>| {
        basis
            .iter()
            .zip(column)
            .fold(Polynomial::default(), |sum, (polynomial, c)| sum + &polynomial.scaled(c))
    };
    let mut squares = factor.iter().map(|column| (1.into(), combination(column))).collect_vec();
    let mut diagonal = vec![Rational::new(); basis.len()];
    for (i, j, c) in rest.filter(|entry| *entry.2 != 0) {
        if i == j {
            diagonal[i] += c;
            continue;
        }
        let weight: Rational = c.clone().abs() / 2;
        diagonal[i] -= &weight;
        diagonal[j] -= &weight;
        squares.push((weight, basis[i].clone() + &basis[j].scaled(&c.clone().signum())));
    }
    diagonal.iter().all(|weight| *weight > 0).then_some(())?;
    squares.extend(diagonal.into_iter().zip(basis.iter().cloned()));
    Some(squares)
}
