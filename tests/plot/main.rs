//! What `rkz plot` draws, read back from its files.

mod claim;
#[path = "../common/mod.rs"]
mod common;
mod gamma;
mod pdf;
mod picture;
mod proof;
mod solution;
mod sweep;

use common::Folder;
use itertools::Itertools;
use picture::{Picture, Pixels};

#[test]
fn the_closure_shows_its_parts_and_their_costs() {
    let picture = Picture::of(&Folder::new(), "closure");
    picture.assert_equal_scales(&[0, 1]);
    picture.says("the optimum: cost 1").says("B: cost 1").says("cl(B): cost 2.8229");
    let alpha = (7f64.sqrt() - 1.0) / 2.0;
    // The decoy that keeps o out of the closure, and a midpoint that is sent to it.
    assert_eq!(picture.color(1, [-alpha, 0.01]), picture.key("adds to"));
    assert!(picture.has_line(1, [-alpha / 2.0, 0.0], [-alpha, 0.0]));
    assert!(picture.has_line(1, [1.0, 0.0], [-alpha, 0.0]));
    assert!(picture.has_line(0, [6.0, 0.0], [7.0, 0.0]));
    picture.assert_star(0, [0.0, 0.0]);
    picture.assert_star(0, [6.0, 0.0]);
}

#[test]
fn all_writes_each_kind_in_each_format() {
    let folder = Folder::new();
    let written = folder.rkz("plot all -o new/figures --json").exits(0).json();
    let figures = written["figures"].as_array().unwrap();
    assert_eq!(figures.len(), 12);
    for (pair, pdf) in figures.chunks(2).zip_eq(written["pdfs"].as_array().unwrap()) {
        let picture = Picture::read(&folder, pair[0].clone());
        let pixels = Pixels::read(&folder.path(pair[1]["file"].as_str().unwrap()));
        assert_eq!(pixels.width, 1950);
        picture.assert_looks_like(&pixels);
        pdf::assert_looks_like(&folder, pdf["file"].as_str().unwrap(), &pixels);
    }
}

#[test]
fn bad_requests_are_refused_and_write_nothing() {
    let folder = Folder::new();
    folder.rkz("plot closure -o a.eps").exits(2).says(".svg, .pdf or .png");
    folder.rkz("plot closure -o missing/a.svg").exits(2).says("cannot write");
    folder.rkz("plot regions --alpha 1 -o a.svg").exits(2).says("alpha must lie");
    folder.rkz("plot ratio --beta -0.1 -o a.svg").exits(2).says("beta must lie");
    folder.rkz("plot tradeoff --beta .1,.2,.3,.4,.5,.6,.7 -o a.svg").exits(2).says("room for 6");
    folder.rkz("plot regions --time-limit 0 -o a.svg").exits(3).says("not certified");
    assert_eq!(std::fs::read_dir(folder.path("")).unwrap().count(), 0);
}
