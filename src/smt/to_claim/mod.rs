//! Writes the claim that a check's assertions have no model.

mod text;

use std::collections::{BTreeMap, HashSet};

use itertools::Itertools;

use super::script::{Assertion, Variable};
use super::simplify::System;
use super::terms::{Bound, Function, Id, Relation, Term};
use crate::exact::{Rational, exact_text};
use text::Writer;

/// Words that the claim needs for itself, besides the names of functions.
const KEYWORDS: [&str; 14] = [
    "var", "in", "const", "let", "assume", "show", "maximize", "minimize", "and", "or", "not",
    "if", "inf", "end",
];
/// A longer name is cut.
const MAX_NAME: usize = 64;

/// What the claim makes of a function outside its domain, where SMT-LIB leaves its value open.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Reading {
    /// It claims that no such value is needed. Both answers count, but not an undefined point.
    Plain,
    /// It assumes that no such value is needed. Only a model counts.
    Defined,
    /// Each such value is a new variable. Only a proof counts: a model might give two values to
    /// one function at one point.
    Free,
}

pub(super) struct Translation {
    pub claim: String,
    /// For the claim's first variables, their numbers in the script.
    pub variables: Vec<usize>,
    /// For each line of the claim, the byte offset of the assertion that it comes from.
    pub origins: Vec<Option<usize>>,
}

pub(super) fn write(system: &mut System, variables: &[Variable], reading: Reading) -> Translation {
    let conjuncts = in_order(system, reading);
    let terms = &mut system.terms;
    let formulas = conjuncts.iter().map(|it| it.0).collect_vec();
    let used: BTreeMap<usize, Id> = (terms.subterms(&formulas).into_iter())
        .filter_map(|id| {
            if let Term::Variable(index) = terms[id].term { Some((index, id)) } else { None }
        })
        .collect();
    let (mut taken, mut names, mut declarations, mut ranged) =
        (HashSet::new(), Vec::new(), Vec::new(), HashSet::new());
    for (&index, &id) in &used {
        let mut range = terms.bounds(id);
        if let [Some(lo), Some(hi)] = &range
            && (lo.value > hi.value || (lo.value == hi.value && (lo.is_open || hi.is_open)))
        {
            // A range cannot be empty. The bounds stay assumptions, for the checker to refute.
            range = [None, None];
        } else {
            ranged.insert(id);
        }
        if variables[index].is_bool {
            for (end, value) in range.iter_mut().zip([0, 1]) {
                end.get_or_insert(Bound { value: Rational::from(value), is_open: false });
            }
        }
        let name = identifier(&variables[index].name, &mut taken);
        declarations.push(format!("var {name} in {}", range_text(&range)));
        names.push((id, name));
    }
    let (in_ranges, mut rest): (Vec<Assertion>, Vec<Assertion>) = conjuncts
        .into_iter()
        .partition(|it| terms.as_bounds(it.0).is_some_and(|(id, _)| ranged.contains(&id)));
    // The search suits an inequality as the goal. It must not be one that guards a later line.
    let is_last_partial = rest.last().is_some_and(|it| terms[it.0].is_partial);
    let goal = rest.iter().rposition(|it| {
        !matches!(terms[it.0].term, Term::Compare(_, Relation::EQUAL, _))
            && terms[it.0].is_partial == is_last_partial
    });
    let goal = goal
        .filter(|&position| !is_last_partial || position + 1 == rest.len())
        .map(|position| rest.remove(position));
    let goal = goal.map(|(formula, offset)| (terms.not(formula), offset));

    let roots = rest.iter().chain(&goal).map(|it| it.0).collect_vec();
    let mut writer = Writer::new(terms, reading, &roots, names);
    in_ranges.iter().for_each(|it| writer.assumed(it.0));
    for (formula, offset) in rest {
        writer.statement("assume", formula, offset);
        writer.assumed(formula);
    }
    match goal {
        Some((formula, offset)) => writer.statement("show", formula, offset),
        None => writer.lines.push(("show 0 < 0".to_owned(), None)),
    }
    declarations.extend(writer.unknowns.iter().map(|name| format!("var {name} in (-inf, inf)")));
    let header = match reading {
        Reading::Plain => "The claim holds if the assertions have no model.",
        Reading::Defined => "A counterexample is a model that needs no undefined term.",
        Reading::Free => "If the claim holds there is no model, whatever undefined terms are.",
    };
    let head = [format!("# Translated from SMT-LIB. {header}")].into_iter().chain(declarations);
    let (lines, origins): (Vec<_>, _) = head.map(|line| (line, None)).chain(writer.lines).unzip();
    Translation { claim: lines.join("\n") + "\n", variables: used.into_keys().collect(), origins }
}

/// What is always defined goes first, so that it guards the rest, and the most complicated last.
fn in_order(system: &mut System, reading: Reading) -> Vec<Assertion> {
    let mut ordered = system.conjuncts.clone();
    ordered.sort_by_key(|it| system.terms.rank(it.0));
    if reading == Reading::Defined {
        let mut conditions = Vec::new();
        for &(formula, offset) in &ordered {
            let defined = system.terms.definedness(&[formula]);
            conditions.extend(system.terms.conjuncts(defined).into_iter().map(|id| (id, offset)));
        }
        conditions.iter().for_each(|it| system.terms.assume(it.0));
        // A call's domain is made before the call, and so before any formula that has the call.
        conditions.sort_unstable();
        ordered = conditions.into_iter().chain(ordered).unique_by(|it| it.0).collect();
    }
    ordered
}

fn range_text([lo, hi]: &[Option<Bound>; 2]) -> String {
    let lower = lo.as_ref().map_or("(-inf".to_owned(), |end| {
        format!("{}{}", if end.is_open { '(' } else { '[' }, exact_text(&end.value))
    });
    let upper = hi.as_ref().map_or("inf)".to_owned(), |end| {
        format!("{}{}", exact_text(&end.value), if end.is_open { ')' } else { ']' })
    });
    format!("{lower}, {upper}")
}

/// A name for the claim that is like the script's. It starts with a letter, as the writer's own
/// names do not.
fn identifier(name: &str, taken: &mut HashSet<String>) -> String {
    let mut stem: String = name
        .chars()
        .take(MAX_NAME)
        .map(|c| if c.is_ascii_alphanumeric() { c } else { '_' })
        .collect();
    if !stem.starts_with(|c: char| c.is_ascii_alphabetic()) {
        stem.insert(0, 'v');
    }
    let (mut name, mut count) = (stem.clone(), taken.len());
    while KEYWORDS.contains(&name.as_str())
        || Function::named(&name).is_some()
        || !taken.insert(name.clone())
    {
        count += 1;
        name = format!("{stem}_{count}");
    }
    name
}
