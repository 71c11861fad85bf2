//! **Trusted.** The certificate of a clustering solution.
