//! Sums, products and powers.
//!
//! A polynomial keeps the nested form in which it is first written, which intervals like better
//! than its expansion. The expansion only serves to recognise it when it comes again.

use std::collections::BTreeMap;

use itertools::Itertools;
use rug::ops::Pow;

use super::{Function, Id, Term, Terms};
use crate::check::proof::polynomial::{Polynomial, add, term};
use crate::exact::{Rational, size_in_bits};

/// A longer sum or expansion counts as a single term of the next, which keeps the work linear.
const MAX_PARTS: usize = 64;
const MAX_EXPANDED_DEGREE: usize = 32;
const MAX_EXPANDED_BITS: u32 = 1024;
/// A larger constant is left for the claim's own reader, which has a limit for it.
const MAX_FOLDED_BITS: u32 = 1 << 17;
/// The largest exponent that a claim may have.
pub(super) const MAX_EXPONENT: u32 = 10_000;

impl Terms {
    pub fn number(&mut self, value: impl Into<Rational>) -> Id {
        self.intern(Term::Sum(value.into(), Vec::new()))
    }

    pub fn constant(&self, id: Id) -> Option<&Rational> {
        match &self[id].term {
            Term::Sum(value, parts) if parts.is_empty() && self[id].bits <= MAX_FOLDED_BITS => {
                Some(value)
            }
            _ => None,
        }
    }

    /// `constant + Σ factor·term`.
    pub fn sum(
        &mut self,
        constant: Rational,
        parts: impl IntoIterator<Item = (Id, Rational)>,
    ) -> Id {
        let sum = self.collected(constant, parts);
        self.recognise(sum)
    }

    pub fn scaled(&mut self, id: Id, factor: impl Into<Rational>) -> Id {
        self.sum(Rational::new(), [(id, factor.into())])
    }

    pub fn difference(&mut self, a: Id, b: Id) -> Id {
        self.sum(Rational::new(), [(a, 1.into()), (b, (-1).into())])
    }

    /// The sum with inner sums opened and like terms collected.
    fn collected(
        &self,
        mut constant: Rational,
        parts: impl IntoIterator<Item = (Id, Rational)>,
    ) -> Term {
        let mut total = BTreeMap::<Id, Rational>::new();
        for (id, factor) in parts {
            match &self[id].term {
                Term::Sum(offset, inner)
                    if inner.len() <= MAX_PARTS && self[id].bits <= MAX_FOLDED_BITS =>
                {
                    constant += factor.clone() * offset;
                    for (id, coefficient) in inner {
                        *total.entry(*id).or_default() += factor.clone() * coefficient;
                    }
                }
                _ => *total.entry(id).or_default() += factor,
            }
        }
        Term::Sum(constant, total.into_iter().filter(|part| part.1 != 0).collect())
    }

    /// Writes a term as `offset + scale·core`, where proportional sums have the same core.
    pub(super) fn split(&mut self, id: Id) -> (Rational, Rational, Id) {
        match self[id].term.clone() {
            Term::Sum(offset, parts) if !parts.is_empty() => {
                let scale = parts[0].1.clone();
                let parts = parts.into_iter().map(|(id, c)| (id, c / &scale)).collect();
                let core = self.keep(Term::Sum(Rational::new(), parts));
                (offset, scale, core)
            }
            _ => (Rational::new(), 1.into(), id),
        }
    }

    /// A multiple of one term, as the factor and that term.
    fn as_multiple(&self, id: Id) -> (Rational, Id) {
        match &self[id].term {
            Term::Sum(offset, parts)
                if *offset == 0 && parts.len() == 1 && self[id].bits <= MAX_FOLDED_BITS =>
            {
                (parts[0].1.clone(), parts[0].0)
            }
            _ => (1.into(), id),
        }
    }

    fn as_power(&self, id: Id) -> (Id, u32) {
        if let Term::Power(base, exponent) = self[id].term { (base, exponent) } else { (id, 1) }
    }

    pub fn product(&mut self, a: Id, b: Id) -> Id {
        for (factor, other) in [(a, b), (b, a)] {
            if let Some(factor) = self.constant(factor).cloned() {
                return self.scaled(other, factor);
            }
        }
        let ((p, a), (q, b)) = (self.as_multiple(a), self.as_multiple(b));
        let product =
            self.merged(a, b).unwrap_or_else(|| self.recognise(Term::Product(a.min(b), a.max(b))));
        self.scaled(product, p * q)
    }

    /// Joins powers of one base, as in x·(x·y) = x²·y: intervals know the sign of a square.
    fn merged(&mut self, a: Id, b: Id) -> Option<Id> {
        let join = |terms: &mut Self, a, b| {
            let ((base, m), (other, n)) = (terms.as_power(a), terms.as_power(b));
            (base == other && m + n <= MAX_EXPONENT).then(|| terms.power(base, m + n))
        };
        join(self, a, b).or_else(|| {
            [(a, b), (b, a)].into_iter().find_map(|(single, pair)| {
                let Term::Product(p, q) = self[pair].term else { return None };
                [(p, q), (q, p)].into_iter().find_map(|(near, far)| {
                    let power = join(self, single, near)?;
                    Some(self.recognise(Term::Product(power.min(far), power.max(far))))
                })
            })
        })
    }

    /// The exponent is from 1 to [`MAX_EXPONENT`].
    pub fn power(&mut self, base: Id, exponent: u32) -> Id {
        if exponent == 1 {
            return base;
        }
        let raised = |value: &Rational| {
            (size_in_bits(value).saturating_mul(exponent) <= MAX_FOLDED_BITS)
                .then(|| value.clone().pow(exponent))
        };
        if let Some(value) = self.constant(base).and_then(raised) {
            return self.number(value);
        }
        let (factor, inner) = self.as_multiple(base);
        if let Some(factor) = raised(&factor).filter(|_| inner != base) {
            let power = self.power(inner, exponent);
            return self.scaled(power, factor);
        }
        match self[base].term.clone() {
            Term::Power(inner, first) if first * exponent <= MAX_EXPONENT => {
                self.power(inner, first * exponent)
            }
            Term::Call(Function::Sqrt, a)
                if exponent.is_multiple_of(2) && self.is_nonnegative(a[0]) =>
            {
                self.power(a[0], exponent / 2)
            }
            _ => self.recognise(Term::Power(base, exponent)),
        }
    }

    /// The term as it is.
    fn keep(&mut self, new: Term) -> Id {
        match &new {
            Term::Sum(constant, parts) if *constant == 0 && parts.len() == 1 && parts[0].1 == 1 => {
                parts[0].0
            }
            _ => self.known.get(&new).copied().unwrap_or_else(|| {
                let expansion = self.expand(&new);
                self.intern_with(new, None, expansion)
            }),
        }
    }

    /// The term, or a multiple of an earlier one plus a constant, if that is the same polynomial.
    fn recognise(&mut self, new: Term) -> Id {
        let id = self.keep(new);
        let Some(expansion) = self[id].expansion.clone() else { return id };
        let (offset, scale, shape) = shape_of(&expansion);
        let same = if shape.keys().all(|monomial| monomial.len() == 1) {
            let parts = expansion.into_iter().filter_map(|(m, c)| Some((*m.first()?, c)));
            Term::Sum(offset, parts.collect())
        } else {
            let first = *self.by_expansion.entry(shape).or_insert(id);
            if first == id {
                return id;
            }
            let (first_offset, first_scale, _) = shape_of(&self.expansion(first));
            let ratio = scale / first_scale;
            self.collected(offset - first_offset * &ratio, [(first, ratio)])
        };
        self.keep(same)
    }

    fn expansion(&self, id: Id) -> Polynomial {
        match (&self[id].expansion, self.constant(id)) {
            (Some(expansion), _) => expansion.clone(),
            (None, Some(value)) => term(value.clone(), &[]),
            (None, None) => term(1.into(), &[id]),
        }
    }

    fn expand(&self, new: &Term) -> Option<Polynomial> {
        match *new {
            Term::Sum(ref constant, ref parts) => {
                parts.iter().try_fold(term(constant.clone(), &[]), |sum, (id, c)| {
                    short(add(sum, multiply(&self.expansion(*id), &term(c.clone(), &[]))?))
                })
            }
            Term::Product(a, b) => multiply(&self.expansion(a), &self.expansion(b)),
            Term::Power(a, exponent) => {
                let base = self.expansion(a);
                (1..exponent).try_fold(base.clone(), |power, _| multiply(&power, &base))
            }
            _ => None,
        }
    }
}

fn multiply(a: &Polynomial, b: &Polynomial) -> Option<Polynomial> {
    if a.len() * b.len() > 4 * MAX_PARTS {
        return None;
    }
    let products = a.iter().cartesian_product(b);
    let products =
        products.map(|((m, p), (n, q))| term(p.clone() * q, &[m.as_slice(), n].concat()));
    short(products.fold(Polynomial::new(), add))
}

fn short(polynomial: Polynomial) -> Option<Polynomial> {
    let is_small = |(monomial, c): (&Vec<Id>, &Rational)| {
        monomial.len() <= MAX_EXPANDED_DEGREE && size_in_bits(c) <= MAX_EXPANDED_BITS
    };
    (polynomial.len() <= MAX_PARTS && polynomial.iter().all(is_small)).then_some(polynomial)
}

/// Writes a polynomial as `offset + scale·shape`, where the shape's first coefficient is 1.
fn shape_of(polynomial: &Polynomial) -> (Rational, Rational, Polynomial) {
    let mut shape = polynomial.clone();
    let offset = shape.remove(&Vec::new()).unwrap_or_default();
    let scale = shape.values().next().cloned().unwrap_or_else(|| 1.into());
    shape.values_mut().for_each(|coefficient| *coefficient /= &scale);
    (offset, scale, shape)
}
