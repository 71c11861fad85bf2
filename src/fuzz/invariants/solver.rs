//! What any solver must satisfy.

use std::fmt;
use std::str::FromStr;

use itertools::Itertools;
use rand_chacha::ChaCha8Rng;
use serde_json::{Value, json};

use super::ROUNDING;
use super::change::Change;
use crate::exact::parse_number;
use crate::fuzz::oracle::Oracle;
use crate::fuzz::program::Program;
use crate::fuzz::rule::{Pace, Rule, Stop};
use crate::fuzz::{Domain, FuzzError, Invariant, Property, Sample, Saved, edit};
use crate::prove::rationals::nearest_double;

/// A case with no more points than this can be read at a glance.
const SMALL: usize = 6;

/// What a solver returns.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Answer {
    /// Positions among the facilities.
    pub centers: Vec<usize>,
    /// The cost that it reports for them.
    pub cost: Option<f64>,
    /// A number that it says the optimum is not below.
    pub lower_bound: Option<f64>,
    /// A multiple of the optimum that it says this answer does not exceed; 1 if it is optimal.
    pub ratio: Option<f64>,
}

impl Answer {
    /// Centres, with no claim about them.
    pub fn new(centers: Vec<usize>) -> Self {
        Self { centers, cost: None, lower_bound: None, ratio: None }
    }
}

/// The multiple of the optimal cost that a solver stays within. It is read from `1.5`, `3^z` or
/// `inf`.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Ratio {
    /// The same for every z: 1 for an exact solver, and infinite for one that promises nothing.
    Fixed(f64),
    /// This number to the power z.
    PowerOfZ(f64),
}

impl Ratio {
    fn at(self, z: u32) -> f64 {
        match self {
            Self::Fixed(ratio) => ratio,
            Self::PowerOfZ(base) => base.powi(z as i32),
        }
    }
}

impl fmt::Display for Ratio {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Fixed(ratio) => write!(f, "{ratio}"),
            Self::PowerOfZ(base) => write!(f, "{base}^z"),
        }
    }
}

impl FromStr for Ratio {
    type Err = FuzzError;

    fn from_str(text: &str) -> Result<Self, FuzzError> {
        let number = |text| match parse_number(text) {
            Ok(ratio) if ratio >= 1 => Ok(nearest_double(&ratio)),
            _ => Err(FuzzError::Setting(
                "write a ratio of at least 1, like 1.5, 3^z or inf".to_owned(),
            )),
        };
        match text.strip_suffix("^z") {
            Some(base) => number(base).map(Self::PowerOfZ),
            None if text.eq_ignore_ascii_case("inf") => Ok(Self::Fixed(f64::INFINITY)),
            None => number(text).map(Self::Fixed),
        }
    }
}

/// What a solver takes and what it promises. The default is an exact solver of the whole problem.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Contract {
    /// The instances that it takes.
    pub domain: Domain,
    /// How far from the optimum it may be.
    pub ratio: Ratio,
    /// The relative error that is put down to rounding. A reported number below 1 may be off by
    /// this much in absolute terms, as it would be if printed to six decimals.
    pub tolerance: f64,
    /// Whether reported numbers must be right to the last few bits, whatever the tolerance.
    pub(in crate::fuzz) strict: bool,
}

impl Default for Contract {
    fn default() -> Self {
        Self { domain: Domain::default(), ratio: Ratio::Fixed(1.0), tolerance: 1e-6, strict: false }
    }
}

impl Contract {
    fn is_exact(&self) -> bool {
        self.ratio.at(1) == 1.0
    }

    /// How far a reported number may be from the true `value`.
    fn slack(&self, value: f64) -> f64 {
        ROUNDING * value + if self.strict { 0.0 } else { self.tolerance * value.max(1.0) }
    }

    /// Whether one true cost is at most another, up to rounding.
    fn within(&self, cost: f64, bound: f64) -> bool {
        cost <= bound * (1.0 + self.tolerance + ROUNDING)
    }
}

type Solve = Box<dyn Fn(&Sample, Pace) -> Result<Answer, Stop> + Send + Sync>;

impl Property {
    /// Holds `solve` to its contract. A panic is a violation; a call that never returns is not caught.
    pub fn solver(
        name: &str,
        contract: Contract,
        solve: impl Fn(&Sample) -> Answer + Send + Sync + 'static,
    ) -> Result<Self, FuzzError> {
        Self::fallible_solver(name, contract, &[], Box::new(move |sample, _| Ok(solve(sample))))
    }

    pub(crate) fn program(contract: Contract, program: Program) -> Result<Self, FuzzError> {
        let solve = Box::new(move |sample: &Sample, pace| program.solve(sample, pace));
        Self::fallible_solver(Program::NAME, contract, &[Invariant::Hang, Invariant::Output], solve)
    }

    /// `failures` are the invariants that `solve` itself reports, besides a crash.
    pub(in crate::fuzz) fn fallible_solver(
        name: &str,
        contract: Contract,
        failures: &'static [Invariant],
        solve: Solve,
    ) -> Result<Self, FuzzError> {
        contract.domain.validate()?;
        if !(contract.ratio.at(1) >= 1.0 && (0.0..1.0).contains(&contract.tolerance)) {
            let reason = "the ratio must be at least 1, and the tolerance at least 0 and below 1";
            return Err(FuzzError::Setting(reason.to_owned()));
        }
        Ok(Self::new(name, SolverRule { contract, failures, solve }))
    }
}

struct SolverRule {
    contract: Contract,
    failures: &'static [Invariant],
    solve: Solve,
}

#[derive(Clone)]
struct Case {
    sample: Sample,
    /// An exact solver also gets the sample after this change.
    change: Option<Change>,
}

impl Case {
    fn changed(&self) -> Option<(Change, Sample)> {
        self.change.and_then(|change| Some((change, change.apply(&self.sample)?)))
    }
}

/// An answer whose centres are valid, with their true cost.
struct Solved<'a> {
    oracle: Oracle<'a>,
    answer: Answer,
    cost: f64,
    z: u32,
}

impl SolverRule {
    fn solved<'a>(&self, sample: &'a Sample, pace: Pace) -> Result<Solved<'a>, Stop> {
        let answer = (self.solve)(sample, pace)?;
        check_centers(sample, &answer.centers)?;
        let oracle = Oracle::new(sample);
        let cost = oracle.cost(&answer.centers);
        if let Some(reported) = answer.cost {
            Invariant::Cost.require(
                (reported - cost).abs() <= self.contract.slack(cost),
                || {
                    format!(
                        "the solver reports the cost {reported}, but its centres {:?} cost {cost}",
                        answer.centers
                    )
                },
            )?;
        }
        Ok(Solved { oracle, answer, cost, z: sample.z })
    }

    fn check_against_optimum(&self, solved: &Solved) -> Result<(), Stop> {
        let Solved { oracle, answer, cost, z } = solved;
        let ratio = self.contract.ratio.at(*z).min(answer.ratio.unwrap_or(f64::INFINITY));
        if ratio == f64::INFINITY && answer.lower_bound.is_none() {
            return Ok(());
        }
        let best = oracle.best(&answer.centers);
        let rival = || {
            let which = if best.is_optimal { "the optimal centres" } else { "the centres" };
            format!("{which} {:?} cost {}", best.centers, best.cost)
        };
        let near_enough = ratio == f64::INFINITY || self.contract.within(*cost, ratio * best.cost);
        Invariant::Ratio.require(near_enough, || {
            format!(
                "the solver's centres {:?} cost {cost}, but {}, and the ratio allowed is {ratio}",
                answer.centers,
                rival()
            )
        })?;
        let Some(bound) = answer.lower_bound else { return Ok(()) };
        Invariant::LowerBound.require(bound <= best.cost + self.contract.slack(best.cost), || {
            format!("the solver reports the lower bound {bound}, but {}", rival())
        })
    }

    /// Whether the case's change can be made, and stays within the domain.
    fn can_change(&self, case: &Case) -> bool {
        case.changed().is_some_and(|(change, changed)| {
            let domain = &self.contract.domain;
            domain.change_invariants().contains(&change.invariant()) && domain.admits(&changed)
        })
    }
}

fn check_centers(sample: &Sample, centers: &[usize]) -> Result<(), Stop> {
    let (k, candidates) = (sample.k, sample.facilities.len());
    let message = if centers.len() != k {
        format!("k is {k}, but the number of centres is {}", centers.len())
    } else if let Some(center) = centers.iter().find(|&&center| center >= candidates) {
        format!(
            "the centre {center} does not exist: the facilities run from 0 to {}",
            candidates - 1
        )
    } else if let Some(center) = centers.iter().duplicates().next() {
        format!("the centres {centers:?} hold {center} twice")
    } else {
        return Ok(());
    };
    Err(Invariant::Centers.fails(message))
}

impl Rule for SolverRule {
    type Case = Case;

    fn invariants(&self) -> Vec<Invariant> {
        let mut invariants = self.failures.to_vec();
        invariants.extend([
            Invariant::Centers,
            Invariant::Cost,
            Invariant::Ratio,
            Invariant::LowerBound,
        ]);
        if self.contract.is_exact() {
            invariants.extend(self.contract.domain.change_invariants());
        }
        invariants
    }

    fn draw(&self, rng: &mut ChaCha8Rng, number: u64) -> Case {
        let domain = &self.contract.domain;
        let mut case = Case { sample: domain.draw(rng, domain.size_of(number)), change: None };
        // This ends, since a permutation can always be made.
        while self.contract.is_exact() && !self.can_change(&case) {
            case.change = Some(Change::draw(rng));
        }
        case
    }

    fn check(&self, case: &Case, pace: Pace) -> Result<(), Stop> {
        let before = self.solved(&case.sample, pace)?;
        self.check_against_optimum(&before)?;
        let Some((change, changed)) = case.changed() else { return Ok(()) };
        let after = self.solved(&changed, pace)?;
        let (old, new) = (before.cost, after.cost);
        let expected = old * change.factor(changed.z);
        let agree = self.contract.within(new, expected) && self.contract.within(expected, new);
        change.invariant().require(agree, || {
            format!(
                "the solver's centres {:?} cost {new}, not {expected}: before {change}, its centres cost {old}",
                after.answer.centers
            )
        })
    }

    fn simpler<'a>(&'a self, case: &'a Case) -> impl Iterator<Item = Option<Case>> + 'a {
        let plain = |sample| Case { sample, change: None };
        let without_change = case.change.map(|_| plain(case.sample.clone()));
        let after_change = case.changed().map(|(_, changed)| plain(changed));
        let edited = edit::simpler(&case.sample, &self.contract.domain).map(|sample| {
            let edited = Case { sample: sample?, change: case.change };
            (case.change.is_none() || self.can_change(&edited)).then_some(edited)
        });
        [without_change, after_change].into_iter().chain(edited)
    }

    fn draw_smaller(&self, rng: &mut ChaCha8Rng, stuck: &Case) -> Option<Case> {
        // A split adds a point.
        let size = SMALL - usize::from(stuck.change == Some(Change::Split));
        if stuck.sample.points.len() <= size {
            return None;
        }
        let fresh = Case { sample: self.contract.domain.draw(rng, size), change: stuck.change };
        Some(Case { change: fresh.change.filter(|_| self.can_change(&fresh)), ..fresh })
    }

    fn save(&self, case: &Case) -> (Option<Sample>, Value) {
        match case.changed() {
            Some((change, changed)) => {
                (Some(changed), json!({ "change": change, "before": case.sample }))
            }
            None => (Some(case.sample.clone()), Value::Null),
        }
    }

    fn restore(&self, saved: Saved) -> Result<Case, String> {
        let sample = saved.sample?;
        let change = serde_json::from_value(saved.setting["change"].clone()).ok();
        let before = Sample::from_json(&saved.setting["before"].to_string())
            .map(|sample| Case { sample, change });
        // If the instance has been edited since, it is no longer the result of the change.
        let fits = |case: &Case| {
            case.changed().is_some_and(|(change, changed)| {
                changed == sample && self.invariants().contains(&change.invariant())
            })
        };
        Ok(before.ok().filter(fits).unwrap_or(Case { sample, change: None }))
    }
}
