//! Reads a claim a second time, into syntax. The checker has accepted the text, so this looks for
//! no faults; and Coq compares the two readings.

mod expression;

use std::collections::HashMap;

use super::ExportError;
use super::defined::Definedness;
use super::syntax::{End, Expression, Goal, Kind, Line, Operator};
use crate::claim::{Claim, Lexer, Token};
use crate::exact::{Rational, exact_text};

/// Operands in a row nest too, and so do the comparisons of a condition.
const MAX_DEPTH: usize = 2000;

type Tokens<'a> = &'a [(usize, Token<'a>)];
type Read<T> = Result<T, ExportError>;

#[derive(Clone)]
enum Meaning<'a> {
    Value(Expression),
    Function(Function<'a>),
}

#[derive(Clone)]
struct Function<'a> {
    parameters: Vec<&'a str>,
    body: Tokens<'a>,
    /// How many definitions stand above it.
    visible: usize,
    /// Whether calls are written out. What a power means depends on its exponent, so a function
    /// with a parameter there has no one definition.
    is_written_out: bool,
}

#[derive(Default)]
struct Reader<'a> {
    tokens: Tokens<'a>,
    /// What a power means depends on its exponent's value, so that is taken from the checker.
    exponents: std::slice::Iter<'a, Option<Rational>>,
    /// Each with its number, in the order of definition.
    names: HashMap<&'a str, (usize, Meaning<'a>)>,
    arguments: HashMap<&'a str, Meaning<'a>>,
    visible: usize,
    values: usize,
    lines: Vec<Line>,
    definedness: Definedness,
}

/// The lines above the goal, each after the conditions that make it defined, and the goal.
pub(super) fn read(claim: &Claim) -> Read<(Vec<Line>, Goal)> {
    let tokens = Lexer::read(claim.text()).map_err(|_| ExportError::Misread)?.tokens;
    let mut reader =
        Reader { tokens: &tokens, exponents: claim.exponents.iter(), ..Reader::default() };
    loop {
        if let Some(goal) = reader.statement(claim.settings())? {
            return Ok((reader.lines, goal));
        }
    }
}

pub(super) fn rational(value: &Rational) -> Expression {
    let text = exact_text(value);
    let (numerator, divisor) = text.split_once('/').map_or((&*text, None), |(p, q)| (p, Some(q)));
    let size = Expression::number(numerator.trim_start_matches('-'));
    let signed = if *value < 0 { Expression::new(Kind::Negation(size)) } else { size };
    divisor.into_iter().fold(signed, |p, q| {
        Expression::new(Kind::Arithmetic(p, Operator::Divide, Expression::number(q)))
    })
}

impl<'a> Reader<'a> {
    fn peek(&self) -> Token<'a> {
        self.tokens.first().map_or(Token::End, |it| it.1)
    }

    fn next(&mut self) -> Read<Token<'a>> {
        self.tokens.split_off_first().map(|it| it.1).ok_or(ExportError::Misread)
    }

    fn take(&mut self, token: Token<'_>) -> bool {
        self.peek() == token && self.next().is_ok()
    }

    fn take_symbol(&mut self, symbol: &'static str) -> bool {
        self.take(Token::Symbol(symbol))
    }

    /// Takes a word of the language, unless the claim has given it a meaning. A line may end there.
    fn take_word(&mut self, word: &str) -> bool {
        self.meaning(word).is_none()
            && self.take(Token::Name(word))
            && (self.take(Token::End) | true)
    }

    fn meaning(&self, name: &str) -> Option<&Meaning<'a>> {
        let defined = self.names.get(name).filter(|(number, _)| *number < self.visible);
        self.arguments.get(name).or(defined.map(|(_, meaning)| meaning))
    }

    /// One or more, between separators.
    fn list<T>(
        &mut self,
        separator: impl Fn(&mut Self) -> bool,
        item: impl Fn(&mut Self) -> Read<T>,
    ) -> Read<Vec<T>> {
        let mut items = vec![item(self)?];
        while separator(self) {
            items.push(item(self)?);
        }
        check_depth(items.len()).map(|()| items)
    }

    fn name(&mut self) -> Read<&'a str> {
        if let Token::Name(name) = self.next()? { Ok(name) } else { Err(ExportError::Misread) }
    }

    fn names(&mut self) -> Read<Vec<&'a str>> {
        self.list(|it| it.take_symbol(","), Self::name)
    }

    fn define(&mut self, name: &'a str, meaning: Meaning<'a>) {
        self.names.insert(name, (self.visible, meaning));
        self.visible += 1;
    }

    fn define_value(&mut self, name: &'a str, value: Option<Expression>) {
        let named = Expression::named(name, self.values, value.as_ref());
        self.values += 1;
        self.define(name, Meaning::Value(named));
    }

    fn require(&mut self, expressions: Vec<&Expression>) {
        expressions.into_iter().for_each(|it| self.definedness.state(it, &mut self.lines));
    }

    fn add(&mut self, line: Line) {
        self.require(line.expressions());
        self.lines.push(line);
    }

    fn statement(&mut self, settings: &[(String, Rational)]) -> Read<Option<Goal>> {
        match self.next()? {
            Token::End => {}
            Token::Name("const" | "let") => {
                let name = self.name()?;
                if self.next()? == Token::Symbol("(") {
                    return self.function(name).map(|()| None);
                }
                let written = self.sum()?;
                let set = settings.iter().find(|setting| setting.0 == name);
                let value = set.map_or(written, |(_, value)| rational(value));
                self.add(Line::Define(name.to_owned(), value.clone()));
                self.define_value(name, Some(value));
            }
            Token::Name("var") => {
                let (names, _in, opening) = (self.names()?, self.next()?, self.next()?);
                let (lo, _comma, hi, closing) =
                    (self.end()?, self.next()?, self.end()?, self.next()?);
                let ends =
                    [(lo, opening, "("), (hi, closing, ")")].map(|(value, bracket, round)| {
                        value.map(|value| End { value, is_open: bracket == Token::Symbol(round) })
                    });
                for name in names {
                    self.add(Line::Declare(name.to_owned(), ends.clone()));
                    self.define_value(name, None);
                }
            }
            Token::Name("assume") => {
                let condition = self.condition()?;
                self.add(Line::Assume(condition));
            }
            Token::Name("show") => {
                let condition = self.condition()?;
                self.require(condition.expressions());
                return Ok(Some(Goal::Show(condition)));
            }
            Token::Name("maximize" | "minimize") => {
                let objective = self.sum()?;
                self.require(vec![&objective]);
                return Ok(Some(Goal::Objective(objective)));
            }
            _ => return Err(ExportError::Misread),
        }
        Ok(None)
    }

    /// Reads on after `let NAME(`.
    fn function(&mut self, name: &'a str) -> Read<()> {
        let (parameters, _bracket, _equals) = (self.names()?, self.next()?, self.next()?);
        let owned: Vec<_> = parameters.iter().map(|&name| name.to_owned()).collect();
        let stand_ins = owned.iter().map(|name| Expression::new(Kind::Parameter(name.clone())));
        let (body, visible) = (self.tokens, self.visible);
        let mut function = Function { parameters, body, visible, is_written_out: false };
        let (body, rest) = self.body(&function, &stand_ins.collect::<Vec<_>>())?;
        let is_parameter = |kind: &Kind| matches!(kind, Kind::Parameter(_));
        function.is_written_out = body.has(&|kind| match kind {
            Kind::RealPower(_, exponent) => exponent.has(&is_parameter),
            // A parameter could capture a name in the body of the other function.
            Kind::Call(None, arguments, _) => !arguments.is_empty(),
            _ => false,
        });
        if !function.is_written_out {
            self.lines.push(Line::Function(name.to_owned(), owned, body));
        }
        self.tokens = rest;
        self.define(name, Meaning::Function(function));
        Ok(())
    }

    /// A function's body with these arguments, and the tokens after it.
    fn body(
        &mut self,
        function: &Function<'a>,
        arguments: &[Expression],
    ) -> Read<(Expression, Tokens<'a>)> {
        let meanings = arguments
            .iter()
            .map(|it| Meaning::Value(Expression::new(Kind::Call(None, vec![], it.clone()))));
        let arguments = function.parameters.iter().copied().zip(meanings).collect();
        let outer = (self.tokens, self.visible, std::mem::replace(&mut self.arguments, arguments));
        (self.tokens, self.visible) = (function.body, function.visible);
        let result = (self.sum()?, self.tokens);
        (self.tokens, self.visible, self.arguments) = outer;
        Ok(result)
    }

    /// An end of a range, unless it is infinite.
    fn end(&mut self) -> Read<Option<Expression>> {
        let start = self.tokens;
        let _sign = self.take_symbol("-") || self.take_symbol("+");
        if self.take_symbol("∞") || self.take_word("inf") || self.take_word("oo") {
            return Ok(None);
        }
        self.tokens = start;
        self.sum().map(Some)
    }
}

fn check_depth(depth: usize) -> Read<()> {
    let limit = ExportError::Limit(MAX_DEPTH, "operands in a row, with those that they contain");
    if depth <= MAX_DEPTH { Ok(()) } else { Err(limit) }
}
