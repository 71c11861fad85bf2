//! Turns the relaxation into centres by opening a few at a time, and climbing again in between.
//!
//! With many centres the relaxation knows how many each part of space should get, which swaps are
//! slow to find out. Its average solution mixes many optima, so rounding it at once breaks them all.

use rand::Rng;
use rand_chacha::ChaCha8Rng;

use super::node::Node;
use super::region::Region;
use super::volume::Ascent;
use crate::solve::search::aim::Aim;
use crate::solve::search::layout::problem::Solution;
use crate::solve::search::lower::duals::Duals;
use crate::solve::search::setting::Setting;
use crate::solve::search::time::work::Work;

/// A candidate that is opened this far is taken at once.
const NEARLY_OPEN: f64 = 0.97;
/// Besides those, each stage opens this share of the missing centres, in different cells of space.
const SHARE: f64 = 0.06;
/// The ascent aims at least this share of the cost above its value, or its steps die down.
const LEAST_GAP: f64 = 0.01;
/// Rounds of ascent in a stage.
const ROUNDS: usize = 2;

/// Where the root of a tree ended.
#[derive(Clone)]
pub(crate) struct Root {
    pub region: Region,
    pub duals: Duals,
    pub openings: Vec<(usize, f64)>,
    /// The open candidates, then the free ones from the largest gain down.
    pub ranking: Vec<usize>,
    pub work: Work,
}

/// k centres, and the work that they took. `None` if stopped.
pub(crate) fn dive(
    setting: Setting<'_>,
    root: &Root,
    best: &Solution,
    random: &mut ChaCha8Rng,
) -> Option<(Vec<usize>, Work)> {
    let problem = setting.problem;
    let ascent = Ascent::polishing(root.duals.clone(), root.openings.clone());
    let mut node = Node::new(setting, root.region.clone(), ascent, best.clone());
    let (mut values, mut opening) = (Vec::new(), vec![0.0; problem.instance.candidate_count()]);
    while node.region.missing(problem) > 0 {
        // The ascent needs a value to aim at, also once the dive cannot beat the best any more.
        let gap =
            values.first().map_or(0.0_f64, |first| best.cost - first).max(LEAST_GAP * best.cost);
        node.setting.aim = Aim::Threshold(best.cost.max(node.record.value + gap / 2.0));
        for _ in 0..ROUNDS {
            node.round(&mut values).then_some(())?;
        }
        opening.fill(0.0);
        node.ascent.openings.iter().for_each(|&(candidate, amount)| opening[candidate] = amount);
        let (free, missing) = (&node.region.free, node.region.missing(problem));
        let mut taken: Vec<usize> =
            (0..free.len()).filter(|&at| opening[free[at]] >= NEARLY_OPEN).collect();
        let partly: Vec<usize> = (0..free.len())
            .filter(|&at| opening[free[at]] > 0.0 && opening[free[at]] < NEARLY_OPEN)
            .collect();
        let cells = (SHARE * missing.saturating_sub(taken.len()) as f64).ceil().max(1.0) as usize;
        for cell in partly.chunks(partly.len().div_ceil(cells).max(1)) {
            let scores =
                cell.iter().map(|&at| (opening[free[at]] * random.random_range(0.8..1.0), at));
            taken.extend(scores.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, at)| at));
        }
        taken.sort_by(|&a, &b| opening[free[b]].total_cmp(&opening[free[a]]));
        taken.truncate(missing);
        if taken.is_empty() {
            break;
        }
        taken.sort_unstable();
        for at in taken.into_iter().rev() {
            node.gains.remove(at);
            node.region.open.push(node.region.free.remove(at));
        }
        node.ascent.resume();
    }
    Some((problem.complete(node.region.live()), node.work))
}
