//! Writes an instance so that reading it back gives the same doubles.

use std::fmt::{self, Display, Formatter};

use itertools::Itertools;
use serde_json::{Value, json};

use super::VERSION;
use crate::instance::{Group, Instance, Rounding};

/// The instance as a JSON file, with a line for each point and each group.
pub fn to_json(instance: &Instance) -> String {
    to_json_with(instance, &[])
}

/// The same with further keys, which readers ignore.
pub(crate) fn to_json_with(instance: &Instance, extra: &[(&str, Value)]) -> String {
    Json { instance, extra }.to_string()
}

/// Displays as the file, piece by piece, so that the text need not fit in memory.
pub(crate) struct Json<'a> {
    pub instance: &'a Instance,
    pub extra: &'a [(&'a str, Value)],
}

impl Display for Json<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let instance = self.instance;
        write!(f, "{{\n  \"rkz_version\": {VERSION}")?;
        entry(f, "k", instance.k())?;
        entry(f, "z", instance.z())?;
        self.extra.iter().try_for_each(|(key, value)| entry(f, key, value))?;
        if let Some(geometry) = instance.space().geometry() {
            entry(f, "metric", json!(geometry.metric().to_string()))?;
            if geometry.rounding() != Rounding::Exact {
                entry(f, "round", json!(geometry.rounding().to_string()))?;
            }
            list(f, "points", geometry.clients().iter().map(Value::from))?;
            if geometry.has_separate_candidates() {
                list(f, "facilities", geometry.candidates().iter().map(Value::from))?;
            }
        }
        if instance.space().geometry().is_none() {
            // An infinite distance becomes `null`.
            let row = |client| {
                Value::from_iter(
                    (0..instance.candidate_count()).map(|to| instance.distance(client, to)),
                )
            };
            list(f, "distances", (0..instance.client_count()).map(row))?;
        }
        list(f, "groups", instance.groups().iter().map(Members))?;
        f.write_str("\n}\n")
    }
}

fn entry(f: &mut Formatter<'_>, key: &str, value: impl Display) -> fmt::Result {
    write!(f, ",\n  {}: {value}", Value::from(key))
}

fn list(f: &mut Formatter<'_>, key: &str, items: impl Iterator<Item: Display>) -> fmt::Result {
    entry(f, key, format_args!("[\n    {}\n  ]", items.format(",\n    ")))
}

struct Members<'a>(Group<'a>);

impl Display for Members<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Self(group) = self;
        f.write_str("{")?;
        if let Some(name) = group.given_name() {
            write!(f, "\"name\":{},", Value::from(name))?;
        }
        write!(f, "\"members\":[{}]", group.members().iter().format(","))?;
        if group.weights().iter().any(|&weight| weight != 1.0) {
            let weights = group.weights().iter().copied().map(Value::from);
            write!(f, ",\"weights\":[{}]", weights.format(","))?;
        }
        f.write_str("}")
    }
}
