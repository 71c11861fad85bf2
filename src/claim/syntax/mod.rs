//! Reads the text of a claim, straight onto the tape.

mod condition;
mod expression;
mod hints;
mod lexer;
mod statement;

use std::collections::HashMap;

pub(crate) use lexer::{KEYWORDS, Lexer, Token};

use super::builder::{Builder, Built, Linear};
use super::error::{ClaimError, Fault, Parsed, Place};
use super::{Claim, MAX_CLAIM_BYTES};
use crate::exact::Rational;

const MAX_NESTING: usize = 200;

type Tokens<'a> = &'a [(usize, Token<'a>)];

/// What a name stands for.
#[derive(Clone)]
enum Meaning<'a> {
    /// With whether a variable occurs in it.
    Value(Linear, bool),
    /// The body is read again at each call.
    Function { parameters: Vec<&'a str>, body: Tokens<'a> },
}

/// The names that can be seen.
#[derive(Default)]
struct Scope<'a> {
    /// The arguments of the function whose body is being read.
    arguments: HashMap<&'a str, Meaning<'a>>,
    /// How many of the claim's definitions stand above it.
    visible: usize,
}

#[derive(Default)]
struct Parser<'a> {
    /// The tokens not yet read. The last, [`Token::End`], is never taken.
    tokens: Tokens<'a>,
    builder: Builder,
    /// Each with its number, in the order of definition.
    names: HashMap<&'a str, (usize, Meaning<'a>)>,
    scope: Scope<'a>,
    /// How many names that depend on a variable have been read.
    variable_uses: usize,
    depth: usize,
    is_extended: bool,
    exponents: Vec<Option<Rational>>,
}

pub(super) fn parse(
    file: &str,
    text: &str,
    settings: &[(String, Rational)],
) -> Result<Claim, ClaimError> {
    let error = |fault, place| ClaimError { file: file.to_owned(), fault, place };
    let placed = |(offset, fault): (usize, Fault)| {
        let start = text[..offset].rfind('\n').map_or(0, |end| end + 1);
        let (line, column) = (text[..start].lines().count(), text[start..offset].chars().count());
        let text = text[start..].lines().next().unwrap_or_default().to_owned();
        error(fault, Some(Box::new(Place { line: line + 1, column: column + 1, text })))
    };
    if text.len() > MAX_CLAIM_BYTES {
        return Err(error(Fault::Limit(MAX_CLAIM_BYTES, "bytes in a claim"), None));
    }
    let mut draft = statement::Draft::default();
    for (name, value) in settings {
        if draft.unused_settings.insert(name, value).is_some() {
            return Err(error(Fault::Setting(name.clone(), "it is set twice"), None));
        }
    }
    let Lexer { tokens, is_extended, .. } = Lexer::read(text).map_err(placed)?;
    let mut parser = Parser { tokens: &tokens, is_extended, ..Parser::default() };
    let (mut line, mut counted) = (1, 0);
    while parser.tokens.len() > 1 {
        line += text[counted..parser.offset()].matches('\n').count();
        counted = parser.offset();
        draft.read(&mut parser, line).map_err(placed)?;
        parser.pass_line_end();
    }
    if let Some(&name) = draft.unused_settings.keys().min() {
        return Err(error(Fault::Setting(name.to_owned(), "no `const` has that name"), None));
    }
    let (goal, goal_line) = draft.goal.ok_or_else(|| error(Fault::NoGoal, None))?;
    Ok(Claim {
        text: text.to_owned(),
        settings: settings.to_vec(),
        is_extended: parser.is_extended,
        exponents: parser.exponents,
        variables: draft.variables,
        tape: parser.builder.tape,
        assumptions: draft.assumptions,
        guards: parser.builder.guards,
        goal,
        goal_line,
    })
}

impl<'a> Parser<'a> {
    fn offset(&self) -> usize {
        self.tokens[0].0
    }

    fn peek(&self) -> Token<'a> {
        self.tokens[0].1
    }

    fn next(&mut self) -> Token<'a> {
        let token = self.peek();
        if token != Token::End {
            self.tokens = &self.tokens[1..];
        }
        token
    }

    fn pass_line_end(&mut self) {
        if let [(_, Token::End), _, ..] = self.tokens {
            self.tokens = &self.tokens[1..];
        }
    }

    fn take(&mut self, symbol: &'static str) -> bool {
        self.peek() == Token::Symbol(symbol) && self.next() != Token::End
    }

    /// Takes a word of the language, unless the claim has given it a meaning of its own.
    fn take_word(&mut self, word: &'static str) -> bool {
        let is_there = self.peek() == Token::Name(word) && self.lookup(word).is_none();
        self.is_extended |= is_there;
        is_there && self.next() != Token::End
    }

    fn expect(&mut self, token: Token<'_>, description: &'static str) -> Parsed<()> {
        if self.peek() != token {
            return Err(self.unexpected(description));
        }
        self.next();
        Ok(())
    }

    fn unexpected(&self, description: &'static str) -> (usize, Fault) {
        let fault = Fault::Expected(description);
        let is_word = |word: &str| ["and", "or", "not"].contains(&word);
        let wants_operator = description.starts_with("an operator");
        let fault = match self.peek() {
            Token::Name(word) if wants_operator && !is_word(word) => {
                hints::for_word(word, Fault::Hint(hints::PRODUCT))
            }
            Token::Name(word) => hints::for_word(word, fault),
            Token::Symbol("(") if wants_operator => Fault::Hint(hints::PRODUCT),
            Token::Symbol("∞") => Fault::Hint(hints::INFINITY),
            _ => fault,
        };
        (self.offset(), fault)
    }

    /// The meaning that the claim gives a name here, with the number of its definition.
    fn lookup(&self, name: &str) -> Option<(usize, &Meaning<'a>)> {
        let defined = self.names.get(name).filter(|(number, _)| *number < self.scope.visible);
        let argument = self.scope.arguments.get(name).map(|meaning| (0, meaning));
        argument.or(defined.map(|(number, meaning)| (*number, meaning)))
    }

    /// Runs a step of the builder, and places its fault at the current token.
    fn build<T>(&mut self, step: impl FnOnce(&mut Builder) -> Built<T>) -> Parsed<T> {
        step(&mut self.builder).map_err(|fault| (self.offset(), fault))
    }

    /// Every cycle of the grammar passes through here, so this one count bounds the stack.
    fn nested<T>(&mut self, rule: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.depth == MAX_NESTING {
            return Err((self.offset(), Fault::Limit(MAX_NESTING, "levels of nesting")));
        }
        self.depth += 1;
        rule(self).inspect(|_| self.depth -= 1)
    }
}
