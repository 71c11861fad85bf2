//! The ways to raise the bound, and how they share a turn.

use super::aim::{Aim, lower_bound};
use super::cuts::ladder::Ladder;
use super::layout::problem::Solution;
use super::lower::effort::Effort;
use super::lower::tree::Tree;
use super::options::Stop;
use super::setting::Setting;
use super::time::work::Work;
use crate::certificate::solution::Proof;

/// The way with the worse bound gets this many times less work.
const HANDICAP: Work = 8;
/// Cuts are tried on groups that are not compact if they average this many members or fewer.
const SMALL_GROUP: usize = 64;
/// With at most this many groups the Lagrangian tree comes first, even if they are compact.
const FEW_GROUPS: usize = 12;
/// Looking for cuts holds the costs of several candidates for each centre. So it needs n·k below this.
const MOST_ASSIGNMENTS: usize = 1 << 23;
/// A gap at the root that makes lower ceilings worth trying, and how many are tried.
const WIDE_GAP: f64 = 0.03;
const THRESHOLD_TRIALS: usize = 4;

pub(super) struct Bounds<'a> {
    setting: Setting<'a>,
    integral: bool,
    /// Many groups act like the clients of a covering problem.
    pub cuts_first: bool,
    pub tree: Option<Tree<'a>>,
    /// The tree has nothing more to do, or is not to be used.
    exhausted: bool,
    ladder: Option<Ladder<'a>>,
    /// The best proof from elsewhere.
    shortcut: Proof,
}

impl<'a> Bounds<'a> {
    pub fn new(setting: Setting<'a>, compact: bool) -> Self {
        let problem = setting.problem;
        let small = problem.weights.memberships.len() <= SMALL_GROUP * problem.group_count();
        let fits = problem.clients.len() * problem.k() <= MOST_ASSIGNMENTS;
        Self {
            setting,
            integral: problem.instance.has_integer_costs(),
            cuts_first: compact && fits && problem.group_count() > FEW_GROUPS,
            tree: None,
            exhausted: false,
            ladder: ((compact || small) && fits).then(|| Ladder::new(setting)),
            shortcut: Proof::trivial(),
        }
    }

    /// Cuts alone, above a radius that `proof` refutes.
    pub fn for_radius(setting: Setting<'a>, proof: Proof) -> Self {
        let ladder = Some(Ladder::new(setting));
        Self {
            exhausted: true,
            cuts_first: true,
            ladder,
            shortcut: proof,
            ..Self::new(setting, true)
        }
    }

    /// Bounds the root of the Lagrangian tree.
    pub fn plant(&mut self, best: &mut Solution, effort: Effort) {
        let (setting, known) = (self.setting, self.bound(best.cost));
        let mut tree = Tree::new(setting, best.clone(), effort, |cost, value| {
            setting.control.report(self.bound_from(value, cost).max(known), cost);
        });
        if !self.cuts_first {
            self.shortcut = lower_thresholds(setting, &mut tree);
        }
        best.improve(tree.best.clone());
        self.tree = Some(tree);
    }

    /// The way that has the better bound gets most of the turn.
    pub fn take_turn(&mut self, best: &mut Solution, budget: Work) {
        let by_cuts = self.climbing().map(|ladder| ladder.proof.claimed_bound());
        let cuts_lead = by_cuts.is_some_and(|bound| {
            bound >= self.tree_bound(best.cost)
                || (self.cuts_first && bound == 0.0)
                || self.exhausted
        });
        let (for_cuts, for_tree) =
            if cuts_lead { (budget, budget / HANDICAP) } else { (budget / HANDICAP, budget) };
        let can_plant = by_cuts.is_none() || for_tree > self.setting.problem.pairs();
        if self.tree.is_none() && !self.exhausted && can_plant {
            self.plant(best, Effort::ROOT);
        }
        self.grow_tree(best, for_tree);
        let known = self.tree_bound(best.cost).max(self.shortcut.claimed_bound());
        if let Some(ladder) = &mut self.ladder {
            ladder.climb(best, known - f64::from(self.integral), for_cuts);
            if ladder.outgrown && self.exhausted {
                self.setting.control.stop(Stop::ProofSize);
            }
        }
    }

    pub fn grow_tree(&mut self, best: &mut Solution, budget: Work) {
        let Some(mut tree) = self.tree.take() else { return };
        let known = self.bound(best.cost);
        tree.best.improve(best.clone());
        tree.allowance += budget;
        while !self.exhausted && tree.work < tree.allowance {
            self.exhausted = !tree.grow();
            let cost = tree.best.cost;
            self.setting.control.report(self.bound_from(tree.value(), cost).max(known), cost);
        }
        best.improve(tree.best.clone());
        self.tree = Some(tree);
    }

    /// Whether a turn could still raise the bound.
    pub fn can_rise(&self) -> bool {
        !self.exhausted || self.climbing().is_some()
    }

    /// Whether the bound is as close to this cost as was asked.
    pub fn reaches(&self, cost: f64) -> bool {
        self.setting.aim.is_met(cost) || self.bound(cost) >= self.bound_from(f64::INFINITY, cost)
    }

    pub fn bound(&self, cost: f64) -> f64 {
        let by_cuts = self.ladder.as_ref().map_or(0.0, |ladder| ladder.proof.claimed_bound());
        self.tree_bound(cost).max(by_cuts).max(self.shortcut.claimed_bound())
    }

    pub fn into_proof(self, cost: f64) -> Proof {
        let (by_tree, ceiling) = (self.tree_bound(cost), self.setting.aim.ceiling(cost));
        let by_cuts = self.ladder.map(|ladder| ladder.proof);
        let by_cuts = by_cuts.filter(|proof| proof.claimed_bound() > self.shortcut.claimed_bound());
        let other = by_cuts.unwrap_or(self.shortcut);
        let tree = self.tree.filter(|_| by_tree >= other.claimed_bound());
        tree.map_or(other, |tree| prove(&tree, ceiling, self.integral))
    }

    fn climbing(&self) -> Option<&Ladder<'a>> {
        self.ladder.as_ref().filter(|ladder| !ladder.stuck)
    }

    /// The lower bound that a value of the tree gives, when the best centres cost `cost`.
    fn bound_from(&self, value: f64, cost: f64) -> f64 {
        lower_bound(value.min(self.setting.aim.ceiling(cost)), self.integral)
    }

    fn tree_bound(&self, cost: f64) -> f64 {
        self.tree.as_ref().map_or(0.0, |tree| self.bound_from(tree.value(), cost))
    }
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
