//! The search for groups in general: one tree, whose ceiling falls as better centres turn up.

use super::aim::{Aim, lower_bound};
use super::layout::problem::Solution;
use super::lower::effort::Effort;
use super::lower::tree::Tree;
use super::options::Depth;
use super::setting::Setting;
use super::time::control::Stream;
use super::upper::start;
use crate::certificate::solution::Proof;

/// A gap at the root that makes lower ceilings worth trying, and how many are tried.
const WIDE_GAP: f64 = 0.03;
const THRESHOLD_TRIALS: usize = 4;

pub(super) fn search(setting: Setting<'_>, depth: Depth, best: Solution) -> (Solution, Proof) {
    let Setting { problem, control, aim, .. } = setting;
    let integral = problem.instance.has_integer_costs();
    let bound = |cost: f64, value: f64| lower_bound(value.min(aim.ceiling(cost)), integral);
    let effort = if depth == Depth::Tree { Effort::ROOT } else { Effort::QUICK };
    let mut tree = Tree::new(setting, best, effort, |cost, value| {
        control.report(bound(cost, value), cost);
    });
    let shortcut = lower_thresholds(setting, &mut tree);
    while depth == Depth::Tree && tree.grow() {
        let cost = tree.best.cost;
        let lower_bound = bound(cost, tree.value()).max(shortcut.claimed_bound());
        control.report(lower_bound, cost);
    }
    let proof = prove(&tree, aim.ceiling(tree.best.cost), integral);
    let mut best = tree.best;
    // Where no more of a bound could be checked in time, better centres still count.
    let mut random = control.random(Stream::Restarts);
    while depth == Depth::Tree && control.lacked_time() && !control.must_stop() {
        start::restart(setting, &mut best, &mut random);
    }
    (best, if shortcut.claimed_bound() > proof.claimed_bound() { shortcut } else { proof })
}

/// A member of a tiny group cannot be far from a centre without breaking the ceiling alone. The
/// lower the ceiling, the more pairs that drops, so a root may refute a ceiling well above the
/// value that it reaches under the best cost.
fn lower_thresholds(setting: Setting<'_>, tree: &mut Tree<'_>) -> Proof {
    let Setting { problem, control, .. } = setting;
    let (groups, integral) = (problem.instance.groups(), problem.instance.has_integer_costs());
    let mut proof = Proof::trivial();
    if tree.is_refuted() || groups.iter().all(|group| group.members().len() > problem.k()) {
        return proof;
    }
    let (mut low, mut high) = (tree.value().max(0.0), tree.best.cost);
    for _ in 0..THRESHOLD_TRIALS {
        if high - low < WIDE_GAP * high || control.must_stop() {
            break;
        }
        let ceiling = (low + high) / 2.0;
        let setting = Setting { aim: Aim::Threshold(ceiling), ..setting };
        let trial = Tree::new(setting, tree.best.clone(), Effort::QUICK, |_, _| ());
        if trial.value() > low {
            low = trial.value().min(ceiling);
            proof = prove(&trial, ceiling, integral);
        }
        if !trial.is_refuted() {
            high = ceiling;
        }
        tree.best.improve(trial.best);
        high = high.min(tree.best.cost);
    }
    proof
}

fn prove(tree: &Tree<'_>, ceiling: f64, integral: bool) -> Proof {
    let value = tree.value().min(ceiling);
    match lower_bound(value, integral) {
        0.0 => Proof::trivial(),
        bound => Proof::new(bound, tree.steps(value)),
    }
}
