//! Lowers the radius by one long local search on all the clients, whose weights carry over from
//! each radius to the next.

use rand_chacha::ChaCha8Rng;

use super::cover::Cover;
use crate::solve::search::layout::problem::{Problem, Solution};
use crate::solve::search::lower::region::Region;
use crate::solve::search::setting::Setting;
use crate::solve::search::time::control::Stream;
use crate::solve::search::time::work::Work;

/// A centre covers about n/k clients. With more such pairs than this, moves are too slow.
const MOST_PAIRS: usize = 1 << 23;
const MOVES_AT_ONCE: usize = 256;

pub(crate) struct Tightening<'a> {
    setting: Setting<'a>,
    /// The search under way, and the cost that it is to beat.
    cover: Option<(Cover, f64)>,
    random: ChaCha8Rng,
}

impl<'a> Tightening<'a> {
    pub fn fits(problem: &Problem<'_>) -> bool {
        problem.pairs() / problem.k() <= MOST_PAIRS
    }

    pub fn new(setting: Setting<'a>) -> Self {
        Self { setting, cover: None, random: setting.control.random(Stream::Wandering) }
    }

    /// Goes on from where it was, and replaces `best` by any cheaper centres that it meets.
    pub fn run(&mut self, best: &mut Solution, budget: Work) {
        let Setting { problem, control, aim, .. } = self.setting;
        let mut spent = 0;
        while spent < budget && !aim.is_met(best.cost) && !control.must_stop() {
            if self.cover.as_ref().is_none_or(|&(_, cost)| cost > best.cost) {
                let limits = Region::whole(problem).limits(problem, aim.ceiling(best.cost));
                let weights = self.cover.take().map_or_else(Vec::new, |(cover, _)| cover.weights());
                let cover = Cover::new(problem, (&best.centers, &weights), &limits, control);
                self.cover = cover.map(|cover| (cover, best.cost));
            }
            let Some((cover, _)) = &mut self.cover else { return };
            let covers = cover.search(MOVES_AT_ONCE, &mut self.random, control);
            spent += 1000 + std::mem::take(&mut cover.work);
            if covers && !best.improve(problem.solution(cover.centers(problem))) {
                return;
            }
        }
    }
}
