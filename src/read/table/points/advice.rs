//! Warnings about coordinates that were chosen by default, and may be something else.

use itertools::Itertools;

use super::coordinates::may_count_rows;
use super::scales;
use crate::instance::Metric;
use crate::read::Options;
use crate::read::table::roles::Roles;
use crate::read::table::survey::Survey;
use crate::read::table::values::Values;

/// The most values of a category, and the fewest rows for each, where only the values tell.
const MOST_CODES: u32 = 12;
const ROWS_PER_CODE: usize = 4;
/// Of more columns of one kind than this, only the last are named.
const NAMED: usize = 8;
/// One column swamps the others if it spreads this many times as far as all of them together.
const SWAMPING: f64 = 10.0;
/// Spreads mean little in fewer rows.
const LEAST_ROWS: usize = 5;

pub(super) fn on_columns(
    survey: &Survey<'_>,
    roles: &Roles,
    values: &Values,
    metric: Metric,
    options: &Options,
) -> Vec<String> {
    let (header, columns) = (&survey.table.header, &roles.coordinates);
    if metric == Metric::Haversine {
        return Vec::from_iter(
            survey.weight_hint(&roles.used()).filter(|_| roles.weight.is_none()),
        );
    }
    if columns.len() == 1 {
        return Vec::new();
    }
    let weights = columns
        .iter()
        .copied()
        .filter(|&it| roles.weight.is_none() && survey.looks_like_weights(it));
    let weights = weights.collect_vec();
    let mut codes = columns
        .iter()
        .copied()
        .filter(|it| !weights.contains(it) && has_codes(survey, *it))
        .collect_vec();
    // Where most columns look so, they are scores or counts.
    if 2 * codes.len() > columns.len() {
        codes.retain(|&column| header.words(column).is_category());
    }
    let mut warnings = Vec::new();
    for (found, kind, flag) in
        [(&weights, "weights", "--weight"), (&codes, "the codes of categories", "--group")]
    {
        warnings.extend(found[found.len().saturating_sub(NAMED)..].iter().map(|&column| {
            let (label, word) = (header.label(column), header.argument(column));
            format!(
                "column {label} is used as a coordinate, but looks like {kind}; if so, add \
                 {flag} {word}, or leave it out with --columns"
            )
        }));
    }
    let counters = columns.iter().filter(|&&column| may_count_rows(survey, column)).take(NAMED);
    warnings.extend(counters.map(|&column| {
        let label = header.label(column);
        format!("column {label} is used as a coordinate, but counts the rows; --columns can leave it out")
    }));
    if !options.standardize && values.roster.lines.len() >= LEAST_ROWS {
        warnings.extend(swamping(survey, columns, &values.coordinates));
    }
    warnings
}

/// A few whole numbers under a category's name, or a run of them from 0 or 1 that each recur.
fn has_codes(survey: &Survey<'_>, position: usize) -> bool {
    let (column, name) = (&survey.columns[position], survey.table.header.words(position));
    let (set, count) = (column.small_numbers, column.small_numbers.count_ones());
    let is_run = [0, 1].iter().any(|&start| set == ((1 << count.min(MOST_CODES)) - 1) << start);
    let recur = count > 1 && survey.rows >= ROWS_PER_CODE * count as usize;
    let is_named = name.is_category() && column.is_whole() && !survey.is_unique(position);
    !name.is_axis() && (is_named || (is_run && recur))
}

/// One column, or two together, beside which the others hardly count.
fn swamping(survey: &Survey<'_>, columns: &[usize], coordinates: &[f64]) -> Option<String> {
    let spreads = scales(coordinates, columns.len()).into_iter().map(|(_, deviation)| deviation);
    let ranked = spreads.zip(columns).sorted_by(|a, b| b.0.total_cmp(&a.0)).collect_vec();
    (1..ranked.len().min(3)).find_map(|count| {
        let (wide, rest) = ranked.split_at(count);
        let ratio = wide[count - 1].0 / rest.iter().fold(0.0, |sum, it| it.0.hypot(sum));
        let labels = wide.iter().map(|it| survey.table.header.label(*it.1)).join(" and ");
        let subject = if count == 1 {
            format!("column {labels} spreads")
        } else {
            format!("columns {labels} spread")
        };
        (ratio.is_finite() && ratio >= SWAMPING * count as f64).then(|| {
            format!(
                "{subject} {ratio:.0} times as far as the other coordinates, which then hardly \
                 count; --standardize evens them out, and --columns chooses among them"
            )
        })
    })
}
