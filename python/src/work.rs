//! Runs the library's work without the GIL, where Ctrl-C can reach it.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};
use rkz::job::Job;

use crate::value_error;

const POLL: Duration = Duration::from_millis(50);
/// What the command's main thread has.
const STACK_BYTES: usize = 8 << 20;

/// A call has a pool to itself, so that calls from several threads, or from within a solver that is
/// being fuzzed, never wait for each other.
struct Pool {
    /// A forked child inherits the pools but not their threads.
    process: u32,
    threads: usize,
    pool: Arc<ThreadPool>,
}

/// Starting threads would take longer than a small proof. Only holders of the GIL lock this, so a
/// fork cannot find it locked.
static IDLE: Mutex<Vec<Pool>> = Mutex::new(Vec::new());

/// Runs `work` on so many threads, or on all cores for 0.
///
/// If a signal's handler raises, the job is cancelled and the exception goes up at once. The work
/// owns its data, and ends by itself in the background.
pub fn run<T: Send + 'static>(
    py: Python<'_>,
    threads: usize,
    work: impl FnOnce(Job<'static>) -> PyResult<T> + Send + 'static,
) -> PyResult<T> {
    let (pool, job) = (take_pool(threads)?, Job::new());
    let (sender, mut receiver) = mpsc::channel();
    let (own_job, own_pool) = (job.clone(), Arc::clone(&pool.pool));
    pool.pool.spawn(move || {
        // Nobody listens after an interrupt.
        let _ = sender.send(catch_unwind(AssertUnwindSafe(|| work(own_job))));
        drop(own_pool);
    });
    let outcome = loop {
        let waiting = &mut receiver;
        match py.detach(move || waiting.recv_timeout(POLL)) {
            Err(RecvTimeoutError::Timeout) => py.check_signals().inspect_err(|_| job.cancel())?,
            received => break received.ok().and_then(Result::ok),
        }
    };
    IDLE.lock().unwrap_or_else(PoisonError::into_inner).push(pool);
    outcome.unwrap_or_else(|| Err(PyRuntimeError::new_err("a fault in rkz ended the work")))
}

fn take_pool(threads: usize) -> PyResult<Pool> {
    let process = std::process::id();
    let mut idle = IDLE.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(at) = idle.iter().position(|it| (it.process, it.threads) == (process, threads)) {
        return Ok(idle.swap_remove(at));
    }
    let pool = ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK_BYTES).build();
    let pool = pool.map_err(|error| PyRuntimeError::new_err(error.to_string()))?;
    Ok(Pool { process, threads, pool: Arc::new(pool) })
}

/// A time limit from seconds, which may be infinite.
pub fn time_limit(seconds: f64) -> PyResult<Duration> {
    /// About thirty years, so that deadlines cannot overflow.
    const LONGEST: f64 = 1e9;
    match seconds >= 0.0 {
        true => Ok(Duration::from_secs_f64(seconds.min(LONGEST))),
        false => Err(value_error(format!("time_limit is {seconds}; it must be 0 or more seconds"))),
    }
}
