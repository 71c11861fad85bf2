//! Claims with known answers.

use serde_json::json;

use super::*;

#[track_caller]
fn assert_proved(claims: &[&str]) {
    for claim in claims {
        let result = prove(claim, "--json --max-boxes 100000").json();
        assert_eq!(
            (&result["verdict"], &result["vacuous"]),
            (&json!("proved"), &json!(false)),
            "{claim}\n{result}"
        );
    }
}

#[track_caller]
fn witness(claim: &str) -> serde_json::Value {
    let result = prove(claim, "--json --max-boxes 100000").exits(1).json();
    assert_eq!(result["verdict"], "refuted");
    result["witness"].clone()
}

#[test]
fn operators_mean_what_they_do_on_paper() {
    assert_proved(&[
        "var x in [1, 2]; show -x^2 <= -0.5",
        "var x in [-1, 1]; show x^0 + x^1 >= -0.001",
        "show 2^3^2 == 512",
        "show 2^-2 + 8/4/2 - 1 - 1 == -3/4",
        "const n = 3; var x in [2, 2]; show x^(n - 5) == 1/4",
        "show norm(1, -2, 2) + norm(-3) + abs(-1) + min(3, 1, 2) + max(-1, -2) == 7",
        "var x in [0, 1]; show sqrt(x) <= 1.5",
        "var x in [-1, 1]; assume x >= 0.25; show sqrt(x) >= 0.49",
    ]);
}

#[test]
fn numbers_are_exact() {
    assert_eq!(witness("var x in [0, 1]; show x <= 1 - 1e-30"), json!({"x": "1"}));
    assert_eq!(witness("var x in [0, 1]; show x < 1"), json!({"x": "1"}));
    witness("var x in [0.49999952316284185, 0.4999997615814209]; show x >= 0.5");
    let corner = "var x in [0.1, 1]; var y in [0.2, 1]; assume x + y <= 0.3; show x > 0.5";
    assert_eq!(witness(corner), json!({"x": "1/10", "y": "1/5"}));
    assert_eq!(witness("var x in [0, 1]; show (x - 1/3)^2 > 0"), json!({"x": "1/3"}));
    assert_proved(&[
        "var x in [0, 0.1]; show 3*x <= 0.3",
        "var x in [1, 1 + 1e-40]; show x^2 < 1 + 3e-40",
    ]);
}

#[test]
fn numbers_beyond_a_double_work() {
    assert_proved(&[
        "var x in [0, 1e400]; show x^2 <= 1e800",
        "var x in [0, 1]; show x + 1e-400 > x",
        "var x in [0, 10]; show x^400 - x^399 >= -1",
        "var x in [1e-400, 1]; show 1/x <= 1e400",
    ]);
    witness("var x in [0, 1e-400]; show x*(1e-400 - x) <= 2.4e-801");
    witness("var x in [0, 1]; show x^2 >= 1e-400*x");
    witness("var x in [0, 10]; show x^400 < 1e400");
    witness("var x in [2, 3]; show abs(((x^10000)^10000)^10 + 1/3) <= 0");
    assert_encloses(
        &prove("var x in [1e400, 2e400]; maximize x*(3e400 - x)", "--json").json(),
        "2.25e800",
        12,
    );
}

#[test]
fn an_undefined_line_refutes_the_claim() {
    assert_eq!(witness("var x in [0, 1]; show 1/x >= 1"), json!({"x": "0"}));
    assert_eq!(witness("var x in [0, 1]; maximize -1/(3*x - 1)^2"), json!({"x": "1/3"}));
    for claim in [
        "var x in [-2, -1]; show sqrt(x) >= 0",
        "var x in [-1, 1]; let unused = sqrt(x); assume x >= 0; show x >= 0",
        "var x in [-1, 1]; assume sqrt(x) >= 2; show x >= 0",
        "var x in [-1, 1]; show 0*sqrt(x) + (1/x)^0 >= 0",
        "var x in [-1, 1]; show 1/x - 1/x == 0",
        "const c = 1/0; show 0 <= 1",
    ] {
        prove(claim, "").exits(1).says("is undefined at");
    }
    assert_proved(&[
        "var x in [0, 1]; assume x > 0; show 1/x >= 1",
        "var x in [0, 1]; assume x > 0; show x/x <= 1",
    ]);
}

#[test]
fn an_empty_domain_is_proved_with_a_warning() {
    for goal in ["show x <= -1", "show x <= 5", "maximize x"] {
        let run = prove(
            &format!(
                "var x in [0, 1]; var y in [0, 1]; assume x*y >= 0.3; assume x + y <= 1; {goal}"
            ),
            "--json",
        );
        assert!(run.stderr.contains("vacuous"));
        assert_eq!(run.exits(0).json()["vacuous"], true);
    }
}

#[test]
fn tight_claims_close() {
    let plane = "var x in [0, 4]; var y in [0, 4]";
    for goal in [
        "show x^2 + y^2 >= 2*x*y",
        "show sqrt(x*y) <= (x + y)/2",
        "show x*(1 - x) <= 1/4",
        "show x^3 - 3*x + 2 >= 0",
        "show x^4 - 4*x^2 + 4 >= 0",
        "show abs(x - y) <= x + y",
        "show (x + 1)/(y + 1) == 1 + (x - y)/(y + 1)",
        "assume x + y >= 1; show (x + 0.6)/(2*x + y) <= (x + 0.6)/(x + 1)",
        "assume x < 3*y; show x/3 < y",
        "show (x + 0.99)/(2*x + max(0, 1 - x)) <= 0.995",
    ] {
        assert_proved(&[&format!("{plane}; {goal}")]);
    }
    assert_proved(&[
        "show sqrt(2)*sqrt(3) * sqrt(2) == 2*sqrt(3)",
        "var x in [0, sqrt(2)]; show x^2 <= 2",
    ]);
}

#[test]
fn optima_are_enclosed() {
    let root_two = "1.414213562373095048801688724209698078569671875376948073176679737990732";
    let plane = "var x in [-2, 2]; var y in [-2, 2]";
    for (claim, value, digits) in [
        (format!("{plane}; assume x^2 + y^2 <= 1; maximize x + y"), root_two, 60),
        (format!("{plane}; assume x^2 + y^2 == 1; maximize x + y"), root_two, 30),
        (format!("{plane}; assume x^2 + y^2 == 3; maximize (x + y)/sqrt(3)"), root_two, 12),
        (format!("{plane}; minimize max(x^2 + y^2, (x - 1)^2 + (y - 1)^2)"), "0.5", 12),
        (format!("{plane}; maximize (x^2 + y^2)*(2 - x^2 - y^2)"), "1", 12),
        // Reached where a norm is zero.
        (
            format!(
                "{plane}; var u in [-2, 2]; var v in [-2, 2]; minimize norm(x - u, y - v) + (x - 1/3)^2 + v^2 + u/10"
            ),
            "37/1200",
            30,
        ),
        (
            "var x in [1, 2]; var y in [1/3, 1]; assume x^2 == 2; maximize x - sqrt(y - 1/3)"
                .to_owned(),
            root_two,
            12,
        ),
        // Reached along a segment, on a face.
        (format!("{plane}; var z in [1, 2]; maximize -z*(x - y)^2 - z^3"), "-1", 12),
        (format!("{plane}; minimize 3 - (x + 2*y)/(-1 - x^2 - y^2) * 2/sqrt(5)"), "2", 12),
        (format!("{plane}; minimize 3 - 2*(0.6*x + 0.8*y)/(-1 - x^2 - y^2)"), "2", 20),
        ("var x in [-1e9, 1e9]; minimize x^6 - 3*x^2".to_owned(), "-2", 12),
        ("var x in [0, 1]; assume x < 1/3; maximize 3*x".to_owned(), "1", 20),
        ("var x in [sqrt(2), sqrt(2)]; minimize x".to_owned(), root_two, 12),
    ] {
        assert_encloses(
            &prove(&claim, &format!("--json --max-boxes 100000 --digits {digits}")).exits(0).json(),
            value,
            digits,
        );
    }
}

#[test]
fn witnesses_satisfy_equations_exactly() {
    let point = |claim: &str| {
        let found = witness(&format!("var x in [0.1, 2]; var y in [0.1, 2]; {claim}"));
        ["x", "y"].map(|name| number(found[name].as_str().unwrap()))
    };
    let [x, y] = point("assume x^2 + y^2 == 1; show x + y <= 1.4142");
    assert!(x.clone() + &y > number("1.4142") && x.square() + y.square() == 1);
    let [x, y] = point("assume x*y == 1; show x + 2*y >= 2.8285");
    assert!(x.clone() * &y == 1 && x + y * 2 < number("2.8285"));
}

#[test]
fn undecided_says_why_and_where() {
    // False at √2 alone, where no witness is rational.
    prove("var x in [0, 2]; show (x^2 - 2)^2 > 0", "")
        .exits(3)
        .says("limit on precision")
        .says("x in [1.414213562");
    prove("var x in [0, 2]; show 1/(x^2 - 2)^2 >= 0", "").exits(3).says("whether it is defined");
    let ridge = "var x in [1, 2]; var y in [1, 2]; var z in [1, 2]; maximize norm(x + y, z + 1) - norm(x, z) - norm(y, 1)";
    for (flags, reason) in [
        ("--max-boxes 500", "the limit on boxes was reached"),
        ("--time-limit 0", "the time limit was reached"),
    ] {
        let result = prove(ridge, &format!("--json {flags}")).exits(3).json();
        assert_eq!(result["undecided"]["reason"], reason);
        assert!(
            number(result["lower"].as_str().unwrap()) <= 0
                && number(result["upper"].as_str().unwrap()) >= 0
        );
    }
}

#[test]
fn only_the_assumptions_that_matter_are_weighed() {
    // Tangents of the unit circle, at rational points; the one at (3/5, 4/5) decides.
    let tangent = |t: i32| format!("assume (1 - ({t}/100)^2)*x + 2*{t}/100*y <= 1 + ({t}/100)^2; ");
    let claim = format!(
        "var x in [-2, 2]; var y in [-2, 2]; {}maximize 3*x + 4*y",
        (-300..300).map(tangent).collect::<String>()
    );
    assert_encloses(&prove(&claim, "--json --max-boxes 1000").exits(0).json(), "5", 12);
}

#[test]
fn settings_override_constants() {
    let claim = "const c = 1; const twice = 2*c; var x in [0, 2]; show x <= twice";
    prove(claim, "").exits(0);
    prove(claim, "--set c=0.99").exits(1).says("with c = 0.99");
    prove("const c = 1/0; show c > 0", "--set c=1").exits(0);
    prove(claim, "--set x=1").exits(2).says("cannot set `x`");
    prove(claim, "--set c=1 --set c=2").exits(2).says("set twice");
}

#[test]
fn the_certificate_does_not_depend_on_the_threads() {
    let folder = Folder::new();
    let runs = [1, 3].map(|threads| {
        folder.rkz(&format!("certify --digits 20 --threads {threads} -o {threads}.cert")).exits(0)
    });
    assert_eq!(runs[0].stdout, runs[1].stdout);
    assert!(folder.read("1.cert") == folder.read("3.cert"));
}
