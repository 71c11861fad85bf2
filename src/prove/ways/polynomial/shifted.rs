//! Writes a polynomial in the distances from the sides of the box, and looks at the signs.
//!
//! With one side for an atom that is a shift. With two it is the Bernstein form.

use rug::Integer;
use rug::ops::Pow;

use super::exact::{Monomial, Polynomial};
use super::proof::{Known, Proof};
use super::system::System;
use super::work::Work;
use crate::claim::Node;
use crate::exact::Rational;

/// A larger Bernstein form would strain the checker.
const MAX_COEFFICIENTS: usize = 4096;

/// How one atom is written: a term with the exponent k has `near^k·far^(degree − k)`.
struct Axis {
    node: Node,
    near: Known,
    far: Option<(Known, usize)>,
}

/// Shows that the polynomial is not negative, and positive if the coefficients allow.
pub(super) fn nonnegative(
    system: &System,
    polynomial: &Polynomial,
    work: &Work<'_>,
) -> Option<Known> {
    let nodes = polynomial.nodes();
    let size = nodes
        .iter()
        .fold(1, |size: usize, &node| size.saturating_mul(polynomial.degree_in(node) + 1));
    let (mut form, mut one, mut axes) = (polynomial.clone(), Polynomial::constant(1), Vec::new());
    for node in nodes {
        let [lower, upper] = [1, -1].map(|sign| side(system, node, sign));
        let is_signed =
            [lower, upper].into_iter().flatten().any(|side| *side.value.constant_term() <= 0);
        let is_bounded = lower.is_some() && upper.is_some();
        if polynomial.is_even_in(node) && !is_signed && (!is_bounded || is_rising(polynomial, node))
        {
            let coefficients = form.in_powers_of(node).into_iter().step_by(2).collect();
            form = Polynomial::horner(coefficients, &Polynomial::node(node), work)?;
            axes.push(Axis {
                node,
                near: system.square(&Polynomial::node(node), work)?,
                far: None,
            });
            continue;
        }
        let near = lower.or(upper)?.clone();
        let distance =
            Polynomial::node(node) - &Polynomial::constant(near.value.constant_term().clone());
        form =
            form.substituted(node, &if lower.is_some() { distance } else { -&distance }, work)?;
        let mut far = None;
        if let Some(upper) = upper.filter(|_| is_bounded && size <= MAX_COEFFICIENTS) {
            let width = near.value.constant_term().clone() + upper.value.constant_term();
            let degree = polynomial.degree_in(node);
            if width > 0 {
                form = homogenised(&form, node, degree, &width, work)?;
                one = homogenised(&one, node, degree, &width, work)?;
                far = Some((upper.clone(), degree));
            }
        }
        axes.push(Axis { node, near, far });
    }
    if form.terms().any(|term| *term.1 < 0) {
        return None;
    }
    // No single term is positive all over a closed range, so the least value is set apart.
    let least = one.terms().map(|(monomial, c)| form.coefficient(monomial).clone() / c).min()?;
    let proof = nested(&(form - &one.scaled(&least)), &axes, work)?.plus(Proof::number(least));
    Some(Known { value: polynomial.clone(), proof })
}

/// The tightest that is known of the form `sign·node + constant`.
fn side(system: &System, node: Node, sign: i32) -> Option<&Known> {
    let slope = Polynomial::node(node).scaled(&sign.into());
    let sides = system
        .known()
        .filter(|known| known.value.len() <= 2 && (known.value.clone() - &slope).degree() == 0);
    sides.min_by_key(|known| (known.value.constant_term(), !known.is_strict()))
}

/// Whether all terms with this node have positive coefficients.
fn is_rising(polynomial: &Polynomial, node: Node) -> bool {
    polynomial.terms().all(|(monomial, c)| *c > 0 || monomial.degree_in(node) == 0)
}

/// Multiplies each `u^k` by `((u + v)/width)^(degree − k)`, which is 1, and leaves v unwritten.
fn homogenised(
    form: &Polynomial,
    node: Node,
    degree: usize,
    width: &Rational,
    work: &Work<'_>,
) -> Option<Polynomial> {
    work.spend(form.weight() * (degree + 1))?;
    let mut result = Polynomial::default();
    for (k, coefficient) in form.in_powers_of(node).iter().enumerate() {
        let missing = (degree - k) as u32;
        let scale = width.clone().pow(missing).recip();
        for more in 0..=missing {
            let factor = scale.clone() * Integer::from(missing).binomial(more);
            result.add_multiple(&factor, &Monomial::power(node, k + more as usize), coefficient);
        }
    }
    Some(result)
}

fn nested(form: &Polynomial, axes: &[Axis], work: &Work<'_>) -> Option<Proof> {
    let Some((axis, others)) = axes.split_last().filter(|_| !form.is_zero()) else {
        return Some(Proof::number(form.constant_term().clone()));
    };
    let coefficients = form.in_powers_of(axis.node);
    let mut sum = Proof::default();
    for (k, coefficient) in coefficients.iter().enumerate().rev() {
        let mut term = nested(coefficient, others, work)?;
        if let Some((far, degree)) = &axis.far {
            let power = (k..*degree)
                .try_fold(Proof::number(1.into()), |power, _| power.times(&far.proof, work))?;
            term = term.times(&power, work)?;
        }
        sum = sum.times(&axis.near.proof, work)?.plus(term);
    }
    Some(sum)
}
