//! What has to be shown for a claim to hold: that certain sets of facts have no solution.

use super::{Binary, Claim, Fact, Goal, Guard, Node, Op, Unary};
use crate::exact::{Arithmetic, Interval, Rational};

/// Bounds the time and memory of one pass over a tape in exact arithmetic.
const EXACT_BITS_PER_PASS: usize = 1 << 23;

/// One thing to be shown about a claim.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) enum Target {
    /// The guard with this number is defined wherever the assumptions above it hold.
    Defined(usize),
    /// This part of a `show` goal holds wherever the assumptions do.
    Goal(usize),
    /// The assumptions hold nowhere.
    Empty,
    /// The objective is nowhere better than this.
    Bound(Rational),
}

/// Facts about a tape. A *solution* is a point at which each fact's node has a value and the fact
/// holds; the target is met when the domain has none.
#[derive(Debug, Clone)]
pub(crate) struct Problem<N> {
    /// Just the nodes that the facts depend on.
    pub tape: Vec<Op<N>>,
    /// The assumptions, then the facts that deny the target.
    pub facts: Vec<Fact<N>>,
    /// How many of the facts are assumptions.
    pub assumptions: usize,
    /// Where each node stood on the tape that it was taken from.
    pub sources: Vec<Node>,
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
    /// Solutions are points where the facts' nodes have values, and that drops nothing: at a point
    /// that violates the claim, take the first guard that fails, or the goal if none does. Its
    /// facts were read before it, and each operation that they reach has passed its own guard.
    pub(crate) fn problem(&self, target: &Target) -> Option<Problem<Rational>> {
        let (given, denial) = match (target, &self.goal) {
            (Target::Empty, _) => (&[][..], vec![]),
            (Target::Goal(index), Goal::Show(denials)) => {
                let (last, others) = denials.get(*index)?.split_last()?;
                (others, vec![last.clone()])
            }
            (Target::Bound(bound), &Goal::Optimize { node, maximize }) => (
                &[][..],
                vec![Fact { node, at_least: maximize, bound: bound.clone(), strict: true }],
            ),
            (Target::Defined(index), _) => {
                let guard = self.guards.get(*index)?;
                return Some(guard.problem(&self.tape, &self.assumptions[..guard.assumptions]));
            }
            _ => return None,
        };
        let assumptions = self.assumptions.len() + given.len();
        Some(Problem::new(&self.tape, [&self.assumptions, given, &denial].concat(), assumptions))
    }

    /// The whole tape with the given facts, all counted as assumptions.
    pub(crate) fn whole(&self, facts: Vec<Fact<Rational>>) -> Problem<Rational> {
        let sources = (0..self.tape.len()).collect();
        Problem { tape: self.tape.clone(), assumptions: facts.len(), facts, sources }
    }
}

impl Guard {
    /// The problem whose solutions meet the `given` facts and leave the operation undefined.
    pub fn problem(&self, tape: &[Op<Rational>], given: &[Fact<Rational>]) -> Problem<Rational> {
        let facts = [given, &self.path, &self.denial].concat();
        Problem::new(tape, facts, given.len() + self.path.len())
    }

    /// The operation is reached, and is undefined, exactly where all of these hold.
    pub fn facts(&self, arithmetic: Arithmetic) -> impl Iterator<Item = Fact<Interval>> {
        let enclosed = move |fact: &Fact<Rational>| fact.map(|it| arithmetic.enclose(it), |it| it);
        self.path.iter().chain(&self.denial).map(enclosed)
    }
}

impl<N> Problem<N> {
    /// The work of one pass over the tape: its nodes and their operands.
    pub fn size(&self) -> usize {
        1 + self.tape.iter().map(|op| 1 + op.operands().count()).sum::<usize>()
    }

    /// For each node, whether these nodes reach it but through a branch of an `If`. Wherever they
    /// have a value, so have those that are *live* in this sense.
    pub fn live(&self, nodes: impl IntoIterator<Item = Node>) -> Vec<bool> {
        let mut live = vec![false; self.tape.len()];
        nodes.into_iter().for_each(|node| live[node] = true);
        for (node, op) in self.tape.iter().enumerate().rev() {
            let needed = if matches!(op, Op::If(..)) { 1 } else { usize::MAX };
            if live[node] {
                op.operands().take(needed).for_each(|operand| live[operand] = true);
            }
        }
        live
    }

    /// For each node, whether it has a value at each solution.
    pub fn live_at_solutions(&self) -> Vec<bool> {
        self.live(self.facts.iter().map(|fact| fact.node))
    }

    /// For each node, whether a variable that is `chosen` occurs in it.
    pub fn depending_on(&self, chosen: impl Fn(usize) -> bool) -> Vec<bool> {
        let mut depends = Vec::with_capacity(self.tape.len());
        for op in &self.tape {
            depends.push(match *op {
                Op::Variable(index) => chosen(index),
                _ => op.operands().any(|operand| depends[operand]),
            });
        }
        depends
    }
}

impl Problem<Rational> {
    /// Keeps the nodes that the facts depend on, in their order, and numbers them afresh.
    pub fn new(tape: &[Op<Rational>], mut facts: Vec<Fact<Rational>>, assumptions: usize) -> Self {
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
        let sources = (0..tape.len()).filter(|&node| needed[node]).collect();
        Self { tape: kept, facts, assumptions, sources }
    }

    /// The same problem with its constants converted.
    pub fn map<M>(&self, number: impl Fn(&Rational) -> M) -> Problem<M> {
        Problem {
            tape: self.tape.iter().map(|op| op.map(&number, |node| node)).collect(),
            facts: self.facts.iter().map(|fact| fact.map(&number, |node| node)).collect(),
            assumptions: self.assumptions,
            sources: self.sources.clone(),
        }
    }

    /// Arithmetic that is exact as far as a tape of this size can afford.
    pub fn exact_arithmetic(&self, bits: u32) -> Arithmetic {
        let exact_bits = (EXACT_BITS_PER_PASS / self.size()).clamp(256, 1 << 17) as u32;
        Arithmetic { bits, exact_bits }
    }

    /// The problem with its constants enclosed. That includes functions of constants, such as π,
    /// so that they are evaluated once and not on each box.
    pub fn enclosed(&self, arithmetic: Arithmetic) -> Problem<Interval> {
        let mut problem = self.map(|value| arithmetic.enclose(value));
        let is_function = |op: &Op<Interval>| matches!(op, Op::Unary(Unary::Function(_), _));
        if problem.tape.iter().any(is_function) {
            let mut ranges = Vec::new();
            for (op, varies) in problem.tape.iter_mut().zip(self.depending_on(|_| true)) {
                let range = if varies { arithmetic.integer(0) } else { op.range(&[], &ranges) };
                if !varies && is_function(op) && op.is_defined(&ranges) {
                    *op = Op::Sum(range.clone(), Vec::new());
                }
                ranges.push(range);
            }
        }
        problem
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
