//! What can go wrong, and the file that shows it.

use std::fmt;

use itertools::Itertools;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::{FuzzError, Sample};

/// The version of the `fuzz` key in a saved case.
const VERSION: u64 = 1;

/// Something that must hold on every case.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Invariant {
    /// The code does not panic, fail or die.
    Crash,
    /// It answers in time.
    Hang,
    /// Its answer can be read.
    Output,
    /// There are k centres, all different, and each is a candidate.
    Centers,
    /// The cost that it reports is that of its centres.
    Cost,
    /// The centres cost no more than the promised multiple of the optimum.
    Ratio,
    /// Its lower bound does not exceed the optimum.
    LowerBound,
    /// An exact solver's cost does not depend on the order of the input.
    Permutation,
    /// Nor on where the origin is.
    Translation,
    /// Nor on whether a client is split into two halves.
    Splitting,
    /// Scaling the coordinates by s scales it by sᶻ.
    Scaling,
    /// δ(p, σ(o)) ≤ 2·δ(p, o) + δ(p, B), where σ(o) is nearest to o in B.
    Projection,
    /// An [`Inequality`](super::Inequality) holds for the midpoint closure.
    Displacement,
    /// A coreset keeps every group's cost within its bound, under any k centres.
    CoresetError,
    /// The reduction's optimum lies on the side of the gap that the graph's answer says.
    HardnessGap,
}

impl fmt::Display for Invariant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Crash => "crash",
            Self::Hang => "hang",
            Self::Output => "output",
            Self::Centers => "centers",
            Self::Cost => "cost",
            Self::Ratio => "ratio",
            Self::LowerBound => "lower-bound",
            Self::Permutation => "permutation",
            Self::Translation => "translation",
            Self::Splitting => "splitting",
            Self::Scaling => "scaling",
            Self::Projection => "projection",
            Self::Displacement => "displacement",
            Self::CoresetError => "coreset-error",
            Self::HardnessGap => "hardness-gap",
        })
    }
}

/// A case on which an invariant fails.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Violation {
    /// The name of the property.
    pub property: String,
    /// What failed.
    pub invariant: Invariant,
    /// How it failed on `sample`.
    pub message: String,
    /// The number of the case that `sample` was shrunk from; `None` for a replay.
    pub case: Option<u64>,
    /// How many cases failed this invariant. It is 1 unless the plan says to keep going.
    pub failures: u64,
    /// The instance; `None` if the fault lay in building it.
    pub sample: Option<Sample>,
    /// What else the property needs to repeat the case.
    pub(super) setting: Value,
}

/// The value of the `fuzz` key.
#[derive(Serialize, Deserialize)]
struct Label {
    version: u64,
    property: String,
    invariant: String,
    #[serde(default, skip_serializing_if = "Value::is_null")]
    setting: Value,
}

impl Violation {
    /// The instance as JSON, with a `fuzz` key that [`Property::replay`](super::Property::replay)
    /// reads and other readers ignore.
    pub fn to_json(&self) -> String {
        let (property, invariant) = (self.property.clone(), self.invariant.to_string());
        let label = Label { version: VERSION, property, invariant, setting: self.setting.clone() };
        let mut document = serde_json::json!(self.sample);
        document["fuzz"] = serde_json::json!(label);
        let entries = document.as_object().into_iter().flatten();
        format!("{{{}}}\n", entries.map(|(key, value)| format!("\"{key}\": {value}")).join(",\n "))
    }
}

/// A saved violation, or any other instance with coordinates.
pub(crate) struct Saved {
    /// The property that it was saved from.
    pub property: Option<String>,
    pub(super) sample: Result<Sample, String>,
    pub(super) setting: Value,
}

impl Saved {
    pub fn parse(json: &str) -> Result<Self, FuzzError> {
        let malformed = |error: serde_json::Error| FuzzError::Replay(error.to_string());
        let document: Value = serde_json::from_str(json).map_err(malformed)?;
        let sample = Sample::from_json(json);
        let Some(label) = document.get("fuzz") else {
            return Ok(Self { property: None, sample, setting: Value::Null });
        };
        if label["version"] != VERSION {
            let found = &label["version"];
            return Err(FuzzError::Replay(format!(
                "the case has version {found}, but this rkz reads version {VERSION}"
            )));
        }
        let Label { property, setting, .. } = Label::deserialize(label).map_err(malformed)?;
        Ok(Self { property: Some(property), sample, setting })
    }
}
