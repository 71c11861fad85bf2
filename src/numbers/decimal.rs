//! Exact rounding to significant digits, and the two ways to write the result.

use std::ops::Range;

use rug::ops::Pow;
use rug::{Float, Rational};

use crate::exact::exact_text;

#[derive(Clone, Copy)]
pub(super) enum Round {
    Down,
    Nearest,
    Up,
}

/// The power of ten of the first digit; 0 for zero.
pub(super) fn exponent(value: &Rational) -> i32 {
    if *value == 0 {
        return 0;
    }
    let size = value.clone().abs();
    // The nearest power is the right one or the next, however the logarithm was rounded.
    let nearest = Float::with_val(64, &size).log10().to_f64().round() as i32;
    if ten_to(nearest) > size { nearest - 1 } else { nearest }
}

pub(super) fn rounded(value: &Rational, digits: usize, round: Round) -> Rational {
    let unit = ten_to(exponent(value) + 1 - digits as i32);
    let units = value.clone() / &unit;
    unit * match round {
        Round::Down => units.floor(),
        Round::Nearest => units.round(),
        Round::Up => units.ceil(),
    }
}

/// A decimal in full if its exponent is among the `plain` ones, and otherwise like `2.5e-7`.
pub(super) fn written(decimal: &Rational, plain: Range<i32>) -> String {
    match exponent(decimal) {
        power if plain.contains(&power) => exact_text(decimal),
        power => format!("{}e{power}", exact_text(&(decimal / ten_to(power)))),
    }
}

fn ten_to(power: i32) -> Rational {
    Rational::from(10).pow(power)
}
