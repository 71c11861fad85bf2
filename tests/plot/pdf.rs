//! PDF files, as Poppler reads them.

use std::process::Command;

use itertools::iproduct;

use crate::common::Folder;
use crate::picture::Pixels;

fn poppler(folder: &Folder, tool: &str, arguments: &[&str]) -> String {
    let output = Command::new(tool).args(arguments).current_dir(folder.path("")).output();
    let output = output.unwrap_or_else(|error| panic!("{tool}: {error}; `make test` installs it"));
    assert!(output.status.success());
    assert_eq!(String::from_utf8_lossy(&output.stderr), "");
    String::from_utf8(output.stdout).unwrap()
}

/// Compares the mean colour of each square of 4 points, which is less than a letter.
pub fn assert_looks_like(folder: &Folder, file: &str, png: &Pixels) {
    poppler(folder, "pdftoppm", &["-png", "-r", "300", "-singlefile", file, "page"]);
    let page = Pixels::read(&folder.path("page.png"));
    assert!(page.width == png.width && page.height().abs_diff(png.height()) <= 1);
    let rows = png.height() * 468 / png.width / 4;
    for (column, row, channel) in iproduct!(0..468 / 4, 0..rows, 0..3) {
        let mean = |pixels: &Pixels| {
            let along = |square: usize, step: u8| 4.0 * square as f64 + f64::from(step) / 4.0;
            let places = iproduct!(0..16, 0..16).map(|(i, j)| [along(column, i), along(row, j)]);
            places.map(|place| f64::from(pixels.at(place)[channel])).sum::<f64>() / 256.0
        };
        let (theirs, ours) = (mean(&page), mean(png));
        assert!((theirs - ours).abs() < 40.0, "{file} at {column}, {row}: {theirs}, not {ours}");
    }
}

#[test]
fn the_text_can_be_copied_and_the_fonts_are_embedded() {
    let folder = Folder::new();
    folder.write("a.csv", "x,y,g\n0,0,Zürich (1\\\n1,0,東京\n0,2,東京\n");
    folder.rkz("plot solution a.csv -k 1 --group g -o a.pdf").exits(0).says("lacks 東京");
    let text = poppler(&folder, "pdftotext", &["a.pdf", "-"]);
    assert!(text.contains("Zürich (1\\") && text.contains("東京"), "{text}");

    folder.rkz("plot regions -o b.pdf").exits(0);
    let text = poppler(&folder, "pdftotext", &["b.pdf", "-"]);
    assert!(text.contains("α = 0.6, β = 0.05"), "{text}");
    let fonts = poppler(&folder, "pdffonts", &["b.pdf"]);
    let embedded = fonts.lines().skip(2).map(|line| line.contains("yes yes yes"));
    assert_eq!(embedded.collect::<Vec<_>>(), [true, true], "{fonts}");
    assert_eq!(poppler(&folder, "pdfimages", &["-list", "b.pdf"]).lines().count(), 2);
}
