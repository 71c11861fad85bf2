//! `plot claim`.

use std::f64::consts::PI;

use crate::common::Folder;
use crate::picture::Picture;

fn folder(claim: &str) -> Folder {
    let folder = Folder::new();
    folder.write("a.claim", claim.replace("; ", "\n"));
    folder
}

fn draw(claim: &str, flags: &str, code: i32) -> Picture {
    let folder = folder(claim);
    let run = folder.rkz(&format!("plot claim a.claim {flags} -o a.svg --json"));
    Picture::read(&folder, run.exits(code).json())
}

/// Asserts that the paving encloses this share of the panel, to within `slack`.
#[track_caller]
fn assert_paves(picture: &Picture, share: f64, slack: f64) {
    let areas = &picture.report["areas"];
    let [inside, outside, undecided] =
        ["inside", "outside", "undecided"].map(|key| areas[key].as_f64().unwrap());
    assert_eq!(inside + outside + undecided, 1.0);
    assert!(inside <= share && share <= inside + undecided && undecided <= slack, "{areas}");
}

fn lightness(color: [u8; 3]) -> u8 {
    color[1]
}

#[test]
fn the_paving_of_a_disc_encloses_its_area() {
    let disc = include_str!("../../examples/disc.claim");
    let picture = draw(disc, "", 0);
    assert_paves(&picture, PI / 16.0, 0.005);
    assert_paves(&draw(disc, "--set radius=1.7", 0), PI * 1.7 * 1.7 / 16.0, 0.01);
    // A quarter of the disc, in a window that reaches beyond the domain.
    assert_paves(&draw(disc, "--window x=0..3 --window y=0..1", 0), PI / 12.0, 0.01);

    let (inside, outside) = (picture.key("inside the"), picture.key("outside the"));
    assert_eq!([[0.7, 0.69], [0.72, 0.72]].map(|it| picture.color(2, it)), [inside, outside]);
    assert_eq!(picture.color(0, [0.72, 0.72]), outside);
    assert!(lightness(picture.color(0, [-0.8, -0.4])) > lightness(picture.color(0, [0.8, 0.3])));
    picture.assert_equal_scales(&[0, 2]);
    picture.assert_star(0, [2.0, 1.0].map(|it| it / 5f64.sqrt()));
    picture.says("the edge of x^2 + y^2 ≤ radius^2").says("1.23606797 ≤ infimum ≤ 1.23606798");
    picture.says("Sampled, not certified: the boundaries and the colours");
}

#[test]
fn a_point_where_an_assumption_is_undefined_is_not_inside() {
    let picture =
        draw("var x in [-1, 1]; var y in [0, 1]; assume sqrt(x) >= 0; show y <= 2", "", 1);
    assert!(picture.report["areas"]["inside"].as_f64().unwrap() <= 0.5);
    picture.says("line 3 of the claim is undefined");
}

#[test]
fn one_variable_shows_both_sides_and_their_margin() {
    let picture = draw("var x in [0, 4]; assume (x - 2)^2 >= 1; show x <= x^2 + 0.26", "", 0);
    assert_paves(&picture, 0.5, 0.001);
    assert!(picture.has_curve(0, [3.5, 3.5]) && picture.has_curve(0, [3.5, 12.51]));
    assert!(picture.has_curve(1, [3.5, 9.01]) && !picture.has_curve(1, [3.5, 8.0]));
    assert_eq!(picture.color(1, [2.1, 10.1]), picture.key("outside the"));
    picture.says("x^2 + 0.26").says("the least margin sampled: x = 0.5").says("the claim holds");
}

#[test]
fn a_counterexample_is_marked_and_nothing_is_called_proved() {
    let picture = draw("var x in [0, 2]; var y in [0, 2]; show x*y <= 1", "", 1);
    let at = ["x", "y"].map(|name| picture.report["point"][name].as_f64().unwrap());
    assert!(at[0] * at[1] > 1.0 && picture.has_curve(0, [1.25, 0.8]));
    picture.says("the counterexample").assert_star(0, at);
    assert!(!picture.text().contains("holds"));

    let hard = "var x in [0, 2]; var y in [0, 2]; show sqrt(x + y) - x*x*y + y^3*x + x^5 >= -0.5";
    let picture = draw(hard, "--time-limit 0", 3);
    assert!(!picture.says("undecided within the limits").text().contains("Certified"));
}

#[test]
fn more_variables_are_sliced_through_the_optimum() {
    let ball = "var x in [-2, 2]; var y in [-2, 2]; var z in [-2, 2]; \
                assume x^2 + y^2 + z^2 <= 1; maximize 3*x + 4*y";
    let picture = draw(ball, "--axes z,y", 0);
    assert_paves(&picture, PI * 0.64 / 16.0, 0.005);
    picture.says("A slice at x").assert_star(0, [0.0, 0.8]);
    assert_paves(&draw(ball, "--axes 2", 0), 0.4, 0.001);
}

#[test]
fn conditions_functions_and_infinite_ranges_are_drawn() {
    let either = "var x, y in [-2, 2]; assume x^2 + y^2 <= 1 or not (x < 1); show cos(x*y) >= -2";
    let picture = draw(either, "", 0);
    assert_paves(&picture, (PI + 4.0) / 16.0, 0.01);
    assert!(picture.has_curve(0, [-0.6, 0.8]) && picture.has_curve(0, [1.0, 2.0]));

    let picture = draw("var x in (0, inf); maximize if(x < 9, x*exp(-x/7), 0)", "", 0);
    assert!(picture.has_curve(0, [2.0, 2.0 * (-2.0f64 / 7.0).exp()]));
    picture.says("goes on beyond the frame in x").assert_star(0, [7.0, 7.0 / 1f64.exp()]);
}

#[test]
fn huge_values_do_not_flatten_the_rest() {
    let picture = draw("var x in [0, 6]; show tan(x) <= 3", "", 1);
    assert!(picture.report["panels"][1]["y"][0].as_f64().unwrap() > -1e3);
}

#[test]
fn cancellation_does_not_fill_the_curve_with_noise() {
    let picture = draw("var x in [0, 1]; maximize (sqrt(1 + 1e-20*x) - 1)*2e20", "--digits 3", 0);
    assert!([0.2, 0.5, 0.9].iter().all(|&x| picture.has_curve(0, [x, x])));
}

#[test]
fn flat_thin_and_rugged_claims_give_small_legible_figures() {
    let wave = "let u = 2*x^2 - 1; let v = 2*(2*(2*(2*(2*u^2 - 1)^2 - 1)^2 - 1)^2 - 1)^2 - 1; \
                let s = 2*y^2 - 1; let t = 2*(2*(2*(2*(2*s^2 - 1)^2 - 1)^2 - 1)^2 - 1)^2 - 1";
    for (rest, code) in [
        ("maximize 3".to_owned(), 0),
        ("show (x + y)^2 == x^2 + 2*x*y + y^2".to_owned(), 0),
        ("assume x^2 + y^2 == 1/2; maximize x + y".to_owned(), 0),
        ("assume x > 2; maximize y".to_owned(), 0),
        ("maximize 1/(x - y)".to_owned(), 1),
        (format!("{wave}; assume v*t >= 0; show v + t <= 1"), 1),
    ] {
        draw(&format!("var x in [-1, 1]; var y in [-1, 1]; {rest}"), "--digits 3", code);
    }
}

#[test]
fn what_cannot_be_drawn_is_refused() {
    let refuse = |claim, flags, cause| {
        folder(claim).rkz(&format!("plot claim a.claim {flags} -o a.svg")).exits(2).says(cause);
    };
    refuse("var x in [1, 1]; show x <= 2", "", "nothing to draw");
    refuse("var x in [0, 1]; show x <= 2", "--axes y", "choose from x");
    refuse("var x in [0, 1]; show x <= 2", "--window y=0..1", "on no axis");
    refuse("var x in [0, 1e300]; show x >= 0", "", "too wide");
}
