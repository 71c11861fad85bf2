//! A list of pairs, with a row for each: a client, a site and their distance.

use std::collections::HashMap;

use itertools::Itertools;

use super::{Distances, Entry, distance, own_roles, signs};
use crate::instance::{MAX_POINTS, Space};
use crate::read::error::quoted;
use crate::read::table::roster::Roster;
use crate::read::table::rows::Row;
use crate::read::table::survey::Survey;
use crate::read::table::values::RowReader;
use crate::read::{Data, ErrorKind, Format, Options, ReadError};

/// A client, a site and their distance.
type Pair = (u32, u32, f64);

/// Every name in either column, in the order of the file.
#[derive(Default)]
struct Objects {
    numbers: HashMap<String, u32>,
    list: Vec<Object>,
    /// The objects in each of the two columns, in the order in which they first appear there.
    ends: [Vec<u32>; 2],
}

struct Object {
    name: String,
    /// Where it first appears, as a client if it is one.
    line: usize,
    entry: Entry,
    /// Its position among the clients, and among the sites.
    positions: [Option<u32>; 2],
}

impl Objects {
    /// The number of the object called `name`, which stands at one `end` of a pair.
    fn meet(&mut self, name: &str, end: usize, line: usize) -> Result<u32, &'static str> {
        let number = match self.numbers.get(name) {
            Some(&number) => number,
            None if name.is_empty() => return Err("the name is missing"),
            None if self.list.len() > 2 * MAX_POINTS => return Err("there are too many names"),
            None => {
                self.list.push(Object {
                    name: name.to_owned(),
                    line,
                    entry: Entry::Implied,
                    positions: [None; 2],
                });
                *self.numbers.entry(name.to_owned()).or_insert(self.list.len() as u32 - 1)
            }
        };
        let object = &mut self.list[number as usize];
        if object.positions[end].is_none() {
            object.positions[end] = Some(self.ends[end].len() as u32);
            object.line = if end == 0 { line } else { object.line };
            self.ends[end].push(number);
        }
        Ok(number)
    }

    /// How many objects are both a client and a site.
    fn shared(&self) -> usize {
        self.ends[0].len() + self.ends[1].len() - self.list.len()
    }
}

pub(in crate::read::table) fn read(
    survey: &Survey<'_>,
    options: &Options,
) -> Result<Data, ReadError> {
    options.ensure_fit_for_distances(Format::Pairs)?;
    let (header, mut warnings) = (&survey.table.header, survey.table.warnings.clone());
    let mut roles = own_roles(header, options)?;
    roles.name = options.name.as_deref().map(|name| header.find(name)).transpose()?;
    let columns @ [.., cost] = signs::pair_columns(survey, &roles.used(), options, &mut warnings)?;
    let decimal =
        options.decimal.map_or_else(|| survey.common_decimal(&[cost], &mut warnings), Ok)?;
    let (mut reader, mut roster) =
        (RowReader::new(survey, &roles, options, &mut warnings)?, Roster::new(header, &roles));
    let (mut objects, mut pairs) = (Objects::default(), Vec::<Pair>::with_capacity(survey.rows));
    let mut titles = HashMap::new();
    survey.table.for_each_row(|row| {
        if survey.totals_line == Some(row.line) && columns[..2].iter().any(|&end| row.cell(end).is_empty()) {
            warnings.push(format!("line {} was left out: it totals the rows above", row.line));
            return Ok(());
        }
        let fault = |column, message: &str| ErrorKind::Value.because(message).at(row.line, header.label(column));
        let mut meet = |end: usize| objects.meet(row.cell(columns[end]), end, row.line).map_err(|why| fault(columns[end], why));
        let (from, to) = (meet(0)?, meet(1)?);
        if let Some(column) = roles.name {
            titles.entry(to).or_insert_with(|| row.cell(column).to_owned());
        }
        pairs.push((from, to, distance(header, row, cost, decimal)?));
        let object = &mut objects.list[from as usize];
        match (reader.read(row)?, object.entry) {
            (Some((_, weight)), Entry::At(entry)) => {
                let reweighed = roles.weight.filter(|_| weight != roster.weights[entry]);
                if let Some(column) = reweighed.or_else(|| roster.differing_group(entry, row)) {
                    let (name, unit, line) = (quoted(&object.name), survey.table.unit(), roster.lines[entry]);
                    return Err(fault(column, &format!(
                        "client {name} has another value here than on {unit} {line}; its weight and \
                         groups must be the same in all of its rows"
                    )));
                }
            }
            (Some((_, weight)), _) => object.entry = Entry::At(roster.push(row, weight)),
            (None, Entry::Implied) => object.entry = Entry::Dropped,
            (None, _) => {}
        }
        Ok(())
    })?;
    sort(&mut pairs);
    ensure_no_conflict(survey, columns, &objects, &mut pairs)?;

    let names = columns.map(|column| {
        header.given_name(column).map_or_else(|| format!("column {}", column + 1), quoted)
    });
    let mut notes = vec![format!(
        "a list of pairs, from the client in {} to the site in {}, at the cost in {}",
        names[0], names[1], names[2]
    )];
    let is_symmetric =
        options.symmetric.map_or_else(|| is_triangle(&objects, &pairs, &mut warnings), Ok)?;
    complete(&mut objects, &mut pairs, is_symmetric, &mut notes);
    let position =
        |object: u32, end: usize| objects.list[object as usize].positions[end].unwrap_or_default();
    pairs.iter_mut().for_each(|pair| *pair = (position(pair.0, 0), position(pair.1, 1), pair.2));
    sort(&mut pairs);
    let pairs =
        pairs.into_iter().map(|(from, to, distance)| (from as usize, to as usize, distance));
    let space = Space::pairs(objects.ends[0].len(), objects.ends[1].len(), pairs)?;

    let used = [&roles.used(), columns.as_slice()].concat();
    warnings.extend(survey.weight_hint(&used).filter(|_| options.weight.is_none()));
    let at_end =
        |end: usize| objects.ends[end].iter().map(|&object| &objects.list[object as usize]);
    let client_names = at_end(0).map(|client| client.name.clone()).collect();
    let title = |(site, object): (&u32, &Object)| {
        titles.remove(site).unwrap_or_else(|| object.name.clone())
    };
    let site_names = objects.ends[1].iter().zip(at_end(1)).map(title).collect();
    let (lines, entries) = at_end(0).map(|object| (object.line, object.entry)).unzip();
    let unused_columns = header.names_except(&used);
    let distances = Distances {
        space,
        client_names,
        site_names,
        lines,
        roster,
        entries,
        unused_columns,
        notes,
        warnings,
    };
    let mut data = distances.finish(Format::Pairs, options)?;
    [data.settled.client, data.settled.site, data.settled.cost] =
        columns.map(|it| Some(header.reference(it)));
    Ok(data)
}

fn sort(pairs: &mut [Pair]) {
    pairs.sort_unstable_by_key(|&(from, to, _)| (from, to));
}

/// The distance of a pair among sorted ones.
fn look_up(pairs: &[Pair], from: u32, to: u32) -> Option<f64> {
    pairs.binary_search_by_key(&(from, to), |pair| (pair.0, pair.1)).ok().map(|at| pairs[at].2)
}

/// Drops the repeats of a pair, and refuses them if their distances differ.
fn ensure_no_conflict(
    survey: &Survey<'_>,
    columns: [usize; 3],
    objects: &Objects,
    pairs: &mut Vec<Pair>,
) -> Result<(), ReadError> {
    pairs.dedup();
    let Some([pair, _]) = pairs.windows(2).find(|it| (it[0].0, it[0].1) == (it[1].0, it[1].1))
    else {
        return Ok(());
    };
    let names = [pair.0, pair.1].map(|object| objects.list[object as usize].name.as_str());
    let (table, mut first) = (survey.table, None::<Row>);
    table.for_each_row(|row| {
        if [row.cell(columns[0]), row.cell(columns[1])] != names {
            return Ok(());
        }
        let first = first.get_or_insert_with(|| row.clone());
        if first.cell(columns[2]) == row.cell(columns[2]) {
            return Ok(());
        }
        let ([from, to], unit, line) = (names.map(quoted), table.unit(), first.line);
        let message = format!("the pair {from}, {to} has another cost here than on {unit} {line}; keep one row for each pair");
        Err(ErrorKind::Value.because(message).at(row.line, table.header.label(columns[2])))
    })
}

/// Whether the pairs are among the same objects, and each is listed in one direction only.
fn is_triangle(
    objects: &Objects,
    pairs: &[Pair],
    warnings: &mut Vec<String>,
) -> Result<bool, ReadError> {
    let (count, shared) = (objects.list.len(), objects.shared());
    let apart = || pairs.iter().filter(|pair| pair.0 != pair.1);
    let is_complete = apart().count() == count * (count - 1) / 2 && shared > 0;
    let is_rectangle = pairs.len() == objects.ends[0].len() * objects.ends[1].len();
    // Numbers may label clients and sites alike, but then (1, 1) is a pair like any other.
    let has_far_self =
        pairs.iter().any(|pair| pair.0 == pair.1 && pair.2 != 0.0 && pair.2.is_finite());
    if (2 * shared < count && !is_complete)
        || is_rectangle
        || has_far_self
        || apart().any(|pair| look_up(pairs, pair.1, pair.0).is_some())
    {
        return Ok(false);
    }
    if is_complete {
        return Ok(true);
    }
    let name = |object: u32| objects.list[object as usize].name.as_str();
    let orders: [&dyn Fn(&Pair) -> bool; 3] =
        [&|pair| pair.0 < pair.1, &|pair| name(pair.0) < name(pair.1), &|pair| {
            (name(pair.0).len(), name(pair.0)) < (name(pair.1).len(), name(pair.1))
        }];
    if orders.into_iter().any(|order| apart().map(order).all_equal()) {
        let warning = "the pairs form part of a triangle, so each was taken to hold both ways, and the \
                       absent ones as unreachable; --directed takes them as listed";
        warnings.push(warning.to_owned());
        return Ok(true);
    }
    Err(ErrorKind::Ambiguous.because(
        "the clients and the sites are the same places, but no pair is listed in both directions; \
         add --symmetric if each distance holds both ways, or else --directed",
    ))
}

/// Adds what sorted pairs among the same objects leave unsaid: the way back, and the way to oneself.
fn complete(
    objects: &mut Objects,
    pairs: &mut Vec<Pair>,
    is_symmetric: bool,
    notes: &mut Vec<String>,
) {
    let is_nested = objects.shared() == objects.ends[0].len().min(objects.ends[1].len());
    let lists_self = pairs.iter().any(|pair| pair.0 == pair.1 && pair.2.is_finite());
    if !is_symmetric && (!is_nested || lists_self) {
        return;
    }
    pairs.retain(|pair| pair.2.is_finite());
    let mut added = Vec::new();
    if is_symmetric {
        let lacking = pairs.iter().filter(|pair| look_up(pairs, pair.1, pair.0).is_none());
        added.extend(lacking.map(|&(from, to, distance)| (to, from, distance)));
        let all = (0..objects.list.len() as u32).collect_vec();
        objects
            .list
            .iter_mut()
            .zip(0..)
            .for_each(|(object, number)| object.positions = [Some(number); 2]);
        objects.ends = [all.clone(), all];
        notes.push(format!("each pair holds both ways, among {} places", objects.list.len()));
    }
    let both = objects
        .list
        .iter()
        .zip(0..)
        .filter(|(object, _)| object.positions.iter().all(Option::is_some));
    added.extend(
        both.filter(|&(_, it)| look_up(pairs, it, it).is_none()).map(|(_, it)| (it, it, 0.0)),
    );
    if !lists_self {
        notes.push("a place is at distance 0 from itself".to_owned());
    }
    pairs.append(&mut added);
}
