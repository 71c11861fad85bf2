//! Takes squares, and factors of known sign, out of a polynomial.

use super::exact::{Monomial, Polynomial};
use super::proof::Known;
use super::shifted;
use super::system::System;
use super::work::Work;

/// A polynomial as `known·rest`.
pub(super) struct Factored {
    pub known: Known,
    pub rest: Polynomial,
}

/// Shows that the polynomial is not negative, by the methods that need no programme.
pub(super) fn nonnegative(
    system: &System,
    polynomial: &Polynomial,
    work: &Work<'_>,
) -> Option<Known> {
    if polynomial.is_zero() {
        return Some(Known::default());
    }
    let direct = work.share(2, |work| shifted::nonnegative(system, polynomial, work));
    if direct.as_ref().is_some_and(Known::is_strict) {
        return direct;
    }
    let by_factors = || {
        let Factored { known, rest } = factored(system, polynomial, work)?;
        let is_new = known.value.degree() > 0;
        let shifted =
            is_new.then(|| work.share(2, |work| shifted::nonnegative(system, &rest, work)));
        known.times(&shifted.flatten().or_else(|| completed(system, &rest, work))?, work)
    };
    match by_factors() {
        Some(found) if found.is_strict() => Some(found),
        found => direct.or(found),
    }
}

/// The polynomial must not be zero.
pub(super) fn factored(
    system: &System,
    polynomial: &Polynomial,
    work: &Work<'_>,
) -> Option<Factored> {
    let (mut known, mut rest) = (Known::number(1), polynomial.clone());
    // Known factors go first: they may be strict, and a square never is. The opposite of a fact is
    // what is to be shown, so that fact would only take its place.
    let factors =
        system.known().rev().filter(|it| it.value.degree() > 0 && it.value != -polynomial);
    for factor in factors {
        while let Some(quotient) = rest.over(&factor.value, work) {
            (known, rest) = (known.times(factor, work)?, quotient);
        }
    }
    while rest.degree() > 1
        && let Some(base) = work.share(2, |work| rest.repeated_factor(work))
        && let Some(square) = system.square(&base, work)
        && let Some(quotient) = rest.over(&square.value, work)
    {
        (known, rest) = (known.times(&square, work)?, quotient);
    }
    Some(Factored { known, rest })
}

/// Completes the square in a power u of one atom: c·u² + B·u + C is c·(u + B/2c)² and a rest
/// without that atom. This decides every quadratic on the whole space.
fn completed(system: &System, polynomial: &Polynomial, work: &Work<'_>) -> Option<Known> {
    let square = polynomial.nodes().into_iter().rev().find_map(|node| {
        let coefficients = polynomial.in_powers_of(node);
        let (half, top) = (coefficients.len() / 2, coefficients.last()?);
        let has_three_powers = coefficients.len() % 2 == 1
            && coefficients
                .iter()
                .enumerate()
                .all(|(k, it)| k.is_multiple_of(half) || it.is_zero());
        let weight = top.constant_term().clone();
        (has_three_powers && top.degree() == 0 && weight > 0).then(|| {
            let base = coefficients[half].scaled(&(weight.clone() * 2u32).recip())
                + &Monomial::power(node, half).into();
            system.square(&base, work)?.scaled(weight, work)
        })
    })??;
    let rest = nonnegative(system, &(polynomial.clone() - &square.value), work)?;
    Some(square.plus(rest))
}
