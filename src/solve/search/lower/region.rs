//! The choices of centres that one node of the tree stands for.

use itertools::Itertools;

use crate::certificate::solution::Step;
use crate::solve::search::layout::problem::{Problem, Solution};
use crate::solve::search::layout::tile::{PerClient, Tile};

/// Up to this many pairs in all, trying every choice is cheaper than bounding them.
const ENUMERATED_PAIRS: usize = 30_000;

#[derive(Clone)]
pub(crate) struct Region {
    /// The problem's own open candidates come first.
    pub open: Vec<usize>,
    /// In spatial order. Any other candidate is closed.
    pub free: Vec<usize>,
    /// Each client here is served at the given cost or less.
    balls: Vec<(usize, f64)>,
    pub counts: Vec<Count>,
    /// How many splits it lies on the first side of.
    pub postponed: usize,
    /// How many of its counts hardly raised the bound.
    pub idle_counts: usize,
}

/// At least `centers` of the centres lie on one side of a ball.
#[derive(Clone, Copy)]
pub(crate) struct Count {
    client: usize,
    cost: f64,
    inside: bool,
    pub centers: usize,
}

impl Count {
    pub fn holds(self, problem: &Problem<'_>, candidate: usize) -> bool {
        (problem.costs.pair(self.client, candidate) <= self.cost) == self.inside
    }
}

/// A way to cut a region in two.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Split {
    Candidate(usize),
    /// At least `centers` centres serve the client at `cost` or less, or fewer do. No candidate's
    /// cost is near `cost`, so the checker will put each on the same side.
    Ball {
        client: usize,
        cost: f64,
        centers: usize,
    },
}

impl Split {
    pub fn step(self, problem: &Problem<'_>) -> Step {
        match self {
            Self::Candidate(candidate) => Step::Branch { candidate },
            Self::Ball { client, cost, centers: 1 } => {
                Step::Ball { client: problem.clients[client], cost }
            }
            Self::Ball { client, cost, centers } => {
                Step::Count { client: problem.clients[client], cost, centers }
            }
        }
    }
}

impl Region {
    pub fn whole(problem: &Problem<'_>) -> Self {
        Self {
            open: problem.open.to_vec(),
            free: problem.free.clone(),
            balls: Vec::new(),
            counts: Vec::new(),
            postponed: 0,
            idle_counts: 0,
        }
    }

    /// The same region in a problem whose clients have other numbers.
    pub fn with_clients(&self, renumber: impl Fn(usize) -> usize) -> Self {
        let mut region = self.clone();
        region.balls.iter_mut().for_each(|ball| ball.0 = renumber(ball.0));
        region.counts.iter_mut().for_each(|count| count.client = renumber(count.client));
        region
    }

    /// How many of the free candidates are to be chosen.
    pub fn missing(&self, problem: &Problem<'_>) -> usize {
        problem.k() - self.open.len()
    }

    pub fn live(&self) -> impl Iterator<Item = usize> + Clone {
        self.open.iter().chain(&self.free).copied()
    }

    pub fn live_in_order(&self, problem: &Problem<'_>) -> Vec<usize> {
        let open = self.open.iter().copied().sorted_unstable_by_key(|&f| problem.ranks[f]);
        open.merge_by(self.free.iter().copied(), |&a, &b| problem.ranks[a] < problem.ranks[b])
            .collect()
    }

    /// The first or the second side of a split; `None` if it holds no k centres.
    pub fn side(&self, problem: &Problem<'_>, split: Split, first: bool) -> Option<Self> {
        let mut side = Self { postponed: self.postponed + usize::from(first), ..self.clone() };
        match split {
            Split::Candidate(candidate) => {
                side.free.retain(|&f| f != candidate);
                side.open.extend(first.then_some(candidate));
            }
            Split::Ball { client, cost, centers } if centers > 1 => {
                let centers = if first { centers } else { problem.k() + 1 - centers };
                side.counts.push(Count { client, cost, inside: first, centers });
            }
            Split::Ball { client, cost, .. } if first => side.balls.push((client, cost)),
            Split::Ball { client, cost, .. } => {
                let outside = |&f: &usize| problem.costs.pair(client, f) > cost;
                side.free.retain(outside);
                if !side.open.iter().all(outside) {
                    return None;
                }
            }
        }
        (side.open.len()..=side.open.len() + side.free.len()).contains(&problem.k()).then_some(side)
    }

    /// For each client, the cost from which a pair cannot serve it in a solution that costs at most
    /// `ceiling`.
    pub fn limits(&self, problem: &Problem<'_>, ceiling: f64) -> Vec<Tile> {
        let ceiling = ceiling * (1.0 + 4.0 * problem.tolerance.pair) + 1e-300;
        let limit = |weight: f64| if weight > 0.0 { (ceiling / weight).max(1e-300) } else { 0.0 };
        let mut limits: Vec<Tile> = problem.weights.heaviest.iter().map(|w| w.map(limit)).collect();
        for &(client, cost) in &self.balls {
            *limits.at_mut(client) = limits.at(client).min(cost);
        }
        limits
    }

    /// How many choices there are, if they are few enough to try one by one.
    pub fn few_choices(&self, problem: &Problem<'_>) -> Option<usize> {
        let missing = self.missing(problem);
        let most = (ENUMERATED_PAIRS / problem.enumeration_work).max(1);
        (0..missing.min(self.free.len() - missing)).try_fold(1, |count, taken| {
            Some(count * (self.free.len() - taken) / (taken + 1)).filter(|&count| count <= most)
        })
    }

    /// The best of all the choices, whether or not it keeps to the balls.
    pub fn best_choice(&self, problem: &Problem<'_>) -> Option<Solution> {
        let choices = self.free.iter().copied().combinations(self.missing(problem));
        let solutions = choices.map(|chosen| problem.solution([&self.open[..], &chosen].concat()));
        solutions.min_by(|a, b| a.cost.total_cmp(&b.cost))
    }
}
