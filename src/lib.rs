//! Checked proofs of nonlinear inequalities, and Robust (k,z)-Clustering with certified bounds.

#![deny(unsafe_code)]
#![warn(missing_docs)]

pub mod certificate;
pub mod check;
pub mod claim;
#[doc(hidden)]
pub mod cli;
mod coq;
pub mod exact;
pub mod fuzz;
mod generate;
pub mod instance;
pub mod job;
mod numbers;
pub mod paper;
mod plot;
pub mod prove;
pub mod read;
mod smt;
pub mod solve;
