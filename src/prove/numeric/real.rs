//! The numbers that the search computes with.

use std::ops::{Add, Div, Mul, Neg, Sub};

use crate::exact::{Function, Rational};
use crate::prove::rationals::nearest_double;
use crate::prove::region::End;

/// A floating-point type that rounds to nearest and never allocates.
pub(in crate::prove) trait Real:
    Copy
    + PartialOrd
    + Send
    + Sync
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Neg<Output = Self>
{
    const ZERO: Self;
    /// Whether the exponent range is so narrow that a wider type would help.
    const NARROW: bool;

    /// Sets the precision of this thread's results, if the type has a choice.
    fn set_precision(bits: u32);
    /// The relative distance between neighbouring numbers.
    fn epsilon() -> Self;
    fn of(value: f64) -> Self;
    fn from_rational(value: &Rational) -> Self;
    fn to_f64(self) -> f64;
    fn to_rational(self) -> Option<Rational>;
    fn is_finite(self) -> bool;
    fn sqrt(self) -> Self;
    fn round(self) -> Self;
    fn abs(self) -> Self;
    /// The function's value at a point of its domain.
    fn function(self, function: Function) -> Self;
    /// Whether the number has so few bits that it was hardly rounded.
    fn is_short(self) -> bool;

    fn from_end(end: &End) -> Self {
        end.exact.as_ref().map_or_else(|| Self::of(end.nearest), Self::from_rational)
    }

    fn is_zero(self) -> bool {
        self == Self::ZERO
    }

    fn min(self, other: Self) -> Self {
        if other < self { other } else { self }
    }

    fn max(self, other: Self) -> Self {
        if other > self { other } else { self }
    }

    fn times(self, factor: f64) -> Self {
        self * Self::of(factor)
    }

    fn recip(self) -> Self {
        Self::of(1.0) / self
    }

    /// A power with an exponent of at least 1.
    fn pow(self, exponent: u32) -> Self {
        (0..exponent.ilog2()).rev().fold(self, |power, bit| {
            if exponent >> bit & 1 == 1 { power * power * self } else { power * power }
        })
    }
}

impl Real for f64 {
    const ZERO: Self = 0.0;
    const NARROW: bool = true;

    fn set_precision(_: u32) {}

    fn epsilon() -> Self {
        Self::EPSILON
    }

    fn of(value: f64) -> Self {
        value
    }

    fn from_rational(value: &Rational) -> Self {
        nearest_double(value)
    }

    fn from_end(end: &End) -> Self {
        end.nearest
    }

    fn to_f64(self) -> f64 {
        self
    }

    fn to_rational(self) -> Option<Rational> {
        Rational::from_f64(self)
    }

    fn is_finite(self) -> bool {
        self.is_finite()
    }

    fn sqrt(self) -> Self {
        self.sqrt()
    }

    fn round(self) -> Self {
        self.round()
    }

    fn abs(self) -> Self {
        self.abs()
    }

    /// The system's own functions differ between platforms, and with them would the proofs.
    fn function(self, function: Function) -> Self {
        match function {
            Function::Exp => libm::exp(self),
            Function::Log => libm::log(self),
            Function::Sin => libm::sin(self),
            Function::Cos => libm::cos(self),
            Function::Atan => libm::atan(self),
            Function::Asin => libm::asin(self),
            Function::Acos => libm::acos(self),
            Function::Erf => libm::erf(self),
            Function::Fraction(p, q) => libm::pow(self.abs(), super::function::exponent(p, q)),
        }
    }

    fn is_short(self) -> bool {
        self.to_bits().trailing_zeros() >= 24
    }
}
