//! Sorts the boxes of a panel by whether the assumptions hold.

use itertools::{Itertools, iproduct};
use rayon::prelude::*;

use super::region::{Region, Status};
use super::view::View;
use crate::claim::Claim;
use crate::job::Job;
use crate::plot::draw::{Point, Rect};

/// How often an axis is halved at most, with one axis and with two.
const MAX_DEPTH: [u32; 2] = [12, 9];
/// Changes of status along all rows together, which bounds the size of the file.
const MAX_CHANGES: usize = 4_500;
/// Nodes times boxes, in one round: a second or two.
const MAX_WORK: usize = 1 << 21;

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
                sides[axis] = [index, index + 1].map(|it| (((hi.clone() - lo) * it) >> depth) + lo);
            }
            if depth > 3 && job.must_stop() { Status::Undecided } else { region.status(&sides) }
        };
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
            if open.is_empty() || open.len() * region.size() > MAX_WORK {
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
