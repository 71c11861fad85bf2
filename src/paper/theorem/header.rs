//! Reads what a theorem's header asserts, and which claims must back it.

use rug::ops::Pow;

use super::parts::{self, Part};
use super::{HEADER_LINE, Statement};
use crate::certificate::proof::{Reason, Rejection, Theorem as Header};
use crate::claim::{Claim, ClaimError};
use crate::exact::{Rational, size_in_bits};
use crate::instance::MAX_Z;

const INSTANCE: [&str; 5] = ["clients", "facilities", "bicriteria", "k", "group"];
/// The decimals of the lower end in a theorem `ratio`, and the most in a theorem `closure`.
const SLACK_DECIMALS: u32 = 9;
const MAX_DECIMALS: u32 = 400;
/// The most bits in a coordinate, a weight or one of `powers`: numerator and denominator together.
const MAX_BITS: u32 = 4096;

/// What a header asserts.
#[derive(Debug, Clone)]
pub(in crate::paper) struct Assertion {
    pub(super) statement: Statement,
    pub(super) parts: &'static [Part],
    /// The constants for the claims.
    parameters: Vec<(&'static str, Rational)>,
    pub(super) ratio: Option<RatioBound>,
}

/// What follows for the ratio once every part holds.
#[derive(Debug, Clone)]
pub(super) struct RatioBound {
    pub z: u32,
    pub upper: Rational,
    /// α, a and c.
    pub coefficients: [Rational; 3],
    /// α, A and C.
    pub powers: Option<[Rational; 3]>,
    /// Whether the parts hold for every α, and so give a = (1 + √7)/2 with no slack.
    pub is_exact: bool,
    /// Of the lower end.
    pub decimals: u32,
}

impl Assertion {
    pub fn read(header: &Header) -> Result<Self, Rejection> {
        match header.name.as_str() {
            "gamma" | "lemma" => displacement(header),
            "ratio" => ratio_with_slack(header),
            "closure" => closure(header),
            _ => Err(invalid("the theorem must be `gamma`, `lemma`, `closure` or `ratio`")),
        }
    }

    /// The claim of each part, in order.
    pub fn claims(&self) -> Result<Vec<Claim>, ClaimError> {
        self.parts.iter().map(|part| part.claim(&self.parameters)).collect()
    }
}

fn displacement(header: &Header) -> Result<Assertion, Rejection> {
    only(header, &["alpha", "beta"])?;
    let (alpha, beta) = (number(header, "alpha", 1)?, number(header, "beta", 1)?);
    let parameters = vec![("alpha", alpha.clone()), ("beta", beta.clone())];
    let (statement, parts) = match header.name.as_str() {
        "gamma" => (Statement::Gamma { alpha, beta }, parts::GAMMA),
        _ => (Statement::Lemma { alpha, beta }, parts::LEMMA),
    };
    Ok(Assertion { statement, parts, parameters, ratio: None })
}

/// The parts give a·r + c·d for every client, so Minkowski's inequality gives (a + c)ᶻ.
fn ratio_with_slack(header: &Header) -> Result<Assertion, Rejection> {
    only(header, &[&["alpha", "a", "c", "z"], &INSTANCE[..]].concat())?;
    let (alpha, z) = (number(header, "alpha", 1)?, whole(header, "z", MAX_Z)?);
    let (a, c) = (number(header, "a", 3)?, number(header, "c", 3)?);
    let parameters = vec![("alpha", alpha.clone()), ("a", a.clone()), ("c", c.clone())];
    let ratio = Some(RatioBound {
        z,
        upper: (a.clone() + &c).pow(z),
        coefficients: [alpha, a, c],
        powers: None,
        is_exact: false,
        decimals: SLACK_DECIMALS,
    });
    let statement = Statement::Ratio { z };
    Ok(Assertion { statement, parts: parts::RATIO_WITH_SLACK, parameters, ratio })
}

/// For each α the linear parts give every client (1 + α)·r + α·d or √(4 − α²)·r + d. If
/// (2α + 1)² ≥ 7, both are at most (1 + α)·r + d, which sums to 2 + α at z = 1. For z > 1 the last
/// two parts bound both z-th powers, at an α of their own, by A·rᶻ + C·dᶻ, which sums to A + C.
fn closure(header: &Header) -> Result<Assertion, Rejection> {
    let (alpha, z) = (number(header, "alpha", 1)?, whole(header, "z", MAX_Z)?);
    let own = ["alpha", "z", "decimals", "weights", "powers"];
    only(header, &[&own[..if z == 1 { 4 } else { 5 }], &INSTANCE].concat())?;
    if (alpha.clone() * 2u8 + 1u8).square() < 7 {
        return Err(invalid("`alpha` must be at least (√7 − 1)/2"));
    }
    let mut ratio = RatioBound {
        z,
        upper: alpha.clone() + 2,
        coefficients: [alpha.clone(), alpha + 1, 1.into()],
        powers: None,
        is_exact: true,
        decimals: whole(header, "decimals", MAX_DECIMALS)?,
    };
    let (mut parts, mut parameters) = (&parts::CLOSURE[..parts::LINEAR_PARTS], Vec::new());
    if z > 1 {
        let powers: [Rational; 3] = match short(header, "powers")? {
            [alpha, a, c] if *alpha > 0 && *alpha < 1 && *a > 0 && *c > 0 => {
                [alpha, a, c].map(Rational::clone)
            }
            _ => return Err(invalid("`powers` must be an α below 1, A and C, all above 0")),
        };
        parts = parts::CLOSURE;
        parameters.push(("z", z.into()));
        parameters.extend(["alpha", "A", "C"].into_iter().zip(powers.clone()));
        ratio.upper = powers[1].clone() + &powers[2];
        ratio.powers = Some(powers);
    }
    Ok(Assertion { statement: Statement::Ratio { z }, parts, parameters, ratio: Some(ratio) })
}

pub(super) fn invalid(message: impl Into<String>) -> Rejection {
    Reason::Unproved(message.into()).at(HEADER_LINE)
}

fn only(header: &Header, known: &[&str]) -> Result<(), Rejection> {
    if header.given.iter().all(|(name, _)| known.contains(&name.as_str())) {
        return Ok(());
    }
    Err(invalid(format!("this theorem is given only {}", known.join(", "))))
}

pub(super) fn given<'a>(header: &'a Header, name: &str) -> Result<&'a [Rational], Rejection> {
    let mut lines = header.given.iter().filter(|(key, _)| key == name);
    match (lines.next(), lines.next()) {
        (Some((_, values)), None) => Ok(values),
        _ => Err(invalid(format!("`{name}` must be given exactly once"))),
    }
}

/// Numbers of at most [`MAX_BITS`].
pub(super) fn short<'a>(header: &'a Header, name: &str) -> Result<&'a [Rational], Rejection> {
    let numbers = given(header, name)?;
    if numbers.iter().any(|number| size_in_bits(number) > MAX_BITS) {
        return Err(Reason::Limit(MAX_BITS as usize, "bits in a given number").at(HEADER_LINE));
    }
    Ok(numbers)
}

fn number(header: &Header, name: &str, limit: u32) -> Result<Rational, Rejection> {
    match given(header, name)? {
        [value] if *value > 0 && *value < limit => Ok(value.clone()),
        _ => Err(invalid(format!("`{name}` must be one number above 0 and below {limit}"))),
    }
}

fn whole(header: &Header, name: &str, most: u32) -> Result<u32, Rejection> {
    let value = Some(number(header, name, most + 1)?).filter(Rational::is_integer);
    let value = value.and_then(|value| value.numer().to_u32());
    value.ok_or_else(|| invalid(format!("`{name}` must be a whole number")))
}
