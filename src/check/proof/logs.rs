//! The rule `logs`: two products of powers compare as their logarithms do.
//!
//! Take a solution. The polynomials are in live nodes, and so have values there. If a base is not
//! positive, the point solves one of the first children. Otherwise each power and each logarithm
//! has a value, and each side's sum is the logarithm of its product. Since the logarithm rises
//! strictly, both comparisons hold or both fail. Those are the last two children.

use std::mem::take;

use super::case;
use crate::certificate::proof::{Logs, Reason};
use crate::claim::{Builder, Fact, Linear, Op, Problem};
use crate::exact::{Function, Rational};

type Tape = Vec<Op<Rational>>;

/// The children, and the tape that they were taken from, which extends the problem's.
pub(crate) fn on_new_tape(
    problem: &Problem<Rational>,
    step: &Logs,
) -> Result<(Vec<Problem<Rational>>, Tape), Reason> {
    let (live, mut builder) = (problem.live_at_solutions(), Builder::on(&problem.tape));
    let mut cases: Vec<Vec<Fact<Rational>>> = Vec::new();
    let [mut sums, mut products] = [0, 1].map(|start| [start; 2].map(Linear::constant));
    for (side, powers) in step.sides.iter().enumerate() {
        for power in powers {
            case::require_nodes(&power.expression, |node| live.get(node) == Some(&true))?;
            let value = case::evaluate(&mut builder, &power.expression, Linear::node)?;
            let (base, logarithm) = if power.is_exponential {
                (builder.function(Function::Exp, &value)?, value)
            } else {
                cases.push(vec![builder.fact(&Linear::default(), &value, false)?]);
                (value.clone(), builder.function(Function::Log, &value)?)
            };
            sums[side] = builder.add(take(&mut sums[side]), &power.exponent, &logarithm)?;
            let factor = builder.power(&base, &power.exponent)?;
            products[side] = builder.multiply(&products[side], &factor)?;
        }
    }
    let [sums, products] = [sums, products].map(|[a, b]| builder.fact(&a, &b, step.strict));
    let holding = [sums?, products?];
    cases.extend([holding.to_vec(), holding.iter().map(Fact::negated).collect()]);

    case::afford(cases.len() * case::weight(&builder.tape, &problem.facts))?;
    let (assumptions, denial) = problem.facts.split_at(problem.assumptions);
    let child = |added: &Vec<Fact<Rational>>| {
        let facts = [assumptions, added, denial].concat();
        Problem::new(&builder.tape, facts, assumptions.len() + added.len())
    };
    Ok((cases.iter().map(child).collect(), builder.tape))
}
