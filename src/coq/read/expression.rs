//! Reads conditions and expressions.

use super::{Meaning, Read, Reader, check_depth, rational};
use crate::claim::Token;
use crate::coq::ExportError;
use crate::coq::syntax::{Builtin, Condition, Expression, Kind, Operator, Relation};
use crate::exact::Rational;

/// The most operations in one expression, with the claim's functions written out.
const MAX_SIZE: usize = 1 << 16;

impl Reader<'_> {
    pub(super) fn condition(&mut self) -> Read<Condition> {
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
                _ => return joined(links, Condition::and),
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
        let mut all = operand(self)?;
        while let Some(&(_, operator)) = operators.iter().find(|it| self.take_symbol(it.0)) {
            all = Expression::new(Kind::Arithmetic(all, operator, operand(self)?));
            check_depth(all.depth())?;
        }
        check_depth(all.depth())?;
        let limit =
            ExportError::Limit(MAX_SIZE, "operations in an expression, with functions written out");
        if all.size() <= MAX_SIZE { Ok(all) } else { Err(limit) }
    }

    pub(super) fn sum(&mut self) -> Read<Expression> {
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
        let value = self.exponents.next().ok_or(ExportError::Misread)?;
        Ok(match value {
            Some(value) => rational_power(base, exponent, value),
            None if is_e && !exponent.has(&|it| matches!(it, Kind::Parameter(_))) => {
                Expression::new(Kind::Builtin(Builtin::Exp, vec![exponent]))
            }
            None => Expression::new(Kind::RealPower(base, exponent)),
        })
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

/// A power whose exponent has this `value`. That is written in its place, unless plain arithmetic
/// gives it and it is no integer.
fn rational_power(base: Expression, exponent: Expression, value: &Rational) -> Expression {
    let power = Expression::new(match value.numer().to_i32().filter(|_| value.is_integer()) {
        Some(n @ ..0) => Kind::Power(Expression::new(Kind::Inverse(base)), n.unsigned_abs()),
        Some(n) => Kind::Power(base, n.unsigned_abs()),
        None if exponent.constant().is_some() => Kind::RealPower(base, exponent.clone()),
        None => Kind::RealPower(base, rational(value)),
    });
    // The exponent as written must still be defined. It is, if plain arithmetic gives its value.
    match exponent.constant() {
        Some(_) => power,
        None => Expression::new(Kind::Call(None, vec![exponent], power)),
    }
}

/// Groups to the right, as Coq does.
fn joined(parts: Vec<Condition>, join: fn(Condition, Condition) -> Condition) -> Read<Condition> {
    check_depth(parts.iter().map(|part| part.expressions().len() / 2).sum())?;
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
