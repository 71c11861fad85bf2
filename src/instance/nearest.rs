//! The nearest of many centres, without measuring to each.

use itertools::Itertools;

use super::metric::{SMALLEST_SAFE_SQUARE, squared_distance};
use super::{EARTH_RADIUS, Geometry, Metric, Rounding, Space};

/// Fewer centres than this are all measured.
const MANY: usize = 32;

/// One or more centres, to be asked about one client after another.
pub(super) struct Centers<'a> {
    space: &'a Space,
    list: &'a [usize],
    /// If they are many: an axis, and each centre's place on it with its rank in the list, sorted.
    line: Option<(usize, Vec<(f64, usize)>)>,
}

impl<'a> Centers<'a> {
    pub fn new(space: &'a Space, list: &'a [usize]) -> Self {
        let line = space.geometry().filter(|_| list.len() >= MANY).map(|geometry| {
            let points = geometry.flat().candidates();
            let along = |axis: usize| list.iter().map(move |&center| points.point(center)[axis]);
            let width =
                |axis| along(axis).minmax().into_option().map_or(0.0, |(low, high)| high - low);
            let widths = (0..points.dimension()).map(width);
            let axis = widths.position_max_by(f64::total_cmp).unwrap_or(0);
            (axis, along(axis).zip(0..).sorted_by(|a, b| a.0.total_cmp(&b.0)).collect())
        });
        Self { space, list, line }
    }

    /// The centre at the least computed distance. A tie goes to the one listed first.
    pub fn nearest(&self, client: usize) -> usize {
        let geometry = self.space.geometry();
        if let Some(plane) =
            geometry.filter(|it| it.metric() == Metric::L2 && it.rounding() == Rounding::Exact)
        {
            // Squares need no root, but underflow may have spoilt their order.
            let (point, candidates) = (plane.clients().point(client), plane.candidates());
            let square = |center| squared_distance(point, candidates.point(center));
            let (least, center) = self.least(client, square, |gap| gap * gap);
            if least >= SMALLEST_SAFE_SQUARE {
                return center;
            }
        }
        let floor = |gap| geometry.map_or(0.0, |geometry| least_distance(geometry, gap));
        self.least(client, |center| self.space.distance(client, center), floor).1
    }

    /// The least key and the first centre that has it. No centre that is `gap` or more from the
    /// client along an axis may have a key below `floor(gap)`.
    #[inline]
    fn least(
        &self,
        client: usize,
        key: impl Fn(usize) -> f64,
        floor: impl Fn(f64) -> f64,
    ) -> (f64, usize) {
        let mut best = (f64::INFINITY, 0);
        let mut offer = |rank: usize| {
            let next = (key(self.list[rank]), rank);
            best = if next < best { next } else { best };
            best.0
        };
        if let (Some((axis, line)), Some(geometry)) = (&self.line, self.space.geometry()) {
            let here = geometry.flat().clients().point(client)[*axis];
            let (before, after) = line.split_at(line.partition_point(|&(place, _)| place < here));
            // Outward in both directions, each until it has gone too far to hold a better centre.
            let (mut before, mut after, mut least) =
                (before.iter().rev(), after.iter(), f64::INFINITY);
            let mut step = |next: Option<&(f64, usize)>| {
                let near = next.filter(|(place, _)| floor((place - here).abs()) <= least);
                near.inspect(|(_, rank)| least = offer(*rank)).is_some()
            };
            while step(before.next()) | step(after.next()) {}
        } else {
            (0..self.list.len()).for_each(|rank| _ = offer(rank));
        }
        (best.0, self.list[best.1])
    }
}

/// At most the computed distance between two points that are `gap` or more apart along an axis of
/// the flat geometry. The margin is far above every error of a distance.
fn least_distance(geometry: &Geometry, gap: f64) -> f64 {
    let gap = gap * (1.0 - 1e-6);
    // This takes off what unit vectors lack, and the chords that count as 0.
    let chord = (gap - 2e-15).max(0.0);
    match geometry.metric() {
        Metric::Haversine => EARTH_RADIUS * chord,
        Metric::Cosine => 0.5 * chord * chord,
        _ => geometry.rounding().apply(gap),
    }
}
