//! Reads certificates. Indices are only parsed here; the checker tests them against the claim.

use std::iter::Peekable;
use std::str::{FromStr, SplitAsciiWhitespace};

use super::*;
use crate::claim::ClaimError;
use crate::exact::{NumberError, parse_number, size_in_bits};

const LEAST_PRECISION: u32 = 32;
const MAX_SECTIONS: usize = 16;
const MAX_BITS_PER_CHARACTER: usize = 256;

/// Why a certificate establishes nothing, and the line at which that shows.
#[derive(Debug, Clone, thiserror::Error)]
#[error("line {line}: {reason}")]
pub struct Rejection {
    line: usize,
    reason: Reason,
}

#[derive(Debug, Clone, thiserror::Error)]
pub(crate) enum Reason {
    #[error("expected {0}")]
    Expected(&'static str),
    #[error("the certificate is cut short")]
    CutShort,
    #[error("this release reads version {VERSION} of the format, not this one")]
    Version,
    #[error(transparent)]
    Number(#[from] NumberError),
    #[error("{0}")]
    Claim(#[from] ClaimError),
    #[error("beyond the limit of {0} {1}")]
    Limit(usize, &'static str),
    /// The text is well formed, but what it offers is no proof.
    #[error("{0}")]
    Unproved(String),
}

impl Reason {
    pub fn at(self, line: usize) -> Rejection {
        Rejection { line, reason: self }
    }
}

impl Rejection {
    /// The line of the certificate, counted from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    /// Whether the certificate is past a documented limit, rather than wrong.
    pub fn is_limit(&self) -> bool {
        match &self.reason {
            Reason::Limit(..) => true,
            Reason::Number(error) => error.is_limit(),
            Reason::Claim(error) => error.is_limit(),
            _ => false,
        }
    }
}

type Read<T> = Result<T, Reason>;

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
        if version
            .ok_or(Reason::Expected(
                "a certificate, which starts with `rkz proof` or `rkz solution`",
            ))?
            .trim()
            != VERSION
        {
            return Err(Reason::Version);
        }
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
            let mut open = 1;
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
        if let Some(point) = self.optional("counterexample", Words::point)? {
            return Ok(Some(Witness { line, attains: None, point, equations: Vec::new() }));
        }
        let attained = self.optional("attains", |words| Ok((words.number()?, words.point()?)))?;
        let Some((value, point)) = attained else { return Ok(None) };
        let equations = self.repeated("equation", |words| {
            let (fact, variable, radius) = (words.index()?, words.index()?, words.number()?);
            Ok(Equation { fact, variable, radius, inverse: words.all(Words::number)? })
        })?;
        Ok(Some(Witness { line, attains: Some(value), point, equations }))
    }
}

/// A short word cannot stand for a long number, so that memory stays linear in the text.
fn number(word: &str) -> Read<Rational> {
    let value = Some(parse_number(word)?)
        .filter(|it| size_in_bits(it) as usize <= MAX_BITS_PER_CHARACTER * word.len());
    value.ok_or(Reason::Limit(MAX_BITS_PER_CHARACTER, "bits for each character of a number"))
}

struct Words<'a>(Peekable<SplitAsciiWhitespace<'a>>);

impl<'a> Words<'a> {
    fn ended(&mut self) -> bool {
        self.0.peek().is_none()
    }

    fn take(&mut self, word: &str) -> bool {
        self.0.next_if_eq(&word).is_some()
    }

    fn expect(&mut self, word: &str, description: &'static str) -> Read<()> {
        if self.take(word) { Ok(()) } else { Err(Reason::Expected(description)) }
    }

    fn word(&mut self) -> Read<&'a str> {
        self.0.next().ok_or(Reason::Expected("more on this line"))
    }

    fn name(&mut self) -> Read<String> {
        self.word().map(str::to_owned)
    }

    fn number(&mut self) -> Read<Rational> {
        number(self.word()?)
    }

    fn index<T: FromStr>(&mut self) -> Read<T> {
        self.word()?.parse().map_err(|_| Reason::Expected("a small whole number"))
    }

    fn all<T>(&mut self, rule: impl Fn(&mut Self) -> Read<T>) -> Read<Vec<T>> {
        std::iter::from_fn(|| (!self.ended()).then(|| rule(self))).collect()
    }

    fn until<T>(&mut self, end: &str, rule: impl Fn(&mut Self) -> Read<T>) -> Read<Vec<T>> {
        std::iter::from_fn(|| (!self.take(end)).then(|| rule(self))).collect()
    }

    fn point(&mut self) -> Read<Vec<Rational>> {
        self.expect("@", "`@`").and_then(|()| self.all(Self::number))
    }

    fn precision(&mut self) -> Read<u32> {
        self.expect("precision", "`set` or `precision`")?;
        let bits = self.number()?;
        if bits > MAX_PRECISION {
            return Err(Reason::Limit(MAX_PRECISION as usize, "bits of precision"));
        }
        let whole =
            bits.numer().to_u32().filter(|&whole| bits == whole && whole >= LEAST_PRECISION);
        whole.ok_or(Reason::Expected("a whole number of bits, at least 32"))
    }

    fn target(&mut self) -> Read<Target> {
        match self.word()? {
            "defined" => self.index().map(Target::Defined),
            "goal" => self.index().map(Target::Goal),
            "empty" => Ok(Target::Empty),
            "bound" => self.number().map(Target::Bound),
            _ => Err(Reason::Expected("`defined`, `goal`, `empty` or `bound`")),
        }
    }

    fn step(&mut self) -> Read<Step> {
        Ok(match self.word()? {
            "split" => Step::Split { variable: self.index()?, at: self.number()? },
            "face" => Step::Face(self.all(|words| Ok((words.index()?, words.is_upper()?)))?),
            "range" => Step::Range,
            "linear" => Step::Linear(self.linear()?),
            "algebra" => Step::Algebra(self.all(|words| {
                let facts = words.until(":", Self::index)?;
                Ok(Term { facts, coefficient: words.until(";", Self::postfix)? })
            })?),
            _ => return Err(Reason::Expected("a step, since the tree still has an open box")),
        })
    }

    fn linear(&mut self) -> Read<Linear> {
        let cleared = self.take("cleared").then(|| self.number()).transpose()?;
        let multipliers = self.until("@", Self::number)?;
        let (mut anchors, mut slopes) = (Vec::new(), Vec::new());
        for word in &mut self.0 {
            anchors.push(match (word.strip_prefix('s'), word.parse()) {
                (Some(slope), _) => {
                    slopes.push(number(slope)?);
                    GIVEN_SLOPE
                }
                (_, Ok(position @ ..NO_ANCHOR)) => position,
                _ if word == "-" => NO_ANCHOR,
                _ => return Err(Reason::Expected("an anchor: 0 to 1024, `-`, or `s` and a slope")),
            });
        }
        Ok(Linear { multipliers, anchors, slopes, cleared })
    }

    fn is_upper(&mut self) -> Read<bool> {
        if self.take("hi") { Ok(true) } else { self.expect("lo", "`lo` or `hi`").map(|()| false) }
    }

    fn postfix(&mut self) -> Read<Postfix> {
        Ok(match self.word()? {
            "+" => Postfix::Add,
            "*" => Postfix::Multiply,
            "sq" => Postfix::Square,
            word => match word.strip_prefix('n').and_then(|node| node.parse().ok()) {
                Some(node) => Postfix::Node(node),
                None => Postfix::Number(number(word)?),
            },
        })
    }
}
