//! The anytime search, solution certificates and `rkz evaluate`.

#[path = "../common/mod.rs"]
mod common;

mod anytime;
mod certificates;
mod evaluate;
mod exactness;
mod instances;
mod validation;
