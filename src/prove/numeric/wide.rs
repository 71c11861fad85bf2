//! MPFR numbers that live on the stack, so that one search code serves for them and for doubles.
//!
//! rug's own floats allocate and are not `Copy`. Only the search uses these.

#![allow(unsafe_code)]

use std::cell::Cell;
use std::cmp::Ordering;
use std::ffi::c_int;
use std::ops::{Add, Div, Mul, Neg, Sub};
use std::ptr::NonNull;

use gmp_mpfr_sys::gmp::{LIMB_BITS, limb_t};
use gmp_mpfr_sys::mpfr::{self, exp_t, mpfr_t, prec_t, rnd_t::RNDN};
use rug::float::BorrowFloat;

use super::Real;
use crate::exact::{Function, Rational};

/// The highest precision of the search.
pub(in crate::prove) const MAX_BITS: u32 = 1280;
const LIMBS: usize = MAX_BITS as usize / LIMB_BITS as usize;
/// Numbers with larger binary exponents are not written out as rationals.
const MAX_WRITTEN_EXPONENT: u32 = 1 << 17;

thread_local! {
    static PRECISION: Cell<u32> = const { Cell::new(128) };
}

/// The fields of a valid `mpfr_t` of at most [`MAX_BITS`] bits, with its limbs in place.
#[derive(Clone, Copy)]
pub(in crate::prove) struct Wide {
    precision: prec_t,
    sign: c_int,
    exponent: exp_t,
    limbs: [limb_t; LIMBS],
}

impl Wide {
    /// A view for MPFR to read. It is valid while `self` is borrowed.
    fn view(&self) -> mpfr_t {
        let d = NonNull::from(&self.limbs).cast();
        mpfr_t { prec: self.precision, sign: self.sign, exp: self.exponent, d }
    }

    /// Lets `write` store a result. The target is a valid zero with room for its precision, and
    /// MPFR never reallocates a destination.
    fn computed(write: impl FnOnce(*mut mpfr_t) -> c_int) -> Self {
        let mut result = Self { precision: PRECISION.get() as prec_t, ..Self::ZERO };
        let d = NonNull::from(&mut result.limbs).cast();
        let mut target = mpfr_t { prec: result.precision, sign: 1, exp: result.exponent, d };
        write(&mut target);
        (result.sign, result.exponent) = (target.sign, target.exp);
        result
    }
}

macro_rules! binary_operator {
    ($operator:ident, $name:ident) => {
        impl $operator for Wide {
            type Output = Self;

            fn $name(self, other: Self) -> Self {
                // SAFETY: see `view` and `computed`.
                Self::computed(|target| unsafe {
                    mpfr::$name(target, &self.view(), &other.view(), RNDN)
                })
            }
        }
    };
}

binary_operator!(Add, add);
binary_operator!(Sub, sub);
binary_operator!(Mul, mul);
binary_operator!(Div, div);

impl Neg for Wide {
    type Output = Self;

    fn neg(self) -> Self {
        Self { sign: -self.sign, ..self }
    }
}

impl PartialEq for Wide {
    fn eq(&self, other: &Self) -> bool {
        self.partial_cmp(other) == Some(Ordering::Equal)
    }
}

impl PartialOrd for Wide {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        let (a, b) = (self.view(), other.view());
        // SAFETY: see `view`.
        unsafe { (mpfr::nan_p(&a) == 0 && mpfr::nan_p(&b) == 0).then(|| mpfr::cmp(&a, &b).cmp(&0)) }
    }
}

impl Real for Wide {
    // MPFR marks zero by this exponent; a test holds it to that.
    const ZERO: Self = Self { precision: 64, sign: 1, exponent: -exp_t::MAX, limbs: [0; LIMBS] };
    const NARROW: bool = false;

    fn set_precision(bits: u32) {
        PRECISION.set(bits.clamp(64, MAX_BITS));
    }

    fn epsilon() -> Self {
        // SAFETY: see `computed`.
        Self::computed(|target| unsafe {
            mpfr::set_ui_2exp(target, 1, 1 - PRECISION.get() as exp_t, RNDN)
        })
    }

    fn of(value: f64) -> Self {
        // SAFETY: see `computed`.
        Self::computed(|target| unsafe { mpfr::set_d(target, value, RNDN) })
    }

    fn from_rational(value: &Rational) -> Self {
        // SAFETY: see `computed`; the rational is borrowed for the call.
        Self::computed(|target| unsafe { mpfr::set_q(target, value.as_raw(), RNDN) })
    }

    fn to_f64(self) -> f64 {
        // SAFETY: see `view`.
        unsafe { mpfr::get_d(&self.view(), RNDN) }
    }

    fn to_rational(self) -> Option<Rational> {
        // SAFETY: see `view`; the borrow ends before `self` does.
        let value = unsafe { BorrowFloat::from_raw(self.view()) };
        let writable = value.get_exp().unwrap_or(0).unsigned_abs() <= MAX_WRITTEN_EXPONENT;
        writable.then(|| value.to_rational()).flatten()
    }

    fn is_finite(self) -> bool {
        // SAFETY: see `view`.
        unsafe { mpfr::number_p(&self.view()) != 0 }
    }

    fn is_zero(self) -> bool {
        self.exponent == Self::ZERO.exponent
    }

    fn sqrt(self) -> Self {
        // SAFETY: see `view` and `computed`.
        Self::computed(|target| unsafe { mpfr::sqrt(target, &self.view(), RNDN) })
    }

    fn round(self) -> Self {
        // SAFETY: see `view` and `computed`.
        Self::computed(|target| unsafe { mpfr::rint(target, &self.view(), RNDN) })
    }

    fn abs(self) -> Self {
        Self { sign: 1, ..self }
    }

    fn function(self, function: Function) -> Self {
        let apply = match function {
            // Reducing such an argument takes as many bits of π, and leaves only rounding error.
            Function::Sin | Function::Cos if self.exponent > 4 * MAX_BITS as exp_t => {
                return Self::ZERO;
            }
            Function::Exp => mpfr::exp,
            Function::Log => mpfr::log,
            Function::Sin => mpfr::sin,
            Function::Cos => mpfr::cos,
            Function::Atan => mpfr::atan,
            Function::Asin => mpfr::asin,
            Function::Acos => mpfr::acos,
            Function::Erf => mpfr::erf,
            Function::Fraction(p, q) => {
                let (base, exponent) = (self.abs(), super::function::exponent::<Self>(p, q));
                // SAFETY: see `view` and `computed`.
                return Self::computed(|target| unsafe {
                    mpfr::pow(target, &base.view(), &exponent.view(), RNDN)
                });
            }
        };
        // SAFETY: see `view` and `computed`.
        Self::computed(|target| unsafe { apply(target, &self.view(), RNDN) })
    }

    /// Sums that absorb a small term are common at these precisions, and look short too.
    fn is_short(self) -> bool {
        false
    }
}

#[cfg(test)]
mod tests {
    use rug::Float;

    use super::*;

    #[test]
    fn agrees_with_rug_at_every_precision() {
        for bits in [64, 128, 200, MAX_BITS] {
            Wide::set_precision(bits);
            let third = Rational::from((-1, 3));
            let (a, b) = (Wide::from_rational(&third), Wide::of(7.0));
            let x = Float::with_val(bits, &third);
            let expected = ((x.clone() * 7u8 + 7u8) / &x - &x).abs().sqrt();
            assert_eq!(((a * b + b) / a - a).abs().sqrt().to_rational(), expected.to_rational());
            assert!(Wide::of(0.0).is_zero() && Wide::ZERO + a == a && a < Wide::ZERO);
            assert!(!Wide::ZERO.recip().is_finite());
            assert_eq!((Wide::ZERO / Wide::ZERO).partial_cmp(&a), None);
        }
    }
}
