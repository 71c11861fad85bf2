//! JSON that is a table in disguise: an array of records or of rows, one record a line, or GeoJSON.

use std::borrow::Cow;
use std::collections::HashMap;
use std::fmt;

use serde::de::{self, Deserializer, IgnoredAny, SeqAccess, Visitor};
use serde_json::Value;

use super::{syntax_error, with_nulls};
use crate::read::cells::{push_cell, unambiguous};
use crate::read::error::quoted;
use crate::read::source::{Origin, Source};
use crate::read::{ErrorKind, ReadError, format};

/// Enough of an object to tell what it is.
#[derive(serde::Deserialize)]
struct Outline {
    #[serde(rename = "type")]
    kind: Option<Value>,
    groups: Option<IgnoredAny>,
    distances: Option<IgnoredAny>,
}

/// The same source as a table, if it is such JSON, and else as it is.
pub(in crate::read) fn tabulated(source: Source<'_>) -> Result<Source<'_>, ReadError> {
    if source.origin != Origin::Text || !format::is_json(&source.text) {
        return Ok(source);
    }
    let (text, mut table) = (with_nulls(&source.text), Builder::default());
    let invalid = |error| syntax_error(&text, &error);
    if text.trim_start().starts_with('[') {
        let mut reader = serde_json::Deserializer::from_str(&text);
        reader.deserialize_seq(&mut table).and_then(|()| reader.end()).map_err(invalid)?;
    } else {
        let mut outlines = serde_json::Deserializer::from_str(&text).into_iter::<Outline>();
        let Some(Ok(first)) = outlines.next() else { return Ok(source) };
        let is_geographic = matches!(
            first.kind.as_ref().and_then(Value::as_str),
            Some("FeatureCollection" | "Feature")
        );
        let is_instance = first.groups.is_some() || first.distances.is_some();
        if is_instance || !is_geographic && !matches!(outlines.next(), Some(Ok(_))) {
            return Ok(source);
        }
        for value in serde_json::Deserializer::from_str(&text).into_iter() {
            table.add(&value.map_err(invalid)?).map_err(|why| ErrorKind::Value.because(why))?;
        }
    }
    if table.rows == 0 {
        return Err(ErrorKind::Syntax.because("the JSON holds no records"));
    }
    let Builder { text: rows, names, has_geometry, .. } = table;
    let (origin, note) = match (names.is_empty(), has_geometry) {
        (true, _) => (Origin::Cells, "a JSON array of rows"),
        (_, true) => (Origin::Records { names, has_geometry }, "GeoJSON points"),
        (_, false) => (Origin::Records { names, has_geometry }, "JSON records"),
    };
    let notes = [&source.notes[..], &[note.to_owned()]].concat();
    Ok(Source { text: Cow::Owned(rows), origin, notes, warnings: source.warnings.clone() })
}

/// A line for each record. A line ends at the last column known by then.
#[derive(Default)]
struct Builder {
    text: String,
    rows: usize,
    names: Vec<String>,
    columns: HashMap<String, usize>,
    has_geometry: bool,
    /// The features are in some other system than longitude and latitude.
    is_projected: bool,
}

impl Builder {
    fn add(&mut self, value: &Value) -> Result<(), String> {
        let (number, mut cells) = (self.rows + 1, Vec::new());
        let has_names = !self.names.is_empty();
        match (value, value["type"].as_str()) {
            (_, Some("FeatureCollection")) => {
                let system = value["crs"]["properties"]["name"].as_str().unwrap_or("CRS84");
                self.is_projected = !["CRS84", "4326", "4269", "4258", "4283"]
                    .iter()
                    .any(|it| system.ends_with(it));
                let features =
                    value["features"].as_array().ok_or("the collection has no \"features\"")?;
                return features.iter().try_for_each(|feature| self.add(feature));
            }
            (_, Some("Feature")) if self.rows == 0 || self.has_geometry => self
                .add_feature(value, &mut cells)
                .map_err(|why| format!("feature {number} {why}"))?,
            (Value::Object(_), _) if !self.has_geometry && (self.rows == 0 || has_names) => {
                self.flatten(String::new(), value, &mut cells)
            }
            (Value::Array(row), _)
                if !has_names && !row.iter().any(|it| it.is_array() || it.is_object()) =>
            {
                cells.extend(
                    row.iter().map(|it| if it.is_null() { "null".to_owned() } else { cell(it) }),
                );
            }
            _ => {
                return Err(format!(
                    "item {number} is not a record or a row of values like those before it"
                ));
            }
        }
        for (position, text) in cells.iter().enumerate() {
            self.text.extend((position > 0).then_some(','));
            push_cell(&mut self.text, text);
        }
        self.text.push('\n');
        self.rows += 1;
        Ok(())
    }

    fn add_feature(&mut self, feature: &Value, cells: &mut Vec<String>) -> Result<(), String> {
        self.has_geometry = true;
        let place = match (&feature["geometry"], feature["geometry"]["type"].as_str()) {
            (Value::Null, _) => &Value::Null,
            (geometry, Some("Point")) => &geometry["coordinates"],
            (geometry, Some("MultiPoint")) if geometry["coordinates"][1].is_null() => {
                &geometry["coordinates"][0]
            }
            (_, kind) => {
                let kind = quoted(kind.unwrap_or("geometry with no type"));
                return Err(format!(
                    "is a {kind}, but only points can be read; export a point for each feature, such as its centroid"
                ));
            }
        };
        let axes = if self.is_projected { ["x", "y"] } else { ["longitude", "latitude"] };
        for (axis, name) in axes.into_iter().enumerate() {
            let text = if place[axis].is_null() { "null".to_owned() } else { cell(&place[axis]) };
            self.set(name.to_owned(), text, cells);
        }
        for (key, value) in feature["properties"].as_object().into_iter().flatten() {
            let is_taken = axes.iter().any(|axis| key.eq_ignore_ascii_case(axis));
            self.flatten(
                if is_taken { format!("properties.{key}") } else { key.clone() },
                value,
                cells,
            );
        }
        if !feature["id"].is_null() && feature["properties"]["id"].is_null() {
            self.set("id".to_owned(), cell(&feature["id"]), cells);
        }
        Ok(())
    }

    /// A nested value becomes the columns `outer.inner` or `list.0`.
    fn flatten(&mut self, name: String, value: &Value, cells: &mut Vec<String>) {
        let inner = |key: &dyn fmt::Display| {
            if name.is_empty() { key.to_string() } else { format!("{name}.{key}") }
        };
        match value {
            Value::Object(fields) => {
                fields.iter().for_each(|(key, it)| self.flatten(inner(key), it, cells))
            }
            Value::Array(items) => {
                items.iter().enumerate().for_each(|(key, it)| self.flatten(inner(&key), it, cells))
            }
            _ => self.set(name, cell(value), cells),
        }
    }

    fn set(&mut self, name: String, text: String, cells: &mut Vec<String>) {
        let column = *self.columns.entry(name).or_insert_with_key(|name| {
            self.names.push(name.clone());
            self.names.len() - 1
        });
        cells.resize(cells.len().max(column + 1), String::new());
        cells[column] = text;
    }
}

fn cell(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) => text.clone(),
        Value::Number(number) => unambiguous(number),
        other => other.to_string(),
    }
}

/// Takes an array's items one at a time, so that they are never all in memory.
impl<'de> Visitor<'de> for &mut Builder {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an array of records")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<(), A::Error> {
        while let Some(item) = items.next_element::<Value>()? {
            self.add(&item).map_err(de::Error::custom)?;
        }
        Ok(())
    }
}
