//! Generators, invariants and shrinking.

pub(crate) mod generate;
