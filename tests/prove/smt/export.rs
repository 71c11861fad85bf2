//! `export --smt2`, and reading back what it writes.

use super::*;

#[test]
fn an_exported_claim_reads_back_with_the_same_verdict() {
    let sum = "var x in [-1, 1/3]; var and in [1, 2]; assume x + and >= 1/2; show norm(x, and) + abs(x)/and - min(x^3, sqrt(and))";
    for (claim, code) in [
        (&*format!("{sum} <= 3.74"), 0),
        (&format!("{sum} <= 3.73"), 1),
        ("var x, y in (-inf, inf); show (x + y)^2 == x^2 + 2*x*y + y^2", 0),
        ("var x in [0, 1]; show x^2 == x", 1),
        ("var x in [-1, 1]; show sqrt(x) <= 2", 1),
        ("var x in [-1, 1]; show 0*sqrt(1/x^2) <= 2", 1),
        ("var x in [-1, 1]; assume x > 0; show sqrt(x) + 1/x >= 1.8", 0),
        ("var x in (0, inf); show x + 1/x >= 2", 0),
        ("var x in [-1, 1]; show if(x > 0, sqrt(x), 0) <= 1.1 and x < 2", 0),
        ("var x in [-1, 1]; show if(x >= 0, log(x), 0) <= 1", 1),
        ("var x in [-3, 3]; assume x < -1 or x > 2; show x^2 > 1 or x == 7", 0),
        ("var x in [1, 8]; show x^(1/3) + x^(-2/3) <= 2.26", 0),
        ("var x in [1, 8]; show x^(1/3) + x^(-2/3) <= 2.24", 1),
        ("var x, ξ in [0, 1]; show sin(x) + erf(ξ) + acos(x) + exp(ξ) <= pi + 2", 0),
        ("var log in [0, 1]; show asin(2*log) <= 9", 1),
    ] {
        let folder = Folder::new();
        folder.write("a.claim", claim.replace("; ", "\n")).rkz("prove a.claim").exits(code);
        folder.rkz("export a.claim --smt2 -o a.smt2").exits(0);
        assert_eq!(
            folder.rkz("prove a.smt2 -o a.cert --time-limit 30").code,
            code,
            "{claim}\n{}",
            folder.read("a.smt2")
        );
        folder.rkz("check a.cert").exits(0);
    }
}

#[test]
fn an_objective_needs_a_bound() {
    let folder = Folder::new();
    folder
        .write("b.claim", "var x in [-1, 1]\nmaximize sqrt(x)\n")
        .rkz("export b.claim --smt2")
        .exits(2)
        .says("--bound");
    folder
        .rkz("export b.claim --smt2 --bound 2")
        .exits(0)
        .says("(assert (or (< x 0.0) (> n!1 2.0)))");
}
