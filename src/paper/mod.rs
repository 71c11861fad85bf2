//! The paper's statements as data.

pub(crate) mod audit;
mod certify;
pub mod hardness;
pub(crate) mod published;
mod theorem;
pub mod worst_case;

pub(crate) use certify::eta;
pub use certify::{Certification, CertifyError, certify, certify_epsilon};
pub(crate) use theorem::replay_theorem;
pub use theorem::{Maximiser, Statement, Theorem, check_theorem};
