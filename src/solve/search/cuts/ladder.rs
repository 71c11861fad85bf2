//! Refutes ever higher ceilings by branch and cut.

use super::trial::{Status, Trial};
use crate::certificate::solution::Proof;
use crate::solve::search::aim::lower_bound;
use crate::solve::search::layout::problem::Solution;
use crate::solve::search::rungs::Rungs;
use crate::solve::search::setting::Setting;
use crate::solve::search::time::work::Work;
use crate::solve::search::time::workload::Workload;

/// A trial that has refuted this share of its tree is not given up.
const WELL_ON: f64 = 0.25;

pub(crate) struct Ladder<'a> {
    setting: Setting<'a>,
    integral: bool,
    rungs: Rungs,
    pub proof: Proof,
    trial: Option<Trial<'a>>,
    /// The work done, and how much the turns so far allow.
    work: Work,
    allowance: Work,
    /// A trial could not be finished or checked, so no higher one is tried.
    pub stuck: bool,
    /// It was for lack of memory.
    pub outgrown: bool,
}

impl<'a> Ladder<'a> {
    pub fn new(setting: Setting<'a>) -> Self {
        let integral = setting.problem.instance.has_integer_costs();
        let (rungs, proof) = (Rungs::new(integral), Proof::trivial());
        Self {
            setting,
            integral,
            rungs,
            proof,
            trial: None,
            work: 0,
            allowance: 0,
            stuck: false,
            outgrown: false,
        }
    }

    /// Works for about `budget`, on ceilings above the one that is `known` to be refuted.
    pub fn climb(&mut self, best: &mut Solution, known: f64, budget: Work) {
        let Setting { control, aim, .. } = self.setting;
        self.allowance += budget;
        self.rungs.floor = self.rungs.floor.max(known);
        while self.work < self.allowance && !self.stuck && !control.must_stop() {
            let top = aim.ceiling(best.cost);
            if self.rungs.floor >= top || aim.is_met(best.cost) {
                return;
            }
            let going_on = self.trial.take().filter(|trial| trial.ceiling > self.rungs.floor);
            let mut trial = going_on
                .unwrap_or_else(|| Trial::new(self.setting, self.rungs.next(top, best.cost)));
            trial.ceiling = trial.ceiling.min(top);
            let (status, work) = trial.examine(best);
            self.work += work;
            let Trial { ceiling, examined, refuted_share, .. } = trial;
            let gives_up =
                examined >= self.rungs.allowed(ceiling, best.cost) && refuted_share < WELL_ON;
            match status {
                _ if !control.reserve(trial.journal.workload, Workload::default()) => {
                    self.stuck = true
                }
                Status::Stopped | Status::TooLarge => {
                    (self.stuck, self.outgrown) = (true, status == Status::TooLarge)
                }
                // The ceiling has fallen below one that is refuted already.
                Status::Refuted if ceiling <= self.rungs.floor => {}
                Status::Refuted => {
                    self.rungs.step_up(ceiling, examined);
                    self.proof =
                        Proof::new(lower_bound(ceiling, self.integral), trial.journal.steps());
                    control.report(self.proof.claimed_bound(), best.cost);
                }
                Status::Open if gives_up => self.rungs.give_up(ceiling, best.cost),
                Status::Open => self.trial = Some(trial),
            }
        }
    }
}
