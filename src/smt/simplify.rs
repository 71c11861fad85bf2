//! Simplifies the assertions of one check, and solves the equations that define a variable.

use std::collections::HashMap;

use itertools::Itertools;

use super::bounds;
use super::script::{Assertion, Check, Script};
use super::terms::{Function, Id, Relation, Term, Terms};
use crate::exact::Rational;

/// A round follows a whole chain of equations or bounds that comes in a good order, so few are needed.
const MAX_ROUNDS: usize = 16;

/// Assertions that have the same models as a check's.
#[derive(Default)]
pub(super) struct System {
    pub terms: Terms,
    /// No conjunctions. All are assumed in `terms`.
    pub conjuncts: Vec<Assertion>,
    /// The variables that are gone, each with its value in terms of the others.
    pub solved: Vec<(usize, Id)>,
}

impl System {
    pub fn new(script: &Script, check: &Check, solves_equations: bool) -> Self {
        let mut system = Round::new(&script.terms).finish(&check.assertions, &[]);
        // The last round solves nothing, and so sees every bound before the terms that need it.
        for round in 1..=MAX_ROUNDS {
            let mut next = Round::new(&system.terms);
            let mut conjuncts = system.conjuncts.clone();
            if solves_equations && round < MAX_ROUNDS {
                conjuncts.retain(|&conjunct| !next.solve(conjunct));
            }
            let is_last = next.new.solved.is_empty();
            system = next.finish(&conjuncts, &system.solved);
            if is_last {
                break;
            }
        }
        for _ in 0..MAX_ROUNDS {
            let conjuncts = system.conjuncts.clone();
            for &(formula, offset) in &conjuncts {
                for bound in bounds::implied(&mut system.terms, formula) {
                    system.assert((bound, offset));
                }
            }
            if system.conjuncts.len() == conjuncts.len() {
                break;
            }
        }
        system
    }

    fn assert(&mut self, (formula, offset): Assertion) {
        for conjunct in self.terms.conjuncts(formula) {
            self.terms.assume(conjunct);
            self.conjuncts.push((conjunct, offset));
        }
    }
}

/// Copies assertions one by one. Each is rewritten under those before it, and never under itself,
/// so together they keep their meaning.
struct Round<'a> {
    old: &'a Terms,
    new: System,
    copies: HashMap<Id, Id>,
}

impl<'a> Round<'a> {
    fn new(old: &'a Terms) -> Self {
        Self { old, new: System::default(), copies: HashMap::new() }
    }

    /// The subterms that have no copy yet, operands first.
    fn missing(&self, roots: &[Id]) -> Vec<Id> {
        let is_missing = |id: &Id| !self.copies.contains_key(id);
        let next = |id| if is_missing(&id) { self.old[id].term.operands() } else { Vec::new() };
        Terms::reach(roots, next).into_iter().filter(is_missing).collect()
    }

    fn copy(&mut self, root: Id) -> Id {
        for id in self.missing(&[root]) {
            let copy = self.new.terms.copy(&self.old[id].term, |operand| self.copies[&operand]);
            self.copies.insert(id, copy);
        }
        self.copies[&root]
    }

    fn finish(mut self, assertions: &[Assertion], solved: &[(usize, Id)]) -> System {
        let old = self.old;
        for &(formula, offset) in assertions.iter().sorted_by_key(|it| old.rank(it.0)) {
            let copy = self.copy(formula);
            self.new.assert((copy, offset));
        }
        for &(variable, value) in solved {
            let copy = self.copy(value);
            self.new.solved.push((variable, copy));
        }
        self.new.conjuncts = self.new.conjuncts.into_iter().unique_by(|it| it.0).collect();
        self.new
    }

    /// Takes an equation v = E as the definition of v, or vⁿ = E if the sign of v is asserted.
    /// The second is how standard SMT-LIB says that v is a root.
    fn solve(&mut self, (formula, offset): Assertion) -> bool {
        let old = self.old;
        let Term::Compare(core, Relation::EQUAL, ref bound) = old[formula].term else {
            return false;
        };
        let parts = match &old[core].term {
            // This is a range already.
            Term::Variable(_) => return false,
            Term::Sum(_, parts) => parts.clone(),
            _ => vec![(core, 1.into())],
        };
        let unknowns = parts.iter().enumerate().filter_map(|(position, part)| {
            let (id, root) = match old[part.0].term {
                // Were v used nowhere else, nothing would ask for E to be defined.
                Term::Variable(_) if !old[core].is_partial => (part.0, None),
                Term::Power(id, degree) => match old.bounds(id) {
                    [Some(lo), _] if lo.value >= 0 => (id, Some((1, degree))),
                    [_, Some(hi)] if hi.value <= 0 && degree.is_multiple_of(2) => {
                        (id, Some((-1, degree)))
                    }
                    _ => return None,
                },
                _ => return None,
            };
            let Term::Variable(variable) = old[id].term else { return None };
            Some((position, id, variable, root))
        });
        // A variable with a range is worth more to the search than one without.
        let unknowns = unknowns.sorted_by_key(|it| {
            (old.bounds(it.1).iter().flatten().count(), it.3.is_some(), usize::MAX - it.2)
        });
        for (position, id, variable, root) in unknowns {
            let mut rest = parts.clone();
            let (_, coefficient) = rest.remove(position);
            if self.copies.contains_key(&id)
                || self.missing(&rest.iter().map(|it| it.0).collect_vec()).contains(&id)
            {
                continue;
            }
            let rest =
                rest.into_iter().map(|(id, c)| (self.copy(id), -c / &coefficient)).collect_vec();
            let mut value = self.new.terms.sum(bound.clone() / &coefficient, rest);
            if let Some((sign, degree)) = root {
                let has_root = self.new.terms.compare(value, Relation::AT_LEAST, Rational::new());
                self.new.assert((has_root, offset));
                let exponent = self.new.terms.number((1, degree));
                let root = self.new.terms.call(Function::Raise, &[value, exponent]);
                value = self.new.terms.scaled(root, sign);
            }
            self.copies.insert(id, value);
            self.new.solved.push((variable, value));
            return true;
        }
        false
    }
}
