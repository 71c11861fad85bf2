//! Markers.

use std::f64::consts::TAU;

use plotters::style::RGBColor;

use super::palette::{SERIES, WHITE};
use super::{Figure, Item, Point, Stroke};

#[derive(Debug, Clone, Copy, PartialEq)]
pub(in crate::plot) enum Shape {
    Disc,
    Square,
    Triangle,
    Diamond,
    Wedge,
    Pointer,
    Star,
    Cross,
}

/// A shape with a size and colours.
#[derive(Debug, Clone, Copy)]
pub(in crate::plot) struct Mark {
    shape: Shape,
    /// The radius of a disc that looks as large.
    radius: f64,
    fill: Option<RGBColor>,
    edge: Option<Stroke>,
}

impl Mark {
    pub const fn filled(shape: Shape, radius: f64, color: RGBColor) -> Self {
        Self { shape, radius, fill: Some(color), edge: None }
    }

    pub const fn hollow(shape: Shape, radius: f64, color: RGBColor) -> Self {
        Self { shape, radius, fill: None, edge: Some(Stroke::solid(color, 0.9)) }
    }

    /// The marker of one of the [`SERIES`].
    pub fn series(index: usize, radius: f64) -> Self {
        use Shape::{Diamond, Disc, Pointer, Square, Triangle, Wedge};
        let shapes: [Shape; SERIES.len()] = [Disc, Triangle, Square, Diamond, Wedge, Pointer];
        Self::filled(shapes[index], radius, SERIES[index])
    }

    pub const fn edged(self, color: RGBColor) -> Self {
        Self { edge: Some(Stroke::solid(color, 0.5)), ..self }
    }

    /// A white marker with a dark edge, which shows on any ground.
    pub const fn outlined(shape: Shape, radius: f64) -> Self {
        Self::filled(shape, radius, WHITE).edged(super::palette::BLACK)
    }

    /// How far the marker reaches from its centre.
    pub(super) fn reach(self) -> f64 {
        self.radius * self.corners().1
    }

    /// The number of corners, their distance over the radius, and the first one's turn from the top.
    fn corners(self) -> (u32, f64, f64) {
        match self.shape {
            Shape::Disc => (32, 1.0, 0.0),
            Shape::Square | Shape::Cross => (4, 1.25, 0.125),
            Shape::Triangle => (3, 1.4, 0.0),
            Shape::Diamond => (4, 1.25, 0.0),
            Shape::Wedge => (3, 1.4, 0.5),
            Shape::Pointer => (3, 1.4, 0.25),
            Shape::Star => (10, 1.5, 0.0),
        }
    }

    fn outline(self, [x, y]: Point) -> Vec<Point> {
        let (count, _, turn) = self.corners();
        let corners = (0..count).map(|corner| {
            let notch = self.shape == Shape::Star && corner % 2 == 1;
            let reach = self.reach() * if notch { 0.45 } else { 1.0 };
            let angle = TAU * (turn + f64::from(corner) / f64::from(count));
            [x + reach * angle.sin(), y - reach * angle.cos()]
        });
        corners.collect()
    }
}

impl Figure {
    pub(in crate::plot) fn mark(&mut self, at: Point, mark: Mark) {
        let mut outline = mark.outline(at);
        match (mark.shape, mark.fill) {
            (Shape::Disc, Some(color)) => self.items.push(Item::Disc(at, mark.radius, color)),
            (_, Some(color)) => self.fill(outline.clone(), color),
            (_, None) => {}
        }
        match (mark.shape, mark.edge) {
            (Shape::Cross, Some(edge)) => {
                self.line(&[outline[0], outline[2]], edge);
                self.line(&[outline[1], outline[3]], edge);
            }
            (_, Some(edge)) => {
                outline.push(outline[0]);
                self.line(&outline, edge);
            }
            (_, None) => {}
        }
    }
}
