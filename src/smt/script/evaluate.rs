//! Evaluates a script's terms and formulas.

use std::rc::Rc;

use itertools::Itertools;

use super::{Global, ONLY_CONJUNCTIONS, Script, Value, unsupported};
use crate::exact::{Rational, parse_number};
use crate::smt::sexp::{Kind, MAX_NESTING, Sexp};
use crate::smt::term::{Affine, Comparison, Formula, Term};
use crate::smt::{Fault, Read};

/// Bounds the expansion of defined functions: the bytes of all the terms evaluated.
const MAX_WORK: usize = 1 << 24;
/// What a formula counts for. This also bounds how deep formulas nest, and so the stack.
const FORMULA_WORK: usize = 256;

impl<'a> Script<'a> {
    pub(super) fn real(&mut self, sexp: &'a Sexp<'a>) -> Read<Term> {
        match self.evaluate(sexp)? {
            Value::Real(term) => Ok(term),
            Value::Bool(_) => Err((sexp.offset, Fault::Expected("a real term"))),
        }
    }

    pub(super) fn formula(&mut self, sexp: &'a Sexp<'a>) -> Read<Rc<Formula>> {
        match self.evaluate(sexp)? {
            Value::Bool(formula) => Ok(formula),
            Value::Real(_) => Err((sexp.offset, Fault::Expected("a formula"))),
        }
    }

    pub(super) fn evaluate(&mut self, sexp: &'a Sexp<'a>) -> Read<Value> {
        self.depth += 1;
        if self.depth > MAX_NESTING {
            return Err((sexp.offset, Fault::Limit(MAX_NESTING, "levels of nesting")));
        }
        let value = match (&sexp.kind, sexp.call()) {
            (Kind::List(_), Some((name, arguments))) => self.call(sexp.offset, name, arguments)?,
            (Kind::List(_), None) => {
                return Err((sexp.offset, Fault::Expected("the name of a function")));
            }
            _ => self.word(sexp)?,
        };
        self.depth -= 1;
        self.work +=
            if let Value::Real(term) = &value { 16 + term.text.len() } else { FORMULA_WORK };
        if self.work > MAX_WORK {
            Err((sexp.offset, Fault::Limit(MAX_WORK, "bytes in all terms, written out")))
        } else {
            Ok(value)
        }
    }

    fn word(&mut self, sexp: &Sexp<'a>) -> Read<Value> {
        let offset = sexp.offset;
        if let Some(text) = sexp.number() {
            return Ok(Value::Real(Term::number(
                parse_number(text).map_err(|error| (offset, error.into()))?,
            )));
        }
        let name = sexp.name()?;
        if let Some(value) = self.locals.get(name).and_then(|values| values.last()) {
            return Ok(value.clone());
        }
        match (self.globals.get(name), name) {
            (Some(&Global::Variable(index)), _) => {
                self.variables[index].is_used = true;
                let affine =
                    Some(Affine { offset: Rational::new(), variable: Some((index, 1.into())) });
                Ok(Value::Real(Term {
                    text: self.variables[index].identifier.clone(),
                    affine,
                    ..Term::default()
                }))
            }
            (Some(Global::Value(value)), _) => Ok(value.clone()),
            (Some(Global::Function(..)), _) => {
                Err((offset, Fault::Expected("arguments for this function")))
            }
            (None, "true") => Ok(Value::Bool(Formula::All(offset, Vec::new()).into())),
            (None, "false") => Ok(Value::Bool(Formula::Any(offset, "false", Vec::new()).into())),
            (None, _) => Err((offset, Fault::Undeclared(name.to_owned()))),
        }
    }

    fn call(&mut self, offset: usize, name: &'a str, arguments: &'a [Sexp<'a>]) -> Read<Value> {
        if let Some(Global::Function(parameters, body)) = self.globals.get(name).cloned() {
            if parameters.len() != arguments.len() {
                return Err((offset, Fault::Expected("another number of arguments")));
            }
            let values: Vec<Value> =
                arguments.iter().map(|argument| self.evaluate(argument)).try_collect()?;
            // The body sees its parameters, and not the caller's bindings.
            let callers = std::mem::take(&mut self.locals);
            let value = self.scoped(parameters.into_iter().zip(values).collect(), body);
            self.locals = callers;
            return value;
        }
        let formula = match (name, arguments) {
            ("!", [inner, ..]) => return self.evaluate(inner),
            ("let", [bindings, body]) => {
                let mut binding = |binding: &'a Sexp<'a>| match binding.items()? {
                    [name, value] => Ok((name.name()?, self.evaluate(value)?)),
                    _ => Err((binding.offset, Fault::Expected("a name and a term"))),
                };
                let bindings = bindings.items()?.iter().map(&mut binding).try_collect()?;
                return self.scoped(bindings, body);
            }
            ("ite", [condition, then, otherwise]) => {
                let (condition, branches) =
                    (self.formula(condition)?, [self.real(then)?, self.real(otherwise)?]);
                return self
                    .terms
                    .choice(&condition, &branches)
                    .map(Value::Real)
                    .map_err(|fault| (offset, fault));
            }
            ("not", [inner]) => Formula::Not(self.formula(inner)?),
            ("and", _) => {
                Formula::All(offset, arguments.iter().map(|it| self.formula(it)).try_collect()?)
            }
            ("or", _) => Formula::Any(
                offset,
                "or",
                arguments.iter().map(|it| self.formula(it)).try_collect()?,
            ),
            ("=>", [premises @ .., conclusion]) => {
                let mut parts: Vec<_> = premises
                    .iter()
                    .map(|it| self.formula(it).map(|it| Formula::Not(it).into()))
                    .try_collect()?;
                parts.push(self.formula(conclusion)?);
                Formula::Any(offset, "=>", parts)
            }
            ("<" | "<=" | ">" | ">=" | "=", [_, _, ..]) => self.chain(offset, name, arguments)?,
            ("distinct" | "xor" | "forall" | "exists", _) => {
                return unsupported(offset, name, ONLY_CONJUNCTIONS);
            }
            _ => {
                let operands: Vec<Term> = arguments.iter().map(|it| self.real(it)).try_collect()?;
                return self
                    .terms
                    .apply(name, &operands)
                    .map(Value::Real)
                    .map_err(|fault| (offset, fault));
            }
        };
        Ok(Value::Bool(formula.into()))
    }

    fn chain(&mut self, offset: usize, name: &str, arguments: &'a [Sexp<'a>]) -> Read<Formula> {
        let relation = ["<", "<=", ">", ">="].into_iter().find(|it| *it == name).unwrap_or("==");
        let terms: Vec<Term> = arguments.iter().map(|it| self.real(it)).try_collect()?;
        let links = terms.into_iter().tuple_windows().map(|(left, right)| {
            Formula::Compare(offset, Comparison { left, relation, right }.into())
        });
        Ok(links
            .exactly_one()
            .unwrap_or_else(|links| Formula::All(offset, links.map(Rc::new).collect())))
    }

    fn scoped(&mut self, bindings: Vec<(&'a str, Value)>, body: &'a Sexp<'a>) -> Read<Value> {
        let names = bindings.iter().map(|binding| binding.0).collect_vec();
        bindings
            .into_iter()
            .for_each(|(name, value)| self.locals.entry(name).or_default().push(value));
        let value = self.evaluate(body);
        names.into_iter().for_each(|name| drop(self.locals.entry(name).or_default().pop()));
        value
    }
}
