//! Writes a statement in Coq's plain real arithmetic, for people to read.
//!
//! Of a claim's text only names and numbers get here, and each is spelt anew. So a claim cannot add
//! Coq text of its own.

use itertools::Itertools;

use super::syntax::{
    Builtin, Condition, End, Expression, Kind, Line, Operator, Relation, Statement,
};

/// Coq's keywords, and the names that a statement or its file uses.
const RESERVED: &str = "_ Axiom CoFixpoint Definition Eval Fixpoint Hypothesis IF Inline Parameter \
    Prop SProp Set Theorem Type Variable as at by cofix else end exists exists2 fix for forall fun if \
    in is let match mod of return then using where with \
    False PI R Rabs Rmax Rmin True acos asin atan atan2 cos cosh exp ite ln real_power sin sinh sqrt \
    tan tanh";

/// Coq's levels of precedence. A lower one binds tighter.
const ATOM: u32 = 0;
const APPLICATION: u32 = 10;
const POWER: u32 = 30;
const SIGN: u32 = 35;
const PRODUCT: u32 = 40;
const SUM: u32 = 50;
const RELATION: u32 = 70;
const NOT: u32 = 75;
const AND: u32 = 80;
const OR: u32 = 85;

/// What Coq lacks is defined in the file that uses it.
const REAL_POWER: &str = "(** [Rpower] itself is 1 at a base of 0. *)
Definition real_power (a b : R) : R := if Rlt_dec 0 a then Rpower a b else 0.";
const ITE: &str = "(** [a] if [P] holds, and [b] if it does not. *)
Definition ite (P : Prop) (a b : R) : R := if ClassicalDedekindReals.sig_not_dec P then a else b.";
const ATAN2: &str = "(** The angle of the point (x, y), in (-PI, PI]. *)
Definition atan2 (y x : R) : R :=
  ite (x > 0) (atan (y / x))
    (ite (y > 0) (PI / 2 - atan (x / y)) (ite (y < 0) (- PI / 2 - atan (x / y)) PI)).";

/// The definitions that these statements use.
pub(super) fn vocabulary(statements: &str) -> Vec<&'static str> {
    let is_used = |word| statements.split([' ', '(', '-']).contains(&word);
    let needs = [is_used("real_power"), is_used("ite") || is_used("atan2"), is_used("atan2")];
    [REAL_POWER, ITE, ATAN2].into_iter().zip(needs).filter(|it| it.1).map(|it| it.0).collect()
}

/// The name itself, if Coq can take it. No claim has a prime in a name, so no two get the same.
fn identifier(name: &str) -> String {
    if RESERVED.split_whitespace().contains(&name) {
        return format!("{name}'");
    }
    let spell = |c: char| match c {
        '_' | '0'..='9' | 'A'..='Z' | 'a'..='z' => c.to_string(),
        // Letters of the Latin, Greek, Cyrillic, Japanese and Chinese scripts.
        'À'..='Ö'
        | 'Ø'..='ö'
        | 'ø'..='ž'
        | 'Α'..='Ρ'
        | 'Σ'..='ω'
        | 'ϑ'
        | 'ϕ'
        | 'ϵ'
        | 'А'..='я'
        | 'ぁ'..='ん'
        | 'ァ'..='ン'
        | '一'..='龥' => c.to_string(),
        _ => format!("u{:x}'", u32::from(c)),
    };
    name.chars().map(spell).collect()
}

/// A number as Coq's notation has it: digits before the point, digits after it, and an exponent.
pub(super) fn number_parts(text: &str) -> (&str, &str, i64) {
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let exponent = exponent.replace('−', "-").parse().unwrap_or_default();
    (if whole.is_empty() { "0" } else { whole }, fraction, exponent)
}

fn number(text: &str) -> String {
    let (whole, fraction, exponent) = number_parts(text);
    let point = if fraction.is_empty() { "" } else { "." };
    let exponent = if exponent == 0 { String::new() } else { format!("e{exponent}") };
    format!("{whole}{point}{fraction}{exponent}")
}

fn within(level: u32, (own, text): (u32, String)) -> String {
    if own <= level { text } else { format!("({text})") }
}

fn applied<'a>(
    function: &str,
    arguments: impl IntoIterator<Item = &'a Expression>,
) -> (u32, String) {
    let arguments = arguments.into_iter().map(|it| expression(ATOM, it));
    (APPLICATION, format!("{function} {}", arguments.format(" ")))
}

fn expression(level: u32, whole: &Expression) -> String {
    let written = match whole.kind() {
        Kind::Name(name, ..) | Kind::Parameter(name) => (ATOM, identifier(name)),
        Kind::Number(text) => (ATOM, number(text)),
        Kind::Pi => (ATOM, "PI".to_owned()),
        // Coq takes a sign into a number that follows it. A call must keep the form of its function.
        Kind::Negation(a) => match (a.kind(), expression(POWER, a)) {
            (Kind::Call(..), text) if text.starts_with(|c: char| c.is_ascii_digit()) => {
                (SIGN, format!("-({text})"))
            }
            (_, text) => (SIGN, format!("-{text}")),
        },
        Kind::Inverse(a) => (SIGN, format!("/ {}", expression(APPLICATION, a))),
        Kind::Arithmetic(a, operator, b) => {
            let (own, symbol) = match operator {
                Operator::Add => (SUM, '+'),
                Operator::Subtract => (SUM, '-'),
                Operator::Multiply => (PRODUCT, '*'),
                Operator::Divide => (PRODUCT, '/'),
            };
            (own, format!("{} {symbol} {}", expression(own, a), expression(own - 1, b)))
        }
        Kind::Power(a, n) => (POWER, format!("{} ^ {n}", expression(APPLICATION, a))),
        Kind::RealPower(a, b) => applied("real_power", [a, b]),
        Kind::Builtin(Builtin::Norm, all) => {
            let squares = all.iter().map(|it| format!("{} ^ 2", expression(APPLICATION, it)));
            (APPLICATION, format!("sqrt ({})", squares.format(" + ")))
        }
        Kind::Builtin(function, all) => applied(function_name(*function), all),
        Kind::Call(Some(name), all, _) => applied(&identifier(name), all),
        Kind::Call(None, _, body) => return expression(level, body),
        Kind::If(test, a, b) => applied(&format!("ite {}", condition(ATOM, test)), [a, b]),
    };
    within(level, written)
}

fn function_name(function: Builtin) -> &'static str {
    match function {
        Builtin::Sqrt | Builtin::Norm => "sqrt",
        Builtin::Abs => "Rabs",
        Builtin::Min => "Rmin",
        Builtin::Max => "Rmax",
        Builtin::Exp => "exp",
        Builtin::Log => "ln",
        Builtin::Sin => "sin",
        Builtin::Cos => "cos",
        Builtin::Tan => "tan",
        Builtin::Asin => "asin",
        Builtin::Acos => "acos",
        Builtin::Atan => "atan",
        Builtin::Atan2 => "atan2",
        Builtin::Sinh => "sinh",
        Builtin::Cosh => "cosh",
        Builtin::Tanh => "tanh",
    }
}

fn compared(relation: Relation, b: &Expression) -> String {
    let symbol = match relation {
        Relation::AtMost => "<=",
        Relation::Below => "<",
        Relation::AtLeast => ">=",
        Relation::Above => ">",
        Relation::Equal => "=",
        Relation::Unequal => "<>",
    };
    format!("{symbol} {}", expression(SUM, b))
}

fn condition(level: u32, whole: &Condition) -> String {
    use Relation::{AtMost, Below};
    let written = match whole {
        Condition::Constant(truth) => (ATOM, if *truth { "True" } else { "False" }.to_owned()),
        Condition::Compare(a, relation, b) => {
            (RELATION, format!("{} {}", expression(SUM, a), compared(*relation, b)))
        }
        Condition::Not(it) => (NOT, format!("~ {}", condition(ATOM, it))),
        Condition::And(p, q) => match (&**p, &**q) {
            // Coq has a notation for rising chains of two.
            (
                Condition::Compare(_, AtMost | Below, middle),
                Condition::Compare(same, last @ (AtMost | Below), c),
            ) if expression(SUM, middle) == expression(SUM, same) => {
                (RELATION, format!("{} {}", condition(RELATION, p), compared(*last, c)))
            }
            _ => (AND, format!("{} /\\ {}", condition(NOT, p), condition(AND, q))),
        },
        Condition::Or(p, q) => (OR, format!("{} \\/ {}", condition(AND, p), condition(OR, q))),
    };
    within(level, written)
}

/// Binds at least as tightly as the left side of a conjunction.
pub(super) fn implication(path: &[Condition], last: &Condition) -> String {
    match path {
        [] => condition(NOT, last),
        _ => format!("({})", path.iter().chain([last]).map(|it| condition(OR, it)).format(" -> ")),
    }
}

fn range(name: &str, [lo, hi]: &[Option<End>; 2]) -> Option<String> {
    let symbol = |end: &End| if end.is_open { "<" } else { "<=" };
    let lower = lo.iter().map(|end| format!("{} {} ", expression(SUM, &end.value), symbol(end)));
    let upper = hi.iter().map(|end| format!(" {} {}", symbol(end), expression(SUM, &end.value)));
    (lo.is_some() || hi.is_some()).then(|| lower.chain([name.to_owned()]).chain(upper).collect())
}

/// One line for each line of the claim.
pub(super) fn statement(statement: &Statement<'_>) -> Vec<String> {
    let (quantifier, then, level) =
        if statement.is_existential { ("exists", "/\\", NOT) } else { ("forall", "->", OR) };
    let (mut lines, mut open, mut opening) = (Vec::new(), 0, "");
    let mut after_conjunction = false;
    for line in statement.lines {
        // An implication after a conjunction needs brackets, unless a binder starts it.
        if after_conjunction && !statement.is_existential && matches!(line, Line::Assume(_)) {
            (open, opening) = (open + 1, "(");
        }
        after_conjunction = matches!(line, Line::Assert(..));
        let text = match line {
            Line::Define(name, value) => match (identifier(name), expression(SUM, value)) {
                (name, value) if statement.by_equations => {
                    format!("{quantifier} {name} : R, {name} = {value} {then}")
                }
                (name, value) => format!("let {name} := {value} in"),
            },
            Line::Function(name, parameters, body) => {
                let parameters = parameters.iter().map(|it| identifier(it)).join(" ");
                format!(
                    "let {} ({parameters} : R) := {} in",
                    identifier(name),
                    expression(SUM, body)
                )
            }
            Line::Declare(name, ends) => {
                let name = identifier(name);
                let range = range(&name, ends).map(|range| format!(" {range} {then}"));
                format!("{quantifier} {name} : R,{}", range.unwrap_or_default())
            }
            Line::Assume(it) => format!("{} {then}", condition(level, it)),
            Line::Assert(path, last) => format!("{} /\\", implication(path, last)),
        };
        lines.push(format!("{}{text}", std::mem::take(&mut opening)));
    }
    let level = if after_conjunction || statement.is_existential { AND } else { OR };
    lines.push(condition(level, &statement.conclusion) + &")".repeat(open));
    lines
}
