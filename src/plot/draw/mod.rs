//! The drawing layer: a figure is laid out once, in points, and then rendered in any format.

mod axis;
mod bitmap;
mod contour;
mod geometry;
mod legend;
mod mark;
pub(super) mod palette;
mod panel;
mod pdf;
mod render;
mod svg;
mod text;

use plotters::style::RGBColor;

pub(super) use axis::{Axis, window};
pub(super) use contour::{Bands, Grid};
pub(super) use geometry::{Point, Rect, arc, circle, distance};
pub(super) use legend::{Key, Legend};
pub(super) use mark::{Mark, Shape};
pub(crate) use panel::Panel;
pub(super) use text::{Align, Text};

use super::PlotError;
use text::Placed;

/// The width of every figure, in points: the 6.5 inches of a letter page's text.
pub(super) const WIDTH: f64 = 468.0;
/// The space that is kept clear along the edges.
pub(super) const MARGIN: f64 = 4.0;
/// The distance between lines of text.
pub(super) const LEADING: f64 = 11.5;

/// A file format.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Format {
    Svg,
    Pdf,
    Png { dpi: u32 },
}

/// How a line is drawn. Lengths are in points.
#[derive(Debug, Clone, Copy)]
pub(super) struct Stroke {
    color: RGBColor,
    width: f64,
    /// The lengths of a dash and of a gap.
    dashes: Option<[f64; 2]>,
}

impl Stroke {
    pub const fn solid(color: RGBColor, width: f64) -> Self {
        Self { color, width, dashes: None }
    }

    pub const fn dashed(color: RGBColor, width: f64) -> Self {
        Self { color, width, dashes: Some([3.5, 2.5]) }
    }

    pub const fn dotted(color: RGBColor, width: f64) -> Self {
        Self { color, width, dashes: Some([0.4, 2.0]) }
    }
}

#[derive(Debug)]
enum Item {
    Polygon(Vec<Point>, RGBColor),
    Rect(Rect, RGBColor),
    Disc(Point, f64, RGBColor),
    Line(Vec<Point>, RGBColor, f64),
}

/// Shapes in the order of painting, and text above them. The origin is at the top left.
#[derive(Debug, Default)]
pub(crate) struct Figure {
    title: String,
    items: Vec<Item>,
    texts: Vec<Placed>,
    panels: Vec<Panel>,
    /// What labels must not cover, besides other text.
    obstacles: Vec<Rect>,
    /// The lowest place that is in use.
    bottom: f64,
}

impl Figure {
    /// The `title` is for screen readers and is not drawn: a paper has its own caption.
    pub(super) fn new(title: &str) -> Self {
        Self { title: title.to_owned(), ..Self::default() }
    }

    /// The width and height in points.
    pub fn size(&self) -> [f64; 2] {
        [WIDTH, (self.bottom + MARGIN).ceil()]
    }

    /// The panels that have axes, in the order of drawing.
    pub fn panels(&self) -> &[Panel] {
        &self.panels
    }

    /// The characters of the text that the embedded font lacks.
    pub fn missing_characters(&self) -> String {
        use itertools::Itertools;
        self.texts.iter().flat_map(|placed| placed.text.missing_characters()).unique().collect()
    }

    /// The contents of the file.
    pub fn encode(&self, format: Format) -> Result<Vec<u8>, PlotError> {
        match format {
            Format::Svg => svg::encode(self).map(String::into_bytes),
            Format::Pdf => pdf::encode(self),
            Format::Png { dpi } => bitmap::encode(self, dpi),
        }
    }

    /// The lowest place that is in use.
    pub(super) fn bottom(&self) -> f64 {
        self.bottom
    }

    pub(super) fn fill(&mut self, outline: Vec<Point>, color: RGBColor) {
        if outline.len() >= 3 {
            self.items.push(Item::Polygon(outline, color));
        }
    }

    pub(super) fn fill_rect(&mut self, rect: Rect, color: RGBColor) {
        self.items.push(Item::Rect(rect, color));
    }

    pub(super) fn line(&mut self, path: &[Point], stroke: Stroke) {
        let pieces = match stroke.dashes {
            Some(pattern) => geometry::dashes(path, pattern),
            None => vec![path.to_vec()],
        };
        let lines = pieces.into_iter().map(|piece| Item::Line(piece, stroke.color, stroke.width));
        self.items.extend(lines);
    }

    /// Writes a line of text whose middle is at the height of `at`.
    pub(super) fn text(&mut self, text: Text, at: Point, align: Align) {
        self.place(Placed { text, at, align, upright: false, color: palette::BLACK });
    }

    /// Writes a paragraph across the page, below all else.
    pub(super) fn note(&mut self, text: &Text) {
        self.bottom += 3.0;
        for line in text.wrapped(WIDTH - 2.0 * MARGIN) {
            self.text(line, [MARGIN, self.bottom + 6.5], Align::Left);
        }
    }

    fn place(&mut self, placed: Placed) {
        self.bottom = self.bottom.max(placed.bounds().y[1]);
        self.texts.push(placed);
    }
}
