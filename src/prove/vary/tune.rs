//! Chooses constants that make the worst case best.
//!
//! A proof for each trial would take too long. So a trial only climbs from the peaks that are known,
//! and a wide survey of the winner adds those that were missed. Only the last choice is proved.

use itertools::Itertools;

use super::{Family, Span, VaryError, options_within, whole_job};
use crate::check::proof::Finding;
use crate::claim::Claim;
use crate::exact::Rational;
use crate::job::{Job, Progress};
use crate::prove::rationals::{nearest_double, simplest_between};
use crate::prove::sample::{Climber, Descent, Landscape, Peak, places};
use crate::prove::{Options, Outcome, Verdict, prove};

/// The share of the time that the search may take. The proof gets the rest.
const SEARCH_SHARE: f64 = 0.5;
const FIRST_TRIALS_PER_CONSTANT: usize = 24;
const ITERATIONS_PER_CONSTANT: usize = 60;
const MAX_ROUNDS: u64 = 24;
/// How often the search resumes when the proof finds a peak that every survey missed.
const MAX_PROOFS: usize = 3;
/// The climbs in a survey: for a first trial, and for the winner of a round.
const GLANCE: usize = 3;
const SCRUTINY: usize = 64;
const MAX_PEAKS: usize = 16;
/// Peaks this close in the unit cube are the same.
const NEAR: f64 = 0.005;
/// Climbs are not more accurate than this many digits.
const MAX_DIGITS: u32 = 8;

/// The constants that were chosen, and what is proved with them.
pub(crate) struct Tuned {
    /// One for each span.
    pub values: Vec<Rational>,
    pub claim: Claim,
    pub outcome: Outcome,
    /// Whether the search was stopped before it settled.
    pub is_cut_short: bool,
}

/// Searches `spans` for the least supremum, or the greatest infimum, and proves at the result.
pub(crate) fn tune(
    file: &str,
    claim: &Claim,
    spans: &[Span],
    options: &Options,
) -> Result<Tuned, VaryError> {
    let (family, job) = (Family::new(file, claim, spans)?, whole_job(options));
    let accuracy = 10f64.powi(-(options.digits.min(MAX_DIGITS) as i32));
    let mut search = Search { family, job: job.share(SEARCH_SHARE), accuracy, peaks: Vec::new() };
    let (mut choice, mut best) = (search.first_choice(), None::<Tuned>);
    for _ in 0..MAX_PROOFS {
        choice = search.settle(choice);
        let is_cut_short = search.job.must_stop();
        // Simple values are worth a moment, even after a search that was cut short.
        search.job = job.share(SEARCH_SHARE / 4.0);
        let (values, expected) = search.simplified(&choice);
        let claim = search.family.member(&values)?;
        let outcome = prove(&claim, &options_within(options, &job))?;
        let surprise = search.surprise(&claim, &outcome, expected);
        let tuned = Tuned { values, claim, outcome, is_cut_short };
        if best.as_ref().is_none_or(|best| search.rank(&tuned) < search.rank(best)) {
            best = Some(tuned);
        }
        let Some(peak) = surprise.filter(|_| !job.must_stop()) else { break };
        search.peaks.insert(0, peak);
        search.job = job.share(SEARCH_SHARE);
    }
    Ok(best.expect("there is at least one proof"))
}

/// A choice is a place in the unit cube of the spans. Its cost is the highest gain with those
/// constants, and infinite if they make no claim, or one with no point.
struct Search<'a> {
    family: Family<'a>,
    job: Job<'static>,
    /// The relative width of the final enclosure.
    accuracy: f64,
    /// The peaks that have mattered, the latest first.
    peaks: Vec<Peak>,
}

impl Search<'_> {
    fn first_choice(&self) -> Vec<f64> {
        let count = self.family.spans.len();
        let mut trials = places(count, FIRST_TRIALS_PER_CONSTANT * count, 0);
        trials.insert(0, vec![0.5; count]);
        let glance = |trial: &[f64]| {
            let claim = self.family.member(&self.values(trial)).ok()?;
            Some(Climber::new(&Landscape::new(&claim), &self.job).survey(GLANCE, 0).first()?.gain)
        };
        let tried = trials.iter().take_while(|_| !self.job.must_stop());
        let costs = tried.filter_map(|trial| Some((glance(trial)?, trial)));
        costs.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(&trials[0], |best| best.1).clone()
    }

    /// Descends from `choice` until two rounds in a row gain nothing and meet no new peak.
    fn settle(&mut self, mut choice: Vec<f64>) -> Vec<f64> {
        let (mut cost, mut idle) = (self.scrutinize(&choice, 0), 0);
        for round in 1..=MAX_ROUNDS {
            self.job.report(Progress::stage("tuning"));
            let tolerance = self.tolerance(cost) / 10.0;
            let (step, iterations) =
                ([0.1, 0.01][idle], ITERATIONS_PER_CONSTANT * self.family.spans.len());
            let descent = Descent { step, iterations, tolerance: tolerance / 10.0, seed: round };
            let (rival, hoped) =
                descent.minimize(&choice, &self.job, |it| self.cost(&self.values(it)));
            let found = self.scrutinize(&rival, round).max(hoped);
            if self.job.must_stop() {
                // Neither cost can be relied on, but the descent began at `choice`.
                return if found < cost { rival } else { choice };
            }
            // A peak that is new may also stand over the earlier choice.
            cost = cost.max(self.cost(&self.values(&choice)));
            let is_news = found > hoped + tolerance || found < cost - tolerance;
            if found < cost {
                (choice, cost) = (rival, found);
            }
            idle = if is_news { 0 } else { idle + 1 };
            if idle == 2 {
                break;
            }
        }
        choice
    }

    /// The cost by the known peaks alone.
    fn cost(&self, values: &[Rational]) -> f64 {
        let Ok(claim) = self.family.member(values) else { return f64::INFINITY };
        let landscape = Landscape::new(&claim);
        let climber = Climber::new(&landscape, &self.job);
        let mut peaks = climber.climb_all(&self.peaks, NEAR);
        if peaks.is_empty() {
            peaks = climber.survey(GLANCE, 0);
        }
        // A climb that was cut short is too low.
        peaks.first().filter(|_| !self.job.must_stop()).map_or(f64::INFINITY, |peak| peak.gain)
    }

    /// The cost after a wide survey. The highest peaks join the known ones.
    fn scrutinize(&mut self, choice: &[f64], seed: u64) -> f64 {
        let Ok(claim) = self.family.member(&self.values(choice)) else { return f64::INFINITY };
        let landscape = Landscape::new(&claim);
        let climber = Climber::new(&landscape, &self.job);
        let (known, new) = (climber.climb_all(&self.peaks, NEAR), climber.survey(SCRUTINY, seed));
        let mut highest: Vec<Peak> = known.into_iter().unique_by(|peak| peak.branch).collect();
        for peak in new.into_iter().unique_by(|peak| peak.branch) {
            // A level ridge would otherwise fill the list with its points.
            let hides = |it: &Peak| it.gain + self.tolerance(it.gain) / 10.0 >= peak.gain;
            if !highest.iter().any(|it| it.branch == peak.branch && hides(it)) {
                highest.push(peak);
            }
        }
        for peak in &highest {
            let is_near =
                |it: &Peak| it.place.iter().zip(&peak.place).all(|(a, b)| (a - b).abs() < NEAR);
            self.peaks.retain(|it| it.branch != peak.branch || !is_near(it));
            self.peaks.insert(0, peak.clone());
        }
        self.peaks.truncate(MAX_PEAKS);
        let cost = highest.iter().map(|peak| peak.gain).reduce(f64::max);
        cost.filter(|_| !self.job.must_stop()).unwrap_or(f64::INFINITY)
    }

    /// Moves each constant to the simplest fraction that costs next to nothing.
    fn simplified(&self, choice: &[f64]) -> (Vec<Rational>, f64) {
        let mut values = self.values(choice);
        let mut allowed = self.cost(&values);
        let allowance = self.tolerance(allowed) / values.len() as f64;
        for (index, span) in self.family.spans.iter().enumerate() {
            allowed += allowance;
            let with = |value| {
                let mut values = values.clone();
                values[index] = value;
                values
            };
            // With nothing to compare, the first few digits of a value are as good as all.
            let coarsest = if allowed.is_finite() { 1 } else { 12 };
            let simpler = (coarsest..40).map(|bits| simplest_near(span, &values[index], bits));
            let is_cheap = |values: &Vec<_>| !allowed.is_finite() || self.cost(values) <= allowed;
            let simpler = simpler.dedup().map(with).find(is_cheap);
            values = simpler.unwrap_or(values);
        }
        (values, allowed)
    }

    /// The proof's witness, if it is worse than the search `expected`.
    fn surprise(&self, claim: &Claim, outcome: &Outcome, expected: f64) -> Option<Peak> {
        let witness = match outcome.established()?.finding() {
            Finding::Refuted { witness, .. } => witness,
            Finding::Optimum { witness: Some(witness), .. }
                if self.gains(outcome)[0]? > expected + self.tolerance(expected) =>
            {
                witness
            }
            _ => return None,
        };
        Some(Peak::at(&Landscape::new(claim), &witness.iter().map(nearest_double).collect_vec()))
    }

    /// The checked bounds on the highest gain, from below and from above.
    fn gains(&self, outcome: &Outcome) -> [Option<f64>; 2] {
        let Some(Finding::Optimum { lower, upper, .. }) =
            outcome.established().map(|it| it.finding())
        else {
            return [None; 2];
        };
        let [lower, upper] = [lower, upper].map(|end| end.as_ref().map(nearest_double));
        if self.family.maximize {
            [lower, upper]
        } else {
            [upper, lower].map(|it| it.map(|it| -it))
        }
    }

    /// The result with the better guarantee ranks first.
    fn rank(&self, tuned: &Tuned) -> (f64, bool) {
        let guarantee = self.gains(&tuned.outcome)[1].unwrap_or(f64::INFINITY);
        (guarantee, tuned.outcome.verdict() == Verdict::Refuted)
    }

    /// A change in the cost that is too small to show in the result.
    fn tolerance(&self, cost: f64) -> f64 {
        self.accuracy / 2.0 * if cost.is_finite() { cost.abs().max(1e-3) } else { 1.0 }
    }

    fn values(&self, choice: &[f64]) -> Vec<Rational> {
        let value = |(span, &along): (&Span, &f64)| {
            // Reflecting at the ends spares the descent its bounds.
            span.at(
                Rational::from_f64(1.0 - (along.rem_euclid(2.0) - 1.0).abs()).unwrap_or_default()
            )
        };
        self.family.spans.iter().zip(choice).map(value).collect()
    }
}

/// The simplest fraction of the span that is within 2^−`bits` of its width from `value`.
fn simplest_near(span: &Span, value: &Rational, bits: u32) -> Rational {
    let reach = span.width() >> bits;
    let (lo, hi) = (value.clone() - &reach, reach + value);
    simplest_between(&lo.max(span.lo.clone()), &hi.min(span.hi.clone()))
}
