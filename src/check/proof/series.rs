//! Series in a positive number t, with interval coefficients.
//!
//! A series *holds* for a number if that is t^order·(c₀ + c₁t + …) for some real coefficients in
//! the intervals. Nothing says that they are the same for another t. So the last one can take up
//! whatever is cut off, and each operation gives a series that holds for its result.

use rug::Integer;

use crate::exact::{Arithmetic, Function, Interval, Rational};

#[derive(Clone, Default)]
pub(super) struct Series {
    pub order: Rational,
    /// The first and the last are not exactly zero.
    pub terms: Vec<Interval>,
}

impl Series {
    pub fn new(order: Rational, mut terms: Vec<Interval>) -> Self {
        while terms.pop_if(|term| term.is_zero()).is_some() {}
        let zeros = terms.iter().take_while(|term| term.is_zero()).count();
        terms.drain(..zeros);
        Self { order: if terms.is_empty() { Rational::new() } else { order + zeros }, terms }
    }

    pub fn constant(value: Interval) -> Self {
        Self::new(Rational::new(), vec![value])
    }

    pub fn scale(&self, factor: &Interval) -> Self {
        Self::new(self.order.clone(), self.terms.iter().map(|term| term.mul(factor)).collect())
    }

    /// The series over t^order.
    pub fn unit(&self) -> Self {
        Self { order: Rational::new(), terms: self.terms.clone() }
    }
}

/// The arithmetic of series of at most `length` terms, which is at least 2.
#[derive(Clone, Copy)]
pub(super) struct Ring<'a> {
    pub arithmetic: Arithmetic,
    /// Contains t, and starts at 0.
    pub t: &'a Interval,
    pub length: usize,
}

impl Ring<'_> {
    /// Contains c₀ + c₁t + ….
    pub fn sum(self, terms: &[Interval]) -> Interval {
        terms.iter().rfold(self.arithmetic.integer(0), |sum, term| term.add(&sum.mul(self.t)))
    }

    fn power_of_t(self, exponent: &Rational) -> Interval {
        match exponent.numer().to_u8().filter(|_| exponent.is_integer()) {
            Some(0) => self.arithmetic.integer(1),
            Some(small) => self.t.pow(small.into()),
            None => Function::Exp
                .range(&Function::Log.range(self.t).mul(&self.arithmetic.enclose(exponent))),
        }
    }

    pub fn range(self, a: &Series) -> Interval {
        self.sum(&a.terms).mul(&self.power_of_t(&a.order))
    }

    pub fn add(self, a: &Series, b: &Series) -> Series {
        if a.terms.is_empty() || b.terms.is_empty() {
            return if a.terms.is_empty() { b } else { a }.clone();
        }
        let (a, b) = if a.order <= b.order { (a, b) } else { (b, a) };
        // The part of the gap that is not a shift goes into the coefficients.
        let gap = b.order.clone() - &a.order;
        let shift =
            gap.clone().floor().numer().to_usize().map_or(self.length, |it| it.min(self.length));
        let factor = (gap != shift).then(|| self.power_of_t(&(gap - shift)));
        let mut terms = a.terms.clone();
        terms.resize(terms.len().max(shift + b.terms.len()), self.arithmetic.integer(0));
        for (sum, term) in terms[shift..].iter_mut().zip(&b.terms) {
            *sum =
                factor.as_ref().map_or_else(|| sum.add(term), |factor| sum.add(&term.mul(factor)));
        }
        let mut sum = Series::new(a.order.clone(), terms);
        if sum.terms.len() > self.length {
            let rest = self.sum(&sum.terms.split_off(self.length - 1));
            sum.terms.push(rest);
        }
        sum
    }

    pub fn multiply(self, a: &Series, b: &Series) -> Series {
        let last = (a.terms.len() + b.terms.len()).clamp(2, self.length + 1) - 2;
        let mut terms = vec![self.arithmetic.integer(0); last + 1];
        // `tail` is the sum of b's terms from number last − i on, which all fall on the last term.
        let mut tail = self.sum(b.terms.get(last + 1..).unwrap_or_default());
        for (i, factor) in a.terms.iter().enumerate() {
            tail = tail.mul(self.t);
            if let Some(term) = last.checked_sub(i).and_then(|j| b.terms.get(j)) {
                tail = tail.add(term);
            }
            terms[last] = terms[last].add(&factor.mul(&tail));
            for (sum, term) in terms[i.min(last)..last].iter_mut().zip(&b.terms) {
                *sum = sum.add(&factor.mul(term));
            }
        }
        Series::new(a.order.clone() + &b.order, terms)
    }

    /// A power with an exponent of at least 1.
    pub fn power(self, a: &Series, exponent: u32) -> Series {
        (0..exponent.ilog2()).rev().fold(a.clone(), |power, bit| {
            let square = self.multiply(&power, &power);
            if exponent >> bit & 1 == 1 { self.multiply(&square, a) } else { square }
        })
    }

    /// By Taylor's theorem about c₀, if all between that and `a` is inside the function's domain.
    pub fn compose(self, function: Function, a: &Series) -> Option<Series> {
        let (start, step) = match a.terms.split_first() {
            Some((first, rest)) if a.order == 0 => {
                (first.clone(), Series::new(1.into(), rest.to_vec()))
            }
            _ if a.order >= 0 => (self.arithmetic.integer(0), a.clone()),
            _ => return None,
        };
        // The step's range holds 0, since t's does.
        let between = start.add(&self.range(&step));
        if !function.is_defined(&between, true) {
            return None;
        }
        let stride = step.order.clone().floor().numer().to_usize().unwrap_or(1).max(1);
        let count = (self.length - 1).div_ceil(stride);
        let mut derivatives = function.derivatives(self.arithmetic, &start, count);
        derivatives[count - 1] = function.derivatives(self.arithmetic, &between, count).pop()?;
        derivatives.insert(0, function.range(&start));
        Some(derivatives.iter().enumerate().rfold(Series::default(), |sum, (k, derivative)| {
            let ring = Self { length: self.length.saturating_sub(k * stride).max(2), ..self };
            let term = Series::constant(derivative.mul(&self.factorial(k).recip()));
            ring.add(&term, &ring.multiply(&step, &sum))
        }))
    }

    /// The power p/q, if the series has a sign, and that is + unless q is 1.
    pub fn fraction(self, a: &Series, p: i32, q: u32) -> Option<Series> {
        let flips = q == 1 && self.sum(&a.terms).is_negative();
        let sign = |exponent: i32| {
            self.arithmetic.integer(if flips && exponent % 2 != 0 { -1 } else { 1 })
        };
        let power =
            self.compose(Function::Fraction(p, q), &a.unit().scale(&sign(1)))?.scale(&sign(p));
        Some(Series::new(a.order.clone() * Rational::from((p, q)) + power.order, power.terms))
    }

    pub fn factorial(self, n: usize) -> Interval {
        self.arithmetic.enclose(&Integer::from(Integer::factorial(n as u32)).into())
    }
}
