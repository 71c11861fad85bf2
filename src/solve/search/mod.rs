//! The anytime search: swaps from above, Lagrangian branch and bound from below.
