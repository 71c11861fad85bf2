//! **Trusted.** Joins checked claims into one of the paper's constants.

#![forbid(unsafe_code)]

mod example;
mod header;
mod parts;

pub(super) use header::Assertion;
use header::invalid;

use crate::certificate::proof::{self, Certificate, Reason, Rejection};
use crate::check::proof::{Established, Finding, replay};
use crate::exact::Rational;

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
    assertion: Assertion,
    lower: Rational,
    upper: Rational,
    parts: Vec<Established>,
    /// The part whose witness gives the lower end.
    attained_in: Option<usize>,
}

impl Theorem {
    /// Which constant is enclosed.
    pub fn statement(&self) -> &Statement {
        &self.assertion.statement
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
        Some(&self.assertion.ratio.as_ref()?.coefficients)
    }

    /// For the ratio at z > 1: another α, and the A and C with
    /// δ(p, σ(o))ᶻ ≤ A·δ(p, o)ᶻ + C·δ(p, B)ᶻ for every p.
    pub fn power_coefficients(&self) -> Option<&[Rational; 3]> {
        self.assertion.ratio.as_ref()?.powers.as_ref()
    }

    /// For the ratio: whether a = (1 + √7)/2 and c = 1 are established, of which
    /// [`Self::coefficients`] are roundings. At z = 1 the constant is then at most (3 + √7)/2.
    pub fn has_exact_coefficients(&self) -> bool {
        self.assertion.ratio.as_ref().is_some_and(|ratio| ratio.is_exact)
    }

    /// What each of [`Self::parts`] is about.
    pub(crate) fn titles(&self) -> impl Iterator<Item = &'static str> {
        self.assertion.parts.iter().map(|part| part.title)
    }

    /// The steps that join the parts, which this checker takes on trust.
    pub fn trusted_steps(&self) -> Vec<&'static str> {
        match &self.assertion.ratio {
            Some(ratio) if !ratio.is_exact => parts::steps_with_slack(),
            _ => self.statement().trusted_steps(),
        }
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

pub(crate) fn replay_theorem(certificate: &Certificate) -> Result<Theorem, Rejection> {
    let header = certificate.theorem.as_ref().ok_or_else(|| invalid("no theorem is named"))?;
    let assertion = Assertion::read(header)?;
    let expected = assertion.parts;
    let claims = assertion.claims().map_err(|error| Reason::Claim(error).at(HEADER_LINE))?;
    if let Some(extra) = certificate.sections.get(expected.len()) {
        return Err(Reason::Expected("no more claims in this theorem").at(extra.line));
    }
    let mut parts = Vec::new();
    for (index, (part, claim)) in expected.iter().zip(claims).enumerate() {
        let what = format!("the part \"{}\" ({})", part.title, part.file);
        let section =
            certificate.sections.get(index).ok_or_else(|| invalid(format!("{what} is missing")))?;
        let fails = |fault: &str| Reason::Unproved(format!("{what} {fault}")).at(section.line);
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
    if let Some(ratio) = &assertion.ratio {
        let (lower, upper) = (example::ratio(header, ratio)?, ratio.upper.clone());
        return Ok(Theorem { assertion, lower, upper, parts, attained_in: None });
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
    Ok(Theorem { assertion, lower, upper, parts, attained_in: Some(index) })
}
