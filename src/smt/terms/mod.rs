//! Real terms and formulas in a normal form, in which equal ones share an [`Id`].
//!
//! Outside its domain a function has some value that nobody knows, the same for the same
//! arguments. Every rewriting here holds whatever those values are: `t − t` is 0 for any `t`, but
//! `x/x` is left alone.

mod arithmetic;
mod function;
mod logic;
mod value;

use std::collections::{BTreeSet, HashMap};

pub(super) use function::Function;
pub(super) use logic::{Bound, Relation};
pub(crate) use value::Value;

use crate::check::proof::polynomial::Polynomial;
use crate::exact::{Rational, size_in_bits};

/// A term refers only to terms with a lower one.
pub(super) type Id = usize;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Term {
    Variable(usize),
    /// A constant plus multiples of terms.
    Sum(Rational, Vec<(Id, Rational)>),
    Product(Id, Id),
    /// The exponent is at least 2.
    Power(Id, u32),
    Call(Function, Vec<Id>),
    /// A formula, the term where it holds, and the term where it fails.
    Choice(Id, Id, Id),
    Compare(Id, Relation, Rational),
    Not(Id),
    /// A conjunction if `all`, and otherwise a disjunction. Parts that are always defined come first.
    Junction {
        all: bool,
        parts: Vec<Id>,
    },
}

pub(super) struct Entry {
    pub term: Term,
    /// The number of operations when nothing is shared.
    pub size: u64,
    /// Whether some function in it may be outside its domain.
    pub is_partial: bool,
    /// For a call that may be outside its domain, the formula that says that it is inside.
    pub domain: Option<Id>,
    /// The size of its longest coefficient.
    bits: u32,
    /// The term multiplied out, if it is a short polynomial in other terms.
    expansion: Option<Polynomial>,
}

#[derive(Default)]
pub(super) struct Terms {
    entries: Vec<Entry>,
    known: HashMap<Term, Id>,
    /// The first term that had each expansion, up to a factor and a constant.
    by_expansion: HashMap<Polynomial, Id>,
    /// The lower and upper bounds that may be taken for granted.
    bounds: HashMap<Id, [Option<Bound>; 2]>,
    /// About the bytes of memory in use.
    pub bytes: usize,
}

impl std::ops::Index<Id> for Terms {
    type Output = Entry;

    fn index(&self, id: Id) -> &Entry {
        &self.entries[id]
    }
}

impl Term {
    pub fn operands(&self) -> Vec<Id> {
        match *self {
            Self::Variable(_) => Vec::new(),
            Self::Sum(_, ref parts) => parts.iter().map(|part| part.0).collect(),
            Self::Product(a, b) => vec![a, b],
            Self::Power(a, _) | Self::Compare(a, ..) | Self::Not(a) => vec![a],
            Self::Choice(condition, then, otherwise) => vec![condition, then, otherwise],
            Self::Call(_, ref parts) | Self::Junction { ref parts, .. } => parts.clone(),
        }
    }

    pub fn is_formula(&self) -> bool {
        matches!(self, Self::Compare(..) | Self::Not(_) | Self::Junction { .. })
    }
}

impl Terms {
    fn intern(&mut self, term: Term) -> Id {
        self.intern_with(term, None, None)
    }

    fn intern_with(&mut self, term: Term, domain: Option<Id>, expansion: Option<Polynomial>) -> Id {
        if let Some(&id) = self.known.get(&term) {
            return id;
        }
        let operands = term.operands();
        let bits = match &term {
            Term::Sum(constant, parts) => parts
                .iter()
                .map(|part| size_in_bits(&part.1))
                .fold(size_in_bits(constant), u32::max),
            _ => 0,
        };
        self.bytes += 256
            + (1 + operands.len()) * (128 + bits as usize / 4)
            + expansion.as_ref().map_or(0, |it| 256 * it.len());
        self.known.insert(term.clone(), self.entries.len());
        self.entries.push(Entry {
            size: operands.iter().fold(1, |size: u64, &id| size.saturating_add(self[id].size)),
            is_partial: domain.is_some() || operands.iter().any(|&id| self[id].is_partial),
            term,
            domain,
            bits,
            expansion,
        });
        self.entries.len() - 1
    }

    pub fn variable(&mut self, index: usize) -> Id {
        self.intern(Term::Variable(index))
    }

    /// The `roots` and all that is reached from them through `next`, operands first.
    pub fn reach(roots: &[Id], mut next: impl FnMut(Id) -> Vec<Id>) -> BTreeSet<Id> {
        let (mut found, mut pending) = (BTreeSet::new(), roots.to_vec());
        while let Some(id) = pending.pop() {
            if found.insert(id) {
                pending.extend(next(id));
            }
        }
        found
    }

    /// The `roots` and their subterms, operands first.
    pub fn subterms(&self, roots: &[Id]) -> BTreeSet<Id> {
        Self::reach(roots, |id| self[id].term.operands())
    }

    /// Makes a term of another collection here, given where its operands are.
    pub fn copy(&mut self, term: &Term, new: impl Fn(Id) -> Id) -> Id {
        let all_new = |ids: &[Id]| ids.iter().map(|&id| new(id)).collect::<Vec<_>>();
        match *term {
            Term::Variable(index) => self.variable(index),
            Term::Sum(ref constant, ref parts) => {
                self.sum(constant.clone(), parts.iter().map(|(id, c)| (new(*id), c.clone())))
            }
            Term::Product(a, b) => self.product(new(a), new(b)),
            Term::Power(a, exponent) => self.power(new(a), exponent),
            Term::Call(function, ref arguments) => self.call(function, &all_new(arguments)),
            Term::Choice(test, a, b) => self.choice(new(test), new(a), new(b)),
            Term::Compare(a, relation, ref bound) => self.compare(new(a), relation, bound.clone()),
            Term::Not(a) => self.not(new(a)),
            Term::Junction { all, ref parts } => self.junction(all, all_new(parts)),
        }
    }
}
