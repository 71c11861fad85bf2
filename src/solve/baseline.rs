//! The first stage of the approximation algorithms: k good centres and a checked lower bound.

use std::time::{Duration, Instant};

use itertools::Itertools;

use super::run::{Run, verify};
use super::{Details, Draft, SolveError, Stop, search};
use crate::certificate::solution::Proof;
use crate::check::solution::{OPTIMALITY_GAP, Verified};
use crate::instance::Instance;

pub(super) struct Baseline {
    verified: Verified,
    proof: Proof,
    /// How long the checker took, and so will take again for the final centres.
    pub checking_time: Duration,
    pub stop: Stop,
}

impl Baseline {
    /// Swap search, and the bound at the root of the search tree, to within `gap` if it can.
    pub fn find(instance: &Instance, gap: f64, run: &Run<'_>) -> Result<Self, SolveError> {
        let outcome = run.search("bounding", |options| {
            search::root_bound(instance, &search::Options { gap, ..options })
        });
        let checked = Self::checked(instance, &outcome.centers, &run.options.open, outcome.proof)?;
        Ok(Self { stop: outcome.stop.into(), ..checked })
    }

    /// The centres that must be open, then `centers`, then any others up to k, with the bound 0.
    pub fn without_bound(
        instance: &Instance,
        centers: &[usize],
        run: &Run<'_>,
    ) -> Result<Self, SolveError> {
        let open = &run.options.open;
        let wanted = open.iter().chain(centers).copied().chain(0..instance.candidate_count());
        Self::checked(
            instance,
            &wanted.unique().take(instance.k()).collect_vec(),
            open,
            Proof::trivial(),
        )
    }

    /// Swaps in a proof that is first checked with the final centres.
    pub fn with_unchecked(self, proof: Proof) -> Self {
        Self { proof, ..self }
    }

    fn checked(
        instance: &Instance,
        centers: &[usize],
        open: &[usize],
        proof: Proof,
    ) -> Result<Self, SolveError> {
        let started = Instant::now();
        let (_, verified) = verify(instance, centers, open, proof.clone())?;
        Ok(Self { verified, proof, checking_time: started.elapsed(), stop: Stop::Finished })
    }

    pub fn centers(&self) -> &[usize] {
        self.verified.centers()
    }

    pub fn cost(&self) -> f64 {
        self.verified.cost()
    }

    pub fn lower_bound(&self) -> f64 {
        self.verified.lower_bound()
    }

    /// Adopts another proof if its bound is higher.
    pub fn offer(&mut self, instance: &Instance, proof: Proof) -> Result<(), SolveError> {
        if proof.claimed_bound() > self.lower_bound() {
            *self = Self::checked(instance, self.centers(), self.verified.open(), proof)?;
        }
        Ok(())
    }

    /// The best k of `candidates` for the clients of `instance`, to within `gap`.
    ///
    /// The checker replays the proof of that, since a guarantee is about to rest on it.
    pub fn best_subset(
        &self,
        instance: &Instance,
        candidates: &[usize],
        gap: f64,
        run: &Run<'_>,
    ) -> Result<(Vec<usize>, Stop), SolveError> {
        if let Some(stop) = run.cut_short() {
            return Ok((self.centers().to_vec(), stop));
        }
        let kept = self.padded(candidates, instance.k());
        let within = |all: &[usize]| -> Vec<usize> {
            all.iter().filter_map(|candidate| kept.binary_search(candidate).ok()).collect()
        };
        let (open, restricted) = (within(self.verified.open()), instance.with_candidates(&kept)?);
        let outcome = run.search("choosing k of them", |options| {
            search::search(&restricted, &search::Options { gap, open: &open, ..options })
        });
        let (_, verified) = verify(&restricted, &outcome.centers, &open, outcome.proof)?;
        let stop = match outcome.stop.into() {
            _ if verified.gap() <= gap + OPTIMALITY_GAP => Stop::Finished,
            Stop::Finished => Stop::Precision,
            cut_short => cut_short,
        };
        Ok((outcome.centers.iter().map(|&center| kept[center]).collect(), stop))
    }

    /// The `candidates` and those that must be open, with others to make at least `k`, sorted.
    fn padded(&self, candidates: &[usize], k: usize) -> Vec<usize> {
        let mut kept: std::collections::BTreeSet<_> =
            candidates.iter().chain(self.verified.open()).copied().collect();
        for &center in self.centers() {
            if kept.len() < k {
                kept.insert(center);
            }
        }
        kept.into_iter().collect()
    }

    /// The draft that pairs `centers` with this bound. A run that was cut short has no
    /// guarantee to keep, and returns the baseline's own centres if they are better.
    pub fn conclude(
        self,
        instance: &Instance,
        centers: &[usize],
        stop: Stop,
        details: Details,
    ) -> Draft {
        let fall_back = stop != Stop::Finished && self.cost() < instance.cost(centers);
        let centers = if fall_back { self.verified.centers() } else { centers };
        Draft { centers: centers.to_vec(), proof: self.proof, stop, details }
    }
}
