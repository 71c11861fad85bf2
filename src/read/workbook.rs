//! A sheet of an xlsx workbook, as the text of a table with a line for each of its rows.

use std::io::Cursor;

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx, XlsxError};
use itertools::Itertools;

use super::cells::{push_cell, unambiguous};
use super::error::quoted;
use super::{ErrorKind, MAX_FILE_BYTES, ReadError};

pub(super) const SIGNATURE: &[u8] = b"PK\x03\x04";

struct Sheet {
    name: String,
    /// Each row, column and text, counted from 0.
    cells: Vec<(u32, u32, String)>,
    numbers: usize,
}

/// The name and the text of the sheet that is `wanted`, or else of the only one with numbers.
pub(super) fn read(bytes: &[u8], wanted: Option<&str>) -> Result<(String, String), ReadError> {
    let damaged = |error: XlsxError| {
        ErrorKind::Syntax.because(format!(
            "this is a zip archive, but not a readable xlsx workbook ({error}); unpack it, or save \
             the sheet as CSV"
        ))
    };
    let mut book = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let all = book
        .sheets_metadata()
        .iter()
        .filter(|it| it.typ == SheetType::WorkSheet)
        .cloned()
        .collect_vec();
    let names = match wanted {
        Some(wanted) => {
            let by_name =
                all.iter().find(|it| it.name.trim().to_lowercase() == wanted.trim().to_lowercase());
            let by_number = || all.get(wanted.parse::<usize>().ok()?.checked_sub(1)?);
            let Some(sheet) = by_name.or_else(by_number) else {
                let names = all.iter().map(|it| quoted(&it.name)).join(", ");
                let message =
                    format!("there is no sheet {}; the sheets are {names}", quoted(wanted));
                return Err(ErrorKind::Options.because(message));
            };
            vec![sheet.name.clone()]
        }
        None => all
            .into_iter()
            .filter(|it| it.visible == SheetVisible::Visible)
            .map(|it| it.name)
            .collect(),
    };
    let mut sheets: Vec<_> = names
        .into_iter()
        .map(|name| Sheet::read(&mut book, name))
        .try_collect()
        .map_err(damaged)?;
    // A sheet of notes may hold a year or a version.
    let least = sheets.iter().map(|sheet| sheet.numbers.min(3)).max().unwrap_or(0);
    sheets.retain(|sheet| sheet.numbers >= least && !sheet.cells.is_empty());
    match &mut sheets[..] {
        [] => Err(ErrorKind::Syntax.because("the sheet is empty")),
        [sheet] => Ok((sheet.name.clone(), sheet.text()?)),
        several => Err(ErrorKind::Ambiguous.because(format!(
            "the sheets {} all hold data; choose one with --sheet NAME",
            several.iter().map(|sheet| quoted(&sheet.name)).join(", ")
        ))),
    }
}

impl Sheet {
    /// Cell by cell, as one stray cell in a far corner would make a whole range huge.
    fn read(book: &mut Xlsx<Cursor<&[u8]>>, name: String) -> Result<Self, XlsxError> {
        let (mut reader, mut cells, mut numbers) =
            (book.worksheet_cells_reader(&name)?, Vec::new(), 0);
        while let Some(cell) = reader.next_cell()? {
            let text = match cell.get_value() {
                DataRef::Empty => continue,
                DataRef::Int(value) => value.to_string(),
                DataRef::Float(value) => unambiguous(value),
                DataRef::Bool(value) => value.to_string(),
                DataRef::Error(error) => error.to_string(),
                DataRef::SharedString(text) => (*text).to_owned(),
                DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
                    text.clone()
                }
                // A date is stored as a number, but is no coordinate.
                DataRef::DateTime(moment) => {
                    let (year, month, day, hour, minute, second, _) = moment.to_ymd_hms_milli();
                    format!("{year}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}")
                }
            };
            numbers += usize::from(text.parse::<f64>().is_ok());
            let (row, column) = cell.get_position();
            cells.extend((!text.trim().is_empty()).then_some((row, column, text)));
        }
        Ok(Self { name, cells, numbers })
    }

    /// Each row that holds anything has all the columns from the first in use to the last.
    fn text(&mut self) -> Result<String, ReadError> {
        self.cells.sort_by_key(|&(row, column, _)| (row, column));
        self.cells.dedup_by_key(|&mut (row, column, _)| (row, column));
        let (left, right) =
            self.cells.iter().map(|cell| cell.1).minmax().into_option().unwrap_or_default();
        let rows = || self.cells.chunk_by(|a, b| a.0 == b.0);
        let last = self.cells.last().map_or(0, |cell| cell.0);
        if rows().count() as u64 * u64::from(right - left) + u64::from(last) > MAX_FILE_BYTES / 8 {
            return Err(
                ErrorKind::Limit.because("the sheet's cells span more than a billion places")
            );
        }
        let (mut text, mut line) = (String::new(), 0);
        for cells in rows() {
            text.extend((line..cells[0].0).map(|_| '\n'));
            let mut place = left;
            for (_, column, cell) in cells {
                text.extend((place..*column).map(|_| ','));
                push_cell(&mut text, cell);
                place = *column;
            }
            text.extend((place..right).map(|_| ','));
            line = cells[0].0;
        }
        Ok(text)
    }
}
