//! Runs the commands of a script, and collects what it asserts.

mod evaluate;

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use itertools::Itertools;

use super::sexp::{Kind, Sexp};
use super::term::{Comparison, Formula, Term, Terms};
use super::{Fault, Read};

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
