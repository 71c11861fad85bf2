//! The paper's constants in words.

use super::report::bounds;
use crate::exact::exact_text;
use crate::numbers::shortest;
use crate::paper::{Statement, Theorem};

/// The constant's name, with its parameters.
pub(in crate::cli) fn name(statement: &Statement) -> String {
    let at = |alpha, beta| format!("at α = {}, β = {}", shortest(alpha), shortest(beta));
    match statement {
        Statement::Gamma { alpha, beta } => format!("the displacement ratio γ {}", at(alpha, beta)),
        Statement::Lemma { alpha, beta } => {
            format!("the assignment lemma's constant {}", at(alpha, beta))
        }
        Statement::Ratio { z } => {
            format!("the midpoint closure's worst-case ratio at z = {z}, given cost(B) ≤ OPT,")
        }
    }
}

/// One sentence on the enclosure.
pub(in crate::cli) fn statement(theorem: &Theorem) -> String {
    format!(
        "{} {}",
        name(theorem.statement()),
        bounds(Some(theorem.lower()), Some(theorem.upper()))
    )
}

/// The upper end as a formula, where the decimal is only its rounding.
pub(in crate::cli) fn exact_upper(theorem: &Theorem) -> Option<&'static str> {
    let is_exact =
        theorem.has_exact_coefficients() && *theorem.statement() == Statement::Ratio { z: 1 };
    is_exact.then_some("(3 + √7)/2")
}

/// For the ratio, the bounds for each client, and the guarantees for any B that follow from them.
pub(in crate::cli) fn guarantees(theorem: &Theorem) -> Vec<String> {
    const ALWAYS: &str = "for every client p, in any Euclidean space";
    const SUBSET: &str = "if cost(B) ≤ κ·OPT, some k-subset of cl(B) costs at most";
    let (Some([_, a, c]), Statement::Ratio { z }) = (theorem.coefficients(), theorem.statement())
    else {
        return Vec::new();
    };
    let [a, c] = if theorem.has_exact_coefficients() {
        ["(1 + √7)/2".to_owned(), String::new()]
    } else {
        [exact_text(a), format!("{}·", exact_text(c))]
    };
    let mut lines = Vec::from_iter(
        exact_upper(theorem).map(|upper| format!("the ratio is at most {upper}, with no slack")),
    );
    lines.push(format!("δ(p, σ(o)) ≤ {a}·δ(p, o) + {c}δ(p, B) {ALWAYS}"));
    lines.push(format!("{SUBSET} ({a} + {c}κ^(1/z))^z·OPT"));
    if let Some([_, a, c]) = theorem.power_coefficients().map(|it| it.each_ref().map(exact_text)) {
        lines.push(format!(
            "with another σ, δ(p, σ(o))^{z} ≤ {a}·δ(p, o)^{z} + {c}·δ(p, B)^{z} {ALWAYS}"
        ));
        lines.push(format!("{SUBSET} ({a} + {c}·κ)·OPT at z = {z}"));
    }
    lines
}
