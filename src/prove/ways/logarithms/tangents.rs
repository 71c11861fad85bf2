//! Tells the polynomial methods that log u ≤ u − 1.
//!
//! That is shown as u ≤ exp(u − 1), which holds for every u. So a derivative may be taken across
//! the points where u is not positive, which it could not be for the claim itself.

use super::{Comparing, is_worth_trying, operand_of, power, whole};
use crate::certificate::proof::{Logs, Power, Step};
use crate::check::proof::logs::on_new_tape;
use crate::claim::{Linear, Op};
use crate::prove::ways::{Site, by_polynomial, sign};

const MAX_LOGARITHMS: usize = 3;

pub(in crate::prove::ways) fn by_tangents(site: &Site<'_>) -> Option<Vec<Step>> {
    let tape = &site.problem().tape;
    let (live, varies) =
        (site.problem().live_at_solutions(), site.problem().depending_on(|_| true));
    let nodes = (0..tape.len()).filter(|&node| live[node] && varies[node]);
    let bases: Vec<_> = nodes.filter_map(|it| operand_of(&tape[it]).filter(|it| !it.0)).collect();
    let is_compound = bases.iter().any(|it| !matches!(tape[it.1], Op::Variable(_)));
    let inner = site.problem().live(bases.iter().map(|it| it.1));
    let is_nested =
        (0..tape.len()).any(|it| inner[it] && varies[it] && operand_of(&tape[it]).is_some());
    if !is_compound || is_nested || bases.len() > MAX_LOGARITHMS || !is_worth_trying(site) {
        return None;
    }
    let (mut problem, mut unproved) = (site.problem().clone(), Vec::new());
    for (_, base) in bases {
        let tangent = whole(&Linear { constant: (-1).into(), ..Linear::node(base) });
        let larger = vec![Power { is_exponential: true, ..tangent }];
        let logs = Logs { sides: [larger, vec![power(1.into(), false, base)]], strict: false };
        let mut degenerate = on_new_tape(&problem, &logs).ok()?.0;
        let failing = degenerate.pop()?;
        problem = degenerate.pop()?;
        let holding = problem.clone();
        unproved.push((Comparing { logs, degenerate, holding, refuted: Vec::new() }, failing));
    }
    let (own, closed) = (site.problem().assumptions, site.by(by_polynomial, problem)?);
    let steps = unproved.into_iter().try_rfold(closed, |steps, (comparing, failing)| {
        let refuted = sign::keeping(site, &failing, own, failing.assumptions - 1)?;
        Comparing { refuted, ..comparing }.around(site, steps)
    });
    steps.filter(|steps| site.accepts(steps))
}
