//! A matrix: a row for each client and a column for each site, or one triangle of a symmetric one.

use itertools::Itertools;

use super::square::{Basis, Cells, Filler, Square};
use super::{Distances, Entry, distance, frame, own_roles};
use crate::instance::Space;
use crate::read::error::quoted;
use crate::read::table::ambiguous;
use crate::read::table::roles::Roles;
use crate::read::table::roster::Roster;
use crate::read::table::rows::Grid;
use crate::read::table::survey::Survey;
use crate::read::table::values::RowReader;
use crate::read::{Data, ErrorKind, Format, Options, ReadError};

/// Lines other than those of a square's rows: titles, a header, comments.
const OTHER_LINES: usize = 12;
/// A smaller table of points may be symmetric, with zeros on its diagonal, by chance.
const UNMISTAKABLE: usize = 4;

pub(in crate::read::table) fn read(grid: &Grid<'_>, options: &Options) -> Result<Data, ReadError> {
    options.ensure_fit_for_distances(Format::Matrix)?;
    let table = frame::table(grid, options)?;
    let survey = Survey::of(&table)?;
    Plan::of(&survey, options)?.read(&survey, options)?.finish(options)
}

/// Reads a table that is unmistakably a matrix, and refuses one that only may be. Both take as many
/// rows as sites, give or take one.
pub(in crate::read::table) fn recognise(
    grid: &Grid<'_>,
    options: &Options,
) -> Result<Option<Data>, ReadError> {
    // Even a triangle of n rows takes n² bytes.
    let lines = grid.text().lines().filter(|line| !line.trim().is_empty()).count();
    if lines.saturating_sub(OTHER_LINES).saturating_pow(2) > grid.text().len() {
        return Ok(None);
    }
    let Ok(table) = frame::table(grid, options) else { return Ok(None) };
    let Ok(survey) = Survey::of(&table) else { return Ok(None) };
    let Ok(plan) = Plan::of(&survey, options) else { return Ok(None) };
    if survey.rows.abs_diff(plan.sites.len()) > 1 || survey.rows < 2 {
        return Ok(None);
    }
    let has_axes =
        plan.sites.iter().filter(|&&site| table.header.words(site).is_bare_axis()).count() > 1;
    let has_other_labels =
        plan.labels.is_some_and(|it| survey.columns[it].is_text()) && table.header.has_names();
    // If a cell is bad, reading the table as points says so too, or shows that they are points.
    let Ok(matrix) = plan.read(&survey, options) else { return Ok(None) };
    let cells = &matrix.cells;
    let squares = cells.squares();
    let Some(square) = squares.first() else { return Ok(None) };
    let triangle = squares.iter().find_map(|square| Some((square.basis, square.triangle(cells)?)));
    let is_hollow = square.basis != Basis::Offset && square.has_blank_diagonal(cells);
    let is_square = square.size == cells.width && square.size == cells.height();
    let is_like_distances = is_hollow && square.is_spread_out(cells);
    let doubt = match (square.basis, triangle) {
        (Basis::Labels, _) if is_hollow && (is_square || triangle.is_some()) => None,
        (Basis::Labels, _) => Some("its rows and columns have the same labels"),
        _ if has_axes || square.size < 3 => return Ok(None),
        (_, Some((Basis::Position, Filler::Gaps))) if !has_other_labels => None,
        (_, Some((_, Filler::Gaps))) if table.header.has_names() && survey.rows < UNMISTAKABLE => {
            return Ok(None);
        }
        (_, Some((_, filler))) if filler == Filler::Gaps || square.size >= UNMISTAKABLE => {
            Some("its numbers form a triangle")
        }
        _ if !is_like_distances => return Ok(None),
        _ => match (square.is_symmetric(cells), square.size >= UNMISTAKABLE) {
            (true, true) if !has_other_labels => None,
            (false, false) => return Ok(None),
            _ => Some("it is square, with no distance on its diagonal"),
        },
    };
    if let Some(sign) = doubt {
        return Err(ambiguous(format!(
            "this may be a matrix of distances, as {sign}; if so, add --format matrix"
        )));
    }
    options.ensure_fit_for_distances(Format::Matrix)?;
    matrix.finish(options).map(Some)
}

/// What each column is.
struct Plan {
    roles: Roles,
    labels: Option<usize>,
    sites: Vec<usize>,
    warnings: Vec<String>,
}

impl Plan {
    fn of(survey: &Survey<'_>, options: &Options) -> Result<Self, ReadError> {
        let (roles, mut warnings) = (own_roles(&survey.table.header, options)?, Vec::new());
        let header = &survey.table.header;
        let taken = [roles.used(), header.find_all("--columns", &options.columns)?].concat();
        let labels = frame::label_column(survey, &taken, options)?;
        if let Some(column) =
            labels.filter(|&it| options.name.is_none() && survey.columns[it].is_numeric())
            && header.given_name(column).is_some()
            && header.words(column).end().is_none()
            && !survey.is_identifier(column)
        {
            let label = header.label(column);
            warnings.push(format!("column {label} was taken for the clients' labels; if it is a site, name the sites with --columns"));
        }
        let sites = frame::site_columns(survey, &roles.used(), labels, options, &mut warnings)?;
        if sites.is_empty() {
            let message =
                "no column is left to hold distances; --delimiter sets what separates them";
            return Err(ErrorKind::Value.because(message));
        }
        Ok(Self { roles, labels, sites, warnings })
    }

    fn read(self, survey: &Survey<'_>, options: &Options) -> Result<Matrix, ReadError> {
        let (Self { roles, labels, sites, mut warnings }, header) = (self, &survey.table.header);
        let decimal =
            options.decimal.map_or_else(|| survey.common_decimal(&sites, &mut warnings), Ok)?;
        let mut reader = RowReader::new(survey, &roles, options, &mut warnings)?;
        let column_names =
            sites.iter().filter(|_| header.has_names()).map(|&it| header.name(it)).collect();
        let mut cells =
            Cells { width: sites.len(), values: Vec::new(), row_names: Vec::new(), column_names };
        let (mut roster, mut entries, mut lines, mut lengths) =
            (Roster::new(header, &roles), Vec::new(), Vec::new(), Vec::new());
        survey.table.for_each_row(|row| {
            if survey.totals_line == Some(row.line) {
                warnings.push(format!("line {} was left out: it totals the rows above", row.line));
                return Ok(());
            }
            for &site in &sites {
                let is_empty = row.cell(site).is_empty();
                cells.values.push(if is_empty {
                    f64::NAN
                } else {
                    distance(header, row, site, decimal)?
                });
            }
            if let Some(column) = labels.filter(|&it| row.cell(it).is_empty()) {
                let error = ErrorKind::Value.because("the row has no label");
                return Err(error.at(row.line, header.label(column)));
            }
            cells.row_names.extend(labels.map(|column| row.cell(column).to_owned()));
            entries.push(
                reader
                    .read(row)?
                    .map_or(Entry::Dropped, |(_, weight)| Entry::At(roster.push(row, weight))),
            );
            lengths.push(sites.iter().filter(|&&site| site < row.len()).count());
            lines.push(row.line);
            Ok(())
        })?;
        if !survey.table.has_records() {
            align(&mut cells, &lengths, &lines)?;
        }
        let used = [&roles.used(), &sites, labels.as_slice()].concat();
        Ok(Matrix {
            cells,
            roster,
            entries,
            lines,
            unused_columns: header.names_except(&used),
            warnings,
        })
    }
}

/// Rows may be short only if they form a triangle. An upper one then belongs at the right.
fn align(cells: &mut Cells, lengths: &[usize], lines: &[usize]) -> Result<(), ReadError> {
    let width = cells.width;
    let Some(short) = lengths.iter().position(|&length| length < width) else { return Ok(()) };
    let steps = || lengths.iter().copied().tuple_windows::<(_, _)>();
    // A trailing separator makes every row but the longest seem one cell longer.
    if lengths.len() > 1 && steps().all(|(a, b)| b == (a + 1).min(width)) {
        return Ok(());
    }
    if lengths.len() > 1 && steps().all(|(a, b)| b + 1 == a) {
        let rows = cells.values.chunks_exact_mut(width);
        rows.zip(lengths).for_each(|(row, &length)| row.rotate_right(width - length));
        return Ok(());
    }
    let message = format!(
        "ragged row: it has {} cells for {width} sites, and the rows form no triangle; an unreachable \
         pair needs an empty cell or `NA`",
        lengths[short]
    );
    Err(ErrorKind::Syntax.because(message).on_line(lines[short]))
}

struct Matrix {
    cells: Cells,
    roster: Roster,
    entries: Vec<Entry>,
    lines: Vec<usize>,
    unused_columns: Vec<String>,
    warnings: Vec<String>,
}

impl Matrix {
    fn finish(self, options: &Options) -> Result<Data, ReadError> {
        let Self { mut cells, roster, mut entries, mut lines, unused_columns, mut warnings } = self;
        let mut notes =
            vec!["a matrix, with a row for each client and a column for each site".to_owned()];
        let squares = cells.squares();
        if let Some((square, filler)) = symmetry(&cells, &squares, options)? {
            let names = square.names(&cells);
            let (mut all_entries, mut all_lines) =
                (vec![Entry::Implied; square.size], vec![lines[0]; square.size]);
            for (row, &object) in square.rows.iter().enumerate() {
                (all_entries[object], all_lines[object]) = (entries[row], lines[row]);
            }
            (entries, lines) = (all_entries, all_lines);
            let values = square.mirrored(&cells, filler);
            cells =
                Cells { width: square.size, values, row_names: names.clone(), column_names: names };
            notes[0] = format!(
                "a symmetric matrix among {} places, completed across its diagonal",
                square.size
            );
        } else if let Some(square) = squares.first().filter(|square| square.basis != Basis::Offset)
        {
            let strays = cells.column_names.iter().filter(|name| !cells.row_names.contains(name));
            if square.basis == Basis::Labels
                && cells.width > cells.height()
                && options.columns.is_empty()
            {
                warnings.extend(strays.map(|name| format!(
                    "column {} was taken for a site, though it alone has no row; see --weight, --group and --columns",
                    quoted(name)
                )));
            }
            let diagonal = square.diagonal(&cells);
            let is_same = square.basis == Basis::Labels
                || cells.row_names.is_empty()
                || cells.column_names.is_empty();
            // Where rows and columns have no labels in common, `NA` is taken at its word.
            let is_blank = |value: f64| {
                value.is_nan() || (square.basis == Basis::Labels && value.is_infinite())
            };
            if is_same
                && diagonal.len() > 1
                && diagonal.iter().all(|&at| is_blank(cells.values[at]))
            {
                diagonal.into_iter().for_each(|at| cells.values[at] = 0.0);
                notes.push("the diagonal is blank, and was taken as 0".to_owned());
            }
            if cells.column_names.is_empty() && square.has_zero_diagonal(&cells) {
                cells.column_names = cells.row_names.clone();
            } else if cells.row_names.is_empty() && square.has_zero_diagonal(&cells) {
                cells.row_names = cells.column_names.clone();
            }
        }
        let Cells { width, mut values, row_names: client_names, column_names: site_names } = cells;
        values.iter_mut().filter(|value| value.is_nan()).for_each(|value| *value = f64::INFINITY);
        let space = Space::partial_matrix(width, values)?;
        Distances {
            space,
            client_names,
            site_names,
            lines,
            roster,
            entries,
            unused_columns,
            notes,
            warnings,
        }
        .finish(Format::Matrix, options)
    }
}

/// How to complete the matrix across its diagonal, if it is a triangle or the options ask for that.
fn symmetry<'a>(
    cells: &Cells,
    squares: &'a [Square],
    options: &Options,
) -> Result<Option<(&'a Square, Filler)>, ReadError> {
    let triangle = || squares.iter().find_map(|square| Some((square, square.triangle(cells)?)));
    match options.symmetric {
        Some(false) => Ok(None),
        None => Ok(triangle()),
        Some(true) => {
            let whole =
                squares.first().filter(|it| it.basis != Basis::Offset).map(|it| (it, Filler::Gaps));
            let message = "--symmetric needs the same places in the rows as in the columns";
            triangle().or(whole).map(Some).ok_or_else(|| ErrorKind::Options.because(message))
        }
    }
}
