//! A dense dual simplex method for the small programme of one box.
//!
//! It maximises t over y in [−1, 1]ⁿ, subject to rows a·y + b ≥ t (soft) or a·y + b ≥ 0 (hard).
//! No library serves here: it runs millions of times without allocating, takes new rows from a
//! warm start, and works at any precision.

use super::Real;
use crate::job::Job;

/// With more variables than this, a pivot takes long enough to look at the clock.
const LARGE: usize = 48;

#[derive(Clone, Copy, PartialEq)]
enum Constraint {
    Row(usize),
    /// Either side of the box; the sign is kept in the directions.
    Side,
}

pub(super) struct Simplex<R> {
    /// n + 1: the last coordinate is t.
    size: usize,
    /// For each row: the coefficients of y and t, then b, then the tolerance.
    rows: Vec<R>,
    /// The constraints that meet at `vertex`.
    active: Vec<Constraint>,
    /// For each active constraint, how the vertex moves when its slack alone grows by 1.
    directions: Vec<R>,
    vertex: Vec<R>,
    rates: Vec<R>,
    /// A hard constraint that no move can meet, and its value.
    conflict: Option<(Constraint, R)>,
}

impl<R: Real> Simplex<R> {
    pub fn new(variables: usize) -> Self {
        let size = variables + 1;
        Self {
            size,
            rows: Vec::new(),
            active: Vec::with_capacity(size),
            directions: vec![R::ZERO; size * size],
            vertex: vec![R::ZERO; size],
            rates: vec![R::ZERO; size],
            conflict: None,
        }
    }

    pub fn clear(&mut self) {
        self.rows.clear();
        self.active.clear();
        self.conflict = None;
    }

    pub fn push(&mut self, a: impl Iterator<Item = R>, b: R, soft: bool, tolerance: R) {
        self.rows.extend(a);
        self.rows.extend([if soft { R::of(-1.0) } else { R::ZERO }, b, tolerance]);
    }

    pub fn pop(&mut self) {
        self.rows.truncate(self.rows.len() - self.size - 2);
    }

    pub fn len(&self) -> usize {
        self.rows.len() / (self.size + 2)
    }

    pub fn point(&self) -> &[R] {
        &self.vertex[..self.size - 1]
    }

    pub fn is_infeasible(&self) -> bool {
        self.conflict.is_some()
    }

    /// An upper bound on the multipliers' combination of the rows, over the box.
    pub fn value(&self) -> R {
        self.conflict.map_or(self.vertex[self.size - 1], |(_, value)| value)
    }

    /// By how much the row holds at the vertex.
    pub fn slack(&self, row: usize) -> R {
        let row = &self.rows[row * (self.size + 2)..];
        self.vertex.iter().zip(row).fold(row[self.size], |sum, (&z, &a)| sum + a * z)
    }

    /// The rows with positive multipliers.
    pub fn multipliers(&self) -> impl Iterator<Item = (usize, R)> {
        let of_active =
            self.active.iter().enumerate().map(|(k, &constraint)| match self.conflict {
                Some(_) => (constraint, -self.rates[k]),
                None => (constraint, -self.directions[(k + 1) * self.size - 1]),
            });
        let of_conflict = self.conflict.map(|(constraint, _)| (constraint, R::of(1.0)));
        of_active.chain(of_conflict).filter_map(|(constraint, multiplier)| match constraint {
            Constraint::Row(row) if multiplier > R::ZERO => Some((row, multiplier)),
            _ => None,
        })
    }

    /// Solves, from the last basis if there is one. Some row must be soft. Every basis is dual
    /// feasible, so the multipliers are of use even if the pivots run out.
    pub fn solve(&mut self, epsilon: R, job: &Job<'_>) {
        if self.active.is_empty() {
            self.start();
        }
        for _ in 0..8 * self.size + 2 * self.len() {
            if self.size > LARGE && job.must_stop() {
                return;
            }
            let Some((entering, value)) = self.most_violated(epsilon) else { return };
            let Some(leaving) = self.ratio_test(epsilon) else {
                self.conflict = Some((entering, value));
                return;
            };
            self.pivot(leaving, value);
            self.active[leaving] = entering;
        }
    }

    /// Starts at the corner that is best for the first soft row.
    fn start(&mut self) {
        let (size, n) = (self.size, self.size - 1);
        let mut rows = self.rows.chunks_exact(size + 2).enumerate();
        let (index, row) = rows.find(|(_, row)| !row[n].is_zero()).expect("some row is soft");
        self.directions.fill(R::ZERO);
        self.vertex[n] = row[size];
        for (i, &a) in row[..n].iter().enumerate() {
            self.vertex[i] = R::of(if a < R::ZERO { -1.0 } else { 1.0 });
            self.vertex[n] = self.vertex[n] + a.abs();
            self.directions[i * size + i] = -self.vertex[i];
            self.directions[i * size + n] = -a.abs();
            self.active.push(Constraint::Side);
        }
        self.directions[size * size - 1] = R::of(-1.0);
        self.active.push(Constraint::Row(index));
    }

    /// The constraint that fails most, with its value. `rates` gets its change in each direction.
    fn most_violated(&mut self, epsilon: R) -> Option<(Constraint, R)> {
        let size = self.size;
        let (mut worst, mut worst_row, mut worst_side) = (R::ZERO, None, None);
        for row in (0..self.len()).filter(|&row| !self.active.contains(&Constraint::Row(row))) {
            let slack = self.slack(row);
            if slack < worst && slack < -self.rows[(row + 1) * (size + 2) - 1] {
                (worst, worst_row) = (slack, Some(row));
            }
        }
        let (one, tolerance) = (R::of(1.0), epsilon.times(-1024.0));
        for (i, &y) in self.point().iter().enumerate() {
            if one - y.abs() < worst.min(tolerance) {
                (worst, worst_side) = (one - y.abs(), Some(i));
            }
        }
        let directions = self.rates.iter_mut().zip(self.directions.chunks_exact(size));
        if let Some(i) = worst_side {
            let upper = self.vertex[i] > R::ZERO;
            directions.for_each(|(rate, direction)| {
                *rate = if upper { -direction[i] } else { direction[i] }
            });
            return Some((Constraint::Side, worst));
        }
        let row = &self.rows[worst_row? * (size + 2)..];
        for (rate, direction) in directions {
            *rate = direction
                .iter()
                .zip(row)
                .fold(R::ZERO, |sum, (&d, &a)| if d.is_zero() { sum } else { sum + a * d });
        }
        Some((Constraint::Row(worst_row?), worst))
    }

    /// The direction that mends the violation at the least loss in t.
    fn ratio_test(&self, epsilon: R) -> Option<usize> {
        let largest = self.rates.iter().fold(R::ZERO, |largest, rate| largest.max(rate.abs()));
        let least_rate = (largest * epsilon).times(4096.0);
        let mut best: Option<(usize, R)> = None;
        for (k, &rate) in self.rates.iter().enumerate().filter(|(_, rate)| **rate > least_rate) {
            let loss = (-self.directions[(k + 1) * self.size - 1]).max(R::ZERO) / rate;
            if best.is_none_or(|(j, least)| loss < least || loss == least && rate > self.rates[j]) {
                best = Some((k, loss));
            }
        }
        best.map(|(k, _)| k)
    }

    fn pivot(&mut self, leaving: usize, value: R) {
        let (size, scale) = (self.size, self.rates[leaving].recip());
        for i in 0..size {
            let step = self.directions[leaving * size + i];
            if step.is_zero() {
                continue;
            }
            let step = step * scale;
            self.vertex[i] = self.vertex[i] - value * step;
            for (k, &rate) in self.rates.iter().enumerate().filter(|(_, rate)| !rate.is_zero()) {
                let entry = &mut self.directions[k * size + i];
                *entry = if k == leaving { step } else { *entry - rate * step };
            }
        }
    }
}
