//! Polynomials with rational coefficients, whose unknowns are nodes of a tape.

mod echelon;
mod gcd;

use std::collections::{BTreeMap, BTreeSet};
use std::ops::{Add, Neg, Sub};

use itertools::Itertools;
use rug::ops::Pow;

pub(super) use echelon::Echelon;

use super::work::Work;
use crate::claim::Node;
use crate::exact::{Rational, size_in_bits};

/// A product of nodes, in falling order, with repeats for powers. So the derived order is the
/// lexicographic one in which later nodes weigh more, and a root's square leads its radicand.
#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Monomial(Vec<Node>);

impl Monomial {
    pub fn power(node: Node, exponent: usize) -> Self {
        Self(vec![node; exponent])
    }

    pub fn degree(&self) -> usize {
        self.0.len()
    }

    pub fn degree_in(&self, node: Node) -> usize {
        self.0.iter().filter(|&&factor| factor == node).count()
    }

    /// Each node with its exponent, the latest first.
    pub fn powers(&self) -> impl Iterator<Item = (Node, usize)> {
        self.0.iter().dedup_with_count().map(|(count, &node)| (node, count))
    }

    pub fn times(&self, other: &Self) -> Self {
        Self(self.0.iter().merge_by(&other.0, |a, b| a >= b).copied().collect())
    }

    pub fn over(&self, divisor: &Self) -> Option<Self> {
        let mut wanted = divisor.0.iter().peekable();
        let rest =
            self.0.iter().filter(|node| wanted.next_if_eq(node).is_none()).copied().collect();
        wanted.peek().is_none().then_some(Self(rest))
    }

    fn without(&self, node: Node) -> Self {
        Self(self.0.iter().copied().filter(|&factor| factor != node).collect())
    }
}

/// No coefficient is zero.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Polynomial(BTreeMap<Monomial, Rational>);

impl FromIterator<(Monomial, Rational)> for Polynomial {
    fn from_iter<T: IntoIterator<Item = (Monomial, Rational)>>(terms: T) -> Self {
        let mut sum = Self::default();
        terms.into_iter().for_each(|(monomial, coefficient)| sum.add_term(monomial, coefficient));
        sum
    }
}

impl From<Monomial> for Polynomial {
    fn from(monomial: Monomial) -> Self {
        Self([(monomial, 1.into())].into())
    }
}

impl Polynomial {
    pub fn constant(value: impl Into<Rational>) -> Self {
        [(Monomial::default(), value.into())].into_iter().collect()
    }

    pub fn node(node: Node) -> Self {
        Monomial::power(node, 1).into()
    }

    /// From the least monomial to the leading one.
    pub fn terms(&self) -> impl DoubleEndedIterator<Item = (&Monomial, &Rational)> + Clone {
        self.0.iter()
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    pub fn leading(&self) -> Option<(&Monomial, &Rational)> {
        self.0.last_key_value()
    }

    pub fn coefficient(&self, monomial: &Monomial) -> &Rational {
        self.0.get(monomial).unwrap_or(Rational::ZERO)
    }

    pub fn constant_term(&self) -> &Rational {
        self.coefficient(&Monomial::default())
    }

    pub fn degree(&self) -> usize {
        self.0.keys().map(Monomial::degree).max().unwrap_or(0)
    }

    pub fn degree_in(&self, node: Node) -> usize {
        self.0.keys().map(|monomial| monomial.degree_in(node)).max().unwrap_or(0)
    }

    pub fn nodes(&self) -> BTreeSet<Node> {
        self.0.keys().flat_map(|monomial| &monomial.0).copied().collect()
    }

    pub fn is_even_in(&self, node: Node) -> bool {
        self.0.keys().all(|monomial| monomial.degree_in(node).is_multiple_of(2))
    }

    /// The greatest magnitude of a coefficient.
    pub fn height(&self) -> Rational {
        self.0.values().max_by(|a, b| a.cmp_abs(b)).cloned().unwrap_or_default().abs()
    }

    /// The work of going through the terms.
    pub fn weight(&self) -> usize {
        self.0.values().map(|coefficient| 1 + size_in_bits(coefficient) as usize / 192).sum()
    }

    fn add_term(&mut self, monomial: Monomial, coefficient: Rational) {
        use std::collections::btree_map::Entry;
        match self.0.entry(monomial) {
            Entry::Vacant(entry) if coefficient != 0 => drop(entry.insert(coefficient)),
            Entry::Vacant(_) => {}
            Entry::Occupied(mut entry) => {
                *entry.get_mut() += coefficient;
                if *entry.get() == 0 {
                    entry.remove();
                }
            }
        }
    }

    /// Adds `factor·monomial·other`.
    pub fn add_multiple(&mut self, factor: &Rational, monomial: &Monomial, other: &Self) {
        other.terms().for_each(|(m, c)| self.add_term(m.times(monomial), (c * factor).into()));
    }

    pub fn scaled(&self, factor: &Rational) -> Self {
        self.terms().map(|(monomial, c)| (monomial.clone(), (c * factor).into())).collect()
    }

    pub fn times(&self, other: &Self, work: &Work<'_>) -> Option<Self> {
        work.spend(self.weight() * other.weight())?;
        let mut product = Self::default();
        self.terms().for_each(|(monomial, c)| product.add_multiple(c, monomial, other));
        Some(product)
    }

    /// The coefficients of the node's powers, from the zeroth to the highest.
    pub fn in_powers_of(&self, node: Node) -> Vec<Self> {
        let mut coefficients = vec![Self::default(); self.degree_in(node) + 1];
        for (monomial, c) in self.terms() {
            coefficients[monomial.degree_in(node)].add_term(monomial.without(node), c.clone());
        }
        coefficients
    }

    /// Σ `coefficients[k]·base^k`.
    pub fn horner(coefficients: Vec<Self>, base: &Self, work: &Work<'_>) -> Option<Self> {
        coefficients
            .iter()
            .rev()
            .try_fold(Self::default(), |sum, next| Some(sum.times(base, work)? + next))
    }

    pub fn substituted(&self, node: Node, value: &Self, work: &Work<'_>) -> Option<Self> {
        work.spend(self.len())?;
        Self::horner(self.in_powers_of(node), value, work)
    }

    pub fn derivative(&self, node: Node) -> Self {
        let lowered = |(monomial, c): (&Monomial, &Rational)| {
            Some((monomial.over(&Monomial::power(node, 1))?, c.clone() * monomial.degree_in(node)))
        };
        self.terms().filter_map(lowered).collect()
    }

    pub fn value(&self, of: impl Fn(Node) -> Rational) -> Rational {
        let term = |(monomial, c): (&Monomial, &Rational)| {
            monomial.powers().fold(c.clone(), |product, (node, k)| product * of(node).pow(k as u32))
        };
        self.terms().map(term).sum()
    }

    /// The quotient, if nothing remains.
    pub fn over(&self, divisor: &Self, work: &Work<'_>) -> Option<Self> {
        let (lead, scale) = divisor.leading()?;
        self.terms()
            .next()
            .map_or(Some(()), |least| least.0.over(divisor.terms().next()?.0).map(drop))?;
        work.spend(self.len() / 2)?;
        let (mut rest, mut quotient) = (self.clone(), Self::default());
        while let Some((monomial, c)) = rest.leading() {
            let (monomial, c) = (monomial.over(lead)?, c.clone() / scale);
            work.spend(divisor.weight() * (1 + size_in_bits(&c) as usize / 192))?;
            rest.add_multiple(&-c.clone(), &monomial, divisor);
            quotient.add_term(monomial, c);
        }
        Some(quotient)
    }

    /// The remainder and the quotients. The remainder is linear in the dividend, since each
    /// monomial always meets the same divisor.
    pub fn divided(mut self, divisors: &[&Self], work: &Work<'_>) -> Option<(Self, Vec<Self>)> {
        let (mut rest, mut quotients) = (Self::default(), vec![Self::default(); divisors.len()]);
        if divisors.is_empty() {
            return Some((self, quotients));
        }
        work.spend(self.len())?;
        while let Some((monomial, c)) = self.leading() {
            let step = divisors.iter().enumerate().find_map(|(index, divisor)| {
                let (lead, scale) = divisor.leading()?;
                Some((index, monomial.over(lead)?, c.clone() / scale))
            });
            match step {
                Some((index, monomial, c)) => {
                    work.spend(divisors[index].weight() * (1 + size_in_bits(&c) as usize / 192))?;
                    self.add_multiple(&-c.clone(), &monomial, divisors[index]);
                    quotients[index].add_term(monomial, c);
                }
                None => rest.0.extend(self.0.pop_last()),
            }
        }
        Some((rest, quotients))
    }
}

impl Add<&Polynomial> for Polynomial {
    type Output = Self;

    fn add(mut self, other: &Self) -> Self {
        other.terms().for_each(|(monomial, c)| self.add_term(monomial.clone(), c.clone()));
        self
    }
}

impl Sub<&Polynomial> for Polynomial {
    type Output = Self;

    fn sub(self, other: &Self) -> Self {
        self + &-other
    }
}

impl Neg for &Polynomial {
    type Output = Polynomial;

    fn neg(self) -> Polynomial {
        self.scaled(Rational::NEG_ONE)
    }
}
