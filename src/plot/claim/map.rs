//! A claim in two variables: a map of its objective or margin, and the paving of its assumptions.

use itertools::Itertools;

use super::Scene;
use super::quantity::{Quantity, bulk};
use super::region::Status;
use crate::check::proof::Finding;
use crate::plot::draw::palette::{BLACK, BLUE, GREEN, GREY, PURPLE, SILVER, VERMILION, WHITE, mix};
use crate::plot::draw::{
    Axis, Bands, Figure, Grid, Key, Legend, Panel, Point, Rect, Stroke, Text, window,
};
use crate::prove::Verdict;

/// Operations on doubles for one grid: a fraction of a second.
const MAX_WORK: usize = 60_000_000;
/// The corners of all boundaries together, which bounds the size of the file.
const MAX_CORNERS: usize = 6_000;
/// Boxes that were halved more often are too small for an edge.
const EDGED_DEPTH: u32 = 5;
/// The distance between the samples for a boundary, in points.
const BOUNDARY_CELL: f64 = 1.5;
/// A negative margin below this share of the largest is put down to rounding.
const ROUNDING: f64 = 1e-9;
const BOUNDARIES: [Stroke; 6] = [
    Stroke::solid(BLACK, 0.8),
    Stroke::solid(PURPLE, 1.0),
    Stroke::dashed(BLACK, 0.8),
    Stroke::dashed(BLUE, 1.0),
    Stroke::solid(GREEN, 1.0),
    Stroke::dotted(BLACK, 1.0),
];
const OTHER_BOUNDARY: Stroke = Stroke::solid(GREY, 0.5);
const BREAK_EVEN: Stroke = Stroke::solid(VERMILION, 1.2);

type Lines = Vec<(Vec<Point>, Stroke)>;

pub(super) fn draw(figure: &mut Figure, scene: &Scene<'_>) {
    let shown = Rect { x: scene.view.range(0), y: scene.view.range(1) };
    let size = [336.0, 250.0];
    let spare = size[0] - fitted([0.0; 2], size, shown).frame.width();
    let panel = fitted([58.0 + spare / 2.0, 18.0], size, shown);
    let ([inside, _, undecided], has_paving) = (scene.paving.shares(), has_paving(scene));
    // An equation has no inside, and a mask would leave nothing of the map.
    let is_masked = has_paving && inside > undecided;
    let mut legend = Legend::default();
    let (bands, scale, is_clipped) = paint(figure, scene, &panel, is_masked, &mut legend);
    let lines = boundaries(scene, &panel, &mut legend);
    let finish = |figure: &mut Figure, panel: &Panel, heading| {
        lines.iter().for_each(|(line, stroke)| panel.line(figure, line, *stroke));
        let [x, y] = [0, 1].map(|axis| Axis::linear(scene.axis_title(axis)));
        panel.axes(figure, heading, x, y);
        scene.view.marked().into_iter().for_each(|at| panel.mark(figure, at, scene.marker()));
    };
    finish(figure, &panel, scene.heading(if has_paving { "(a) " } else { "" }));
    bands.bar(figure, &panel, scale);
    scene.explain_marker(&mut legend);

    if has_paving {
        let top = panel.frame.y[1] + 46.0;
        let small = fitted([58.0, top], [160.0, 150.0], shown);
        pave(figure, scene, &small);
        finish(figure, &small, Text::plain("(b) The paving of the assumptions"));
        scene.explain_paving(&mut legend, &[Status::Inside, Status::Outside, Status::Undecided]);
        legend.column(figure, [240.0, top]);
    } else {
        legend.rows(figure);
    }
    let scope = if has_paving && !is_masked { ", which here ignore the assumptions" } else { "" };
    let clipped = if is_clipped { ". Some values lie beyond the colour bar" } else { "" };
    let lines = if lines.is_empty() { "" } else { "the boundaries and " };
    scene.conclude(figure, &format!("{lines}the colours of the map{scope}{clipped}"), has_paving);
}

/// An open or irrational end leaves only a sliver undecided, which is not worth a panel.
fn has_paving(scene: &Scene<'_>) -> bool {
    let [_, outside, undecided] = scene.paving.shares();
    outside > 0.0 || undecided > 0.01
}

/// A panel of at most this size, with equal scales unless that would make it a strip.
fn fitted(corner: Point, [width, height]: [f64; 2], shown: Rect) -> Panel {
    match shown.height() / shown.width() {
        aspect @ 0.4..=1.6 => Panel::of_width(corner, width.min(height / aspect), shown),
        _ => Panel::new(Rect::sized(corner, width, 0.9 * height), shown),
    }
}

/// Paints the map. Returns its colour bar, and whether that leaves out some values.
fn paint(
    figure: &mut Figure,
    scene: &Scene<'_>,
    panel: &Panel,
    is_masked: bool,
    legend: &mut Legend,
) -> (Bands, Axis, bool) {
    let quantity = Quantity::new(scene.claim, &scene.view);
    let mut grid = Grid::sample_within(*panel, MAX_WORK / quantity.cost(), |it| quantity.at(it));
    let is_confined = is_masked || !has_paving(scene);
    let counts = |place| !is_confined || scene.paving.at(place) == Status::Inside;
    let values = grid.samples().filter(|&(place, _)| counts(place)).map(|it| it.1).collect_vec();
    let marked = scene.view.marked().filter(|&place| panel.window.contains(place));
    let ends = bulk(values.iter().copied(), marked.map(|it| quantity.at(it)), scene.is_show());
    let mut range = window(ends, 0.0).unwrap_or([-1.0, 1.0]);
    // Whether the goal is known to be defined, and true, wherever the map shows.
    let is_sound =
        is_confined && matches!(scene.finding, Some(Finding::Holds | Finding::Optimum { .. }));
    let undefined = values.iter().filter(|it| it.is_nan()).count();
    let gaps = if !is_sound && undefined > values.len() / 100 { grid.gaps() } else { Vec::new() };
    // Rounding makes a tight margin a little negative, which would add a band that says "false".
    let is_refuted = scene.verdict == Verdict::Refuted;
    let rounding = if is_refuted { 0.0 } else { ROUNDING * range[1].abs() };
    let fails =
        scene.is_show() && !is_sound && (is_refuted || values.iter().any(|&it| it < -rounding));
    let break_even = if fails { grid.level_lines(0.0) } else { Vec::new() };
    let mut is_clipped = values.iter().any(|value| *value < range[0] || *value > range[1]);
    let mut axis = Axis::linear(Text::plain(scene.subject()));
    if scene.is_show() && !fails && range[1] > 0.0 {
        range[0] = range[0].max(0.0);
        if let Some(decades) = decades(&values) {
            grid.apply(|margin| margin.log10().max(decades[0] - 1.0));
            (range, axis, is_clipped) =
                (decades, Axis::decades(Text::plain(scene.subject())), true);
        }
    }
    let bands = grid.affordable_bands(range);
    grid.draw(figure, &bands);

    if !gaps.is_empty() {
        gaps.iter().for_each(|outline| panel.fill(figure, outline, SILVER));
        legend.math(Key::Area(SILVER), "undefined");
    }
    if (1..MAX_CORNERS).contains(&break_even.iter().map(Vec::len).sum::<usize>()) {
        break_even.iter().for_each(|line| panel.line(figure, line, BREAK_EVEN));
        legend.math(Key::Line(BREAK_EVEN), "margin 0");
    }
    if is_masked {
        cover(figure, scene, panel, Status::Undecided, |it| it != Status::Inside);
        cover(figure, scene, panel, Status::Outside, |it| it == Status::Outside);
    }
    (bands, axis, is_clipped)
}

/// The powers of ten that a margin spans, if it is so small on most of the map that an even scale
/// would show nothing of where it is tight.
fn decades(margins: &[f64]) -> Option<[f64; 2]> {
    const MOST: f64 = 5.0;
    let sorted =
        margins.iter().filter(|it| !it.is_nan()).sorted_by(|a, b| a.total_cmp(b)).collect_vec();
    let quantile = |percent: usize| sorted.get(sorted.len() * percent / 100).copied().copied();
    let (low, middle, high) = (quantile(5)?, quantile(50)?, quantile(99)?);
    let top = high.log10().ceil();
    let is_skewed = (low > 0.0 || middle > 1e-4 * high) && middle < 0.12 * high;
    is_skewed
        .then(|| [low.log10().floor().max((top - MOST).min(middle.log10().floor() - 1.0)), top])
}

fn cover(
    figure: &mut Figure,
    scene: &Scene<'_>,
    panel: &Panel,
    color: Status,
    chosen: fn(Status) -> bool,
) {
    for outline in scene.paving.outlines(chosen) {
        panel.fill(figure, &outline, color.color());
    }
}

fn pave(figure: &mut Figure, scene: &Scene<'_>, panel: &Panel) {
    figure.fill_rect(panel.frame, Status::Outside.color());
    cover(figure, scene, panel, Status::Undecided, |it| it != Status::Outside);
    cover(figure, scene, panel, Status::Inside, |it| it == Status::Inside);
    let edge = Stroke::solid(mix(GREY, WHITE, 0.35), 0.2);
    for Rect { x, y } in scene.paving.boxes(EDGED_DEPTH) {
        figure.line(&Rect { x, y }.outline().map(|corner| panel.at(corner)), edge);
    }
}

/// The edge of each assumption that has one in the window.
fn boundaries(scene: &Scene<'_>, panel: &Panel, legend: &mut Legend) -> Lines {
    let (mut all, mut drawn, mut corners) = (Lines::new(), 0, 0);
    let samples = (panel.frame.width() * panel.frame.height() / BOUNDARY_CELL.powi(2)) as usize;
    for (text, claim) in scene.wording.assumptions().take_while(|_| !scene.job.must_stop()) {
        let margin = Quantity::new(&claim, &scene.view);
        let samples = samples.min(MAX_WORK / 4 / margin.cost());
        // Each part has a line of its own: their least would not change its sign on an equation.
        let parts = margin.parts().take_while(|_| !scene.job.must_stop());
        let lines = parts.flat_map(|it| Grid::sample_within(*panel, samples, it).level_lines(0.0));
        // An edge that runs along the frame cannot be seen.
        let inner = panel.frame.grown(-0.5);
        let lines = lines
            .filter(|line| line.iter().any(|&it| inner.contains(panel.at(it))))
            .unique_by(|line| {
                Rect::hull(line.clone()).outline().map(|it| panel.at(it).map(|it| it as i32))
            })
            .collect_vec();
        let count = lines.iter().map(Vec::len).sum::<usize>();
        if count == 0 || corners + count > MAX_CORNERS {
            continue;
        }
        let stroke = BOUNDARIES.get(drawn).copied().unwrap_or(OTHER_BOUNDARY);
        match drawn.cmp(&BOUNDARIES.len()) {
            std::cmp::Ordering::Less => legend
                .add(Key::Line(stroke), Text::plain("the edge of ").then(text.shortened(500.0))),
            std::cmp::Ordering::Equal => {
                legend.math(Key::Line(stroke), "the edges of other assumptions")
            }
            std::cmp::Ordering::Greater => {}
        }
        all.extend(lines.into_iter().map(|line| (line, stroke)));
        (drawn, corners) = (drawn + 1, corners + count);
    }
    all
}
