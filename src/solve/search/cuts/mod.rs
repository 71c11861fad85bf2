//! The lower end with many compact groups: branch and cut on a covering problem.
//!
//! The assignment LP serves a compact group with half a centre on top of it and half a centre far
//! away. Under a fixed ceiling each group gives cuts, which say that some centre lies near it. The
//! ceiling is refuted when meeting the cuts takes more than k centres.

mod branch;
mod case;
mod cut;
mod journal;
pub(super) mod ladder;
mod lp;
mod row;
mod separate;
mod trial;
