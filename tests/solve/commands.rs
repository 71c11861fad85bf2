//! The commands, run as a user would.

use serde_json::{Value, json};

use crate::common::{Folder, project_file};

const METHODS: [&str; 4] = ["auto", "exact", "fpt", "epas"];

fn folder_with(name: &str, contents: &str) -> Folder {
    let folder = Folder::new();
    folder.write(name, contents);
    folder
}

fn homes() -> Folder {
    folder_with("homes.csv", &std::fs::read_to_string(project_file("examples/homes.csv")).unwrap())
}

fn result(folder: &Folder, arguments: &str) -> Value {
    folder.rkz(&format!("{arguments} --json")).exits(0).json()
}

#[test]
fn missing_values_stop_the_run_unless_dropped() {
    let folder = folder_with("t.csv", "x,y,group\n0,0,a\n1,,a\n5,5,b\n6,NaN,b\n");
    let refused = folder.rkz("solve t.csv -k 1 --group group").exits(2);
    refused.says("t.csv, line 3, column `y`").says("--drop-missing");
    let run = folder.rkz("solve t.csv -k 1 --group group --drop-missing").exits(0);
    assert!(run.stderr.contains("2 rows dropped"));
    run.says("Cost         7.0710678").says("Coordinates  x, y").says("worst");
}

#[test]
fn coincident_points_give_different_centres_by_every_method() {
    let folder = folder_with("t.csv", "x,y,group\n1,1,a\n1,1,a\n1,1,b\n1,1,b\n4,5,b\n");
    let mut runs =
        METHODS.map(|it| format!("solve t.csv -k 3 --group group --method {it}")).to_vec();
    for kind in ["certified", "rings"] {
        let command =
            format!("coreset t.csv -k 3 --group group --construction {kind} -o {kind}.json");
        let made = result(&folder, &command);
        assert_eq!((&made["size"], &made["error_bound"]), (&json!(2), &json!(0.0)));
        runs.push(format!("solve {kind}.json"));
    }
    for run in runs {
        let found = result(&folder, &run);
        assert_eq!((&found["cost"], &found["optimal"]), (&json!(0.0), &json!(true)), "{run}");
        let centers: std::collections::BTreeSet<u8> =
            serde_json::from_value(found["centers"].clone()).unwrap();
        assert_eq!(centers.len(), 3, "{run}");
    }
}

#[test]
fn counts_serve_as_weights_and_centres_can_be_fixed() {
    let folder = folder_with("t.csv", "x,count,group\n0,1000,a\n10,1,a\n11,1,a\n");
    for method in METHODS {
        let command = format!("solve t.csv --weight count --objective total --method {method}");
        let one = result(&folder, &format!("{command} -k 1"));
        assert_eq!((&one["centers"], &one["cost"]), (&json!([0]), &json!(21.0)));
        assert_eq!(one["columns"], json!(["x"]));
        let two = result(&folder, &format!("{command} -k 2 --open 1"));
        assert_eq!((&two["centers"], &two["cost"]), (&json!([0, 1]), &json!(1.0)));
    }
}

#[test]
fn graphs_and_matrices_are_solved_with_the_guarantee_that_applies() {
    let folder = folder_with("g.txt", "3 3 1\n1 2 1\n2 3 4\n2 1 6");
    assert_eq!(result(&folder, "solve g.txt")["cost"], 10.0);
    folder.rkz("solve g.txt --method fpt").exits(0).says("only the factor 3^z applies");
    folder.write(
        "m.json",
        r#"{"k": 1, "distances": [[0, 9], [1, 0], [7, 3]], "groups": [{"members": [0, 1, 2]}]}"#,
    );
    let found = result(&folder, "solve m.json");
    assert_eq!((&found["centers"], &found["cost"]), (&json!([0]), &json!(8.0)));
    folder.rkz("solve m.json --method fpt").exits(0).says("break the triangle inequality");
}

#[test]
fn the_closure_can_be_almost_as_bad_as_its_guarantee() {
    let (top, bottom) = ([-0.655, 0.7556], [-0.655, -0.7556]);
    let instance = json!({
        "k": 2,
        "points": [[100, 0], [1, 0], top, bottom],
        "facilities": [[1, 0], top, bottom, [101, 0], [0, 0], [100, 0], [0.417, 0.713],
            [0.417, -0.713], [-1.2, 0], [51, 0], [50.1725, 0.3778], [50.1725, -0.3778]],
        "groups": [{"members": [0, 1]}, {"members": [0, 2]}, {"members": [0, 3]}],
    });
    let folder = folder_with("w.json", &instance.to_string());
    let found = result(&folder, "solve w.json --method fpt --bicriteria 0,1,2,3");
    assert!((found["cost"].as_f64().unwrap() - 2.8182326).abs() < 1e-7);
    assert!((2.8228..2.86).contains(&found["guarantee"].as_f64().unwrap()));
    assert_eq!(result(&folder, "solve w.json")["cost"], 1.0);
}

#[test]
fn a_run_that_is_cut_short_says_that_its_guarantee_does_not_hold() {
    let folder = homes();
    for method in ["fpt", "epas"] {
        let command =
            format!("solve homes.csv -k 4 --group district --method {method} --time-limit 0");
        folder.rkz(&command).exits(0).says("does not hold").says("time limit");
        let found = result(&folder, &command);
        assert!(found["guarantee"].is_null() && found["centers"].as_array().unwrap().len() == 4);
    }
    let made = result(&folder, "coreset homes.csv -k 4 --epsilon 0.3 --time-limit 0 -o c.json");
    assert!(made["error_bound"].as_f64().unwrap() <= 0.3);
}

#[test]
fn results_do_not_depend_on_threads_and_certificates_check() {
    let folder = homes();
    let mut reading = rkz::read::Options::default();
    (reading.k, reading.groups, reading.standardize) = (Some(3), vec!["district".to_owned()], true);
    let instance = rkz::read::from_path(folder.path("homes.csv"), &reading).unwrap().instance;
    for method in METHODS {
        let command =
            format!("solve homes.csv -k 3 --group district --standardize --method {method}");
        let one = result(&folder, &format!("{command} --threads 1 -o 1.cert"));
        assert_eq!(one, result(&folder, &format!("{command} --threads 3 -o 3.cert")), "{method}");
        assert_eq!(folder.read("1.cert"), folder.read("3.cert"), "{method}");
        let certificate = folder.read("1.cert").parse().unwrap();
        let verified = rkz::check::solution::check(&instance, &certificate).unwrap();
        assert_eq!(one["lower_bound"], verified.lower_bound(), "{method}");
    }
}

#[test]
fn a_coreset_is_an_instance_whose_centres_serve_the_original() {
    let folder = homes();
    let made = result(&folder, "coreset homes.csv -k 4 --group district --epsilon 0.2 -o c.json");
    assert!(made["size"].as_u64().unwrap() < 150);
    let small = result(&folder, "solve c.json");
    let whole = result(&folder, "solve homes.csv -k 4 --group district");
    assert_eq!((&small["candidates"], &small["points"]), (&whole["candidates"], &made["size"]));
    assert_eq!(small["groups"][0]["name"], "farms");
    let ratio = small["cost"].as_f64().unwrap() / whole["cost"].as_f64().unwrap();
    assert!((ratio - 1.0).abs() <= made["error_bound"].as_f64().unwrap());
}

#[test]
fn assignments_name_each_row_and_keep_group_names_as_text() {
    let folder = folder_with("t.csv", "x,g\n0,=1+1\n\n1,\"<b>,\"\n2,-1\nNA,a\n9,@x\n");
    folder.rkz("solve t.csv -k 2 --group g --drop-missing --assignments a.csv").exits(0);
    let expected = "row,line,center,distance,group\n\
                    0,2,1,1.0,'=1+1\n1,4,1,0.0,\"<b>,\"\n2,5,1,1.0,-1\n3,7,3,0.0,'@x\n";
    assert_eq!(folder.read("a.csv"), expected);
}

#[test]
fn bad_usage_is_refused_and_nothing_is_written() {
    let table = "x\n1\n2\n3\n";
    let folder = folder_with("t.csv", table);
    for (arguments, message) in [
        ("solve t.csv", "add -k"),
        ("solve t.csv -k 0", "t.csv: k is 0"),
        ("solve t.csv -k 4", "number of candidates, 3"),
        ("solve t.csv -k 1 -z 0", "z is 0"),
        ("solve t.csv -k 1 --open 3", "no candidate 3"),
        ("solve t.csv -k 1 --open 0,1", "k is 1"),
        ("solve t.csv -k 1 --method fpt --bicriteria 7", "no candidate 7"),
        ("solve t.csv -k 1 --method epas --epsilon 0", "epsilon"),
        ("solve t.csv -k 1 --gap -1", "gap"),
        ("solve absent.csv -k 1", "absent.csv: cannot read"),
        ("coreset t.csv -k 1 --epsilon -1", "epsilon"),
    ] {
        folder.rkz(&format!("{arguments} -o out")).exits(2).says(message);
        assert!(!folder.path("out").exists(), "{arguments}");
    }
    folder.rkz("solve t.csv -k 1 --assignments t.csv").exits(2).says("is an input");
    folder.rkz("solve t.csv -k 1 --assignments ./out -o out").exits(2).says("the same file");
    folder.rkz("coreset t.csv -k 1 -o ./t.csv").exits(2).says("is an input");
    assert_eq!(folder.read("t.csv"), table);
}
