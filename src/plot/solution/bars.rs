//! The panel of group costs.

use itertools::Itertools;

use super::groups::Highlights;
use super::{Bound, TOP};
use crate::exact::Rational;
use crate::numbers::typeset::{about, at_least, count};
use crate::plot::draw::palette::BLACK;
use crate::plot::draw::{Align, Axis, Figure, Key, Legend, Panel, Rect, Stroke, Text};
use crate::read::{Data, Objective};

/// The left and right of the frame.
const ACROSS: [f64; 2] = [300.0, 456.0];
/// The height of a bar and the line of text above it.
const ROW: f64 = 22.0;
const BAR: f64 = 7.0;
const MAX_BARS: usize = 10;
const DIGITS: usize = 5;
const BOUND: Stroke = Stroke::solid(BLACK, 0.9);

pub(super) fn draw(
    figure: &mut Figure,
    legend: &mut Legend,
    data: &Data,
    highlights: &Highlights,
    bound: Option<Bound>,
) {
    let Highlights { costs, ranking, .. } = highlights;
    let shown = ranking.iter().copied().take(MAX_BARS).collect_vec();
    let worst = costs[ranking[0]];
    let frame = Rect { x: ACROSS, y: [TOP, TOP + ROW * shown.len() as f64 + 6.0] };
    let x = [0.0, if worst > 1e-290 { 1.05 * worst } else { 1.0 }];
    let panel = Panel::new(frame, Rect { x, y: [0.0, 1.0] });
    let across = |cost: f64| panel.at([cost, 0.0])[0];

    for (row, &group) in shown.iter().enumerate() {
        let (top, cost) = (TOP + ROW * row as f64, costs[group]);
        let value = Text::plain(&about(cost, DIGITS));
        let name = Text::plain(&data.instance.groups().get(group).name());
        let name = name.shortened(frame.width() - value.width() - 14.0);
        figure.text(name, [ACROSS[0] + 3.0, top + 8.5], Align::Left);
        figure.text(value, [ACROSS[1] - 3.0, top + 8.5], Align::Right);
        let y = [top + ROW - BAR, top + ROW];
        figure.fill_rect(Rect { x: [ACROSS[0], across(cost)], y }, highlights.color(group));
        if let Some(Bound { value, .. }) = bound {
            figure.line(&[[across(value), y[0]], [across(value), y[1] + 1.5]], BOUND);
        }
    }
    if let Some(Bound { value, is_optimal }) = bound {
        let shown = at_least(&Rational::from_f64(value).unwrap_or_default(), DIGITS);
        let verdict = if is_optimal { "these centres are optimal" } else { "for any centres" };
        let text = format!("lower bound {shown} on the worst cost ({verdict})");
        legend.add(Key::Tick(BOUND), Text::plain(&text));
    }
    let heading = match costs.len() {
        0..=MAX_BARS => "(b) The cost of each group".to_owned(),
        all => format!("(b) The worst {MAX_BARS} of {} groups", count(all)),
    };
    let title = match data.objective {
        Some(Objective::Average) => "average cost",
        Some(Objective::Total) => "total cost",
        _ => "cost",
    };
    let title = data.unit().map_or(title.to_owned(), |unit| format!("{title} ({unit})"));
    let rows = Axis::named(Text::default(), Vec::new());
    panel.axes(figure, Text::plain(&heading), Axis::linear(Text::plain(&title)), rows);
}
