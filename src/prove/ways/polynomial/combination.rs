//! Linear programmes: nonnegative multiples of polynomials that cancel.

use std::collections::BTreeMap;

use itertools::Itertools;
use nalgebra::{DMatrix, DVector};

use super::exact::{Echelon, Monomial, Polynomial};
use super::work::Work;
use crate::exact::{Rational, size_in_bits};

/// A programme with up to this many entries is solved exactly from the start, so that a tiny
/// margin is not lost in rounding.
const MAX_EXACT_ENTRIES: usize = 300;
/// Below this a residual counts as zero, and a column as dependent.
const TOLERANCE: f64 = 1e-11;

/// Positions of `columns`, with positive factors that make them add up to `target`.
pub(super) fn find(
    columns: &[&Polynomial],
    target: &Polynomial,
    work: &Work<'_>,
) -> Option<Vec<(usize, Rational)>> {
    let usable = usable(columns, target, work)?;
    let columns = usable.iter().map(|&position| columns[position]).collect_vec();
    let monomials = columns.iter().chain([&target]).flat_map(|it| it.terms()).map(|term| term.0);
    let rows: BTreeMap<&Monomial, usize> = monomials.unique().zip(0..).collect();
    let found = if rows.len() * columns.len() <= MAX_EXACT_ENTRIES {
        simplex(&rows, &columns, target, work)?
    } else {
        let mut echelon = Echelon::default();
        for position in least_squares(&rows, &columns, target, work)? {
            echelon.insert(position, columns[position].clone(), work)?;
        }
        echelon.cancel(-target, work).filter(|factors| factors.iter().all(|it| it.1 > 0))?
    };
    Some(found.into_iter().map(|(position, factor)| (usable[position], factor)).collect())
}

/// Drops the columns that have a monomial which nothing could cancel.
fn usable(columns: &[&Polynomial], target: &Polynomial, work: &Work<'_>) -> Option<Vec<usize>> {
    let (mut kept, opposite) = ((0..columns.len()).collect_vec(), -target);
    loop {
        let mut signs = BTreeMap::<&Monomial, [bool; 2]>::new();
        for column in kept.iter().map(|&position| columns[position]).chain([&opposite]) {
            work.spend(1 + column.len() / 4)?;
            column
                .terms()
                .for_each(|(m, c)| signs.entry(m).or_default()[usize::from(*c > 0)] = true);
        }
        let cancels = |column: &Polynomial| column.terms().all(|term| signs[term.0] == [true; 2]);
        let before = kept.len();
        kept.retain(|&position| cancels(columns[position]) && !columns[position].is_zero());
        if !cancels(&opposite) {
            return None;
        } else if kept.len() == before {
            return Some(kept);
        }
    }
}

/// The first phase of the simplex method, with Bland's rule.
fn simplex(
    rows: &BTreeMap<&Monomial, usize>,
    columns: &[&Polynomial],
    target: &Polynomial,
    work: &Work<'_>,
) -> Option<Vec<(usize, Rational)>> {
    let last = columns.len();
    let row = |monomial: &&Monomial| {
        let sign = if *target.coefficient(monomial) < 0 { -1 } else { 1 };
        columns
            .iter()
            .chain([&target])
            .map(|it| it.coefficient(monomial).clone() * sign)
            .collect_vec()
    };
    let mut table = rows.keys().map(row).collect_vec();
    // `None` is the row's own slack, and sorts first.
    let mut basis: Vec<Option<usize>> = vec![None; table.len()];
    loop {
        let bits = table.iter().flatten().map(size_in_bits).max().unwrap_or(0) as usize;
        work.spend(1 + table.len() * last * (1 + bits / 192) / 2)?;
        let gain = |column: usize| -> Rational {
            table.iter().zip(&basis).filter(|row| row.1.is_none()).map(|row| &row.0[column]).sum()
        };
        if gain(last) == 0 {
            let values = basis
                .into_iter()
                .zip(table)
                .filter_map(|(column, mut row)| Some((column?, row.pop()?)));
            return Some(values.filter(|it| it.1 != 0).collect());
        }
        let entering = (0..last).find(|&column| gain(column) > 0)?;
        let candidates = (0..table.len()).filter(|&row| table[row][entering] > 0);
        let leaving = candidates
            .min_by_key(|&row| (table[row][last].clone() / &table[row][entering], basis[row]))?;
        let pivot =
            table[leaving].iter().map(|it| it.clone() / &table[leaving][entering]).collect_vec();
        for row in &mut table {
            let factor = row[entering].clone();
            row.iter_mut().zip(&pivot).for_each(|(entry, by)| *entry -= factor.clone() * by);
        }
        (table[leaving], basis[leaving]) = (pivot, Some(entering));
    }
}

/// The columns that Lawson and Hanson's nonnegative least squares uses to reach the target.
/// Unlike the simplex method it is not slowed by ties, and a tight claim is full of them.
fn least_squares(
    rows: &BTreeMap<&Monomial, usize>,
    columns: &[&Polynomial],
    target: &Polynomial,
    work: &Work<'_>,
) -> Option<Vec<usize>> {
    let (height, width) = (rows.len(), columns.len());
    // Each row is likely to cost a pass over the matrix.
    if work.left() < height * height * width / 1000 {
        return None;
    }
    work.spend(columns.iter().map(|column| column.len()).sum::<usize>() / 2 + height * width / 50)?;
    let mut matrix = DMatrix::<f64>::zeros(height, width + 1);
    for (position, column) in columns.iter().chain([&target]).enumerate() {
        let scale = column.height().to_f64();
        column
            .terms()
            .for_each(|(monomial, c)| matrix[(rows[monomial], position)] = c.to_f64() / scale);
    }
    matrix.row_iter_mut().for_each(|mut row| row /= row.amax());
    matrix.column_iter_mut().for_each(|mut column| column /= column.norm());
    matrix.iter().all(|entry| entry.is_finite()).then_some(())?;
    let target = matrix.column(width).into_owned();
    let (mut active, mut residual) = (Active::default(), target.clone());
    for _ in 0..6 * height + 20 {
        if residual.norm() < TOLERANCE {
            return Some(active.columns.into_iter().map(|it| it.position).collect());
        }
        work.spend_flops(height * (width + 8 * active.columns.len()))?;
        let gains = matrix.columns(0, width).tr_mul(&residual.normalize());
        let (best, gain) = gains.argmax();
        (gain > 1e-9).then_some(())?;
        active.push(best, 0.0, matrix.column(best).into_owned())?;
        // Moves towards the unconstrained solution, and drops each factor that reaches zero.
        loop {
            let wanted = active.solve(&target);
            let steps = active.columns.iter().zip(&wanted).enumerate().filter(|it| *it.1.1 <= 0.0);
            let steps = steps.map(|(index, (now, wanted))| {
                (index, now.factor / (now.factor - wanted).max(f64::MIN_POSITIVE))
            });
            let blocking = steps.min_by(|a, b| a.1.total_cmp(&b.1));
            let step = blocking.map_or(1.0, |it| it.1);
            active
                .columns
                .iter_mut()
                .zip(wanted)
                .for_each(|(now, wanted)| now.factor += step * (wanted - now.factor));
            let Some((index, _)) = blocking else { break };
            work.spend_flops(4 * height * active.columns.len() * (active.columns.len() - index))?;
            for Column { position, factor, .. } in
                active.columns.split_off(index).into_iter().skip(1)
            {
                active.push(position, factor.max(0.0), matrix.column(position).into_owned())?;
            }
        }
        residual = active.orthogonal(target.clone()).0;
    }
    None
}

/// The columns in use, with their QR factorisation.
#[derive(Default)]
struct Active {
    columns: Vec<Column>,
}

struct Column {
    position: usize,
    factor: f64,
    q: DVector<f64>,
    r: Vec<f64>,
}

impl Active {
    /// The part of the vector outside the span, and the coordinates of the rest.
    fn orthogonal(&self, mut vector: DVector<f64>) -> (DVector<f64>, Vec<f64>) {
        let mut coordinates = vec![0.0; self.columns.len()];
        // A second pass removes what rounding left in the first.
        for _ in 0..2 {
            for (column, coordinate) in self.columns.iter().zip(&mut coordinates) {
                let part = column.q.dot(&vector);
                vector.axpy(-part, &column.q, 1.0);
                *coordinate += part;
            }
        }
        (vector, coordinates)
    }

    fn push(&mut self, position: usize, factor: f64, vector: DVector<f64>) -> Option<()> {
        let (rest, mut r) = self.orthogonal(vector);
        let length = Some(rest.norm()).filter(|&length| length > TOLERANCE)?;
        r.push(length);
        self.columns.push(Column { position, factor, q: rest / length, r });
        Some(())
    }

    fn solve(&self, target: &DVector<f64>) -> Vec<f64> {
        let mut factors = self.columns.iter().map(|column| column.q.dot(target)).collect_vec();
        for (index, column) in self.columns.iter().enumerate().rev() {
            factors[index] /= column.r[index];
            (0..index).for_each(|above| factors[above] -= column.r[above] * factors[index]);
        }
        factors
    }
}
