//! Forged certificates, each aimed at one condition of what version 2 adds.

use super::rules::{assert_sharp, section};

#[test]
fn an_end_is_open_only_if_it_is_not_reached() {
    for (claim, change) in [
        ("var x in (0, 1]; show x^2 > 0", ("(0", "[0")),
        ("var x in (0, 1]; var y in (0, 1]; show x*y > 0", ("y in (", "y in [")),
        ("var x in [0, 1); var y in [0, 1]; show x*y < 1", ("1);", "1];")),
        ("var x in [0, 1); var y in [0, 1); show max(x, y) < 1", ("1); show", "1]; show")),
        ("var x in (0, 1]; var y in [-1, 0]; show max(x, y) > 0", ("x in (", "x in [")),
        ("var x in (0, 1]; var y in [0, 1]; show norm(x, y) > 0", ("x in (0", "x in (-1")),
        ("var x in (0, 1]; show cos(x) < 1", ("1];", "7];")),
        ("var x in (0, 1]; show sqrt(x) > 0", ("(0", "(-1")),
        ("var x in [0, 1); var y in [0, 1]; show x - y < 1", ("x - y", "y - x")),
        ("var x in (-inf, 0]; show exp(x) > 0", ("> 0", "> 1e-99")),
    ] {
        assert_sharp(claim, "tree goal 0, strict", change, "rule `strict`");
    }
}

#[test]
fn an_infinite_side_is_covered_and_has_no_face() {
    let claim = "var x in [0, inf); show x <= 5";
    section(claim, "tree goal 0, split 0 5, range, range").exits(1).says("x in [5, inf]");
    section(claim, "tree goal 0, face 0 hi, range").exits(1).says("an end that is finite");
    section(claim, "tree goal 0, taylor 0 0 hi 4, range").exits(1).says("an end that is finite");
    section("var x in [1, 9]; show x >= 2", "tree goal 0, taylor 0 0 inf 4")
        .exits(1)
        .says("an end that is infinite");
    assert_sharp(
        "var x in [2, inf); show x^2 >= 2*x",
        "tree goal 0, taylor 0 0 inf 4",
        ("[2", "[-2"),
        "away from 0",
    );
}

#[test]
fn a_case_is_about_live_nodes_and_settles_only_its_own_test() {
    let claim = "var x in [-1, 1]; show if(x > 0, x, 1 - x) > 0";
    let cases = "tree goal 0, case > 0 n0, range, range";
    assert_sharp(claim, cases, ("x > 0", "x >= 0"), "rule `range`");
    section(claim, "tree goal 0, case > 0 n0, range").exits(1).says("still has an open box");
    // The root has no value where the claim fails, and neither case would hold such a point.
    let hidden = "var x in [-1, 1]; show if(x >= 0, sqrt(x), -1) >= 0";
    section(hidden, "tree goal 0, case >= 0 n1, range, range").exits(1).says("may use");
    section(hidden, "tree goal 0, algebra 0 : n1 sq ;").exits(1).says("may use");
    assert_sharp(
        "var x in [-1, 1]; show abs(x) >= x",
        "tree goal 0, case >= 0 n0, linear 0 1 @, linear 0 1 @",
        (">= x", ">= -2*x"),
        "rule `linear`",
    );
    let larger = "tree goal 0, case >= 0 n0 n1 -1 * +, linear 0 1 @, linear 1 1 @";
    section("var x, y in [0, 1]; show max(x, y) >= x", larger).exits(0);
    section("var x, y in [0, 1]; show max(x, y) <= x", larger).exits(1).says("rule `linear`");
}

#[test]
fn a_jump_has_no_slope() {
    let claim = "var x in [0, 2]; show if(x > 3, x - 9, x) <= 2";
    assert_sharp(
        claim,
        "tree goal 0, face 0 hi, range",
        ("3, x - 9, x) <= 2", "1, x - 9, x) <= 0"),
        "not monotone",
    );
    section("var x in [0, 1]; assume x > 0; show log(x) >= -9", "tree goal 0, face 0 lo, range")
        .exits(1)
        .says("may be undefined");
}

#[test]
fn a_functions_plane_counts_its_bend() {
    // The tangent at 0 is above the sine only on the right, and so is no chord below it.
    assert_sharp(
        "var x in [0, 1]; show sin(x) <= x",
        "tree goal 0, split 0 0, range, linear 1 @ 0",
        ("[0,", "[-1,"),
        "rule `",
    );
    assert_sharp(
        "var x in [0, 1]; show sin(x) <= x",
        "tree goal 0, linear 1 @ 0",
        ("sin(x) <= x", "exp(x) <= 1 + 1.7*x"),
        "rule `linear`",
    );
    assert_sharp(
        "var x in [0, 3]; show sin(x) >= 0.04*x - 1e-9",
        "tree goal 0, linear 1 @ 0",
        ("3]", "7]"),
        "rule `linear`",
    );
    section("var x in [-1, 1]; show sin(x) <= x", "tree goal 0, linear 1 @ 512")
        .exits(1)
        .says("rule `linear`");
}

#[test]
fn a_centred_form_keeps_its_remainder() {
    let claim = "var x in [0, 1]; show (x^2 - x)^2 <= 1/16";
    section(claim, "tree goal 0, linear 0 @ 0 0").exits(1);
    assert_sharp(claim, "tree goal 0, linear centred 2 ; @", ("1/16", "1/17"), "a multiplier");
}

#[test]
fn a_series_keeps_its_remainder_and_leaves_its_face() {
    let series = "tree goal 0, taylor 0 0 lo 6, range";
    assert_sharp(
        "var x in [0, 1]; show sin(x) >= x - x^3/6",
        series,
        ("/6", "/6.0000000001"),
        "rule `taylor`",
    );
    assert_sharp("var x in [0, 1]; show sin(x) >= x - x^3/6", series, (">=", ">"), "rule `range`");
    assert_sharp(
        "var x in [0, 1]; show exp(x) <= 1 + x + x^2",
        "tree goal 0, taylor 0 0 lo 4, range",
        ("1];", "2];"),
        "rule `taylor`",
    );
    assert_sharp(
        "var x in [0, 1]; show abs(x - 2) <= 2 - x",
        series,
        ("1];", "3];"),
        "rule `taylor`",
    );
    let entropy = "var x in (0, 1e-4]; show x*log(x) >= -0.01";
    assert_sharp(
        entropy,
        "tree defined 0, strict, tree goal 0, taylor 1 0 lo 4 log, range",
        ("-0.01", "-0.0009"),
        "rule `taylor`",
    );
    assert_sharp(
        "var x in [99, inf); show x^2*exp(-x) <= 1e-3",
        "tree goal 0, taylor 0 0 inf 6",
        ("(-x)", "(x)"),
        "rule `taylor`",
    );
    section("var x in [0, 1]; show x <= 2", "tree goal 0, taylor 0 0 lo 255, range").exits(0);
    section("var x in [0, 1]; show x <= 0", "tree goal 0, taylor 0 0 lo 1, range")
        .exits(1)
        .says("at least two terms");
}

#[test]
fn restating_writes_out_only_true_values() {
    for (claim, change) in [
        ("show sin(pi) <= 0", ("(pi)", "(pi/2)")),
        ("show cos(3*pi) <= -1", ("3*", "4*")),
        ("show 6*asin(1/2) <= pi", ("6*", "7*")),
        ("show 3*acos(-1/2) <= 2*pi", ("2*pi", "1.9*pi")),
        ("show 4*atan(-1) <= -pi", ("(-1)", "(1)")),
        ("show log(1/3) + log(3) <= 0", ("1/3", "1/2")),
        ("var x in [3, 3]; show 2^x <= 8", ("3, 3", "3, 4")),
        ("var x in [1, 2]; show x/x <= 1", ("x/x", "(x + 1)/x")),
    ] {
        assert_sharp(claim, "tree goal 0, restate 0, range", change, "rule `range`");
    }
    section("show 1 <= 0", "tree goal 0, restate, range").exits(1).says("rule `range`");
    section("show 1 <= 0", "tree goal 0, restate 1, range").exits(1).says("the number of a fact");
}

#[test]
fn a_derivative_needs_each_of_its_children() {
    let claim = "var x in [0, 1]; show exp(x) >= 1 + x";
    let steps = "tree goal 0, derive 0 >= 4 0, range, range, range, range";
    for change in [("[0,", "[-1,"), ("1 + x", "1.1 + x"), ("1 + x", "1 + 2*x"), (">=", ">")] {
        assert_sharp(claim, steps, change, "rule `range`");
    }
    section(claim, "tree goal 0, derive 0 >= 3 0, range, range, range")
        .exits(1)
        .says("leaves 4 problems");
    section(claim, &steps.replace("4 0,", "4 n0,")).exits(1).says("may use");
    // The way from 0 to the box is not covered, and there the function dips.
    section("var x in [2, 3]; show x^2 - 3*x >= 0", steps).exits(1).says("line 10");
    // The way passes a pole, which the dropped assumption had kept out.
    let pole = "var x in [0, 2]; assume (x - 1)^2 > 0; show 1/(1 - x) >= 1";
    section(pole, "tree goal 0, derive 0 >= 5 0, range, range, range, range, range")
        .exits(1)
        .says("line 12");
    section("var x in [0, 2]; show if(x > 1, -1, x) >= 0", steps).exits(1).says("a choice depends");
    // Off the surface a strict claim may be tight on it.
    let strict = "tree goal 0, derive 0 > 4 0, range, range, range, strict";
    assert_sharp("var x in (0, 1]; show exp(x) > 1 + x", strict, ("(0", "[0"), "rule `range`");
    assert_sharp(
        "var x in (0, 1]; show exp(x) > 1 + x",
        strict,
        ("exp(x)", "0*exp(x) + 1 + x^2 - x*x + x"),
        "rule `",
    );
}

#[test]
fn logarithms_compare_as_products_do_and_only_of_positive_bases() {
    let claim = "var x, y in [-1, 1]; show exp(x)*exp(y) >= exp(x + y)";
    let law = "tree goal 0, logs >= 1 exp n0 ; 1 exp n1 ; than 1 exp n0 n1 + ;, range, range";
    assert_sharp(claim, law, (">=", ">"), "line 9: rule `range`");
    section(&claim.replace(">=", ">"), &law.replace(">=", ">")).exits(1).says("line 10");
    section(&claim.replace("x + y", "x - y"), &law.replace("n1 +", "n1 -1 * +"))
        .exits(1)
        .says("line 10");
    let claim = "var x in [0.5, 2]; assume x^2 >= 1; show x >= 1";
    let root = "tree goal 0, logs >= 2 n0 ; than, range, strict, range";
    assert_sharp(claim, root, ("0.5", "-2"), "line 10: rule `range`");
    section(claim, &root.replace("2 n0", "10001 n0")).exits(2).says("on an exponent");
    let hidden = "var x in [-1, 1]; show if(x >= 0, sqrt(x), -1) >= 0";
    section(hidden, "tree goal 0, logs >= 1 exp n1 ; than, range, range").exits(1).says("may use");
}

#[test]
fn a_short_certificate_cannot_fill_memory() {
    let steps =
        "case >= 0 n0 1e300 sq sq sq sq sq sq sq +, ".repeat(900) + &["range"; 901].join(", ");
    section("var x in [0, 1]; show x <= 2", &format!("tree goal 0, {steps}"))
        .exits(2)
        .says("limit of");
}

#[test]
fn a_witness_pins_only_what_is_solved_or_follows() {
    let near = "counterexample @ 1.4142135, equation node 1 2 0 1e-6 0.35";
    assert_sharp("var x in [0, 2]; show x^2 != 2", near, ("!= 2", "!= 3"), "not shown to fail");
    section("var x in [0, 2]; show x^2 != 3", &near.replace("1 2 0", "1 3 0"))
        .exits(1)
        .says("have a solution");
    section("var x in [0, 2]; show x^2 != 2", &near.replace("node 1", "node 9"))
        .exits(1)
        .says("a node that");
    let follows = format!("{near}, follows node 2 4 0 : n1 2 + ;");
    assert_sharp(
        "var x in [0, 2]; assume x^2 == 2; show x^4 != 4",
        &follows,
        ("x^4", "x^3"),
        "follow from",
    );
    let bare = format!("{near}, follows node 2 5 : n2 -5 + ;");
    section("var x in [0, 2]; assume x^2 == 2; show x^4 != 5", &bare).exits(1).says("follow from");
    // A jump across zero is no solution.
    let jump = "counterexample @ 1, equation 0 0 1e-6 1";
    section("var x in [0, 2]; assume if(x > 1, x - 1 + 1e-9, x - 1 - 1e-9) == 0; show x < 0", jump)
        .exits(1)
        .says("have a solution");
    section("var x in [0, 1]; show if(x > 0, 1/x, 1) > 0", "counterexample @ 0")
        .exits(1)
        .says("not shown to fail");
}
