//! The paper's statements as data.

pub mod hardness;
