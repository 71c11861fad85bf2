//! The elementary functions. Each one's domain, range and derivatives stand here and nowhere else.

use std::cmp::Ordering;

use rug::Float;
use rug::float::Round::{self, Down, Up};

use super::{Arithmetic, Bound, Interval};

/// A wave's argument of a larger binary order is not reduced, since that takes as many bits of π.
const MAX_WAVE_ORDER: i32 = 1 << 14;

/// A function that is continuous on its domain, and analytic and not constant inside it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Function {
    Exp,
    Log,
    Sin,
    Cos,
    Atan,
    Asin,
    Acos,
    Erf,
    /// The power p/q of a number that is not negative. Neither p nor q is 0.
    Fraction(i32, u32),
}

use Function::{Acos, Asin, Atan, Cos, Erf, Exp, Fraction, Log, Sin};

impl Function {
    /// The lower and upper end of the domain, where it has them, and whether they are left out.
    pub fn domain(self) -> ([Option<i32>; 2], bool) {
        match self {
            Log | Fraction(..0, _) => ([Some(0), None], true),
            Fraction(..) => ([Some(0), None], false),
            Asin | Acos => ([Some(-1), Some(1)], false),
            Exp | Sin | Cos | Atan | Erf => ([None, None], false),
        }
    }

    /// Whether `a` lies in the domain, and with `inside` also off its ends.
    pub fn is_defined(self, a: &Interval, inside: bool) -> bool {
        let ([lo, hi], is_open) = self.domain();
        let has_room =
            |room: Bound| room.sign().is_gt() || room.sign().is_eq() && !is_open && !inside;
        lo.is_none_or(|lo| has_room(a.lo.sub(&a.lo.integer(lo), Down)))
            && hi.is_none_or(|hi| has_room(a.hi.integer(hi).sub(&a.hi, Down)))
    }

    /// Contains each point of `a` that is in the domain, and lies in the domain's closure.
    pub fn clip(self, a: &Interval) -> Interval {
        let [lo, hi] = self.domain().0.map(|end| end.map(|end| a.lo.integer(end)));
        let clamp = |end: &Bound| {
            let end = lo.as_ref().map_or(end, |lo| end.max(lo));
            hi.as_ref().map_or(end, |hi| end.min(hi)).clone()
        };
        Interval { lo: clamp(&a.lo), hi: clamp(&a.hi) }
    }

    /// Contains the value at each point of `a` that is in the domain.
    pub fn range(self, a: &Interval) -> Interval {
        let a = self.clip(a);
        match self {
            Exp => at_ends(&a, Float::exp_round),
            // No end may be the wrong infinity, and here there is no value to contain.
            Log if a.is_zero() => a.recip(),
            Log => at_ends(&a, Float::ln_round),
            Sin | Cos => self.wave(&a),
            Atan => at_ends(&a, Float::atan_round),
            Asin => at_ends(&a, Float::asin_round),
            Acos => at_ends(&a, Float::acos_round),
            Erf => at_ends(&a, Float::erf_round),
            Fraction(p, q) => {
                let root = Interval { lo: a.lo.root(q, Down), hi: a.hi.root(q, Up) };
                let power = root.pow(p.unsigned_abs());
                if p < 0 { power.recip() } else { power }
            }
        }
    }

    /// Over less than π a wave turns at most once, and then its slope changes sign.
    fn wave(self, a: &Interval) -> Interval {
        let (lo, hi) = (a.lo.float(Down), a.hi.float(Up));
        let (one, width) = (a.lo.integer(1), Float::with_val_round(32, &hi - &lo, Up).0);
        let is_huge = |end: &Float| !end.is_finite() || end.get_exp() > Some(MAX_WAVE_ORDER);
        if is_huge(&lo) || is_huge(&hi) || width > 6 {
            return Interval { lo: one.neg(), hi: one };
        }
        let range = at_ends(a, if self == Sin { Float::sin_round } else { Float::cos_round });
        let slope = |x: &Float| match self {
            Sin => Float::with_val(8, x.cos_ref()).cmp0(),
            _ => Float::with_val(8, x.sin_ref()).cmp0().map(Ordering::reverse),
        };
        // Each of these halves is shorter than π. Rounding may only move the middle towards `lo`.
        let middle = Float::with_val_round(lo.prec() + 40, &lo + &(width >> 1u32), Down).0;
        let slopes = if lo == hi { [None; 3] } else { [&lo, &middle, &hi].map(slope) };
        let turns = |from: Ordering| {
            let signs = slopes.iter().flatten();
            signs.skip_while(|&&sign| sign != from).any(|&sign| sign != from)
        };
        // Coarse numbers have no middle to speak of.
        let is_coarse = lo != hi && (Float::with_val_round(32, &hi - &middle, Up).0 > 3.1);
        Interval {
            lo: if is_coarse || turns(Ordering::Less) { one.neg() } else { range.lo },
            hi: if is_coarse || turns(Ordering::Greater) { one } else { range.hi },
        }
    }

    /// Contains the first `count` derivatives at each point of `a` that is inside the domain. At an
    /// end of the domain, the first is the one-sided derivative or is unbounded.
    ///
    /// Each function solves a linear differential equation. Leibniz's rule turns that into
    /// D(k+2) = (u·D(k+1) + v·D(k))·w, where D(k) is the k-th derivative.
    pub fn derivatives(self, arithmetic: Arithmetic, a: &Interval, count: usize) -> Vec<Interval> {
        let (a, integer) = (&self.clip(a), |value| arithmetic.integer(value));
        let w = match self {
            Log | Fraction(..) => a.recip(),
            Atan => integer(1).add(&a.pow(2)).recip(),
            Asin | Acos => integer(1).sub(&a.pow(2)).positive_part().recip(),
            Exp | Sin | Cos | Erf => integer(1),
        };
        let exponent = |p: i32, q: u32| arithmetic.enclose(&(p, q).into());
        let mut all = vec![
            if count > 1 && matches!(self, Sin | Cos) { self.range(a) } else { integer(0) },
            match self {
                Exp => Exp.range(a),
                Log | Atan => w.clone(),
                Sin => Cos.range(a),
                Cos => Sin.range(a).neg(),
                Asin => w.sqrt(),
                Acos => w.sqrt().neg(),
                Erf => {
                    let scale = Acos.range(&integer(-1)).sqrt().recip().mul(&integer(2));
                    Exp.range(&a.pow(2).neg()).mul(&scale)
                }
                Fraction(p, q) => Fraction(p - q as i32, q).range(a).mul(&exponent(p, q)),
            },
        ];
        for k in 0..count as i32 - 1 {
            let (u, v) = match self {
                Exp => (integer(1), 0),
                Log => (integer(-1 - k), 0),
                Sin | Cos => (integer(0), -1),
                Atan => (a.mul(&integer(-2 * k - 2)), -k * (k + 1)),
                Asin | Acos => (a.mul(&integer(2 * k + 1)), k * k),
                Erf => (a.mul(&integer(-2)), -2 * k),
                Fraction(p, q) => (exponent(p, q).sub(&integer(k + 1)), 0),
            };
            let [before, last] = [0, 1].map(|step| &all[k as usize + step]);
            all.push(u.mul(last).add(&integer(v).mul(before)).mul(&w));
        }
        all.split_off(1)
    }
}

/// The hull of the values at the ends of `a`, rounded outward. That is the range, if `function`
/// is monotone between them.
fn at_ends(a: &Interval, function: fn(&mut Float, Round) -> Ordering) -> Interval {
    let (lo, hi) = (a.lo.float(Down), a.hi.float(Up));
    let at = |end: &Bound, value: Float| {
        let [lo, hi] = end.image(value, function);
        Interval { lo, hi }
    };
    if lo == hi { at(&a.lo, lo) } else { at(&a.lo, lo).hull(&at(&a.hi, hi)) }
}
