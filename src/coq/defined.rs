//! States where a line is defined. Coq's division and functions are total, so a theorem has to
//! say that too.

use std::collections::HashSet;

use super::plain;
use super::syntax::Relation::{AtMost, Below, Unequal};
use super::syntax::{Builtin, Condition, Expression, Kind, Line, Operator};
use crate::claim::MAX_EXPONENT;

#[derive(Default)]
pub(super) struct Definedness {
    /// What has been stated, under no more assumptions than hold now.
    stated: HashSet<String>,
    /// Where the branch that is being read is taken.
    path: Vec<Condition>,
}

impl Definedness {
    /// Adds a line for each operation that may be undefined, operands first.
    pub fn state(&mut self, expression: &Expression, lines: &mut Vec<Line>) {
        if let Kind::If(test, yes, no) = expression.kind() {
            test.expressions().into_iter().for_each(|it| self.state(it, lines));
            for (taken, branch) in [(test.clone(), yes), (Condition::Not(test.clone().into()), no)]
            {
                self.path.push(taken);
                self.state(branch, lines);
                self.path.pop();
            }
            return;
        }
        expression.kind().operands().into_iter().for_each(|it| self.state(it, lines));
        for condition in domain(expression.kind()) {
            let is_known = self.stated.contains(&plain::implication(&[], &condition));
            if !is_known && self.stated.insert(plain::implication(&self.path, &condition)) {
                lines.push(Line::Assert(self.path.clone(), condition));
            }
        }
    }
}

/// What the operation asks of its operands, but for what a positive number plainly meets.
fn domain(kind: &Kind) -> Vec<Condition> {
    let (zero, one) = (Expression::number("0"), Expression::number("1"));
    let is_plain = |a: &Expression| {
        matches!(a.kind(), Kind::Number(_)) && a.constant().is_some_and(|value| *value > 0)
    };
    let unless_plain = |a, conditions| if is_plain(a) { vec![] } else { conditions };
    match kind {
        Kind::Inverse(a) | Kind::Arithmetic(_, Operator::Divide, a) => {
            unless_plain(a, vec![a.compared(Unequal, &zero)])
        }
        Kind::RealPower(a, b) => {
            let (not_negative, positive) = (zero.compared(AtMost, a), zero.compared(Below, a));
            let is_short = |it: &rug::Integer| *it.as_abs() <= MAX_EXPONENT;
            unless_plain(
                a,
                match b.constant() {
                    Some(b) if *b > 0 => vec![not_negative],
                    Some(b) if is_short(b.numer()) && is_short(b.denom()) => vec![positive],
                    _ => vec![not_negative, positive.or(zero.compared(Below, b))],
                },
            )
        }
        Kind::Builtin(function, arguments) => {
            let a = &arguments[0];
            match function {
                Builtin::Sqrt => unless_plain(a, vec![zero.compared(AtMost, a)]),
                Builtin::Log => unless_plain(a, vec![zero.compared(Below, a)]),
                Builtin::Tan => {
                    let cosine = Expression::new(Kind::Builtin(Builtin::Cos, arguments.clone()));
                    vec![cosine.compared(Unequal, &zero)]
                }
                Builtin::Asin | Builtin::Acos => {
                    let least = Expression::new(Kind::Negation(one.clone()));
                    vec![least.compared(AtMost, a).and(a.compared(AtMost, &one))]
                }
                Builtin::Atan2 => {
                    vec![a.compared(Unequal, &zero).or(arguments[1].compared(Unequal, &zero))]
                }
                _ => vec![],
            }
        }
        _ => vec![],
    }
}
