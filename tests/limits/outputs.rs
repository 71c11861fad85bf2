//! What writing a file does to whatever has that name.

use std::fs;
use std::os::unix::fs::{MetadataExt, symlink};
use std::process::Command;

use crate::common::Folder;

/// Runs a script in which `write` stands for a command that writes the file named after it.
fn shell(folder: &Folder, script: &str) -> Option<i32> {
    let script = format!("write() {{ \"$0\" generate line --points 3 -o \"$@\"; }}; {script}");
    let mut command = Command::new("sh");
    command.args(["-c", &script, env!("CARGO_BIN_EXE_rkz")]).current_dir(folder.path(""));
    command.output().unwrap().status.code()
}

fn written() -> String {
    let folder = Folder::new();
    assert_eq!(shell(&folder, "write new"), Some(0));
    folder.read("new")
}

#[test]
fn an_open_descriptor_keeps_what_came_before_and_after() {
    let expected = format!("old\n{}", written());
    for script in [
        "{ write /dev/stdout; echo last; } >> log",
        "{ write log; echo last; } >> log",
        "{ write /dev/stderr; echo last >&2; } 2>> log",
        "{ echo old >&3; write /dev/fd/3; echo last >&3; } 3> log",
        "ln -s /dev/stdout link; { write link; echo last; } >> log",
    ] {
        let folder = Folder::new();
        assert_eq!(shell(folder.write("log", "old\n"), script), Some(0), "{script}");
        let log = folder.read("log");
        assert!(log.starts_with(&expected) && log.ends_with("\nlast\n"), "{script}: {log}");
    }
}

#[test]
fn a_descriptor_that_cannot_be_written_is_refused() {
    let folder = Folder::new();
    folder.write("log", "old\n");
    assert_eq!(shell(&folder, "write /dev/stdin < log"), Some(2));
    assert_eq!(shell(&folder, "write /dev/fd/9 9>&-"), Some(2));
    assert_eq!(folder.read("log"), "old\n");
}

#[test]
fn a_file_keeps_its_mode_and_a_new_one_follows_the_umask() {
    let folder = Folder::new();
    let script = "umask 027; touch a b; chmod 600 a; chmod 755 b; write a && write b && write c";
    assert_eq!(shell(&folder, script), Some(0));
    let mode = |name| fs::metadata(folder.path(name)).unwrap().mode() & 0o777;
    assert_eq!(["a", "b", "c"].map(mode), [0o600, 0o755, 0o640]);
    assert_eq!(folder.read("a"), written());
    assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 3);
}

#[test]
fn links_and_pipes_stay_what_they_are() {
    let folder = Folder::new();
    folder.write("long", "x".repeat(10_000));
    fs::hard_link(folder.path("long"), folder.path("hard")).unwrap();
    symlink("absent", folder.path("dangling")).unwrap();
    let script =
        "mkfifo pipe; cat pipe > piped & write pipe && wait && write hard && write dangling";
    assert_eq!(shell(&folder, script), Some(0));
    for name in ["long", "absent", "piped"] {
        assert_eq!(folder.read(name), written(), "{name}");
    }
    assert!(folder.path("dangling").is_symlink());
    assert_eq!(shell(&folder, "ln -s loop loop; write loop"), Some(2));
}

#[test]
fn an_input_is_not_overwritten_through_a_link() {
    let folder = Folder::new();
    folder.write("a.claim", "show 1 <= 2\n");
    fs::hard_link(folder.path("a.claim"), folder.path("b")).unwrap();
    folder.rkz("prove a.claim -o b").exits(2).says("is an input");
}
