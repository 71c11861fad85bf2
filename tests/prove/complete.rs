//! A claim that is true or false with room to spare gets its verdict, however it is put.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use rkz::claim::Claim;
use rkz::prove::{Options, Verdict, prove};

/// Each is at least 0, and is 0 where t is.
const WELLS: [&str; 8] = [
    "t^2",
    "abs(t)",
    "t^2/(1 + t^2)",
    "log(1 + t^2)",
    "1 - exp(-t^2)",
    "atan(t)^2",
    "sqrt(1 + t^2) - 1",
    "if(t > 0, t, -2*t)",
];
/// Each holds near the point (a, b), in terms of u = x − a and v = y − b.
const ASSUMPTIONS: [&str; 10] = [
    "u > -1/2",
    "v < 1",
    "u + v > -1",
    "u*v < 1",
    "u^2 + v^2 < 4",
    "u != 1",
    "u > 0",
    "u < 1 or v > 3",
    "not (u >= 2 and v >= 2)",
    "v == u^3",
];
const ENDS: [&str; 4] = ["4", "1000", "1e9", "inf"];

proptest! {
    #![proptest_config(Config { cases: 200, rng_seed: RngSeed::Fixed(11), failure_persistence: None, ..Config::default() })]

    #[test]
    fn room_to_spare_brings_a_verdict(
        wells in [0..WELLS.len(), 0..WELLS.len()],
        (a, b) in (-20..20, -20..20),
        ends in [0..ENDS.len(), 0..ENDS.len(), 0..ENDS.len(), 0..ENDS.len()],
        assumptions in prop::sample::subsequence(ASSUMPTIONS.to_vec(), 0..4).prop_shuffle(),
        (is_true, is_strict) in any::<(bool, bool)>(),
    ) {
        let ([f, g], [x0, x1, y0, y1]) = (wells.map(|it| WELLS[it]), ends.map(|it| ENDS[it]));
        let assumptions: String = assumptions.iter().map(|it| format!("assume {it}\n")).collect();
        // The infimum of f + g is 0, so the claim holds or fails by 1/10.
        let text = format!(
            "var x in (-{x0}, {x1}]\nvar y in [-{y0}, {y1})\nlet u = x - {a}/7\nlet v = y - {b}/7\nlet f(t) = {f}\nlet g(t) = {g}\n{assumptions}show f(u) + g(v) {} {}",
            if is_strict { ">" } else { ">=" },
            if is_true { "-0.1" } else { "0.1" },
        );
        let mut options = Options::default();
        options.max_boxes = 20_000;
        let verdict = prove(&Claim::parse("random", &text).unwrap(), &options).unwrap().verdict();
        prop_assert_eq!(verdict, if is_true { Verdict::Proved } else { Verdict::Refuted }, "{}", text);
    }
}
