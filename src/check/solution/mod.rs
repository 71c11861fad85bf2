//! **Trusted.** Replays the certificate of a clustering against its instance.
//!
//! The proof of a lower bound supposes that some centres cost less, and refutes that case by case.
//! All arithmetic is in doubles; `rounding.rs` bounds its errors.

mod case;
mod costs;
mod horizon;
mod prices;
mod replay;
mod rounding;
mod savings;
#[cfg(test)]
mod tests;

pub(crate) use case::{CUT_OVERHEAD, MAX_SHARES};
pub(crate) use replay::MAX_POSTPONED;
pub(crate) use rounding::Tolerance;
pub(crate) use savings::stores_costs;

use crate::certificate::solution::{Certificate, FormatError, digest};
use crate::instance::{Instance, InstanceError};

/// A gap of at most this fraction of the cost counts as optimal.
pub const OPTIMALITY_GAP: f64 = 1e-9;

/// Why a certificate establishes nothing.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs)] // Each message documents its variant and fields.
pub enum Rejection {
    #[error(transparent)]
    Format(#[from] FormatError),
    #[error("the data is not what the certificate was made for: its digest is {found}")]
    Digest { found: String },
    #[error("the certificate is for k = {k} and z = {z}, but the instance is not")]
    Parameters { k: usize, z: u32 },
    #[error("the centres do not fit the data: {0}")]
    Centers(#[from] InstanceError),
    #[error("candidate {0} must be open, but is not among the centres")]
    NotOpen(usize),
    #[error("none of the centres reaches client {0}")]
    Unreached(usize),
    #[error("the centres cost {found:?}, not {claimed:?}")]
    Cost { claimed: f64, found: f64 },
    #[error("line {line}: {reason}")]
    Step { line: usize, reason: String },
    #[error("the proof stops before every case is refuted")]
    Unfinished,
    #[error("the centres cost less than the bound {0:?}, which is a fault in the checker")]
    Contradiction(f64),
}

/// What a certificate has established. Only [`check`] makes one.
#[derive(Debug, Clone, PartialEq)]
pub struct Verified {
    centers: Vec<usize>,
    open: Vec<usize>,
    group_costs: Vec<f64>,
    cost: f64,
    lower_bound: f64,
    gap: f64,
    cost_error: f64,
    cases: usize,
}

impl Verified {
    /// The k different centres, as positions among the candidates.
    pub fn centers(&self) -> &[usize] {
        &self.centers
    }

    /// The candidates that were required to be centres. The lower bound speaks only of choices
    /// that hold them all.
    pub fn open(&self) -> &[usize] {
        &self.open
    }

    /// Each group's cost under the centres.
    pub fn group_costs(&self) -> &[f64] {
        &self.group_costs
    }

    /// The largest group cost.
    pub fn cost(&self) -> f64 {
        self.cost
    }

    /// The exact cost is within this of [`cost`](Self::cost).
    pub fn cost_error(&self) -> f64 {
        self.cost_error
    }

    /// No choice of k centres that holds [`open`](Self::open) costs less, in exact arithmetic.
    pub fn lower_bound(&self) -> f64 {
        self.lower_bound
    }

    /// At least the distance between the exact cost and the lower bound, as a fraction of that cost.
    pub fn gap(&self) -> f64 {
        self.gap
    }

    /// Whether the [`gap`](Self::gap) is at most [`OPTIMALITY_GAP`].
    pub fn is_optimal(&self) -> bool {
        self.gap <= OPTIMALITY_GAP
    }

    /// How many cases the proof refuted.
    pub fn cases(&self) -> usize {
        self.cases
    }
}

/// Verifies the cost of the certificate's centres and the whole proof of its lower bound.
pub fn check(instance: &Instance, certificate: &Certificate) -> Result<Verified, Rejection> {
    check_statement(instance, certificate)?;
    let integral = instance.has_integer_costs();
    let (group_costs, cost, cost_error) = check_cost(instance, certificate, integral)?;

    // A cost below the bound is at most the ceiling, so it is enough to refute that.
    let claimed = certificate.proof.claimed_bound();
    let (lower_bound, ceiling) = if integral && claimed <= rounding::LARGEST_EXACT_INTEGER {
        (claimed.ceil(), claimed.ceil() - 1.0)
    } else {
        (claimed, if claimed == 0.0 { -1.0 } else { claimed })
    };
    let cases = replay::refute(instance, certificate, ceiling)?;

    let at_most = if cost_error == 0.0 { cost } else { (cost + cost_error).next_up() };
    if lower_bound > at_most {
        return Err(Rejection::Contradiction(lower_bound));
    }
    let gap = rounding::gap(lower_bound, at_most);
    let (centers, open) = (certificate.centers.clone(), certificate.open.clone());
    Ok(Verified { centers, open, group_costs, cost, lower_bound, gap, cost_error, cases })
}

/// The certificate must speak of this instance, and its centres must be an allowed choice.
fn check_statement(instance: &Instance, certificate: &Certificate) -> Result<(), Rejection> {
    let found = digest(instance);
    if found != certificate.digest {
        return Err(Rejection::Digest { found });
    }
    let Certificate { k, z, centers, open, .. } = certificate;
    if (*k, *z) != (instance.k(), instance.z()) {
        return Err(Rejection::Parameters { k: *k, z: *z });
    }
    instance.validate_centers(centers)?;
    instance.validate_open(open)?;
    match open.iter().find(|candidate| !centers.contains(candidate)) {
        Some(&candidate) => Err(Rejection::NotOpen(candidate)),
        None => Ok(()),
    }
}

/// The group costs, the largest of them, and a bound on its error.
fn check_cost(
    instance: &Instance,
    certificate: &Certificate,
    integral: bool,
) -> Result<(Vec<f64>, f64, f64), Rejection> {
    let mut group_costs = instance.group_costs(&certificate.centers);
    let found = group_costs.iter().copied().fold(0.0, f64::max);
    // The limits of an instance keep every other cost finite.
    if found.is_infinite() {
        let unreached = instance.unreached(&certificate.centers);
        return Err(Rejection::Unreached(unreached.first().copied().unwrap_or_default()));
    }
    let error = Tolerance::of(instance).cost_error(found);
    // Twice, since whoever wrote the claim had rounding errors too.
    if (certificate.cost - found).abs() > 2.0 * error {
        return Err(Rejection::Cost { claimed: certificate.cost, found });
    }
    if integral && error < 0.5 {
        group_costs.iter_mut().for_each(|cost| *cost = cost.round());
        return Ok((group_costs, found.round(), 0.0));
    }
    // A cost of zero may be an underflow, but a computed distance is zero only if the exact one is.
    let served_in_place = |(client, weight)| {
        weight == 0.0 || certificate.centers.iter().any(|&f| instance.distance(client, f) == 0.0)
    };
    let free = found == 0.0 && instance.groups().iter().all(|g| g.iter().all(served_in_place));
    Ok((group_costs, found, if free { 0.0 } else { error }))
}
