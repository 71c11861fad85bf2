//! Paints a figure's shapes on a backend of plotters.

use itertools::Itertools;
use plotters::prelude::{Color, DrawingBackend, RGBColor, WHITE};

use super::{Figure, Item, Point, distance};
use crate::plot::PlotError;

/// A backend, whose coordinates are whole numbers of small units.
pub(super) struct Canvas<B> {
    pub backend: B,
    /// Units in a point.
    pub scale: f64,
    /// Whether lines are built from polygons. The bitmap backend's own wide lines wobble.
    pub outline_lines: bool,
}

pub(super) fn failed(error: impl ToString) -> PlotError {
    PlotError::Render(error.to_string())
}

impl<B: DrawingBackend> Canvas<B> {
    pub fn paint(&mut self, figure: &Figure) -> Result<(), PlotError> {
        self.rect([0.0; 2], figure.size(), WHITE)?;
        figure.items.iter().try_for_each(|item| match *item {
            Item::Polygon(ref outline, color) => self.polygon(outline, color),
            Item::Rect(rect, color) => {
                self.rect([rect.x[0], rect.y[0]], [rect.x[1], rect.y[1]], color)
            }
            Item::Disc(center, radius, color) => self.disc(center, radius, color),
            Item::Line(ref path, color, width) => self.line(path, color, width),
        })
    }

    pub fn at(&self, [x, y]: Point) -> (i32, i32) {
        ((x * self.scale).round() as i32, (y * self.scale).round() as i32)
    }

    fn length(&self, points: f64) -> u32 {
        (points * self.scale).round() as u32
    }

    /// Leaves out the corners in the middle of a level or upright stretch.
    fn corners(&self, path: &[Point]) -> Vec<(i32, i32)> {
        let mut corners: Vec<(i32, i32)> = Vec::new();
        for c in path.iter().map(|&point| self.at(point)).dedup() {
            if let [.., a, b] = corners[..]
                && ((a.0 == b.0 && b.0 == c.0) || (a.1 == b.1 && b.1 == c.1))
                && (a < b) == (b < c)
            {
                corners.pop();
            }
            corners.push(c);
        }
        corners
    }

    fn rect(&mut self, from: Point, to: Point, color: RGBColor) -> Result<(), PlotError> {
        let (from, to) = (self.at(from), self.at(to));
        self.backend.draw_rect(from, to, &color, true).map_err(failed)
    }

    fn polygon(&mut self, outline: &[Point], color: RGBColor) -> Result<(), PlotError> {
        let corners = self.corners(outline);
        self.backend.fill_polygon(corners, &color).map_err(failed)
    }

    fn disc(&mut self, center: Point, radius: f64, color: RGBColor) -> Result<(), PlotError> {
        let (center, radius) = (self.at(center), self.length(radius));
        self.backend.draw_circle(center, radius, &color, true).map_err(failed)
    }

    fn line(&mut self, path: &[Point], color: RGBColor, width: f64) -> Result<(), PlotError> {
        if !self.outline_lines {
            let (corners, style) = (self.corners(path), color.stroke_width(self.length(width)));
            return self.backend.draw_path(corners, &style).map_err(failed);
        }
        // A filled polygon includes its boundary, which is one unit wide.
        let half = (width - 1.0 / self.scale).max(0.0) / 2.0;
        for (a, b) in path.iter().copied().dedup().tuple_windows() {
            let [dx, dy] = [b[1] - a[1], a[0] - b[0]].map(|it| it * half / distance(a, b));
            let side = |[x, y]: Point, sign: f64| [x + sign * dx, y + sign * dy];
            self.polygon(&[side(a, 1.0), side(b, 1.0), side(b, -1.0), side(a, -1.0)], color)?;
        }
        path.iter().try_for_each(|&joint| self.disc(joint, half, color))
    }
}
