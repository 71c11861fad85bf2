//! Tests solvers, and the paper's lemmas, on random instances, and shrinks what fails.
//!
//! A [`Property`] draws cases and checks [`Invariant`]s on them. [`run`] takes properties through
//! a [`Plan`].
//!
//! ```
//! use rkz::fuzz::{Answer, Contract, Invariant, Plan, Property, Sample, run};
//!
//! let first_k = |sample: &Sample| Answer::new((0..sample.k).collect());
//! let property = Property::solver("first-k", Contract::default(), first_k)?;
//! let report = run(&[property], &Plan::default())?;
//! let violation = report.violations().next().expect("the first k are seldom the best");
//! assert_eq!(violation.invariant, Invariant::Ratio);
//! assert!(violation.sample.as_ref().is_some_and(|sample| sample.points.len() <= 2));
//! # Ok::<(), rkz::fuzz::FuzzError>(())
//! ```

mod campaign;
mod cover;
mod domain;
mod edit;
pub(crate) mod function;
mod invariants;
pub(crate) mod junit;
mod oracle;
pub(crate) mod own;
pub(crate) mod program;
mod property;
mod rule;
mod sample;
mod shrink;
mod violation;

pub use campaign::{Outcome, Plan, Report, run, run_as};
pub use domain::{Domain, Grouping};
pub use invariants::{Answer, Contract, Inequality, Ratio};
pub use property::Property;
pub use sample::{Sample, SampleGroup};
pub(crate) use violation::Saved;
pub use violation::{Invariant, Violation};

/// Why cases could not be run. A fault in what is being tested is a [`Violation`] instead.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum FuzzError {
    /// A setting is out of range.
    #[error("{0}")]
    Setting(String),
    /// A saved case is malformed.
    #[error("{0}")]
    Replay(String),
    /// The prover did not establish a lemma's constants.
    #[error("cannot certify the constants of the lemmas: {0}")]
    Uncertified(String),
    /// The solver's program, or the files that it needs, could not be set up.
    #[error("cannot run `{program}`: {reason}")]
    CannotStart {
        /// The first word of the command.
        program: String,
        /// What the system said.
        reason: String,
    },
}

/// Reads a script in SMT-LIB, and makes a claim of each check. This is the way in for `fuzz/`, the
/// coverage-guided tests of the parsers.
#[doc(hidden)]
pub fn read_script(text: &str) -> Result<(), impl std::error::Error + use<>> {
    let file = crate::smt::File { name: "input", text };
    let script = file.read()?;
    script.checks().try_for_each(|check| file.question(&script, check).map(drop))
}
