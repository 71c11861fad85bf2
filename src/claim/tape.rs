//! The operations that a claim compiles to, and what they mean on intervals.

use super::Fact;
use crate::exact::{Function, Interval};

/// A position on a tape. An operation refers only to earlier positions.
pub(crate) type Node = usize;

/// One operation, with constants of type `N`.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) enum Op<N> {
    Variable(usize),
    /// A constant plus multiples of nodes.
    Sum(N, Vec<(N, Node)>),
    Unary(Unary, Node),
    Binary(Binary, Node, Node),
    /// The first node where the fact holds, and the second elsewhere. Only the one that is taken
    /// needs a value. The fact is a lower bound.
    If(Box<Fact<N>>, Node, Node),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Unary {
    /// The exponent is at least 2.
    Power(u32),
    Reciprocal,
    Root,
    Abs,
    Function(Function),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Binary {
    Product,
    Norm,
    Max,
}

impl Unary {
    pub fn apply(self, a: &Interval) -> Interval {
        match self {
            Self::Power(exponent) => a.pow(exponent),
            Self::Reciprocal => a.recip(),
            Self::Root => a.sqrt(),
            Self::Abs => a.abs(),
            Self::Function(function) => function.range(a),
        }
    }
}

impl Binary {
    pub fn apply(self, a: &Interval, b: &Interval) -> Interval {
        match self {
            Self::Product => a.mul(b),
            Self::Norm => a.norm(b),
            Self::Max => a.max(b),
        }
    }
}

impl<N> Op<N> {
    /// The same operation with other constants and positions.
    pub fn map<M>(&self, number: impl Fn(&N) -> M, node: impl Fn(Node) -> Node) -> Op<M> {
        match *self {
            Self::Variable(index) => Op::Variable(index),
            Self::Sum(ref constant, ref terms) => Op::Sum(
                number(constant),
                terms.iter().map(|(c, a)| (number(c), node(*a))).collect(),
            ),
            Self::Unary(kind, a) => Op::Unary(kind, node(a)),
            Self::Binary(kind, a, b) => Op::Binary(kind, node(a), node(b)),
            Self::If(ref test, a, b) => Op::If(test.map(number, &node).into(), node(a), node(b)),
        }
    }

    pub fn operands(&self) -> impl Iterator<Item = Node> {
        let (terms, direct): (&[(N, Node)], _) = match *self {
            Self::Variable(_) => (&[], [None; 3]),
            Self::Sum(_, ref terms) => (terms, [None; 3]),
            Self::Unary(_, a) => (&[], [Some(a), None, None]),
            Self::Binary(_, a, b) => (&[], [Some(a), Some(b), None]),
            Self::If(ref test, a, b) => (&[], [Some(test.node), Some(a), Some(b)]),
        };
        terms.iter().map(|term| term.1).chain(direct.into_iter().flatten())
    }

    /// How many anchors the node has in a step `linear`.
    pub fn anchors(&self) -> usize {
        match self {
            Self::Variable(_) | Self::Sum(..) | Self::If(..) => 0,
            Self::Unary(..) => 1,
            Self::Binary(..) => 2,
        }
    }

    /// Whether the operation is defined for all operands in `ranges`.
    pub fn is_defined(&self, ranges: &[Interval]) -> bool {
        match *self {
            Self::Unary(Unary::Root, a) => ranges[a].is_nonnegative(),
            Self::Unary(Unary::Reciprocal, a) => ranges[a].is_positive() || ranges[a].is_negative(),
            Self::Unary(Unary::Function(function), a) => function.is_defined(&ranges[a], false),
            _ => true,
        }
    }
}

impl Op<Interval> {
    /// Contains the operation's value, where it has one, given the ranges of the earlier nodes.
    pub fn range(&self, variables: &[Interval], ranges: &[Interval]) -> Interval {
        match *self {
            Self::Variable(index) => variables[index].clone(),
            Self::Sum(ref constant, ref terms) => {
                terms.iter().fold(constant.clone(), |sum, (c, a)| sum.add_multiple(c, &ranges[*a]))
            }
            Self::Unary(kind, a) => kind.apply(&ranges[a]),
            Self::Binary(kind, a, b) => kind.apply(&ranges[a], &ranges[b]),
            Self::If(ref test, a, _) if test.holds(ranges) => ranges[a].clone(),
            Self::If(ref test, _, b) if test.fails(ranges) => ranges[b].clone(),
            Self::If(_, a, b) => ranges[a].hull(&ranges[b]),
        }
    }
}
