//! Reads and writes numbers exactly: `0.1` is 1/10.

use rug::{Complete, Integer, Rational};

/// The most characters in a number.
pub(crate) const MAX_NUMBER_LENGTH: usize = 100_000;
/// The largest magnitude of the exponent after `e`.
pub(crate) const MAX_DECIMAL_EXPONENT: u32 = 10_000;

/// Why a text is not a number.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum NumberError {
    /// The text has none of the accepted forms.
    #[error("not a number; write one like 2, -0.25, 1e-9 or 3/5")]
    Malformed,
    /// A fraction over zero.
    #[error("the denominator is zero")]
    ZeroDenominator,
    /// Too many characters.
    #[error("the number is longer than the limit of {MAX_NUMBER_LENGTH} characters")]
    TooLong,
    /// Too large an exponent.
    #[error("the decimal exponent is beyond the limit of ±{MAX_DECIMAL_EXPONENT}")]
    ExponentTooLarge,
}

impl NumberError {
    pub(crate) fn is_limit(&self) -> bool {
        matches!(self, Self::TooLong | Self::ExponentTooLarge)
    }
}

/// Reads a decimal (`-0.25`, `1e-9`) or a quotient of two (`3/5`), with no rounding.
pub fn parse_number(text: &str) -> Result<Rational, NumberError> {
    if text.len() > MAX_NUMBER_LENGTH {
        return Err(NumberError::TooLong);
    }
    // Certificates are mostly small integers.
    if let Ok(integer) = text.parse::<i64>() {
        return Ok(integer.into());
    }
    let text = text.trim().replace('−', "-");
    let Some((numerator, denominator)) = text.split_once('/') else {
        return parse_decimal(&text);
    };
    let denominator = parse_decimal(denominator.trim())?;
    if denominator == 0 {
        return Err(NumberError::ZeroDenominator);
    }
    Ok(parse_decimal(numerator.trim())? / denominator)
}

fn parse_decimal(text: &str) -> Result<Rational, NumberError> {
    let (negative, text) = split_sign(text);
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits = parse_digits(&format!("{whole}{fraction}"))?;
    let (shrinks, exponent) = split_sign(exponent);
    let exponent = parse_digits(exponent)?
        .to_u32()
        .filter(|&exponent| exponent <= MAX_DECIMAL_EXPONENT)
        .ok_or(NumberError::ExponentTooLarge)?;
    let (up, down) = if shrinks { (0, exponent) } else { (exponent, 0) };
    let ten_to = |power: u32| Integer::u_pow_u(10, power).complete();
    let value = Rational::from((digits * ten_to(up), ten_to(down + fraction.len() as u32)));
    Ok(if negative { -value } else { value })
}

fn split_sign(text: &str) -> (bool, &str) {
    match text.strip_prefix('-') {
        Some(rest) => (true, rest),
        None => (false, text.strip_prefix('+').unwrap_or(text)),
    }
}

/// GMP's own reader also takes signs, spaces and underscores.
fn parse_digits(text: &str) -> Result<Integer, NumberError> {
    if !text.bytes().all(|byte| byte.is_ascii_digit()) {
        return Err(NumberError::Malformed);
    }
    text.parse().map_err(|_| NumberError::Malformed)
}

/// Writes a decimal where one is exact, and a fraction otherwise.
pub(crate) fn exact_text(value: &Rational) -> String {
    let twos = value.denom().find_one(0).unwrap_or(0);
    let (rest, fives) = (value.denom() >> twos).complete().remove_factor(&5.into());
    let places = twos.max(fives);
    if rest != 1 || places == 0 {
        return value.to_string();
    }
    let scaled = Integer::u_pow_u(10, places).complete() * value.numer() / value.denom();
    let digits = scaled.abs().to_string();
    let digits = "0".repeat((places as usize + 1).saturating_sub(digits.len())) + &digits;
    let (whole, fraction) = digits.split_at(digits.len() - places as usize);
    format!("{}{whole}.{fraction}", if *value < 0 { "-" } else { "" })
}

/// The length of the numerator and the denominator together.
pub(crate) fn size_in_bits(value: &Rational) -> u32 {
    value.numer().significant_bits() + value.denom().significant_bits()
}
