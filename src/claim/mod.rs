//! **Trusted.** The claim language.

#![forbid(unsafe_code)]
