//! Numbers for people to read. Bounds are rounded in the direction that keeps them true.

mod decimal;
pub(crate) mod typeset;

use std::ops::Range;

use crate::exact::{Rational, exact_text};
use decimal::{Round, exponent, rounded, written};

/// The significant digits of a cost.
const DIGITS: usize = 8;
/// Costs with these exponents are written in full.
const PLAIN: Range<i32> = -5..15;

/// To the nearest, with all the digits of a large whole part.
pub(crate) fn number(value: f64) -> String {
    double(value, DIGITS, Round::Nearest)
}

/// Never above the value.
pub(crate) fn at_least(value: f64) -> String {
    double(if value > 0.0 && value.is_subnormal() { 0.0 } else { value }, DIGITS, Round::Down)
}

/// Never below the value, with `digits` significant digits.
pub(crate) fn at_most(value: f64, digits: usize) -> String {
    double(value, digits, Round::Up)
}

/// A fraction as a percentage, rounded up.
pub(crate) fn percent(fraction: f64) -> String {
    let shown = Rational::from_f64(fraction).map(|it| whole(&(it * 100), 3, Round::Up));
    shown.unwrap_or_else(|| fraction.to_string()) + "%"
}

/// `count` things, such as "1 point" or "2 points".
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// To the nearest, with `digits` significant digits.
pub(crate) fn about(value: &Rational, digits: usize) -> String {
    significant(value, digits, Round::Nearest)
}

/// The ends of an interval, rounded outward to `digits` significant digits.
pub(crate) fn around([lo, hi]: &[Rational; 2], digits: usize) -> [String; 2] {
    [significant(lo, digits, Round::Down), significant(hi, digits, Round::Up)]
}

fn significant(value: &Rational, digits: usize, round: Round) -> String {
    let decimal = rounded(value, digits, round);
    let plain = exact_text(&decimal);
    if plain.len() <= digits + 8 { plain } else { written(&decimal, 0..0) }
}

/// The number as a decimal, rounded up if it has none.
pub(crate) fn decimal_above(value: &Rational) -> String {
    let text = exact_text(value);
    let digits = (text.len() as i32 + 21 + exponent(value)) as usize;
    if text.contains('/') { exact_text(&rounded(value, digits, Round::Up)) } else { text }
}

/// The shorter of the fraction and the decimal.
pub(crate) fn shortest(value: &Rational) -> String {
    std::cmp::min_by_key(exact_text(value), value.to_string(), |text| {
        text.len().saturating_sub(2).max(4)
    })
}

fn double(value: f64, digits: usize, round: Round) -> String {
    Rational::from_f64(value).map_or_else(|| value.to_string(), |it| whole(&it, digits, round))
}

/// Never rounds away the digits before the point of a number that is written in full.
fn whole(value: &Rational, digits: usize, round: Round) -> String {
    let before_point = Some(exponent(value)).filter(|it| PLAIN.contains(it)).map_or(0, |it| it + 1);
    written(&rounded(value, digits.max(before_point.max(0) as usize), round), PLAIN)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bounds_are_rounded_outward() {
        assert_eq!(number(50f64.sqrt()), "7.0710678");
        assert_eq!(number(234600221.0), "234600221");
        assert_eq!(at_least(2.0 / 3.0), "0.66666666");
        assert_eq!(at_least(0.999_999_999_9), "0.99999999");
        assert_eq!(at_least(2e20 / 3.0), "6.6666666e19");
        assert_eq!(at_least(21.0), "21");
        assert_eq!(at_least(5e-324), "0");
        assert_eq!(at_most(1.0 / 3.0, 3), "0.334");
        assert_eq!(at_most(9.9991e-7, 3), "1e-6");
        assert_eq!([percent(0.0), percent(0.25), percent(0.1)], ["0%", "25%", "10.1%"]);
    }

    #[test]
    fn rationals_keep_the_digits_asked_for() {
        let third = Rational::from((1, 3));
        assert_eq!(about(&third, 4), "0.3333");
        assert_eq!(about(&(third.clone() / 10u64.pow(12)), 4), "3.333e-13");
        assert_eq!(decimal_above(&third), format!("0.{}4", "3".repeat(22)));
    }
}
