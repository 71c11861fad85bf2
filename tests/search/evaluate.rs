//! `rkz evaluate`.

use serde_json::json;

use crate::certificates::TABLE;
use crate::common::Folder;

fn streets() -> Folder {
    let folder = Folder::new();
    folder.write("d.json", include_str!("../samples/two-streets.json"));
    folder
}

#[test]
fn poor_centres_get_their_costs_a_gap_and_a_certificate() {
    let folder = streets();
    let result = folder.rkz("evaluate d.json --centers 5,0,1 --json -o s.cert").exits(0).json();
    assert_eq!(result["centers"], json!([0, 1, 5]));
    assert_eq!(
        (&result["groups"][0]["cost"], &result["groups"][1]["cost"]),
        (&json!(10.0), &json!(30.0))
    );
    assert_eq!((&result["cost"], &result["lower_bound"]), (&json!(30.0), &json!(20.0)));
    assert_eq!((&result["optimal"], &result["better"]["cost"]), (&json!(false), &json!(20.0)));
    folder.rkz("check s.cert --data d.json").exits(0).says("centres 0,1,5 is 30").says("33.4%");
}

#[test]
fn optimal_centres_are_called_optimal() {
    let result = streets().rkz("evaluate d.json --centers 1,3,4 --json").exits(0).json();
    assert_eq!((&result["optimal"], &result["better"]), (&json!(true), &json!(null)));
}

#[test]
fn k_is_the_number_of_centres() {
    let folder = streets();
    let result =
        folder.write("t.csv", TABLE).rkz("evaluate t.csv --group side --centers 0,3 --json");
    assert_eq!(result.exits(0).json()["k"], 2);
    let result = folder.rkz("evaluate d.json --centers 2 --json -o s.cert").exits(0).json();
    assert_eq!((&result["k"], &result["lower_bound"]), (&json!(1), &json!(270.0)));
    folder.rkz("check s.cert --data d.json").exits(0);
}

#[test]
fn centres_that_do_not_fit_are_refused() {
    let folder = streets();
    folder.rkz("evaluate d.json --centers 0,1,6").exits(2).says("no candidate 6");
    folder.rkz("evaluate d.json --centers 0,1,1").exits(2).says("listed twice");
    folder.rkz("evaluate d.json --centers 0,1 -k 3").exits(2).says("2 centres are given");
    folder.rkz("evaluate d.json --centers 0,1,4 --open 2").exits(2).says("must be open");
    folder.rkz("evaluate d.json --centers 0,1,4 -o d.json").exits(2).says("is an input");
}
