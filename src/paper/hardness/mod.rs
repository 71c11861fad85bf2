//! The reduction from Multicoloured Independent Set.
