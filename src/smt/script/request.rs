//! The commands that get a response.

use itertools::Itertools;

use super::{Assertion, Global, Reader, unsupported};
use crate::smt::sexp::{Sexp, symbol};
use crate::smt::terms::Id;
use crate::smt::{Fault, Read};

pub(crate) enum Request {
    Check(Check),
    Model,
    /// Terms as they are written, each with its value to come.
    Values(Vec<(String, Id)>),
    /// The names of all that is asserted or assumed, which is a core if the answer is `unsat`.
    Core(Vec<String>),
    ReasonUnknown,
    /// A response that is known in advance.
    Text(String),
}

/// One `check-sat`.
pub(crate) struct Check {
    /// Where the command stands, in bytes.
    pub offset: usize,
    /// Whether `:status` says that it is satisfiable.
    pub status: Option<bool>,
    /// The numbers of those that are declared at this point.
    pub variables: Vec<usize>,
    pub(in crate::smt) assertions: Vec<Assertion>,
    /// What `check-sat-assuming` assumes, as it is written.
    assumed: Vec<String>,
}

impl<'a> Reader<'a> {
    pub(super) fn request(
        &mut self,
        offset: usize,
        command: &str,
        arguments: &'a [Sexp<'a>],
    ) -> Read<()> {
        let request = match (command, arguments) {
            ("check-sat", assumed) => return self.check(offset, assumed),
            ("check-sat-assuming", [assumed]) => return self.check(offset, assumed.items()?),
            ("get-model", _) => Request::Model,
            ("get-value", [terms]) => {
                let term = |term: &'a Sexp<'a>| Ok((self.written(term), self.evaluate(term)?));
                Request::Values(terms.items()?.iter().map(term).collect::<Read<_>>()?)
            }
            ("get-assignment", []) => {
                let named = self.declared.iter().filter_map(|name| match self.globals[name].1 {
                    Global::Named(id) if self.script.terms[id].term.is_formula() => {
                        Some((symbol(name), id))
                    }
                    _ => None,
                });
                Request::Values(named.collect())
            }
            ("get-unsat-core", []) => {
                Request::Core(self.labels.iter().map(|label| symbol(label.1)).collect())
            }
            ("get-unsat-assumptions", []) => Request::Core(
                self.script.checks().last().map_or(Vec::new(), |check| check.assumed.clone()),
            ),
            ("echo", [text]) => Request::Text(self.written(text)),
            ("get-info", [key]) => match key.word() {
                Some(":reason-unknown") => Request::ReasonUnknown,
                Some(":name") => Request::Text("(:name \"rkz\")".to_owned()),
                Some(":version") => {
                    Request::Text(format!("(:version \"{}\")", env!("CARGO_PKG_VERSION")))
                }
                _ => Request::Text("unsupported".to_owned()),
            },
            ("get-option" | "get-proof" | "get-assertions", _) => {
                Request::Text("unsupported".to_owned())
            }
            (
                "check-sat-assuming"
                | "get-value"
                | "get-assignment"
                | "get-unsat-core"
                | "get-unsat-assumptions"
                | "echo"
                | "get-info",
                _,
            ) => {
                return Err((offset, Fault::Arguments(command.to_owned())));
            }
            _ => {
                return unsupported(
                    offset,
                    command,
                    "a script may declare, define, assert, push, pop, check and ask",
                );
            }
        };
        self.charge(offset, self.declared.len())?;
        self.script.requests.push(request);
        Ok(())
    }

    pub(super) fn check(&mut self, offset: usize, assumed: &'a [Sexp<'a>]) -> Read<()> {
        self.charge(offset, (self.assertions.len() + self.declared.len()) / 4)?;
        let mut assertions = self.assertions.clone();
        for formula in assumed {
            assertions.push((self.sorted(formula, true)?, offset));
        }
        let variables = self.declared.iter().filter_map(|name| match self.globals[name].1 {
            Global::Variable(index, _) => Some(index),
            _ => None,
        });
        let check = Check {
            offset,
            status: self.status.take(),
            variables: variables.collect(),
            assertions,
            assumed: assumed.iter().map(|formula| self.written(formula)).collect_vec(),
        };
        self.script.requests.push(Request::Check(check));
        Ok(())
    }

    fn written(&self, sexp: &Sexp<'_>) -> String {
        self.text[sexp.offset..sexp.end].to_owned()
    }
}
