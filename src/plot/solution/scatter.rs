//! The panel of points: a map with two directions, and else a row for each group.

use std::collections::HashSet;

use itertools::Itertools;
use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::groups::Highlights;
use super::{Map, TOP};
use crate::instance::{Instance, Metric, Points};
use crate::numbers::typeset::count;
use crate::plot::draw::palette::{BLACK, GREY, WHITE};
use crate::plot::draw::{Axis, Figure, Key, Legend, Mark, Panel, Point, Rect, Shape, Stroke, Text};
use crate::read::{Data, printable};

const FRAME: Rect = Rect { x: [54.0, 278.0], y: [TOP, TOP + 226.0] };
/// The width that the names of rows take from the frame.
const ROW_NAME_WIDTH: f64 = 70.0;
/// The most markers of points, which keeps a file under 1 MB.
const MAX_MARKS: usize = 6000;
/// A class this small is drawn in full, and on top.
const RARE: usize = 100;
const MAX_CANDIDATES: usize = 500;
const MAX_NUMBERED_CENTERS: usize = 25;
/// The most characters of a name.
const MAX_NAME: usize = 24;
/// With equal scales, a cloud that is this many times longer than wide would be a mere line.
const MAX_ELONGATION: f64 = 12.0;

const CANDIDATE: Mark = Mark::hollow(Shape::Cross, 1.2, GREY);
const CENTER_LINE: Stroke = Stroke::dashed(BLACK, 0.6);

pub(super) struct Drawn {
    pub points: usize,
    pub unequal_scales: bool,
    pub names_centers: bool,
}

pub(super) fn draw(
    figure: &mut Figure,
    legend: &mut Legend,
    data: &Data,
    map: &Map,
    centers: &[usize],
    highlights: &Highlights,
) -> Drawn {
    let instance = &data.instance;
    let scatter = Scatter { instance, names: &data.candidate_names, centers, highlights };
    let geometry = instance.space().geometry();
    if let (Some(geometry), Some(globe)) = (geometry, &map.globe) {
        let place = |points: &Points| points.iter().map(|it| globe.place(it)).collect_vec();
        let titles = globe.titles().map(|title| Axis::linear(Text::plain(&title)));
        return scatter.plane(
            figure,
            legend,
            &place(geometry.clients()),
            &place(geometry.candidates()),
            titles,
        );
    }
    let geometry = geometry.map(|it| if it.metric() == Metric::Cosine { it.flat() } else { it });
    match (geometry, &map.directions[..]) {
        (Some(geometry), [x, y]) => {
            let place =
                |points: &Points| points.iter().map(|it| [x.of(it), y.of(it)]).collect_vec();
            let candidates = place(geometry.candidates());
            let titles = [x, y].map(|direction| Axis::linear(Text::plain(&direction.title)));
            scatter.plane(figure, legend, &place(geometry.clients()), &candidates, titles)
        }
        (Some(geometry), [x]) => {
            let clients = geometry.clients().iter().map(|point| x.of(point)).collect_vec();
            let centers =
                centers.iter().map(|&it| x.of(geometry.candidates().point(it))).collect_vec();
            legend.add(Key::Line(CENTER_LINE), Text::plain("centre"));
            scatter.rows(figure, &clients, &centers, &x.title)
        }
        _ => {
            let assignment = instance.assignment(centers).into_iter().enumerate();
            let distances = assignment.map(|(client, center)| instance.distance(client, center));
            scatter.rows(figure, &distances.collect_vec(), &[], "distance to the nearest centre")
        }
    }
}

/// A name, cut to a length that a label can have.
pub(super) fn shown(name: &str) -> String {
    let more = if name.chars().nth(MAX_NAME).is_some() { "…" } else { "" };
    printable(&name.chars().take(MAX_NAME).collect::<String>()) + more
}

struct Scatter<'a> {
    instance: &'a Instance,
    /// The candidates' names, if they have any.
    names: &'a [String],
    centers: &'a [usize],
    highlights: &'a Highlights,
}

impl Scatter<'_> {
    fn heading(&self) -> Text {
        let (points, k) = (self.instance.client_count(), count(self.centers.len()));
        let noun = if points == 1 { "point" } else { "points" };
        Text::math(&format!("(a) {} {noun}, $k$ = {k}, $z$ = {}", count(points), self.instance.z()))
    }

    fn plane(
        &self,
        figure: &mut Figure,
        legend: &mut Legend,
        clients: &[Point],
        candidates: &[Point],
        [x, y]: [Axis; 2],
    ) -> Drawn {
        let is_separate =
            self.instance.space().geometry().is_some_and(|it| it.has_separate_candidates());
        let shown =
            if is_separate && candidates.len() <= MAX_CANDIDATES { candidates } else { &[] };
        let centers = self.centers.iter().map(|&center| candidates[center]).collect_vec();
        let hull = Rect::hull(clients.iter().chain(shown).chain(&centers).copied());
        let window = Rect { x: padded(hull.x, hull.height()), y: padded(hull.y, hull.width()) };
        let shape = window.width() / window.height();
        let is_map =
            self.instance.space().geometry().is_some_and(|it| it.metric() == Metric::Haversine);
        let unequal_scales = shape.max(1.0 / shape) > MAX_ELONGATION && !is_map;
        let panel = match unequal_scales {
            true => Panel::new(FRAME, window),
            false => Panel::equal(
                Rect { y: [TOP, TOP + FRAME.height() / shape.clamp(1.0, 1.4)], ..FRAME },
                window,
            ),
        };
        let points = self.points(figure, &panel, clients);
        shown.iter().for_each(|&candidate| figure.mark(panel.at(candidate), CANDIDATE));
        if !shown.is_empty() {
            legend.add(Key::Mark(CANDIDATE), Text::plain("candidate"));
        }
        self.mark_centers(figure, legend, &panel, &centers, &points);
        panel.axes(figure, self.heading(), x, y);
        Drawn {
            points: points.len(),
            unequal_scales,
            names_centers: centers.len() <= MAX_NUMBERED_CENTERS,
        }
    }

    fn mark_centers(
        &self,
        figure: &mut Figure,
        legend: &mut Legend,
        panel: &Panel,
        places: &[Point],
        crowd: &[Point],
    ) {
        let is_numbered = places.len() <= MAX_NUMBERED_CENTERS;
        let mark =
            Mark::filled(Shape::Star, if is_numbered { 4.0 } else { 2.4 }, BLACK).edged(WHITE);
        for position in thinned(panel, places, (0..places.len()).collect(), MAX_CANDIDATES) {
            panel.mark(figure, places[position], mark);
        }
        if is_numbered {
            for (&place, center) in places.iter().zip(self.centers) {
                let label =
                    self.names.get(*center).map_or_else(|| center.to_string(), |name| shown(name));
                panel.label_among(figure, place, Text::plain(&label), crowd);
            }
        }
        let text =
            if is_numbered && self.names.is_empty() { "centre, with its number" } else { "centre" };
        legend.add(Key::Mark(mark), Text::plain(text));
    }

    /// Draws one value for each point, in its class's row and at a random height within it.
    fn rows(&self, figure: &mut Figure, values: &[f64], centers: &[f64], title: &str) -> Drawn {
        let names = self.highlights.entries(self.instance).into_iter().enumerate();
        let names = names
            .map(|(row, (name, _))| (-(row as f64), name.shortened(ROW_NAME_WIDTH)))
            .collect_vec();
        let widest = names.iter().map(|(_, name)| name.width()).fold(0.0, f64::max);
        let rows = names.len() as f64;
        let frame = Rect { x: [widest + 25.0, FRAME.x[1]], y: [TOP, TOP + 70.0 + 20.0 * rows] };
        let hull = Rect::hull(
            values
                .iter()
                .chain(centers)
                .filter(|x| x.is_finite())
                .chain(values.iter().all(|x| x.is_infinite()).then_some(&0.0))
                .map(|&x| [x, 0.0]),
        );
        let panel = Panel::new(frame, Rect { x: padded(hull.x, 0.0), y: [0.5 - rows, 0.5] });

        let mut random = ChaCha8Rng::seed_from_u64(0);
        let places = values.iter().zip(&self.highlights.classes);
        let places =
            places.map(|(&x, &class)| [x, random.random_range(-0.3..0.3) - f64::from(class)]);
        let points = self.points(figure, &panel, &places.collect_vec());
        // Lines within a point of each other look like one, and dashes of many would fill the file.
        let lines = centers.iter().map(|&x| panel.at([x, 0.0])[0]).unique_by(|&x| x as i64);
        let many = centers.len() > MAX_NUMBERED_CENTERS;
        for x in lines {
            let top = if many { frame.y[1] - 9.5 } else { frame.y[0] };
            figure.line(&[[x, frame.y[1]], [x, top]], CENTER_LINE);
        }
        let (x, y) = (Axis::linear(Text::plain(title)), Axis::named(Text::plain("group"), names));
        panel.axes(figure, self.heading(), x, y);
        Drawn { points: points.len(), unequal_scales: false, names_centers: false }
    }

    /// Draws the points in random order, so that no large group buries another. Returns those drawn.
    fn points(&self, figure: &mut Figure, panel: &Panel, places: &[Point]) -> Vec<Point> {
        let class = |point: usize| usize::from(self.highlights.classes[point]);
        let sizes = (0..places.len()).map(class).counts();
        // A client without weight may be out of every centre's reach.
        let mut order = (0..places.len()).filter(|&it| places[it][0].is_finite()).collect_vec();
        order.shuffle(&mut ChaCha8Rng::seed_from_u64(0));
        let (rare, common): (Vec<_>, Vec<_>) =
            order.into_iter().partition(|&it| sizes[&class(it)] <= RARE);
        let mut shown = thinned(panel, places, common, MAX_MARKS - rare.len());
        shown.extend(rare);
        shown.sort_by_key(|&point| class(point) != self.highlights.other());
        let radius = (9.0 / (places.len() as f64).powf(0.25)).clamp(1.1, 2.4);
        for &point in &shown {
            let is_lost = sizes[&class(point)] <= 5 && class(point) != self.highlights.other();
            let mark = self.highlights.mark(class(point), if is_lost { 2.4 } else { radius });
            figure.mark(panel.at(places[point]), mark);
        }
        shown.into_iter().map(|point| places[point]).collect()
    }
}

/// The first point in each cell of the finest grid that leaves at most `limit`. Unlike a random
/// sample, this keeps every outlier.
fn thinned(panel: &Panel, places: &[Point], mut order: Vec<usize>, limit: usize) -> Vec<usize> {
    let (all, mut side) = (order.clone(), 0.5);
    while order.len() > limit {
        let mut taken = HashSet::new();
        let cell = |point: usize| panel.at(places[point]).map(|it| (it / side) as i32);
        order = all.iter().copied().filter(|&point| taken.insert(cell(point))).collect();
        // A cloud's count of cells falls no faster than the square of their side grows.
        side *= (order.len() as f64 / limit as f64).sqrt().max(1.05);
    }
    order
}

/// A range with room at both ends. One with no length borrows `fallback`.
fn padded([lo, hi]: [f64; 2], fallback: f64) -> [f64; 2] {
    let magnitude = lo.abs().max(hi.abs());
    let lengths = [hi - lo, fallback / 2.0, magnitude, 1.0];
    let length = lengths.into_iter().find(|&length| length > 1e-290).unwrap_or(1.0);
    let room = if hi > lo { 0.06 * length } else { length / 2.0 }.max(1e-13 * magnitude);
    [lo - room, hi + room]
}
