//! The rule `derive`: the mean value theorem along one variable.
//!
//! Take a solution, and slide the variable from there to a surface. The facts in which it does not
//! occur stay true. Let m be the last fact's margin. If the first children have no solutions, the
//! way lies in the box, each operation of m is defined on all of it, and differentiable between its
//! ends. So either m is no smaller on the surface, and the last fact holds there too, or somewhere
//! on the way m grows away from the surface. Those are the last two children.
//!
//! With `strict`, the solution is off the surface. Then either m is positive on the surface, or
//! somewhere it does not fall, since it is not negative at the solution.

use super::restate::Rewriter;
use super::{case, unproved};
use crate::certificate::proof::{Derive, Reason};
use crate::claim::{Binary, Builder, Built, Fact, Linear, Op, Problem, Side, Unary};
use crate::exact::{Function, Rational};

type Tape = Vec<Op<Rational>>;

pub(crate) fn problems(
    problem: &Problem<Rational>,
    region: &[Side<'_>],
    step: &Derive,
) -> Result<Vec<Problem<Rational>>, Reason> {
    on_new_tape(problem, region, step).map(|(children, _)| children)
}

/// The children, and the tape that all but the first were taken from.
pub(crate) fn on_new_tape(
    problem: &Problem<Rational>,
    region: &[Side<'_>],
    step: &Derive,
) -> Result<(Vec<Problem<Rational>>, Tape), Reason> {
    let &Derive { variable, above, strict, ref surface, .. } = step;
    let (Some(side), Some((last, others))) = (region.get(variable), problem.facts.split_last())
    else {
        return Err(Reason::Expected("a variable, and a problem with a fact"));
    };
    let (moves, live) =
        (problem.depending_on(|index| index == variable), problem.live_at_solutions());
    case::require_nodes(surface, |node| live.get(node) == Some(&true) && !moves[node])?;
    // The fact that `a` is further out than `b`, as seen from the surface.
    let beyond = |builder: &mut Builder, a: &Linear, b: &Linear, strict| {
        if above { builder.fact(a, b, strict) } else { builder.fact(b, a, strict) }
    };

    let mut builder = Builder::on(&problem.tape);
    let level = case::evaluate(&mut builder, surface, Linear::node)?;
    let own = Linear::node(builder.intern(Op::Variable(variable))?);
    let other_side = beyond(&mut builder, &own, &level, strict)?.negated();
    let mut children = vec![case::assuming(problem, &builder.tape, other_side)];

    // What stays keeps the value that it has at the solution, and so needs no guard.
    let (mut rewriter, mut values) = (Rewriter::default(), Vec::new());
    for (op, &moves) in problem.tape.iter().zip(&moves) {
        values.push(if moves { Linear::default() } else { rewriter.op(op, region, &values)? });
    }
    let staying = others.iter().filter(|fact| !moves[fact.node]);
    let mut given =
        staying.map(|fact| rewriter.fact(fact, &values[fact.node])).collect::<Built<Vec<_>>>()?;
    let level = case::evaluate(&mut rewriter.builder, surface, |node| values[node].clone())?;
    rewriter.builder.forget_from((rewriter.builder.tape.len(), 0));
    let ends = side.map(|end| end.cloned().map(Linear::constant));
    if let Some(near) = &ends[usize::from(!above)] {
        let outside = beyond(&mut rewriter.builder, near, &level, true)?;
        children.push(denied(&rewriter.builder, &given, outside));
    }

    let needed = problem.live([last.node]);
    let moving = || (0..problem.tape.len()).filter(|&node| needed[node] && moves[node]);
    let mut value_at = |rewriter: &mut Rewriter, place: &Linear| {
        for node in moving() {
            values[node] = match problem.tape[node] {
                Op::Variable(_) => place.clone(),
                Op::If(..) | Op::Binary(Binary::Max, ..) => {
                    return unproved("rule `derive`: a choice depends on the variable");
                }
                ref op => rewriter.op(op, region, &values)?,
            };
        }
        Ok(values.clone())
    };
    let there = value_at(&mut rewriter, &level)?;
    let met = rewriter
        .fact(&Fact { strict: strict || last.strict, ..last.clone() }, &there[last.node])?;
    let (on_surface, first) =
        (denied(&rewriter.builder, &given, met), (given.len(), rewriter.builder.guards.len()));

    let own = Linear::node(rewriter.builder.intern(Op::Variable(variable))?);
    let here = value_at(&mut rewriter, &own)?;
    let mut slopes = vec![Linear::default(); here.len()];
    for node in moving() {
        slopes[node] = rewriter.slope(&problem.tape[node], &here[node], &here, &slopes)?;
    }
    let builder = &mut rewriter.builder;
    given.push(beyond(builder, &own, &level, true)?);
    given.extend(ends[0].as_ref().map(|lo| builder.fact(&own, lo, true)).transpose()?);
    given.extend(ends[1].as_ref().map(|hi| builder.fact(hi, &own, true)).transpose()?);
    let rise = builder
        .scale(if last.at_least { Rational::ONE } else { Rational::NEG_ONE }, &slopes[last.node])?;
    let grows = beyond(builder, &rise, &Linear::default(), !strict)?;

    case::afford(builder.guards.len() * case::weight(&builder.tape, &given))?;
    for (index, guard) in builder.guards.iter().enumerate() {
        children.push(
            guard.problem(&builder.tape, if index < first.1 { &given[..first.0] } else { &given }),
        );
    }
    children.extend([on_surface, denied(builder, &given, grows)]);
    Ok((children, rewriter.builder.tape))
}

fn denied(
    builder: &Builder,
    given: &[Fact<Rational>],
    denial: Fact<Rational>,
) -> Problem<Rational> {
    Problem::new(&builder.tape, [given, &[denial]].concat(), given.len())
}

impl Rewriter {
    /// The derivative of a node with this `value`, by the chain rule. Its guards fail wherever the
    /// operation has no derivative.
    fn slope(
        &mut self,
        op: &Op<Rational>,
        value: &Linear,
        values: &[Linear],
        slopes: &[Linear],
    ) -> Built<Linear> {
        match *op {
            Op::Sum(_, ref terms) => self.op(&Op::Sum(0.into(), terms.clone()), &[], slopes),
            Op::Unary(kind, a) => {
                let outer = self.outer_slope(kind, &values[a], value)?;
                self.multiply(&outer, &slopes[a])
            }
            Op::Binary(kind, a, b) => {
                let (p, q) = if kind == Binary::Product { (b, a) } else { (a, b) };
                let (first, second) = (
                    self.multiply(&values[p], &slopes[a])?,
                    self.multiply(&values[q], &slopes[b])?,
                );
                let sum = self.builder.add(first, Rational::ONE, &second)?;
                if kind == Binary::Product { Ok(sum) } else { self.builder.divide(&sum, value) }
            }
            // Choices have been refused, so this is the variable.
            Op::Variable(_) | Op::If(..) => Ok(Linear::constant(1)),
        }
    }

    fn outer_slope(&mut self, kind: Unary, a: &Linear, value: &Linear) -> Built<Linear> {
        let (builder, one) = (&mut self.builder, Linear::constant(1));
        let square = builder.integer_power(a, 2)?;
        // The derivative is factor·numerator/divisor.
        let (factor, numerator, divisor): (Rational, _, _) = match kind {
            Unary::Power(n) => (n.into(), builder.integer_power(a, n as i32 - 1)?, one),
            Unary::Reciprocal => ((-1).into(), builder.integer_power(value, 2)?, one),
            Unary::Root => ((1, 2).into(), one, value.clone()),
            Unary::Abs => (1.into(), a.clone(), value.clone()),
            Unary::Function(function) => match function {
                Function::Exp => (1.into(), value.clone(), one),
                Function::Log => (1.into(), one, a.clone()),
                Function::Sin => (1.into(), builder.function(Function::Cos, a)?, one),
                Function::Cos => ((-1).into(), builder.function(Function::Sin, a)?, one),
                Function::Atan => {
                    (1.into(), one.clone(), builder.add(one, Rational::ONE, &square)?)
                }
                Function::Asin | Function::Acos => {
                    let (rest, sign) = (
                        builder.subtract(&one, &square)?,
                        if function == Function::Asin { 1 } else { -1 },
                    );
                    (sign.into(), one, builder.unary(Unary::Root, &rest)?)
                }
                Function::Erf => {
                    let (exponent, pi) =
                        (builder.scale(Rational::NEG_ONE, &square)?, builder.pi(1)?);
                    (
                        2.into(),
                        builder.function(Function::Exp, &exponent)?,
                        builder.unary(Unary::Root, &pi)?,
                    )
                }
                Function::Fraction(p, q) => ((p, q).into(), value.clone(), a.clone()),
            },
        };
        let quotient = builder.divide(&numerator, &divisor)?;
        builder.scale(&factor, &quotient)
    }
}
