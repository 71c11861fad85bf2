//! `--clients`: the weights and groups of a table of distances, from a table of their own.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use itertools::Itertools;

use super::{Distances, Entry};
use crate::numbers::counted;
use crate::read::error::{listed, quoted};
use crate::read::table::roles::Roles;
use crate::read::table::roster::Roster;
use crate::read::table::survey::Survey;
use crate::read::table::values::RowReader;
use crate::read::table::with_other_table;
use crate::read::{ErrorKind, Format, Options, ReadError};

/// Replaces the roster with that of the file, matched by name, or by order if there are no names.
pub(super) fn adopt(
    path: &Path,
    distances: &mut Distances,
    format: Format,
    options: &Options,
) -> Result<(), ReadError> {
    let Distances { client_names, entries, warnings, notes, .. } = distances;
    let wanted = options.groups.iter().chain(&options.weight).map(String::as_str).collect();
    distances.roster = with_other_table(path, wanted, options, warnings, |_, survey, warnings| {
        let (header, roles) = (&survey.table.header, Roles::given(&survey.table.header, options)?);
        let positions: HashMap<&str, usize> =
            client_names.iter().map(String::as_str).zip(0..).collect();
        if let Some(twice) = client_names.iter().duplicates().next() {
            let message =
                format!("two clients are called {}, so names cannot match them", quoted(twice));
            return Err(ErrorKind::Ambiguous.because(message));
        }
        let key = (!client_names.is_empty()).then(|| key_column(survey, &positions)).transpose()?;
        let (mut reader, mut roster) =
            (RowReader::new(survey, &roles, options, warnings)?, Roster::new(header, &roles));
        let (mut found, mut strangers, mut rows) = (vec![None; entries.len()], Vec::new(), 0..);
        survey.table.for_each_row(|row| {
            if survey.totals_line == Some(row.line) {
                return Ok(());
            }
            let client =
                key.map_or_else(|| rows.next(), |key| positions.get(row.cell(key)).copied());
            let Some(slot) = client.and_then(|client| found.get_mut(client)) else {
                // A client that weighs nothing need not be reached.
                let is_idle =
                    reader.read(row).is_ok_and(|it| it.is_some_and(|(_, weight)| weight == 0.0));
                strangers
                    .extend((!is_idle).then(|| (row.line, quoted(row.cell(key.unwrap_or(0))))));
                return Ok(());
            };
            let entry = reader
                .read(row)?
                .map_or(Entry::Dropped, |(_, weight)| Entry::At(roster.push(row, weight)));
            match (slot.replace(entry), key) {
                (Some(_), Some(key)) => {
                    let message = format!("the client {} is listed twice", quoted(row.cell(key)));
                    Err(ErrorKind::Value.because(message).at(row.line, header.label(key)))
                }
                _ => Ok(()),
            }
        })?;
        let absent = found.iter().positions(Option::is_none).collect_vec();
        if key.is_none() && !(absent.is_empty() && strangers.is_empty()) {
            return Err(ErrorKind::Value.because(format!(
                "the matrix has no labels, so rows are matched in order, but it has {} and this table {}",
                counted(entries.len(), "row"),
                survey.rows
            )));
        }
        if !absent.is_empty() {
            let names =
                listed(&absent.iter().map(|&client| quoted(&client_names[client])).collect_vec());
            let message = format!(
                "there is no row for {} of the distances: {names}",
                counted(absent.len(), "client")
            );
            return Err(ErrorKind::Value.because(message));
        }
        if let Some(&(line, _)) = strangers.first() {
            let names = listed(&strangers.iter().map(|it| &it.1).collect_vec());
            let clients = format!("{} ({names})", counted(strangers.len(), "client"));
            // In a list of pairs, a client that is absent is one that no site reaches.
            if format == Format::Pairs && !options.drop_missing {
                let message =
                    format!("no site reaches {clients}; --drop-missing leaves out such clients");
                return Err(ErrorKind::Value.because(message).on_line(line));
            }
            warnings.push(format!("left out for lack of distances: {clients}"));
        }
        if roles.weight.is_none() {
            warnings.extend(survey.weight_hint(&roles.used()));
        }
        if !roster.has_columns() {
            warnings.push("the table has no effect without --weight or --group".to_owned());
        }
        let matched =
            key.map_or("in order".to_owned(), |key| format!("by {}", quoted(&header.name(key))));
        notes.push(format!("weights and groups from {}, matched {matched}", path.display()));
        *entries = found.into_iter().flatten().collect();
        Ok(roster)
    })?;
    Ok(())
}

/// The column that holds the most of the clients' names. Where several do, as numbers may, it is
/// the one that is called an identifier or a name, if only one is.
fn key_column(survey: &Survey<'_>, clients: &HashMap<&str, usize>) -> Result<usize, ReadError> {
    let header = &survey.table.header;
    let mut matched = vec![HashSet::<usize>::new(); header.width()];
    let mut sequences = vec![Vec::new(); header.width()];
    survey.table.for_each_row(|row| {
        for (column, cell) in row.cells().take(header.width()).enumerate() {
            matched[column].extend(clients.get(cell));
            sequences[column].extend(clients.get(cell).map(|&client| (row.line, client)));
        }
        Ok(())
    })?;
    let mut best = (0..header.width()).max_set_by_key(|&column| matched[column].len());
    if best.first().is_none_or(|&column| matched[column].is_empty()) {
        let example =
            clients.iter().min_by_key(|it| it.1).map(|it| quoted(it.0)).unwrap_or_default();
        return Err(ErrorKind::Value.because(format!(
            "no column holds the clients' names, such as {example}; they must be spelled as in the \
             table of distances"
        )));
    }
    let is_key = |&column: &usize| {
        let name = header.words(column);
        survey.is_identifier(column) || name.is_title() || name.end().is_some()
    };
    if best.iter().any(is_key) {
        best.retain(is_key);
    }
    if !best.iter().map(|&column| &sequences[column]).all_equal() {
        let names = best.iter().map(|&column| header.label(column)).join(" and ");
        let message = format!(
            "columns {names} each hold the clients' names, in different orders; keep only one"
        );
        return Err(ErrorKind::Ambiguous.because(message));
    }
    Ok(best[0])
}
