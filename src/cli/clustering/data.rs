//! The options that say how a data file is read.

use std::path::{Path, PathBuf};

use clap::ValueEnum;

use crate::cli::{CliError, options};
use crate::instance::{Metric, Rounding};
use crate::read::{self, Data, Decimal, Format, Objective};

const PROBLEM: &str = "Problem";
const FILE: &str = "Reading the data";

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
    /// l2, l1, linf, or l3, l4, … [default: the file's, or l2]
    #[arg(long, help_heading = PROBLEM)]
    pub metric: Option<Metric>,
    /// Make distances whole: exact, floor or nearest [default: exact]
    #[arg(long, value_name = "HOW", help_heading = PROBLEM)]
    pub round: Option<Rounding>,
    /// A table of candidate centres with the same coordinate columns [default: the points]
    #[arg(long, value_name = "FILE", help_heading = PROBLEM)]
    pub candidates: Option<PathBuf>,
    /// The coordinates, by name or by number from 1 [default: numeric columns with no other role]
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
}

impl DataArgs {
    /// Reads the file, and prints the reader's warnings.
    pub fn load(&self, path: &Path) -> Result<Data, CliError> {
        let data = read::from_path(path, &self.options())?;
        for warning in &data.warnings {
            note!("warning: {}: {warning}", path.display());
        }
        Ok(data)
    }

    /// The files that [`load`](Self::load) reads, which no output may overwrite.
    pub fn inputs<'a>(&'a self, path: &'a Path) -> Vec<&'a Path> {
        [path].into_iter().chain(self.candidates.as_deref()).collect()
    }

    /// The arguments that parse back into these options.
    pub fn words(&self) -> Vec<String> {
        let mut words = Vec::new();
        let mut add = |flag: &str, value: Option<String>| {
            words.extend(value.map(|value| format!("{flag}={value}")));
        };
        add("-k", self.k.map(|k| k.to_string()));
        add("-z", self.z.map(|z| z.to_string()));
        self.groups.iter().for_each(|group| add("--group", Some(group.clone())));
        add("--weight", self.weight.clone());
        add("--objective", self.objective.and_then(name));
        add("--metric", self.metric.map(|metric| metric.to_string()));
        add("--round", self.round.map(|round| round.to_string()));
        add("--candidates", self.candidates.as_ref().map(|path| path.display().to_string()));
        add("--columns", (!self.columns.is_empty()).then(|| self.columns.join(",")));
        add("--format", self.format.and_then(name));
        add("--delimiter", self.delimiter.map(String::from));
        add("--decimal", self.decimal.and_then(name));
        add("--header-line", self.header_line.map(|line| line.to_string()));
        add("--encoding", self.encoding.clone());
        words.extend(self.standardize.then(|| "--standardize".to_owned()));
        words.extend(self.drop_missing.then(|| "--drop-missing".to_owned()));
        words
    }

    fn options(&self) -> read::Options {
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
        }
    }
}

fn name(value: impl ValueEnum) -> Option<String> {
    value.to_possible_value().map(|value| value.get_name().to_owned())
}

/// Reads a count or a position, in any form of number.
pub(in crate::cli) fn whole<T: TryFrom<u64>>(text: &str) -> Result<T, String> {
    let value = options::exact(text.trim())?;
    if !value.is_integer() || value < 0 {
        return Err("expected a whole number of 0 or more".to_owned());
    }
    let fitted = value.numer().to_u64().and_then(|value| T::try_from(value).ok());
    fitted.ok_or_else(|| "too large".to_owned())
}

fn delimiter(text: &str) -> Result<char, String> {
    match text {
        "tab" | "\\t" => Ok('\t'),
        "space" => Ok(' '),
        _ => text.parse().map_err(|_| "expected one character, `tab` or `space`".to_owned()),
    }
}
