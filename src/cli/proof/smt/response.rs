//! The standard's responses to the commands that follow a check.

use itertools::Itertools;

use super::Checked;
use crate::exact::Rational;
use crate::numbers::about;
use crate::prove::Verdict;
use crate::smt::{Request, Value, symbol};

/// The digits shown of a value that is not exact.
pub(super) const DIGITS: usize = 16;

pub(super) fn respond(request: &Request, last: Option<&Checked<'_>>) -> String {
    let after = |verdict, what: &str| {
        let why = last.map_or("nothing has been checked".to_owned(), |last| {
            format!("the answer was {}", last.word())
        });
        last.filter(|last| last.answer.verdict == verdict)
            .ok_or(format!("there is no {what}: {why}"))
    };
    let response = match request {
        Request::Model => after(Verdict::Refuted, "model").and_then(model),
        Request::Values(terms) => after(Verdict::Refuted, "model").and_then(|last| {
            let values = last.script.values(terms, &last.answer.model).into_iter().zip(terms);
            let pairs = values.map(|((value, is_bool), (text, _))| {
                Ok(format!("({text} {})", literal(value.as_ref(), is_bool)?))
            });
            Ok(format!("({})", pairs.collect::<Result<Vec<_>, String>>()?.join("\n ")))
        }),
        Request::Core(names) => {
            after(Verdict::Proved, "core").map(|_| format!("({})", names.join(" ")))
        }
        Request::ReasonUnknown => after(Verdict::Undecided, "reason")
            .map(|last| format!("(:reason-unknown \"{}\")", last.reason())),
        Request::Text(text) => Ok(text.clone()),
        Request::Check(_) => Ok(String::new()),
    };
    response.unwrap_or_else(|error| format!("(error \"{error}\")"))
}

fn model(last: &Checked<'_>) -> Result<String, String> {
    let definition = |(name, value, is_bool): (&str, Option<&Value>, bool)| {
        let sort = if is_bool { "Bool" } else { "Real" };
        Ok(format!("  (define-fun {} () {sort} {})\n", symbol(name), literal(value, is_bool)?))
    };
    let definitions: String = last.model().map(definition).try_collect::<_, _, String>()?;
    let is_exact = last.model().all(|it| it.1.is_some_and(|value| value.is_exact));
    let remark = if is_exact {
        ""
    } else {
        "  ; A value that ends in ? is approximate. An exact model lies next to this point.\n"
    };
    Ok(format!("(\n{remark}{definitions})"))
}

/// The standard has no way to write an irrational number. As in z3, a `?` marks an approximation.
fn literal(value: Option<&Value>, is_bool: bool) -> Result<String, String> {
    let Value { number, is_exact } =
        value.ok_or("a value is left open by the standard, or is too large to write")?;
    let size = match number.clone().abs() {
        _ if is_bool => is_true(number).to_string(),
        size if !is_exact => about(&size, DIGITS),
        size if size.is_integer() => format!("{size}.0"),
        size => format!("(/ {}.0 {}.0)", size.numer(), size.denom()),
    };
    let marked = if *is_exact { size } else { size + "?" };
    Ok(if *number < 0 { format!("(- {marked})") } else { marked })
}

pub(super) fn is_true(number: &Rational) -> bool {
    *number >= 0.5
}
