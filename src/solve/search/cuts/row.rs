//! A row of the covering LP. Its columns are the candidates by their ranks in spatial order, so
//! that a row's shares lie in a few runs of neighbours.

use crate::certificate::solution::Prices;
use crate::solve::search::layout::problem::Problem;
use crate::solve::search::layout::tile::LANES;

/// A value for each of sixteen neighbouring columns. The LP needs no more precision.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub(super) struct Run(pub [f32; LANES]);

/// The shares of the centres add up to at least 1.
pub(super) struct Row {
    /// The runs that hold a share, in order, and their shares. None is below the checker's.
    pub runs: Vec<u32>,
    pub shares: Vec<Run>,
    /// How many shares are not 0.
    pub size: usize,
    /// A client in the middle of the row's candidates.
    pub client: usize,
    /// Its place in the journal. A row that only holds a candidate open has none.
    pub entry: Option<usize>,
    /// What the checker derives it from, and for how many candidates.
    pub prices: Prices,
    pub live: usize,
}

impl Row {
    /// From candidates with their shares, in spatial order.
    pub fn new(problem: &Problem<'_>, shares: impl Iterator<Item = (usize, f64)>) -> Self {
        let (runs, lanes, prices) = Default::default();
        let mut row =
            Self { runs, shares: lanes, size: 0, client: 0, entry: None, prices, live: 0 };
        for (candidate, share) in shares {
            let (run, lane) = (problem.ranks[candidate] / LANES, problem.ranks[candidate] % LANES);
            if row.runs.last() != Some(&(run as u32)) {
                row.runs.push(run as u32);
                row.shares.push(Run::default());
            }
            let (last, rounded) = (row.shares.len() - 1, share as f32);
            row.shares[last].0[lane] =
                if f64::from(rounded) < share { rounded.next_up() } else { rounded };
            row.size += 1;
        }
        row
    }

    pub fn holding_open(problem: &Problem<'_>, candidate: usize) -> Self {
        Self::new(problem, [(candidate, 1.0)].into_iter())
    }

    /// The row of the `live` candidates, in spatial order, that serve a client below `limit`.
    pub fn around(problem: &Problem<'_>, live: &[usize], client: usize, limit: f64) -> Self {
        let near = live.iter().filter(|&&f| problem.costs.pair(client, f) < limit);
        let prices = Prices { clients: vec![(problem.clients[client], 1.0)], ..Prices::default() };
        Self { client, prices, live: live.len(), ..Self::new(problem, near.map(|&f| (f, 1.0))) }
    }

    #[inline(always)]
    pub fn iter(&self) -> impl Iterator<Item = (usize, &Run)> {
        self.runs.iter().map(|&run| run as usize).zip(&self.shares)
    }
}
