//! The anytime search: good centres from swaps, and a lower bound from a Lagrangian tree.
//!
//! `docs/scale.md` describes the method. Nothing here is trusted: a [`Proof`] counts only once the
//! checker has replayed it.

mod aim;
mod coarse;
mod control;
mod costs;
mod cover;
mod duals;
mod effort;
mod minimax;
mod node;
mod order;
mod pace;
mod problem;
mod radius;
mod region;
mod split;
mod stepper;
mod swap;
mod tile;
mod tree;
mod upper;
mod volume;
mod weights;
mod working;

use std::sync::atomic::AtomicBool;
use std::time::Instant;

use self::aim::{Aim, lower_bound};
use self::coarse::{Coarse, Sample};
use self::control::{Control, Workload};
use self::duals::{Bound, Duals};
use self::node::Setting;
use self::problem::{Problem, Solution};
use self::region::Region;
use crate::certificate::solution::{Proof, Step};
use crate::instance::Instance;

/// What to search for, and when to stop.
#[derive(Clone, Copy, Default)]
pub(crate) struct Options<'a> {
    /// Stop once the bound is within this fraction of the cost. At 0, stop when optimal.
    pub gap: f64,
    /// Return early enough for the proof to be checked by then.
    pub deadline: Option<Instant>,
    pub seed: u64,
    /// Candidates that must be centres. They must pass `Instance::validate_open`.
    pub open: &'a [usize],
    /// Centres to start from, if any. They must be candidates.
    pub start: &'a [usize],
    /// Stop soon after this is set.
    pub interrupt: Option<&'a AtomicBool>,
    /// Told whenever either end moves.
    pub progress: Option<&'a (dyn Fn(Progress) + Sync)>,
}

/// Where the search stands. Nothing here has been checked.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Progress {
    pub cost: f64,
    pub lower_bound: f64,
}

/// Why the search returned.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Stop {
    /// It did all that was asked.
    Finished,
    TimeLimit,
    Interrupted,
    /// The proof reached the limit on its size.
    ProofSize,
}

/// The best centres found, in increasing order, and a proof of a lower bound for the checker.
pub(crate) struct Outcome {
    pub centers: Vec<usize>,
    pub proof: Proof,
    pub stop: Stop,
}

/// How far a search goes.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Depth {
    /// Centres only.
    Centers,
    /// Also the bound before any split.
    Root,
    /// Until the gap is closed.
    Tree,
}

/// Searches until the gap is closed or something in `options` stops it.
pub(crate) fn search(instance: &Instance, options: &Options<'_>) -> Outcome {
    run(instance, options, Depth::Tree)
}

/// Good centres and the bound before any split, with an effort that is bounded.
pub(crate) fn root_bound(instance: &Instance, options: &Options<'_>) -> Outcome {
    run(instance, options, Depth::Root)
}

/// Good centres, in increasing order, with no bound.
pub(crate) fn swap_search(instance: &Instance, options: &Options<'_>) -> Vec<usize> {
    run(instance, options, Depth::Centers).centers
}

/// The proof that the duals of the assignment LP give.
///
/// `multipliers` has one entry for each group's row, and `prices` one for each client's row
/// Σ_f x(p,f) = 1. Both may share any positive scale; negative entries count as 0.
pub(crate) fn proof_from_duals(
    instance: &Instance,
    open: &[usize],
    multipliers: &[f64],
    prices: &[f64],
) -> Proof {
    let (problem, options) = (Problem::new(instance, open), Options::default());
    let Some(duals) = Duals::from_instance_order(&problem, multipliers, prices) else {
        return Proof::trivial();
    };
    let region = Region::whole(&problem);
    let limits = region.limits(&problem, f64::INFINITY);
    let bound =
        Bound::new(&problem, &region, &limits, (&duals, 0.0), &Control::new(instance, &options));
    bound.filter(|bound| bound.value > 0.0).map_or_else(Proof::trivial, |bound| {
        let steps = format!("{}{}\n", bound.step(&problem).0, Step::Done);
        Proof::new(lower_bound(bound.value, instance.has_integer_costs()), steps)
    })
}

fn run(instance: &Instance, options: &Options<'_>, depth: Depth) -> Outcome {
    let control = Control::new(instance, options);
    control.reserve(Workload::default(), Workload::default());
    let problem = Problem::new(instance, options.open);
    let aim = Aim::Gap { gap: options.gap, integral: instance.has_integer_costs() };
    let sample = Sample::new(&problem).filter(|_| !problem.is_radius());
    let coarse = sample.as_ref().map(|sample| Coarse::new(&problem, sample));
    let setting = Setting { problem: &problem, coarse: coarse.as_ref(), control: &control, aim };
    let best = upper::first(setting, options.start);
    control.report(Progress { cost: best.cost, lower_bound: 0.0 });
    let (Solution { mut centers, .. }, proof) = if aim.is_met(best.cost) || control.must_stop() {
        (best, Proof::trivial())
    } else if problem.is_radius() && Region::whole(&problem).few_choices(&problem).is_none() {
        radius::search(setting, depth, best)
    } else if depth == Depth::Centers {
        (best, Proof::trivial())
    } else {
        minimax::search(setting, depth, best)
    };
    centers.sort_unstable();
    Outcome { centers, proof, stop: control.reason() }
}
