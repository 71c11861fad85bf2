//! What a claim's goal comes to at the places of a panel.

use itertools::Itertools;

use super::view::View;
use crate::claim::{Claim, Goal};
use crate::plot::draw::Point;
use crate::prove::sample::{Landscape, Precise, places};

const PROBES: usize = 24;
/// Rounding errors of this share of the values' spread would show.
const VISIBLE: f64 = 1e-4;
/// How many times slower than a double a precise operation is.
const PRECISE_COST: usize = 100;
/// Values beyond this could not be placed on a page.
const HUGE: f64 = 1e280;

/// An objective, or the margin by which a goal holds.
pub(super) struct Quantity<'a> {
    view: &'a View,
    landscape: Landscape,
    /// Present if doubles lose the quantity to cancellation.
    precise: Option<Precise>,
    sign: f64,
}

impl<'a> Quantity<'a> {
    pub fn new(claim: &Claim, view: &'a View) -> Self {
        let sign =
            if matches!(claim.goal, Goal::Optimize { maximize: true, .. }) { 1.0 } else { -1.0 };
        let mut quantity = Self { view, landscape: Landscape::new(claim), precise: None, sign };
        let along = |axis: usize, share: f64| {
            let [lo, hi] = view.range(axis.min(view.axes.len() - 1));
            lo + share * (hi - lo)
        };
        let probes =
            places(2, PROBES, 0).iter().map(|it| [along(0, it[0]), along(1, it[1])]).collect_vec();
        let rough = probes.iter().map(|&place| quantity.at(place)).collect_vec();
        quantity.precise = Some(quantity.landscape.precise());
        let fine = probes.iter().map(|&place| quantity.at(place)).collect_vec();
        let spread = fine.iter().filter(|it| !it.is_nan()).minmax().into_option();
        let visible = spread.map_or(0.0, |(lo, hi)| VISIBLE * (hi - lo));
        let differs = |(rough, fine): (&f64, &f64)| {
            (rough - fine).abs() > visible || rough.is_nan() && !fine.is_nan()
        };
        quantity.precise.take_if(|_| !rough.iter().zip(&fine).any(differs));
        quantity
    }

    /// NaN where it is undefined.
    pub fn at(&self, place: Point) -> f64 {
        (self.sign * self.landscape.gain(&self.values(place))).clamp(-HUGE, HUGE)
    }

    /// The margin of each comparison that a goal consists of, with the sign reversed.
    pub fn parts(&self) -> impl Iterator<Item = impl Fn(Point) -> f64 + Sync> {
        self.landscape.parts.iter().map(|part| |place| part.value(&self.values(place)))
    }

    /// The work for one place, in operations on doubles.
    pub fn cost(&self) -> usize {
        self.landscape.size() * if self.precise.is_some() { PRECISE_COST } else { 1 }
    }

    fn values(&self, place: Point) -> Vec<f64> {
        let point = self.view.at(place);
        self.precise.as_ref().map_or_else(|| self.landscape.values(&point), |it| it.values(&point))
    }
}

/// The ends of the `values`, less any tail so long that it would flatten the rest, as a pole does.
/// The `marked` value is kept, unless it is a margin at the very pole.
pub(super) fn bulk(
    values: impl Iterator<Item = f64>,
    marked: Option<f64>,
    is_margin: bool,
) -> Vec<f64> {
    /// A tenth of the values is a tail if it stretches this many times as far as the rest.
    const STRETCH: f64 = 6.0;
    let sorted = values.filter(|it| !it.is_nan()).sorted_by(f64::total_cmp).collect_vec();
    let mut ends = Vec::new();
    if let [least, .., most] | [least @ most] = sorted[..] {
        let (low, high) = (sorted[sorted.len() / 10], sorted[sorted.len() * 9 / 10]);
        let reach = high - low;
        let is_tail = |length: f64| reach > 0.0 && length > STRETCH * reach;
        ends.push(if is_tail(low - least) { low - reach } else { least });
        ends.push(if is_tail(most - high) { high + reach } else { most });
    }
    let farthest = 100.0 * ends.iter().fold(0.0, |far: f64, it| far.max(it.abs()));
    ends.extend(marked.filter(|it| !it.is_nan() && (!is_margin || it.abs() <= farthest)));
    ends
}
