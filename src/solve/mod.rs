//! Untrusted search for good centres and lower bounds.

pub(crate) mod search;
