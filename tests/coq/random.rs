//! The two checkers against each other, on random claims and on mutated certificates.
//!
//! `RKZ_COQ_CASES` and `RKZ_COQ_SEED` ask for a longer or another run.

use rand::prelude::*;
use rand_chacha::ChaCha8Rng;

use crate::batch::{Export, assert_accepted, certificate, complaints};

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |value| value.parse().unwrap())
}

struct Writer(ChaCha8Rng);

impl Writer {
    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        choices.choose(&mut self.0).unwrap()
    }

    /// Fills each `E` of a pattern with an expression, each `C` with a condition.
    fn fill(&mut self, pattern: &str, depth: u32) -> String {
        let part = |c| match c {
            'E' => self.expression(depth),
            'C' => self.condition(depth.saturating_sub(1)),
            _ => c.to_string(),
        };
        pattern.chars().map(part).collect()
    }

    fn expression(&mut self, depth: u32) -> String {
        if depth == 0 || self.0.random_ratio(1, 5) {
            return self.pick(&["x", "y", "x", "y", "x", "1", "2", "0.3", "(1/3)", "0"]).to_owned();
        }
        let pattern = self.pick(&[
            "(E + E)",
            "(E - E)",
            "(E + E)",
            "(E - E)",
            "E*E",
            "E*E",
            "-E",
            "(E)^2",
            "(E)^3",
            "(E)^-1",
            "E/(3 + E)",
            "sqrt(2 + E)",
            "sqrt(abs(E))",
            "abs(E)",
            "max(E, E)",
            "min(E, E)",
            "norm(E, E)",
            "exp(E)",
            "log(3 + E)",
            "sin(E)",
            "cos(E)",
            "atan(E)",
            "tanh(E)",
            "asin(E/4)",
            "(2 + E)^(1/3)",
            "(3 + E)^(E)",
            "if(C, E, E)",
        ]);
        self.fill(pattern, depth - 1)
    }

    fn condition(&mut self, depth: u32) -> String {
        let pattern = self.pick(&[
            "E <= E",
            "E < E",
            "E >= E",
            "E > E",
            "E <= E + 2",
            "E < E + 4",
            "E != E",
            "(E < E or E >= E)",
            "not (E < E and E <= E)",
        ]);
        self.fill(pattern, depth)
    }

    fn claim(&mut self) -> String {
        let ranges =
            ["[0, 1]", "[-1, 1]", "[1/3, 2]", "(0, 1]", "[-2, -1/2)", "[0, 1]", "[1, inf)"];
        let mut lines =
            vec![format!("var x in {}\nvar y in {}", self.pick(&ranges), self.pick(&ranges))];
        for _ in 0..self.0.random_range(0..3) {
            lines.push(self.fill("assume C", 2));
        }
        let goal = self.pick(&["show C", "show E <= 3", "show E > -2", "maximize E", "minimize E"]);
        lines.push(self.fill(goal, 3));
        lines.join("\n")
    }

    /// Changes a number, a relation or a step.
    fn mutated(&mut self, certificate: &str) -> String {
        let split = |line: &str| line.split(' ').map(str::to_owned).collect::<Vec<_>>();
        let mut lines: Vec<_> = certificate.lines().map(split).collect();
        // A higher precision changes nothing but the time.
        let places = (2..lines.len() - 1).filter(|&line| lines[line][0] != "precision");
        let line = places.choose(&mut self.0).unwrap();
        let word = lines[line].choose_mut(&mut self.0).unwrap();
        *word = match word.as_str() {
            "<=" | "<" | ">=" | ">" => self.pick(&["<=", "<", ">=", ">"]).to_owned(),
            "lo" | "hi" => self.pick(&["lo", "hi"]).to_owned(),
            "range" | "strict" => self.pick(&["range", "strict"]).to_owned(),
            _ if self.0.random() => {
                self.pick(&["0", "1", "2", "512", "1024", "-1", "-", "s1/2"]).to_owned()
            }
            _ => word.replacen(|c: char| c.is_ascii_digit(), self.pick(&["1", "3", "8"]), 1),
        };
        lines.iter().map(|words| words.join(" ") + "\n").collect()
    }

    /// Short certificates of random claims, but for those that Coq does not cover.
    fn certificates(&mut self) -> Vec<(String, Export)> {
        let count = setting("RKZ_COQ_CASES", 60) as usize;
        let claims = std::iter::repeat_with(|| self.claim()).take(4 * count);
        let texts = claims
            .filter_map(|claim| certificate(&claim, "--digits 2 --max-boxes 150 --time-limit 5"));
        let exported = |text: String| match Export::of(&text, "") {
            Ok(export) => Some((text, export)),
            Err((_, message)) if message.contains("Krawczyk") => None,
            Err((_, message)) => panic!("{message}\n{text}"),
        };
        let all: Vec<_> = texts.filter_map(exported).take(count).collect();
        assert_eq!(all.len(), count, "too few claims are decided");
        all
    }
}

fn writer(stream: u64) -> Writer {
    Writer(ChaCha8Rng::seed_from_u64(2 * setting("RKZ_COQ_SEED", 0) + stream))
}

#[test]
fn coq_accepts_what_rust_proves() {
    assert_accepted(writer(0).certificates());
}

/// Coq may accept a little more: it ignores what it does not need, such as a spare tree, and its
/// theorem vouches for what it accepts.
#[test]
fn the_checkers_agree_on_mutated_certificates() {
    let (mut writer, mut mutants) = (writer(1), Vec::new());
    for (text, _) in writer.certificates() {
        let changed =
            std::iter::repeat_with(|| writer.mutated(&text)).take(12).filter(|it| *it != text);
        let readable = changed.filter_map(|it| Some((Export::of(&it, "--no-check").ok()?, it)));
        mutants.extend(readable.take(2));
    }
    let (exports, texts): (Vec<_>, Vec<_>) = mutants.into_iter().unzip();
    let mut counts = [[0; 2]; 2];
    for (text, complaint) in texts.iter().zip(complaints(&exports)) {
        let by_rust = rkz::check::proof::check(text);
        counts[usize::from(by_rust.is_ok())][usize::from(complaint.is_none())] += 1;
        match (by_rust, complaint) {
            (Ok(_), Some(complaint)) => panic!("only Rust accepts\n{text}\n{complaint}"),
            (Err(rejection), None) => println!("only Coq accepts: {rejection}\n{text}"),
            _ => {}
        }
    }
    println!(
        "rejected and accepted by Coq: {:?} of what Rust rejects, {:?} of the rest",
        counts[0], counts[1]
    );
    assert!(
        counts[0][0] >= 10 && counts[1][1] >= 10 && 4 * counts[0][1] < counts[0][0],
        "{counts:?}"
    );
}
