//! How hard one search tries.

use std::time::Duration;

use crate::job::Job;

/// The limits that all the searches for one claim share.
#[derive(Clone, Copy)]
pub(crate) struct Effort<'a> {
    pub digits: u32,
    pub job: &'a Job<'static>,
    /// The job without the search's time limit, for saving what is known once that has passed.
    pub whole_job: &'a Job<'static>,
    /// How long after the time limit the check may end.
    pub overtime: Duration,
    pub max_boxes: usize,
    pub checks_vacuity: bool,
    /// Whether the checker confirms each step as it is found.
    pub careful: bool,
}
