//! Untrusted search for proofs of claims.
