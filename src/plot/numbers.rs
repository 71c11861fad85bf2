//! Numbers as a figure shows them. Bounds are rounded in the direction that keeps them true.

use std::cmp::Ordering;

use rug::float::Round;
use rug::{Float, Rational};

use crate::exact::exact_text;

/// The longest exact text that is shown in full.
const MAX_EXACT: usize = 12;

/// To the nearest, with `digits` significant digits.
pub(super) fn about(value: f64, digits: usize) -> String {
    significant(&Float::with_val(f64::MANTISSA_DIGITS, value), digits, Round::Nearest)
}

/// Never below the value.
pub(super) fn at_most(value: &Rational, digits: usize) -> String {
    directed(value, digits, Round::Up)
}

/// Never above the value.
pub(super) fn at_least(value: &Rational, digits: usize) -> String {
    directed(value, digits, Round::Down)
}

/// "= 0.6", or "≈ 0.123457" where the exact value is long.
pub(super) fn equals(value: &Rational) -> String {
    match exact_text(value) {
        text if text.len() <= MAX_EXACT => format!("= {}", text.replace('-', "−")),
        _ => format!("≈ {}", about(value.to_f64(), 6)),
    }
}

/// A count with commas between the thousands.
pub(super) fn count(value: usize) -> String {
    match value {
        0..1000 => value.to_string(),
        _ => format!("{},{:03}", count(value / 1000), value % 1000),
    }
}

fn directed(value: &Rational, digits: usize, round: Round) -> String {
    // A short decimal has no exact binary form, and would be rounded past itself.
    let (binary, error) = Float::with_val_round(256, value, round);
    let nearest = significant(&binary, digits, Round::Nearest);
    let is_exact = crate::exact::parse_number(&nearest).is_ok_and(|shown| shown == *value);
    if is_exact && error != Ordering::Equal { nearest } else { significant(&binary, digits, round) }
}

fn significant(value: &Float, digits: usize, round: Round) -> String {
    let (negative, mantissa, exponent) = value.to_sign_string_exp_round(10, Some(digits), round);
    // The value is 0.mantissa times ten to this.
    let Some(exponent) = exponent else { return mantissa };
    let (sign, mantissa) = (if negative { "−" } else { "" }, mantissa.trim_end_matches('0'));
    let pointed = |digits: &str, at: usize| match digits.split_at_checked(at) {
        Some((whole, fraction)) if !fraction.is_empty() => format!("{whole}.{fraction}"),
        _ => format!("{digits:0<at$}"),
    };
    match exponent {
        -4..=0 => format!("{sign}0.{}{mantissa}", "0".repeat(exponent.unsigned_abs() as usize)),
        1..=9 => format!("{sign}{}", pointed(mantissa, exponent as usize)),
        _ => format!("{sign}{}e{}", pointed(mantissa, 1), exponent - 1).replace('-', "−"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bounds_are_rounded_outward_and_short_values_stay() {
        let third = Rational::from((-1, 3));
        assert_eq!([at_least(&third, 3), at_most(&third, 3)], ["−0.334", "−0.333"]);
        assert_eq!(at_most(&Rational::from((9978, 10_000)), 8), "0.9978");
        assert_eq!(at_least(&Rational::from((9978, 10_000)), 8), "0.9978");
        assert_eq!([1200.0, 0.0, 2.5e-7].map(|it| about(it, 4)), ["1200", "0", "2.5e−7"]);
        assert_eq!(count(1_002_003), "1,002,003");
    }
}
