//! Lines of text, measured in the embedded font.

use std::sync::LazyLock;

use ab_glyph::{Font, FontRef, GlyphId};
use itertools::Itertools;
use plotters::style::RGBColor;

use super::{Point, Rect};

/// The size of all text, in points.
pub(super) const SIZE: f64 = 8.0;
/// From the middle of a line to its baseline.
const DROP: f64 = 0.35 * SIZE;
/// From the top of a line's ink to the bottom.
pub(super) const HEIGHT: f64 = 1.15 * SIZE;

/// DejaVu Sans, upright and oblique.
pub(super) static FACES: [LazyLock<Face>; 2] = [
    LazyLock::new(|| Face::new("DejaVuSans", dejavu::sans::regular(), 0.0)),
    LazyLock::new(|| Face::new("DejaVuSans-Oblique", dejavu::sans::oblique(), -11.0)),
];

/// A font that is built into the program.
pub(super) struct Face {
    pub name: &'static str,
    pub bytes: &'static [u8],
    pub font: FontRef<'static>,
    /// In degrees, counter-clockwise from upright.
    pub slant: f32,
}

impl Face {
    fn new(name: &'static str, bytes: &'static [u8], slant: f32) -> Self {
        let font = FontRef::try_from_slice(bytes).expect("the embedded fonts are well formed");
        Self { name, bytes, font, slant }
    }

    /// A character's width in points.
    pub fn advance(&self, character: char) -> f64 {
        match self.font.glyph_id(character) {
            // A viewer takes a missing glyph from another font, where it may be a full em wide.
            GlyphId(0) => SIZE,
            id => f64::from(self.font.h_advance_unscaled(id)) * SIZE / units_per_em(&self.font),
        }
    }
}

/// A line of characters, each italic or not.
#[derive(Debug, Clone, Default)]
pub(in crate::plot) struct Text(Vec<(char, bool)>);

/// A glyph of a font, and its distance from the start of the line.
pub(super) struct Glyph {
    pub font: &'static FontRef<'static>,
    pub id: GlyphId,
    pub character: char,
    pub italic: bool,
    pub start: f64,
    pub end: f64,
}

impl Text {
    /// Text from the user: nothing in it is markup. What XML cannot hold is replaced.
    pub fn plain(text: &str) -> Self {
        let shown = text.chars().map(|character| match character {
            _ if character.is_whitespace() => ' ',
            '\u{fffe}' | '\u{ffff}' | '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => {
                char::REPLACEMENT_CHARACTER
            }
            _ if character.is_control() => char::REPLACEMENT_CHARACTER,
            _ => character,
        });
        Self(shown.map(|character| (character, false)).collect())
    }

    /// Text in which the letters between two `$` are italic.
    pub fn math(markup: &str) -> Self {
        let parts = markup.split('$').enumerate().flat_map(|(index, part)| {
            part.chars().map(move |it| (it, index % 2 == 1 && it.is_alphabetic()))
        });
        Self(parts.collect())
    }

    /// A name from a claim.
    pub fn variable(name: &str) -> Self {
        Self(Self::plain(name).0.into_iter().map(|(it, _)| (it, it.is_alphabetic())).collect())
    }

    /// A piece of a claim, with printers' signs, and with names in italics unless they are called.
    pub fn formula(source: &str) -> Self {
        const SIGNS: [(&str, &str); 7] = [
            ("<=", "≤"),
            (">=", "≥"),
            ("==", "="),
            ("!=", "≠"),
            ("**", "^"),
            ("*", "·"),
            ("-", "−"),
        ];
        let source =
            SIGNS.iter().fold(source.to_owned(), |text, (from, to)| text.replace(from, to));
        let is_name = |it: char| it.is_alphanumeric() || it == '_';
        let pieces = source.split_inclusive(|it| !is_name(it)).map(|piece| {
            let word = piece.trim_end_matches(|it| !is_name(it));
            let is_upright = piece.ends_with('(')
                || ["and", "or", "not"].contains(&word)
                || word.starts_with(|it: char| it.is_ascii_digit());
            if is_upright { Self::plain(piece) } else { Self::variable(piece) }
        });
        pieces.fold(Self::default(), Self::then)
    }

    pub fn then(mut self, other: Self) -> Self {
        self.0.extend(other.0);
        self
    }

    pub fn width(&self) -> f64 {
        self.glyphs().last().map_or(0.0, |glyph| glyph.end)
    }

    /// The text, with its middle left out if it is wider than `width`. Names often differ only
    /// at one end.
    pub fn shortened(self, width: f64) -> Self {
        if self.width() <= width {
            return self;
        }
        let keeping = |count: usize| {
            let (head, tail) = (&self.0[..count.div_ceil(2)], &self.0[self.0.len() - count / 2..]);
            Self([head, &[('…', false)], tail].concat())
        };
        let fitting = (0..self.0.len().min(width as usize)).map(keeping);
        fitting.take_while(|text| text.width() <= width).last().unwrap_or_default()
    }

    /// Breaks the text at spaces into lines no wider than `width`.
    pub fn wrapped(&self, width: f64) -> Vec<Self> {
        let mut lines: Vec<Self> = Vec::new();
        for word in self.0.split(|&(character, _)| character == ' ') {
            let word = Self(word.to_vec()).shortened(width);
            let longer = |line: &Self| line.clone().then(Self::plain(" ")).then(word.clone());
            match lines.last_mut() {
                Some(line) if longer(line).width() <= width => *line = longer(line),
                _ => lines.push(word),
            }
        }
        lines
    }

    /// The stretches of one style, and whether each is italic.
    pub(super) fn runs(&self) -> impl Iterator<Item = (String, bool)> {
        let runs = self.0.chunk_by(|a, b| a.1 == b.1);
        runs.map(|run| (run.iter().map(|&(character, _)| character).collect(), run[0].1))
    }

    pub(super) fn glyphs(&self) -> Vec<Glyph> {
        let (mut end, mut previous) = (0.0, None);
        let glyphs = self.0.iter().map(|&(character, italic)| {
            let face = &FACES[usize::from(italic)];
            let font = &face.font;
            let (id, unit) = (font.glyph_id(character), SIZE / units_per_em(font));
            let kerning = match previous.replace((id, italic)) {
                Some((before, style)) if style == italic => font.kern_unscaled(before, id),
                _ => 0.0,
            };
            let start = end + f64::from(kerning) * unit;
            end = start + face.advance(character);
            Glyph { font, id, character, italic, start, end }
        });
        glyphs.collect_vec()
    }

    pub(super) fn missing_characters(&self) -> impl Iterator<Item = char> {
        self.glyphs().into_iter().filter(|glyph| glyph.id.0 == 0).map(|glyph| glyph.character)
    }
}

pub(super) fn units_per_em(font: &FontRef<'_>) -> f64 {
    font.units_per_em().map_or(1.0, f64::from)
}

/// Which part of a line is at its anchor.
#[derive(Debug, Clone, Copy)]
pub(in crate::plot) enum Align {
    Left,
    Center,
    Right,
}

/// Text on the page.
#[derive(Debug)]
pub(super) struct Placed {
    pub text: Text,
    pub at: Point,
    pub align: Align,
    /// Whether it reads from bottom to top.
    pub upright: bool,
    pub color: RGBColor,
}

impl Placed {
    /// The place that is so far along the line from the anchor, and so far below its middle.
    pub fn offset(&self, along: f64, below: f64) -> Point {
        let [x, y] = self.at;
        if self.upright { [x + below, y - along] } else { [x + along, y + below] }
    }

    /// The anchor's place on the baseline.
    pub fn baseline(&self) -> Point {
        self.offset(0.0, DROP)
    }

    /// The place on the baseline that is so far from the start of the line.
    pub fn on_baseline(&self, along: f64) -> Point {
        self.offset(self.start() + along, DROP)
    }

    /// Where the line starts, along it from the anchor.
    pub fn start(&self) -> f64 {
        match self.align {
            Align::Left => 0.0,
            Align::Center => -self.text.width() / 2.0,
            Align::Right => -self.text.width(),
        }
    }

    pub fn bounds(&self) -> Rect {
        let (start, half) = (self.start(), HEIGHT / 2.0);
        Rect::hull([self.offset(start, -half), self.offset(start + self.text.width(), half)])
    }
}
