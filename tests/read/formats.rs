//! OR-Library graphs, TSPLIB and JSON.

use rkz::read::{self, Format, Objective, Options};

use crate::common::project_file;
use crate::{coordinates, names, options, parse, refuse};

#[test]
fn the_last_cost_of_an_edge_counts_in_both_directions() {
    let data = parse(" 3 3 2 \r\n 1 2 1 \r\n 2 3 4 \r\n 2 1 6 ", &Options::default());
    assert_eq!((data.format, data.instance.k()), (Format::Pmed, 2));
    let expected = [0.0, 6.0, 10.0, 6.0, 0.0, 4.0, 10.0, 4.0, 0.0];
    assert_eq!(data.instance.space().distances().unwrap(), expected);
}

#[test]
fn a_faulty_graph_is_refused_with_its_place() {
    for (file, parts) in [
        ("4 2 1\n1 2 1\n3 4 1\n", ["line 1", "disconnected"]),
        ("2 1 1\n1 3 1\n", ["line 2, column 2", "out of range"]),
        ("2 1 1\n0 1 1\n", ["line 2, column 1", "out of range"]),
        ("2 1 1\n1 2 -1\n", ["line 2, column 3", "negative"]),
        ("2 1 1\n1 2 x\n", ["line 2, column 3", "not a number"]),
        ("2 1 1\n1 2\n", ["line 2, column 3", "expected 3 fields"]),
        ("2 1 0\n1 2 1\n", ["line 1, column 3", "k is 0"]),
        ("2 2 1\n1 2 1\n", ["line 1, column 2", "--format csv"]),
        ("999999999999 1 1\n1 2 1\n", ["line 1, column 1", "limit"]),
    ] {
        refuse(file, &Options::default(), &parts);
    }
    refuse("2 1 1\n1 2 1\n", &options(|it| it.groups = names(&["a"])), &["--group", "tables"]);
    refuse("2 1 1\n1 2 1\n", &options(|it| it.metric = "l1".parse().ok()), &["--metric"]);
    let as_table = options(|it| it.format = Some(Format::Csv));
    assert_eq!(coordinates(&parse("2 2 1\n1 2 1\n", &as_table)).len(), 6);
}

fn tsplib(kind: &str, body: &str) -> String {
    format!(
        "NAME : t\nCOMMENT : a\nCOMMENT : b, c: d\nDIMENSION: 3\nEDGE_WEIGHT_TYPE : {kind}\n{body}"
    )
}

#[test]
fn tsplib_distances() {
    let nodes = "NODE_COORD_SECTION\n 1 0 0\n2 2.0e+00 3\n3 0 1.30\n";
    let distance = |kind: &str, round: &str, to| {
        let reading = options(|it| it.round = round.parse().ok());
        parse(tsplib(kind, nodes), &reading).instance.distance(0, to)
    };
    assert_eq!(distance("EUC_2D", "exact", 1), 13f64.sqrt());
    assert_eq!(distance("EUC_2D", "floor", 1), 3.0);
    assert_eq!(distance("EUC_2D", "nearest", 1), 4.0);
    assert_eq!(distance("MAN_2D", "exact", 1), 5.0);
    assert_eq!(distance("MAX_2D", "exact", 1), 3.0);
    assert_eq!(distance("ATT", "exact", 1), 2.0);
    // A degree and a half of the equator is 166.99 km.
    assert_eq!(distance("GEO", "exact", 2), 167.0);
}

#[test]
fn tsplib_matrices() {
    for (layout, values) in [
        ("FULL_MATRIX", "9999 1 2\n1 9999 3\n2 3 9999"),
        ("UPPER_ROW", "1 2 3"),
        ("LOWER_DIAG_ROW", "0 1 0 2\n3 0"),
        ("UPPER_DIAG_COL", "0 1 0 2 3 0"),
    ] {
        let body = format!("EDGE_WEIGHT_FORMAT: {layout}\nEDGE_WEIGHT_SECTION\n{values}\nEOF\n");
        let data = parse(tsplib("EXPLICIT", &body), &options(|_| {}));
        let expected = [0.0, 1.0, 2.0, 1.0, 0.0, 3.0, 2.0, 3.0, 0.0];
        assert_eq!(data.instance.space().distances().unwrap(), expected, "{layout}");
    }
}

#[test]
fn a_faulty_tsplib_file_is_refused_with_its_place() {
    let euclidean = |nodes| tsplib("EUC_2D", &format!("NODE_COORD_SECTION\n1 0 0\n{nodes}"));
    let reading = options(|_| {});
    refuse(euclidean("2 1 1\n"), &reading, &["line 4", "DIMENSION is 3, but 2"]);
    refuse(euclidean("2 1 nan\n3 1 1\n"), &reading, &["line 8, column 3"]);
    refuse(euclidean("2 1\n3 1 1\n"), &reading, &["line 8, column 3"]);
    refuse(euclidean("2 1 1\n3 1 1\n"), &Options::default(), &["-k"]);
    refuse(tsplib("XRAY1", ""), &reading, &["line 5", "XRAY1"]);
}

#[test]
fn version_1_of_the_json_format_is_read_and_written() {
    let path = project_file("tests/samples/instance-1.json");
    let instance = read::from_path(&path, &Options::default()).unwrap().instance;
    assert_eq!(instance.group_costs(&[0]), [1.0 + 0.5 * 36.0, 36.0 + 289.0]);
    assert_eq!(read::to_json(&instance), std::fs::read_to_string(path).unwrap());
}

#[test]
fn options_override_json_and_unknown_keys_are_ignored() {
    let file = r#"{"k": 2.0, "z": 3, "x": null, "points": [[0, 0], [3, 4]],
                   "groups": [{"name": 7, "members": [0, 1], "colour": "red"}]}"#;
    assert_eq!(parse(file, &Options::default()).instance.cost(&[0]), 125.0);
    let reading = options(|it| {
        (it.z, it.metric, it.objective) = (Some(1), "l1".parse().ok(), Some(Objective::Average));
    });
    let instance = parse(file, &reading).instance;
    assert_eq!((instance.k(), instance.cost(&[0])), (1, 3.5));
    assert_eq!(instance.groups().get(0).name(), "7");
}

#[test]
fn faulty_json_is_refused_with_its_place() {
    let good = "{\"k\": 1,\n\"points\": [[0, 0],\n[3, 4]],\n\"groups\": [{\"members\": [0,\n1],\n\"weights\": [1, 2]}]}";
    for (from, to, parts) in [
        ("\"k\": 1", "\"k\": 0", ["line 1, column 7", "k is 0"]),
        ("\"k\": 1", "\"k\": 3", ["line 1, column 7", "k is 3"]),
        ("\"k\": 1", "\"k\": 1, \"z\": 1.5", ["line 1", "whole number"]),
        ("\"k\": 1", "\"rkz_version\": 2", ["line 1", "newer rkz"]),
        ("\"k\": 1", "\"k\": 1, \"metric\": \"cos\"", ["line 1", "unknown metric"]),
        ("\"k\": 1", "\"k\": 1, \"facilities\": [[1]]", ["line 1", "candidates have 1"]),
        ("\"k\": 1", "\"k\": 1, \"distances\": [[1]]", ["line 1", "in place of"]),
        ("[3, 4]", "[3]", ["line 3", "ragged"]),
        ("[3, 4]", "[3, NaN]", ["line 3, column 5", "missing"]),
        ("[3, 4]", "[3, null]", ["line 3", "expected a number"]),
        ("[3, 4]", "[3, 1e200]", ["line 3", "1e100"]),
        ("\n1]", "\n2]", ["line 5, column 1", "out of range"]),
        ("\n1]", "\n-1]", ["line 5", "out of range"]),
        ("\n1]", "\n0]", ["line 5, column 1", "twice"]),
        ("[0,\n1]", "[]", ["line 4", "no members"]),
        ("[1, 2]", "[1, -2]", ["line 6", "negative"]),
        ("[1, 2]", "[1]", ["line 6", "2 members but 1 weights"]),
        ("\"groups\"", "\"group\"", ["\"groups\"", "--objective total"]),
    ] {
        refuse(good.replace(from, to), &Options::default(), &parts);
    }
    let negative =
        "{\"k\": 1, \"distances\": [[0, 1],\n[-1, 0]], \"groups\": [{\"members\": [0]}]}";
    refuse(negative, &Options::default(), &["line 2", "client 1 to candidate 0"]);
}
