//! A budget that does not depend on the machine, so that the same claim gets the same proof.

use std::cell::Cell;

use crate::job::Job;

/// Floating-point operations that take about as long as one unit.
const FLOPS_PER_UNIT: usize = 400;
/// The clock is read about once in this many units.
const CLOCK_PERIOD: usize = 1 << 12;

/// A unit is about one product of two terms of polynomials.
pub(super) struct Work<'a> {
    left: Cell<usize>,
    job: &'a Job<'a>,
}

impl<'a> Work<'a> {
    pub fn new(units: usize, job: &'a Job<'a>) -> Self {
        Self { left: units.into(), job }
    }

    pub fn left(&self) -> usize {
        self.left.get()
    }

    /// Call it before the work is done. What cannot be afforded costs nothing, so that a cheaper
    /// method still gets its turn.
    pub fn spend(&self, units: usize) -> Option<()> {
        let left = self.left().checked_sub(units)?;
        let is_late = left / CLOCK_PERIOD != self.left() / CLOCK_PERIOD && self.job.must_stop();
        self.left.set(if is_late { 0 } else { left });
        (!is_late).then_some(())
    }

    pub fn spend_flops(&self, flops: usize) -> Option<()> {
        self.spend(1 + flops / FLOPS_PER_UNIT)
    }

    /// Runs a method on one `parts`-th of what is left.
    pub fn share<T>(&self, parts: usize, method: impl FnOnce(&Self) -> Option<T>) -> Option<T> {
        let kept = self.left() - self.left() / parts;
        self.left.set(self.left() / parts);
        let result = method(self);
        self.left.set(if self.job.must_stop() { 0 } else { self.left() + kept });
        result
    }
}
