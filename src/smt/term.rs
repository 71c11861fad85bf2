//! Real terms and formulas, turned into the text of a claim as they are read.

use std::collections::HashMap;
use std::rc::Rc;

use itertools::Itertools;

use super::Fault;
use crate::exact::{Rational, size_in_bits};

/// A longer term gets a `let`, so that sharing is kept and nesting stays shallow.
const MAX_INLINE: usize = 80;
/// A larger constant is left for the claim's own reader, which has a limit for it.
const MAX_FOLDED_BITS: u32 = 4096;

#[derive(Clone, Default)]
pub(super) struct Term {
    /// Safe to use as an operand of anything.
    pub text: String,
    /// The `let`s that the text names.
    pub lets: Vec<usize>,
    /// Whether a quotient or a root in it might be undefined.
    pub is_partial: bool,
    pub affine: Option<Affine>,
}

/// `offset + scale·variable`, or just the offset.
#[derive(Clone)]
pub(super) struct Affine {
    pub offset: Rational,
    pub variable: Option<(usize, Rational)>,
}

impl Affine {
    pub fn scaled(&self, factor: &Rational) -> Self {
        let variable = self.variable.clone().map(|(index, scale)| (index, scale * factor));
        Self { offset: self.offset.clone() * factor, variable: variable.filter(|it| it.1 != 0) }
    }

    pub fn plus(self, other: Self) -> Option<Self> {
        let variable = match (self.variable, other.variable) {
            (Some(_), Some(_)) => return None,
            (first, second) => first.or(second),
        };
        Self { offset: self.offset + other.offset, variable }.short()
    }

    fn short(self) -> Option<Self> {
        let size =
            size_in_bits(&self.offset) + self.variable.as_ref().map_or(0, |it| size_in_bits(&it.1));
        (size <= MAX_FOLDED_BITS).then_some(self)
    }
}

#[derive(Clone)]
pub(super) struct Comparison {
    pub left: Term,
    /// One of the claim language's relations.
    pub relation: &'static str,
    pub right: Term,
}

pub(super) enum Formula {
    Compare(usize, Box<Comparison>),
    Not(Rc<Formula>),
    All(usize, Vec<Rc<Formula>>),
    /// With the name of the connective that made it.
    Any(usize, &'static str, Vec<Rc<Formula>>),
}

impl Term {
    pub fn number(value: Rational) -> Self {
        let text = crate::exact::exact_text(&value);
        let text = if text.contains(['-', '/']) { format!("({text})") } else { text };
        Self { text, affine: Some(Affine { offset: value, variable: None }), ..Self::default() }
    }

    pub fn constant(&self) -> Option<&Rational> {
        self.affine.as_ref().filter(|affine| affine.variable.is_none()).map(|affine| &affine.offset)
    }

    fn negated_text(&self) -> String {
        format!("(-{})", self.text)
    }
}

/// The named subterms.
#[derive(Default)]
pub(super) struct Terms {
    pub lets: Vec<Term>,
    /// The name of each text that has one, so that equal terms stay equal as text.
    names: HashMap<String, usize>,
}

/// Variables never get a name that starts like this.
pub(super) const LET_PREFIX: &str = "_t";

impl Terms {
    fn join(
        &mut self,
        text: String,
        operands: &[Term],
        is_partial: bool,
        affine: Option<Affine>,
    ) -> Term {
        if let Some(Affine { offset, variable: None }) = affine {
            return Term::number(offset);
        }
        let lets =
            operands.iter().flat_map(|operand| operand.lets.iter().copied()).unique().collect();
        let is_partial = is_partial || operands.iter().any(|operand| operand.is_partial);
        let term = Term { text, lets, is_partial, affine };
        if term.text.len() <= MAX_INLINE {
            return term;
        }
        let index = *self.names.entry(term.text.clone()).or_insert(self.lets.len());
        if index == self.lets.len() {
            self.lets.push(term.clone());
        }
        Term { text: format!("{LET_PREFIX}{index}"), lets: vec![index], ..term }
    }

    /// Applies an arithmetic function.
    pub fn apply(&mut self, name: &str, operands: &[Term]) -> Result<Term, Fault> {
        let between = |separator: &str| {
            format!("({})", operands.iter().map(|operand| &operand.text).join(separator))
        };
        let affine = |term: &Term, sign: &Rational| Some(term.affine.as_ref()?.scaled(sign));
        let sum = |sign: &Rational| {
            operands[1..]
                .iter()
                .try_fold(operands[0].affine.clone()?, |sum, term| sum.plus(affine(term, sign)?))
        };
        let (text, is_partial, affine) = match (name, operands) {
            ("+" | "*" | "to_real", [only]) => return Ok(only.clone()),
            ("-", [only]) => (only.negated_text(), false, affine(only, Rational::NEG_ONE)),
            ("+", [_, ..]) => (between(" + "), false, sum(Rational::ONE)),
            ("-", [_, ..]) => (between(" - "), false, sum(Rational::NEG_ONE)),
            ("*", [first, rest @ ..]) => {
                let runs = operands.iter().map(|operand| &operand.text).dedup_with_count();
                let mut powers =
                    runs.map(
                        |(count, text)| {
                            if count == 1 { text.clone() } else { format!("{text}^{count}") }
                        },
                    );
                let times = |product: Affine, factor: &Term| match factor.constant() {
                    Some(constant) => product.scaled(constant).short(),
                    None => affine(factor, &product.offset)
                        .filter(|_| product.variable.is_none())?
                        .short(),
                };
                (
                    format!("({})", powers.join("*")),
                    false,
                    first.affine.clone().and_then(|it| rest.iter().try_fold(it, times)),
                )
            }
            ("/", [first, divisors @ ..]) if !divisors.is_empty() => {
                let inverse = |term: &Term| {
                    term.constant().filter(|value| **value != 0).map(|value| value.clone().recip())
                };
                let over = |it: Affine, divisor: &Term| it.scaled(&inverse(divisor)?).short();
                let quotient =
                    first.affine.clone().and_then(|it| divisors.iter().try_fold(it, over));
                (between("/"), divisors.iter().any(|divisor| inverse(divisor).is_none()), quotient)
            }
            ("^" | "pow", [base, exponent]) => match exponent.constant() {
                Some(power) if *power == 0.5 => return self.apply("sqrt", &operands[..1]),
                Some(power) if power.is_integer() && *power != 0 => {
                    (format!("({}^{power})", base.text), *power < 0, None)
                }
                _ => {
                    return Err(Fault::Unsupported(
                        name.to_owned(),
                        "the exponent must be 1/2, or an integer other than 0",
                    ));
                }
            },
            ("sqrt" | "abs", [_]) | ("min" | "max", [_, _, ..]) => {
                (format!("{name}{}", between(", ")), name == "sqrt", None)
            }
            (
                "+" | "-" | "*" | "/" | "^" | "pow" | "sqrt" | "abs" | "min" | "max" | "to_real",
                _,
            ) => {
                return Err(Fault::Expected("another number of arguments"));
            }
            _ => {
                return Err(Fault::Unsupported(
                    name.to_owned(),
                    "the functions are + - * / ^ pow sqrt abs min max",
                ));
            }
        };
        Ok(self.join(text, operands, is_partial, affine))
    }

    /// An `ite` that spells out `abs`, `min` or `max`.
    pub fn choice(&mut self, condition: &Formula, branches: &[Term; 2]) -> Result<Term, Fault> {
        let unsupported =
            || Fault::Unsupported("ite".to_owned(), "it may only spell out abs, min or max");
        let Formula::Compare(_, comparison) = condition else { return Err(unsupported()) };
        let (larger, smaller) = match comparison.relation {
            ">=" | ">" => (&comparison.left, &comparison.right),
            "<=" | "<" => (&comparison.right, &comparison.left),
            _ => return Err(unsupported()),
        };
        let [then, otherwise] = branches;
        let is_zero = |term: &Term| term.constant().is_some_and(|value| *value == 0);
        // A term's text may have gone into a `let`.
        let is = |term: &Term, text: &str| {
            term.text == text
                || self
                    .names
                    .get(text)
                    .is_some_and(|index| term.text == format!("{LET_PREFIX}{index}"))
        };
        if then.text == larger.text && otherwise.text == smaller.text {
            self.apply("max", branches)
        } else if then.text == smaller.text && otherwise.text == larger.text {
            self.apply("min", branches)
        } else if is_zero(smaller)
            && then.text == larger.text
            && is(otherwise, &larger.negated_text())
        {
            self.apply("abs", &branches[..1])
        } else if is_zero(larger)
            && otherwise.text == smaller.text
            && is(then, &smaller.negated_text())
        {
            self.apply("abs", &branches[1..])
        } else {
            Err(unsupported())
        }
    }
}
