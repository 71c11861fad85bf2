//! A box's problem as polynomials: what is not negative at a solution, and what is zero.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;

use super::atom::Atom;
use super::exact::{Monomial, Polynomial};
use super::expand::Expander;
use super::proof::{Expression, Known, Proof, number, product, square, sum};
use super::work::Work;
use crate::certificate::proof::{Postfix, Step};
use crate::claim::{Node, Problem};
use crate::exact::{Interval, Rational};

/// The value of each atom at a point where the claim is tight.
pub(super) type Zero = BTreeMap<Node, Rational>;

/// Why a polynomial is zero at every solution.
#[derive(Clone)]
enum Reason {
    /// The checker reduces it to zero.
    Definition,
    /// Its range is 0 alone.
    Fixed,
    /// Proofs of it and of its opposite.
    Equation(Proof, Proof),
}

#[derive(Clone)]
pub(super) struct System {
    pub atoms: BTreeMap<Node, Atom>,
    /// The facts that are no equations, reduced by the relations. The denial is last.
    pub facts: Vec<Known>,
    /// What the atoms' ranges say, and no fact does.
    pub sides: Vec<Known>,
    relations: Vec<(Polynomial, Reason)>,
}

impl System {
    /// An assumption that is too large to write out is left out.
    pub fn new(problem: &Problem<Rational>, ranges: &[Interval], work: &Work<'_>) -> Option<Self> {
        let mut facts = Vec::new();
        for (index, fact) in problem.facts.iter().enumerate().rev() {
            match work
                .share(2, |work| Expander { tape: &problem.tape, ranges, work }.fact(index, fact))
            {
                Some(known) => facts.insert(0, known),
                None if index >= problem.assumptions => return None,
                None => {}
            }
        }
        let mut system = Self {
            atoms: BTreeMap::new(),
            facts: Vec::new(),
            sides: Vec::new(),
            relations: Vec::new(),
        };
        let mut pending: BTreeSet<Node> =
            facts.iter().flat_map(|fact| fact.value.nodes()).collect();
        let mut definitions = Vec::new();
        while let Some(node) = pending.pop_last() {
            system.atoms.insert(node, Atom::new(&problem.tape, node, &ranges[node]));
            if let Some(relation) =
                work.share(4, |work| Expander { tape: &problem.tape, ranges, work }.relation(node))
            {
                pending.extend(relation.nodes().range(..node));
                definitions.push(relation);
            }
        }
        let mut sides = Vec::new();
        for (&node, Atom { range, .. }) in &system.atoms {
            let distance =
                |end: &Rational| Polynomial::node(node) - &Polynomial::constant(end.clone());
            match range {
                [Some(lo), Some(hi)] if lo == hi => {
                    system.relations.push((distance(lo), Reason::Fixed))
                }
                [lo, hi] => {
                    sides.extend(lo.iter().map(distance).chain(hi.iter().map(|hi| -&distance(hi))))
                }
            }
        }
        for definition in definitions {
            system.relations.push((system.framed(definition, work)?, Reason::Definition));
        }
        for Known { value, proof } in facts {
            let value = system.framed(value, work)?;
            system.add_fact(Known { value, proof }, work)?;
        }
        // An equation reduces the facts before it too.
        for fact in std::mem::take(&mut system.facts) {
            system.add_fact(fact, work)?;
        }
        for value in sides {
            let side = Known { proof: Proof::evident(system.expression(&value)), value };
            let side = system.normalised(side, work)?;
            if side.value.degree() > 0 && system.facts.iter().all(|fact| fact.value != side.value) {
                system.sides.push(side);
            }
        }
        Some(system)
    }

    /// Makes it the last fact, or an equation if its opposite is there.
    pub fn add_fact(&mut self, fact: Known, work: &Work<'_>) -> Option<()> {
        let fact = self.normalised(fact, work)?;
        let opposite = -&fact.value;
        let is_opposite = |other: &Known| other.value == opposite && !other.is_strict();
        match self
            .facts
            .iter()
            .position(is_opposite)
            .filter(|_| !fact.is_strict() && opposite.degree() > 0)
        {
            Some(position) => {
                let other = self.facts.remove(position);
                self.relations.push((fact.value, Reason::Equation(fact.proof, other.proof)));
            }
            None => {
                self.facts.retain(|other| {
                    other.value != fact.value || (other.is_strict() && !fact.is_strict())
                });
                self.facts.push(fact);
            }
        }
        Some(())
    }

    /// The system without these facts, and without the atoms that only linear facts then have.
    /// Nothing if that is all of it.
    pub fn part(&self, dropped: &[usize]) -> Option<Self> {
        let facts =
            self.facts.iter().enumerate().filter(|it| !dropped.contains(&it.0)).map(|it| it.1);
        let nonlinear = facts.clone().map(|fact| &fact.value).filter(|value| value.degree() > 1);
        let atoms: BTreeSet<Node> =
            nonlinear.chain(self.relations()).flat_map(Polynomial::nodes).collect();
        let is_kept = |known: &&Known| known.value.nodes().is_subset(&atoms);
        let part = Self {
            atoms: self
                .atoms
                .iter()
                .filter(|it| atoms.contains(it.0))
                .map(|(&node, atom)| (node, atom.clone()))
                .collect(),
            facts: facts
                .filter(is_kept)
                .cloned()
                .sorted_by_key(|fact| fact.value.degree() > 1)
                .collect(),
            sides: self.sides.iter().filter(is_kept).cloned().collect(),
            relations: self.relations.clone(),
        };
        (part.facts.len() < self.facts.len() && !atoms.is_empty()).then_some(part)
    }

    /// Reduced, and with a leading coefficient of ±1.
    fn normalised(&self, known: Known, work: &Work<'_>) -> Option<Known> {
        let known = self.reduce(known, work)?;
        match known.value.leading().map(|lead| lead.1.clone().abs().recip()) {
            Some(factor) if factor != 1 => known.scaled(factor, work),
            _ => Some(known),
        }
    }

    fn framed(&self, polynomial: Polynomial, work: &Work<'_>) -> Option<Polynomial> {
        let mut moved = self.atoms.iter().filter(|(_, atom)| atom.offset != 0 || atom.scale != 1);
        moved.try_fold(polynomial, |polynomial, (&node, atom)| {
            let value = Polynomial::node(node).scaled(&atom.scale)
                + &Polynomial::constant(atom.offset.clone());
            polynomial.substituted(node, &value, work)
        })
    }

    /// What stands for this value of the node.
    pub fn coordinate(&self, node: Node, value: &Rational) -> Rational {
        let atom = &self.atoms[&node];
        (value.clone() - &atom.offset) / &atom.scale
    }

    /// The node's value at this coordinate.
    pub fn value_at(&self, node: Node, coordinate: &Rational) -> Rational {
        let atom = &self.atoms[&node];
        coordinate.clone() * &atom.scale + &atom.offset
    }

    /// The degree that an identity has at least, if it is to use the last fact or equation.
    pub fn degree(&self) -> usize {
        let denial = self.facts.last().map_or(0, |denial| denial.value.degree());
        let equations = self.relations.iter().filter(|it| matches!(it.1, Reason::Equation(..)));
        equations.map(|it| it.0.degree()).fold(denial, usize::max)
    }

    /// The polynomial in the checker's terms, with powers as squares.
    pub fn expression(&self, polynomial: &Polynomial) -> Expression {
        let power = |(node, exponent): (Node, usize)| {
            let Atom { offset, scale, .. } = &self.atoms[&node];
            let base = product([
                sum([vec![Postfix::Node(node)], number(-offset.clone())]),
                number(scale.clone().recip()),
            ]);
            [vec![square(base.clone()); exponent / 2], vec![base; exponent % 2]].concat()
        };
        let term = |(monomial, c): (&Monomial, &Rational)| {
            product([number(c.clone())].into_iter().chain(monomial.powers().flat_map(power)))
        };
        sum(polynomial.terms().map(term))
    }

    /// As [`Self::expression`], nested by the powers of one node.
    pub fn horner_form(&self, polynomial: &Polynomial, node: Node) -> Expression {
        let base = self.expression(&Polynomial::node(node));
        let coefficients = polynomial.in_powers_of(node);
        let terms = coefficients.iter().rev().map(|coefficient| self.expression(coefficient));
        let nested = terms.reduce(|outer, term| sum([product([outer, base.clone()]), term]));
        nested.unwrap_or_else(|| number(0))
    }

    pub fn square(&self, base: &Polynomial, work: &Work<'_>) -> Option<Known> {
        if base.degree() == 0 {
            return Some(Known::number(base.constant_term().clone().square()));
        }
        Some(Known {
            value: base.times(base, work)?,
            proof: Proof::evident(square(self.expression(base))),
        })
    }

    /// The facts and the sides.
    pub fn known(&self) -> impl DoubleEndedIterator<Item = &Known> + Clone {
        self.sides.iter().chain(&self.facts)
    }

    pub fn relations(&self) -> Vec<&Polynomial> {
        self.relations.iter().map(|relation| &relation.0).collect()
    }

    pub fn remainder(&self, polynomial: Polynomial, work: &Work<'_>) -> Option<Polynomial> {
        Some(polynomial.divided(&self.relations(), work)?.0)
    }

    /// Takes multiples of the relations away, with proofs that these are zero.
    pub fn reduce(&self, Known { value, mut proof }: Known, work: &Work<'_>) -> Option<Known> {
        let (value, quotients) = value.divided(&self.relations(), work)?;
        for (quotient, (relation, reason)) in quotients.iter().zip(&self.relations) {
            let factor = || self.expression(&-quotient);
            proof = match reason {
                _ if quotient.is_zero() => proof,
                Reason::Definition => proof,
                Reason::Fixed => {
                    proof.plus(Proof::evident(product([self.expression(relation), factor()])))
                }
                Reason::Equation(above, below) => {
                    // A factor q of either sign is (q + 1/4)² − (q − 1/4)².
                    let part = |side: &Proof, shift| {
                        side.times(
                            &Proof::evident(square(sum([factor(), number((shift, 4))]))),
                            work,
                        )
                    };
                    proof.plus(part(above, 1)?).plus(part(below, -1)?)
                }
            };
        }
        Some(Known { value, proof })
    }

    /// The step that closes the box, if this is positive and reduces to zero or less.
    pub fn contradiction(&self, known: Known, work: &Work<'_>) -> Option<Step> {
        let Known { value, proof } = self.reduce(known, work)?;
        let excess = -value.constant_term().clone();
        (value.degree() == 0 && excess >= 0)
            .then(|| proof.plus(Proof::number(excess)).into_step())?
    }
}
