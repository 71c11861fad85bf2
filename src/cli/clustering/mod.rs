//! The clustering commands, and the options and reports that they share.

mod assignments;
pub(super) mod check;
pub(super) mod coreset;
pub(super) mod data;
pub(super) mod details;
pub(super) mod evaluate;
mod files;
pub(super) mod report;
pub(super) mod sites;
pub(super) mod solve;
