//! Both ends side by side, in rounds of growing length. After each, they share the best centres.

use super::bounds::Bounds;
use super::explore::Explorer;
use super::layout::problem::Solution;
use super::lower::effort::Effort;
use super::options::{Depth, Stop};
use super::radius::tighten::Tightening;
use super::setting::Setting;
use super::time::control::Stream;
use super::time::work::Work;
use super::upper::reweight::groups_are_compact;
use super::upper::start;
use crate::certificate::solution::Proof;

const FIRST_ROUND: Work = 2_000_000;
const LONGEST_ROUND: Work = 1_000_000_000;
/// Unless cuts come first, the Lagrangian tree is alone for this long.
const HEAD_START: Work = 50_000_000;
/// An explorer that has found nothing for so many rounds gets this many times less work.
const IDLE_ROUNDS: usize = 6;
const HANDICAP: Work = 2;
/// With at most this many pairs, the root of the Lagrangian tree is always worth bounding.
const FEW_PAIRS: usize = 1 << 20;

/// The search for groups in general.
pub(super) fn for_groups(
    setting: Setting<'_>,
    depth: Depth,
    mut best: Solution,
) -> (Solution, Proof) {
    let Setting { problem, control, .. } = setting;
    let compact = depth == Depth::Tree && groups_are_compact(problem, &best.centers);
    let mut bounds = Bounds::new(setting, compact);
    if !bounds.cuts_first || problem.pairs() <= FEW_PAIRS {
        bounds.plant(&mut best, if depth == Depth::Tree { Effort::ROOT } else { Effort::QUICK });
    }
    if depth == Depth::Tree && !bounds.cuts_first {
        bounds.grow_tree(&mut best, HEAD_START);
    }
    if depth == Depth::Tree && !bounds.reaches(best.cost) && !control.must_stop() {
        let root = bounds.tree.as_ref().map(|tree| &tree.root);
        let explorer = Explorer::for_groups(setting, compact, root, &best);
        alternate(setting, &mut bounds, explorer, &mut best);
        // Where no more of a bound could be checked in time, better centres still count.
        let mut random = control.random(Stream::Restarts);
        while control.lacked_time() && !control.must_stop() {
            start::restart(setting, &mut best, &mut random);
        }
    }
    let proof = bounds.into_proof(best.cost);
    (best, proof)
}

/// Goes on with a radius that bisection has not settled.
pub(super) fn for_radius(
    setting: Setting<'_>,
    mut best: Solution,
    proof: Proof,
) -> (Solution, Proof) {
    let mut bounds = Bounds::for_radius(setting, proof);
    let explorer = Explorer::Tightening(Box::new(Tightening::new(setting)));
    alternate(setting, &mut bounds, Some(explorer), &mut best);
    let proof = bounds.into_proof(best.cost);
    (best, proof)
}

fn alternate(
    setting: Setting<'_>,
    bounds: &mut Bounds<'_>,
    mut explorer: Option<Explorer<'_>>,
    best: &mut Solution,
) {
    let (control, explores) = (setting.control, explorer.is_some());
    let (mut budget, mut idle) =
        ((setting.problem.pairs() / 8).clamp(FIRST_ROUND, LONGEST_ROUND / 4), 0);
    while !bounds.reaches(best.cost)
        && !control.must_stop()
        && (bounds.can_rise() || (explores && control.lacked_time()))
    {
        let (mut found, before) = (best.clone(), best.cost);
        let share = if idle < IDLE_ROUNDS { budget } else { budget / HANDICAP };
        let (is_over, ()) = rayon::join(
            || {
                bounds.take_turn(best, budget);
                let is_over = bounds.reaches(best.cost);
                if is_over {
                    control.stop(Stop::Finished);
                }
                is_over
            },
            || {
                explorer
                    .iter_mut()
                    .for_each(|explorer| explorer.take_turn(setting, &mut found, share))
            },
        );
        idle = if found.cost < before { 0 } else { idle + 1 };
        // How far the explorer had got by then depends on the threads, so its result does not count.
        if !is_over {
            best.improve(found);
        }
        control.report(bounds.bound(best.cost), best.cost);
        budget = (budget + budget / 3).min(LONGEST_ROUND);
    }
}
