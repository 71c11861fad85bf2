//! Findings in words and in JSON.

use itertools::Itertools;
use serde_json::{Value, json};

use crate::check::proof::{Established, Finding};
use crate::claim::{Claim, Goal, KEYWORDS};
use crate::exact::{Rational, exact_text};
use crate::numbers::{about, around, shortest};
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

/// The statement that starts on a line of the claim, on one line and without comments.
fn line_of(claim: &Claim, line: usize) -> String {
    let mut code = claim
        .text()
        .lines()
        .skip(line - 1)
        .map(|text| text.split('#').next().unwrap_or(text).trim());
    let goes_on = |text: &&str| {
        !KEYWORDS.contains(
            &text.split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap_or_default(),
        )
    };
    code.next()
        .into_iter()
        .chain(code.take_while(goes_on))
        .filter(|text| !text.is_empty())
        .join(" ")
}

/// The goal without its keyword.
fn goal_of(claim: &Claim) -> String {
    line_of(claim, claim.goal_line)
        .trim_start_matches(|c: char| c.is_ascii_alphabetic())
        .trim_start()
        .to_owned()
}

/// One sentence on what has been established.
pub(in crate::cli) fn statement(established: &Established) -> String {
    let claim = established.claim();
    let goal = goal_of(claim);
    let sentence = match established.finding() {
        Finding::Holds if claim.assumptions.is_empty() => format!("{goal} on the whole domain"),
        Finding::Holds => format!("{goal} wherever the assumptions hold"),
        Finding::Vacuous => "the assumptions hold nowhere, so the claim is vacuous".to_owned(),
        Finding::Refuted { witness, line, undefined, approximate } => {
            let fault = if *undefined { "undefined" } else { "false" };
            let place = if *approximate { "a solution of its equations near " } else { "" };
            let point = point(claim, witness, !approximate);
            format!("line {line}, `{}`, is {fault} at {place}{point}", line_of(claim, *line))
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
    // A point that only lies near the equations' solution is no witness.
    let key = |approximate| if approximate { "near" } else { "witness" };
    match established.finding() {
        Finding::Refuted { witness, line, undefined, approximate } => {
            object[key(*approximate)] = point_json(claim, witness);
            (object["line"], object["undefined"]) = (json!(line), json!(undefined));
        }
        Finding::Optimum { lower, upper, witness, approximate } => {
            for (key, end) in [("lower", lower), ("upper", upper)] {
                end.iter().for_each(|end| object[key] = json!(exact_text(end)));
            }
            witness
                .iter()
                .for_each(|witness| object[key(*approximate)] = point_json(claim, witness));
        }
        Finding::Holds | Finding::Vacuous => {}
    }
}

pub(super) const BOX_TITLES: [&str; 2] = ["all within", "worst box"];

/// The hull of the open boxes, and the worst of them: exactly, or else rounded outward.
pub(super) fn boxes(undecided: &Undecided, is_exact: bool) -> [Vec<[String; 2]>; 2] {
    let side = |(ends, is_infinite): (&[Rational; 2], &[bool; 2])| {
        let finite =
            if is_exact { ends.each_ref().map(Rational::to_string) } else { around(ends, 12) };
        [0, 1].map(|end| {
            if is_infinite[end] { ["-inf", "inf"][end] } else { &finite[end] }.to_owned()
        })
    };
    [
        (&undecided.hull, &undecided.hull_is_infinite),
        (&undecided.worst, &undecided.worst_is_infinite),
    ]
    .map(|(sides, is_infinite)| sides.iter().zip(is_infinite).map(side).collect())
}

/// What would most likely help. More time does not, where the trouble is at a point or at infinity.
fn advice(claim: &Claim, undecided: &Undecided) -> &'static str {
    let is_far_out = undecided.worst_is_infinite.iter().flatten().any(|&it| it);
    match undecided.limit {
        Limit::Interrupted => "let it run on",
        Limit::Unbounded => "bound the variables, or keep them away from a pole",
        Limit::NoRationalPoint if undecided.definedness => {
            "it seems to be undefined there; add an assumption above the line"
        }
        Limit::NoRationalPoint if matches!(claim.goal, Goal::Show(_)) => {
            "the claim seems to be false there"
        }
        Limit::NoRationalPoint => {
            "the assumptions seem to hold with no room to spare; give them some"
        }
        _ if is_far_out => {
            "a box stays open towards infinity; bound the range, or restate the claim in 1/x"
        }
        _ if undecided.definedness
            && (undecided.tight.is_some() || undecided.limit == Limit::Precision) =>
        {
            "an operand comes to the edge of its domain; assume above the line that it stays inside"
        }
        _ if undecided.tight.is_some() => {
            "the claim seems to have no room to spare; leave some slack"
        }
        Limit::Time => "raise --time-limit, or ask for less",
        Limit::Boxes => "raise --max-boxes, or ask for less",
        Limit::Precision => {
            "the claim may be tight in the worst box; leave some slack, or keep away from it"
        }
    }
}

pub(in crate::cli) fn print_undecided(claim: &Claim, undecided: &Undecided) {
    let Undecided { limit, line, examined, open, .. } = *undecided;
    let advice = advice(claim, undecided);
    let question = if undecided.definedness { "whether it is defined" } else { "its goal" };
    say!("  stopped      {limit}: {advice}");
    say!("  open on      line {line}, `{}`: {question}", line_of(claim, line));
    say!("  boxes        {examined} examined, {open} open");
    if open > 0 && !claim.variables.is_empty() {
        for (title, sides) in BOX_TITLES.into_iter().zip(boxes(undecided, false)) {
            let named = claim.variable_names().zip(sides);
            say!(
                "  {title:13}{}",
                named.map(|(name, [lo, hi])| format!("{name} in [{lo}, {hi}]")).join(", ")
            );
        }
    }
    if let Some(tight) = undecided.tight.as_ref().filter(|point| !point.is_empty()) {
        say!("  seems tight  at {}", point(claim, tight, false));
    }
}

pub(in crate::cli) fn undecided_json(claim: &Claim, undecided: &Undecided) -> Value {
    let [hull, worst] = boxes(undecided, true).map(|sides| -> Value {
        claim
            .variable_names()
            .zip(sides)
            .map(|(name, ends)| (name.to_owned(), json!(ends)))
            .collect()
    });
    json!({
        "reason": undecided.limit.to_string(),
        "line": undecided.line,
        "examined": undecided.examined,
        "open": undecided.open,
        "hull": hull,
        "worst": worst,
        "tight": undecided.tight.as_ref().map(|point| point_json(claim, point)),
    })
}

/// "1 leaf", "2 leaves".
pub(in crate::cli) fn leaves(count: usize) -> String {
    format!("{count} {}", if count == 1 { "leaf" } else { "leaves" })
}
