//! Legends.

use plotters::style::RGBColor;

use super::palette::GREY;
use super::{Align, Figure, LEADING, MARGIN, Mark, Point, Rect, Stroke, Text, WIDTH};

const KEY_WIDTH: f64 = 16.0;
/// From the left of a key to its text.
const INDENT: f64 = KEY_WIDTH + 5.0;

/// A sample of what is drawn.
#[derive(Debug, Clone, Copy)]
pub(in crate::plot) enum Key {
    Area(RGBColor),
    Line(Stroke),
    /// A short upright line.
    Tick(Stroke),
    Mark(Mark),
    Curve(Stroke, Mark),
}

/// Keys, and what they stand for.
#[derive(Default)]
pub(in crate::plot) struct Legend(Vec<(Key, Text)>);

impl Legend {
    pub fn add(&mut self, key: Key, text: Text) {
        self.0.push((key, text));
    }

    /// Adds an entry whose text is in the markup of [`Text::math`].
    pub fn math(&mut self, key: Key, markup: &str) {
        self.add(key, Text::math(markup));
    }

    /// Draws the entries one below the other, from `corner` to the page's right margin.
    pub fn column(self, figure: &mut Figure, [left, top]: Point) {
        let mut y = top + LEADING / 2.0;
        for (key, text) in self.0 {
            key.draw(figure, [left, y]);
            for line in text.wrapped(WIDTH - MARGIN - left - INDENT) {
                figure.text(line, [left + INDENT, y], Align::Left);
                y += LEADING - 1.5;
            }
            y += 3.5;
        }
    }

    /// Draws the entries side by side, below all else, in as many rows as it takes.
    pub fn rows(self, figure: &mut Figure) {
        let (mut x, mut y) = (MARGIN, figure.bottom() + LEADING);
        for (key, text) in self.0 {
            let text = text.shortened(WIDTH - 2.0 * MARGIN - INDENT);
            let width = INDENT + text.width();
            if x + width > WIDTH - MARGIN {
                (x, y) = (MARGIN, y + LEADING + 1.0);
            }
            key.draw(figure, [x, y]);
            figure.text(text, [x + INDENT, y], Align::Left);
            x += width + 12.0;
        }
    }
}

impl Key {
    fn draw(self, figure: &mut Figure, [left, y]: Point) {
        let middle = [left + KEY_WIDTH / 2.0, y];
        if let Self::Area(color) = self {
            let patch = Rect::around(middle, KEY_WIDTH - 2.0, 7.5);
            figure.fill_rect(patch, color);
            figure.line(&patch.outline(), Stroke::solid(GREY, 0.4));
        }
        if let Self::Line(stroke) | Self::Curve(stroke, _) = self {
            figure.line(&[[left, y], [left + KEY_WIDTH, y]], stroke);
        }
        if let Self::Tick(stroke) = self {
            figure.line(&[y - 4.0, y + 4.0].map(|y| [middle[0], y]), stroke);
        }
        if let Self::Mark(mark) | Self::Curve(_, mark) = self {
            figure.mark(middle, mark);
        }
    }
}
