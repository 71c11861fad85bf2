//! Tables of distances: a matrix, or a list of pairs.

mod clients;
mod frame;
pub(super) mod matrix;
pub(super) mod pairs;
pub(super) mod signs;
mod square;

use itertools::Itertools;

use super::cell::Cell;
use super::header::Header;
use super::roles::Roles;
use super::roster::Roster;
use super::rows::Row;
use crate::instance::{Instance, Space};
use crate::numbers::counted;
use crate::read::error::{listed, quoted};
use crate::read::source::in_range;
use crate::read::{Data, Decimal, ErrorKind, Format, Options, ReadError};

/// What either kind of table gives.
struct Distances {
    space: Space,
    /// Each is empty if the table has no such labels.
    client_names: Vec<String>,
    site_names: Vec<String>,
    /// Where each client's distances begin.
    lines: Vec<usize>,
    roster: Roster,
    /// Each client's entry in the roster.
    entries: Vec<Entry>,
    unused_columns: Vec<String>,
    notes: Vec<String>,
    warnings: Vec<String>,
}

#[derive(Clone, Copy, PartialEq)]
enum Entry {
    At(usize),
    /// Its weight or group is missing, and `--drop-missing` was given.
    Dropped,
    /// It has no row: a triangle names it only as a site.
    Implied,
}

impl Distances {
    fn finish(mut self, format: Format, options: &Options) -> Result<Data, ReadError> {
        if let Some(path) = &options.clients {
            clients::adopt(path, &mut self, format, options)?;
        }
        let (kept, entries) = self.kept_clients(options)?;
        let objective = self.roster.objective(options);
        let groups = self.roster.groups(&entries, objective, &mut self.warnings);
        let groups = groups.map_err(|error| match &options.clients {
            Some(path) => error.in_file(path),
            None => error,
        })?;
        let is_whole = kept.len() == self.entries.len();
        let space = if is_whole { self.space } else { self.space.select_clients(&kept)? };
        if let Some(pairs) = space.listed() {
            let all = space.client_count().saturating_mul(space.candidate_count());
            self.notes.push(format!(
                "{} of the {all} pairs cannot be reached",
                all - pairs.distances().len()
            ));
        }
        let instance = Instance::new(space, groups, options.required_k()?, options.z.unwrap_or(1))?;
        Ok(Data {
            client_lines: kept.iter().map(|&client| self.lines[client]).collect(),
            client_names: kept
                .iter()
                .filter_map(|&it| self.client_names.get(it).cloned())
                .collect(),
            candidate_names: self.site_names,
            unused_columns: self.unused_columns,
            notes: self.notes,
            warnings: self.warnings,
            settled: Options { format: Some(format), ..options.clone() },
            ..Data::new(instance, format, Some(objective))
        })
    }

    /// The clients that stay, and their entries in the roster.
    fn kept_clients(&mut self, options: &Options) -> Result<(Vec<usize>, Vec<usize>), ReadError> {
        let (mut kept, mut incomplete, mut unreached) = (Vec::new(), Vec::new(), Vec::new());
        for client in 0..self.entries.len() {
            let entry = match self.entries[client] {
                Entry::At(entry) => entry,
                Entry::Dropped => {
                    incomplete.push(client);
                    continue;
                }
                Entry::Implied if !self.roster.has_columns() => {
                    self.roster.push(&Row::default(), 1.0)
                }
                Entry::Implied => {
                    return Err(ErrorKind::Value.because(format!(
                        "{} has no row of its own, so it has no weight or group; give those of all \
                         clients with --clients FILE",
                        self.describe(&[client])
                    )));
                }
            };
            let has_no_site =
                self.space.listed().is_some_and(|pairs| pairs.row(client).0.is_empty());
            match has_no_site && self.roster.weights[entry] > 0.0 {
                true => unreached.push(client),
                false => kept.push((client, entry)),
            }
        }
        if let (Some(&first), false) = (unreached.first(), options.drop_missing) {
            let message = format!(
                "no site reaches {}; --drop-missing leaves out such clients",
                self.describe(&unreached)
            );
            return Err(ErrorKind::Value.because(message).on_line(self.lines[first]));
        }
        for (clients, reason) in
            [(incomplete, "for a missing weight or group"), (unreached, "as no site reaches them")]
        {
            let warning = format!("dropped {reason}: {}", self.describe(&clients));
            self.warnings.extend((!clients.is_empty()).then_some(warning));
        }
        if kept.is_empty() {
            return Err(ErrorKind::Value.because("no client is left after --drop-missing"));
        }
        Ok(kept.into_iter().unzip())
    }

    fn describe(&self, clients: &[usize]) -> String {
        let name = |&client: &usize| {
            self.client_names.get(client).map_or(client.to_string(), |it| quoted(it))
        };
        match listed(&clients.iter().map(name).collect_vec()) {
            names if clients.len() == 1 => format!("client {names}"),
            names => format!("{} ({names})", counted(clients.len(), "client")),
        }
    }
}

/// The weights and groups that are to come from the table of distances itself.
fn own_roles(header: &Header, options: &Options) -> Result<Roles, ReadError> {
    if options.clients.is_some() { Ok(Roles::default()) } else { Roles::given(header, options) }
}

/// The distance in a cell, infinite if it is missing.
fn distance(header: &Header, row: &Row, column: usize, decimal: Decimal) -> Result<f64, ReadError> {
    let (text, cell) = (row.cell(column), Cell::parse(row.cell(column)));
    let value = match (cell, cell.value(decimal)) {
        (Cell::Missing, _) | (_, Some(f64::INFINITY)) => return Ok(f64::INFINITY),
        (Cell::Text, _) => Err("is not a number; leave the cell empty if the pair is unreachable".to_owned()),
        (_, None) => Err(decimal.mismatch().to_owned()),
        (_, Some(value)) if value < 0.0 => {
            Err("is negative, which no distance can be; leave the cell empty if the pair is unreachable".to_owned())
        }
        (_, Some(value)) => in_range(value),
    };
    value.map_err(|why| {
        ErrorKind::Value
            .because(format!("{} {why}", quoted(text)))
            .at(row.line, header.label(column))
    })
}
