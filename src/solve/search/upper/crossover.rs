//! Takes each part of space from whichever of two solutions serves it better.
//!
//! With many centres, two good solutions differ in separate places. A *part* is a set of sites that
//! only one of them uses, closed under sharing a client. Parts can be exchanged independently, as
//! long as the number of centres comes out the same.

use super::neighbors::Neighbors;

/// The exchanged parts may change the number of centres by this much along the way.
const MOST_IMBALANCE: usize = 16;

#[derive(Default)]
struct Part {
    sites: Vec<usize>,
    /// How the cost and the number of centres change if the part is taken from the other solution.
    change: f64,
    growth: isize,
}

/// Moves to `other`'s choice in the parts where that lowers the weighted sum of the costs most.
pub(super) fn absorb(neighbors: &Neighbors, weights: &[f64], open: &mut [bool], other: &[bool]) {
    let mut leaders: Vec<usize> = (0..open.len()).collect();
    let mut changes = vec![0.0; open.len()];
    for (client, weight) in weights.iter().enumerate() {
        let [mine, theirs] = [&*open, other].map(|open| neighbors.two_nearest(client, open)[0]);
        let sites = [mine.0, theirs.0].into_iter().flatten().map(|site| site as usize);
        let differing = sites.filter(|&site| open[site] != other[site]);
        let joined = differing.reduce(|a, b| {
            let (a, b) = (leader(&mut leaders, a), leader(&mut leaders, b));
            leaders[a] = b;
            b
        });
        if let Some(site) = joined {
            changes[site] += weight * (theirs.1 - mine.1);
        }
    }
    let mut parts = std::collections::BTreeMap::<usize, Part>::new();
    for site in (0..open.len()).filter(|&site| open[site] != other[site]) {
        let part = parts.entry(leader(&mut leaders, site)).or_default();
        part.sites.push(site);
        part.change += changes[site];
        part.growth += if other[site] { 1 } else { -1 };
    }
    let parts: Vec<Part> = parts.into_values().collect();
    for part in best_balanced(&parts) {
        part.sites.iter().for_each(|&site| open[site] = other[site]);
    }
}

fn leader(leaders: &mut [usize], mut site: usize) -> usize {
    while leaders[site] != site {
        leaders[site] = leaders[leaders[site]];
        site = leaders[site];
    }
    site
}

/// The parts with the least total change among those whose growths add up to 0.
fn best_balanced(parts: &[Part]) -> Vec<&Part> {
    const WIDTH: usize = 2 * MOST_IMBALANCE + 1;
    let without = |level: usize, part: &Part| level.checked_add_signed(-part.growth);
    // For each number of parts and each total growth, the least total change.
    let mut least = vec![[f64::INFINITY; WIDTH]];
    least[0][MOST_IMBALANCE] = 0.0;
    for (at, part) in parts.iter().enumerate() {
        let taking = |level| Some(least[at].get(without(level, part)?)? + part.change);
        let row = std::array::from_fn(|l| taking(l).unwrap_or(f64::INFINITY).min(least[at][l]));
        least.push(row);
    }
    let (mut level, mut taken) = (MOST_IMBALANCE, Vec::new());
    for (at, part) in parts.iter().enumerate().rev() {
        if least[at + 1][level] < least[at][level] {
            level = level.wrapping_add_signed(-part.growth);
            taken.push(part);
        }
    }
    taken
}
