//! Certified γ as α varies, for several β.

use itertools::Itertools;

use super::displacement::Gamma;
use super::draw::palette::{BLACK, GREY, SERIES};
use super::draw::{Axis, Figure, Key, Legend, Mark, Panel, Rect, Shape, Stroke, Text};
use super::sweep::{curve_key, draw_curve, explain_curves};
use crate::exact::Rational;
use crate::numbers::typeset::equals;
use crate::paper::published::{self, ALPHA, BETA, GAMMA};

/// The most values of β in one figure.
pub(crate) const MAX_CURVES: usize = SERIES.len();

const PUBLISHED_MARK: Mark = Mark::hollow(Shape::Cross, 3.0, BLACK);
const CASE_1: Stroke = Stroke::dashed(GREY, 0.7);
/// The points that close in on α = 1, where Case 1 takes over and the curves turn sharply.
const CLOSING_POINTS: u32 = 3;

/// The values of α for a curve: the multiples of 1/`steps`, and a few more near 1.
pub(crate) fn alphas(steps: u32) -> Vec<Rational> {
    let even = (1..steps).map(|step| (step, steps));
    let closing = (1..=CLOSING_POINTS).map(|halvings| steps << halvings).map(|it| (it - 1, it));
    even.chain(closing).map(Rational::from).collect()
}

/// Draws curves that each have one β, and increasing α.
pub(crate) fn tradeoff(curves: &[Vec<Gamma>]) -> Figure {
    let mut figure = Figure::new("The certified displacement ratio as alpha varies");
    let uppers = curves.iter().flatten().map(|gamma| gamma.ends[1].to_f64());
    let (least, most) = uppers.minmax().into_option().unwrap_or((0.5, 0.9));
    let alpha = || Axis::linear(Text::math("$α$"));
    let frame = |left| Rect::sized([left, 18.0], 178.0, 160.0);

    let room = 0.05 * (1.0 - least);
    let plain = Panel::new(frame(50.0), Rect { x: [0.0, 1.0], y: [least - room, 1.0 + room] });
    let axis = Axis::linear(Text::math("$γ$"));
    let heading = Text::math("(a) The certified upper bound on $γ$");
    plain.chart(&mut figure, heading, [alpha(), axis], |it| draw_curves(it, &plain, curves, |y| y));

    let saving = |gamma: f64| (1.0 - gamma).max(f64::EPSILON).log10();
    let y = [saving(most).floor(), saving(least).ceil()];
    let logarithmic = Panel::new(frame(280.0), Rect { x: [0.0, 1.0], y });
    let axis = Axis::decades(Text::math("1 − $γ$"));
    logarithmic.chart(&mut figure, Text::math("(b) Its distance from 1"), [alpha(), axis], |it| {
        draw_curves(it, &logarithmic, curves, saving)
    });
    explain_curves(&mut figure, legend(curves));
    figure
}

fn has_published_beta(curves: &[Vec<Gamma>]) -> bool {
    curves.iter().flatten().any(|gamma| gamma.beta == published::value(BETA))
}

fn draw_curves(figure: &mut Figure, panel: &Panel, curves: &[Vec<Gamma>], height: fn(f64) -> f64) {
    // Halving the distance to α = 1 again and again keeps the line smooth on either scale.
    let alphas = (0..200).map(|step| 1.0 - 0.5f64.powf(f64::from(step) / 8.0));
    let case_1 = alphas.map(|alpha| [alpha, height(alpha.midpoint(1.0))]).collect_vec();
    panel.line(figure, &case_1, CASE_1);
    for (index, curve) in curves.iter().enumerate() {
        let point = |gamma: &Gamma| [gamma.alpha.to_f64(), height(gamma.ends[1].to_f64())];
        draw_curve(figure, panel, index, &curve.iter().map(point).map(Some).collect_vec());
    }
    if has_published_beta(curves) {
        let [alpha, gamma] = [ALPHA, GAMMA].map(|it| published::value(it).to_f64());
        panel.mark(figure, [alpha, height(gamma)], PUBLISHED_MARK);
    }
}

fn legend(curves: &[Vec<Gamma>]) -> Legend {
    let mut legend = Legend::default();
    for (index, gamma) in curves.iter().filter_map(|curve| curve.first()).enumerate() {
        legend.math(curve_key(index), &format!("$β$ {}", equals(&gamma.beta)));
    }
    legend.math(Key::Line(CASE_1), "Case 1 alone: (1 + $α$)/2");
    if has_published_beta(curves) {
        let text = format!("the published bound {GAMMA}, for $β$ = {BETA}");
        legend.math(Key::Mark(PUBLISHED_MARK), &text);
    }
    legend
}
