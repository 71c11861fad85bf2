//! SMT-LIB, read and written.

mod export;
mod random;
mod session;

use serde_json::json;

use super::*;

const SQUARE: &str = "(set-logic QF_NRA)\n(declare-fun x () Real)\n(declare-const |the y| Real)\n(assert (<= (- 2) x 2.0))\n(assert (and (>= |the y| (/ (- 4) 2)) (not (> (* 2 |the y|) 4))))\n";
const FREE: &str = "(declare-const x Real)(declare-const y Real)(declare-const z Real)(declare-const p Bool)(declare-const q Bool)\n";

fn run(script: &str, flags: &str) -> Run {
    Folder::new().write("a.smt2", script).rkz(&format!("prove a.smt2 {flags}"))
}

fn ask(assertions: &str, flags: &str) -> Run {
    let assertions = assertions.replace(" y", " |the y|");
    run(&format!("{SQUARE}{assertions}\n(check-sat)\n(get-model)\n(exit)\n"), flags)
}

#[track_caller]
fn assert_answers(header: &str, cases: &[(&str, &str)]) {
    for (assertions, answer) in cases {
        let result = run(&format!("{header}{assertions}\n(check-sat)\n"), "--time-limit 30");
        let code = ["unsat", "sat", "", "unknown"].iter().position(|it| it == answer).unwrap();
        assert_eq!(
            (result.stdout.lines().next(), result.code),
            (Some(*answer), code as i32),
            "{assertions}\n{}{}",
            result.stdout,
            result.stderr
        );
    }
}

#[test]
fn bounded_problems_get_their_answers() {
    assert_answers(
        &SQUARE.replace("|the y|", "y"),
        &[
            ("(assert (< (+ (* x x) (^ y 2)) 1)) (assert (> (* x y) 0.5))", "unsat"),
            ("(assert (< (+ (* x x) (^ y 2)) 1)) (assert (> (* x y) 0.49))", "sat"),
            ("(assert (= (* x x) 2))", "sat"),
            ("(assert (= (* x x x) y)) (assert (> y 1))", "sat"),
            ("", "sat"),
            ("(assert false)", "unsat"),
            ("(assert (>= x 3))", "unsat"),
            ("(assert (> x 2))", "unsat"),
            ("(assert (< 0 x 10)) (assert (< x 1))", "sat"),
            ("(assert (= (- 1 x) 3))", "sat"),
            ("(assert (not (=> (> x 1) (or (> (* x x) 1) (< y 0)))))", "unsat"),
            ("(assert (let ((x y) (z x)) (< (- x z) (- 3.9))))", "sat"),
            ("(define-fun f ((a Real)) Real (- a x)) (assert (let ((x 1)) (> (f x) 2.5)))", "sat"),
            ("(assert (< (ite (>= x 0) x (- x)) (ite (< x y) x y)))", "unsat"),
            ("(assert (< (ite (< x 0) (- 0 x) x) 0))", "unsat"),
            (
                "(declare-fun z () Real [1, 4]) (assert (! (> (sqrt z) (pow 2 1)) :named a))",
                "unsat",
            ),
            ("(assert (! (> x 1) :named a)) (assert (not a))", "unsat"),
            ("(declare-const |1st| Real) (declare-const |2| Real) (assert (< |1st| |2| 2))", "sat"),
        ],
    );
}

#[test]
fn variables_need_no_bounds() {
    assert_answers(
        FREE,
        &[
            ("(assert (<= 0 x y 1)) (assert (> (* x y) 1))", "unsat"),
            ("(assert (< (+ (* x x) (* y y) (* z z)) 1)) (assert (> (* x y z) 1))", "unsat"),
            ("(assert (< x y z x))", "unsat"),
            ("(assert (< (+ (* x x) (* y y)) (* 2 x y)))", "unsat"),
            // The only models are far out.
            ("(assert (> (* x x) (* 1e30 x) 0))", "sat"),
            ("(assert (= (* x y) 1)) (assert (< 0 x 1e-20))", "sat"),
            ("(assert (and (>= y 0) (= (* y y) x))) (assert (> (* 2 y) (+ x 1)))", "unsat"),
            (
                "(assert (and (<= y 0) (= (* y y) x))) (assert (> (+ y x) 0)) (assert (< x 1))",
                "unsat",
            ),
            ("(assert (= x (+ y 1))) (assert (= y (+ z 1))) (assert (= z (+ x 1)))", "unsat"),
        ],
    );
}

#[test]
fn any_boolean_structure_is_read() {
    assert_answers(
        FREE,
        &[
            ("(assert (or (< x (- 4)) (= (* x x x) 1))) (assert (> (* x x) 5))", "sat"),
            ("(assert (or (< x (- 4)) (> x 4))) (assert (<= (* x x) 16))", "unsat"),
            ("(assert (distinct x y z))", "sat"),
            ("(assert (distinct x y z)) (assert (= (* (- x z) (- x z)) 0))", "unsat"),
            ("(assert (distinct p q (> x 0)))", "unsat"),
            ("(assert (= (> x 0) (> x 0)))", "sat"),
            ("(assert (= p (> x 0) q)) (assert (xor p q))", "unsat"),
            ("(assert (xor p q (> x 0))) (assert (and p q))", "sat"),
            ("(assert (=> p q false)) (assert p) (assert q)", "unsat"),
            ("(assert (ite p (> x 1) (< x (- 1)))) (assert (< (* x x) 1))", "unsat"),
            ("(assert (> (ite (> x 0) 1 2) (ite p 1.5 3)))", "sat"),
            ("(assert (> (ite (> x 0) 1 2) 1)) (assert (> x 0))", "unsat"),
            (
                "(define-fun nand ((a Bool) (b Bool)) Bool (not (and a b))) (assert (= p (nand p p)))",
                "unsat",
            ),
        ],
    );
}

#[test]
fn transcendental_functions_have_the_names_of_dreal() {
    assert_answers(
        FREE,
        &[
            ("(assert (> (+ (sin x) (cos x)) 1.42)) (assert (<= 0 x 7))", "unsat"),
            ("(assert (> (+ (sin x) (cos x)) 1.41))", "sat"),
            ("(assert (= (exp x) 2))", "sat"),
            ("(assert (<= 1 x 9)) (assert (> (log x) (* 0.37 x)))", "unsat"),
            ("(assert (not (< 1.1071 (arctan2 2 1) 1.1072)))", "unsat"),
            (
                "(assert (not (< 3.14159 (+ (* 2 (arcsin 0.3)) (* 2 (arccos 0.3))) (+ real.pi 1e-9) 3.1416)))",
                "unsat",
            ),
            ("(assert (not (< 3.14159 (* 4 (arctan 1)) 3.1416)))", "unsat"),
            (
                "(assert (not (< 2.7182 (+ (sinh 1) (cosh 1)) (+ (tanh 1) (tan 1) 0.4) 2.72)))",
                "unsat",
            ),
            ("(assert (<= 1 x 2)) (assert (> (pow x x) 4.01))", "unsat"),
            // A script's own names hide those, and the words of claims.
            (
                "(declare-const pi Real) (declare-const if Real) (declare-const show Real) (declare-const sin Real) (assert (< pi if show sin (cos pi) 0))",
                "sat",
            ),
        ],
    );
}

#[test]
fn no_answer_rests_on_an_undefined_term() {
    assert_answers(
        FREE,
        &[
            ("(assert (< (/ 1 x) 0.4)) (assert (< 0 x 2))", "unsat"),
            ("(assert (> (/ x y) 1))", "sat"),
            ("(assert (or (> (/ 1 x) 7) (> (/ 1 y) 7))) (assert (> (sqrt z) (log z) 2))", "sat"),
            ("(assert (= y 0)) (assert (> (+ (ite (= y 0) 0 (/ x y)) (/ 1 z)) 1))", "sat"),
            ("(assert (= y 0)) (assert (or (> (/ x y) 1) (= y 0)))", "sat"),
            // These hold for no value of the quotient.
            ("(assert (> (/ x y) 1)) (assert (< (* 2 (/ x y)) 1))", "unsat"),
            ("(assert (< (* (/ x y) (/ x y)) 0))", "unsat"),
            // z3 finds models of these, by choosing the values.
            ("(assert (= x 0)) (assert (> (/ 1 x) 7))", "unknown"),
            ("(assert (distinct (/ x x) 1))", "unknown"),
            ("(assert (distinct (/ (* 2 x) y) (* 2 (/ x y)))) (assert (= y 0))", "unknown"),
            ("(assert (distinct (^ x 0) 1))", "unknown"),
            ("(assert (< x 0)) (assert (distinct (^ (sqrt x) 2) x))", "unknown"),
            ("(assert (< (sqrt x) 0))", "unknown"),
            // And of this there is none, since a quotient has only one value.
            ("(assert (= y 0)) (assert (<= 1 x 1)) (assert (< (/ x y) (/ 1 y)))", "unknown"),
        ],
    );
}

#[test]
fn an_undecided_report_shows_the_script() {
    let script = "(declare-const |a b| Real)\n(assert (= |a b| 0))\n\n(assert (> (/ 1 |a b|) 7))\n(check-sat)\n";
    run(script, "").exits(3).says("line 4, `(assert (> (/ 1 |a b|) 7))`, at a b = 0");
    assert_eq!(run(script, "--json").json()["undecided"]["line"], 4);
    let script = "(declare-const |a b| Real)\n(assert (<= 0 |a b| 90))\n\n(assert (> (* (sin |a b|) (sin (* 1.01 |a b|)) (cos |a b|)) 0.38491))\n(check-sat)\n";
    let result =
        run(script, "--max-boxes 3").exits(3).says("line 4, `(assert (> (* (sin").says("a b in [");
    assert!(!result.stdout.contains("show") && !result.stdout.contains("a_b"), "{}", result.stdout);
    assert!(run(script, "--max-boxes 3 --json").json()["undecided"]["hull"]["a b"].is_array());
}

#[test]
fn models_are_exact_or_say_that_they_are_not() {
    let rational =
        "(assert (= (* 3 x) (- 1))) (assert (= y (* x x))) (declare-const b Bool) (assert b)";
    let model = "sat\n(\n  (define-fun x () Real (- (/ 1.0 3.0)))\n  (define-fun |the y| () Real (/ 1.0 9.0))\n  (define-fun b () Bool true)\n)\n";
    assert_eq!(ask(rational, "").exits(1).stdout, model);
    let result = ask(rational, "--json").json();
    assert_eq!(
        (&result["smt"], &result["witness"]),
        (&json!("sat"), &json!({"x": "-1/3", "the y": "1/9", "b": "true"}))
    );
    // The first is solved for x, and the second is enclosed.
    for equation in ["(and (> x 0) (= (* x x) 2))", "(and (> x 0) (= (* x (- (* x x) 2)) 0))"] {
        let irrational = format!("(assert {equation}) (assert (= y 1))");
        ask(&irrational, "")
            .says("() Real 1.414213562373095?)")
            .says("() Real 1.0)")
            .says("approximate");
        let result = ask(&irrational, "--json").json();
        assert_eq!(
            (&result["witness"], &result["near"]["x"]),
            (&json!({"the y": "1"}), &json!("1.414213562373095"))
        );
    }
    let circle =
        ask("(assert (= (+ (* x x) (* y y)) 1)) (assert (> x 0.3)) (assert (> y 0.9))", "--json")
            .json();
    let [x, y] = ["x", "the y"].map(|name| number(circle["witness"][name].as_str().unwrap()));
    assert_eq!(x.square() + y.square(), 1);
}

#[test]
fn what_is_not_supported_is_refused_by_name() {
    let doubling = (1..40).fold("(define-fun f0 ((a Real)) Real (sin a))".to_owned(), |text, i| {
        text + &format!("(define-fun f{i} ((a Real)) Real (f{0} (f{0} a)))", i - 1)
    });
    let many: String =
        (0..300).map(|i| format!("(declare-const v{i} Real) (assert (< x v{i}))")).collect();
    for (assertions, message) in [
        ("(assert (forall ((a Real)) (> a x)))", "a.smt2:6:9: `forall` is not supported"),
        ("(assert (> (gamma x) 0))", "`gamma`"),
        ("(assert (> (to_int x) 0))", "`to_int`"),
        ("(declare-const n Int)", "`Int`"),
        ("(declare-const n (_ BitVec 8))", "`BitVec`"),
        ("(declare-fun f (Real) Real)", "`f`"),
        ("(minimize x)", "`minimize`"),
        ("(pop 1)", "a `push` for each"),
        ("(push 1) (declare-const z Real) (pop 1) (assert (> z 0))", "`z` is not declared"),
        ("(declare-const -1 Real)", "does not look like a number"),
        ("(declare-const x Bool)", "`x` is declared twice"),
        ("(assert (= x (> x 0)))", "a real term, not a formula"),
        ("(assert x)", "a formula, not a real term"),
        ("(assert (> (sin x x) 0))", "`sin` takes another number"),
        ("(assert (> x 0)", "a `)` to match"),
        ("(define-fun f ((a Real)) Real (f a)) (assert (> (f x) 0))", "cannot call itself"),
        (
            "(define-fun f ((a Real)) Real w) (declare-const w Real) (assert (> (f x) 0))",
            "`w` is not declared",
        ),
        (&format!("{doubling} (assert (> (f39 x) 0))"), "limit of"),
        (&many, "limit of 256 variables"),
        (&"(".repeat(100_000), "limit of"),
    ] {
        let result = ask(assertions, "").exits(2).says(message);
        assert!(!result.stderr.contains("var "), "{}", result.stderr);
    }
}

#[test]
fn shared_terms_and_formulas_are_read_once() {
    let nested = |first: &str, step: &str, depth: usize, last: &str| {
        format!(
            "(assert (let ((a {first})) {}{last}{}))",
            format!("(let ((a {step})) ").repeat(depth),
            ")".repeat(depth)
        )
    };
    ask(&nested("x", "(/ (+ a a) 2)", 2000, "(> a 2)"), "").exits(0);
    ask(&nested("x", "(* (sin a) (cos a))", 300, "(> a 2)"), "").exits(0);
    ask(&nested("(> x 0)", "(or (and a (> y 0)) (and a (< y 1)))", 60, "(and a (< x (- 1)))"), "")
        .exits(0);
}

#[test]
fn one_polynomial_in_two_arrangements_is_one_term() {
    let folder = Folder::new();
    let assertions = "(assert (> x 0)) (assert (> (sin (* (sqrt x) (sqrt x) (+ y z))) (sin (+ (* z x) (* x y)))))";
    folder.write("a.smt2", format!("{FREE}{assertions}")).rkz("prove a.smt2 -o a.cert").exits(0);
    assert!(!folder.read("a.cert").contains("sin"));
}
