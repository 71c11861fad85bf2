//! Scripts with several checks, and with commands that get a response.

use super::*;

#[test]
fn each_check_gets_its_answer() {
    let script = format!(
        "{FREE}(assert (> x 0)) (push 2) (declare-const w Real) (assert (< x w 0)) (check-sat) (pop 1) (check-sat)
        (declare-const w Bool) (assert (= w (< x 0))) (check-sat-assuming (w)) (check-sat-assuming ((not w))) (pop 1)
        (reset) (declare-const x Real) (assert (< x 0)) (check-sat) (assert false) (check-sat) (exit) (check-sat)"
    );
    assert_eq!(run(&script, "").exits(1).stdout, "unsat\nsat\nunsat\nsat\nsat\nunsat\n");
    let result = run(&script, "--json").json();
    let answers: Vec<_> =
        result["checks"].as_array().unwrap().iter().map(|it| it["smt"].as_str().unwrap()).collect();
    assert_eq!(
        (&result["smt"], answers.join(" ").as_str()),
        (&json!("sat"), "unsat sat unsat sat sat unsat")
    );
    let folder = Folder::new();
    folder.write("a.smt2", script).rkz("prove a.smt2 -o a.cert").says("only one check");
    folder.rkz("check a.cert").exits(0);
    folder.rkz("export a.smt2 --smt2").exits(2).says("6 checks");
}

#[test]
fn a_bound_is_forgotten_with_its_level() {
    let script = format!(
        "{FREE}(push) (assert (>= x 0)) (assert (< (^ (sqrt x) 2) x)) (check-sat) (pop) (assert (> (^ (sqrt x) 2) x)) (check-sat)"
    );
    assert_eq!(run(&script, "").exits(3).stdout, "unsat\nunknown\n");
}

#[test]
fn queries_get_the_responses_of_the_standard() {
    let script = format!(
        "{FREE}(assert (! (= x 3) :named |is 3|)) (check-sat) (get-value (x (- (/ x 2)) (> x 4) (sqrt x))) (get-assignment) (get-unsat-core)
        (echo \"a \"\"b\"\"\") (assert (! (< x 0) :named low)) (check-sat) (get-model) (get-unsat-core) (get-proof) (get-info :name)"
    );
    let expected = [
        "sat",
        "((x 3.0)\n ((- (/ x 2)) (- (/ 3.0 2.0)))\n ((> x 4) false)\n ((sqrt x) 1.732050807568877?))",
        "((|is 3| true))",
        "(error \"there is no core: the answer was sat\")",
        "\"a \"\"b\"\"\"",
        "unsat",
        "(error \"there is no model: the answer was unsat\")",
        "(|is 3| low)",
        "unsupported",
        "(:name \"rkz\")\n",
    ];
    assert_eq!(run(&script, "").stdout, expected.join("\n"));
}

#[test]
fn a_contradicted_status_draws_a_warning() {
    let script = |status: &str| {
        format!(
            "(set-info :status {status}){FREE}(assert (> x 0)) (check-sat) (assert (< x 0)) (check-sat)"
        )
    };
    let result = run(&script("unsat"), "")
        .exits(1)
        .says("a.smt2:2:18: the answer is sat, but the script's :status is unsat");
    assert_eq!(result.stderr.lines().count(), 1);
    assert_eq!(run(&script("sat"), "").stderr, "");
}
