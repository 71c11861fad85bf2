//! Generators, invariants and shrinking.
