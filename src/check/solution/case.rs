//! What is known, in one case of the proof, about the supposed cheap centres X.

/// Where a candidate stands.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Status {
    /// It is in X.
    Open,
    /// It is not in X.
    Closed,
    /// Not known.
    Free,
}

/// At least `centers` of X have ĉ(client, f) ≤ `cost` if `inside`, or else ĉ(client, f) > `cost`.
#[derive(Clone, Copy)]
pub(super) struct Count {
    pub client: usize,
    pub cost: f64,
    pub inside: bool,
    pub centers: usize,
}

/// The most shares in the cuts of one case, where each cut counts for [`CUT_OVERHEAD`] more.
pub(crate) const MAX_SHARES: usize = 1 << 25;
pub(crate) const CUT_OVERHEAD: usize = 4;

/// A linear inequality that X satisfies.
pub(super) enum Demand {
    Count(Count),
    /// The shares of X add up to at least 1. A candidate that is not listed has none.
    Cut(Vec<(usize, f64)>),
}

/// Facts about X, which can be taken back in the order opposite to how they were learnt.
pub(super) struct Case {
    status: Vec<Status>,
    /// The candidates that are not free, oldest first.
    settled: Vec<usize>,
    /// Each (p, r) says that ĉ(p,f) ≤ r for some f in X.
    balls: Vec<(usize, f64)>,
    demands: Vec<Demand>,
    /// The size of the cuts, as [`MAX_SHARES`] counts it.
    shares: usize,
    /// The facts contradict each other: there is no such X.
    refuted: bool,
}

/// A moment to which a [`Case`] can return.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    settled: usize,
    balls: usize,
    demands: usize,
    shares: usize,
    refuted: bool,
}

impl Case {
    pub fn new(candidates: usize) -> Self {
        let status = vec![Status::Free; candidates];
        let (settled, balls, demands) = Default::default();
        Self { status, settled, balls, demands, shares: 0, refuted: false }
    }

    pub fn refute(&mut self) {
        self.refuted = true;
    }

    /// Learns that a candidate is open or closed. If the opposite is known, the case is refuted.
    pub fn settle(&mut self, candidate: usize, status: Status) {
        if self.status[candidate] == Status::Free {
            self.status[candidate] = status;
            self.settled.push(candidate);
        } else if self.status[candidate] != status {
            self.refute();
        }
    }

    pub fn add_ball(&mut self, client: usize, cost: f64) {
        self.balls.push((client, cost));
    }

    pub fn balls(&self) -> &[(usize, f64)] {
        &self.balls
    }

    pub fn add_count(&mut self, count: Count) {
        self.demands.push(Demand::Count(count));
    }

    pub fn add_cut(&mut self, mut shares: Vec<(usize, f64)>) -> Result<(), String> {
        self.shares += shares.len() + CUT_OVERHEAD;
        if self.shares > MAX_SHARES {
            return Err(format!("the cuts of this case hold more than {MAX_SHARES} shares"));
        }
        shares.shrink_to_fit();
        self.demands.push(Demand::Cut(shares));
        Ok(())
    }

    pub fn demands(&self) -> &[Demand] {
        &self.demands
    }

    pub fn candidates(&self, status: Status) -> Vec<usize> {
        (0..self.status.len()).filter(|&candidate| self.status[candidate] == status).collect()
    }

    /// The choices that are left, or `None` if the case is refuted. Too many open candidates, or
    /// too few that are not closed, refute it here.
    pub fn choices(&mut self, k: usize) -> Option<Choices> {
        if self.refuted {
            return None;
        }
        let (open, free) = (self.candidates(Status::Open), self.candidates(Status::Free));
        let missing = k.checked_sub(open.len()).filter(|&missing| missing <= free.len());
        self.refuted = missing.is_none();
        Some(Choices { open, free, missing: missing? })
    }

    pub fn mark(&self) -> Mark {
        Mark {
            settled: self.settled.len(),
            balls: self.balls.len(),
            demands: self.demands.len(),
            shares: self.shares,
            refuted: self.refuted,
        }
    }

    pub fn return_to(&mut self, mark: Mark) {
        for candidate in self.settled.drain(mark.settled..) {
            self.status[candidate] = Status::Free;
        }
        self.balls.truncate(mark.balls);
        self.demands.truncate(mark.demands);
        self.shares = mark.shares;
        self.refuted = mark.refuted;
    }
}

/// X is all of `open` and `missing` of `free`, which has at least that many.
pub(super) struct Choices {
    pub open: Vec<usize>,
    pub free: Vec<usize>,
    pub missing: usize,
}
