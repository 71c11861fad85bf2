//! The elementary functions at a point, in floating point.

use super::Real;
use crate::exact::Function::{self, Acos, Asin, Atan, Cos, Erf, Exp, Fraction, Log, Sin};

/// 2/√π.
pub(super) fn erf_scale<R: Real>() -> R {
    R::of(2.0) / R::of(-1.0).function(Acos).sqrt()
}

pub(super) fn exponent<R: Real>(p: i32, q: u32) -> R {
    R::of(p.into()) / R::of(q.into())
}

/// The nearest point of the domain's closure.
pub(super) fn clamp<R: Real>(function: Function, a: R) -> R {
    let [lo, hi] = function.domain().0.map(|end| end.map(|end| R::of(end.into())));
    let a = lo.map_or(a, |lo| a.max(lo));
    hi.map_or(a, |hi| a.min(hi))
}

pub(super) fn value<R: Real>(function: Function, a: R) -> R {
    clamp(function, a).function(function)
}

pub(super) fn derivative<R: Real>(function: Function, a: R, value: R) -> R {
    let (a, one) = (clamp(function, a), R::of(1.0));
    match function {
        Exp => value,
        Log => a.recip(),
        Sin => a.function(Cos),
        Cos => -a.function(Sin),
        Atan => (one + a * a).recip(),
        Asin => ((one - a) * (one + a)).sqrt().recip(),
        Acos => -derivative(Asin, a, value),
        Erf => (-a * a).function(Exp) * erf_scale(),
        Fraction(p, q) => a.function(Fraction(p - q as i32, q)) * exponent(p, q),
    }
}
