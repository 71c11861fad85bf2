//! Numbers for people to read. Bounds are rounded in the direction that keeps them true.

use rug::Rational;

use crate::exact::parse_number;

/// The significant digits of a cost.
const DIGITS: i32 = 8;

/// To the nearest, with all the digits of a large whole part.
pub(in crate::cli) fn number(value: f64) -> String {
    rounded(value, DIGITS).0
}

/// Never above the value.
pub(in crate::cli) fn at_least(value: f64) -> String {
    // The last place of a subnormal number's text may be too small for a double.
    directed(if value > 0.0 && value.is_subnormal() { 0.0 } else { value }, DIGITS, -1.0)
}

/// Never below the value, with `digits` significant digits.
pub(in crate::cli) fn at_most(value: f64, digits: i32) -> String {
    directed(value, digits, 1.0)
}

/// A fraction as a percentage, rounded up.
pub(in crate::cli) fn percent(fraction: f64) -> String {
    let product = 100.0 * fraction;
    let rounded_down = fraction.mul_add(100.0, -product) > 0.0;
    format!("{}%", at_most(if rounded_down { product.next_up() } else { product }, 3))
}

/// `count` things, such as "1 point" or "2 points".
pub(in crate::cli) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

fn directed(value: f64, digits: i32, sign: f64) -> String {
    let (text, unit) = rounded(value, digits);
    match (parse_number(&text), Rational::from_f64(value)) {
        (Ok(shown), Some(exact)) if shown != exact && (shown < exact) == (sign > 0.0) => {
            rounded(shown.to_f64() + sign * unit, digits).0
        }
        _ => text,
    }
}

/// The text, and the unit of its last place.
fn rounded(value: f64, digits: i32) -> (String, f64) {
    if value == 0.0 || !value.is_finite() {
        return (value.abs().to_string(), 0.0);
    }
    let exponent = value.abs().log10().floor() as i32;
    let trimmed = |text: &str| match text.contains('.') {
        true => text.trim_end_matches('0').trim_end_matches('.').to_owned(),
        false => text.to_owned(),
    };
    if (-5..15).contains(&exponent) {
        let places = (digits - 1 - exponent).max(0);
        return (trimmed(&format!("{value:.*}", places as usize)), 10f64.powi(-places));
    }
    let text = format!("{value:.*e}", digits as usize - 1);
    let (mantissa, power) = text.split_once('e').unwrap_or((&text, "0"));
    (format!("{}e{power}", trimmed(mantissa)), 10f64.powf(f64::from(exponent + 1 - digits)))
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
        assert_eq!(percent(0.0), "0%");
    }
}
