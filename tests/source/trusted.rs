//! The size of the trusted code.

use std::fs;

use crate::{Table, code, files, paths, root};

/// It only writes what the checker then reads.
const NOT_COUNTED: &str = "certificate/proof/write.rs";

/// `make trusted-lines` puts the present counts into the docs.
#[test]
fn the_docs_state_the_trusted_lines() {
    let Table { page, rows } = Table::trusted();
    let stated = fs::read_to_string(&page).unwrap();
    let mut counted = stated.clone();
    for row in &rows {
        let files =
            paths(row, 2).into_iter().flat_map(|it| files(&root().join("src").join(it), "rs"));
        let count: usize =
            files.filter(|it| !it.ends_with(NOT_COUNTED)).map(|it| code(&it).len()).sum();
        assert!(count > 0, "this row names no code: {row}");
        let count = match count {
            ..1000 => count.to_string(),
            _ => format!("{},{:03}", count / 1000, count % 1000),
        };
        let cells = row.trim_end_matches('|').rsplit_once('|').unwrap().0;
        counted = counted.replace(row, &format!("{cells}| {count} |"));
    }
    if std::env::var_os("RKZ_REFRESH").is_some() {
        return fs::write(page, counted).unwrap();
    }
    for (stated, counted) in stated.lines().zip(counted.lines()) {
        assert_eq!(stated, counted, "run `make trusted-lines`");
    }
}
