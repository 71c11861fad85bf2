//! Boxes with exact ends, and where to cut them.

use std::sync::Arc;

use super::numeric::Real;
use super::rationals::{binary_exponent, simplest_between};
use crate::claim::Claim;
use crate::exact::{Rational, size_in_bits};

/// A side whose ends differ by more binary orders than this is cut in the middle of its orders.
const WIDE_ORDERS: i32 = 12;
/// Below this binary order, a side that ends at zero is cut much closer to zero each time.
const TINY_ORDER: i32 = -64;
/// No cut is made at a longer number.
const MAX_CUT_BITS: u32 = 1 << 16;

/// An end of a side. Boxes share their ends, so that a split makes just one new number.
#[derive(PartialEq)]
pub(super) struct End {
    pub nearest: f64,
    pub exact: Rational,
}

impl End {
    fn shared(exact: Rational) -> Arc<Self> {
        Arc::new(Self { nearest: f64::from_rational(&exact), exact })
    }
}

#[derive(Clone)]
pub(super) struct Region(Vec<[Arc<End>; 2]>);

impl Region {
    pub fn domain(claim: &Claim) -> Self {
        Self(
            claim
                .variables
                .iter()
                .map(|variable| variable.range.clone().map(End::shared))
                .collect(),
        )
    }

    pub fn sides(&self) -> impl Iterator<Item = [&End; 2]> {
        self.0.iter().map(|[lo, hi]| [&**lo, &**hi])
    }

    pub fn exact(&self) -> Vec<[&Rational; 2]> {
        self.sides().map(|side| side.map(|end| &end.exact)).collect()
    }

    pub fn simplest_point(&self) -> Vec<Rational> {
        self.sides().map(|[lo, hi]| simplest_between(&lo.exact, &hi.exact)).collect()
    }

    pub fn face(mut self, ends: &[(usize, bool)]) -> Self {
        for &(variable, upper) in ends {
            let side = &mut self.0[variable];
            side[usize::from(!upper)] = side[usize::from(upper)].clone();
        }
        self
    }

    pub fn split(self, variable: usize, at: Rational) -> [Self; 2] {
        let (mut lower, mut upper, at) = (self.clone(), self, End::shared(at));
        (lower.0[variable][1], upper.0[variable][0]) = (at.clone(), at);
        [lower, upper]
    }

    /// Where to cut a side: at one of the `landmarks` if that lies inside, else near the middle.
    pub fn cut(&self, variable: usize, landmarks: &[Rational]) -> Option<Rational> {
        let [lo, hi] = self.0[variable].each_ref().map(|end| &end.exact);
        if let Some(landmark) = landmarks.iter().find(|&landmark| lo < landmark && landmark < hi) {
            return Some(landmark.clone());
        }
        let cut = if *lo >= 0 {
            cut_by_order(lo, hi)
        } else if *hi <= 0 {
            cut_by_order(&-hi.clone(), &-lo.clone()).map(|cut| -cut)
        } else {
            // Powers, products and absolute values all change their shape at zero.
            let (below, above) = (binary_exponent(lo), binary_exponent(hi));
            (below.abs_diff(above) <= 3 || below.max(above) > WIDE_ORDERS).then(Rational::new)
        };
        Some(cut.unwrap_or_else(|| near_middle(lo, hi)))
            .filter(|cut| size_in_bits(cut) <= MAX_CUT_BITS)
    }
}

/// Cuts a side of very different ends, 0 ≤ `lo` < `hi`, at a power of two between them.
fn cut_by_order(lo: &Rational, hi: &Rational) -> Option<Rational> {
    let top = binary_exponent(hi);
    let bottom = match top {
        _ if *lo != 0 => binary_exponent(lo),
        ..TINY_ORDER => 3 * top,
        _ => 0,
    };
    // Near zero, ordinary problems vary on the scale of the domain and not of the lower end.
    let bottom = if top > TINY_ORDER { bottom.max(0) } else { bottom };
    (top - bottom > WIDE_ORDERS).then(|| Rational::from(1) << ((top + bottom) / 2))
}

/// A short binary fraction within a small part of the width from the middle.
fn near_middle(lo: &Rational, hi: &Rational) -> Rational {
    let unit = binary_exponent(&(hi.clone() - lo)) - 4;
    ((lo.clone() + hi) >> (unit + 1)).round() << unit
}
