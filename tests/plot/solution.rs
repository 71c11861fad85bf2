//! The figure of a solution.

use itertools::Itertools;

use crate::common::Folder;
use crate::picture::{Picture, Pixels, WHITE};

const TABLE: &str = "x,y,g\n0,0,west\n0,3,west\n0,-3,west\n10,0,east\n10,1,east\n10,-1,east\n";

#[test]
fn points_centres_and_costs_are_where_they_belong() {
    let folder = Folder::new();
    let picture = Picture::of(folder.write("a.csv", TABLE), "solution a.csv -k 2 --group g");
    let (west, east) = (picture.color(0, [0.0, 3.0]), picture.color(0, [10.0, -1.0]));
    assert!([west, east, WHITE].iter().all_unique());
    assert_eq!(picture.color(0, [0.0, -3.0]), west);
    picture.assert_star(0, [0.0, 0.0]);
    picture.assert_star(0, [10.0, 0.0]);
    picture.assert_equal_scales(&[0]);
    // The bars end at the average distances 2 and 2/3.
    let bars =
        [([1.95, 0.63], west), ([2.05, 0.63], WHITE), ([0.65, 0.19], east), ([0.69, 0.19], WHITE)];
    assert_eq!(bars.map(|(point, _)| picture.color(1, point)), bars.map(|(_, color)| color));
    picture.says("0.66667").says("these centres are optimal");
}

#[test]
fn given_centres_are_drawn_with_no_claim_about_the_optimum() {
    let folder = Folder::new();
    let picture =
        Picture::of(folder.write("a.csv", TABLE), "solution a.csv --centers 1,4 --group g");
    picture.assert_star(0, [0.0, 3.0]);
    assert_eq!(picture.report["cost"], 3.0);
    assert!(!picture.text().contains("bound"));
    assert!(!Picture::of(&folder, "solution a.csv -k 2 --open 1").text().contains("bound"));
    folder.rkz("plot solution a.csv --centers 1,9 -o a.svg").exits(2).says("--centers");
    folder.rkz("plot solution a.csv --centers 1,2 -k 3 -o a.svg").exits(2).says("--centers");
}

#[test]
fn names_stay_text() {
    let names = ["<b>&amp;</b>", "=SUM(A1)", "$x$", "]]>", "bell\u{7}", &"long".repeat(200)];
    let rows = names.iter().enumerate().map(|(row, name)| format!("{row},{},{name}\n", row % 3));
    let folder = Folder::new();
    folder.write("a.csv", format!("<x>,y,g\n{}", rows.collect::<String>()));
    let picture = Picture::of(&folder, "solution a.csv -k 2 --group g");
    names[..4].iter().for_each(|name| _ = picture.says(name));
    picture.says("<x>").says("…");
    assert!(!folder.read("figure.svg").contains('\u{7}'));
    folder.write("b.csv", "x,y,g\n0,0,北\n1,1,a\n");
    folder.rkz("plot solution b.csv -k 1 --group g -o a.png --dpi 50").exits(0).says("lacks 北");
}

#[test]
fn more_dimensions_are_projected() {
    // The points lie in a plane whose axes are (3, 4, 0)/5 and (0, 0, 1).
    let folder = Folder::new();
    folder.write("a.csv", "a,b,c\n3,4,0\n-3,-4,0\n0,0,2\n0,0,-2\n");
    let picture = Picture::of(&folder, "solution a.csv --centers 0,2");
    picture.assert_star(0, [5.0, 0.0]);
    picture.assert_star(0, [0.0, 2.0]);
    picture.says("principal component 1 (86% of the variance)").says("projection");
    Picture::of(&folder, "solution a.csv --centers 0 --axes c,2").assert_star(0, [0.0, 4.0]);
    folder.rkz("plot solution a.csv -k 1 --axes a,d -o a.svg").exits(2).says("a, b, c");
}

#[test]
fn a_line_and_a_matrix_get_a_row_for_each_group() {
    let folder = Folder::new();
    folder.write("a.csv", "v,g\n1,a\n2,a\n9,b\n");
    let picture = Picture::of(&folder, "solution a.csv --centers 0 --group g");
    let is_drawn = |picture: &Picture, x: f64, row: f64| {
        (-30..=30).any(|step| picture.color(0, [x, f64::from(step) / 100.0 - row]) != WHITE)
    };
    assert!(
        is_drawn(&picture, 2.0, 0.0)
            && is_drawn(&picture, 9.0, 1.0)
            && !is_drawn(&picture, 9.0, 0.0)
    );
    folder.write(
        "a.json",
        r#"{"k": 1, "distances": [[1, 7], [4, 7]], "groups": [{"members": [0, 1]}]}"#,
    );
    let picture = Picture::of(&folder, "solution a.json");
    assert!(
        is_drawn(picture.says("distance to the nearest centre"), 4.0, 0.0)
            && !is_drawn(&picture, 3.0, 0.0)
    );
    folder.rkz("plot solution a.json --axes 1 -o a.svg").exits(2).says("no coordinates");
}

#[test]
fn awkward_ranges_get_true_axes() {
    let folder = Folder::new();
    let draw = |rows: &str| {
        Picture::of(folder.write("a.csv", format!("x,y\n{rows}")), "solution a.csv --centers 0")
    };
    draw("5,5\n5,5\n").assert_star(0, [5.0, 5.0]);
    draw("0,0\n").assert_star(0, [0.0, 0.0]);
    draw("1000000000.001,1e-9\n1000000000.004,-2e-9\n")
        .says("x − 1000000000")
        .says("y (×10⁻¹⁰)")
        .says("different scales");
    draw("-1e90,1e90\n1e90,-1e90\n").says("×10⁸⁹");
    draw("-654321,-654321\n-123456,-123456\n").says("−400000");
}

#[test]
fn a_hundred_thousand_points_in_many_groups_keep_their_outlier() {
    let place = |row: u32, step: f64| (f64::from(row) * step).fract();
    let rows = (0..100_000)
        .map(|row| format!("{},{},g{}\n", place(row, 0.754_877), place(row, 0.569_84), row % 40));
    let folder = Folder::new();
    folder.write("a.csv", format!("x,y,g\n{}1.3,1.3,g7\n", rows.collect::<String>()));
    let picture = Picture::of(&folder, "solution a.csv --centers 1,2,3 --group g");
    picture.says("100,001 points").says("34 other groups").says("The worst 10 of 40 groups");
    assert_ne!(picture.color(0, [1.3, 1.3]), WHITE);
    folder.rkz("plot solution a.csv --centers 1,2,3 --group g -o a.png").exits(0);
    assert_ne!(Pixels::read(&folder.path("a.png")).at(picture.place(0, [1.3, 1.3])), WHITE);
}
