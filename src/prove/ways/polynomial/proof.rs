//! Proofs that a polynomial is not negative, which add and multiply as their polynomials do.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::exact::Polynomial;
use super::work::Work;
use crate::certificate::proof::{Postfix, Step, Term};
use crate::claim::Node;
use crate::exact::Rational;

pub(super) type Expression = Vec<Postfix>;

/// A factor that is positive at every solution, though intervals may only see that it is not
/// negative: `sign·divisor^power`, for a divisor whose reciprocal is on the tape.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Unit {
    pub divisor: Node,
    pub reciprocal: Node,
    /// With `None` the sign is not known, and the divisor is squared.
    pub is_positive: Option<bool>,
}

/// What a term has besides its coefficient. Both lists are sorted.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Factors {
    facts: Vec<usize>,
    units: Vec<Unit>,
}

/// A sum of terms of the rule `algebra`: each with its coefficient, and whether it is positive.
#[derive(Clone, Default)]
pub(super) struct Proof(BTreeMap<Factors, (Expression, bool)>);

/// A polynomial, and a proof that adds up to it.
#[derive(Clone, Default)]
pub(super) struct Known {
    pub value: Polynomial,
    pub proof: Proof,
}

impl Proof {
    /// An expression that intervals show not to be negative.
    pub fn evident(expression: Expression) -> Self {
        Self([(Factors::default(), (expression, false))].into())
    }

    /// The number must not be negative.
    pub fn number(value: Rational) -> Self {
        Self(
            (value != 0).then(|| (Factors::default(), (number(value), true))).into_iter().collect(),
        )
    }

    /// A fact's margin times some units.
    pub fn fact(index: usize, is_strict: bool, mut units: Vec<Unit>) -> Self {
        units.sort();
        Self([(Factors { facts: vec![index], units }, (number(1), is_strict))].into())
    }

    /// Whether it shows that its polynomial is positive.
    pub fn is_strict(&self) -> bool {
        self.0.values().any(|term| term.1)
    }

    fn add_term(&mut self, factors: Factors, (expression, is_strict): (Expression, bool)) {
        let (sum, is_any_strict) = self.0.entry(factors).or_default();
        let operator = (!sum.is_empty()).then_some(Postfix::Add);
        sum.extend(expression.into_iter().chain(operator));
        *is_any_strict |= is_strict;
    }

    pub fn plus(mut self, other: Self) -> Self {
        other.0.into_iter().for_each(|(factors, term)| self.add_term(factors, term));
        self
    }

    pub fn times(&self, other: &Self, work: &Work<'_>) -> Option<Self> {
        let mut result = Self::default();
        for ((f, a), (g, b)) in self.0.iter().cartesian_product(&other.0) {
            work.spend(1 + (a.0.len() + b.0.len()) / 8)?;
            let facts = f.facts.iter().merge(&g.facts).copied().collect();
            let units = f.units.iter().merge(&g.units).copied().collect();
            result.add_term(
                Factors { facts, units },
                (product([a.0.clone(), b.0.clone()]), a.1 && b.1),
            );
        }
        Some(result)
    }

    /// The step for a strict proof of zero. It is divided by the units of one strict term, which
    /// leaves that term a coefficient that intervals see to be positive.
    pub fn into_step(self) -> Option<Step> {
        let strict = self.0.iter().filter(|term| term.1.1);
        let common = strict.map(|term| &term.0.units).min_by_key(|units| units.len())?.clone();
        let term = |(Factors { facts, units }, (coefficient, _)): (Factors, (Expression, bool))| {
            use itertools::EitherOrBoth::{Both, Left, Right};
            let factors =
                units.iter().merge_join_by(&common, |a, b| a.cmp(b)).filter_map(
                    |unit| match unit {
                        Left(unit) => Some(unit.signed(unit.divisor)),
                        Right(unit) => Some(unit.signed(unit.reciprocal)),
                        Both(..) => None,
                    },
                );
            Term { facts, coefficient: product([coefficient].into_iter().chain(factors)) }
        };
        Some(Step::Algebra(self.0.into_iter().map(term).collect()))
    }
}

impl Unit {
    fn signed(&self, node: Node) -> Expression {
        let node = vec![Postfix::Node(node)];
        match self.is_positive {
            Some(true) => node,
            Some(false) => product([number(-1), node]),
            None => square(node),
        }
    }
}

impl Known {
    /// The number must not be negative.
    pub fn number(value: impl Into<Rational>) -> Self {
        let value = value.into();
        Self { value: Polynomial::constant(value.clone()), proof: Proof::number(value) }
    }

    pub fn is_strict(&self) -> bool {
        self.proof.is_strict()
    }

    pub fn plus(self, other: Self) -> Self {
        Self { value: self.value + &other.value, proof: self.proof.plus(other.proof) }
    }

    pub fn times(&self, other: &Self, work: &Work<'_>) -> Option<Self> {
        Some(Self {
            value: self.value.times(&other.value, work)?,
            proof: self.proof.times(&other.proof, work)?,
        })
    }

    pub fn scaled(&self, factor: Rational, work: &Work<'_>) -> Option<Self> {
        self.times(&Self::number(factor), work)
    }

    pub fn product<'a>(
        factors: impl IntoIterator<Item = &'a Self>,
        work: &Work<'_>,
    ) -> Option<Self> {
        factors.into_iter().try_fold(Self::number(1), |product, factor| product.times(factor, work))
    }
}

pub(super) fn number(value: impl Into<Rational>) -> Expression {
    vec![Postfix::Number(value.into())]
}

pub(super) fn square(mut base: Expression) -> Expression {
    base.push(Postfix::Square);
    base
}

pub(super) fn sum(parts: impl IntoIterator<Item = Expression>) -> Expression {
    joined(parts, Postfix::Add, 0)
}

pub(super) fn product(factors: impl IntoIterator<Item = Expression>) -> Expression {
    joined(factors, Postfix::Multiply, 1)
}

fn joined(
    parts: impl IntoIterator<Item = Expression>,
    operator: Postfix,
    neutral: i32,
) -> Expression {
    let is_neutral =
        |part: &Expression| matches!(&part[..], [Postfix::Number(it)] if *it == neutral);
    let join = |mut a: Expression, b: Expression| {
        a.extend(b.into_iter().chain([operator.clone()]));
        a
    };
    parts
        .into_iter()
        .filter(|part| !is_neutral(part))
        .reduce(join)
        .unwrap_or_else(|| number(neutral))
}
