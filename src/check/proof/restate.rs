//! The rule `restate`: some of the facts, built anew with exact values written out.
//!
//! Wherever a node has a value, its new form has the same one. So each solution stays one.

use std::collections::HashMap;

use crate::certificate::proof::Reason;
use crate::claim::{Binary, Builder, Built, Fact, Linear, Node, Op, Problem, Side, Unary};
use crate::exact::Function::{Acos, Asin, Atan, Cos, Exp, Log, Sin};
use crate::exact::{Arithmetic, Rational};

/// Finds the values that are rational, such as exp 0 and the root of a square.
const EXACT: Arithmetic = Arithmetic { bits: 32, exact_bits: 1 << 12 };

pub(crate) fn restate(
    problem: &Problem<Rational>,
    region: &[Side<'_>],
    kept: &[usize],
) -> Result<Problem<Rational>, Reason> {
    on_new_tape(problem, region, kept).map(|(child, _)| child)
}

/// The child, and the tape that it was taken from.
pub(crate) fn on_new_tape(
    problem: &Problem<Rational>,
    region: &[Side<'_>],
    kept: &[usize],
) -> Result<(Problem<Rational>, Vec<Op<Rational>>), Reason> {
    let (mut rewriter, mut values) = (Rewriter::default(), Vec::new());
    for op in &problem.tape {
        values.push(rewriter.op(op, region, &values)?);
    }
    let mut facts = Vec::new();
    for &index in kept {
        let fact = problem.facts.get(index).ok_or(Reason::Expected("the number of a fact"))?;
        facts.push(rewriter.fact(fact, &values[fact.node])?);
    }
    let tape = rewriter.builder.tape;
    Ok((Problem::new(&tape, facts, kept.len().saturating_sub(1)), tape))
}

/// Builds operations with their guards, and then simplifies them.
#[derive(Default)]
pub(super) struct Rewriter {
    pub builder: Builder,
    /// The operand of each unary node, as a form.
    operands: HashMap<Node, (Unary, Linear)>,
}

impl Rewriter {
    /// The same comparison, of another `value`.
    pub fn fact(&mut self, fact: &Fact<Rational>, value: &Linear) -> Built<Fact<Rational>> {
        let bound = Linear::constant(fact.bound.clone());
        let (larger, smaller) = if fact.at_least { (value, &bound) } else { (&bound, value) };
        self.builder.fact(larger, smaller, fact.strict)
    }

    /// The operation on the `values` of its operands. A variable that the box fixes is a constant.
    pub fn op(
        &mut self,
        op: &Op<Rational>,
        region: &[Side<'_>],
        values: &[Linear],
    ) -> Built<Linear> {
        match *op {
            Op::Variable(index) => match region[index] {
                [Some(lo), Some(hi)] if lo == hi => Ok(Linear::constant(lo.clone())),
                _ => self.builder.intern(op.clone()).map(Linear::node),
            },
            Op::Sum(ref constant, ref terms) => {
                let start = Linear::constant(constant.clone());
                terms.iter().try_fold(start, |sum, (c, a)| self.builder.add(sum, c, &values[*a]))
            }
            Op::Unary(kind, a) => self.unary(kind, &values[a]),
            Op::Binary(Binary::Product, a, b) => self.multiply(&values[a], &values[b]),
            Op::Binary(kind, a, b) => self.builder.binary(kind, &values[a], &values[b]),
            Op::If(ref test, a, b) => {
                let test = self.fact(test, &values[test.node])?;
                self.builder.branch(&test, &values[a], &values[b])
            }
        }
    }

    /// If `value` is a multiple of an operation of this kind: the factor, and the operand.
    fn inside(&self, kind: Unary, value: &Linear) -> Option<(Rational, Linear)> {
        let (node, factor) = value.as_multiple()?;
        let (_, operand) = self.operands.get(node).filter(|it| it.0 == kind)?;
        Some((factor.clone(), operand.clone()))
    }

    pub fn multiply(&mut self, a: &Linear, b: &Linear) -> Built<Linear> {
        let cancels =
            |(a, b): (&Linear, &Linear)| self.inside(Unary::Reciprocal, b).filter(|it| it.1 == *a);
        match [(a, b), (b, a)].into_iter().find_map(cancels) {
            Some((factor, _)) => Ok(Linear::constant(factor)),
            None => self.builder.multiply(a, b),
        }
    }

    pub fn unary(&mut self, kind: Unary, a: &Linear) -> Built<Linear> {
        let value = self.builder.unary(kind, a)?;
        self.operands.extend(value.as_multiple().map(|(&node, _)| (node, (kind, a.clone()))));
        if let Some(exact) =
            a.as_constant().and_then(|a| kind.apply(&EXACT.enclose(a)).as_rational())
        {
            return Ok(Linear::constant(exact));
        }
        let Unary::Function(function) = kind else { return Ok(value) };
        let inverse = self.inside(Unary::Function(if function == Exp { Log } else { Exp }), a);
        let halves = a.as_constant().map(|a| a.clone() * 2u8).filter(Rational::is_integer);
        match (function, inverse, halves.and_then(|halves| halves.numer().to_i32())) {
            (Exp, Some((exponent, base)), _) => self.builder.power(&base, &exponent),
            (Log, Some((factor, exponent)), _) if factor == 1 => Ok(exponent),
            (Log, ..) if a.as_constant().is_some_and(|a| *a > 0 && *a < 1) => {
                let opposite = self.unary(kind, &Linear::constant(a.constant.clone().recip()))?;
                self.builder.scale(Rational::NEG_ONE, &opposite)
            }
            // The sines of 0, π/6 and π/2 are 0, 1/2 and 1.
            (Asin, _, Some(n @ -2..=2)) => self.builder.pi((n * (n.abs() + 1), 12)),
            (Acos, _, Some(n @ -2..=2)) => self.builder.pi((6 - n * (n.abs() + 1), 12)),
            (Atan, _, Some(n @ (-2 | 2))) => self.builder.pi((n, 8)),
            (Sin | Cos, ..) => Ok(self.turned(u32::from(function == Cos), a)?.unwrap_or(value)),
            _ => Ok(value),
        }
    }

    /// sin(a + `quarters`·π/2), if a holds a multiple of π/2 that can be taken out.
    fn turned(&mut self, quarters: u32, a: &Linear) -> Built<Option<Linear>> {
        let (pi, mut rest) = (self.builder.pi(1)?, a.clone());
        let turns = pi.as_multiple().and_then(|(pi, _)| rest.terms.remove(pi)).map(|it| it * 2u8);
        let Some(turns) = turns.filter(Rational::is_integer) else { return Ok(None) };
        let quarters = (turns.numer().mod_u(4) + quarters) % 4;
        let value =
            self.unary(Unary::Function(if quarters.is_multiple_of(2) { Sin } else { Cos }), &rest)?;
        self.builder
            .scale(if quarters < 2 { Rational::ONE } else { Rational::NEG_ONE }, &value)
            .map(Some)
    }
}
