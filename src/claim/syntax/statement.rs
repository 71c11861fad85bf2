//! Parses statements.

use std::collections::HashMap;

use rug::float::Round;

use super::lexer::Token;
use super::{Meaning, Parser, Scope, hints};
use crate::claim::builder::Linear;
use crate::claim::error::{Fault, Parsed};
use crate::claim::{Fact, Goal, Op, Variable};
use crate::exact::{Arithmetic, Rational};

const MAX_VARIABLES: usize = 256;
const MAX_ASSUMPTIONS: usize = 4096;
/// The box takes an irrational end rounded outward to far fewer bits than it was enclosed with, so
/// that any accurate checker finds the same box.
const RANGE_BITS: u32 = 64;

/// The claim as far as it has been read.
#[derive(Default)]
pub(super) struct Draft<'a> {
    pub unused_settings: HashMap<&'a str, &'a Rational>,
    pub variables: Vec<Variable>,
    pub assumptions: Vec<Fact<Rational>>,
    pub goal: Option<(Goal, usize)>,
}

/// A finite end of a range.
struct End {
    value: Linear,
    is_open: bool,
    /// Rationals below and above it.
    around: [Rational; 2],
}

impl Draft<'_> {
    pub fn read(&mut self, parser: &mut Parser<'_>, line: usize) -> Parsed<()> {
        let (offset, assumptions) = (parser.offset(), self.assumptions.len());
        let before = (parser.builder.tape.len(), parser.builder.guards.len());
        match parser.next() {
            Token::Symbol(_) if line > 1 => {
                let hint = "expected a statement; to go on with the one above, end its line with the operator";
                return Err((offset, Fault::Hint(hint)));
            }
            _ if self.goal.is_some() => return Err((offset, Fault::AfterGoal)),
            Token::Name("const") => {
                let name = parser.name()?;
                parser.expect(Token::Symbol("="), "`=`")?;
                let mut value = parser.constant("a `const`")?;
                if let Some(set) = self.unused_settings.remove(name.1) {
                    parser.builder.forget_from(before);
                    value = Linear::constant(set.clone());
                }
                parser.define(name, Meaning::Value(value, false))?;
            }
            Token::Name("let") => {
                let name = parser.name()?;
                let meaning = parser.definition()?;
                if let Meaning::Function { .. } = meaning {
                    parser.builder.forget_from(before);
                }
                parser.define(name, meaning)?;
            }
            Token::Name("var") => self.declare(parser)?,
            Token::Name("assume") => {
                let condition = parser.condition()?;
                self.assumptions.extend(parser.build(|builder| builder.facts(condition))?);
                // An equation may straddle the limit.
                if assumptions >= MAX_ASSUMPTIONS || self.assumptions.len() > MAX_ASSUMPTIONS + 1 {
                    return Err((offset, Fault::Limit(MAX_ASSUMPTIONS, "assumptions")));
                }
            }
            Token::Name("show") => {
                let mut denials = Vec::new();
                for part in parser.condition()?.conjuncts() {
                    // The first of several alternatives is usually the point, so its denial is last.
                    let facts = parser.build(|builder| builder.facts(part.negated()))?;
                    denials.push(facts.into_iter().rev().collect());
                }
                self.goal = Some((Goal::Show(denials), line));
            }
            Token::Name(word @ ("maximize" | "minimize")) => {
                let objective = parser.sum()?;
                let node = parser.build(|builder| builder.node(&objective))?;
                self.goal = Some((Goal::Optimize { node, maximize: word == "maximize" }, line));
            }
            token => {
                let fault = Fault::Expected("const, var, let, assume, show, maximize or minimize");
                let word = if let Token::Name(word) = token { word } else { "" };
                return Err((offset, hints::for_word(word, fault)));
            }
        }
        for guard in &mut parser.builder.guards[before.1..] {
            (guard.assumptions, guard.line) = (assumptions, line);
        }
        parser.expect(Token::End, "an operator or the end of the line")
    }

    fn declare(&mut self, parser: &mut Parser<'_>) -> Parsed<()> {
        let names = parser.names()?;
        parser
            .expect(Token::Name("in"), "`in`")
            .map_err(|(offset, fault)| (offset, hints::for_word(names[0].1, fault)))?;
        let ends = parser.range(names[0])?;
        for (offset, name) in names {
            if self.variables.len() == MAX_VARIABLES {
                return Err((offset, Fault::Limit(MAX_VARIABLES, "variables")));
            }
            let index = self.variables.len();
            let variable = Linear::node(parser.build(|it| it.intern(Op::Variable(index)))?);
            let mut range = [None, None];
            for (side, round) in [Round::Down, Round::Up].into_iter().enumerate() {
                let Some(End { value, is_open, around }) = &ends[side] else { continue };
                let is_rational = around[0] == around[1];
                if *is_open || !is_rational {
                    let (a, b) = if side == 0 { (&variable, value) } else { (value, &variable) };
                    self.assumptions.push(parser.build(|builder| builder.fact(a, b, *is_open))?);
                }
                let outward = Arithmetic::rounded(RANGE_BITS).bound(&around[side], round);
                let end = if is_rational { Some(around[0].clone()) } else { outward.to_rational() };
                range[side] = Some(end.ok_or((offset, Fault::UnclearRange(name.to_owned())))?);
            }
            self.variables.push(Variable { name: name.to_owned(), range });
            parser.define((offset, name), Meaning::Value(variable, true))?;
        }
        Ok(())
    }
}

/// A name, and its offset.
type Name<'a> = (usize, &'a str);

impl<'a> Parser<'a> {
    fn name(&mut self) -> Parsed<Name<'a>> {
        match (self.offset(), self.next()) {
            (offset, Token::Name(name)) => Ok((offset, name)),
            (offset, _) => Err((offset, Fault::Expected("a name"))),
        }
    }

    fn names(&mut self) -> Parsed<Vec<Name<'a>>> {
        let mut names = vec![self.name()?];
        while self.take(",") {
            self.is_extended = true;
            names.push(self.name()?);
        }
        Ok(names)
    }

    fn define(&mut self, (offset, name): Name<'a>, meaning: Meaning<'a>) -> Parsed<()> {
        let earlier = self.names.insert(name, (self.scope.visible, meaning));
        self.scope.visible += 1;
        earlier.map_or(Ok(()), |_| Err((offset, Fault::Redefined(name.to_owned()))))
    }

    /// Reads on after `let NAME`. A function's body is tried on stand-ins, to find its faults.
    fn definition(&mut self) -> Parsed<Meaning<'a>> {
        if !self.take("(") {
            self.expect(Token::Symbol("="), "`=`")?;
            return self.varying(Self::sum).map(|(value, varies)| Meaning::Value(value, varies));
        }
        self.is_extended = true;
        let names = self.names()?;
        self.expect(Token::Symbol(")"), "`,` or `)`")?;
        self.expect(Token::Symbol("="), "`=`")?;
        let mut scope = Scope { arguments: HashMap::new(), visible: self.scope.visible };
        for (index, &(offset, name)) in names.iter().enumerate() {
            let node = self.build(|builder| builder.intern(Op::Variable(MAX_VARIABLES + index)))?;
            if scope.arguments.insert(name, Meaning::Value(Linear::node(node), true)).is_some() {
                return Err((offset, Fault::Redefined(name.to_owned())));
            }
        }
        let body = self.tokens;
        self.tokens = self.body(body, scope)?.1;
        Ok(Meaning::Function { parameters: names.into_iter().map(|name| name.1).collect(), body })
    }

    fn range(&mut self, (offset, name): Name<'_>) -> Parsed<[Option<End>; 2]> {
        let opens = self.take("(");
        if !opens {
            self.expect(Token::Symbol("["), "a range, such as [0, 1] or (0, inf)")?;
        }
        let lo = self.end("-")?;
        self.expect(Token::Symbol(","), "an operator or `,`")?;
        let (hi, closes) = (self.end("+")?, self.take(")"));
        if !closes {
            self.expect(Token::Symbol("]"), "an operator, `]` or `)`")?;
        }
        self.is_extended |= opens || closes;
        let unclear = || (offset, Fault::UnclearRange(name.to_owned()));
        let mut enclosed = |value: Option<Linear>, is_open| {
            let Some(value) = value else { return Ok(None) };
            let around = self.enclose(&value)?.ok_or_else(unclear)?;
            Ok(Some(End { value, is_open, around }))
        };
        let ends = [enclosed(lo, opens)?, enclosed(hi, closes)?];
        match &ends {
            [Some(lo), Some(hi)] if lo.around[0] > hi.around[1] => {
                Err((offset, Fault::Reversed(name.to_owned())))
            }
            [Some(lo), Some(hi)] if lo.around[1] > hi.around[0] && lo.value != hi.value => {
                Err(unclear())
            }
            _ => Ok(ends),
        }
    }

    /// An end of a range, or `None` for the infinity of this `sign`.
    fn end(&mut self, sign: &'static str) -> Parsed<Option<Linear>> {
        let start = self.tokens;
        if (self.take(sign) || sign == "+")
            && (self.take("∞") || self.take_word("inf") || self.take_word("oo"))
        {
            return Ok(None);
        }
        self.tokens = start;
        self.constant("a range").map(Some)
    }
}
