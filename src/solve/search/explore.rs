//! The ways to find better centres than the bounds lead to, one for each kind of problem.

use rand_chacha::ChaCha8Rng;

use super::layout::problem::Solution;
use super::lower::dive::{Root, dive};
use super::radius::tighten::Tightening;
use super::setting::Setting;
use super::time::control::Stream;
use super::time::work::Work;
use super::upper::anneal::Annealing;
use super::upper::reweight::Reweighting;

/// With fewer centres, the tree's own roundings do as well as annealing.
const MANY_CENTERS: usize = 24;
/// Annealing uses this many candidates for each centre: those that gain most at the root.
const SITES_PER_CENTER: usize = 8;

pub(super) enum Explorer<'a> {
    /// For many groups.
    Reweighting(Box<Reweighting<'a>>),
    /// For many centres.
    Diving(Box<Diving<'a>>),
    /// For a radius.
    Tightening(Box<Tightening<'a>>),
}

/// Anneals the best centres and the results of dives, by turns.
pub(super) struct Diving<'a> {
    annealing: Annealing<'a>,
    root: Root,
    random: ChaCha8Rng,
    /// The work for the best centres before the next dive, and what the last one overspent.
    until_dive: Work,
    debt: Work,
}

impl<'a> Explorer<'a> {
    pub fn for_groups(
        setting: Setting<'a>,
        compact: bool,
        root: Option<&Root>,
        best: &Solution,
    ) -> Option<Self> {
        let Setting { problem, control, .. } = setting;
        let (k, random) = (problem.k(), control.random(Stream::Wandering));
        if k == problem.open.len() {
            return None;
        }
        if compact || problem.group_count() > k.max(8) {
            return Some(Self::Reweighting(Box::new(Reweighting::new(problem, best, random))));
        }
        let root = root.filter(|root| k >= MANY_CENTERS && root.ranking.len() > k)?.clone();
        let sites = &root.ranking[..root.ranking.len().min(SITES_PER_CENTER * k)];
        let annealing =
            Annealing::new(problem, best, (sites, &root.duals.multipliers), random, control)?;
        let (random, until_dive) = (control.random(Stream::Dives), root.work / 2);
        Some(Self::Diving(Box::new(Diving { annealing, root, random, until_dive, debt: 0 })))
    }

    /// Replaces `best` by any cheaper centres that it meets.
    pub fn take_turn(&mut self, setting: Setting<'_>, best: &mut Solution, budget: Work) {
        match self {
            Self::Reweighting(search) => search.run(best, budget, setting.control),
            Self::Diving(search) => search.run(setting, best, budget),
            Self::Tightening(search) => search.run(best, budget),
        }
    }
}

impl Diving<'_> {
    fn run(&mut self, setting: Setting<'_>, best: &mut Solution, budget: Work) {
        let (control, mut spent) = (setting.control, self.debt);
        while spent < budget && !control.must_stop() {
            if self.until_dive > 0 {
                let part = self.until_dive.min(budget - spent);
                self.annealing.run(None, best, part, control);
                (self.until_dive, spent) = (self.until_dive - part, spent + part);
            } else if let Some((centers, work)) = dive(setting, &self.root, best, &mut self.random)
            {
                self.annealing.run(Some(&centers), best, work / 2, control);
                (self.until_dive, spent) = (work / 2, spent + work + work / 2);
            } else {
                self.until_dive = Work::MAX;
            }
        }
        self.debt = spent.saturating_sub(budget);
    }
}
