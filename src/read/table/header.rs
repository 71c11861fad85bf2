//! Column names, and how the user refers to them.

use std::collections::HashSet;

use itertools::Itertools;

use super::vocabulary::Name;
use crate::read::error::{printable, quoted};
use crate::read::{ErrorKind, ReadError};

/// How many names an error lists.
const LISTED: usize = 30;

pub(super) struct Header {
    /// Empty for a column without a name.
    names: Vec<String>,
}

impl Header {
    pub fn named(names: &[&str]) -> Self {
        Self { names: names.iter().map(|&name| name.to_owned()).collect() }
    }

    pub fn numbered(width: usize) -> Self {
        Self { names: vec![String::new(); width] }
    }

    pub fn width(&self) -> usize {
        self.names.len()
    }

    pub fn has_names(&self) -> bool {
        self.names.iter().any(|name| !name.is_empty())
    }

    pub fn given_name(&self, column: usize) -> Option<&str> {
        self.names.get(column).map(String::as_str).filter(|name| !name.is_empty())
    }

    /// Its name, or else its number from 1.
    pub fn name(&self, column: usize) -> String {
        self.given_name(column).map_or_else(|| (column + 1).to_string(), str::to_owned)
    }

    /// The names of all columns but the `used` ones.
    pub fn names_except(&self, used: &[usize]) -> Vec<String> {
        let used: HashSet<_> = used.iter().collect();
        (0..self.width()).filter(|it| !used.contains(it)).map(|it| self.name(it)).collect()
    }

    pub fn words(&self, column: usize) -> Name {
        Name::of(self.given_name(column).unwrap_or_default())
    }

    /// Whether its name ends in a number or a lone letter, as `Store_12` and `clinic B` do.
    pub fn is_numbered(&self, column: usize) -> bool {
        let mut backwards = self.given_name(column).unwrap_or_default().chars().rev();
        match (backwards.next(), backwards.next()) {
            (Some(last), Some(before)) => {
                last.is_ascii_digit()
                    || !before.is_alphabetic()
                    || (last.is_uppercase() && before.is_lowercase())
            }
            _ => false,
        }
    }

    /// What an option would call it: its name if that is enough, or else its number.
    pub fn reference(&self, column: usize) -> String {
        let is_enough = |name: &&str| !name.contains(',') && self.matches(name) == [column];
        self.given_name(column)
            .filter(is_enough)
            .map_or_else(|| (column + 1).to_string(), str::to_owned)
    }

    /// The same for a shell, in a message.
    pub fn argument(&self, column: usize) -> String {
        let reference = printable(&self.reference(column));
        shlex::try_quote(&reference).map_or_else(|_| (column + 1).to_string(), Into::into)
    }

    /// What follows the word "column" in a message.
    pub fn label(&self, column: usize) -> String {
        match self.given_name(column) {
            Some(name) => format!("{} ({})", quoted(name), ordinal(column + 1)),
            None => (column + 1).to_string(),
        }
    }

    pub fn holds(&self, name: &str) -> bool {
        !self.matches(name).is_empty()
    }

    /// The columns that a repeatable option names.
    pub fn find_all(&self, flag: &str, names: &[String]) -> Result<Vec<usize>, ReadError> {
        let columns: Vec<_> = names.iter().map(|name| self.find(name)).try_collect()?;
        match columns.iter().duplicates().next() {
            Some(&twice) => Err(ErrorKind::Options
                .because(format!("{flag} names column {} twice", self.label(twice)))),
            None => Ok(columns),
        }
    }

    /// The one column that `name` refers to.
    pub fn find(&self, name: &str) -> Result<usize, ReadError> {
        let number = name.trim().parse::<usize>().ok().filter(|n| (1..=self.width()).contains(n));
        match (self.matches(name).as_slice(), number) {
            (&[column], _) => Ok(column),
            ([], Some(number)) => Ok(number - 1),
            ([], None) => {
                let mut names = (0..self.width().min(LISTED)).map(|it| printable(&self.name(it)));
                let more = if self.width() > LISTED { ", …" } else { "" };
                let (name, names) = (quoted(name), names.join(", "));
                let message = format!("there is no column {name}; the columns are {names}{more}");
                Err(ErrorKind::Options.because(message))
            }
            ([others @ .., last], _) => {
                let (name, last) = (quoted(name), last + 1);
                let others = others.iter().map(|column| column + 1).join(", ");
                Err(ErrorKind::Ambiguous.because(format!(
                    "{name} names columns {others} and {last}; give the column's number instead, \
                     as in --columns {last}"
                )))
            }
        }
    }

    /// The columns of exactly this name or, failing that, of this name loosely.
    fn matches(&self, name: &str) -> Vec<usize> {
        let (name, loose) = (name.trim(), loosely(name));
        match self.names.iter().positions(|it| it == name).collect_vec() {
            _ if name.is_empty() => Vec::new(),
            exact if !exact.is_empty() => exact,
            _ => self.names.iter().positions(|it| loosely(it) == loose).collect(),
        }
    }
}

/// A name without its case and the marks between its words.
fn loosely(name: &str) -> String {
    let letters = name.chars().filter(|&c| !c.is_whitespace() && !matches!(c, '_' | '-' | '#'));
    letters.flat_map(char::to_lowercase).collect()
}

fn ordinal(number: usize) -> String {
    let suffix = match (number % 10, number % 100) {
        (_, 11..=13) => "th",
        (1, _) => "st",
        (2, _) => "nd",
        (3, _) => "rd",
        _ => "th",
    };
    format!("the {number}{suffix}")
}
