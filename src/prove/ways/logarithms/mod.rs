//! Looks for steps `logs`, which go between products of powers and sums of logarithms.

mod goal;
mod laws;
mod reciprocal;
mod tangents;

pub(super) use goal::{of_goal, of_tangled_goal};
pub(super) use laws::by_laws;
pub(super) use reciprocal::with_reciprocal;
pub(super) use tangents::by_tangents;

use super::forms::postfix;
use super::{Role, Site};
use crate::certificate::proof::{Logs, Postfix, Power, Step};
use crate::check::proof::logs::on_new_tape;
use crate::claim::{Linear, Node, Op, Problem, Unary};
use crate::exact::{Function, Rational};
use crate::prove::numeric::glance;

const MAX_SIZE: usize = 2000;

fn is_worth_trying(site: &Site<'_>) -> bool {
    site.may_rewrite() && site.stage.has_function && site.problem().size() <= MAX_SIZE
}

fn power(exponent: Rational, is_exponential: bool, node: Node) -> Power {
    Power { exponent, is_exponential, expression: vec![Postfix::Node(node)] }
}

fn whole(form: &Linear) -> Power {
    Power { exponent: 1.into(), is_exponential: false, expression: postfix(form) }
}

/// If the operation is an exponential or a logarithm: whether it is the former, and its operand.
fn operand_of(op: &Op<Rational>) -> Option<(bool, Node)> {
    match *op {
        Op::Unary(Unary::Function(kind @ (Function::Exp | Function::Log)), a) => {
            Some((kind == Function::Exp, a))
        }
        _ => None,
    }
}

/// A step whose comparison follows from the facts, in one of its two forms.
struct Comparing {
    logs: Logs,
    /// Where a base is not positive.
    degenerate: Vec<Problem<Rational>>,
    /// Has the sums and then the products as its last assumptions.
    holding: Problem<Rational>,
    refuted: Vec<Step>,
}

impl Comparing {
    /// Each power goes to the side on which its exponent is positive.
    fn new(
        site: &Site<'_>,
        problem: &Problem<Rational>,
        powers: Vec<Power>,
        strict: bool,
    ) -> Option<Self> {
        let (larger, mut smaller): (Vec<_>, Vec<_>) =
            powers.into_iter().partition(|power| power.exponent > 0);
        smaller.iter_mut().for_each(|power| power.exponent *= -1);
        Self::of(site, problem, Logs { sides: [larger, smaller], strict })
    }

    fn of(site: &Site<'_>, problem: &Problem<Rational>, logs: Logs) -> Option<Self> {
        site.spend(2);
        let mut degenerate = on_new_tape(problem, &logs).ok()?.0;
        let (failing, holding) = (degenerate.pop()?, degenerate.pop()?);
        if degenerate.iter().any(|it| glance::is_solvable(it, site.region, site.job)) {
            return None;
        }
        let refuted = site.by(super::polynomial::at_once, failing)?;
        Some(Self { logs, degenerate, holding, refuted })
    }

    /// The whole subtree, given that for where the comparison holds.
    fn around(self, site: &Site<'_>, holding: Vec<Step>) -> Option<Vec<Step>> {
        let mut steps = vec![Step::Logs(self.logs)];
        for problem in self.degenerate {
            let leaf = site.evident(&problem).map(|leaf| vec![leaf]);
            steps.extend(leaf.or_else(|| site.search(problem, Role::Rewriting))?);
        }
        Some([steps, holding, self.refuted].concat())
    }
}
