//! Inequalities with no room to spare, and errors that are the difference of large terms.

use super::*;

/// In each, `ONE` is 1. With a little less, the claim is false.
const SHARP: [&str; 27] = [
    "var x in (-inf, inf); show ONE*exp(x) >= 1 + x",
    "var x in (-1, inf); show x/(1 + x) <= ONE*log(1 + x) + x^2/1e30",
    "var x in (0, pi/2]; show cos(x) < ONE*(sin(x)/x)^2",
    "var x in [0, pi/2]; show ONE*sin(x) >= 2*x/pi",
    "var x in (0, pi); show ONE*x/sin(x) >= 1",
    "var x in [-1, 1]; show ONE/2 - asin(x)/pi >= 0.87856*(1 - x)/2",
    "var x in [2, 3]; show ONE*2^x >= 4",
    "var x in (-inf, inf); show sin(x)^2 + cos(x)^2 <= ONE",
    "var k in [1, inf); assume k == 1 or k >= 2; show ONE*(2 - 2^(-k) - (1 - 1/k)^k)/2 >= 3/4",
    "var p in [0, 1]; var h in (-inf, inf); show log(1 - p + p*exp(h)) - p*h <= ONE*h^2/8",
    "var p in [0, 1]; var q in (0, 1); show if(p > 0, p*log(p/q), 0) + if(p < 1, (1 - p)*log((1 - p)/(1 - q)), 0) >= 2*(p - q)^2 + 1 - ONE",
    "var t in [0, 1]; var z in [1, inf); show 1 - z*t <= ONE*(1 - t)^z",
    "var a, b, c in [0, inf); show ONE*((a + b + c)/3)^3 >= a*b*c",
    "var a, b, c in (0, inf); show a/(b + c) + b/(a + c) + c/(a + b) >= 3/2/ONE",
    "var a, b, x, y in (-inf, inf); show norm(a + x, b + y) <= ONE*(norm(a, b) + norm(x, y))",
    "var a, b, c in [0.1, 10]; assume a*b*c == 1; show ONE*(a^3 + b^3 + c^3) >= a + b + c",
    "var x in (-inf, inf); show cosh(x) <= ONE*exp(x^2/2)",
    "var k in [1, inf); show (1 - 1/k)^k <= ONE/e",
    "var x in (0, inf); show x*log(x) >= -ONE/e",
    "var x, y in (-inf, inf); show exp((x + y)/2) <= ONE*(exp(x) + exp(y))/2",
    "var a, b in (0, inf); var t in (0, 1); show a^t*b^(1 - t) <= ONE*(t*a + (1 - t)*b)",
    "var a, b in (0, inf); var p in (1, inf); let q = p/(p - 1); show a*b <= ONE*(a^p/p + b^q/q)",
    "var a, b in [0, inf); var z in [1, inf); show (a + b)^z <= ONE*2^(z - 1)*(a^z + b^z)",
    "var x, y in (0, inf); assume x > y; show (x - y)/(log(x) - log(y)) <= ONE*(x + y)/2",
    "var n in [1, inf); var x in (-inf, inf); assume abs(x) <= n; show (1 + x/n)^n <= ONE*exp(x)",
    "var p in (0, 1); show -p*log(p) - (1 - p)*log(1 - p) <= ONE*p*log(e/p)",
    "var x in (0, inf); show sinh(x)/x < ONE*(2 + cosh(x))/3",
];

#[test]
fn sharp_claims_are_proved() {
    for claim in SHARP {
        let run = prove(&claim.replace("ONE", "1"), "");
        assert_eq!(run.code, 0, "{claim}\n{}{}", run.stdout, run.stderr);
    }
}

#[test]
fn with_their_constant_moved_they_never_are() {
    for claim in SHARP {
        let run = prove(&claim.replace("ONE", "(1 - 1e-20)"), "--time-limit 0.5");
        assert!([1, 3].contains(&run.code), "{claim}\n{}{}", run.stdout, run.stderr);
    }
}

#[test]
fn a_tiny_error_is_enclosed_with_few_leaves() {
    // The remainder of the series is greatest at the end: e^h less its first five terms, over h⁵.
    let claim = "var x in (0, 2^-10]; maximize (exp(x) - 1 - x - x^2/2 - x^3/6 - x^4/24)*2^50*120";
    let result = prove(claim, "--json --digits 9").exits(0).json();
    assert_encloses(&result, "1.000162783126", 9);
    assert!(result["leaves"].as_u64().unwrap() < 200);
}

#[test]
fn a_tiny_error_is_not_taken_for_a_tie() {
    let claim = "var x in [0, 1/8]; let p = 1 - x^2/6 + x^4/120 - x^6/5040 + x^8/362880; \
        show abs(if(x > 0, sin(x)/x, 1) - p)*2^55 <= 0.85";
    let open = prove(claim, "--json --max-boxes 3").exits(3).json();
    assert!(open["undecided"]["tight"].is_null(), "{open}");
    prove(claim, "--max-boxes 500").exits(0);
}

#[test]
fn the_open_boxes_are_rounded_outward() {
    // The claim is tight at 1/√2 = 0.70710678118654…
    prove("var x in [0, 2]; show x*exp(-x^2) <= 1/sqrt(2*e)", "--max-boxes 200")
        .exits(3)
        .says("all within   x in [0.707106781186, 0.707106781187]");
}

#[test]
fn an_open_claim_says_where_it_seems_tight() {
    let claim = "var x, y in [-1, 1]; show x^2 + y^2 >= sin(x)*erf(y)";
    let result = prove(claim, "--json --max-boxes 300").exits(3).json();
    assert_eq!(result["undecided"]["tight"], serde_json::json!({ "x": "0", "y": "0" }));
}
