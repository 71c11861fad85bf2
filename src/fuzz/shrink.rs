//! Makes a failing case as small as it can be while the same invariant fails.

use std::time::Duration;

use rand_chacha::ChaCha8Rng;

use super::Invariant;
use super::rule::{Fault, Pace, Rule, Stop, guarded};
use crate::job::Job;

/// The most checks to spend on one violation. A count, so that the result is repeatable.
const MAX_CHECKS: usize = 2_000;
/// A hang is a matter of time anyway, and each step on one may take the whole limit.
const HANG_BUDGET: Duration = Duration::from_secs(20);
/// How many new, smaller cases to try when the steps lead no further.
const FRESH_STARTS: usize = 200;

pub(super) fn shrink<R: Rule>(
    rule: &R,
    case: R::Case,
    fault: Fault,
    rng: &mut ChaCha8Rng,
    job: &Job<'_>,
) -> (R::Case, Fault) {
    let start = || {
        let job = job.within((fault.invariant == Invariant::Hang).then_some(HANG_BUDGET));
        Shrinker { rule, job, case: case.clone(), fault: fault.clone(), checks: 0 }
    };
    if fault.invariant == Invariant::Hang {
        let mut hasty = start();
        hasty.minimize(rng, Pace::Hasty);
        // Haste can mistake a slow answer for a hang, so the result must hang for the whole limit.
        let mut confirmed = start();
        if confirmed.adopt(hasty.case, Pace::Patient) {
            return (confirmed.case, confirmed.fault);
        }
    }
    let mut shrinker = start();
    shrinker.minimize(rng, Pace::Patient);
    (shrinker.case, shrinker.fault)
}

struct Shrinker<'a, R: Rule> {
    rule: &'a R,
    job: Job<'a>,
    /// The smallest case so far, on which `fault` was seen.
    case: R::Case,
    fault: Fault,
    checks: usize,
}

impl<R: Rule> Shrinker<'_, R> {
    fn minimize(&mut self, rng: &mut ChaCha8Rng, pace: Pace) {
        while self.sweep(pace) {}
        for _ in 0..FRESH_STARTS {
            let Some(fresh) = self.rule.draw_smaller(rng, &self.case) else { return };
            if self.adopt(fresh, pace) {
                while self.sweep(pace) {}
            }
        }
    }

    /// Goes once through the steps, and tells whether any was taken. After a success it carries on
    /// from the same position, since the steps before it have only just failed.
    fn sweep(&mut self, pace: Pace) -> bool {
        let (rule, mut resume, mut shrunk) = (self.rule, 0, false);
        loop {
            let current = self.case.clone();
            let steps = rule.simpler(&current).enumerate().skip(resume);
            let mut taken = None;
            for (position, step) in steps {
                if self.is_spent() {
                    return false;
                }
                if step.is_some_and(|case| self.adopt(case, pace)) {
                    taken = Some(position);
                    break;
                }
            }
            let Some(position) = taken else { return shrunk };
            (resume, shrunk) = (position, true);
        }
    }

    /// Moves to `case` if the same invariant fails on it.
    fn adopt(&mut self, case: R::Case, pace: Pace) -> bool {
        if self.is_spent() {
            return false;
        }
        self.checks += 1;
        match guarded(self.rule, &case, pace) {
            Err(Stop::Fault(fault)) if fault.invariant == self.fault.invariant => {
                (self.case, self.fault) = (case, fault);
                true
            }
            _ => false,
        }
    }

    fn is_spent(&self) -> bool {
        self.checks >= MAX_CHECKS || self.job.must_stop()
    }
}
