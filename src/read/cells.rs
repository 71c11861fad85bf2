//! Writes the cells of a workbook or of JSON records as text, for the reader of tables.

/// Appends a cell to a table with commas, on one line.
pub(super) fn push_cell(table: &mut String, cell: &str) {
    if cell.contains([',', '"', '\n', '\r']) {
        table.extend(["\"", &cell.replace('"', "\"\"").replace(['\n', '\r'], " "), "\""]);
    } else {
        table.push_str(cell);
    }
}

/// A number as a cell. Three decimals get a fourth, or the point could pass for a mark of thousands.
pub(super) fn unambiguous(number: impl ToString) -> String {
    let text = number.to_string();
    let decimals = text.split_once('.').map(|(_, decimals)| decimals);
    if decimals.is_some_and(|it| it.len() == 3 && !it.contains('e')) { text + "0" } else { text }
}
