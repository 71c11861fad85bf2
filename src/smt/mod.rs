//! SMT-LIB: the checks of a script are answered as claims, and claims are written for others.

mod bounds;
mod decide;
mod export;
mod script;
mod sexp;
mod simplify;
mod terms;
mod to_claim;

pub(crate) use decide::{Answer, Question, decide};
pub(crate) use export::export;
pub(crate) use script::{Check, Request, Script};
pub(crate) use sexp::symbol;
pub(crate) use terms::Value;

use crate::read::printable;

/// The longest script.
pub(crate) const MAX_SCRIPT_BYTES: usize = 64 << 20;
/// Reading recurses on the nesting, which [`sexp::MAX_NESTING`] bounds.
const STACK_BYTES: usize = 256 << 20;

#[derive(Debug, thiserror::Error)]
enum Fault {
    #[error("expected {0}")]
    Expected(&'static str),
    #[error("`{0}` takes another number of arguments")]
    Arguments(String),
    #[error("`{0}` is not supported: {1}")]
    Unsupported(String, &'static str),
    #[error("`{0}` is not declared")]
    Undeclared(String),
    #[error("`{0}` is declared twice")]
    Redeclared(String),
    #[error(transparent)]
    Number(#[from] crate::exact::NumberError),
    #[error("beyond the limit of {0} {1}")]
    Limit(usize, &'static str),
    #[error("this cannot be made a claim: {0}")]
    Claim(String),
}

/// A fault at a byte offset.
type Read<T> = Result<T, (usize, Fault)>;

#[derive(Debug, thiserror::Error)]
pub(crate) enum SmtError {
    #[error("{file}:{}:{}: {message}\n    {}", place.line, place.column, place.shown)]
    Input { file: String, message: String, place: Place },
    #[error("cannot start a thread to read SMT-LIB: {0}")]
    Thread(#[from] std::io::Error),
}

/// A position in a script, counted from 1.
#[derive(Debug)]
pub(crate) struct Place {
    pub line: usize,
    pub column: usize,
    /// The part of the line around it.
    shown: String,
}

/// A script's text, and the name of its file.
#[derive(Clone, Copy)]
pub(crate) struct File<'a> {
    pub name: &'a str,
    pub text: &'a str,
}

impl File<'_> {
    pub fn read(self) -> Result<Script, SmtError> {
        let read = || script::run(self.text, &sexp::parse(self.text)?);
        let result = std::thread::scope(|scope| {
            let reader =
                std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, read)?;
            Ok::<_, std::io::Error>(
                reader.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            )
        })?;
        result.map_err(|fault| self.error(fault))
    }

    /// The claim that a check's assertions have no model, and need no undefined term.
    pub fn question(self, script: &Script, check: &Check) -> Result<Question, SmtError> {
        Question::plain(script, check).map_err(|fault| self.error(fault))
    }

    pub fn place(self, offset: usize) -> Place {
        let start = self.text[..offset].rfind('\n').map_or(0, |end| end + 1);
        let column = self.text[start..offset].chars().count() + 1;
        let source = self.text[start..].lines().next().unwrap_or_default();
        let shown: String = source.chars().skip(column.saturating_sub(80)).take(160).collect();
        Place {
            line: self.text[..start].lines().count() + 1,
            column,
            shown: printable(&shown).to_string(),
        }
    }

    /// The start of the command at this offset, on one line.
    pub fn excerpt(self, offset: usize) -> String {
        const LONGEST: usize = 60;
        let (mut depth, mut excerpt) = (0, String::new());
        for c in self.text[offset..].lines().next().unwrap_or_default().chars().take(LONGEST) {
            excerpt.push(c);
            depth += i32::from(c == '(') - i32::from(c == ')');
            if depth == 0 && matches!(c, ')' | ']') {
                return printable(&excerpt).to_string();
            }
        }
        format!("{} …", printable(excerpt.trim_end()))
    }

    fn error(self, (offset, fault): (usize, Fault)) -> SmtError {
        let message = printable(&fault.to_string()).to_string();
        SmtError::Input { file: self.name.to_owned(), message, place: self.place(offset) }
    }
}

impl Script {
    /// The values of a request's terms in a model, each with whether it is a formula.
    pub fn values(
        &self,
        terms: &[(String, terms::Id)],
        model: &[Option<Value>],
    ) -> Vec<(Option<Value>, bool)> {
        let ids: Vec<_> = terms.iter().map(|term| term.1).collect();
        let is_formula = ids.iter().map(|&id| self.terms[id].term.is_formula());
        self.terms.values(&ids, model).into_iter().zip(is_formula).collect()
    }
}
