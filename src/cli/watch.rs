//! Ties a [`Job`] to the terminal: Ctrl-C cancels it, and a line shows its progress.

use std::sync::LazyLock;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use super::system;
use crate::job::{Job, Progress};
use crate::numbers::{at_least, number, percent};

/// What a shell reports for a process that Ctrl-C ended.
const INTERRUPTED: i32 = 130;
/// Signals this close together are one request: `timeout` signals both a process and its group.
const ECHO: Duration = Duration::from_millis(100);
/// After a second signal, the time that `fuzz` has left to end the solvers that it runs. They have
/// process groups of their own, where Ctrl-C does not reach them.
const GRACE: Duration = Duration::from_millis(200);
const TICK: Duration = Duration::from_millis(100);

/// The first signal cancels this job, and with it all others. The second ends the process.
static PROCESS: LazyLock<Job<'static>> = LazyLock::new(|| {
    let (job, mut first) = (Job::new(), None);
    let handle = job.clone();
    let on_signal = move || {
        handle.cancel();
        if first.get_or_insert_with(Instant::now).elapsed() > ECHO {
            std::thread::sleep(GRACE);
            std::process::exit(INTERRUPTED);
        }
    };
    // Without a handler Ctrl-C still ends the process, so failing to set one is no error.
    system::keeping_ignored_signals(|| drop(ctrlc::set_handler(on_signal)));
    job
});

/// Shows a line on standard error, if that is a terminal, until it is dropped.
///
/// Start it once the input is read, so that until then Ctrl-C ends the process at once.
pub(super) struct Watch {
    line: ProgressBar,
    job: Job<'static>,
}

impl Watch {
    pub fn start() -> Self {
        let style = ProgressStyle::with_template("{spinner} {elapsed:>3} {wide_msg}");
        let line = ProgressBar::new_spinner()
            .with_style(style.unwrap_or_else(|_| ProgressStyle::default_spinner()));
        if line.is_hidden() {
            return Self { line, job: PROCESS.clone() };
        }
        line.enable_steady_tick(TICK);
        let shown = line.clone();
        Self { line, job: PROCESS.reporting_to(move |now| shown.set_message(describe(now))) }
    }

    /// A job that has no deadline yet.
    pub fn job(&self) -> &Job<'static> {
        &self.job
    }
}

impl Drop for Watch {
    fn drop(&mut self) {
        self.line.finish_and_clear();
    }
}

fn describe(Progress { stage, bounds, boxes, steps }: Progress) -> String {
    match (bounds, boxes, steps) {
        (Some((lower, cost)), _, _) if cost > 0.0 && cost.is_finite() => {
            let gap = percent((1.0 - lower / cost).max(0.0));
            // A stage may search a derived instance, so these need not enclose the optimum.
            let (cost, lower) = (number(cost), at_least(lower));
            format!("{stage}: cost {cost}, bound {lower}, gap {gap} in this stage")
        }
        (_, Some((examined, open)), _) => {
            format!("{stage}: {examined} boxes examined, {open} open")
        }
        (_, _, Some((done, planned))) => format!("{stage}: {done} of {planned}"),
        _ => stage.to_owned(),
    }
}
