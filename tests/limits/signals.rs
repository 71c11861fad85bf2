//! A signal ends long work with a report, unless the caller asked to ignore it.

use std::process::Command;

use crate::common::Folder;

/// The solver sends `signal` to `rkz`, its parent, on each of three cases.
fn cases_run(signal: &str, prelude: &str) -> (Option<i32>, serde_json::Value) {
    let folder = Folder::new();
    let answer =
        "import json, sys; print(json.dumps({'centers': list(range(json.load(sys.stdin)['k']))}))";
    folder.write("solver.sh", format!("kill -{signal} $PPID; sleep 0.3; python3 -c \"{answer}\""));
    let script = format!(
        "{prelude} exec \"$0\" fuzz --solver 'sh solver.sh' --ratio inf --cases 3 --threads 1 --json"
    );
    let mut command = Command::new("sh");
    command.args(["-c", &script, env!("CARGO_BIN_EXE_rkz")]).current_dir(folder.path(""));
    let output = command.output().unwrap();
    (output.status.code(), serde_json::from_slice(&output.stdout).unwrap_or_default())
}

#[test]
fn an_ignored_signal_stays_ignored() {
    let (code, report) = cases_run("HUP", "trap '' HUP;");
    assert_eq!((code, &report["complete"]), (Some(0), &true.into()), "{report}");
}

#[test]
fn another_signal_ends_the_work_with_a_report() {
    let (code, report) = cases_run("TERM", "trap '' HUP;");
    assert_eq!((code, &report["complete"]), (Some(3), &false.into()), "{report}");
}
