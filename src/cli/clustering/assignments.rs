//! Each point's centre, as a table.

use std::path::Path;

use crate::cli::{CliError, output};
use crate::instance::Instance;
use crate::read::{Data, printable};

/// Each client's nearest centre, unless none reaches it.
pub(super) fn nearest(instance: &Instance, centers: &[usize]) -> Vec<Option<usize>> {
    let is_partial = instance.space().listed().is_some();
    let reached = |(client, center)| {
        (!is_partial || instance.distance(client, center).is_finite()).then_some(center)
    };
    instance.assignment(centers).into_iter().enumerate().map(reached).collect()
}

/// Writes a row for each point: its position, its line if it comes from a table, its centre,
/// the distance to it, its groups, and the names of the point and the centre where there are any.
pub(in crate::cli) fn write(path: &Path, data: &Data, centers: &[usize]) -> Result<(), CliError> {
    let instance = &data.instance;
    let mut groups = vec![String::new(); instance.client_count()];
    for group in instance.groups().iter() {
        let name = as_text(&group.name());
        for &member in group.members() {
            let separator = if groups[member].is_empty() { "" } else { " | " };
            groups[member].extend([separator, &name]);
        }
    }
    let named = [("name", &data.client_names), ("center_name", &data.candidate_names)];
    let titles = named.iter().filter(|(_, names)| !names.is_empty()).map(|&(title, _)| title);
    let mut table = csv::Writer::from_writer(Vec::new());
    table.write_record(["row", "line", "center", "distance", "group"].into_iter().chain(titles))?;
    for (client, center) in nearest(instance, centers).into_iter().enumerate() {
        let distance = center.map(|center| instance.distance(client, center));
        let names =
            named.iter().zip([Some(client), center]).filter(|((_, names), _)| !names.is_empty());
        let names: Vec<_> =
            names.map(|((_, names), at)| at.map(|at| as_text(&names[at]))).collect();
        table.serialize((
            client,
            data.client_lines.get(client),
            center,
            distance,
            &groups[client],
            names,
        ))?;
    }
    output::write_file(path, &table.into_inner().map_err(|error| error.into_error())?)
}

/// An apostrophe keeps a spreadsheet from running a name as a formula, and escaping keeps a
/// terminal from obeying it.
fn as_text(name: &str) -> String {
    let is_number = name.parse::<f64>().is_ok_and(f64::is_finite);
    let is_formula = name.trim_start().starts_with(['=', '+', '-', '@']) && !is_number;
    format!("{}{}", if is_formula { "'" } else { "" }, printable(name))
}
