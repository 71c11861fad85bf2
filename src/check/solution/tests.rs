//! The error bounds, tested against exact arithmetic.
