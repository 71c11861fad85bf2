//! The clustering commands, and the options and reports that they share.

pub(super) mod check;
pub(super) mod coreset;
pub(super) mod evaluate;
pub(super) mod solve;
