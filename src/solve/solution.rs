//! What a run returns.

use super::search;
use crate::certificate::solution::{Certificate, Proof};
use crate::check::solution::Verified;

/// What a method hands to the checker.
pub(super) struct Draft {
    pub centers: Vec<usize>,
    pub proof: Proof,
    pub stop: Stop,
    pub details: Details,
}

/// Centres, with a cost and a lower bound that the checker has verified.
#[derive(Debug, Clone)]
pub struct Solution {
    pub(super) certificate: Certificate,
    pub(super) verified: Verified,
    pub(super) stop: Stop,
    pub(super) details: Details,
}

impl Solution {
    /// The k different centres, as positions among the candidates, in increasing order.
    pub fn centers(&self) -> &[usize] {
        self.verified.centers()
    }

    /// The largest group cost.
    pub fn cost(&self) -> f64 {
        self.verified.cost()
    }

    /// Each group's cost.
    pub fn group_costs(&self) -> &[f64] {
        self.verified.group_costs()
    }

    /// No allowed choice of centres costs less.
    pub fn lower_bound(&self) -> f64 {
        self.verified.lower_bound()
    }

    /// The distance between the cost and the lower bound, as a fraction of the cost.
    pub fn gap(&self) -> f64 {
        self.verified.gap()
    }

    /// Whether the centres are proved optimal.
    pub fn is_optimal(&self) -> bool {
        self.verified.is_optimal()
    }

    /// All that the checker established.
    pub fn verified(&self) -> &Verified {
        &self.verified
    }

    /// The certificate that the checker replayed.
    pub fn certificate(&self) -> &Certificate {
        &self.certificate
    }

    /// Why the run ended.
    pub fn stop(&self) -> Stop {
        self.stop
    }

    /// The ratio to the optimum that the method's analysis promises for this run. The search has
    /// none, since it proves its [`gap`](Self::gap) instead.
    pub fn guarantee(&self) -> Option<f64> {
        match self.details {
            Details::Fpt { guarantee, .. } | Details::Epas { guarantee, .. } => guarantee.ratio(),
            Details::Search => None,
        }
    }

    /// What the method's stages measured.
    pub fn details(&self) -> &Details {
        &self.details
    }
}

/// Why a run ended.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stop {
    /// It did all that was asked.
    Finished,
    /// Time ran out.
    TimeLimit,
    /// It was told to stop.
    Interrupted,
    /// The proof reached the limit on its size.
    ProofSize,
    /// Rounding errors kept the gap from closing.
    Precision,
}

impl From<search::Stop> for Stop {
    fn from(stop: search::Stop) -> Self {
        match stop {
            search::Stop::Finished => Self::Finished,
            search::Stop::TimeLimit => Self::TimeLimit,
            search::Stop::Interrupted => Self::Interrupted,
            search::Stop::ProofSize => Self::ProofSize,
        }
    }
}

/// What an approximation algorithm promises for one run, as a ratio of the cost to the optimum.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Guarantee {
    /// By the assignment lemma for the midpoint closure in Euclidean space.
    Euclidean(f64),
    /// By the projection lemma, which needs only the triangle inequality.
    Metric(f64),
    /// 1 + ε, by the approximation scheme.
    Scheme(f64),
    /// Nothing: the run was cut short.
    CutShort,
    /// Nothing: the distances break the triangle inequality.
    NotMetric,
    /// Nothing: the lower bound is too small to measure the bicriteria solution against.
    NoLowerBound,
}

impl Guarantee {
    /// The ratio, if there is one.
    pub fn ratio(self) -> Option<f64> {
        match self {
            Self::Euclidean(ratio) | Self::Metric(ratio) | Self::Scheme(ratio) => Some(ratio),
            Self::CutShort | Self::NotMetric | Self::NoLowerBound => None,
        }
    }
}

/// What a method's stages measured.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Details {
    /// [`Method::Auto`](super::Method::Auto) or [`Method::Exact`](super::Method::Exact).
    Search,
    /// [`Method::Fpt`](super::Method::Fpt).
    #[non_exhaustive]
    Fpt {
        /// The bicriteria solution B.
        bicriteria: Bicriteria,
        /// The midpoint closure of B.
        closure: Vec<usize>,
        /// What follows from B's κ.
        guarantee: Guarantee,
    },
    /// [`Method::Epas`](super::Method::Epas).
    #[non_exhaustive]
    Epas {
        /// How many clients the coreset has.
        coreset_size: usize,
        /// The bound on the coreset's relative error.
        coreset_error: f64,
        /// How many guesses of a leader and a radius were left after pruning.
        guesses: usize,
        /// How many candidates their nets hold.
        net_size: usize,
        /// 1 + ε, unless the run was cut short.
        guarantee: Guarantee,
    },
}

/// Centres that may be more than k, and how their cost compares with the optimum for k.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Bicriteria {
    /// Positions among the candidates, in increasing order.
    pub centers: Vec<usize>,
    /// The largest group cost under all of them.
    pub cost: f64,
    /// A lower bound on the cost of any k centres.
    pub lower_bound: f64,
    /// How they were found.
    pub origin: Origin,
}

impl Bicriteria {
    /// κ: the cost is at most this many times the optimum. Infinite if the bound says nothing.
    pub fn kappa(&self) -> f64 {
        if self.cost == 0.0 { 0.0 } else { self.cost / self.lower_bound }
    }
}

/// How a [`Bicriteria`] solution was found.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Origin {
    /// The caller gave it.
    Given,
    /// Repeated randomized rounding of the LP relaxation.
    LpRounding,
    /// Filtering of the LP relaxation.
    LpFiltering,
    /// Swap search, then further centres for the worst group.
    LocalSearch,
}
