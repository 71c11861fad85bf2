//! `rkz fuzz`, with shell scripts for solvers.

use std::process::Command;

use quick_xml::Reader;
use quick_xml::events::Event;
use serde_json::Value;

use crate::common::{Folder, Run};

/// Always picks the first k facilities.
const FIRST_K: &str = r#"k=$(sed 's/{"k":\([0-9]*\).*/\1/' "$1")
echo "{\"centers\": [$(seq -s, 0 $((k - 1)))]}""#;

fn fuzz(script: &str, options: &str) -> (Folder, Run) {
    let folder = Folder::new();
    let run = folder
        .write("solver.sh", script)
        .rkz(&format!("fuzz --solver 'sh solver.sh {{}}' {options}"));
    (folder, run)
}

/// The one violation that the script causes.
#[track_caller]
fn violation(script: &str, options: &str) -> Value {
    let report = fuzz(script, &format!("--json -o out {options}")).1.exits(1).json();
    assert_eq!(report["violations"].as_array().unwrap().len(), 1);
    report["violations"][0].clone()
}

#[test]
fn our_own_methods_pass() {
    let folder = Folder::new();
    let report = folder.rkz("fuzz --cases 20 --json").exits(0).json();
    assert_eq!((&report["cases"], &report["violations"]), (&20.into(), &Value::Array(vec![])));
    assert_eq!(std::fs::read_dir(folder.path("")).unwrap().count(), 0);
    folder.rkz("fuzz --cases 7 --only hardness --shard 2/3").exits(0).says("hardness  2 cases");
    folder.rkz("fuzz --only nothing").exits(2).says("coreset-rings");
}

#[test]
fn rkz_solve_passes_as_an_outside_solver() {
    let script = format!("exec '{}' solve \"$1\" --json", env!("CARGO_BIN_EXE_rkz"));
    fuzz(&script, "--cases 30").1.exits(0).says("30 cases, no violation");
}

#[test]
fn a_violation_is_saved_and_the_printed_command_replays_it() {
    let (folder, run) = fuzz(FIRST_K, "--ratio 3^z -o 'two words'");
    let run = run.exits(1).says("violation of `ratio`").says("\"points\":[[");
    let command = run.stdout.lines().find_map(|line| line.trim().strip_prefix("replay")).unwrap();
    let replay =
        || Command::new("sh").args(["-c", command]).current_dir(folder.path("")).output().unwrap();
    let message = run.stdout.lines().find(|line| line.contains("ratio allowed is 3")).unwrap();
    assert_eq!(replay().status.code(), Some(1));
    assert!(String::from_utf8(replay().stdout).unwrap().contains(message));

    let saved =
        run.stdout.lines().find_map(|line| line.trim().strip_prefix("saved")).unwrap().trim();
    let best = &folder.rkz(&format!("solve '{saved}' --json")).exits(0).json()["centers"];
    folder.rkz(&format!("fuzz --replay '{saved}'")).exits(0).says("epas");
    folder.write("solver.sh", format!("echo '{{\"centers\": {best}}}'"));
    assert_eq!(replay().status.code(), Some(0));
}

#[test]
fn a_heuristic_passes_when_it_promises_nothing() {
    fuzz(&format!("echo 'starting {{'\n{FIRST_K}\necho done"), "--ratio inf --cases 30").1.exits(0);
    fuzz(FIRST_K, "-o out").1.exits(1).says("--ratio inf");
}

#[test]
fn without_a_placeholder_the_instance_comes_on_standard_input() {
    let folder = Folder::new();
    folder.write("solver.sh", FIRST_K.replace("\"$1\"", ""));
    folder
        .rkz("fuzz --solver 'sh solver.sh' --ratio inf --cases 10")
        .exits(0)
        .says("standard input");
}

#[test]
fn a_crash_is_a_violation_that_quotes_the_error() {
    let found = violation("echo 'index out of range' >&2; exit 3", "");
    assert_eq!((&found["invariant"], &found["points"]), (&"crash".into(), &1.into()));
    assert!(found["message"].as_str().unwrap().contains("index out of range"));
    assert_eq!(violation("kill -KILL $$", "")["invariant"], "crash");
}

#[test]
fn a_hang_is_a_violation_and_leaves_nothing_running() {
    let script = "(sleep 1; touch survived) & sleep 60";
    let (folder, run) = fuzz(script, "--case-time-limit 0.2 --json -o out");
    let found = &run.exits(1).json()["violations"][0];
    assert_eq!((&found["invariant"], &found["points"]), (&"hang".into(), &1.into()));
    std::thread::sleep(std::time::Duration::from_millis(1200));
    assert!(!folder.path("survived").exists());
}

#[test]
fn unreadable_answers_are_violations() {
    for (printed, invariant) in [
        ("", "output"),
        ("[0]", "output"),
        (r#"{"centres": [0]}"#, "output"),
        (r#"{"centers": [0], "cost": NaN}"#, "output"),
        (r#"{"centers": [0], "cost": "1"}"#, "output"),
        (r#"{"centers": [-1]}"#, "centers"),
        (r#"{"centers": [0.5]}"#, "centers"),
        (r#"{"centers": [1e30]}"#, "centers"),
    ] {
        assert_eq!(
            violation(&format!("echo '{printed}'"), "")["invariant"],
            invariant,
            "{printed}"
        );
    }
    let flood = violation("yes", "--max-points 1");
    assert!(flood["message"].as_str().unwrap().contains("16 MiB"));
}

#[test]
fn a_command_that_cannot_start_is_bad_usage() {
    let folder = Folder::new();
    folder.write("plain.txt", "not a program");
    for (command, cause) in [
        ("./missing {}", "cannot run `./missing`"),
        ("./plain.txt {}", "cannot run `./plain.txt`"),
        ("env ./missing {}", "127"),
        ("sh missing.sh {}", "missing.sh"),
        ("", "is empty"),
        ("sh \"{}", "unclosed quote"),
        ("cat {} | ./solve", "no shell"),
    ] {
        folder.rkz(&format!("fuzz --solver '{command}'")).exits(2).says(cause);
    }
}

#[test]
fn bad_settings_are_refused_before_any_case_runs() {
    for (options, cause) in [
        ("--shard 3/2", "I/N"),
        ("--shard 0/0", "I/N"),
        ("--cases 0", "--cases"),
        ("--ratio 0.5", "at least 1"),
        ("--tolerance 2", "below 1"),
        ("--max-points 0", "between 1 and"),
        ("-z 0", "each z"),
        ("--case-time-limit 0", "no time"),
        ("--junit missing/report.xml", "cannot write"),
        ("-o solver.sh", "cannot write"),
        ("--replay missing.json", "missing.json"),
        ("--replay solver.sh", "line 1"),
    ] {
        let (folder, run) = fuzz("touch ran", options);
        run.exits(2).says(cause);
        assert!(!folder.path("ran").exists(), "{options}");
    }
}

#[test]
fn a_run_that_is_cut_short_is_undecided() {
    let report = fuzz("sleep 60", "--time-limit 0.1 --json").1.exits(3).json();
    assert_eq!((&report["cases"], &report["complete"]), (&0.into(), &false.into()));
}

/// How many elements of each of these names the XML holds.
fn count_elements<const N: usize>(xml: &str, names: [&str; N]) -> [usize; N] {
    let (mut reader, mut counts) = (Reader::from_str(xml), [0; N]);
    loop {
        match reader.read_event().unwrap() {
            Event::Start(tag) | Event::Empty(tag) => {
                let found = names.iter().position(|name| tag.name().as_ref() == *name);
                found.into_iter().for_each(|at| counts[at] += 1);
            }
            Event::Eof => return counts,
            _ => {}
        }
    }
}

#[test]
fn the_junit_report_is_well_formed_whatever_the_solver_prints() {
    let names = ["testcase", "failure", "skipped"];
    let (folder, run) =
        fuzz(r"printf '<a> & ]]> \033[1m \377' >&2; exit 1", "--junit out/r.xml -o out");
    run.exits(1);
    let xml = folder.read("out/r.xml");
    assert_eq!(count_elements(&xml, names), [11, 1, 10]);
    assert!(xml.contains(r#"tests="11" failures="1" errors="0" skipped="10""#), "{xml}");
    assert!(xml.contains(r#"<testsuites name="rkz fuzz" tests="11" failures="1" errors="0">"#));
    assert!(xml.contains("&lt;a&gt; &amp;") && xml.contains("--replay") && !xml.contains('\x1b'));

    let (folder, run) = fuzz(FIRST_K, "--ratio inf --cases 5 --junit r.xml");
    run.exits(0);
    assert_eq!(count_elements(&folder.read("r.xml"), names), [7, 0, 0]);
}
