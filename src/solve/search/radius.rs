//! The search when every group has one member, so that the cost is a weighted radius.
//!
//! It bisects on the radius. Each radius is a covering problem, which is posed on a few clients
//! only: centres that cover those but not the rest add the worst of the rest.

use rand_chacha::ChaCha8Rng;

use super::aim::{Aim, lower_bound};
use super::control::{Control, Stream};
use super::effort::Effort;
use super::node::Setting;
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
    /// A tree ended with no verdict, for lack of time or of precision. More effort would not help.
    stuck: bool,
}

pub(super) fn search(setting: Setting<'_>, depth: Depth, best: Solution) -> (Solution, Proof) {
    let Setting { problem, control, aim, .. } = setting;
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
        random: control.random(Stream::Restarts),
        effort: 1,
        stuck: false,
    };
    search.add_clients(&search.best.centers.clone(), 0.0);
    while !search.is_over() {
        search.bisect(depth);
        if depth != Depth::Tree || search.stuck {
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
        // Only the ceiling can end the search. The other radii improve the bound on the way.
        let effort = if radius < self.ceiling() { self.effort.div_ceil(8) } else { self.effort };
        let (aim, mut centers) = (Aim::Cover(radius), self.best.centers.clone());
        while !aim.is_met(self.best.cost) {
            let part = self.problem.restricted(&self.clients);
            let limits = Region::whole(&part).limits(&part, radius);
            let moves = self.clients.len().saturating_mul(3 + effort / 4);
            let mut found =
                cover::find(&part, (&centers, &limits), moves, &mut self.random, self.control);
            if found.is_none() && depth != Depth::Centers && !self.control.must_stop() {
                found = self.branch(&part, part.solution(centers), radius, effort);
            }
            match found {
                Some(found) if self.add_clients(&found, radius) => centers = found,
                _ => break,
            }
        }
        self.refuted >= radius || aim.is_met(self.best.cost)
    }

    /// Grows a tree of about so many nodes. Keeps its proof if it refutes the radius, and returns
    /// its centres if they cover the part.
    fn branch(
        &mut self,
        part: &Problem<'_>,
        start: Solution,
        radius: f64,
        nodes: usize,
    ) -> Option<Vec<usize>> {
        let aim = Aim::Cover(radius);
        let setting = Setting { problem: part, coarse: None, control: self.control, aim };
        let mut tree = Tree::new(setting, start, Effort::COVER, |_, _| ());
        while tree.examined < nodes && tree.grow() {}
        if tree.is_refuted() {
            self.refuted = radius;
            self.proof = Proof::new(lower_bound(radius, self.integral), tree.steps(0.0));
            return None;
        }
        let covers = aim.is_met(tree.best.cost);
        self.stuck |= !covers && tree.examined < nodes;
        covers.then_some(tree.best.centers)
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
