//! SMT-LIB, read and written.

use serde_json::json;

use super::*;

const SQUARE: &str = "(set-logic QF_NRA)\n(declare-fun x () Real)\n(declare-const |the y| Real)\n(assert (<= (- 2) x 2.0))\n(assert (and (>= |the y| (/ (- 4) 2)) (not (> (* 2 |the y|) 4))))\n";

fn ask(assertions: &str, flags: &str) -> Run {
    let script = format!(
        "{SQUARE}{}\n(check-sat)\n(get-model)\n(exit)\n",
        assertions.replace(" y", " |the y|")
    );
    Folder::new().write("a.smt2", script).rkz(&format!("prove a.smt2 {flags}"))
}

#[test]
fn scripts_get_the_three_answers() {
    for (assertions, answer, code) in [
        ("(assert (< (+ (* x x) (^ y 2)) 1)) (assert (> (* x y) 0.5))", "unsat", 0),
        ("(assert (< (+ (* x x) (^ y 2)) 1)) (assert (> (* x y) 0.49))", "sat", 1),
        ("(assert (= (+ (* x x) (* y y)) 1)) (assert (> x 0.3)) (assert (> y 0.9))", "sat", 1),
        ("(assert (= (* x x) 2))", "unknown", 3),
        ("", "sat", 1),
        ("(assert false)", "unsat", 0),
        ("(assert (>= x 3))", "unsat", 0),
        ("(assert (> x 2))", "unsat", 0),
        ("(assert (= (- 1 x) 3))", "sat", 1),
        ("(assert (not (=> (> x 1) (or (> (* x x) 1) (< y 0)))))", "unsat", 0),
        ("(assert (let ((x y) (z x)) (< (- x z) (- 3.9))))", "sat", 1),
        ("(define-fun f ((a Real)) Real (- a x)) (assert (let ((x 1)) (> (f x) 2.5)))", "sat", 1),
        ("(assert (< (ite (>= x 0) x (- x)) (ite (< x y) x y)))", "unsat", 0),
        ("(assert (< (/ 1 x) 0.4)) (assert (> x 0))", "unsat", 0),
        // z3 finds a model, by choosing a value for 1/0.
        ("(assert (= x 0)) (assert (> (/ 1 x) 7))", "unknown", 3),
        ("(declare-fun z () Real [1, 4]) (assert (! (> (sqrt z) (pow 2 1)) :named a))", "unsat", 0),
    ] {
        assert_eq!(
            ask(assertions, "").exits(code).stdout.lines().next(),
            Some(answer),
            "{assertions}"
        );
    }
    let result = ask("(assert (= (* 3 x) 1)) (assert (= y (* x x)))", "--json").json();
    assert_eq!(
        (&result["smt"], &result["witness"]),
        (&json!("sat"), &json!({"x": "1/3", "the y": "1/9"}))
    );
}

#[test]
fn what_is_not_supported_is_refused_by_name() {
    for (assertions, message) in [
        ("(assert (or (> x 1) (< x 0)))", "a.smt2:6:9: `or` is not supported"),
        ("(assert (> (sin x) 0))", "`sin`"),
        ("(assert (distinct x y))", "`distinct`"),
        ("(assert (not (= x y)))", "`not =`"),
        ("(assert (> (ite (> x 0) 1 2) 0))", "`ite`"),
        ("(assert (forall ((a Real)) (> a x)))", "`forall`"),
        ("(assert (> (^ x y) 0))", "`^`"),
        ("(declare-const n Int)", "`Int`"),
        ("(declare-fun f (Real) Real)", "`f`"),
        ("(push 1)", "`push`"),
        ("(declare-const -1 Real)", "does not look like a number"),
        ("(declare-const |2| Real)", "does not look like a number"),
        (
            &(1..22)
                .fold("(define-fun f0 ((a Bool)) Bool (not a))".to_owned(), |text, i| {
                    text + &format!("(define-fun f{i} ((a Bool)) Bool (f{0} (f{0} a)))", i - 1)
                })
                .replace(
                    "(define-fun f21 ((a Bool)) Bool (f20 (f20 a)))",
                    "(assert (f20 (> x 0)))",
                ),
            "limit of",
        ),
        ("(check-sat) (assert false)", "`assert`"),
        ("(declare-const z Real) (assert (>= z 0))", "`z` has no upper bound"),
        ("(assert (> w 0))", "`w` is not declared"),
        ("(assert (> x 0)", "a `)` to match"),
        ("(define-fun f ((a Real)) Real (f a)) (assert (> (f x) 0))", "limit of"),
        (&"(".repeat(100_000), "limit of"),
    ] {
        ask(assertions, "").exits(2).says(message);
    }
}

#[test]
fn shared_terms_are_read_once() {
    let nested = format!(
        "(assert (let ((a x)) {}(> a 2){}))",
        "(let ((a (/ (+ a a) 2))) ".repeat(2000),
        ")".repeat(2000)
    );
    ask(&nested, "").exits(0);
}

#[test]
fn an_exported_claim_reads_back_with_the_same_verdict() {
    let claim = "const c = 3\nvar x in [-1, 1/3]\nvar and in [1, 2]\nassume x + and >= 1/2\nshow norm(x, and) + abs(x)/and - min(x^3, sqrt(and)) <= c\n";
    let folder = Folder::new();
    folder.write("a.claim", claim);
    for (bound, code) in [("3.74", 0), ("3.73", 1)] {
        folder.rkz(&format!("prove a.claim --set c={bound}")).exits(code);
        folder.rkz(&format!("export a.claim --smt2 --set c={bound} -o a.smt2")).exits(0);
        folder.rkz("prove a.smt2 -o a.cert").exits(code);
        folder.rkz("check a.cert").exits(0);
    }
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
