//! The four regions of the paper's proof, and the maximiser.

use std::f64::consts::PI;

use plotters::style::RGBColor;

use super::displacement::{
    B, Gamma, MAXIMISER, O, POINT, Plane, Q, half_circle, plane_axes, polar,
};
use super::draw::palette::{BLACK, BLUE, GREY, ORANGE, PURPLE, SKY, VERMILION, WHITE, mix};
use super::draw::{Figure, Key, Legend, Mark, Panel, Point, Rect, Shape, Stroke, Text, arc};

const UNIT_CIRCLE: Stroke = Stroke::solid(BLACK, 0.9);
const MIRROR_CIRCLE: Stroke = Stroke::dashed(BLACK, 0.9);
const NEAR_CIRCLE: Stroke = Stroke::solid(VERMILION, 0.9);
const BORDER: Stroke = Stroke::solid(GREY, 0.5);
const SERVICE: Stroke = Stroke::dotted(BLACK, 0.9);
const SERVER: Mark = Mark::hollow(Shape::Square, 3.6, BLACK);
/// A radius beyond every window.
const FAR: f64 = 4.0;

/// The points between two angles and two distances from o.
struct Region {
    name: &'static str,
    definition: &'static str,
    color: RGBColor,
    angles: [f64; 2],
    radii: [f64; 2],
}

impl Region {
    /// R₁ to R₄, each without the ball of radius β. The colours differ in lightness too.
    fn all(plane: Plane) -> [Self; 4] {
        let (theta, omega) = (plane.theta(), plane.alpha / 12.0);
        let region = |name, definition, color, angles, radii: [f64; 2]| Self {
            name,
            definition,
            color,
            angles,
            radii: radii.map(|it| it.max(plane.beta)),
        };
        let (above, below) = ([theta, PI], [0.0, theta]);
        let (inner, outer) = (1.0 - omega, 1.0 + omega);
        [
            region("$R$₁", "above the ray $oq$₃", mix(WHITE, SKY, 0.22), above, [0.0, FAR]),
            region(
                "$R$₂",
                "below it, $r$ ≤ 1 − $ω$",
                mix(WHITE, ORANGE, 0.55),
                below,
                [0.0, inner],
            ),
            region("$R$₃", "below it, |$r$ − 1| ≤ $ω$", BLUE, below, [inner, outer]),
            region(
                "$R$₄",
                "below it, $r$ ≥ 1 + $ω$",
                mix(WHITE, PURPLE, 0.62),
                below,
                [outer, FAR],
            ),
        ]
    }

    fn is_empty(&self) -> bool {
        self.radii[0] >= self.radii[1]
    }

    fn outline(&self) -> Vec<Point> {
        let [from, to] = self.angles;
        [arc(O, self.radii[1], [from, to]), arc(O, self.radii[0], [to, from])].concat()
    }

    /// A point well inside the part of the region that is within `reach` of o.
    fn heart(&self, reach: f64) -> Point {
        let (inner, outer) = (self.radii[0], self.radii[1].min(reach));
        polar(inner + 0.6 * (outer - inner), self.angles[0].midpoint(self.angles[1]))
    }
}

pub(crate) fn regions(gamma: &Gamma) -> Figure {
    let mut figure = Figure::new("The regions of the displacement ratio");
    let plane = gamma.plane();
    let whole = Panel::of_width([54.0, 18.0], 406.0, plane.window());
    let top = whole.frame.y[1] + 46.0;
    let zoom = Panel::equal(Rect::sized([54.0, top], 180.0, 124.0), near_maximiser(gamma));

    scene(&mut figure, &whole, gamma, Some(zoom.window));
    name_regions(
        &mut figure,
        &whole,
        plane,
        [(plane.beta + 0.25).max(1.0), 1.0, FAR, plane.window().x[1] - 0.15],
    );
    plane_axes(&mut figure, &whole, &format!("(a) The regions for {}", gamma.parameters()));
    scene(&mut figure, &zoom, gamma, None);
    if zoom.window.contains(O) {
        name_regions(&mut figure, &zoom, plane, [1.6, 2.2, 0.0, 0.0].map(|it| it * plane.beta));
    }
    plane_axes(&mut figure, &zoom, "(b) Around $p$*, enlarged");

    legend(gamma).column(&mut figure, [252.0, top - 8.0]);
    figure.note(&Text::math(
        "Here $r$ = |$p$ − $o$| and $ω$ = $α$/12. The lower half-plane is the mirror image.",
    ));
    figure.note(&Text::math(&gamma.summary()));
    figure
}

/// The whole ball of radius β if it is small, and else the surroundings of the maximiser.
fn near_maximiser(gamma: &Gamma) -> Rect {
    let (beta, [client, _]) = (gamma.plane().beta, gamma.maximiser());
    match beta <= 0.15 {
        true => Rect { x: [-1.3 * beta, 2.1 * beta], y: [-0.4 * beta, 1.7 * beta] },
        false => Rect::around(client, 0.4, 0.26),
    }
}

fn scene(figure: &mut Figure, panel: &Panel, gamma: &Gamma, enlarged: Option<Rect>) {
    let (plane, [client, server]) = (gamma.plane(), gamma.maximiser());
    let regions = Region::all(plane);
    for region in regions.iter().filter(|region| !region.is_empty()) {
        panel.fill(figure, &region.outline(), region.color);
    }
    for radius in regions[2].radii {
        panel.line(figure, &arc(O, radius, regions[2].angles), BORDER);
    }
    let (q1, q3) = (plane.q1(), polar(plane.theta().cos(), plane.theta()));
    for path in [[[-FAR, 0.0], [FAR, 0.0]], [O, polar(FAR, plane.theta())], [Q, q1]] {
        panel.line(figure, &path, BORDER);
    }
    panel.line(figure, &half_circle(O, 1.0), UNIT_CIRCLE);
    panel.line(figure, &half_circle(Q, plane.alpha), MIRROR_CIRCLE);
    panel.line(figure, &half_circle(O, plane.beta), NEAR_CIRCLE);
    panel.line(figure, &[client, server], SERVICE);
    if let Some(window) = enlarged {
        panel.outline(figure, window);
    }
    let points = [(O, "$o$"), (B, "$b$"), (Q, "$q$"), (q1, "$q$₁"), (q3, "$q$₃")];
    points.iter().for_each(|&(point, _)| panel.mark(figure, point, POINT));
    panel.mark(figure, server, SERVER);
    panel.mark(figure, client, MAXIMISER);
    for (point, name) in points.into_iter().chain([(client, "$p$*")]) {
        panel.label(figure, point, Text::math(name));
    }
}

/// Names each region that comes within its reach of o.
fn name_regions(figure: &mut Figure, panel: &Panel, plane: Plane, reaches: [f64; 4]) {
    for (region, reach) in Region::all(plane).into_iter().zip(reaches) {
        if !region.is_empty() && region.radii[0] < reach {
            panel.label_area(figure, region.heart(reach), Text::math(region.name));
        }
    }
}

fn legend(gamma: &Gamma) -> Legend {
    let mut legend = Legend::default();
    for region in Region::all(gamma.plane()) {
        let remark = if region.is_empty() { " (empty)" } else { "" };
        let text = format!("{}: {}{remark}", region.name, region.definition);
        legend.math(Key::Area(region.color), &text);
    }
    legend.math(Key::Line(UNIT_CIRCLE), "ball($o$, 1): no facility of $B$ inside");
    legend.math(Key::Line(MIRROR_CIRCLE), "ball($q$, $α$): none inside in Case 2");
    legend.math(Key::Line(NEAR_CIRCLE), "ball($o$, $β$): no client $p$ inside");
    gamma.explain_maximiser(&mut legend);
    legend.math(Key::Mark(SERVER), "$b$′, which serves $p$* in $B$");
    legend.math(Key::Line(SERVICE), "from $p$* to $b$′");
    legend
}
