//! A coarse copy of a very large problem, in which one client stands for each cell of neighbours.
//!
//! It proves nothing. The ascent and the swaps do most of their work on it, and the whole problem
//! then prices and polishes what they found.

use std::collections::BTreeMap;

use super::order::arg_max;
use super::problem::Problem;
use super::tile::LANES;
use crate::instance::{Groups, Instance};

/// The fewest cells. There are fewer than twice as many, of a tile or more each.
const CELLS: usize = 8192;
/// With more groups than this, cells hold so many of them that little is saved.
const MOST_GROUPS: usize = 64;

/// The coarse instance, before it is laid out for the search.
pub(crate) struct Sample {
    instance: Instance,
    cell: usize,
    delegates: Vec<usize>,
}

pub(crate) struct Coarse<'a> {
    /// Its client i stands for the whole problem's clients from i·`cell` on.
    pub problem: Problem<'a>,
    pub whole: &'a Problem<'a>,
    pub cell: usize,
    /// The whole problem's client that stands for each cell.
    pub delegates: &'a [usize],
}

impl Sample {
    /// `None` unless the problem is large enough to gain from it.
    pub fn new(whole: &Problem<'_>) -> Option<Self> {
        let (clients, geometry) = (whole.clients.len(), whole.instance.space().geometry()?.flat());
        let cell = 1 << (clients / CELLS).checked_ilog2()?;
        if cell < LANES || whole.group_count() > MOST_GROUPS {
            return None;
        }
        let point = |client: usize| geometry.clients().point(whole.clients[client]);
        let most_central = |start: usize| {
            let members = start..clients.min(start + cell);
            let mean = |axis: usize| {
                members.clone().map(|p| point(p)[axis]).sum::<f64>() / members.len() as f64
            };
            let centroid: Vec<f64> = (0..point(start).len()).map(mean).collect();
            arg_max(members, |client| -geometry.metric().distance(point(client), &centroid))
        };
        let delegates: Vec<usize> = (0..clients).step_by(cell).map(most_central).collect();

        let mut weights = vec![BTreeMap::<usize, f64>::new(); whole.group_count()];
        for member in &whole.weights.memberships {
            *weights[member.group as usize].entry(member.client as usize / cell).or_default() +=
                member.weight;
        }
        let mut groups = Groups::new();
        for group in weights {
            let (members, weights): (Vec<usize>, Vec<f64>) = group.into_iter().unzip();
            groups.push(None, &members, Some(&weights)).ok()?;
        }
        let positions: Vec<usize> = delegates.iter().map(|&client| whole.clients[client]).collect();
        let space = whole.instance.space().select_clients(&positions).ok()?;
        let instance = Instance::new(space, groups, whole.k(), whole.instance.z()).ok()?;
        Some(Self { instance, cell, delegates })
    }
}

impl<'a> Coarse<'a> {
    pub fn new(whole: &'a Problem<'a>, sample: &'a Sample) -> Self {
        let clients = (0..sample.delegates.len()).collect();
        let problem = Problem::in_order(&sample.instance, clients, whole.open, whole.free.clone());
        Self { problem, whole, cell: sample.cell, delegates: &sample.delegates }
    }

    pub fn cell_of(&self, client: usize) -> usize {
        client / self.cell
    }

    /// The client of the whole problem that stands for this one.
    pub fn delegate_of(&self, client: usize) -> usize {
        self.delegates[self.cell_of(client)]
    }
}
