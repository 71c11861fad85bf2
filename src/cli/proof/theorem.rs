//! The paper's constants in words.

use super::report::{bounds, shortest};
use crate::exact::exact_text;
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

/// For the ratio, the bound for each client, and the guarantee for any B that follows from it.
pub(in crate::cli) fn guarantees(theorem: &Theorem) -> Option<[String; 2]> {
    let [_, a, c] = theorem.coefficients()?.each_ref().map(exact_text);
    Some([
        format!(
            "δ(p, σ(o)) ≤ {a}·δ(p, o) + {c}·δ(p, B) for every client p, in any Euclidean space"
        ),
        format!(
            "if cost(B) ≤ κ·OPT, some k-subset of cl(B) costs at most ({a} + {c}·κ^(1/z))^z·OPT"
        ),
    ])
}
