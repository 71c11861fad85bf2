//! **Trusted.** Joins checked claims into one of the paper's constants.

#![forbid(unsafe_code)]

mod example;
mod parts;

use rug::ops::Pow;

use crate::certificate::proof::{self, Certificate, Reason, Rejection};
use crate::check::proof::{Established, Finding, replay};
use crate::exact::Rational;
use crate::instance::MAX_Z;

/// A constant of the paper.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Statement {
    /// The displacement ratio γβ, over clients with |p − o| ≥ β·|b − o|.
    Gamma {
        /// The radius of the ball around q, between 0 and 1.
        alpha: Rational,
        /// How far a client is at least, between 0 and 1.
        beta: Rational,
    },
    /// The assignment lemma's constant: the same ratio over clients with |p − o| ≥ β·|p − b′|.
    Lemma {
        /// The radius of the ball around q, between 0 and 1.
        alpha: Rational,
        /// How far a client is at least, between 0 and 1.
        beta: Rational,
    },
    /// The worst cost of the best k-subset of the midpoint closure of B, over the optimum, given
    /// that B costs at most the optimum.
    Ratio {
        /// The power of the distances, from 1 to 100.
        z: u32,
    },
}

/// Where the displacement ratio reaches the lower end of its enclosure.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Maximiser {
    /// In Case 1, with σ(o), o, p and b′ on a line.
    Case1 {
        /// |p − o|.
        r: Rational,
    },
    /// In Case 2, with o = (0, 0) and b = (−1, 0).
    Case2 {
        /// The client p.
        client: [Rational; 2],
        /// The facility b′ that serves it in B.
        facility: [Rational; 2],
    },
}

/// An enclosure of a constant, from a certificate that has been replayed in full.
#[derive(Debug, Clone)]
pub struct Theorem {
    statement: Statement,
    lower: Rational,
    upper: Rational,
    parts: Vec<Established>,
    /// The part whose witness gives the lower end.
    attained_in: Option<usize>,
    /// For the ratio: α, a and c.
    coefficients: Option<[Rational; 3]>,
}

impl Theorem {
    /// Which constant is enclosed.
    pub fn statement(&self) -> &Statement {
        &self.statement
    }

    /// The constant is at least this.
    pub fn lower(&self) -> &Rational {
        &self.lower
    }

    /// The constant is at most this.
    pub fn upper(&self) -> &Rational {
        &self.upper
    }

    /// What is established about each piece of the domain.
    pub fn parts(&self) -> &[Established] {
        &self.parts
    }

    /// How many boxes were closed in all.
    pub fn leaves(&self) -> usize {
        self.parts.iter().map(Established::leaves).sum()
    }

    /// For the ratio: α, and the a and c with δ(p, σ(o)) ≤ a·δ(p, o) + c·δ(p, B) for every p.
    pub fn coefficients(&self) -> Option<&[Rational; 3]> {
        self.coefficients.as_ref()
    }

    /// The part that gives the lower end, and its witness.
    pub(crate) fn witness(&self) -> Option<(&Established, &[Rational])> {
        let part = &self.parts[self.attained_in?];
        let Finding::Optimum { witness, .. } = part.finding() else { return None };
        Some((part, witness.as_ref()?))
    }

    /// For γ and the lemma: the best point found, which gives the lower end.
    pub fn maximiser(&self) -> Option<Maximiser> {
        match self.witness()?.1 {
            [r] => Some(Maximiser::Case1 { r: r.clone() }),
            [px, py, cx, cy] => Some(Maximiser::Case2 {
                client: [px.clone(), py.clone()],
                facility: [cx.clone(), cy.clone()],
            }),
            _ => None,
        }
    }
}

/// Replays a certificate that `certify` made.
pub fn check_theorem(certificate: &str) -> Result<Theorem, Rejection> {
    replay_theorem(&proof::read(certificate)?)
}

/// The line that names the theorem.
const HEADER_LINE: usize = 2;

fn invalid(message: impl Into<String>) -> Rejection {
    Reason::Unproved(message.into()).at(HEADER_LINE)
}

pub(crate) fn replay_theorem(certificate: &Certificate) -> Result<Theorem, Rejection> {
    let header = certificate.theorem.as_ref().ok_or_else(|| invalid("no theorem is named"))?;
    let (statement, parameters) = statement(header)?;
    let expected = statement.parts();
    if let Some(extra) = certificate.sections.get(expected.len()) {
        return Err(Reason::Expected("no more claims in this theorem").at(extra.line));
    }
    let mut parts = Vec::new();
    for (index, part) in expected.iter().enumerate() {
        let what = format!("the part \"{}\" ({})", part.title, part.file);
        let section =
            certificate.sections.get(index).ok_or_else(|| invalid(format!("{what} is missing")))?;
        let fails = |fault: &str| Reason::Unproved(format!("{what} {fault}")).at(section.line);
        let claim =
            part.claim(&parameters).map_err(|error| Reason::Claim(error).at(HEADER_LINE))?;
        if section.claim.statements() != claim.statements()
            || section.claim.settings() != claim.settings()
        {
            return Err(fails(
                "should stand here, but this is another claim or has other constants",
            ));
        }
        let established = replay(section)?;
        if !matches!(
            established.finding(),
            Finding::Holds | Finding::Optimum { upper: Some(_), .. }
        ) {
            return Err(fails("is not proved"));
        }
        parts.push(established);
    }
    if let (Statement::Ratio { z }, [(_, alpha), (_, a), (_, c)]) =
        (&statement, parameters.as_slice())
    {
        let (lower, upper) = (example::ratio(header, *z)?, (a.clone() + c).pow(*z));
        let coefficients = Some([alpha, a, c].map(Rational::clone));
        return Ok(Theorem { statement, lower, upper, parts, attained_in: None, coefficients });
    }
    // The parts cover the domain, so the supremum is the greatest of theirs.
    let ends = parts.iter().enumerate().filter_map(|(index, part)| match part.finding() {
        Finding::Optimum { lower, upper, .. } => {
            Some((lower.clone().zip(Some(index)), upper.clone()?))
        }
        _ => None,
    });
    let (lowers, uppers): (Vec<_>, Vec<_>) = ends.unzip();
    let lower =
        lowers.into_iter().flatten().filter(|&(_, index)| expected[index].is_attained).max();
    let ((lower, index), upper) = lower
        .zip(uppers.into_iter().max())
        .ok_or_else(|| invalid("no point attains a lower end"))?;
    Ok(Theorem { statement, lower, upper, parts, attained_in: Some(index), coefficients: None })
}

pub(super) type Parameters = Vec<(&'static str, Rational)>;

/// The statement that a header names, and the constants for its claims.
pub(super) fn statement(header: &proof::Theorem) -> Result<(Statement, Parameters), Rejection> {
    let number = |name: &'static str, limit: u32| match given(header, name)? {
        [value] if *value > 0 && *value < limit => Ok((name, value.clone())),
        _ => Err(invalid(format!("`{name}` must be one number above 0 and below {limit}"))),
    };
    let known: &[&str] = match header.name.as_str() {
        "ratio" => &["alpha", "a", "c", "z", "clients", "facilities", "bicriteria", "k", "group"],
        _ => &["alpha", "beta"],
    };
    if !header.given.iter().all(|(name, _)| known.contains(&name.as_str())) {
        return Err(invalid(format!("this theorem is given only {}", known.join(", "))));
    }
    let alpha = number("alpha", 1)?;
    if header.name == "ratio" {
        let z = Some(number("z", MAX_Z + 1)?.1)
            .filter(Rational::is_integer)
            .and_then(|z| z.numer().to_u32());
        let z = z.ok_or_else(|| invalid("`z` must be a whole number"))?;
        return Ok((Statement::Ratio { z }, vec![alpha, number("a", 3)?, number("c", 3)?]));
    }
    let parameters = vec![alpha, number("beta", 1)?];
    let (alpha, beta) = (parameters[0].1.clone(), parameters[1].1.clone());
    match header.name.as_str() {
        "gamma" => Ok((Statement::Gamma { alpha, beta }, parameters)),
        "lemma" => Ok((Statement::Lemma { alpha, beta }, parameters)),
        _ => Err(invalid("the theorem must be `gamma`, `lemma` or `ratio`")),
    }
}

fn given<'a>(header: &'a proof::Theorem, name: &str) -> Result<&'a [Rational], Rejection> {
    let mut lines = header.given.iter().filter(|(key, _)| key == name);
    match (lines.next(), lines.next()) {
        (Some((_, values)), None) => Ok(values),
        _ => Err(invalid(format!("`{name}` must be given exactly once"))),
    }
}
