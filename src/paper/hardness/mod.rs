//! The reduction from Multicoloured Independent Set to discrete k-Center.
//!
//! `docs/paper/hardness.md` proves the gap, and shows why the printed reduction needs a repair when
//! every point is a candidate.
//!
//! ```
//! use rkz::paper::hardness::{Graph, Options, reduce};
//!
//! // Two classes of one vertex each, joined by an edge: a no-instance.
//! let graph = Graph::new(vec![0, 1], [(0, 1)])?;
//! let reduction = reduce(&graph, &Options::default())?;
//! assert!(reduction.no_at_least > 1.2 * reduction.yes_at_most);
//! # Ok::<(), rkz::paper::hardness::HardnessError>(())
//! ```

mod code;
pub(crate) mod dimacs;
mod graph;
mod project;
mod reduce;

pub use code::Code;
pub use graph::Graph;
pub(crate) use project::orthonormal_frame;
pub use reduce::{Candidates, Options, Reduction, reduce};

use crate::instance::InstanceError;

/// The most vertices in a graph, and the most words in a code.
const MAX_VERTICES: usize = 20_000;
const MAX_CLASSES: usize = 1_000;
const MAX_EDGES: usize = 5_000_000;
/// The most coordinates in an instance, over all its points.
const MAX_VALUES: usize = 200_000_000;

/// Why a graph cannot be built or reduced.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs)] // Each message documents its variant and fields.
pub enum HardnessError {
    #[error("class {class} has no vertices")]
    EmptyClass { class: usize },
    #[error("an edge ends at vertex {vertex}, but there are only {vertices}, counted from 0")]
    Endpoint { vertex: usize, vertices: usize },
    #[error("a graph with one class always has a multicoloured independent set")]
    OneClass,
    #[error("the density is {0}; it must lie between 0 and 1")]
    Density(f64),
    #[error("η is {0}; it must be at least 0 and below 0.1, where the gap closes")]
    Eta(f64),
    #[error("this needs more than the limit of {limit} {what}")]
    TooLarge { what: &'static str, limit: usize },
    #[error("a random projection keeps distances only under l2, that is with q = 2")]
    ProjectedMetric,
    #[error("cannot project to {wanted} dimensions; choose from 1 to the instance's {available}")]
    ProjectedDimension { wanted: usize, available: usize },
    #[error(transparent)]
    Instance(#[from] InstanceError),
}

fn ensure_within(what: &'static str, count: usize, limit: usize) -> Result<(), HardnessError> {
    if count > limit { Err(HardnessError::TooLarge { what, limit }) } else { Ok(()) }
}
