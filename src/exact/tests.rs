//! Each operation contains the exact result for rationals drawn from its operands.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use rug::Float;
use rug::float::Round;
use rug::ops::Pow;

use super::*;

fn rational() -> impl Strategy<Value = Rational> {
    let ordinary = (-999i64..=999, 1i64..999).prop_map(Rational::from);
    let extreme = (any::<i64>(), -2000i32..2000).prop_map(|(m, e)| Rational::from((m, 3)) << e);
    prop_oneof![Just(Rational::new()), (-2..=2).prop_map(Rational::from), ordinary, extreme]
}

/// An interval, in either arithmetic and sometimes unbounded, and a rational inside it.
fn operand() -> impl Strategy<Value = (Interval, Rational)> {
    (rational(), rational(), 0..=4, any::<bool>(), 0..12).prop_map(
        |(a, b, quarters, exact, open)| {
            let (lo, hi) = if a <= b { (a, b) } else { (b, a) };
            let mut interval =
                Arithmetic { bits: 32, exact_bits: if exact { 1500 } else { 0 } }.between(&lo, &hi);
            if open == 0 || open == 2 {
                interval.lo = Bound::infinite(32, Round::Down);
            }
            if open == 1 || open == 2 {
                interval.hi = Bound::infinite(32, Round::Up);
            }
            (interval, (hi - &lo) * quarters / 4 + &lo)
        },
    )
}

fn contains(interval: &Interval, value: Rational) -> bool {
    let value = Bound::Exact(value, Arithmetic::rounded(32));
    interval.lo <= value && value <= interval.hi
}

fn contains_root(interval: &Interval, square: &Rational) -> bool {
    let squared = |end: &Bound| end.to_rational().map(Rational::square);
    interval.is_nonnegative()
        && squared(&interval.lo).is_some_and(|lo| lo <= *square)
        && squared(&interval.hi).is_none_or(|hi| hi >= *square)
}

const FUNCTIONS: [Function; 12] = {
    use Function::*;
    [
        Exp,
        Log,
        Sin,
        Cos,
        Atan,
        Asin,
        Acos,
        Erf,
        Fraction(1, 3),
        Fraction(17, 10),
        Fraction(-1, 1),
        Fraction(1, 2),
    ]
};
/// Far more bits than any operand has, so that differences of values keep many.
const FINE: u32 = 2600;

/// MPFR's value, with none of the code under test.
fn reference(function: Function, x: &Rational) -> Float {
    let x = Float::with_val(FINE, x);
    match function {
        Function::Exp => x.exp(),
        Function::Log => x.ln(),
        Function::Sin => x.sin(),
        Function::Cos => x.cos(),
        Function::Atan => x.atan(),
        Function::Asin => x.asin(),
        Function::Acos => x.acos(),
        Function::Erf => x.erf(),
        Function::Fraction(..) if x < 0 => Float::with_val(FINE, f64::NAN),
        Function::Fraction(p, q) => x.pow(Float::with_val(FINE, p) / q),
    }
}

/// Whether the interval comes within a share of 2^−`bits` of the value.
fn nearly_contains(interval: &Interval, value: Float, bits: u32) -> bool {
    let blur = value.clone().abs() >> bits;
    interval.lo <= Bound::Rounded(value.clone() + &blur)
        && interval.hi >= Bound::Rounded(value - blur)
}

proptest! {
    #![proptest_config(Config {
        cases: 400, rng_seed: RngSeed::Fixed(2), failure_persistence: None, ..Config::default()
    })]

    #[test]
    fn functions_contain_their_values((a, x) in operand()) {
        for function in FUNCTIONS {
            let (range, value) = (function.range(&a), reference(function, &x));
            prop_assert!(range.lo <= range.hi && range.lo < Bound::infinite(32, Round::Up) && range.hi > Bound::infinite(32, Round::Down));
            prop_assert!(!value.is_finite() || nearly_contains(&range, value.clone(), 2000), "{:?}", function);
            prop_assert!(!function.is_defined(&a, false) || !value.is_nan());
        }
    }

    /// Ranges of all widths around a peak, near zero and far out.
    #[test]
    fn waves_reach_their_peaks(quarter in -9i64..9, far in 0u32..40, below in 0u32..700, above in 0u32..700) {
        let peak = (Float::with_val(FINE, rug::float::Constant::Pi) * (quarter << far | 1) / 2u8).to_rational().unwrap();
        for (function, x) in [(Function::Sin, peak.clone()), (Function::Cos, peak * 2u8)] {
            let a = Arithmetic::rounded(40).between(&(x.clone() - Rational::from((below, 100))), &(x.clone() + Rational::from((above, 100))));
            prop_assert!(nearly_contains(&function.range(&a), reference(function, &x), 2000));
        }
    }

    /// Each derivative is held against a central difference of the function itself.
    #[test]
    fn derivatives_contain_difference_quotients(hundredths in -350i32..350, width in 0i32..40, which in 0..FUNCTIONS.len()) {
        let (function, arithmetic) = (FUNCTIONS[which], Arithmetic::rounded(64));
        let (x, step) = (Rational::from((2 * hundredths + 1, 200)), Rational::from(1) >> 200u32);
        let a = arithmetic.between(&(x.clone() - Rational::from((width, 100))), &x);
        let mut values: Vec<_> = (-6..=6).map(|k| reference(function, &(step.clone() * k + &x))).collect();
        for derivative in function.derivatives(arithmetic, &a, 6) {
            values = values.windows(3).map(|it| (it[2].clone() - &it[0]) << 199u32).collect();
            let value = values[values.len() / 2].clone();
            prop_assert!(value.is_nan() || nearly_contains(&derivative, value, 200), "{:?}", function);
            prop_assert!(width > 0 || !function.is_defined(&a, true) || derivative.is_bounded());
        }
    }
}

proptest! {
    #![proptest_config(Config {
        cases: 5000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default()
    })]

    #[test]
    fn binary_operations_contain_the_result((a, x) in operand(), (b, y) in operand()) {
        prop_assert!(contains(&a.add(&b), x.clone() + &y));
        prop_assert!(contains(&a.sub(&b), x.clone() - &y));
        prop_assert!(contains(&a.mul(&b), x.clone() * &y));
        prop_assert!(contains(&a.max(&b), x.clone().max(y.clone())));
        prop_assert!(contains(&a.hull(&b), x.clone()) && contains(&a.hull(&b), y.clone()));
        prop_assert!(contains_root(&a.norm(&b), &(x.square() + y.square())));
    }

    #[test]
    fn unary_operations_contain_the_result((a, x) in operand(), exponent in 1u32..12) {
        prop_assert!(contains(&a.neg(), -x.clone()));
        prop_assert!(contains(&a.abs(), x.clone().abs()));
        prop_assert!(contains(&a.pow(exponent), x.clone().pow(exponent)));
        prop_assert!(contains(&a.positive_part(), x.clone().max(Rational::new())));
        prop_assert!(x == 0 || contains(&a.recip(), x.clone().recip()));
        prop_assert!(x < 0 || contains_root(&a.sqrt(), &x));
    }

    #[test]
    fn written_numbers_read_back(x in rational(), places in 0u32..30) {
        let decimal = Rational::from(x.numer()) / Rational::from(10).pow(places);
        for value in [x, decimal] {
            prop_assert_eq!(parse_number(&exact_text(&value)), Ok(value));
        }
    }
}

#[test]
fn overflow_and_underflow_stay_outward() {
    for exact_bits in [0, 1 << 17] {
        let tower = |base: Rational| {
            (0..5).fold(Arithmetic { bits: 64, exact_bits }.enclose(&base), |x, _| x.pow(10_000))
        };
        let (huge, tiny) = (tower(3.into()), tower((1, 3).into()));
        assert!(huge.lo.is_finite() && !huge.hi.is_finite());
        assert!(tiny.lo.sign().is_eq() && tiny.hi.sign().is_gt());
        assert!(contains(&huge.sub(&huge), 0.into()) && contains(&huge.mul(&tiny), 1.into()));
    }
}

#[test]
fn numbers_are_read_exactly_or_refused() {
    for (text, value) in [("0.1", (1, 10)), ("3/5", (3, 5)), ("-2.5e-3", (-1, 400)), (".5", (1, 2))]
    {
        assert_eq!(parse_number(text), Ok(value.into()));
    }
    for text in ["", ".", "1e", "--1", "1_0", "1 0", "nan", "inf", "0x10", "1/2/3", "1.-2"] {
        assert_eq!(parse_number(text), Err(NumberError::Malformed), "{text}");
    }
    assert_eq!(parse_number("1/0"), Err(NumberError::ZeroDenominator));
    assert_eq!(parse_number("1e99999999999"), Err(NumberError::ExponentTooLarge));
}
