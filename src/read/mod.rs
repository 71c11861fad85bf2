//! Instances from files: tables, OR-Library graphs, TSPLIB and JSON.
//!
//! ```
//! use rkz::read::{self, Options};
//!
//! let mut options = Options::default();
//! options.k = Some(1);
//! options.groups = vec!["district".to_owned()];
//! let table = "x;y;district\n0;0;north\n1,5;2;south\n";
//! let data = read::from_bytes(table.as_bytes(), &options)?;
//! assert_eq!(data.columns, ["x", "y"]);
//! assert_eq!(data.instance.group_costs(&[0]), [0.0, 2.5]);
//! # Ok::<(), read::ReadError>(())
//! ```

mod error;
mod format;
mod json;
mod options;
mod pmed;
mod source;
mod table;
pub(crate) mod text;
mod tsplib;

use std::path::Path;

pub(crate) use error::printable;
pub use error::{ErrorKind, ReadError};
pub use json::to_json;
pub(crate) use json::{Json, to_json_with};
pub use options::{Decimal, Format, Objective, Options};
use source::Source;

use crate::instance::{Groups, Instance, InstanceError, Space};

/// The largest file, in bytes.
pub const MAX_FILE_BYTES: u64 = 8 << 30;
/// The most nodes of a graph or a TSPLIB file whose distances have to be held as a matrix.
pub const MAX_MATRIX_NODES: usize = 20_000;

/// An instance, and what was learnt while reading it.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Data {
    /// The instance.
    pub instance: Instance,
    /// The format it was read in.
    pub format: Format,
    /// The objective, unless it is the one that a JSON file's own groups state.
    pub objective: Option<Objective>,
    /// The columns of a table that became the coordinates.
    pub columns: Vec<String>,
    /// The columns of a table that have no role.
    pub unused_columns: Vec<String>,
    /// The line on which each client of a table begins, from 1. Empty for other formats.
    pub client_lines: Vec<usize>,
    /// The same for each candidate, in its own file if it has one.
    pub candidate_lines: Vec<usize>,
    /// What was dropped or guessed. Show these to whoever supplied the file.
    pub warnings: Vec<String>,
}

impl Data {
    fn new(instance: Instance, format: Format, objective: Option<Objective>) -> Self {
        Self {
            instance,
            format,
            objective,
            columns: Vec::new(),
            unused_columns: Vec::new(),
            client_lines: Vec::new(),
            candidate_lines: Vec::new(),
            warnings: Vec::new(),
        }
    }
}

/// Reads an instance from a file.
pub fn from_path(path: impl AsRef<Path>, options: &Options) -> Result<Data, ReadError> {
    let path = path.as_ref();
    let read = || from_bytes(&source::load(path)?, options);
    read().map_err(|error| error.in_file(path))
}

/// Reads an instance from the contents of a file.
pub fn from_bytes(bytes: &[u8], options: &Options) -> Result<Data, ReadError> {
    let source = Source::decode(bytes, options)?;
    let format = options.format.unwrap_or_else(|| format::recognise(&source.text));
    options.ensure_fit(format)?;
    let mut data = match format {
        Format::Csv | Format::Tsv => table::read(&source.text, format, options),
        Format::Pmed => pmed::read(&source.text, options),
        Format::Tsplib => tsplib::read(&source.text, options),
        Format::Json => json::read(&source.text, options),
    }?;
    data.warnings.extend(source.warning);
    Ok(data)
}

/// The instance of a format that has neither groups nor weights.
fn ungrouped(space: Space, k: usize, format: Format, options: &Options) -> Result<Data, ReadError> {
    let objective = options.objective.unwrap_or(Objective::Total);
    let groups = plain_groups(space.client_count(), objective)?;
    let instance = Instance::new(space, groups, k, options.z.unwrap_or(1))?;
    Ok(Data::new(instance, format, Some(objective)))
}

fn plain_groups(clients: usize, objective: Objective) -> Result<Groups, InstanceError> {
    match objective {
        Objective::Average => Groups::single(clients).averaged(),
        Objective::Total => Ok(Groups::single(clients)),
        Objective::Radius => Ok(Groups::singletons(clients)),
    }
}

/// A square matrix of zeros, or an error where the allocator would abort.
fn square_matrix(nodes: usize) -> Result<Vec<f64>, ReadError> {
    if nodes > MAX_MATRIX_NODES {
        let message = format!("{nodes} nodes are more than the limit of {MAX_MATRIX_NODES}");
        return Err(ErrorKind::Limit.because(message));
    }
    let mut matrix = Vec::new();
    matrix.try_reserve_exact(nodes * nodes).map_err(|_| {
        ErrorKind::Limit.because(format!("the distances of {nodes} nodes do not fit in memory"))
    })?;
    matrix.resize(nodes * nodes, 0.0);
    Ok(matrix)
}
