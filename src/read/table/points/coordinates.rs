//! Which columns are the coordinates, and under which metric.

use itertools::Itertools;

use super::globe;
use crate::instance::{Metric, Rounding};
use crate::read::error::quoted;
use crate::read::table::roles::Roles;
use crate::read::table::survey::Survey;
use crate::read::{ErrorKind, Options, ReadError};

/// With fewer rows, counting up by one may be chance. Without a header it takes twice as many.
const COUNTED_ROWS: usize = 5;

/// The coordinates among the columns that are not `taken`, and the metric.
pub(super) fn choose(
    survey: &Survey<'_>,
    taken: &[usize],
    located: bool,
    options: &Options,
    warnings: &mut Vec<String>,
) -> Result<(Vec<usize>, Metric), ReadError> {
    let header = &survey.table.header;
    let (given, mut reasons) = (header.find_all("--columns", &options.columns)?, Vec::new());
    let is_given = !given.is_empty();
    let mut columns = if is_given { given } else { numeric(survey, taken, located, &mut reasons) };
    let metric = options.metric.unwrap_or_default();
    if metric == Metric::Haversine && options.standardize {
        let message = "--standardize would move the places off the globe; leave it out";
        return Err(ErrorKind::Options.because(message));
    }
    let is_open = options.metric.is_none() && !options.standardize;
    if (is_open || metric == Metric::Haversine) && !options.literal {
        if !is_given {
            globe::ensure_readable(survey, taken)?;
        }
        match globe::find(survey, &columns) {
            Ok(Some(pair)) if !is_given || columns.len() == 2 => {
                if options.round.is_some_and(|round| round != Rounding::Exact) {
                    let message = "--round does not apply to distances on the globe; leave it out";
                    return Err(ErrorKind::Options.because(message));
                }
                return Ok((pair.to_vec(), Metric::Haversine));
            }
            Err(error) if !is_given || columns.len() == 2 => return Err(error),
            _ if is_open => reasons.extend(globe::flattened(survey, &columns)),
            _ => {}
        }
    }
    if !is_given && !options.literal {
        let count = columns.len();
        columns.retain(|&column| {
            let Some(kind) = label_kind(survey, column, count) else { return true };
            let label = header.label(column);
            reasons.push(format!(
                "column {label} was left out, as it looks like {kind}; --columns can make it a coordinate"
            ));
            false
        });
    }
    if columns.is_empty() {
        let reasons: String =
            warnings.iter().chain(&reasons).map(|it| format!("\n  {it}")).collect();
        return Err(ErrorKind::Value.because(format!(
            "no numeric column is left to serve as a coordinate; \
             --columns names them, and --delimiter sets what separates them{reasons}"
        )));
    }
    warnings.extend(reasons);
    if metric == Metric::Haversine && !options.literal {
        columns = globe::ordered(survey, &columns, is_given, warnings)?.to_vec();
    }
    Ok((columns, metric))
}

/// The numeric columns that are not `taken`, or else a `located` table's geometry.
pub(super) fn numeric(
    survey: &Survey<'_>,
    taken: &[usize],
    located: bool,
    warnings: &mut Vec<String>,
) -> Vec<usize> {
    if located {
        return vec![0, 1];
    }
    let (header, mut chosen) = (&survey.table.header, Vec::new());
    for (position, column) in survey.columns.iter().enumerate().filter(|it| !taken.contains(&it.0))
    {
        let (label, name) = (header.label(position), header.given_name(position));
        let is_index =
            position == 0 && name.is_none() && header.has_names() && survey.counts_rows(0);
        if column.is_numeric() && is_index {
            let warning = "column 1 has no name and counts the rows, so it is not a \
                           coordinate; --columns can make it one";
            warnings.push(warning.to_owned());
        } else if column.is_numeric() {
            chosen.push(position);
        } else if let Some((line, text)) = &column.first_text {
            let is_amount = column.numbers > 0 || column.decorated == column.texts;
            if is_amount && !header.words(position).is_identifier() {
                let (unit, text) = (survey.table.unit(), quoted(text));
                warnings.push(format!(
                    "column {label} is not a coordinate, as most of it is not plain numbers: \
                     {unit} {line} has {text}"
                ));
            }
        } else if name.is_some() {
            warnings.push(format!("column {label} is not a coordinate, as it has no values"));
        }
    }
    chosen
}

/// What a numeric column, one of `count`, is if it only labels its rows.
fn label_kind(survey: &Survey<'_>, position: usize, count: usize) -> Option<&'static str> {
    let (header, column) = (&survey.table.header, &survey.columns[position]);
    let name = header.words(position);
    if survey.is_identifier(position) {
        return Some(if name.is_postal() { "postal codes" } else { "an identifier" });
    }
    // pandas keeps the index of the rows that a filter left, and R reads such a column back as `X`.
    let is_index = match header.given_name(position) {
        None => header.has_names(),
        Some(given) => {
            given == "X" && (1..header.width()).any(|it| header.given_name(it) == Some("x"))
        }
    };
    if position == 0 && is_index && count > 1 && column.is_whole() && survey.is_unique(position) {
        return Some("row numbers");
    }
    if position > 0 {
        return None;
    }
    // Account numbers: long, all of one length, all different, and far above every other value.
    let dwarfs = survey.columns[1..].iter().all(|other| 100.0 * other.largest < column.largest);
    let is_long = column.largest >= 1e6 && survey.cells(position).map(str::len).all_equal();
    let measures = name.is_axis() || name.is_time() || name.is_weight() || !header.has_names();
    if count > 2
        && is_long
        && dwarfs
        && !measures
        && column.is_whole()
        && survey.rows >= COUNTED_ROWS
        && survey.is_unique(0)
    {
        return Some("an identifier");
    }
    // With one coordinate left, or beside its like, as `f1` is beside `f2`, it may be an axis.
    let has_sibling =
        header.has_names() && (1..header.width()).any(|it| header.words(it).stem() == name.stem());
    let is_letter = name.stem().is_some_and(|stem| stem.len() == 1 && !["i", "n"].contains(&stem));
    (may_count_rows(survey, 0) && count > 2 && !has_sibling && !is_letter).then_some("row numbers")
}

/// Whether a column counts up by one for long enough, and is not named as something that does.
pub(super) fn may_count_rows(survey: &Survey<'_>, position: usize) -> bool {
    let (header, column) = (&survey.table.header, &survey.columns[position]);
    let (name, least_rows) =
        (header.words(position), COUNTED_ROWS * if header.has_names() { 1 } else { 2 });
    survey.counts_rows(position)
        && survey.rows >= least_rows
        && column.is_whole()
        && !(name.is_axis() || name.is_time() || name.is_weight())
}

/// The options under which a literal reading, which chooses nothing, gives the same instance.
pub(super) fn settled(
    survey: &Survey<'_>,
    roles: &Roles,
    taken: &[usize],
    metric: Metric,
    options: &Options,
) -> Options {
    let mut settled = options.clone();
    settled.metric = options.metric.or((metric == Metric::Haversine).then_some(metric));
    let is_plain = || roles.coordinates == numeric(survey, taken, false, &mut Vec::new());
    if metric == Metric::Haversine || (options.columns.is_empty() && !is_plain()) {
        settled.columns =
            roles.coordinates.iter().map(|&it| survey.table.header.reference(it)).collect_vec();
    }
    settled
}
