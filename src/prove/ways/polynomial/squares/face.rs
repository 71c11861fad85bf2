//! Facial reduction: cuts each basis down to the polynomials that some solution uses.

use std::collections::HashMap;

use itertools::Itertools;
use nalgebra::DMatrix;

use super::super::exact::{Monomial, Polynomial};
use super::super::system::Zero;
use super::super::work::Work;
use super::Block;
use crate::exact::Rational;
use crate::prove::rationals::simplest_between;

/// An eigenvalue above this is never taken for zero. The mean of them all is 1.
const LARGEST_ZERO: f64 = 1e-3;
/// Eigenvalues below this differ by rounding alone.
const NOISE: f64 = 1e-9;

/// If a monomial comes only from squares, and with one sign, then those squares are unused. This
/// confines a basis to half the Newton polytope.
pub(super) fn drop_uncancelled(blocks: &mut Vec<Block>, work: &Work<'_>) -> Option<()> {
    loop {
        let mut signs = HashMap::<&Monomial, [bool; 2]>::new();
        for (i, j, entry) in blocks.iter().flat_map(|block| &block.entries) {
            work.spend(1 + entry.len() / 4)?;
            for (monomial, c) in entry.terms() {
                let seen = signs.entry(monomial).or_default();
                *seen = [seen[0] || i != j || *c < 0, seen[1] || i != j || *c > 0];
            }
        }
        let kept_in = |block: &Block| {
            let squares = block.entries.iter().filter(|entry| entry.0 == entry.1);
            squares
                .filter(|entry| entry.2.terms().all(|term| signs[term.0] == [true; 2]))
                .map(|entry| entry.0)
                .collect_vec()
        };
        let kept = blocks.iter().map(kept_in).collect_vec();
        let is_done = blocks.iter().zip(&kept).all(|(block, kept)| block.basis.len() == kept.len());
        for (block, kept) in blocks.iter_mut().zip(kept) {
            let position = |old: usize| kept.binary_search(&old).ok();
            block.basis = kept.iter().map(|&old| block.basis[old].clone()).collect();
            let entries = std::mem::take(&mut block.entries).into_iter();
            block.entries = entries
                .filter_map(|(i, j, entry)| Some((position(i)?, position(j)?, entry)))
                .collect();
        }
        blocks.retain(|block| !block.basis.is_empty());
        if is_done {
            return Some(());
        }
    }
}

/// Where no multiplier is negative, every part of the sum is zero. So a square whose multiplier
/// is positive there vanishes. Says whether a basis has changed.
pub(super) fn vanish_at(blocks: &mut [Block], zeros: &[Zero]) -> bool {
    let mut has_changed = false;
    for zero in zeros {
        let at = |polynomial: &Polynomial| polynomial.value(|node| zero[&node].clone());
        if blocks.iter().any(|block| at(&block.multiplier.value) < 0) {
            continue;
        }
        for block in blocks.iter_mut().filter(|block| at(&block.multiplier.value) > 0) {
            let nonzero = block.basis.iter().enumerate().filter(|it| at(it.1) != 0);
            let Some((position, _)) = nonzero.min_by_key(|it| (it.1.degree(), it.1.len())) else {
                continue;
            };
            let pivot = block.basis.remove(position);
            let pivot = pivot.scaled(&at(&pivot).recip());
            block
                .basis
                .iter_mut()
                .for_each(|it| it.add_multiple(&-at(it), &Monomial::default(), &pivot));
            has_changed = true;
        }
    }
    has_changed
}

/// Keeps the span of each Gram matrix, as far as simple rationals describe it. An interior-point
/// method ends on a solution of the greatest rank, so no other is lost.
pub(super) fn restrict(blocks: &mut [Block], grams: &[DMatrix<f64>]) -> Option<()> {
    let spectra = grams
        .iter()
        .map(|gram| gram.clone().try_symmetric_eigen(f64::EPSILON, 10_000))
        .collect::<Option<Vec<_>>>()?;
    let values = spectra.iter().flat_map(|it| it.eigenvalues.iter().map(|value| value.max(NOISE)));
    let gaps = values
        .sorted_by(f64::total_cmp)
        .tuple_windows()
        .filter(|gap: &(f64, f64)| gap.0 < LARGEST_ZERO);
    let (below, above) = gaps.max_by(|a, b| (a.1 / a.0).total_cmp(&(b.1 / b.0)))?;
    // An eigenvector's error can be the root of the eigenvalues' ratio.
    let tolerance = (4.0 * (below / above).sqrt()).clamp(1e-6, 2e-2);
    for (block, spectrum) in blocks.iter_mut().zip(spectra) {
        let kept = spectrum.eigenvalues.iter().positions(|&value| value > below).collect_vec();
        if kept.len() == block.basis.len() {
            continue;
        }
        let rows = reduced_rows(spectrum.eigenvectors.select_columns(&kept).transpose());
        let combination = |row: usize| {
            block.basis.iter().enumerate().try_fold(
                Polynomial::default(),
                |sum, (column, polynomial)| {
                    let [lo, hi] = [-tolerance, tolerance]
                        .map(|error| Rational::from_f64(rows[(row, column)] + error));
                    Some(sum + &polynomial.scaled(&simplest_between(&lo?, &hi?)))
                },
            )
        };
        block.basis = (0..kept.len()).map(combination).collect::<Option<_>>()?;
    }
    Some(())
}

/// The reduced echelon form, whose entries are rational if the span is. Each pivot is the last
/// entry that is not much smaller than the largest: that leaves the low powers as the rest.
fn reduced_rows(mut rows: DMatrix<f64>) -> DMatrix<f64> {
    for done in 0..rows.nrows() {
        let rest = rows.rows(done, rows.nrows() - done);
        let largest = rest.amax();
        let column = (0..rows.ncols())
            .rev()
            .find(|&column| rest.column(column).amax() >= largest / 8.0)
            .unwrap_or(0);
        rows.swap_rows(done, done + rest.column(column).iamax());
        let pivot = rows.row(done) / rows[(done, column)];
        for mut row in rows.row_iter_mut() {
            row -= &pivot * row[column];
        }
        rows.set_row(done, &pivot);
    }
    rows
}
