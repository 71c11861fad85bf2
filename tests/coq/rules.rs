//! Each rule on its own: Coq accepts a step that needs it, and rejects it for a false claim.

use crate::batch::{Export, complaints};

/// A claim in which `#` stands for some text, what makes it true and what false, and the steps.
const CASES: &[(&str, [&str; 2], &str)] = &[
    ("var x in [0, 1]\nshow x/3 # 1/3", ["<=", "<"], "range"),
    ("var x in [0, 1]\nshow x^3 + x <= #", ["2", "1.9"], "face 0 hi\nrange"),
    ("var x in [-1, 1]\nshow x^2 <= #", ["1", "0.9"], "linear 1 @ 0"),
    ("var x in [0, 1]\nshow abs(x*x - 2*x + 1) <= #", ["1.1", "0.9"], "linear centred 2 ; 1 @ - -"),
    ("var x in [-1, 1]\nshow abs(x) >= #*x", ["1", "1.1"], "linear 1 @ s1"),
    ("var x in [-1, 1]\nshow exp(x) >= # + x", ["1", "1.01"], "linear 1 @ 512"),
    (
        "var x, y in [-1, 1]\nshow x^2 + y^2 >= #*x*y",
        ["2", "3"],
        "algebra 0 : 1 ; : n0 -1 n1 * + sq ;",
    ),
    ("var x in [0, 9]\nshow sin(x)^2 + cos(x)^2 <= #", ["1", "0.9"], "algebra 0 : 1 ;"),
    ("var x in [0, 9]\nshow (x^(1/3))^3 <= #*x", ["1", "0.9"], "algebra 0 : 1 ;"),
    ("var x in #0, 1]\nshow x^2 * x > 0", ["(", "["], "strict"),
    ("var x in #0, 2]\nshow cos(x) < 1", ["(", "["], "strict"),
    ("var x in (-inf, 0]\nshow exp(x) > #", ["0", "1e-9"], "strict"),
    ("var x in [0, 1#\nshow max(x, x^2) < 1", [")", "]"], "strict"),
    ("var x in [-1, 1]\nshow if(x >= 0, x, -x) >= #", ["0", "0.1"], "case >= 0 n0\nrange\nrange"),
    (
        "var x, y in [0, 1]\nshow max(x, y) >= #*x",
        ["1", "2"],
        "case >= 0 n0 -1 n1 * +\nalgebra 1 : 1 ;\nalgebra 0 : 1 ; 1 : 1 ;",
    ),
    ("var x in [1, 2]\nshow exp(log(x)) <= #*x", ["1", "0.9"], "restate 0\nrange"),
    ("var x in [1, 2]\nshow sin(x + #*pi) + sin(x) <= 0", ["1", "2"], "restate 0\nrange"),
    ("var x in [0, 1]\nshow sin(x) >= x - x^3/#", ["6", "7"], "taylor 0 0 lo 8\nrange"),
    ("var x in [9, inf)\nshow exp(x) > #x^2", ["", "1e3*"], "taylor 0 0 inf 4"),
    (
        "var x in [0, 1]\nshow exp(x) >= 1 + #*x",
        ["1", "2"],
        "derive 0 >= 4 0\nrange\nrange\nrange\nrange",
    ),
    (
        "var x in [1, 2]\nshow log(x^2) >= #*log(x)",
        ["2", "3"],
        "logs >= 1 n1 ; than 2 n0 ;\nrange\nrange\nrange\nrange",
    ),
    // The false claim fails only where the base is negative.
    ("var x in #\nshow x > 1/2", ["[1, 2]", "[-2, -1]"], "logs > 1 n0 ; than\nrange\nrange\nrange"),
    // Each kind of power, and a base that is a sum on the tape.
    (
        "var x in [1, 2]\nshow sqrt(2*x + 1) <= #",
        ["3", "2"],
        "logs > -3/2 n1 ; 2/3 exp n1 n0 * ; 1/10001 n1 sq 1 + ; than -2 3 ; 1/10001 exp 1 ;\n\
         range\nrange\nrange\nrange\nrange",
    ),
];

#[test]
fn each_rule_closes_a_true_claim_and_no_false_one() {
    let texts = CASES.iter().flat_map(|(claim, fillings, steps)| {
        fillings.map(|filling| {
            let claim = claim.replace('#', filling);
            format!(
                "rkz proof 2\nclaim\n{claim}\nend claim\nprecision 64\ntree goal 0\n{steps}\nend\n"
            )
        })
    });
    let texts: Vec<_> = texts.collect();
    let export = |text: &String| {
        Export::of(text, "--no-check").unwrap_or_else(|it| panic!("{}\n{text}", it.1))
    };
    let exports: Vec<_> = texts.iter().map(export).collect();
    let mut faults = Vec::new();
    for (number, (text, complaint)) in texts.iter().zip(complaints(&exports)).enumerate() {
        let (is_true, by_rust) = (number % 2 == 0, rkz::check::proof::check(text).err());
        if by_rust.is_none() != is_true || complaint.is_none() != is_true {
            faults.push(format!("{text}Rust: {by_rust:?}\nCoq: {complaint:?}"));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n\n"));
}
