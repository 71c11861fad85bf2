//! Swap search on the worst group's cost.

use super::assignment::{Assignment, Opening};
use crate::solve::search::layout::problem::{Problem, Solution};
use crate::solve::search::time::control::Control;

/// Smaller relative changes are taken for rounding errors.
const NOISE: f64 = 1e-12;
/// Problems with at least this many clients price a batch of candidates at once, on all threads.
const BATCHED_CLIENTS: usize = 5000;
const BATCH: usize = 64;

/// Swaps in `candidates` until none helps, or until `budget` of them have been tried.
pub(crate) fn descend(
    problem: &Problem<'_>,
    centers: Vec<usize>,
    candidates: &[usize],
    budget: usize,
    control: &Control<'_>,
) -> Solution {
    let mut state = Assignment::new(problem, centers);
    let mut score = Score::of(&state.group_costs);
    let batch = if problem.clients.len() < BATCHED_CLIENTS { 1 } else { BATCH };
    let mut since_change = 0;
    for batch in candidates.chunks(batch).cycle().take(budget.div_ceil(batch)) {
        if since_change >= candidates.len() || control.must_stop() {
            break;
        }
        since_change += batch.len();
        let price = |&f: &usize| {
            if control.must_stop() {
                None
            } else {
                best_swap(&state, f).filter(|swap| swap.score.beats(score))
            }
        };
        let mut swaps: Vec<Swap> =
            problem.map_columns(batch, price).into_iter().flatten().collect();
        swaps.sort_by(|a, b| a.score.worst.total_cmp(&b.score.worst));
        for (rank, swap) in swaps.into_iter().enumerate() {
            // Each swap that is made changes the worth of the others.
            let swap = if rank == 0 { Some(swap) } else { best_swap(&state, swap.candidate) };
            let swap = swap.filter(|swap| swap.score.beats(score));
            if !control.must_stop()
                && swap.is_some_and(|swap| try_swap(&mut state, &mut score, &swap))
            {
                since_change = 0;
            }
        }
    }
    Solution { cost: score.worst, centers: state.centers }
}

/// The sum breaks ties, so that centres which the worst group does not use are still put to work.
#[derive(Clone, Copy)]
struct Score {
    worst: f64,
    sum: f64,
}

impl Score {
    fn of(costs: &[f64]) -> Self {
        Self { worst: costs.iter().copied().fold(0.0, f64::max), sum: costs.iter().sum() }
    }

    fn beats(self, other: Self) -> bool {
        self.worst < other.worst * (1.0 - NOISE)
            || (self.worst <= other.worst && self.sum < other.sum * (1.0 - NOISE))
    }
}

struct Swap {
    candidate: usize,
    /// The place in the list of centres that it takes.
    place: usize,
    score: Score,
}

/// The best exchange of a centre for `candidate`, unless that is a centre.
fn best_swap(state: &Assignment<'_>, candidate: usize) -> Option<Swap> {
    if state.centers.contains(&candidate) {
        return None;
    }
    let mut opening = Opening::default();
    opening.price(state, candidate);
    let mut costs = state.group_costs.clone();
    for &account in &opening.touched {
        costs[state.accounts[account].group as usize] -= opening.changes[account].saved;
    }
    let mut scores = vec![Score::of(&costs); state.centers.len()];
    for (account, change) in state.accounts.iter().zip(&opening.changes) {
        let (score, loss) = (&mut scores[account.place as usize], account.loss - change.spared);
        score.worst = score.worst.max(costs[account.group as usize] + loss);
        score.sum += loss;
    }
    let movable = scores.into_iter().enumerate().skip(state.problem.open.len());
    let (place, score) =
        movable.reduce(|best, next| if next.1.beats(best.1) { next } else { best })?;
    Some(Swap { candidate, place, score })
}

/// Makes the swap, and takes it back if its promise was only a rounding error.
fn try_swap(state: &mut Assignment<'_>, score: &mut Score, swap: &Swap) -> bool {
    let replaced = state.centers[swap.place];
    state.replace(swap.place, swap.candidate);
    let after = Score::of(&state.group_costs);
    let improved = after.beats(*score);
    match improved {
        true => *score = after,
        false => state.replace(swap.place, replaced),
    }
    improved
}
