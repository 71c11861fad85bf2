//! Recognises a format from the content.

use super::source::{Line, lines};
use super::{ErrorKind, Format, ReadError, tsplib};

pub(super) fn recognise(text: &str) -> Format {
    let mut content = lines(text).skip_while(|line| line.text.starts_with("//"));
    match content.next() {
        Some(first) if opens_json(first.text) => Format::Json,
        Some(first) if opens_pmed(first, content) => Format::Pmed,
        _ if lines(text).take(100).any(|line| tsplib::is_signature(line.text)) => Format::Tsplib,
        _ => Format::Csv,
    }
}

pub(super) fn is_json(text: &str) -> bool {
    lines(text).next().is_some_and(|first| opens_json(first.text))
}

/// Refuses Weka's format, whose rows alone would pass for a table with no header.
pub(super) fn refuse_arff(text: &str) -> Result<(), ReadError> {
    let first = lines(text).find(|line| !line.text.starts_with('%'));
    match first.and_then(|line| line.text.get(..9)) {
        Some(word) if word.eq_ignore_ascii_case("@relation") => Err(ErrorKind::Syntax.because(
            "this is an ARFF file, which is not read; save it as CSV from Weka, or put the \
             attributes' names on one line, between commas, in place of everything up to `@data`",
        )),
        _ => Ok(()),
    }
}

/// A header may begin with a bracket too, as in `[m],[s]`.
fn opens_json(line: &str) -> bool {
    let opens_value = |c: char| "[]{\"-".contains(c) || c.is_ascii_digit();
    line.starts_with('{')
        || line.strip_prefix('[').is_some_and(|rest| rest.trim().chars().take(1).all(opens_value))
}

/// Three whole numbers between spaces are taken for a graph even if the rest does not fit, so
/// that a damaged graph is an error and not a table. Between tabs, the edge count must match.
fn opens_pmed<'a>(first: Line<'_>, rest: impl Iterator<Item = Line<'a>>) -> bool {
    let counts: Result<Vec<_>, _> = first.words().map(|word| word.count()).collect();
    match counts.as_deref() {
        Ok(&[_, edges, _]) => !first.text.contains('\t') || rest.count() == edges,
        _ => false,
    }
}
