//! Progress on a terminal, and Ctrl-C.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use crate::numbers::{at_least, number, percent};
use crate::solve::Progress;

/// What a shell reports for a process that Ctrl-C ended.
const INTERRUPTED: i32 = 130;
/// Signals this close together are one request: `timeout` signals both a process and its group.
const ECHO: Duration = Duration::from_millis(100);

/// The flag that the first Ctrl-C sets. The second ends the process.
pub(in crate::cli) fn interrupt_flag() -> &'static AtomicBool {
    static FLAG: AtomicBool = AtomicBool::new(false);
    let mut first = None;
    // Without a handler Ctrl-C still ends the process, so failing to set one is no error.
    let _ = ctrlc::set_handler(move || {
        FLAG.store(true, Ordering::Relaxed);
        if first.get_or_insert_with(Instant::now).elapsed() > ECHO {
            std::process::exit(INTERRUPTED);
        }
    });
    &FLAG
}

/// A line on standard error, if that is a terminal. It is cleared when dropped.
pub(in crate::cli) struct StatusLine(ProgressBar);

impl StatusLine {
    pub fn new() -> Self {
        let style = ProgressStyle::with_template("{spinner} {elapsed:>3} {wide_msg}");
        let bar = ProgressBar::new_spinner()
            .with_style(style.unwrap_or_else(|_| ProgressStyle::default_spinner()));
        if !bar.is_hidden() {
            bar.enable_steady_tick(Duration::from_millis(100));
        }
        Self(bar)
    }

    pub fn show(&self, Progress { stage, bounds }: Progress) {
        if self.0.is_hidden() {
            return;
        }
        self.0.set_message(match bounds {
            Some((lower, cost)) if cost > 0.0 && cost.is_finite() => {
                let gap = percent((1.0 - lower / cost).max(0.0));
                // A stage may search a derived instance, so these need not enclose the optimum.
                format!(
                    "{stage}: cost {}, bound {}, gap {gap} in this stage",
                    number(cost),
                    at_least(lower)
                )
            }
            _ => stage.to_owned(),
        });
    }
}

impl Drop for StatusLine {
    fn drop(&mut self) {
        self.0.finish_and_clear();
    }
}
