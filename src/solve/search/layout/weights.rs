//! The groups' weights, in the search's order of the clients.

use super::tile::{LANES, PerClient, Tile};
use crate::instance::Instance;

/// Up to this many groups, a full row of weights for each is faster than a list of members.
const MOST_DENSE_GROUPS: usize = 8;

/// One client's positive weight in one group.
#[derive(Clone, Copy)]
pub(crate) struct Membership {
    pub client: u32,
    pub group: u32,
    pub weight: f64,
}

pub(crate) struct Weights {
    /// The instance's position of each group that has weight on these clients.
    pub groups: Vec<usize>,
    /// Ordered by client.
    pub memberships: Vec<Membership>,
    /// Where each lane's client starts in `memberships`, and then where the last one ends.
    starts: Vec<usize>,
    /// Positions in `memberships`, ordered by group.
    pub by_group: Vec<usize>,
    /// Where each group starts in `by_group`, and then where the last one ends.
    group_starts: Vec<usize>,
    /// Each client's largest weight; 0 in the lanes that only fill the last tile.
    pub heaviest: Vec<Tile>,
    /// A row for each group, or none if there are many.
    rows: Vec<Vec<Tile>>,
}

impl Weights {
    pub fn new(instance: &Instance, clients: &[usize]) -> Self {
        let tiles = clients.len().div_ceil(LANES);
        let (groups, listed) = list_by_group(instance, clients);
        let mut starts = vec![0; tiles * LANES + 1];
        listed.iter().for_each(|member| starts[member.client as usize + 1] += 1);
        (1..starts.len()).for_each(|client| starts[client] += starts[client - 1]);

        let start = |group| listed.partition_point(|member| (member.group as usize) < group);
        let group_starts = (0..=groups.len()).map(start).collect();

        let (mut next, mut memberships) = (starts.clone(), listed.clone());
        let mut by_group = Vec::with_capacity(listed.len());
        let mut heaviest = vec![Tile::ZERO; tiles];
        let dense = if groups.len() <= MOST_DENSE_GROUPS { groups.len() } else { 0 };
        let mut rows = vec![vec![Tile::ZERO; tiles]; dense];
        for member in listed {
            let client = member.client as usize;
            memberships[next[client]] = member;
            by_group.push(next[client]);
            next[client] += 1;
            *heaviest.at_mut(client) = heaviest.at(client).max(member.weight);
            if let Some(row) = rows.get_mut(member.group as usize) {
                *row.at_mut(client) = member.weight;
            }
        }
        Self { groups, memberships, starts, by_group, group_starts, heaviest, rows }
    }

    /// A group's members, in the order of the instance's list.
    pub fn members(&self, group: usize) -> impl ExactSizeIterator<Item = Membership> + Clone {
        let positions = &self.by_group[self.group_starts[group]..self.group_starts[group + 1]];
        positions.iter().map(|&position| self.memberships[position])
    }

    /// A client's memberships, as positions in `memberships`.
    #[inline(always)]
    pub fn of_client(&self, client: usize) -> std::ops::Range<usize> {
        self.starts[client]..self.starts[client + 1]
    }

    /// The most groups that one client is in.
    pub fn overlap(&self) -> usize {
        self.starts.windows(2).map(|ends| ends[1] - ends[0]).max().unwrap_or(0)
    }

    /// Sets each client's entry to Σ_g multiplier(g)·w_g(p).
    #[inline(always)]
    pub fn blend(&self, multipliers: &[f64], blended: &mut [Tile]) {
        blended.fill(Tile::ZERO);
        for (row, &multiplier) in self.rows.iter().zip(multipliers) {
            for (sum, &weights) in blended.iter_mut().zip(row) {
                *sum += weights * multiplier;
            }
        }
        if self.rows.is_empty() && !multipliers.is_empty() {
            for member in &self.memberships {
                *blended.at_mut(member.client as usize) +=
                    member.weight * multipliers[member.group as usize];
            }
        }
    }

    /// Sets each group's entry to Σ_p w_g(p)·value(p).
    #[inline(always)]
    pub fn sum_by_group(&self, values: &[Tile], sums: &mut [f64]) {
        for (row, sum) in self.rows.iter().zip(sums.iter_mut()) {
            let mut total = Tile::ZERO;
            for (&weights, &values) in row.iter().zip(values) {
                total += weights * values;
            }
            *sum = total.sum();
        }
        if self.rows.is_empty() {
            sums.fill(0.0);
            for member in &self.memberships {
                sums[member.group as usize] += member.weight * values.at(member.client as usize);
            }
        }
    }
}

/// The groups with weight on `clients`, and their memberships, both renumbered.
fn list_by_group(instance: &Instance, clients: &[usize]) -> (Vec<usize>, Vec<Membership>) {
    let mut renumbered = vec![None; instance.client_count()];
    (0..).zip(clients).for_each(|(new, &old)| renumbered[old] = Some(new));
    let (mut groups, mut listed) = (Vec::new(), Vec::new());
    for (position, members) in instance.groups().iter().enumerate() {
        let (group, before) = (groups.len() as u32, listed.len());
        listed.extend(members.iter().filter(|&(_, weight)| weight > 0.0).filter_map(
            |(client, weight)| Some(Membership { client: renumbered[client]?, group, weight }),
        ));
        if listed.len() > before {
            groups.push(position);
        }
    }
    (groups, listed)
}
