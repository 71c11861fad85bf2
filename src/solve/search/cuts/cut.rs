//! One cut: its prices, and the share that they give each candidate.

use rayon::prelude::*;

use super::row::Row;
use crate::certificate::solution::Prices;
use crate::solve::search::layout::costs::COLUMNS_AT_ONCE;
use crate::solve::search::layout::problem::Problem;
use crate::solve::search::layout::reach::Reach;
use crate::solve::search::layout::tile::{LANES, PerClient, Tile};
use crate::solve::search::lower::duals::{Offers, block_gains};
use crate::solve::search::lower::region::Region;
use crate::solve::search::time::control::Control;
use crate::solve::search::time::work::Work;

/// Smaller shares are raised to this, which keeps the LP well scaled.
const LEAST_SHARE: f64 = 1e-4;
/// Making the prices whole loses at most this share of the required gain.
const ROUNDING_LOSS: f64 = 1e-3;

const PAIRS_PER_TASK: usize = 500_000;

/// A cut, before it is priced.
pub(super) enum Cut {
    /// Some centre is within the client's limit.
    Client(usize),
    /// If each member paid its `worth`, the group would pass the ceiling. So the centres must save
    /// it the excess, and no centre counts for more than all of that.
    Group { group: usize, worths: Vec<f64> },
}

/// Prices cuts in one region.
pub(super) struct Pricer<'a> {
    problem: &'a Problem<'a>,
    control: &'a Control<'a>,
    ceiling: f64,
    limits: &'a [Tile],
    /// In spatial order.
    live: Vec<usize>,
    /// Zero between two cuts.
    prices: Vec<Tile>,
    weights: Vec<Tile>,
    pub work: Work,
}

impl<'a> Pricer<'a> {
    pub fn new(
        problem: &'a Problem<'a>,
        control: &'a Control<'a>,
        region: &Region,
        (ceiling, limits): (f64, &'a [Tile]),
    ) -> Self {
        let live = region.live_in_order(problem);
        let (prices, weights) = (vec![Tile::ZERO; limits.len()], vec![Tile::ZERO; limits.len()]);
        let work = 10 * live.len() + 10 * limits.len();
        Self { problem, control, ceiling, limits, live, prices, weights, work }
    }

    /// `None` if stopped, or if rounding errors could be all that the cut requires.
    pub fn row(&mut self, cut: &Cut) -> Option<Row> {
        match cut {
            Cut::Client(client) => {
                self.work += 4 * self.live.len();
                Some(Row::around(self.problem, &self.live, *client, self.limits.at(*client)))
            }
            Cut::Group { group, worths } => self.group_row(*group, worths),
        }
    }

    fn group_row(&mut self, group: usize, worths: &[f64]) -> Option<Row> {
        let Self { problem, control, limits, .. } = *self;
        let (pair, sum) = (problem.tolerance.pair, problem.tolerance.sum);
        let members = problem.weights.members(group).zip(worths);
        let excess = members.clone().map(|(member, worth)| member.weight * worth).sum::<f64>()
            - self.ceiling;
        let unit = (ROUNDING_LOSS * excess / worths.len() as f64).max(1e-15 * self.ceiling);
        let unit =
            Some(f64::from_bits(unit.to_bits() >> 52 << 52)).filter(|&unit| unit > 1e-280)?;

        // Weights are lowered by more than the checker's costs can lie below the search's. Prices
        // are lowered by more still, so a candidate that costs just the worth gains nothing.
        let (mut offers, mut central) = (Vec::new(), (f64::INFINITY, 0));
        for (member, &worth) in members {
            let price = (member.weight * worth * (1.0 - 4.0 * pair) / unit).floor();
            if price > 0.0 {
                offers.push((
                    member.client as usize,
                    price,
                    member.weight * (1.0 - 3.0 * pair) / unit,
                ));
                central = if worth < central.0 { (worth, member.client as usize) } else { central };
            }
        }
        let total: f64 = offers.iter().map(|&(_, price, _)| price).sum();
        let required = total * (1.0 - 3.0 * sum) - self.ceiling * (1.0 + 2.0 * pair) / unit;
        if required <= total * pair {
            return None;
        }

        offers.sort_unstable_by_key(|&(client, ..)| client);
        let mut reach = Reach::default();
        for &(client, price, weight) in &offers {
            (*self.prices.at_mut(client), *self.weights.at_mut(client)) = (price, weight);
            reach.extend(client / LANES, price / weight);
        }
        let all = Offers { prices: &self.prices, weights: &self.weights, limits, reach: &reach };
        let share = |gain: f64| (gain * (1.0 + 4.0 * sum) / required).clamp(LEAST_SHARE, 1.0);
        let price = |some: &[usize]| {
            let (mut shares, mut gains) = (Vec::new(), [0.0; COLUMNS_AT_ONCE]);
            for block in some.chunks(COLUMNS_AT_ONCE) {
                block_gains(problem, &all, block, &mut gains);
                let gaining = block.iter().zip(gains).filter(|&(_, gain)| gain > 0.0);
                shares.extend(gaining.map(|(&f, gain)| (f, share(gain))));
            }
            shares
        };
        let tasks = self.live.par_chunks(PAIRS_PER_TASK.div_ceil(offers.len()));
        let shares: Vec<_> =
            tasks.filter(|_| !control.must_stop()).map(price).collect::<Vec<_>>().concat();
        offers.iter().for_each(|&(client, ..)| *self.prices.at_mut(client) = 0.0);
        self.work += 20 * self.live.len() + shares.len() * (10 + offers.len() / 2);

        let listed = offers.iter().map(|&(client, price, _)| (problem.clients[client], price));
        let mut clients: Vec<(usize, f64)> = listed.collect();
        clients.sort_unstable_by_key(|&(client, _)| client);
        let groups = vec![(problem.weights.groups[group], 1.0 / unit)];
        let (prices, live) = (Prices { groups, clients, counts: Vec::new() }, self.live.len());
        let row = Row { client: central.1, prices, live, ..Row::new(problem, shares.into_iter()) };
        (!control.must_stop()).then_some(row)
    }
}
