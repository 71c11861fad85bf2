//! Faults in the paper's constructions, and constants that are a little too good.

use std::collections::BTreeMap;

use rkz::fuzz::{Inequality, Invariant, Plan, Property, run};
use rkz::instance::{Groups, Instance, InstanceError, Rounding, Space};
use rkz::paper::hardness::{Candidates, Graph, HardnessError, Options, Reduction, reduce};
use rkz::solve::{self, Construction};

use crate::caught;

/// The supremum in the assignment lemma at α = 3/5 and β = 1/20, rounded up.
const GAMMA: f64 = 0.995812654675;

fn lemma(gamma: f64) -> Inequality {
    Inequality::assignment(0.6, 0.05, gamma)
}

#[track_caller]
fn passes(property: Property) {
    let report = run(&[property], &Plan::default()).unwrap();
    assert_eq!(report.violations().next(), None);
}

#[test]
fn a_closure_without_midpoints() {
    for inequality in [lemma(GAMMA), Inequality::ratio(0.823, 1.8235, 1.0005)] {
        let property = Property::closure("planted", inequality, |_, b| b.to_vec());
        assert!(caught(property, Invariant::Displacement).sample.unwrap().points.len() <= 6);
    }
}

#[test]
fn the_cases_come_within_a_hundred_millionth_of_the_lemmas_constant() {
    passes(Property::closure("right", lemma(GAMMA), solve::closure));
    caught(
        Property::closure("planted", lemma(GAMMA - 1e-8), solve::closure),
        Invariant::Displacement,
    );
}

#[test]
fn the_cases_come_as_close_to_both_halves_of_the_ratio() {
    let alpha = (7f64.sqrt() - 1.0) / 2.0;
    let with = |shift: f64| {
        Property::closure(
            "ratio",
            Inequality::ratio(alpha + shift, 1.0 + alpha, 1.0),
            solve::closure,
        )
    };
    passes(with(0.0));
    // A larger ball breaks the case in which B meets it, and a smaller one the other case.
    caught(with(1e-7), Invariant::Displacement);
    caught(with(-1e-7), Invariant::Displacement);
}

#[test]
fn a_projection_that_takes_any_member_of_b() {
    caught(Property::projection("planted", |_, b, _| b[0]), Invariant::Projection);
}

#[test]
fn a_projection_that_is_only_nearly_the_nearest() {
    let property = Property::projection("planted", |instance, b, o| {
        let space = instance.space().geometry().unwrap();
        let to = |f: usize| {
            space.metric().distance(space.candidates().point(o), space.candidates().point(f))
        };
        let least = b.iter().map(|&f| to(f)).fold(f64::INFINITY, f64::min);
        *b.iter().find(|&&f| to(f) <= least * (1.0 + 1e-8)).unwrap()
    });
    caught(property, Invariant::Projection);
}

/// Algorithm 1, with every candidate in B, so that α = 1. With `stop_early` it has the printed
/// `break`, which leaves each ring after its first cell.
fn rings(
    instance: &Instance,
    epsilon: f64,
    stop_early: bool,
) -> Result<(Instance, f64), InstanceError> {
    let space = instance.space().geometry().unwrap();
    let apart = |p: usize, q: usize| {
        space.metric().distance(space.clients().point(p), space.clients().point(q))
    };
    let centers = instance.assignment(&Vec::from_iter(0..instance.candidate_count()));
    let mut cells: BTreeMap<(usize, i32), Vec<usize>> = BTreeMap::new();
    let mut stand_in = Vec::new();
    for (client, &center) in centers.iter().enumerate() {
        let ring = instance.distance(client, center).log2().ceil();
        let radius = epsilon * ring.exp2() / 3f64.powi(instance.z() as i32 + 2);
        let cells = cells.entry((center, ring as i32)).or_default();
        let cell = cells.iter().copied().find(|&first| apart(first, client) <= radius);
        let opens = cell.is_none() && (cells.is_empty() || !stop_early);
        cells.extend(opens.then_some(client));
        stand_in.push(cell.or(opens.then_some(client)));
    }
    let mut groups = Groups::new();
    for group in instance.groups().iter() {
        let mut weights = vec![0.0; centers.len()];
        for (client, weight) in group.iter() {
            stand_in[client].into_iter().for_each(|kept| weights[kept] += weight);
        }
        groups.push(None, &Vec::from_iter(0..centers.len()), Some(&weights))?;
    }
    Ok((Instance::new(instance.space().clone(), groups, instance.k(), instance.z())?, epsilon))
}

#[test]
fn the_printed_break_in_algorithm_1() {
    passes(Property::coreset("right", |instance, epsilon| rings(instance, epsilon, false)));
    let printed = Property::coreset("planted", |instance, epsilon| rings(instance, epsilon, true));
    assert_eq!(caught(printed, Invariant::CoresetError).sample.unwrap().points.len(), 2);
}

#[test]
fn a_coreset_that_understates_its_error() {
    for (construction, factor) in [(Construction::Certified, 0.9), (Construction::Rings, 0.5)] {
        let property = Property::coreset("planted", move |instance, epsilon| {
            let mut options = solve::Options::default();
            options.epsilon = epsilon;
            let coreset = solve::coreset(instance, construction, &options);
            coreset.map(|coreset| (coreset.instance().clone(), factor * coreset.error_bound()))
        });
        caught(property, Invariant::CoresetError);
    }
}

/// As printed: one universal vertex in each class and no padding to five, whatever the candidates.
fn unrepaired(graph: &Graph, options: &Options) -> Result<Reduction, HardnessError> {
    let mut printed = options.clone();
    printed.candidates = Candidates::Vertices;
    let mut reduction = reduce(graph, &printed)?;
    if options.candidates == Candidates::All {
        let instance = &reduction.instance;
        let geometry = instance.space().geometry().unwrap();
        let space =
            Space::points(geometry.clients().clone(), None, geometry.metric(), Rounding::Exact)?;
        reduction.instance = Instance::new(space, instance.groups().clone(), instance.k(), 1)?;
    }
    Ok(reduction)
}

#[test]
fn the_unrepaired_reduction() {
    let violation = caught(Property::hardness("planted", unrepaired), Invariant::HardnessGap);
    assert!(violation.message.contains("answer is no"), "{}", violation.message);
}

#[test]
fn radii_that_ignore_the_projection() {
    let property = Property::hardness("planted", |graph, options| {
        let mut reduction = reduce(graph, options)?;
        reduction.yes_at_most /= reduction.stretch.map_or(1.0, |(_, most)| most);
        Ok(reduction)
    });
    let violation = caught(property, Invariant::HardnessGap);
    assert!(violation.message.contains("answer is yes"), "{}", violation.message);
}
