//! The LP relaxation: open a fraction y(f) of each candidate, k in all, and serve each client
//! from what is open, so that the largest group cost is least.
//!
//! Few of the n·m assignment variables matter. Each client gets one for each of its nearest
//! candidates, and one that stands for all the others at the cost of the nearest of them. That
//! is a relaxation too, and the lists grow until it has the full LP's value.

use good_lp::constraint::ConstraintReference;
use good_lp::solvers::clarabel::clarabel;
use good_lp::{
    DualValues, Expression, ProblemVariables, Solution, SolutionWithDual, SolverModel, Variable,
    variable,
};
use itertools::Itertools;

use crate::certificate::solution::Proof;
use crate::instance::Instance;
use crate::solve::run::Run;
use crate::solve::search;

/// The most client-candidate pairs for which the LP is solved.
const MAX_PAIRS: usize = 100_000;
/// The relative accuracy that is asked of the LP's value.
const TOLERANCE: f64 = 1e-5;
/// No pair costs more than this many times a known solution, to keep the LP well scaled.
const COST_CAP: f64 = 1e4;

/// A fractional solution, and the bound that its duals give.
pub(in crate::solve) struct Relaxation {
    /// y(f) for each candidate.
    pub opening: Vec<f64>,
    pub proof: Proof,
}

/// Solves the LP, unless it is trivial or too large, time runs out, or the solver fails.
/// `known_cost` is the cost of some k centres.
pub(in crate::solve) fn relax(
    instance: &Instance,
    known_cost: f64,
    run: Run<'_>,
) -> Option<Relaxation> {
    let (k, candidates) = (instance.k(), instance.candidate_count());
    let trivial = known_cost == 0.0 || k == candidates || k == run.options.open.len();
    if trivial || instance.client_count().saturating_mul(candidates) > MAX_PAIRS {
        return None;
    }
    run.announce("solving the LP");
    let mut model = Model::new(instance, known_cost);
    let mut latest = None;
    while run.cut_short().is_none()
        && let Some((value, relaxation)) = model.solve(run)
    {
        let exact = !model.lengthen_lists(&relaxation.opening, value);
        latest = Some(relaxation);
        if exact {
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

/// What it costs to serve a client from the nearest of what is open, and how many candidates
/// that takes.
pub(super) fn fractional_cost(ranking: &[(usize, f64)], opening: &[f64]) -> (f64, usize) {
    let (mut cost, mut unserved) = (0.0, 1.0_f64);
    for (rank, &(candidate, pair_cost)) in ranking.iter().enumerate() {
        let served = unserved.min(opening[candidate]);
        cost += served * pair_cost;
        unserved -= served;
        if unserved <= TOLERANCE / 10.0 {
            return (cost, rank + 1);
        }
    }
    (cost, ranking.len())
}

struct Client {
    ranking: Vec<(usize, f64)>,
    /// How many of the ranking have a variable of their own.
    listed: usize,
    /// Its largest weight in any group.
    weight: f64,
}

struct Model<'a> {
    instance: &'a Instance,
    clients: Vec<Client>,
    known_cost: f64,
    /// The cost that is 1 in the LP: about one client's share of the optimum.
    unit: f64,
}

/// An LP in the making.
struct Rows {
    variables: ProblemVariables,
    opening: Vec<Variable>,
    /// For each client, its largest weight times its cost.
    costs: Vec<Variable>,
    served: Vec<good_lp::Constraint>,
    others: Vec<good_lp::Constraint>,
}

impl<'a> Model<'a> {
    fn new(instance: &'a Instance, known_cost: f64) -> Self {
        let candidates = instance.candidate_count();
        let listed = (2 * candidates / instance.k()).max(16).min(candidates);
        let client = |client| Client { ranking: ranking(instance, client), listed, weight: 0.0 };
        let mut clients = (0..instance.client_count()).map(client).collect_vec();
        for (member, weight) in instance.groups().iter().flat_map(|group| group.iter()) {
            clients[member].weight = clients[member].weight.max(weight);
        }
        let largest_group = instance.groups().iter().map(|group| group.members().len()).max();
        let unit = known_cost / largest_group.unwrap_or(1) as f64;
        Self { instance, clients, known_cost, unit }
    }

    /// The LP's value and its solution.
    fn solve(&self, run: Run<'_>) -> Option<(f64, Relaxation)> {
        let Rows { mut variables, opening, costs, served, others } = self.rows(&run.options.open);
        let worst = variables.add(variable());
        let mut problem = clarabel(variables.minimise(worst)).with_all(others);
        if let Some(time) = run.remaining() {
            problem.settings().time_limit(time.as_secs_f64());
        }
        let served = served.into_iter().map(|row| problem.add_constraint(row)).collect_vec();
        let groups = self.instance.groups().iter().map(|group| {
            let members = group.iter().filter(|&(_, weight)| weight > 0.0);
            let terms = members.map(|(p, weight)| weight / self.clients[p].weight * costs[p]);
            problem.add_constraint(Expression::from(worst).geq(terms.sum::<Expression>()))
        });
        let groups = groups.collect_vec();

        let mut solution = problem.solve().ok()?;
        let value = solution.value(worst) * self.unit;
        let opening = opening.iter().map(|&y| solution.value(y).clamp(0.0, 1.0)).collect_vec();
        let duals = solution.compute_dual();
        let scaled = |rows: Vec<ConstraintReference>, scale: f64| {
            rows.into_iter().map(|row| scale * duals.dual(row)).collect_vec()
        };
        let (multipliers, prices) = (scaled(groups, 1.0), scaled(served, self.unit));
        let proof =
            search::proof_from_duals(self.instance, &run.options.open, &multipliers, &prices);
        opening.iter().all(|y| y.is_finite()).then_some((value, Relaxation { opening, proof }))
    }

    /// Every row but the groups'.
    fn rows(&self, open: &[usize]) -> Rows {
        let mut variables = ProblemVariables::new();
        let least = |candidate| f64::from(u8::from(open.contains(&candidate)));
        let opening = (0..self.instance.candidate_count())
            .map(|candidate| variables.add(variable().min(least(candidate))))
            .collect_vec();
        let costs = variables.add_vector(variable(), self.clients.len());
        let mut others = vec![opening.iter().sum::<Expression>().leq(self.instance.k() as f64)];
        let mut served = Vec::new();
        for (client, &cost) in self.clients.iter().zip(&costs) {
            let (mut total, mut paid) = (Expression::default(), Expression::default());
            for (rank, &(candidate, pair)) in
                client.ranking.iter().enumerate().take(client.listed + 1)
            {
                let share = variables.add(variable().min(0));
                total += share;
                paid += (client.weight * pair).min(COST_CAP * self.known_cost) / self.unit * share;
                if rank < client.listed {
                    others.push(Expression::from(share).leq(opening[candidate]));
                }
            }
            served.push(total.eq(1));
            others.push(paid.eq(cost));
        }
        Rows { variables, opening, costs, served, others }
    }

    /// Lengthens the lists that `opening` outruns. False if that could not raise the `value`.
    fn lengthen_lists(&mut self, opening: &[f64], value: f64) -> bool {
        let served = self.clients.iter().map(|client| fractional_cost(&client.ranking, opening));
        let (costs, reaches): (Vec<_>, Vec<_>) = served.unzip();
        if self.instance.groups().iter().all(|it| it.cost(&costs) <= value * (1.0 + TOLERANCE)) {
            return false;
        }
        let mut lengthened = false;
        for (client, reach) in self.clients.iter_mut().zip(reaches) {
            if reach > client.listed && client.weight > 0.0 {
                client.listed = reach.max(2 * client.listed).min(client.ranking.len());
                lengthened = true;
            }
        }
        lengthened
    }
}
