//! **Trusted.** Clustering instances: points, groups, metric and cost.

#![forbid(unsafe_code)]
