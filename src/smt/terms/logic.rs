//! Comparisons, connectives and `ite`.

use std::cmp::Ordering;
use std::collections::{HashMap, HashSet};

use super::{Function, Id, Term, Terms};
use crate::exact::Rational;

/// Whether it holds where the left side is less, equal and greater.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::smt) struct Relation([bool; 3]);

impl Relation {
    pub const BELOW: Self = Self([true, false, false]);
    pub const AT_MOST: Self = Self([true, true, false]);
    pub const EQUAL: Self = Self([false, true, false]);
    pub const DIFFERS: Self = Self([true, false, true]);
    pub const AT_LEAST: Self = Self([false, true, true]);
    pub const ABOVE: Self = Self([false, false, true]);

    pub fn holds(self, order: Ordering) -> bool {
        self.0[(order as i8 + 1) as usize]
    }

    /// As claims write it.
    pub fn symbol(self) -> &'static str {
        match self {
            Self::BELOW => "<",
            Self::AT_MOST => "<=",
            Self::EQUAL => "==",
            Self::AT_LEAST => ">=",
            Self::ABOVE => ">",
            _ => "!=",
        }
    }
}

/// An end of a range.
#[derive(Clone, PartialEq)]
pub(in crate::smt) struct Bound {
    pub value: Rational,
    pub is_open: bool,
}

impl Terms {
    /// The formula that compares a term with a number.
    pub fn compare(&mut self, id: Id, relation: Relation, bound: Rational) -> Id {
        if let Some(value) = self.constant(id) {
            return self.boolean(relation.holds(value.cmp(&bound)));
        }
        let (offset, scale, core) = self.split(id);
        let Relation([less, equal, greater]) = relation;
        let relation = if scale > 0 { relation } else { Relation([greater, equal, less]) };
        let bound = (bound - offset) / scale;
        if let Term::Call(Function::Sqrt, radicand) = self[core].term.clone()
            && self[radicand[0]].size < 8
            && self.is_nonnegative(radicand[0])
        {
            // This may bound a variable. The limit on the size keeps squares of squares short.
            return match bound.cmp0() {
                Ordering::Less => self.boolean(relation.holds(Ordering::Greater)),
                _ => self.compare(radicand[0], relation, bound.square()),
            };
        }
        self.intern(Term::Compare(core, relation, bound))
    }

    pub fn relate(&mut self, left: Id, relation: Relation, right: Id) -> Id {
        let difference = self.difference(left, right);
        self.compare(difference, relation, Rational::new())
    }

    pub fn boolean(&mut self, value: bool) -> Id {
        self.intern(Term::Junction { all: value, parts: Vec::new() })
    }

    /// The value of `true` or `false`.
    pub fn truth(&self, id: Id) -> Option<bool> {
        match &self[id].term {
            Term::Junction { all, parts } if parts.is_empty() => Some(*all),
            _ => None,
        }
    }

    pub fn not(&mut self, id: Id) -> Id {
        match (self[id].term.clone(), self.truth(id)) {
            (_, Some(value)) => self.boolean(!value),
            (Term::Not(inner), _) => inner,
            (Term::Compare(a, Relation(signs), bound), _) => {
                self.intern(Term::Compare(a, Relation(signs.map(|holds| !holds)), bound))
            }
            _ => self.intern(Term::Not(id)),
        }
    }

    /// The conjunction if `all`, and otherwise the disjunction.
    pub fn junction(&mut self, all: bool, mut parts: Vec<Id>) -> Id {
        if parts.iter().any(|&part| self.truth(part) == Some(!all)) {
            return self.boolean(!all);
        }
        parts.retain(|&part| self.truth(part).is_none());
        parts.sort_by_key(|&part| self.rank(part));
        parts.dedup();
        match parts[..] {
            [only] => only,
            _ => self.intern(Term::Junction { all, parts }),
        }
    }

    /// Orders formulas so that one that may guard another's terms tends to come before it.
    pub fn rank(&self, id: Id) -> (bool, u64, Id) {
        (self[id].is_partial, self[id].size, id)
    }

    /// `ite`, of two terms or of two formulas.
    pub fn choice(&mut self, test: Id, then: Id, otherwise: Id) -> Id {
        match self.truth(test) {
            Some(false) => return otherwise,
            Some(true) => return then,
            None if then == otherwise => return then,
            None => {}
        }
        if self[then].term.is_formula() {
            let cases = [vec![test, then], vec![self.not(test), otherwise]];
            let cases = cases.map(|case| self.junction(true, case));
            return self.junction(false, cases.into());
        }
        self.extremum(test, then, otherwise)
            .unwrap_or_else(|| self.intern(Term::Choice(test, then, otherwise)))
    }

    /// An `ite` whose test compares its branches is `max`, `min` or `abs`, and so continuous.
    fn extremum(&mut self, test: Id, then: Id, otherwise: Id) -> Option<Id> {
        let is_larger = [
            (Relation::AT_LEAST, true),
            (Relation::ABOVE, true),
            (Relation::AT_MOST, false),
            (Relation::BELOW, false),
        ];
        let (_, is_larger) =
            is_larger.into_iter().find(|it| self.relate(then, it.0, otherwise) == test)?;
        if self.scaled(otherwise, -1) == then {
            let size = self.call(Function::Abs, &[then.min(otherwise)]);
            return Some(self.scaled(size, if is_larger { 1 } else { -1 }));
        }
        let function = if is_larger { Function::Max } else { Function::Min };
        Some(self.call(function, &[then, otherwise]))
    }

    /// Formulas that together say the same, and are not conjunctions.
    pub fn conjuncts(&mut self, formula: Id) -> Vec<Id> {
        let (mut found, mut seen, mut pending) = (Vec::new(), HashSet::new(), vec![formula]);
        while let Some(id) = pending.pop() {
            if !seen.insert(id) {
                continue;
            }
            match self[id].term.clone() {
                Term::Junction { all: true, parts } => pending.extend(parts),
                Term::Not(inner) => match self[inner].term.clone() {
                    Term::Junction { all: false, parts } => {
                        pending.extend(parts.into_iter().map(|part| self.not(part)))
                    }
                    _ => found.push(id),
                },
                _ => found.push(id),
            }
        }
        found
    }

    /// The lower and the upper bound that a formula puts on a term.
    pub fn as_bounds(&self, formula: Id) -> Option<(Id, [Option<Bound>; 2])> {
        let Term::Compare(id, Relation([less, equal, greater]), ref value) = self[formula].term
        else {
            return None;
        };
        let end = |is_unbounded: bool| {
            (!is_unbounded).then(|| Bound { value: value.clone(), is_open: !equal })
        };
        (!less || !greater).then(|| (id, [end(less), end(greater)]))
    }

    /// From now on, terms need only be right where this formula holds.
    pub fn assume(&mut self, formula: Id) {
        let Some((id, ends)) = self.as_bounds(formula) else { return };
        let known = self.bounds.entry(id).or_default();
        for ((known, new), tighter) in
            known.iter_mut().zip(ends).zip([Ordering::Greater, Ordering::Less])
        {
            let Some(new) = new else { continue };
            let is_tighter = |old: &Bound| {
                new.value.cmp(&old.value) == tighter || (new.value == old.value && new.is_open)
            };
            if known.as_ref().is_none_or(is_tighter) {
                *known = Some(new);
            }
        }
    }

    /// The tightest bounds that have been assumed.
    pub fn bounds(&self, id: Id) -> [Option<Bound>; 2] {
        self.bounds.get(&id).cloned().unwrap_or_default()
    }

    /// Whether that is a constant's sign, or follows from an assumed bound.
    pub fn is_nonnegative(&mut self, id: Id) -> bool {
        if let Some(value) = self.constant(id) {
            return *value >= 0;
        }
        let (offset, scale, core) = self.split(id);
        let end = &self.bounds(core)[usize::from(scale < 0)];
        end.as_ref().is_some_and(|end| offset + scale * &end.value >= 0)
    }

    /// A formula that, where it holds, lets all of `formulas` be evaluated from left to right
    /// with no function outside its domain. It does not itself depend on values there.
    pub fn definedness(&mut self, formulas: &[Id]) -> Id {
        let mut defined = HashMap::new();
        for id in self.subterms(formulas) {
            let formula = match self[id].term.clone() {
                _ if !self[id].is_partial => self.boolean(true),
                Term::Choice(test, then, otherwise) => {
                    let taken = self.choice(test, defined[&then], defined[&otherwise]);
                    self.junction(true, vec![defined[&test], taken])
                }
                Term::Junction { all, parts } => {
                    parts.iter().rev().fold(self.boolean(true), |rest, &part| {
                        let decides = if all { self.not(part) } else { part };
                        let rest = self.junction(false, vec![decides, rest]);
                        self.junction(true, vec![defined[&part], rest])
                    })
                }
                term => {
                    let operands = term.operands().into_iter().map(|operand| defined[&operand]);
                    self.junction(true, operands.chain(self[id].domain).collect())
                }
            };
            defined.insert(id, formula);
        }
        self.junction(true, formulas.iter().map(|formula| defined[formula]).collect())
    }
}
