//! Parses expressions.

use super::lexer::Token;
use super::{Meaning, Parser, Scope, Tokens, hints};
use crate::claim::builder::Linear;
use crate::claim::error::{Fault, Parsed};
use crate::claim::{Fact, Problem};
use crate::exact::{Arithmetic, Function, Rational, parse_number};

/// How an expression without variables is enclosed, where its value decides how to read on.
const CONSTANT_ARITHMETIC: Arithmetic = Arithmetic { bits: 256, exact_bits: 512 };
/// The functions of version 1. They can be called even where a value has their name.
const FIRST_FUNCTIONS: [&str; 5] = ["sqrt", "abs", "min", "max", "norm"];

impl<'a> Parser<'a> {
    /// Parses with `rule`, and says whether a variable occurred.
    pub(super) fn varying(
        &mut self,
        rule: fn(&mut Self) -> Parsed<Linear>,
    ) -> Parsed<(Linear, bool)> {
        let uses = self.variable_uses;
        Ok((rule(self)?, self.variable_uses != uses))
    }

    /// Parses an expression and refuses variables; `role` names it in the error.
    pub(super) fn constant(&mut self, role: &'static str) -> Parsed<Linear> {
        let offset = self.offset();
        let (value, varies) = self.varying(Self::sum)?;
        if varies { Err((offset, Fault::NotConstant(role))) } else { Ok(value) }
    }

    /// Rationals below and above an expression without variables, if it is surely defined.
    pub(super) fn enclose(&mut self, value: &Linear) -> Parsed<Option<[Rational; 2]>> {
        if let Some(value) = value.as_constant() {
            return Ok(Some([value.clone(), value.clone()]));
        }
        self.build(|builder| {
            let fact = Fact::above(builder.node(value)?, 0, false);
            let problem = Problem::new(&builder.tape, vec![fact], 0).enclosed(CONSTANT_ARITHMETIC);
            builder.spend(64 * (problem.size() + builder.tape.len() / 64))?;
            // What a branch needs to be defined is left to its guards.
            let (ranges, live) = (problem.ranges(&[]), problem.live_at_solutions());
            let is_defined =
                problem.tape.iter().zip(live).all(|(op, live)| !live || op.is_defined(&ranges));
            let range = ranges.last().filter(|_| is_defined);
            Ok(range.and_then(|range| Some([range.lo.to_rational()?, range.hi.to_rational()?])))
        })
    }

    pub(super) fn sum(&mut self) -> Parsed<Linear> {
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
        while let Token::Symbol(operator @ ("*" | "/")) = self.peek() {
            self.next();
            let other = self.signed()?;
            product = self.build(|builder| match operator {
                "*" => builder.multiply(&product, &other),
                _ => builder.divide(&product, &other),
            })?;
        }
        Ok(product)
    }

    fn signed(&mut self) -> Parsed<Linear> {
        let (sign, value) = self.nested(|parser| match parser.sign() {
            Some(sign) => Ok((sign, parser.signed()?)),
            None => Ok((Rational::ONE, parser.power()?)),
        })?;
        self.build(|builder| builder.scale(sign, &value))
    }

    fn power(&mut self) -> Parsed<Linear> {
        let base = self.atom()?;
        if !self.take("^") {
            return Ok(base);
        }
        let offset = self.offset();
        let (exponent, varies) = self.varying(Self::signed)?;
        self.is_extended |= varies || !exponent.as_constant().is_some_and(Rational::is_integer);
        let bounds = if varies { None } else { self.enclose(&exponent)? };
        self.exponents.push(bounds.as_ref().filter(|[lo, hi]| lo == hi).map(|[lo, _]| lo.clone()));
        let power = match bounds {
            Some([lo, hi]) if lo == hi => self.builder.power(&base, &lo),
            // A negative base is allowed or not by this, so it must not be guessed.
            Some([lo, hi]) if lo.clone().ceil() <= hi => {
                Err(Fault::Hint("this exponent may be an integer; if it is, write it as one"))
            }
            _ => self.builder.real_power(&base, &exponent),
        };
        power.map_err(|fault| (offset, fault))
    }

    fn atom(&mut self) -> Parsed<Linear> {
        let offset = self.offset();
        let (Token::Number(_) | Token::Name(_) | Token::Symbol("(")) = self.peek() else {
            return Err(self.unexpected("a number, a name or `(`"));
        };
        match self.next() {
            Token::Number(text) => {
                parse_number(text).map(Linear::constant).map_err(|error| (offset, error.into()))
            }
            Token::Name(name) if self.take("(") => self.call(offset, name),
            Token::Name(name) => self.value(name).map_err(|fault| (offset, fault)),
            _ => {
                let value = self.sum()?;
                self.expect(Token::Symbol(")"), "an operator or `)`").map(|()| value)
            }
        }
    }

    fn value(&mut self, name: &str) -> Result<Linear, Fault> {
        let meaning = self.lookup(name).map(|(_, meaning)| meaning.clone());
        self.is_extended |= meaning.is_none();
        match (meaning, name) {
            (Some(Meaning::Value(value, varies)), _) => {
                self.variable_uses += usize::from(varies);
                Ok(value)
            }
            (Some(_), _) => Err(Fault::Expected("`(` and the function's arguments")),
            (None, "pi" | "π") => self.builder.pi(1),
            (None, "e") => self.builder.function(Function::Exp, &Linear::constant(1)),
            (None, _) => Err(hints::for_word(name, Fault::UnknownName(name.to_owned()))),
        }
    }

    /// Reads on after the opening bracket.
    fn call(&mut self, offset: usize, name: &'a str) -> Parsed<Linear> {
        let is_first = FIRST_FUNCTIONS.contains(&name);
        self.is_extended |= !is_first;
        let own = match self.lookup(name) {
            Some((number, Meaning::Function { parameters, body })) => {
                Some((number, parameters.clone(), *body))
            }
            Some(_) if !is_first => return Err((offset + name.len(), Fault::Hint(hints::PRODUCT))),
            None if name == "if" => return self.choice(),
            _ => None,
        };
        let mut arguments = Vec::new();
        while arguments.is_empty() || self.take(",") {
            arguments.push(self.varying(Self::sum)?);
        }
        self.expect(Token::Symbol(")"), "an operator, `,` or `)`")?;
        let Some((visible, parameters, body)) = own else {
            let arguments: Vec<_> = arguments.into_iter().map(|(value, _)| value).collect();
            let value = self.builder.call(name, &arguments);
            return value.map_err(|fault| (offset, hints::for_word(name, fault)));
        };
        if parameters.len() != arguments.len() {
            return Err((offset, Fault::Arguments(name.to_owned(), parameters.len())));
        }
        let meanings = arguments.into_iter().map(|(value, varies)| Meaning::Value(value, varies));
        let scope = Scope { arguments: parameters.into_iter().zip(meanings).collect(), visible };
        self.body(body, scope).map(|(value, _)| value)
    }

    /// Reads a function's body, and returns what follows it too.
    pub(super) fn body(
        &mut self,
        body: Tokens<'a>,
        scope: Scope<'a>,
    ) -> Parsed<(Linear, Tokens<'a>)> {
        let (tokens, outer) = (self.tokens, std::mem::replace(&mut self.scope, scope));
        self.tokens = body;
        let value = self.sum()?;
        // Reading a body again takes as long as it is, whatever it builds.
        let length = self.offset() - body[0].0;
        self.build(|builder| builder.spend(length))?;
        self.scope = outer;
        Ok((value, std::mem::replace(&mut self.tokens, tokens)))
    }

    /// Reads on after `if(`. What a branch needs to be defined is asked only where it is taken.
    fn choice(&mut self) -> Parsed<Linear> {
        let condition = self.condition()?;
        let mut branch = |taken| {
            self.expect(Token::Symbol(","), "an operator or `,`: it is if(CONDITION, a, b)")?;
            let (outer, facts) = (self.builder.path.len(), self.build(|it| it.facts(taken))?);
            self.builder.path.extend(facts);
            self.sum().inspect(|_| self.builder.path.truncate(outer))
        };
        let (a, b) = (branch(condition.clone())?, branch(condition.clone().negated())?);
        self.expect(Token::Symbol(")"), "an operator or `)`")?;
        self.build(|builder| builder.select(&condition, &a, &b))
    }
}
