//! **Trusted.** The certificate of a clustering: centres, their cost, and a proof of a lower bound.
//!
//! `docs/spec/solution-certificates.md` specifies the format. A [`Certificate`] only claims;
//! [`check`](crate::check::solution::check) decides.

mod digest;
mod step;

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use itertools::Itertools;

pub(crate) use digest::digest;
pub(crate) use step::{Prices, Step};
use step::{parse_amount, parse_position};

use crate::instance::Instance;

/// How the first line of every such certificate starts. The version follows.
pub const SIGNATURE: &str = "rkz solution";
/// The lines up to and including `proof`.
const HEADER_LINES: usize = 10;

/// Why a text is not a certificate.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("line {line}: {reason}")]
#[non_exhaustive]
pub struct FormatError {
    /// Counted from 1.
    pub line: usize,
    /// What is wrong there.
    pub reason: String,
}

/// An argument, not yet checked, that no choice of centres costs less than some bound.
#[derive(Debug, Clone, PartialEq)]
pub struct Proof {
    lower_bound: f64,
    /// One [`Step`] a line. Text is more compact than doubles, and what is checked is then
    /// exactly what is stored. Clones share it.
    steps: Arc<String>,
}

impl Proof {
    pub(crate) fn new(lower_bound: f64, steps: String) -> Self {
        Self { lower_bound, steps: Arc::new(steps) }
    }

    /// The proof that costs are not negative.
    pub(crate) fn trivial() -> Self {
        Self::new(0.0, format!("{}\n", Step::Done))
    }

    /// The bound that it sets out to prove.
    pub(crate) fn claimed_bound(&self) -> f64 {
        self.lower_bound
    }
}

/// Centres for an instance, with a claimed cost and a claimed lower bound on every other choice.
///
/// It is written with `Display` and read with `FromStr`.
#[derive(Debug, Clone, PartialEq)]
pub struct Certificate {
    /// 1 or 2. A new certificate has the lowest version that can hold it.
    version: u8,
    pub(crate) reading: Vec<String>,
    pub(crate) digest: String,
    pub(crate) k: usize,
    pub(crate) z: u32,
    pub(crate) open: Vec<usize>,
    pub(crate) centers: Vec<usize>,
    pub(crate) cost: f64,
    pub(crate) proof: Proof,
}

impl Certificate {
    /// Claims `proof`'s bound for every choice of centres that holds `open`.
    pub(crate) fn new(
        instance: &Instance,
        centers: &[usize],
        open: &[usize],
        proof: Proof,
    ) -> Self {
        // The checker rejects centres that do not fit, whatever cost is claimed for them.
        let fits = instance.validate_centers(centers).is_ok();
        let cost = if fits { instance.cost(centers) } else { 0.0 };
        Self {
            version: if is_beyond_version_1(instance) || proof.steps.contains("cut") {
                2
            } else {
                1
            },
            reading: Vec::new(),
            digest: digest(instance),
            k: instance.k(),
            z: instance.z(),
            open: open.iter().copied().sorted().collect(),
            centers: centers.iter().copied().sorted().collect(),
            cost: if instance.has_integer_costs() { cost.round() } else { cost },
            proof,
        }
    }

    /// Records the options of `rkz solve` that turn the data file into the instance, one word each.
    #[must_use]
    pub fn with_reading(self, reading: Vec<String>) -> Self {
        Self { reading, ..self }
    }

    /// The options of `rkz solve` that turn the data file into the instance.
    pub fn reading(&self) -> &[String] {
        &self.reading
    }

    /// The centres, as positions among the candidates.
    pub fn centers(&self) -> &[usize] {
        &self.centers
    }

    /// The steps of the proof with their line numbers, read as they are asked for.
    pub(crate) fn steps(&self) -> impl Iterator<Item = Result<(usize, Step), FormatError>> {
        (HEADER_LINES + 1..).zip(self.proof.steps.lines()).map(|(line, text)| {
            let step = match text.parse() {
                Ok(Step::Cut(_)) if self.version < 2 => Err("`cut` needs version 2".to_owned()),
                step => step,
            };
            step.map(|step| (line, step)).map_err(|reason| FormatError { line, reason })
        })
    }
}

fn is_beyond_version_1(instance: &Instance) -> bool {
    let space = instance.space();
    space.listed().is_some() || space.geometry().is_some_and(|it| !it.metric().is_norm())
}

impl fmt::Display for Certificate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let list = |positions: &[usize]| positions.iter().map(|p| format!(" {p}")).join("");
        writeln!(f, "{SIGNATURE} {}", self.version)?;
        writeln!(f, "read {}", serde_json::Value::from(self.reading.as_slice()))?;
        writeln!(f, "digest {}", self.digest)?;
        writeln!(f, "k {}\nz {}", self.k, self.z)?;
        writeln!(f, "open{}\ncenters{}", list(&self.open), list(&self.centers))?;
        writeln!(f, "cost {:?}\nlower {:?}", self.cost, self.proof.lower_bound)?;
        write!(f, "proof\n{}", self.proof.steps)
    }
}

impl FromStr for Certificate {
    type Err = FormatError;

    /// Reads the header. The checker reads the steps of the proof as it replays them.
    fn from_str(text: &str) -> Result<Self, FormatError> {
        let mut header = Header { rest: text.trim_start_matches('\u{feff}'), line: 0 };
        let positions = |text: &str| text.split_ascii_whitespace().map(parse_position).collect();
        let version = header.field(SIGNATURE, |version| match version {
            "1" => Ok(1),
            "2" => Ok(2),
            _ => Err(format!("this rkz reads versions 1 and 2 of the format, not {version:?}")),
        })?;
        let reading = header.field("read", |words| {
            serde_json::from_str(words).map_err(|_| "expected a JSON array of strings".to_owned())
        })?;
        let digest = header.field("digest", |digest| Ok(digest.to_owned()))?;
        let k = header.field("k", parse_position)?;
        let z = header.field("z", parse_position)?;
        let open = header.field("open", positions)?;
        let centers = header.field("centers", positions)?;
        let cost = header.field("cost", parse_amount)?;
        let lower_bound = header.field("lower", parse_amount)?;
        header.field("proof", |rest| match rest {
            "" => Ok(()),
            _ => Err("expected nothing after `proof`".to_owned()),
        })?;
        let proof = Proof::new(lower_bound, format!("{}\n", header.rest.trim_end()));
        Ok(Self { version, reading, digest, k, z, open, centers, cost, proof })
    }
}

struct Header<'a> {
    rest: &'a str,
    line: usize,
}

impl Header<'_> {
    /// Reads the next line, which must be `key` and then a value.
    fn field<T>(
        &mut self,
        key: &str,
        parse: impl FnOnce(&str) -> Result<T, String>,
    ) -> Result<T, FormatError> {
        let (text, rest) = self.rest.split_once('\n').unwrap_or((self.rest, ""));
        (self.rest, self.line) = (rest, self.line + 1);
        let value = text.trim().strip_prefix(key);
        value
            .filter(|value| value.is_empty() || value.starts_with([' ', '\t']))
            .ok_or_else(|| format!("expected a line that starts with `{key}`"))
            .and_then(|value| parse(value.trim()))
            .map_err(|reason| FormatError { line: self.line, reason })
    }
}
