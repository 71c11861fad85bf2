//! `rkz check --data`: what it accepts, and what it must reject.

use crate::common::{Folder, Run};

const DATA: &str = include_str!("../samples/two-streets.json");
const CERTIFICATE: &str = include_str!("../samples/solution-v1.cert");
const VILLAGES: &str = include_str!("../samples/three-villages.json");
const WITH_CUTS: &str = include_str!("../samples/solution-v2.cert");
pub const TABLE: &str = "x,y,side\n0,0,a\n1,3,a\n4,1,b\n9,9,b\n8,5,a\n2,7,b\n";

fn check(certificate: &str, data: &str) -> Run {
    let folder = Folder::new();
    folder.write("s.cert", certificate).write("d.json", data).rkz("check s.cert --data d.json")
}

#[track_caller]
fn changed(text: &str, from: &str, to: &str) -> String {
    assert!(text.contains(from), "no {from:?} to change");
    text.replacen(from, to, 1)
}

#[test]
fn the_frozen_sample_is_valid_and_is_the_example_of_the_specification() {
    check(CERTIFICATE, DATA)
        .exits(0)
        .says("under the centres 0,1,4 is 20")
        .says("no choice of 3 centres costs less than 20 (4 cases)")
        .says("the centres are optimal")
        .says("Taken on trust");
    let specification = include_str!("../../docs/spec/solution-certificates.md");
    assert!(specification.contains(CERTIFICATE) && specification.contains(DATA));
}

#[test]
fn the_frozen_sample_with_cuts_is_valid_and_is_in_the_specification() {
    check(WITH_CUTS, VILLAGES).exits(0).says("no choice of 2 centres costs less than 16");
    check(&changed(CERTIFICATE, "solution 1", "solution 2"), DATA).exits(0);
    let specification = include_str!("../../docs/spec/solution-certificates.md");
    assert!(specification.contains(WITH_CUTS) && specification.contains(VILLAGES));
}

#[test]
fn a_changed_cut_is_rejected_with_the_place() {
    let changes = [
        ("solution 2", "solution 1", "line 11: `cut` needs version 2"),
        ("lower 16.0", "lower 16.5", "line 11: a cut must require a gain above 0"),
        ("cut 1 ; 8 8", "cut 1 ; 7 8", "line 11: a cut must require a gain above 0"),
        ("cut 1 ; 8 8", "cut 1e308 1e308 ; 8 8", "line 11: a cut must require a gain above 0"),
        // The next village then has a share too.
        ("2:8 8", "2:20 20", "line 15: the case"),
        ("; ; 1 1 1", "; ; 1 1", "line 15: the case"),
        ("; ; 1 1 1", "; ; 1 1 1 1", "line 14: this case has no count or cut 3"),
        ("cut 1 ; 8 8 ;", "cut 1 ; 8 8 ; 1", "line 11: this case has no count or cut 0"),
        // A cut is forgotten with the case that learnt it.
        ("proof\n", "proof\nbranch 0\n", "the proof stops before every case is refuted"),
    ];
    for (from, to, reason) in changes {
        check(&changed(WITH_CUTS, from, to), VILLAGES).exits(1).says(reason);
    }
    let reused = changed(WITH_CUTS, "proof\n", "proof\nbranch 0\n") + "prices ; ; 1 1 1\ndone\n";
    check(&reused, VILLAGES).exits(1).says("line 17: this case has no count or cut 0");
}

#[test]
fn line_ends_and_a_byte_order_mark_do_not_matter() {
    check(&format!("\u{feff}{}\r\n", CERTIFICATE.replace('\n', "\r\n")), DATA).exits(0);
}

#[test]
fn a_weaker_bound_is_valid_and_is_reported_as_weaker() {
    check(&changed(CERTIFICATE, "lower 20.0", "lower 15"), DATA).exits(0).says("at most 25%");
}

#[test]
fn changed_data_is_rejected() {
    for (from, to) in [
        ("[120]", "[120.00000001]"),
        ("[3, 4, 5]", "[3, 4]"),
        ("west", "north"),
        ("\"z\": 1", "\"metric\": \"l1\""),
    ] {
        check(CERTIFICATE, &changed(DATA, from, to)).exits(1).says("digest");
    }
    check(CERTIFICATE, &changed(DATA, "\"k\": 3", "\"k\": 4")).exits(1).says("is for k = 3");
}

#[test]
fn a_changed_certificate_is_rejected_with_the_place() {
    let changes = [
        ("solution 1", "solution 3", "line 1: this rkz reads versions 1 and 2"),
        ("read []", "read [\"--frobnicate\"]", "line 2: unexpected argument"),
        ("read []", "read --group", "line 2: expected a JSON array"),
        ("read []", "read [\"-k=0\"]", "line 2: the data does not fit these options"),
        ("z 1", "z 2", "is for k = 3 and z = 2"),
        ("open", "open 2", "candidate 2 must be open"),
        ("open\n", "", "line 6: expected a line that starts with `open`"),
        ("centers 0 1 4", "centers 0 1 3", "the centres cost 30.0, not 20.0"),
        ("centers 0 1 4", "centers 1 4", "2 centres are given, but k is 3"),
        ("centers 0 1 4", "centers 1 1 4", "candidate 1 is listed twice"),
        ("centers 0 1 4", "centers 1 4 6", "there is no candidate 6"),
        ("cost 20.0", "cost 19.999999", "the centres cost 20.0"),
        ("lower 20.0", "lower 20.000001", "line 13: the case that ends here has not been refuted"),
        ("lower 20.0", "lower NaN", "line 9: expected a finite number"),
        ("lower 20.0", "lower 1e999", "line 9: expected a finite number"),
        ("count 1 15 2", "count 1 95 2", "line 13: the case"),
        ("count 1 15 2", "count 1 15 3", "line 16: the case"),
        ("count 1 15 2", "count 1 15 4", "line 11: a count must lie between 1 and k"),
        ("count 1 15 2", "count 6 15 2", "line 11: there is no client 6"),
        ("3:10 10 10 ; 10", "3:10 10 10 ;", "line 13: the case"),
        ("3:10 10 10 ; 10", "3:10 10 10 ; 1:10", "line 12: this case has no count or cut 1"),
        ("3:10 10 10", "3:10 3:10 10", "line 12: position 3 is out of order"),
        ("3:10 10 10", "3:10 10 10 10", "line 12: there is no client 6"),
        ("3:10 10 10", "3:10 10 1e300", "line 12: the price 1e300 is outside"),
        ("prices 1:1", "prices 1:-1", "line 12: expected a finite number without a sign"),
        ("prices 1:1", "prices 2:1", "line 12: there is no group 2"),
        ("branch 0", "branch 18446744073709551615", "line 17: there is no candidate"),
        ("branch 0\n", "", "line 19: the proof goes on after its last case"),
        ("done\nenumerate\ndone\n", "done\n", "the proof stops before every case is refuted"),
        ("enumerate", "trust me", "line 18: expected `prices"),
    ];
    for (from, to, reason) in changes {
        check(&changed(CERTIFICATE, from, to), DATA).exits(1).says(reason);
    }
}

#[test]
fn a_certificate_cut_anywhere_is_rejected() {
    let instance = rkz::read::from_bytes(DATA.as_bytes(), &Default::default()).unwrap().instance;
    for end in 0..CERTIFICATE.trim_end().len() {
        let verdict =
            CERTIFICATE[..end].parse().map(|cut| rkz::check::solution::check(&instance, &cut));
        assert!(!matches!(verdict, Ok(Ok(_))), "accepted the first {end} bytes");
    }
}

#[test]
fn forced_centres_are_part_of_the_statement() {
    let folder = Folder::new();
    folder.write("d.json", DATA).rkz("solve d.json --open 0,1,2 -o s.cert").exits(0);
    folder.rkz("check s.cert --data d.json").exits(0).says("that holds 0,1,2 costs less than 270");
    folder.write("s.cert", changed(&folder.read("s.cert"), "open 0 1 2", "open"));
    folder.rkz("check s.cert --data d.json").exits(1);
}

#[test]
fn the_certificate_remembers_how_a_table_was_read() {
    let folder = Folder::new();
    std::fs::create_dir(folder.path("moved")).unwrap();
    folder.write("t.csv", TABLE).write("sites.csv", "x,y\n1,1\n8,8\n5,5\n");
    folder
        .rkz("solve t.csv -k 2 -z 2 --group side --standardize --candidates sites.csv -o s.cert")
        .exits(0);
    folder.rkz("check s.cert").exits(2).says("--data FILE");
    folder.rkz("check s.cert --data t.csv").exits(0).says("--group=side").says("3 candidates");

    std::fs::rename(folder.path("sites.csv"), folder.path("moved/sites.csv")).unwrap();
    folder.write("moved/t.csv", TABLE.replace(',', ";").replace('\n', "\r\n"));
    folder.rkz("check s.cert --data moved/t.csv").exits(0);
    folder.write("moved/sites.csv", "x,y\n1,1\n8,8\n5,6\n");
    folder.rkz("check s.cert --data moved/t.csv").exits(1).says("digest");
}

#[test]
fn proofs_that_ask_for_unbounded_work_are_rejected() {
    let deep = changed(CERTIFICATE, "proof\n", &format!("proof\n{}", "branch 0\n".repeat(20_000)));
    check(&deep, DATA).exits(1).says("more than 10000 cases are postponed");

    let folder = Folder::new();
    let rows: String = (0..400).map(|x| format!("{x}\n")).collect();
    folder.write("t.csv", format!("x\n{rows}")).rkz("solve t.csv -k 399 -o s.cert").exits(0);
    let certificate = folder.read("s.cert");
    let (header, _) = certificate.split_once("proof\n").unwrap();
    folder.write("s.cert", format!("{header}proof\nenumerate\ndone\n"));
    folder.rkz("check s.cert --data t.csv").exits(1).says("that may be enumerated");
}

#[test]
fn missing_and_damaged_files_are_errors_and_not_verdicts() {
    let folder = Folder::new();
    folder.write("s.cert", CERTIFICATE).rkz("check s.cert --data d.json").exits(2).says("d.json");
    folder.write("d.json", &DATA[..40]).rkz("check s.cert --data d.json").exits(2).says("d.json");
    folder
        .write("s.cert", changed(CERTIFICATE, "[]", r#"["--candidates=."]"#))
        .write("d.json", DATA);
    folder.rkz("check s.cert --data d.json").exits(2).says("candidates' file");
}
