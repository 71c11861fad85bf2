//! Points, rectangles, arcs, dashes and clipping.

use std::f64::consts::TAU;

use itertools::Itertools;

pub(in crate::plot) type Point = [f64; 2];

/// A rectangle, by the lower and upper end of each coordinate.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(in crate::plot) struct Rect {
    pub x: [f64; 2],
    pub y: [f64; 2],
}

impl Rect {
    pub fn sized([x, y]: Point, width: f64, height: f64) -> Self {
        Self { x: [x, x + width], y: [y, y + height] }
    }

    pub fn around([x, y]: Point, width: f64, height: f64) -> Self {
        Self::sized([x - width / 2.0, y - height / 2.0], width, height)
    }

    /// The least rectangle that holds the points.
    pub fn hull(points: impl IntoIterator<Item = Point>) -> Self {
        let empty = [f64::INFINITY, f64::NEG_INFINITY];
        let widen = |[lo, hi]: [f64; 2], value: f64| [lo.min(value), hi.max(value)];
        points.into_iter().fold(Self { x: empty, y: empty }, |hull, [x, y]| Self {
            x: widen(hull.x, x),
            y: widen(hull.y, y),
        })
    }

    pub fn width(self) -> f64 {
        self.x[1] - self.x[0]
    }

    pub fn height(self) -> f64 {
        self.y[1] - self.y[0]
    }

    pub fn center(self) -> Point {
        [self.x, self.y].map(|[lo, hi]| lo.midpoint(hi))
    }

    /// The point at a share of the width and of the height.
    pub fn at(self, [across, up]: Point) -> Point {
        [self.x[0] + across * self.width(), self.y[0] + up * self.height()]
    }

    /// Cuts the rectangle into `counts` columns and rows, and outlines the cells that are set.
    ///
    /// Runs of cells are stacked into few polygons, since viewers show a seam where two meet. For
    /// the same reason, a patch covers each place where two do.
    pub fn staircases(
        self,
        counts: [usize; 2],
        is_set: impl Fn([usize; 2]) -> bool,
    ) -> Vec<Vec<Point>> {
        let place = |i: usize, j: f64| self.at([i as f64 / counts[0] as f64, j / counts[1] as f64]);
        // Each stack has its last run, and its left and right side so far.
        let (mut open, mut done) = (Vec::<([usize; 2], [Vec<Point>; 2])>::new(), Vec::new());
        for row in 0..=counts[1] {
            let cells = (0..counts[0]).chunk_by(|&column| row < counts[1] && is_set([column, row]));
            let runs = cells
                .into_iter()
                .filter(|run| run.0)
                .filter_map(|run| run.1.minmax().into_option());
            let (mut below, y) = (std::mem::take(&mut open), row as f64);
            let before = below.iter().map(|stack| stack.0).collect_vec();
            for run in runs.map(|(first, last)| [first, last + 1]) {
                let shared = |other: [usize; 2]| [run[0].max(other[0]), run[1].min(other[1])];
                let touches = |other: [usize; 2]| shared(other)[0] < shared(other)[1];
                let stack =
                    below.iter().position(|stack| touches(stack.0)).map(|it| below.remove(it));
                let (continued, mut sides) = stack.unwrap_or_default();
                for &other in before.iter().filter(|&&it| it != continued && touches(it)) {
                    let [from, to] = shared(other);
                    done.push(
                        Self::hull([place(from, y - 1.0), place(to, y + 1.0)]).outline().to_vec(),
                    );
                }
                for (side, column) in sides.iter_mut().zip(run) {
                    side.extend([place(column, y), place(column, y + 1.0)]);
                }
                open.push((run, sides));
            }
            done.extend(below.into_iter().map(|(_, [left, right])| {
                right.into_iter().chain(left.into_iter().rev()).collect()
            }));
        }
        done
    }

    pub fn grown(self, by: f64) -> Self {
        let [x, y] = [self.x, self.y].map(|[lo, hi]| [lo - by, hi + by]);
        Self { x, y }
    }

    /// The point of the rectangle that is nearest to the given one.
    pub fn nearest(self, [x, y]: Point) -> Point {
        [x.max(self.x[0]).min(self.x[1]), y.max(self.y[0]).min(self.y[1])]
    }

    pub fn contains(self, point: Point) -> bool {
        self.nearest(point) == point
    }

    pub fn intersection(self, other: Self) -> Option<Self> {
        let common = |a: [f64; 2], b: [f64; 2]| [a[0].max(b[0]), a[1].min(b[1])];
        let (x, y) = (common(self.x, other.x), common(self.y, other.y));
        (x[0] <= x[1] && y[0] <= y[1]).then_some(Self { x, y })
    }

    /// The corners, with the first again at the end.
    pub fn outline(self) -> [Point; 5] {
        [(0, 0), (1, 0), (1, 1), (0, 1), (0, 0)].map(|(i, j)| [self.x[i], self.y[j]])
    }

    /// The part of a polygon that is inside (Sutherland and Hodgman's method).
    pub(super) fn clip_polygon(self, mut polygon: Vec<Point>) -> Vec<Point> {
        for depth in self.depths() {
            let mut kept = Vec::new();
            for (index, &a) in polygon.iter().enumerate() {
                let b = polygon[(index + 1) % polygon.len()];
                kept.extend((depth(a) >= 0.0).then_some(a));
                kept.extend(crossing(a, b, &depth));
            }
            polygon = kept;
        }
        polygon
    }

    /// The stretches of a path that are inside.
    pub(super) fn clip_path(self, path: Vec<Point>) -> Vec<Vec<Point>> {
        let mut stretches = vec![path];
        for depth in self.depths() {
            let mut kept = Vec::new();
            for path in stretches {
                let mut inside = Vec::new();
                for (index, &a) in path.iter().enumerate() {
                    match depth(a) >= 0.0 {
                        true => inside.push(a),
                        false => kept.push(std::mem::take(&mut inside)),
                    }
                    inside.extend(path.get(index + 1).and_then(|&b| crossing(a, b, &depth)));
                }
                kept.push(inside);
            }
            kept.retain(|path| path.len() >= 2);
            stretches = kept;
        }
        stretches
    }

    /// For each side, how far a point is on its inner side.
    fn depths(self) -> [impl Fn(Point) -> f64; 4] {
        [(0, self.x[0], 1.0), (0, self.x[1], -1.0), (1, self.y[0], 1.0), (1, self.y[1], -1.0)]
            .map(|(axis, end, sign)| move |point: Point| sign * (point[axis] - end))
    }
}

fn crossing(a: Point, b: Point, depth: impl Fn(Point) -> f64) -> Option<Point> {
    let (from, to) = (depth(a), depth(b));
    ((from >= 0.0) != (to >= 0.0)).then(|| between(a, b, from / (from - to)))
}

pub(super) fn between(a: Point, b: Point, fraction: f64) -> Point {
    [0, 1].map(|axis| a[axis] + fraction * (b[axis] - a[axis]))
}

pub(in crate::plot) fn distance(a: Point, b: Point) -> f64 {
    (a[0] - b[0]).hypot(a[1] - b[1])
}

/// An arc from the first angle to the second, in steps of at most one degree.
pub(in crate::plot) fn arc([x, y]: Point, radius: f64, [from, to]: [f64; 2]) -> Vec<Point> {
    let steps = (to - from).abs().to_degrees().ceil().max(1.0);
    let angles = (0..=steps as u32).map(|step| from + (to - from) * f64::from(step) / steps);
    angles.map(|angle| [x + radius * angle.cos(), y + radius * angle.sin()]).collect()
}

pub(in crate::plot) fn circle(center: Point, radius: f64) -> Vec<Point> {
    arc(center, radius, [0.0, TAU])
}

/// Cuts a path into dashes, given the lengths of a dash and of a gap.
pub(super) fn dashes(path: &[Point], pattern: [f64; 2]) -> Vec<Vec<Point>> {
    let mut pieces = vec![Vec::from_iter(path.first().copied())];
    let mut left = pattern[0];
    for (mut from, to) in path.iter().copied().tuple_windows() {
        while distance(from, to) > left {
            from = between(from, to, left / distance(from, to));
            pieces.last_mut().into_iter().for_each(|piece| piece.push(from));
            left = pattern[pieces.len() % 2];
            pieces.push(vec![from]);
        }
        left -= distance(from, to);
        pieces.last_mut().into_iter().for_each(|piece| piece.push(to));
    }
    pieces.into_iter().step_by(2).collect()
}
