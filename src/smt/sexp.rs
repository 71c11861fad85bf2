//! S-expressions, with their places.

use super::{Fault, Read};

pub(super) const MAX_NESTING: usize = 10_000;

pub(super) struct Sexp<'a> {
    pub offset: usize,
    pub kind: Kind<'a>,
}

pub(super) enum Kind<'a> {
    /// A symbol, a keyword, a number or a string.
    Word(&'a str),
    /// A symbol that stood between bars, and so is never a number.
    Quoted(&'a str),
    List(Vec<Sexp<'a>>),
}

impl<'a> Sexp<'a> {
    pub fn word(&self) -> Option<&'a str> {
        match self.kind {
            Kind::Word(word) | Kind::Quoted(word) => Some(word),
            Kind::List(_) => None,
        }
    }

    pub fn name(&self) -> Read<&'a str> {
        let name = self.word().filter(|word| !is_numeric(word));
        name.ok_or((self.offset, Fault::Expected("a name that does not look like a number")))
    }

    /// The text of a number. Like dReal, this allows a sign, which the standard does not.
    pub fn number(&self) -> Option<&'a str> {
        if let Kind::Word(word) = self.kind { is_numeric(word).then_some(word) } else { None }
    }

    pub fn items(&self) -> Read<&[Sexp<'a>]> {
        match &self.kind {
            Kind::List(items) => Ok(items),
            _ => Err((self.offset, Fault::Expected("`(`"))),
        }
    }

    /// The first word of a list, and the rest.
    pub fn call(&self) -> Option<(&'a str, &[Sexp<'a>])> {
        let (head, arguments) = self.items().ok()?.split_first()?;
        Some((head.word()?, arguments))
    }
}

fn is_numeric(word: &str) -> bool {
    word.trim_start_matches(['-', '+', '.']).starts_with(|c: char| c.is_ascii_digit())
}

/// Square brackets and commas, with which dReal writes a range, read as a list.
pub(super) fn parse(text: &str) -> Read<Vec<Sexp<'_>>> {
    let (mut open, mut items) = (Vec::new(), Vec::new());
    let mut offset = 0;
    while let Some(first) = text[offset..].chars().next() {
        let rest = &text[offset..];
        let closing = |mark: char, what| {
            rest[1..].find(mark).map(|at| at + 2).ok_or((offset, Fault::Expected(what)))
        };
        offset += match first {
            ';' => rest.find(['\n', '\r']).unwrap_or(rest.len()),
            '(' | '[' if open.len() == MAX_NESTING => {
                return Err((offset, Fault::Limit(MAX_NESTING, "levels of nesting")));
            }
            '(' | '[' => {
                open.push((offset, std::mem::take(&mut items)));
                1
            }
            ')' | ']' => {
                let (start, outer) =
                    open.pop().ok_or((offset, Fault::Expected("`(` before this")))?;
                let list =
                    Sexp { offset: start, kind: Kind::List(std::mem::replace(&mut items, outer)) };
                items.push(list);
                1
            }
            '|' | '"' => {
                let length = closing(first, "the end of this quotation")?;
                let kind = if first == '|' {
                    Kind::Quoted(&rest[1..length - 1])
                } else {
                    Kind::Word(&rest[..length])
                };
                items.push(Sexp { offset, kind });
                length
            }
            _ if first.is_whitespace() || first == ',' => first.len_utf8(),
            _ => {
                let length = rest
                    .find(|c: char| c.is_whitespace() || "()[];,|\"".contains(c))
                    .unwrap_or(rest.len());
                items.push(Sexp { offset, kind: Kind::Word(&rest[..length]) });
                length
            }
        };
    }
    open.pop().map_or(Ok(items), |(start, _)| Err((start, Fault::Expected("a `)` to match this"))))
}
