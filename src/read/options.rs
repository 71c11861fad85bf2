//! How a file is to be read.

use std::fmt;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::{ErrorKind, ReadError};
use crate::instance::{Metric, Rounding};

/// A file format.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Format {
    /// A table with commas, semicolons, tabs, bars or spaces between its fields
    Csv,
    /// A table with tabs between its fields
    Tsv,
    /// An OR-Library p-median graph
    #[value(alias = "orlib")]
    Pmed,
    /// A TSPLIB problem
    #[value(alias = "tsp")]
    Tsplib,
    /// Points or distances with groups, an array of records, or GeoJSON points
    Json,
    /// A table with a row for each point, whatever it looks like
    Points,
    /// A table with a row for each client and a column for each site, or one triangle of it
    Matrix,
    /// A table with a row for each pair of a client and a site
    Pairs,
}

/// What a group's cost is.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Objective {
    /// Each group's weights are scaled to sum to 1
    Average,
    /// The weights stay as they are
    Total,
    /// Each point is its own group: k-center
    Radius,
}

/// The mark before the fraction of a number in a table.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Decimal {
    /// 1,234.5
    #[value(alias = ".")]
    Point,
    /// 1.234,5
    #[value(alias = ",")]
    Comma,
}

/// How to read a file. What is left unset comes from the file or has a default.
///
/// A column goes by its name, in any case, or by its number from 1.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Options {
    /// The format. By default it is recognised from the content.
    #[serde(skip_serializing_if = "is_default")]
    pub format: Option<Format>,
    /// How many centres to choose. Needed unless the file says.
    #[serde(skip_serializing_if = "is_default")]
    pub k: Option<usize>,
    /// The power to which distances are raised. By default the file's, or 1.
    #[serde(skip_serializing_if = "is_default")]
    pub z: Option<u32>,
    /// By default the average if there are [`groups`](Self::groups), else the total.
    #[serde(skip_serializing_if = "is_default")]
    pub objective: Option<Objective>,
    /// By default the file's, great circles for a latitude and a longitude, or else Euclidean.
    #[serde(skip_serializing_if = "is_default", with = "by_name")]
    pub metric: Option<Metric>,
    /// How distances between coordinates are made whole. By default they are not.
    #[serde(skip_serializing_if = "is_default", with = "by_name")]
    pub round: Option<Rounding>,
    /// The coordinate columns. By default, the numeric columns that have no other role and are no
    /// identifiers. In a matrix, the sites.
    #[serde(skip_serializing_if = "is_default")]
    pub columns: Vec<String>,
    /// Each value of each of these columns is a group.
    #[serde(skip_serializing_if = "is_default")]
    pub groups: Vec<String>,
    /// The column of weights. By default each row weighs 1.
    #[serde(skip_serializing_if = "is_default")]
    pub weight: Option<String>,
    /// Whether to scale each coordinate to mean 0 and population standard deviation 1.
    #[serde(skip_serializing_if = "is_default")]
    pub standardize: bool,
    /// Whether to drop the rows that lack a value, which is otherwise an error.
    #[serde(skip_serializing_if = "is_default")]
    pub drop_missing: bool,
    /// A table of candidates with the same coordinate columns. By default, the points.
    #[serde(skip_serializing_if = "is_default")]
    pub candidates: Option<PathBuf>,
    /// The ASCII character between a table's fields; a space stands for any run of blanks.
    #[serde(skip_serializing_if = "is_default")]
    pub delimiter: Option<char>,
    /// The decimal mark of a table.
    #[serde(skip_serializing_if = "is_default")]
    pub decimal: Option<Decimal>,
    /// The line of a table's column names, from 1, or 0 if it has none.
    #[serde(skip_serializing_if = "is_default")]
    pub header_line: Option<usize>,
    /// The encoding of a file without a byte-order mark, such as `windows-1251`.
    #[serde(skip_serializing_if = "is_default")]
    pub encoding: Option<String>,
    /// The column of the rows' names. By default, the one that tells them apart.
    #[serde(skip_serializing_if = "is_default")]
    pub name: Option<String>,
    /// The column of clients in a list of pairs. It implies [`Format::Pairs`], as do the next two.
    #[serde(skip_serializing_if = "is_default")]
    pub client: Option<String>,
    /// The column of sites in a list of pairs.
    #[serde(skip_serializing_if = "is_default")]
    pub site: Option<String>,
    /// The column of distances in a list of pairs.
    #[serde(skip_serializing_if = "is_default")]
    pub cost: Option<String>,
    /// A table with the weights and groups of the clients of a matrix or a list of pairs.
    #[serde(skip_serializing_if = "is_default")]
    pub clients: Option<PathBuf>,
    /// Whether a distance also holds the other way, where that is not given. By default it does in
    /// a triangle.
    #[serde(skip_serializing_if = "is_default")]
    pub symmetric: Option<bool>,
    /// The sheet of a workbook, by name or by number from 1. By default, the only one with data.
    #[serde(skip_serializing_if = "is_default")]
    pub sheet: Option<String>,
    /// Takes every table for points, and each numeric column for a coordinate, unless other options
    /// say otherwise. A certificate's options are read so, and then mean the same in every version.
    #[serde(skip)]
    pub(crate) literal: bool,
}

impl Options {
    /// Refuses an option that `format` would otherwise ignore.
    pub(super) fn ensure_fit(&self, format: Format) -> Result<(), ReadError> {
        let for_tables = [
            ("--columns", !self.columns.is_empty()),
            ("--group", !self.groups.is_empty()),
            ("--weight", self.weight.is_some()),
            ("--standardize", self.standardize),
            ("--drop-missing", self.drop_missing),
            ("--candidates", self.candidates.is_some()),
            ("--delimiter", self.delimiter.is_some()),
            ("--decimal", self.decimal.is_some()),
            ("--header-line", self.header_line.is_some()),
            ("--name", self.name.is_some()),
            ("--clients", self.clients.is_some()),
            ("--symmetric or --directed", self.symmetric.is_some()),
            ("--client, --site or --cost", self.names_pair_columns()),
        ];
        match for_tables.into_iter().find(|&(_, given)| given) {
            Some((flag, _)) if matches!(format, Format::Pmed | Format::Tsplib | Format::Json) => {
                Err(ErrorKind::Options.because(format!(
                    "{flag} applies to tables, but this file is read as {format}; \
                     if it is a table, add --format points, --format matrix or --format pairs"
                )))
            }
            _ => Ok(()),
        }
    }

    pub(super) fn names_pair_columns(&self) -> bool {
        self.client.is_some() || self.site.is_some() || self.cost.is_some()
    }

    /// Whether the options speak of coordinates, and so settle that a table's rows are points.
    pub(super) fn asks_for_points(&self) -> bool {
        self.literal
            || !self.columns.is_empty()
            || self.metric.is_some()
            || self.standardize
            || self.candidates.is_some()
    }

    pub(super) fn ensure_fit_for_points(&self) -> Result<(), ReadError> {
        let flags = [
            ("--clients", self.clients.is_some()),
            ("--symmetric or --directed", self.symmetric.is_some()),
            ("--client, --site or --cost", self.names_pair_columns()),
        ];
        refuse_any(
            &flags,
            "applies to distances, but the rows of this table are read as points; if it holds distances, add --format matrix or --format pairs",
        )
    }

    pub(super) fn ensure_fit_for_distances(&self, format: Format) -> Result<(), ReadError> {
        self.ensure_fit_for_matrix()?;
        let flags = [
            ("--standardize", self.standardize),
            ("--candidates", self.candidates.is_some()),
            ("--columns", format == Format::Pairs && !self.columns.is_empty()),
            ("--client, --site or --cost", format == Format::Matrix && self.names_pair_columns()),
        ];
        refuse_any(&flags, &format!("does not apply to --format {format}"))
    }

    /// Refuses the options that need coordinates.
    pub(super) fn ensure_fit_for_matrix(&self) -> Result<(), ReadError> {
        let flag = match (self.metric, self.round) {
            (Some(_), _) => "--metric",
            (_, Some(Rounding::Floor | Rounding::Nearest)) => "--round",
            _ => return Ok(()),
        };
        Err(ErrorKind::Options
            .because(format!("{flag} does not apply: this file sets its own distances")))
    }

    pub(super) fn required_k(&self) -> Result<usize, ReadError> {
        let message = "the file does not say how many centres to choose; add -k K";
        self.k.ok_or_else(|| ErrorKind::Options.because(message))
    }
}

fn refuse_any(flags: &[(&str, bool)], complaint: &str) -> Result<(), ReadError> {
    match flags.iter().find(|&&(_, given)| given) {
        Some((flag, _)) => Err(ErrorKind::Options.because(format!("{flag} {complaint}"))),
        None => Ok(()),
    }
}

impl Decimal {
    /// What is wrong with a number that has the other mark.
    pub(super) fn mismatch(self) -> &'static str {
        match self {
            Self::Point => "is not a number with a decimal point; see --decimal",
            Self::Comma => "is not a number with a decimal comma; see --decimal",
        }
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(f)
    }
}

impl fmt::Display for Objective {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(f)
    }
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

/// Stores a value under the name that the command line knows it by.
mod by_name {
    use std::fmt::Display;
    use std::str::FromStr;

    use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

    pub fn serialize<T: Display, S: Serializer>(
        value: &Option<T>,
        serializer: S,
    ) -> Result<S::Ok, S::Error> {
        value.as_ref().map(T::to_string).serialize(serializer)
    }

    pub fn deserialize<'de, T: FromStr<Err: Display>, D: Deserializer<'de>>(
        deserializer: D,
    ) -> Result<Option<T>, D::Error> {
        let name = Option::<String>::deserialize(deserializer)?;
        name.map(|name| name.parse().map_err(de::Error::custom)).transpose()
    }
}
