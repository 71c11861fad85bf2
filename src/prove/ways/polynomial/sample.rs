//! Looks for a point that satisfies the polynomials, which shows that no identity exists.
//!
//! That is common, since an atom such as exp x is free to take any value in its range.

use std::collections::HashMap;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::exact::Polynomial;
use super::system::System;
use super::work::Work;
use crate::claim::Node;

const SAMPLES: usize = 48;
/// A value is surely positive above this share of the sum of its terms' magnitudes.
const NOISE: f64 = 1e-9;

type Point = HashMap<Node, f64>;

pub(super) fn seems_satisfiable(system: &System, work: &Work<'_>) -> bool {
    let Some(defining) = defining_relations(system) else { return false };
    let size: usize = system.known().map(|known| known.value.len()).sum();
    let mut random = ChaCha8Rng::seed_from_u64(0);
    (0..SAMPLES).any(|_| {
        let mut point = Point::new();
        for (node, atom) in &system.atoms {
            let value = match defining.get(node) {
                Some((power, lead, rest)) => {
                    let raised = -value(rest, &point).0 / value(lead, &point).0;
                    if *power == 1 { raised } else { libm::pow(raised, 1.0 / *power as f64) }
                }
                None => {
                    // Ends are where a relaxation tends to fail, so shares near 0 and 1 are favoured.
                    let share = random.random::<f64>();
                    let share = share * share * (3.0 - 2.0 * share);
                    match atom.range.each_ref().map(|end| end.as_ref().map(|end| end.to_f64())) {
                        [Some(lo), Some(hi)] => lo + share * (hi - lo),
                        [Some(lo), None] => lo + share / (1.0 - share),
                        [None, Some(hi)] => hi - share / (1.0 - share),
                        [None, None] => (share - 0.5) / (share * (1.0 - share)).sqrt(),
                    }
                }
            };
            point.insert(*node, value);
        }
        let holds = |polynomial: &Polynomial| {
            let (value, magnitude) = value(polynomial, &point);
            polynomial.is_zero() || value > NOISE * magnitude
        };
        work.spend(1 + size / 8).is_some()
            && point.values().all(|value| value.is_finite())
            && system
                .known()
                .rev()
                .all(|known| holds(&known.value) && !(known.value.is_zero() && known.is_strict()))
    })
}

/// For each atom that leads a relation `lead·atom^power + rest`, those three. There is none if a
/// relation has another form, or two have the same atom.
fn defining_relations(system: &System) -> Option<HashMap<Node, (usize, Polynomial, Polynomial)>> {
    let mut defining = HashMap::new();
    for relation in system.relations() {
        let node = *relation.nodes().last()?;
        let mut coefficients = relation.in_powers_of(node);
        let (power, lead) = (coefficients.len() - 1, coefficients.pop()?);
        let rest = coefficients.remove(0);
        if !coefficients.iter().all(Polynomial::is_zero)
            || defining.insert(node, (power, lead, rest)).is_some()
        {
            return None;
        }
    }
    Some(defining)
}

/// The value, and the sum of the terms' magnitudes.
fn value(polynomial: &Polynomial, point: &Point) -> (f64, f64) {
    polynomial.terms().fold((0.0, 0.0), |(sum, magnitude), (monomial, c)| {
        let factors = monomial
            .powers()
            .flat_map(|(node, exponent)| std::iter::repeat_n(point[&node], exponent));
        let term = c.to_f64() * factors.product::<f64>();
        (sum + term, magnitude + term.abs())
    })
}
