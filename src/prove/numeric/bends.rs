//! The ranges of the elementary functions and their derivatives, as the checker will see them.

use super::Real;
use super::function::{clamp, derivative, erf_scale, exponent};
use super::span::Span;
use crate::claim::Unary;
use crate::exact::Function::{self, Acos, Asin, Atan, Cos, Erf, Exp, Fraction, Log, Sin};

impl<R: Real> Span<R> {
    pub fn clipped(self, function: Function) -> Self {
        Self { lo: clamp(function, self.lo), hi: clamp(function, self.hi) }
    }

    pub fn is_in_domain(self, function: Function) -> bool {
        let inside = self.clipped(function);
        inside.lo == self.lo && inside.hi == self.hi && (function != Log || self.lo > R::ZERO)
    }

    pub fn function(self, function: Function) -> Self {
        let a = self.clipped(function);
        let is_wave = matches!(function, Sin | Cos);
        if is_wave && !(a.is_bounded() && a.width() <= R::of(5.999)) {
            return Self::of(-1.0, 1.0);
        } else if function == Log && a.hi.is_zero() {
            return Self::of(-f64::INFINITY, f64::INFINITY);
        }
        let (left, right) = (a.lo.function(function), a.hi.function(function));
        let mut range = Self { lo: left.min(right), hi: left.max(right) };
        match function {
            Sin | Cos => {
                let slopes = [a.lo, a.at(0.5), a.hi].map(|x| derivative(function, x, x));
                for pair in slopes.windows(2) {
                    if pair[0] < R::ZERO && pair[1] >= R::ZERO {
                        range.lo = R::of(-1.0);
                    } else if pair[0] > R::ZERO && pair[1] <= R::ZERO {
                        range.hi = R::of(1.0);
                    }
                }
            }
            Exp if R::NARROW => range.hi = range.hi.max(R::of(f64::MIN_POSITIVE)),
            // The exponent itself is rounded.
            Fraction(..) => range = range.padded(R::epsilon().times(256.0)),
            _ => {}
        }
        range
    }

    /// The range of the first derivative.
    pub fn slope(self, function: Function) -> Self {
        let a = self.clipped(function);
        match function {
            Exp => a.function(Exp),
            Log | Atan => a.leading_factor(function),
            Sin => a.function(Cos),
            Cos => a.function(Sin).scale(R::of(-1.0)),
            Asin => a.leading_factor(function).unary(Unary::Root),
            Acos => a.slope(Asin).scale(R::of(-1.0)),
            Erf => a.unary(Unary::Power(2)).scale(R::of(-1.0)).function(Exp).scale(erf_scale()),
            Fraction(p, q) => a.function(Fraction(p - q as i32, q)).scale(exponent(p, q)),
        }
    }

    /// The range of the second derivative.
    pub fn bend(self, function: Function) -> Self {
        let a = self.clipped(function);
        let factor = match function {
            Exp => return a.function(Exp),
            Sin | Cos => return a.function(function).scale(R::of(-1.0)),
            Log => Self::of(-1.0, -1.0),
            Atan | Erf => a.scale(R::of(-2.0)),
            Asin | Acos => a,
            Fraction(p, q) => Self::point(exponent(p - q as i32, q)),
        };
        factor.mul(a.slope(function)).mul(a.leading_factor(function))
    }

    /// Whether the function is convex or concave here, if it is either.
    pub fn is_convex(self, function: Function) -> Option<bool> {
        let sign =
            |a: Self| if a.lo >= R::ZERO { Some(true) } else { (a.hi <= R::ZERO).then_some(false) };
        match function {
            Exp => Some(true),
            Log => Some(false),
            Fraction(p, q) => Some(p > q as i32),
            Asin => sign(self),
            Acos | Atan | Erf => sign(self).map(|positive| !positive),
            Sin | Cos => sign(self.bend(function)),
        }
    }

    /// The reciprocal of the leading coefficient in the function's differential equation.
    fn leading_factor(self, function: Function) -> Self {
        let (one, square) = (Self::of(1.0, 1.0), self.unary(Unary::Power(2)));
        match function {
            Log | Fraction(..) => self,
            Atan => one.add(square),
            Asin | Acos => one.add(square.padded(R::epsilon()).scale(R::of(-1.0))).positive_part(),
            Exp | Sin | Cos | Erf => one,
        }
        .unary(Unary::Reciprocal)
    }
}
