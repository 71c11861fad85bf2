//! A point to be verified, and how it is put to the checker.

use itertools::Itertools;

use crate::certificate::proof::{Equality, Equation, Postfix, Term, Witness};
use crate::check::proof::polynomial::{Expander, Monomial, Polynomial, add, margin, term};
use crate::claim::{Claim, Fact};
use crate::exact::Rational;

/// The highest degree of a multiplier that makes one equation of others, and the most unknowns.
const MAX_DEGREE: usize = 4;
const MAX_UNKNOWNS: usize = 400;

#[derive(Clone)]
pub(in crate::prove) struct Proposal {
    pub point: Vec<Rational>,
    pub equations: Vec<Equation>,
    /// Equalities that seem to follow from the equations.
    pub redundant: Vec<Equality>,
    /// The precision that its verification needs.
    pub bits: u32,
}

impl Proposal {
    pub fn at(point: Vec<Rational>, bits: u32) -> Self {
        Self { point, equations: Vec::new(), redundant: Vec::new(), bits }
    }

    /// The witness, with no value attained, and its precision.
    pub fn witness(self, claim: &Claim, refutes: bool) -> (Witness, u32) {
        let Self { point, mut equations, redundant, bits } = self;
        let consequences: Vec<_> = redundant
            .into_iter()
            .filter_map(|it| Some((it.clone(), combination(claim, &equations, &it)?)))
            .collect();
        // Version 1 of the certificate knows only assumptions, and only for an optimum.
        let is_first = !refutes && !claim.is_extended && consequences.is_empty();
        for Equation { equality, .. } in equations.iter_mut().filter(|_| is_first) {
            if let Equality::Node(node, value) = equality
                && let Some(index) =
                    claim.assumptions.iter().position(|it| it.node == *node && it.bound == *value)
            {
                *equality = Equality::Assumption(index);
            }
        }
        (Witness { point, equations, consequences, ..Witness::default() }, bits)
    }
}

/// A multiple of an equation, reduced by those before it, and the multipliers that make it.
type Row = (Polynomial, Vec<Polynomial>);

/// Multipliers of the equations that add up to the `wanted` one, by elimination.
fn combination(claim: &Claim, equations: &[Equation], wanted: &Equality) -> Option<Vec<Term>> {
    let mut expander = Expander::default();
    let mut expand = |equality: &Equality| {
        let Equality::Node(node, value) = equality else { return None };
        let (polynomial, reciprocals) =
            expander.expand(&claim.tape, margin(&Fact::above(*node, value.clone(), false))).ok()?;
        reciprocals.is_empty().then_some(polynomial)
    };
    let given: Vec<Polynomial> =
        equations.iter().map(|it| expand(&it.equality)).collect::<Option<_>>()?;
    let mut rest: Row = (expand(wanted)?, vec![Polynomial::new(); given.len()]);
    let atoms = given
        .iter()
        .chain([&rest.0])
        .flat_map(|it| it.keys().flatten().copied())
        .sorted()
        .dedup()
        .collect_vec();
    let monomials = (0..=MAX_DEGREE)
        .flat_map(|degree| atoms.iter().copied().combinations_with_replacement(degree));
    let mut rows: Vec<Row> = Vec::new();
    for (monomial, index) in monomials.cartesian_product(0..given.len()).take(MAX_UNKNOWNS) {
        if rest.0.is_empty() {
            break;
        }
        let mut row: Row = (
            expander.multiply(&term(1.into(), &monomial), &given[index]).ok()?,
            vec![Polynomial::new(); given.len()],
        );
        row.1[index] = term(1.into(), &monomial);
        rows.iter().for_each(|pivot| eliminate(&mut row, pivot));
        eliminate(&mut rest, &row);
        rows.push(row);
    }
    let written = |(monomial, c): (Monomial, Rational)| {
        [Postfix::Number(-c)]
            .into_iter()
            .chain(monomial.into_iter().flat_map(|node| [Postfix::Node(node), Postfix::Multiply]))
            .collect()
    };
    let terms = rest.1.into_iter().enumerate().flat_map(|(index, multiplier)| {
        multiplier.into_iter().map(move |it| Term { facts: vec![index], coefficient: written(it) })
    });
    rest.0.is_empty().then(|| terms.collect())
}

/// Cancels the pivot's last monomial in the row.
fn eliminate(row: &mut Row, pivot: &Row) {
    let Some((own, c)) = pivot.0.last_key_value().and_then(|(m, c)| Some((row.0.get(m)?, c)))
    else {
        return;
    };
    let factor = -own.clone() / c;
    for (sum, part) in
        [&mut row.0].into_iter().chain(&mut row.1).zip([&pivot.0].into_iter().chain(&pivot.1))
    {
        *sum = add(
            std::mem::take(sum),
            part.iter().map(|(m, c)| (m.clone(), c.clone() * &factor)).collect(),
        );
    }
}
