//! `prove --tune`: the constants that it chooses, and what it claims for them.

use crate::common::Folder;
use crate::{assert_encloses, number, prove};

#[test]
fn the_best_line_through_a_parabola_has_simple_coefficients() {
    let folder = Folder::new();
    folder
        .write("a.claim", "const a = 0\nconst b = 0\nvar x in [0, 1]\nmaximize abs(x^2 - a*x - b)");
    let command = "prove a.claim --tune a=-50..100 --tune b=-7..3 -o a.cert";
    let result = folder.rkz(&format!("{command} --json --threads 1")).exits(0).json();
    assert_eq!(result["tuned"], serde_json::json!({ "a": "1", "b": "-1/8" }));
    assert_encloses(&result, "1/8", 5);
    assert_eq!(result, folder.rkz(&format!("{command} --json --threads 3")).json());
    folder.rkz("check a.cert").exits(0).says("with a = 1, b = -0.125");
    folder.rkz(command).exits(0).says("bound is checked").says("not shown to be the best");
}

#[test]
fn a_minimum_is_raised_as_far_as_assumptions_that_move_allow() {
    // The infimum is min(c, 2 − c²), which peaks at c = 1.
    let claim = "const c = 0; var x in [0, 9]; var y in [-9, 9]; assume x >= c; assume y^2 <= c^2; \
                 minimize min(x, 2 - y^2)";
    let result = prove(claim, "--tune c=0..3 --digits 9 --json").exits(0).json();
    assert_eq!(result["tuned"]["c"], "1");
    assert_encloses(&result, "1", 9);
}

#[test]
fn an_irrational_best_value_is_met_to_the_digits() {
    let claim = "const c = 1; var x in [0, 1]; maximize x*c^2 + (1 - x)*(4 - c^2)";
    let result = prove(claim, "--tune c=0..1000 --json").exits(0).json();
    let upper = number(result["upper"].as_str().unwrap());
    assert!(upper >= 2 && upper <= number("2.00004"), "{result}");
    assert!(result["tuned"]["c"].as_str().unwrap().len() <= 9, "{result}");
}

#[test]
fn the_closure_ratio_is_found_from_wide_ranges() {
    let folder = Folder::new();
    folder.write("a.claim", include_str!("../../examples/tune-ratio.claim"));
    // Only the choice is tested here: its proof takes seconds.
    let flags = "--tune alpha=0..1 --tune a=0.1..10 --max-boxes 3000 --time-limit 600 --json";
    let result = folder.rkz(&format!("prove a.claim {flags}")).json();
    let [alpha, a] =
        ["alpha", "a"].map(|it| number(result["tuned"][it].as_str().unwrap()).to_f64());
    let best = (7f64.sqrt() - 1.0) / 2.0;
    assert!((alpha - best).abs() < 1e-4 && (a - 1.0 - best).abs() < 1e-4, "{result}");
}

#[test]
fn an_empty_or_undefined_claim_does_not_count_as_good() {
    for claim in ["assume x >= c; maximize 1 - c*x/9 - c", "maximize sqrt(2 - c + x) - c"] {
        let run = prove(&format!("const c = 1; var x in [0, 2]; {claim}"), "--tune c=0..5 --json");
        let result = run.exits(0).json();
        assert_eq!((&result["tuned"]["c"], &result["vacuous"]), (&"2".into(), &false.into()));
    }
}

#[test]
fn a_peak_too_narrow_to_sample_is_learnt_from_the_proof() {
    let claim =
        "const c = 0; var x in [0, 1]; maximize 1 - c + 2*c*max(0, 1 - 1e7*abs(x - 0.3137))";
    let result = prove(claim, "--tune c=0..1 --json").exits(0).json();
    assert_eq!(result["tuned"]["c"], "0");
}

#[test]
fn requests_that_make_no_sense_are_refused() {
    let claim = "const c = 1; var x in [0, 1]; maximize c*x";
    for (flags, cause) in [
        ("--tune x=0..1", "no `const` has that name"),
        ("--tune c=0..1 --tune c=1..2", "set twice"),
        ("--tune c=0..1 --set c=1", "set twice"),
        ("--tune c=1..0", "less than"),
        ("--tune c=0...5", "NAME=LO..HI"),
    ] {
        prove(claim, flags).exits(2).says(cause);
    }
    prove("const c = 1; show c <= 2", "--tune c=0..1").exits(2).says("`maximize` or `minimize`");
}
