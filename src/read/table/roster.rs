//! The weights and the groups of a table's rows.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::header::Header;
use super::lookalikes;
use super::roles::Roles;
use super::rows::Row;
use crate::instance::Groups;
use crate::read::error::quoted;
use crate::read::{ErrorKind, Objective, Options, ReadError};

/// An entry for each row that was pushed.
pub(super) struct Roster {
    pub lines: Vec<usize>,
    pub weights: Vec<f64>,
    weight_label: Option<String>,
    columns: Vec<GroupColumn>,
}

struct GroupColumn {
    position: usize,
    name: String,
    /// A number for each value.
    codes: BTreeMap<String, usize>,
    entries: Vec<usize>,
}

impl Roster {
    pub fn new(header: &Header, roles: &Roles) -> Self {
        let column = |&position: &usize| GroupColumn {
            position,
            name: header.name(position),
            codes: BTreeMap::new(),
            entries: Vec::new(),
        };
        let (weight_label, columns) =
            (roles.weight.map(|it| header.label(it)), roles.groups.iter().map(column).collect());
        Self { lines: Vec::new(), weights: Vec::new(), weight_label, columns }
    }

    /// Whether weights or groups are read at all.
    pub fn has_columns(&self) -> bool {
        self.weight_label.is_some() || !self.columns.is_empty()
    }

    /// Returns the new entry.
    pub fn push(&mut self, row: &Row, weight: f64) -> usize {
        for GroupColumn { position, codes, entries, .. } in &mut self.columns {
            let (value, next) = (row.cell(*position), codes.len());
            entries.push(codes.get(value).copied().unwrap_or_else(|| {
                codes.insert(value.to_owned(), next);
                next
            }));
        }
        self.weights.push(weight);
        self.lines.push(row.line);
        self.lines.len() - 1
    }

    /// A group column in which `row` differs from an entry.
    pub fn differing_group(&self, entry: usize, row: &Row) -> Option<usize> {
        let differs =
            |it: &&GroupColumn| it.codes.get(row.cell(it.position)) != Some(&it.entries[entry]);
        self.columns.iter().find(differs).map(|column| column.position)
    }

    pub fn objective(&self, options: &Options) -> Objective {
        let usual = if self.columns.is_empty() { Objective::Total } else { Objective::Average };
        options.objective.unwrap_or(usual)
    }

    /// The groups of the clients, each of which is given by its entry.
    pub fn groups(
        &self,
        clients: &[usize],
        objective: Objective,
        warnings: &mut Vec<String>,
    ) -> Result<Groups, ReadError> {
        let weight = |&client: &usize| self.weights[clients[client]];
        let everyone = (0..clients.len()).collect_vec();
        if objective == Objective::Radius {
            if !self.columns.is_empty() {
                warnings.push("--objective radius makes each point its own group".to_owned());
            }
            return Ok(Groups::weighted_singletons(everyone.iter().map(weight).collect()));
        }
        let mut groups = Groups::new();
        let mut push = |name: &str, members: &[usize]| {
            let weights = members.iter().map(weight).collect_vec();
            if let Some(label) = &self.weight_label
                && objective == Objective::Average
                && weights.iter().all(|&weight| weight == 0.0)
            {
                let message = format!(
                    "group {} is empty: all its weights are 0, so it has no average; \
                     --objective total allows that",
                    quoted(name)
                );
                let line = self.lines[clients[members[0]]];
                return Err(ErrorKind::Value.because(message).at(line, label));
            }
            Ok(groups.push(Some(name), members, Some(&weights))?)
        };
        if self.columns.is_empty() {
            push("all", &everyone)?;
        }
        for column in &self.columns {
            let prefix =
                if self.columns.len() > 1 { format!("{}=", column.name) } else { String::new() };
            let mut members = vec![Vec::new(); column.codes.len()];
            everyone.iter().for_each(|&it| members[column.entries[clients[it]]].push(it));
            for (value, &code) in column.codes.iter().filter(|it| !members[*it.1].is_empty()) {
                push(&format!("{prefix}{value}"), &members[code])?;
            }
            warnings.extend(lookalikes::warning(column.codes.keys()));
        }
        Ok(if objective == Objective::Average { groups.averaged()? } else { groups })
    }
}
