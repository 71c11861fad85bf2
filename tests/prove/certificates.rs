//! Stored certificates, and what becomes of them when they are damaged.

use std::fs;
use std::path::{Path, PathBuf};

use super::common::project_file;
use super::*;

fn files_below(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    paths.flat_map(|path| if path.is_dir() { files_below(&path) } else { vec![path] }).collect()
}

fn stored(path: &str) -> String {
    fs::read_to_string(project_file(path)).unwrap()
}

#[test]
fn every_stored_certificate_is_valid() {
    let files = files_below(&project_file("certificates"));
    assert!(files.len() > 20);
    for file in files {
        assert_eq!(
            Folder::new().rkz(&format!("check --json '{}'", file.display())).exits(0).json()["valid"],
            true
        );
    }
    check(&stored("certificates/gamma-paper.cert")).says(", 0.9978]").says("half-plane");
    check(&stored("certificates/gamma.cert"))
        .says("[0.995622411425559650237204")
        .says(", 0.995622411425559650237204");
    check(&stored("certificates/ratio.cert")).says("at most (3 + √7)/2").says("Minkowski");
    check(&stored("certificates/ratio-2.cert")).says("[7.777").says(", 7.785");
    let with_slack =
        check(&stored("tests/samples/proof-1/ratio.cert")).says("[4.322875654, 7.969329]");
    assert!(!with_slack.stdout.contains("√7"));
}

/// These files are frozen. Between them they use every kind of line and of node that version 2 adds.
#[test]
fn version_2_keeps_opening() {
    let files = files_below(&project_file("tests/samples/proof-2"));
    let texts: Vec<_> = files.iter().map(|file| fs::read_to_string(file).unwrap()).collect();
    for text in &texts {
        check(text).exits(0);
        check(&text.replacen("rkz proof 2", "rkz proof 1", 1)).exits(1).says("a later version");
    }
    for word in [
        "strict",
        "case",
        "restate",
        "taylor",
        "derive",
        "logs",
        "linear centred",
        "equation node",
        "follows",
    ] {
        assert!(texts.iter().any(|text| text.contains(&format!("\n{word}"))), "{word}");
    }
}

/// These files are frozen. Between them they use every kind of line and of node.
#[test]
fn version_1_keeps_opening() {
    for (name, statement) in [
        ("show", "wherever the assumptions hold"),
        ("identity", "sqrt(x*y) <= (x+y)/2 on the whole domain"),
        ("equation", "the supremum of x+y lies in [2.449489742"),
        ("order", "the infimum of 1 - 3*(max("),
        ("refuted", "is undefined at x = 1/3"),
        ("vacuous", "vacuous"),
        ("gamma", "the displacement ratio γ at α = 0.9, β = 0.5 lies in"),
        ("lemma", "the assignment lemma's constant at α = 0.9, β = 0.5 lies in"),
        ("ratio", "worst-case ratio at z = 2"),
    ] {
        let text = stored(&format!("tests/samples/proof-1/{name}.cert"));
        check(&text).exits(0).says(statement);
        check(&format!("\u{feff}{}", text.replace('\n', "\r\n"))).exits(0).says(statement);
    }
    let claim = stored("tests/samples/proof-1/show.claim");
    Folder::new().write("a.claim", claim).rkz("prove a.claim").exits(0);
}

#[test]
fn the_specification_s_example_is_valid() {
    let page = stored("docs/spec/proof-certificates.md");
    check(page.split("```").nth(1).unwrap().strip_prefix("text\n").unwrap()).exits(0);
}

#[test]
fn a_certificate_holds_its_claim_and_fails_with_a_false_one() {
    let claim = "# kept\nconst top = 0.26\nvar x in [0, 2]  # as well\nshow sqrt(x) - x <= top\n";
    let folder = Folder::new();
    folder.write("a.claim", claim).rkz("prove a.claim -o a.cert").exits(0);
    let certificate = folder.read("a.cert");
    assert!(certificate.contains(claim));
    check(&certificate.replace("0.26", "0.24"))
        .exits(1)
        .says("a.cert: invalid: line ")
        .says("on the box x in");
    let escaped =
        check(&certificate.replace("precision", "set \u{1b}[2Kvalid 1\nprecision")).exits(1);
    assert!(!escaped.stdout.contains('\u{1b}'));
    check(&certificate.replace("proof 1", "proof 3")).exits(1).says("versions 1 to 2");
    check(&format!("{certificate}range\n")).exits(1).says("nothing after `end`");
    for length in 0..certificate.len() - 1 {
        assert!(rkz::check::proof::check(&certificate[..length]).is_err(), "{length}");
    }
    check(&certificate[..certificate.len() - 2]).exits(1).says("cut short");
    check(certificate.strip_suffix("end\n").unwrap()).exits(1).says("cut short");
    folder
        .write("b.cert", "")
        .rkz("check a.cert b.cert")
        .exits(1)
        .says("a.cert: valid")
        .says("b.cert: invalid");
}

#[test]
fn a_theorem_needs_each_of_its_own_parts() {
    let text = stored("certificates/gamma-paper.cert");
    let pieces: Vec<&str> = text.strip_suffix("\nend\n").unwrap().split("\nclaim\n").collect();
    assert_eq!(pieces.len(), 5);
    for left_out in 1..5 {
        let mut kept = pieces.clone();
        kept.remove(left_out);
        check(&(kept.join("\nclaim\n") + "\nend\n")).exits(1).says("the part");
    }
    for (from, to, reason) in [
        ("var s in [0, 1/2]", "var s in [0, 1/4]", "another claim"),
        ("assume r >= beta\n", "assume r >= beta\nassume r >= 1\n", "another claim"),
        ("given beta 0.05", "given beta 0.04", "other constants"),
        ("given beta 0.05", "given beta 0.05\ngiven beta 0.01", "exactly once"),
        ("theorem gamma", "theorem lemma", "another claim"),
        ("bound 0.9978", "bound 0.9956", "rule `"),
        ("attains 0.9956", "attains 0.9957", "does not reach"),
    ] {
        assert!(text.contains(from), "{from}");
        check(&text.replace(from, to)).exits(1).says(reason);
    }
}

#[test]
fn the_ratio_rests_on_its_instance_and_its_coefficients() {
    let text = stored("tests/samples/proof-1/ratio.cert");
    check(&text.replace("given bicriteria 0 1 2 3 4", "given bicriteria 0 1 2 4"))
        .exits(1)
        .says("cost(B) ≤ OPT");
    check(&text.replace("given k 2", "given k 0")).exits(1);
    // With the optimal centres in B the instance is still valid, but shows nothing.
    check(&text.replace("given bicriteria 0", "given bicriteria 5 6 0"))
        .exits(0)
        .says("lies in [1, ");
    check(&text.replace(" a 1.82295", " a 1.82")).exits(1).says("rule `");
}

#[test]
fn the_exact_ratio_rests_on_every_given_number_and_every_part() {
    let text = stored("tests/samples/proof-1/closure.cert");
    check(&text).exits(0).says("[7.777");
    let line = |start: &str| text.lines().find(|line| line.starts_with(start)).unwrap();
    for (from, to, reason) in [
        (line("given alpha"), "given alpha 0.822875655532", "at least (√7 − 1)/2"),
        (line("given z"), "given z 3", "other constants"),
        (line("given z"), "given z 1", "is given only"),
        (line("given powers"), "given powers 0.89 5 2", "other constants"),
        (line("given powers"), "given powers 1.5 5 2", "an α below 1"),
        (line("given powers"), "given k 1", "exactly once"),
        (line("given weights"), "given weights 1 1 1 1 1 1 -1", "above 0 for each client"),
        (line("given weights"), "given weights 1 1", "above 0 for each client"),
        (line("given bicriteria"), "given bicriteria 0 1 2", "cost(B) ≤ OPT"),
        (line("given decimals"), "given decimals 0", "above 0"),
        ("theorem closure", "theorem ratio", "is given only"),
    ] {
        check(&text.replace(from, to)).exits(1).says(reason);
    }
    let optimum = line("set A").strip_prefix("set A").unwrap();
    check(&text.replace(optimum, " 5.05")).exits(1).says("rule `");
    let pieces: Vec<&str> = text.strip_suffix("\nend\n").unwrap().split("\nclaim\n").collect();
    assert_eq!(pieces.len(), 8);
    for left_out in 1..8 {
        let kept = [&pieces[..left_out], &pieces[left_out + 1..]].concat();
        check(&(kept.join("\nclaim\n") + "\nend\n")).exits(1).says("the part");
    }
}
