//! Tries points in floating point. One that satisfies the polynomials shows that no identity
//! exists, which is common, since an atom such as exp x is free to take any value in its range.

use std::collections::HashMap;

use itertools::Itertools;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::exact::Polynomial;
use super::system::System;
use super::work::Work;
use crate::claim::Node;

const SAMPLES: usize = 128;
/// A value is surely positive above this share of the sum of its terms' magnitudes.
const NOISE: f64 = 1e-9;

/// For each point of the box that was tried, the facts that do not surely hold there.
#[derive(Default)]
pub(super) struct Samples(Vec<Vec<usize>>);

/// A polynomial in doubles: coefficients, each with the nodes that it multiplies.
struct Rounded(Vec<(f64, Vec<Node>)>);

/// How an atom gets its value.
enum Source {
    Range([Option<f64>; 2]),
    /// From the relation `lead·atom^power + rest`.
    Relation {
        power: usize,
        lead: Rounded,
        rest: Rounded,
    },
}

impl Samples {
    /// Nothing if a point satisfies all the facts.
    pub fn draw(system: &System, work: &Work<'_>) -> Option<Self> {
        let Some(sources) = sources(system) else { return Some(Self::default()) };
        let sides = system.sides.iter().map(|side| Rounded::new(&side.value)).collect_vec();
        let facts = system
            .facts
            .iter()
            .map(|fact| (Rounded::new(&fact.value), fact.is_strict()))
            .collect_vec();
        let terms: usize = system.known().map(|known| known.value.len()).sum();
        let mut point = vec![0.0; system.atoms.last_key_value().map_or(0, |last| last.0 + 1)];
        let (mut random, mut samples) = (ChaCha8Rng::seed_from_u64(0), Vec::new());
        for _ in (0..SAMPLES).take_while(|_| work.spend(1 + terms / 32).is_some()) {
            sources
                .iter()
                .for_each(|(node, source)| point[*node] = source.value(&point, random.random()));
            if sides.iter().all(|side| side.is_positive(&point))
                && point.iter().all(|value| value.is_finite())
            {
                let failing = facts.iter().positions(|(fact, is_strict)| {
                    !fact.is_positive(&point) && (*is_strict || !fact.0.is_empty())
                });
                samples.push(Some(failing.collect_vec()).filter(|failing| !failing.is_empty())?);
            }
        }
        Some(Self(samples))
    }

    /// Drops facts, in this order, as long as one of those that are left fails at each point.
    pub fn needless(&self, candidates: impl Iterator<Item = usize>) -> Vec<usize> {
        let mut dropped = Vec::new();
        for fact in candidates.filter(|_| !self.0.is_empty()) {
            dropped.push(fact);
            if self.0.iter().any(|failing| failing.iter().all(|it| dropped.contains(it))) {
                dropped.pop();
            }
        }
        dropped
    }
}

/// In the order of the atoms. Nothing if a relation cannot be solved for its leading atom, or two
/// have the same one.
fn sources(system: &System) -> Option<Vec<(Node, Source)>> {
    let mut solved = HashMap::new();
    for relation in system.relations() {
        let node = *relation.nodes().last()?;
        let coefficients = relation.in_powers_of(node);
        let [rest, between @ .., lead] = &coefficients[..] else { return None };
        let source = Source::Relation {
            power: between.len() + 1,
            lead: Rounded::new(lead),
            rest: Rounded::new(rest),
        };
        (between.iter().all(Polynomial::is_zero) && solved.insert(node, source).is_none())
            .then_some(())?;
    }
    let sources = system.atoms.iter().map(|(&node, atom)| {
        let range =
            || Source::Range(atom.range.each_ref().map(|end| end.as_ref().map(|end| end.to_f64())));
        (node, solved.remove(&node).unwrap_or_else(range))
    });
    Some(sources.collect())
}

impl Source {
    /// `uniform` is a random number from 0 to 1.
    fn value(&self, point: &[f64], uniform: f64) -> f64 {
        // A relaxation tends to fail near the ends, so those are favoured.
        let share = uniform * uniform * (3.0 - 2.0 * uniform);
        match *self {
            Self::Range([Some(lo), Some(hi)]) => lo + share * (hi - lo),
            Self::Range([Some(lo), None]) => lo + share / (1.0 - share),
            Self::Range([None, Some(hi)]) => hi - share / (1.0 - share),
            Self::Range([None, None]) => (share - 0.5) / (share * (1.0 - share)).sqrt(),
            Self::Relation { power, ref lead, ref rest } => libm::pow(
                -rest.terms(point).sum::<f64>() / lead.terms(point).sum::<f64>(),
                1.0 / power as f64,
            ),
        }
    }
}

impl Rounded {
    fn new(polynomial: &Polynomial) -> Self {
        let terms = polynomial.terms().map(|(monomial, c)| {
            (
                c.to_f64(),
                monomial.powers().flat_map(|(node, exponent)| vec![node; exponent]).collect(),
            )
        });
        Self(terms.collect())
    }

    fn terms(&self, point: &[f64]) -> impl Iterator<Item = f64> {
        self.0
            .iter()
            .map(|(c, nodes)| nodes.iter().fold(*c, |product, &node| product * point[node]))
    }

    fn is_positive(&self, point: &[f64]) -> bool {
        self.terms(point).map(|term| term - NOISE * term.abs()).sum::<f64>() > 0.0
    }
}
