//! **Trusted.** Replays certificates.

#![forbid(unsafe_code)]

pub mod proof;
pub mod solution;
