//! The steps by which a sample is made simpler.

use std::ops::Range;

use itertools::{Itertools, iproduct};

use super::{Domain, Sample, SampleGroup, oracle};
use crate::instance::Metric;

enum Edit {
    DropPoints(Range<usize>),
    DropFacilities(Range<usize>),
    /// A facility goes, and k falls by one.
    DropCenter(usize),
    /// A client goes with its nearest facility, and k falls by one.
    DropServed(usize),
    /// A client's weights move to its nearest neighbour.
    MergePoint(usize),
    SetK(usize),
    SetZ(u32),
    Euclidean,
    OneGroup,
    DropGroup(usize),
    DropAxis(usize),
    DropMember {
        group: usize,
        place: usize,
    },
    UnitWeights,
    /// The origin moves to the first client.
    Center,
    /// Each coordinate becomes its rank on its axis.
    Rank,
    /// Coordinates are scaled to this magnitude, and rounded.
    Fit(f64),
    Coordinates(Number),
    Weight {
        group: usize,
        place: usize,
        to: Number,
    },
    Coordinate {
        row: usize,
        axis: usize,
        to: Number,
    },
}

/// A way to make one number simpler.
type Number = fn(f64) -> f64;

const NUMBERS: [Number; 7] = [
    |_| 0.0,
    |_| 1.0,
    |x| (x / 2.0).trunc(),
    f64::round,
    |x| (x * 10.0).round() / 10.0,
    |x| (x * 1e3).round() / 1e3,
    |x| x - x.signum(),
];

/// The result of each edit in turn, boldest first; `None` where it is not simpler, or leaves the
/// domain. The gaps keep an edit's position steady from one sample to the next.
pub(super) fn simpler<'a>(
    sample: &'a Sample,
    domain: &'a Domain,
) -> impl Iterator<Item = Option<Sample>> + 'a {
    let before = complexity(sample);
    removals(sample).chain(roundings(sample)).map(move |edit| {
        let mut edited = sample.clone();
        edit.apply(&mut edited);
        if domain.medoids {
            edited.facilities = edited.points.clone();
        }
        edited.k = edited.k.min(edited.facilities.len());
        (complexity(&edited) < before && domain.admits(&edited)).then_some(edited)
    })
}

/// Every accepted edit lowers this, so shrinking cannot go round in circles.
fn complexity(sample: &Sample) -> ([usize; 9], f64) {
    let weights = sample.groups.iter().flat_map(|group| &group.weights);
    let numbers = sample.rows().flatten().chain(weights.clone());
    let counts = [
        sample.points.len(),
        sample.facilities.len(),
        sample.k,
        sample.groups.len(),
        weights.clone().count(),
        sample.dimension(),
        sample.z as usize + usize::from(sample.metric != Metric::L2),
        weights.filter(|&&weight| weight != 1.0).count(),
        numbers.clone().map(|x| x.to_string().len()).sum(),
    ];
    (counts, numbers.map(|x| x.abs()).sum())
}

fn removals(sample: &Sample) -> impl Iterator<Item = Edit> {
    let (n, m) = (sample.points.len(), sample.facilities.len());
    spans(n)
        .map(Edit::DropPoints)
        .chain([Edit::SetK(1), Edit::SetK(sample.k - 1), Edit::OneGroup, Edit::Euclidean])
        .chain(spans(m).map(Edit::DropFacilities))
        .chain((0..m).map(Edit::DropCenter))
        .chain((0..n).map(Edit::DropServed))
        .chain((0..n).map(Edit::MergePoint))
        .chain((0..sample.groups.len()).map(Edit::DropGroup))
        .chain((0..sample.dimension()).map(Edit::DropAxis))
        .chain((1..sample.z).map(Edit::SetZ))
        .chain(places(sample).map(|(group, place)| Edit::DropMember { group, place }))
}

fn roundings(sample: &Sample) -> impl Iterator<Item = Edit> {
    let weights = iproduct!(places(sample), NUMBERS);
    let coordinates = iproduct!(0..sample.rows().count(), 0..sample.dimension(), NUMBERS);
    [Edit::UnitWeights, Edit::Center, Edit::Rank]
        .into_iter()
        .chain([2.0, 4.0, 9.0, 30.0, 99.0, 999.0].map(Edit::Fit))
        .chain(NUMBERS.map(Edit::Coordinates))
        .chain([Edit::Coordinates(|x| -x)])
        .chain(weights.map(|((group, place), to)| Edit::Weight { group, place, to }))
        .chain(coordinates.map(|(row, axis, to)| Edit::Coordinate { row, axis, to }))
}

/// Halves of `0..count`, then quarters, and so on down to single positions.
pub(super) fn spans(count: usize) -> impl Iterator<Item = Range<usize>> {
    let widths =
        std::iter::successors(Some(count.div_ceil(2).max(1)), |&w| (w > 1).then_some(w / 2));
    widths.flat_map(move |width| (0..count).step_by(width).map(move |at| at..count.min(at + width)))
}

/// Each group with each place in its list of members.
fn places(sample: &Sample) -> impl Iterator<Item = (usize, usize)> + Clone {
    let groups = sample.groups.iter().enumerate();
    groups.flat_map(|(at, group)| (0..group.members.len()).map(move |place| (at, place)))
}

impl Edit {
    fn apply(self, sample: &mut Sample) {
        match self {
            Self::DropPoints(span) => drop_points(sample, span),
            Self::DropFacilities(span) => drop(sample.facilities.drain(span)),
            Self::DropCenter(facility) => {
                sample.facilities.remove(facility);
                sample.k -= 1;
            }
            Self::DropServed(client) => {
                let (facility, _) =
                    oracle::nearest(sample.metric, &sample.facilities, &sample.points[client]);
                Self::DropCenter(facility).apply(sample);
                drop_points(sample, client..client + 1);
            }
            Self::MergePoint(client) => merge_point(sample, client),
            Self::SetK(k) => sample.k = k,
            Self::SetZ(z) => sample.z = z,
            Self::Euclidean => sample.metric = Metric::L2,
            Self::OneGroup => sample.groups = vec![SampleGroup::unweighted(0..sample.points.len())],
            Self::DropGroup(group) => drop(sample.groups.remove(group)),
            Self::DropAxis(axis) => sample.rows_mut().for_each(|row| _ = row.remove(axis)),
            Self::DropMember { group, place } => {
                sample.groups[group].members.remove(place);
                sample.groups[group].weights.remove(place);
            }
            Self::UnitWeights => sample.groups.iter_mut().for_each(|group| group.weights.fill(1.0)),
            Self::Center => {
                let origin = sample.points[0].clone();
                sample.map_coordinates(|axis, x| x - origin[axis]);
            }
            Self::Rank => {
                let values = |axis: usize| {
                    sample.rows().map(|row| row[axis]).sorted_by(f64::total_cmp).dedup().collect()
                };
                let axes: Vec<Vec<f64>> = (0..sample.dimension()).map(values).collect();
                sample.map_coordinates(|axis, x| axes[axis].partition_point(|&y| y < x) as f64);
            }
            Self::Fit(magnitude) => {
                let largest = sample.magnitude().max(f64::MIN_POSITIVE);
                sample.map_coordinates(|_, x| (x / largest * magnitude).round());
            }
            Self::Coordinates(to) => sample.map_coordinates(|_, x| to(x)),
            Self::Weight { group, place, to } => {
                let weight = &mut sample.groups[group].weights[place];
                *weight = to(*weight);
            }
            Self::Coordinate { row, axis, to } => {
                if let Some(row) = sample.rows_mut().nth(row) {
                    row[axis] = to(row[axis]) + 0.0;
                }
            }
        }
    }
}

fn drop_points(sample: &mut Sample, span: Range<usize>) {
    sample.points.drain(span.clone());
    let renumbered = |p: usize| if p < span.start { p } else { p - span.len() };
    for group in &mut sample.groups {
        *group = group
            .iter()
            .filter(|(p, _)| !span.contains(p))
            .map(|(p, w)| (renumbered(p), w))
            .collect();
    }
    sample.groups.retain(|group| group.weights.iter().any(|&weight| weight > 0.0));
}

fn merge_point(sample: &mut Sample, client: usize) {
    let mut others = sample.points.clone();
    let point = others.remove(client);
    let (nearest, _) = oracle::nearest(sample.metric, &others, &point);
    let neighbour = nearest + usize::from(nearest >= client);
    for group in &mut sample.groups {
        let place_of = |p| group.members.iter().position(|&member| member == p);
        match (place_of(client), place_of(neighbour)) {
            (Some(from), Some(to)) => group.weights[to] += group.weights[from],
            (Some(from), None) => group.members[from] = neighbour,
            (None, _) => {}
        }
    }
    drop_points(sample, client..client + 1);
}
