//! What one cell holds.

use crate::read::Decimal;

/// How spreadsheets, R, pandas and SQL write "no value".
const MISSING: [&str; 12] =
    ["", "na", "n/a", "nan", "-nan", "null", "none", "?", "-", ".", "#n/a", "<na>"];
/// Marks that can only stand between thousands.
const SPACERS: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Cell {
    Missing,
    Text,
    /// Its value under each decimal mark. At least one is there.
    Number {
        point: Option<f64>,
        comma: Option<f64>,
    },
}

impl Cell {
    pub fn parse(text: &str) -> Self {
        if let Ok(value) = text.parse::<f64>() {
            let comma = if text.contains('.') { grouped(text, ',', '.') } else { Some(value) };
            return if value.is_nan() {
                Self::Missing
            } else {
                Self::Number { point: Some(value), comma }
            };
        }
        if text == "∞" {
            return Self::parse("inf");
        }
        if MISSING.iter().any(|mark| text.eq_ignore_ascii_case(mark)) {
            return Self::Missing;
        }
        match (grouped(text, '.', ','), grouped(text, ',', '.')) {
            (None, None) => Self::Text,
            (point, comma) => Self::Number { point, comma },
        }
    }

    pub fn is_number(self) -> bool {
        matches!(self, Self::Number { .. })
    }

    /// Whether it could mark an unreachable pair.
    pub fn is_gap(self) -> bool {
        self == Self::Missing || self.value(Decimal::Point) == Some(f64::INFINITY)
    }

    pub fn value(self, decimal: Decimal) -> Option<f64> {
        match (self, decimal) {
            (Self::Number { point, .. }, Decimal::Point) => point,
            (Self::Number { comma, .. }, Decimal::Comma) => comma,
            _ => None,
        }
    }
}

/// A number with the decimal `mark`, whose whole part may be in threes between `separator`s.
fn grouped(text: &str, mark: char, separator: char) -> Option<f64> {
    let (sign, digits) = match text.strip_prefix(['-', '−']) {
        Some(digits) => (-1.0, digits),
        None => (1.0, text.strip_prefix('+').unwrap_or(text)),
    };
    if !digits.starts_with(|c: char| c.is_ascii_digit() || c == mark) {
        return None;
    }
    let (whole, fraction) = digits.split_once(mark).unwrap_or((digits, ""));
    let separates = |c: char| c == separator || SPACERS.contains(&c);
    if fraction.contains(separates) {
        return None;
    }
    if whole.contains(separates) {
        let mut groups = whole.split(separates);
        let first = groups.next()?;
        let in_threes = groups.all(|it| it.len() == 3 && it.bytes().all(|b| b.is_ascii_digit()));
        if !in_threes || first.len() > 3 || first.starts_with('0') {
            return None;
        }
    }
    let plain = digits.replace(separates, "").replace(mark, ".");
    plain.parse::<f64>().ok().map(|value| sign * value)
}

/// Whether text is a number with something around it, such as `$12`, `12 kg` or `(12)`.
pub(super) fn is_decorated_number(text: &str) -> bool {
    // `<50K` names a class, not an amount.
    let bare = text.trim_start_matches(|c: char| !c.is_alphanumeric() && !matches!(c, '<' | '>'));
    let bare = bare.trim_end_matches(|c: char| !c.is_numeric());
    Cell::parse(bare).is_number() || (!bare.is_empty() && bare.chars().all(char::is_numeric))
}
