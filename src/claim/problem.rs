//! What has to be shown for a claim to hold: that certain sets of facts have no solution.

use super::{Binary, Claim, Goal, Node, Op, Unary};
use crate::exact::{Arithmetic, Interval, Rational};

/// Bounds the time and memory of one pass over a tape in exact arithmetic.
const EXACT_BITS_PER_PASS: usize = 1 << 23;

/// A comparison of a node with a constant. Its *margin* is `node − bound` if `at_least`, and
/// `bound − node` otherwise. It holds where the margin is positive, or zero if not `strict`.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Fact<N> {
    pub node: Node,
    pub at_least: bool,
    pub bound: N,
    pub strict: bool,
}

impl Fact<Rational> {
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
}

/// One thing to be shown about a claim.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) enum Target {
    /// The guard with this number is defined wherever the assumptions above it hold.
    Defined(usize),
    /// This fact of a `show` goal holds wherever the assumptions do.
    Goal(usize),
    /// The assumptions hold nowhere.
    Empty,
    /// The objective is nowhere better than this.
    Bound(Rational),
}

/// Facts about a tape. A *solution* is a point at which every node is defined and every fact
/// holds; the target is met when the domain has none.
#[derive(Debug, Clone)]
pub(crate) struct Problem<N> {
    /// Just the nodes that the facts depend on.
    pub tape: Vec<Op<N>>,
    /// The assumptions, then the facts that deny the target.
    pub facts: Vec<Fact<N>>,
    /// How many of the facts are assumptions.
    pub assumptions: usize,
}

/// A node that equals `offset + scale·numerator/divisor`.
pub(crate) struct Quotient<'a, N> {
    /// The offset and the scale, unless they are 0 and 1.
    pub affine: Option<(&'a N, &'a N)>,
    pub numerator: Node,
    pub divisor: Node,
}

impl<N> Op<N> {
    /// This node of `tape` as a quotient, if it is one.
    pub fn as_quotient<'a>(&'a self, tape: &'a [Self]) -> Option<Quotient<'a, N>> {
        let (affine, product) = match self {
            Op::Sum(offset, terms) if terms.len() == 1 => {
                (Some((offset, &terms[0].0)), &tape[terms[0].1])
            }
            _ => (None, self),
        };
        let &Op::Binary(Binary::Product, a, b) = product else { return None };
        [(a, b), (b, a)].into_iter().find_map(|(numerator, other)| match tape[other] {
            Op::Unary(Unary::Reciprocal, divisor) => Some(Quotient { affine, numerator, divisor }),
            _ => None,
        })
    }
}

impl Claim {
    /// The problem whose solutions violate `target`, if the claim has such a target.
    ///
    /// Solutions are points where all the nodes are defined, and that drops nothing: at a point
    /// that violates the claim, take the first guard that fails, or the goal if none does. Its
    /// problem uses only nodes that come before it, and those are defined there.
    pub(crate) fn problem(&self, target: &Target) -> Option<Problem<Rational>> {
        let all = self.assumptions.len();
        let (assumptions, denial) = match (target, &self.goal) {
            (Target::Empty, _) => (all, vec![]),
            (Target::Goal(index), Goal::Show(facts)) => (all, vec![facts.get(*index)?.negated()]),
            (Target::Bound(bound), &Goal::Optimize { node, maximize }) => {
                (all, vec![Fact { node, at_least: maximize, bound: bound.clone(), strict: true }])
            }
            (Target::Defined(index), _) => {
                let guard = self.guards.get(*index)?;
                let zero =
                    |node, at_least, strict| Fact { node, at_least, bound: 0.into(), strict };
                let denial = match self.tape[guard.node] {
                    Op::Unary(Unary::Root, a) => vec![zero(a, false, true)],
                    Op::Unary(Unary::Reciprocal, a) => {
                        vec![zero(a, true, false), zero(a, false, false)]
                    }
                    _ => return None,
                };
                (guard.assumptions, denial)
            }
            _ => return None,
        };
        let facts = [&self.assumptions[..assumptions], &denial].concat();
        Some(Problem::new(&self.tape, facts, assumptions))
    }

    /// The whole tape with the given facts, all counted as assumptions.
    pub(crate) fn whole(&self, facts: Vec<Fact<Rational>>) -> Problem<Rational> {
        Problem { tape: self.tape.clone(), assumptions: facts.len(), facts }
    }
}

impl<N> Problem<N> {
    /// The work of one pass over the tape: its nodes and their operands.
    pub fn size(&self) -> usize {
        1 + self.tape.iter().map(|op| 1 + op.operands().count()).sum::<usize>()
    }
}

impl Problem<Rational> {
    /// Keeps the nodes that the facts depend on, in their order, and numbers them afresh.
    pub(super) fn new(
        tape: &[Op<Rational>],
        mut facts: Vec<Fact<Rational>>,
        assumptions: usize,
    ) -> Self {
        let mut needed = vec![false; tape.len()];
        facts.iter().for_each(|fact| needed[fact.node] = true);
        for (node, op) in tape.iter().enumerate().rev() {
            if needed[node] {
                op.operands().for_each(|operand| needed[operand] = true);
            }
        }
        let (mut kept, mut position) = (Vec::new(), vec![0; tape.len()]);
        for (node, op) in tape.iter().enumerate().filter(|(node, _)| needed[*node]) {
            position[node] = kept.len();
            kept.push(op.map(Rational::clone, |operand| position[operand]));
        }
        facts.iter_mut().for_each(|fact| fact.node = position[fact.node]);
        Self { tape: kept, facts, assumptions }
    }

    /// The same problem with its constants converted.
    pub fn map<M>(&self, number: impl Fn(&Rational) -> M) -> Problem<M> {
        let fact = |fact: &Fact<Rational>| {
            let Fact { node, at_least, strict, .. } = *fact;
            Fact { node, at_least, bound: number(&fact.bound), strict }
        };
        Problem {
            tape: self.tape.iter().map(|op| op.map(&number, |node| node)).collect(),
            facts: self.facts.iter().map(fact).collect(),
            assumptions: self.assumptions,
        }
    }

    /// Arithmetic that is exact as far as a tape of this size can afford.
    pub fn exact_arithmetic(&self, bits: u32) -> Arithmetic {
        let exact_bits = (EXACT_BITS_PER_PASS / self.size()).clamp(256, 1 << 17) as u32;
        Arithmetic { bits, exact_bits }
    }

    pub fn enclosed(&self, arithmetic: Arithmetic) -> Problem<Interval> {
        self.map(|value| arithmetic.enclose(value))
    }
}

impl Problem<Interval> {
    /// For each node, an interval that contains its value wherever in the box it has one.
    pub fn ranges(&self, variables: &[Interval]) -> Vec<Interval> {
        let mut ranges = Vec::with_capacity(self.tape.len());
        for op in &self.tape {
            ranges.push(op.range(variables, &ranges));
        }
        ranges
    }

    /// The ranges, if every node is defined on the whole box.
    pub fn defined_ranges(&self, variables: &[Interval]) -> Option<Vec<Interval>> {
        let ranges = self.ranges(variables);
        self.tape.iter().all(|op| op.is_defined(&ranges)).then_some(ranges)
    }
}
