//! **Trusted.** Exact numbers, and intervals with outward rounding.

#![forbid(unsafe_code)]

mod bound;
mod function;
mod interval;
mod number;
#[cfg(test)]
mod tests;

pub(crate) use bound::{Arithmetic, Bound};
pub(crate) use function::Function;
pub(crate) use interval::Interval;
pub use number::{NumberError, parse_number};
pub(crate) use number::{exact_text, size_in_bits};
pub use rug::Rational;
