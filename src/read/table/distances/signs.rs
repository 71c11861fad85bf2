//! The signs that a table holds distances and not points, and which columns of a list are which.

use std::collections::HashSet;

use itertools::Itertools;

use super::own_roles;
use crate::read::error::quoted;
use crate::read::table::ambiguous;
use crate::read::table::cell::Cell;
use crate::read::table::survey::Survey;
use crate::read::table::vocabulary::{End, Name};
use crate::read::{ErrorKind, Options, ReadError};

/// How many of a table's columns are tried as the ends of pairs.
const MOST_KEYS: usize = 8;
const NAME_THEM: &str = "name them with --client COLUMN --site COLUMN --cost COLUMN";

/// What a table that is not refused may be, other than points.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::read::table) enum Doubt {
    None,
    Matrix,
    Pairs,
    PlainlyPairs,
}

impl Doubt {
    pub fn warning(self) -> Option<String> {
        let other = match self {
            Self::Matrix => "distances from its rows to its columns, add --format matrix",
            Self::Pairs => "a row for each pair of a client and a site, add --format pairs",
            Self::None | Self::PlainlyPairs => return None,
        };
        Some(format!("each row was read as a point; if the table holds {other}"))
    }
}

/// Refuses a table that is likely to hold distances, unless it is plainly a list of pairs.
pub(in crate::read::table) fn examine(
    survey: &Survey<'_>,
    options: &Options,
) -> Result<Doubt, ReadError> {
    let columns = Columns { survey, taken: own_roles(&survey.table.header, options)?.used() };
    if options.header_line.is_none() && columns.has_numbered_sites() {
        return Err(ambiguous(
            "the first row may hold the labels of a matrix's sites; if so, add --format matrix --header-line N, with N its line",
        ));
    }
    match columns.as_pairs()? {
        Doubt::None => columns.as_matrix(),
        doubt => Ok(doubt),
    }
}

/// The columns of the client, the site and the cost in a list of pairs.
pub(super) fn pair_columns(
    survey: &Survey<'_>,
    taken: &[usize],
    options: &Options,
    warnings: &mut Vec<String>,
) -> Result<[usize; 3], ReadError> {
    let header = &survey.table.header;
    let find = |name: &Option<String>| name.as_deref().map(|name| header.find(name)).transpose();
    let given = [find(&options.client)?, find(&options.site)?, find(&options.cost)?];
    if !given.iter().flatten().all_unique() {
        return Err(
            ErrorKind::Options.because("--client, --site and --cost need three different columns")
        );
    }
    let columns =
        Columns { survey, taken: taken.iter().chain(given.iter().flatten()).copied().collect() };
    let named = Columns { survey, taken: Vec::new() }.named_ends();
    let named = named.filter(|ends| ends.iter().all(|end| !given.contains(&Some(*end))));
    let left = columns
        .free()
        .filter(|&it| !survey.looks_like_weights(it) || header.width() == 3)
        .collect_vec();
    let amounts = || {
        left.iter().copied().filter(|&it| {
            survey.columns[it].is_numeric() && !named.is_some_and(|ends| ends.contains(&it))
        })
    };
    let by_name = amounts().filter(|&it| header.words(it).is_cost()).exactly_one().ok();
    let is_all_that_is_left = left.len() == given.iter().filter(|it| it.is_none()).count();
    let by_kind = amounts().filter(|&it| !survey.is_identifier(it)).exactly_one().ok();
    let by_place = amounts().rfind(|&it| !survey.columns[it].is_whole()).or(amounts().next_back());
    let cost = given[2].or(by_name).or(by_kind).or(by_place.filter(|_| is_all_that_is_left));
    let keys = left
        .iter()
        .copied()
        .filter(|&it| Some(it) != cost && (is_all_that_is_left || columns.is_key(it)))
        .collect_vec();
    let ends = match (given[0], given[1], named, &keys[..]) {
        (Some(client), Some(site), ..)
        | (Some(client), None, _, &[site])
        | (None, Some(site), _, &[client]) => Some([client, site]),
        (None, None, Some(ends), _) => Some(ends),
        (None, None, None, &[first, second])
            if header.width() == 3 || !columns.may_be_reversed([first, second]) =>
        {
            Some([first, second])
        }
        _ => None,
    };
    let (Some([client, site]), Some(cost)) = (ends, cost) else {
        let names = header.names_except(&[]).iter().take(30).map(|name| quoted(name)).join(", ");
        return Err(ErrorKind::Ambiguous.because(format!(
            "which of the columns {names} are the client, the site and the cost is not plain; {NAME_THEM}"
        )));
    };
    if given[..2] == [None, None] && columns.may_be_reversed([client, site]) {
        let (client, site) = (header.argument(client), header.argument(site));
        warnings.push(format!(
            "there are fewer clients than sites; if they are the other way round, add --client {site} --site {client}"
        ));
    }
    Ok([client, site, cost])
}

struct Columns<'a> {
    survey: &'a Survey<'a>,
    taken: Vec<usize>,
}

impl Columns<'_> {
    fn free(&self) -> impl Iterator<Item = usize> {
        (0..self.survey.columns.len()).filter(|column| !self.taken.contains(column))
    }

    /// Whether a column holds labels beyond doubt.
    fn is_label(&self, column: usize) -> bool {
        self.survey.columns[column].is_text() || self.survey.is_identifier(column)
    }

    /// Whether it may.
    fn is_key(&self, column: usize) -> bool {
        let name = self.survey.table.header.words(column);
        let is_amount = name.is_axis() || name.is_cost() || name.is_weight();
        self.is_label(column)
            || (!is_amount && (self.survey.columns[column].is_whole() || name.end().is_some()))
    }

    /// The one column named as the client or the origin, and the one named as the other end.
    fn named_ends(&self) -> Option<[usize; 2]> {
        let header = &self.survey.table.header;
        let only = |ends: &[End]| {
            let is_end =
                |&it: &usize| header.words(it).end().is_some_and(|end| ends.contains(&end));
            (0..header.width()).filter(is_end).exactly_one().ok()
        };
        let by_role = only(&[End::Client]).zip(only(&[End::Site]));
        let by_direction = only(&[End::Origin]).zip(only(&[End::Destination]));
        let mixed = only(&[End::Client, End::Origin]).zip(only(&[End::Site, End::Destination]));
        by_direction.or(by_role).or(mixed).map(Into::into)
    }

    /// Routes may start at the sites. The sign is that there are fewer starts than ends.
    fn may_be_reversed(&self, [client, site]: [usize; 2]) -> bool {
        let (survey, header) = (self.survey, &self.survey.table.header);
        let says_site = header.words(client).role() == Some(End::Site)
            && header.words(site).role() != Some(End::Site);
        let is_stated = header.words(client).role() == Some(End::Client)
            && header.words(site).role() == Some(End::Site);
        let is_outnumbered = || {
            !self.are_same_objects([client, site])
                && matches!(survey.all_distinct([client, site]), [clients, sites] if clients < sites)
        };
        says_site || (!is_stated && is_outnumbered())
    }

    /// Whether two columns draw on one set of names, and no name is any distance from itself.
    fn are_same_objects(&self, [a, b]: [usize; 2]) -> bool {
        let [these, those] = [a, b].map(|it| self.survey.cells(it).collect::<HashSet<_>>());
        let is_zero = |cell: &str| Cell::parse(cell).is_gap() || cell.parse() == Ok(0.0);
        let mut selves = self.survey.sample.iter().filter(|row| row.cell(a) == row.cell(b));
        2 * these.intersection(&those).count() >= these.len().min(those.len())
            && selves.all(|row| {
                row.cells().enumerate().any(|(it, cell)| it != a && it != b && is_zero(cell))
            })
    }

    /// Whether nearly every two of four or more names stand together in some row.
    fn pair_everything(&self, [a, b]: [usize; 2]) -> bool {
        let survey = self.survey;
        let names = survey.cells(a).chain(survey.cells(b)).unique().count();
        let pairs = survey.cells(a).zip(survey.cells(b)).filter(|(a, b)| a != b);
        let listed = match survey.sample.len() == survey.rows {
            true => pairs.map(|(a, b)| (a.min(b), a.max(b))).unique().count(),
            false => survey.rows,
        };
        names > 3 && 20 * listed >= 9 * names * (names - 1) && self.are_same_objects([a, b])
    }

    /// The numeric columns that could be the cost between two `ends`.
    fn amounts(&self, ends: [usize; 2]) -> Vec<usize> {
        let survey = self.survey;
        let is_amount = |&it: &usize| {
            survey.columns[it].is_numeric() && !ends.contains(&it) && !survey.is_identifier(it)
        };
        let mut amounts = self.free().filter(is_amount).collect_vec();
        if amounts.len() > 1 {
            let is_index = |it: usize| {
                it == 0 && survey.counts_rows(it) && !survey.table.header.words(it).is_cost()
            };
            amounts.retain(|&it| !survey.looks_like_weights(it) && !is_index(it));
        }
        amounts
    }

    fn as_pairs(&self) -> Result<Doubt, ReadError> {
        let (survey, header) = (self.survey, &self.survey.table.header);
        let (named, rows) = (self.named_ends(), survey.sample.len());
        let has_axes =
            self.free().any(|it| header.words(it).is_axis() && survey.columns[it].is_numeric());
        let keys =
            self.free().filter(|&it| !has_axes && self.is_key(it)).take(MOST_KEYS).collect_vec();
        let mut doubt = Doubt::None;
        for ends @ [a, b] in named.into_iter().chain(keys.into_iter().array_combinations()) {
            let (amounts, is_named) = (self.amounts(ends), Some(ends) == named);
            let costs = amounts.iter().filter(|&&it| header.words(it).is_cost()).count();
            if amounts.len() != 1 && costs == 0 {
                continue;
            }
            let (clients, sites) = (survey.distinct(a), survey.distinct(b));
            let are_unique =
                || 50 * survey.cells(a).zip(survey.cells(b)).unique().count() >= 49 * rows;
            let repeat = clients < rows && sites < rows;
            if is_named && costs > 0 && (repeat || header.words(a).end() == Some(End::Origin)) {
                if amounts.len() == 1 && repeat && !self.may_be_reversed(ends) {
                    return Ok(Doubt::PlainlyPairs);
                }
                if amounts.len() == costs || are_unique() {
                    return Err(self.refusal(ends));
                }
            }
            // The share of all pairs that have a row.
            let density = rows as f64 / (clients * sites) as f64;
            let recur =
                clients > 1 && sites > 1 && (density >= 0.3 || 3 * clients.max(sites) <= 2 * rows);
            let is_negative = amounts.iter().all(|&it| survey.columns[it].negatives > 0);
            if !repeat || !recur || rows < 4 || is_negative || !are_unique() {
                continue;
            }
            // Two columns of small whole numbers look like the ends of pairs by chance.
            let is_full = density >= 0.6 && rows > 5;
            let is_likely = match ends.iter().filter(|&&it| self.is_label(it)).count() {
                2 => amounts.len() == costs.max(1) || density >= 0.3,
                _ if is_named => true,
                1 => amounts.len() == costs,
                _ => (amounts.len() == costs && is_full) || self.pair_everything(ends),
            };
            if is_likely {
                return Err(self.refusal(ends));
            }
            doubt = if is_full { Doubt::Pairs } else { doubt };
        }
        Ok(doubt)
    }

    fn refusal(&self, ends: [usize; 2]) -> ReadError {
        let (survey, header) = (self.survey, &self.survey.table.header);
        let counts = survey.all_distinct(ends);
        let [a, b] =
            [0, 1].map(|end| format!("{}, with {} values", header.label(ends[end]), counts[end]));
        let remedy = match header.width() == 3 && !self.may_be_reversed(ends) {
            true => format!(
                "if so, add --format pairs, which takes the first for the client, or {NAME_THEM}"
            ),
            false => format!("if so, one is the client and the other the site: {NAME_THEM}"),
        };
        ambiguous(format!(
            "this looks like a list of pairs, of column {a}, and column {b}; {remedy}"
        ))
    }

    /// Whether what was taken for a first row of data is a corner, then different whole numbers.
    fn has_numbered_sites(&self) -> bool {
        let (survey, header) = (self.survey, &self.survey.table.header);
        let [first, second, ..] = &survey.sample[..] else { return false };
        let (corner, labels) = (first.cell(0), || first.cells().take(header.width()).skip(1));
        let name = Name::of(corner);
        let is_title = (name.end().is_some() || name.names_both_ends() || name.is_identifier())
            && name.stem() != Name::of(second.cell(0)).stem();
        !header.has_names()
            && header.width() > 2
            && (corner.is_empty() || is_title)
            && survey.distinct(0) + 1 >= survey.sample.len()
            && labels().all(|label| label.parse::<u64>().is_ok())
            && labels().all_unique()
    }

    /// A matrix that is not square has labels, or none, and then amounts of one kind.
    fn as_matrix(&self) -> Result<Doubt, ReadError> {
        let (survey, header) = (self.survey, &self.survey.table.header);
        let label = self.free().next().filter(|&it| {
            (self.is_label(it) || header.words(it).end().is_some() || survey.counts_rows(it))
                && survey.is_unique(it)
        });
        let label = label.or_else(|| {
            self.free().find(|&it| survey.columns[it].is_text() && survey.is_unique(it))
        });
        let is_amount = |&it: &usize| {
            Some(it) != label && !survey.columns[it].is_text() && !survey.looks_like_weights(it)
        };
        let sites = self.free().filter(is_amount).collect_vec();
        let columns = || sites.iter().map(|&it| &survey.columns[it]);
        let names = || sites.iter().map(|&it| header.words(it));
        if sites.len() < 2 || columns().any(|column| column.negatives > 0) {
            return Ok(Doubt::None);
        }
        let labels: HashSet<_> = label.into_iter().flat_map(|it| survey.cells(it)).collect();
        let shared = sites
            .iter()
            .filter(|&&it| header.given_name(it).is_some_and(|it| labels.contains(it)))
            .count();
        let is_of_one_kind = names().map(|name| name.stem().map(str::to_owned)).all_equal();
        let are_numbered = || sites.iter().all(|&it| header.is_numbered(it));
        let sign = match label.map(|it| header.words(it)) {
            _ if shared > 1 && shared >= sites.len().min(labels.len()) => {
                Some("its rows and columns share their labels")
            }
            Some(corner) if corner.names_both_ends() => Some("its corner names both ends"),
            _ if names().all(|name| name.is_one_site())
                && (are_numbered() || names().all(|it| it.is_cost())) =>
            {
                Some("its columns are named as sites are")
            }
            _ => None,
        };
        if let Some(sign) = sign {
            return Err(ambiguous(format!(
                "this may be a matrix of distances, as {sign}; if so, add --format matrix, and an empty \
                 or `NA` cell is an unreachable pair"
            )));
        }
        let sizes =
            columns().map(|column| column.total_size / column.numbers.max(1) as f64).minmax();
        let are_alike = sizes.into_option().is_some_and(|(least, most)| most <= 5.0 * least);
        let has_gaps =
            columns().any(|column| column.numbers < survey.rows || column.infinities > 0);
        let is_plausible = match label {
            _ if names().any(|name| name.is_axis()) || !are_alike => false,
            Some(_) => {
                sites.len() > 2
                    || has_gaps
                    || (header.has_names() && names().all(|it| it.stem().is_none()))
            }
            None => has_gaps && (is_of_one_kind || sites.len() > 2),
        };
        Ok(if is_plausible { Doubt::Matrix } else { Doubt::None })
    }
}
