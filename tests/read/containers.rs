//! gzip, workbooks, JSON records and GeoJSON, and the formats that are refused by name.

use std::io::Write;

use flate2::write::GzEncoder;
use rkz::read::{Format, Options};

use crate::common::{Folder, project_file};
use crate::{coordinates, names, options, parse, refuse};

fn plain() -> Options {
    options(|_| {})
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), flate2::Compression::none());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn sample(name: &str) -> Vec<u8> {
    std::fs::read(project_file(&format!("tests/samples/tables/{name}"))).unwrap()
}

#[test]
fn gzip_is_unpacked_whole() {
    let rows = "3,4\n".repeat(30_000);
    let packed = [gzip(b"x,y\n1,2\n"), gzip(rows.as_bytes())].concat();
    let folder = Folder::new();
    folder.write("points.csv.gz", &packed);
    let data = rkz::read::from_path(folder.path("points.csv.gz"), &plain()).unwrap();
    assert_eq!(data.instance.client_count(), 30_001);
    refuse(&packed[..packed.len() - 20], &plain(), &["cut short"]);
    assert_eq!(parse(gzip(b"2 1 1\n1 2 5\n"), &plain()).format, Format::Pmed);
}

#[test]
fn a_workbook_gives_its_one_sheet_of_data() {
    let data = parse(sample("homes.xlsx"), &options(|it| it.groups = names(&["district"])));
    assert_eq!(coordinates(&data), [1.234, -2.0, 3.0, 1250.25, 5.0, 6.0]);
    assert_eq!(data.client_names, ["Mill, \"old\" lane", "007", "Quay"]);
    assert_eq!((data.client_lines, data.instance.groups().len()), (vec![5, 6, 7], 2));
    refuse(sample("two-sheets.xlsx"), &plain(), &["`Homes`, `Times`", "--sheet"]);
    let sheet = |name: &str| options(|it| it.sheet = Some(name.to_owned()));
    for name in ["times", "3"] {
        assert_eq!(
            parse(sample("two-sheets.xlsx"), &sheet(name)).candidate_names,
            ["101", "102", "103"]
        );
    }
    refuse(sample("homes.xlsx"), &sheet("Farms"), &["no sheet `Farms`", "`Homes`"]);
    refuse(&sample("homes.xlsx")[..900], &plain(), &["not a readable xlsx"]);
    refuse("x\n1\n", &sheet("Homes"), &["--sheet"]);
}

#[test]
fn json_records_are_a_table() {
    let records = [
        r#"{"name": "a, \"NaN\"", "at": {"u": 1.25, "v": 2}, "n": "3"}"#,
        r##"{"at": {"v": 4, "u": 3.125}, "name": "# b", "n": 5, "late": true}"##,
    ];
    for file in [format!("[{}]", records.join(",\n")), records.join("\n")] {
        let data = parse(&file, &options(|it| it.weight = Some("n".to_owned())));
        assert_eq!(
            (coordinates(&data), &data.columns),
            (&[1.25, 2.0, 3.125, 4.0][..], &names(&["at.u", "at.v"]))
        );
        assert_eq!(data.client_names, ["a, \"NaN\"", "# b"]);
        for gap in ["\"v\": null, ", "\"v\": NaN, ", ""] {
            refuse(
                file.replace("\"v\": 4, ", gap),
                &plain(),
                &["record 2, column `at.v`", "--drop-missing"],
            );
        }
    }
    assert_eq!(
        coordinates(&parse(r#"[{"e": [1, 2]}, {"e": [3, 5]}]"#, &plain())),
        [1.0, 2.0, 3.0, 5.0]
    );
    assert_eq!(
        coordinates(&parse("[[1, 2], [3, 5], [8, 9]]", &plain())),
        [1.0, 2.0, 3.0, 5.0, 8.0, 9.0]
    );
    refuse("[]", &plain(), &["no records"]);
    refuse(r#"[{"x": 1}, 2]"#, &plain(), &["item 2"]);
    refuse("[{\"x\": 1},\n{\"x\": }]", &plain(), &["line 2"]);
}

#[test]
fn geojson_points_lie_on_the_globe() {
    let collection = |extra: &str, second: &str| {
        let first = r#"{"type": "Point", "coordinates": [170, -10, 55]}"#;
        let feature = |name, place| {
            format!(
                r#"{{"type": "Feature", "geometry": {place}, "properties": {{"name": "{name}", "latitude": 1, "lon": 2, "people": 4}}}}"#
            )
        };
        format!(
            r#"{{"features": [{}, {}], {extra} "type": "FeatureCollection"}}"#,
            feature("a", first),
            feature("b", second)
        )
    };
    let point = r#"{"type": "Point", "coordinates": [-170, 20]}"#;
    let data = parse(collection("", point), &options(|it| it.weight = Some("people".to_owned())));
    assert_eq!(
        (coordinates(&data), data.unit()),
        (&[-10.0, 170.0, 20.0, -170.0][..], Some("km".to_owned()))
    );
    assert_eq!(data.candidate_names, ["a", "b"]);
    let projected =
        parse(collection(r#""crs": {"properties": {"name": "EPSG:27700"}},"#, point), &plain());
    assert_eq!(
        (coordinates(&projected), projected.unit()),
        (&[170.0, -10.0, -170.0, 20.0][..], None)
    );
    refuse(
        collection("", r#"{"type": "Polygon", "coordinates": []}"#),
        &plain(),
        &["feature 2", "`Polygon`"],
    );
    refuse(collection("", "null"), &plain(), &["record 2", "--drop-missing"]);
}

#[test]
fn json_distances_may_be_unreachable() {
    for gap in ["null", "Infinity"] {
        let instance =
            parse(format!(r#"{{"distances": [[1, {gap}], [2, 3]]}}"#), &plain()).instance;
        assert_eq!((instance.cost(&[0]), instance.cost(&[1])), (3.0, f64::INFINITY));
        assert_eq!(parse(rkz::read::to_json(&instance), &plain()).instance, instance);
    }
    refuse("{\"distances\": [[1],\n[null]]}", &plain(), &["line 2", "client 1"]);
}

#[test]
fn other_formats_are_refused_by_name() {
    refuse(b"PAR1\x15\x04", &plain(), &["Parquet", "to_csv"]);
    refuse(b"\x93NUMPY\x01\0", &plain(), &[".npy", "--format matrix"]);
    refuse(
        "% flowers\n@RELATION iris\n@ATTRIBUTE a REAL\n@DATA\n1,2\n3,4\n",
        &plain(),
        &["ARFF", "CSV"],
    );
}
