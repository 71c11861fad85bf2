//! Instances from files: tables of points or of distances, OR-Library graphs, TSPLIB and JSON.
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

mod cells;
mod error;
mod format;
mod json;
mod options;
mod pmed;
mod source;
mod table;
pub(crate) mod text;
mod tsplib;
mod workbook;

use std::path::Path;

pub use error::{ErrorKind, ReadError};
pub(crate) use error::{listed, printable};
pub use json::to_json;
pub(crate) use json::{Json, to_json_with};
pub use options::{Decimal, Format, Objective, Options};
use source::{Origin, Source};

use crate::instance::{Groups, Instance, InstanceError, Metric, Space};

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
    /// The columns of a table that play no part in the instance.
    pub unused_columns: Vec<String>,
    /// The line on which each client of a table begins, from 1. Empty for other formats.
    pub client_lines: Vec<usize>,
    /// The same for each candidate, in its own file if it has one.
    pub candidate_lines: Vec<usize>,
    /// Each client's name. Empty if they have none.
    pub client_names: Vec<String>,
    /// The same for each candidate.
    pub candidate_names: Vec<String>,
    /// The column of a table of points that names the candidates.
    pub name_column: Option<String>,
    /// How the file was understood, where that is more than points in a flat space.
    pub notes: Vec<String>,
    /// What was dropped or guessed. Show these to whoever supplied the file.
    pub warnings: Vec<String>,
    /// The options, with each choice that the reader made spelled out.
    pub(crate) settled: Options,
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
            client_names: Vec::new(),
            candidate_names: Vec::new(),
            name_column: None,
            notes: Vec::new(),
            warnings: Vec::new(),
            settled: Options::default(),
        }
    }

    /// The unit of a cost, if distances have one: `km` on the globe, or `km^2` for z = 2.
    pub fn unit(&self) -> Option<String> {
        self.instance.space().geometry().filter(|it| it.metric() == Metric::Haversine)?;
        Some(if self.instance.z() == 1 {
            "km".to_owned()
        } else {
            format!("km^{}", self.instance.z())
        })
    }
}

/// Reads an instance from a file, or from standard input if the path is `-`.
pub fn from_path(path: impl AsRef<Path>, options: &Options) -> Result<Data, ReadError> {
    let path = path.as_ref();
    from_bytes(&load(path)?, options).map_err(|error| error.in_file(path))
}

/// The contents of a file, up to the limit.
pub(crate) fn load(path: &Path) -> Result<Vec<u8>, ReadError> {
    source::load(path).map_err(|error| error.in_file(path))
}

/// Reads an instance from the contents of a file.
pub fn from_bytes(bytes: &[u8], options: &Options) -> Result<Data, ReadError> {
    let mut source = Source::decode(bytes, options)?;
    let stated = options.format.or(options.names_pair_columns().then_some(Format::Pairs));
    if !matches!(stated, Some(Format::Csv | Format::Tsv | Format::Pmed | Format::Tsplib)) {
        source = json::tabulated(source)?;
    }
    if !options.literal && options.header_line.is_none() {
        format::refuse_arff(&source.text)?;
    }
    let is_text = source.origin == Origin::Text;
    let format = match stated {
        None | Some(Format::Json) if !is_text => Format::Csv,
        Some(Format::Csv | Format::Tsv) if options.names_pair_columns() => Format::Pairs,
        Some(Format::Points | Format::Matrix | Format::Pairs)
            if is_text && format::is_json(&source.text) =>
        {
            Format::Json
        }
        Some(format) => format,
        None => format::recognise(&source.text),
    };
    options.ensure_fit(format)?;
    let as_given = |data| Data { settled: options.clone(), ..data };
    let mut data = match format {
        // A list of pairs, or a small matrix, begins as a graph does.
        Format::Pmed if stated.is_none() && !pmed::has_its_edges(&source.text) => {
            table::advice_on_distances(&source)
                .map_or_else(|| pmed::read(&source.text, options), Err)
        }
        Format::Pmed => pmed::read(&source.text, options).map(as_given),
        Format::Tsplib => tsplib::read(&source.text, options).map(as_given),
        Format::Json => json::read(&source.text, options).map(as_given),
        _ => table::read(&source, format, options),
    }?;
    if !is_text && data.format == Format::Csv {
        data.format = Format::Points;
    }
    data.notes.splice(..0, source.notes);
    data.warnings.extend(source.warnings);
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

fn ensure_few_nodes(nodes: usize) -> Result<(), ReadError> {
    if nodes > MAX_MATRIX_NODES {
        let message = format!("{nodes} nodes are more than the limit of {MAX_MATRIX_NODES}");
        return Err(ErrorKind::Limit.because(message));
    }
    Ok(())
}

/// A square matrix of zeros, or an error where the allocator would abort. A few bytes can ask for
/// gigabytes, so callers first find every other fault.
fn square_matrix(nodes: usize) -> Result<Vec<f64>, ReadError> {
    ensure_few_nodes(nodes)?;
    let mut matrix = Vec::new();
    matrix.try_reserve_exact(nodes * nodes).map_err(|_| {
        ErrorKind::Limit.because(format!("the distances of {nodes} nodes do not fit in memory"))
    })?;
    matrix.resize(nodes * nodes, 0.0);
    Ok(matrix)
}
