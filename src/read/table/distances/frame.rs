//! Finds a matrix in its text: the row of site labels, the column of client labels, and the sites.
//!
//! Unlike in a table of points, labels may be numbers and the rows of a triangle differ in length.

use itertools::Itertools;

use crate::read::table::cell::Cell;
use crate::read::table::header::Header;
use crate::read::table::layout::Table;
use crate::read::table::rows::{Grid, Row};
use crate::read::table::survey::Survey;
use crate::read::table::vocabulary::{End, Name};
use crate::read::{ErrorKind, Options, ReadError};

/// How many rows the guesses rest on, beyond a given header.
const SAMPLE_ROWS: usize = 20;

pub(super) fn table<'a>(grid: &'a Grid<'a>, options: &Options) -> Result<Table<'a>, ReadError> {
    if let Some(table) = Table::of_records(grid) {
        return Ok(table);
    }
    let (mut sample, mut rows, mut count, mut width) = (Vec::new(), grid.rows(), 0, 0);
    let skipped = options.header_line.unwrap_or(0);
    while let Some(row) = rows.advance()? {
        if row.line >= skipped && !row.is_comment(usize::MAX) && !row.cell(0).starts_with("sep=") {
            sample.extend((count < SAMPLE_ROWS).then(|| row.clone()));
            (count, width) = (count + 1, width.max(row.filled()));
        }
    }
    let titles = sample
        .iter()
        .tuple_windows()
        .take_while(|(row, next)| skipped == 0 && is_title(row, next))
        .count();
    let Some((first, below)) = sample[titles..].split_first() else {
        return Err(ErrorKind::Syntax.because("the table has no rows"));
    };
    let has_header = match options.header_line {
        Some(0) => false,
        Some(line) if line != first.line => {
            return Err(ErrorKind::Options
                .because("--header-line names a line with no row")
                .on_line(line));
        }
        Some(_) => true,
        None => is_header(first, below, count - titles - 1)?,
    };
    if !has_header {
        // Empty cells at the end of every row are the rest of a triangle, or only trailing marks.
        return Ok(Table::ragged(grid, Header::numbered(width), first.line));
    }
    let mut names = first.cells().take(first.filled()).collect_vec();
    // R and `print` leave out the corner.
    let is_labelled = below.iter().any(|row| Cell::parse(row.cell(0)) == Cell::Text);
    let lacks_corner = width == names.len() + 1
        && (is_labelled || first.len() < width)
        && (is_labelled
            || below.iter().all(|row| row.len() == width)
            || below.iter().any(|row| names.contains(&row.cell(0))));
    if lacks_corner && !names[0].is_empty() {
        names.insert(0, "");
    }
    // A last column may have values but no name.
    names.resize(names.len().max(width.min(first.len())), "");
    Ok(Table::ragged(grid, Header::named(&names), first.line + 1))
}

/// A title is narrower than a header below it, or a lone cell above more than a triangle's next row.
fn is_title(row: &Row, next: &Row) -> bool {
    let has_no_numbers = |row: &Row| !row.cells().any(|cell| Cell::parse(cell).is_number());
    let is_count = !has_no_numbers(row) && Cell::parse(next.cell(0)) == Cell::Text;
    let is_lone = row.filled() == 1 && (is_count || (next.filled() > 2 && has_no_numbers(row)));
    let names_sites = next.cells().skip(1).any(|cell| Cell::parse(cell) == Cell::Text);
    is_lone || (row.filled() < next.filled() && has_no_numbers(next) && names_sites)
}

fn is_header(row: &Row, below: &[Row], rows_below: usize) -> Result<bool, ReadError> {
    let (corner, labels) = (row.cell(0), row.cells().take(row.filled()).skip(1).collect_vec());
    let is_text = |cell: &str| Cell::parse(cell) == Cell::Text;
    // A text column to the side, such as a group, does not make the first row a header.
    let has_new_text = |column: usize| {
        is_text(row.cell(column)) && !below.iter().all(|it| is_text(it.cell(column)))
    };
    if below.is_empty() || (0..row.len()).any(has_new_text) {
        return Ok(!below.is_empty());
    }
    // What is left is a row of numbers, which may be the labels of the sites.
    let numbers: Option<Vec<u64>> = labels.iter().map(|label| label.parse().ok()).collect();
    let Some(numbers) = numbers.filter(|it| it.len() > 1 && it.iter().all_unique()) else {
        return Ok(false);
    };
    let counts = numbers.iter().tuple_windows().all(|(a, b)| a + 1 == *b);
    let heads_the_rows = below.iter().all(|row| labels.contains(&row.cell(0)));
    let has_labels = below.iter().any(|row| is_text(row.cell(0)));
    let doubt = || {
        let line = row.line;
        let message = format!(
            "this row could hold the labels of the sites or their distances; add --header-line {line}, \
             or --header-line 0 if the sites have no labels"
        );
        Err(ErrorKind::Ambiguous.because(message).on_line(line))
    };
    let name = Name::of(corner);
    match Cell::parse(corner) {
        Cell::Missing
            if (0..below.len()).all(|at| Cell::parse(below[at].cell(at + 1)).is_gap())
                && !has_labels =>
        {
            Ok(false)
        }
        Cell::Missing if corner.is_empty() && (counts || heads_the_rows || has_labels) => Ok(true),
        Cell::Missing if corner.is_empty() => doubt(),
        Cell::Missing => Ok(false),
        Cell::Text
            if below.iter().any(|it| Name::of(it.cell(0)).stem() == name.stem())
                && corner.contains(|c: char| c.is_ascii_digit()) =>
        {
            Ok(false)
        }
        Cell::Text
            if name.end().is_some()
                || name.names_both_ends()
                || name.is_identifier()
                || name.is_title() =>
        {
            Ok(true)
        }
        Cell::Text if numbers.is_sorted() && numbers[0] > 0 && numbers.len() > 2 => doubt(),
        Cell::Text => Ok(false),
        Cell::Number { .. } => {
            let starts =
                counts && corner.parse::<u64>().is_ok_and(|it| it <= 1 && it + 1 == numbers[0]);
            match rows_below {
                _ if has_labels => Ok(true),
                rows if starts && rows == labels.len() + 1 => Ok(true),
                rows if starts && rows != labels.len() => doubt(),
                _ => Ok(false),
            }
        }
    }
}

/// The column that labels the clients, if there is one among those that are not `taken`.
pub(super) fn label_column(
    survey: &Survey<'_>,
    taken: &[usize],
    options: &Options,
) -> Result<Option<usize>, ReadError> {
    let header = &survey.table.header;
    if let Some(name) = &options.name {
        return header.find(name).map(Some);
    }
    let free = (0..header.width()).filter(|it| !taken.contains(it)).collect_vec();
    let Some((&first, rest)) = free.split_first() else { return Ok(None) };
    let has_words = |position: usize| survey.columns[position].is_text();
    if has_words(first) || !header.has_names() {
        return Ok(free
            .iter()
            .copied()
            .find(|&it| has_words(it) && (it == first || survey.is_unique(it))));
    }
    let name = header.words(first);
    let stem = |position: usize| header.words(position).stem().map(str::to_owned);
    let is_sibling =
        rest.iter().any(|&it| stem(it) == stem(first) && header.given_name(first).is_some());
    let is_odd_one = rest.len() > 1 && rest.iter().map(|&it| stem(it)).all_equal();
    let is_client = matches!(name.end(), Some(End::Client | End::Origin)) || name.names_both_ends();
    let repeats_header = rest
        .iter()
        .filter(|&&it| survey.cells(first).any(|cell| Some(cell) == header.given_name(it)))
        .count()
        > 1;
    let is_label = header.given_name(first).is_none()
        || (!is_sibling && survey.is_unique(first))
            && (is_odd_one
                || is_client
                || repeats_header
                || survey.is_identifier(first)
                || (survey.counts_rows(first) && survey.rows > 3));
    // Row numbers may stand before the labels proper.
    let text = rest.iter().copied().find(|&it| has_words(it) && survey.is_unique(it));
    Ok(if is_label && (text.is_none() || !survey.counts_rows(first)) { Some(first) } else { text })
}

/// The sites among the columns that are not `taken`.
pub(super) fn site_columns(
    survey: &Survey<'_>,
    taken: &[usize],
    labels: Option<usize>,
    options: &Options,
    warnings: &mut Vec<String>,
) -> Result<Vec<usize>, ReadError> {
    let header = &survey.table.header;
    if !options.columns.is_empty() {
        return header.find_all("--columns", &options.columns);
    }
    let stems =
        (0..header.width()).map(|it| header.words(it).stem().map(str::to_owned)).collect_vec();
    let counts = stems.iter().counts();
    let mut sites =
        (0..header.width()).filter(|it| !taken.contains(it) && Some(*it) != labels).collect_vec();
    sites.retain(|&position| {
        let (column, name, label) =
            (&survey.columns[position], header.words(position), header.label(position));
        let is_client = || {
            labels.is_some_and(|it| {
                survey.cells(it).any(|cell| Some(cell) == header.given_name(position))
            })
        };
        let is_alone = || counts[&stems[position]] == 1 && !is_client();
        let is_index = position == 0 && header.has_names() && header.given_name(0).is_none();
        let remedy = match () {
            () if column.numbers == 0 && column.texts > 0 => {
                "it holds text; --group can use it".to_owned()
            }
            () if is_index || (survey.is_identifier(position) && is_alone()) => {
                "it looks like an identifier".to_owned()
            }
            () if name.is_weight() && is_alone() => {
                format!("it looks like weights; if so, add --weight {}", header.argument(position))
            }
            () if name.is_bare_attribute() && is_alone() => {
                "it seems to describe the clients".to_owned()
            }
            () => return true,
        };
        warnings
            .push(format!("column {label} is not a site, as {remedy}; --columns names the sites"));
        false
    });
    Ok(sites)
}
