//! A small instance as plain data, which can be edited and handed to any solver.

use serde::{Serialize, Serializer};

use crate::instance::{Groups, Instance, InstanceError, Metric, Points, Rounding, Space};
use crate::read;

/// The checks hold the cost of every client at every candidate.
const MAX_READ_POINTS: usize = 2_000;

/// An instance with coordinates. As JSON, it is in the format that `rkz solve` reads.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Sample {
    /// How many centres to choose.
    pub k: usize,
    /// The power to which distances are raised.
    pub z: u32,
    /// How distances are measured.
    #[serde(serialize_with = "write_metric")]
    pub metric: Metric,
    /// The clients' coordinates.
    pub points: Vec<Vec<f64>>,
    /// The candidates' coordinates.
    pub facilities: Vec<Vec<f64>>,
    /// The groups. They may overlap, and a client need be in none.
    pub groups: Vec<SampleGroup>,
}

/// A group of a [`Sample`].
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SampleGroup {
    /// The positions of its clients.
    pub members: Vec<usize>,
    /// The weight of each member.
    pub weights: Vec<f64>,
}

impl SampleGroup {
    pub(super) fn unweighted(members: impl IntoIterator<Item = usize>) -> Self {
        members.into_iter().map(|member| (member, 1.0)).collect()
    }

    /// Each member with its weight.
    pub fn iter(&self) -> impl Iterator<Item = (usize, f64)> + '_ {
        self.members.iter().copied().zip(self.weights.iter().copied())
    }
}

impl FromIterator<(usize, f64)> for SampleGroup {
    fn from_iter<I: IntoIterator<Item = (usize, f64)>>(entries: I) -> Self {
        let (members, weights) = entries.into_iter().unzip();
        Self { members, weights }
    }
}

impl Sample {
    /// The same instance, validated.
    pub fn instance(&self) -> Result<Instance, InstanceError> {
        let clients = Points::from_rows(&self.points)?;
        let separate = self.facilities != self.points;
        let candidates = separate.then(|| Points::from_rows(&self.facilities)).transpose()?;
        let mut groups = Groups::new();
        for group in &self.groups {
            groups.push(None, &group.members, Some(&group.weights))?;
        }
        let space = Space::points(clients, candidates, self.metric, Rounding::Exact)?;
        Instance::new(space, groups, self.k, self.z)
    }

    /// `None` unless the distances are those of a norm, unrounded.
    pub(super) fn from_instance(instance: &Instance) -> Option<Self> {
        let geometry = instance
            .space()
            .geometry()
            .filter(|g| g.rounding() == Rounding::Exact && g.metric().is_norm())?;
        let rows = |set: &Points| set.values().chunks(set.dimension()).map(Vec::from).collect();
        Some(Self {
            k: instance.k(),
            z: instance.z(),
            metric: geometry.metric(),
            points: rows(geometry.clients()),
            facilities: rows(geometry.candidates()),
            groups: instance.groups().iter().map(|group| group.iter().collect()).collect(),
        })
    }

    /// Reads an instance just as `rkz solve` would.
    pub(super) fn from_json(json: &str) -> Result<Self, String> {
        let options = read::Options { format: Some(read::Format::Json), ..Default::default() };
        let data =
            read::from_bytes(json.as_bytes(), &options).map_err(|error| error.to_string())?;
        if data.instance.client_count().max(data.instance.candidate_count()) > MAX_READ_POINTS {
            return Err(format!("a case may have at most {MAX_READ_POINTS} points and candidates"));
        }
        Self::from_instance(&data.instance)
            .ok_or_else(|| "a case needs coordinates and unrounded distances".to_owned())
    }

    pub(super) fn dimension(&self) -> usize {
        self.points.first().map_or(0, Vec::len)
    }

    /// The clients, then the candidates.
    pub(super) fn rows(&self) -> impl Iterator<Item = &Vec<f64>> + Clone {
        self.points.iter().chain(&self.facilities)
    }

    pub(super) fn rows_mut(&mut self) -> impl Iterator<Item = &mut Vec<f64>> {
        self.points.iter_mut().chain(&mut self.facilities)
    }

    /// Replaces each coordinate by `map(axis, coordinate)`.
    pub(super) fn map_coordinates(&mut self, mut map: impl FnMut(usize, f64) -> f64) {
        for row in self.rows_mut() {
            // Adding zero turns −0 into 0.
            row.iter_mut().enumerate().for_each(|(axis, x)| *x = map(axis, *x) + 0.0);
        }
    }

    /// The largest magnitude of a coordinate.
    pub(super) fn magnitude(&self) -> f64 {
        self.rows().flatten().fold(0.0, |largest, x| x.abs().max(largest))
    }
}

fn write_metric<S: Serializer>(metric: &Metric, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_str(metric)
}
