//! Saves and prints what `rkz fuzz` found.

use std::path::{Path, PathBuf};

use itertools::Itertools;
use serde_json::json;

use super::Args;
use crate::cli::{CliError, Status, output};
use crate::fuzz::{Invariant, Outcome, Report, Violation, junit};

/// A longer instance is only saved, not printed.
const MAX_PRINTED_BYTES: usize = 1_000;

/// A violation with the file that holds it.
struct Filed<'a> {
    violation: &'a Violation,
    path: PathBuf,
    replay: String,
}

pub(super) fn deliver(args: &Args, report: &Report, json: bool) -> Result<Status, CliError> {
    let filed = file_all(args, report)?;
    let complete = report.outcomes.iter().all(|outcome| {
        outcome.cases == report.planned || !(args.keep_going || outcome.violations.is_empty())
    });
    if json {
        output::print_json(&to_json(report, &filed, complete));
    } else {
        print(args, report, &filed, complete);
    }
    if let Some(path) = &args.junit {
        let details = |violation: &Violation| {
            filed.iter().filter(|each| each.violation == violation).map(Filed::details).join("\n")
        };
        output::write_file(path, &junit::render(report, &details)?)?;
    }
    Ok(match (filed.is_empty(), complete) {
        (false, _) => Status::Failure,
        (true, true) => Status::Success,
        (true, false) => Status::Undecided,
    })
}

fn file_all<'a>(args: &Args, report: &'a Report) -> Result<Vec<Filed<'a>>, CliError> {
    let filed =
        |violation, path: PathBuf| Filed { violation, replay: replay_command(args, &path), path };
    if let Some(path) = &args.replay {
        return Ok(report.violations().map(|violation| filed(violation, path.clone())).collect());
    }
    let folder = match &args.output {
        Some(folder) => folder.clone(),
        None if report.violations().next().is_none() => return Ok(Vec::new()),
        None => tempfile::Builder::new().prefix("rkz-fuzz-").tempdir()?.keep(),
    };
    let save = |violation: &'a Violation| {
        let Violation { property, invariant, case, .. } = violation;
        let path = folder.join(format!(
            "{property}-{invariant}-seed{}-case{}.json",
            args.seed,
            case.unwrap_or(0)
        ));
        output::write_file(&path, violation.to_json().as_bytes())?;
        Ok(filed(violation, path))
    };
    report.violations().map(save).collect()
}

/// With every option that bears on the verdict, quoted for a shell.
fn replay_command(args: &Args, path: &Path) -> String {
    let program = std::env::args_os().next().unwrap_or_else(|| "rkz".into());
    let options = [
        ("--replay", Some(path.to_string_lossy().into_owned())),
        ("--solver", args.solver.clone()),
        ("--only", (!args.only.is_empty() && args.replay.is_some()).then(|| args.only.join(","))),
        ("--ratio", args.ratio.map(|ratio| ratio.to_string())),
        ("--tolerance", args.tolerance.map(|tolerance| format!("{tolerance:e}"))),
        ("--case-time-limit", args.case_time_limit.map(|limit| limit.as_secs_f64().to_string())),
    ];
    let quoted = |word: &str| shlex::try_quote(word).map_or_else(|_| word.to_owned(), String::from);
    let options = options
        .iter()
        .filter_map(|(flag, value)| Some(format!("{flag} {}", quoted(value.as_ref()?))));
    format!("{} fuzz {}", quoted(&program.to_string_lossy()), options.format(" "))
}

impl Filed<'_> {
    /// The instance is printed as well, since a CI log often outlives the job's files.
    fn details(&self) -> String {
        let instance = self.violation.sample.iter().map(|sample| json!(sample).to_string());
        let instance = instance.filter(|text| text.len() <= MAX_PRINTED_BYTES);
        std::iter::once(self.violation.message.clone())
            .chain(instance.map(|text| format!("instance  {text}")))
            .chain([
                format!("saved     {}", self.path.display()),
                format!("replay    {}", self.replay),
            ])
            .join("\n")
    }
}

fn print(args: &Args, report: &Report, filed: &[Filed], complete: bool) {
    let width = report.outcomes.iter().map(|outcome| outcome.property.len()).max().unwrap_or(0);
    for outcome in &report.outcomes {
        say!("{:width$}  {}", outcome.property, verdict(outcome));
    }
    for each in filed {
        let Violation { property, invariant, case, .. } = each.violation;
        let origin =
            case.map(|number| format!(", shrunk from case {number} of seed {}", args.seed));
        say!("\nviolation of `{invariant}` by {property}{}", origin.unwrap_or_default());
        each.details().lines().for_each(|line| say!("  {line}"));
        if *invariant == Invariant::Ratio && args.solver.is_some() && args.ratio.is_none() {
            say!(
                "  If the solver is not meant to be exact, give its promise: --ratio 1.5, or --ratio inf."
            );
        }
    }
    if !complete {
        say!("\nstopped early: {} cases were planned", report.planned);
    }
}

fn verdict(outcome: &Outcome) -> String {
    let cases = format!("{} case{}", outcome.cases, if outcome.cases == 1 { "" } else { "s" });
    let failures =
        outcome.violations.iter().map(|v| format!("{} failed `{}`", v.failures, v.invariant));
    if outcome.violations.is_empty() {
        format!("{cases}, no violation")
    } else {
        format!("{cases}, {}", failures.format(", "))
    }
}

fn to_json(report: &Report, filed: &[Filed], complete: bool) -> serde_json::Value {
    let violations = filed.iter().map(|Filed { violation, path, replay }| {
        json!({
            "invariant": violation.invariant.to_string(),
            "instance": path.to_string_lossy(),
            "property": violation.property,
            "message": violation.message,
            "case": violation.case,
            "failures": violation.failures,
            "points": violation.sample.as_ref().map(|sample| sample.points.len()),
            "replay": replay,
        })
    });
    let properties =
        report.outcomes.iter().map(|o| json!({ "name": o.property, "cases": o.cases }));
    json!({
        "cases": report.outcomes.iter().map(|outcome| outcome.cases).max(),
        "complete": complete,
        "properties": properties.collect_vec(),
        "violations": violations.collect_vec(),
    })
}
