//! Floating-point work on one box, at any precision. It predicts what the checker will find.

mod blame;
mod cuts;
mod examine;
mod function;
mod model;
mod monotone;
mod real;
mod relaxation;
mod restore;
pub(super) mod sample;
mod simplex;
mod span;
mod wide;

pub(super) use examine::{Candidate, Doubt, Examiner, Finding, Referee};
pub(super) use model::Model;
pub(super) use real::Real;
pub(super) use restore::{Room, restore};
pub(super) use wide::{MAX_BITS, Wide};
