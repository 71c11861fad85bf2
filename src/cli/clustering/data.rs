//! The options that say how a data file is read.

use std::path::{Path, PathBuf};

use clap::ValueEnum;

use super::sites;
use crate::cli::CliError;
use crate::cli::options::whole;
use crate::instance::{Metric, Rounding};
use crate::read::{self, Data, Decimal, Format, Objective};

const PROBLEM: &str = "Problem";
const FILE: &str = "Reading the data";
const DISTANCES: &str = "Tables of distances (--format matrix or pairs)";

/// What `--help` says of a data file.
pub(in crate::cli) const DATA_HELP: &str = "A table of points or distances (CSV, TSV, xlsx), JSON, GeoJSON, an OR-Library graph or a TSPLIB file; gzip is unpacked";

#[derive(clap::Args, Clone, Default)]
pub(in crate::cli) struct DataArgs {
    /// How many centres to choose [default: the file's]
    #[arg(short, value_parser = whole::<usize>, allow_negative_numbers = true, help_heading = PROBLEM)]
    pub k: Option<usize>,
    /// The power to which distances are raised: 1 for k-median, 2 for k-means [default: the file's, or 1]
    #[arg(short, value_parser = whole::<u32>, allow_negative_numbers = true, help_heading = PROBLEM)]
    pub z: Option<u32>,
    /// Each value of this column is a group; may be repeated
    #[arg(long = "group", value_name = "COLUMN", help_heading = PROBLEM)]
    pub groups: Vec<String>,
    /// The column of weights
    #[arg(long, value_name = "COLUMN", help_heading = PROBLEM)]
    pub weight: Option<String>,
    /// What a group's cost is [default: average with --group, else total]
    #[arg(long, ignore_case = true, help_heading = PROBLEM)]
    pub objective: Option<Objective>,
    /// l2 (euclidean), l1 (manhattan), linf (chebyshev), l3, l4, …, haversine or cosine [default: the file's, haversine for a latitude and a longitude, or l2]
    #[arg(long, help_heading = PROBLEM)]
    pub metric: Option<Metric>,
    /// Make distances whole: exact, floor or nearest [default: exact]
    #[arg(long, value_name = "HOW", help_heading = PROBLEM)]
    pub round: Option<Rounding>,
    /// A table of candidate centres with the same coordinate columns [default: the points]
    #[arg(long, value_name = "FILE", help_heading = PROBLEM)]
    pub candidates: Option<PathBuf>,
    /// The coordinates, by name or by number from 1 [default: numeric columns with no other role, but for identifiers]
    #[arg(long, value_name = "A,B", value_delimiter = ',', help_heading = FILE)]
    pub columns: Vec<String>,
    /// Scale each coordinate to mean 0 and population standard deviation 1
    #[arg(long, help_heading = FILE)]
    pub standardize: bool,
    /// Leave out the rows that lack a value
    #[arg(long, help_heading = FILE)]
    pub drop_missing: bool,
    /// The file's format [default: from the content]
    #[arg(long, ignore_case = true, help_heading = FILE)]
    pub format: Option<Format>,
    /// The character between fields, or `tab` or `space` [default: from the content]
    #[arg(long, value_name = "CHAR", value_parser = delimiter, help_heading = FILE)]
    pub delimiter: Option<char>,
    /// The decimal mark [default: from the content]
    #[arg(long, value_name = "MARK", ignore_case = true, help_heading = FILE)]
    pub decimal: Option<Decimal>,
    /// The line of the column names, or 0 if there is none [default: from the content]
    #[arg(long, value_name = "N", help_heading = FILE)]
    pub header_line: Option<usize>,
    /// Such as windows-1251 or gbk [default: UTF-8, UTF-16 or Windows-1252, from the content]
    #[arg(long, value_name = "NAME", help_heading = FILE)]
    pub encoding: Option<String>,
    /// The column of the rows' names [default: the one that tells them apart]
    #[arg(long, value_name = "COLUMN", help_heading = FILE)]
    pub name: Option<String>,
    /// The sheet of a workbook, by name or by number from 1 [default: the only one with data]
    #[arg(long, value_name = "NAME", help_heading = FILE)]
    pub sheet: Option<String>,
    /// The column of clients in a list of pairs
    #[arg(long, value_name = "COLUMN", help_heading = DISTANCES)]
    pub client: Option<String>,
    /// The column of sites in a list of pairs
    #[arg(long, value_name = "COLUMN", help_heading = DISTANCES)]
    pub site: Option<String>,
    /// The column of distances in a list of pairs
    #[arg(long, value_name = "COLUMN", help_heading = DISTANCES)]
    pub cost: Option<String>,
    /// A table that holds the columns of --weight and --group, matched by the clients' names
    #[arg(long, value_name = "FILE", help_heading = DISTANCES)]
    pub clients: Option<PathBuf>,
    /// A distance also holds the other way, unless that is given [default: in a triangle]
    #[arg(long, conflicts_with = "directed", help_heading = DISTANCES)]
    pub symmetric: bool,
    /// A distance holds only from its client to its site, even in a triangle
    #[arg(long, help_heading = DISTANCES)]
    pub directed: bool,
}

impl DataArgs {
    /// Reads the file, and prints the reader's warnings.
    pub fn load(&self, path: &Path) -> Result<Data, CliError> {
        let data = read::from_path(path, &self.options())?;
        print_warnings(path, &data);
        Ok(data)
    }

    /// Reads the file for the centres that an option lists. k is their number, unless it is given.
    pub fn load_with_centers(
        &self,
        path: &Path,
        centers: &[String],
    ) -> Result<(Data, Vec<usize>), CliError> {
        // A name may hold commas, so the centres can be counted only once the names are known.
        let mut data = Self { k: self.k.or(Some(1)), ..self.clone() }.load(path)?;
        let centers = sites::resolve("--centers", centers, &data)?;
        let k = self.k.unwrap_or(centers.len());
        (data.instance, data.settled.k) = (data.instance.with_k(k)?, Some(k));
        Ok((data, centers))
    }

    /// The files that [`load`](Self::load) reads, which no output may overwrite.
    pub fn inputs<'a>(&'a self, path: &'a Path) -> Vec<&'a Path> {
        [path]
            .into_iter()
            .chain(self.candidates.as_deref())
            .chain(self.clients.as_deref())
            .collect()
    }

    pub fn options(&self) -> read::Options {
        let given = self.clone();
        read::Options {
            format: given.format,
            k: given.k,
            z: given.z,
            objective: given.objective,
            metric: given.metric,
            round: given.round,
            columns: given.columns,
            groups: given.groups,
            weight: given.weight,
            standardize: given.standardize,
            drop_missing: given.drop_missing,
            candidates: given.candidates,
            delimiter: given.delimiter,
            decimal: given.decimal,
            header_line: given.header_line,
            encoding: given.encoding,
            name: given.name,
            sheet: given.sheet,
            client: given.client,
            site: given.site,
            cost: given.cost,
            clients: given.clients,
            symmetric: (given.symmetric || given.directed).then_some(given.symmetric),
            literal: false,
        }
    }
}

pub(super) fn print_warnings(path: &Path, data: &Data) {
    for warning in &data.warnings {
        note!("warning: {}: {warning}", path.display());
    }
}

/// The arguments that parse back into the options.
pub(in crate::cli) fn words(options: &read::Options) -> Vec<String> {
    let mut words = Vec::new();
    let mut add = |flag: &str, value: Option<String>| {
        words.extend(value.map(|value| format!("{flag}={value}")));
    };
    add("-k", options.k.map(|k| k.to_string()));
    add("-z", options.z.map(|z| z.to_string()));
    options.groups.iter().for_each(|group| add("--group", Some(group.clone())));
    add("--weight", options.weight.clone());
    add("--objective", options.objective.and_then(name));
    add("--metric", options.metric.map(|metric| metric.to_string()));
    add("--round", options.round.map(|round| round.to_string()));
    add("--candidates", options.candidates.as_ref().map(|path| path.display().to_string()));
    add("--columns", (!options.columns.is_empty()).then(|| options.columns.join(",")));
    add("--format", options.format.and_then(name));
    add("--delimiter", options.delimiter.map(String::from));
    add("--decimal", options.decimal.and_then(name));
    add("--header-line", options.header_line.map(|line| line.to_string()));
    add("--encoding", options.encoding.clone());
    add("--name", options.name.clone());
    add("--sheet", options.sheet.clone());
    add("--client", options.client.clone());
    add("--site", options.site.clone());
    add("--cost", options.cost.clone());
    add("--clients", options.clients.as_ref().map(|path| path.display().to_string()));
    words.extend(
        options.symmetric.map(|it| if it { "--symmetric" } else { "--directed" }.to_owned()),
    );
    words.extend(options.standardize.then(|| "--standardize".to_owned()));
    words.extend(options.drop_missing.then(|| "--drop-missing".to_owned()));
    words
}

fn name(value: impl ValueEnum) -> Option<String> {
    value.to_possible_value().map(|value| value.get_name().to_owned())
}

fn delimiter(text: &str) -> Result<char, String> {
    match text {
        "tab" | "\\t" => Ok('\t'),
        "space" => Ok(' '),
        _ => text.parse().map_err(|_| "expected one character, `tab` or `space`".to_owned()),
    }
}
