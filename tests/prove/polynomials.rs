//! Sharp polynomial claims, which only an identity can close.

use super::*;

#[track_caller]
fn assert_proved(claims: &[&str]) {
    for claim in claims {
        let result = prove(claim, "--time-limit 120");
        assert_eq!(result.code, 0, "{claim}\n{}{}", result.stdout, result.stderr);
    }
}

#[test]
fn linear_problems_need_no_bounds() {
    assert_proved(&[
        "var x, y, z in (-inf, inf); assume x + y > 1; assume y - z <= -2; show x + z > 3",
        "var x, y in (-inf, inf); assume x - y >= 1e-30; assume x + y == 2; show x > 1",
        "var a, b in (-inf, inf); show abs(a+b) <= abs(a) + abs(b)",
    ]);
}

#[test]
fn squares_and_signed_factors_are_taken_out() {
    assert_proved(&[
        "var p in [0, 1]; var q in (0, 1); assume q >= p; show -p/q + (1-p)/(1-q) - 4*(q-p) >= 0",
        "var p in [0, 1]; var h in (-inf, inf); let u = p*exp(h)/(1-p+p*exp(h)); show u*(1-u) <= 1/4",
        "var x, y, z in (-inf, inf); show 100*(y-x^2)^2 + (1-x)^2 + 100*(z-y^2)^2 + (1-y)^2 >= 0",
        "var a, b in [0, inf); var t in (0, inf); show (a+b)^3 <= (1+t)^2*a^3+(1+1/t)^2*b^3",
        "var x in (-inf, inf); show sin(x)*cos(x) <= 1/2",
        "var x in [-1, inf); show (1+x)^20 >= 1+20*x",
    ]);
}

#[test]
fn symmetric_claims_are_split_by_order() {
    assert_proved(&[
        "var a, b, c in (0, inf); show a/(b + c) + b/(a + c) + c/(a + b) >= 3/2",
        "var a, b, c in [0, inf); show a*(a-b)*(a-c) + b*(b-a)*(b-c) + c*(c-a)*(c-b) >= 0",
        "var x, y, z in (-inf, inf); show x^6+y^6+z^6 - x^4*y^2-x^2*y^4-x^4*z^2-x^2*z^4-y^4*z^2-y^2*z^4 + 3*x^2*y^2*z^2 >= 0",
    ]);
}

#[test]
fn equations_are_used() {
    assert_proved(&[
        "var a, b, c in [0.1, 10]; assume a*b*c == 1; show a^3 + b^3 + c^3 >= a + b + c",
        "var a, b, c in [0, 1]; assume a+b+c == 1; show a*b+b*c+c*a - 2*a*b*c <= 7/27",
        "var a, b, c in [-2, 2]; assume a^2+b^2+c^2 == 3; show a*b*c <= 1",
        "var a, b, c in (0, inf); assume a*b*c == 1; show (a-1+1/b)*(b-1+1/c)*(c-1+1/a) <= 1",
    ]);
}

#[test]
fn sums_of_squares_are_made_exact() {
    assert_proved(&[
        "var a, b, c, x, y, z in (-inf, inf); show (a*x+b*y+c*z)^2 <= (a^2+b^2+c^2)*(x^2+y^2+z^2)",
        "var a, b, c in (-inf, inf); show (a^2+b^2+c^2)^2 >= 3*(a^3*b+b^3*c+c^3*a)",
        "var p, q in [-3, 3]; let r = q/2; show p^4*r^2 + p^2*r^4 + 1 >= 3*p^2*r^2",
        "var x, y, z in (-inf, inf); show x^4*y^2 + x^2*y^4 + z^6 >= 3*x^2*y^2*z^2",
        "var x, y in (-inf, inf); show x^6+y^6+1 - x^4*y^2-x^2*y^4-x^4-x^2-y^4-y^2 + 3*x^2*y^2 >= 0",
        "var x, y in (-inf, inf); assume 1.5*x^2 - x*y + y^2 <= 2; show (3*x - y)*(-y) + (2*y - x)*(x + (x^2 - 1)*y) <= 0",
        "var x, y in (-inf, inf); show 4*x^2 - 2.1*x^4 + x^6/3 + x*y - 4*y^2 + 4*y^4 >= -1.0317",
    ]);
}

#[test]
fn roots_are_removed() {
    assert_proved(&[
        "var a, b, x, y in (-inf, inf); show norm(a + x, b + y) <= norm(a, b) + norm(x, y)",
        "var a, b, x, y in (-inf, inf); show abs(norm(a,b) - norm(x,y)) <= norm(a-x,b-y)",
        "var a, b, c in [0, inf); show sqrt(a*b) + sqrt(b*c) + sqrt(c*a) <= a+b+c",
        "var a, b, c in [0, inf); show (a*b*c)^(1/3) <= (a+b+c)/3",
        "var a, b, c in [0, inf); show sqrt(a^2+3*b^2) + sqrt(b^2+3*c^2) + sqrt(c^2+3*a^2) >= 2*(a+b+c)",
        "var a, b, c in [0, inf); assume a+b>=c and b+c>=a and a+c>=b; show a^2+b^2+c^2 >= sqrt(3*(a+b+c)*(a+b-c)*(b+c-a)*(a+c-b))",
    ]);
}

#[test]
fn a_claim_that_is_only_just_false_is_not_proved() {
    for claim in [
        "var a, b, c in (0, inf); show a/(b + c) + b/(a + c) + c/(a + b) >= 3/2 + 1e-20",
        "var a, b, c in (0, inf); show a/(b + c) + b/(a + c) + c/(a + b) > 3/2",
        "var x, y in [-3, 3]; show x^4*y^2 + x^2*y^4 + 1 >= (3 + 1e-20)*x^2*y^2",
        "var a, b, x, y in [-9, 9]; show norm(a + x, b + y) <= norm(a, b) + (1 - 1e-20)*norm(x, y)",
        "var x, y in (-inf, inf); assume x - y >= -1e-30; assume x + y == 2; show x >= 1",
    ] {
        assert!([1, 3].contains(&prove(claim, "--max-boxes 2000").code), "{claim}");
    }
}
