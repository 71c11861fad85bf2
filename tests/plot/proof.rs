//! The figure of a proof.

use crate::common::Folder;
use crate::picture::{Picture, assert_told_apart};

/// x·(1 − x) + y ≤ 1.5. Intervals show it where y ≤ 1/2 and where x ≤ 1/4; the rest needs a tangent.
const CERTIFICATE: &str = "rkz proof 1
claim
var x in [0, 1]
var y in [0, 1]
show x*(1 - x) + y <= 1.5
end claim
precision 64
tree goal 0
split 1 1/2
range
split 0 1/4
range
split 0 1/2
linear 1 @ 512 512
face 1 hi
range
end
";

#[test]
fn each_box_has_the_colour_of_its_rule() {
    let folder = Folder::new();
    let picture = Picture::of(folder.write("a.cert", CERTIFICATE), "proof a.cert");
    let [range, linear, face] =
        ["range:", "linear, on the goal", "face:"].map(|it| picture.key(it));
    assert_told_apart(&[range, linear, face]);
    let boxes = [
        ([0.4, 0.49], range),
        ([0.24, 0.8], range),
        ([0.26, 0.51], linear),
        ([0.8, 0.8], face),
        ([0.8, 1.0], range),
    ];
    let swapped = Picture::of(&folder, "proof a.cert --axes y,X");
    for ([x, y], color) in boxes {
        assert_eq!(picture.color(0, [x, y]), color, "{x}, {y}");
        assert_eq!(swapped.color(0, [y, x]), color, "{x}, {y}");
    }
    picture.says("4 leaves").says("interval evaluation (3)").assert_equal_scales(&[0]);
    assert_eq!(Picture::of(&folder, "proof a.cert --axes x").color(0, [0.3, 3.0]), linear);
}

#[test]
fn an_invalid_certificate_is_not_drawn() {
    let folder = Folder::new();
    folder.write("false.cert", CERTIFICATE.replace("1.5", "1.2"));
    folder.write("short.cert", CERTIFICATE.replace("range\nend", "end"));
    folder.rkz("plot proof false.cert -o a.svg").exits(1).says("false.cert: invalid: line 10");
    folder.rkz("plot proof short.cert -o a.svg").exits(1).says("invalid");
    assert!(!folder.path("a.svg").exists());
}

#[test]
fn a_theorem_offers_its_trees_and_the_largest_is_the_default() {
    let folder = Folder::new();
    folder.rkz("certify -o gamma.cert").exits(0);
    let picture = Picture::of(&folder, "proof gamma.cert");
    picture.says("Case 2").says("4 dimensions").assert_star(1, [0.047_477_4, 0.015_681_1]);
    picture.assert_equal_scales(&[0, 1]);
    Picture::of(&folder, "proof gamma.cert --axes cx,cy").assert_star(1, [0.82, 0.572_363_5]);
    Picture::of(&folder, "proof gamma.cert --tree 1").says("Case 1").says("halvings");
    folder.rkz("plot proof gamma.cert --tree 99 -o a.svg").exits(2).says("tree 1: Case 1");
    folder.rkz("plot proof gamma.cert --axes px,z -o a.svg").exits(2).says("px, py, cx, cy");
    folder.rkz("plot proof gamma.cert --axes px,px -o a.svg").exits(2).says("two different");
}

#[test]
fn a_counterexample_has_no_boxes() {
    let folder = Folder::new();
    folder
        .write("a.claim", "var x in [0, 1]\nshow x <= 0.5\n")
        .rkz("prove a.claim -o a.cert")
        .exits(1);
    folder.rkz("plot proof a.cert -o a.svg").exits(2).says("no boxes");
}

#[test]
fn a_large_tree_makes_a_small_file() {
    fn tree(corner: [u32; 2], side: [u32; 2], steps: &mut String) {
        let axis = usize::from(side[1] > side[0]);
        if side[axis] == 1 {
            return steps.push_str("range\n");
        }
        let (mut half, mut middle) = (side, corner);
        half[axis] /= 2;
        middle[axis] += half[axis];
        steps.push_str(&format!("split {axis} {}\n", middle[axis]));
        tree(corner, half, steps);
        tree(middle, half, steps);
    }
    let mut steps = String::new();
    tree([0, 0], [256, 256], &mut steps);
    let claim = "var x in [0, 256]\nvar y in [0, 256]\nshow x + y >= -1";
    let text =
        format!("rkz proof 1\nclaim\n{claim}\nend claim\nprecision 64\ntree goal 0\n{steps}end\n");
    let picture = Picture::of(Folder::new().write("a.cert", text), "proof a.cert");
    picture.says("65,536 leaves").says("drawn as one");
    for step in 0..250 {
        let point = [f64::from(step) + 0.5, f64::from(step * 7 % 256) + 0.5];
        assert_eq!(picture.color(0, point), picture.key("range:"), "a hole at {point:?}");
    }
}
