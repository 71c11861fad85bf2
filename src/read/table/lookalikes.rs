//! Group names that differ but were probably meant as one.

use itertools::Itertools;

use crate::read::error::quoted;

/// Stands for any accented Latin letter.
const ACCENTED: char = '\u{fffd}';

/// Names the first two that differ only in case, spacing, accents, width or a final stop.
pub(super) fn warning<'a>(names: impl Iterator<Item = &'a String>) -> Option<String> {
    let sorted = names.map(|name| (essence(name), name)).sorted();
    let ((_, one), (_, other)) = sorted.tuple_windows().find(|(a, b)| a.0 == b.0)?;
    let (one, other) = (quoted(one), quoted(other));
    Some(format!("{one} and {other} look alike, but are spelled differently and so are two groups"))
}

fn essence(name: &str) -> String {
    let mut essence = String::new();
    for c in name.trim_end_matches('.').to_lowercase().chars().filter(|c| !c.is_whitespace()) {
        let folded = match c {
            // macOS stores an accent as a mark after its letter.
            '\u{300}'..='\u{36f}' => {
                essence.pop();
                ACCENTED
            }
            'à'..='\u{24f}' | '\u{1e00}'..='\u{1eff}' => ACCENTED,
            '！'..='～' => char::from(b'!' + (u32::from(c) - u32::from('！')) as u8),
            _ => c,
        };
        essence.push(folded);
    }
    essence
}
