//! Finds the cuts that a fractional solution breaks most.
//!
//! Suppose that none of a group's few best candidates is open, and scale the other openings up to
//! make up for them. If the group then passes the ceiling, the costs at which its members complete
//! a whole centre are the worths of a broken cut.

use super::cut::Cut;
use crate::solve::search::layout::problem::Problem;
use crate::solve::search::layout::tile::{PerClient, Tile};
use crate::solve::search::time::control::Control;

/// A cut must lack this share of a centre.
const LEAST_LACK: f64 = 0.01;
/// Openings that add up to 1 less this count as a whole centre.
const SLACK: f64 = 0.02;

/// A used candidate.
struct Site {
    opening: f64,
    /// For each client.
    costs: Vec<Tile>,
}

/// At most one cut for each group, with how much it lacks.
pub(super) fn broken_cuts(
    problem: &Problem<'_>,
    openings: &[(usize, f64)],
    (ceiling, limits): (f64, &[Tile]),
    control: &Control<'_>,
) -> Vec<(f64, Cut)> {
    let (mut served, mut sites) = (vec![Tile::ZERO; limits.len()], Vec::new());
    for &(candidate, opening) in openings {
        let costs = problem.client_costs(&[candidate]);
        for ((served, cost), &limit) in served.iter_mut().zip(&costs).zip(limits) {
            *served += cost.if_below(limit, Tile::splat(opening), Tile::ZERO);
        }
        sites.extend((!problem.is_radius()).then_some(Site { opening, costs }));
    }
    let of_group = |group: usize| {
        let members = problem.weights.members(group).map(|member| member.client as usize);
        let lacks = members.clone().map(|client| (1.0 - served.at(client), Cut::Client(client)));
        let whole = (members.len() > 1).then(|| group_cut(problem, group, &sites, ceiling));
        lacks
            .chain(whole.flatten())
            .filter(|cut| cut.0 > LEAST_LACK)
            .max_by(|a, b| a.0.total_cmp(&b.0))
    };
    let groups =
        (0..problem.group_count()).take_while(|group| group % 64 != 0 || !control.must_stop());
    groups.filter_map(of_group).collect()
}

/// The cuts to start from, which ask for a centre a little beyond the ceiling from each group.
pub(super) fn first_cut(problem: &Problem<'_>, group: usize, ceiling: f64) -> Cut {
    let members = problem.weights.members(group);
    let weight: f64 = members.clone().map(|member| member.weight).sum();
    Cut::Group { group, worths: vec![1.2 * ceiling / weight; members.len()] }
}

fn group_cut(
    problem: &Problem<'_>,
    group: usize,
    sites: &[Site],
    ceiling: f64,
) -> Option<(f64, Cut)> {
    let members = problem.weights.members(group);
    let alone =
        |site: &Site| members.clone().map(|m| m.weight * site.costs.at(m.client as usize)).sum();
    let mut ranked: Vec<(f64, &Site)> = sites.iter().map(|site| (alone(site), site)).collect();
    ranked.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    let mut mass = 0.0;
    let last = ranked.iter().position(|(_, site)| {
        mass += site.opening;
        mass > 1.0 - SLACK
    })?;
    if ranked[last].0 <= ceiling {
        return None;
    }

    // The first sites hold a whole centre, so no member needs one that is dearer than all of those.
    let (mut near, mut ends) = (Vec::new(), vec![0]);
    for client in members.clone().map(|member| member.client as usize) {
        let costs = ranked.iter().map(|(_, site)| site.costs.at(client));
        let (dearest, start) = (costs.clone().take(last + 1).fold(0.0, f64::max), near.len());
        near.extend(costs.zip(0_usize..).filter(|&(cost, _)| cost <= dearest));
        near[start..].sort_unstable_by(|a: &(f64, usize), b| a.0.total_cmp(&b.0));
        ends.push(near.len());
    }

    let (mut best, mut needed) = (None::<(f64, Vec<f64>)>, 1.0 - SLACK);
    for left_out in 0..=last {
        let (mut worths, mut gains) = (Vec::with_capacity(members.len()), vec![0.0; ranked.len()]);
        let mut excess = -ceiling;
        for (member, ends) in members.clone().zip(ends.windows(2)) {
            let (near, mut mass) = (&near[ends[0]..ends[1]], 0.0);
            let completing = near.iter().position(|&(_, rank)| {
                mass += if rank < left_out { 0.0 } else { ranked[rank].1.opening };
                mass > needed
            });
            let at = completing.unwrap_or(near.len() - 1);
            let worth = near[at].0;
            near[..at]
                .iter()
                .for_each(|&(cost, rank)| gains[rank] += member.weight * (worth - cost));
            excess += member.weight * worth;
            worths.push(worth);
        }
        let shares =
            gains.iter().zip(&ranked).map(|(gain, r)| r.1.opening * (gain / excess).min(1.0));
        let lack = 1.0 - shares.sum::<f64>();
        if excess > 0.0 && best.as_ref().is_none_or(|best| lack >= best.0) {
            best = Some((lack, worths));
        }
        needed -= ranked[left_out].1.opening;
    }
    best.map(|(lack, worths)| (lack, Cut::Group { group, worths }))
}
