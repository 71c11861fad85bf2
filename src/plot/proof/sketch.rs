//! Lays out the figure of one tree.

use itertools::Itertools;
use plotters::style::RGBColor;

use super::Entry;
use super::boxes::{Rule, Shadow, extent, shadows, visible};
use crate::exact::Rational;
use crate::numbers::typeset::count;
use crate::plot::PlotError;
use crate::plot::draw::palette::{BLACK, BLUE, GREEN, SKY, VERMILION, WHITE, YELLOW, mix};
use crate::plot::draw::{Axis, Figure, Key, Legend, Mark, Panel, Point, Rect, Shape, Stroke, Text};

const WITNESS: Mark = Mark::outlined(Shape::Star, 3.2);

const LEFT: f64 = 54.0;
const TOP: f64 = 18.0;
/// The side of each of two panels.
const SIDE: f64 = 172.0;
/// A box is drawn at least this wide and high, in points.
const LEAST_SIDE: f64 = 0.9;
/// The thickness of a box that has none, after a `face` step.
const FACE_SIDE: f64 = 1.8;
/// The margin around the domain, as a share of it, so that the frame hides no face.
const ROOM: f64 = 0.02;
/// The strongest enlargement, as a number of halvings.
const MAX_ZOOM: f64 = 5.0;

impl Rule {
    fn color(self) -> RGBColor {
        match self {
            Self::Face => mix(WHITE, BLACK, 0.4),
            Self::Range => mix(WHITE, SKY, 0.7),
            Self::Infeasible => BLUE,
            Self::Linear => mix(WHITE, YELLOW, 0.8),
            Self::Algebra => VERMILION,
            Self::Series => GREEN,
        }
    }

    fn name(self) -> &'static str {
        match self {
            Self::Face => "face: shrunk by monotonicity",
            Self::Range => "range: interval evaluation",
            Self::Infeasible => "linear, on the assumptions alone",
            Self::Linear => "linear, on the goal",
            Self::Algebra => "algebra: an exact identity",
            Self::Series => "taylor: a series in one variable",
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
        match panels.get(index + 1) {
            Some((next, _)) => panel.outline(&mut figure, next.window),
            None => witness.into_iter().for_each(|point| panel.mark(&mut figure, point, WITNESS)),
        }
        let y = axes.get(1).map_or_else(depth, |&axis| name(axis));
        panel.axes(&mut figure, Text::plain(heading), name(axes[0]), y);
    }
    let legend = legend(&shadows, witness.is_some());
    match panels[..] {
        [_, (Panel { frame, .. }, _)] if frame.y[0] > TOP => {
            legend.column(&mut figure, [frame.x[1] + 26.0, frame.y[0]])
        }
        _ => legend.rows(&mut figure),
    }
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
    let large = frame(window, [LEFT, TOP], [400.0, 250.0]);
    let Some(zoom) = enlargement(window, deepest.rect) else {
        let corner = [LEFT + (400.0 - large.width()) / 2.0, TOP];
        return Ok(vec![(
            Panel::new(Rect::sized(corner, large.width(), large.height()), window),
            "The whole domain",
        )]);
    };
    // A flat domain needs the page's width, and has the enlargement below it.
    let [first, second] = match large.height() < 0.6 * large.width() {
        true => [large, frame(window, [LEFT, large.y[1] + 46.0], [200.0, SIDE])],
        false => [LEFT, 2.0 * LEFT + SIDE + 8.0].map(|left| frame(window, [left, TOP], [SIDE; 2])),
    };
    Ok(vec![
        (Panel::new(first, window), "(a) The whole domain"),
        (Panel::new(second, zoom), "(b) Around the smallest box"),
    ])
}

/// The window that shows a box too small to see. A side that needs no enlarging stays whole.
fn enlargement(window: Rect, small: Rect) -> Option<Rect> {
    let sides = [(window.x, small.x), (window.y, small.y)];
    let shares = sides.map(|([lo, hi], [from, to])| (to - from) / (hi - lo));
    let is_small = |share: f64| share > 0.0 && share < 0.01;
    let share = shares.into_iter().filter(|&share| is_small(share)).max_by(f64::total_cmp)?;
    let scale = (-(8.0 * share).log2()).round().min(MAX_ZOOM).exp2();
    let [x, y] = [0, 1].map(|axis| {
        let ([lo, hi], [from, to]) = sides[axis];
        let length = if shares[axis] * scale < 0.5 { (hi - lo) / scale } else { hi - lo };
        // The domain's margin shrinks with the window.
        let spare = ROOM * (hi - lo - length) / (1.0 + 2.0 * ROOM);
        let start = (from.midpoint(to) - length / 2.0).min(hi - spare - length).max(lo + spare);
        [start, start + length]
    });
    Some(Rect { x, y })
}

/// The largest frame within `room` that has equal scales. Ranges that differ too much for that
/// are hardly in the same unit, and get all the room.
fn frame(window: Rect, corner: Point, [width, height]: [f64; 2]) -> Rect {
    let shape = window.height() / window.width();
    if !(0.3..=2.2).contains(&shape) {
        return Rect::sized(corner, width, height);
    }
    let width = width.min(height / shape);
    Rect::sized(corner, width, width * shape)
}

/// A variable's range with a margin, which is wide if the range is a single point.
fn range(entry: &Entry<'_>, axis: usize) -> Result<[f64; 2], PlotError> {
    let variable = &entry.section.claim.variables[axis];
    let ends = extent(entry, axis);
    let [lo, hi] = ends.each_ref().map(Rational::to_f64);
    let magnitude = lo.abs().max(hi.abs());
    let is_point = ends[0] == ends[1];
    let room = if is_point { magnitude.max(1.0) / 2.0 } else { ROOM * (hi - lo) };
    let is_drawable = magnitude < 1e290 && room > (1e-13 * magnitude).max(1e-290);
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
        let thickened = |side: f64| if side == 0.0 { FACE_SIDE } else { side.max(LEAST_SIDE) };
        let rect = Rect::around(rect.center(), thickened(rect.width()), thickened(rect.height()));
        figure.fill_rect(rect, rule.color());
        figure.line(&rect.outline(), Stroke::solid(mix(rule.color(), BLACK, 0.6), 0.25));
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
