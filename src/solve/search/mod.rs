//! The anytime search: good centres from swaps, and a lower bound from a tree of cases.
//!
//! `docs/methods/scale.md` describes the method.
//! Nothing here is trusted: a [`Proof`] counts only once the checker has replayed it.

mod aim;
mod bounds;
mod cuts;
mod explore;
mod layout;
mod lower;
mod options;
mod radius;
mod rungs;
mod setting;
mod time;
mod turns;
mod upper;

use self::aim::{Aim, lower_bound};
use self::layout::coarse::{Coarse, Sample};
use self::layout::problem::{Problem, Solution};
use self::lower::duals::{Bound, Duals};
use self::lower::region::Region;
use self::options::Depth;
pub(crate) use self::options::{Options, Stop};
use self::radius::tighten::Tightening;
use self::setting::Setting;
use self::time::control::Control;
use self::time::workload::Workload;
use crate::certificate::solution::{Proof, Step};
use crate::instance::Instance;

/// The best centres found, in increasing order, and a proof of a lower bound for the checker.
pub(crate) struct Outcome {
    pub centers: Vec<usize>,
    pub proof: Proof,
    pub stop: Stop,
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
    let best = upper::start::first(setting, options.start);
    control.report(0.0, best.cost);
    let (Solution { mut centers, .. }, proof) = if aim.is_met(best.cost) || control.must_stop() {
        (best, Proof::trivial())
    } else if problem.is_radius() && Region::whole(&problem).few_choices(&problem).is_none() {
        let (best, proof) = radius::search(setting, depth, best);
        match depth == Depth::Tree && Tightening::fits(&problem) {
            true => turns::for_radius(setting, best, proof),
            false => (best, proof),
        }
    } else if depth == Depth::Centers {
        (best, Proof::trivial())
    } else {
        turns::for_groups(setting, depth, best)
    };
    centers.sort_unstable();
    Outcome { centers, proof, stop: control.reason() }
}
