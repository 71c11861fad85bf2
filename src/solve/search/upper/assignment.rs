//! Who serves whom under some centres, and what a swap would change.
//!
//! As in FasterPAM (Schubert and Rousseeuw, 2021), each client knows its two nearest centres, so
//! one pass over a candidate's clients prices its exchange with all k centres. Here that pass keeps
//! a separate account for each pair of a centre and a group that it serves.

use crate::instance::power;
use crate::solve::search::layout::problem::Problem;
use crate::solve::search::layout::reach::Reach;
use crate::solve::search::layout::tile::{LANES, PerClient, Tile, lanes, vectorised};

/// A centre's place and a group that it serves.
#[derive(Clone, Copy)]
pub(crate) struct Account {
    pub place: u32,
    pub group: u32,
    /// What the group loses if the centre closes and nothing opens.
    pub loss: f64,
}

/// The two nearest centres of a tile of clients. Places are doubles so as to share the lanes.
#[derive(Clone, Copy)]
struct Nearest {
    first: Tile,
    second: Tile,
    first_place: Tile,
    second_place: Tile,
}

pub(crate) struct Assignment<'a> {
    pub problem: &'a Problem<'a>,
    pub centers: Vec<usize>,
    /// No pair costs more. It stands in for the second centre when k is 1.
    farthest: f64,
    nearest: Vec<Nearest>,
    reach: Reach,
    /// Ordered by group.
    pub accounts: Vec<Account>,
    /// Where each group starts in `accounts`, and then where the last one ends.
    account_starts: Vec<usize>,
    /// The account of each membership.
    account_of: Vec<u32>,
    /// For each tile, the account that all its clients have, if they have no other.
    shared_accounts: Vec<Option<u32>>,
    pub group_costs: Vec<f64>,
}

impl<'a> Assignment<'a> {
    pub fn new(problem: &'a Problem<'a>, centers: Vec<usize>) -> Self {
        let farthest = match centers.len() {
            1 => power(problem.instance.space().diameter(), problem.instance.z()),
            _ => f64::INFINITY,
        };
        let mut assignment = Self {
            problem,
            farthest,
            nearest: assign(problem, &centers, farthest),
            centers,
            reach: Reach::default(),
            accounts: Vec::new(),
            account_of: vec![0; problem.weights.memberships.len()],
            account_starts: Vec::new(),
            shared_accounts: Vec::new(),
            group_costs: vec![0.0; problem.group_count()],
        };
        assignment.settle_accounts();
        assignment
    }

    /// Each client's costs to its nearest and its second nearest centre.
    pub fn two_costs(&self) -> impl Iterator<Item = (Tile, Tile)> {
        self.nearest.iter().map(|nearest| (nearest.first, nearest.second))
    }

    /// The place of a client's nearest centre, and its cost.
    pub fn nearest(&self, client: usize) -> (usize, f64) {
        let (nearest, lane) = (&self.nearest[client / LANES], client % LANES);
        (nearest.first_place.0[lane] as usize, nearest.first.0[lane])
    }

    /// A group's positions in `accounts`.
    pub fn accounts_of(&self, group: usize) -> std::ops::Range<usize> {
        self.account_starts[group]..self.account_starts[group + 1]
    }

    pub fn replace(&mut self, place: usize, candidate: usize) {
        self.centers[place] = candidate;
        reassign(self, place);
        self.settle_accounts();
    }

    fn settle_accounts(&mut self) {
        let weights = &self.problem.weights;
        let (first, second): (Vec<Tile>, Vec<Tile>) = self.two_costs().unzip();
        self.reach = Reach::of(&second);
        weights.sum_by_group(&first, &mut self.group_costs);

        self.accounts.clear();
        self.account_starts.clear();
        let mut latest = vec![usize::MAX; self.centers.len()];
        for &position in &weights.by_group {
            let member = weights.memberships[position];
            let (client, group) = (member.client as usize, member.group);
            if self.account_starts.len() == group as usize {
                self.account_starts.push(self.accounts.len());
            }
            let place = self.nearest(client).0;
            let latest = &mut latest[place];
            if self.accounts.get(*latest).is_none_or(|account| account.group != group) {
                *latest = self.accounts.len();
                self.accounts.push(Account { place: place as u32, group, loss: 0.0 });
            }
            self.account_of[position] = *latest as u32;
            self.accounts[*latest].loss += member.weight * (second.at(client) - first.at(client));
        }
        self.account_starts.push(self.accounts.len());

        let shared = |tile: usize| {
            let [first, last] = [0, LANES - 1].map(|lane| weights.of_client(tile * LANES + lane));
            let (&account, rest) = self.account_of[first.start..last.end].split_first()?;
            rest.iter().all(|&other| other == account).then_some(account)
        };
        self.shared_accounts = (0..self.nearest.len()).map(shared).collect();
    }
}

/// What opening one candidate does to the accounts. It can be used again for another.
#[derive(Default)]
pub(super) struct Opening {
    /// For each account.
    pub changes: Vec<Change>,
    /// The accounts that change.
    pub touched: Vec<usize>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Change {
    /// What the account's clients save.
    pub saved: f64,
    /// How much less they then lose if their centre closes.
    pub spared: f64,
    touched: bool,
}

impl Opening {
    pub fn price(&mut self, state: &Assignment<'_>, candidate: usize) {
        self.touched.drain(..).for_each(|account| self.changes[account] = Change::default());
        self.changes.resize(state.accounts.len(), Change::default());
        price_opening(state, candidate, self);
    }

    #[inline(always)]
    fn add(&mut self, account: u32, saved: f64, spared: f64) {
        let change = &mut self.changes[account as usize];
        if !change.touched {
            self.touched.push(account as usize);
        }
        *change =
            Change { saved: change.saved + saved, spared: change.spared + spared, touched: true };
    }
}

impl Nearest {
    #[inline(always)]
    fn none(farthest: f64) -> Self {
        let (far, place) = (Tile::splat(farthest), Tile::ZERO);
        Self { first: far, second: far, first_place: place, second_place: place }
    }

    #[inline(always)]
    fn offer(&mut self, costs: Tile, place: usize) {
        let place = Tile::splat(place as f64);
        let runner_up = costs.if_below(self.second, place, self.second_place);
        self.second_place = costs.if_below(self.first, self.first_place, runner_up);
        self.first_place = costs.if_below(self.first, place, self.first_place);
        self.second = self.second.min(costs.max(self.first));
        self.first = self.first.min(costs);
    }
}

vectorised!(
    fn assign(problem: &Problem<'_>, centers: &[usize], farthest: f64) -> Vec<Nearest> {
        let mut nearest = vec![Nearest::none(farthest); problem.tiles()];
        problem.scan(centers, &mut nearest, |nearest| nearest.second, Nearest::offer);
        nearest
    }

    fn two_nearest(
        problem: &Problem<'_>,
        centers: &[usize],
        farthest: f64,
        tile: usize,
    ) -> Nearest {
        let mut nearest = Nearest::none(farthest);
        for (place, &center) in centers.iter().enumerate() {
            nearest.offer(problem.costs.tile(center, tile), place);
        }
        nearest
    }

    /// Brings the nearest centres up to date after the centre at `place` has changed.
    fn reassign(state: &mut Assignment<'_>, place: usize) {
        let Assignment { problem, centers, farthest, nearest, .. } = state;
        for (tile, nearest) in nearest.iter_mut().enumerate() {
            if nearest.first_place.0.contains(&(place as f64))
                || nearest.second_place.0.contains(&(place as f64))
            {
                *nearest = two_nearest(problem, centers, *farthest, tile);
            } else {
                nearest.offer(problem.costs.tile(centers[place], tile), place);
            }
        }
    }

    fn price_opening(state: &Assignment<'_>, candidate: usize, opening: &mut Opening) {
        let weights = &state.problem.weights;
        state.problem.costs.within(
            candidate,
            &state.reach,
            #[inline(always)]
            |tile, costs| {
                let Nearest { first, second, .. } = state.nearest[tile];
                let reached = costs.below(second);
                let saved = (first - costs).max(Tile::ZERO);
                let spared = (second - costs.max(first)).max(Tile::ZERO);
                if let Some(account) = state.shared_accounts[tile].filter(|_| reached != 0) {
                    let weights = weights.heaviest[tile];
                    return opening.add(account, (weights * saved).sum(), (weights * spared).sum());
                }
                for lane in lanes(reached) {
                    for position in weights.of_client(tile * LANES + lane) {
                        let weight = weights.memberships[position].weight;
                        let (saved, spared) = (weight * saved.0[lane], weight * spared.0[lane]);
                        opening.add(state.account_of[position], saved, spared);
                    }
                }
            },
        );
    }
);
