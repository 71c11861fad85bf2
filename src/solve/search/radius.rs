//! The search when every group has one member, so that the cost is a weighted radius.
//!
//! It bisects on the radius. Each radius is a covering problem, which is posed on a few clients
//! only: centres that cover those but not the rest add the worst of the rest.

use rand_chacha::ChaCha8Rng;

use super::aim::{Aim, lower_bound};
use super::control::Control;
use super::node::Effort;
use super::order::arg_max;
use super::problem::{Problem, Solution};
use super::region::Region;
use super::tile::PerClient;
use super::tree::Tree;
use super::{Depth, Progress, cover};
use crate::certificate::solution::Proof;

/// Bisection ends when its interval is this fraction of the radius.
const NARROW: f64 = 0.01;

struct Search<'a> {
    problem: &'a Problem<'a>,
    control: &'a Control<'a>,
    aim: Aim,
    integral: bool,
    best: Solution,
    /// The largest radius that has been refuted, and the proof.
    refuted: f64,
    proof: Proof,
    /// The clients of the covering problems.
    clients: Vec<usize>,
    random: ChaCha8Rng,
    /// The most nodes for one covering problem. The local search gets moves in proportion.
    effort: usize,
}

pub(super) fn search(
    problem: &Problem<'_>,
    control: &Control<'_>,
    (aim, depth): (Aim, Depth),
    best: Solution,
) -> (Solution, Proof) {
    let integral = problem.instance.has_integer_costs();
    let mut search = Search {
        problem,
        control,
        aim,
        integral,
        best,
        refuted: if integral { -1.0 } else { 0.0 },
        proof: Proof::trivial(),
        clients: Vec::new(),
        random: control.random(u64::MAX),
        effort: 1,
    };
    search.add_clients(&search.best.centers.clone(), 0.0);
    while !search.is_over() {
        search.bisect(depth);
        if depth != Depth::Tree {
            break;
        }
        search.effort = search.effort.saturating_mul(4);
    }
    (search.best, search.proof)
}

impl Search<'_> {
    fn ceiling(&self) -> f64 {
        self.aim.ceiling(self.best.cost)
    }

    fn is_over(&self) -> bool {
        self.refuted >= self.ceiling()
            || self.aim.is_met(self.best.cost)
            || self.control.must_stop()
    }

    /// Brings each end as close as it can to the radii that the present effort cannot decide.
    fn bisect(&mut self, depth: Depth) {
        let (mut lowest_undecided, mut highest_undecided) = (f64::INFINITY, f64::NEG_INFINITY);
        while !self.is_over() {
            let (ceiling, floor) = (self.ceiling(), self.refuted.max(highest_undecided));
            let radius = if floor < ceiling {
                self.between(floor, ceiling).unwrap_or(ceiling)
            } else {
                let radius = self.between(self.refuted, lowest_undecided.min(ceiling));
                let Some(radius) = radius.filter(|_| depth != Depth::Centers) else { break };
                radius
            };
            if !self.decide(radius, depth) {
                lowest_undecided = lowest_undecided.min(radius);
                highest_undecided = highest_undecided.max(radius);
            }
            let lower_bound = self.proof.claimed_bound();
            self.control.report(Progress { cost: self.best.cost, lower_bound });
        }
    }

    /// A radius strictly inside an interval, unless that is narrow.
    fn between(&self, low: f64, high: f64) -> Option<f64> {
        let middle = if self.integral { ((low + high) / 2.0).floor() } else { (low + high) / 2.0 };
        (middle > low && high - low > NARROW * high).then_some(middle)
    }

    /// Finds centres within the radius or refutes it, and says whether it did either.
    fn decide(&mut self, radius: f64, depth: Depth) -> bool {
        let (aim, control) = (Aim::Cover(radius), self.control);
        let mut centers = self.best.centers.clone();
        while !aim.is_met(self.best.cost) {
            let part = self.problem.restricted(&self.clients);
            let limits = Region::whole(&part).limits(&part, radius);
            let moves = (3 * self.clients.len()).saturating_mul(self.effort);
            if let Some(found) =
                cover::find(&part, (&centers, &limits), moves, &mut self.random, control)
            {
                centers = found;
            } else if depth == Depth::Centers || control.must_stop() {
                return false;
            } else {
                let mut tree = Tree::new(
                    (&part, control, aim),
                    part.solution(centers),
                    Effort::COVER,
                    |_, _| (),
                );
                while tree.examined < self.effort && tree.grow() {}

                if tree.is_refuted() {
                    self.refuted = radius;
                    self.proof = Proof::new(lower_bound(radius, self.integral), tree.steps(0.0));
                    return true;
                } else if !aim.is_met(tree.best.cost) {
                    return false;
                }
                centers = tree.best.centers;
            }
            if !self.add_clients(&centers, radius) {
                break;
            }
        }
        aim.is_met(self.best.cost)
    }

    /// Offers the centres as a solution, and takes in the worst clients that they leave beyond the
    /// radius, at most one from each cell of space. False if there are none.
    fn add_clients(&mut self, centers: &[usize], radius: f64) -> bool {
        let (problem, count) = (self.problem, self.problem.clients.len());
        let mut costs = problem.client_costs(centers);
        costs.iter_mut().zip(&problem.weights.heaviest).for_each(|(cost, &w)| *cost = *cost * w);
        let cost = costs.iter().map(|tile| tile.largest()).fold(0.0, f64::max);
        self.best.improve(Solution { centers: centers.to_vec(), cost });

        self.clients.iter().for_each(|&client| *costs.at_mut(client) = 0.0);
        let width = count.div_ceil(4 * problem.k());
        let worst_in = |start| arg_max(start..count.min(start + width), |client| costs.at(client));
        let mut worst: Vec<usize> = (0..count).step_by(width).map(worst_in).collect();
        worst.retain(|&client| costs.at(client) > radius);
        worst.sort_by(|&a, &b| costs.at(b).total_cmp(&costs.at(a)));
        self.clients.extend(worst.iter().take(problem.k().max(4)));
        !worst.is_empty()
    }
}
