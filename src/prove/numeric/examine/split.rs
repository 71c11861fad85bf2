//! Chooses the variable along which an open box is split.

use super::{Examiner, LEAST_WIDTH, Referee};
use crate::claim::Node;
use crate::prove::numeric::Real;

/// However narrow a side has become, its blame counts for at least this share.
const LEAST_SHARE: f64 = 1.0 / 32.0;
/// A side is measured against the domain's, or against this many times its own distance from zero.
const LOCAL_SCALE: f64 = 16.0;

impl<R: Real> Examiner<'_, R> {
    /// The variable to split, and a maximum that causes much of the error.
    pub(super) fn split(&mut self, referee: Referee<'_>) -> (Option<usize>, Option<Node>) {
        let narrowness: Vec<f64> = (0..self.free.len()).map(|i| self.narrowness(i)).collect();
        let free = || (0..narrowness.len()).filter(|&i| self.free[i]);
        let Some(widest) =
            free().reduce(|best, i| if narrowness[i] > narrowness[best] { i } else { best })
        else {
            return (None, None);
        };
        // A bound that is lost in rounding needs more precision. But one that is exactly zero stays
        // so, and a tight claim is closed by splitting.
        let may_be_rounding = self.model.goal().is_some() && (R::NARROW || !referee.on_ties);
        if self.is_unbounded {
            return (Some(widest).filter(|&it| self.can_split(it)), None);
        } else if self.is_tied() && may_be_rounding && !self.cuts.is_infeasible(self.model) {
            return (None, None);
        }
        self.cuts.report(self.model, &self.ranges, &mut self.blame);
        let error = self.blame.assign(self.model, &self.ranges);
        // Relative width breaks the tie between the factors of a product, and keeps boxes from
        // growing thin.
        let share = |i: usize| (narrowness[i] / narrowness[widest]).sqrt().max(LEAST_SHARE);
        let score = |i: usize| (self.blame.of_variable[i].times(share(i)), narrowness[i]);
        let best = free()
            .reduce(|best, i| if score(i) > score(best) { i } else { best })
            .unwrap_or(widest);
        let best = match error {
            _ if error <= self.cuts.noise() && may_be_rounding && R::NARROW => return (None, None),
            _ if error <= self.cuts.noise() => widest,
            // A pole takes all the blame, but it may not be what keeps the box open.
            _ if !error.is_finite() && narrowness[best] < narrowness[widest].powi(3) / 64.0 => {
                widest
            }
            _ => best,
        };
        let maximum = self.blame.worst_maximum.filter(|&(_, own)| own > error.times(0.25));
        (Some(best).filter(|&it| self.can_split(it)), maximum.map(|it| it.0))
    }

    /// From 1 for a side that has never been split, down to 0.
    fn narrowness(&self, variable: usize) -> f64 {
        let side = self.region[variable];
        let size = side.finite_magnitude().max(R::of(1.0));
        let share = match side.is_bounded() {
            true => {
                (side.width() / self.domain_widths[variable].min(size.times(LOCAL_SCALE))).to_f64()
            }
            // Each cut squares the finite end, and counts as halving twice.
            false => (1.0 + size.to_f64().min(f64::MAX).log2()).powi(-2),
        };
        if share.is_nan() { 1e-300 } else { share.max(1e-300) }
    }

    fn can_split(&self, variable: usize) -> bool {
        let side = self.region[variable];
        let is_extreme = side.magnitude() < R::of(1e-60)
            || side.finite_magnitude() > R::of(1e60) && !side.is_bounded();
        !(R::NARROW && is_extreme)
            && side.width() > (side.finite_magnitude() * self.model.epsilon).times(LEAST_WIDTH)
    }
}
