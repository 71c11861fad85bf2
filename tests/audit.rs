//! `rkz audit`: its verdicts, its certificates and its page in the manual.

mod common;

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;
use std::sync::LazyLock;

use common::{Folder, project_file};
use itertools::Itertools;
use serde_json::Value;

const LISTS: [&str; 7] =
    ["steps", "remarks", "repairs", "supports", "regions", "tails", "quantities"];

static AUDIT: LazyLock<Value> = LazyLock::new(|| Folder::new().rkz("audit --json").exits(0).json());

fn list<'a>(audit: &'a Value, key: &str) -> &'a [Value] {
    audit[key].as_array().unwrap()
}

fn items(audit: &Value) -> impl Iterator<Item = &Value> {
    LISTS.iter().flat_map(|key| list(audit, key))
}

fn item(id: &str) -> &'static Value {
    items(&AUDIT).find(|item| item["id"] == id).unwrap_or_else(|| panic!("no {id}"))
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap()
}

fn number(value: &Value) -> f64 {
    text(value).parse().unwrap()
}

fn stems(folder: &Path) -> BTreeSet<String> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    paths.map(|path| path.file_stem().unwrap().to_str().unwrap().to_owned()).collect()
}

/// Replays a certificate, which must be of the item's claim file and show the item's verdict.
fn assert_certifies(path: &Path, item: &Value) {
    use rkz::check::proof::{Finding, check};
    let id = text(&item["id"]);
    let established = check(&fs::read_to_string(path).unwrap()).unwrap();
    let claim = fs::read_to_string(project_file(&format!("claims/audit/{id}.claim"))).unwrap();
    assert_eq!(established.claim().text(), claim, "{id}: run `make certificates`");
    let verdict = match established.finding() {
        Finding::Holds => "holds",
        Finding::Refuted { undefined: false, .. } => "fails",
        Finding::Optimum { lower: Some(_), upper: Some(_), .. } => "proved",
        other => panic!("{id}: {other:?}"),
    };
    assert_eq!(item["verdict"], verdict, "{id}");
}

#[test]
fn each_remark_has_a_counterexample_and_is_no_step() {
    let remarks = list(&AUDIT, "remarks");
    let ids = remarks.iter().map(|remark| text(&remark["id"])).collect_vec();
    assert_eq!(ids, ["candidates", "definition", "far-domain"]);
    assert!(remarks.iter().all(|it| it["kind"] == "remark" && it["witness"].is_object()));
    assert!(list(&AUDIT, "steps").iter().all(|step| !ids.contains(&text(&step["id"]))));
}

#[test]
fn the_witnesses_lie_in_the_setting_of_the_paper() {
    let at = |id: &str, name: &str| {
        rkz::exact::parse_number(text(&item(id)["witness"][name])).unwrap().to_f64()
    };
    let [px, py, cx, cy] = ["px", "py", "cx", "cy"].map(|name| at("r3-1", name));
    assert!((px - cx).hypot(py - cy) <= (px + 1.0).hypot(py));
    assert!(at("subsets", "lambda") >= 5.0 / 0.0022f64.powi(2));
}

#[test]
fn the_known_steps_fail_and_each_has_a_kind_and_a_repair() {
    let kinds = [
        ("error", "case1-3 cos-theta r1-6 r3-3 near-2 subsets"),
        ("misprint", "mirror r1-9 r3-1 r4-outer-2 conclusion near-cost eps1-value"),
        ("consequence", "r1-5 r2-4 far-share chain-2 far-cost"),
    ];
    for step in list(&AUDIT, "steps") {
        let kind = kinds.iter().find(|(_, ids)| ids.split(' ').contains(&text(&step["id"])));
        let fails = kind.is_some();
        assert_eq!(step["verdict"], if fails { "fails" } else { "holds" }, "{step}");
        assert_eq!(step["kind"].as_str(), kind.map(|kind| kind.0), "{step}");
        assert_eq!(step["repair"].is_string(), fails, "{step}");
        assert_eq!(step["witness"].is_object() && step["sides"].is_array(), fails, "{step}");
    }
    for (kind, ids) in kinds {
        assert_eq!(AUDIT["counts"]["kinds"][kind], ids.split(' ').count());
    }
    assert_eq!(AUDIT["theorem_stands"], true);
    for claim in [list(&AUDIT, "repairs"), list(&AUDIT, "supports")].concat() {
        assert_eq!(claim["verdict"], "holds", "{claim}");
    }
}

#[test]
fn the_values_match_those_found_in_floating_point() {
    for (id, value, paper) in [
        ("region-case1", 0.8, 0.8),
        ("region-r1-inner", 0.995622, 0.99775),
        ("region-r1-outer", 0.915884, 21.0 / 22.0),
        ("region-r2", 0.995613, 0.997817),
        ("region-r3", 0.876094, 40.0 / 43.0),
        ("region-r4-inner", 0.849591, 63.0 / 64.0),
        ("region-r4-outer", 0.8125, 0.8125),
        ("r3-least-distance", 0.284996, 0.2),
        ("printed-bound", 0.997817, 0.9978),
        ("repaired-bound", 0.998954, 0.9978),
        ("eta-at-0.002", 0.00059987, 0.0006),
        ("eta-at-0.0022", 0.00065984, 0.0006),
    ] {
        let [lower, upper, bound] = ["lower", "upper", "paper"].map(|key| number(&item(id)[key]));
        assert!(lower <= upper && upper - lower <= 1e-12, "{id}");
        assert!((lower - value).abs() <= 1e-5 * value, "{id}: {lower}");
        assert!((bound - paper).abs() <= 1e-6 * paper, "{id}: {bound}");
    }
    assert_eq!(item("r1-9")["sides"], serde_json::json!(["0.99775", "0.49775"]));
}

#[test]
fn every_claim_file_gets_a_certificate_of_its_verdict() {
    let folder = Folder::new();
    let audit = folder.rkz("audit -o out/audit --json").exits(0).json();
    for item in items(&audit) {
        assert_certifies(&folder.path(text(&item["certificate"])), item);
    }
    assert_eq!(stems(&folder.path("out/audit")), stems(&project_file("claims/audit")));
    folder.rkz("check out/audit/lemma.cert out/audit/r1-6.cert").exits(0);
}

#[test]
fn the_stored_certificates_are_of_the_present_claims() {
    let folder = project_file("certificates/audit");
    assert_eq!(stems(&folder), stems(&project_file("claims/audit")));
    for item in items(&AUDIT) {
        assert_certifies(&folder.join(format!("{}.cert", text(&item["id"]))), item);
    }
}

#[test]
fn threads_change_nothing() {
    let [one, three] = [1, 3].map(|threads| {
        let folder = Folder::new();
        let run = folder.rkz(&format!("audit -o out --json --threads {threads}")).exits(0);
        let audit = run.json();
        let files = items(&audit).map(|item| folder.read(text(&item["certificate"])));
        (files.collect_vec(), run.stdout)
    });
    assert!(one == three);
}

#[test]
fn nothing_is_written_unless_asked() {
    let folder = Folder::new();
    folder
        .rkz("audit")
        .exits(0)
        .says("the sides are 0.99775 and 0.49775")
        .says("full version")
        .says("6 have a small error")
        .says("the theorem stands");
    assert!(stems(&folder.path("")).is_empty());
    assert!(items(&AUDIT).all(|item| item["certificate"].is_null()));
}

#[test]
fn a_search_that_is_cut_short_is_undecided() {
    for limit in ["--max-boxes 1", "--max-boxes 50", "--time-limit 0"] {
        let folder = Folder::new();
        let audit = folder.rkz(&format!("audit -o out --json {limit}")).exits(3).json();
        for (cut, full) in items(&audit).zip_eq(items(&AUDIT)) {
            let is_open = cut["verdict"] == "undecided";
            assert!(is_open || cut["verdict"] == full["verdict"], "{limit}: {cut}");
            assert!(
                !is_open || cut["witness"].is_null() && cut["kind"].is_null(),
                "{limit}: {cut}"
            );
            assert!(is_open || cut["id"] != "lemma", "{limit}");
            match cut["certificate"].as_str() {
                Some(path) => assert!(folder.path(path).is_file(), "{limit}: {cut}"),
                None => assert!(is_open, "{limit}: {cut}"),
            }
        }
        assert!(audit["theorem_stands"].is_null(), "{limit}");
        let run = folder.rkz(&format!("audit {limit}")).exits(3).says("undecided lemma");
        assert!(!run.stdout.contains("stands"), "{limit}");
    }
}

#[test]
fn an_output_that_cannot_be_written_is_an_error() {
    let folder = Folder::new();
    folder.write("taken", "mine").rkz("audit -o taken").exits(2).says("cannot write taken");
    assert_eq!(folder.read("taken"), "mine");
    fs::create_dir_all(folder.path("out/lemma.cert")).unwrap();
    folder.rkz("audit -o out").exits(2).says("lemma.cert");
    assert_eq!(stems(&folder.path("out")).len(), 1);
}

fn link(item: &Value) -> String {
    format!("[{0}](../../claims/audit/{0}.claim)", text(&item["id"]))
}

fn step_row(step: &Value) -> String {
    let mut remarks = Vec::from_iter(step["note"].as_str().map(str::to_owned));
    let supports = list(step, "supports").iter().map(|id| link(item(text(id)))).join(" and ");
    if !supports.is_empty() {
        remarks.push(format!("With {supports}."));
    }
    if let Some(repair) = step["repair"].as_str().map(item) {
        let [id, states, method] = ["id", "states", "method"].map(|key| text(&repair[key]));
        remarks.push(format!("[Repair](../../claims/audit/{id}.claim) ({method}): {states}"));
    }
    let [states, verdict, method] = ["states", "verdict", "method"].map(|key| text(&step[key]));
    let verdict = match step["kind"].as_str() {
        None => verdict.to_owned(),
        Some("remark") => "remark".to_owned(),
        Some(kind) => format!("**{verdict}**: {kind}"),
    };
    format!("| {} | {states} | {verdict} | {method} | {} |", link(step), remarks.join(" "))
}

fn optimum_row(optimum: &Value) -> String {
    let (states, paper) = (text(&optimum["states"]), text(&optimum["paper"]));
    format!("| {} | {states} | {:.8} | {paper} |", link(optimum), number(&optimum["lower"]))
}

#[test]
fn the_manual_has_the_computed_tables() {
    let page = fs::read_to_string(project_file("docs/paper/audit.md")).unwrap();
    let steps = list(&AUDIT, "steps");
    let optima = list(&AUDIT, "regions").iter().chain(list(&AUDIT, "quantities"));
    let rows = steps
        .iter()
        .chain(list(&AUDIT, "remarks"))
        .map(step_row)
        .chain(optima.map(optimum_row))
        .collect_vec();
    let shown = page.lines().filter(|line| line.starts_with("| [")).collect_vec();
    if let Some(pair) = rows.iter().zip_longest(&shown).find(|pair| {
        pair.as_ref().both().is_none_or(|(computed, shown)| computed.as_str() != **shown)
    }) {
        panic!("computed, and in docs/paper/audit.md: {pair:#?}");
    }
    let counts = &AUDIT["counts"];
    let [errors, misprints, consequences] =
        ["error", "misprint", "consequence"].map(|kind| &counts["kinds"][kind]);
    let summary = format!(
        "Of {} steps, {} hold. {errors} have a small error, {misprints} a misprint or rounding, \
         and {consequences} follow from one of those.",
        steps.len(),
        counts["holds"]
    );
    let page = page.split_whitespace().join(" ");
    let [direct, reduced, induction] = ["direct", "reduced by hand", "induction step"]
        .map(|by| steps.iter().filter(|it| it["verdict"] == "holds" && it["method"] == by).count());
    let methods = format!("{direct} are direct, {reduced} are reduced by hand and {induction} is");
    assert!(page.contains(&methods), "docs/paper/audit.md should say: {methods}");
    assert!(page.contains(&summary), "docs/paper/audit.md should say: {summary}");
}
