//! What a section of a certificate establishes, as a statement.

use itertools::Itertools;

use super::evidence::{Evidence, Support};
use super::syntax::{Condition, Goal, Line, Relation, Statement};
use super::{ExportError, plain, read};
use crate::certificate::proof::{Reason, Section};
use crate::claim::{self, Target};

/// Up to this size with its names written out, a statement defines them by `let`.
const MAX_UNFOLDED_SIZE: usize = 1 << 18;

/// The lines of the section's statement, and the term that proves it.
pub(super) fn part(
    section: &Section,
    evidence: &mut Evidence,
) -> Result<(Vec<String>, String), ExportError> {
    let (lines, goal) = read::read(&section.claim)?;
    let in_goal = match &goal {
        Goal::Show(condition) => condition.expressions(),
        Goal::Objective(objective) => vec![objective],
    };
    let expressions = lines.iter().flat_map(Line::expressions).chain(in_goal);
    let size = expressions.map(|it| it.unfolded_size()).fold(0, usize::saturating_add);
    let halves = conclusions(section, &goal)?.into_iter().map(|(support, conclusion)| {
        let is_existential = matches!(support, Support::Witness(_));
        let statement = Statement {
            lines: &lines,
            conclusion,
            is_existential,
            by_equations: size > MAX_UNFOLDED_SIZE,
        };
        let proof = evidence.prove(section, &statement, support)?;
        let text = plain::statement(&statement);
        let is_negated = matches!(support, Support::Counterexample(_));
        Ok::<_, ExportError>((if is_negated { bracketed("~ (", text) } else { text }, proof))
    });
    let (mut halves, proofs): (Vec<_>, Vec<_>) = halves.process_results(|halves| halves.unzip())?;
    let text = match halves.len() {
        1 => halves.remove(0),
        _ => halves
            .into_iter()
            .map(|half| bracketed("(", half))
            .collect_vec()
            .join(&"/\\".to_owned()),
    };
    Ok((text, conjunction(proofs)))
}

/// One conclusion, or two for both ends of an enclosure.
fn conclusions<'a>(
    section: &'a Section,
    goal: &Goal,
) -> Result<Vec<(Support<'a>, Condition)>, ExportError> {
    let shown = match goal {
        Goal::Show(condition) => condition.clone(),
        Goal::Objective(_) => Condition::Constant(true),
    };
    if let Some(witness) = section.witness.as_ref().filter(|it| it.attains.is_none()) {
        return Ok(vec![(Support::Counterexample(witness), shown)]);
    } else if section.trees.iter().any(|tree| tree.target == Target::Empty) {
        return Ok(vec![(Support::Trees, Condition::Constant(false))]);
    }
    let (Goal::Objective(objective), &claim::Goal::Optimize { maximize, .. }) =
        (goal, &section.claim.goal)
    else {
        return Ok(vec![(Support::Trees, shown)]);
    };
    let compared = |bound, at_most| {
        objective.compared(
            if at_most { Relation::AtMost } else { Relation::AtLeast },
            &read::rational(bound),
        )
    };
    let outer = section.outer_bound().map(|bound| (Support::Trees, compared(bound, maximize)));
    let inner = section.witness.iter().filter_map(|witness| {
        Some((Support::Witness(witness), compared(witness.attains.as_ref()?, !maximize)))
    });
    let both = outer.into_iter().chain(inner).collect_vec();
    let missing = || Reason::Expected("a bound on the objective").at(section.line).into();
    if both.is_empty() { Err(missing()) } else { Ok(both) }
}

fn bracketed(opening: &str, lines: Vec<String>) -> Vec<String> {
    let text = lines.join(&format!("\n{}", " ".repeat(opening.len())));
    format!("{opening}{text})").lines().map(str::to_owned).collect()
}

/// The proof of a conjunction, from those of its parts.
pub(super) fn conjunction(proofs: Vec<String>) -> String {
    let pair = |rest, first| format!("(conj {first} {rest})");
    proofs.into_iter().rev().reduce(pair).unwrap_or_else(|| "I".to_owned())
}

/// The definitions and `Theorem claim`, from the statements of the sections.
pub(super) fn text(statements: &[Vec<String>]) -> String {
    let indented = |lines: &[String]| lines.join("\n  ");
    let theorem = match statements {
        [only] => format!("Theorem claim :\n  {}.", indented(only)),
        _ => {
            let defined = |(number, lines): (usize, &Vec<String>)| {
                format!("Definition part{number} : Prop :=\n  {}.\n\n", indented(lines))
            };
            let names = (1..=statements.len()).map(|number| format!("part{number}")).join(" /\\ ");
            format!("{}Theorem claim : {names}.", (1..).zip(statements).map(defined).join(""))
        }
    };
    plain::vocabulary(&theorem).into_iter().chain([&*theorem]).join("\n\n")
}
