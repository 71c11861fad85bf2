//! Floating-point intervals, padded so that they contain the checker's.

use super::{Real, function};
use crate::claim::{Binary, Unary};

#[derive(Clone, Copy)]
pub(super) struct Span<R> {
    pub lo: R,
    pub hi: R,
}

/// Zero times an infinite end is zero.
pub(super) fn product<R: Real>(a: R, b: R) -> R {
    if a.is_zero() || b.is_zero() { R::ZERO } else { a * b }
}

impl<R: Real> Span<R> {
    pub const ZERO: Self = Self { lo: R::ZERO, hi: R::ZERO };

    pub fn of(lo: f64, hi: f64) -> Self {
        Self { lo: R::of(lo), hi: R::of(hi) }
    }

    pub fn point(value: R) -> Self {
        Self { lo: value, hi: value }
    }

    pub fn width(self) -> R {
        self.hi - self.lo
    }

    pub fn magnitude(self) -> R {
        self.lo.abs().max(self.hi.abs())
    }

    pub fn at(self, fraction: f64) -> R {
        self.lo + self.width().times(fraction)
    }

    /// Where `value` lies, from 0 to 1.
    pub fn fraction(self, value: R) -> f64 {
        let fraction = ((value - self.lo) / self.width()).to_f64();
        if fraction.is_nan() { 0.5 } else { fraction.clamp(0.0, 1.0) }
    }

    pub fn is_bounded(self) -> bool {
        self.lo.is_finite() && self.hi.is_finite()
    }

    pub fn excludes_zero(self) -> bool {
        self.lo > R::ZERO || self.hi < R::ZERO
    }

    /// Moves each end outward by the given share of itself, so that signs are kept.
    pub fn padded(self, share: R) -> Self {
        let pad = |end: R| if end.is_finite() { end.abs() * share } else { R::ZERO };
        Self { lo: self.lo - pad(self.lo), hi: self.hi + pad(self.hi) }
    }

    /// The same, but an end that looks exact stays, as it would for the checker. That keeps
    /// 1 − x from turning negative at x = 1.
    pub fn rounded_out(self, share: R) -> Self {
        let wider = self.padded(share);
        let choose = |end: R, moved: R| if end.is_short() { end } else { moved };
        Self { lo: choose(self.lo, wider.lo), hi: choose(self.hi, wider.hi) }
    }

    /// The size of the ends that are finite.
    pub fn finite_magnitude(self) -> R {
        let size = |end: R| if end.is_finite() { end.abs() } else { R::ZERO };
        size(self.lo).max(size(self.hi))
    }

    /// A bounded part of the span, which is `reach` times the size of a finite end long.
    pub fn bounded(self, reach: f64) -> Self {
        let length = self.finite_magnitude().max(R::of(1.0)).times(reach);
        match (self.lo.is_finite(), self.hi.is_finite()) {
            (true, true) => self,
            (true, false) => Self { hi: self.lo + length, ..self },
            (false, true) => Self { lo: self.hi - length, ..self },
            (false, false) => Self { lo: -length, hi: length },
        }
    }

    pub fn add(self, other: Self) -> Self {
        Self { lo: self.lo + other.lo, hi: self.hi + other.hi }
    }

    pub fn scale(self, factor: R) -> Self {
        let (a, b) = (product(self.lo, factor), product(self.hi, factor));
        if a <= b { Self { lo: a, hi: b } } else { Self { lo: b, hi: a } }
    }

    pub fn mul(self, other: Self) -> Self {
        let (a, b) = (self.scale(other.lo), self.scale(other.hi));
        Self { lo: a.lo.min(b.lo), hi: a.hi.max(b.hi) }
    }

    pub fn positive_part(self) -> Self {
        Self { lo: self.lo.max(R::ZERO), hi: self.hi.max(R::ZERO) }
    }

    pub fn unary(self, kind: Unary) -> Self {
        let rising = |a: Self| Self { lo: kind.value(a.lo), hi: kind.value(a.hi) };
        let abs = || Self { lo: self.lo.max(-self.hi).max(R::ZERO), hi: self.magnitude() };
        match kind {
            Unary::Power(exponent) if exponent % 2 == 1 => rising(self),
            Unary::Power(_) => rising(abs()),
            Unary::Abs => abs(),
            Unary::Root => rising(self),
            Unary::Function(function) => self.function(function),
            Unary::Reciprocal if self.lo < R::ZERO && self.hi > R::ZERO => {
                Self::of(-f64::INFINITY, f64::INFINITY)
            }
            Unary::Reciprocal => {
                let invert = |end: R, limit| if end.is_zero() { R::of(limit) } else { end.recip() };
                Self { lo: invert(self.hi, -f64::INFINITY), hi: invert(self.lo, f64::INFINITY) }
            }
        }
    }

    pub fn binary(self, kind: Binary, other: Self) -> Self {
        let rising =
            |a: Self, b: Self| Self { lo: kind.value(a.lo, b.lo), hi: kind.value(a.hi, b.hi) };
        match kind {
            Binary::Product => self.mul(other),
            Binary::Norm => rising(self.unary(Unary::Abs), other.unary(Unary::Abs)),
            Binary::Max => rising(self, other),
        }
    }
}

/// The value and the derivative of a unary operation.
pub(super) trait UnaryValue {
    fn value<R: Real>(self, a: R) -> R;
    fn derivative<R: Real>(self, a: R, value: R) -> R;
}

impl UnaryValue for Unary {
    fn value<R: Real>(self, a: R) -> R {
        match self {
            Self::Power(exponent) => a.pow(exponent),
            Self::Reciprocal => a.recip(),
            Self::Root => a.max(R::ZERO).sqrt(),
            Self::Abs => a.abs(),
            Self::Function(function) => function::value(function, a),
        }
    }

    fn derivative<R: Real>(self, a: R, value: R) -> R {
        match self {
            Self::Power(exponent) => a.pow(exponent - 1).times(exponent.into()),
            Self::Reciprocal => -(value * value),
            Self::Root => (value + value).recip(),
            Self::Abs => R::of(if a < R::ZERO { -1.0 } else { 1.0 }),
            Self::Function(function) => function::derivative(function, a, value),
        }
    }
}

/// The value of a binary operation.
pub(super) trait BinaryValue {
    fn value<R: Real>(self, a: R, b: R) -> R;
}

impl BinaryValue for Binary {
    fn value<R: Real>(self, a: R, b: R) -> R {
        match self {
            Self::Product => a * b,
            Self::Norm => (a * a + b * b).sqrt(),
            Self::Max => a.max(b),
        }
    }
}
