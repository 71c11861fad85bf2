//! The ends of intervals. All directed rounding is in this file.

use std::cmp::Ordering;

use rug::float::{Round, Special};
use rug::ops::AssignRound;
use rug::{Complete, Float, Integer, Rational};

use super::size_in_bits;

/// A float with a larger binary exponent is not written out as a rational.
const MAX_WRITTEN_EXPONENT: u32 = 1 << 17;

/// How numbers are kept. Every choice is sound; they differ in speed and sharpness.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Arithmetic {
    /// The precision of whatever is rounded. At least 32.
    pub bits: u32,
    /// Rationals up to this size stay exact, which decides ties. Longer ones are rounded, so that
    /// repeated squaring cannot fill memory.
    pub exact_bits: u32,
}

impl Arithmetic {
    /// Rounds everything.
    pub fn rounded(bits: u32) -> Self {
        Self { bits, exact_bits: 0 }
    }

    pub fn bound(self, value: &Rational, round: Round) -> Bound {
        if size_in_bits(value) <= self.exact_bits {
            Exact(value.clone(), self)
        } else {
            rounded(self.bits, value, round)
        }
    }

    /// `numerator / 2^shift`, with no error.
    pub fn dyadic(self, numerator: i32, shift: u32) -> Bound {
        if self.exact_bits > 0 {
            Exact(Rational::from(numerator) >> shift, self)
        } else {
            Rounded(Float::with_val(self.bits, numerator) >> shift)
        }
    }
}

/// A real number or an infinity; never NaN.
#[derive(Debug, Clone)]
pub(crate) enum Bound {
    Exact(Rational, Arithmetic),
    Rounded(Float),
}

use Bound::{Exact, Rounded};

/// MPFR rounds correctly in the given direction, also on overflow and underflow.
fn rounded<T>(bits: u32, value: T, round: Round) -> Bound
where
    Float: AssignRound<T, Round = Round, Ordering = Ordering>,
{
    let value = Float::with_val_round(bits, value, round).0;
    if value.is_nan() { Bound::infinite(bits, round) } else { Rounded(value) }
}

impl Bound {
    /// The infinity that bounds everything in the direction `round`.
    pub fn infinite(bits: u32, round: Round) -> Self {
        let infinity = if round == Round::Up { Special::Infinity } else { Special::NegInfinity };
        Rounded(Float::with_val(bits, infinity))
    }

    pub fn bits(&self) -> u32 {
        match self {
            Exact(_, arithmetic) => arithmetic.bits,
            Rounded(value) => value.prec(),
        }
    }

    /// An integer, in the same arithmetic.
    pub fn integer(&self, value: i32) -> Self {
        match self {
            Exact(_, arithmetic) => arithmetic.dyadic(value, 0),
            Rounded(own) => Rounded(Float::with_val(own.prec(), value)),
        }
    }

    pub(super) fn float(&self, round: Round) -> Float {
        match self {
            Exact(value, arithmetic) => Float::with_val_round(arithmetic.bits, value, round).0,
            Rounded(value) => value.clone(),
        }
    }

    /// Bounds below and above one of MPFR's functions at `argument`, which is in its domain. A
    /// value with no error, such as exp 0, is kept in the arithmetic of `self`.
    pub(super) fn image(
        &self,
        mut argument: Float,
        function: fn(&mut Float, Round) -> Ordering,
    ) -> [Self; 2] {
        let is_exact = function(&mut argument, Round::Down).is_eq();
        let (below, mut above) = (Rounded(argument.clone()), argument);
        if !is_exact {
            above.next_up();
        } else if let (Exact(_, arithmetic), Some(value)) = (self, below.to_rational()) {
            return [Round::Down, Round::Up].map(|round| arithmetic.bound(&value, round));
        }
        [below, Rounded(above)]
    }

    /// How many bits the number takes up.
    pub fn size(&self) -> u32 {
        if let Exact(value, _) = self { size_in_bits(value) } else { self.bits() }
    }

    pub fn sign(&self) -> Ordering {
        match self {
            Exact(value, _) => value.cmp0(),
            Rounded(value) => value.cmp0().expect("a bound is never NaN"),
        }
    }

    pub fn equals(&self, integer: i32) -> bool {
        match self {
            Exact(value, _) => *value == integer,
            Rounded(value) => *value == integer,
        }
    }

    pub fn is_finite(&self) -> bool {
        !matches!(self, Rounded(value) if value.is_infinite())
    }

    /// The value, unless it is infinite or its exponent is too large to write out.
    pub fn to_rational(&self) -> Option<Rational> {
        match self {
            Exact(value, _) => Some(value.clone()),
            Rounded(value)
                if value.get_exp().unwrap_or(0).unsigned_abs() > MAX_WRITTEN_EXPONENT =>
            {
                None
            }
            Rounded(value) => value.to_rational(),
        }
    }

    pub fn neg(&self) -> Self {
        match self {
            Exact(value, arithmetic) => Exact(-value.clone(), *arithmetic),
            Rounded(value) => Rounded(-value.clone()),
        }
    }

    pub fn add(&self, other: &Self, round: Round) -> Self {
        match (self, other) {
            (Rounded(a), Rounded(b)) => rounded(a.prec(), a + b, round),
            (Rounded(a), exact @ Exact(..)) | (exact @ Exact(..), Rounded(a)) if a.is_zero() => {
                exact.clone()
            }
            // MPFR could take unbounded precision to round this once. The sum is increasing, so
            // two roundings in one direction still give a bound.
            (a @ Rounded(_), Exact(b, _)) | (Exact(b, _), a @ Rounded(_)) => {
                a.add(&rounded(a.bits() + 64, b, round), round)
            }
            (Exact(a, arithmetic), Exact(b, _)) => arithmetic.bound(&(a + b).complete(), round),
        }
    }

    pub fn sub(&self, other: &Self, round: Round) -> Self {
        match (self, other) {
            (Rounded(a), Rounded(b)) => rounded(a.prec(), a - b, round),
            _ => self.add(&other.neg(), round),
        }
    }

    /// An infinite end stands for large finite numbers, so zero times it is zero.
    pub fn mul(&self, other: &Self, round: Round) -> Self {
        match (self, other) {
            _ if self.sign().is_eq() => self.clone(),
            _ if other.sign().is_eq() => other.clone(),
            (Rounded(a), Rounded(b)) => rounded(a.prec(), a * b, round),
            (Rounded(a), Exact(b, _)) | (Exact(b, _), Rounded(a)) => {
                rounded(a.prec(), a * b, round)
            }
            (Exact(a, arithmetic), Exact(b, _)) => arithmetic.bound(&(a * b).complete(), round),
        }
    }

    /// The reciprocal of zero is the infinity in the direction of rounding.
    pub fn recip(&self, round: Round) -> Self {
        match self {
            _ if self.sign().is_eq() => Self::infinite(self.bits(), round),
            Exact(value, arithmetic) => Exact(value.clone().recip(), *arithmetic),
            Rounded(value) => rounded(value.prec(), value.recip_ref(), round),
        }
    }

    /// The `degree`-th root of a number that is not negative; exact for that power of a rational.
    pub fn root(&self, degree: u32, round: Round) -> Self {
        match self {
            Exact(value, arithmetic) => {
                let exact = |part: &Integer| {
                    let (root, rest) = part.clone().root_rem(Integer::new(), degree);
                    (rest == 0).then_some(root)
                };
                match exact(value.denom()).and_then(|below| Some((exact(value.numer())?, below))) {
                    Some(root) => Exact(root.into(), *arithmetic),
                    // The root is increasing, so two roundings in one direction still give a bound.
                    None => rounded(arithmetic.bits, value, round).root(degree, round),
                }
            }
            Rounded(value) if degree == 2 => rounded(value.prec(), value.sqrt_ref(), round),
            Rounded(value) => rounded(value.prec(), value.root_ref(degree), round),
        }
    }

    /// A power with an exponent of at least 1.
    pub fn pow(&self, exponent: u32, round: Round) -> Self {
        let odd = exponent % 2 == 1;
        match exponent {
            1 => self.clone(),
            2 => self.mul(self, round),
            _ if self.sign().is_lt() && odd => self.neg().pow(exponent, round.reverse()).neg(),
            _ if self.sign().is_lt() => self.neg().pow(exponent, round),
            // No factor is negative from here on, so each rounding errs the same way.
            _ if odd => self.pow(exponent - 1, round).mul(self, round),
            _ => self.mul(self, round).pow(exponent / 2, round),
        }
    }

    pub fn min<'a>(&'a self, other: &'a Self) -> &'a Self {
        if self <= other { self } else { other }
    }

    pub fn max<'a>(&'a self, other: &'a Self) -> &'a Self {
        if self >= other { self } else { other }
    }
}

/// Comparisons are exact, also between a float and a rational.
impl PartialOrd for Bound {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        match (self, other) {
            (Rounded(a), Rounded(b)) => a.partial_cmp(b),
            (Rounded(a), Exact(b, _)) => a.partial_cmp(b),
            (Exact(a, _), Rounded(b)) => a.partial_cmp(b),
            (Exact(a, _), Exact(b, _)) => a.partial_cmp(b),
        }
    }
}

impl PartialEq for Bound {
    fn eq(&self, other: &Self) -> bool {
        self.partial_cmp(other) == Some(Ordering::Equal)
    }
}
