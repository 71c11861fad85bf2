//! Matrices and lists of pairs.

use itertools::{Itertools, iproduct};
use rkz::read::{Data, Format, Options};

use crate::common::Folder;
use crate::{assert_warns, names, options, parse, refuse};

const FAR: f64 = f64::INFINITY;
const TOWNS: [&str; 4] = ["Ayr", "New Ross", "Cork", "Dax"];
const SQUARE: [f64; 16] = [0., 9., 4.5, 16., 9., 0., 7., 21., 4.5, 7., 0., 3., 16., 21., 3., 0.];

fn plain() -> Options {
    options(|_| {})
}

fn shaped(format: Format) -> Options {
    options(|it| it.format = Some(format))
}

fn distances(data: &Data) -> Vec<f64> {
    let instance = &data.instance;
    assert!(instance.space().geometry().is_none(), "read as points: {:?}", data.columns);
    let pairs = iproduct!(0..instance.client_count(), 0..instance.candidate_count());
    pairs.map(|(client, site)| instance.distance(client, site)).collect()
}

#[test]
fn a_square_matrix_or_its_triangle_needs_no_flag() {
    let full = ",Ayr,New Ross,Cork,Dax\nAyr,0,9,4.5,16\nNew Ross,9,0,7,21\nCork,4.5,7,0,3\nDax,16,21,3,0\n";
    let labelled = [
        full.to_owned(),
        format!("from/to{full}"),
        format!("Road distances, 2024\n\n{full}"),
        format!("# km\n{}", full.replace(',', ";").replace('.', ",")),
        full.replace(",0,", ",-,").replace(",0\n", ",-\n"),
        full.replace(",0,", ",,").replace(",0\n", ",\n"),
        full.replace('\n', ",\r\n"),
        full[1..].replace(',', "\t"),
        "Ayr \"New Ross\" Cork Dax\nAyr 0 9 4.5 16\n\"New Ross\" 9 0 7 21\nCork 4.5 7 0 3\nDax 16 21 3 0\n".to_owned(),
        "Ayr,New Ross,Cork,Dax\n0,9,4.5,16\n9,0,7,21\n4.5,7,0,3\n16,21,3,0\n".to_owned(),
        "Ayr,0,9,4.5,16\nNew Ross,9,0,7,21\nCork,4.5,7,0,3\nDax,16,21,3,0\n".to_owned(),
        ",Ayr,New Ross,Cork,Dax\nAyr,0\nNew Ross,9,0\nCork,4.5,7,0\nDax,16,21,3,0\n".to_owned(),
        ",Ayr,New Ross,Cork,Dax\nAyr,0,9,4.5,16\nNew Ross,NA,0,7,21\nCork,NA,NA,0,3\nDax,NA,NA,NA,0\n".to_owned(),
        ",Ayr,New Ross,Cork,Dax\nAyr,0,9,4.5,16\nNew Ross,0,0,7,21\nCork,0,0,0,3\nDax,0,0,0,0\n".to_owned(),
        ",Ayr,New Ross,Cork,Dax\nAyr,0,9,4.5,16\nNew Ross,0,7,21\nCork,0,3\nDax,0\n".to_owned(),
        ",Ayr,New Ross,Cork,Dax\nAyr,,,,\nNew Ross,9,,,\nCork,4.5,7,,\nDax,16,21,3,\n".to_owned(),
        ",Ayr,New Ross,Cork\nNew Ross,9,,\nCork,4.5,7,\nDax,16,21,3\n".to_owned(),
        "Ayr,New Ross,Cork,Dax,\n0,9,4.5,16,Ayr\n9,0,7,21,New Ross\n4.5,7,0,3,Cork\n16,21,3,0,Dax\n".to_owned(),
        "4\nAyr,0\nNew Ross,9,0\nCork,4.5,7,0\nDax,16,21,3,0\n".to_owned(),
    ];
    for file in labelled {
        let data = parse(&file, &plain());
        assert_eq!((data.format, distances(&data)), (Format::Matrix, SQUARE.to_vec()), "{file}");
        assert_eq!(data.candidate_names, TOWNS, "{file}");
        assert_eq!(parse(&file, &shaped(Format::Matrix)).instance, data.instance, "{file}");
    }
    for file in [
        "0,9,4.5,16\n9,0,7,21\n4.5,7,0,3\n16,21,3,0\n",
        "0 9 4.5 16\n9 0 7 21\n4.5 7 0 3\n16 21 3 0\n",
        "0\n9 0\n4.5 7 0\n16 21 3 0\n",
        ",9,4.5,16\n9,,7,21\n4.5,7,,3\n16,21,3,\n",
        "0,1,2,3\n0,9,4.5,16\n9,0,7,21\n4.5,7,0,3\n16,21,3,0\n",
        ",0,1,2,3\n0,0,9,4.5,16\n1,9,0,7,21\n2,4.5,7,0,3\n3,16,21,3,0\n",
        "zip,02139,10001,60601,94110\n02139,0,9,4.5,16\n10001,9,0,7,21\n60601,4.5,7,0,3\n94110,16,21,3,0\n",
        "\"\",\"V1\",\"V2\",\"V3\",\"V4\"\n\"1\",0,9,4.5,16\n\"2\",9,0,7,21\n\"3\",4.5,7,0,3\n\"4\",16,21,3,0\n",
        &full.replacen("New Ross", "New.Ross", 1),
        "[[0, 9, 4.5, 16], [9, 0, 7, 21], [4.5, 7, 0, 3], [16, 21, 3, 0]]",
    ] {
        assert_eq!(distances(&parse(file, &plain())), SQUARE, "{file}");
    }
}

#[test]
fn what_may_be_a_matrix_is_refused_with_the_flag_that_reads_it() {
    for (file, expected) in [
        ("9\n4.5 7\n16 21 3\n", &SQUARE[..]),
        (",a,b,c,d\ne,0\nb,9,0\nc,4.5,7,0\nd,16,21,3,0\n", &SQUARE),
        ("9,4.5,16\n7,21\n3\n", &SQUARE),
        ("Ayr\nRoss 9\nCork 4.5 7\nDax 16 21 3\n", &SQUARE),
        ("0 1 2\n1 0 3\n2 3 0\n", &[0., 1., 2., 1., 0., 3., 2., 3., 0.]),
        (
            "0,1,2,3\n4,0,5,6\n7,8,0,9\n1,2,3,0\n",
            &[0., 1., 2., 3., 4., 0., 5., 6., 7., 8., 0., 9., 1., 2., 3., 0.],
        ),
        (",a,b\na,2,5\nb,6,3\n", &[2., 5., 6., 3.]),
        (
            "town,Cork,Dax\nAyr,4,16\nRoss,7,21\nCork,0,3\nDax,3,0\n",
            &[4., 16., 7., 21., 0., 3., 3., 0.],
        ),
        ("ward,Depot 1,Depot 2\nn,1,inf\ns,,2\ne,3,∞\n", &[1., FAR, FAR, 2., 3., FAR]),
        (
            "tract,minutes to Ayr,minutes to Dax\n11,1,5\n17,4,2\n12,3,3\n",
            &[1., 5., 4., 2., 3., 3.],
        ),
        ("farm,Ayr,Cork,Dax\nHill,1,5,NA\nVale,4,2,3\n", &[1., 5., FAR, 4., 2., 3.]),
    ] {
        refuse(file, &plain(), &["--format matrix"]);
        assert_eq!(distances(&parse(file, &shaped(Format::Matrix))), expected, "{file}");
    }
    let complete = "farm,Ayr,Cork,Dax\nHill,1,5,6\nVale,4,2,3\n";
    assert_warns(&parse(complete, &plain()), "--format matrix");
    assert!(parse(complete, &shaped(Format::Points)).warnings.is_empty());
}

#[test]
fn points_that_happen_to_be_square_stay_points() {
    for file in [
        "x,y,z\n0,1,2\n1,0,3\n2,3,0\n",
        "x1,x2,x3,x4\n0,1,2,3\n1,0,3,4\n2,3,0,5\n3,4,5,0\n",
        "name,x,y\na,0,1\nb,1,0\n",
        "0,1\n1,0\n",
        "1,2,3,4\n2,1,5,6\n3,5,1,7\n4,6,7,1\n",
        "a,b,c,d\n0,0,0,1\n0,0,1,0\n0,1,0,0\n1,0,0,0\n",
        "age,height,mass\n0,50,3\n30,0,70\n40,180,0\n",
        "x,y,height\n0,0,5\n0,1,6\n1,0,7\n1,1,8\n2,0,1\n2,1,3\n",
        "shop,sex,age,spend\na,f,20,5\na,m,30,6\nb,f,25,7\nb,m,35,8\n",
    ] {
        let data = parse(file, &plain());
        assert!(data.instance.space().geometry().is_some(), "{file}");
    }
    let matrix = ",a,b\na,0,5\nb,5,0\n";
    for change in [
        |it: &mut Options| it.metric = "l2".parse().ok(),
        |it: &mut Options| it.columns = names(&["a", "b"]),
    ] {
        assert_eq!(parse(matrix, &options(change)).columns, ["a", "b"]);
    }
}

#[test]
fn a_matrix_has_weights_and_groups_beside_its_sites() {
    let file = "ward,people,Ayr,side,Dax\nn,10,1,w,5\ns,2,4,e,2\ne,3,6,e,1\n";
    let mut reading = shaped(Format::Matrix);
    let data = parse(file, &reading);
    assert_eq!(data.candidate_names, ["Ayr", "Dax"]);
    assert_warns(&data, "--weight people");
    (reading.weight, reading.groups) = (Some("people".to_owned()), names(&["side"]));
    assert_eq!(parse(file, &reading).instance.group_costs(&[0]), [0.4 * 4.0 + 0.6 * 6.0, 1.0]);
    reading.columns = names(&["Dax"]);
    assert_eq!(distances(&parse(file, &reading)), [5.0, 2.0, 1.0]);
}

#[test]
fn a_faulty_matrix_is_refused_with_its_place() {
    let matrix = shaped(Format::Matrix);
    refuse(",a,b\nn,1,-1\ns,2,3\n", &matrix, &["line 2, column `b`", "negative"]);
    refuse(",a,b\nn,1,far\ns,2,3\n", &matrix, &["line 2, column `b`", "not a number"]);
    refuse(",a,b,c\nn,1,2,3\ns,2\ne,1,2,3\n", &matrix, &["line 3", "ragged"]);
    refuse(",24,30\n11,15,40\n7,8,9\n", &matrix, &["line 1", "--header-line"]);
    let cut_off = ",a,b\nn,1,2\ns,NA,\n";
    refuse(cut_off, &matrix, &["line 3", "no site reaches client `s`"]);
    let dropped =
        parse(cut_off, &options(|it| (it.format, it.drop_missing) = (Some(Format::Matrix), true)));
    assert_eq!(dropped.client_names, ["n"]);
    assert_warns(&dropped, "`s`");
    let measured = options(|it| (it.format, it.metric) = (Some(Format::Matrix), "l1".parse().ok()));
    refuse(",a,b\nn,1,2\n", &measured, &["--metric"]);
    let one_way = options(|it| (it.format, it.symmetric) = (Some(Format::Matrix), Some(false)));
    assert_eq!(distances(&parse(",a,b\na,0,\nb,3,0\n", &one_way)), [0.0, FAR, 3.0, 0.0]);
}

const ROUTES: &str = "n,Ayr,1\nn,Dax,5\ns,Dax,2\ne,Ayr,6\ne,Dax,NA\ns,Ayr,4\n";
const ROUTE_DISTANCES: [f64; 6] = [1.0, 5.0, 4.0, 2.0, 6.0, FAR];

#[test]
fn a_list_of_pairs_with_plain_names_needs_no_flag() {
    for header in [
        "from_id,to_id,travel_time",
        "OriginID,DestinationID,Total_Kilometers",
        "customer,depot,cost",
        "von,nach,Minuten",
    ] {
        let data = parse(format!("{header}\n{ROUTES}"), &plain());
        assert_eq!(
            (data.format, distances(&data)),
            (Format::Pairs, ROUTE_DISTANCES.to_vec()),
            "{header}"
        );
        assert_eq!(
            (data.client_names, data.candidate_names),
            (names(&["n", "s", "e"]), names(&["Ayr", "Dax"]))
        );
    }
    let turned = ROUTES.lines().map(|line| line.rsplit(',').join(";")).join("\n");
    assert_eq!(
        distances(&parse(format!("km;facility;patient\n{turned}"), &plain())),
        ROUTE_DISTANCES
    );
    let records = r#"[{"src": 1, "dst": 1, "dist": 4}, {"src": 1, "dst": 2, "dist": null}, {"src": 2, "dst": 1, "dist": 3}, {"src": 2, "dst": 2, "dist": 1.125}]"#;
    assert_eq!(distances(&parse(records, &plain())), [4.0, FAR, 3.0, 1.125]);
}

#[test]
fn a_list_of_pairs_that_leaves_a_doubt_names_the_flags() {
    for header in ["", "Var1,Var2,value\n", "mistä,minne,aika\n", "origin,destination,passengers\n"]
    {
        let file = format!("{header}{ROUTES}");
        refuse(&file, &plain(), &["--format pairs", "--client"]);
        assert_eq!(distances(&parse(&file, &shaped(Format::Pairs))), ROUTE_DISTANCES, "{file}");
    }
    let two_costs = "from,to,km,minutes\nn,a,1,9\nn,b,2,8\ns,a,3,7\ns,b,4,6\n";
    refuse(two_costs, &plain(), &["--cost"]);
    refuse(two_costs, &shaped(Format::Pairs), &["--cost"]);
    assert_eq!(
        distances(&parse(two_costs, &options(|it| it.cost = Some("minutes".to_owned())))),
        [9.0, 8.0, 7.0, 6.0]
    );
    let outward = "origin,destination,km\nAyr,n,1\nAyr,s,4\nAyr,e,6\nDax,n,5\nDax,s,2\n";
    refuse(outward, &plain(), &["--client", "--site"]);
    assert_warns(&parse(outward, &shaped(Format::Pairs)), "--client destination --site origin");
    assert_eq!(
        distances(&parse(outward, &options(|it| it.site = Some("origin".to_owned())))),
        ROUTE_DISTANCES
    );
}

#[test]
fn pairs_among_the_same_places_are_completed() {
    let pairs = |keep: fn(usize, usize) -> bool| {
        let kept = iproduct!(0..4, 0..4).filter(|&(a, b)| keep(a, b));
        format!(
            "from,to,km\n{}",
            kept.map(|(a, b)| format!("{},{},{}\n", TOWNS[a], TOWNS[b], SQUARE[4 * a + b]))
                .join("")
        )
    };
    for keep in [|a, b| a < b, |a, b| a <= b, |a, b| a >= b, |_, _| true] {
        assert_eq!(distances(&parse(pairs(keep), &plain())), SQUARE, "{}", pairs(keep));
    }
    let both_ways = parse(pairs(|a, b| a != b), &plain());
    assert_eq!(both_ways.candidate_names, ["New Ross", "Cork", "Dax", "Ayr"]);
    assert_eq!(both_ways.instance.cost(&[3]), 29.5);
    let thinned = parse(pairs(|a, b| a < b && a + b != 4), &plain());
    assert_eq!((thinned.instance.distance(1, 0), thinned.instance.distance(3, 1)), (9.0, FAR));
    assert_warns(&thinned, "--directed");
    let ring = "from,to,km\na,b,1\nb,c,2\nc,d,3\nd,a,4\n";
    refuse(ring, &shaped(Format::Pairs), &["--symmetric", "--directed"]);
    let ring = |symmetric| {
        parse(
            ring,
            &options(|it| (it.format, it.symmetric) = (Some(Format::Pairs), Some(symmetric))),
        )
    };
    assert_eq!(distances(&ring(true))[..4], [0.0, 1.0, FAR, 4.0]);
    assert_eq!(distances(&ring(false))[..4], [1.0, FAR, FAR, 0.0]);
    // Clients and sites that are both numbered from 1 are not the same places.
    assert_eq!(
        distances(&parse("client,site,km\n1,1,5\n1,2,6\n2,2,7\n", &plain())),
        [5.0, 6.0, FAR, 7.0]
    );
}

#[test]
fn a_faulty_list_is_refused_with_its_place() {
    let file = |rows: &str| format!("from,to,km,people\nn,a,1,7\nn,b,2,7\ns,a,3,9\n{rows}");
    let weighted = options(|it| it.weight = Some("people".to_owned()));
    assert_eq!(parse(file("n,a,1,7\n"), &weighted).instance.cost(&[0]), 34.0);
    assert_warns(&parse(file(""), &plain()), "--weight people");
    refuse(file("n,a,5,7\n"), &weighted, &["line 5", "`n`, `a`", "line 2"]);
    refuse(file("s,b,5,8\n"), &weighted, &["line 5, column `people`", "line 4"]);
    refuse(file("s,,5,9\n"), &weighted, &["line 5, column `to`", "missing"]);
    refuse(file("s,b,-1,9\n"), &weighted, &["line 5, column `km`", "negative"]);
    refuse(file("w,b,inf,9\n"), &weighted, &["line 5", "no site reaches client `w`"]);
    assert_eq!(parse(file("w,b,inf,0\n"), &weighted).instance.cost(&[0]), 34.0);
}

#[test]
fn clients_are_matched_by_name() {
    let (folder, pairs) = (Folder::new(), format!("from,to,km\n{ROUTES}"));
    let with = |contents: &str| {
        folder.write("wards.csv", contents);
        options(|it| {
            (it.weight, it.groups) = (Some("people".to_owned()), names(&["side"]));
            (it.clients, it.objective) =
                (Some(folder.path("wards.csv")), Some(rkz::read::Objective::Total));
        })
    };
    let wards = "side;people;ward\nw;3;e\nw;10;n\nx;2;s\n";
    assert_eq!(parse(&pairs, &with(wards)).instance.group_costs(&[0]), [28.0, 8.0]);
    refuse(
        &pairs,
        &with(&wards.replace(";s\n", ";S\n")),
        &["wards.csv", "no row for 1 client", "`s`"],
    );
    refuse(&pairs, &with(&format!("{wards}x;1;s\n")), &["wards.csv, line 5", "twice"]);
    refuse(
        &pairs,
        &with(&format!("{wards}x;1;w\n")),
        &["wards.csv, line 5", "no site reaches", "`w`"],
    );
    let mut in_order = with(wards);
    in_order.format = Some(Format::Matrix);
    assert_eq!(parse("5,7\n4,2\n6,1\n", &in_order).instance.group_costs(&[0]), [55.0, 12.0]);
    refuse("5,7\n4,2\n", &in_order, &["2 rows", "this table 3"]);
    refuse("x,y\n1,2\n", &with(wards), &["--clients", "--format matrix"]);
}

#[test]
fn a_sparse_list_takes_no_room_for_the_pairs_that_it_lacks() {
    let rows = (0..200_000).map(|client| format!("c{client},s{},1\n", client / 2)).join("");
    let data = parse(format!("client,site,cost\n{rows}"), &shaped(Format::Pairs));
    assert_eq!((data.instance.client_count(), data.instance.candidate_count()), (200_000, 100_000));
    assert_eq!(data.instance.unreached(&(1..100_000).collect_vec()), [0, 1]);
}

#[test]
fn small_tables_of_whole_numbers_are_not_taken_for_distances() {
    use rand::{Rng, SeedableRng};
    let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(0);
    let mut doubted = 0;
    for _ in 0..3000 {
        let (rows, width, range) =
            (random.random_range(2..14), random.random_range(2..6), random.random_range(3..12));
        let header = ["a", "b", "c", "d", "e"][..width].join(",");
        let body = (0..rows)
            .map(|_| (0..width).map(|_| random.random_range(0..range)).join(","))
            .join("\n");
        match rkz::read::from_bytes(format!("{header}\n{body}").as_bytes(), &plain()) {
            Ok(data) => assert_eq!(data.columns.len(), width, "{body}"),
            Err(error) => doubted += usize::from(error.to_string().contains("--format points")),
        }
    }
    assert!(doubted <= 15, "{doubted} of 3000 were refused");
}

#[test]
fn numbers_as_labels_are_never_silently_distances_or_the_reverse() {
    let mut reading = shaped(Format::Matrix);
    assert_warns(&parse("near,far,mid\n1,9,3\n2,5,6\n3,5,6\n4,5,6\n", &reading), "`near`");
    assert_warns(&parse("town,a,b,visits\na,0,3,90\nb,3,0,70\n", &reading), "`visits`");
    reading.header_line = Some(1);
    for file in ["origin,101,102\n7,9,3\n8,5,6\n9,1,1\n", ",101,102\nn,9,3\ns,5,6\ne,1,1\n"] {
        refuse(file, &plain(), &["--format matrix --header-line"]);
        assert_eq!(distances(&parse(file, &reading)), [9.0, 3.0, 5.0, 6.0, 1.0, 1.0]);
    }
}
