//! Choosing short rationals.

use rug::ops::Pow;
use rug::{Float, Integer};

use crate::exact::Rational;

/// The rational with the least denominator in `[lo, hi]`, and of those the nearest to zero.
pub(crate) fn simplest_between(lo: &Rational, hi: &Rational) -> Rational {
    if *lo <= 0 && *hi >= 0 {
        return Rational::new();
    } else if *hi < 0 {
        return -simplest_between(&-hi.clone(), &-lo.clone());
    }
    // Follows the continued fractions of both ends until they part.
    let ((mut a, mut b), (mut c, mut d)) =
        (lo.clone().into_numer_denom(), hi.clone().into_numer_denom());
    let (mut last, mut before) =
        ((Integer::from(1), Integer::new()), (Integer::new(), Integer::from(1)));
    loop {
        let (mut whole, rest) = a.div_rem_floor(b.clone());
        c -= &whole * &d;
        let parts = rest == 0 || c >= d;
        if parts && rest != 0 {
            whole += 1;
        }
        before.0 += &whole * &last.0;
        before.1 += &whole * &last.1;
        if parts {
            return before.into();
        }
        std::mem::swap(&mut last, &mut before);
        (a, b, c, d) = (d, c, b, rest);
    }
}

/// The nearest double. rug's own conversion rounds towards zero.
pub(crate) fn nearest_double(value: &Rational) -> f64 {
    Float::with_val(f64::MANTISSA_DIGITS, value).to_f64()
}

/// About log₂|value|, to within 1.
pub(crate) fn binary_exponent(value: &Rational) -> i32 {
    value.numer().significant_bits() as i32 - value.denom().significant_bits() as i32
}

/// The power of ten at or below a positive `value`.
pub(crate) fn power_of_ten_below(value: &Rational) -> Rational {
    let estimate = Float::with_val(64, value).log10().to_f64().floor() as i32;
    let power = Rational::from(10).pow(estimate);
    if power > *value { power / 10 } else { power }
}

/// The greatest multiple of `unit` that is at most `value`.
pub(crate) fn round_down(value: &Rational, unit: &Rational) -> Rational {
    (value.clone() / unit).floor() * unit
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn simplest_has_the_least_denominator() {
        let fractions: Vec<Rational> =
            (1..14).flat_map(|q| (-20..20).map(move |p| (p, q).into())).collect();
        for (lo, hi) in fractions
            .iter()
            .step_by(7)
            .flat_map(|lo| fractions.iter().step_by(5).map(move |hi| (lo, hi)))
        {
            if lo <= hi {
                let simplest = simplest_between(lo, hi);
                let first = fractions.iter().find(|it| (lo..=hi).contains(it)).unwrap();
                assert!(
                    (lo..=hi).contains(&&simplest) && simplest.denom() == first.denom(),
                    "{lo} {hi}"
                );
            }
        }
    }
}
