//! The displacement ratio's geometry, which the figures of γ share.

use std::f64::consts::PI;

use super::PlotError;
use super::draw::palette::BLACK;
use super::draw::{
    Axis, Figure, Key, Legend, Mark, Panel, Point, Rect, Shape, Text, arc, distance,
};
use crate::check::proof::Finding;
use crate::exact::{Rational, exact_text};
use crate::numbers::typeset::{about, at_least, at_most, equals};
use crate::paper::{Statement, certify};
use crate::prove::{Options, Verdict};

/// The optimal centre.
pub(super) const O: Point = [0.0, 0.0];
/// The facility of B that is nearest to o.
pub(super) const B: Point = [-1.0, 0.0];
/// The mirror image of b.
pub(super) const Q: Point = [1.0, 0.0];

pub(super) const POINT: Mark = Mark::filled(Shape::Disc, 1.9, BLACK);
pub(super) const MAXIMISER: Mark = Mark::outlined(Shape::Star, 3.2);

/// How near α and β may come to 0 or 1, as a reciprocal. Beyond it doubles cannot resolve the map.
const FINEST: u32 = 1_000_000;

/// A certified enclosure of a supremum, and a point that attains its lower end.
pub(super) struct Supremum {
    pub lower: Rational,
    pub upper: Rational,
    witness: Vec<f64>,
}

/// What has been certified about γ for one α and β.
pub(crate) struct Gamma {
    pub(super) alpha: Rational,
    pub(super) beta: Rational,
    /// γ is at least the first and at most the second.
    pub(super) ends: [Rational; 2],
    /// The two cases, on the bounded part of the domain that holds their maxima.
    pub(super) cases: [Supremum; 2],
    certificate: String,
}

impl Gamma {
    pub fn certify(
        alpha: &Rational,
        beta: &Rational,
        options: &Options,
    ) -> Result<Self, PlotError> {
        let least = Rational::from((1, FINEST));
        for (name, value) in [("alpha", alpha), ("beta", beta)] {
            if *value < least || *value > 1 - least.clone() {
                return Err(PlotError::Parameter(name));
            }
        }
        let undecided =
            || PlotError::Undecided { alpha: exact_text(alpha), beta: exact_text(beta) };
        if options.job.must_stop() {
            return Err(undecided());
        }
        let (alpha, beta) = (alpha.clone(), beta.clone());
        let statement = Statement::Gamma { alpha: alpha.clone(), beta: beta.clone() };
        let result = certify(&statement, options)?;
        let proved = result.theorem().filter(|_| result.verdict() == Verdict::Proved);
        let (theorem, certificate) = proved.zip(result.certificate()).ok_or_else(undecided)?;
        let case = |index: usize| match theorem.parts()[index].finding().clone() {
            Finding::Optimum {
                lower: Some(lower), upper: Some(upper), witness: Some(at), ..
            } => Ok(Supremum { lower, upper, witness: at.iter().map(Rational::to_f64).collect() }),
            _ => Err(undecided()),
        };
        let (ends, cases) =
            ([theorem.lower(), theorem.upper()].map(Clone::clone), [case(0)?, case(1)?]);
        Ok(Self { alpha, beta, ends, cases, certificate: certificate.to_owned() })
    }

    /// α, β, and the two ends of γ's enclosure.
    pub fn values(&self) -> [&Rational; 4] {
        [&self.alpha, &self.beta, &self.ends[0], &self.ends[1]]
    }

    pub fn certificate(&self) -> &str {
        &self.certificate
    }

    /// The client p and the facility b′ at Case 2's maximum.
    pub(super) fn maximiser(&self) -> [Point; 2] {
        let at = &self.cases[1].witness;
        [[at[0], at[1]], [at[2], at[3]]]
    }

    /// The client's distance from o at Case 1's maximum.
    pub(super) fn case_1_radius(&self) -> f64 {
        self.cases[0].witness[0]
    }

    pub(super) fn case_1_is_larger(&self) -> bool {
        self.cases[0].lower > self.cases[1].upper
    }

    pub(super) fn plane(&self) -> Plane {
        Plane { alpha: self.alpha.to_f64(), beta: self.beta.to_f64() }
    }

    /// The parameters, in the markup of [`Text::math`].
    pub(super) fn parameters(&self) -> String {
        format!("$α$ {}, $β$ {}", equals(&self.alpha), equals(&self.beta))
    }

    /// Explains the marker of Case 2's maximiser.
    pub(super) fn explain_maximiser(&self, legend: &mut Legend) {
        let [x, y] = self.maximiser()[0].map(|it| about(it, 3));
        legend.math(Key::Mark(MAXIMISER), &format!("$p$* ≈ ({x}, {y}), Case\u{a0}2's maximiser"));
    }

    /// States the enclosure, and that of Case 2 if it differs.
    pub(super) fn summary(&self) -> String {
        let digits = 6 + (1.0 - self.ends[1].to_f64()).log10().abs().min(8.0) as usize;
        let between = |lower, name, upper| {
            format!("{} ≤ {name} ≤ {}", at_least(lower, digits), at_most(upper, digits))
        };
        let whole = between(&self.ends[0], "$γ$", &self.ends[1]);
        let Supremum { lower, upper, .. } = &self.cases[1];
        match self.case_1_is_larger() {
            true => format!(
                "Certified: {whole}, from Case 1. In Case 2, {}.",
                between(lower, "maximum", upper)
            ),
            false => format!("Certified: {whole}."),
        }
    }
}

/// The upper half-plane, scaled so that |b − o| = 1.
#[derive(Clone, Copy)]
pub(super) struct Plane {
    pub alpha: f64,
    pub beta: f64,
}

impl Plane {
    /// Where the unit circle meets the circle of radius α around q.
    pub fn q1(self) -> Point {
        polar(1.0, 2.0 * self.theta())
    }

    /// The angle of the ray from o through q₃, the midpoint of q and q₁.
    pub fn theta(self) -> f64 {
        (self.alpha / 2.0).asin()
    }

    /// The worst ratio in Case 1: σ(o) is α behind o, and b′ is as near to p as it may be.
    pub fn case_1(self, p: Point) -> f64 {
        let r = distance(p, O);
        (r + self.alpha) / (2.0 * r + (1.0 - r).max(0.0))
    }

    /// The worst ratio in Case 2: σ(o) = b, and b′ is the nearest point outside both discs.
    pub fn case_2(self, [x, y]: Point) -> f64 {
        let p = [x, y.abs()];
        distance(p, B) / (2.0 * distance(p, O) + self.way_out(p))
    }

    /// The shortest way out of the two discs leaves one along a radius, or ends at their corner q₁.
    fn way_out(self, p: Point) -> f64 {
        let discs = [(O, 1.0), (Q, self.alpha)];
        let radial = [[0, 1], [1, 0]].into_iter().filter_map(|pair| {
            let [(center, radius), (other, other_radius)] = pair.map(|index| discs[index]);
            let from = distance(p, center);
            let [dx, dy] = polar(from.max(radius), p[1].atan2(p[0] - center[0]));
            let is_out = distance([center[0] + dx, dy], other) >= other_radius;
            is_out.then_some((radius - from).max(0.0))
        });
        radial.fold(distance(p, self.q1()), f64::min)
    }

    /// The window that holds both circles.
    pub fn window(self) -> Rect {
        Rect { x: [-1.25, (1.15 + self.alpha).max(1.75)], y: [-0.16, 1.25] }
    }
}

pub(super) fn polar(radius: f64, angle: f64) -> Point {
    [radius * angle.cos(), radius * angle.sin()]
}

pub(super) fn half_circle(center: Point, radius: f64) -> Vec<Point> {
    arc(center, radius, [0.0, PI])
}

pub(super) fn plane_axes(figure: &mut Figure, panel: &Panel, heading: &str) {
    let [x, y] = ["$x$", "$y$"].map(|name| Axis::linear(Text::math(name)));
    panel.axes(figure, Text::math(heading), x, y);
}
