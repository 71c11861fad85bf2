//! The instance, laid out for passes over many clients at once.

pub(super) mod coarse;
mod coordinates;
pub(super) mod costs;
pub(super) mod order;
pub(super) mod problem;
pub(super) mod reach;
mod sparse;
pub(super) mod tile;
pub(super) mod weights;
