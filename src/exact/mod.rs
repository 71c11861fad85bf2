//! **Trusted.** Exact numbers, and intervals with outward rounding.

#![forbid(unsafe_code)]

mod number;

pub use number::{NumberError, parse_number};
pub use rug::Rational;
