//! Writes an instance so that reading it back gives the same doubles.

use itertools::Itertools;
use serde_json::{Map, Value, json};

use super::VERSION;
use crate::instance::{Group, Instance, Rounding};

/// The instance as a JSON file, with a line for each point and each group.
pub fn to_json(instance: &Instance) -> String {
    to_json_with(instance, &[])
}

/// The same with further keys, which readers ignore.
pub(crate) fn to_json_with(instance: &Instance, extra: &[(&str, Value)]) -> String {
    let entry = |key: &str, value: Value| format!("{}: {value}", Value::from(key));
    let mut entries = vec![
        entry("rkz_version", json!(VERSION)),
        entry("k", json!(instance.k())),
        entry("z", json!(instance.z())),
    ];
    entries.extend(extra.iter().map(|(key, value)| entry(key, value.clone())));
    if let Some(geometry) = instance.space().geometry() {
        entries.push(entry("metric", json!(geometry.metric().to_string())));
        if geometry.rounding() != Rounding::Exact {
            entries.push(entry("round", json!(geometry.rounding().to_string())));
        }
        entries.push(list("points", geometry.clients().iter().map(Value::from)));
        if geometry.has_separate_candidates() {
            entries.push(list("facilities", geometry.candidates().iter().map(Value::from)));
        }
    }
    if let Some(distances) = instance.space().distances() {
        let rows = distances.chunks(instance.candidate_count());
        entries.push(list("distances", rows.map(Value::from)));
    }
    entries.push(list("groups", instance.groups().iter().map(group)));
    format!("{{\n  {}\n}}\n", entries.join(",\n  "))
}

fn list(key: &str, items: impl Iterator<Item = Value>) -> String {
    format!("\"{key}\": [\n    {}\n  ]", items.format(",\n    "))
}

fn group(group: Group<'_>) -> Value {
    let mut object = Map::new();
    object.extend(group.given_name().map(|name| ("name".to_owned(), name.into())));
    object.insert("members".to_owned(), group.members().into());
    if group.weights().iter().any(|&weight| weight != 1.0) {
        object.insert("weights".to_owned(), group.weights().into());
    }
    object.into()
}
