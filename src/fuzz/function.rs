//! A solver in another language, called in this process with the texts that a program would get
//! and print.

use super::program::parse_answer;
use super::rule::Stop;
use super::{Contract, FuzzError, Invariant, Property, Sample};

/// What came of one call.
pub enum Reply {
    /// JSON such as `{"centers": [0, 2]}`.
    Answer(String),
    /// The solver failed, and this says how.
    Crash(String),
    /// The run is to end, and the case counts for nothing.
    Halt,
}

impl Property {
    /// `solve` gets each instance as JSON. A call that never returns is not caught.
    pub(crate) fn function(
        contract: Contract,
        solve: impl Fn(&str) -> Reply + Send + Sync + 'static,
    ) -> Result<Self, FuzzError> {
        let solve = move |sample: &Sample, _| match solve(&serde_json::json!(sample).to_string()) {
            Reply::Answer(text) => parse_answer(&text),
            Reply::Crash(message) => Err(Invariant::Crash.fails(message)),
            Reply::Halt => Err(Stop::Halted),
        };
        Self::fallible_solver("solver", contract, &[Invariant::Output], Box::new(solve))
    }
}
