//! Reads certificates. Indices are only parsed here; the checker tests them against the claim.

use super::rejection::Read;
use super::words::Words;
use super::*;
use crate::exact::NumberError;

const MAX_SECTIONS: usize = 16;

pub(crate) fn read(text: &str) -> Result<Certificate, Rejection> {
    if text.len() > MAX_CERTIFICATE_BYTES {
        return Err(Reason::Limit(MAX_CERTIFICATE_BYTES, "bytes in a certificate").at(1));
    }
    let mut reader = Reader { rest: text.strip_prefix('\u{feff}').unwrap_or(text), line: 0 };
    reader.certificate().map_err(|reason| match reason {
        // An unfinished last line is a symptom; name the cause.
        Reason::Expected(_) | Reason::Number(NumberError::Malformed)
            if reader.rest.is_empty() && reader.line > 1 && !text.ends_with('\n') =>
        {
            Reason::CutShort.at(reader.line)
        }
        reason => reason.at(reader.line.max(1)),
    })
}

struct Reader<'a> {
    rest: &'a str,
    /// How many lines have been taken.
    line: usize,
}

impl<'a> Reader<'a> {
    fn raw_line(&mut self) -> Read<&'a str> {
        let line = self.rest.split_inclusive('\n').next().ok_or(Reason::CutShort)?;
        self.rest = &self.rest[line.len()..];
        self.line += 1;
        Ok(line)
    }

    /// Parses the next line, all of it, with `rule`.
    fn line<T>(&mut self, rule: impl FnOnce(&mut Words<'a>) -> Read<T>) -> Read<T> {
        let mut words = Words(self.raw_line()?.split_ascii_whitespace().peekable());
        let value = rule(&mut words)?;
        if words.ended() { Ok(value) } else { Err(Reason::Expected("the end of the line")) }
    }

    /// Parses the rest of the next line with `rule`, if it starts with `keyword`.
    fn optional<T>(
        &mut self,
        keyword: &str,
        rule: impl FnOnce(&mut Words<'a>) -> Read<T>,
    ) -> Read<Option<T>> {
        if self.rest.split(|c: char| c.is_ascii_whitespace()).next() != Some(keyword) {
            return Ok(None);
        }
        self.line(|words| words.word().and_then(|_| rule(words)).map(Some))
    }

    fn repeated<T>(
        &mut self,
        keyword: &str,
        rule: impl Fn(&mut Words<'a>) -> Read<T>,
    ) -> Read<Vec<T>> {
        std::iter::from_fn(|| self.optional(keyword, &rule).transpose()).collect()
    }

    fn certificate(&mut self) -> Read<Certificate> {
        let version = self.raw_line()?.strip_prefix(SIGNATURE);
        let expected = "a certificate, which starts with `rkz proof` or `rkz solution`";
        let version = version.ok_or(Reason::Expected(expected))?.trim();
        let version = (1..=VERSION).find(|it| it.to_string() == version).ok_or(Reason::Version)?;
        let mut theorem = None;
        if let Some(name) = self.optional("theorem", Words::name)? {
            let given =
                self.repeated("given", |words| Ok((words.name()?, words.all(Words::number)?)))?;
            theorem = Some(Theorem { name, given });
        }
        let mut sections = Vec::new();
        while self.optional("claim", |_| Ok(()))?.is_some() {
            if sections.len() == MAX_SECTIONS {
                return Err(Reason::Limit(MAX_SECTIONS, "claims in a certificate"));
            }
            sections.push(self.section()?);
        }
        self.line(|words| words.expect("end", "`tree`, `claim` or `end`"))?;
        if !self.rest.trim().is_empty() {
            return Err(Reason::Expected("nothing after `end`"));
        }
        if sections.iter().any(|section| section.version() > version) {
            self.line = 1;
            return Err(Reason::Expected(
                "a later version, since the certificate uses what that adds",
            ));
        }
        Ok(Certificate { theorem, sections })
    }

    fn section(&mut self) -> Read<Section> {
        let (line, start) = (self.line, self.rest);
        let mut length = 0;
        while self.raw_line()?.trim_end() != CLAIM_END {
            length = start.len() - self.rest.len();
        }
        let settings = self.repeated("set", |words| Ok((words.name()?, words.number()?)))?;
        let claim = Claim::parse_with("claim", &start[..length], &settings)
            .inspect_err(|_| self.line = line)?;
        let precision = self.line(Words::precision)?;
        let witness = self.witness()?;
        let mut trees = Vec::new();
        while let Some(target) = self.optional("tree", Words::target)? {
            let mut tree = Tree { line: self.line, target, steps: Vec::new() };
            let mut open = 1usize;
            while open > 0 {
                let step = self.line(Words::step)?;
                open = open + step.children() - 1;
                tree.steps.push(step);
            }
            trees.push(tree);
        }
        Ok(Section { line, claim, precision, trees, witness })
    }

    fn witness(&mut self) -> Read<Option<Witness>> {
        let line = self.line + 1;
        let mut found = self.optional("counterexample", |words| Ok((None, words.point()?)))?;
        if found.is_none() {
            found =
                self.optional("attains", |words| Ok((Some(words.number()?), words.point()?)))?;
        }
        let Some((attains, point)) = found else { return Ok(None) };
        let equations = self.repeated("equation", |words| {
            let (equality, variable, radius) = (words.equality()?, words.index()?, words.number()?);
            Ok(Equation { equality, variable, radius, inverse: words.all(Words::number)? })
        })?;
        let consequences =
            self.repeated("follows", |words| Ok((words.equality()?, words.terms()?)))?;
        Ok(Some(Witness { line, attains, point, equations, consequences }))
    }
}
