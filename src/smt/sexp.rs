//! S-expressions, with their places.

use super::{Fault, Read};

pub(super) const MAX_NESTING: usize = 10_000;

pub(super) struct Sexp<'a> {
    /// Where it starts and ends, in bytes.
    pub offset: usize,
    pub end: usize,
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
        let name = self.word().filter(|_| self.number().is_none());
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

/// A name as a script has to write it.
pub(crate) fn symbol(name: &str) -> String {
    let is_simple = |c: char| c.is_ascii_alphanumeric() || "~!@$%^&*_-+=<>.?/".contains(c);
    let is_reserved =
        ["", "_", "!", "as", "let", "exists", "forall", "match", "par"].contains(&name);
    if name.chars().all(is_simple) && !is_numeric(name) && !is_reserved {
        name.to_owned()
    } else {
        format!("|{name}|")
    }
}

/// Square brackets and commas, with which dReal writes a range, read as a list.
pub(super) fn parse(text: &str) -> Read<Vec<Sexp<'_>>> {
    let (mut open, mut items) = (Vec::new(), Vec::new());
    let mut offset = 0;
    while let Some(first) = text[offset..].chars().next() {
        let rest = &text[offset..];
        let closing = |start: usize, mark: char| {
            let end = rest[start + 1..].find(mark).map(|at| start + at + 2);
            end.ok_or((offset, Fault::Expected("the end of this quotation")))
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
                let kind = Kind::List(std::mem::replace(&mut items, outer));
                items.push(Sexp { offset: start, end: offset + 1, kind });
                1
            }
            '|' | '"' => {
                let mut length = closing(0, first)?;
                // A string has its own mark doubled.
                while first == '"' && rest[length..].starts_with('"') {
                    length = closing(length, first)?;
                }
                let kind = if first == '|' {
                    Kind::Quoted(&rest[1..length - 1])
                } else {
                    Kind::Word(&rest[..length])
                };
                items.push(Sexp { offset, end: offset + length, kind });
                length
            }
            _ if first.is_whitespace() || first == ',' => first.len_utf8(),
            _ => {
                let length = rest
                    .find(|c: char| c.is_whitespace() || "()[];,|\"".contains(c))
                    .unwrap_or(rest.len());
                items.push(Sexp {
                    offset,
                    end: offset + length,
                    kind: Kind::Word(&rest[..length]),
                });
                length
            }
        };
    }
    open.pop().map_or(Ok(items), |(start, _)| Err((start, Fault::Expected("a `)` to match this"))))
}
