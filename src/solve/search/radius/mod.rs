//! The search when every group has one member, so that the cost is a weighted radius.
//!
//! It bisects on the radius. Each radius is a covering problem, which is posed on a few clients
//! only: centres that cover those but not the rest add the worst of the rest.

mod cover;
pub(super) mod tighten;

use rand_chacha::ChaCha8Rng;

use self::cover::Cover;
use self::tighten::Tightening;
use super::aim::{Aim, lower_bound};
use super::layout::order::arg_max;
use super::layout::problem::{Problem, Solution};
use super::layout::tile::{PerClient, Tile};
use super::lower::effort::Effort;
use super::lower::region::Region;
use super::lower::tree::Tree;
use super::options::Depth;
use super::setting::Setting;
use super::time::control::{Control, Stream};
use crate::certificate::solution::Proof;

/// Bisection ends when its interval is this fraction of the radius.
const NARROW: f64 = 0.01;

/// After a bisection with this effort, cuts and a local search on all the clients take over.
const LAST_EFFORT: usize = 1;

/// The most times that the root of one tree is posed.
const MOST_ROOTS: usize = 5;
/// A client that lacks more than this share of a centre tightens the relaxation.
const NOTABLE_LACK: f64 = 0.05;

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
        let hands_over = search.effort >= LAST_EFFORT && Tightening::fits(problem);
        if depth != Depth::Tree || search.stuck || hands_over {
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
            // Only the ceiling can end the search. The other radii improve the bound on the way.
            let effort = if radius < ceiling { self.effort.div_ceil(8) } else { self.effort };
            if !self.decide(radius, effort, depth) {
                lowest_undecided = lowest_undecided.min(radius);
                highest_undecided = highest_undecided.max(radius);
            }
            self.control.report(self.proof.claimed_bound(), self.best.cost);
        }
    }

    /// A radius strictly inside an interval, unless that is narrow.
    fn between(&self, low: f64, high: f64) -> Option<f64> {
        let middle = if self.integral { ((low + high) / 2.0).floor() } else { (low + high) / 2.0 };
        (middle > low && high - low > NARROW * high).then_some(middle)
    }

    /// Finds centres within the radius or refutes it, and says whether it did either.
    fn decide(&mut self, radius: f64, effort: usize, depth: Depth) -> bool {
        let (aim, mut centers) = (Aim::Cover(radius), self.best.centers.clone());
        while !aim.is_met(self.best.cost) {
            let part = self.problem.restricted(&self.clients);
            let limits = Region::whole(&part).limits(&part, radius);
            let moves = self.clients.len() * (3 + effort / 4);
            let cover = Cover::new(&part, (&centers, &[]), &limits, self.control);
            let mut found = cover.and_then(|mut cover| {
                cover.search(moves, &mut self.random, self.control).then(|| cover.centers(&part))
            });
            if found.is_none() && depth != Depth::Centers && !self.control.must_stop() {
                found = self.branch(centers, radius, effort);
            }
            match found {
                Some(found) if self.add_clients(&found, radius) => centers = found,
                _ => break,
            }
        }
        self.refuted >= radius || aim.is_met(self.best.cost)
    }

    /// Grows a tree of about so many nodes. Keeps its proof if it refutes the radius, and returns
    /// its centres if they cover the chosen clients.
    fn branch(&mut self, start: Vec<usize>, radius: f64, nodes: usize) -> Option<Vec<usize>> {
        let (aim, control) = (Aim::Cover(radius), self.control);
        let (mut part, mut tree);
        let mut rounds = 0;
        // A root is posed again while its fractional centres fail clients outside the part.
        loop {
            part = self.problem.restricted(&self.clients);
            let setting = Setting { problem: &part, coarse: None, control, aim };
            tree = Tree::new(setting, part.solution(start.clone()), Effort::COVER, |_, _| ());
            rounds += 1;
            if nodes == 1 || rounds == MOST_ROOTS || !self.add_underserved(tree.openings(), radius)
            {
                break;
            }
            drop(tree);
        }
        while tree.examined < nodes && tree.grow() {}
        if tree.is_refuted() {
            self.refuted = self.widened(&part, radius);
            self.proof = Proof::new(lower_bound(self.refuted, self.integral), tree.steps(0.0));
            return None;
        }
        let covers = aim.is_met(tree.best.cost);
        self.stuck |= !covers && tree.examined < nodes;
        covers.then_some(tree.best.centers)
    }

    /// The largest radius under which the part has the same pairs, and so the same proof.
    fn widened(&self, part: &Problem<'_>, radius: f64) -> f64 {
        let (whole, mut next) =
            (Region::whole(part), vec![Tile::splat(f64::INFINITY); part.tiles()]);
        let limits = whole.limits(part, radius);
        for candidate in whole.live() {
            if candidate % 64 == 0 && self.control.must_stop() {
                return radius;
            }
            let costs = part.client_costs(&[candidate]);
            for ((next, costs), &limits) in next.iter_mut().zip(costs).zip(&limits) {
                *next = costs.if_below(limits, *next, next.min(costs));
            }
        }
        let weighted = (0..part.clients.len()).map(|p| next.at(p) * part.weights.heaviest.at(p));
        let widest = part.proved_by(weighted.fold(self.best.cost, f64::min));
        (if self.integral { widest.floor() } else { widest }).min(self.ceiling()).max(radius)
    }

    /// Offers the centres as a solution, and takes in clients that they leave beyond the radius.
    fn add_clients(&mut self, centers: &[usize], radius: f64) -> bool {
        let mut costs = self.problem.client_costs(centers);
        costs
            .iter_mut()
            .zip(&self.problem.weights.heaviest)
            .for_each(|(cost, &w)| *cost = *cost * w);
        let cost = costs.iter().map(|tile| tile.largest()).fold(0.0, f64::max);
        self.best.improve(Solution { centers: centers.to_vec(), cost });
        self.add_worst(costs, radius)
    }

    /// Takes in clients that have less than a whole centre within the radius.
    fn add_underserved(&mut self, openings: &[(usize, f64)], radius: f64) -> bool {
        if openings.is_empty() {
            return false;
        }
        let limits = Region::whole(self.problem).limits(self.problem, radius);
        let mut lacks = vec![Tile::splat(1.0); limits.len()];
        for &(candidate, opening) in openings.iter().take_while(|_| !self.control.must_stop()) {
            let costs = self.problem.client_costs(&[candidate]);
            for ((lack, cost), &limit) in lacks.iter_mut().zip(costs).zip(&limits) {
                *lack += cost.if_below(limit, Tile::splat(-opening), Tile::ZERO);
            }
        }
        self.add_worst(lacks, NOTABLE_LACK)
    }

    /// Takes in the new clients whose scores are furthest above `allowed`, at most one from each
    /// cell of space. False if there are none.
    fn add_worst(&mut self, mut scores: Vec<Tile>, allowed: f64) -> bool {
        let (count, k) = (self.problem.clients.len(), self.problem.k());
        self.clients.iter().for_each(|&client| *scores.at_mut(client) = 0.0);
        let width = count.div_ceil(4 * k);
        let worst_in = |start| arg_max(start..count.min(start + width), |client| scores.at(client));
        let mut worst: Vec<usize> = (0..count).step_by(width).map(worst_in).collect();
        worst.retain(|&client| scores.at(client) > allowed);
        worst.sort_by(|&a, &b| scores.at(b).total_cmp(&scores.at(a)));
        self.clients.extend(worst.iter().take(k.max(4)));
        !worst.is_empty()
    }
}
