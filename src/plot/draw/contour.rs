//! Heat maps as filled contours, which stay sharp at any size, and their colour bars.

use std::collections::BTreeMap;

use itertools::{Itertools, iproduct};
use plotters::style::RGBColor;

use super::axis::Step;
use super::geometry::between;
use super::palette::viridis;
use super::{Align, Axis, Figure, Panel, Point, Rect, Text};

/// The distance between samples, in points.
const CELL: f64 = 0.8;
const MAX_BANDS: f64 = 30.0;

/// A column and a row of a [`Grid`].
type Node = [usize; 2];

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
    pub fn covering([lo, hi]: [f64; 2]) -> Self {
        let step = Step::at_least(((hi - lo) / MAX_BANDS).max(1e-14 * hi.abs())).size();
        let start = (lo / step).floor() * step;
        Self { start, step, count: (((hi - start) / step - 1e-9).ceil() as usize).max(2) }
    }

    fn level(&self, band: usize) -> f64 {
        self.start + band as f64 * self.step
    }

    fn color(&self, band: usize) -> RGBColor {
        viridis(band as f64 / (self.count - 1) as f64)
    }

    /// Whether a value's colour is so dark that text on it should be white.
    pub fn is_dark(&self, value: f64) -> bool {
        value < self.level(self.count / 2)
    }

    /// Draws the colour bar to the right of a panel.
    pub fn bar(&self, figure: &mut Figure, beside: &Panel, title: Text) {
        let frame = Rect { x: [7.0, 15.0].map(|gap| beside.frame.x[1] + gap), y: beside.frame.y };
        let top = self.level(self.count);
        let bar = Panel::new(frame, Rect { x: [0.0, 1.0], y: [self.start, top] });
        for band in 0..self.count {
            // Each band reaches the top, so that no seam shows between two.
            let bottom = bar.at([0.0, self.level(band)])[1];
            figure.fill_rect(Rect { y: [frame.y[0], bottom], ..frame }, self.color(band));
        }
        bar.side_axis(figure, Axis::linear(title), Align::Left);
    }
}

impl Grid {
    pub fn sample(panel: Panel, function: impl Fn(Point) -> f64) -> Self {
        let counts = [panel.frame.width(), panel.frame.height()].map(|it| (it / CELL) as usize + 3);
        let mut grid = Self { panel, counts, values: Vec::new() };
        let value = |node| if grid.is_rim(node) { f64::MIN } else { function(grid.place(node)) };
        grid.values = grid.nodes(0).map(value).collect();
        grid
    }

    /// The least sample among the places that `counts`.
    pub fn least(&self, counts: impl Fn(Point) -> bool) -> f64 {
        let nodes = self.nodes(0).filter(|&node| !self.is_rim(node) && counts(self.place(node)));
        nodes.map(|node| self.value(node)).fold(f64::INFINITY, f64::min)
    }

    /// Contours never cross, so painting the largest first leaves each place with the colour
    /// of the innermost one around it.
    pub fn draw(&self, figure: &mut Figure, bands: &Bands) {
        figure.fill_rect(self.panel.frame, bands.color(0));
        let loops = (1..bands.count).flat_map(|band| {
            self.contours(bands.level(band)).into_iter().map(move |outline| {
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
    fn contours(&self, level: f64) -> Vec<Vec<Point>> {
        // An edge that the contour crosses is named by its higher node, then its lower.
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
        let crossing = |(high, low): (Node, Node)| {
            let fraction = (self.value(high) - level) / (self.value(high) - self.value(low));
            between(self.place(high), self.place(low), fraction)
        };
        let mut loops = Vec::new();
        while let Some((_, start)) = next.pop_first() {
            let edges = std::iter::successors(Some(start), |edge| next.remove(edge));
            loops.push(edges.map(crossing).collect());
        }
        loops
    }
}

/// Twice the area, positive if the outline runs counter-clockwise.
fn signed_area(outline: &[Point]) -> f64 {
    let Some(&[x, y]) = outline.first() else { return 0.0 };
    let spokes = outline.iter().map(|point| [point[0] - x, point[1] - y]);
    spokes.tuple_windows().map(|(a, b)| a[0] * b[1] - a[1] * b[0]).sum()
}
