//! The commands on tables of distances, places and names. The costs are by brute force.

use serde_json::{Value, json};

use crate::common::{Folder, project_file};

fn samples() -> Folder {
    let folder = Folder::new();
    for entry in
        std::fs::read_dir(project_file("tests/samples/tables")).unwrap().map(Result::unwrap)
    {
        std::fs::copy(entry.path(), folder.path(entry.file_name().to_str().unwrap())).unwrap();
    }
    folder
}

#[test]
fn each_table_is_solved_as_meant_and_its_certificate_checks() {
    let folder = samples();
    let clinics = json!(["clinic_B", "clinic_D"]);
    for (file, flags, cost, names, said) in [
        ("od-long.csv", "-k 2", 79.0, clinics.clone(), "a list of pairs"),
        ("matrix-labelled.csv", "-k 2", 61.0, json!(["Fir", "Hazel"]), "a matrix"),
        ("matrix-lower.csv", "-k 2", 61.0, json!(["Fir", "Hazel"]), "symmetric"),
        ("pairs-abc.txt", "-k 2 --format pairs", 61.0, json!(["5", "6"]), "both ways"),
        ("unreachable-wide.csv", "-k 2 --format matrix", 79.0, clinics, "cannot be reached"),
        ("unreachable-null.json", "-k 2", 79.0, Value::Null, "\"all\""),
        ("dateline.csv", "-k 2", 478.998854, json!(["isle_d", "isle_h"]), "\"km\""),
        ("zip-column.csv", "-k 2", 4.737010, json!(["02139", "02140"]), "left out"),
        ("customerid.csv", "-k 2", 4.737010, json!(["1001", "1011"]), "left out"),
        (
            "population.csv",
            "-k 2 --weight population",
            4135.480772,
            json!(["town_1", "town_4"]),
            "",
        ),
        ("cosine.csv", "-k 2 --metric cosine", 0.016768833, json!(["d2", "d5"]), ""),
        ("manhattan.csv", "-k 2 --metric manhattan", 21.0, Value::Null, "\"l1\""),
        (
            "demand.csv",
            "-k 3 --candidates sites.csv --open Quay",
            16.625118,
            json!(["Quay", "North Gate", "Depot"]),
            "",
        ),
        ("duplicates.csv", "-k 3", 0.0, Value::Null, "only 2 points differ"),
        ("two-sheets.xlsx", "-k 1 --sheet Times", 6.0, json!(["102"]), "Times"),
    ] {
        let result = folder
            .rkz(&format!("solve {file} {flags} -o out.cert --json"))
            .exits(0)
            .says(said)
            .json();
        assert!((result["cost"].as_f64().unwrap() - cost).abs() <= 1e-7 * cost, "{file}: {result}");
        assert_eq!((&result["center_names"], &result["optimal"]), (&names, &json!(true)), "{file}");
        folder.rkz(&format!("check out.cert --data {file}")).exits(0).says("optimal");
    }
    folder.rkz("solve population.csv -k 2").exits(0).says("--weight population");
    folder.rkz("solve dateline.csv -k 2 -z 2").exits(0).says(" km^2");
    for (file, flag, trap) in [
        ("pairs-abc.txt", "--format pairs", "--format csv"),
        ("unreachable-wide.csv", "--format matrix", "--drop-missing"),
    ] {
        assert!(
            !folder.rkz(&format!("solve {file} -k 2")).exits(2).says(flag).stderr.contains(trap)
        );
    }
}

#[test]
fn a_stored_certificate_keeps_the_reading_that_it_was_made_with() {
    let folder = samples();
    for (name, version, reading) in [
        ("dateline", 1, "metric l2"),
        ("customerid", 1, "CustomerID, visits, spend"),
        ("matrix-labelled", 1, "coordinates: Ash"),
        ("dateline", 2, "metric haversine"),
        ("od-long", 2, "clinic_B"),
    ] {
        folder
            .rkz(&format!("check {name}-v{version}.cert --data {name}.csv"))
            .exits(0)
            .says(reading);
    }
    for (name, flags) in [
        ("dateline", "--metric l2"),
        ("customerid", "--columns 1,2,3"),
        ("matrix-labelled", "--metric l2"),
    ] {
        folder.rkz(&format!("solve {name}.csv -k 2 {flags} -o again.cert")).exits(0);
        assert_eq!(
            folder.read("again.cert").lines().nth(2),
            folder.read(&format!("{name}-v1.cert")).lines().nth(2)
        );
    }
}

#[test]
fn clients_out_of_reach_are_named() {
    let folder = samples();
    for method in ["auto", "fpt", "epas"] {
        let run = folder.rkz(&format!("solve od-long.csv -k 1 --method {method}")).exits(2);
        assert!(
            run.says("no choice of 1 site reaches every client").says("zone_").stdout.is_empty()
        );
    }
    folder.rkz("evaluate od-long.csv --centers clinic_A,clinic_B").exits(2).says("zone_5");
    folder
        .rkz("plot solution od-long.csv --centers clinic_A,clinic_B -o map.svg")
        .exits(2)
        .says("zone_5");
    folder.rkz("coreset od-long.csv -k 2").exits(2).says("unreachable");
}

#[test]
fn options_and_outputs_use_names() {
    let folder = Folder::new();
    folder.write("towns.csv", "town,x\n\"Hull, East\",0\n=Ayr\u{1b}[2J,1\n0,5\nDax,6\nDax,9\n");
    let centers = |flags: &str| {
        folder.rkz(&format!("{flags} towns.csv --name town --json")).exits(0).json()["centers"]
            .clone()
    };
    assert_eq!(centers("evaluate --centers 'hull, east,4'"), json!([0, 4]));
    assert_eq!(centers("solve -k 1 --open 0"), json!([0]));
    assert_eq!(centers("solve -k 1 --open name:0 --assignments out.csv"), json!([2]));
    let table = folder.read("out.csv");
    assert!(
        table.starts_with(
            "row,line,center,distance,group,name,center_name\n0,2,2,5.0,all,\"Hull, East\",0\n"
        ),
        "{table}"
    );
    assert!(table.contains(",'=Ayr\\u{1b}[2J,0\n"), "{table}");
    folder.rkz("solve towns.csv -k 1 --open 0").says("name:0");
    folder.rkz("solve towns.csv -k 1 --open Dax").exits(2).says("3, 4");
    folder.rkz("solve towns.csv -k 1 --open Cork").exits(2).says("no candidate is called `Cork`");
}

#[test]
fn figures_name_the_centres_and_keep_the_date_line_whole() {
    let folder = samples();
    let figure = |file: &str| {
        folder.rkz(&format!("plot solution {file} -k 2 -o map.svg")).exits(0);
        folder.read("map.svg").replace('\u{a0}', " ")
    };
    let map = figure("dateline.csv");
    assert!(
        ["isle_d", "isle_h", "km east of 178.3°E", "(km)"].iter().all(|it| map.contains(it)),
        "{map}"
    );
    assert!(figure("od-long.csv").contains("clinic_B, clinic_D"));
}

#[test]
fn an_integer_cost_is_written_as_one() {
    let folder = samples();
    folder.rkz("solve integer-cost.json -o out.cert").exits(0);
    assert!(folder.read("out.cert").contains("\ncost 9017.0\n"));
}
