//! The LP relaxation: open a fraction y(f) of each candidate, k in all, and serve each client
//! from what is open, so that the largest group cost is least.
//!
//! The n·m assignment variables are projected out. Given y, a client with pair costs c pays the
//! largest, over levels D, of D − Σ y(f)·max(0, D − c(f)). Each level is a row, and rows are added
//! until y pays what the LP says. That takes a few for each client.

use std::collections::BTreeSet;

use good_lp::solvers::clarabel::clarabel;
use good_lp::{
    Constraint, DualValues, Expression, ProblemVariables, Solution, SolutionWithDual, SolverModel,
    Variable, variable,
};
use itertools::Itertools;

use crate::certificate::solution::Proof;
use crate::instance::Instance;
use crate::solve::run::Run;
use crate::solve::search;

/// The LP is solved up to so many client-candidate pairs or memberships, and so many clients,
/// candidates or groups. Clarabel cannot be stopped while it sets up a larger one.
const MAX_PAIRS: usize = 100_000;
const MAX_SIDE: usize = 2000;
/// The relative accuracy that is asked of the LP's value.
const TOLERANCE: f64 = 1e-4;
/// A client counts as served once this little of it is left.
const UNSERVED: f64 = 1e-6;
/// Every round gives a valid bound, so the last may be kept.
const MAX_ROUNDS: usize = 30;
/// No level is more than this many times a known solution's cost, to keep the LP well scaled.
const LEVEL_CAP: f64 = 1e4;

/// A fractional solution, and the bound that its duals give.
pub(in crate::solve) struct Relaxation {
    /// y(f) for each candidate.
    pub opening: Vec<f64>,
    pub proof: Proof,
}

/// Solves the LP, unless it is trivial or too large, time runs out, or the solver fails.
/// `centers` are some good k centres.
pub(in crate::solve) fn relax(
    instance: &Instance,
    centers: &[usize],
    run: &Run<'_>,
) -> Option<Relaxation> {
    let (k, clients, candidates) =
        (instance.k(), instance.client_count(), instance.candidate_count());
    let memberships: usize = instance.groups().iter().map(|group| group.members().len()).sum();
    if clients.max(candidates).max(instance.groups().len()) > MAX_SIDE
        || (clients * candidates).max(memberships) > MAX_PAIRS
    {
        return None;
    }
    if instance.cost(centers) == 0.0 || k == candidates || k == run.options.open.len() {
        return None;
    }
    run.announce("solving the LP");
    let mut model = Model::new(instance, centers);
    let mut latest = None;
    for _ in (0..MAX_ROUNDS).take_while(|_| run.cut_short().is_none()) {
        let Some((value, relaxation)) = model.solve(run) else { break };
        if !model.add_levels(&latest.insert(relaxation).opening, value) {
            break;
        }
    }
    latest
}

/// A client's candidates with their costs, nearest first.
pub(super) fn ranking(instance: &Instance, client: usize) -> Vec<(usize, f64)> {
    let costs = (0..instance.candidate_count()).map(|f| (f, instance.pair_cost(client, f)));
    costs.sorted_by(|a, b| a.1.total_cmp(&b.1)).collect()
}

/// What it costs to serve a client from the nearest of what is open, and the rank of the last
/// candidate that takes part.
pub(super) fn fractional_cost(ranking: &[(usize, f64)], opening: &[f64]) -> (f64, usize) {
    let (mut cost, mut unserved) = (0.0, 1.0_f64);
    for (rank, &(candidate, pair_cost)) in ranking.iter().enumerate() {
        let served = unserved.min(opening[candidate]);
        cost += served * pair_cost;
        unserved -= served;
        if unserved <= UNSERVED {
            return (cost, rank);
        }
    }
    (cost, ranking.len() - 1)
}

struct Client {
    ranking: Vec<(usize, f64)>,
    /// The ranks whose costs are its levels.
    levels: BTreeSet<usize>,
    /// Its largest weight in any group.
    weight: f64,
}

struct Model<'a> {
    instance: &'a Instance,
    clients: Vec<Client>,
    /// The cost that is 1 in the LP: about one client's share of the optimum.
    unit: f64,
    cap: f64,
}

impl<'a> Model<'a> {
    /// The first levels lie around what each client pays under `centers`.
    fn new(instance: &'a Instance, centers: &[usize]) -> Self {
        let client = |client| {
            let ranking = ranking(instance, client);
            let paid = ranking.iter().position(|(f, _)| centers.contains(f)).unwrap_or(0);
            let levels = [0, paid / 2, paid + 1, 2 * paid + 4].map(|it| it.min(ranking.len() - 1));
            Client { ranking, levels: levels.into(), weight: 0.0 }
        };
        let mut clients = (0..instance.client_count()).map(client).collect_vec();
        for (member, weight) in instance.groups().iter().flat_map(|group| group.iter()) {
            clients[member].weight = clients[member].weight.max(weight);
        }
        let largest_group = instance.groups().iter().map(|group| group.members().len()).max();
        let cost = instance.cost(centers);
        Self {
            instance,
            clients,
            unit: cost / largest_group.unwrap_or(1) as f64,
            cap: LEVEL_CAP * cost,
        }
    }

    /// The LP's value and its solution.
    fn solve(&self, run: &Run<'_>) -> Option<(f64, Relaxation)> {
        let open = &run.options.open;
        let mut variables = ProblemVariables::new();
        let opening = (0..self.instance.candidate_count())
            .map(|candidate| variables.add(variable().min(u8::from(open.contains(&candidate)))))
            .collect_vec();
        // For each client, its largest weight times its cost.
        let costs = variables.add_vector(variable(), self.clients.len());
        let worst = variables.add(variable());
        let budget = opening.iter().sum::<Expression>().eq(self.instance.k() as f64);
        let mut problem = clarabel(variables.minimise(worst)).with(budget);
        if let Some(time) = run.remaining() {
            problem.settings().time_limit(time.as_secs_f64());
        }
        let groups =
            self.group_rows(&costs, worst).map(|row| problem.add_constraint(row)).collect_vec();
        let mut levels = Vec::new();
        for (position, client) in self.clients.iter().enumerate() {
            for &rank in &client.levels {
                let (level, row) = self.level_row(client, rank, costs[position], &opening);
                levels.push((position, level, problem.add_constraint(row)));
            }
        }

        let mut solution = problem.solve().ok()?;
        let value = solution.value(worst) * self.unit;
        let opening = opening.iter().map(|&y| solution.value(y).clamp(0.0, 1.0)).collect_vec();
        let duals = solution.compute_dual();
        let multipliers = groups.into_iter().map(|row| duals.dual(row)).collect_vec();
        // A client's price is the duals' mixture of its levels.
        let mut prices = vec![0.0; self.clients.len()];
        levels
            .into_iter()
            .for_each(|(client, level, row)| prices[client] += duals.dual(row) * level);
        let proof = search::proof_from_duals(self.instance, open, &multipliers, &prices);
        opening.iter().all(|y| y.is_finite()).then_some((value, Relaxation { opening, proof }))
    }

    fn group_rows(&self, costs: &[Variable], worst: Variable) -> impl Iterator<Item = Constraint> {
        self.instance.groups().iter().map(move |group| {
            let members = group.iter().filter(|&(_, weight)| weight > 0.0);
            let terms = members.map(|(p, weight)| weight / self.clients[p].weight * costs[p]);
            Expression::from(worst).geq(terms.sum::<Expression>())
        })
    }

    /// The level, times the client's weight, and its row.
    fn level_row(
        &self,
        client: &Client,
        rank: usize,
        cost: Variable,
        opening: &[Variable],
    ) -> (f64, Constraint) {
        let level = (client.weight * client.ranking[rank].1).min(self.cap);
        let savings =
            client.ranking[..rank].iter().map(|&(f, pair)| (f, level - client.weight * pair));
        let terms =
            savings.filter(|it| it.1 > 0.0).map(|(f, saving)| saving / self.unit * opening[f]);
        (level, (terms.sum::<Expression>() + cost).geq(level / self.unit))
    }

    /// Adds the level at which `opening` serves each member of a group that pays more than
    /// `value`. False if there is none to add.
    fn add_levels(&mut self, opening: &[f64], value: f64) -> bool {
        let served = self.clients.iter().map(|client| fractional_cost(&client.ranking, opening));
        let (costs, ranks): (Vec<_>, Vec<_>) = served.unzip();
        let groups = self.instance.groups().iter();
        let underpaid = groups.filter(|group| group.cost(&costs) > value * (1.0 + TOLERANCE));
        let mut added = false;
        for &member in underpaid.flat_map(|group| group.members()) {
            added |= self.clients[member].levels.insert(ranks[member]);
        }
        added
    }
}
