//! The anytime search, solution certificates and `rkz evaluate`.

#[path = "../common/mod.rs"]
mod common;

mod anytime;
mod certificates;
mod evaluate;
mod exactness;
mod instances;
mod many_centers;
mod many_groups;
mod validation;

#[test]
fn the_certificate_and_the_assignments_cannot_share_a_file() {
    let folder = common::Folder::new();
    folder.write("a.csv", "x\n0\n1\n");
    for command in ["solve a.csv -k 1", "evaluate a.csv --centers 0"] {
        folder.rkz(&format!("{command} -o out --assignments ./out")).exits(2).says("the same file");
        assert!(!folder.path("out").exists());
    }
}
