//! A dense primal-dual interior-point method, with the HKM direction and Mehrotra's corrector.
//!
//! To find Gram matrices with A(X) = 0, it minimises s subject to A(X) = (s − 1)·A(I), X ⪰ 0,
//! s ≥ 0 and a fixed trace. That has interior points on both sides whatever the claim. With s < 1,
//! X + (1 − s)·I is positive definite and solves the first problem; with s > 1 nothing does.

use std::collections::BTreeMap;

use itertools::{Itertools, izip};
use nalgebra::{DMatrix, DVector};

use super::super::work::Work;
use super::Block;

const MAX_ITERATIONS: usize = 60;
/// The least |s − 1| that is told from rounding.
const RESOLUTION: f64 = 1e-8;
/// The share of the way to the boundary that a step goes.
const STEP: f64 = 0.95;

type Matrices = Vec<DMatrix<f64>>;

pub(super) enum Outcome {
    /// Positive definite matrices that solve the equations.
    Inside(Matrices),
    /// Matrices that nearly solve them, and are nearly singular.
    Boundary(Matrices),
}

/// One equation's entries in one block, on both sides of the diagonal.
struct Part {
    row: usize,
    entries: Vec<(usize, usize, f64)>,
}

pub(super) struct Programme {
    /// Each block's size and parts. The last block is s, and the last equation is the trace.
    blocks: Vec<(usize, Vec<Part>)>,
    right: DVector<f64>,
}

impl Programme {
    pub fn new(blocks: &[Block], work: &Work<'_>) -> Option<Self> {
        let terms =
            || blocks.iter().flat_map(|block| &block.entries).flat_map(|entry| entry.2.terms());
        work.spend(terms().count())?;
        let mut scales = BTreeMap::new();
        terms().for_each(|(monomial, c)| {
            *scales.entry(monomial).or_insert(0.0) += c.to_f64() * c.to_f64()
        });
        let rows: BTreeMap<_, _> = scales
            .into_iter()
            .enumerate()
            .map(|(row, (m, sum))| (m, (row, f64::sqrt(sum))))
            .collect();
        let mut right = DVector::zeros(rows.len() + 1);
        let mut converted = Vec::new();
        for block in blocks {
            let size = block.basis.len();
            let mut parts =
                BTreeMap::from([(rows.len(), (0..size).map(|i| (i, i, 1.0)).collect_vec())]);
            right[rows.len()] += size as f64;
            for (i, j, entry) in &block.entries {
                for (monomial, c) in entry.terms() {
                    let (row, scale) = rows[monomial];
                    let value = c.to_f64() / scale;
                    parts
                        .entry(row)
                        .or_default()
                        .extend([(*i, *j, value), (*j, *i, value)].into_iter().dedup());
                    right[row] -= if i == j { value } else { 0.0 };
                }
            }
            converted.push((
                size,
                parts.into_iter().map(|(row, entries)| Part { row, entries }).collect(),
            ));
        }
        converted.push((
            1,
            (0..rows.len()).map(|row| Part { row, entries: vec![(0, 0, right[row])] }).collect(),
        ));
        right.iter().all(|value| value.is_finite()).then_some(Self { blocks: converted, right })
    }

    /// Nothing if there is no solution, or the work runs out.
    pub fn solve(&self, work: &Work<'_>) -> Option<Outcome> {
        let (rows, last) = (self.right.len(), self.blocks.len() - 1);
        let flops = self.blocks.iter().map(|(size, parts)| {
            let entries: usize = parts.iter().map(|part| part.entries.len()).sum();
            entries * (size * size + 2 * parts.len()) + 60 * size.pow(3) + 8000
        });
        let cost = flops.sum::<usize>() + rows.pow(3) / 3;
        // Fewer iterations than this never suffice.
        work.spend_flops(8 * cost)?;
        let identity =
            self.blocks.iter().map(|block| DMatrix::identity(block.0, block.0)).collect_vec();
        let (mut x, mut z, mut y) = (identity.clone(), identity.clone(), DVector::zeros(rows));
        (x[last][(0, 0)], y[rows - 1]) = (2.0, -1.0);
        for iteration in 0..MAX_ITERATIONS {
            let (upper, lower) = (x[last][(0, 0)] - 1.0, self.right.dot(&y) - 1.0);
            if lower > 10.0 * RESOLUTION {
                return None;
            }
            if upper < -RESOLUTION && upper < lower / 2.0 {
                return Some(Outcome::Inside(
                    izip!(&x[..last], &identity).map(|(x, one)| x - one * upper).collect(),
                ));
            }
            if iteration >= 8 {
                work.spend_flops(cost)?;
            }
            if inner(&x, &z) < 1e-11 || self.advance(&mut x, &mut y, &mut z).is_none() {
                break;
            }
        }
        let slack = x.pop()?[(0, 0)] - 1.0;
        (slack.abs() < 1e-4).then_some(Outcome::Boundary(x))
    }

    /// One step. Nothing if rounding has made further ones useless.
    fn advance(&self, x: &mut Matrices, y: &mut DVector<f64>, z: &mut Matrices) -> Option<()> {
        let inverses: Matrices =
            z.iter().map(|z| Some(z.clone().cholesky()?.inverse())).collect::<Option<_>>()?;
        let schur = factorised(self.schur(x, &inverses));
        // The step towards X·Z = aim·Z.
        let direction = |aim: &Matrices| {
            let mut dy = DVector::zeros(y.len());
            let mut dx: Matrices = izip!(aim, &*x).map(|(aim, x)| aim - x).collect();
            // The second pass corrects the rounding of the first.
            for _ in 0..2 {
                let moved = izip!(&*x, &dx).map(|(x, dx)| x + dx).collect();
                let residual = &self.right - self.apply(&moved);
                let more =
                    schur.tr_solve_lower_triangular(&schur.solve_lower_triangular(&residual)?)?;
                for (dx, x, change, inverse) in izip!(&mut dx, &*x, self.adjoint(&more), &inverses)
                {
                    *dx += (x * change * inverse).symmetric_part();
                }
                dy += more;
            }
            let dz = self.adjoint(&-&dy);
            Some((step(x, &dx)?, dx, dy, step(z, &dz)?, dz))
        };
        let moved = |from: &Matrices, by: &Matrices, step: f64| {
            izip!(from, by).map(|(a, b)| a + b * step).collect_vec()
        };
        let (primal, dx, _, dual, dz) = direction(&x.iter().map(|x| x * 0.0).collect())?;
        let gap = inner(x, z);
        let ratio = inner(&moved(x, &dx, primal), &moved(z, &dz, dual)) / gap;
        // Staying near the central path keeps the eigenvectors accurate.
        let centre = (ratio * ratio).clamp(0.05, 1.0) * gap
            / x.iter().map(DMatrix::nrows).sum::<usize>() as f64;
        let aim = izip!(&inverses, dx, dz)
            .map(|(inverse, dx, dz)| inverse * centre - (dx * dz * inverse).symmetric_part());
        let (primal, dx, dy, dual, dz) = direction(&aim.collect())?;
        let next = moved(x, &dx, primal);
        if primal.max(dual) < 1e-2 || (&self.right - self.apply(&next)).amax() > RESOLUTION {
            return None;
        }
        (*x, *z) = (next, moved(z, &dz, dual));
        *y += dy * dual;
        Some(())
    }

    fn apply(&self, x: &Matrices) -> DVector<f64> {
        let mut result = DVector::zeros(self.right.len());
        for ((_, parts), x) in self.blocks.iter().zip(x) {
            parts.iter().for_each(|part| result[part.row] += part.dot(x));
        }
        result
    }

    fn adjoint(&self, y: &DVector<f64>) -> Matrices {
        let block = |(size, parts): &(usize, Vec<Part>)| {
            let mut sum = DMatrix::zeros(*size, *size);
            for part in parts {
                part.entries.iter().for_each(|&(i, j, value)| sum[(i, j)] += value * y[part.row]);
            }
            sum
        };
        self.blocks.iter().map(block).collect()
    }

    /// The lower triangle of the matrix that takes y to A(X·Aᵀ(y)·Z⁻¹).
    fn schur(&self, x: &Matrices, inverses: &Matrices) -> DMatrix<f64> {
        let mut schur = DMatrix::zeros(self.right.len(), self.right.len());
        for ((size, parts), x, inverse) in izip!(&self.blocks, x, inverses) {
            let mut product = DMatrix::zeros(*size, *size);
            for (position, part) in parts.iter().enumerate() {
                product.fill(0.0);
                for &(i, j, value) in &part.entries {
                    product.ger(value, &x.column(i), &inverse.column(j), 1.0);
                }
                parts[position..]
                    .iter()
                    .for_each(|other| schur[(other.row, part.row)] += other.dot(&product));
            }
        }
        schur
    }
}

impl Part {
    fn dot(&self, matrix: &DMatrix<f64>) -> f64 {
        self.entries.iter().map(|&(i, j, value)| value * matrix[(i, j)]).sum()
    }
}

fn inner(a: &Matrices, b: &Matrices) -> f64 {
    a.iter().zip(b).map(|(a, b)| a.dot(b)).sum()
}

/// Cholesky's factor, from the lower triangle. An equation that depends on earlier ones gets a
/// huge pivot, which leaves it out.
fn factorised(mut matrix: DMatrix<f64>) -> DMatrix<f64> {
    for j in 0..matrix.nrows() {
        let original = matrix[(j, j)];
        for k in 0..j {
            let factor = matrix[(j, k)];
            let (mut column, earlier) = matrix.columns_range_pair_mut(j, k);
            column.rows_range_mut(j..).axpy(-factor, &earlier.rows_range(j..), 1.0);
        }
        let pivot = if matrix[(j, j)] > 1e-14 * original { matrix[(j, j)].sqrt() } else { 1e100 };
        matrix.column_mut(j).rows_range_mut(j..).unscale_mut(pivot);
        matrix[(j, j)] = pivot;
    }
    matrix
}

/// How far to go in a direction, at most 1, while the matrices stay positive definite.
fn step(from: &Matrices, direction: &Matrices) -> Option<f64> {
    from.iter().zip(direction).try_fold(1.0, |step: f64, (from, direction)| {
        let root = from.clone().cholesky()?.unpack();
        let scaled =
            root.solve_lower_triangular(&root.solve_lower_triangular(direction)?.transpose())?;
        let least = scaled
            .iter()
            .all(|it| it.abs() < 1e100)
            .then(|| scaled.symmetric_eigenvalues().min())?;
        Some(if least < 0.0 { step.min(-STEP / least) } else { step })
    })
}
