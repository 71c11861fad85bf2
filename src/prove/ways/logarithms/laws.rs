//! Tells the polynomial methods how the exponentials and logarithms of a problem hang together.
//!
//! To them each is an unknown. Laws such as log xy = log x + log y, and which of two is larger,
//! are guessed from samples, and kept if their other form is evident.

use itertools::Itertools;

use super::{Comparing, is_worth_trying, operand_of, power};
use crate::certificate::proof::Step;
use crate::claim::Node;
use crate::prove::numeric::glance;
use crate::prove::ways::{Site, by_polynomial, polynomial};

const MAX_ATOMS: usize = 12;
/// The most atoms that one is expressed by, and the doubled coefficients that they may have.
const MAX_TERMS: usize = 3;
const DOUBLED: [i32; 8] = [2, -2, 4, -4, 1, -1, 6, -6];
/// Samples near a pole are too inexact, so a law may fail at one in so many.
const OUTLIERS: usize = 4;
const TOLERANCE: f64 = 1e-9;

/// An exponential or a logarithm, as a base and the logarithm of that at each sample.
struct Atom {
    is_exponential: bool,
    operand: Node,
    logarithms: Vec<f64>,
}

/// Multiples of the logarithms of atoms, whose sum is not negative.
type Law<'a> = Vec<(i32, &'a Atom)>;

pub(in crate::prove::ways) fn by_laws(site: &Site<'_>) -> Option<Vec<Step>> {
    if !is_worth_trying(site) {
        return None;
    }
    let atoms = atoms(site);
    let (mut free, mut laws) = (Vec::new(), Vec::<Law<'_>>::new());
    for (index, atom) in atoms.iter().enumerate() {
        let found = equations(atom, &atoms[..index]);
        free.extend(found.is_empty().then_some(atom));
        for law in found {
            laws.extend([law.iter().map(|&(k, it)| (-k, it)).collect(), law]);
        }
    }
    for (&a, &b) in free.iter().cartesian_product(&free) {
        let gaps = || a.logarithms.iter().zip(&b.logarithms).map(|(a, b)| a - b);
        let is_alike = a.is_exponential == b.is_exponential;
        if is_alike && gaps().all(|gap| gap > -TOLERANCE) && !gaps().all_equal() {
            laws.push(vec![(1, a), (-1, b)]);
        }
    }
    // Nodes keep their numbers from one step to the next, since no fact is dropped.
    let (mut shown, mut problem) = (Vec::new(), site.problem().clone());
    for law in laws.iter().take_while(|_| site.has_budget()) {
        let powers = law.iter().map(|&(k, it)| power(k.into(), it.is_exponential, it.operand));
        if let Some(comparing) = Comparing::new(site, &problem, powers.collect(), false)
            && !comparing.holding.facts[problem.assumptions..][..2]
                .iter()
                .all(|fact| problem.facts.contains(fact))
        {
            problem = comparing.holding.clone();
            shown.push(comparing);
        }
    }
    shown.first()?;
    // In one variable the series can do the rest, once logarithms that cancel have gone.
    let is_single = site.stage.used.iter().filter(|&&is_used| is_used).count() == 1;
    let closed = site.by(by_polynomial, problem.clone()).or_else(|| {
        (is_single && free.len() < atoms.len()).then(|| site.by(polynomial::rearranged, problem))?
    })?;
    let steps = shown.into_iter().try_rfold(closed, |steps, it| it.around(site, steps));
    steps.filter(|steps| site.accepts(steps))
}

/// Those of the goal, or none if there are too many. Logarithms come first, since a law of powers
/// rests on theirs.
fn atoms(site: &Site<'_>) -> Vec<Atom> {
    let problem = site.problem();
    let live = problem.live(problem.facts.last().map(|denial| denial.node));
    let nodes = (0..live.len()).filter(|&node| live[node]);
    let mut found =
        nodes.filter_map(|node| Some((node, operand_of(&problem.tape[node])?))).collect_vec();
    found.sort_by_key(|(_, (is_exponential, _))| *is_exponential);
    if !(2..=MAX_ATOMS).contains(&found.len()) {
        return Vec::new();
    }
    let logarithm = |&(node, (is_exponential, a))| if is_exponential { a } else { node };
    let mut samples = glance::samples(&site.stage.doubles, site.region);
    samples.retain(|it| found.iter().all(|atom| it.values[logarithm(atom)].is_finite()));
    let atom = |it @ &(_, (is_exponential, operand))| {
        let logarithms = samples.iter().map(|sample| sample.values[logarithm(it)]).collect();
        Atom { is_exponential, operand, logarithms }
    };
    found.iter().filter(|_| !samples.is_empty()).map(atom).collect()
}

/// The simplest sums of the atom's logarithm and some of the others' that are zero. A second one
/// may tie the others together, by a law that would be too long to guess.
fn equations<'a>(atom: &'a Atom, others: &'a [Atom]) -> Vec<Law<'a>> {
    let count = atom.logarithms.len();
    let is_zero = |law: &Law<'_>| {
        let fails = |&sample: &usize| {
            let terms = law.iter().map(|(k, it)| f64::from(*k) * it.logarithms[sample]);
            terms.clone().sum::<f64>().abs() > TOLERANCE * terms.map(f64::abs).sum::<f64>()
        };
        (0..count).filter(fails).nth(count / OUTLIERS).is_none()
    };
    let of_size = |size| {
        let coefficients = if size < MAX_TERMS { &DOUBLED[..] } else { &DOUBLED[..2] };
        let terms = |other| coefficients.iter().map(move |&k| (k, other));
        let choices = others.iter().combinations(size);
        let sums = choices.flat_map(|them| them.into_iter().map(terms).multi_cartesian_product());
        let laws = sums.map(|sum| [vec![(2, atom)], sum].concat()).filter(is_zero);
        laws.take(if size < MAX_TERMS { 1 } else { 2 }).collect_vec()
    };
    let mut laws = (1..=MAX_TERMS).map(of_size).find(|laws| !laws.is_empty()).unwrap_or_default();
    for law in laws.iter_mut().filter(|law| law.iter().all(|term| term.0 % 2 == 0)) {
        law.iter_mut().for_each(|term| term.0 /= 2);
    }
    laws
}
