//! Coordinates, one point after another.

use std::sync::Arc;

use super::error::ensure_count;
use super::{InstanceError, MAX_DIMENSION, MAX_MAGNITUDE, MAX_POINTS};

/// One or more points with finite coordinates. Clones share their storage.
#[derive(Debug, Clone, PartialEq)]
pub struct Points {
    dimension: usize,
    values: Arc<Vec<f64>>,
}

#[allow(clippy::len_without_is_empty)] // Never empty.
impl Points {
    /// Points from their coordinates, one point after another.
    pub fn new(dimension: usize, values: Vec<f64>) -> Result<Self, InstanceError> {
        ensure_count("coordinates", dimension, MAX_DIMENSION)?;
        ensure_count("points", row_count(&values, dimension)?, MAX_POINTS)?;
        if let Some(at) = values.iter().position(|x| x.is_nan() || x.abs() > MAX_MAGNITUDE) {
            let (point, axis) = (at / dimension, at % dimension);
            return Err(InstanceError::Coordinate { point, axis, value: values[at] });
        }
        Ok(Self { dimension, values: Arc::new(values) })
    }

    /// Points from one row each.
    pub fn from_rows<R: AsRef<[f64]>>(rows: &[R]) -> Result<Self, InstanceError> {
        let (dimension, values) = flatten("points", rows)?;
        Self::new(dimension, values)
    }

    /// How many points there are.
    pub fn len(&self) -> usize {
        self.values.len() / self.dimension
    }

    /// How many coordinates each has.
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// One point's coordinates. Panics if there is no such point.
    #[inline]
    pub fn point(&self, position: usize) -> &[f64] {
        &self.values[position * self.dimension..][..self.dimension]
    }

    /// Every point's coordinates, in order.
    pub fn iter(&self) -> std::slice::ChunksExact<'_, f64> {
        self.values.chunks_exact(self.dimension)
    }

    /// All the coordinates, one point after another.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    pub(super) fn select(&self, positions: &[usize]) -> Result<Self, InstanceError> {
        Self::new(self.dimension, positions.iter().flat_map(|&p| self.point(p)).copied().collect())
    }
}

pub(super) fn row_count(values: &[f64], width: usize) -> Result<usize, InstanceError> {
    if values.len().is_multiple_of(width) {
        Ok(values.len() / width)
    } else {
        Err(InstanceError::Incomplete { values: values.len(), width })
    }
}

/// The common length of the rows, and their values in order.
pub(super) fn flatten<R: AsRef<[f64]>>(
    what: &'static str,
    rows: &[R],
) -> Result<(usize, Vec<f64>), InstanceError> {
    let expected = rows.first().ok_or(InstanceError::Empty { what })?.as_ref().len();
    if let Some(row) = rows.iter().position(|row| row.as_ref().len() != expected) {
        return Err(InstanceError::Ragged { row, found: rows[row].as_ref().len(), expected });
    }
    Ok((expected, rows.iter().flat_map(AsRef::as_ref).copied().collect()))
}
