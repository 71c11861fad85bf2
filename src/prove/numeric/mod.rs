//! Floating-point work on one box, at any precision. It predicts what the checker will find.

mod bends;
mod blame;
mod centred;
mod cuts;
mod examine;
mod function;
pub(super) mod glance;
mod model;
mod monotone;
mod real;
mod relaxation;
mod restore;
mod simplex;
mod span;
mod wide;

pub(super) use examine::{Candidate, Doubt, Examiner, Finding, Referee};
pub(super) use model::Model;
pub(super) use real::Real;
pub(super) use restore::{Room, restore};
pub(super) use wide::{MAX_BITS, Wide};
