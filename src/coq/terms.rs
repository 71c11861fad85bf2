//! Numbers, facts and tapes as terms of `coq/Checker`.

use std::fmt::Display;

use itertools::Itertools;

use super::ExportError;
use crate::certificate::proof::Postfix;
use crate::claim::{Binary, Fact, Node, Op, Unary};
use crate::exact::{Function, Rational};

/// The number that each node of a Rust tape has in Coq. There it keeps it when the tape is pruned.
#[derive(Clone)]
pub(super) struct Labels(Vec<usize>);

/// The text of a Coq file so far.
pub(super) struct File {
    pub text: String,
    definitions: usize,
}

impl File {
    pub fn starting_with(text: String) -> Self {
        Self { text, definitions: 0 }
    }

    /// Gives a term a name. Coq reads many small terms faster than one large one.
    pub fn define(&mut self, role: &str, kind: &str, term: &str) -> String {
        self.definitions += 1;
        let name = format!("{role}{}", self.definitions);
        self.text += &format!("Definition {name} : {kind} := {term}.\n");
        name
    }
}

pub(super) fn list<T: Display>(items: impl IntoIterator<Item = T>) -> String {
    format!("[{}]", items.into_iter().format("; "))
}

pub(super) fn option(item: Option<String>) -> String {
    item.map_or("None".to_owned(), |item| format!("(Some {item})"))
}

pub(super) fn rational(value: &Rational) -> String {
    match value.cmp0().is_lt() {
        true => format!("(Qmake ({}) {})", value.numer(), value.denom()),
        false => format!("(Qmake {} {})", value.numer(), value.denom()),
    }
}

impl Labels {
    pub fn in_order(nodes: usize) -> Self {
        Self((1..=nodes).collect())
    }

    /// The labels of these nodes. One beyond the tape gets a label beyond all the others.
    pub fn of(&self, nodes: &[Node]) -> Self {
        let beyond = |node| self.0.last().unwrap_or(&0) + 1 + node - self.0.len();
        Self(
            nodes
                .iter()
                .map(|&node| self.0.get(node).copied().unwrap_or_else(|| beyond(node)))
                .collect(),
        )
    }

    pub fn node(&self, node: Node) -> String {
        format!("{}%positive", self.0[node])
    }

    pub fn fact(&self, fact: &Fact<Rational>) -> String {
        let Fact { node, at_least, strict, bound } = fact;
        format!("(Fact {} {at_least} {strict} {})", self.node(*node), rational(bound))
    }

    pub fn facts(&self, facts: &[Fact<Rational>]) -> String {
        list(facts.iter().map(|fact| self.fact(fact)))
    }

    /// The nodes from `first` on, the last one first.
    pub fn tape(&self, tape: &[Op<Rational>], first: Node) -> Result<String, ExportError> {
        let entry = |node| Ok(format!("\n  entry {} ({})", self.node(node), self.op(&tape[node])?));
        (first..tape.len()).rev().map(entry).process_results(|entries| list(entries))
    }

    fn op(&self, op: &Op<Rational>) -> Result<String, ExportError> {
        Ok(match op {
            Op::Variable(index) => format!("Input {index}"),
            Op::Sum(constant, terms) => {
                let terms =
                    terms.iter().map(|(c, a)| format!("({}, {})", rational(c), self.node(*a)));
                format!("Sum {} {}", rational(constant), list(terms))
            }
            &Op::Unary(kind, a) => format!("Unary {} {}", unary(kind)?, self.node(a)),
            &Op::Binary(kind, a, b) => {
                let kind = match kind {
                    Binary::Product => "Product",
                    Binary::Norm => "Norm",
                    Binary::Max => "Max",
                };
                format!("Binary {kind} {} {}", self.node(a), self.node(b))
            }
            Op::If(test, a, b) => {
                format!("If {} {} {}", self.fact(test), self.node(*a), self.node(*b))
            }
        })
    }

    /// A polynomial in the nodes, unless it is malformed.
    pub fn polynomial(&self, words: &[Postfix]) -> Option<String> {
        let mut stack: Vec<String> = Vec::new();
        for word in words {
            let (head, operands) = match word {
                Postfix::Number(value) => (format!("Rational {}", rational(value)), 0),
                Postfix::Node(node) => (format!("Node {}%positive", self.0.get(*node)?), 0),
                Postfix::Add => ("Plus".to_owned(), 2),
                Postfix::Multiply => ("Times".to_owned(), 2),
                Postfix::Square => ("Squared".to_owned(), 1),
            };
            let operands = stack.split_off(stack.len().checked_sub(operands)?);
            stack.push(format!("({})", [head].into_iter().chain(operands).format(" ")));
        }
        stack.pop().filter(|_| stack.is_empty())
    }
}

fn unary(kind: Unary) -> Result<String, ExportError> {
    let name = match kind {
        Unary::Power(exponent) => return Ok(format!("(Power {exponent})")),
        Unary::Function(Function::Fraction(p, q)) => return Ok(format!("(Fraction {p} {q})")),
        Unary::Function(Function::Erf) => {
            return Err(ExportError::Uncovered("the function `erf`".into()));
        }
        Unary::Reciprocal => "Reciprocal",
        Unary::Root => "Root",
        Unary::Abs => "Abs",
        Unary::Function(Function::Exp) => "(Elementary Exp)",
        Unary::Function(Function::Log) => "(Elementary Log)",
        Unary::Function(Function::Sin) => "(Elementary Sin)",
        Unary::Function(Function::Cos) => "(Elementary Cos)",
        Unary::Function(Function::Atan) => "(Elementary Atan)",
        Unary::Function(Function::Asin) => "Asin",
        Unary::Function(Function::Acos) => "Acos",
    };
    Ok(name.to_owned())
}
