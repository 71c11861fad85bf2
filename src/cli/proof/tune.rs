//! `rkz prove --tune`.

use serde_json::{Value, json};

use crate::check::proof::{Established, Finding};
use crate::exact::exact_text;
use crate::numbers::about;
use crate::prove::vary::{Span, Tuned};

/// Tuned constants make several worst cases tie, and each further digit of a tie is costly.
pub(super) const DIGITS: &str = "5";

pub(super) fn to_json(spans: &[Span], tuned: &Tuned) -> Value {
    let values = spans.iter().zip(&tuned.values);
    values.map(|(span, value)| (span.name.clone(), json!(value.to_string()))).collect()
}

pub(super) fn print(spans: &[Span], tuned: &Tuned) {
    for (index, (span, value)) in spans.iter().zip(&tuned.values).enumerate() {
        let remark = match value {
            _ if *value == span.lo || *value == span.hi => ", at an end of its range".to_owned(),
            _ if value.is_integer() => String::new(),
            _ if about(value, 7) == exact_text(value) => format!(" ({})", exact_text(value)),
            _ => format!(" (about {})", about(value, 7)),
        };
        say!("  {:<13}{} = {value}{remark}", if index == 0 { "tuned" } else { "" }, span.name);
    }
    let checked = match tuned.outcome.established().map(Established::finding) {
        Some(Finding::Optimum { .. }) => "The bound is checked for these values",
        _ => "No bound is checked for these values",
    };
    say!("{checked}. The choice is not shown to be the best.");
}
