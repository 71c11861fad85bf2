//! The part of `rkz check` that replays the certificate of a solution.
