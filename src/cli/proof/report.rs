//! Findings in words and in JSON.

use itertools::Itertools;
use serde_json::{Value, json};

use crate::check::proof::{Established, Finding};
use crate::claim::{Claim, Goal};
use crate::exact::{Rational, exact_text};
use crate::numbers::{about, shortest};
use crate::prove::{Limit, Undecided};

/// Longer numbers are shown rounded in text. JSON and certificates have them in full.
const MAX_SHOWN: usize = 24;

/// A point, exactly if `exact` is set or it is short.
pub(in crate::cli) fn point(claim: &Claim, values: &[Rational], exact: bool) -> String {
    let coordinate = |(name, value): (&str, &Rational)| match shortest(value) {
        text if exact || text.len() <= MAX_SHOWN / 2 => format!("{name} = {text}"),
        _ => format!("{name} ≈ {}", about(value, 9)),
    };
    match values {
        [] => "the only point".to_owned(),
        _ => claim.variable_names().zip(values).map(coordinate).join(", "),
    }
}

pub(in crate::cli) fn point_json(claim: &Claim, values: &[Rational]) -> Value {
    claim
        .variable_names()
        .zip(values)
        .map(|(name, value)| (name.to_owned(), json!(value.to_string())))
        .collect()
}

/// The statement on a line of the claim, without its comment.
fn line_of(claim: &Claim, line: usize) -> &str {
    let text = claim.text().lines().nth(line - 1).unwrap_or_default();
    text.split('#').next().unwrap_or(text).trim()
}

/// The goal without its keyword.
fn goal_of(claim: &Claim) -> &str {
    line_of(claim, claim.goal_line)
        .trim_start_matches(|c: char| c.is_ascii_alphabetic())
        .trim_start()
}

/// One sentence on what has been established.
pub(in crate::cli) fn statement(established: &Established) -> String {
    let claim = established.claim();
    let goal = goal_of(claim);
    let sentence = match established.finding() {
        Finding::Holds if claim.assumptions.is_empty() => format!("{goal} on the whole domain"),
        Finding::Holds => format!("{goal} wherever the assumptions hold"),
        Finding::Vacuous => "the assumptions hold nowhere, so the claim is vacuous".to_owned(),
        Finding::Refuted { witness, line, undefined } => {
            let fault = if *undefined { "undefined" } else { "false" };
            format!(
                "line {line}, `{}`, is {fault} at {}",
                line_of(claim, *line),
                point(claim, witness, true)
            )
        }
        Finding::Optimum { lower, upper, .. } => {
            let maximize = matches!(claim.goal, Goal::Optimize { maximize: true, .. });
            format!(
                "the {} of {goal} {}",
                if maximize { "supremum" } else { "infimum" },
                bounds(lower.as_ref(), upper.as_ref())
            )
        }
    };
    let settings = claim
        .settings()
        .iter()
        .map(|(name, value)| format!("{name} = {}", shortest(value)))
        .join(", ");
    if settings.is_empty() { sentence } else { format!("{sentence} (with {settings})") }
}

/// "lies in [a, b]", or as much of that as is known.
pub(in crate::cli) fn bounds(lower: Option<&Rational>, upper: Option<&Rational>) -> String {
    match (lower.map(exact_text), upper.map(exact_text)) {
        (Some(lower), Some(upper)) => format!("lies in [{lower}, {upper}]"),
        (Some(lower), None) => format!("is at least {lower}"),
        (None, Some(upper)) => format!("is at most {upper}"),
        (None, None) => "is not bounded yet".to_owned(),
    }
}

/// Adds `lower`, `upper` and `witness`, where they apply.
pub(in crate::cli) fn add_finding(object: &mut Value, established: &Established) {
    let claim = established.claim();
    match established.finding() {
        Finding::Refuted { witness, line, undefined } => {
            object["witness"] = point_json(claim, witness);
            (object["line"], object["undefined"]) = (json!(line), json!(undefined));
        }
        Finding::Optimum { lower, upper, witness, approximate } => {
            for (key, end) in [("lower", lower), ("upper", upper)] {
                end.iter().for_each(|end| object[key] = json!(exact_text(end)));
            }
            // A point that only lies near the equations' solution is no witness.
            let key = if *approximate { "near" } else { "witness" };
            witness.iter().for_each(|witness| object[key] = point_json(claim, witness));
        }
        Finding::Holds | Finding::Vacuous => {}
    }
}

fn sides(claim: &Claim, sides: &[[Rational; 2]]) -> String {
    let side = |(name, [lo, hi]): (&str, &[Rational; 2])| {
        format!("{name} in [{}, {}]", about(lo, 12), about(hi, 12))
    };
    claim.variable_names().zip(sides).map(side).join(", ")
}

pub(in crate::cli) fn print_undecided(claim: &Claim, undecided: &Undecided) {
    let Undecided { limit, line, examined, open, .. } = *undecided;
    let advice = match limit {
        Limit::Time => "raise --time-limit, or ask for less",
        Limit::Boxes => "raise --max-boxes, or ask for less",
        Limit::Precision => "the claim may be tight or undefined there; leave some slack",
        Limit::NoRationalPoint => {
            "they may be irrational; replace an equation by two inequalities with slack"
        }
    };
    let question = if undecided.definedness { "whether it is defined" } else { "its goal" };
    say!("  stopped      {limit}: {advice}");
    say!("  open on      line {line}, `{}`: {question}", line_of(claim, line));
    say!("  boxes        {examined} examined, {open} open");
    if open > 0 && !claim.variables.is_empty() {
        say!("  all within   {}", sides(claim, &undecided.hull));
        say!("  worst box    {}", sides(claim, &undecided.worst));
    }
}

pub(in crate::cli) fn undecided_json(claim: &Claim, undecided: &Undecided) -> Value {
    let region = |sides: &[[Rational; 2]]| -> Value {
        let side = |(name, ends): (&str, &[Rational; 2])| {
            (name.to_owned(), json!(ends.each_ref().map(Rational::to_string)))
        };
        claim.variable_names().zip(sides).map(side).collect()
    };
    json!({
        "reason": undecided.limit.to_string(),
        "line": undecided.line,
        "examined": undecided.examined,
        "open": undecided.open,
        "hull": region(&undecided.hull),
        "worst": region(&undecided.worst),
    })
}

/// "1 leaf", "2 leaves".
pub(in crate::cli) fn leaves(count: usize) -> String {
    format!("{count} {}", if count == 1 { "leaf" } else { "leaves" })
}
