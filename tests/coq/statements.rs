//! What the exported theorems say.

use crate::batch::{assert_accepted, export_of_claim};

/// Each claim has this theorem, but for white space, and Coq accepts it.
#[track_caller]
fn assert_theorems(cases: &[(&str, &str)]) {
    let tidy = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
    assert_accepted(cases.iter().map(|&(claim, theorem)| {
        let export = export_of_claim(claim);
        let stated = export
            .claim
            .split_once("Theorem claim :")
            .unwrap()
            .1
            .split_once(".\nProof.")
            .unwrap()
            .0;
        assert_eq!(tidy(stated), tidy(theorem));
        (claim.to_owned(), export)
    }));
}

#[track_caller]
fn assert_claims<T: AsRef<str>>(claims: impl IntoIterator<Item = T>) {
    assert_accepted(
        claims
            .into_iter()
            .map(|claim| (claim.as_ref().to_owned(), export_of_claim(claim.as_ref()))),
    );
}

#[test]
fn a_theorem_follows_its_claim_line_by_line() {
    assert_theorems(&[
        (
            "const c = .50\nvar x in [-1, 2]\nassume x > c\nlet y = 1/x\nassume sqrt(y) >= 1e-1\nshow -y^2 < x^-1",
            r"let c := 0.50 in forall x : R, -1 <= x <= 2 -> x > c -> x <> 0 /\ let y := 1 / x in 0 <= y /\
              (sqrt y >= 1e-1 -> -y ^ 2 < (/ x) ^ 1)",
        ),
        (
            "var x in (0, inf)\nvar y in (-inf, inf)\nassume not (y < 1 or y > 2)\nshow 0 < x*y and y != 3",
            r"forall x : R, 0 < x -> forall y : R, ~ (y < 1 \/ y > 2) -> 0 < x * y /\ y <> 3",
        ),
        (
            "let h(t) = if(0 < t < 1, -t*log(t), 0)\nvar x in [1/2, 2]\nshow h(x) <= 1",
            r"let h (t : R) := ite (0 < t < 1) (-t * ln t) 0 in forall x : R, 1 / 2 <= x <= 2 ->
              (0 < x < 1 -> 0 < x) /\ h x <= 1",
        ),
        (
            "var x, y in [1, 2]\nshow x^y + x^(1/3) + e^y + norm(x, y, 1) > min(x, y, pi)",
            r"forall x : R, 1 <= x <= 2 -> forall y : R, 1 <= y <= 2 -> 0 <= x /\ (0 < x \/ 0 < y) /\
              real_power x y + real_power x (1 / 3) + exp y + sqrt (x ^ 2 + y ^ 2 + 1 ^ 2) > Rmin (Rmin x y) PI",
        ),
    ]);
}

#[test]
fn a_power_means_what_the_checker_takes_it_to_mean() {
    assert_theorems(&[
        (
            "const z = 2\nvar x in [-1, 1]\nshow x^if(z > 1, 2, 4) >= 0",
            "let z := 2 in forall x : R, -1 <= x <= 1 -> x ^ 2 >= 0",
        ),
        (
            "let f(t) = 2\nvar y in [0, 1]\nshow 3^f(1/y) >= 0",
            r"~ (let f (t : R) := 2 in forall y : R, 0 <= y <= 1 -> y <> 0 /\ real_power 3 (f (1 / y)) >= 0)",
        ),
        (
            "const c = 2\nlet f(n) = c * 2^n\nlet g(c) = f(3) + c\nvar x in [0, 1]\nshow g(x) >= 16",
            "let c := 2 in forall x : R, 0 <= x <= 1 -> c * 2 ^ 3 + x >= 16",
        ),
    ]);
}

#[test]
fn refutations_are_negated_and_vacuous_claims_end_in_false() {
    assert_theorems(&[
        ("var x in [0, 1]\nshow x <= 1/2", "~ (forall x : R, 0 <= x <= 1 -> x <= 1 / 2)"),
        ("var x in [0, 1]\nshow 0/x == 0", r"~ (forall x : R, 0 <= x <= 1 -> x <> 0 /\ 0 / x = 0)"),
        ("var x in [-1, 1]\nmaximize sqrt(x)", r"~ (forall x : R, -1 <= x <= 1 -> 0 <= x /\ True)"),
        (
            "var x in [0, 1]\nassume x > 2\nshow x > 3",
            "forall x : R, 0 <= x <= 1 -> x > 2 -> False",
        ),
    ]);
}

#[test]
fn an_enclosure_gives_both_ends() {
    let claim = "var x in [0, 2]\nassume x >= 1\nminimize x";
    let text = format!(
        "rkz proof 1\nclaim\n{claim}\nend claim\nprecision 64\nattains 4/3 @ 1\ntree bound -0.5\nrange\nend\n"
    );
    let export = crate::batch::Export::of(&text, "").unwrap();
    let theorem = "(forall x : R, 0 <= x <= 2 ->\n   x >= 1 ->\n   x >= -0.5)\n  /\\\n  \
        (exists x : R, 0 <= x <= 2 /\\\n   x >= 1 /\\\n   x <= 4 / 3).";
    assert!(export.claim.contains(theorem), "{}", export.claim);
    assert_accepted([(text, export)]);
}

#[test]
fn no_name_or_comment_adds_coq_text() {
    let names = "forall fun in let match end Theorem Axiom Admitted Qed Proof Require R PI Rabs sqrt exp ln True \
        False O S I _ __ mod is of IF as at by using where exists2 Set Prop Type claim Evidence part1 ite Rplus pow \
        IZR nat conj α λ Σ Π ϵ ñ я 数 あ ª ℓ 𝑥 ⅷ ʰ ก ا x_1 u2113";
    let lines = names
        .split_whitespace()
        .map(|name| format!("const {name} = 1  # *) Axiom broken : False. (* \""));
    let sum = names.split_whitespace().collect::<Vec<_>>().join(" + ");
    let claim = format!(
        "{}\nvar x in [1, 2]\nshow abs(x) + sqrt(x) + {sum} > 2",
        lines.collect::<Vec<_>>().join("\n")
    );
    let export = export_of_claim(&claim);
    assert!(!export.claim.contains("broken") && !export.evidence.contains("broken"));
    assert!(export.claim.contains("let α := 1 in") && export.claim.contains("let R' := 1 in"));
    assert_accepted([(claim, export)]);
}

#[test]
fn numbers_and_signs_keep_their_meaning() {
    let sides = [
        "-2^2 == -4",
        "(-2)^2 == 4",
        "2^-2 == .25",
        "2^3^2 == 512",
        "--1 == +1",
        "-0 == -0.0",
        "1-2-3 == -4",
        "8/4/2 == 1",
        "8/(4/2) == 4",
        "-1.5e3 == -1500",
        "1E+2 == 100.",
        "-1e-2*-5 == 0.05",
        "007 == 7e0",
        "1e-400 > 0",
        "0^0 == 1",
        "-(-(3)) == 3",
        "1 - -1 == 2",
        "3 ≥ 2·1",
        "2^sqrt(4) == 4",
        "norm(-3) == 3",
    ];
    assert_claims(sides.map(|sides| format!("show {sides}")));
    assert_claims([
        "let f(t) = -t\nshow f(0.5) == -1/2",
        "let f(t, n) = t^n\nshow f(-2, 2) + f(4, 1/2) == 6",
    ]);
}

#[test]
fn each_function_and_kind_of_range_is_covered() {
    let goals = [
        "exp(x) >= 0.99 + x",
        "log(x) <= x - 0.99",
        "sin(40*x) + cos(x) <= 2",
        "tan(x) > x",
        "asin(x) + acos(x) < 1.6",
        "atan(x) < x",
        "sinh(x) < cosh(x)",
        "tanh(x) < x",
        "atan2(x, x - 1/2) < 2.2",
        "atan2(-x, 0) < 0",
        "x^(3/2) < x",
        "x^(-1/2) > 1",
        "x^(-2/3) > 1",
        "x^0.12345 < 1",
        "x^-0.12345 > 1",
        "2^x < 2",
        "x^x < 1",
        "x^pi < x",
        "x < 1/2 or x^2 > 0.2",
        "if(x < 1/2 or x > 0.7 and x != 0.8, 1/x, log(x)) < 4.1",
    ];
    assert_claims(goals.map(|goal| format!("var x in [1/4, 0.9]\nshow {goal}")));
    assert_claims([
        "var x in [sqrt(2), pi)\nshow x^2 > 1.99",
        "var x in [sqrt(4), 2]\nshow x == 2",
        "var x in (-oo, -1]\nshow 1/x < 0",
        "var x in (0, 0)\nshow x > 1",
        "const k = e\nvar x in [0, 1]\nshow k^x < 3",
    ]);
}

#[test]
fn a_long_chain_of_definitions_is_not_unfolded() {
    let steps = (1..=40).map(|i| format!("let y{i} = (y{0} + 2/y{0})/4 + 1/2", i - 1));
    let claim = format!("var y0 in [1, 2]\n{}\nshow y40 < 2", steps.collect::<Vec<_>>().join("\n"));
    let export = export_of_claim(&claim);
    assert!(export.claim.contains("forall y1 : R, y1 = "));
    assert_accepted([(claim, export)]);
}
