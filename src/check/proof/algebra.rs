//! The rule `algebra`: an exact identity and a sign argument, for claims that are tight on a
//! whole set.
//!
//! At a solution, each term is a product of a coefficient and some margins, none of them
//! negative, and in one term all are positive. So their sum is positive there. If it expands
//! to the zero polynomial, there is no solution.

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
    let (mut sum, mut positive) = (Polynomial::new(), false);
    for term in terms {
        let (range, mut product) = evaluate(arithmetic, ranges, &term.coefficient, &mut expander)?;
        if !range.is_nonnegative() {
            return unproved("rule `algebra`: a coefficient may be negative");
        }
        let mut strict = range.is_positive();
        for &fact in &term.facts {
            let fact = problem.facts.get(fact).ok_or(Reason::Expected("the number of a fact"))?;
            product = expander.multiply(&product, &polynomial::margin(fact))?;
            strict &= fact.strict;
        }
        positive |= strict;
        sum = expander.add(sum, product)?;
    }
    if !positive {
        return unproved("rule `algebra`: no term is surely positive");
    }
    if !expander.expand(&problem.tape, sum)?.0.is_empty() {
        return unproved("rule `algebra`: the terms do not cancel");
    }
    Ok(())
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
            Postfix::Node(node) => (
                ranges.get(node).ok_or_else(malformed)?.clone(),
                polynomial::term(1.into(), &[node]),
            ),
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
