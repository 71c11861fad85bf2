//! Bounds on variables that follow from other assertions, as in 0 ≤ x ≤ y ≤ 1 or x² + y² < 1.

use std::cmp::Ordering;

use itertools::Itertools;

use super::terms::{Bound, Id, Relation, Term, Terms};
use crate::exact::{Rational, size_in_bits};

/// A longer bound would make every box's numbers long.
const MAX_BITS: u32 = 256;

/// Formulas that follow from this one and the assumed bounds, and each give a variable an end that
/// it lacks.
pub(super) fn implied(terms: &mut Terms, formula: Id) -> Vec<Id> {
    let Term::Compare(core, relation, bound) = terms[formula].term.clone() else {
        return Vec::new();
    };
    let parts = match terms[core].term.clone() {
        Term::Sum(constant, parts) if constant == 0 => parts,
        _ => vec![(core, 1.into())],
    };
    let mut found = Vec::new();
    for (sign, excluded) in [(1, Ordering::Greater), (-1, Ordering::Less)] {
        if relation.holds(excluded) {
            continue;
        }
        // Σ c·t ≤ bound, so each c·t is at most the bound less the least values of the others.
        let parts = parts.iter().map(|(id, c)| (*id, c.clone() * sign)).collect_vec();
        let least = parts.iter().map(|(id, c)| least(terms, *id, c)).collect_vec();
        let unbounded = least.iter().filter(|it| it.is_none()).count();
        let open = least.iter().flatten().filter(|it| it.is_open).count();
        let room =
            bound.clone() * sign - least.iter().flatten().map(|it| &it.value).sum::<Rational>();
        for ((id, c), own) in parts.iter().zip(&least) {
            if unbounded == usize::from(own.is_none()) {
                let value =
                    (own.as_ref().map_or(Rational::ZERO, |own| &own.value).clone() + &room) / c;
                let is_open = !relation.holds(Ordering::Equal)
                    || open > usize::from(own.as_ref().is_some_and(|it| it.is_open));
                found.extend(ends(terms, *id, *c > 0, Bound { value, is_open }));
            }
        }
    }
    found
}

/// A lower bound on a multiple of a term.
fn least(terms: &Terms, id: Id, factor: &Rational) -> Option<Bound> {
    let [lo, hi] = terms.bounds(id);
    let is_square =
        matches!(terms[id].term, Term::Power(_, exponent) if exponent.is_multiple_of(2));
    let lo = lo.or(is_square.then(|| Bound { value: Rational::new(), is_open: false }));
    (if *factor > 0 { lo } else { hi }).map(|end| Bound { value: end.value * factor, ..end })
}

/// The missing ends that a bound on a variable, or an upper bound on its even power, gives it.
fn ends(terms: &mut Terms, id: Id, is_upper: bool, bound: Bound) -> Vec<Id> {
    let (variable, sides) = match terms[id].term {
        Term::Power(base, exponent) if is_upper && exponent.is_multiple_of(2) => {
            let ceiling = bound.value.max(Rational::new()).ceil().into_numer_denom().0;
            let (root, rest) = ceiling.root_rem(0.into(), exponent);
            let size = Rational::from(root + u8::from(rest != 0));
            let end = |value| Bound { value, is_open: false };
            (base, vec![(false, end(-size.clone())), (true, end(size))])
        }
        _ => (id, vec![(is_upper, bound)]),
    };
    let known = terms.bounds(variable);
    let is_variable = matches!(terms[variable].term, Term::Variable(_));
    let wanted = sides.into_iter().filter(|(is_upper, end)| {
        is_variable
            && known[usize::from(*is_upper)].is_none()
            && size_in_bits(&end.value) <= MAX_BITS
    });
    let relations = [[Relation::AT_LEAST, Relation::ABOVE], [Relation::AT_MOST, Relation::BELOW]];
    wanted
        .map(|(is_upper, end)| {
            terms.compare(
                variable,
                relations[usize::from(is_upper)][usize::from(end.is_open)],
                end.value,
            )
        })
        .collect()
}
