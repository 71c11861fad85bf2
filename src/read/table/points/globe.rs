//! Which columns are the latitude and the longitude.

use itertools::Itertools;

use crate::read::error::quoted;
use crate::read::table::survey::Survey;
use crate::read::table::vocabulary::Name;
use crate::read::{ErrorKind, ReadError};

/// The latitude and the longitude, if `columns` plainly hold them.
pub(super) fn find(
    survey: &Survey<'_>,
    columns: &[usize],
) -> Result<Option<[usize; 2]>, ReadError> {
    let header = &survey.table.header;
    let [norths, easts] = named(survey, columns);
    let (Some(&north), Some(&east)) = (norths.first(), easts.first()) else { return Ok(None) };
    if norths.len() + easts.len() > 2 {
        let names = norths.iter().chain(&easts).map(|&it| quoted(&header.name(it))).join(", ");
        let (north, east) = (header.argument(north), header.argument(east));
        return Err(ErrorKind::Ambiguous.because(format!(
            "the columns {names} hold more than one place in each row; choose the latitude and the \
             longitude of one, as in --columns {north},{east}"
        )));
    }
    if header.words(north).is_in_radians() {
        let message = "the latitude and longitude seem to be in radians; convert them to degrees";
        return Err(ErrorKind::Value.because(message));
    }
    // A few values out of range are faults, and get an error that says where.
    let is_projected = |&position: &usize| {
        let sizes = survey.cells(position).filter_map(|cell| cell.parse::<f64>().ok());
        let column = &survey.columns[position];
        column.total_size > 360.0 * column.numbers as f64
            && sizes.filter(|it| it.abs() <= 360.0).count() * 2 < survey.sample.len()
    };
    Ok((![north, east].iter().any(is_projected)).then_some([north, east]))
}

/// Refuses a latitude and a longitude that are not numbers, or other columns would take their place.
pub(super) fn ensure_readable(survey: &Survey<'_>, taken: &[usize]) -> Result<(), ReadError> {
    let all = (0..survey.columns.len()).filter(|it| !taken.contains(it)).collect_vec();
    let sides = named(survey, &all);
    let unreadable = sides.iter().find(|side| side.iter().all(|&it| survey.columns[it].is_text()));
    if let Some(&[position, ..]) = unreadable.map(Vec::as_slice)
        && sides.iter().all(|side| !side.is_empty())
        && let Some((line, text)) = &survey.columns[position].first_text
        && text.contains(|c: char| c.is_ascii_digit())
    {
        let message = format!(
            "{} is not a plain number; write places in decimal degrees, with a minus for south and west",
            quoted(text)
        );
        return Err(ErrorKind::Value
            .because(message)
            .at(*line, survey.table.header.label(position)));
    }
    Ok(())
}

/// The warning for a latitude and a longitude that are among the coordinates of a plane.
pub(super) fn flattened(survey: &Survey<'_>, columns: &[usize]) -> Option<String> {
    let [north, east] = named(survey, columns).map(|side| side.first().copied());
    let header = &survey.table.header;
    let (north, east) = (header.label(north?), header.label(east?));
    Some(format!(
        "columns {north} and {east} are taken as axes of a flat space; only degrees, with no other \
         coordinate, are measured on the globe"
    ))
}

/// The latitude and the longitude under `--metric haversine`, where their names do not tell.
pub(super) fn ordered(
    survey: &Survey<'_>,
    columns: &[usize],
    is_given: bool,
    warnings: &mut Vec<String>,
) -> Result<[usize; 2], ReadError> {
    let header = &survey.table.header;
    let &[first, second] = columns else {
        return Err(ErrorKind::Ambiguous.because(format!(
            "haversine needs two coordinates, but there are {}; name them with --columns LATITUDE,LONGITUDE",
            columns.len()
        )));
    };
    let is_east = header.words(first).is_longitude() || header.words(second).is_latitude();
    let is_x = header.words(first).stem() == Some("x") && header.words(second).stem() == Some("y");
    let fits = |north: usize| survey.columns[north].largest <= 90.0;
    let swapped = is_east || (!is_given && (is_x || (!fits(first) && fits(second))));
    let [north, east] = if swapped { [second, first] } else { [first, second] };
    let is_named = header.words(north).is_latitude() || header.words(east).is_longitude();
    let other_way = format!("--columns {},{}", header.argument(east), header.argument(north));
    if !fits(north) && fits(east) && !is_named {
        let north = header.label(north);
        return Err(ErrorKind::Value.because(format!(
            "column {north} goes beyond ±90, but the latitude comes first; try {other_way}"
        )));
    }
    if !is_named && fits(east) && (is_x || !is_given) {
        let north = header.label(north);
        warnings.push(format!(
            "column {north} was taken for the latitude; if it is the longitude, add {other_way}"
        ));
    }
    Ok([north, east])
}

/// What is wrong with a place that is off the globe.
pub(super) fn complaint(latitude: f64, longitude: f64) -> String {
    match latitude.abs() > 90.0 {
        true => format!(
            "the latitude {latitude} is beyond ±90 degrees; mend it, or see whether the latitude \
             and the longitude are swapped"
        ),
        false => format!("the longitude {longitude} is beyond ±360 degrees"),
    }
}

/// The columns named as latitudes, and those named as longitudes.
fn named(survey: &Survey<'_>, columns: &[usize]) -> [Vec<usize>; 2] {
    let header = &survey.table.header;
    let mut sides = [Name::is_latitude, Name::is_longitude].map(|is_side| {
        columns.iter().copied().filter(|&it| is_side(&header.words(it))).collect_vec()
    });
    // `lat_error` and `long_term` stand beside a bare `lat` and `long`, and are no second place.
    if sides[0].len() != sides[1].len() {
        for side in &mut sides {
            let shortest = side.iter().map(|&it| header.name(it).len()).min();
            side.retain(|&it| Some(header.name(it).len()) == shortest);
        }
    }
    // `lat_ms` and `long_jump` have nothing in common, and make no place.
    if let [[north], [east]] = [&sides[0][..], &sides[1][..]]
        && header.words(*north).qualifiers() != header.words(*east).qualifiers()
    {
        return Default::default();
    }
    sides
}
