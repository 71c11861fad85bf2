//! `plot sweep`.

use rkz::exact::{Rational, parse_number};

use crate::common::Folder;
use crate::picture::Picture;

fn folder(claim: &str) -> Folder {
    let folder = Folder::new();
    folder.write("a.claim", claim.replace("; ", "\n"));
    folder
}

fn enclosures(picture: &Picture) -> Vec<[Rational; 3]> {
    let steps = picture.report["certified"].as_array().unwrap().iter();
    let keys = ["at", "lower", "upper"];
    steps.map(|step| keys.map(|key| parse_number(step[key].as_str().unwrap()).unwrap())).collect()
}

#[test]
fn each_marker_stands_on_a_true_enclosure() {
    let folder = folder("const c = 1; const d = 0; var x in [-2, 2]; minimize x^2 - 2*c*x + d");
    let picture = Picture::of(&folder, "sweep a.claim --over c=-1..1 --steps 6 --set d=3");
    let steps = enclosures(&picture);
    assert_eq!(steps.len(), 7);
    for (index, [at, lower, upper]) in (0..).zip(steps) {
        let value: Rational = 3 - at.clone().square();
        assert!(at == Rational::from((index - 3, 3)) && lower <= value && value <= upper);
        assert!((upper - lower).to_f64() <= 3e-6);
        if at != 0 {
            assert_eq!(picture.color(0, [at.to_f64(), value.to_f64()]), picture.key("lower bound"));
        }
    }
    picture.says("The infimum of x^2 − 2·c·x + d").says("With d = 3").assert_star(0, [0.0, 3.0]);
}

#[test]
fn a_tiny_optimum_gets_the_digits_that_show_it() {
    let folder = folder("const c = 1; var x in [0, 3]; maximize 1e-11*(2*c*x - x^2)");
    let picture = Picture::of(&folder, "sweep a.claim --over c=1..2 --steps 2");
    assert!(enclosures(&picture).into_iter().all(|[_, lower, upper]| (upper - lower) < 1e-15));
}

#[test]
fn values_with_no_optimum_are_listed_and_not_joined() {
    let folder = folder("const c = 1; var x in [0, 2]; assume x >= c; maximize sqrt(x + c) + 1/c");
    let picture = Picture::of(&folder, "sweep a.claim --over c=-1..3 --steps 4");
    assert_eq!(enclosures(&picture).into_iter().map(|[at, ..]| at).collect::<Vec<_>>(), [1, 2]);
    let missed = &picture.report["uncertified"];
    assert_eq!(missed[0]["reason"], "line 4 is undefined at some point");
    assert_eq!(missed[2]["reason"], "the assumptions hold nowhere");
    picture.says("vacuous or undefined");

    folder.rkz("plot sweep a.claim --over c=3..4 -o b.svg").exits(1).says("hold nowhere");
    folder.rkz("plot sweep a.claim --over c=1..2 -o b.svg --time-limit 0").exits(3);
    folder.rkz("plot sweep a.claim --over k=1..2 -o b.svg").exits(2).says("no `const`");
    assert!(!folder.path("b.svg").exists());
}
