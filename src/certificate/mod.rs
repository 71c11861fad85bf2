//! **Trusted.** The certificate formats, read and written.

#![forbid(unsafe_code)]

pub(crate) mod proof;
pub mod solution;
