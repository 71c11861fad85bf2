//! Looks for a step `derive`: a surface on which the claim is tight, and off which it gains room.

mod surfaces;

use itertools::Itertools;

use super::{Role, Site};
use crate::certificate::proof::{Derive, Step};
use crate::check::proof::derive::problems;
use crate::claim::{Node, Op, Problem, Unary};
use crate::exact::Rational;
use crate::prove::numeric::glance;

/// How many derivatives may be taken of each other.
const MAX_NESTING: usize = 3;
/// The most surfaces whose problems are searched.
const MAX_SEARCHED: usize = 3;
const MAX_SIZE: usize = 2000;

/// Proposes surfaces, given each variable that is free with its node.
type Surfaces = fn(&Site<'_>, &[(usize, Node)]) -> Vec<Derive>;

pub(super) fn attempt(site: &Site<'_>) -> Option<Vec<Step>> {
    from(site, |site, variables| {
        [surfaces::linear(site, variables), surfaces::products(site, variables)].concat()
    })
}

pub(super) fn from_product(site: &Site<'_>) -> Option<Vec<Step>> {
    from(site, surfaces::products)
}

fn from(site: &Site<'_>, surfaces: Surfaces) -> Option<Vec<Step>> {
    let problem = site.problem();
    let [denial] = &problem.facts[problem.assumptions..] else { return None };
    if !site.is_troubled || site.nesting.lemmas >= MAX_NESTING || problem.size() > MAX_SIZE {
        return None;
    }
    let live = problem.live([denial.node]);
    let variable = |(node, op): (usize, &Op<Rational>)| match *op {
        Op::Variable(index) if live[node] && !site.region.is_fixed(index) => Some((index, node)),
        _ => None,
    };
    let variables = problem.tape.iter().enumerate().filter_map(variable).collect_vec();
    let distinct = surfaces(site, &variables)
        .into_iter()
        .unique_by(|it| (it.variable, it.above, it.surface.clone()));
    // A strict claim that is tight on the surface must keep off it.
    let strictness = [false, true].into_iter().take(1 + usize::from(!denial.strict));
    let steps = distinct.cartesian_product(strictness);
    let affordable = steps.take_while(|_| site.has_budget());
    let plans = affordable
        .filter_map(|(step, strict)| Plan::new(site, problem, Derive { strict, ..step }, true));
    let mut best = plans
        .sorted_by_key(|plan| (plan.rank, plan.children.last().map(difficulty)))
        .take(MAX_SEARCHED);
    best.find_map(|plan| plan.search(site).filter(|steps| site.accepts(steps)))
}

/// A function that occurs twice, as log a does in the derivative of aᵛ, counts twice.
fn difficulty(problem: &Problem<Rational>) -> (usize, usize) {
    let mut functions: Vec<usize> = Vec::new();
    for op in &problem.tape {
        let own = usize::from(matches!(op, Op::Unary(Unary::Function(_), _)));
        functions.push(op.operands().map(|a| functions[a]).fold(own, usize::saturating_add));
    }
    (problem.facts.last().map_or(0, |denial| functions[denial.node]), problem.size())
}

/// A step in none of whose children a solution has turned up.
struct Plan {
    step: Derive,
    children: Vec<Problem<Rational>>,
    /// The plan for the first child, if that is the other side of the surface.
    mirror: Option<Box<Plan>>,
    /// 0 if the facts leave the variable no room, so that the step only substitutes its value. Else 1
    /// if the claim is tight all over the surface, or 2.
    rank: u8,
}

impl Plan {
    fn new(
        site: &Site<'_>,
        problem: &Problem<Rational>,
        step: Derive,
        may_mirror: bool,
    ) -> Option<Self> {
        site.spend(2);
        let (region, job) = (site.region, site.job);
        let children = problems(problem, &region.exact(), &step).ok()?;
        let [other_side, rest @ .., on_surface, slope] = &children[..] else { return None };
        let has_room = glance::tightness(on_surface, region, job)?;
        if [slope].into_iter().chain(rest).any(|child| glance::is_solvable(child, region, job)) {
            return None;
        }
        let mut mirror = None;
        if may_mirror && glance::has_points(other_side, region, job) {
            let step = Derive { above: !step.above, ..step.clone() };
            mirror = Some(Self::new(site, other_side, step, false)?.into());
        }
        let rank = if mirror.is_some() || glance::has_points(slope, region, job) {
            1 + has_room
        } else {
            0
        };
        Some(Self { step: Derive { children: children.len(), ..step }, children, mirror, rank })
    }

    fn search(mut self, site: &Site<'_>) -> Option<Vec<Step>> {
        let other_side = self.children.remove(0);
        let role = if self.rank == 0 { Role::Rewriting } else { Role::Lemma };
        // The last two are the likeliest to fail.
        let mut subtrees: Vec<_> = self
            .children
            .into_iter()
            .rev()
            .map(|child| site.search(child, role))
            .collect::<Option<_>>()?;
        subtrees.push(
            self.mirror.map_or_else(|| site.search(other_side, role), |plan| plan.search(site))?,
        );
        Some(
            [Step::Derive(self.step)]
                .into_iter()
                .chain(subtrees.into_iter().rev().flatten())
                .collect(),
        )
    }
}
