//! The paper's statements as data.

pub mod hardness;
pub mod worst_case;
