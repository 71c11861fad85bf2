//! Forged certificates, each aimed at one condition of one rule.

use super::*;

pub fn section(claim: &str, evidence: &str) -> Run {
    let lines = |text: &str| text.replace("; ", "\n");
    check(&format!(
        "rkz proof 2\nclaim\n{}\nend claim\nprecision 64\n{}\nend\n",
        lines(claim),
        evidence.replace(", ", "\n")
    ))
}

/// The evidence is accepted for `claim`, and rejected once `from` in it is changed to `to`.
#[track_caller]
pub fn assert_sharp(claim: &str, evidence: &str, (from, to): (&str, &str), reason: &str) {
    section(claim, evidence).exits(0);
    assert!(claim.contains(from));
    section(&claim.replace(from, to), evidence).exits(1).says(reason);
}

#[test]
fn leaves_tell_strict_from_weak() {
    assert_sharp(
        "var x in [0, 0.1]; show x <= 0.1",
        "tree goal 0, range",
        ("<=", "<"),
        "rule `range`",
    );
    let claim = "var x in [0, 1]; var y in [0, 1]; assume x <= 0.3*y; show x <= 0.3*y^1 + 0*x + y";
    assert_sharp(claim, "tree goal 0, linear 1 1 @", ("show x <=", "show x <"), "rule `linear`");
    let square = "tree goal 0, algebra 0 : 1 ; : n0 -1 n1 * + sq ;";
    let claim = "var x in [0, 1]; var y in [0, 1]; show x^2 + y^2 >= 2*x*y";
    assert_sharp(claim, square, (">=", ">"), "no term is surely positive");
    assert_sharp(claim, square, ("2*x", "3*x"), "do not cancel");
    section("var x in [-1, 1]; show x >= 0", "tree goal 0, algebra 0 : 1 ; : n0 ;")
        .exits(1)
        .says("may be negative");
}

#[test]
fn a_divisor_is_cleared_only_with_its_sign_known() {
    let claim = "var x in [1, 2]; assume x^2 > 0; maximize 1 - 2*(x + 1)/x^1";
    let leaf = |bound: &str, cleared: &str| {
        format!("tree defined 0, range, tree bound {bound}, linear cleared {cleared} 0 1 @ 0 0 0 0")
    };
    section(claim, &leaf("-2", "-2")).exits(0);
    section(claim, &leaf("-1", "-2")).exits(0);
    section(claim, &leaf("-2.1", "-2")).exits(1).says("stronger than");
    section(claim, &leaf("-2.1", "-2.1")).exits(1).says("no contradiction");
    section(&claim.replace("[1, 2]", "[-2, -1]"), &leaf("-2", "-2"))
        .exits(1)
        .says("no contradiction");
    let both = "var x in [-1, 1]; assume x^2 > 0; maximize (x + 1)/x";
    section(both, "tree bound 0, linear cleared 0 0 1 @ 0 0 0 0")
        .exits(1)
        .says("sign is not known");
}

#[test]
fn multipliers_cannot_be_negative_or_all_zero() {
    let claim = "var x in [0, 1]; assume x <= 2; show x >= 1/2";
    section(claim, "tree goal 0, linear -1 0 @").exits(1).says("none of them negative");
    section(claim, "tree goal 0, linear 0 0 @").exits(1).says("rule `linear`");
    section("var x in [0, 1]; show x^2 < 0", "tree goal 0, linear 1 @ 2000")
        .exits(1)
        .says("an anchor");
}

#[test]
fn a_given_slope_must_be_one_that_the_kink_has() {
    for (goal, valid, steep) in [
        ("abs(x) >= SLOPE*x", "s1", "s2"),
        ("max(x, 0) >= SLOPE*x", "s1 0", "s2 0"),
        ("norm(x, x) >= SLOPE*x", "s1/2 s1/2", "s1 s1"),
    ] {
        let claim =
            |slope: &str| format!("var x in [-1, 1]; show {}", goal.replace("SLOPE", slope));
        section(&claim("1"), &format!("tree goal 0, linear 1 @ {valid}")).exits(0);
        section(&claim("2"), &format!("tree goal 0, linear 1 @ {steep}"))
            .exits(1)
            .says("no contradiction");
    }
    section("var x in [-1, 1]; show max(x, 0) >= -x", "tree goal 0, linear 1 @ s-1 0").exits(1);
}

#[test]
fn a_face_must_suit_every_fact() {
    let claim = "var x in [0, 1]; assume x^2 <= 2; show x <= 1";
    assert_sharp(
        claim,
        "tree goal 0, face 0 hi, range",
        ("<= 2; show x <= 1", "<= 1/2; show x <= 0"),
        "not monotone",
    );
    section("var x in [0, 1]; show x <= 0", "tree goal 0, face 0 lo, range")
        .exits(1)
        .says("not monotone");
    let pole = "var x in [-1, 1]; assume x^2 > 0; show 1/x <= 0";
    section(pole, "tree goal 0, face 0 lo, range").exits(1).says("may be undefined");
}

#[test]
fn the_leaves_must_cover_the_domain() {
    let claim = "var x in [0, 2]; show x <= 1";
    section(claim, "tree goal 0, split 0 1, range").exits(1).says("still has an open box");
    section(claim, "tree goal 0, split 0 1, range, range")
        .exits(1)
        .says("line 10: rule `range`")
        .says("x in [1, 2]");
    section(claim, "tree goal 0, split 0 -1, range, range").exits(1).says("within its range");
    section(claim, "tree goal 0, split 1 1, range, range").exits(1).says("a split of a variable");
    section(claim, "tree bound 5, range").exits(1).says("a target that the claim has");
    section("var x in [0, 1]; show x == 0", "tree goal 0, range")
        .exits(1)
        .says("a tree for the goal is missing");
}

#[test]
fn definedness_cannot_be_skipped() {
    section("var x in [-1, 1]; show sqrt(x) <= 2", "tree goal 0, range")
        .exits(1)
        .says("line 2 of the claim is defined");
    section("var x in [-1, 1]; assume sqrt(x) >= 2; show x <= 2", "tree empty, range")
        .exits(1)
        .says("is defined");
    section("var x in [-1, 1]; maximize sqrt(x)", "attains 1 @ 1").exits(1).says("is defined");
    let guarded = "var x in [-1, 1]; assume x >= 0; let s = sqrt(x); show s <= 2";
    let swap = ("assume x >= 0; let s = sqrt(x)", "let s = sqrt(x); assume x >= 0");
    assert_sharp(guarded, "tree defined 0, range, tree goal 0, range", swap, "rule `range`");
}

#[test]
fn witnesses_must_be_real() {
    let claim = "var x in [0, 1]; assume x >= 1/2; show x < 1/2";
    assert_sharp(claim, "counterexample @ 1/2", ("x < ", "x <= "), "not shown to fail");
    assert_sharp(claim, "counterexample @ 1/2", (">=", ">"), "an assumption is not shown");
    assert_sharp(claim, "counterexample @ 1", ("1]", "0.9]"), "outside its range");
    assert_sharp("var x in [0, 2]; maximize x^2", "attains 4 @ 2", ("^2", ""), "does not reach");
    let root = "attains 1.4 @ 1.414, equation 0 0 0.01 0.35";
    assert_sharp(
        "var x in [0, 2]; assume x^2 == 2; maximize x",
        root,
        ("== 2", "== 2.1"),
        "not shown to have a solution",
    );
    assert_sharp(
        "var x in [0, 2]; assume x^2 == 2; maximize x",
        root,
        ("maximize", "assume x^2 > 2; maximize"),
        "an assumption",
    );
    section("var x in [-1, 1]; assume x^2 == -1; maximize x", "attains -1 @ 0, equation 0 0 0.5 0")
        .exits(1);
}

#[test]
fn absurd_certificates_name_a_limit() {
    let claim = "var x in [0, 1]; show x^2 <= x";
    for evidence in [
        "tree goal 0, split 0 1e-99999999, range, range".to_owned(),
        "tree goal 0, linear 1e9999 @ 0".to_owned(),
        format!("tree goal 0, split 0 0.{}, range, range", "3".repeat(200_000)),
        format!("tree goal 0, algebra : n0 1 + {};", "sq ".repeat(60)),
    ] {
        section(claim, &evidence).exits(2).says("limit of");
    }
    check("rkz proof 1\nclaim\nshow 0 < 1\nend claim\nprecision 99999999999\nend\n")
        .exits(2)
        .says("limit of");
    let facts: String = (1..1000).map(|i| format!("assume abs(x - {i}) >= 0; ")).collect();
    section(&format!("var x in [0, 1]; {facts}show x <= 1"), "tree goal 0, face 0 hi, range")
        .exits(2)
        .says("limit of");
    // Depth needs no limit: nothing recurses on it.
    let deep =
        format!("tree goal 0, {}{}range", "split 0 1, ".repeat(100_000), "range, ".repeat(100_000));
    section("var x in [0, 1]; show x <= 2", &deep).exits(0);
}
