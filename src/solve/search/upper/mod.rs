//! The upper end: good centres.

pub(super) mod anneal;
pub(super) mod assignment;
mod chain;
mod crossover;
mod neighbors;
pub(super) mod reweight;
pub(super) mod start;
mod swap;
