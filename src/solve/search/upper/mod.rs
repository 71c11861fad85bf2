//! The upper end: good centres.

pub(super) mod start;
pub(super) mod swap;
