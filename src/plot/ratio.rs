//! A heat map of the worst ratio over the client's position.

use super::displacement::{B, Gamma, MAXIMISER, O, Plane, Q, plane_axes};
use super::draw::palette::{BLACK, VERMILION, WHITE};
use super::draw::{
    Axis, Bands, Figure, Grid, Key, Legend, Mark, Panel, Point, Rect, Shape, Stroke, Text, circle,
    distance,
};

const UNIT_CIRCLE: Stroke = Stroke::solid(BLACK, 0.6);
const MIRROR_CIRCLE: Stroke = Stroke::dashed(BLACK, 0.6);
const RIDGE: Stroke = Stroke::solid(VERMILION, 1.4);
const POINT: Mark = Mark::outlined(Shape::Disc, 1.9);

/// Which cases of the proof a map covers.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Cases {
    Both,
    Second,
}

struct Heat<'a> {
    gamma: &'a Gamma,
    plane: Plane,
    cases: Cases,
}

pub(crate) fn ratio(gamma: &Gamma, cases: Cases) -> Figure {
    let mut figure = Figure::new("The worst displacement ratio for each position of the client");
    let heat = Heat { gamma, plane: gamma.plane(), cases };
    let whole = Panel::of_width([54.0, 18.0], 354.0, heat.plane.window());
    let top = whole.frame.y[1] + 46.0;
    let zoom = Panel::of_width([54.0, top], 150.0, heat.near_maximum());

    heat.draw(&mut figure, &whole, Some(zoom.window));
    let scope = if cases == Cases::Both { "" } else { " in Case 2" };
    let heading = format!("(a) The worst ratio{scope} for a client at $p$ = ($x$, $y$), with");
    plane_axes(&mut figure, &whole, &format!("{heading} {}", gamma.parameters()));
    heat.draw(&mut figure, &zoom, None);
    plane_axes(&mut figure, &zoom, "(b) Around the maximum, enlarged");

    heat.legend().column(&mut figure, [290.0, top]);
    let ratio = "The ratio is |$p$ − $σ$($o$)| / (2|$p$ − $o$| + |$p$ − $b$′|), at the worst $σ$($o$) and $b$′.";
    figure.note(&Text::math(ratio));
    figure.note(&Text::math(&gamma.summary()));
    figure
}

impl Heat<'_> {
    fn value(&self, p: Point) -> f64 {
        match self.cases {
            Cases::Both => self.plane.case_1(p).max(self.plane.case_2(p)),
            Cases::Second => self.plane.case_2(p),
        }
    }

    /// Case 1 attains its maximum on a whole circle.
    fn peaks_in_case_1(&self) -> bool {
        self.cases == Cases::Both && self.gamma.case_1_is_larger()
    }

    fn near_maximum(&self) -> Rect {
        if self.peaks_in_case_1() {
            return Rect::around([0.0, self.gamma.case_1_radius()], 0.3, 0.3);
        }
        let ([[x, y], _], side) = (
            self.gamma.maximiser(),
            (self.plane.beta * (1.4 * self.plane.alpha).min(0.8)).min(0.3),
        );
        Rect::sized([x - 0.3 * side, (y - 0.4 * side).max(0.0)], side, side)
    }

    fn draw(&self, figure: &mut Figure, panel: &Panel, enlarged: Option<Rect>) {
        let Plane { alpha, beta } = self.plane;
        let grid = Grid::sample(*panel, |p| self.value(p));
        let peak = &self.gamma.cases[if self.peaks_in_case_1() { 0 } else { 1 }];
        let clients = grid.samples().filter(|&(p, _)| distance(p, O) >= beta);
        let least = clients.map(|(_, value)| value).fold(f64::INFINITY, f64::min);
        let bands = Bands::covering([least, peak.upper.to_f64()]);
        grid.draw(figure, &bands);
        bands.bar(figure, panel, Axis::linear(Text::math("worst ratio")));

        panel.fill(figure, &circle(O, beta), WHITE);
        // An edge that cannot be seen, but keeps labels off the rim.
        panel.line(figure, &circle(O, beta), Stroke::solid(WHITE, 0.1));
        panel.line(figure, &circle(O, 1.0), UNIT_CIRCLE);
        panel.line(figure, &circle(Q, alpha), MIRROR_CIRCLE);
        if let Some(window) = enlarged {
            panel.outline(figure, window);
        }
        if self.peaks_in_case_1() {
            panel.line(figure, &circle(O, self.gamma.case_1_radius()), RIDGE);
        }
        let points = [(O, "$o$"), (B, "$b$"), (Q, "$q$"), (self.plane.q1(), "$q$₁")];
        let [client, _] = self.gamma.maximiser();
        points.iter().for_each(|&(point, _)| panel.mark(figure, point, POINT));
        panel.mark(figure, client, MAXIMISER);
        let is_dark = |p| distance(p, O) >= beta && bands.is_dark(self.value(p));
        for (point, name) in points.into_iter().chain([(client, "$p$*")]) {
            panel.label_in(
                figure,
                point,
                Text::math(name),
                |p| if is_dark(p) { WHITE } else { BLACK },
            );
        }
    }

    fn legend(&self) -> Legend {
        let mut legend = Legend::default();
        if self.peaks_in_case_1() {
            legend.math(Key::Line(RIDGE), "the maximum, in Case 1");
        }
        self.gamma.explain_maximiser(&mut legend);
        legend.math(Key::Line(UNIT_CIRCLE), "ball($o$, 1)");
        legend.math(Key::Line(MIRROR_CIRCLE), "ball($q$, $α$)");
        legend.math(Key::Area(WHITE), "ball($o$, $β$), which holds no client");
        legend
    }
}
