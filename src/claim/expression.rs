//! Parses the expressions on one line, straight onto the tape.

use std::collections::HashMap;

use super::builder::{Builder, Linear};
use super::error::{Fault, Parsed};
use super::lexer::Token;
use super::{Binary, Unary};
use crate::exact::{Rational, parse_number};

const MAX_NESTING: usize = 200;
const MAX_EXPONENT: u32 = 10_000;

/// What a name stands for.
pub(super) struct Definition {
    pub value: Linear,
    /// Whether a variable occurs in it.
    pub varies: bool,
}

pub(super) struct Parser<'a> {
    /// The tokens not yet read. The last, [`Token::End`], is never taken.
    pub tokens: &'a [(usize, Token<'a>)],
    pub builder: &'a mut Builder,
    pub names: &'a HashMap<String, Definition>,
    /// How many names that depend on a variable have been read.
    pub variable_uses: usize,
    pub depth: usize,
}

impl<'a> Parser<'a> {
    pub fn offset(&self) -> usize {
        self.tokens[0].0
    }

    pub fn next(&mut self) -> Token<'a> {
        let token = self.tokens[0].1;
        if token != Token::End {
            self.tokens = &self.tokens[1..];
        }
        token
    }

    pub fn take(&mut self, symbol: &'static str) -> bool {
        self.tokens[0].1 == Token::Symbol(symbol) && self.next() != Token::End
    }

    pub fn expect(&mut self, token: Token<'_>, description: &'static str) -> Parsed<()> {
        let offset = self.offset();
        if self.next() == token { Ok(()) } else { Err((offset, Fault::Expected(description))) }
    }

    /// Runs a step of the builder, and places its fault at the current token.
    pub fn build<T>(&mut self, step: impl FnOnce(&mut Builder) -> Result<T, Fault>) -> Parsed<T> {
        step(self.builder).map_err(|fault| (self.offset(), fault))
    }

    /// Parses with `rule`, and refuses variables; `role` names the expression in the error.
    pub fn constant(
        &mut self,
        role: &'static str,
        rule: fn(&mut Self) -> Parsed<Linear>,
    ) -> Parsed<Linear> {
        let (offset, uses) = (self.offset(), self.variable_uses);
        let value = rule(self)?;
        if self.variable_uses == uses { Ok(value) } else { Err((offset, Fault::NotConstant(role))) }
    }

    pub fn sum(&mut self) -> Parsed<Linear> {
        let mut sum = self.product()?;
        while let Some(sign) = self.sign() {
            let term = self.product()?;
            sum = self.build(|builder| builder.add(sum, sign, &term))?;
        }
        Ok(sum)
    }

    fn sign(&mut self) -> Option<&'static Rational> {
        if self.take("+") {
            Some(Rational::ONE)
        } else {
            self.take("-").then_some(Rational::NEG_ONE)
        }
    }

    fn product(&mut self) -> Parsed<Linear> {
        let mut product = self.signed()?;
        loop {
            let factor = if self.take("*") {
                self.signed()?
            } else if self.take("/") {
                let divisor = self.signed()?;
                self.build(|builder| builder.unary(Unary::Reciprocal, &divisor))?
            } else {
                return Ok(product);
            };
            product = self.build(|builder| builder.multiply(&product, &factor))?;
        }
    }

    /// Every cycle of the grammar passes through here, so this one count bounds the stack.
    fn signed(&mut self) -> Parsed<Linear> {
        if self.depth == MAX_NESTING {
            return Err((self.offset(), Fault::Limit(MAX_NESTING, "levels of nesting")));
        }
        self.depth += 1;
        let (sign, value) = match self.sign() {
            Some(sign) => (sign, self.signed()?),
            None => (Rational::ONE, self.power()?),
        };
        self.depth -= 1;
        self.build(|builder| builder.scale(sign, &value))
    }

    fn power(&mut self) -> Parsed<Linear> {
        let mut base = self.atom()?;
        if !self.take("^") {
            return Ok(base);
        }
        let offset = self.offset();
        let exponent = self.constant("an exponent", Self::signed)?;
        let exponent = exponent.as_constant().filter(|exponent| exponent.is_integer());
        let exponent = exponent.ok_or((offset, Fault::Expected("an integer exponent")))?.numer();
        let size = exponent.as_abs().to_u32().filter(|&size| size <= MAX_EXPONENT);
        let size = size.ok_or((offset, Fault::Limit(MAX_EXPONENT as usize, "on an exponent")))?;
        if *exponent < 0 {
            base = self.build(|builder| builder.unary(Unary::Reciprocal, &base))?;
        }
        match size {
            0 => Ok(Linear::constant(1.into())),
            1 => Ok(base),
            _ => self.build(|builder| builder.unary(Unary::Power(size), &base)),
        }
    }

    fn atom(&mut self) -> Parsed<Linear> {
        let offset = self.offset();
        match self.next() {
            Token::Number(text) => {
                parse_number(text).map(Linear::constant).map_err(|error| (offset, error.into()))
            }
            Token::Name(name) if self.take("(") => self.call(offset, name),
            Token::Name(name) => {
                let unknown = || (offset, Fault::UnknownName(name.to_owned()));
                let definition = self.names.get(name).ok_or_else(unknown)?;
                self.variable_uses += usize::from(definition.varies);
                Ok(definition.value.clone())
            }
            Token::Symbol("(") => {
                let value = self.sum()?;
                self.expect(Token::Symbol(")"), "an operator or `)`")?;
                Ok(value)
            }
            _ => Err((offset, Fault::Expected("a number, a name or `(`"))),
        }
    }

    fn call(&mut self, offset: usize, name: &str) -> Parsed<Linear> {
        if !["sqrt", "abs", "min", "max", "norm"].contains(&name) {
            return Err((offset, Fault::UnknownFunction(name.to_owned())));
        }
        // min(a, b) = −max(−a, −b)
        let sign = if name == "min" { Rational::NEG_ONE } else { Rational::ONE };
        let mut arguments = Vec::new();
        while arguments.is_empty() || self.take(",") {
            let argument = self.sum()?;
            arguments.push(self.build(|builder| builder.scale(sign, &argument))?);
        }
        self.expect(Token::Symbol(")"), "an operator, `,` or `)`")?;
        let kind = match (name, arguments.as_slice()) {
            ("sqrt", [a]) => return self.build(|builder| builder.unary(Unary::Root, a)),
            ("abs" | "norm", [a]) => return self.build(|builder| builder.unary(Unary::Abs, a)),
            ("norm", _) => Binary::Norm,
            ("min" | "max", [_, _, ..]) => Binary::Max,
            ("min" | "max", _) => return Err((offset, Fault::Expected("two or more arguments"))),
            _ => return Err((offset, Fault::Expected("exactly one argument"))),
        };
        self.build(|builder| {
            let first = arguments[0].clone();
            let all = arguments[1..].iter().try_fold(first, |a, b| builder.binary(kind, &a, b))?;
            builder.scale(sign, &all)
        })
    }
}
