//! The claims of the benchmarks get the answers that their headers give.

use super::common::project_file;
use super::*;

/// Tight in ways that no rule covers.
const OPEN: [&str; 2] = ["power-triangle", "union-closed"];

fn assert_answers(folder: &str) {
    let files = std::fs::read_dir(project_file(folder)).unwrap().map(|entry| entry.unwrap().path());
    let mut count = 0;
    for path in files.filter(|path| !OPEN.iter().any(|&name| path.file_stem().unwrap() == name)) {
        let text = std::fs::read_to_string(&path).unwrap();
        let mut after_keys = ["optimum: ", "verdict: ", "expect: "]
            .into_iter()
            .filter_map(|key| text.split_once(key));
        let expected = after_keys.next().unwrap().1.split_whitespace().next().unwrap();
        let result =
            Folder::new().rkz(&format!("prove '{}' --json --digits 9", path.display())).json();
        if parse_number(expected).is_ok() {
            assert_eq!(result["verdict"], "proved", "{path:?}");
            assert_encloses(&result, expected, 9);
        } else {
            assert!(
                result["verdict"] == expected || result["smt"] == expected,
                "{path:?}: {result}"
            );
        }
        count += 1;
    }
    assert!(count > 20);
}

#[test]
fn constants_and_inequalities_from_papers() {
    assert_answers("benches/claims/papers");
}

#[test]
fn inputs_that_trip_provers_up() {
    assert_answers("benches/claims/reports");
}
