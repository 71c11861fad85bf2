//! Brings 1/x onto the tape, where a claim has xᵖ and is tight at a multiple of xᵖ⁻¹.
//!
//! A surface is a polynomial in the nodes, and only a step `logs` makes a node that is none. The
//! comparison that it is given, (1 + x)/x ≥ 1, is of no other use.

use super::{Comparing, is_worth_trying, operand_of, power, whole};
use crate::certificate::proof::{Logs, Step};
use crate::claim::{Linear, Op, Unary};
use crate::prove::ways::{Site, derivative};

pub(in crate::prove::ways) fn with_reciprocal(site: &Site<'_>) -> Option<Vec<Step>> {
    let (problem, tape) = (site.problem(), &site.problem().tape);
    let atoms = || tape.iter().filter_map(operand_of);
    let (_, base) = atoms().find(|it| !it.0 && matches!(tape[it.1], Op::Variable(_)))?;
    let is_new = !tape.contains(&Op::Unary(Unary::Reciprocal, base));
    if !(is_new && is_worth_trying(site) && atoms().any(|it| it.0)) {
        return None;
    }
    let successor = whole(&Linear { constant: 1.into(), ..Linear::node(base) });
    let sides = [vec![power((-1).into(), false, base), successor], Vec::new()];
    let comparing = Comparing::of(site, problem, Logs { sides, strict: false })?;
    let holding = site.by(derivative::from_product, comparing.holding.clone())?;
    comparing.around(site, holding).filter(|steps| site.accepts(steps))
}
