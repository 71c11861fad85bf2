//! `rkz export --coq`, and the checker in Coq. These tests need Coq, which `make test` installs.

mod batch;
mod command;
#[path = "../common/mod.rs"]
mod common;
mod random;
mod rules;
mod statements;
