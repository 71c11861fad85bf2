//! Instances as JSON.

mod locate;
mod records;
mod write;

use std::borrow::Cow;

use locate::Step::{Index, Key};
use locate::{Step, locate};
pub(super) use records::tabulated;
use serde::Deserialize;
use serde::de::IgnoredAny;
pub use write::to_json;
pub(crate) use write::{Json, to_json_with};

use super::source::{as_weight, in_range};
use super::{Data, ErrorKind, Format, Objective, Options, ReadError, plain_groups};
use crate::instance::{Groups, Instance, InstanceError, Metric, Points, Rounding, Space};

/// The version that is written, and the newest that is read.
const VERSION: usize = 1;

type Rows = Vec<Vec<f64>>;

#[derive(Deserialize)]
#[serde(expecting = "an object with \"points\" or \"distances\", and \"groups\"")]
struct Document {
    rkz_version: Option<Whole>,
    k: Option<Whole>,
    z: Option<Whole>,
    metric: Option<String>,
    round: Option<String>,
    points: Option<Rows>,
    facilities: Option<Rows>,
    distances: Option<Vec<Vec<Distance>>>,
    groups: Option<Vec<Group>>,
    /// Keys that were probably meant to give groups or weights.
    group: Option<IgnoredAny>,
    labels: Option<IgnoredAny>,
    weights: Option<IgnoredAny>,
}

/// `null` is an unreachable pair.
#[derive(Deserialize)]
#[serde(from = "Option<f64>")]
struct Distance(f64);

impl From<Option<f64>> for Distance {
    fn from(value: Option<f64>) -> Self {
        Self(value.unwrap_or(f64::INFINITY))
    }
}

#[derive(Deserialize)]
#[serde(expecting = "a group such as {\"members\": [0, 1]}")]
struct Group {
    name: Option<serde_json::Value>,
    members: Vec<Whole>,
    weights: Option<Vec<f64>>,
}

/// A count or a position. Some writers know no integers, so `2.0` is one.
#[derive(Deserialize, Clone, Copy)]
#[serde(try_from = "f64")]
struct Whole(usize);

impl TryFrom<f64> for Whole {
    type Error = String;

    fn try_from(value: f64) -> Result<Self, String> {
        match value as usize {
            whole if whole as f64 == value => Ok(Self(whole)),
            _ => Err(format!("{value} is out of range: expected a whole number of 0 or more")),
        }
    }
}

pub(super) fn read(text: &str, options: &Options) -> Result<Data, ReadError> {
    let text = &*if text.contains("\"distances\"") { with_nulls(text) } else { text.into() };
    let document: Document =
        serde_json::from_str(text).map_err(|error| syntax_error(text, &error))?;
    let reader = Reader { text, options, document };
    if let Some(Whole(version)) = reader.document.rkz_version.filter(|it| it.0 > VERSION) {
        let message = format!("version {version} of the format needs a newer rkz");
        return Err(reader.at(&[Key("rkz_version")], ErrorKind::Syntax.because(message)));
    }
    Ok(Data::new(reader.instance()?, Format::Json, options.objective))
}

/// Python writes `NaN` and `Infinity`, which JSON lacks.
fn with_nulls(text: &str) -> Cow<'_, str> {
    if !text.contains("NaN") && !text.contains("Infinity") {
        return text.into();
    }
    let (mut mended, mut in_string) = (String::with_capacity(text.len()), false);
    for piece in text.split_inclusive('"') {
        match in_string {
            true => mended.push_str(piece),
            false => mended.push_str(&piece.replace("NaN", "null").replace("Infinity", "null")),
        }
        let escapes =
            piece.trim_end_matches('"').bytes().rev().take_while(|&it| it == b'\\').count();
        in_string ^= escapes % 2 == 0;
    }
    mended.into()
}

fn syntax_error(text: &str, error: &serde_json::Error) -> ReadError {
    let (line, column, whole) = (error.line(), error.column(), error.to_string());
    let message = whole.strip_suffix(&format!(" at line {line} column {column}")).unwrap_or(&whole);
    let kind = if error.is_data() { ErrorKind::Value } else { ErrorKind::Syntax };
    let rest = text.lines().nth(line.saturating_sub(1)).and_then(|it| it.get(column.max(1) - 1..));
    let message = match rest.unwrap_or_default() {
        rest if rest.starts_with("NaN") => "the value is missing (NaN)".to_owned(),
        rest if rest.starts_with("Infinity") => "the value is infinite".to_owned(),
        rest if rest.starts_with(['/', '#']) => "JSON has no comments".to_owned(),
        _ => message.replace("expected f64", "expected a number"),
    };
    kind.because(format!("invalid JSON: {message}")).at(line, column.max(1))
}

struct Reader<'a> {
    text: &'a str,
    options: &'a Options,
    document: Document,
}

impl Reader<'_> {
    fn at(&self, path: &[Step], error: impl Into<ReadError>) -> ReadError {
        match locate(self.text, path) {
            Some((line, column)) => error.into().at(line, column),
            None => error.into(),
        }
    }

    fn instance(&self) -> Result<Instance, ReadError> {
        let Self { options, document, .. } = self;
        let space = self.space()?;
        let groups = self.groups(space.client_count())?;
        let k = match (options.k, document.k) {
            (None, Some(Whole(k))) => k,
            _ => options.required_k()?,
        };
        let stated_z = document.z.map(|Whole(z)| u32::try_from(z).unwrap_or(u32::MAX));
        Instance::new(space, groups, k, options.z.or(stated_z).unwrap_or(1)).map_err(|error| {
            match error {
                InstanceError::K { .. } if options.k.is_none() => self.at(&[Key("k")], error),
                InstanceError::Unreached { client } => {
                    self.at(&[Key("distances"), Index(client)], error)
                }
                InstanceError::Z { .. } if options.z.is_none() => self.at(&[Key("z")], error),
                _ => error.into(),
            }
        })
    }

    fn space(&self) -> Result<Space, ReadError> {
        let Self { options, document, .. } = self;
        match (&document.points, &document.distances) {
            (Some(points), None) => self.geometry(points),
            (None, Some(distances)) if document.facilities.is_none() => {
                options.ensure_fit_for_matrix()?;
                self.ensure_rectangular("distances", distances)?;
                let values = distances.iter().flatten().map(|distance| distance.0);
                Space::partial_matrix(distances[0].len(), values.collect()).map_err(|error| match error {
                    InstanceError::Distance { client, candidate, .. } => {
                        self.at(&[Key("distances"), Index(client), Index(candidate)], error)
                    }
                    _ => self.at(&[Key("distances")], error),
                })
            }
            (None, None) => {
                Err(ErrorKind::Syntax.because("there are neither \"points\" nor \"distances\"; records must stand in an array of their own, at the top of the file"))
            }
            _ => {
                let message = "\"distances\" stands in place of \"points\" and \"facilities\"; \
                               remove one or the other";
                Err(self.at(&[Key("distances")], ErrorKind::Ambiguous.because(message)))
            }
        }
    }

    fn geometry(&self, points: &Rows) -> Result<Space, ReadError> {
        let Self { options, document, .. } = self;
        let clients = self.points("points", points)?;
        let candidates = document.facilities.as_ref().map(|rows| self.points("facilities", rows));
        let metric = document.metric.as_deref().map(str::parse::<Metric>).transpose();
        let metric = options.metric.or(metric.map_err(|error| self.at(&[Key("metric")], error))?);
        let round = document.round.as_deref().map(str::parse::<Rounding>).transpose();
        let round = options.round.or(round.map_err(|error| self.at(&[Key("round")], error))?);
        let (metric, round) = (metric.unwrap_or_default(), round.unwrap_or_default());
        Space::points(clients, candidates.transpose()?, metric, round).map_err(
            |error| match error {
                InstanceError::Dimensions { .. } => self.at(&[Key("facilities"), Index(0)], error),
                InstanceError::OffGlobe { what, position, .. }
                | InstanceError::NoDirection { what, position } => self.at(
                    &[Key(if what == "point" { "points" } else { "facilities" }), Index(position)],
                    error,
                ),
                _ => error.into(),
            },
        )
    }

    fn points(&self, key: &'static str, rows: &Rows) -> Result<Points, ReadError> {
        self.ensure_rectangular(key, rows)?;
        Points::from_rows(rows).map_err(|error| match error {
            InstanceError::Coordinate { point, axis, .. } => {
                self.at(&[Key(key), Index(point), Index(axis)], error)
            }
            _ => self.at(&[Key(key)], error),
        })
    }

    fn ensure_rectangular<T>(&self, key: &'static str, rows: &[Vec<T>]) -> Result<(), ReadError> {
        let message = match rows.iter().position(|row| row.len() != rows[0].len()) {
            _ if rows.is_empty() => (None, format!("\"{key}\" is empty")),
            None => return Ok(()),
            Some(row) => {
                let (found, expected) = (rows[row].len(), rows[0].len());
                let counts = format!("has {found} values, but row 0 has {expected}");
                (Some(Index(row)), format!("\"{key}\" is ragged: row {row} {counts}"))
            }
        };
        let path: Vec<_> = [Key(key)].into_iter().chain(message.0).collect();
        Err(self.at(&path, ErrorKind::Syntax.because(message.1)))
    }

    fn groups(&self, clients: usize) -> Result<Groups, ReadError> {
        let listed = match (&self.document.groups, self.options.objective) {
            (Some(listed), _) if listed.is_empty() => {
                return Err(self.at(&[Key("groups")], InstanceError::Empty { what: "groups" }));
            }
            (Some(listed), _) => listed,
            (None, Some(objective)) => return Ok(plain_groups(clients, objective)?),
            (None, None) => {
                let Document { group, labels, weights, .. } = &self.document;
                let keys = [("group", group), ("labels", labels), ("weights", weights)];
                let Some((key, _)) = keys.iter().find(|(_, value)| value.is_some()) else {
                    return Ok(Groups::single(clients));
                };
                return Err(ErrorKind::Ambiguous.because(format!(
                    "\"{key}\" is not read: members and their weights go under \"groups\"; for one \
                     group of all the points, unweighted, add --objective total"
                )));
            }
        };
        let mut groups = Groups::new();
        let mut last_seen_in = vec![usize::MAX; clients];
        for (position, group) in listed.iter().enumerate() {
            self.push_group(&mut groups, position, group)?;
            self.validate_group(groups.get(position), position, &mut last_seen_in)?;
        }
        match self.options.objective {
            Some(Objective::Average) => Ok(groups.averaged()?),
            Some(Objective::Radius) => Ok(Groups::singletons(clients)),
            Some(Objective::Total) | None => Ok(groups),
        }
    }

    fn push_group(
        &self,
        groups: &mut Groups,
        position: usize,
        group: &Group,
    ) -> Result<(), ReadError> {
        let name = group.name.as_ref().map(|it| it.as_str().map_or(it.to_string(), str::to_owned));
        let members: Vec<_> = group.members.iter().map(|member| member.0).collect();
        groups.push(name.as_deref(), &members, group.weights.as_deref()).map_err(|error| {
            let key = if members.is_empty() { "members" } else { "weights" };
            self.at(&[Key("groups"), Index(position), Key(key)], error)
        })
    }

    /// [`Instance::new`] would find the same faults, but not their place in the file.
    fn validate_group(
        &self,
        group: crate::instance::Group<'_>,
        position: usize,
        last_seen_in: &mut [usize],
    ) -> Result<(), ReadError> {
        let clients = last_seen_in.len();
        for (index, (client, weight)) in group.iter().enumerate() {
            let (key, complaint) = if client >= clients {
                ("members", format!("member {client} is out of range 0 to {}", clients - 1))
            } else if std::mem::replace(&mut last_seen_in[client], position) == position {
                ("members", format!("member {client} is listed twice"))
            } else if let Err(why) = in_range(weight).and_then(as_weight) {
                ("weights", format!("the weight {weight:?} {why}"))
            } else {
                continue;
            };
            let error = ErrorKind::Value.because(format!("group {:?}: {complaint}", group.name()));
            return Err(self.at(&[Key("groups"), Index(position), Key(key), Index(index)], error));
        }
        Ok(())
    }
}
