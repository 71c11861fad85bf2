//! Reads the words on one line of a certificate.

use std::iter::Peekable;
use std::str::{FromStr, SplitAsciiWhitespace};

use super::rejection::Read;
use super::*;
use crate::exact::{parse_number, size_in_bits};

const LEAST_PRECISION: u32 = 32;
const MAX_BITS_PER_CHARACTER: usize = 256;

/// A short word cannot stand for a long number, so that memory stays linear in the text.
fn number(word: &str) -> Read<Rational> {
    let value = Some(parse_number(word)?)
        .filter(|it| size_in_bits(it) as usize <= MAX_BITS_PER_CHARACTER * word.len());
    value.ok_or(Reason::Limit(MAX_BITS_PER_CHARACTER, "bits for each character of a number"))
}

pub(super) struct Words<'a>(pub Peekable<SplitAsciiWhitespace<'a>>);

impl<'a> Words<'a> {
    pub fn ended(&mut self) -> bool {
        self.0.peek().is_none()
    }

    fn take(&mut self, word: &str) -> bool {
        self.0.next_if_eq(&word).is_some()
    }

    pub fn expect(&mut self, word: &str, description: &'static str) -> Read<()> {
        if self.take(word) { Ok(()) } else { Err(Reason::Expected(description)) }
    }

    pub fn word(&mut self) -> Read<&'a str> {
        self.0.next().ok_or(Reason::Expected("more on this line"))
    }

    pub fn name(&mut self) -> Read<String> {
        self.word().map(str::to_owned)
    }

    pub fn number(&mut self) -> Read<Rational> {
        number(self.word()?)
    }

    pub fn index<T: FromStr>(&mut self) -> Read<T> {
        self.word()?.parse().map_err(|_| Reason::Expected("a small whole number"))
    }

    pub fn all<T>(&mut self, rule: impl Fn(&mut Self) -> Read<T>) -> Read<Vec<T>> {
        std::iter::from_fn(|| (!self.ended()).then(|| rule(self))).collect()
    }

    fn until<T>(&mut self, end: &str, rule: impl Fn(&mut Self) -> Read<T>) -> Read<Vec<T>> {
        std::iter::from_fn(|| (!self.take(end)).then(|| rule(self))).collect()
    }

    pub fn point(&mut self) -> Read<Vec<Rational>> {
        self.expect("@", "`@`").and_then(|()| self.all(Self::number))
    }

    pub fn precision(&mut self) -> Read<u32> {
        self.expect("precision", "`set` or `precision`")?;
        let bits = self.number()?;
        if bits > MAX_PRECISION {
            return Err(Reason::Limit(MAX_PRECISION as usize, "bits of precision"));
        }
        let whole =
            bits.numer().to_u32().filter(|&whole| bits == whole && whole >= LEAST_PRECISION);
        whole.ok_or(Reason::Expected("a whole number of bits, at least 32"))
    }

    pub fn target(&mut self) -> Read<Target> {
        match self.word()? {
            "defined" => self.index().map(Target::Defined),
            "goal" => self.index().map(Target::Goal),
            "empty" => Ok(Target::Empty),
            "bound" => self.number().map(Target::Bound),
            _ => Err(Reason::Expected("`defined`, `goal`, `empty` or `bound`")),
        }
    }

    pub fn step(&mut self) -> Read<Step> {
        Ok(match self.word()? {
            "split" => Step::Split { variable: self.index()?, at: self.number()? },
            "face" => Step::Face(self.all(|words| Ok((words.index()?, words.is_upper()?)))?),
            "range" => Step::Range,
            "linear" => Step::Linear(self.linear()?),
            "algebra" => Step::Algebra(self.terms()?),
            "strict" => Step::Strict,
            "taylor" => {
                let (fact, variable) = (self.index()?, self.index()?);
                let end =
                    self.one_of(["lo", "hi", "-inf", "inf"], "`lo`, `hi`, `-inf` or `inf`")?;
                let (upper, infinite, length) =
                    (end % 2 == 1, end >= 2, self.index::<u8>()?.into());
                Step::Taylor(Taylor {
                    fact,
                    variable,
                    upper,
                    infinite,
                    length,
                    tame_logs: self.take("log"),
                })
            }
            "case" => {
                let (strict, bound) =
                    (self.one_of([">=", ">"], "`>=` or `>`")? == 1, self.number()?);
                Step::Case(Comparison { strict, bound, expression: self.all(Self::postfix)? })
            }
            "restate" => Step::Restate(self.all(Self::index)?),
            "derive" => {
                let variable = self.index()?;
                let relation = self.one_of([">=", ">", "<=", "<"], "`>=`, `>`, `<=` or `<`")?;
                let (above, strict) = (relation < 2, relation % 2 == 1);
                let (children, surface) = (self.index::<u16>()?.into(), self.all(Self::postfix)?);
                Step::Derive(Derive { variable, above, strict, children, surface })
            }
            "logs" => {
                let strict = self.one_of([">=", ">"], "`>=` or `>`")? == 1;
                let left = self.until("than", Self::power)?;
                Step::Logs(Logs { sides: [left, self.all(Self::power)?], strict })
            }
            _ => return Err(Reason::Expected("a step, since the tree still has an open box")),
        })
    }

    fn power(&mut self) -> Read<Power> {
        let (exponent, is_exponential) = (self.number()?, self.take("exp"));
        Ok(Power { exponent, is_exponential, expression: self.until(";", Self::postfix)? })
    }

    fn linear(&mut self) -> Read<Linear> {
        let cleared = self.take("cleared").then(|| self.number()).transpose()?;
        let centred = match self.take("centred") {
            true => [vec![self.index()?], self.until(";", Self::index)?].concat(),
            false => Vec::new(),
        };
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
        Ok(Linear { multipliers, anchors, slopes, cleared, centred })
    }

    pub fn terms(&mut self) -> Read<Vec<Term>> {
        self.all(|words| {
            let facts = words.until(":", Self::index)?;
            Ok(Term { facts, coefficient: words.until(";", Self::postfix)? })
        })
    }

    pub fn equality(&mut self) -> Read<Equality> {
        match self.take("node") {
            true => Ok(Equality::Node(self.index()?, self.number()?)),
            false => self.index().map(Equality::Assumption),
        }
    }

    /// Takes one of the words, and says which.
    fn one_of<const N: usize>(
        &mut self,
        words: [&str; N],
        description: &'static str,
    ) -> Read<usize> {
        words.iter().position(|word| self.take(word)).ok_or(Reason::Expected(description))
    }

    fn is_upper(&mut self) -> Read<bool> {
        self.one_of(["lo", "hi"], "`lo` or `hi`").map(|end| end == 1)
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
