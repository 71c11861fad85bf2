//! Which columns of a table of points are what.

use itertools::Itertools;
use rkz::instance::Metric;
use rkz::read::{Data, Options};

use crate::common::Folder;
use crate::{assert_warns, coordinates, names, options, parse, refuse};

fn plain() -> Options {
    options(|_| {})
}

fn metric(data: &Data) -> Metric {
    data.instance.space().geometry().unwrap().metric()
}

/// Twelve points in `u` and `v`, after a column of the given name and values.
fn beside(name: &str, value: impl Fn(usize) -> String) -> String {
    format!(
        "{name},u,v\n{}",
        (0..12)
            .map(|row| format!("{},{}.5,{}.25\n", value(row), row * 7 % 5, row * 3 % 7))
            .join("")
    )
}

#[test]
fn identifiers_are_left_out_unless_asked_for() {
    let scattered = |row: usize| (1000 + row * row * 37 % 1009).to_string();
    let named = [
        "patient_id",
        "StoreId",
        "ID",
        "userid",
        "Kundennummer",
        "Order No.",
        "ZIP Code",
        "PLZ",
        "Unnamed: 0",
        "",
        "#",
    ];
    let files = named.map(|name| beside(name, scattered)).into_iter().chain([
        beside("respondent", |row| (row + 1).to_string()),
        beside("tract", |row| format!("{:05}", row * row * 99)),
        beside("store_number", |row| (row / 3).to_string()),
        beside("account", |row| (88_000_000 + row * row * 37).to_string()),
        beside("household_id", |row| (row / 3).to_string()),
    ]);
    for file in files {
        let data = parse(&file, &plain());
        assert_eq!(data.columns, ["u", "v"], "{file}");
        assert_warns(&data, "--columns");
        let chosen = parse(&file, &options(|it| it.columns = names(&["1", "2"])));
        assert!(chosen.columns.len() == 2 && chosen.warnings.is_empty(), "{file}");
    }
    for file in [
        beside("x", |row| row.to_string()),
        beside("year", |row| (2000 + row).to_string()),
        beside("NO2", scattered),
        beside("a", |row| row.to_string()),
        beside("uric acid", scattered),
        beside("price index", scattered),
        beside("room number", |row| (row % 4 + 2).to_string()),
        beside("ID", |row| format!("{row}.5")),
    ] {
        assert_eq!(parse(&file, &plain()).columns.len(), 3, "{file}");
    }
    refuse("id,name\n1,a\n2,b\n", &plain(), &["no numeric column", "`id`", "--columns"]);
}

#[test]
fn a_doubtful_coordinate_draws_the_flag_that_suits_it() {
    for (file, flag) in [
        (beside("Pop. 2020", |row| (row % 5 + 1).to_string()), "--weight 'Pop. 2020'"),
        (beside("demand", |row| format!("{}.5", row % 4)), "--weight demand"),
        (beside("smoker", |row| (row % 2).to_string()), "--group smoker"),
        (beside("region", |row| (row % 3 * 2 + 10).to_string()), "--group region"),
        (beside("salary", |row| (row * row * 900).to_string()), "--standardize"),
    ] {
        let data = parse(&file, &plain());
        assert_eq!(data.columns.len(), 3, "{file}");
        assert_warns(&data, flag);
    }
    assert!(parse(beside("w", |row| format!("{}.5", row % 4)), &plain()).warnings.is_empty());
    let salaries = beside("salary", |row| (row * row * 900).to_string());
    assert!(parse(salaries, &options(|it| it.standardize = true)).warnings.is_empty());
}

#[test]
fn a_latitude_and_a_longitude_are_measured_on_the_globe() {
    for header in [
        "lng,height,lat",
        "Longitude (°E),height,Latitude (°N)",
        "stop_lon,height,stop_lat",
        "decimalLongitude,n,decimalLatitude",
        "INTPTLONG,ALAND,INTPTLAT",
    ] {
        let file = format!("{header}\n179.5,900,0\n-179.5,3,0\n");
        let data = parse(&file, &plain());
        assert_eq!(
            (metric(&data), coordinates(&data)),
            (Metric::Haversine, &[0.0, 179.5, 0.0, -179.5][..]),
            "{header}"
        );
        assert!((data.instance.cost(&[0]) - 111.195_080_233_5).abs() < 1e-9);
        assert_eq!(data.unit().unwrap(), "km");
        let flat = parse(&file, &options(|it| it.metric = Some(Metric::L2)));
        assert_eq!((metric(&flat), flat.columns.len(), flat.unit()), (Metric::L2, 3, None));
        assert_eq!(parse(&file, &options(|it| it.standardize = true)).columns.len(), 3);
        assert_eq!(
            parse(&file, &options(|it| it.columns = names(&["1", "3"]))).instance,
            data.instance
        );
        assert_warns(&parse(&file, &options(|it| it.columns = names(&["1", "2", "3"]))), "flat");
    }
    assert_eq!(metric(&parse("lat_ms,long_jump\n1,2\n3,4\n", &plain())), Metric::L2);
    assert_warns(&parse("lat,lon\n5400000,350000\n5400100,350200\n", &plain()), "flat");
    refuse("lat,lon\n10,20\n122,37\n", &plain(), &["line 3", "swapped"]);
    refuse(
        "lat,lon,height\n10°5'N,20°1'E,1\n11°2'N,21°7'E,2\n",
        &plain(),
        &["line 2", "decimal degrees"],
    );
    refuse("a_lat,a_lon,b_lat,b_lon\n1,2,3,4\n", &plain(), &["--columns a_lat,a_lon"]);
}

#[test]
fn haversine_finds_the_latitude_among_other_names() {
    let globe = |columns: &[&str]| {
        options(|it| (it.metric, it.columns) = (Some(Metric::Haversine), names(columns)))
    };
    let data = parse("x,y\n10,50\n", &globe(&[]));
    assert_eq!(coordinates(&data), [50.0, 10.0]);
    assert_warns(&data, "--columns x,y");
    assert_eq!(coordinates(&parse("a,b\n120,50\n", &globe(&[]))), [50.0, 120.0]);
    refuse("a,b\n120,50\n", &globe(&["a", "b"]), &["--columns b,a"]);
    refuse("a,b,c\n1,2,3\n", &globe(&[]), &["--columns LATITUDE,LONGITUDE"]);
    refuse(
        "a,b\n1,2\n0,0\n",
        &options(|it| it.metric = Some(Metric::Cosine)),
        &["line 3", "all zeros"],
    );

    let folder = Folder::new();
    folder.write("sites.csv", "Depot,Longitude,Latitude\nQuay,10,50\n");
    let data =
        parse("lat,lng\n51,10\n", &options(|it| it.candidates = Some(folder.path("sites.csv"))));
    assert!((data.instance.cost(&[0]) - 111.195_080_233_5).abs() < 1e-9);
    assert_eq!(data.candidate_names, ["Quay"]);
}

#[test]
fn rows_are_named_by_the_column_that_tells_them_apart() {
    let file = "kind,ref,x,Town name,zip\nfarm,a1,1,Ayr,02139\nfarm,b2,2,Dax,10001\n";
    assert_eq!(parse(file, &plain()).client_names, ["Ayr", "Dax"]);
    assert_eq!(
        parse(file, &options(|it| it.name = Some("zip".to_owned()))).candidate_names,
        ["02139", "10001"]
    );
    assert_eq!(
        parse("x,y\n7,1\n9,2\n", &options(|it| it.name = Some("x".to_owned()))).columns,
        ["y"]
    );
    assert!(parse("id,kind,x\n3,farm,1\n1,farm,2\n2,farm,4\n", &plain()).client_names.is_empty());
    refuse(file, &options(|it| it.name = Some("title".to_owned())), &["no column `title`"]);
}
