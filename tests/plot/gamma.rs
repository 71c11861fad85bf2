//! The figures of γ.

use std::f64::consts::PI;

use itertools::{Itertools, iproduct};

use crate::common::Folder;
use crate::picture::{Picture, Point, WHITE, assert_told_apart, distance};

const MAXIMISER: Point = [0.047_477_4, 0.015_681_1];

#[test]
fn known_points_lie_in_their_regions() {
    let picture = Picture::of(&Folder::new(), "regions");
    let colors = ["R₁:", "R₂:", "R₃:", "R₄:"].map(|name| picture.key(name));
    assert_told_apart(&colors);
    // The ray has the slope 0.31449, and R₃ reaches from 0.95 to 1.05.
    let points = [
        ([-0.5, 0.5], 0),
        ([0.5, 0.16], 0),
        ([0.5, 0.155], 1),
        ([0.945, 0.01], 1),
        ([0.955, 0.01], 2),
        ([1.045, 0.01], 2),
        ([1.055, 0.01], 3),
        ([1.5, 0.47], 3),
        ([1.5, 0.475], 0),
    ];
    for (point, region) in points {
        assert_eq!(picture.color(0, point), colors[region], "{point:?}");
    }
    assert_eq!(picture.color(1, [0.0, 0.049]), WHITE);
    assert_eq!(picture.color(1, [0.0, 0.051]), colors[0]);
    picture.assert_equal_scales(&[0, 1]);
    picture.assert_star(0, MAXIMISER);
    picture.assert_star(1, MAXIMISER);
    for (name, point) in
        [("o", [0.0, 0.0]), ("b", [-1.0, 0.0]), ("q", [1.0, 0.0]), ("q₁", [0.82, 0.5724])]
    {
        assert!(picture.has_label(name, picture.place(0, point), 18.0), "{name}");
    }
    assert!(picture.has_label("−0.5", picture.place(0, [-0.5, -0.23]), 1.0));
    picture.says("0.99562241 ≤ γ ≤ 0.99562242");
}

#[test]
fn the_regions_follow_alpha_and_beta() {
    let picture = Picture::of(&Folder::new(), "regions --alpha 0.96 --beta 0.3");
    assert_eq!(picture.color(0, [-0.1, 0.27]), WHITE);
    assert_eq!(picture.color(0, [0.5, 0.26]), picture.key("R₂:"));
    assert_eq!(picture.color(0, [1.07, 0.05]), picture.key("R₃:"));
    picture.says("0.98 ≤ γ").says("from Case 1");
    Picture::of(&Folder::new(), "regions --beta 0.97").says("(empty)");
}

#[test]
fn extreme_parameters_stay_legible() {
    let parameters = [("0.2", "0.001"), ("0.999", "0.999"), ("0.05", "0.9"), ("1/3", "1/7")];
    for (kind, (alpha, beta)) in iproduct!(["regions", "ratio"], parameters) {
        let picture = Picture::of(&Folder::new(), &format!("{kind} --alpha {alpha} --beta {beta}"));
        picture.says("q₁").says("p*").says("Certified");
    }
}

/// The worst ratio in Case 2 at α = 0.6, with b′ tried all along both circles.
fn case_2(p: Point) -> f64 {
    let (o, q) = ([0.0, 0.0], [1.0, 0.0]);
    let circles = iproduct!([(0.0, 1.0), (1.0, 0.6)], 0..=20_000).map(|((x, radius), step)| {
        let (sin, cos) = (PI * f64::from(step) / 20_000.0).sin_cos();
        [x + radius * cos, radius * sin]
    });
    let allowed = circles
        .chain([p])
        .filter(|&it| distance(it, o) > 1.0 - 1e-9 && distance(it, q) > 0.6 - 1e-9);
    let served = allowed.map(|it| distance(p, it)).fold(f64::INFINITY, f64::min);
    distance(p, [-1.0, 0.0]) / (2.0 * distance(p, o) + served)
}

/// The colour bars are panels 0 and 2, and the maps 1 and 3.
fn assert_reads(picture: &Picture, map: usize, point: Point, value: f64, slack: f64) {
    let on_bar = [value - slack, value + slack].map(|value| picture.color(map - 1, [0.5, value]));
    assert!(on_bar.contains(&picture.color(map, point)), "{point:?} should read {value}");
}

#[test]
fn the_heat_map_agrees_with_its_colour_bar() {
    let (both, second) =
        (Picture::of(&Folder::new(), "ratio"), Picture::of(&Folder::new(), "ratio --case2"));
    for (x, y) in iproduct!([-0.9, -0.4, 0.15, 0.5, 0.9, 1.1, 1.5, 1.7], [0.1, 0.35, 0.7, 1.1]) {
        let r = f64::hypot(x, y);
        let case_1 = (r + 0.6) / (2.0 * r + (1.0 - r).max(0.0));
        assert_reads(&both, 1, [x, y], case_2([x, y]).max(case_1), 1e-3);
        assert_reads(&second, 1, [x, y], case_2([x, y]), 1e-3);
    }
    for (x, y) in iproduct!([0.052, 0.06, 0.07], [0.003, 0.016, 0.03]) {
        assert_reads(&both, 3, [x, y], case_2([x, y]), 5e-5);
    }
    assert_eq!(both.color(3, [0.04, 0.01]), WHITE);
    both.assert_star(3, MAXIMISER);
    both.assert_equal_scales(&[1, 3]);
}

#[test]
fn the_tradeoff_has_a_marker_at_each_certified_value() {
    let picture = Picture::of(&Folder::new(), "tradeoff --beta 0.4,0.05 --steps 5");
    let (gamma, color) = (0.995_622_411, picture.key("β = 0.4"));
    assert_ne!(picture.color(0, [0.6, gamma]), WHITE);
    assert_eq!(picture.color(0, [0.6, gamma]), picture.color(1, [0.6, (1.0f64 - gamma).log10()]));
    // Near α = 1 Case 1 decides.
    assert_eq!(picture.color(1, [0.95, 0.025f64.log10()]), color);
    let certified = picture.report["certified"].as_array().unwrap();
    assert_eq!(
        certified.iter().map(|it| it["beta"].as_str().unwrap()).dedup().collect_vec(),
        ["0.05", "0.4"]
    );
    for point in &certified[7..] {
        let [alpha, upper] =
            ["alpha", "upper"].map(|key| point[key].as_str().unwrap().parse().unwrap());
        assert_eq!(picture.color(0, [alpha, upper]), color);
    }
}
