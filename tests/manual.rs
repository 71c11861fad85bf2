//! Runs the commands of the README and the tutorial, and holds them to the output that is shown.

mod common;

use std::fs;

use common::{Folder, project_file};

/// Lines that say how the search went. Any change to it moves them, so only their labels count.
const DETAILS: [&str; 6] =
    ["  checked ", "  best point ", "  boxes ", "  all within ", "  worst box ", "  seems tight "];

/// Each line of a `console` block that starts with `$`, and the lines below it.
fn commands(page: &str) -> Vec<(&str, Vec<&str>)> {
    let mut found: Vec<(&str, Vec<&str>)> = Vec::new();
    for block in page.split("```console\n").skip(1) {
        for line in block.lines().take_while(|line| *line != "```") {
            match line.strip_prefix("$ ") {
                Some(command) => found.push((command, Vec::new())),
                None => found.last_mut().expect("a block starts with a command").1.push(line),
            }
        }
    }
    found
}

fn without_details(line: &str) -> &str {
    DETAILS.into_iter().find(|label| line.starts_with(*label)).unwrap_or(line.trim_end())
}

fn exit_code(shown: &[&str]) -> i32 {
    match shown.first() {
        Some(line) if line.starts_with("refuted") => 1,
        Some(line) if line.starts_with("undecided") => 3,
        _ => 0,
    }
}

/// Runs a page's commands in order, in one folder. Each example must be shown before it is used.
fn follow(path: &str) {
    let page = fs::read_to_string(project_file(path)).unwrap();
    let commands = commands(&page);
    assert!(!commands.is_empty(), "{path} shows no command");
    let folder = Folder::new();
    fs::create_dir(folder.path("examples")).unwrap();
    for (command, shown) in commands {
        let printed = match command.split_once(' ') {
            Some(("rkz", arguments)) => folder.rkz(arguments).exits(exit_code(&shown)).stdout,
            Some(("cat", file)) => {
                fs::copy(project_file(file), folder.path(file)).unwrap();
                folder.read(file)
            }
            _ => panic!("{path}: cannot run `{command}`"),
        };
        let printed: Vec<&str> = printed.lines().map(without_details).collect();
        let shown: Vec<&str> = shown.into_iter().map(without_details).collect();
        assert_eq!(printed, shown, "{path}: `{command}`");
    }
}

#[test]
fn the_readme_shows_what_its_commands_print() {
    follow("README.md");
}

#[test]
fn the_tutorial_shows_what_its_commands_print() {
    follow("docs/guide/tutorial.md");
}
