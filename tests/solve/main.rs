//! `rkz solve`, `rkz coreset` and the algorithms behind them.

mod commands;
#[path = "../common/mod.rs"]
mod common;
mod guarantees;
mod instances;
mod tables;
mod unreachable;
