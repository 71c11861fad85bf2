//! **Trusted.** Replays certificates.

#![forbid(unsafe_code)]

pub mod solution;
