//! The approximation scheme: Algorithm 2 of the paper, on a coreset.
//!
//! The algorithm guesses for each centre a leader ℓ among the clients and a radius λ, takes one
//! candidate from each small ball within λ of ℓ, and tries every k-tuple of those. Three prunings
//! keep its guarantee.
//!
//! 1. A candidate o is covered only under one guess: its nearest client, at the first radius that
//!    reaches it. No client is nearer to o than that leader, which is all the analysis uses.
//! 2. The loops over leaders, radii and tuples visit exactly the k-subsets of the union of all the
//!    nets, most of them many times. So the union is built once.
//! 3. The subsets are enumerated by branch and bound, which skips those that cannot gain more than
//!    what is left of ε.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::baseline::Baseline;
use super::coreset::{Estimate, certified};
use super::run::Run;
use super::{Details, Draft, Guarantee, SolveError, Stop, search};
use crate::instance::{Instance, Place, power};

/// The part of ε that the coreset may use. It counts twice, once in each direction.
const CORESET_SHARE: f64 = 0.2;
/// The part of the remaining slack that the enumeration may use; the rest absorbs rounding.
const ENUMERATION_SHARE: f64 = 0.99;
/// Past this many client-candidate pairs, a checked bound on the whole instance takes longer than
/// the scheme itself. The coreset then finds its own, and the checked one gets the time left over.
const LARGE_PAIRS: usize = 200_000_000;

pub(super) fn solve(instance: &Instance, run: &Run<'_>) -> Result<Draft, SolveError> {
    let epsilon = run.options.epsilon.min(1.0);
    if instance.client_count().saturating_mul(instance.candidate_count()) <= LARGE_PAIRS {
        let baseline = Baseline::find(instance, epsilon / 20.0, &run.share(0.7))?;
        let run = &run.reserving(baseline.checking_time);
        let (centers, stop, details) = scheme(instance, &baseline, baseline.lower_bound(), run)?;
        return Ok(baseline.conclude(instance, &centers, stop, details));
    }
    let estimate = Estimate::find(instance, &run.share(0.5))?;
    let mut baseline = Baseline::without_bound(instance, &estimate.centers, run)?;
    let run = &run.reserving(baseline.checking_time);
    let (centers, stop, details) = scheme(instance, &baseline, estimate.lower_bound, run)?;
    if run.cut_short().is_none() {
        let outcome = run.search("bounding", |options| {
            let options = search::Options { gap: epsilon / 4.0, start: &centers, ..options };
            search::root_bound(instance, &options)
        });
        baseline = baseline.with_unchecked(outcome.proof);
    }
    Ok(baseline.conclude(instance, &centers, stop, details))
}

fn scheme(
    instance: &Instance,
    baseline: &Baseline,
    lower_bound: f64,
    run: &Run<'_>,
) -> Result<(Vec<usize>, Stop, Details), SolveError> {
    let epsilon = run.options.epsilon.min(1.0);
    run.announce("building the coreset");
    let coreset = certified(instance, CORESET_SHARE * epsilon, lower_bound, run)?;

    run.announce("guessing leaders and radii");
    let nets = Nets::new(coreset.instance(), epsilon, run);
    let guesses = nets.guesses();
    let union: Vec<_> = guesses.par_iter().flat_map_iter(|guess| nets.cover(guess)).collect();

    // With e the coreset's error and X the result,
    // (1 − e)·cost(X) ≤ cost′(X) ≤ stretchᶻ·OPT′/(1 − gap) ≤ stretchᶻ·(1 + e)·OPT/(1 − gap).
    let error = coreset.error_bound();
    let spent = power(nets.stretch, instance.z()) * (1.0 + error) / (1.0 - error);
    let gap = ENUMERATION_SHARE * (1.0 - spent / (1.0 + epsilon)).max(0.0);
    // If a step above was cut short, this one is too.
    let (centers, stop) = baseline.best_subset(coreset.instance(), &union, gap, run)?;
    let details = Details::Epas {
        coreset_size: coreset.instance().client_count(),
        coreset_error: error,
        guesses: guesses.len(),
        net_size: union.len(),
        guarantee: match stop {
            Stop::Finished => Guarantee::Scheme(1.0 + run.options.epsilon),
            _ => Guarantee::CutShort,
        },
    };
    Ok((centers, stop, details))
}

/// The candidates that share a leader and a radius, each with its distance to the leader.
type Guess = Vec<(usize, f64)>;

struct Nets<'a> {
    instance: &'a Instance,
    /// 1 + ε/10z: the ratio between radii, and the most that a stand-in lengthens any distance.
    stretch: f64,
    run: &'a Run<'a>,
}

impl<'a> Nets<'a> {
    fn new(instance: &'a Instance, epsilon: f64, run: &'a Run<'a>) -> Self {
        Self { instance, stretch: 1.0 + epsilon / (10.0 * f64::from(instance.z())), run }
    }

    /// Radii are the powers of the stretch, and 0, whose logarithm saturates to a class of its own.
    fn guesses(&self) -> Vec<Guess> {
        let leader = |candidate| {
            let clients = 0..self.instance.client_count();
            let distances =
                clients.map(|client| (client, self.instance.distance(client, candidate)));
            distances.min_by(|a, b| a.1.total_cmp(&b.1)).map(|nearest| (candidate, nearest))
        };
        let candidates = (0..self.instance.candidate_count()).into_par_iter();
        let led: Vec<_> = candidates.filter(|_| self.in_time()).filter_map(leader).collect();
        let mut guesses = BTreeMap::<_, Guess>::new();
        for (candidate, (leader, distance)) in led {
            let radius = distance.log(self.stretch).ceil() as i64;
            guesses.entry((leader, radius)).or_default().push((candidate, distance));
        }
        guesses.into_values().collect()
    }

    /// A greedy net: some of the guess's candidates, among which each has a stand-in.
    fn cover(&self, guess: &Guess) -> Vec<usize> {
        let mut net = Vec::new();
        for &(candidate, reach) in guess.iter().take_while(|_| self.in_time()) {
            if !net.iter().any(|&chosen| self.stands_in(chosen, candidate, reach)) {
                net.push(candidate);
            }
        }
        net
    }

    /// Whether δ(p, `chosen`) ≤ stretch·δ(p, `candidate`) for every client p, given that no client
    /// is nearer to `candidate` than `reach`.
    fn stands_in(&self, chosen: usize, candidate: usize, reach: f64) -> bool {
        match self.instance.space().geometry().filter(|it| it.is_metric()) {
            // The two lie in one small ball, of diameter ε·λ/10z.
            Some(geometry) => {
                let apart = geometry.between(Place::Candidate(chosen), Place::Candidate(candidate));
                apart <= (self.stretch - 1.0) * reach
            }
            // Without the triangle inequality, each client has to be asked.
            None => (0..self.instance.client_count()).all(|client| {
                let distance = |center| self.instance.distance(client, center);
                distance(chosen) <= self.stretch * distance(candidate)
            }),
        }
    }

    fn in_time(&self) -> bool {
        self.run.cut_short().is_none()
    }
}
