//! Reads a figure back. Every figure that is read must also be fit to print.

use std::path::Path;

use ab_glyph::{Font, FontRef};
use itertools::{Itertools, iproduct};
use serde_json::Value;

use crate::common::Folder;

pub type Point = [f64; 2];
pub type Color = [u8; 3];
pub const WHITE: Color = [255; 3];

/// The units of an SVG in a point.
const UNITS: f64 = 20.0;
const FONT_SIZE: f64 = 8.0;

struct Shape {
    points: Vec<Point>,
    /// Lines have none.
    fill: Option<Color>,
}

#[derive(Debug)]
struct Label {
    text: String,
    /// The least and the greatest corner.
    corners: [Point; 2],
}

pub struct Picture {
    pub report: Value,
    shapes: Vec<Shape>,
    labels: Vec<Label>,
}

impl Picture {
    pub fn of(folder: &Folder, arguments: &str) -> Self {
        Self::read(
            folder,
            folder.rkz(&format!("plot {arguments} -o figure.svg --json")).exits(0).json(),
        )
    }

    pub fn read(folder: &Folder, report: Value) -> Self {
        let svg = folder.read(report["file"].as_str().unwrap());
        assert!(svg.len() < 1_000_000);
        let mut reader = quick_xml::Reader::from_str(&svg);
        while reader.read_event().unwrap() != quick_xml::events::Event::Eof {}
        let shapes = svg.lines().filter_map(shape).collect();
        let labels = svg.lines().filter(|line| line.starts_with("<text")).map(label).collect();
        let picture = Self { report, shapes, labels };
        picture.assert_legible();
        picture
    }

    fn assert_legible(&self) {
        let size = ["width", "height"].map(|key| self.report[key].as_f64().unwrap());
        for label @ Label { corners: [lo, hi], .. } in &self.labels {
            assert!(
                (0..2).all(|axis| lo[axis] >= 0.0 && hi[axis] <= size[axis]),
                "clipped: {label:?}"
            );
        }
        for [a, b] in self.labels.iter().array_combinations() {
            let apart = |axis: usize| {
                a.corners[1][axis] <= b.corners[0][axis] || b.corners[1][axis] <= a.corners[0][axis]
            };
            assert!(apart(0) || apart(1), "{a:?} overlaps {b:?}");
        }
    }

    /// A point's place on the page.
    pub fn place(&self, panel: usize, [x, y]: Point) -> Point {
        let panel = &self.report["panels"][panel];
        let along = |value: f64, axis: &str, ends: [&str; 2]| {
            let [lo, hi] = [0, 1].map(|end| panel[axis][end].as_f64().unwrap());
            let [from, to] = ends.map(|end| panel[end].as_f64().unwrap());
            from + (value - lo) / (hi - lo) * (to - from)
        };
        [along(x, "x", ["left", "right"]), along(y, "y", ["bottom", "top"])]
    }

    pub fn color(&self, panel: usize, point: Point) -> Color {
        self.color_on_page(self.place(panel, point))
    }

    fn color_on_page(&self, place: Point) -> Color {
        let covering = self.shapes.iter().rev().filter(|shape| encloses(&shape.points, place));
        covering.filter_map(|shape| shape.fill).next().unwrap()
    }

    /// The colour of the legend's key for the last line that holds `text`.
    pub fn key(&self, text: &str) -> Color {
        let [lo, hi] = self.find(text).corners;
        self.color_on_page([lo[0] - 13.0, lo[1].midpoint(hi[1])])
    }

    #[track_caller]
    fn find(&self, text: &str) -> &Label {
        let found = self.labels.iter().rfind(|label| label.text.contains(text));
        found.unwrap_or_else(|| panic!("no {text:?} in {:?}", self.text()))
    }

    pub fn text(&self) -> String {
        self.labels.iter().map(|label| &label.text).join(" ")
    }

    #[track_caller]
    pub fn says(&self, text: &str) -> &Self {
        assert!(self.text().contains(text), "no {text:?} in {:?}", self.text());
        self
    }

    /// Whether just this text stands within `reach` points of a place on the page.
    pub fn has_label(&self, text: &str, place: Point, reach: f64) -> bool {
        let middle = |label: &Label| centroid(&label.corners);
        self.labels.iter().any(|it| it.text == text && distance(middle(it), place) <= reach)
    }

    pub fn has_line(&self, panel: usize, from: Point, to: Point) -> bool {
        let ends = [from, to].map(|end| self.place(panel, end));
        let fits = |points: &[Point]| {
            points.len() == 2 && (0..2).all(|it| distance(points[it], ends[it]) < 0.2)
        };
        self.shapes.iter().any(|shape| shape.fill.is_none() && fits(&shape.points))
    }

    /// Whether some line has a corner near the point. The gaps between dashes are shorter.
    pub fn has_curve(&self, panel: usize, point: Point) -> bool {
        let lines =
            self.shapes.iter().filter(|shape| shape.fill.is_none() && shape.points.len() > 2);
        lines.flat_map(|line| &line.points).any(|&it| distance(it, self.place(panel, point)) < 1.5)
    }

    #[track_caller]
    pub fn assert_star(&self, panel: usize, point: Point) {
        let stars = self.shapes.iter().filter(|shape| shape.points.len() == 11);
        let mut centres = stars.map(|star| centroid(&star.points[1..]));
        assert!(
            centres.any(|it| distance(it, self.place(panel, point)) < 0.1),
            "no star at {point:?}"
        );
    }

    #[track_caller]
    pub fn assert_equal_scales(&self, panels: &[usize]) {
        for &panel in panels {
            let [origin, one] = [[0.0; 2], [1.0; 2]].map(|point| self.place(panel, point));
            assert!(((one[0] - origin[0]) / (origin[1] - one[1]) - 1.0).abs() < 1e-6);
        }
    }

    /// The PNG has the SVG's colours, and ink wherever the SVG has text.
    pub fn assert_looks_like(&self, pixels: &Pixels) {
        let places =
            iproduct!(1..46, 1..20).map(|(x, y)| [f64::from(x) * 10.1, f64::from(y) * 10.1]);
        let same = places.filter(|&place| pixels.at(place) == self.color_on_page(place)).count();
        assert!(same > 45 * 19 * 8 / 10, "{}: only {same} places agree", self.report["file"]);
        for label @ Label { corners: [lo, hi], .. } in &self.labels {
            let along =
                |axis: usize, step: u32| lo[axis] + (hi[axis] - lo[axis]) * f64::from(step) / 30.0;
            let mut places = iproduct!(0..30, 0..30).map(|(x, y)| [along(0, x), along(1, y)]);
            let is_ink = |place| {
                [[0; 3], WHITE].contains(&pixels.at(place))
                    && pixels.at(place) != self.color_on_page(place)
            };
            assert!(places.any(is_ink), "no ink for {label:?}");
        }
    }
}

pub struct Pixels {
    pub width: usize,
    bytes: Vec<u8>,
}

impl Pixels {
    pub fn read(path: &Path) -> Self {
        let file = std::fs::read(path).unwrap();
        assert!(file.len() < 1_000_000);
        let mut reader = png::Decoder::new(std::io::Cursor::new(file)).read_info().unwrap();
        let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
        Self { width: reader.next_frame(&mut bytes).unwrap().width as usize, bytes }
    }

    pub fn height(&self) -> usize {
        self.bytes.len() / 3 / self.width
    }

    pub fn at(&self, place: Point) -> Color {
        let [x, y] = place.map(|it| (it * self.width as f64 / 468.0) as usize);
        self.bytes[3 * (y * self.width + x)..][..3].try_into().unwrap()
    }
}

/// Asserts that the colours stay apart without red or green cones, by the model of Viénot,
/// Brettel and Mollon (1999).
#[track_caller]
pub fn assert_told_apart(colors: &[Color]) {
    for (red_share, [a, b]) in iproduct!([0.11238, 0.29275], colors.iter().array_combinations()) {
        let seen = |color: &Color| {
            let [red, green, blue] = color.map(|it| (f64::from(it) / 255.0).powf(2.2));
            [red_share * red + (1.0 - red_share) * green, blue].map(|it| 255.0 * it.powf(1.0 / 2.2))
        };
        assert!(distance(seen(a), seen(b)) > 40.0, "{a:?} looks like {b:?}");
    }
}

pub fn distance(a: Point, b: Point) -> f64 {
    (a[0] - b[0]).hypot(a[1] - b[1])
}

fn centroid(points: &[Point]) -> Point {
    [0, 1].map(|axis| points.iter().map(|point| point[axis]).sum::<f64>() / points.len() as f64)
}

fn encloses(outline: &[Point], [x, y]: Point) -> bool {
    let edges = outline.iter().zip(outline.iter().cycle().skip(1));
    let crossed = edges.filter(|(a, b)| {
        (a[1] > y) != (b[1] > y) && x < a[0] + (y - a[1]) / (b[1] - a[1]) * (b[0] - a[0])
    });
    crossed.count() % 2 == 1
}

fn attribute<'a>(element: &'a str, name: &str) -> Option<&'a str> {
    element.split_once(&format!(" {name}=\""))?.1.split('"').next()
}

fn length(text: &str) -> f64 {
    text.parse::<f64>().unwrap() / UNITS
}

fn shape(element: &str) -> Option<Shape> {
    let number = |name| length(attribute(element, name).unwrap());
    let points = match element.split(' ').next()? {
        "<rect" => {
            let [x, y, width, height] = ["x", "y", "width", "height"].map(number);
            vec![[x, y], [x + width, y], [x + width, y + height], [x, y + height]]
        }
        "<circle" => {
            let [x, y, r] = ["cx", "cy", "r"].map(number);
            (0..16)
                .map(|it| (f64::from(it) * std::f64::consts::TAU / 16.0).sin_cos())
                .map(|(sin, cos)| [x + r * cos, y + r * sin])
                .collect()
        }
        "<polygon" | "<polyline" => {
            let numbers = attribute(element, "points")?.trim().split([' ', ',']).map(length);
            numbers.tuples().map(|(x, y)| [x, y]).collect()
        }
        _ => return None,
    };
    let hex = attribute(element, "fill")?.strip_prefix('#');
    let fill = hex.map(|hex| [0, 2, 4].map(|at| u8::from_str_radix(&hex[at..at + 2], 16).unwrap()));
    Some(Shape { points, fill })
}

fn label(element: &str) -> Label {
    let escaped: String =
        element.split('<').filter_map(|part| Some(part.split_once('>')?.1)).collect();
    let text = quick_xml::escape::unescape(&escaped).unwrap().replace('\u{a0}', " ");
    let font = FontRef::try_from_slice(dejavu::sans::regular()).unwrap();
    let glyphs = text.chars().map(|it| font.glyph_id(it));
    let kerning = glyphs.clone().tuple_windows().map(|(a, b)| font.kern_unscaled(a, b));
    let units: f32 = glyphs.map(|glyph| font.h_advance_unscaled(glyph)).chain(kerning).sum();
    let width = f64::from(units / font.units_per_em().unwrap()) * FONT_SIZE;
    let start = match attribute(element, "text-anchor").unwrap() {
        "start" => 0.0,
        "middle" => -width / 2.0,
        _ => -width,
    };
    let [x, y] = ["x", "y"].map(|name| length(attribute(element, name).unwrap()));
    let (above, below) = (0.8 * FONT_SIZE, 0.2 * FONT_SIZE);
    let corners = match attribute(element, "transform") {
        None => [[x + start, y - above], [x + start + width, y + below]],
        Some(_) => [[x - above, y - start - width], [x + below, y - start]],
    };
    Label { text, corners }
}
