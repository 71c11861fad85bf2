//! What the language means, at its edges.

use super::*;

#[track_caller]
fn assert_verdicts(code: i32, claims: &[&str]) {
    for claim in claims {
        let run = prove(claim, "--time-limit 30");
        assert_eq!(run.code, code, "{claim}\n{}{}", run.stdout, run.stderr);
    }
}

#[test]
fn true_claims_are_proved() {
    assert_verdicts(
        0,
        &[
            "var x, y in (0, inf); let h(t) = if(0 < t < 1, -t*log(t), 0); assume x != y and not (x > 2 or y > 2); show h(x) + h(y) <=;  0.74",
            "var x in [0, 1]; assume x > 0; show 1/x^2 >= 1/2",
            "var x in (-1, 1); show 1/(1 - x^2) >= 1",
            "var t in [2, 3]; show t**0.5 >= 1.4 and t^1.7 >= 3.249 and;  2^t < 8.1",
            "var a in [0.1, 2]; show -a*tanh(a) < 0",
            "var x in (-∞, oo); show -1 < tanh(x) < 1 and cosh(x) > sinh(x) - 1e-9 or x ≠ x",
            "var x in [0, π]; show Abs(arccos(cos(x))) <= Max(3.1416, Min(ln(e), arctan(arcsin(1))))",
            "var x in [1, atan2(1, 0)]; let m(p) = if(p == 0, 1, x^(1/p)); show m(0) > 0",
            "var x in [-1, 1]; show x^sqrt(4) >= 0",
            "var x in [0, 1]; var y in (0, 1]; show x^y <= 1",
            "var x in [0, 1]; show not x > 2 and x < 0 or x <= 1",
            "var x in [0, 1]; show (x + 1) > 0 and ((x < 2) or (x > 3))",
            "var x in [0, inf); show x^5*exp(-x) <= 21.1",
            "var x, y in (-inf, inf); assume x^2 + y^2 < 1; show x*y < 1",
            "var x in [-2, -1]; var y in [0, 1]; show 2.35 < atan2(y, x) < 3.1416 and atan2(-y - 1, x) < -2",
            "show 0.8522008497 < -sin(1e22) < 0.8522008498 and erf(1) > 0.8427",
        ],
    );
}

#[test]
fn false_claims_are_refuted() {
    assert_verdicts(
        1,
        &[
            "var x in [0, 10]; assume x > 0; show x >= 3",
            "var x in [1.5, 1.6]; show sin(x) < 0.99999999",
            "var x in [1e15, 1e15 + 7]; show cos(x) > -0.999",
            "var x in [1, inf); show log(x) <= 100",
            "var x in [0, inf); show x^5*exp(-x) <= 21",
            "var x in [0, 2]; show if(x == 1, 5, 0) < 1",
            "var x in [0, 2]; show if(x < 1, x, x - 1) < 0.999999",
            "var x, y in [-1, 1]; assume x < 0; show atan2(y, x) > -3.14",
            "var x in [-1, 1]; var y in [1, 2]; assume x != 0; show y/x < 1000",
            "var x in [0, 1]; show not (x > 2 and x < 0 or x <= 1)",
        ],
    );
}

#[test]
fn only_a_branch_that_is_not_taken_may_be_undefined() {
    assert_verdicts(0, &["var x in [-1, 1]; show if(x > 0, if(log(x) < -1, 0, 1/x), 0) < 3"]);
    for (claim, line) in [
        ("var x in [0, 1]; show x > 0 and 1/x > 0 or x == 0", 2),
        ("var x in [0, 1]; show if(x >= 0, log(x), 0) <= 0", 2),
        ("var x in [0, 1]; let a = if(x > 0, 1/x, 0); show 0*(1/x) <= a", 3),
        ("var x in [0, 1]; let f(t) = if(x > 0, t, 0); show f(1/x) >= 0", 3),
        ("var x in [0, 1]; let f(t) = log(t); show f(x) <= 0", 3),
        ("var x in [0, 1.001]; show acos(x) < 2", 2),
        ("var x in [-1, 1]; show x^(1/3) < 2", 2),
        ("var x, y in [0, 1]; show x^y <= 1", 2),
        ("var x in [0, 1]; show x^-0.3 > 0", 2),
        ("var x, y in [0, 1]; show atan2(y, x) < 2", 2),
        ("var x in [0, 2]; show tan(x)^2 >= 0", 2),
    ] {
        let result = prove(claim, "--json").exits(1).json();
        assert_eq!(
            (&result["undefined"], &result["line"]),
            (&true.into(), &line.into()),
            "{claim}"
        );
    }
}

#[test]
fn a_claims_own_names_hide_the_built_in_ones_from_their_line_on() {
    assert_verdicts(
        0,
        &[
            "const pi = 3; var exp in [0, 1]; var or in [0, 1]; let log = exp*pi; show log + or <= 4",
            "const inf = 2; var x in [0, inf]; show x <= 2",
            "var sqrt in [0, 4]; show sqrt(sqrt) <= 2",
            "let f(t) = t*e; const e = 5; show 2.7 < f(1) < 2.8 and e == 5",
            "let exp(t) = exp(t) + 1; show exp(0) == 2",
        ],
    );
}

#[test]
fn only_what_needs_it_is_written_as_version_2() {
    for (claim, version) in [
        ("const pi = 3; var x in [0, 1]; show x <= pi", 1),
        ("var x in [0, 1]; show x <= pi", 2),
        ("var x in [0, 1]; show x**2 <= 2", 2),
        ("var x in [0, 1]; show -1 <= x <= 2", 2),
    ] {
        let folder = Folder::new();
        folder.write("a.claim", claim.replace("; ", "\n")).rkz("prove a.claim -o a.cert").exits(0);
        assert!(folder.read("a.cert").starts_with(&format!("rkz proof {version}\n")), "{claim}");
    }
}

#[test]
fn optima_are_enclosed_at_open_ends_poles_and_infinity() {
    for (claim, value) in [
        ("var x in [0, 10]; assume x > 0; minimize x", "0"),
        ("var w in [-inf, inf]; minimize (w - 7)^2", "0"),
        ("var x in [0, 2]; maximize if(x < 1, x, 0)", "1"),
        ("var x in (0, inf); minimize x^x", "0.692200627555346353"),
        ("var x in (-inf, inf); maximize atan(x)", "1.570796326794896619"),
        ("var k in [1, inf); minimize 1 - (1 - 1/k)^k", "0.632120558828557678"),
        ("var d in (2, 10]; minimize max((1 + sqrt(d))^2, 1/(d/2 - 1))", "6.357355625885887120"),
        ("var x, y in (-inf, inf); minimize x^2 + x*y + y^2 - 3*x", "-3"),
        (
            "var p, q in [-3, 3]; assume p^2 + q^2 == 1 and p == q and 2*p^2 == 1; maximize p + q",
            "1.414213562373095048",
        ),
    ] {
        assert_encloses(&prove(claim, "--json --digits 9").exits(0).json(), value, 9);
    }
    let ratio = prove("var t in (0, pi]; minimize 2/pi * t/(1 - cos(t))", "--json --digits 18");
    assert_encloses(&ratio.exits(0).json(), "0.878567205784851604217", 18);
    for claim in ["var x in [0, inf); maximize x", "var x in (0, 1]; maximize 1/x"] {
        prove(claim, "").exits(3).says("seems to be unbounded");
    }
}

#[test]
fn a_counterexample_may_solve_equations() {
    let result =
        prove("var x, y in [0, 3]; assume x^2 + y^2 == 3 and exp(x) == y; show x > 1", "--json")
            .exits(1)
            .json();
    let [x, y] = ["x", "y"].map(|name| number(result["near"][name].as_str().unwrap()).to_f64());
    assert!(
        result.get("witness").is_none()
            && (x.exp() - y).abs() + (x * x + y * y - 3.0).abs() < 1e-12
    );
    prove("var x in [0, 2]; show x^2 != 2", "").exits(1).says("near x ≈ 1.41421356");
}

#[test]
fn one_very_wide_range_costs_little() {
    let claim = |end: &str| {
        format!(
            "var x in [-2, 2]; var y in [0, 2]; var u in [-{end}, {end}]; var v in [0, 4]; assume x^2 + y^2 >= 1/400 and u^2 + v^2 >= 1 and (u - 1)^2 + v^2 >= 0.36; show norm(x + 1, y) <= 0.9978*(2*norm(x, y) + norm(x - u, y - v))"
        )
    };
    let leaves = |end| prove(&claim(end), "--json").exits(0).json()["leaves"].as_u64().unwrap();
    assert!(leaves("1e9") < 3 * leaves("4"));
}
