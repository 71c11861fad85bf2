//! When to stop, so that the check ends within the time limit.

pub(super) mod control;
mod pace;
pub(super) mod work;
pub(super) mod workload;
