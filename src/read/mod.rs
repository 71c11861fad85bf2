//! File readers.

pub(crate) mod text;
