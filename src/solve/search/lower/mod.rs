//! The lower end: Lagrangian bounds, and the tree of cases that they refute.

pub(super) mod balls;
pub(super) mod dive;
pub(super) mod duals;
pub(super) mod effort;
mod lift;
mod node;
pub(super) mod region;
mod split;
mod stepper;
pub(super) mod tree;
mod volume;
mod working;
