//! Heat maps as filled contours, which stay sharp at any size, and their colour bars.

use std::collections::BTreeMap;

use itertools::{Itertools, iproduct};
use plotters::style::RGBColor;
use rayon::prelude::*;

use super::axis::Step;
use super::geometry::between;
use super::palette::viridis;
use super::{Align, Axis, Figure, Panel, Point, Rect};

/// The distance between samples, in points.
const CELL: f64 = 0.8;
const MAX_BANDS: f64 = 30.0;
/// The corners of all contours together, which bounds the size of the file.
const MAX_CORNERS: usize = 36_000;
/// The value of a node that has none. It lies below every level.
const NOTHING: f64 = f64::MIN;

/// A column and a row of a [`Grid`].
type Node = [usize; 2];
/// An edge that a contour crosses: its higher node, then its lower.
type Edge = (Node, Node);

/// Samples of a function over a panel's window.
pub(in crate::plot) struct Grid {
    panel: Panel,
    /// The nodes along each axis. The outermost repeat the place of their neighbours and hold
    /// the least value, so that every contour closes along the frame.
    counts: [usize; 2],
    values: Vec<f64>,
}

/// Equal ranges of values, each with a colour. The outermost take in all values beyond them.
pub(in crate::plot) struct Bands {
    start: f64,
    step: f64,
    count: usize,
}

impl Bands {
    /// Bands with round ends that cover the range.
    pub fn covering(range: [f64; 2]) -> Self {
        Self::at_most(MAX_BANDS, range)
    }

    fn at_most(count: f64, [lo, hi]: [f64; 2]) -> Self {
        let step = Step::at_least(((hi - lo) / count).max(1e-14 * hi.abs())).size();
        let start = (lo / step).floor() * step;
        Self { start, step, count: (((hi - start) / step - 1e-9).ceil() as usize).max(2) }
    }

    fn level(&self, band: usize) -> f64 {
        self.start + band as f64 * self.step
    }

    fn of(&self, value: f64) -> usize {
        (((value - self.start) / self.step) as usize).min(self.count - 1)
    }

    fn color(&self, band: usize) -> RGBColor {
        viridis(band as f64 / (self.count - 1) as f64)
    }

    /// Whether a value's colour is so dark that text on it should be white.
    pub fn is_dark(&self, value: f64) -> bool {
        value < self.level(self.count / 2)
    }

    /// Draws the colour bar to the right of a panel.
    pub fn bar(&self, figure: &mut Figure, beside: &Panel, axis: Axis) {
        let frame = Rect { x: [7.0, 15.0].map(|gap| beside.frame.x[1] + gap), y: beside.frame.y };
        let top = self.level(self.count);
        let bar = Panel::new(frame, Rect { x: [0.0, 1.0], y: [self.start, top] });
        for band in 0..self.count {
            // Each band reaches the top, so that no seam shows between two.
            let bottom = bar.at([0.0, self.level(band)])[1];
            figure.fill_rect(Rect { y: [frame.y[0], bottom], ..frame }, self.color(band));
        }
        bar.side_axis(figure, axis, Align::Left);
    }
}

impl Grid {
    pub fn sample(panel: Panel, function: impl Fn(Point) -> f64 + Sync) -> Self {
        Self::sample_within(panel, usize::MAX, function)
    }

    /// A grid of at `most` about so many samples. The function may be NaN in places.
    pub fn sample_within(
        panel: Panel,
        most: usize,
        function: impl Fn(Point) -> f64 + Sync,
    ) -> Self {
        let sides = [panel.frame.width(), panel.frame.height()];
        let cell = CELL.max((sides[0] * sides[1] / most.max(1) as f64).sqrt());
        let counts = sides.map(|it| ((it / cell) as usize).max(4) + 3);
        let mut grid = Self { panel, counts, values: Vec::new() };
        // Of a NaN and a number, `max` takes the number.
        let value = |node| {
            if grid.is_rim(node) { NOTHING } else { function(grid.place(node)).max(NOTHING) }
        };
        grid.values = grid.nodes(0).collect_vec().into_par_iter().map(value).collect();
        grid
    }

    /// Each place with its value, or with NaN.
    pub fn samples(&self) -> impl Iterator<Item = (Point, f64)> {
        let value = |node| Some(self.value(node)).filter(|&it| it > NOTHING).unwrap_or(f64::NAN);
        self.nodes(0).filter(|&node| !self.is_rim(node)).map(move |it| (self.place(it), value(it)))
    }

    pub fn apply(&mut self, function: impl Fn(f64) -> f64) {
        self.values.iter_mut().filter(|it| **it > NOTHING).for_each(|it| *it = function(*it));
    }

    /// Outlines of the places that have no value.
    pub fn gaps(&self) -> Vec<Vec<Point>> {
        // A coarse raster bounds the size of the file.
        const SIDE: usize = 128;
        let node = |cell: Node| {
            [0, 1].map(|it| 1 + (2 * cell[it] + 1) * (self.counts[it] - 2) / (2 * SIDE))
        };
        self.panel.window.staircases([SIDE; 2], |cell| self.value(node(cell)) == NOTHING)
    }

    /// Bands for the range that keep the file small. A rugged map gets fewer, and then a coarser grid.
    pub fn affordable_bands(&mut self, range: [f64; 2]) -> Bands {
        self.spread();
        loop {
            let mut choices =
                [MAX_BANDS, 16.0, 8.0].into_iter().map(|it| Bands::at_most(it, range));
            if let Some(bands) = choices.find(|bands| self.corners(bands) <= MAX_CORNERS) {
                return bands;
            }
            let Rect { x, y } = self.panel.window;
            let index = |at: f64, [lo, hi]: [f64; 2], count: usize| {
                1 + ((at - lo) / (hi - lo) * (count - 3) as f64).round() as usize
            };
            let nearest = |[a, b]: Point| {
                self.value([index(a, x, self.counts[0]), index(b, y, self.counts[1])])
            };
            *self = Self::sample_within(self.panel, self.values.len() / 2, nearest);
        }
    }

    /// Carries values a little into the gaps, whose edges would otherwise take the lowest colour.
    fn spread(&mut self) {
        for _ in 0..3 {
            let value = |node @ [i, j]: Node| match self.value(node) {
                NOTHING if !self.is_rim(node) => {
                    let beside = [[i - 1, j], [i + 1, j], [i, j - 1], [i, j + 1]];
                    beside.map(|it| self.value(it)).into_iter().fold(NOTHING, f64::max)
                }
                value => value,
            };
            self.values = self.nodes(0).map(value).collect();
        }
    }

    /// How often the contours cross an edge of the grid, away from the frame.
    fn corners(&self, bands: &Bands) -> usize {
        let edges = self.nodes(1).flat_map(|[i, j]| [([i, j], [i + 1, j]), ([i, j], [i, j + 1])]);
        let inner = edges.filter(|&(a, b)| !self.is_rim(a) && !self.is_rim(b));
        inner.map(|(a, b)| bands.of(self.value(a)).abs_diff(bands.of(self.value(b)))).sum()
    }

    /// The lines on which the function crosses `level`.
    pub fn level_lines(&self, level: f64) -> Vec<Vec<Point>> {
        let pieces = |mut edges: Vec<Edge>| {
            edges.extend(edges.first().copied());
            let pieces =
                edges.split(|&(_, low)| self.value(low) == NOTHING).filter(|it| it.len() > 1);
            pieces.map(|piece| self.trace(piece, level)).collect_vec()
        };
        self.contours(level).into_iter().flat_map(pieces).collect()
    }

    /// Contours never cross, so painting the largest first leaves each place with the colour
    /// of the innermost one around it.
    pub fn draw(&self, figure: &mut Figure, bands: &Bands) {
        figure.fill_rect(self.panel.frame, bands.color(0));
        let loops = (1..bands.count).flat_map(|band| {
            self.contours(bands.level(band)).into_iter().map(move |edges| {
                let outline = self.trace(&edges, bands.level(band));
                let area = signed_area(&outline);
                (area.abs(), if area > 0.0 { band } else { band - 1 }, outline)
            })
        });
        for (_, band, outline) in loops.sorted_by(|a, b| b.0.total_cmp(&a.0)) {
            self.panel.fill(figure, &outline, bands.color(band));
        }
    }

    /// The nodes by column, but for the last `spare` columns and rows.
    fn nodes(&self, spare: usize) -> impl Iterator<Item = Node> + use<> {
        iproduct!(0..self.counts[0] - spare, 0..self.counts[1] - spare).map(Node::from)
    }

    fn is_rim(&self, node: Node) -> bool {
        node.into_iter().zip(self.counts).any(|(index, count)| index == 0 || index == count - 1)
    }

    fn place(&self, node: Node) -> Point {
        let ranges = [self.panel.window.x, self.panel.window.y];
        [0, 1].map(|axis| {
            let ([lo, hi], last) = (ranges[axis], self.counts[axis] - 3);
            lo + (hi - lo) * node[axis].saturating_sub(1).min(last) as f64 / last as f64
        })
    }

    fn value(&self, [column, row]: Node) -> f64 {
        self.values[column * self.counts[1] + row]
    }

    /// Marching squares. Each loop has the values of at least `level` on its left.
    fn contours(&self, level: f64) -> Vec<Vec<Edge>> {
        let mut next = BTreeMap::new();
        for [i, j] in self.nodes(1) {
            let corners = [[i, j], [i + 1, j], [i + 1, j + 1], [i, j + 1]];
            let high = corners.map(|node| self.value(node) >= level);
            for side in (0..4).filter(|side| high[*side] && !high[(side + 1) % 4]) {
                let rise = (side + 2..side + 5).find(|corner| high[corner % 4]).unwrap_or(side + 4);
                let exit = (corners[rise % 4], corners[(rise - 1) % 4]);
                next.insert((corners[side], corners[(side + 1) % 4]), exit);
            }
        }
        let mut loops = Vec::new();
        while let Some((_, start)) = next.pop_first() {
            let edges = std::iter::successors(Some(start), |edge| next.remove(edge));
            loops.push(edges.collect());
        }
        loops
    }

    fn trace(&self, edges: &[Edge], level: f64) -> Vec<Point> {
        let crossing = |&(high, low): &Edge| {
            let fraction = (self.value(high) - level) / (self.value(high) - self.value(low));
            between(self.place(high), self.place(low), fraction)
        };
        edges.iter().map(crossing).collect()
    }
}

/// Twice the area, positive if the outline runs counter-clockwise.
fn signed_area(outline: &[Point]) -> f64 {
    let Some(&[x, y]) = outline.first() else { return 0.0 };
    let spokes = outline.iter().map(|point| [point[0] - x, point[1] - y]);
    spokes.tuple_windows().map(|(a, b)| a[0] * b[1] - a[1] * b[0]).sum()
}
