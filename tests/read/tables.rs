//! Tables as people save them.

use rkz::read::{self, Decimal, Objective, Options};

use crate::common::Folder;
use crate::{assert_warns, coordinates, names, options, parse, refuse};

const CLEAN: &str = "x,y,area\n1.5,-2,Zoë\n3,1250.25,b\n5,6,b\n";

fn plain() -> Options {
    options(|_| {})
}

fn by_area() -> Options {
    options(|it| it.groups = names(&["area"]))
}

#[test]
fn every_way_of_saving_a_table_gives_the_same_instance() {
    let utf16 = |to_bytes: fn(u16) -> [u8; 2], mark: &str| -> Vec<u8> {
        format!("{mark}{CLEAN}").encode_utf16().flat_map(to_bytes).collect()
    };
    let texts = [
        format!("\u{feff}{CLEAN}"),
        CLEAN.replace('\n', "\r\n"),
        CLEAN.replace('\n', "\r"),
        CLEAN.replace(',', "\t"),
        CLEAN.replace(',', "|"),
        CLEAN.replace(',', "   "),
        CLEAN.replace(',', " , "),
        CLEAN.replace(',', ";").replace('.', ","),
        CLEAN.replace(',', ";").replace('.', ",").replace("1250", "1.250"),
        CLEAN.replace(',', ";").replace('.', ",").replace("1250", "1\u{a0}250"),
        CLEAN.replace("1250.25", "\"1,250.25\""),
        CLEAN.replace("1250.25", "1.25025E+3").replace('-', "−"),
        CLEAN.replace('\n', ",\n"),
        CLEAN.replace('\n', "\n\n  \n,,\n"),
        CLEAN.replace("x,y,area", "X,Y, AREA "),
        CLEAN.trim_end().to_owned(),
        format!("sep=;\n{}", CLEAN.replace(',', ";")),
        format!("Survey of homes\n{CLEAN}"),
        format!("Survey, 2024\n\n{CLEAN}"),
        format!("Survey,,\n,,\n{CLEAN}"),
        format!("# Exported today\n# by a script\n{CLEAN}# the end\n"),
        format!("# {CLEAN}"),
        format!("```csv\n{CLEAN}```\n"),
        "\"x\", \"y\", \"area\"\n\"1.5\", \"-2\", \"Zoë\"\n3, 1250.25, \"b\"\n5,6,b\n".to_owned(),
        "x,y,note,area\n1.5,-2,\"a, \"\"b\"\"\nc\",Zoë\n3,1250.25,,b\n5,6,6\" tall,b\n".to_owned(),
        ",x,y,area\n0,1.5,-2,Zoë\n1,3,1250.25,b\n2,5,6,b\n".to_owned(),
        "area,x,y\nZoë,1.5,-2\nb,3,1250.25\nb,5,6\nTotal,9.5,1254.25\n".to_owned(),
    ];
    let encoded = [
        utf16(u16::to_le_bytes, "\u{feff}"),
        utf16(u16::to_be_bytes, "\u{feff}"),
        utf16(u16::to_le_bytes, ""),
        CLEAN.chars().map(|c| c as u8).collect(),
    ];
    let clean = parse(CLEAN, &by_area());
    assert_eq!(coordinates(&clean), [1.5, -2.0, 3.0, 1250.25, 5.0, 6.0]);
    assert_eq!((clean.columns.clone(), clean.warnings.len()), (names(&["x", "y"]), 0));
    for file in texts.into_iter().map(String::into_bytes).chain(encoded) {
        let shown = String::from_utf8_lossy(&file);
        assert_eq!(parse(&file, &by_area()).instance, clean.instance, "{shown}");
        // With no column named, the header has to be found from its shape alone.
        assert_eq!(coordinates(&parse(&file, &plain()))[..6], *coordinates(&clean), "{shown}");
    }
}

#[test]
fn a_bad_cell_is_named_by_line_and_column() {
    for (row, parts) in [
        ("3,,b", ["column `y`", "--drop-missing"]),
        ("3,NaN,b", ["column `y`", "--drop-missing"]),
        ("3,4,", ["column `area`", "--drop-missing"]),
        ("inf,4,b", ["column `x`", "infinite"]),
        ("1e999,4,b", ["column `x`", "infinite"]),
        ("1e101,4,b", ["column `x`", "limit"]),
        ("3,four,b", ["column `y`", "`four` is not a number"]),
        ("3,4", ["column `area`", "ragged"]),
        ("3,4,b,5", ["column 4", "ragged"]),
    ] {
        let file = format!("x,y,area\r\n1,2,\"a\r\nz\"\r\n\r\n{row}\r\n5,6,b\r\n");
        refuse(&file, &by_area(), &[&["line 5"], parts.as_slice()].concat());
    }
    refuse("x,y,area\n1,2,\"a\n3,4,b\n", &by_area(), &["line 2", "quote"]);
    refuse("x,y,area\n1,2,\"a\n3,4,\"b\n", &by_area(), &["line 2", "quote"]);
    refuse("x,y\noops,2\n3,4\n5,6\n", &plain(), &["line 2", "column `x`"]);
    refuse("x,y\nNA,NA\n3,4\n5,6\n", &plain(), &["line 2", "missing"]);
    refuse("x,y\n1,2\n3\n4\n5\n", &plain(), &["line 3", "ragged"]);
    refuse("x,y,z\n1,2\n3,4\n5,6\n", &plain(), &["line 2", "ragged"]);
    refuse("g,x,y\n#1,1,2\n#2,3\n#3,5,6\n", &plain(), &["line 3", "ragged"]);
    refuse("x\noops\n2\n3\n", &plain(), &["line 2", "`oops`"]);
    refuse("x,y\n", &plain(), &["no rows"]);
    refuse(" \n", &plain(), &["empty"]);
    refuse("a,b\nc,d\n", &plain(), &["no numeric column"]);
    refuse(b"PK\x03\x04", &plain(), &["save the sheet as CSV"]);
}

#[test]
fn missing_values_are_dropped_only_on_request_and_never_silently() {
    let file = "x,y,area\n0,0,NA\n1,,a\n5,5,?\n6,NaN,b\n";
    let mut dropping = by_area();
    dropping.drop_missing = true;
    let data = parse(file, &dropping);
    assert_eq!((coordinates(&data), &*data.client_lines), (&[0.0, 0.0, 5.0, 5.0][..], &[2, 4][..]));
    assert_eq!(data.instance.groups().len(), 2);
    assert_warns(&data, "2 rows dropped");
    refuse("x,y,area\n0,0,a\n1,oops,a\n", &dropping, &["line 3", "not a number"]);
}

#[test]
fn a_column_that_is_left_out_or_suspect_is_reported() {
    let data =
        parse("id,x,mass,mixed,void,name\n7,1,2 kg,1,,a\n9,2,3 kg,b,,b\n4,3,4 kg,c,,c\n", &plain());
    assert_eq!(data.columns, ["x"]);
    assert_eq!(data.unused_columns, ["id", "mass", "mixed", "void", "name"]);
    ["`id`", "`mass`", "`mixed`", "`void`"].iter().for_each(|column| assert_warns(&data, column));
    for (one, other) in [("North", "north"), ("é", "e\u{301}"), ("a", "ａ")] {
        assert_warns(&parse(format!("x,area\n1,{one}\n2,{other}\n"), &by_area()), "look alike");
    }
}

#[test]
fn an_ambiguous_table_names_the_option_that_settles_it() {
    let thousands = "x,y\n\"1,250\",2\n3,4\n";
    refuse(thousands, &plain(), &["line 2", "--decimal"]);
    for (mark, value) in [(Decimal::Point, 1250.0), (Decimal::Comma, 1.25)] {
        assert_eq!(
            coordinates(&parse(thousands, &options(|it| it.decimal = Some(mark))))[0],
            value
        );
    }
    assert_warns(&parse("x;y\n1.250;2\n3;4\n", &plain()), "--decimal comma");
    refuse("x;y\n1,5;2\n2,5;2\n3.5;4\n", &plain(), &["line 4", "--decimal"]);

    let one_column = "x\n1,5\n2,5\n";
    refuse(one_column, &plain(), &["--delimiter"]);
    assert_eq!(
        coordinates(&parse(one_column, &options(|it| it.delimiter = Some(';')))),
        [1.5, 2.5]
    );

    let years = "x,2020\n1,2\n3,4\n";
    refuse(years, &plain(), &["line 1", "--header-line 1"]);
    assert_eq!(parse(years, &options(|it| it.header_line = Some(1))).columns, ["x", "2020"]);
    let by_year = options(|it| it.columns = names(&["2019", "2020"]));
    assert_eq!(coordinates(&parse("name,2019,2020\na,1,2\n", &by_year)), [1.0, 2.0]);
    for titled in ["Depth of wells\nx\n1\n2\n", "Wells\n\nx\n1\n2\n"] {
        assert_eq!(parse(titled, &plain()).columns, ["x"]);
    }
    let bare = parse("1,2,a\n3,4,b\n", &options(|it| it.groups = names(&["3"])));
    assert_eq!(coordinates(&bare), [1.0, 2.0, 3.0, 4.0]);
    assert_warns(&bare, "--header-line 1");

    let cyrillic = b"x,area\n1,\xe4\xe0\n";
    assert_warns(&parse(cyrillic, &by_area()), "--encoding");
    let mut labelled = by_area();
    labelled.encoding = Some("windows-1251".to_owned());
    assert_eq!(parse(cyrillic, &labelled).instance.groups().get(0).name(), "да");
}

#[test]
fn columns_go_by_name_or_number() {
    let file = "score,Age Now,score\n1,30,7\n2,41,9\n";
    let choosing = |columns: &[&str]| options(|it| it.columns = names(columns));
    refuse(file, &choosing(&["score"]), &["`score` names columns 1 and 3"]);
    refuse(file, &choosing(&["height"]), &["no column `height`", "Age Now"]);
    refuse(file, &choosing(&["2", "age now"]), &["twice"]);
    assert_eq!(coordinates(&parse(file, &choosing(&["3", "age_now"]))), [7.0, 30.0, 9.0, 41.0]);
}

#[test]
fn weights_groups_and_objectives() {
    let file = "x,n,sex,band\n0,3,f,1\n10,1,f,2\n20,2,m,2\n";
    let reading = |objective| {
        options(|it| {
            (it.groups, it.weight) = (names(&["sex", "band"]), Some("n".to_owned()));
            it.objective = objective;
        })
    };
    let costs = |objective| parse(file, &reading(objective)).instance.group_costs(&[0]);
    assert_eq!(costs(Some(Objective::Total)), [10.0, 40.0, 0.0, 50.0]);
    assert_eq!(costs(None)[..3], [2.5, 20.0, 0.0]);
    assert_eq!(costs(Some(Objective::Radius)), [0.0, 10.0, 40.0]);
    let data = parse(file, &reading(None));
    let groups: Vec<_> = data.instance.groups().iter().map(|group| group.name()).collect();
    assert_eq!(groups, ["sex=f", "sex=m", "band=1", "band=2"]);
    assert_eq!(data.columns, ["x"]);
    refuse(file.replace("20,2", "20,-2"), &reading(None), &["line 4", "column `n`", "negative"]);
    refuse(file.replace("20,2", "20,0"), &reading(None), &["line 4", "`sex=m` is empty"]);
}

#[test]
fn candidates_are_matched_by_name_and_scaled_as_the_points_are() {
    let folder = Folder::new();
    folder
        .write("sites.csv", "site;C;rent;X\nA;0,1;9;5\nB;0,1;9;2\n")
        .write("bad.csv", "x,c\n1,\n");
    let reading =
        |name| options(|it| (it.standardize, it.candidates) = (true, Some(folder.path(name))));
    let file = "x,c\n1,0.1\n3,0.1\n1,0.1\n3,0.1\n";
    let data = parse(file, &reading("sites.csv"));
    assert_eq!(coordinates(&data)[..4], [-1.0, 0.0, 1.0, 0.0]);
    let candidates = data.instance.space().geometry().unwrap().candidates();
    assert_eq!(candidates.values(), [3.0, 0.0, 0.0, 0.0]);
    refuse(file, &reading("bad.csv"), &["bad.csv, line 2, column `c`"]);
    refuse(file, &reading("absent.csv"), &["absent.csv", "cannot read"]);
}

#[test]
fn options_survive_being_stored() {
    let chosen = options(|it| {
        (it.metric, it.round) = ("l3".parse().ok(), "floor".parse().ok());
        (it.groups, it.format) = (names(&["a"]), Some(read::Format::Tsv));
    });
    let stored = serde_json::to_string(&chosen).unwrap();
    assert_eq!(stored, r#"{"format":"tsv","k":1,"metric":"l3","round":"floor","groups":["a"]}"#);
    assert_eq!(serde_json::from_str::<Options>(&stored).unwrap(), chosen);
}
