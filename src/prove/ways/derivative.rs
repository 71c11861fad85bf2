//! Looks for a step `derive`: a surface on which the claim is tight, and off which it gains room.

use itertools::Itertools;

use super::Site;
use crate::certificate::proof::{Derive, Postfix, Step};
use crate::check::proof::derive::problems;
use crate::claim::{Op, Problem};
use crate::exact::Rational;
use crate::prove::numeric::sample;

/// How many derivatives may be taken of each other.
const MAX_NESTING: usize = 3;
/// The most surfaces whose problems are searched.
const MAX_SEARCHED: usize = 3;
const MAX_SIZE: usize = 2000;

pub(super) fn attempt(site: &Site<'_>) -> Option<Vec<Step>> {
    let problem = site.problem();
    let [denial] = &problem.facts[problem.assumptions..] else { return either_denial(site) };
    if !site.is_troubled || site.nesting >= MAX_NESTING || problem.size() > MAX_SIZE {
        return None;
    }
    let (region, live) = (site.region.exact(), problem.live([denial.node]));
    let variable = |(node, op): (usize, &Op<Rational>)| match *op {
        Op::Variable(index) if live[node] && !site.region.is_fixed(index) => Some((index, node)),
        _ => None,
    };
    let variables = problem.tape.iter().enumerate().filter_map(variable).collect_vec();
    let mut plans = Vec::new();
    for mut step in surfaces(site, &variables) {
        // A strict claim that is tight on the surface must keep off it.
        for strict in [false, true].into_iter().take(1 + usize::from(!denial.strict)) {
            step.strict = strict;
            site.spend(4);
            let Ok(children) = problems(problem, &region, &step) else { continue };
            let [.., on_surface, _] = &children[..] else { continue };
            let Some(tightness) = sample::tightness(on_surface, site.region, site.job) else {
                continue;
            };
            if children[1..].iter().all(|child| !sample::is_solvable(child, site.region, site.job))
            {
                plans.push((
                    tightness,
                    Derive { children: children.len(), ..step.clone() },
                    children,
                ));
            }
        }
    }
    plans.sort_by_key(|(tightness, _, children)| (*tightness, children.last().map(Problem::size)));
    plans.into_iter().take(MAX_SEARCHED).find_map(|(_, step, children)| {
        // The last two are the likeliest to fail.
        let subtrees: Vec<_> = children
            .into_iter()
            .rev()
            .map(|child| (site.search)(child, site.region))
            .collect::<Option<_>>()?;
        let steps = [Step::Derive(step)]
            .into_iter()
            .chain(subtrees.into_iter().rev().flatten())
            .collect_vec();
        site.accepts(&steps).then_some(steps)
    })
}

/// A divisor is not zero if it has one sign, and that is a claim with one denial.
fn either_denial(site: &Site<'_>) -> Option<Vec<Step>> {
    let problem = site.problem();
    let denials = (problem.assumptions..problem.facts.len())
        .filter(|_| site.is_troubled && site.nesting < MAX_NESTING);
    denials.into_iter().find_map(|denial| {
        let kept = (0..problem.assumptions).chain([denial]).collect_vec();
        let weaker =
            crate::check::proof::restate::restate(problem, &site.region.exact(), &kept).ok()?;
        let steps = [vec![Step::Restate(kept)], (site.search)(weaker, site.region)?].concat();
        site.accepts(&steps).then_some(steps)
    })
}

/// The ends of the box, the tight points' coordinates and diagonals, and the linear assumptions.
fn surfaces(site: &Site<'_>, variables: &[(usize, usize)]) -> Vec<Derive> {
    let (problem, mut found) = (site.problem(), Vec::<Derive>::new());
    let mut add = |variable: usize, above: bool, surface: Vec<Postfix>| {
        if !found
            .iter()
            .any(|it| it.variable == variable && it.above == above && it.surface == surface)
        {
            found.push(Derive { variable, above, strict: false, children: 0, surface });
        }
    };
    for &(variable, node) in variables {
        let [lo, hi] = site.region.side(variable);
        for fact in &problem.facts[..problem.assumptions] {
            let Op::Sum(constant, terms) = &problem.tape[fact.node] else { continue };
            let Some((own, _)) = terms.iter().find(|term| term.1 == node) else { continue };
            let mut surface = vec![Postfix::Number((fact.bound.clone() - constant) / own)];
            for (c, other) in terms.iter().filter(|term| term.1 != node) {
                surface.extend([
                    Postfix::Number(-c.clone() / own),
                    Postfix::Node(*other),
                    Postfix::Multiply,
                    Postfix::Add,
                ]);
            }
            add(variable, fact.at_least == (*own > 0), surface);
        }
        lo.inspect(|&lo| add(variable, true, vec![Postfix::Number(lo.clone())]));
        hi.inspect(|&hi| add(variable, false, vec![Postfix::Number(hi.clone())]));
        let inner =
            site.tight.iter().map(|point| &point[variable]).chain([Rational::ZERO, Rational::ONE]);
        for value in inner
            .filter(|&it| lo.is_none_or(|lo| lo < it) && hi.is_none_or(|hi| it < hi))
            .unique()
            .take(3)
        {
            [true, false]
                .into_iter()
                .for_each(|above| add(variable, above, vec![Postfix::Number(value.clone())]));
        }
        for &(_, other) in variables.iter().filter(|it| it.0 != variable).take(3) {
            [true, false]
                .into_iter()
                .for_each(|above| add(variable, above, vec![Postfix::Node(other)]));
        }
    }
    found
}
