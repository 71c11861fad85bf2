//! Which ceiling to refute next, for trees that prove nothing until they are complete.
//!
//! Such a tree grows about exponentially with its ceiling. So each rung is placed to take a few
//! times the nodes of the one before, and there is a bound whenever the search stops.

/// Roots alone are tried, by bisection, until a rung is this share of the best cost.
const FIRST_RUNG: f64 = 0.02;
/// A rung should take this many times the nodes of the last, and is given up at so many times.
const GROWTH: f64 = 4.0;
const PATIENCE: usize = 24;
/// A rung that is lower than this share of the best cost is never given up.
const LEAST_RUNG: f64 = 0.001;

pub(super) struct Rungs {
    integral: bool,
    /// The highest ceiling that has been refuted.
    pub floor: f64,
    /// The height of the next rung, as a share of the best cost.
    height: f64,
    /// The nodes of the last refutation, and the most for the next.
    nodes: usize,
    allowed: usize,
}

impl Rungs {
    pub fn new(integral: bool) -> Self {
        Self { integral, floor: f64::NEG_INFINITY, height: 0.5, nodes: 1, allowed: 1 }
    }

    /// For a floor that roots alone cannot raise by `height`.
    pub fn above(floor: f64, height: f64, integral: bool) -> Self {
        Self { integral, floor, height, nodes: 4, allowed: 4 * PATIENCE }
    }

    /// The next ceiling, when `top` is the one that would end the search.
    pub fn next(&mut self, top: f64, cost: f64) -> f64 {
        let floor = self.floor.max(0.0);
        if self.allowed == 1 {
            self.height = self.height.min((top - floor) / cost / 2.0);
            if self.height < FIRST_RUNG {
                *self = Self::above(self.floor, FIRST_RUNG, self.integral);
            }
        }
        let ceiling = floor + self.height * cost;
        let whole = ceiling.floor().max(self.floor.floor() + 1.0);
        let ceiling = if self.integral { whole } else { ceiling };
        if top - ceiling < self.height * cost / 2.0 { top } else { ceiling }
    }

    /// After how many nodes to give up this ceiling.
    pub fn allowed(&self, ceiling: f64, cost: f64) -> usize {
        let lowest = self.integral && ceiling <= self.floor.floor() + 1.0;
        if lowest || self.height_of(ceiling, cost) <= LEAST_RUNG {
            usize::MAX
        } else {
            self.allowed
        }
    }

    pub fn step_up(&mut self, ceiling: f64, nodes: usize) {
        if self.allowed == 1 {
            self.height /= 2.0;
        } else {
            let growth = (nodes as f64 / self.nodes as f64).max(1.0);
            let factor = (GROWTH.ln() / growth.ln()).clamp(0.5, 1.5);
            self.height = self.height.max(LEAST_RUNG) * factor;
            (self.nodes, self.allowed) = (nodes.max(4), self.allowed.max(PATIENCE * nodes));
        }
        self.floor = ceiling;
    }

    pub fn give_up(&mut self, ceiling: f64, cost: f64) {
        self.height = self.height_of(ceiling, cost) / 2.0;
        if self.allowed > 1 {
            self.allowed *= 2;
        }
    }

    fn height_of(&self, ceiling: f64, cost: f64) -> f64 {
        (ceiling - self.floor.max(0.0)) / cost
    }
}
