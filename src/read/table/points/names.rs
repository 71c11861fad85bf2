//! The column that names the rows.

use std::cmp::Reverse;
use std::collections::HashSet;

use crate::read::table::survey::Survey;
use crate::read::{Options, ReadError};

/// Towns share names, so a column still names its rows if this share of its values differ.
const DISTINCT: f64 = 0.8;

/// The column of `--name`. With candidates, it may be theirs alone.
pub(super) fn given(survey: &Survey<'_>, options: &Options) -> Result<Option<usize>, ReadError> {
    match options.name.as_deref().map(|name| survey.table.header.find(name)) {
        Some(Err(_)) if options.candidates.is_some() => Ok(None),
        found => found.transpose(),
    }
}

/// The best of the columns, other than the `used` ones, that tell the rows apart: one that is
/// called a name, then any text, then a code. Small numbers would only be mistaken for positions.
pub(super) fn find(survey: &Survey<'_>, used: &[usize]) -> Option<usize> {
    let rank = |position: usize| {
        let (column, name) = (&survey.columns[position], survey.table.header.words(position));
        let is_word = column.is_text() && column.decorated < column.texts;
        let is_like_position =
            column.is_whole() && column.padded == 0 && column.largest <= 2.0 * survey.rows as f64;
        let is_code = (survey.is_identifier(position) || name.is_title()) && !is_like_position;
        let distinct = (is_word || is_code).then(|| survey.distinct(position))?;
        let is_unique = distinct == survey.sample.len();
        let is_title = name.is_title() && (is_word || !name.is_identifier());
        let (_, example) = column.first_text.clone().unwrap_or_default();
        let is_prose = name.is_time() || example.contains("://") || example.chars().count() > 80;
        let tells_apart =
            is_unique || (is_word && distinct as f64 >= DISTINCT * survey.sample.len() as f64);
        (tells_apart && !is_prose).then_some((is_title, is_unique, is_word, Reverse(position)))
    };
    let used: HashSet<_> = used.iter().collect();
    let ranks = (0..survey.columns.len()).filter(|it| !used.contains(it)).filter_map(rank);
    ranks.max().map(|(.., Reverse(position))| position)
}
