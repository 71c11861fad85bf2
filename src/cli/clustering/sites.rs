//! Candidates as people name them, in options and in messages.

use itertools::Itertools;

use crate::cli::CliError;
use crate::cli::options::{exact, whole};
use crate::numbers::counted;
use crate::read::{Data, listed, printable};
use crate::solve::SolveError;

/// Marks a name that would otherwise be taken for a position.
const NAME_PREFIX: &str = "name:";

/// The candidates that an option lists: each `piece` between commas is a position or a name, or
/// part of a name that holds commas.
pub(in crate::cli) fn resolve(
    flag: &str,
    pieces: &[String],
    data: &Data,
) -> Result<Vec<usize>, CliError> {
    let (mut rest, mut positions) = (pieces, Vec::new());
    while let Some(piece) = rest.first() {
        let refuse = |why: String| CliError::Usage(format!("{flag}: {why}"));
        let is_number = exact(piece.trim()).is_ok();
        let most = if is_number { 0 } else { rest.len().min(8) };
        let mut names =
            (1..=most).rev().map(|count| (count, called(data, &rest[..count].join(","))));
        let (count, position) = match names.find(|(_, found)| !found.is_empty()) {
            Some((count, found)) if found.len() == 1 => (count, found[0]),
            Some((count, found)) => {
                let name = printable(&rest[..count].join(","));
                return Err(refuse(format!(
                    "the candidates {} are all called `{name}`; give the position",
                    listed(&found)
                )));
            }
            None if is_number => (1, position(flag, piece, data).map_err(refuse)?),
            None => return Err(refuse(unknown(piece, data))),
        };
        positions.push(position);
        rest = &rest[count..];
    }
    Ok(positions)
}

/// A number is a position, even where it is also some candidate's name.
fn position(flag: &str, piece: &str, data: &Data) -> Result<usize, String> {
    let (namesakes, piece) = (called(data, piece), piece.trim());
    let advice = format!("for the candidate called {piece}, write {NAME_PREFIX}{piece}");
    match whole::<usize>(piece) {
        Ok(position) if namesakes.is_empty() || namesakes == [position] => Ok(position),
        Ok(position) if position < data.instance.candidate_count() => {
            note!("warning: {flag}: {piece} is taken for a position; {advice}");
            Ok(position)
        }
        Err(why) if namesakes.is_empty() => Err(format!("{piece}: {why}")),
        _ => Err(format!("a number is a position, and there is none at {piece}; {advice}")),
    }
}

/// The candidates of exactly this name or, failing that, of this name in another case.
fn called(data: &Data, name: &str) -> Vec<usize> {
    let name = name.trim();
    let (name, names) = (name.strip_prefix(NAME_PREFIX).unwrap_or(name), &data.candidate_names);
    match names.iter().positions(|it| it == name).collect_vec() {
        exact if !exact.is_empty() => exact,
        _ => names.iter().positions(|it| it.to_lowercase() == name.to_lowercase()).collect(),
    }
}

fn unknown(name: &str, data: &Data) -> String {
    let name = printable(name);
    match data.candidate_names.as_slice() {
        [] => {
            format!("`{name}` is not a whole number, and the candidates have no names; see --name")
        }
        names => format!("no candidate is called `{name}`; they are {}", printable(&listed(names))),
    }
}

/// The names of some candidates, if they have any.
pub(in crate::cli) fn names<'a>(data: &'a Data, candidates: &[usize]) -> Option<Vec<&'a str>> {
    let names =
        candidates.iter().map(|&candidate| Some(data.candidate_names.get(candidate)?.as_str()));
    names.collect::<Option<_>>().filter(|_| !data.candidate_names.is_empty())
}

/// Fails if the centres leave a client out.
pub(in crate::cli) fn ensure_reach(data: &Data, centers: &[usize]) -> Result<(), CliError> {
    match data.instance.unreached(centers) {
        unreached if unreached.is_empty() => Ok(()),
        unreached => Err(explain(SolveError::Unreached { unreached }, data)),
    }
}

/// Says which clients are out of reach, by name.
pub(super) fn explain(error: SolveError, data: &Data) -> CliError {
    let describe = |clients: &[usize]| {
        let name = |&client: &usize| {
            data.client_names.get(client).map_or(client.to_string(), |it| printable(it))
        };
        format!(
            "{}: {}",
            counted(clients.len(), "client"),
            listed(&clients.iter().map(name).collect_vec())
        )
    };
    let scope =
        |open: &[usize]| if open.is_empty() { "" } else { " with those of --open among them" };
    match &error {
        SolveError::OutOfReach { k, open, unreached } => CliError::Usage(format!(
            "no choice of {}{} reaches every client (checked); raise -k. The best found leaves out {}",
            counted(*k, "site"),
            scope(open),
            describe(unreached)
        )),
        SolveError::ReachUndecided { k, open, unreached } => CliError::Undecided(format!(
            "no choice of {}{} that reaches every client was found, nor ruled out; raise -k or \
             --time-limit. The best found leaves out {}",
            counted(*k, "site"),
            scope(open),
            describe(unreached)
        )),
        SolveError::Unreached { unreached } => {
            CliError::Usage(format!("the given centres do not reach {}", describe(unreached)))
        }
        _ => error.into(),
    }
}

/// Explains the centres that serve nobody, and the weightless clients that no centre reaches.
pub(in crate::cli) fn warn_of_idle(data: &mut Data, centers: &[usize]) {
    let (instance, mut warnings) = (&data.instance, Vec::new());
    let served = super::assignments::nearest(instance, centers);
    let busy: std::collections::HashSet<_> = served.iter().flatten().collect();
    let idle = centers.iter().filter(|center| !busy.contains(center)).collect_vec();
    if !idle.is_empty() {
        let places = instance.space().geometry().map(|geometry| {
            let points = geometry.flat().clients().iter();
            points
                .unique_by(|point| point.iter().map(|x| (x + 0.0).to_bits()).collect_vec())
                .take(centers.len())
                .count()
        });
        let reason = match places.filter(|&count| count < centers.len()) {
            Some(1) => "all the points coincide".to_owned(),
            Some(count) => format!("only {count} points differ"),
            None => "another centre is as near to each point".to_owned(),
        };
        let (noun, verb) =
            if idle.len() == 1 { ("centre", "serves") } else { ("centres", "serve") };
        warnings.push(format!("{noun} {} {verb} nobody, as {reason}", listed(&idle)));
    }
    match served.iter().filter(|center| center.is_none()).count() {
        0 => {}
        count => {
            warnings.push(format!("no centre reaches {} of weight 0", counted(count, "client")))
        }
    }
    warnings.iter().for_each(|warning| note!("warning: {warning}"));
    data.warnings.extend(warnings);
}
