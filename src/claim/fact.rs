//! Comparisons of a node with a constant, and conditions made of them.

use super::Node;
use crate::exact::{Interval, Rational};

/// A comparison of a node with a constant. Its *margin* is `node − bound` if `at_least`, and
/// `bound − node` otherwise. It holds where the margin is positive, or zero if not `strict`.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) struct Fact<N> {
    pub node: Node,
    pub at_least: bool,
    pub bound: N,
    pub strict: bool,
}

impl<N> Fact<N> {
    /// The same fact with another constant and position.
    pub fn map<M>(&self, number: impl Fn(&N) -> M, node: impl Fn(Node) -> Node) -> Fact<M> {
        let Self { at_least, strict, .. } = *self;
        Fact { node: node(self.node), at_least, bound: number(&self.bound), strict }
    }
}

impl Fact<Rational> {
    pub fn above(node: Node, bound: impl Into<Rational>, strict: bool) -> Self {
        Self { node, at_least: true, bound: bound.into(), strict }
    }

    pub fn below(node: Node, bound: impl Into<Rational>, strict: bool) -> Self {
        Self { node, at_least: false, bound: bound.into(), strict }
    }

    /// Whether the same fact with this other bound follows from it.
    pub fn implies(&self, bound: &Rational) -> bool {
        if self.at_least { *bound <= self.bound } else { *bound >= self.bound }
    }

    pub fn negated(&self) -> Self {
        Self { at_least: !self.at_least, strict: !self.strict, ..self.clone() }
    }
}

impl Fact<Interval> {
    pub fn margin(&self, range: &Interval) -> Interval {
        if self.at_least { range.sub(&self.bound) } else { self.bound.sub(range) }
    }

    /// Whether the fact holds for all values in `ranges`.
    pub fn holds(&self, ranges: &[Interval]) -> bool {
        let margin = self.margin(&ranges[self.node]);
        if self.strict { margin.is_positive() } else { margin.is_nonnegative() }
    }

    /// Whether the fact holds for no value in `ranges`.
    pub fn fails(&self, ranges: &[Interval]) -> bool {
        let margin = self.margin(&ranges[self.node]);
        if self.strict { margin.is_nonpositive() } else { margin.is_negative() }
    }
}

#[derive(Debug, Clone)]
pub(super) enum Condition {
    Fact(Fact<Rational>),
    All(Vec<Condition>),
    Any(Vec<Condition>),
}

impl Condition {
    pub fn negated(self) -> Self {
        match self {
            Self::Fact(fact) => Self::Fact(fact.negated()),
            Self::All(parts) => Self::Any(parts.into_iter().map(Self::negated).collect()),
            Self::Any(parts) => Self::All(parts.into_iter().map(Self::negated).collect()),
        }
    }

    /// Parts that all hold exactly where the condition does, none of them a conjunction.
    pub fn conjuncts(self) -> Vec<Self> {
        match self {
            Self::Any(parts) if parts.len() > 1 => vec![Self::Any(parts)],
            Self::All(parts) | Self::Any(parts) => {
                parts.into_iter().flat_map(Self::conjuncts).collect()
            }
            fact => vec![fact],
        }
    }
}
