//! A claim in one variable: its objective, or its sides and their margin.

use itertools::Itertools;
use rayon::prelude::*;

use super::Scene;
use super::quantity::{Quantity, bulk};
use super::region::{Region, Status};
use crate::check::proof::Finding;
use crate::exact::Rational;
use crate::numbers::typeset::about;
use crate::plot::draw::palette::{BLACK, GREY, SERIES, SILVER, VERMILION};
use crate::plot::draw::{Axis, Figure, Key, Legend, Panel, Point, Rect, Stroke, Text, window};

const SAMPLES: usize = 1_200;
/// Operations on doubles for one curve: a fraction of a second.
const MAX_WORK: usize = 50_000_000;
const EXCLUDED: Stroke = Stroke::solid(SILVER, 0.6);
const BOUND: Stroke = Stroke::dashed(VERMILION, 0.7);
const GUIDE: Stroke = Stroke::dotted(GREY, 0.7);

type Curve = (Vec<Point>, Stroke);

pub(super) fn draw(figure: &mut Figure, scene: &Scene<'_>) {
    let mut legend = Legend::default();
    let sides = scene.wording.sides(SERIES.len());
    let mut top = 18.0;
    if !sides.is_empty() {
        let mut curves = Vec::new();
        for (index, (text, claim)) in sides.into_iter().enumerate() {
            // Sides often nearly coincide, so each leaves some of the one before to be seen.
            let style = [Stroke::solid, Stroke::dashed, Stroke::dotted][index % 3];
            let stroke = style(SERIES[index], [1.3, 1.1, 1.3][index % 3]);
            curves.push((sample(scene, &Quantity::new(&claim, &scene.view)), stroke));
            legend.add(Key::Line(stroke), text);
        }
        let titles = [Text::plain("(a) The sides"), Text::plain("value")];
        top = chart(figure, scene, [top, 150.0], titles, &curves, None, None).frame.y[1] + 46.0;
    }

    let quantity = Quantity::new(scene.claim, &scene.view);
    let marked = scene.view.marked().map(|place| [place[0], quantity.at(place)]);
    let level = match scene.finding {
        _ if scene.is_show() => Some(0.0),
        Some(Finding::Optimum { upper, .. }) if scene.wording.is_supremum() => {
            upper.as_ref().map(|it| it.to_f64())
        }
        Some(Finding::Optimum { lower, .. }) => lower.as_ref().map(|it| it.to_f64()),
        _ => None,
    };
    let (label, height) = if top > 18.0 { ("(b) ", 120.0) } else { ("", 200.0) };
    let titles = [scene.heading(label), Text::plain(scene.subject())];
    let stroke = Stroke::solid(if scene.is_show() { BLACK } else { SERIES[0] }, 1.1);
    let curves = [(sample(scene, &quantity), stroke)];
    let keep = marked.map(|it| it[1]).filter(|_| is_shown(scene));
    let panel = chart(figure, scene, [top, height], titles, &curves, level, keep);
    if let Some([x, y]) = marked {
        // A point with no value, or with one beyond the frame, is marked on the frame.
        let [lo, hi] = panel.window.y;
        panel.mark(figure, [x, y.max(lo).min(hi)], scene.marker());
    }

    if let Some(level) =
        level.filter(|level| (panel.window.y[0]..panel.window.y[1]).contains(level))
    {
        let text = match scene.is_show() {
            true => "margin 0".to_owned(),
            false => format!("the certified bound, about {}", about(level, 6)),
        };
        legend.add(Key::Line(BOUND), Text::plain(&text));
    }
    scene.explain_marker(&mut legend);
    if is_shaded(scene) {
        scene.explain_paving(&mut legend, &[Status::Outside, Status::Undecided]);
    }
    legend.rows(figure);
    scene.conclude(figure, "the curves", is_shaded(scene));
}

fn is_shown(scene: &Scene<'_>) -> bool {
    let [lo, hi] = scene.view.range(0);
    scene.view.marked().is_some_and(|[x, _]| (lo..=hi).contains(&x))
}

/// An open or irrational end leaves a sliver, which would only thicken the frame.
fn is_shaded(scene: &Scene<'_>) -> bool {
    let [lo, hi] = scene.view.range(0);
    let mut inner = (4..4092).map(|step| lo + (hi - lo) * (f64::from(step) + 0.5) / 4096.0);
    inner.any(|x| scene.paving.at([x, 0.0]) != Status::Inside)
}

fn sample(scene: &Scene<'_>, quantity: &Quantity<'_>) -> Vec<Point> {
    let ([lo, hi], count) = (scene.view.range(0), (MAX_WORK / quantity.cost()).clamp(8, SAMPLES));
    let even =
        (0..=count).map(|step| step as f64 / count as f64).map(|it| lo * (1.0 - it) + hi * it);
    let marked = scene.view.marked().filter(|_| is_shown(scene)).map(|[x, _]| x);
    let places = even.chain(marked).sorted_by(f64::total_cmp).collect_vec();
    // At an excluded end the formula may have a value that has nothing to do with the claim.
    let region = Region::new(scene.claim);
    let is_excluded = |x: f64| {
        let mut point = scene.view.exact_point.clone();
        point[scene.view.axes[0]] = Rational::from_f64(x).unwrap_or_default();
        region.status_at(&point) == Status::Outside
    };
    let value = |x| match scene.paving.at([x, 0.0]) {
        Status::Undecided if scene.job.must_stop() || is_excluded(x) => f64::NAN,
        _ => quantity.at([x, 0.0]),
    };
    places.into_par_iter().map(|x| [x, value(x)]).collect()
}

/// A panel across the page, at a distance from its top and of a height.
fn chart(
    figure: &mut Figure,
    scene: &Scene<'_>,
    [top, height]: [f64; 2],
    [heading, title]: [Text; 2],
    curves: &[Curve],
    level: Option<f64>,
    keep: Option<f64>,
) -> Panel {
    let is_out = |point: &Point| scene.paving.at([point[0], 0.0]) == Status::Outside;
    let points = curves.iter().flat_map(|(points, _)| points);
    let is_empty = points.clone().all(is_out);
    let mut ends =
        bulk(points.filter(|it| is_empty || !is_out(it)).map(|it| it[1]), keep, scene.is_show());
    // A loose bound, or one that is far from this window, would flatten the curve.
    let near = window(ends.clone(), 1.0).unwrap_or_default();
    ends.extend(level.filter(|level| (near[0]..=near[1]).contains(level)));
    let (x, y) = (scene.view.range(0), window(ends, 0.07).unwrap_or([-1.0, 1.0]));
    let panel = Panel::new(Rect::sized([62.0, top], 392.0, height), Rect { x, y });
    for status in [Status::Outside, Status::Undecided].into_iter().filter(|_| is_shaded(scene)) {
        for outline in scene.paving.outlines(|it| it == status) {
            let [from, to] = Rect::hull(outline).x;
            // The thinnest strip stays visible.
            let width = (to - from).max((x[1] - x[0]) / 600.0);
            let strip = Rect { y, ..Rect::around([from.midpoint(to), 0.0], width, 0.0) };
            panel.fill(figure, &strip.outline(), status.color());
        }
    }
    panel.chart(figure, heading, [scene.axis_title(0), title].map(Axis::linear), |figure| {
        level.into_iter().for_each(|level| panel.line(figure, &x.map(|x| [x, level]), BOUND));
        if let Some([x, _]) = scene.view.marked() {
            panel.line(figure, &y.map(|y| [x, y]), GUIDE);
        }
        for (points, stroke) in curves {
            for piece in unbroken(points, y) {
                for stretch in piece.chunk_by(|a, b| is_out(a) == is_out(b)) {
                    panel.line(
                        figure,
                        stretch,
                        if is_out(&stretch[0]) { EXCLUDED } else { *stroke },
                    );
                }
            }
        }
    });
    panel
}

/// Cuts a curve where it is undefined and where it jumps, and keeps it near the `window`.
fn unbroken(points: &[Point], [lo, hi]: [f64; 2]) -> Vec<Vec<Point>> {
    let rise = |index: usize| match points.get(index..index.saturating_add(2)) {
        Some([a, b]) => b[1] - a[1],
        _ => f64::NAN,
    };
    let mut pieces = vec![Vec::new()];
    for (index, &[x, y]) in points.iter().enumerate() {
        let (here, beside) = (rise(index), [rise(index.wrapping_sub(1)), rise(index + 1)]);
        let is_step =
            here.abs() > 0.02 * (hi - lo) && beside.iter().all(|it| here.abs() > 20.0 * it.abs());
        let is_pole = here.abs() > hi - lo && beside.iter().all(|it| it * here < 0.0);
        let near = y.clamp(lo - 1e3 * (hi - lo), hi + 1e3 * (hi - lo));
        pieces
            .last_mut()
            .into_iter()
            .for_each(|piece| piece.extend((!y.is_nan()).then_some([x, near])));
        if here.is_nan() || is_step || is_pole {
            pieces.push(Vec::new());
        }
    }
    pieces
}
