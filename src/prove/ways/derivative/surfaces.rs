//! Guesses the surfaces from which a derivative may be taken.

use itertools::Itertools;

use crate::certificate::proof::{Derive, Postfix};
use crate::claim::{Linear, Node, Op, Problem, Unary};
use crate::exact::Rational;
use crate::prove::numeric::glance::{self, Sample};
use crate::prove::ways::Site;
use crate::prove::ways::forms::{flattened, postfix, times};

/// A product has at most so many factors, out of so many nodes, and one of these coefficients.
const MAX_FACTORS: usize = 3;
const MAX_NODES: usize = 16;
const COEFFICIENTS: [(i32, i32); 6] = [(1, 1), (-1, 1), (1, 2), (2, 1), (1, 4), (1, 3)];
/// How many samples a product is tried on.
const TRIALS: usize = 4;
const MAX_BALANCES: usize = 2;

fn step(variable: usize, above: bool, surface: Vec<Postfix>) -> Derive {
    Derive { variable, above, strict: false, children: 0, surface }
}

/// The ends of the box, the tight points' coordinates and diagonals, the linear assumptions, and
/// axes of symmetry.
pub(super) fn linear(site: &Site<'_>, variables: &[(usize, Node)]) -> Vec<Derive> {
    let (problem, mut found) = (site.problem(), Vec::new());
    let mut add = |variable, above, surface| found.push(step(variable, above, surface));
    for &(variable, node) in variables {
        let [lo, hi] = site.region.side(variable);
        for fact in &problem.facts[..problem.assumptions] {
            if fact.node == node {
                add(variable, fact.at_least, vec![Postfix::Number(fact.bound.clone())]);
            }
            let Op::Sum(constant, terms) = &problem.tape[fact.node] else { continue };
            let Some((own, _)) = terms.iter().find(|term| term.1 == node) else { continue };
            let others = terms.iter().filter(|term| term.1 != node).map(|(c, a)| (*a, c.clone()));
            let rest = Linear { constant: constant.clone() - &fact.bound, terms: others.collect() };
            let surface = postfix(&times(&rest, -own.clone().recip()));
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
            add(variable, true, vec![Postfix::Number(value.clone())]);
        }
        for &(_, other) in variables.iter().filter(|it| it.0 != variable).take(3) {
            add(variable, true, vec![Postfix::Node(other)]);
        }
        for balance in balances(problem, node).take(MAX_BALANCES) {
            add(variable, true, balance);
        }
    }
    found
}

/// Where the variable equals a linear form that falls with it, as p does 1 − p − q. A claim that is
/// symmetric in the two has its least margin there.
fn balances(problem: &Problem<Rational>, variable: Node) -> impl Iterator<Item = Vec<Postfix>> {
    let operands = problem.tape.iter().filter_map(|op| match op {
        Op::Unary(Unary::Function(_) | Unary::Root, a) => Some(*a),
        _ => None,
    });
    operands.unique().filter_map(move |operand| {
        let mut form = flattened(&problem.tape, Linear::node(operand));
        let own = form.terms.remove(&variable).filter(|own| *own < 0)?;
        let is_plain = |&node: &Node| matches!(problem.tape[node], Op::Variable(_));
        form.terms.keys().all(is_plain).then(|| postfix(&times(&form, (1u8 - own).recip())))
    })
}

pub(super) fn products(site: &Site<'_>, variables: &[(usize, Node)]) -> Vec<Derive> {
    let samples = glance::samples(&site.stage.doubles, site.region);
    let product = |variable| Some(step(variable, true, tight_product(site, &samples, variable)?));
    variables.iter().filter_map(|&(variable, _)| product(variable)).collect()
}

/// The simplest product of nodes, such as e or b·c/d, at which the variable ties the last fact.
fn tight_product(site: &Site<'_>, samples: &[Sample], variable: usize) -> Option<Vec<Postfix>> {
    let problem = site.problem();
    let (moves, live) =
        (problem.depending_on(|index| index == variable), problem.live_at_solutions());
    let nodes = (0..live.len()).filter(|&node| live[node] && !moves[node]).take(MAX_NODES);
    // Every third sample is of a modest size, where little cancels.
    let samples = samples.iter().step_by(3).take(TRIALS).collect_vec();
    let [lo, hi] = site.region.side(variable).map(|end| end.map(Rational::to_f64));
    let is_tight = |(factors, (p, q)): &(Vec<Node>, (i32, i32))| {
        let places = samples.iter().map(|sample| {
            let product: f64 = factors.iter().map(|&node| sample.values[node]).product();
            (sample, product * f64::from(*p) / f64::from(*q))
        });
        let mut inside =
            places.filter(|&(_, x)| lo.is_none_or(|lo| lo < x) && hi.is_none_or(|hi| x < hi));
        let is_tied = |(sample, x): (&&Sample, f64)| {
            let mut point = sample.point.clone();
            point[variable] = x;
            glance::is_tied(&site.stage.doubles, &point)
        };
        inside.next().is_some_and(is_tied) && inside.all(is_tied)
    };
    let nodes = nodes.collect_vec();
    site.spend(nodes.len());
    let products = (1..=MAX_FACTORS).flat_map(|size| nodes.iter().copied().combinations(size));
    let (factors, coefficient) = products.cartesian_product(COEFFICIENTS).find(is_tight)?;
    let mut product = vec![Postfix::Node(factors[0])];
    let rest = factors[1..].iter().map(|&node| Postfix::Node(node));
    let number = (coefficient != (1, 1)).then(|| Postfix::Number(coefficient.into()));
    product.extend(rest.chain(number).flat_map(|factor| [factor, Postfix::Multiply]));
    Some(product)
}
