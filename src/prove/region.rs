//! Boxes with exact ends, and where to cut them.

use std::sync::Arc;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::numeric::Real;
use super::rationals::{binary_exponent, simplest_between};
use crate::claim::Side;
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
    /// `None` for an infinite end.
    pub exact: Option<Rational>,
}

impl End {
    fn shared(exact: Option<&Rational>, infinity: f64) -> Arc<Self> {
        Arc::new(Self {
            nearest: exact.map_or(infinity, f64::from_rational),
            exact: exact.cloned(),
        })
    }
}

#[derive(Clone)]
pub(super) struct Region(Vec<[Arc<End>; 2]>);

impl Region {
    pub fn new(sides: &[Side<'_>]) -> Self {
        Self(
            sides
                .iter()
                .map(|&[lo, hi]| [End::shared(lo, -f64::INFINITY), End::shared(hi, f64::INFINITY)])
                .collect(),
        )
    }

    pub fn sides(&self) -> impl Iterator<Item = [&End; 2]> {
        self.0.iter().map(|[lo, hi]| [&**lo, &**hi])
    }

    pub fn side(&self, variable: usize) -> Side<'_> {
        self.0[variable].each_ref().map(|end| end.exact.as_ref())
    }

    pub fn exact(&self) -> Vec<Side<'_>> {
        (0..self.0.len()).map(|variable| self.side(variable)).collect()
    }

    pub fn is_fixed(&self, variable: usize) -> bool {
        self.0[variable][0] == self.0[variable][1]
    }

    /// The box, with each infinite side ended about as far again from zero.
    pub fn bounded(&self) -> Vec<[Rational; 2]> {
        let length = |end: &Rational| end.clone().abs().max(1.into()) * 2u8;
        let bounded = |side: Side<'_>| match side {
            [Some(lo), Some(hi)] => [lo, hi].map(Rational::clone),
            [Some(lo), None] => [lo.clone(), length(lo) + lo],
            [None, Some(hi)] => [hi - length(hi), hi.clone()],
            [None, None] => [-1, 1].map(Rational::from),
        };
        self.exact().into_iter().map(bounded).collect()
    }

    pub fn simplest_point(&self) -> Vec<Rational> {
        self.bounded().iter().map(|[lo, hi]| simplest_between(lo, hi)).collect()
    }

    /// A simple point of the middle half.
    pub fn inner_point(&self) -> Vec<Rational> {
        let inner = |[lo, hi]: [Rational; 2]| {
            let quarter = (hi.clone() - &lo) / 4u8;
            simplest_between(&(lo + &quarter), &(hi - quarter))
        };
        self.bounded().into_iter().map(inner).collect()
    }

    pub fn scattered_point(&self, seed: u64) -> Vec<Rational> {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let coordinate =
            |[lo, hi]: [Rational; 2]| (hi - &lo) * random.random_range(1..256) / 256 + lo;
        self.bounded().into_iter().map(coordinate).collect()
    }

    pub fn face(mut self, ends: &[(usize, bool)]) -> Self {
        for &(variable, upper) in ends {
            let side = &mut self.0[variable];
            side[usize::from(!upper)] = side[usize::from(upper)].clone();
        }
        self
    }

    pub fn split(self, variable: usize, at: &Rational) -> [Self; 2] {
        let (mut lower, mut upper, at) = (self.clone(), self, End::shared(Some(at), 0.0));
        (lower.0[variable][1], upper.0[variable][0]) = (at.clone(), at);
        [lower, upper]
    }

    /// Where to cut a side: at one of the `landmarks` if that lies inside, else near the middle.
    pub fn cut(&self, variable: usize, landmarks: &[Rational]) -> Option<Rational> {
        let [lo, hi] = self.side(variable);
        let is_inside =
            |&at: &&Rational| lo.is_none_or(|lo| lo < at) && hi.is_none_or(|hi| at < hi);
        let cut = match (landmarks.iter().find(is_inside), lo, hi) {
            (Some(landmark), ..) => landmark.clone(),
            (_, Some(lo), Some(hi)) => cut_between(lo, hi),
            (_, Some(lo), None) => cut_above(lo),
            (_, None, Some(hi)) => -cut_above(&-hi.clone()),
            (_, None, None) => Rational::new(),
        };
        (size_in_bits(&cut) <= MAX_CUT_BITS).then_some(cut)
    }
}

/// Walks out along 0, 1, 4, 16, 256, and on by squaring.
fn cut_above(lo: &Rational) -> Rational {
    match binary_exponent(lo) {
        _ if *lo < 0 => Rational::new(),
        _ if *lo < 1 => 1.into(),
        order => Rational::from(1) << (2 * order).max(order + 2),
    }
}

fn cut_between(lo: &Rational, hi: &Rational) -> Rational {
    let cut = if *lo >= 0 {
        cut_by_order(lo, hi)
    } else if *hi <= 0 {
        cut_by_order(&-hi.clone(), &-lo.clone()).map(|cut| -cut)
    } else {
        // Powers, products and absolute values all change their shape at zero.
        let (below, above) = (binary_exponent(lo), binary_exponent(hi));
        (below.abs_diff(above) <= 3 || below.max(above) > WIDE_ORDERS).then(Rational::new)
    };
    cut.unwrap_or_else(|| near_middle(lo, hi))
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
