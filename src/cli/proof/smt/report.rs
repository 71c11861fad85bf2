//! An answer in words and in JSON, with the script's own names and lines.

use itertools::Itertools;
use serde_json::json;

use super::super::report::{BOX_TITLES, boxes, leaves};
use super::Checked;
use super::response::{DIGITS, is_true};
use crate::check::proof::Finding;
use crate::exact::Rational;
use crate::numbers::{about, shortest};
use crate::prove::{Limit, Undecided, Verdict};
use crate::read::printable;
use crate::smt::Value;

const DOMAIN_ADVICE: &str =
    "assert that divisors are not zero, and that arguments are in their domains";

impl Checked<'_> {
    /// Each variable's name and value, and whether it is a Bool.
    pub(super) fn model(&self) -> impl Iterator<Item = (&str, Option<&Value>, bool)> {
        self.check.variables.iter().map(|&index| {
            let variable = &self.script.variables[index];
            (variable.name.as_str(), self.answer.model[index].as_ref(), variable.is_bool)
        })
    }

    /// Pairs what is said of each of the claim's real variables with its name in the script.
    fn named<'b, T>(&'b self, values: &'b [T]) -> impl Iterator<Item = (&'b str, &'b T)> {
        let variables =
            self.answer.question.variables.iter().map(|&index| &self.script.variables[index]);
        variables
            .zip(values)
            .filter(|it| !it.0.is_bool)
            .map(|(variable, value)| (variable.name.as_str(), value))
    }

    fn leaves(&self) -> usize {
        self.answer.outcome.established().map_or(0, |established| established.leaves())
    }

    /// The point at which a function is outside its domain, and the line of the claim.
    fn undefined(&self) -> Option<(&[Rational], usize)> {
        match self.answer.outcome.established()?.finding() {
            Finding::Refuted { witness, line, undefined: true, .. } => Some((witness, *line)),
            _ => None,
        }
    }

    /// Where the assertion that is in doubt stands, or else the check.
    fn doubtful_offset(&self) -> usize {
        let line =
            self.undefined().map(|it| it.1).or(self.answer.outcome.undecided().map(|it| it.line));
        line.and_then(|line| self.answer.question.origin(line)).unwrap_or(self.check.offset)
    }

    /// Why the answer is `unknown`.
    pub(super) fn reason(&self) -> String {
        match self.answer.outcome.undecided() {
            Some(undecided) => undecided.limit.to_string(),
            None if self.undefined().is_some() => {
                "the answer may depend on an undefined term".to_owned()
            }
            None => "a point that was found is no model of the script, which is a fault in rkz"
                .to_owned(),
        }
    }

    pub(super) fn explanation(&self) -> String {
        match self.answer.verdict {
            Verdict::Proved => format!(
                "proved: no point satisfies the assertions; checked {}",
                leaves(self.leaves())
            ),
            Verdict::Refuted => {
                let line = |(name, value, is_bool): (&str, Option<&Value>, bool)| match value {
                    Some(value) if is_bool => {
                        format!("\n  {} = {}", printable(name), is_true(&value.number))
                    }
                    Some(Value { number, is_exact: true }) => {
                        format!("\n  {} = {}", printable(name), shortest(number))
                    }
                    Some(Value { number, .. }) => {
                        format!("\n  {} ≈ {}", printable(name), about(number, DIGITS))
                    }
                    None => format!("\n  {} is too large to write", printable(name)),
                };
                let place = if self.is_exact() {
                    "at this point, checked exactly"
                } else {
                    "at a point next to this one, checked rigorously"
                };
                format!("refuted: the assertions hold {place}{}", self.model().map(line).join(""))
            }
            Verdict::Undecided => self.doubt().join("\n  "),
        }
    }

    fn is_exact(&self) -> bool {
        self.model().all(|it| it.1.is_some_and(|value| value.is_exact))
    }

    fn doubt(&self) -> Vec<String> {
        let offset = self.doubtful_offset();
        let assertion =
            format!("line {}, `{}`", self.file.place(offset).line, self.file.excerpt(offset));
        let Some(undecided) = self.answer.outcome.undecided() else {
            let mut lines = vec![format!("undecided: {}", self.reason())];
            if let Some((point, _)) = self.undefined() {
                let point = self
                    .named(point)
                    .map(|(name, value)| format!("{} = {}", printable(name), shortest(value)))
                    .join(", ");
                lines.push(format!(
                    "undefined    a term of {assertion}{}{point}",
                    if point.is_empty() { "" } else { ", at " }
                ));
                lines.push(format!("advice       {DOMAIN_ADVICE}"));
            }
            return lines;
        };
        let question = if undecided.definedness {
            "whether its terms are defined"
        } else {
            "whether it can hold with the others"
        };
        let mut lines = vec![
            "undecided".to_owned(),
            format!("stopped      {}: {}", undecided.limit, advice(undecided)),
            format!("open on      {assertion}: {question}"),
            format!("boxes        {} examined, {} open", undecided.examined, undecided.open),
        ];
        for (title, sides) in BOX_TITLES.into_iter().zip(boxes(undecided, false)) {
            let sides = self
                .named(&sides)
                .map(|(name, [lo, hi])| format!("{} in [{lo}, {hi}]", printable(name)))
                .join(", ");
            lines.extend(
                (undecided.open > 0 && !sides.is_empty()).then(|| format!("{title:13}{sides}")),
            );
        }
        lines
    }

    pub(super) fn to_json(&self) -> serde_json::Value {
        let verdict = self.answer.verdict;
        let mut object =
            json!({ "verdict": verdict.to_string(), "leaves": self.leaves(), "smt": self.word() });
        match verdict {
            Verdict::Proved => {}
            Verdict::Refuted => {
                let values = |is_wanted: fn(&Value) -> bool| -> serde_json::Value {
                    let entry = |(name, value, is_bool): (&str, Option<&Value>, bool)| {
                        let Value { number, is_exact } = value.filter(|value| is_wanted(value))?;
                        let text = match is_exact {
                            _ if is_bool => is_true(number).to_string(),
                            true => number.to_string(),
                            false => about(number, DIGITS),
                        };
                        Some((name.to_owned(), json!(text)))
                    };
                    self.model().filter_map(entry).collect()
                };
                object["witness"] = values(|value| value.is_exact);
                if !self.is_exact() {
                    object["near"] = values(|_| true);
                }
                (object["line"], object["undefined"]) =
                    (json!(self.file.place(self.check.offset).line), json!(false));
            }
            Verdict::Undecided => {
                let mut doubt = json!({ "reason": self.reason(), "line": self.file.place(self.doubtful_offset()).line });
                if let Some(undecided) = self.answer.outcome.undecided() {
                    (doubt["examined"], doubt["open"]) =
                        (json!(undecided.examined), json!(undecided.open));
                    for (key, sides) in ["hull", "worst"].into_iter().zip(boxes(undecided, true)) {
                        doubt[key] = self
                            .named(&sides)
                            .map(|(name, side)| (name.to_owned(), json!(side)))
                            .collect();
                    }
                }
                object["undecided"] = doubt;
            }
        }
        object
    }
}

fn advice(undecided: &Undecided) -> &'static str {
    match undecided.limit {
        Limit::Interrupted => "let it run on",
        _ if undecided.definedness => DOMAIN_ADVICE,
        Limit::NoRationalPoint => {
            "there seems to be a model; replace an equation by two inequalities with slack"
        }
        _ if undecided.worst_is_infinite.iter().flatten().any(|&it| it) => {
            "a box stays open towards infinity; assert bounds"
        }
        Limit::Time if undecided.tight.is_none() => "raise --time-limit",
        Limit::Boxes if undecided.tight.is_none() => "raise --max-boxes",
        _ => "the assertions seem only just to fail; leave some slack",
    }
}
