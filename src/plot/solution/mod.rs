//! Points by group, the centres, and the cost of each group.

mod bars;
mod globe;
mod groups;
mod map;
mod scatter;

use super::draw::{Figure, Key, Legend, Text};
use crate::check::solution::Verified;
use crate::numbers::typeset::count;
use crate::read::Data;
use groups::Highlights;
pub(crate) use map::Map;

/// The top of both panels.
const TOP: f64 = 18.0;

/// The most centres that a note names.
const MAX_LISTED: usize = 30;

/// A checked lower bound on the cost of all choices of centres.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Bound {
    pub value: f64,
    is_optimal: bool,
}

impl Bound {
    /// There is none if centres were forced open: that bound holds only among such choices.
    pub fn of(verified: &Verified) -> Option<Self> {
        let bound = Self { value: verified.lower_bound(), is_optimal: verified.is_optimal() };
        verified.open().is_empty().then_some(bound)
    }
}

/// Draws valid `centers`, and a checked bound on the optimum if there is one.
pub(crate) fn solution(data: &Data, map: &Map, centers: &[usize], bound: Option<Bound>) -> Figure {
    let mut figure = Figure::new("The centres, and the cost of each group");
    let instance = &data.instance;
    let highlights = Highlights::new(instance, centers);
    let mut legend = Legend::default();
    for (name, mark) in highlights.entries(instance) {
        legend.add(Key::Mark(mark), name.shortened(130.0));
    }
    let drawn = scatter::draw(&mut figure, &mut legend, data, map, centers, &highlights);
    bars::draw(&mut figure, &mut legend, data, &highlights, bound);
    legend.rows(&mut figure);

    let mut remarks = Vec::from_iter(map.remark().map(str::to_owned));
    if !drawn.names_centers && !data.candidate_names.is_empty() {
        let names = centers
            .iter()
            .take(MAX_LISTED)
            .map(|&center| scatter::shown(&data.candidate_names[center]));
        let more = if centers.len() > MAX_LISTED {
            format!(" and {} more", centers.len() - MAX_LISTED)
        } else {
            String::new()
        };
        remarks.push(format!("The centres are {}{more}.", names.collect::<Vec<_>>().join(", ")));
    }
    remarks.extend(drawn.unequal_scales.then(|| "The two axes have different scales.".to_owned()));
    if highlights.overlap {
        remarks.push(
            "A point in several of the named groups has the marker of the smallest.".to_owned(),
        );
    }
    if drawn.points < instance.client_count() {
        let (shown, all) = (count(drawn.points), count(instance.client_count()));
        remarks.push(format!(
            "Of points that nearly coincide here one is drawn, {shown} in all; the costs count all {all}."
        ));
    }
    if !remarks.is_empty() {
        figure.note(&Text::plain(&remarks.join(" ")));
    }
    figure
}
