//! Closed intervals. Each operation contains its exact result wherever that is defined.

use rug::Rational;
use rug::float::Round::{Down, Up};

use super::{Arithmetic, Bound};

/// The real numbers from `lo` to `hi`.
#[derive(Debug, Clone)]
pub(crate) struct Interval {
    /// At most `hi`, and never +∞.
    pub lo: Bound,
    /// Never −∞.
    pub hi: Bound,
}

impl Arithmetic {
    pub fn between(self, lo: &Rational, hi: &Rational) -> Interval {
        Interval { lo: self.bound(lo, Down), hi: self.bound(hi, Up) }
    }

    /// One side of a box. A missing end is infinite.
    pub fn side(self, [lo, hi]: [Option<&Rational>; 2]) -> Interval {
        let end = |end: Option<&Rational>, round| {
            end.map_or_else(|| Bound::infinite(self.bits, round), |end| self.bound(end, round))
        };
        Interval { lo: end(lo, Down), hi: end(hi, Up) }
    }

    pub fn enclose(self, value: &Rational) -> Interval {
        self.between(value, value)
    }

    pub fn integer(self, value: i32) -> Interval {
        Interval::point(self.dyadic(value, 0))
    }
}

impl Interval {
    /// `value` must be finite.
    pub fn point(value: Bound) -> Self {
        Self { lo: value.clone(), hi: value }
    }

    /// The one number in the interval, if there is just one.
    pub fn as_rational(&self) -> Option<Rational> {
        (self.lo == self.hi).then(|| self.lo.to_rational()).flatten()
    }

    pub fn is_bounded(&self) -> bool {
        self.lo.is_finite() && self.hi.is_finite()
    }

    pub fn is_zero(&self) -> bool {
        self.lo.sign().is_eq() && self.hi.sign().is_eq()
    }

    pub fn is_positive(&self) -> bool {
        self.lo.sign().is_gt()
    }

    pub fn is_negative(&self) -> bool {
        self.hi.sign().is_lt()
    }

    pub fn is_nonnegative(&self) -> bool {
        self.lo.sign().is_ge()
    }

    pub fn is_nonpositive(&self) -> bool {
        self.hi.sign().is_le()
    }

    /// The common part, if there is one.
    pub fn meet(&self, other: &Self) -> Option<Self> {
        let (lo, hi) = (self.lo.max(&other.lo), self.hi.min(&other.hi));
        (lo <= hi).then(|| Self { lo: lo.clone(), hi: hi.clone() })
    }

    pub fn hull(&self, other: &Self) -> Self {
        Self { lo: self.lo.min(&other.lo).clone(), hi: self.hi.max(&other.hi).clone() }
    }

    pub fn neg(&self) -> Self {
        Self { lo: self.hi.neg(), hi: self.lo.neg() }
    }

    pub fn add(&self, other: &Self) -> Self {
        Self { lo: self.lo.add(&other.lo, Down), hi: self.hi.add(&other.hi, Up) }
    }

    pub fn sub(&self, other: &Self) -> Self {
        Self { lo: self.lo.sub(&other.hi, Down), hi: self.hi.sub(&other.lo, Up) }
    }

    /// `self + factor·other`. Most factors are 1 or −1, and need no product.
    pub fn add_multiple(&self, factor: &Self, other: &Self) -> Self {
        match [1, -1].map(|unit| factor.lo.equals(unit) && factor.hi.equals(unit)) {
            [true, _] => self.add(other),
            [_, true] => self.sub(other),
            _ => self.add(&factor.mul(other)),
        }
    }

    pub fn mul(&self, other: &Self) -> Self {
        let (a, b) = (self, other);
        let larger_if = |condition: bool| if condition { &a.hi } else { &a.lo };
        if a.is_nonnegative() {
            // The product rises with b, so its ends come from b's ends in the same order.
            let lo = larger_if(b.lo.sign().is_lt()).mul(&b.lo, Down);
            Self { lo, hi: larger_if(b.hi.sign().is_gt()).mul(&b.hi, Up) }
        } else if a.is_nonpositive() {
            let lo = larger_if(b.hi.sign().is_lt()).mul(&b.hi, Down);
            Self { lo, hi: larger_if(b.lo.sign().is_gt()).mul(&b.lo, Up) }
        } else if b.is_nonnegative() || b.is_nonpositive() {
            b.mul(a)
        } else {
            let lo = a.lo.mul(&b.hi, Down).min(&a.hi.mul(&b.lo, Down)).clone();
            Self { lo, hi: a.lo.mul(&b.lo, Up).max(&a.hi.mul(&b.hi, Up)).clone() }
        }
    }

    /// Contains 1/x for each x in the interval other than zero.
    pub fn recip(&self) -> Self {
        if self.is_nonnegative() || self.is_nonpositive() {
            return Self { lo: self.hi.recip(Down), hi: self.lo.recip(Up) };
        }
        let bits = self.lo.bits();
        Self { lo: Bound::infinite(bits, Down), hi: Bound::infinite(bits, Up) }
    }

    /// Contains max(x, 0) for each x in the interval.
    pub fn positive_part(&self) -> Self {
        let clamp = |end: &Bound| if end.sign().is_lt() { end.integer(0) } else { end.clone() };
        Self { lo: clamp(&self.lo), hi: clamp(&self.hi) }
    }

    /// Contains √x for each x in the interval that is not negative.
    pub fn sqrt(&self) -> Self {
        let Self { lo, hi } = self.positive_part();
        Self { lo: lo.root(2, Down), hi: hi.root(2, Up) }
    }

    pub fn abs(&self) -> Self {
        if self.is_nonnegative() { self.clone() } else { self.max(&self.neg()).positive_part() }
    }

    /// A power with an exponent of at least 1.
    pub fn pow(&self, exponent: u32) -> Self {
        if exponent.is_multiple_of(2) && !self.is_nonnegative() {
            return self.abs().pow(exponent);
        }
        Self { lo: self.lo.pow(exponent, Down), hi: self.hi.pow(exponent, Up) }
    }

    pub fn max(&self, other: &Self) -> Self {
        Self { lo: self.lo.max(&other.lo).clone(), hi: self.hi.max(&other.hi).clone() }
    }

    pub fn norm(&self, other: &Self) -> Self {
        self.pow(2).add(&other.pow(2)).sqrt()
    }
}
