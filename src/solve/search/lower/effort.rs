//! How hard to try on a region before giving it up to be split.

#[derive(Clone, Copy)]
pub(crate) struct Effort {
    /// Stop when this many rounds together close less than `progress` of the gap.
    patience: usize,
    progress: f64,
    most_rounds: usize,
    /// Look for better centres after every this many rounds, and at the end.
    rounding_period: Option<usize>,
}

impl Effort {
    /// For the root of a tree: every node inherits what it settles.
    pub const ROOT: Self =
        Self { patience: 6, progress: 0.05, most_rounds: 300, rounding_period: Some(3) };
    /// For a root that will not be split.
    pub const QUICK: Self =
        Self { patience: 3, progress: 0.1, most_rounds: 25, rounding_period: Some(5) };
    /// For the root of a covering problem, whose local search has already failed.
    pub const COVER: Self =
        Self { patience: 8, progress: 0.05, most_rounds: 200, rounding_period: Some(200) };

    /// For the node with this number. Late nodes seldom lead to better centres, so few look.
    pub fn node(number: usize) -> Self {
        let looks = number < 200 || number.is_multiple_of(7);
        Self { patience: 3, progress: 0.15, most_rounds: 60, rounding_period: looks.then_some(60) }
    }

    /// For rounds that are cheap beside what follows them.
    pub fn thorough(self) -> Self {
        Self { patience: self.patience.max(Self::ROOT.patience), ..self }
    }

    /// `values` holds the best value after each round.
    pub fn is_spent(self, values: &[f64], gap: f64) -> bool {
        let recent = values.len().checked_sub(self.patience + 1).map(|start| &values[start..]);
        values.len() > self.most_rounds
            || recent.is_some_and(|recent| recent[self.patience] - recent[0] <= self.progress * gap)
    }

    pub fn looks_for_centers(self, rounds: usize, is_last: bool) -> bool {
        self.rounding_period.is_some_and(|period| is_last || rounds.is_multiple_of(period))
    }
}
