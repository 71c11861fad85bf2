//! Time limits, signals and output files, which all commands treat alike.

#[path = "../common/mod.rs"]
mod common;
mod job;
mod outputs;
mod signals;
