//! Sorts the boxes of a panel by whether the assumptions hold, with the checker's own intervals.

use itertools::{Itertools, iproduct};
use rayon::prelude::*;

use super::view::View;
use crate::claim::{Claim, Problem, Target};
use crate::exact::{Arithmetic, Interval, Rational};
use crate::job::Job;
use crate::plot::draw::{Point, Rect};
use crate::prove::sample::defined;

/// Short numbers stay exact, so that a box that ends on a boundary is decided.
const ARITHMETIC: Arithmetic = Arithmetic { bits: 128, exact_bits: 256 };
/// How often an axis is halved at most, with one axis and with two.
const MAX_DEPTH: [u32; 2] = [12, 9];
/// Changes of status along all rows together, which bounds the size of the file.
const MAX_CHANGES: usize = 4_500;
/// Nodes times boxes, in one round: a second or two.
const MAX_WORK: usize = 1 << 21;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Status {
    Inside,
    Outside,
    Undecided,
}

/// The points of a claim's domain at which its assumptions are defined and hold.
pub(super) struct Region<'a> {
    claim: &'a Claim,
    assumptions: Problem<Interval>,
}

impl<'a> Region<'a> {
    pub fn new(claim: &'a Claim) -> Self {
        let problem = claim.problem(&Target::Empty).expect("every claim has this target");
        Self { claim, assumptions: problem.enclosed(ARITHMETIC) }
    }

    pub fn status_at(&self, point: &[Rational]) -> Status {
        self.status(&point.iter().map(|at| [at.clone(), at.clone()]).collect_vec())
    }

    /// A node's range holds every value that it has in the box. So a fact that fails on that range
    /// holds nowhere, and one that holds on it holds wherever its node is defined.
    fn status(&self, sides: &[[Rational; 2]]) -> Status {
        let mut is_within = true;
        for (variable, [from, to]) in self.claim.variables.iter().zip(sides) {
            let [lo, hi] = variable.range.each_ref().map(Option::as_ref);
            if lo.is_some_and(|lo| to < lo) || hi.is_some_and(|hi| from > hi) {
                return Status::Outside;
            }
            is_within &= lo.is_none_or(|lo| lo <= from) && hi.is_none_or(|hi| to <= hi);
        }
        let sides = sides.iter().map(|[lo, hi]| ARITHMETIC.between(lo, hi)).collect_vec();
        let Problem { tape, facts, .. } = &self.assumptions;
        let ranges = self.assumptions.ranges(&sides);
        let defined = defined(tape, &ranges);
        if facts.iter().any(|fact| fact.fails(&ranges)) {
            Status::Outside
        } else if is_within && facts.iter().all(|fact| defined[fact.node] && fact.holds(&ranges)) {
            Status::Inside
        } else {
            Status::Undecided
        }
    }
}

/// A box of the window after `depth` halvings of each axis, by its column and its row.
#[derive(Clone, Copy)]
struct Cell {
    depth: u32,
    index: [usize; 2],
}

pub(super) struct Paving {
    cells: Vec<(Cell, Status)>,
    /// How many of the smallest boxes there are along each axis, and the status of each by rows.
    counts: [usize; 2],
    raster: Vec<Status>,
    /// With one axis, the second runs from 0 to 1.
    window: Rect,
}

impl Paving {
    pub fn new(claim: &Claim, view: &View, job: &Job<'_>) -> Self {
        let (region, is_flat) = (Region::new(claim), view.axes.len() == 1);
        let status = |&Cell { depth, index }: &Cell| {
            let mut sides =
                view.exact_point.iter().map(|at| [at.clone(), at.clone()]).collect_vec();
            for ((&axis, [lo, hi]), index) in view.axes.iter().zip(&view.window).zip(index) {
                sides[axis] = [index, index + 1].map(|it| ((hi.clone() - lo) * it >> depth) + lo);
            }
            if depth > 3 && job.must_stop() { Status::Undecided } else { region.status(&sides) }
        };
        let work = region.assumptions.size() + view.point.len();
        let whole = Cell { depth: 0, index: [0; 2] };
        let mut paving = Self::of(vec![(whole, status(&whole))], 0, view);
        for depth in 1..=MAX_DEPTH[usize::from(!is_flat)] {
            let (undecided, mut cells): (Vec<_>, Vec<_>) =
                paving.cells.iter().copied().partition(|(_, status)| *status == Status::Undecided);
            let halves = iproduct!(undecided, 0..2, 0..if is_flat { 1 } else { 2 });
            let half = |((Cell { index: [i, j], .. }, _), right, up)| Cell {
                depth,
                index: [2 * i + right, 2 * j + up],
            };
            let open = halves.map(half).collect_vec();
            if open.is_empty() || open.len() * work > MAX_WORK {
                break;
            }
            cells.par_extend(open.par_iter().map(|cell| (*cell, status(cell))));
            let finer = Self::of(cells, depth, view);
            let changes = finer.raster.chunk_by(|a, b| a == b).count();
            if changes > MAX_CHANGES || depth > 3 && job.must_stop() {
                break;
            }
            paving = finer;
        }
        paving
    }

    /// `cells` cover the window, and none was halved more than `depth` times.
    fn of(cells: Vec<(Cell, Status)>, depth: u32, view: &View) -> Self {
        let is_flat = view.axes.len() == 1;
        let counts = [1 << depth, if is_flat { 1 } else { 1 << depth }];
        let mut raster = vec![Status::Undecided; counts[0] * counts[1]];
        for &(Cell { depth: own, index: [i, j] }, status) in &cells {
            let side = 1 << (depth - own);
            for row in j * side..counts[1].min((j + 1) * side) {
                raster[row * counts[0] + i * side..][..side].fill(status);
            }
        }
        let window = Rect { x: view.range(0), y: if is_flat { [0.0, 1.0] } else { view.range(1) } };
        Self { cells, counts, raster, window }
    }

    /// In the order of [`Status`]. They are exact, and add up to 1.
    pub fn shares(&self) -> [f64; 3] {
        let count = |status| self.raster.iter().filter(|&&it| it == status).count();
        [Status::Inside, Status::Outside, Status::Undecided]
            .map(|status| count(status) as f64 / self.raster.len() as f64)
    }

    pub fn at(&self, place: Point) -> Status {
        let index = |axis: usize, [lo, hi]: [f64; 2]| {
            (((place[axis] - lo) / (hi - lo) * self.counts[axis] as f64) as usize)
                .min(self.counts[axis] - 1)
        };
        self.raster[index(1, self.window.y) * self.counts[0] + index(0, self.window.x)]
    }

    /// The boxes that were halved at most `depth` times.
    pub fn boxes(&self, depth: u32) -> impl Iterator<Item = Rect> {
        self.cells.iter().filter(move |(cell, _)| cell.depth <= depth).map(|(cell, _)| {
            let corner =
                |step| cell.index.map(|it| (it + step) as f64 / f64::from(1 << cell.depth));
            Rect::hull([0, 1].map(|step| self.window.at(corner(step))))
        })
    }

    /// Outlines that together cover the boxes of the `chosen` statuses.
    pub fn outlines(&self, chosen: impl Fn(Status) -> bool) -> Vec<Vec<Point>> {
        let is_set = |[i, j]: [usize; 2]| chosen(self.raster[j * self.counts[0] + i]);
        self.window.staircases(self.counts, is_set)
    }
}
