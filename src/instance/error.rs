//! The limits on an instance, and why one is refused.

/// The most clients, and the most candidates.
pub const MAX_POINTS: usize = 100_000_000;
/// The most coordinates of a point.
pub const MAX_DIMENSION: usize = 100_000;
/// The largest exponent z.
pub const MAX_Z: u32 = 100;
/// The largest q of an ℓq metric.
pub const MAX_Q: u32 = 1000;
/// The largest magnitude of a coordinate, a distance in a matrix, or a weight.
pub const MAX_MAGNITUDE: f64 = 1e100;
/// The smallest weight other than zero.
pub const MIN_WEIGHT: f64 = 1e-100;
/// The most that a distance to the power z, or a group's cost, may be able to reach.
///
/// The largest of them must also reach its reciprocal, unless every distance is zero.
pub const MAX_COST: f64 = 1e200;

/// Why data does not make an instance, or centres do not fit one. Positions count from 0.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs)] // Each message documents its variant and fields.
pub enum InstanceError {
    #[error("there are no {what}")]
    Empty { what: &'static str },
    #[error("{count} {what} are more than the limit of {limit}")]
    TooMany { what: &'static str, count: usize, limit: usize },
    #[error("{values} values do not fill rows of {width}")]
    Incomplete { values: usize, width: usize },
    #[error("row {row} has {found} values, but row 0 has {expected}")]
    Ragged { row: usize, found: usize, expected: usize },
    #[error(
        "coordinate {axis} of point {point} is {value:e}; it must lie within ±{MAX_MAGNITUDE:e}"
    )]
    Coordinate { point: usize, axis: usize, value: f64 },
    #[error(
        "the distance from client {client} to candidate {candidate} is {value:e}; \
         it must lie between 0 and {MAX_MAGNITUDE:e}"
    )]
    Distance { client: usize, candidate: usize, value: f64 },
    #[error("the points have {clients} coordinates, but the candidates have {candidates}")]
    Dimensions { clients: usize, candidates: usize },
    #[error(
        "unknown metric {name:?}; use l2 (euclidean), l1 (manhattan, cityblock), \
         linf (chebyshev), l3 to l{MAX_Q}, haversine or cosine"
    )]
    Metric { name: String },
    #[error("haversine needs a latitude and a longitude, not {dimension} coordinates")]
    GlobeDimension { dimension: usize },
    #[error(
        "{what} {position} has the latitude {latitude} and the longitude {longitude}; \
         they must be degrees, in that order, within ±90 and ±360"
    )]
    OffGlobe { what: &'static str, position: usize, latitude: f64, longitude: f64 },
    #[error("{what} {position} is all zeros, so it has no cosine with any other")]
    NoDirection { what: &'static str, position: usize },
    #[error("no candidate reaches client {client}")]
    Unreached { client: usize },
    #[error("unknown rounding {name:?}; use exact, floor or nearest")]
    Rounding { name: String },
    #[error("distances can be rounded only under the metrics l1, l2 and linf")]
    RoundedMetric,
    #[error("group {group:?} has no members")]
    EmptyGroup { group: String },
    #[error("group {group:?} has {members} members but {weights} weights")]
    WeightCount { group: String, members: usize, weights: usize },
    #[error(
        "group {group:?} gives client {client} the weight {value:e}; \
         it must be 0 or lie between {MIN_WEIGHT:e} and {MAX_MAGNITUDE:e}"
    )]
    Weight { group: String, client: usize, value: f64 },
    #[error("the weights of group {group:?} are all zero, so it has no average")]
    NoAverage { group: String },
    #[error("group {group:?} holds client {client}, but there are only {clients}, counted from 0")]
    Member { group: String, client: usize, clients: usize },
    #[error("group {group:?} holds client {client} twice")]
    RepeatedMember { group: String, client: usize },
    #[error("k is {k}; it must lie between 1 and the number of candidates, {candidates}")]
    K { k: usize, candidates: usize },
    #[error("z is {z}; it must lie between 1 and {MAX_Z}")]
    Z { z: u32 },
    #[error(
        "with z = {z}, costs could reach 1e{exponent}, outside the limits of 1e-200 to \
         {MAX_COST:e}; rescale the data or lower z"
    )]
    CostRange { z: u32, exponent: i64 },
    #[error("there is no candidate {position}: there are {candidates}, counted from 0")]
    Candidate { position: usize, candidates: usize },
    #[error("there is no client {position}: there are {clients}, counted from 0")]
    Client { position: usize, clients: usize },
    #[error("candidate {position} is listed twice")]
    RepeatedCenter { position: usize },
    #[error("{count} centres are given, but k is {k}")]
    CenterCount { count: usize, k: usize },
}

pub(super) fn ensure_count(
    what: &'static str,
    count: usize,
    limit: usize,
) -> Result<(), InstanceError> {
    match count {
        0 => Err(InstanceError::Empty { what }),
        _ if count > limit => Err(InstanceError::TooMany { what, count, limit }),
        _ => Ok(()),
    }
}
