//! **Trusted.** Replays the certificate of a claim, with no search.

mod algebra;
pub(crate) mod case;
pub(crate) mod derive;
mod linear;
pub(crate) mod logs;
pub(crate) mod polynomial;
pub(crate) mod range;
pub(crate) mod restate;
pub(crate) mod rules;
mod series;
pub(crate) mod slopes;
mod strict;
pub(crate) mod taylor;
pub(crate) mod tree;
pub(crate) mod witness;

use std::collections::HashSet;

pub use crate::certificate::proof::Rejection;
use crate::certificate::proof::{Certificate, Reason, Section, read};
use crate::claim::{Claim, Goal, Target};
use crate::exact::{Arithmetic, Rational};

/// What the checker has established about a claim. Nothing else can make one.
#[derive(Debug, Clone)]
pub struct Established {
    claim: Claim,
    finding: Finding,
    leaves: usize,
}

/// The content of an [`Established`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Finding {
    /// Every line is defined where it must be, and the goal holds wherever the assumptions do.
    Holds,
    /// Every line is defined where it must be, and the assumptions hold nowhere.
    Vacuous,
    /// The claim is false.
    #[non_exhaustive]
    Refuted {
        /// A value for each variable.
        witness: Vec<Rational>,
        /// The line of the claim that fails there.
        line: usize,
        /// Whether that line is undefined there, rather than false.
        undefined: bool,
        /// Whether the witness only lies very near the point that is meant, which solves equations.
        approximate: bool,
    },
    /// Bounds on the supremum or infimum of the objective. At least one is present.
    #[non_exhaustive]
    Optimum {
        /// The optimum is at least this.
        lower: Option<Rational>,
        /// The optimum is at most this.
        upper: Option<Rational>,
        /// Where the inner bound is reached: a value for each variable.
        witness: Option<Vec<Rational>>,
        /// Whether the witness only lies very near that point, which solves an equation.
        approximate: bool,
    },
}

impl Established {
    /// The claim, as the certificate states it.
    pub fn claim(&self) -> &Claim {
        &self.claim
    }

    /// What is known about it.
    pub fn finding(&self) -> &Finding {
        &self.finding
    }

    /// How many boxes the proof closed.
    pub fn leaves(&self) -> usize {
        self.leaves
    }
}

/// Replays the certificate of one claim.
pub fn check(certificate: &str) -> Result<Established, Rejection> {
    replay_single(&read(certificate)?)
}

pub(crate) fn replay_single(certificate: &Certificate) -> Result<Established, Rejection> {
    match (&certificate.theorem, certificate.sections.as_slice()) {
        (None, [section]) => replay(section),
        _ => Err(Reason::Expected("one claim and no theorem").at(2)),
    }
}

fn unproved<T>(message: impl Into<String>) -> Result<T, Reason> {
    Err(Reason::Unproved(message.into()))
}

pub(crate) fn replay(section: &Section) -> Result<Established, Rejection> {
    let Section { claim, precision, .. } = section;
    let mut met = HashSet::new();
    for tree in &section.trees {
        tree::replay(claim, *precision, tree)?;
        met.insert(&tree.target);
    }
    let mut refutation = None;
    if let Some(witness) = &section.witness {
        let outcome = match witness.attains {
            Some(_) => witness::attains(claim, *precision, witness),
            None => {
                witness::refutes(claim, *precision, witness).map(|found| refutation = Some(found))
            }
        };
        outcome.map_err(|reason| reason.at(witness.line))?;
    }
    let finding = refutation.map_or_else(|| conclude(section, &met), Ok);
    let finding = finding.map_err(|reason| reason.at(section.line))?;
    Ok(Established { claim: claim.clone(), finding, leaves: section.leaves() })
}

/// Draws the conclusion from targets that are met, and a witness that has been verified.
fn conclude(section: &Section, met: &HashSet<&Target>) -> Result<Finding, Reason> {
    let claim = &section.claim;
    let mut doubtful = doubtful_guards(claim, section.precision).into_iter();
    if let Some(guard) = doubtful.find(|&guard| !met.contains(&Target::Defined(guard))) {
        let line = claim.guards[guard].line;
        return unproved(format!("nothing shows that line {line} of the claim is defined"));
    }
    if met.contains(&Target::Empty) {
        return Ok(Finding::Vacuous);
    }
    match claim.goal {
        Goal::Show(ref parts) if (0..parts.len()).all(|part| met.contains(&Target::Goal(part))) => {
            Ok(Finding::Holds)
        }
        Goal::Show(_) => unproved("a tree for the goal is missing"),
        Goal::Optimize { maximize, .. } => {
            let outer = section.outer_bound().cloned();
            let witness = section.witness.as_ref();
            let inner = witness.and_then(|witness| witness.attains.clone());
            if inner.is_none() && outer.is_none() {
                return unproved("there is no bound on the objective");
            }
            let (lower, upper) = if maximize { (inner, outer) } else { (outer, inner) };
            let approximate = witness.is_some_and(|witness| !witness.equations.is_empty());
            Ok(Finding::Optimum {
                lower,
                upper,
                witness: witness.map(|witness| witness.point.clone()),
                approximate,
            })
        }
    }
}

/// The guards that need a tree. The others are defined on the whole domain, wherever the nodes
/// before them are.
pub(crate) fn doubtful_guards(claim: &Claim, bits: u32) -> Vec<usize> {
    let arithmetic = Arithmetic::rounded(bits);
    let whole = claim.whole(Vec::new()).enclosed(arithmetic);
    let ranges = whole.ranges(&rules::enclose(arithmetic, &claim.domain()));
    let doubtful =
        |&guard: &usize| !claim.guards[guard].facts(arithmetic).any(|it| it.fails(&ranges));
    (0..claim.guards.len()).filter(doubtful).collect()
}
