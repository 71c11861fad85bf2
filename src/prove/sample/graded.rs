//! Puts on a tape by how much a condition holds. The claim's own tape only says whether.

use std::collections::HashMap;

use crate::claim::{Binary, Fact, Node, Op};
use crate::exact::Rational;

/// Deeper conditions keep their two values, which bounds the stack.
const MAX_DEPTH: usize = 200;

/// A margin, or a condition that does not depend on the point.
#[derive(Clone, Copy)]
enum Grade {
    Constant(bool),
    Margin(Node),
}

/// A claim's tape, with nodes added at its end.
pub(super) struct Graded {
    pub tape: Vec<Op<Rational>>,
    known: HashMap<Node, Option<Grade>>,
}

impl Graded {
    pub fn new(tape: &[Op<Rational>]) -> Self {
        Self { tape: tape.to_vec(), known: HashMap::new() }
    }

    /// A node that is positive where the fact holds and negative where it fails.
    pub fn margin(&mut self, fact: &Fact<Rational>) -> Node {
        let is_condition = fact.bound == Rational::from((1, 2));
        match is_condition.then(|| self.grade(fact.node, 0)).flatten() {
            Some(Grade::Margin(node)) if fact.at_least => node,
            Some(Grade::Margin(node)) => self.negated(node),
            _ => {
                let sign = Rational::from(if fact.at_least { 1 } else { -1 });
                self.push(Op::Sum(-sign.clone() * &fact.bound, vec![(sign, fact.node)]))
            }
        }
    }

    pub fn negated(&mut self, node: Node) -> Node {
        self.push(Op::Sum(0.into(), vec![((-1).into(), node)]))
    }

    pub fn larger(&mut self, a: Node, b: Node) -> Node {
        self.push(Op::Binary(Binary::Max, a, b))
    }

    pub fn smaller(&mut self, a: Node, b: Node) -> Node {
        let [a, b] = [a, b].map(|node| self.negated(node));
        let larger = self.larger(a, b);
        self.negated(larger)
    }

    /// The margin of a node that is 1 where a condition holds and 0 elsewhere, if it is such a one.
    fn grade(&mut self, node: Node, depth: usize) -> Option<Grade> {
        if let Some(&known) = self.known.get(&node) {
            return known;
        }
        let grade = match self.tape[node].clone() {
            Op::Sum(value, terms) if terms.is_empty() && (value == 0 || value == 1) => {
                Some(Grade::Constant(value == 1))
            }
            Op::If(test, a, b) if depth < MAX_DEPTH => {
                let branches = self.grade(a, depth + 1).zip(self.grade(b, depth + 1));
                branches.and_then(|(then, otherwise)| self.choice(&test, then, otherwise))
            }
            _ => None,
        };
        self.known.insert(node, grade);
        grade
    }

    /// "And" is the smaller of two margins, and "or" the larger.
    fn choice(&mut self, test: &Fact<Rational>, then: Grade, otherwise: Grade) -> Option<Grade> {
        use Grade::{Constant, Margin};
        let holds = self.push(Op::Sum(-test.bound.clone(), vec![(1.into(), test.node)]));
        let fails = self.negated(holds);
        Some(Margin(match (then, otherwise) {
            (Constant(true), Constant(false)) => holds,
            (Constant(false), Constant(true)) => fails,
            (Constant(_), Constant(_)) => return None,
            (Constant(true), Margin(b)) => self.larger(holds, b),
            (Constant(false), Margin(b)) => self.smaller(fails, b),
            (Margin(a), Constant(true)) => self.larger(fails, a),
            (Margin(a), Constant(false)) => self.smaller(holds, a),
            (Margin(a), Margin(b)) => {
                let (a, b) = (self.smaller(holds, a), self.smaller(fails, b));
                self.larger(a, b)
            }
        }))
    }

    fn push(&mut self, op: Op<Rational>) -> Node {
        self.tape.push(op);
        self.tape.len() - 1
    }
}
