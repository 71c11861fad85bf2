//! A certified optimum as a constant varies.

use itertools::Itertools;

use super::PlotError;
use super::draw::palette::{GREY, SERIES};
use super::draw::{
    Axis, Figure, Key, Legend, Mark, Panel, Point, Rect, Shape, Stroke, Text, window,
};
use super::wording::Wording;
use crate::claim::Claim;
use crate::exact::Rational;
use crate::numbers::typeset::{at_least, at_most, equals};
use crate::prove::vary::Step;

const BEST: Mark = Mark::outlined(Shape::Star, 3.6);
const OPEN: Stroke = Stroke::solid(SERIES[5], 0.9);
const ABSENT: Mark = Mark::hollow(Shape::Cross, 2.0, GREY);
const DIGITS: usize = 6;

/// What a curve of certified values looks like, in the figure and in its legend.
pub(super) fn curve_key(series: usize) -> Key {
    Key::Curve(Stroke::solid(SERIES[series], 0.9), Mark::series(series, 1.7))
}

/// Draws a marker at each point, and joins neighbours. `None` is a gap.
pub(super) fn draw_curve(
    figure: &mut Figure,
    panel: &Panel,
    series: usize,
    points: &[Option<Point>],
) {
    let Key::Curve(stroke, mark) = curve_key(series) else { return };
    for stretch in points.split(Option::is_none) {
        panel.line(figure, &stretch.iter().flatten().copied().collect_vec(), stroke);
    }
    points.iter().flatten().for_each(|&point| panel.mark(figure, point, mark));
}

pub(super) fn explain_curves(figure: &mut Figure, legend: Legend) {
    legend.rows(figure);
    figure.note(&Text::math(
        "Each marker is a certified bound. The lines between them only guide the eye.",
    ));
}

/// Draws the outer end of each enclosure: the upper of a supremum, and the lower of an infimum.
pub(crate) fn sweep(claim: &Claim, name: &str, steps: &[Step]) -> Result<Figure, PlotError> {
    let mut figure = Figure::new(&format!("The certified optimum as {name} varies"));
    let wording = Wording::of(claim);
    let (outer, optimum) = (usize::from(wording.is_supremum()), wording.optimum());
    let heights = |step: &Step| step.ends.each_ref().map(|end| end.as_ref().map(Rational::to_f64));
    let enclosed = steps.iter().filter(|step| step.shortfall.is_none());
    // The outer end of an undecided step may be far off, and would flatten the curve.
    let shown = steps.iter().flat_map(|step| match enclosed.clone().next() {
        Some(_) if step.is_undecided() => [heights(step)[1 - outer], None],
        _ => heights(step),
    });
    let x = window(steps.iter().map(|step| step.at.to_f64()), 0.02);
    let x = x.ok_or_else(|| PlotError::Range(name.to_owned()))?;
    let y = window(shown.flatten(), 0.06).ok_or_else(|| PlotError::Range(optimum.to_owned()))?;
    let panel = Panel::new(Rect::sized([62.0, 18.0], 392.0, 200.0), Rect { x, y });

    let mut legend = Legend::default();
    let best = enclosed.clone().min_by(|a, b| match outer {
        1 => a.ends[1].cmp(&b.ends[1]),
        _ => b.ends[0].cmp(&a.ends[0]),
    });
    let heading = Text::plain(&format!("The {optimum} of ")).then(wording.goal());
    let axes = [Axis::linear(Text::variable(name)), Axis::linear(Text::plain(optimum))];
    panel.chart(&mut figure, heading, axes, |figure| {
        let point = |step: &Step| Some([step.at.to_f64(), heights(step)[outer]?]);
        let curve = steps.iter().map(|step| point(step).filter(|_| step.shortfall.is_none()));
        draw_curve(figure, &panel, 0, &curve.collect_vec());
        for step in steps.iter().filter(|step| step.shortfall.is_some()) {
            let (at, [lower, upper]) = (step.at.to_f64(), heights(step));
            if step.is_undecided() {
                let ends = [lower.unwrap_or(y[0]), upper.unwrap_or(y[1]).min(y[1])];
                panel.line(figure, &ends.map(|end| [at, end.max(y[0])]), OPEN);
            } else {
                panel.mark(figure, [at, y[0] + 0.025 * (y[1] - y[0])], ABSENT);
            }
        }
        best.and_then(point).into_iter().for_each(|point| panel.mark(figure, point, BEST));
    });

    if let Some(Step { at, ends: [Some(lower), Some(upper)], .. }) = best {
        legend.math(curve_key(0), ["certified lower bound", "certified upper bound"][outer]);
        let bound = match outer {
            1 => format!("at most {}", at_most(upper, DIGITS)),
            _ => format!("at least {}", at_least(lower, DIGITS)),
        };
        let text = Text::plain(&format!("the best of these: {bound}, for "));
        let setting = Text::variable(name).then(Text::plain(&format!(" {}", equals(at))));
        legend.add(Key::Mark(BEST), text.then(setting));
    }
    if steps.iter().any(Step::is_undecided) {
        legend.math(Key::Tick(OPEN), &format!("undecided: where the {optimum} may still lie"));
    }
    if steps.iter().any(|step| step.shortfall.is_some() && !step.is_undecided()) {
        legend.math(Key::Mark(ABSENT), &format!("no {optimum}: the claim is vacuous or undefined"));
    }
    explain_curves(&mut figure, legend);
    wording.note_settings(&mut figure);
    Ok(figure)
}
