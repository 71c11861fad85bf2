//! Parses a claim, one statement a line.

use std::collections::HashMap;

use rug::float::Round;

use super::builder::{Builder, Linear};
use super::error::{ClaimError, Fault, Parsed, Place};
use super::expression::{Definition, Parser};
use super::lexer::{Token, tokenize};
use super::{Claim, Fact, Goal, Guard, MAX_CLAIM_BYTES, Op, Problem, Unary, Variable};
use crate::exact::{Arithmetic, Rational};

const MAX_VARIABLES: usize = 256;
const MAX_ASSUMPTIONS: usize = 4096;
/// How an irrational end of a range is enclosed. The box takes it rounded outward to fewer bits,
/// so that any accurate checker finds the same box.
const RANGE_ARITHMETIC: Arithmetic = Arithmetic { bits: 256, exact_bits: 512 };
const RANGE_BITS: u32 = 64;

enum Statement {
    Const(String, Linear),
    Let(String, Definition),
    Var(String, [Linear; 2]),
    Assume(Vec<Fact<Rational>>),
    Goal(Goal),
}

/// The claim as far as it has been read.
#[derive(Default)]
struct Draft<'a> {
    builder: Builder,
    names: HashMap<String, Definition>,
    unused_settings: HashMap<&'a str, &'a Rational>,
    variables: Vec<Variable>,
    assumptions: Vec<Fact<Rational>>,
    guards: Vec<Guard>,
    goal: Option<(Goal, usize)>,
}

pub(super) fn parse(
    file: &str,
    text: &str,
    settings: &[(String, Rational)],
) -> Result<Claim, ClaimError> {
    let error = |fault, place| ClaimError { file: file.to_owned(), fault, place };
    if text.len() > MAX_CLAIM_BYTES {
        return Err(error(Fault::Limit(MAX_CLAIM_BYTES, "bytes in a claim"), None));
    }
    let mut draft = Draft::default();
    for (name, value) in settings {
        if draft.unused_settings.insert(name, value).is_some() {
            return Err(error(Fault::Setting(name.clone(), "it is set twice"), None));
        }
    }
    for (line, source) in (1..).zip(text.lines()) {
        draft.read(line, source).map_err(|(offset, fault)| {
            let column = source[..offset].chars().count() + 1;
            error(fault, Some(Box::new(Place { line, column, text: source.to_owned() })))
        })?;
    }
    if let Some(&name) = draft.unused_settings.keys().min() {
        return Err(error(Fault::Setting(name.to_owned(), "no `const` has that name"), None));
    }
    let Draft { builder, variables, assumptions, guards, goal, .. } = draft;
    let (goal, goal_line) = goal.ok_or_else(|| error(Fault::NoGoal, None))?;
    let (text, settings) = (text.to_owned(), settings.to_vec());
    Ok(Claim {
        text,
        settings,
        variables,
        tape: builder.tape,
        assumptions,
        guards,
        goal,
        goal_line,
    })
}

impl Draft<'_> {
    fn read(&mut self, line: usize, source: &str) -> Parsed<()> {
        let tokens = tokenize(source)?;
        let [(start, _), (subject, _), ..] = tokens[..] else { return Ok(()) };
        if self.goal.is_some() {
            return Err((start, Fault::AfterGoal));
        }
        let first_new = self.builder.tape.len();
        let (builder, names) = (&mut self.builder, &self.names);
        let mut parser = Parser { tokens: &tokens, builder, names, variable_uses: 0, depth: 0 };
        let statement = parser.statement(&self.unused_settings)?;
        parser.expect(Token::End, "an operator or the end of the line")?;
        // A node that an earlier line made is guarded there, under no more assumptions than here.
        for (node, op) in self.builder.tape.iter().enumerate().skip(first_new) {
            if let Op::Unary(Unary::Root | Unary::Reciprocal, _) = op {
                self.guards.push(Guard { node, assumptions: self.assumptions.len(), line });
            }
        }
        self.record(line, statement).map_err(|fault| (subject, fault))
    }

    fn record(&mut self, line: usize, statement: Statement) -> Result<(), Fault> {
        let (name, definition) = match statement {
            Statement::Const(name, value) => {
                self.unused_settings.remove(name.as_str());
                (name, Definition { value, varies: false })
            }
            Statement::Let(name, definition) => (name, definition),
            Statement::Var(name, ends) => {
                let value = self.declare(&name, &ends)?;
                (name, Definition { value, varies: true })
            }
            Statement::Assume(_) if self.assumptions.len() >= MAX_ASSUMPTIONS => {
                return Err(Fault::Limit(MAX_ASSUMPTIONS, "assumptions"));
            }
            Statement::Assume(facts) => {
                self.assumptions.extend(facts);
                return Ok(());
            }
            Statement::Goal(goal) => {
                self.goal = Some((goal, line));
                return Ok(());
            }
        };
        match self.names.insert(name.clone(), definition) {
            Some(_) => Err(Fault::Redefined(name)),
            None => Ok(()),
        }
    }

    fn declare(&mut self, name: &str, ends: &[Linear; 2]) -> Result<Linear, Fault> {
        if self.variables.len() == MAX_VARIABLES {
            return Err(Fault::Limit(MAX_VARIABLES, "variables"));
        }
        let unclear = || Fault::UnclearRange(name.to_owned());
        let [below, above] = self.enclose(&ends[0])?.ok_or_else(unclear)?;
        let [inner, outer] = self.enclose(&ends[1])?.ok_or_else(unclear)?;
        if below > outer {
            return Err(Fault::Reversed(name.to_owned()));
        } else if above > inner && ends[0] != ends[1] {
            return Err(unclear());
        }
        let variable = Linear::node(self.builder.intern(Op::Variable(self.variables.len()))?);
        if below != above {
            self.assumptions.push(self.builder.fact(&variable, &ends[0], false)?);
        }
        if inner != outer {
            self.assumptions.push(self.builder.fact(&ends[1], &variable, false)?);
        }
        let outward = |end: Rational, other: &Rational, round| match end == *other {
            true => Some(end),
            false => Arithmetic::rounded(RANGE_BITS).bound(&end, round).to_rational(),
        };
        let range = outward(below, &above, Round::Down)
            .zip(outward(outer, &inner, Round::Up))
            .ok_or_else(unclear)?;
        self.variables.push(Variable { name: name.to_owned(), range: range.into() });
        Ok(variable)
    }

    /// Rationals below and above an expression without variables, if it is surely defined.
    fn enclose(&mut self, value: &Linear) -> Result<Option<[Rational; 2]>, Fault> {
        if let Some(value) = value.as_constant() {
            return Ok(Some([value.clone(), value.clone()]));
        }
        let fact = Fact {
            node: self.builder.node(value)?,
            at_least: true,
            bound: 0.into(),
            strict: false,
        };
        let problem = Problem::new(&self.builder.tape, vec![fact], 0).enclosed(RANGE_ARITHMETIC);
        self.builder
            .spend(RANGE_BITS as usize * (problem.size() + self.builder.tape.len() / 64))?;
        let range = problem.defined_ranges(&[]).and_then(|mut ranges| ranges.pop());
        Ok(range.and_then(|range| Some([range.lo.to_rational()?, range.hi.to_rational()?])))
    }
}

impl Parser<'_> {
    fn statement(&mut self, settings: &HashMap<&str, &Rational>) -> Parsed<Statement> {
        let offset = self.offset();
        Ok(match self.next() {
            Token::Name("const") => {
                let name = self.name_and(Token::Symbol("="), "`=`")?;
                let nodes = self.builder.tape.len();
                let written = self.constant("a `const`", Self::sum)?;
                let set = settings.get(name.as_str()).map(|&value| Linear::constant(value.clone()));
                if set.is_some() {
                    self.builder.forget_from(nodes);
                }
                Statement::Const(name, set.unwrap_or(written))
            }
            Token::Name("let") => {
                let name = self.name_and(Token::Symbol("="), "`=`")?;
                Statement::Let(
                    name,
                    Definition { value: self.sum()?, varies: self.variable_uses > 0 },
                )
            }
            Token::Name("var") => {
                let name = self.name_and(Token::Name("in"), "`in`")?;
                self.expect(Token::Symbol("["), "`[`; a range is closed")?;
                let lo = self.constant("a range", Self::sum)?;
                self.expect(Token::Symbol(","), "an operator or `,`")?;
                let hi = self.constant("a range", Self::sum)?;
                self.expect(Token::Symbol("]"), "an operator or `]`")?;
                Statement::Var(name, [lo, hi])
            }
            Token::Name("assume") => Statement::Assume(self.comparison()?),
            Token::Name("show") => Statement::Goal(Goal::Show(self.comparison()?)),
            Token::Name(word @ ("maximize" | "minimize")) => {
                let objective = self.sum()?;
                let node = self.build(|builder| builder.node(&objective))?;
                Statement::Goal(Goal::Optimize { node, maximize: word == "maximize" })
            }
            _ => {
                return Err((
                    offset,
                    Fault::Expected("const, var, let, assume, show, maximize or minimize"),
                ));
            }
        })
    }

    fn name_and(&mut self, token: Token<'_>, description: &'static str) -> Parsed<String> {
        let offset = self.offset();
        let Token::Name(name) = self.next() else {
            return Err((offset, Fault::Expected("a name")));
        };
        self.expect(token, description).map(|()| name.to_owned())
    }

    fn comparison(&mut self) -> Parsed<Vec<Fact<Rational>>> {
        let left = self.sum()?;
        let offset = self.offset();
        let Token::Symbol(relation @ ("<=" | "<" | ">=" | ">" | "==")) = self.next() else {
            return Err((offset, Fault::Expected("an operator, or one of <=, <, >=, > and ==")));
        };
        let right = self.sum()?;
        let orders = match relation {
            ">=" | ">" => vec![(&left, &right)],
            "<=" | "<" => vec![(&right, &left)],
            _ => vec![(&left, &right), (&right, &left)],
        };
        let strict = matches!(relation, "<" | ">");
        self.build(|builder| orders.into_iter().map(|(a, b)| builder.fact(a, b, strict)).collect())
    }
}
