//! Runs the commands of a script, and collects what it asks.

mod builtin;
mod evaluate;
mod request;

use std::collections::HashMap;

use itertools::Itertools;

pub(crate) use request::{Check, Request};

use super::sexp::Sexp;
use super::terms::{Id, Relation, Terms};
use super::{Fault, Read};

pub(crate) struct Variable {
    pub name: String,
    /// A Bool is a number from 0 to 1, and is true from 1/2 up.
    pub is_bool: bool,
}

/// A formula, and the byte offset of the command that asserts it.
pub(super) type Assertion = (Id, usize);

/// A script that has been read to its end.
#[derive(Default)]
pub(crate) struct Script {
    /// All that were ever declared.
    pub variables: Vec<Variable>,
    pub requests: Vec<Request>,
    pub(super) terms: Terms,
}

#[derive(Default)]
struct Reader<'a> {
    text: &'a str,
    script: Script,
    /// Each with its position in `declared`.
    globals: HashMap<&'a str, (usize, Global<'a>)>,
    declared: Vec<&'a str>,
    assertions: Vec<Assertion>,
    /// The names of assertions, each with its position among them.
    labels: Vec<(usize, &'a str)>,
    levels: Vec<Level>,
    /// Whether declarations outlive `pop`.
    keeps_declarations: bool,
    /// The answer that `:status` promises for the next check.
    status: Option<bool>,
    /// The bindings of `let`s and parameters, innermost last.
    locals: HashMap<&'a str, Vec<Id>>,
    /// Within a function's body, that function's position: it sees only earlier globals.
    horizon: Option<usize>,
    /// The value of each function, by its position, at the arguments that it has met.
    applied: HashMap<(usize, Vec<Id>), Id>,
    work: usize,
    depth: usize,
}

/// What `pop` returns to, and how many times `push` marked it.
struct Level {
    declared: usize,
    assertions: usize,
    count: usize,
}

#[derive(Clone)]
enum Global<'a> {
    /// Its number, and its term or formula.
    Variable(usize, Id),
    Value(Id),
    /// A term that `:named` has labelled.
    Named(Id),
    /// The parameters and the result each have whether they are Bool.
    Function {
        parameters: Vec<(&'a str, bool)>,
        is_bool: bool,
        body: &'a Sexp<'a>,
    },
}

fn unsupported<T>(offset: usize, name: &str, why: &'static str) -> Read<T> {
    Err((offset, Fault::Unsupported(name.to_owned(), why)))
}

pub(super) fn run<'a>(text: &'a str, commands: &'a [Sexp<'a>]) -> Read<Script> {
    let mut reader = Reader { text, ..Reader::default() };
    for command in commands {
        match command.call().ok_or((command.offset, Fault::Expected("a command")))? {
            ("exit", _) => break,
            (name, arguments) => reader.command(command.offset, name, arguments)?,
        }
    }
    if reader.script.checks().next().is_none() {
        let last =
            reader.assertions.last().ok_or((0, Fault::Expected("`assert` or `check-sat`")))?;
        reader.check(last.1, &[])?;
    }
    Ok(reader.script)
}

impl Script {
    pub fn checks(&self) -> impl Iterator<Item = &Check> {
        self.requests.iter().filter_map(|request| match request {
            Request::Check(check) => Some(check),
            _ => None,
        })
    }
}

impl<'a> Reader<'a> {
    fn command(&mut self, offset: usize, command: &str, arguments: &'a [Sexp<'a>]) -> Read<()> {
        match (command, arguments) {
            ("declare-const", [name, sort, range @ ..]) => self.declare(name, sort, range)?,
            ("declare-fun", [name, parameters, sort, range @ ..]) => match parameters.items()? {
                [] => self.declare(name, sort, range)?,
                _ => unsupported(
                    name.offset,
                    name.name()?,
                    "a declared function cannot have arguments",
                )?,
            },
            ("define-const", [name, sort, body]) => self.define(name, &[], sort, body)?,
            ("define-fun", [name, parameters, sort, body]) => {
                self.define(name, parameters.items()?, sort, body)?
            }
            ("assert", [formula]) => {
                let id = self.sorted(formula, true)?;
                if let Some(("!", [_, attributes @ ..])) = formula.call() {
                    for name in evaluate::labels(attributes) {
                        self.labels.push((self.assertions.len(), name.name()?));
                    }
                }
                self.assertions.push((id, offset));
            }
            ("push", [] | [_]) => {
                let (declared, assertions) = (self.declared.len(), self.assertions.len());
                self.levels.push(Level { declared, assertions, count: count(arguments)? });
            }
            ("pop", [] | [_]) => self.pop(offset, count(arguments)?)?,
            ("reset" | "reset-assertions", []) => {
                self.keeps_declarations &= command != "reset";
                self.levels.clear();
                self.return_to(0, 0);
            }
            ("set-info", [key, value]) if key.word() == Some(":status") => {
                self.status = [("sat", true), ("unsat", false)]
                    .into_iter()
                    .find(|it| Some(it.0) == value.word())
                    .map(|it| it.1);
            }
            ("set-option", [key, value])
                if matches!(key.word(), Some(":global-declarations" | ":global-decls")) =>
            {
                self.keeps_declarations = value.word() == Some("true");
            }
            ("set-info" | "set-option" | "set-logic", _) => {}
            (
                "declare-const" | "declare-fun" | "define-const" | "define-fun" | "assert" | "push"
                | "pop" | "reset" | "reset-assertions",
                _,
            ) => {
                return Err((offset, Fault::Arguments(command.to_owned())));
            }
            _ => self.request(offset, command, arguments)?,
        }
        Ok(())
    }

    fn pop(&mut self, offset: usize, mut count: usize) -> Read<()> {
        while count > 0 {
            let mut level = self
                .levels
                .pop()
                .ok_or((offset, Fault::Expected("a `push` for each level that `pop` removes")))?;
            self.return_to(level.declared, level.assertions);
            let taken = count.min(level.count);
            (count, level.count) = (count - taken, level.count - taken);
            self.levels.extend((level.count > 0).then_some(level));
        }
        Ok(())
    }

    fn return_to(&mut self, declared: usize, assertions: usize) {
        self.assertions.truncate(assertions);
        self.labels.retain(|label| label.0 < assertions);
        if !self.keeps_declarations {
            self.declared.drain(declared..).for_each(|name| drop(self.globals.remove(name)));
            self.applied.clear();
        }
    }

    fn bind(&mut self, name: &Sexp<'a>, global: Global<'a>) -> Read<()> {
        let (offset, name) = (name.offset, name.name()?);
        if self.globals.insert(name, (self.declared.len(), global)).is_some() {
            return Err((offset, Fault::Redeclared(name.to_owned())));
        }
        self.declared.push(name);
        Ok(())
    }

    fn declare(&mut self, name: &'a Sexp<'a>, sort: &Sexp<'a>, range: &'a [Sexp<'a>]) -> Read<()> {
        let (index, is_bool) = (self.script.variables.len(), is_bool(sort)?);
        self.script.variables.push(Variable { name: name.name()?.to_owned(), is_bool });
        let mut id = self.script.terms.variable(index);
        if is_bool {
            id = self.script.terms.compare(id, Relation::AT_LEAST, (1, 2).into());
        }
        self.bind(name, Global::Variable(index, id))?;
        for range in range {
            let [lo, hi] = range.items()? else {
                return Err((range.offset, Fault::Expected("a range, as [lo, hi]")));
            };
            for (left, right) in [(lo, name), (name, hi)] {
                let (left, right) = (self.sorted(left, false)?, self.sorted(right, false)?);
                let bound = self.script.terms.relate(left, Relation::AT_MOST, right);
                self.assertions.push((bound, range.offset));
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
        let parameter = |parameter: &Sexp<'a>| match parameter.items()? {
            [name, sort] => Ok((name.name()?, is_bool(sort)?)),
            _ => Err((parameter.offset, Fault::Expected("a name and a sort"))),
        };
        let (parameters, is_bool): (Vec<_>, _) =
            (parameters.iter().map(parameter).try_collect()?, is_bool(sort)?);
        let global = if parameters.is_empty() {
            Global::Value(self.sorted(body, is_bool)?)
        } else {
            Global::Function { parameters, is_bool, body }
        };
        self.bind(name, global)
    }
}

/// The number of levels for `push` or `pop`.
fn count(arguments: &[Sexp<'_>]) -> Read<usize> {
    arguments.first().map_or(Ok(1), |count| {
        let number = count.number().and_then(|text| text.parse().ok());
        number.ok_or((count.offset, Fault::Expected("a number of levels")))
    })
}

fn is_bool(sort: &Sexp<'_>) -> Read<bool> {
    let indexed = || match sort.call()? {
        ("_", [name, ..]) => name.word(),
        (name, _) => Some(name),
    };
    match sort.word().or_else(indexed).unwrap_or("()") {
        "Bool" => Ok(true),
        "Real" => Ok(false),
        name => unsupported(sort.offset, name, "the sorts are Real and Bool"),
    }
}
