//! Reads a claim a second time, into syntax. The checker has accepted the text, so this looks for
//! no faults; and Coq compares the two readings.

use std::collections::HashMap;

use super::ExportError;
use super::defined::Definedness;
use super::syntax::{Builtin, Condition, End, Expression, Goal, Kind, Line, Operator, Relation};
use crate::claim::{Claim, Lexer, MAX_EXPONENT, Token};
use crate::exact::{Rational, exact_text};

/// The most operations in one expression, with the claim's functions written out.
const MAX_SIZE: usize = 1 << 16;
/// The most operands in a row. They nest, and Coq's stack ends not far beyond this.
const MAX_OPERANDS: usize = 2000;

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
    let mut reader = Reader { tokens: &tokens, ..Reader::default() };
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
        check_row(items.len()).map(|()| items)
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
        let named = Expression::new(Kind::Name(name.to_owned(), self.values, value));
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
        function.is_written_out =
            body.has(&|kind| matches!(kind, Kind::RealPower(_, b) if b.has(&is_parameter)));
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

    fn condition(&mut self) -> Read<Condition> {
        let conjunction = |it: &mut Self| {
            it.list(|it| it.take_word("and"), Self::negation)
                .and_then(|all| joined(all, Condition::and))
        };
        joined(self.list(|it| it.take_word("or"), conjunction)?, Condition::or)
    }

    fn negation(&mut self) -> Read<Condition> {
        if self.take_word("not") {
            return Ok(Condition::Not(self.negation()?.into()));
        } else if self.opens_condition() {
            let (_opening, condition, _closing) = (self.next()?, self.condition()?, self.next()?);
            return Ok(condition);
        }
        let (mut left, mut links) = (self.sum()?, Vec::new());
        loop {
            let relation = match self.peek() {
                Token::Symbol("<=") => Relation::AtMost,
                Token::Symbol("<") => Relation::Below,
                Token::Symbol(">=") => Relation::AtLeast,
                Token::Symbol(">") => Relation::Above,
                Token::Symbol("==" | "=") => Relation::Equal,
                Token::Symbol("!=") => Relation::Unequal,
                _ => return check_row(links.len()).and_then(|()| joined(links, Condition::and)),
            };
            let (_relation, right) = (self.next()?, self.sum()?);
            links.push(left.compared(relation, &right));
            left = right;
        }
    }

    /// A bracket holds an expression exactly if an operator or a relation follows it.
    fn opens_condition(&self) -> bool {
        let mut depth = 0;
        let mut from_closing = self.tokens.iter().map(|it| it.1).skip_while(|&token| {
            depth +=
                i32::from(token == Token::Symbol("(")) - i32::from(token == Token::Symbol(")"));
            depth > 0
        });
        self.peek() == Token::Symbol("(")
            && matches!(
                from_closing.nth(1),
                Some(Token::End | Token::Name(_) | Token::Symbol(")" | ","))
            )
    }

    fn row(
        &mut self,
        operators: [(&'static str, Operator); 2],
        operand: fn(&mut Self) -> Read<Expression>,
    ) -> Read<Expression> {
        let (mut all, mut count) = (operand(self)?, 1);
        while let Some(&(_, operator)) = operators.iter().find(|it| self.take_symbol(it.0)) {
            all = Expression::new(Kind::Arithmetic(all, operator, operand(self)?));
            count += 1;
            check_row(count)?;
        }
        let limit =
            ExportError::Limit(MAX_SIZE, "operations in an expression, with functions written out");
        if all.size() <= MAX_SIZE { Ok(all) } else { Err(limit) }
    }

    fn sum(&mut self) -> Read<Expression> {
        let product = |it: &mut Self| {
            it.row([("*", Operator::Multiply), ("/", Operator::Divide)], Self::signed)
        };
        self.row([("+", Operator::Add), ("-", Operator::Subtract)], product)
    }

    fn signed(&mut self) -> Read<Expression> {
        if self.take_symbol("+") {
            return self.signed();
        } else if self.take_symbol("-") {
            return Ok(Expression::new(Kind::Negation(self.signed()?)));
        }
        let is_e = self.peek() == Token::Name("e") && self.meaning("e").is_none();
        let base = self.atom()?;
        if !self.take_symbol("^") {
            return Ok(base);
        }
        let exponent = self.signed()?;
        let integer =
            exponent.constant().filter(|it| it.is_integer()).and_then(|it| it.numer().to_i32());
        Ok(Expression::new(match integer.filter(|it| it.unsigned_abs() <= MAX_EXPONENT) {
            Some(n @ ..0) => Kind::Power(Expression::new(Kind::Inverse(base)), n.unsigned_abs()),
            Some(n) => Kind::Power(base, n.unsigned_abs()),
            None if is_e
                && exponent.constant().is_none()
                && !exponent.has(&|it| matches!(it, Kind::Parameter(_))) =>
            {
                Kind::Builtin(Builtin::Exp, vec![exponent])
            }
            None => Kind::RealPower(base, exponent),
        }))
    }

    fn atom(&mut self) -> Read<Expression> {
        match self.next()? {
            Token::Number(text) => Ok(Expression::number(text)),
            Token::Name(name) if self.take_symbol("(") => self.call(name),
            Token::Name(name) => match (self.meaning(name), name) {
                (Some(Meaning::Value(value)), _) => Ok(value.clone()),
                (None, "pi" | "π") => Ok(Expression::new(Kind::Pi)),
                (None, "e") => {
                    Ok(Expression::new(Kind::Builtin(Builtin::Exp, vec![Expression::number("1")])))
                }
                _ => Err(ExportError::Misread),
            },
            Token::Symbol("(") => {
                let (value, _closing) = (self.sum()?, self.next()?);
                Ok(value)
            }
            _ => Err(ExportError::Misread),
        }
    }

    /// Reads on after the opening bracket.
    fn call(&mut self, name: &str) -> Read<Expression> {
        let meaning = self.meaning(name).cloned();
        if name == "if" && meaning.is_none() {
            let (test, _comma, yes) = (self.condition()?, self.next()?, self.sum()?);
            let (_comma, no, _closing) = (self.next()?, self.sum()?, self.next()?);
            return Ok(Expression::new(Kind::If(test, yes, no)));
        }
        let (arguments, _closing) = (self.list(|it| it.take_symbol(","), Self::sum)?, self.next()?);
        let Some(Meaning::Function(function)) = meaning else { return builtin(name, arguments) };
        let body = self.body(&function, &arguments)?.0;
        let name = if function.is_written_out { None } else { Some(name.to_owned()) };
        Ok(Expression::new(Kind::Call(name, arguments, body)))
    }
}

fn check_row(operands: usize) -> Read<()> {
    let limit = ExportError::Limit(MAX_OPERANDS, "operands in a row");
    if operands <= MAX_OPERANDS { Ok(()) } else { Err(limit) }
}

/// Groups to the right, as Coq does.
fn joined(parts: Vec<Condition>, join: fn(Condition, Condition) -> Condition) -> Read<Condition> {
    parts.into_iter().rev().reduce(|rest, first| join(first, rest)).ok_or(ExportError::Misread)
}

fn builtin(name: &str, arguments: Vec<Expression>) -> Read<Expression> {
    let function = match name {
        "sqrt" => Builtin::Sqrt,
        "norm" if arguments.len() > 1 => Builtin::Norm,
        "abs" | "Abs" | "norm" => Builtin::Abs,
        "min" | "Min" => Builtin::Min,
        "max" | "Max" => Builtin::Max,
        "exp" => Builtin::Exp,
        "log" | "ln" => Builtin::Log,
        "sin" => Builtin::Sin,
        "cos" => Builtin::Cos,
        "tan" => Builtin::Tan,
        "asin" | "arcsin" => Builtin::Asin,
        "acos" | "arccos" => Builtin::Acos,
        "atan" | "arctan" => Builtin::Atan,
        "atan2" => Builtin::Atan2,
        "sinh" => Builtin::Sinh,
        "cosh" => Builtin::Cosh,
        "tanh" => Builtin::Tanh,
        _ => return Err(ExportError::Uncovered(format!("the function `{name}`"))),
    };
    if !matches!(function, Builtin::Min | Builtin::Max) {
        return Ok(Expression::new(Kind::Builtin(function, arguments)));
    }
    let pair = |a, b| Expression::new(Kind::Builtin(function, vec![a, b]));
    arguments.into_iter().reduce(pair).ok_or(ExportError::Misread)
}
