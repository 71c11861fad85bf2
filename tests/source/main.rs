//! Holds the source to what the docs say of it.

mod layers;
mod trusted;

use std::fs;
use std::path::{Path, PathBuf};

use itertools::Itertools;

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// The files with this ending at or below `path`, in order.
fn files(path: &Path, extension: &str) -> Vec<PathBuf> {
    match fs::read_dir(path) {
        Ok(entries) => entries
            .map(|it| it.unwrap().path())
            .sorted()
            .flat_map(|it| files(&it, extension))
            .collect(),
        Err(_) if path.is_file() && path.extension().is_some_and(|it| it == extension) => {
            vec![path.to_owned()]
        }
        Err(_) => Vec::new(),
    }
}

/// The lines of a Rust file that are neither blank, comments nor tests.
fn code(file: &Path) -> Vec<String> {
    if file.ends_with("tests.rs") {
        return Vec::new();
    }
    let text = fs::read_to_string(file).unwrap();
    let text = text.replace("#[cfg(test)]\nmod tests;", "");
    let lines = text.split("#[cfg(test)]\nmod tests {").next().unwrap().lines().map(str::trim);
    lines.filter(|line| !line.is_empty() && !line.starts_with("//")).map(str::to_owned).collect()
}

/// A table of the docs, found by a piece of its head wherever it stands.
struct Table {
    page: PathBuf,
    rows: Vec<String>,
}

impl Table {
    fn with_head(head: &str) -> Self {
        let pages =
            files(&root().join("docs"), "md").into_iter().chain([root().join("CONTRIBUTING.md")]);
        let found = pages.filter_map(|page| {
            let text = fs::read_to_string(&page).ok()?;
            let lines = text.split_once(head)?.1.lines().skip(2);
            let rows = lines.take_while(|line| line.starts_with('|')).map(str::to_owned).collect();
            Some(Self { page, rows })
        });
        found
            .exactly_one()
            .unwrap_or_else(|_| panic!("exactly one page must have a table {head:?}"))
    }

    fn trusted() -> Self {
        Self::with_head("| Code | Job | Lines |")
    }
}

/// The paths under `src/` that a row names in a column, counted from 1.
fn paths(row: &str, column: usize) -> Vec<&str> {
    let quoted = row.split('|').nth(column).unwrap().split('`').skip(1).step_by(2);
    quoted.filter(|it| it.ends_with('/') || it.ends_with(".rs")).collect()
}
