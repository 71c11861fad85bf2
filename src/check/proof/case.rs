//! The rule `case`: a comparison holds or it fails.
//!
//! The comparison is about live nodes, which have values at each solution. So a solution meets it
//! or its negation. A node that chooses by that very test then equals the branch that it takes.

use std::cell::Cell;

use crate::certificate::proof::{Comparison, Postfix, Reason};
use crate::claim::{Binary, Builder, Fact, Linear, Node, Op, Problem, Unary};
use crate::exact::{Rational, size_in_bits};

/// Bounds the memory of a walk: the size of all problems made on the way from the root to a box.
const MAX_HELD_SIZE: usize = 1 << 22;

/// The size of a tape and its facts, with one for each number and for each 256 of its bits.
pub(super) fn weight(tape: &[Op<Rational>], facts: &[Fact<Rational>]) -> usize {
    let total = Cell::new(tape.len());
    let count = |value: &Rational| total.set(total.get() + 1 + size_in_bits(value) as usize / 256);
    tape.iter().for_each(|op| drop(op.map(count, |node| node)));
    facts.iter().for_each(|fact| count(&fact.bound));
    total.get()
}

pub(super) fn afford(size: usize) -> Result<(), Reason> {
    let limit = Reason::Limit(MAX_HELD_SIZE, "for the size of the problems above one box");
    if size <= MAX_HELD_SIZE { Ok(()) } else { Err(limit) }
}

pub(crate) fn split(
    problem: &Problem<Rational>,
    comparison: &Comparison,
) -> Result<[Problem<Rational>; 2], Reason> {
    let (live, mut builder) = (problem.live_at_solutions(), Builder::on(&problem.tape));
    require_nodes(&comparison.expression, |node| live.get(node) == Some(&true))?;
    let value = evaluate(&mut builder, &comparison.expression, Linear::node)?;
    let fact =
        builder.fact(&value, &Linear::constant(comparison.bound.clone()), comparison.strict)?;
    Ok([fact.clone(), fact.negated()].map(|fact| assuming(problem, &builder.tape, fact)))
}

/// The problem with one more assumption, about a `tape` that extends its own.
pub(super) fn assuming(
    problem: &Problem<Rational>,
    tape: &[Op<Rational>],
    fact: Fact<Rational>,
) -> Problem<Rational> {
    let (negated, take) = (fact.negated(), |a, b| if fact.at_least { a } else { b });
    let difference = |a, b| Op::Sum(0.into(), vec![(1.into(), a), ((-1).into(), b)]);
    let (mut ops, mut equal) = (Vec::new(), Vec::<Node>::new());
    for (node, op) in tape.iter().enumerate() {
        ops.push(op.map(Rational::clone, |operand| equal[operand]));
        equal.push(match *op {
            Op::If(ref test, a, b) if **test == fact || **test == negated => equal[take(a, b)],
            Op::Binary(Binary::Max, a, b)
                if fact.bound == 0 && tape[fact.node] == difference(a, b) =>
            {
                equal[take(a, b)]
            }
            Op::Unary(Unary::Abs, a) if fact.bound == 0 && fact.node == a => {
                ops[node] = Op::Sum(0.into(), vec![((-1).into(), equal[a])]);
                take(equal[a], node)
            }
            _ => node,
        });
    }
    let (assumptions, denial) = problem.facts.split_at(problem.assumptions);
    let facts = assumptions.iter().chain([&fact]).chain(denial);
    let facts = facts.map(|fact| fact.map(Rational::clone, |node| equal[node])).collect();
    Problem::new(&ops, facts, problem.assumptions + 1)
}

pub(super) fn require_nodes(
    expression: &[Postfix],
    allowed: impl Fn(Node) -> bool,
) -> Result<(), Reason> {
    let is_barred = |word: &Postfix| matches!(*word, Postfix::Node(node) if !allowed(node));
    let fault = Reason::Expected("a polynomial in the nodes that this step may use");
    if expression.iter().any(is_barred) { Err(fault) } else { Ok(()) }
}

/// Builds a polynomial, in which each node stands for its `value`.
pub(super) fn evaluate(
    builder: &mut Builder,
    expression: &[Postfix],
    value: impl Fn(Node) -> Linear,
) -> Result<Linear, Reason> {
    let malformed = || Reason::Expected("a polynomial in the nodes, in postfix notation");
    let mut stack: Vec<Linear> = Vec::new();
    for word in expression {
        let mut pop = || stack.pop().ok_or_else(malformed);
        let result = match *word {
            Postfix::Number(ref number) => Linear::constant(number.clone()),
            Postfix::Node(node) => builder.scale(Rational::ONE, &value(node))?,
            Postfix::Add => builder.add(pop()?, Rational::ONE, &pop()?)?,
            Postfix::Multiply => builder.multiply(&pop()?, &pop()?)?,
            Postfix::Square => builder.integer_power(&pop()?, 2)?,
        };
        stack.push(result);
    }
    stack.pop().filter(|_| stack.is_empty()).ok_or_else(malformed)
}
