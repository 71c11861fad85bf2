//! Coresets: fewer, heavier clients on which every choice of k centres costs about the same.

mod estimate;
mod partition;
mod rings;
mod summary;

use std::fmt;

pub(super) use estimate::Estimate;
use summary::Summary;

use super::bicriteria::{self, Start};
use super::run::{Run, verify};
use super::{Bicriteria, Options, SolveError, Stop};
use crate::instance::Instance;

/// How a coreset is built.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, clap::ValueEnum)]
#[non_exhaustive]
pub enum Construction {
    /// Split cells until the error bound, computed after the fact, is met
    #[default]
    Certified,
    /// Algorithm 1 of the paper, whose fixed cell size gives far larger coresets
    Rings,
}

impl fmt::Display for Construction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Certified => "certified",
            Self::Rings => "rings",
        })
    }
}

/// An instance with the same candidates and groups as another, and some of its clients.
#[derive(Debug, Clone)]
pub struct Coreset {
    instance: Instance,
    clients: Vec<usize>,
    error_bound: f64,
    lower_bound: f64,
    bicriteria: Option<Bicriteria>,
    stop: Stop,
}

impl Coreset {
    fn new(summary: &Summary<'_>, lower_bound: f64) -> Result<Self, SolveError> {
        let (instance, clients) = summary.instance()?;
        let error_bound = summary.error_bound(lower_bound);
        Ok(Self {
            instance,
            clients,
            error_bound,
            lower_bound,
            bicriteria: None,
            stop: Stop::Finished,
        })
    }

    /// The smaller instance. Positions of candidates mean the same in both.
    pub fn instance(&self) -> &Instance {
        &self.instance
    }

    /// Where each of its clients stands in the original.
    pub fn clients(&self) -> &[usize] {
        &self.clients
    }

    /// For any k centres or fewer, each group's cost is within this fraction of their original
    /// cost from its original value. So is the cost itself.
    pub fn error_bound(&self) -> f64 {
        self.error_bound
    }

    /// The lower bound on the original's optimum that the error bound rests on.
    pub fn lower_bound(&self) -> f64 {
        self.lower_bound
    }

    /// The centres of the rings, for [`Construction::Rings`].
    pub fn bicriteria(&self) -> Option<&Bicriteria> {
        self.bicriteria.as_ref()
    }

    /// Why the search for a lower bound ended. If early, the coreset is larger than it need be.
    pub fn stop(&self) -> Stop {
        self.stop
    }
}

/// A coreset whose error bound is at most `options.epsilon`.
///
/// The time limit and the interrupt only end the search for a lower bound. The coreset is then
/// larger, and its error bound holds all the same. `options.open` plays no part.
pub fn coreset(
    instance: &Instance,
    construction: Construction,
    options: &Options<'_>,
) -> Result<Coreset, SolveError> {
    let options = Options { open: Vec::new(), ..options.clone() };
    options.validate(instance)?;
    // Only clients with the same reachable sites could merge, which leaves nothing to gain.
    if instance.space().listed().is_some() {
        return Err(SolveError::UnreachablePairs("a coreset"));
    }
    let run = &Run::start(&options);
    let estimate = Estimate::find(instance, run)?;
    let stop = estimate.stop;
    let coreset = match construction {
        Construction::Certified => {
            run.announce("building the coreset");
            refined(instance, options.epsilon, estimate.lower_bound, || false)
        }
        Construction::Rings => by_rings(instance, estimate, run),
    };
    Ok(Coreset { stop, ..coreset? })
}

/// The certified construction from a known bound. If the run is cut short it stops where it is,
/// and its error bound may then exceed `epsilon`.
pub(super) fn certified(
    instance: &Instance,
    epsilon: f64,
    lower_bound: f64,
    run: &Run<'_>,
) -> Result<Coreset, SolveError> {
    refined(instance, epsilon, lower_bound, || run.cut_short().is_some())
}

fn refined(
    instance: &Instance,
    epsilon: f64,
    lower_bound: f64,
    stop: impl Fn() -> bool,
) -> Result<Coreset, SolveError> {
    let mut summary = Summary::whole(instance);
    summary.refine(summary.allowed_movement(epsilon, lower_bound), usize::MAX, stop);
    Coreset::new(&summary, lower_bound)
}

fn by_rings(instance: &Instance, estimate: Estimate, run: &Run<'_>) -> Result<Coreset, SolveError> {
    let Estimate { centers, mut lower_bound, .. } = estimate;
    let relaxation = bicriteria::relax(instance, &centers, run);
    if let Some(relaxation) = &relaxation {
        let (_, verified) = verify(instance, &centers, &[], relaxation.proof.clone())?;
        lower_bound = lower_bound.max(verified.lower_bound());
    }
    run.announce("building the coreset");
    let start = Start { instance, centers: &centers, lower_bound, relaxation: relaxation.as_ref() };
    let bicriteria = start.at_most_2k(run);
    // The bound after the fact holds for any partition, and is far below the theorem's ε.
    let summary = rings::summarise(instance, &bicriteria, run.options.epsilon);
    Ok(Coreset { bicriteria: Some(bicriteria), ..Coreset::new(&summary, lower_bound)? })
}
