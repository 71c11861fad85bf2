//! The functions and constants that a script need not define.

use itertools::Itertools;

use super::{Reader, unsupported};
use crate::exact::Rational;
use crate::smt::sexp::Sexp;
use crate::smt::terms::{Function, Id, Relation};
use crate::smt::{Fault, Read};

impl<'a> Reader<'a> {
    pub(super) fn constant(&mut self, name: &str) -> Option<Id> {
        let terms = &mut self.script.terms;
        let (function, argument) = match name {
            "true" | "false" => return Some(terms.boolean(name == "true")),
            "real.pi" | "pi" => (Function::Acos, terms.number(-1)),
            "euler" => (Function::Exp, terms.number(1)),
            _ => return None,
        };
        Some(terms.call(function, &[argument]))
    }

    pub(super) fn builtin(
        &mut self,
        offset: usize,
        name: &str,
        arguments: &'a [Sexp<'a>],
    ) -> Read<Id> {
        let operands = match (name, arguments) {
            ("not" | "and" | "or" | "=>" | "implies" | "xor" | "iff", _) => {
                self.all(arguments, true)?
            }
            ("=" | "distinct", _) => self.alike(arguments)?,
            ("ite", [test, branches @ ..]) => {
                [vec![self.sorted(test, true)?], self.alike(branches)?].concat()
            }
            ("<" | "<=" | ">" | ">=" | "+" | "-" | "*" | "to_real" | "sec" | "csc" | "cot", _) => {
                self.all(arguments, false)?
            }
            _ if Function::named(name).is_some() => self.all(arguments, false)?,
            ("!" | "let" | "as" | "ite", _) => Vec::new(),
            ("div" | "mod" | "rem" | "to_int" | "is_int", _) => {
                return unsupported(offset, name, "there are no integers");
            }
            _ => {
                return unsupported(
                    offset,
                    name,
                    "no function of that name is built in, or defined above",
                );
            }
        };
        if name == "distinct" {
            self.charge(offset, operands.len().pow(2).saturating_mul(64))?;
        }
        let id = self.connective(name, &operands).or_else(|| self.arithmetic(name, &operands));
        id.ok_or_else(|| (offset, Fault::Arguments(name.to_owned())))
    }

    fn all(&mut self, arguments: &'a [Sexp<'a>], is_bool: bool) -> Read<Vec<Id>> {
        arguments.iter().map(|argument| self.sorted(argument, is_bool)).collect()
    }

    /// Arguments that all have the sort of the first.
    fn alike(&mut self, arguments: &'a [Sexp<'a>]) -> Read<Vec<Id>> {
        let Some((first, rest)) = arguments.split_first() else { return Ok(Vec::new()) };
        let first = self.evaluate(first)?;
        Ok([vec![first], self.all(rest, self.script.terms[first].term.is_formula())?].concat())
    }

    fn equal(&mut self, a: Id, b: Id) -> Id {
        let terms = &mut self.script.terms;
        if !terms[a].term.is_formula() {
            return terms.relate(a, Relation::EQUAL, b);
        }
        let opposite = terms.not(b);
        terms.choice(a, b, opposite)
    }

    fn differs(&mut self, a: Id, b: Id) -> Id {
        let equal = self.equal(a, b);
        self.script.terms.not(equal)
    }

    fn connective(&mut self, name: &str, operands: &[Id]) -> Option<Id> {
        let terms = &mut self.script.terms;
        let neighbours = operands.iter().copied().tuple_windows();
        let conjuncts = match (name, operands) {
            ("not", &[only]) => return Some(terms.not(only)),
            ("ite", &[test, then, otherwise]) => return Some(terms.choice(test, then, otherwise)),
            ("or", _) => return Some(terms.junction(false, operands.to_vec())),
            ("=>" | "implies", [premises @ .., conclusion]) => {
                let parts = premises.iter().map(|&it| terms.not(it)).chain([*conclusion]).collect();
                return Some(terms.junction(false, parts));
            }
            ("xor", _) => return operands.iter().copied().reduce(|a, b| self.differs(a, b)),
            ("and", _) => operands.to_vec(),
            ("=" | "iff", [_, _, ..]) => neighbours.map(|(a, b)| self.equal(a, b)).collect(),
            ("distinct", [_, _, ..]) => {
                let pairs = (0..operands.len())
                    .flat_map(|i| (0..i).map(move |j| (operands[j], operands[i])));
                pairs.map(|(a, b)| self.differs(a, b)).collect()
            }
            (_, [_, _, ..]) => {
                let orders =
                    [Relation::BELOW, Relation::AT_MOST, Relation::AT_LEAST, Relation::ABOVE];
                let relation = orders.into_iter().find(|relation| relation.symbol() == name)?;
                neighbours.map(|(a, b)| terms.relate(a, relation, b)).collect()
            }
            _ => return None,
        };
        Some(self.script.terms.junction(true, conjuncts))
    }

    fn arithmetic(&mut self, name: &str, operands: &[Id]) -> Option<Id> {
        let terms = &mut self.script.terms;
        let (&first, rest) = operands.split_first()?;
        Some(match (name, rest) {
            ("to_real", []) => first,
            ("-", []) => terms.scaled(first, -1),
            ("+" | "-", _) => {
                let rest = rest.iter().map(|&id| (id, if name == "+" { 1 } else { -1 }.into()));
                terms.sum(Rational::new(), rest.chain([(first, 1.into())]))
            }
            ("*", _) => rest.iter().fold(first, |product, &id| terms.product(product, id)),
            ("sec" | "csc" | "cot", []) => {
                let numerator = if name == "cot" {
                    terms.call(Function::Cos, &[first])
                } else {
                    terms.number(1)
                };
                let divisor =
                    terms.call(if name == "sec" { Function::Cos } else { Function::Sin }, &[first]);
                terms.call(Function::Divide, &[numerator, divisor])
            }
            ("/" | "min" | "max", [_, ..]) => {
                let function = Function::named(name)?;
                rest.iter().fold(first, |left, &id| terms.call(function, &[left, id]))
            }
            _ => terms
                .call(Function::named(name).filter(|it| it.arity() == operands.len())?, operands),
        })
    }
}
