//! TSPLIB problems (Reinelt 1991): `KEY : value` lines, then coordinates or a matrix.

use std::collections::BTreeMap;

use super::error::quoted;
use super::source::{Line, lines};
use super::{
    Data, ErrorKind, Format, Options, ReadError, ensure_few_nodes, square_matrix, ungrouped,
};
use crate::instance::{Metric, Points, Space};

const COORDINATES: &str = "NODE_COORD_SECTION";
const WEIGHTS: &str = "EDGE_WEIGHT_SECTION";
const WEIGHT_TYPE: &str = "EDGE_WEIGHT_TYPE";

/// Whether a line can only come from a TSPLIB file.
pub(super) fn is_signature(line: &str) -> bool {
    let key = line.split(':').next().unwrap_or(line).trim();
    [COORDINATES, WEIGHTS, WEIGHT_TYPE].iter().any(|known| key.eq_ignore_ascii_case(known))
}

pub(super) fn read(text: &str, options: &Options) -> Result<Data, ReadError> {
    let file = File::split(text)?;
    let kind = file.entries.get(WEIGHT_TYPE);
    let name = kind.map_or("EUC_2D".to_owned(), |entry| entry.value.text.to_ascii_uppercase());
    let normed = |dimension, metric| {
        let (metric, rounding) = (options.metric.unwrap_or(metric), options.round);
        Ok(Space::points(file.points(dimension)?, None, metric, rounding.unwrap_or_default())?)
    };
    let space = match name.as_str() {
        "EUC_2D" | "CEIL_2D" => normed(2, Metric::L2),
        "EUC_3D" => normed(3, Metric::L2),
        "MAN_2D" => normed(2, Metric::L1),
        "MAN_3D" => normed(3, Metric::L1),
        "MAX_2D" => normed(2, Metric::LInf),
        "MAX_3D" => normed(3, Metric::LInf),
        "ATT" => options.ensure_fit_for_matrix().and_then(|()| file.tabulate(pseudo_euclidean)),
        "GEO" => options.ensure_fit_for_matrix().and_then(|()| file.tabulate(geographical)),
        "EXPLICIT" => options.ensure_fit_for_matrix().and_then(|()| file.explicit()),
        _ => Err(file.entry(WEIGHT_TYPE)?.unknown("EUC, MAN, MAX, CEIL_2D, ATT, GEO, EXPLICIT")),
    }?;
    let mut data = ungrouped(space, options.required_k()?, Format::Tsplib, options)?;
    if name == "CEIL_2D" {
        data.warnings.push("CEIL_2D distances follow --round; they are not rounded up".to_owned());
    }
    Ok(data)
}

/// A keyword's value, and the lines of numbers below it.
struct Entry<'a> {
    value: Line<'a>,
    body: Vec<Line<'a>>,
}

impl Entry<'_> {
    fn fault(&self, message: String) -> ReadError {
        ErrorKind::Syntax.because(message).on_line(self.value.number)
    }

    fn unknown(&self, known: &str) -> ReadError {
        self.fault(format!("{} is not supported; these are: {known}", quoted(self.value.text)))
    }
}

struct File<'a> {
    entries: BTreeMap<String, Entry<'a>>,
}

impl<'a> File<'a> {
    fn split(text: &'a str) -> Result<Self, ReadError> {
        let mut entries = BTreeMap::<String, Entry>::new();
        let mut current = String::new();
        for line in lines(text).take_while(|line| !line.text.eq_ignore_ascii_case("EOF")) {
            let (key, value) = line.text.split_once(':').unwrap_or((line.text, ""));
            let key = key.trim().to_ascii_uppercase();
            if line.text.contains(':') || key.ends_with("_SECTION") {
                let value = Line { text: value.trim(), ..line };
                let earlier = entries.insert(key.clone(), Entry { value, body: Vec::new() });
                if earlier.is_some() && key != "COMMENT" {
                    return Err(entries[&key].fault(format!("{} is given twice", quoted(&key))));
                }
                current = key;
            } else if let Some(entry) = entries.get_mut(&current) {
                entry.body.push(line);
            }
        }
        Ok(Self { entries })
    }

    fn entry(&self, key: &str) -> Result<&Entry<'a>, ReadError> {
        let missing = || ErrorKind::Syntax.because(format!("this TSPLIB file has no {key}"));
        self.entries.get(key).ok_or_else(missing)
    }

    fn nodes(&self) -> Result<usize, ReadError> {
        self.entry("DIMENSION")?.value.fields(1, "the number of nodes")?[0].count()
    }

    /// The coordinates, in the order of the file.
    fn points(&self, dimension: usize) -> Result<Points, ReadError> {
        let body = &self.entry(COORDINATES)?.body;
        let mut values = Vec::new();
        for line in body {
            let fields = line.fields(dimension + 1, "a node's number and its coordinates")?;
            fields[0].count()?;
            for field in &fields[1..] {
                values.push(field.number()?);
            }
        }
        if let Some(declared) = self.entries.get("DIMENSION")
            && self.nodes()? != body.len()
        {
            let (nodes, found) = (declared.value.text, body.len());
            return Err(declared.fault(format!("DIMENSION is {nodes}, but {found} nodes follow")));
        }
        Ok(Points::new(dimension, values)?)
    }

    fn tabulate(&self, distance: fn(&[f64], &[f64]) -> f64) -> Result<Space, ReadError> {
        let points = self.points(2)?;
        let mut matrix = square_matrix(points.len())?;
        for (from, row) in matrix.chunks_mut(points.len()).enumerate() {
            for (to, cell) in row.iter_mut().enumerate().filter(|&(to, _)| to != from) {
                *cell = distance(points.point(from), points.point(to));
            }
        }
        Ok(Space::matrix(points.len(), matrix)?)
    }

    fn explicit(&self) -> Result<Space, ReadError> {
        let (nodes, layout) = (self.nodes()?, self.entry("EDGE_WEIGHT_FORMAT")?);
        let name = layout.value.text.to_ascii_uppercase();
        // A triangle by columns is the opposite triangle by rows.
        let listed: fn(&usize, &usize) -> bool = match name.as_str() {
            "FULL_MATRIX" => |_, _| true,
            "UPPER_ROW" | "LOWER_COL" => usize::lt,
            "LOWER_ROW" | "UPPER_COL" => usize::gt,
            "UPPER_DIAG_ROW" | "LOWER_DIAG_COL" => usize::le,
            "LOWER_DIAG_ROW" | "UPPER_DIAG_COL" => usize::ge,
            _ => return Err(layout.unknown("FULL_MATRIX and the eight triangles")),
        };
        let (section, declared) = (self.entry(WEIGHTS)?, self.entry("DIMENSION")?.value.number);
        ensure_few_nodes(nodes).map_err(|error| error.on_line(declared))?;
        let places = itertools::iproduct!(0..nodes, 0..nodes).filter(|(r, c)| listed(r, c));
        let mut words = section.body.iter().flat_map(|line| line.words());
        let lengths: Vec<_> = places
            .clone()
            .map(|_| {
                let short = || section.fault(format!("too few distances follow for {nodes} nodes"));
                words.next().ok_or_else(short)?.length()
            })
            .collect::<Result<_, _>>()?;
        let mut matrix = square_matrix(nodes).map_err(|error| error.on_line(declared))?;
        for ((row, column), length) in places.zip(lengths) {
            // Asymmetric problems put a huge number on the diagonal to forbid loops.
            if row != column {
                matrix[row * nodes + column] = length;
                if name != "FULL_MATRIX" {
                    matrix[column * nodes + row] = length;
                }
            }
        }
        match words.next() {
            Some(extra) => {
                Err(extra.refuse(&format!("is one distance too many for {nodes} nodes")))
            }
            None => Ok(Space::matrix(nodes, matrix)?),
        }
    }
}

fn pseudo_euclidean(a: &[f64], b: &[f64]) -> f64 {
    let (dx, dy) = (a[0] - b[0], a[1] - b[1]);
    ((dx * dx + dy * dy) / 10.0).sqrt().ceil()
}

/// Whole kilometres between latitudes and longitudes written as degrees.minutes.
fn geographical(a: &[f64], b: &[f64]) -> f64 {
    // The format fixes both constants, and published results depend on their digits.
    #[allow(clippy::approx_constant)]
    const PI: f64 = 3.141592;
    const EARTH_RADIUS: f64 = 6378.388;
    let radians = |angle: f64| PI * (angle.trunc() + 5.0 * angle.fract() / 3.0) / 180.0;
    let (north_a, north_b) = (radians(a[0]), radians(b[0]));
    let across = (radians(a[1]) - radians(b[1])).cos();
    let (apart, together) = ((north_a - north_b).cos(), (north_a + north_b).cos());
    let cosine = 0.5 * ((1.0 + across) * apart - (1.0 - across) * together);
    (EARTH_RADIUS * cosine.clamp(-1.0, 1.0).acos() + 1.0).floor()
}
