//! Runs an outside solver: one process for each case, with limits on its time and its output.

use std::fs::{self, File};
use std::io::{self, Read};
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use itertools::Itertools;
use rustix::process::{Pid, Signal, kill_process_group};
use serde_json::Value;
use wait_timeout::ChildExt;

use super::rule::{Pace, Stop};
use super::{Answer, FuzzError, Invariant, Sample};
use crate::job::Job;

/// Stands for the instance's path in the command.
const PLACEHOLDER: &str = "{}";
/// The most that a solver may print on one case, in bytes.
const MAX_OUTPUT: u64 = 16 << 20;
const POLL: Duration = Duration::from_millis(20);
/// How much of a solver's output a message quotes.
const EXCERPT_LINES: usize = 6;
const EXCERPT_WIDTH: usize = 200;

/// A command that solves the instance in a file.
pub(crate) struct Program {
    /// Never empty.
    words: Vec<String>,
    limit: Duration,
    job: Job<'static>,
    /// The longest that it has taken to succeed, in microseconds; 0 until it has.
    slowest: AtomicU64,
}

/// Ends a solver and all that it started, however the case ends.
struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        // These fail only if there is nothing left to end.
        let _ = kill_process_group(Pid::from_child(&self.0), Signal::KILL);
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

impl Program {
    /// The name of its property in reports.
    pub const NAME: &str = "solver";

    /// Splits `command` into words as a shell would. No shell runs it.
    pub fn new(command: &str, limit: Duration, job: Job<'static>) -> Result<Self, FuzzError> {
        let unusable = |reason| FuzzError::Setting(format!("the solver's command {reason}"));
        let words = shlex::split(command).ok_or_else(|| unusable("has an unclosed quote"))?;
        if words.is_empty() {
            return Err(unusable("is empty"));
        }
        if let Some(word) =
            words.iter().find(|word| ["|", "<", ">", "&&", "||", ";"].contains(&word.as_str()))
        {
            return Err(unusable(&format!(
                "has `{word}`, but no shell runs it; wrap it in sh -c \"…\""
            )));
        }
        Ok(Self { words, limit, job, slowest: AtomicU64::new(0) })
    }

    /// Whether the command has no place for a path, and so gets the instance on standard input.
    pub fn reads_stdin(command: &str) -> bool {
        !command.contains(PLACEHOLDER)
    }

    pub fn solve(&self, sample: &Sample, pace: Pace) -> Result<Answer, Stop> {
        let system = |error: io::Error| self.cannot_start(error);
        let folder = tempfile::Builder::new().prefix("rkz-case-").tempdir().map_err(system)?;
        let [input, stdout, stderr] =
            ["instance.json", "stdout", "stderr"].map(|name| folder.path().join(name));
        fs::write(&input, format!("{}\n", serde_json::json!(sample))).map_err(system)?;
        let running = self.spawn(&input, &stdout, &stderr).map_err(system)?;
        let status = self.wait(running, [&stdout, &stderr], pace)?;
        if status.success() {
            return parse_answer(&read_output(&stdout));
        }
        let errors = read_output(&stderr);
        let ending = format!("ended with {status}{}", excerpt(&errors));
        Err(if self.never_started(status, &errors) {
            self.cannot_start(format!("it {ending}"))
        } else {
            Invariant::Crash.fails(format!("the solver {ending}"))
        })
    }

    /// Whether what failed was a shell or an interpreter that could not find the solver. Shells and
    /// `env` say so by their exit status, and interpreters name the script.
    fn never_started(&self, status: ExitStatus, errors: &str) -> bool {
        let is_missing = |word: &String| {
            let reports = |line: &str| line.contains(word) && line.contains("No such file");
            word.contains(['.', '/']) && !Path::new(word).exists() && errors.lines().any(reports)
        };
        self.slowest.load(Ordering::Relaxed) == 0
            && (matches!(status.code(), Some(126 | 127)) || self.words[1..].iter().any(is_missing))
    }

    /// Output goes to files: a pipe would stay open for as long as any stray child held it.
    fn spawn(&self, input: &Path, stdout: &Path, stderr: &Path) -> io::Result<Running> {
        let path = input.to_string_lossy();
        let reads_stdin = self.words.iter().all(|word| Self::reads_stdin(word));
        let stdin = if reads_stdin { File::open(input)?.into() } else { Stdio::null() };
        Command::new(&self.words[0])
            .args(self.words[1..].iter().map(|word| word.replace(PLACEHOLDER, &path)))
            .stdin(stdin)
            .stdout(File::create(stdout)?)
            .stderr(File::create(stderr)?)
            .process_group(0)
            .spawn()
            .map(Running)
    }

    fn wait(
        &self,
        mut running: Running,
        outputs: [&Path; 2],
        pace: Pace,
    ) -> Result<ExitStatus, Stop> {
        let (start, limit) = (Instant::now(), self.limit_at(pace));
        loop {
            let status = running.0.wait_timeout(POLL).map_err(|error| self.cannot_start(error))?;
            if outputs
                .iter()
                .any(|path| fs::metadata(path).is_ok_and(|file| file.len() > MAX_OUTPUT))
            {
                return Err(Invariant::Output
                    .fails(format!("the solver printed more than {} MiB", MAX_OUTPUT >> 20)));
            }
            if let Some(status) = status {
                if status.success() {
                    self.slowest.fetch_max(start.elapsed().as_micros() as u64, Ordering::Relaxed);
                }
                return Ok(status);
            }
            if self.job.must_stop() {
                return Err(Stop::Halted);
            }
            if start.elapsed() >= limit {
                return Err(Invariant::Hang
                    .fails(format!("the solver gave no answer within {} s", limit.as_secs_f64())));
            }
        }
    }

    fn limit_at(&self, pace: Pace) -> Duration {
        let slowest = Duration::from_micros(self.slowest.load(Ordering::Relaxed));
        match pace {
            Pace::Patient => self.limit,
            Pace::Hasty => (4 * slowest).clamp(self.limit / 40, self.limit),
        }
    }

    fn cannot_start(&self, reason: impl ToString) -> Stop {
        Stop::Error(FuzzError::CannotStart {
            program: self.words[0].clone(),
            reason: reason.to_string(),
        })
    }
}

fn read_output(path: &Path) -> String {
    let mut bytes = Vec::new();
    // What cannot be read counts as not printed.
    let _ = File::open(path).and_then(|file| file.take(MAX_OUTPUT).read_to_end(&mut bytes));
    String::from_utf8_lossy(&bytes).trim_start_matches('\u{feff}').to_owned()
}

/// Takes the last JSON object with `centers` that starts a line, since solvers often log as well.
pub(super) fn parse_answer(output: &str) -> Result<Answer, Stop> {
    let starts = output.rmatch_indices('\n').map(|(at, _)| at + 1).chain([0]);
    let objects =
        starts.filter(|&at| output[at..].trim_start_matches([' ', '\t']).starts_with('{'));
    let object_at =
        |at: usize| serde_json::Deserializer::from_str(&output[at..]).into_iter().next()?.ok();
    let object: Option<Value> =
        objects.filter_map(object_at).find(|object: &Value| object["centers"].is_array());
    let Some(object) = object else {
        let printed =
            if output.trim().is_empty() { " nothing".to_owned() } else { excerpt(output) };
        return Err(Invariant::Output.fails(format!("expected JSON like {{\"centers\": [0, 2], \"cost\": 1.5}}, but the solver printed{printed}")));
    };
    let number = |key: &str| match &object[key] {
        Value::Null => Ok(None),
        value => value.as_f64().map(Some).ok_or_else(|| {
            Invariant::Output
                .fails(format!("\"{key}\" is {}, not a number", clipped(&value.to_string())))
        }),
    };
    let position = |value: &Value| {
        let whole = value.as_f64().filter(|x| x.fract() == 0.0 && *x >= 0.0);
        whole.map(|x| x as usize).ok_or_else(|| {
            Invariant::Centers.fails(format!(
                "the centre {} is not a position among the facilities",
                clipped(&value.to_string())
            ))
        })
    };
    Ok(Answer {
        centers: object["centers"].as_array().into_iter().flatten().map(position).try_collect()?,
        cost: number("cost")?,
        lower_bound: number("lower_bound")?,
        ratio: (object["optimal"] == true).then_some(1.0),
    })
}

/// The last lines of `output`, each on a line of its own behind a bar.
fn excerpt(output: &str) -> String {
    let last = output.trim_end().lines().tail(EXCERPT_LINES);
    last.map(|line| format!("\n| {}", clipped(line))).collect()
}

/// Control characters would garble a terminal.
fn clipped(line: &str) -> String {
    line.chars().take(EXCERPT_WIDTH).map(|c| if c.is_control() { ' ' } else { c }).collect()
}
