//! The command, its folder, and the stored certificates.

use std::fs;

use crate::batch::{Export, assert_accepted, built_export, certificate, complaints, make};
use crate::common::{Folder, project_file};

const DISC: &str = "var x in [0, 2]\nassume x >= 1/4\nshow sqrt(x) - x <= 0.26";

fn files_in(folder: &str, extension: &str) -> Vec<(String, String)> {
    let paths = fs::read_dir(project_file(folder)).unwrap().map(|entry| entry.unwrap().path());
    let paths = paths.filter(|path| path.extension().is_some_and(|it| it == extension));
    let name = |path: &std::path::Path| path.file_name().unwrap().to_string_lossy().into_owned();
    paths.map(|path| (name(&path), fs::read_to_string(path).unwrap())).collect()
}

#[test]
fn a_folder_stands_alone_and_rests_on_the_axioms_that_are_reported() {
    let folder = Folder::new();
    folder.write("a.cert", certificate(DISC, "").unwrap());
    let report = folder.rkz("export a.cert --coq -o out --json").exits(0).json();
    let listing = make(built_export(), &["-s", "axioms"]).unwrap();
    let names =
        listing.lines().filter_map(|line| line.split(' ').next().filter(|it| it.contains('.')));
    let mut names: Vec<_> = names.collect();
    names.sort_unstable();
    assert_eq!(names.len(), 4, "{listing}");
    assert_eq!(report["axioms"], serde_json::json!(names));
    assert_eq!(folder.read("out/_CoqProject"), "-R . Rkz\n");
}

#[test]
fn an_export_has_the_whole_checker_and_that_admits_nothing() {
    for (name, text) in files_in("coq/Checker", "v") {
        assert_eq!(fs::read_to_string(built_export().join("Checker").join(&name)).unwrap(), text);
        let barred = ["Admitted", "admit", "Axiom", "Parameter", "Conjecture", "Unset"];
        assert!(
            !text.split(|c: char| !c.is_alphanumeric()).any(|word| barred.contains(&word)),
            "{name}"
        );
    }
}

#[test]
fn coq_accepts_every_stored_certificate() {
    let stored =
        [files_in("certificates", "cert"), files_in("certificates/audit", "cert")].concat();
    assert!(stored.len() > 100);
    assert_accepted(stored.into_iter().map(|(name, text)| {
        let export =
            Export::of(&text, "").unwrap_or_else(|(_, message)| panic!("{name}: {message}"));
        (name, export)
    }));
}

#[test]
fn primitive_numbers_work_and_are_declared() {
    let text = fs::read_to_string(project_file("certificates/lemma.cert")).unwrap();
    let export = Export::of(&text, "--primitive").unwrap();
    assert!(export.claim.contains("primitive floats"));
    assert_accepted([("lemma".to_owned(), export)]);
    Folder::new()
        .write("a.cert", text)
        .rkz("export a.cert --coq --primitive -o out")
        .exits(0)
        .says("PrimFloat");
}

#[test]
fn coq_rejects_a_changed_bound_assumption_or_leaf() {
    let steps = "tree goal 0\nsplit 0 1/4\nrange\nlinear 0 1 @ 0";
    let export = Export::of(
        &format!("rkz proof 1\nclaim\n{DISC}\nend claim\nprecision 64\n{steps}\nend\n"),
        "",
    )
    .unwrap();
    let (bound, data, fact) =
        (("0.26", "0.24"), ("(026) 100", "(024) 100"), ("(-13) 50", "(-6) 25"));
    let (assumed, assumed_data) =
        (("x >= 1 / 4 ->", "x >= 1 / 8 ->"), ("(Integer (4))", "(Integer (8))"));
    let changed = [
        export.changed(&[bound], &[]),
        export.changed(&[bound], &[data]),
        export.changed(&[bound], &[data, fact]),
        export.changed(&[assumed], &[]),
        export.changed(&[assumed], &[assumed_data]),
        export.changed(&[("x >= 1 / 4 ->", "")], &[]),
        export.changed(&[("x <= 2 ->", "x <= 3 ->")], &[("(Integer (2))", "(Integer (3))")]),
        export.changed(&[("0 <= x /\\", "1 <= x /\\")], &[]),
        export.changed(&[], &[("At 0", "At 1024")]),
        export.changed(&[], &[("Split 0 (Qmake 1 4)", "Split 0 (Qmake 1 1)")]),
        export.changed(&[], &[("Unary Root", "Unary Abs")]),
    ];
    let verdicts = complaints(&[&[export][..], &changed].concat());
    assert_eq!(verdicts[0], None);
    for (number, verdict) in verdicts.iter().enumerate().skip(1) {
        assert!(
            verdict.as_ref().is_some_and(|it| !it.contains("Syntax")),
            "change {number}: {verdict:?}"
        );
    }
}

#[test]
fn what_is_not_covered_is_refused_by_name() {
    let folder = Folder::new();
    folder.write("erf.cert", certificate("var x in [0, 1]\nshow erf(x) <= 0.9", "").unwrap());
    for (sample, from) in [("equation", "proof-1/equation.cert"), ("solution", "solution-v1.cert")]
    {
        folder.write(
            &format!("{sample}.cert"),
            fs::read(project_file(&format!("tests/samples/{from}"))).unwrap(),
        );
    }
    for (name, cause) in
        [("erf", "`erf`"), ("equation", "Krawczyk"), ("solution", "clustering solutions")]
    {
        folder
            .rkz(&format!("export {name}.cert --coq -o out"))
            .exits(2)
            .says("does not cover")
            .says(cause);
    }
    assert!(!folder.path("out").exists());
}

#[test]
fn bad_input_is_named_and_nothing_is_overwritten() {
    let (folder, valid) = (Folder::new(), certificate(DISC, "").unwrap());
    folder
        .write("a.claim", DISC)
        .write("a.cert", &valid)
        .write("false.cert", valid.replace("0.26", "0.2"));
    folder.rkz("export a.claim --coq -o out").exits(2).says("not a certificate");
    folder.rkz("export a.cert --coq").exits(2).says("--output");
    folder.rkz("export a.cert --coq --smt2 -o out").exits(2);
    folder.rkz("export a.cert --coq --set a=1 -o out").exits(2);
    folder.rkz("export false.cert --coq -o out").exits(1).says("invalid");
    folder.rkz("export a.cert --coq -o a.claim").exits(2);
    folder
        .write("Makefile", "mine")
        .rkz("export a.cert --coq -o .")
        .exits(2)
        .says("not part of an export");
    assert_eq!(folder.read("Makefile"), "mine");

    folder.rkz("export a.cert --coq -o out").exits(0).says("Theorem claim");
    let written = || fs::metadata(folder.path("out/Checker/Tree.v")).unwrap().modified().unwrap();
    let first = written();
    folder.rkz("export false.cert --coq --no-check -o out").exits(0);
    assert!(folder.read("out/Claim.v").contains("<= 0.2."));
    assert_eq!(written(), first);
}
