//! Each point's centre, as a table.

use std::borrow::Cow;
use std::path::Path;

use crate::cli::{CliError, output};
use crate::read::Data;

/// Writes a row for each point: its position, its line if it comes from a table, its centre,
/// the distance to it, and its groups.
pub(in crate::cli) fn write(path: &Path, data: &Data, centers: &[usize]) -> Result<(), CliError> {
    let instance = &data.instance;
    let mut groups = vec![String::new(); instance.client_count()];
    for group in instance.groups().iter() {
        let name = group.name();
        for &member in group.members() {
            let separator = if groups[member].is_empty() { "" } else { " | " };
            groups[member].extend([separator, &as_text(&name)]);
        }
    }
    let mut table = csv::Writer::from_writer(Vec::new());
    table.write_record(["row", "line", "center", "distance", "group"])?;
    for (client, center) in instance.assignment(centers).into_iter().enumerate() {
        let (line, distance) = (data.client_lines.get(client), instance.distance(client, center));
        table.serialize((client, line, center, distance, &groups[client]))?;
    }
    output::write_file(path, &table.into_inner().map_err(|error| error.into_error())?)
}

/// An apostrophe keeps a spreadsheet from running a name as a formula.
fn as_text(name: &str) -> Cow<'_, str> {
    let is_number = name.parse::<f64>().is_ok_and(f64::is_finite);
    let is_formula = name.trim_start().starts_with(['=', '+', '-', '@']) && !is_number;
    if is_formula { format!("'{name}").into() } else { name.into() }
}
