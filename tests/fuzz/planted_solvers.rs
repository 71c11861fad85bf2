//! Faulty solvers. Each must be caught at the default settings, and shrink to six points or fewer.

use rkz::fuzz::{Answer, Contract, Grouping, Invariant, Property, Ratio, Sample};
use rkz::instance::Metric;

use crate::{brute_force, caught, cheapest, cost, optimum};

#[track_caller]
fn breaks(
    invariant: Invariant,
    solve: impl Fn(&Sample) -> Answer + Send + Sync + 'static,
) -> Sample {
    breaks_under(Contract::default(), invariant, solve)
}

#[track_caller]
fn breaks_under(
    contract: Contract,
    invariant: Invariant,
    solve: impl Fn(&Sample) -> Answer + Send + Sync + 'static,
) -> Sample {
    let violation = caught(Property::solver("planted", contract, solve).unwrap(), invariant);
    let sample = violation.sample.unwrap();
    let (points, facilities) = (sample.points.len(), sample.facilities.len());
    println!("case {:?}: {points} points, {facilities} facilities", violation.case);
    assert!(points <= 6 && facilities <= 6, "{sample:?}");
    sample
}

/// Solves another instance than the one given, and reports no cost that would give it away.
fn misreading(misread: fn(&mut Sample)) -> impl Fn(&Sample) -> Answer {
    move |sample| {
        let mut sample = sample.clone();
        misread(&mut sample);
        Answer::new(optimum(&sample))
    }
}

/// Solves rightly, and then spoils the answer.
fn spoiling(spoil: fn(&mut Answer, &Sample)) -> impl Fn(&Sample) -> Answer {
    move |sample| {
        let mut answer = brute_force(sample);
        spoil(&mut answer, sample);
        answer
    }
}

fn coordinates(sample: &mut Sample) -> impl Iterator<Item = &mut f64> {
    sample.points.iter_mut().chain(&mut sample.facilities).flatten()
}

fn greedy(sample: &Sample) -> Answer {
    let mut centers = Vec::new();
    while centers.len() < sample.k {
        let with = |f: &usize| cost(sample, &[&centers[..], &[*f]].concat());
        let closed = (0..sample.facilities.len()).filter(|f| !centers.contains(f));
        centers.push(closed.min_by(|a, b| with(a).total_cmp(&with(b))).unwrap());
    }
    Answer::new(centers)
}

#[test]
fn ignored_weights() {
    let unweighted = misreading(|s| s.groups.iter_mut().for_each(|group| group.weights.fill(1.0)));
    let sample = breaks(Invariant::Ratio, unweighted);
    assert!(sample.groups.iter().flat_map(|group| &group.weights).any(|&weight| weight != 1.0));
}

#[test]
fn ignored_z() {
    assert!(breaks(Invariant::Ratio, misreading(|sample| sample.z = 1)).z > 1);
}

#[test]
fn z_capped_at_two() {
    assert_eq!(breaks(Invariant::Ratio, misreading(|sample| sample.z = sample.z.min(2))).z, 3);
}

#[test]
fn only_the_first_group() {
    assert_eq!(breaks(Invariant::Ratio, misreading(|s| s.groups.truncate(1))).groups.len(), 2);
}

#[test]
fn the_wrong_metric() {
    breaks(Invariant::Ratio, misreading(|sample| sample.metric = Metric::L1));
}

#[test]
fn only_two_coordinates() {
    let planar = misreading(|s| {
        s.points.iter_mut().chain(&mut s.facilities).for_each(|row| row.truncate(2))
    });
    assert_eq!(breaks(Invariant::Ratio, planar).points[0].len(), 3);
}

#[test]
fn single_precision() {
    breaks(
        Invariant::Ratio,
        misreading(|s| coordinates(s).for_each(|x| *x = f64::from(*x as f32))),
    );
}

#[test]
fn the_last_facility_is_never_tried() {
    let short = misreading(|s| s.facilities.truncate(s.k.max(s.facilities.len() - 1)));
    assert_eq!(breaks(Invariant::Ratio, short).points.len(), 1);
}

#[test]
fn groups_summed_instead_of_maximised() {
    breaks(Invariant::Ratio, |sample| {
        let instance = sample.instance().unwrap();
        Answer::new(cheapest(sample, |centers| instance.group_costs(centers).iter().sum()))
    });
}

#[test]
fn a_billion_taken_for_infinity() {
    breaks(Invariant::Scaling, |sample| {
        Answer::new(cheapest(sample, |x| cost(sample, x).min(1e9)))
    });
}

#[test]
fn an_absolute_tolerance() {
    breaks(Invariant::Ratio, |sample| Answer::new(cheapest(sample, |x| cost(sample, x).max(1e-9))));
}

#[test]
fn a_greedy_choice_that_promises_a_ratio() {
    let mut contract = Contract::default();
    contract.ratio = Ratio::PowerOfZ(3.0);
    breaks_under(contract, Invariant::Ratio, greedy);
}

#[test]
fn a_false_claim_to_be_optimal() {
    let mut contract = Contract::default();
    contract.ratio = Ratio::Fixed(f64::INFINITY);
    breaks_under(contract, Invariant::Ratio, |sample| {
        let mut answer = greedy(sample);
        answer.ratio = Some(1.0);
        answer
    });
}

#[test]
fn shrinking_stays_within_a_narrow_domain() {
    let mut contract = Contract::default();
    let domain = &mut contract.domain;
    (domain.grouping, domain.weighted, domain.medoids) = (Grouping::One, false, true);
    domain.exponents = vec![2];
    let sample = breaks_under(contract, Invariant::Ratio, greedy);
    assert_eq!((sample.z, &sample.facilities), (2, &sample.points));
    assert_eq!(sample.groups.len(), 1);
    assert_eq!(sample.groups[0].weights, vec![1.0; sample.points.len()]);
}

#[test]
fn centres_counted_from_one() {
    breaks(Invariant::Centers, |sample| {
        Answer::new((1..=sample.k).map(|i| i + sample.facilities.len() - sample.k).collect())
    });
}

#[test]
fn a_repeated_centre_once_the_cost_is_zero() {
    let sample = breaks(
        Invariant::Centers,
        spoiling(|answer, sample| {
            if cost(sample, &answer.centers[..1]) == 0.0 {
                answer.centers = vec![answer.centers[0]; sample.k];
            }
        }),
    );
    assert_eq!(sample.k, 2);
}

#[test]
fn too_few_centres() {
    assert_eq!(breaks(Invariant::Centers, spoiling(|answer, _| answer.centers.truncate(3))).k, 4);
}

#[test]
fn a_cost_reported_as_its_zth_root() {
    let root =
        spoiling(|a, sample| a.cost = a.cost.map(|cost| cost.powf(1.0 / f64::from(sample.z))));
    assert_eq!(breaks(Invariant::Cost, root).z, 2);
}

#[test]
fn a_cost_that_is_not_a_number() {
    breaks(Invariant::Cost, spoiling(|answer, _| answer.cost = Some(f64::NAN)));
}

#[test]
fn a_lower_bound_that_is_a_little_too_high() {
    breaks(
        Invariant::LowerBound,
        spoiling(|a, _| a.lower_bound = a.cost.map(|cost| cost * 1.00001)),
    );
}

#[test]
fn a_panic_on_coincident_points() {
    let sample = breaks(Invariant::Crash, |sample| {
        assert!(!sample.points[1..].contains(&sample.points[0]), "singular matrix");
        brute_force(sample)
    });
    assert_eq!(sample.points, [[0.0], [0.0]]);
}
