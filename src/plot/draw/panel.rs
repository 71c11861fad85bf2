//! A frame on the page that shows a window of the plane.

use std::f64::consts::TAU;

use itertools::Itertools;
use plotters::style::RGBColor;

use super::axis::Ticks;
use super::geometry::dashes;
use super::palette::{BLACK, GRID, WHITE};
use super::text::{HEIGHT, Placed};
use super::{Align, Axis, Figure, MARGIN, Mark, Point, Rect, Stroke, Text, WIDTH, distance};

const FRAME: Stroke = Stroke::solid(BLACK, 0.6);
const TICK: f64 = 2.5;
/// A label that is farther than this from its point gets a line to it.
const LEADER_FROM: f64 = 9.0;
/// The least distance between a point and its label.
const NEAREST: f64 = 4.0;

/// Draws in the coordinates of the data, clipped to the frame.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Panel {
    pub(in crate::plot) frame: Rect,
    pub(in crate::plot) window: Rect,
}

impl Panel {
    /// The frame's left and right, top and bottom; then the ends of the window's x and y.
    pub fn extents(&self) -> [[f64; 2]; 4] {
        [self.frame.x, self.frame.y, self.window.x, self.window.y]
    }

    pub(in crate::plot) fn new(frame: Rect, window: Rect) -> Self {
        Self { frame, window }
    }

    /// A panel with one scale on both axes, which shows at least `window`.
    pub(in crate::plot) fn equal(frame: Rect, window: Rect) -> Self {
        let unit = (window.width() / frame.width()).max(window.height() / frame.height());
        let window = Rect::around(window.center(), unit * frame.width(), unit * frame.height());
        Self { frame, window }
    }

    /// A panel with one scale on both axes, which shows just `window` and is as high as that takes.
    pub(in crate::plot) fn of_width(corner: Point, width: f64, window: Rect) -> Self {
        Self { frame: Rect::sized(corner, width, width * window.height() / window.width()), window }
    }

    /// A point's place on the page.
    pub(in crate::plot) fn at(&self, [x, y]: Point) -> Point {
        let Self { frame, window } = self;
        [
            frame.x[0] + (x - window.x[0]) / window.width() * frame.width(),
            frame.y[1] - (y - window.y[0]) / window.height() * frame.height(),
        ]
    }

    /// The point that is drawn at a place on the page.
    fn under(&self, place: Point) -> Point {
        Self { frame: self.window, window: self.frame }.at(place)
    }

    /// Outlines the window that another panel enlarges, unless it is too small to make out.
    pub(in crate::plot) fn outline(&self, figure: &mut Figure, enlarged: Rect) {
        if enlarged.width() / self.window.width() * self.frame.width() > 8.0 {
            self.line(figure, &enlarged.outline(), Stroke::solid(BLACK, 0.6));
        }
    }

    fn path(&self, points: &[Point]) -> Vec<Point> {
        points.iter().map(|&point| self.at(point)).collect()
    }

    pub(in crate::plot) fn fill(&self, figure: &mut Figure, outline: &[Point], color: RGBColor) {
        figure.fill(self.frame.clip_polygon(self.path(outline)), color);
    }

    /// Draws a line, which labels will avoid.
    pub(in crate::plot) fn line(&self, figure: &mut Figure, path: &[Point], stroke: Stroke) {
        for stretch in self.frame.clip_path(self.path(path)) {
            figure.line(&stretch, stroke);
            figure.avoid(&stretch);
        }
    }

    /// Draws a marker, which labels will avoid.
    pub(in crate::plot) fn mark(&self, figure: &mut Figure, point: Point, mark: Mark) {
        let at = self.at(point);
        if self.frame.grown(1e-6).contains(at) {
            figure.mark(at, mark);
            figure.obstacles.push(Rect::around(at, 0.0, 0.0).grown(mark.reach()));
        }
    }

    /// Names a point, in the nearest place that is clear of text, lines and markers.
    pub(in crate::plot) fn label(&self, figure: &mut Figure, point: Point, text: Text) {
        self.label_in(figure, point, text, |_| BLACK);
    }

    /// As [`label`](Self::label), in the colour that `ink` gives for the place that is found.
    pub(in crate::plot) fn label_in(
        &self,
        figure: &mut Figure,
        point: Point,
        text: Text,
        ink: impl Fn(Point) -> RGBColor,
    ) {
        let at = self.at(point);
        // A place that straddles light and dark suits neither ink.
        let is_even =
            |place: &Rect| place.outline().map(|it| ink(self.under(it))).iter().all_equal();
        let places = || self.clear_places(figure, at, text.width(), NEAREST);
        let nearest = places().find(is_even).or_else(|| places().next());
        if let Some(place) = nearest {
            figure.caption(at, place, text, ink(self.under(place.center())));
        }
    }

    /// Names an area: on the given point of it if that is clear, else with a line to that point.
    pub(in crate::plot) fn label_area(&self, figure: &mut Figure, point: Point, text: Text) {
        let at = self.at(point);
        let centered =
            Some(Rect::around(at, text.width(), HEIGHT)).filter(|&it| self.is_clear(figure, it));
        let beside = || self.clear_places(figure, at, text.width(), LEADER_FROM + 3.0).next();
        if let Some(place) = centered.or_else(beside) {
            figure.caption(at, place, text, BLACK);
        }
    }

    /// Names a point among many: close by, where the name's white ground hides the fewest of them.
    pub(in crate::plot) fn label_among(
        &self,
        figure: &mut Figure,
        point: Point,
        text: Text,
        crowd: &[Point],
    ) {
        const CHOICES: usize = 60;
        let at = self.at(point);
        let crowd = self.path(crowd);
        let hidden =
            |place: &Rect| crowd.iter().filter(|&&it| place.grown(3.0).contains(it)).count();
        let places = self.clear_places(figure, at, text.width(), NEAREST).take(CHOICES);
        if let Some(place) = places.min_by_key(hidden) {
            figure.fill_rect(place.grown(0.5), WHITE);
            figure.caption(at, place, text, BLACK);
        }
    }

    /// The places for a label at least `from` away from `at`, the nearest first.
    fn clear_places(
        &self,
        figure: &Figure,
        at: Point,
        width: f64,
        from: f64,
    ) -> impl Iterator<Item = Rect> {
        // In sixteenths of a turn from the right: the diagonals and axes first.
        const DIRECTIONS: [u8; 16] = [2, 6, 4, 0, 8, 14, 10, 12, 1, 3, 5, 7, 9, 11, 13, 15];
        let steps = if self.frame.contains(at) { 30 } else { 0 };
        let gaps = (0..steps).map(move |step| from + 1.5 * f64::from(step));
        let places = itertools::iproduct!(gaps, DIRECTIONS).map(move |(gap, direction)| {
            let (sin, cos) = (TAU * f64::from(direction) / 16.0).sin_cos();
            let beside =
                |along: f64, size: f64| gap * along + (1.5 * along).clamp(-1.0, 1.0) * size / 2.0;
            Rect::around([at[0] + beside(cos, width), at[1] - beside(sin, HEIGHT)], width, HEIGHT)
        });
        places.filter(move |&place| self.is_clear(figure, place))
    }

    fn is_clear(&self, figure: &Figure, place: Rect) -> bool {
        let place = place.grown(1.0);
        let texts = figure.texts.iter().map(Placed::bounds);
        let mut taken = figure.obstacles.iter().copied().chain(texts);
        self.frame.intersection(place) == Some(place)
            && taken.all(|other| other.intersection(place).is_none())
    }

    /// Draws a grid, then the `data`, then the axes and the heading.
    pub(in crate::plot) fn chart(
        &self,
        figure: &mut Figure,
        heading: Text,
        [x, y]: [Axis; 2],
        data: impl FnOnce(&mut Figure),
    ) {
        self.grid(figure, &x, &y);
        data(figure);
        self.axes(figure, heading, x, y);
    }

    /// Draws faint lines at the ticks. Call it before the data.
    pub(in crate::plot) fn grid(&self, figure: &mut Figure, x: &Axis, y: &Axis) {
        let (stroke, Rect { x: across, y: down }) = (Stroke::solid(GRID, 0.4), self.frame);
        for (value, _) in x.clone().fit(self.window.x, self.frame.width(), true).labels {
            figure.line(&down.map(|y| [self.at([value, 0.0])[0], y]), stroke);
        }
        for (value, _) in y.clone().fit(self.window.y, self.frame.height(), false).labels {
            figure.line(&across.map(|x| [x, self.at([0.0, value])[1]]), stroke);
        }
    }

    /// Draws the frame, both axes, and a heading above. Call it after the data.
    pub(in crate::plot) fn axes(&self, figure: &mut Figure, heading: Text, x: Axis, y: Axis) {
        let frame = self.frame;
        let Ticks { title, labels } = x.fit(self.window.x, frame.width(), true);
        for (value, label) in labels {
            let x = self.at([value, 0.0])[0];
            figure.line(&[[x, frame.y[1]], [x, frame.y[1] + TICK]], FRAME);
            // The outermost labels stick out, towards the page's edge or another panel's labels.
            let place = Rect::around([x, frame.y[1] + 9.0], label.width(), HEIGHT);
            let meets = |other: &Placed| other.bounds().intersection(place).is_some();
            if place.x[1] < WIDTH - 1.0 && !figure.texts.iter().any(meets) {
                figure.text(label, place.center(), Align::Center);
            }
        }
        let middle = frame.center()[0].min(WIDTH - MARGIN - title.width() / 2.0);
        figure.text(title, [middle, frame.y[1] + 21.0], Align::Center);
        let heading = heading.shortened(WIDTH - MARGIN - frame.x[0]);
        figure.text(heading, [frame.x[0], frame.y[0] - 8.5], Align::Left);
        self.side_axis(figure, y, Align::Right);
    }

    /// Draws the frame and an upright axis: to the left if labels align to the right.
    pub(super) fn side_axis(&self, figure: &mut Figure, axis: Axis, align: Align) {
        let frame = self.frame;
        let (edge, outward) = match align {
            Align::Right => (frame.x[0], -1.0),
            _ => (frame.x[1], 1.0),
        };
        let Ticks { title, labels } = axis.fit(self.window.y, frame.height(), false);
        let widest = labels.iter().map(|(_, label)| label.width()).fold(0.0, f64::max);
        for (value, label) in labels {
            let y = self.at([0.0, value])[1];
            figure.line(&[[edge, y], [edge + outward * TICK, y]], FRAME);
            figure.text(label, [edge + outward * (TICK + 2.0), y], align);
        }
        let middle = frame.center()[1].max(1.0 + title.width() / 2.0);
        let at = [edge + outward * (TICK + widest + 10.0), middle];
        figure.place(Placed { text: title, at, align: Align::Center, upright: true, color: BLACK });
        figure.line(&frame.outline(), FRAME);
        figure.panels.push(*self);
    }
}

impl Figure {
    fn avoid(&mut self, path: &[Point]) {
        let pieces = dashes(path, [1.0, 0.5]).into_iter();
        self.obstacles.extend(pieces.map(Rect::hull));
    }

    fn caption(&mut self, point: Point, place: Rect, text: Text, color: RGBColor) {
        let end = place.grown(0.8).nearest(point);
        if distance(point, end) > LEADER_FROM {
            self.line(&[point, end], Stroke::solid(BLACK, 0.4));
            self.avoid(&[point, end]);
        }
        self.place(Placed {
            text,
            at: place.center(),
            align: Align::Center,
            upright: false,
            color,
        });
    }
}
