//! **Trusted.** Replays the certificate of a clustering solution.
