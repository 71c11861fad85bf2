//! Evaluates a script's terms and formulas: names, bindings and defined functions.

use itertools::Itertools;

use super::{Global, Reader, unsupported};
use crate::exact::parse_number;
use crate::smt::sexp::{Kind, MAX_NESTING, Sexp};
use crate::smt::terms::Id;
use crate::smt::{Fault, Read};

/// Bounds the time that the expansion of defined functions may take.
const MAX_WORK: usize = 1 << 25;
/// Bounds the memory for all different terms.
const MAX_BYTES: usize = 1 << 30;

/// The names that `:named` gives, among the attributes of a `!`.
pub(super) fn labels<'a>(attributes: &'a [Sexp<'a>]) -> impl Iterator<Item = &'a Sexp<'a>> {
    attributes
        .iter()
        .tuple_windows()
        .filter(|(key, _)| key.word() == Some(":named"))
        .map(|(_, name)| name)
}

impl<'a> Reader<'a> {
    /// A formula if `is_bool`, and otherwise a real term.
    pub(super) fn sorted(&mut self, sexp: &'a Sexp<'a>, is_bool: bool) -> Read<Id> {
        let id = self.evaluate(sexp)?;
        if self.script.terms[id].term.is_formula() == is_bool {
            return Ok(id);
        }
        let wanted =
            if is_bool { "a formula, not a real term" } else { "a real term, not a formula" };
        Err((sexp.offset, Fault::Expected(wanted)))
    }

    pub(super) fn evaluate(&mut self, sexp: &'a Sexp<'a>) -> Read<Id> {
        self.depth += 1;
        if self.depth > MAX_NESTING {
            return Err((sexp.offset, Fault::Limit(MAX_NESTING, "levels of nesting")));
        }
        let id = match (&sexp.kind, sexp.call()) {
            (Kind::List(_), Some((name, arguments))) => self.call(sexp.offset, name, arguments)?,
            (Kind::List(_), None) => {
                return Err((sexp.offset, Fault::Expected("the name of a function")));
            }
            _ => self.word(sexp)?,
        };
        self.depth -= 1;
        self.charge(sexp.offset, 1)?;
        Ok(id)
    }

    pub(super) fn charge(&mut self, offset: usize, work: usize) -> Read<()> {
        self.work += work;
        if self.work > MAX_WORK {
            Err((offset, Fault::Limit(MAX_WORK, "terms in a script, with functions written out")))
        } else if self.script.terms.bytes > MAX_BYTES {
            Err((offset, Fault::Limit(MAX_BYTES, "bytes of memory for a script's terms")))
        } else {
            Ok(())
        }
    }

    /// What the name means here, and its position among the globals.
    fn global(&self, name: &str) -> Option<(usize, Global<'a>)> {
        self.globals
            .get(name)
            .filter(|global| self.horizon.is_none_or(|end| global.0 < end))
            .cloned()
    }

    fn word(&mut self, sexp: &Sexp<'a>) -> Read<Id> {
        let offset = sexp.offset;
        if let Some(text) = sexp.number() {
            let value = parse_number(text).map_err(|error| (offset, error.into()))?;
            return Ok(self.script.terms.number(value));
        }
        let name = sexp.name()?;
        if let Some(&id) = self.locals.get(name).and_then(|values| values.last()) {
            return Ok(id);
        }
        match self.global(name).map(|global| global.1) {
            Some(Global::Variable(_, id) | Global::Value(id) | Global::Named(id)) => Ok(id),
            Some(Global::Function { .. }) => Err((offset, Fault::Arguments(name.to_owned()))),
            None => self.constant(name).ok_or_else(|| (offset, Fault::Undeclared(name.to_owned()))),
        }
    }

    fn call(&mut self, offset: usize, name: &'a str, arguments: &'a [Sexp<'a>]) -> Read<Id> {
        if let Some((position, Global::Function { parameters, is_bool, body })) = self.global(name)
        {
            if parameters.len() != arguments.len() {
                return Err((offset, Fault::Arguments(name.to_owned())));
            }
            let values = arguments
                .iter()
                .zip(&parameters)
                .map(|(it, parameter)| self.sorted(it, parameter.1));
            let key: (usize, Vec<Id>) = (position, values.try_collect()?);
            if let Some(&id) = self.applied.get(&key) {
                return Ok(id);
            }
            // The body sees its parameters, and not the caller's bindings.
            let locals =
                parameters.iter().zip(&key.1).map(|(parameter, &id)| (parameter.0, vec![id]));
            let callers = (
                std::mem::replace(&mut self.locals, locals.collect()),
                self.horizon.replace(position),
            );
            let id = self.sorted(body, is_bool)?;
            (self.locals, self.horizon) = callers;
            self.applied.insert(key, id);
            return Ok(id);
        }
        match (name, arguments) {
            ("!", [inner, attributes @ ..]) => {
                let id = self.evaluate(inner)?;
                if self.horizon.is_none() {
                    labels(attributes).try_for_each(|name| self.bind(name, Global::Named(id)))?;
                }
                Ok(id)
            }
            ("as", [inner, sort]) => self.sorted(inner, super::is_bool(sort)?),
            ("let", [bindings, body]) => self.scoped(bindings.items()?, body),
            ("forall" | "exists", _) => unsupported(offset, name, "there are no quantifiers"),
            _ if self.horizon.is_some_and(|position| self.declared[position] == name) => {
                unsupported(offset, name, "a function cannot call itself")
            }
            _ => self.builtin(offset, name, arguments),
        }
    }

    fn scoped(&mut self, bindings: &'a [Sexp<'a>], body: &'a Sexp<'a>) -> Read<Id> {
        let binding = |binding: &'a Sexp<'a>| match binding.items()? {
            [name, value] => Ok((name.name()?, self.evaluate(value)?)),
            _ => Err((binding.offset, Fault::Expected("a name and a term"))),
        };
        let bound: Vec<(&str, Id)> = bindings.iter().map(binding).try_collect()?;
        if let Some(name) = bound.iter().map(|it| it.0).duplicates().next() {
            return Err((bindings[0].offset, Fault::Redeclared(name.to_owned())));
        }
        bound.iter().for_each(|&(name, id)| self.locals.entry(name).or_default().push(id));
        let id = self.evaluate(body);
        for (name, _) in bound {
            self.locals.entry(name).or_default().pop();
        }
        id
    }
}
