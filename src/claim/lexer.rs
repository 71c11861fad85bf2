//! Cuts a line of a claim into tokens.

use super::error::{Fault, Parsed};

const MAX_NAME_BYTES: usize = 256;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Token<'a> {
    Name(&'a str),
    Number(&'a str),
    Symbol(&'static str),
    End,
}

/// Each spelling with its meaning. Longer spellings come before their prefixes.
#[rustfmt::skip]
const SYMBOLS: [(&str, &str); 25] = [
    ("<=", "<="), (">=", ">="), ("==", "=="), ("<", "<"), (">", ">"), ("=", "="),
    ("+", "+"), ("-", "-"), ("*", "*"), ("/", "/"), ("^", "^"),
    ("(", "("), (")", ")"), ("[", "["), ("]", "]"), (",", ","),
    ("≤", "<="), ("⩽", "<="), ("≥", ">="), ("⩾", ">="), ("−", "-"), ("–", "-"),
    ("·", "*"), ("⋅", "*"), ("×", "*"),
];

/// The tokens of a line with their byte offsets, ending in [`Token::End`].
pub(super) fn tokenize(line: &str) -> Parsed<Vec<(usize, Token<'_>)>> {
    // Also in comments: a viewer might break or reorder the line there, and so show a statement
    // that the checker never read.
    let misleads = |c: char| {
        c.is_ascii_control() && c != '\t'
            || matches!(c, '\u{85}' | '\u{9b}' | '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
    };
    if let Some((offset, c)) = line.char_indices().find(|&(_, c)| misleads(c)) {
        return Err((offset, Fault::Character(c)));
    }
    let code = line.split('#').next().unwrap_or(line).trim_end();
    let mut tokens = Vec::new();
    let mut rest = code.trim_start();
    while let Some(first) = rest.chars().next() {
        let offset = code.len() - rest.len();
        let (length, token) = if first.is_ascii_digit() || first == '.' {
            let length = number_length(rest);
            (length, Token::Number(&rest[..length]))
        } else if is_letter(first) {
            let length = run(rest, |c| is_letter(c) || c.is_ascii_digit());
            if length > MAX_NAME_BYTES {
                return Err((offset, Fault::Limit(MAX_NAME_BYTES, "bytes in a name")));
            }
            (length, Token::Name(&rest[..length]))
        } else {
            let known = SYMBOLS.iter().find(|(spelling, _)| rest.starts_with(spelling));
            let (spelling, symbol) = known.ok_or((offset, Fault::Character(first)))?;
            (spelling.len(), Token::Symbol(symbol))
        };
        tokens.push((offset, token));
        rest = rest[length..].trim_start();
    }
    tokens.push((code.len(), Token::End));
    Ok(tokens)
}

/// Unicode counts four blank fillers as letters, which would make two names look the same.
fn is_letter(c: char) -> bool {
    c == '_' || c.is_alphabetic() && !matches!(c, '\u{115f}' | '\u{1160}' | '\u{3164}' | '\u{ffa0}')
}

fn run(text: &str, belongs: impl Fn(char) -> bool) -> usize {
    text.find(|c| !belongs(c)).unwrap_or(text.len())
}

fn number_length(text: &str) -> usize {
    let mantissa = run(text, |c| c.is_ascii_digit() || c == '.');
    let Some(exponent) = text[mantissa..].strip_prefix(['e', 'E']) else { return mantissa };
    let digits = exponent.strip_prefix(['+', '-', '−']).unwrap_or(exponent);
    text.len() - digits.len() + run(digits, |c| c.is_ascii_digit())
}
