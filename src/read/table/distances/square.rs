//! A matrix whose rows and columns are the same objects: its diagonal, and its triangles.

use std::collections::HashMap;

use itertools::{Itertools, iproduct};

/// A matrix as it was written.
pub(super) struct Cells {
    pub width: usize,
    /// Row after row. NaN is an empty cell, and infinity a mark such as `NA`.
    pub values: Vec<f64>,
    /// Each is empty if there are no such labels.
    pub row_names: Vec<String>,
    pub column_names: Vec<String>,
}

/// Which object each row and each column stands for.
pub(super) struct Square {
    pub size: usize,
    pub rows: Vec<usize>,
    columns: Vec<usize>,
    pub basis: Basis,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Basis {
    Labels,
    /// Row i is column i.
    Position,
    /// The same, but a row or a column is left out, as a triangle without a diagonal has no use for it.
    Offset,
}

/// What stands across the diagonal from a triangle.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Filler {
    Gaps,
    Zeros,
}

impl Cells {
    pub fn height(&self) -> usize {
        self.values.len() / self.width
    }

    /// The ways in which rows and columns could be the same objects, likeliest first.
    pub fn squares(&self) -> Vec<Square> {
        if let Some(square) = self.by_labels() {
            return vec![square];
        }
        let (height, width) = (self.height(), self.width);
        let are_words = |names: &[String]| names.iter().any(|name| name.parse::<u64>().is_err());
        let may_shift = !are_words(&self.row_names) || self.column_names.is_empty();
        let shifted = |(down, right): (usize, usize)| {
            let size = (height + down).max(width + right);
            let basis =
                if height == width && down + right == 0 { Basis::Position } else { Basis::Offset };
            let (rows, columns) =
                ((down..height + down).collect(), (right..width + right).collect());
            (size <= height.min(width) + 1 && (may_shift || basis == Basis::Position))
                .then_some(Square { size, rows, columns, basis })
        };
        [(0, 0), (1, 0), (0, 1)].into_iter().filter_map(shifted).collect()
    }

    /// The columns come first, then the row that has no column, if any.
    fn by_labels(&self) -> Option<Square> {
        let (height, width) = (self.row_names.len(), self.column_names.len());
        let unique = |names: &[String]| names.iter().all_unique();
        if height == 0 || width == 0 || !unique(&self.row_names) || !unique(&self.column_names) {
            return None;
        }
        let mut objects: HashMap<&str, usize> =
            self.column_names.iter().map(String::as_str).zip(0..).collect();
        let mut rows = Vec::new();
        let is_respelled = height == width
            && self.row_names.iter().zip(&self.column_names).all(|(a, b)| essence(a) == essence(b));
        for (position, name) in self.row_names.iter().enumerate() {
            let next = objects.len();
            rows.push(if is_respelled { position } else { *objects.entry(name).or_insert(next) });
        }
        let size = objects.len();
        // Labels that agree place by place but for one are a slip of the pen, not one more object.
        let is_slip =
            height == width && size > width && rows.iter().enumerate().any(|(a, &b)| a == b);
        (size <= height.min(width) + 1 && height + width > size && !is_slip).then(|| Square {
            size,
            rows,
            columns: (0..width).collect(),
            basis: Basis::Labels,
        })
    }
}

/// A label as R leaves it in a header: `New York` is `New.York`, and `101` is `X101`.
fn essence(label: &str) -> String {
    let letters: String =
        label.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect();
    let bare =
        letters.strip_prefix('x').filter(|rest| rest.starts_with(|c: char| c.is_ascii_digit()));
    bare.map_or_else(|| letters.clone(), str::to_owned)
}

impl Square {
    /// Each cell, with the objects of its row and its column.
    fn cells<'a>(&'a self, cells: &'a Cells) -> impl Iterator<Item = (usize, usize, f64)> + 'a {
        iproduct!(&self.rows, &self.columns)
            .zip(&cells.values)
            .map(|((&a, &b), &value)| (a, b, value))
    }

    /// The positions in `cells.values` of each object's distance to itself.
    pub fn diagonal(&self, cells: &Cells) -> Vec<usize> {
        self.cells(cells).positions(|(a, b, _)| a == b).collect()
    }

    /// Whether each object is at distance 0 from itself, or else none has such a distance.
    pub fn has_blank_diagonal(&self, cells: &Cells) -> bool {
        self.diagonal(cells)
            .into_iter()
            .all(|at| cells.values[at] == 0.0 || !cells.values[at].is_finite())
    }

    pub fn has_zero_diagonal(&self, cells: &Cells) -> bool {
        self.diagonal(cells).into_iter().all(|at| cells.values[at] == 0.0)
    }

    /// Whether few pairs of different objects are at distance 0, unlike in a table of counts.
    pub fn is_spread_out(&self, cells: &Cells) -> bool {
        4 * self.cells(cells).filter(|&(a, b, value)| a != b && value == 0.0).count()
            <= self.size * (self.size - 1)
    }

    pub fn is_symmetric(&self, cells: &Cells) -> bool {
        let full = self.spread(cells);
        let gap_free = |at: usize| if full[at].is_nan() { f64::INFINITY } else { full[at] };
        (0..self.size).array_combinations().all(|[a, b]| {
            let (there, back) = (gap_free(a * self.size + b), gap_free(b * self.size + a));
            there == back || (there - back).abs() <= 1e-9 * there.min(back)
        })
    }

    /// What fills the other side, if the distances are all on one side of the diagonal.
    pub fn triangle(&self, cells: &Cells) -> Option<Filler> {
        let side = |lower: bool| {
            self.cells(cells).filter(move |&(a, b, _)| a != b && (a > b) == lower).map(|it| it.2)
        };
        let pairs = self.size * (self.size - 1) / 2;
        let of_side = |lower: bool| {
            let (given, positive) = (
                side(lower).filter(|it| it.is_finite()).count(),
                side(lower).filter(|&it| it > 0.0).count(),
            );
            // Without labels to say that rows and columns are the same, it must be the whole of one.
            let is_enough = match self.basis {
                Basis::Labels => given > 0,
                Basis::Position => {
                    given == pairs || (2 * given > pairs && self.has_zero_diagonal(cells))
                }
                Basis::Offset => given == pairs && self.size > 2 && side(!lower).all(f64::is_nan),
            };
            if is_enough && side(!lower).all(|value| !value.is_finite()) {
                return Some(Filler::Gaps);
            }
            let is_padded = self.basis != Basis::Offset
                && self.size > 2
                && side(!lower).all(|value| value == 0.0);
            (is_enough && is_padded && 4 * positive >= 3 * pairs).then_some(Filler::Zeros)
        };
        self.has_blank_diagonal(cells).then(|| of_side(true).or_else(|| of_side(false)))?
    }

    /// The whole square, with each gap filled from across the diagonal, and 0 on it.
    pub fn mirrored(&self, cells: &Cells, filler: Filler) -> Vec<f64> {
        let (mut full, size) = (self.spread(cells), self.size);
        let is_gap = |value: f64| !value.is_finite() || (filler == Filler::Zeros && value == 0.0);
        for (a, b) in iproduct!(0..size, 0..size) {
            if is_gap(full[a * size + b]) {
                full[a * size + b] = if a == b { 0.0 } else { full[b * size + a] };
            }
        }
        full
    }

    /// The objects' names, if each has one.
    pub fn names(&self, cells: &Cells) -> Vec<String> {
        let mut names = vec![None; self.size];
        let rows = self.rows.iter().zip(&cells.row_names);
        for (&object, name) in rows.chain(self.columns.iter().zip(&cells.column_names)) {
            names[object] = Some(name.clone());
        }
        names.into_iter().collect::<Option<_>>().unwrap_or_default()
    }

    fn spread(&self, cells: &Cells) -> Vec<f64> {
        let mut full = vec![f64::NAN; self.size * self.size];
        self.cells(cells).for_each(|(a, b, value)| full[a * self.size + b] = value);
        full
    }
}
