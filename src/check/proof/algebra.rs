//! The rule `algebra`: an exact identity and a sign argument, for claims that are tight on a
//! whole set.
//!
//! At a solution, each term is a product of a coefficient and some margins, none of them
//! negative, and in one term all are positive. So their sum is positive there. If it expands
//! to the zero polynomial, there is no solution.

use std::cmp::Ordering;

use super::polynomial::{self, Expander, Polynomial};
use super::unproved;
use crate::certificate::proof::{Postfix, Reason, Term};
use crate::claim::Problem;
use crate::exact::{Arithmetic, Interval, Rational};

pub(super) fn close(
    arithmetic: Arithmetic,
    problem: &Problem<Rational>,
    ranges: &[Interval],
    terms: &[Term],
) -> Result<(), Reason> {
    let mut expander = Expander::default();
    let (sum, sign) =
        sum(arithmetic, problem, ranges, &problem.live_at_solutions(), terms, &mut expander)?;
    match sign {
        Ordering::Less => unproved("rule `algebra`: a coefficient may be negative"),
        Ordering::Equal => unproved("rule `algebra`: no term is surely positive"),
        _ if expander.expand(&problem.tape, sum)?.0.is_empty() => Ok(()),
        _ => unproved("rule `algebra`: the terms do not cancel"),
    }
}

/// The sum of the terms, and the least sign that it may have at a solution. Only nodes that are
/// `live` may occur in it.
pub(super) fn sum(
    arithmetic: Arithmetic,
    problem: &Problem<Rational>,
    ranges: &[Interval],
    live: &[bool],
    terms: &[Term],
    expander: &mut Expander,
) -> Result<(Polynomial, Ordering), Reason> {
    let (mut sum, mut negative, mut positive) = (Polynomial::new(), false, false);
    for term in terms {
        super::case::require_nodes(&term.coefficient, |node| live.get(node) == Some(&true))?;
        let (range, mut product) = evaluate(arithmetic, ranges, &term.coefficient, expander)?;
        let mut strict = range.is_positive();
        for &fact in &term.facts {
            let fact = problem.facts.get(fact).ok_or(Reason::Expected("the number of a fact"))?;
            product = expander.multiply(&product, &polynomial::margin(fact))?;
            strict &= fact.strict;
        }
        (negative, positive) = (negative || !range.is_nonnegative(), positive || strict);
        sum = expander.add(sum, product)?;
    }
    Ok((sum, if negative { Ordering::Less } else { positive.cmp(&false) }))
}

/// A coefficient's range over the solutions in the box, and the coefficient as a polynomial.
fn evaluate(
    arithmetic: Arithmetic,
    ranges: &[Interval],
    coefficient: &[Postfix],
    expander: &mut Expander,
) -> Result<(Interval, Polynomial), Reason> {
    let malformed = || Reason::Expected("a polynomial in the nodes, in postfix notation");
    let mut stack: Vec<(Interval, Polynomial)> = Vec::new();
    for word in coefficient {
        let mut pop = || stack.pop().ok_or_else(malformed);
        let value = match *word {
            Postfix::Number(ref value) => {
                (arithmetic.enclose(value), polynomial::term(value.clone(), &[]))
            }
            Postfix::Node(node) => (ranges[node].clone(), polynomial::term(1.into(), &[node])),
            Postfix::Add => {
                let ((b, q), (a, p)) = (pop()?, pop()?);
                (a.add(&b), expander.add(p, q)?)
            }
            Postfix::Multiply => {
                let ((b, q), (a, p)) = (pop()?, pop()?);
                (a.mul(&b), expander.multiply(&p, &q)?)
            }
            Postfix::Square => {
                let (a, p) = pop()?;
                (a.pow(2), expander.multiply(&p, &p)?)
            }
        };
        expander.charge((value.0.lo.size() + value.0.hi.size()) as usize / 16)?;
        stack.push(value);
    }
    stack.pop().filter(|_| stack.is_empty()).ok_or_else(malformed)
}
