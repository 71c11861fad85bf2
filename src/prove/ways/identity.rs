//! Proposes identities for the rule `algebra`.
//!
//! The goal is expanded to a polynomial that has to be nonnegative. That is divided by the
//! assumptions, and what is left is written as a product or a sum of squares, in the hope that
//! intervals then show its sign. The checker says whether they do.

use itertools::Itertools;

use super::Site;
use crate::certificate::proof::{Postfix, Step, Term};
use crate::check::proof::polynomial::{Expander, Monomial, Polynomial, add, margin, term};
use crate::claim::{Binary, Node, Op, Problem, Side, Unary};
use crate::exact::Rational;

const MAX_PROPOSALS: usize = 64;
/// Larger polynomials are only tested for being zero.
const MAX_TERMS: usize = 400;

type Expression = Vec<Postfix>;

pub(super) fn attempt(site: &Site<'_>) -> Option<Vec<Step>> {
    // This keeps to no budget. Below another way or on an infinite box, `polynomial` does better.
    let is_infinite = site.region.exact().iter().any(|side| side.contains(&None));
    if !site.stage.has_function && (!site.nesting.is_top() || is_infinite) {
        return None;
    }
    let proposals = propose(site.problem(), &site.region.exact());
    site.spend(8 + 4 * proposals.len());
    proposals
        .into_iter()
        .take_while(|_| !site.job.must_stop())
        .map(|step| vec![step])
        .find(|steps| site.accepts(steps))
}

fn propose(problem: &Problem<Rational>, domain: &[Side<'_>]) -> Vec<Step> {
    let mut proposer =
        Proposer { problem, domain, expander: Expander::default(), proposals: Vec::new() };
    if problem.facts.len() == problem.assumptions + 1 {
        // Running out of work just ends the list.
        proposer.run();
    }
    proposer.proposals
}

struct Proposer<'a> {
    problem: &'a Problem<Rational>,
    domain: &'a [Side<'a>],
    expander: Expander,
    proposals: Vec<Step>,
}

impl Proposer<'_> {
    fn multiply(&mut self, a: &Polynomial, b: &Polynomial) -> Option<Polynomial> {
        self.expander.multiply(a, b).ok()
    }

    /// `sum − a·b`.
    fn less(&mut self, sum: Polynomial, a: &Polynomial, b: &Polynomial) -> Option<Polynomial> {
        Some(add(sum, negated(self.multiply(a, b)?)))
    }

    fn expand(&mut self, polynomial: Polynomial) -> Option<(Polynomial, Monomial)> {
        self.expander.expand(&self.problem.tape, polynomial).ok()
    }

    fn run(&mut self) -> Option<()> {
        let denial = self.problem.assumptions;
        // With m the denial's margin: m + U·N = 0.
        let (goal, factors) = self.expand(negated(margin(&self.problem.facts[denial])))?;
        let one = vec![Postfix::Number(1.into())];
        self.decompose(&[Term { facts: vec![denial], coefficient: one.clone() }], &factors, &goal)?;
        let is_root = |&node: &Node| {
            matches!(
                self.problem.tape[node],
                Op::Unary(Unary::Root | Unary::Abs, _) | Op::Binary(Binary::Norm, ..)
            )
        };
        for root in goal.keys().flatten().copied().filter(is_root).unique().collect_vec() {
            // With N = A + B and the root in one of them: m² + 2·U·A·m + U²·(A² − B²) = 0.
            let (with, without): (Polynomial, Polynomial) =
                goal.clone().into_iter().partition(|(m, _)| m.contains(&root));
            for (a, b) in [(&without, &with), (&with, &without)] {
                let square = self.multiply(a, a)?;
                let difference = self.less(square, b, b)?;
                let (difference, more) = self.expand(difference)?;
                let twice = product([scaled(2.into(), &factors), plain(a)]);
                let lead = [
                    Term { facts: vec![denial; 2], coefficient: one.clone() },
                    Term { facts: vec![denial], coefficient: twice },
                ];
                self.decompose(
                    &lead,
                    &[factors.clone(), factors.clone(), more].concat(),
                    &difference,
                )?;
            }
        }
        Some(())
    }

    /// Proposes `lead`, plus terms that add up to `factors·goal`.
    fn decompose(&mut self, lead: &[Term], factors: &Monomial, goal: &Polynomial) -> Option<()> {
        if goal.len() > MAX_TERMS {
            return None;
        }
        let mut divisors = Vec::new();
        for (index, fact) in self.problem.facts[..self.problem.assumptions].iter().enumerate() {
            let (polynomial, reciprocals) = self.expand(margin(fact))?;
            // The polynomial is the margin times the divisors that were cleared from it.
            let cleared = reciprocals
                .iter()
                .flat_map(|&node| self.problem.tape[node].operands())
                .collect_vec();
            for leading in leading_monomials(&polynomial) {
                divisors.push((index, leading, polynomial.clone(), cleared.clone()));
            }
        }
        let pairs = divisors.iter().permutations(2).filter(|pair| pair[0].0 != pair[1].0);
        let plans = [Vec::new()]
            .into_iter()
            .chain(divisors.iter().map(|divisor| vec![divisor]))
            .chain(pairs);
        for plan in plans.take(MAX_PROPOSALS) {
            let (mut rest, mut parts) = (goal.clone(), Vec::new());
            for (fact, leading, divisor, cleared) in &plan {
                let quotient;
                (quotient, rest) = self.divide(rest, divisor, leading)?;
                // The division may have squared a root.
                if let (reduced, cleared) = self.expand(rest.clone())?
                    && cleared.is_empty()
                {
                    rest = reduced;
                }
                parts.push((vec![*fact], [factors.as_slice(), cleared].concat(), quotient));
            }
            if parts.iter().any(|part| part.2.is_empty()) {
                continue;
            }
            parts.extend((!rest.is_empty()).then(|| (Vec::new(), factors.clone(), rest)));
            for squares in [false, true] {
                let mut terms = lead.to_vec();
                for (facts, factors, polynomial) in &parts {
                    let coefficient = product([
                        scaled(1.into(), factors),
                        self.on_face(polynomial.clone(), squares)?,
                    ]);
                    terms.push(Term { facts: facts.clone(), coefficient });
                }
                self.proposals.push(Step::Algebra(terms));
            }
        }
        Some(())
    }

    /// The quotient and the remainder, cancelling multiples of the divisor's `leading` monomial.
    fn divide(
        &mut self,
        mut rest: Polynomial,
        divisor: &Polynomial,
        leading: &Monomial,
    ) -> Option<(Polynomial, Polynomial)> {
        let mut quotient = Polynomial::new();
        while let Some((monomial, coefficient)) =
            rest.iter().find_map(|(m, c)| Some((without(m, leading)?, c)))
        {
            let part = term(coefficient.clone() / &divisor[leading], &monomial);
            rest = self.less(rest, &part, divisor)?;
            quotient = add(quotient, part);
            // The constant leads in no order, so cancelling it again would never end.
            if leading.is_empty() {
                break;
            }
        }
        Some((quotient, rest))
    }

    /// Sets the multiples of each fixed variable's `x − c` apart. They are zero on the box.
    fn on_face(&mut self, mut rest: Polynomial, squares: bool) -> Option<Expression> {
        let mut parts = Vec::new();
        for (node, op) in self.problem.tape.iter().enumerate() {
            if let Op::Variable(index) = *op
                && let [Some(lo), Some(hi)] = self.domain[index]
                && lo == hi
            {
                let quotient;
                let factor = add(term(1.into(), &[node]), term(-lo.clone(), &[]));
                (quotient, rest) = self.divide(rest, &factor, &vec![node])?;
                parts.push(product([plain(&factor), plain(&quotient)]));
            }
        }
        if !rest.is_empty() {
            parts.push(self.factored(rest, squares)?);
        }
        Some(joined(parts, Postfix::Add, 0))
    }

    /// Takes out the factors that vanish at zero or at an end of a variable's range.
    fn factored(&mut self, mut rest: Polynomial, squares: bool) -> Option<Expression> {
        let mut factors = Vec::new();
        for node in rest.keys().flatten().copied().unique().collect_vec() {
            let ends = match self.problem.tape[node] {
                Op::Variable(index) => self.domain[index].into_iter().flatten().collect(),
                _ => Vec::new(),
            };
            for zero in ends.into_iter().chain([Rational::ZERO]) {
                let (factor, mut count) =
                    (add(term(1.into(), &[node]), term(-zero.clone(), &[])), 0);
                loop {
                    let (quotient, remainder) = self.divide(rest.clone(), &factor, &vec![node])?;
                    if !remainder.is_empty() {
                        break;
                    }
                    (rest, count) = (quotient, count + 1);
                }
                factors.extend(power(plain(&factor), count));
            }
        }
        factors.push(if squares { self.completed_squares(rest)? } else { plain(&rest) });
        Some(product(factors))
    }

    /// Completes squares, from the highest monomial that is a square down.
    fn completed_squares(&mut self, mut rest: Polynomial) -> Option<Expression> {
        let (mut parts, mut used) = (Vec::new(), Vec::new());
        let is_square =
            |m: &Monomial| m.chunks(2).all(|pair| pair.len() == 2 && pair[0] == pair[1]);
        while parts.len() < MAX_PROPOSALS
            && let Some((top, weight)) = rest
                .iter()
                .filter(|(m, _)| !m.is_empty() && is_square(m) && !used.contains(*m))
                .max_by_key(|(m, _)| m.len())
        {
            let (top, weight) = (top.clone(), weight.clone());
            let half: Monomial = top.iter().copied().step_by(2).collect();
            let mut root = term(1.into(), &half);
            // As in long division for a square root: each new term cancels the highest that is left.
            loop {
                let square = self.multiply(&root, &root)?;
                let left = self.less(rest.clone(), &square, &term(weight.clone(), &[]))?;
                let cofactors = left.iter().filter_map(|(m, c)| Some((without(m, &half)?, c)));
                let fresh =
                    cofactors.filter(|(m, _)| m.len() <= half.len() && !root.contains_key(m));
                let Some((monomial, coefficient)) = fresh.max_by_key(|(m, _)| m.len()) else {
                    rest = left;
                    break;
                };
                root = add(root, term(coefficient.clone() / &weight / 2, &monomial));
            }
            parts.push(product(
                [vec![Postfix::Number(weight)]].into_iter().chain(power(plain(&root), 2)),
            ));
            used.push(top);
        }
        parts.push(plain(&rest));
        Some(joined(parts, Postfix::Add, 0))
    }
}

fn negated(polynomial: Polynomial) -> Polynomial {
    polynomial.into_iter().map(|(monomial, coefficient)| (monomial, -coefficient)).collect()
}

/// `monomial / factor`, if that is a monomial.
fn without(monomial: &Monomial, factor: &Monomial) -> Option<Monomial> {
    let mut rest = monomial.clone();
    for node in factor {
        rest.remove(rest.iter().position(|other| other == node)?);
    }
    Some(rest)
}

/// For each node, the monomial that leads in an order that puts that node first; and the
/// constant.
fn leading_monomials(polynomial: &Polynomial) -> Vec<Monomial> {
    let leading = |node: &Node| {
        let rank = |m: &&Monomial| (m.iter().filter(|&other| other == node).count(), m.len());
        polynomial.keys().max_by_key(rank).cloned()
    };
    let constant = polynomial.keys().filter(|monomial| monomial.is_empty()).cloned();
    polynomial.keys().flatten().unique().filter_map(leading).chain(constant).unique().collect()
}

fn joined(
    parts: impl IntoIterator<Item = Expression>,
    operator: Postfix,
    neutral: i32,
) -> Expression {
    let join = |a: Expression, b: Expression| [a, b, vec![operator.clone()]].concat();
    parts.into_iter().reduce(join).unwrap_or_else(|| vec![Postfix::Number(neutral.into())])
}

fn product(factors: impl IntoIterator<Item = Expression>) -> Expression {
    joined(factors, Postfix::Multiply, 1)
}

/// The factors of a power, paired into squares, whose sign intervals can see.
fn power(base: Expression, exponent: usize) -> Vec<Expression> {
    let square = [base.clone(), vec![Postfix::Square]].concat();
    [vec![square; exponent / 2], vec![base; exponent % 2]].concat()
}

fn scaled(coefficient: Rational, monomial: &Monomial) -> Expression {
    let counts = monomial.iter().sorted().dedup_with_count();
    let powers = counts.flat_map(|(count, &node)| power(vec![Postfix::Node(node)], count));
    product(
        (coefficient != 1).then(|| vec![Postfix::Number(coefficient)]).into_iter().chain(powers),
    )
}

fn plain(polynomial: &Polynomial) -> Expression {
    joined(polynomial.iter().map(|(monomial, c)| scaled(c.clone(), monomial)), Postfix::Add, 0)
}
