//! The lower end of the ratio: a planar instance on which the closure does badly.
//!
//! The closure comes from exact squared distances. Costs are sums of roots, enclosed in
//! intervals, and every k-subset is tried.

use itertools::Itertools;
use rug::ops::Pow;

use super::HEADER_LINE;
use super::header::{RatioBound, given, invalid, short};
use crate::certificate::proof::{Reason, Rejection, Theorem};
use crate::exact::{Arithmetic, Interval, Rational};

/// The most points, facilities or groups in the instance.
const MAX_SIZE: usize = 16;

type Point = [Rational; 2];

/// A number that the best k-subset of the closure costs at least, over the optimum.
pub(super) fn ratio(header: &Theorem, bound: &RatioBound) -> Result<Rational, Rejection> {
    // A decimal takes less than 4 bits.
    let bits = (4 * bound.decimals + 64).max(128);
    let arithmetic = Arithmetic { bits, exact_bits: 4 * bits };
    let (clients, facilities) = (points(header, "clients")?, points(header, "facilities")?);
    let bicriteria = positions(given(header, "bicriteria")?, facilities.len())?;
    let groups = header.given.iter().filter(|(key, _)| key == "group");
    let groups: Vec<_> =
        groups.map(|(_, members)| positions(members, clients.len())).try_collect()?;
    if groups.len() > MAX_SIZE {
        return Err(Reason::Limit(MAX_SIZE, "groups in an example").at(HEADER_LINE));
    }
    let k = match positions(given(header, "k")?, bicriteria.len().min(3) + 1)?[..] {
        [k] if k > 0 => k,
        _ => return Err(invalid("the instance needs one k, from 1 to 3")),
    };
    let weights = weights(header, clients.len())?;
    let costs_of = |(client, weight): (&Point, &Rational)| {
        let distance = |f| arithmetic.enclose(&squared_distance(client, f)).sqrt();
        let weight = arithmetic.enclose(weight);
        facilities.iter().map(|f| distance(f).pow(bound.z).mul(&weight)).collect_vec()
    };
    let costs = clients.iter().zip(&weights).map(costs_of).collect_vec();
    let cost = |centres: &[usize]| {
        let served =
            |&client: &usize| least(centres.iter().map(|&centre| costs[client][centre].clone()));
        let total = |group: &Vec<usize>| {
            group.iter().map(served).fold(arithmetic.integer(0), |sum, it| sum.add(&it))
        };
        groups.iter().map(total).fold(arithmetic.integer(0), |worst, it| worst.max(&it))
    };
    let best =
        |among: Vec<usize>| least(among.into_iter().combinations(k).map(|centres| cost(&centres)));
    let optimum = best((0..facilities.len()).collect());
    if !optimum.is_positive() || cost(&bicriteria).hi > optimum.lo {
        return Err(invalid("the instance does not have 0 < OPT and cost(B) ≤ OPT"));
    }
    let ratio = best(closure(&facilities, &bicriteria)).mul(&optimum.recip()).lo.to_rational();
    let scale = Rational::from(10).pow(bound.decimals);
    ratio
        .map(|ratio| (ratio * &scale).floor() / scale)
        .ok_or_else(|| invalid("the ratio is too large to write"))
}

/// B, and every facility that is nearest to a midpoint. Ties are all kept, so the closure that
/// any rule for ties gives is a subset, and does no better.
fn closure(facilities: &[Point], bicriteria: &[usize]) -> Vec<usize> {
    let nearest = |(&a, &b): (&usize, &usize)| {
        let midpoint = [0, 1].map(|axis| (facilities[a][axis].clone() + &facilities[b][axis]) / 2);
        (0..facilities.len())
            .min_set_by_key(|&other| squared_distance(&midpoint, &facilities[other]))
    };
    bicriteria
        .iter()
        .cartesian_product(bicriteria)
        .flat_map(nearest)
        .chain(bicriteria.iter().copied())
        .unique()
        .collect()
}

fn squared_distance(a: &Point, b: &Point) -> Rational {
    (a[0].clone() - &b[0]).square() + (a[1].clone() - &b[1]).square()
}

fn least(values: impl Iterator<Item = Interval>) -> Interval {
    values.map(|value| value.neg()).reduce(|a, b| a.max(&b)).expect("k is from 1 to |B|").neg()
}

fn points(header: &Theorem, name: &str) -> Result<Vec<Point>, Rejection> {
    let numbers = short(header, name)?;
    if numbers.len() > 2 * MAX_SIZE {
        return Err(Reason::Limit(MAX_SIZE, "points in an example").at(HEADER_LINE));
    } else if numbers.len() % 2 == 1 {
        return Err(invalid(format!("`{name}` must be pairs of coordinates")));
    }
    Ok(numbers.iter().cloned().tuples().map(|(x, y)| [x, y]).collect())
}

/// Each client's weight, in every group that it is in.
fn weights(header: &Theorem, clients: usize) -> Result<Vec<Rational>, Rejection> {
    if header.given.iter().all(|(name, _)| name != "weights") {
        return Ok(vec![1.into(); clients]);
    }
    match short(header, "weights")? {
        weights if weights.len() == clients && weights.iter().all(|it| *it > 0) => {
            Ok(weights.to_vec())
        }
        _ => Err(invalid("`weights` must be a number above 0 for each client")),
    }
}

fn positions(numbers: &[Rational], count: usize) -> Result<Vec<usize>, Rejection> {
    let positions: Option<Vec<_>> =
        numbers.iter().map(|number| (0..count).find(|position| number == position)).collect();
    let distinct = positions.filter(|positions| positions.iter().all_unique());
    distinct.ok_or_else(|| invalid(format!("expected different whole numbers below {count}")))
}
