//! The covering LP: the least Σy with y ≥ 0 and each row's shares of y at least 1.
//!
//! It is solved by a proximal method. With y held near an anchor, the dual is smooth and
//! y = max(0, anchor + σ·(gains − 1)). Sweeps of coordinate ascent over the rows climb that dual,
//! and the anchor follows y. Any duals give a bound, and rows and columns may come and go.

use std::sync::Arc;

use super::row::{Row, Run};
use crate::solve::search::layout::problem::Problem;
use crate::solve::search::layout::tile::{LANES, vectorised};
use crate::solve::search::time::control::Control;
use crate::solve::search::time::work::Work;

/// σ above.
const LOOSENESS: f32 = 5.0;
/// The anchor moves after so many sweeps, and goes this share of its way further.
const SWEEPS: usize = 2;
const MOMENTUM: f32 = 0.5;
/// The bound is worked out after so many moves of the anchor.
const MOVES: usize = 8;
const MOST_BOUNDS: usize = 20;
/// Solving ends when the LP's value is known to this share of what it lacks of k, and no row lacks
/// more than this.
const ACCURACY: f64 = 0.5;
const FEASIBILITY: f64 = 0.05;
/// A row whose columns are all at 0 has no slope, so a step assumes this much.
const LEAST_SLOPE: f32 = 0.5;
/// Smaller openings are taken for noise.
const NOISE: f32 = 1e-4;
/// With more openings than this for each centre, they are merged until they are so large.
const SPREAD: usize = 12;
const MERGED_OPENING: f32 = 0.02;

#[derive(Clone)]
pub(super) struct Lp<'a> {
    problem: &'a Problem<'a>,
    pub rows: Vec<Constraint>,
    /// y before it is cut off at 0. That of a closed column is −∞.
    levels: Vec<Run>,
    anchor: Vec<Run>,
    /// The best bound on Σy since the last change. It passes k when its duals refute the case.
    pub value: f64,
    /// The most that a row lacked in the last sweep.
    pub lack: f64,
    /// Since it was last taken.
    pub work: Work,
}

#[derive(Clone)]
pub(super) struct Constraint {
    pub row: Arc<Row>,
    dual: f32,
    /// Its dual in the best bound.
    pub price: f32,
    /// Its shares of y in the last sweep.
    met: f32,
}

impl<'a> Lp<'a> {
    pub fn new(problem: &'a Problem<'a>) -> Self {
        let (columns, runs) = (problem.ranks.len(), problem.ranks.len().div_ceil(LANES));
        let (levels, anchor) = (vec![Run([-LOOSENESS; LANES]); runs], vec![Run::default(); runs]);
        let mut lp =
            Self { problem, rows: Vec::new(), levels, anchor, value: 0.0, lack: 0.0, work: 0 };
        (columns..runs * LANES)
            .for_each(|column| lp.levels[column / LANES].0[column % LANES] = f32::NEG_INFINITY);
        lp
    }

    /// The candidates that the solution uses, and how far. If they are many, neighbours with small
    /// openings are merged.
    pub fn openings(&self) -> Vec<(usize, f64)> {
        let used = self.levels.iter().flat_map(|run| run.0).enumerate().filter(|&(_, y)| y > NOISE);
        let is_crowded = used.clone().count() > SPREAD * self.problem.k() + 64;
        let enough = if is_crowded { MERGED_OPENING } else { 0.0 };
        let (mut openings, mut total, mut largest) = (Vec::new(), 0.0, (0, 0.0));
        for (column, y) in used {
            (total, largest) = (total + y, if y > largest.1 { (column, y) } else { largest });
            if total >= enough {
                openings.push((self.problem.ranked(largest.0), total.into()));
                (total, largest.1) = (0.0, 0.0);
            }
        }
        openings
    }

    /// What a row, of this LP or not, lacks under the solution.
    pub fn lack_of(&self, row: &Row) -> f64 {
        1.0 - f64::from(shares_of(row, &self.levels))
    }

    /// Closes every column but the `live` candidates'.
    pub fn restrict(&mut self, live: impl Iterator<Item = usize>) {
        let mut levels = vec![Run([f32::NEG_INFINITY; LANES]); self.levels.len()];
        for (run, lane) in
            live.map(|f| (self.problem.ranks[f] / LANES, self.problem.ranks[f] % LANES))
        {
            levels[run].0[lane] = self.levels[run].0[lane];
        }
        self.levels = levels;
        self.work += 40 * self.levels.len();
    }

    pub fn add_rows(&mut self, rows: impl IntoIterator<Item = Arc<Row>>) {
        self.rows.extend(rows.into_iter().map(|row| Constraint {
            row,
            dual: 0.0,
            price: 0.0,
            met: 0.0,
        }));
    }

    /// Drops the unused rows that are met with more than `surplus` to spare.
    pub fn drop_slack_rows(&mut self, surplus: f32) {
        self.rows.retain(|it| it.dual > 0.0 || it.price > 0.0 || it.met <= 1.0 + surplus);
    }

    /// Climbs until the value passes k, or clearly will not.
    pub fn solve(&mut self, control: &Control<'_>) {
        let k = self.problem.k() as f64;
        self.value = 0.0;
        for _ in (0..MOST_BOUNDS).take_while(|_| !control.must_stop()) {
            for _ in 0..MOVES {
                (0..SWEEPS).for_each(|_| sweep(self));
                follow(self);
            }
            sweep(self);
            let value = self.bound();
            if value > self.value {
                self.value = value;
                self.rows.iter_mut().for_each(|it| it.price = it.dual);
            }
            let total: f64 =
                self.levels.iter().flat_map(|run| run.0).map(|y| f64::from(y.max(0.0))).sum();
            let known = total - self.value < ACCURACY * (k - self.value) + 1e-4 * k;
            if self.value > k * (1.0 + 1e-5) || (known && self.lack < FEASIBILITY) {
                break;
            }
        }
    }

    /// The smooth dual's value after some sweeps with the anchor held. It shows early, and without
    /// the bound's noise, how much a change has disturbed the solution.
    pub fn probe(&mut self, sweeps: usize) -> f64 {
        (0..sweeps).for_each(|_| sweep(self));
        let squares = |runs: &[Run]| {
            runs.iter().flat_map(|run| run.0).map(|y| f64::from(y.max(0.0)).powi(2)).sum::<f64>()
        };
        let duals: f64 = self.rows.iter().map(|it| f64::from(it.dual)).sum();
        self.work += 40 * self.levels.len() + 10 * self.rows.len();
        duals - (squares(&self.levels) - squares(&self.anchor)) / f64::from(2.0 * LOOSENESS)
    }

    /// k times the ratio of the duals' sum to the k largest gains. The levels are worked out anew
    /// from the gains, so that rounding errors do not pile up.
    fn bound(&mut self) -> f64 {
        let (mut gains, mut live) = (vec![Run::default(); self.levels.len()], Vec::new());
        self.rows
            .iter()
            .filter(|it| it.dual > 0.0)
            .for_each(|it| add_row(&mut gains, &it.row, it.dual));
        for ((levels, anchor), gains) in self.levels.iter_mut().zip(&self.anchor).zip(&gains) {
            for (lane, level) in
                levels.0.iter_mut().enumerate().filter(|(_, level)| level.is_finite())
            {
                *level = anchor.0[lane] + LOOSENESS * (gains.0[lane] - 1.0);
                live.push(gains.0[lane]);
            }
        }
        let k = self.problem.k().min(live.len());
        live.select_nth_unstable_by(k - 1, |a, b| b.total_cmp(a));
        let most: f64 = live[..k].iter().map(|&gain| f64::from(gain)).sum();
        self.work += 8 * live.len();
        k as f64 * self.rows.iter().map(|it| f64::from(it.dual)).sum::<f64>() / most.max(1e-9)
    }
}

#[inline(always)]
fn total(lanes: [f32; LANES]) -> f32 {
    // As for a tile, the reduction must not shape the loop before it.
    let mut lanes = std::hint::black_box(lanes);
    for width in [8, 4, 2, 1] {
        for lane in 0..width {
            lanes[lane] += lanes[lane + width];
        }
    }
    lanes[0]
}

/// The row's shares of y once `shift` times the row is added to the levels, and their slope.
#[inline(always)]
fn respond(row: &Row, levels: &[Run], shift: f32) -> (f32, f32) {
    let (mut met, mut slope) = ([0.0; LANES], [0.0; LANES]);
    for (run, Run(shares)) in row.iter() {
        let Run(levels) = &levels[run];
        for lane in 0..LANES {
            let (share, level) = (shares[lane], levels[lane] + shares[lane] * shift);
            met[lane] += share * if level > 0.0 { level } else { 0.0 };
            slope[lane] += share * if level > 0.0 { share } else { 0.0 };
        }
    }
    (total(met), total(slope))
}

#[inline(always)]
fn shift_by(levels: &mut [Run], row: &Row, shift: f32) {
    for (run, &Run(shares)) in row.iter() {
        let Run(mut sums) = levels[run];
        for lane in 0..LANES {
            sums[lane] += shares[lane] * shift;
        }
        levels[run] = Run(sums);
    }
}

vectorised!(
    fn shares_of(row: &Row, levels: &[Run]) -> f32 {
        respond(row, levels, 0.0).0
    }

    fn add_row(sums: &mut [Run], row: &Row, factor: f32) {
        shift_by(sums, row, factor);
    }

    /// Moves each dual in turn to about where its row is just met.
    fn sweep(lp: &mut Lp<'_>) {
        let Lp { rows, levels, work, .. } = lp;
        let mut worst = 0.0_f32;
        for Constraint { row, dual, met, .. } in rows {
            let (now, slope) = respond(row, levels, 0.0);
            let lack = 1.0 - now;
            (*met, worst) = (now, worst.max(lack));
            *work += 10 + 2 * row.runs.len();
            if lack <= 0.0 && *dual == 0.0 {
                continue;
            }
            let mut shift = lack / slope.max(LEAST_SLOPE);
            // A rise wakes columns that were at 0, so it may overshoot. Newton's steps come back.
            for _ in 0..if lack > 0.0 { 2 } else { 0 } {
                let (then, slope) = respond(row, levels, shift);
                if then - 1.0 <= 0.3 * lack {
                    break;
                }
                shift -= (then - 1.0) / slope;
            }
            let moved = (*dual + shift / LOOSENESS).max(0.0);
            shift_by(levels, row, (moved - *dual) * LOOSENESS);
            *dual = moved;
            *work += 20 + 3 * row.runs.len();
        }
        lp.lack = worst.into();
    }

    /// Moves the anchor to y, and a little beyond.
    fn follow(lp: &mut Lp<'_>) {
        for (Run(levels), Run(anchor)) in lp.levels.iter_mut().zip(&mut lp.anchor) {
            for lane in 0..LANES {
                let y = if levels[lane] > 0.0 { levels[lane] } else { 0.0 };
                let moved = y + MOMENTUM * (y - anchor[lane]);
                // Left alone, an anchor would shrink into the slow subnormal numbers.
                let moved = if moved > 1e-9 { moved } else { 0.0 };
                levels[lane] += moved - anchor[lane];
                anchor[lane] = moved;
            }
        }
        lp.work += 2 * lp.levels.len();
    }
);
