//! Random terms and formulas, held against an evaluator that rewrites nothing.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rug::ops::Pow;

use super::*;

/// A text, and its value at the point. A formula's is 1 or 0.
type Valued = (String, Rational);

/// Later terms are made of earlier ones, so that the same ones come again in other arrangements.
struct Pool {
    random: ChaCha8Rng,
    terms: Vec<Valued>,
    formulas: Vec<Valued>,
}

fn literal(value: &Rational) -> String {
    format!("(/ {} {})", value.numer(), value.denom())
}

impl Pool {
    fn pick(&mut self, is_formula: bool) -> Valued {
        let from = if is_formula { &self.formulas } else { &self.terms };
        from[self.random.random_range(0..from.len())].clone()
    }

    fn term(&mut self) -> Valued {
        let [(a, u), (b, v), (c, w)] = [(); 3].map(|()| self.pick(false));
        let (test, holds) = self.pick(true);
        match self.random.random_range(0..14) {
            0 => (format!("(+ {a} {b} {c})"), u + v + w),
            1 => (format!("(- {a} {b} {c})"), u - v - w),
            2 => (format!("(* {a} (* {b} {a}))"), u.square() * v),
            3 => (format!("(* {a} (+ {b} {c}))"), u * (v + w)),
            4 => (format!("(+ (* {a} {b}) 1 (* -3 {b} {a}))"), 1 - u * v * 2),
            5 => (format!("(^ (* -2 {a}) 3)"), u.pow(3) * -8),
            6 if v != 0 => (format!("(/ {a} {b})"), u / v),
            7 if u != 0 => (format!("(^ {a} -2)"), u.pow(-2)),
            8 => (format!("(ite {test} {a} {b})"), if holds == 1 { u } else { v }),
            9 => (format!("(ite (< {a} {b}) {a} {b})"), u.min(v)),
            10 => (format!("(ite (>= {a} 0) (- {a}) {a})"), -u.abs()),
            11 => (format!("(max {a} (abs {b}) {c})"), u.max(v.abs()).max(w)),
            12 => (format!("(* (sqrt (* {a} {a})) {b})"), u.abs() * v),
            _ => (format!("(* {a} {b})"), u * v),
        }
    }

    fn formula(&mut self) -> Valued {
        let [(a, u), (b, v)] = [(); 2].map(|()| self.pick(false));
        let [(p, s), (q, t), (r, o)] =
            [(); 3].map(|()| self.pick(true)).map(|(text, value)| (text, value == 1));
        let (text, holds) = match self.random.random_range(0..9) {
            0 => (format!("(< {a} {b})"), u < v),
            1 => (format!("(>= {a} {b})"), u >= v),
            2 => (format!("(distinct {a} {b})"), u != v),
            3 => (format!("(not (and {p} {q}))"), !(s && t)),
            4 => (format!("(or {p} (not {q}) {r})"), s || !t || o),
            5 => (format!("(=> {p} {q} {r})"), !s || !t || o),
            6 => (format!("(xor {p} {q} {r})"), s ^ t ^ o),
            7 => (format!("(= {p} {q})"), s == t),
            _ => (format!("(ite {p} {q} {r})"), if s { t } else { o }),
        };
        (text, u8::from(holds).into())
    }
}

#[test]
fn translation_keeps_values() {
    let (mut script, mut expected) = (FREE.to_owned(), Vec::new());
    for seed in 0..40 {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let [root, y, number] = [(); 3]
            .map(|()| Rational::from((random.random_range(-4..5), random.random_range(1..4))));
        let (x, z) = (root.clone().square(), y.clone() * 2 - 1);
        script += &format!(
            "(push) (assert (and p (= x {}) (= y {}) (= (- (* 2 y) z) 1)))\n",
            literal(&x),
            literal(&y)
        );
        let terms = [
            ("x", x),
            ("(^ x 0.5)", root.abs()),
            ("y", y),
            ("z", z),
            (&literal(&number), number.clone()),
        ];
        let terms = terms.map(|(text, value)| (text.to_owned(), value)).into();
        let mut pool = Pool { random, terms, formulas: vec![("p".to_owned(), 1.into())] };
        for _ in 0..8 {
            let (term, formula) = (pool.term(), pool.formula());
            pool.terms.push(term);
            pool.formulas.push(formula);
        }
        let mut true_ones: Vec<_> = pool
            .terms
            .iter()
            .map(|(text, value)| format!("(= {text} {})", literal(value)))
            .collect();
        true_ones.extend(
            pool.formulas.iter().map(|(text, holds)| {
                if *holds == 1 { text.clone() } else { format!("(not {text})") }
            }),
        );
        let all = format!("(and {})", true_ones.join(" "));
        script +=
            &format!("(check-sat-assuming ({all})) (check-sat-assuming ((not {all}))) (pop)\n");
        expected.extend(["sat", "unsat"]);
    }
    let result = run(&script, "");
    assert_eq!(result.stdout.lines().collect::<Vec<_>>(), expected, "{}", result.stderr);
}
