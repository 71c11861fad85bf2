//! Cuts a claim into tokens.

use crate::claim::error::{Fault, Parsed};

const MAX_NAME_BYTES: usize = 256;

/// The words that start a statement.
pub(crate) const KEYWORDS: [&str; 7] =
    ["const", "var", "let", "assume", "show", "maximize", "minimize"];

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Token<'a> {
    Name(&'a str),
    Number(&'a str),
    Symbol(&'static str),
    /// The end of a line that leaves no operator, comma or bracket open.
    End,
}

/// Each spelling with its meaning. Longer spellings come before their prefixes.
#[rustfmt::skip]
const SYMBOLS: [(&str, &str); 29] = [
    ("**", "^"), ("!=", "!="), ("≠", "!="), ("∞", "∞"),
    ("<=", "<="), (">=", ">="), ("==", "=="), ("<", "<"), (">", ">"), ("=", "="),
    ("+", "+"), ("-", "-"), ("*", "*"), ("/", "/"), ("^", "^"),
    ("(", "("), (")", ")"), ("[", "["), ("]", "]"), (",", ","),
    ("≤", "<="), ("⩽", "<="), ("≥", ">="), ("⩾", ">="), ("−", "-"), ("–", "-"),
    ("·", "*"), ("⋅", "*"), ("×", "*"),
];
/// How many of the first symbols version 1 lacks.
const EXTENDED_SYMBOLS: usize = 4;

#[derive(Default)]
pub(crate) struct Lexer<'a> {
    /// With their byte offsets. The last is [`Token::End`].
    pub tokens: Vec<(usize, Token<'a>)>,
    pub is_extended: bool,
    open_brackets: usize,
    /// Where the last line ended, if its statement may go on.
    unfinished: Option<usize>,
}

impl<'a> Lexer<'a> {
    pub fn read(text: &'a str) -> Parsed<Self> {
        let (mut lexer, mut start) = (Self::default(), 0);
        for (line, with_end) in text.lines().zip(text.split_inclusive('\n')) {
            lexer.line(start, line).map_err(|(offset, fault)| (start + offset, fault))?;
            start += with_end.len();
        }
        lexer.tokens.push((lexer.unfinished.unwrap_or(text.len()), Token::End));
        Ok(lexer)
    }

    fn line(&mut self, start: usize, line: &'a str) -> Parsed<()> {
        if let Some((offset, c)) = line.char_indices().find(|&(_, c)| misleads(c)) {
            return Err((offset, Fault::Character(c)));
        }
        let code = line.split('#').next().unwrap_or(line).trim_end();
        let mut rest = code.trim_start();
        while let Some(first) = rest.chars().next() {
            let offset = code.len() - rest.len();
            let (length, token) = self.token(first, rest).map_err(|fault| (offset, fault))?;
            match (self.unfinished.take(), token) {
                // The fault is then reported on the line that has it.
                (Some(end), Token::Name(word)) if KEYWORDS.contains(&word) => {
                    self.tokens.push((end, Token::End));
                    self.open_brackets = 0;
                }
                (Some(_), _) => self.is_extended = true,
                (None, _) => {}
            }
            match token {
                Token::Symbol("(" | "[") => self.open_brackets += 1,
                Token::Symbol(")" | "]") => {
                    self.open_brackets = self.open_brackets.saturating_sub(1)
                }
                _ => {}
            }
            self.tokens.push((start + offset, token));
            rest = rest[length..].trim_start();
            if rest.is_empty() {
                let is_operator =
                    matches!(token, Token::Symbol(it) if ![")", "]", "∞"].contains(&it));
                match is_operator || self.open_brackets > 0 {
                    true => self.unfinished = Some(start + code.len()),
                    false => self.tokens.push((start + code.len(), Token::End)),
                }
            }
        }
        Ok(())
    }

    /// The token at the start of `rest`, and its length.
    fn token(&mut self, first: char, rest: &'a str) -> Result<(usize, Token<'a>), Fault> {
        if first.is_ascii_digit() || first == '.' {
            let length = number_length(rest);
            return Ok((length, Token::Number(&rest[..length])));
        } else if is_letter(first) {
            return match run(rest, |c| is_letter(c) || c.is_ascii_digit()) {
                length @ ..=MAX_NAME_BYTES => Ok((length, Token::Name(&rest[..length]))),
                _ => Err(Fault::Limit(MAX_NAME_BYTES, "bytes in a name")),
            };
        }
        let known = SYMBOLS.iter().position(|(spelling, _)| rest.starts_with(spelling));
        let known = known.ok_or_else(|| super::hints::for_character(first))?;
        self.is_extended |= known < EXTENDED_SYMBOLS;
        Ok((SYMBOLS[known].0.len(), Token::Symbol(SYMBOLS[known].1)))
    }
}

/// Refused also in comments: a viewer might break or reorder the line there, and so show a
/// statement that the checker never read.
fn misleads(c: char) -> bool {
    c.is_ascii_control() && c != '\t'
        || matches!(c, '\u{85}' | '\u{9b}' | '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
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
    match run(digits, |c| c.is_ascii_digit()) {
        0 => mantissa,
        length => text.len() - digits.len() + length,
    }
}
