//! **Trusted.** The certificate formats, read and written.

#![forbid(unsafe_code)]

pub mod solution;
