//! The file readers.

mod columns;
#[path = "../common/mod.rs"]
mod common;
mod containers;
mod distances;
mod formats;
mod tables;

use rkz::read::{self, Data, Format, Options};

/// The options with k = 1, after `change`.
fn options(change: impl FnOnce(&mut Options)) -> Options {
    let mut options = Options::default();
    options.k = Some(1);
    change(&mut options);
    options
}

fn names(names: &[&str]) -> Vec<String> {
    names.iter().map(|&name| name.to_owned()).collect()
}

#[track_caller]
fn parse(file: impl AsRef<[u8]>, options: &Options) -> Data {
    let file = file.as_ref();
    read::from_bytes(file, options)
        .unwrap_or_else(|error| panic!("{error}\n{}", String::from_utf8_lossy(file)))
}

/// Asserts that reading fails with a message that holds each of `parts`.
#[track_caller]
fn refuse(file: impl AsRef<[u8]>, options: &Options, parts: &[&str]) {
    let shown = String::from_utf8_lossy(file.as_ref());
    let Err(error) = read::from_bytes(file.as_ref(), options) else { panic!("accepted:\n{shown}") };
    for part in parts {
        assert!(error.to_string().contains(part), "no {part:?} in: {error}\n{shown}");
    }
}

#[track_caller]
fn assert_warns(data: &Data, part: &str) {
    assert!(data.warnings.iter().any(|it| it.contains(part)), "no {part:?} in {:?}", data.warnings);
}

fn coordinates(data: &Data) -> &[f64] {
    data.instance.space().geometry().unwrap().clients().values()
}

mod damage {
    use proptest::prelude::*;
    use proptest::sample::{Index, select};
    use proptest::test_runner::RngSeed;

    use super::*;

    const FILES: [&str; 12] = [
        ",a,b,c\na,0,,\nb,1,0,\nc,2,3,0\n",
        "0\n1 0\n2 3 0\n4 5 6 0\n",
        "from,to,km\na,b,1\na,c,NA\nb,c,2\nb,a,3\n",
        "id,lat,lon\n01,10,179\n02,-5,-179\n",
        r#"[{"x":1,"y":[2,3]},{"x":4,"y":[5,6]}]"#,
        r#"{"type":"Feature","geometry":{"type":"Point","coordinates":[1,2]}}"#,
        "x,y,g\n1.5,2,\"a\"\n3,4,b\n",
        "Title\n\nx;y\n1,5;2\n3;4\n",
        "3 2 1\n1 2 5\n2 3 4\n",
        "DIMENSION: 2\nEDGE_WEIGHT_TYPE: GEO\nNODE_COORD_SECTION\n1 1 2\n2 3 4\nEOF\n",
        "DIMENSION: 2\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: UPPER_ROW\nEDGE_WEIGHT_SECTION\n7",
        r#"{"k":1,"points":[[0,1],[2,3]],"groups":[{"members":[0,1],"weights":[1,2]}]}"#,
    ];
    const PIECES: [&str; 16] =
        ["", "\"", ",", ";", "\n", "\r", " ", "\t", "#", "# ", "-", "0", "é", "1e999", "[]", ":"];

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 40_000,
            rng_seed: RngSeed::Fixed(0),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn a_damaged_file_is_refused_or_gives_an_instance_that_round_trips(
            file in select(&FILES[..]),
            format in select(&[None, None, Some(Format::Matrix), Some(Format::Pairs)][..]),
            edits in prop::collection::vec((any::<Index>(), 0..6usize, select(&PIECES[..])), 1..5),
        ) {
            let mut bytes = file.as_bytes().to_vec();
            for (place, length, piece) in edits {
                let start = place.index(bytes.len() + 1);
                bytes.splice(start..bytes.len().min(start + length), piece.bytes());
            }
            if let Ok(data) = read::from_bytes(&bytes, &options(|it| it.format = format)) {
                let again = parse(read::to_json(&data.instance), &Options::default());
                prop_assert_eq!(again.instance, data.instance);
            }
        }
    }
}
