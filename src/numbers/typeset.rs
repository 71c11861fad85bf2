//! Numbers as a figure shows them: short, and with a true minus sign.

use super::decimal::{Round, rounded, written};
use crate::exact::{Rational, exact_text};

/// The longest exact text that is shown in full.
const MAX_EXACT: usize = 12;

/// To the nearest, with `digits` significant digits.
pub(crate) fn about(value: f64, digits: usize) -> String {
    let shown = Rational::from_f64(value).map(|it| significant(&it, digits, Round::Nearest));
    shown.unwrap_or_else(|| signed(&value.to_string().replace("inf", "∞")))
}

/// Never below the value.
pub(crate) fn at_most(value: &Rational, digits: usize) -> String {
    significant(value, digits, Round::Up)
}

/// Never above the value.
pub(crate) fn at_least(value: &Rational, digits: usize) -> String {
    significant(value, digits, Round::Down)
}

/// "= 0.6", or "≈ 0.123457" where the exact value is long.
pub(crate) fn equals(value: &Rational) -> String {
    match exact_text(value) {
        text if text.len() <= MAX_EXACT => format!("= {}", signed(&text)),
        _ => format!("≈ {}", significant(value, 6, Round::Nearest)),
    }
}

/// A count with commas between the thousands.
pub(crate) fn count(value: usize) -> String {
    match value {
        0..1000 => value.to_string(),
        _ => format!("{},{:03}", count(value / 1000), value % 1000),
    }
}

fn significant(value: &Rational, digits: usize, round: Round) -> String {
    signed(&written(&rounded(value, digits, round), -5..9))
}

fn signed(text: &str) -> String {
    text.replace('-', "−")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bounds_are_rounded_outward_and_short_values_stay() {
        let third = Rational::from((-1, 3));
        assert_eq!([at_least(&third, 3), at_most(&third, 3)], ["−0.334", "−0.333"]);
        assert_eq!(at_most(&Rational::from((1234, 10_000)), 8), "0.1234");
        assert_eq!(at_least(&Rational::from((1234, 10_000)), 8), "0.1234");
        assert_eq!([1200.0, 0.0, 2.5e-7].map(|it| about(it, 4)), ["1200", "0", "2.5e−7"]);
        assert_eq!(count(1_002_003), "1,002,003");
    }
}
