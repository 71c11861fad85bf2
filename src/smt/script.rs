//! Runs the commands of a script, and collects what it asserts.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use itertools::Itertools;

use super::sexp::{Kind, MAX_NESTING, Sexp};
use super::term::{Affine, Comparison, Formula, Term, Terms};
use super::{Fault, Read};
use crate::exact::{Rational, parse_number};

/// Bounds the expansion of defined functions: the bytes of all the terms evaluated.
const MAX_WORK: usize = 1 << 24;
/// What a formula counts for. This also bounds how deep formulas nest, and so the stack.
const FORMULA_WORK: usize = 256;
const ONLY_CONJUNCTIONS: &str = "the assertions must amount to a conjunction of comparisons";

pub(super) struct Variable<'a> {
    pub offset: usize,
    pub name: &'a str,
    /// Its name in the claim.
    pub identifier: String,
    pub is_used: bool,
    /// Whether it has been replaced by a root.
    pub is_eliminated: bool,
}

#[derive(Default)]
pub(super) struct Script<'a> {
    pub variables: Vec<Variable<'a>>,
    pub terms: Terms,
    pub assertions: Vec<Comparison>,
    globals: HashMap<&'a str, Global<'a>>,
    /// The bindings of `let`s and parameters, innermost last.
    locals: HashMap<&'a str, Vec<Value>>,
    identifiers: HashSet<String>,
    work: usize,
    depth: usize,
}

#[derive(Clone)]
enum Value {
    Real(Term),
    Bool(Rc<Formula>),
}

#[derive(Clone)]
enum Global<'a> {
    Variable(usize),
    Value(Value),
    Function(Vec<&'a str>, &'a Sexp<'a>),
}

fn unsupported<T>(offset: usize, name: &str, why: &'static str) -> Read<T> {
    Err((offset, Fault::Unsupported(name.to_owned(), why)))
}

pub(super) fn run<'a>(commands: &'a [Sexp<'a>]) -> Read<Script<'a>> {
    let (mut script, mut checked) = (Script::default(), false);
    for command in commands {
        let (name, arguments) =
            command.call().ok_or((command.offset, Fault::Expected("a command")))?;
        match (name, arguments) {
            ("exit", _) => break,
            (
                "set-info" | "set-option" | "set-logic" | "get-model" | "get-value" | "get-info"
                | "echo",
                _,
            ) => {}
            _ if checked => {
                return unsupported(
                    command.offset,
                    name,
                    "nothing may be asked or asserted after `check-sat`",
                );
            }
            ("check-sat", []) => checked = true,
            _ => script.command(command.offset, name, arguments)?,
        }
    }
    if checked || !script.assertions.is_empty() {
        Ok(script)
    } else {
        Err((0, Fault::Expected("`assert` or `check-sat`")))
    }
}

impl<'a> Script<'a> {
    fn command(&mut self, offset: usize, command: &str, arguments: &'a [Sexp<'a>]) -> Read<()> {
        match (command, arguments) {
            ("declare-const", [name, sort, range @ ..]) => self.declare(name, sort, range),
            ("declare-fun", [name, parameters, sort, range @ ..]) => match parameters.items()? {
                [] => self.declare(name, sort, range),
                _ => unsupported(
                    name.offset,
                    name.name()?,
                    "a declared function cannot have arguments",
                ),
            },
            ("define-const", [name, sort, body]) => self.define(name, &[], sort, body),
            ("define-fun", [name, parameters, sort, body]) => {
                self.define(name, parameters.items()?, sort, body)
            }
            ("assert", [formula]) => {
                if !self.defines_root(formula)? {
                    let formula = self.formula(formula)?;
                    self.assert(&formula, true, &mut HashSet::new())?;
                }
                Ok(())
            }
            (
                "declare-const" | "declare-fun" | "define-const" | "define-fun" | "assert"
                | "check-sat",
                _,
            ) => Err((offset, Fault::Expected("another number of arguments"))),
            _ => {
                unsupported(offset, command, "a script declares, defines, asserts, and checks once")
            }
        }
    }

    fn bind(&mut self, name: &Sexp<'a>, global: Global<'a>) -> Read<()> {
        let (offset, name) = (name.offset, name.name()?);
        self.globals
            .insert(name, global)
            .map_or(Ok(()), |_| Err((offset, Fault::Redeclared(name.to_owned()))))
    }

    fn declare(&mut self, name: &'a Sexp<'a>, sort: &Sexp<'a>, range: &'a [Sexp<'a>]) -> Read<()> {
        check_sort(sort, &["Real"])?;
        let index = self.variables.len();
        let mut identifier: String =
            name.name()?.chars().map(|c| if c.is_ascii_alphanumeric() { c } else { '_' }).collect();
        if !identifier.starts_with(|c: char| c.is_ascii_alphabetic()) {
            identifier.insert(0, 'v');
        }
        while !self.identifiers.insert(identifier.clone()) {
            identifier += &format!("_{index}");
        }
        self.variables.push(Variable {
            offset: name.offset,
            name: name.name()?,
            identifier,
            is_used: false,
            is_eliminated: false,
        });
        self.bind(name, Global::Variable(index))?;
        for range in range {
            let [lo, hi] = range.items()? else {
                return Err((range.offset, Fault::Expected("a range, as [lo, hi]")));
            };
            for (left, right) in [(lo, name), (name, hi)] {
                let comparison =
                    Comparison { left: self.real(left)?, relation: "<=", right: self.real(right)? };
                self.assertions.push(comparison);
            }
        }
        Ok(())
    }

    fn define(
        &mut self,
        name: &Sexp<'a>,
        parameters: &[Sexp<'a>],
        sort: &Sexp<'a>,
        body: &'a Sexp<'a>,
    ) -> Read<()> {
        check_sort(sort, &["Real", "Bool"])?;
        let parameter = |parameter: &Sexp<'a>| match parameter.items()? {
            [name, sort] => check_sort(sort, &["Real", "Bool"]).and_then(|()| name.name()),
            _ => Err((parameter.offset, Fault::Expected("a name and a sort"))),
        };
        let global = match parameters {
            [] => Global::Value(self.evaluate(body)?),
            _ => Global::Function(parameters.iter().map(parameter).try_collect()?, body),
        };
        self.bind(name, global)
    }

    /// `(and (>= s 0) (= (* s s) E))` is how standard SMT-LIB says that s is √E. If nothing has
    /// used s, not even E, it is replaced by that root: it needs no bounds then, and a model need
    /// not make it rational.
    fn defines_root(&mut self, formula: &'a Sexp<'a>) -> Read<bool> {
        let pattern = || {
            let ("and", [sign, equation]) = formula.call()? else { return None };
            let ((">=", [root, zero]), ("=", [square, radicand])) =
                (sign.call()?, equation.call()?)
            else {
                return None;
            };
            let ("*", [a, b]) = square.call()? else { return None };
            let is_zero = matches!(zero.kind, Kind::Word("0" | "0.0"));
            (is_zero && [a.word(), b.word()] == [root.word(); 2])
                .then_some((root.word()?, radicand))
        };
        let Some((name, radicand)) = pattern() else { return Ok(false) };
        let Some(&Global::Variable(index)) = self.globals.get(name) else { return Ok(false) };
        let radicand = self.real(radicand)?;
        if self.variables[index].is_used {
            return Ok(false);
        }
        let root = self
            .terms
            .apply("sqrt", std::slice::from_ref(&radicand))
            .map_err(|fault| (formula.offset, fault))?;
        self.assertions.push(Comparison {
            left: radicand,
            relation: ">=",
            right: Term::number(0.into()),
        });
        self.variables[index].is_eliminated = true;
        self.globals.insert(name, Global::Value(Value::Real(root)));
        Ok(true)
    }

    /// Asserts the formula, or its negation. `seen` keeps a shared part from being done twice.
    fn assert(
        &mut self,
        formula: &Rc<Formula>,
        holds: bool,
        seen: &mut HashSet<(*const Formula, bool)>,
    ) -> Read<()> {
        if !seen.insert((Rc::as_ptr(formula), holds)) {
            return Ok(());
        }
        match (&**formula, holds) {
            (Formula::Not(inner), _) => self.assert(inner, !holds, seen)?,
            (Formula::Compare(offset, comparison), _) => {
                let relation =
                    if holds { Some(comparison.relation) } else { negated(comparison.relation) };
                let Some(relation) = relation else {
                    return unsupported(*offset, "not =", ONLY_CONJUNCTIONS);
                };
                self.assertions.push(Comparison { relation, ..(**comparison).clone() });
            }
            (Formula::All(_, parts), true) | (Formula::Any(_, _, parts), false) => {
                parts.iter().try_for_each(|part| self.assert(part, holds, seen))?;
            }
            (Formula::All(_, parts) | Formula::Any(_, _, parts), _) if parts.len() <= 1 => {
                match parts.first() {
                    Some(only) => self.assert(only, holds, seen)?,
                    None => self.assertions.push(Comparison {
                        left: Term::number(0.into()),
                        relation: "<",
                        right: Term::number(0.into()),
                    }),
                }
            }
            (Formula::All(offset, _), false) => {
                return unsupported(*offset, "not and", ONLY_CONJUNCTIONS);
            }
            (Formula::Any(offset, name, _), true) => {
                return unsupported(*offset, name, ONLY_CONJUNCTIONS);
            }
        }
        Ok(())
    }

    fn real(&mut self, sexp: &'a Sexp<'a>) -> Read<Term> {
        match self.evaluate(sexp)? {
            Value::Real(term) => Ok(term),
            Value::Bool(_) => Err((sexp.offset, Fault::Expected("a real term"))),
        }
    }

    fn formula(&mut self, sexp: &'a Sexp<'a>) -> Read<Rc<Formula>> {
        match self.evaluate(sexp)? {
            Value::Bool(formula) => Ok(formula),
            Value::Real(_) => Err((sexp.offset, Fault::Expected("a formula"))),
        }
    }

    fn evaluate(&mut self, sexp: &'a Sexp<'a>) -> Read<Value> {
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

fn check_sort(sort: &Sexp<'_>, allowed: &[&str]) -> Read<()> {
    match sort.word().or(sort.call().map(|call| call.0)).unwrap_or("()") {
        name if allowed.contains(&name) => Ok(()),
        name => unsupported(sort.offset, name, "variables must be of the sort Real"),
    }
}

/// The opposite of an inequality.
pub(super) fn negated(relation: &str) -> Option<&'static str> {
    [("<", ">="), ("<=", ">"), (">", "<="), (">=", "<")]
        .into_iter()
        .find(|pair| pair.0 == relation)
        .map(|pair| pair.1)
}
