//! Lays out the figure of one tree.

use itertools::Itertools;
use plotters::style::RGBColor;

use super::Entry;
use super::boxes::{Rule, Shadow, shadows, visible};
use crate::exact::Rational;
use crate::plot::PlotError;
use crate::plot::draw::palette::{BLACK, BLUE, GRID, SKY, VERMILION, WHITE, YELLOW, mix};
use crate::plot::draw::{Axis, Figure, Key, Legend, Mark, Panel, Point, Rect, Shape, Stroke, Text};
use crate::plot::numbers::count;

const WITNESS: Mark = Mark::outlined(Shape::Star, 3.2);
const ENLARGED: Stroke = Stroke::solid(BLACK, 0.9);
const LEFT: f64 = 50.0;
const TOP: f64 = 18.0;
/// The side of each of two panels.
const SIDE: f64 = 176.0;
/// A box is drawn at least this wide and high, in points.
const LEAST_SIDE: f64 = 0.9;
/// The strongest enlargement, as a number of halvings.
const MAX_ZOOM: f64 = 5.0;

impl Rule {
    /// They differ in lightness as well as hue.
    fn color(self) -> RGBColor {
        match self {
            Self::Face => GRID,
            Self::Range => mix(WHITE, SKY, 0.7),
            Self::Infeasible => BLUE,
            Self::Linear => YELLOW,
            Self::Algebra => VERMILION,
        }
    }

    fn name(self) -> &'static str {
        match self {
            Self::Face => "face: shrunk by monotonicity",
            Self::Range => "range: interval evaluation",
            Self::Infeasible => "linear, on the assumptions alone",
            Self::Linear => "linear, on the goal",
            Self::Algebra => "algebra: an exact identity",
        }
    }
}

/// Draws a tree on one or two of its claim's variables.
pub(super) fn draw(entry: &Entry<'_>, axes: &[usize]) -> Result<Figure, PlotError> {
    let mut figure = Figure::new("The boxes of a proof");
    let shadows = shadows(entry, axes)?;
    let variables = &entry.section.claim.variables;
    let name = |axis: usize| Axis::linear(Text::plain(&variables[axis].name));
    let depth = || Axis::counting(Text::plain("halvings of the domain"));
    let witness = witness(entry, axes);
    let panels = panels(entry, axes, &shadows)?;
    let mut coarsened = false;
    for (index, (panel, heading)) in panels.iter().enumerate() {
        coarsened |= paint(&mut figure, panel, &shadows);
        if let Some((next, _)) = panels.get(index + 1) {
            panel.line(&mut figure, &next.window.outline(), ENLARGED);
        }
        witness.into_iter().for_each(|point| panel.mark(&mut figure, point, WITNESS));
        let y = axes.get(1).map_or_else(depth, |&axis| name(axis));
        panel.axes(&mut figure, Text::plain(heading), name(axes[0]), y);
    }
    legend(&shadows, witness.is_some()).rows(&mut figure);
    figure.note(&Text::plain(&remarks(entry, axes, coarsened)));
    Ok(figure)
}

/// The whole domain and, if boxes are too small to see there, an enlargement around the smallest.
fn panels(
    entry: &Entry<'_>,
    axes: &[usize],
    shadows: &[Shadow],
) -> Result<Vec<(Panel, &'static str)>, PlotError> {
    let x = range(entry, axes[0])?;
    let deepest = shadows.iter().max_by(|a, b| a.halvings.total_cmp(&b.halvings));
    let deepest = deepest.ok_or(PlotError::NoBoxes)?;
    let Some(&second) = axes.get(1) else {
        let window = Rect { x, y: [-0.7, deepest.halvings + 0.7] };
        return Ok(vec![(
            Panel::new(Rect::sized([LEFT, TOP], 400.0, 150.0), window),
            "The whole domain",
        )]);
    };
    let window = Rect { x, y: range(entry, second)? };
    let share = |side: fn(Rect) -> f64| side(deepest.rect) / side(window);
    let smallest = share(Rect::width).max(share(Rect::height));
    if smallest > 0.03 || deepest.halvings < MAX_ZOOM {
        return Ok(vec![(
            Panel::new(frame(window, LEFT, [400.0, 260.0]), window),
            "The whole domain",
        )]);
    }
    // The enlargement shows the smallest box at an eighth of its side, as far as the limit allows.
    let scale = (-(8.0 * smallest).log2()).round().min(MAX_ZOOM).exp2();
    let size = [window.width() / scale, window.height() / scale];
    let around =
        |[lo, hi]: [f64; 2], middle: f64, size: f64| (middle - size / 2.0).min(hi - size).max(lo);
    let [cx, cy] = deepest.rect.center();
    let corner = [around(window.x, cx, size[0]), around(window.y, cy, size[1])];
    let zoom = Rect::sized(corner, size[0], size[1]);
    Ok(vec![
        (Panel::new(frame(window, LEFT, [SIDE; 2]), window), "(a) The whole domain"),
        (
            Panel::new(frame(window, 2.0 * LEFT + SIDE + 8.0, [SIDE; 2]), zoom),
            "(b) Around the smallest box",
        ),
    ])
}

/// The largest frame within `room` that has equal scales. Ranges that differ too much for that
/// are hardly in the same unit, and get all the room.
fn frame(window: Rect, left: f64, [width, height]: [f64; 2]) -> Rect {
    let shape = window.height() / window.width();
    if !(0.45..=2.2).contains(&shape) {
        return Rect::sized([left, TOP], width, height);
    }
    let width = width.min(height / shape);
    Rect::sized([left, TOP], width, width * shape)
}

/// A variable's range, widened if it is a single point.
fn range(entry: &Entry<'_>, axis: usize) -> Result<[f64; 2], PlotError> {
    let variable = &entry.section.claim.variables[axis];
    let [lo, hi] = variable.range.each_ref().map(Rational::to_f64);
    let magnitude = lo.abs().max(hi.abs());
    let room = if variable.range[0] == variable.range[1] { magnitude.max(1.0) / 2.0 } else { 0.0 };
    let is_drawable = magnitude < 1e290 && hi - lo + room > (1e-12 * magnitude).max(1e-290);
    is_drawable
        .then_some([lo - room, hi + room])
        .ok_or_else(|| PlotError::Range(variable.name.clone()))
}

/// The point that attains the optimum's inner bound. With one variable it stands on the first row.
fn witness(entry: &Entry<'_>, axes: &[usize]) -> Option<Point> {
    let witness = entry.section.witness.as_ref().filter(|witness| witness.attains.is_some())?;
    Some([0, 1].map(|index| axes.get(index).map_or(0.0, |&axis| witness.point[axis].to_f64())))
}

/// Returns whether boxes were merged.
fn paint(figure: &mut Figure, panel: &Panel, shadows: &[Shadow]) -> bool {
    let (rectangles, coarsened) = visible(shadows, panel);
    for (rect, rule) in rectangles {
        let (width, height) = (rect.width().max(LEAST_SIDE), rect.height().max(LEAST_SIDE));
        let rect = Rect::around(rect.center(), width, height);
        figure.fill_rect(rect, rule.color());
        // An edge would hide the colour of a thin box.
        if width.min(height) > 1.5 * LEAST_SIDE {
            figure.line(&rect.outline(), Stroke::solid(mix(rule.color(), BLACK, 0.55), 0.25));
        }
    }
    coarsened
}

fn legend(shadows: &[Shadow], has_witness: bool) -> Legend {
    let mut legend = Legend::default();
    for (rule, boxes) in shadows.iter().map(|shadow| shadow.rule).counts().into_iter().sorted() {
        legend.add(
            Key::Area(rule.color()),
            Text::plain(&format!("{} ({})", rule.name(), count(boxes))),
        );
    }
    if has_witness {
        legend.add(Key::Mark(WITNESS), Text::plain("the best point found"));
    }
    legend
}

fn remarks(entry: &Entry<'_>, axes: &[usize], coarsened: bool) -> String {
    let mut text = format!("Checked, with {}: {}.", entry.leaves_text(), entry.description);
    let variables = entry.section.claim.variables.len();
    if variables > axes.len() {
        text += &format!(" The boxes have {variables} dimensions, so their projections overlap;");
        text += " smaller ones lie on top.";
    }
    if coarsened {
        text += " Boxes that nearly coincide here are drawn as one.";
    }
    text
}
