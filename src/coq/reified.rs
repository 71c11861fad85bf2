//! Writes a statement as data, in the syntax of `coq/Checker/Statement.v`. Its meaning unfolds to
//! just what `plain` writes, or Coq rejects the theorem.

use itertools::Itertools;

use super::plain::number_parts;
use super::syntax::{
    Builtin, Condition, End, Expression, Kind, Line, Operator, Relation, Statement,
};

/// Writes expressions that stand below this many definitions of values.
#[derive(Clone, Copy)]
struct Below(usize);

pub(super) fn statement(statement: &Statement<'_>) -> String {
    let (mut lines, mut below) = (Vec::new(), Below(0));
    for line in statement.lines {
        lines.push(match line {
            Line::Function(..) => continue,
            Line::Define(_, value) => {
                let kind = if statement.by_equations { "Equate" } else { "Define" };
                format!("{kind} {}", below.expression(value))
            }
            Line::Declare(_, [lo, hi]) => {
                format!("Declare {} {}", below.end(lo.as_ref()), below.end(hi.as_ref()))
            }
            Line::Assume(it) => format!("Assume {}", below.condition(it)),
            Line::Assert(path, last) => {
                let path = path.iter().map(|it| below.condition(it));
                format!("Assert [{}] {}", path.format("; "), below.condition(last))
            }
        });
        below.0 += usize::from(matches!(line, Line::Define(..) | Line::Declare(..)));
    }
    let closing = ")".repeat(lines.len());
    lines.push(format!("Show {}", below.condition(&statement.conclusion)));
    lines.join(" (\n  ") + &closing
}

/// The term that Coq's notation makes of a number.
fn number(sign: &str, text: &str) -> String {
    let (whole, fraction, exponent) = number_parts(text);
    let mantissa = match fraction.len() {
        0 => format!("(Integer ({sign}{whole}))"),
        places => format!("(Decimal (Qmake ({sign}{whole}{fraction}) 1{}))", "0".repeat(places)),
    };
    match exponent {
        0 => mantissa,
        1.. => format!("(Mul {mantissa} (Integer (Z.pow_pos 10 {exponent})))"),
        _ => format!("(Div {mantissa} (Integer (Z.pow_pos 10 {})))", -exponent),
    }
}

impl Below {
    fn applied<'a>(self, head: &str, operands: impl IntoIterator<Item = &'a Expression>) -> String {
        format!("({head} {})", operands.into_iter().map(|it| self.expression(it)).format(" "))
    }

    fn expression(self, whole: &Expression) -> String {
        match whole.kind() {
            Kind::Name(_, index) => format!("(Name {})", self.0 - 1 - index),
            Kind::Parameter(_) => unreachable!("a call has its arguments in place"),
            Kind::Number(text) => number("", text),
            Kind::Pi => "Pi".to_owned(),
            // Coq's notation takes a sign into a number, unless that is zero.
            Kind::Negation(a) => match a.kind() {
                Kind::Number(text) if a.constant().is_none_or(|it| *it != 0) => number("-", text),
                _ => self.applied("Neg", [a]),
            },
            Kind::Inverse(a) => self.applied("Inv", [a]),
            Kind::Arithmetic(a, operator, b) => {
                let head = match operator {
                    Operator::Add => "Add",
                    Operator::Subtract => "Sub",
                    Operator::Multiply => "Mul",
                    Operator::Divide => "Div",
                };
                self.applied(head, [a, b])
            }
            Kind::Power(a, n) => format!("(Pow {} {n})", self.expression(a)),
            Kind::RealPower(a, b) => self.applied("RealPow", [a, b]),
            Kind::Builtin(Builtin::Norm, all) => {
                let more = |first, last| format!("(More {first} {})", self.expression(last));
                format!("(Length {})", all[2..].iter().fold(self.applied("Two", &all[..2]), more))
            }
            Kind::Builtin(function, all) => self.applied(constructor(*function), all),
            Kind::Call(_, _, body) => self.expression(body),
            Kind::If(test, a, b) => self.applied(&format!("Ite {}", self.condition(test)), [a, b]),
        }
    }

    fn condition(self, whole: &Condition) -> String {
        match whole {
            Condition::Constant(truth) => if *truth { "Always" } else { "Never" }.to_owned(),
            Condition::Compare(a, relation, b) => {
                let relation = match relation {
                    Relation::AtMost => "Le",
                    Relation::Below => "Lt",
                    Relation::AtLeast => "Ge",
                    Relation::Above => "Gt",
                    Relation::Equal => "Eq",
                    Relation::Unequal => "Ne",
                };
                format!("(Compare {} {relation} {})", self.expression(a), self.expression(b))
            }
            Condition::Not(it) => format!("(Not {})", self.condition(it)),
            Condition::And(p, q) => format!("(And {} {})", self.condition(p), self.condition(q)),
            Condition::Or(p, q) => format!("(Or {} {})", self.condition(p), self.condition(q)),
        }
    }

    fn end(self, end: Option<&End>) -> String {
        let finite =
            |end: &End| self.applied(if end.is_open { "Open" } else { "Closed" }, [&end.value]);
        end.map_or("Infinite".to_owned(), finite)
    }
}

fn constructor(function: Builtin) -> &'static str {
    match function {
        Builtin::Sqrt => "Call Sqrt",
        Builtin::Abs => "Call Magnitude",
        Builtin::Min => "Least",
        Builtin::Max => "Greatest",
        Builtin::Norm => "Length",
        Builtin::Exp => "Call (Of Exp)",
        Builtin::Log => "Call (Of Log)",
        Builtin::Sin => "Call (Of Sin)",
        Builtin::Cos => "Call (Of Cos)",
        Builtin::Tan => "Tan",
        Builtin::Asin => "Call Arcsin",
        Builtin::Acos => "Call Arccos",
        Builtin::Atan => "Call (Of Atan)",
        Builtin::Atan2 => "Atan2",
        Builtin::Sinh => "Call Sinh",
        Builtin::Cosh => "Call Cosh",
        Builtin::Tanh => "Call Tanh",
    }
}
