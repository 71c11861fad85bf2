//! Writes the claim that a script's assertions have no model.

use std::collections::BTreeSet;

use super::script::{Script, negated};
use super::term::{Affine, Comparison, LET_PREFIX};
use super::{Fault, Read, Translation};
use crate::exact::{Rational, exact_text};

/// A comparison of one variable with a constant.
struct Bound {
    variable: usize,
    value: Rational,
    /// Whether it bounds the variable from below, and from above.
    sides: [bool; 2],
}

fn as_bound(Comparison { left, relation, right }: &Comparison) -> Option<Bound> {
    let Affine { offset, variable } =
        left.affine.clone()?.plus(right.affine.as_ref()?.scaled(Rational::NEG_ONE))?;
    let (variable, scale) = variable?;
    let below = relation.starts_with('>') == (scale > 0);
    let sides = if *relation == "==" { [true; 2] } else { [below, !below] };
    Some(Bound { variable, value: -offset / scale, sides })
}

pub(super) fn write(script: Script<'_>) -> Read<Translation> {
    let bounds: Vec<Option<Bound>> = script.assertions.iter().map(as_bound).collect();
    let mut ranges = vec![[None, None]; script.variables.len()];
    for Bound { variable, value, sides } in bounds.iter().flatten() {
        let [lo, hi]: &mut [Option<&Rational>; 2] = &mut ranges[*variable];
        *lo = if sides[0] { Some(lo.map_or(value, |lo| lo.max(value))) } else { *lo };
        *hi = if sides[1] { Some(hi.map_or(value, |hi| hi.min(value))) } else { *hi };
    }
    let mut lines = vec![
        "# Translated from SMT-LIB. The claim holds if the assertions have no model.".to_owned(),
    ];
    let mut names = Vec::new();
    for (variable, range) in
        script.variables.iter().zip(&ranges).filter(|(variable, _)| !variable.is_eliminated)
    {
        let end = |side: usize, word| match range[side] {
            None if variable.is_used => {
                Err((variable.offset, Fault::Unbounded(variable.name.to_owned(), word)))
            }
            end => Ok(end.unwrap_or(Rational::ZERO)),
        };
        let (lo, hi) = (end(0, "lower")?, end(1, "upper")?);
        lines.push(format!(
            "var {} in [{}, {}]",
            variable.identifier,
            exact_text(lo),
            exact_text(hi.max(lo))
        ));
        names.push(variable.name.to_owned());
    }
    // A range cannot say that a bound is strict, nor that two bounds contradict each other.
    let is_in_range = |comparison: &Comparison, bound: &Option<Bound>| {
        comparison.relation.ends_with('=')
            && bound.as_ref().is_some_and(|it| ranges[it.variable][0] <= ranges[it.variable][1])
    };
    let mut rest: Vec<_> = script
        .assertions
        .iter()
        .zip(&bounds)
        .filter(|(it, bound)| !is_in_range(it, bound))
        .collect();
    // What is always defined goes first, so that it guards the quotients and roots.
    rest.sort_by_key(|(it, bound)| (it.left.is_partial || it.right.is_partial, bound.is_none()));
    let mut written = BTreeSet::new();
    let mut goal = None;
    for (position, (Comparison { left, relation, right }, _)) in rest.iter().enumerate() {
        let (mut pending, mut needed) =
            ([left.lets.clone(), right.lets.clone()].concat(), BTreeSet::new());
        while let Some(index) = pending.pop() {
            if written.insert(index) && needed.insert(index) {
                pending.extend(&script.terms.lets[index].lets);
            }
        }
        lines.extend(
            needed.iter().map(|&index| {
                format!("let {LET_PREFIX}{index} = {}", script.terms.lets[index].text)
            }),
        );
        match negated(relation).filter(|_| position + 1 == rest.len()) {
            Some(opposite) => goal = Some(format!("show {} {opposite} {}", left.text, right.text)),
            None => lines.push(format!("assume {} {relation} {}", left.text, right.text)),
        }
    }
    lines.push(goal.unwrap_or_else(|| "show 0 < 0".to_owned()));
    Ok(Translation { claim: lines.join("\n") + "\n", names })
}
