//! Verifies points: counterexamples, and the inner end of an enclosure.

use std::collections::HashSet;

use super::{Finding, slopes, unproved};
use crate::certificate::proof::{Equation, Reason, Witness};
use crate::claim::{Claim, Goal, Problem};
use crate::exact::{Arithmetic, Bound, Interval, Rational};

const MAX_EQUATIONS: usize = 64;

/// The point, widened by the equations' radii, which must lie in the domain.
fn enclose(
    claim: &Claim,
    arithmetic: Arithmetic,
    point: &[Rational],
    equations: &[Equation],
) -> Result<Vec<Interval>, Reason> {
    if point.len() != claim.variables.len() {
        return Err(Reason::Expected("a value for each variable"));
    }
    let mut variables = Vec::new();
    for (index, (value, variable)) in point.iter().zip(&claim.variables).enumerate() {
        let equation = equations.iter().find(|equation| equation.variable == index);
        let radius = equation.map_or(Rational::ZERO, |equation| &equation.radius);
        let (lo, hi) = (value.clone() - radius, value.clone() + radius);
        if lo < variable.range[0] || hi > variable.range[1] {
            return unproved(format!("`{}` is outside its range", variable.name));
        }
        variables.push(arithmetic.between(&lo, &hi));
    }
    Ok(variables)
}

/// Shows that some line is undefined or false at `point`, while all the lines above it hold.
pub(crate) fn refutes(claim: &Claim, bits: u32, point: &[Rational]) -> Result<Finding, Reason> {
    let denials = match &claim.goal {
        Goal::Show(facts) => facts.iter().map(|fact| fact.negated()).collect(),
        Goal::Optimize { .. } => Vec::new(),
    };
    let whole = claim.whole([claim.assumptions.clone(), denials].concat());
    let arithmetic = whole.exact_arithmetic(bits);
    let whole = whole.enclosed(arithmetic);
    let ranges = whole.ranges(&enclose(claim, arithmetic, point, &[])?);
    let (assumptions, denials) = whole.facts.split_at(claim.assumptions.len());
    // The ranges are true values up to the first guard in doubt, and nothing later is used.
    let doubt = claim.guards.iter().find(|guard| !whole.tape[guard.node].is_defined(&ranges));
    let (above, line, fails) = match doubt {
        Some(guard) => {
            (guard.assumptions, guard.line, whole.tape[guard.node].is_undefined(&ranges))
        }
        None => {
            (assumptions.len(), claim.goal_line, denials.iter().any(|denial| denial.holds(&ranges)))
        }
    };
    if !assumptions[..above].iter().all(|fact| fact.holds(&ranges)) {
        return unproved("an assumption is not shown to hold at the counterexample");
    } else if !fails {
        return unproved("the claim is not shown to fail at the counterexample");
    }
    Ok(Finding::Refuted { witness: point.to_vec(), line, undefined: doubt.is_some() })
}

/// Shows that the objective is at least as good as the witness says, at some feasible point.
pub(super) fn attains(claim: &Claim, bits: u32, witness: &Witness) -> Result<(), Reason> {
    let (&Goal::Optimize { maximize, .. }, Some(value)) = (&claim.goal, &witness.attains) else {
        return Err(Reason::Expected("no `attains`, since the claim has no objective"));
    };
    let range = objective(claim, bits, &witness.point, &witness.equations)?;
    let value = Bound::Exact(value.clone(), Arithmetic::rounded(bits));
    if maximize && range.lo >= value || !maximize && range.hi <= value {
        return Ok(());
    }
    unproved("the objective does not reach that value at the point")
}

/// Contains the value of the objective (or of the goal's node) at a point where every line is
/// defined and every assumption holds: `point` itself, or a solution of `equations` close to it.
pub(crate) fn objective(
    claim: &Claim,
    bits: u32,
    point: &[Rational],
    equations: &[Equation],
) -> Result<Interval, Reason> {
    let distinct: HashSet<usize> = equations.iter().map(|equation| equation.variable).collect();
    let fits = |equation: &Equation| {
        let indices = equation.fact < claim.assumptions.len() && equation.variable < point.len();
        indices && equation.radius > 0 && equation.inverse.len() == equations.len()
    };
    if distinct.len() != equations.len() || !equations.iter().all(fits) {
        return Err(Reason::Expected(
            "equations with their own variables, positive radii and a square matrix",
        ));
    }
    let exact = claim.whole(claim.assumptions.clone());
    let arithmetic = exact.exact_arithmetic(bits);
    let whole = exact.enclosed(arithmetic);
    let Some(mut ranges) = whole.defined_ranges(&enclose(claim, arithmetic, point, equations)?)
    else {
        return unproved("the claim is not shown to be defined at the point");
    };
    if !equations.is_empty() {
        let centre = whole.ranges(&enclose(claim, arithmetic, point, &[])?);
        solvable(arithmetic, &whole, [&centre, &ranges], equations, point.len())?;
    }
    for (fact, enclosed) in claim.assumptions.iter().zip(&whole.facts) {
        let mut solved = equations.iter().map(|equation| &claim.assumptions[equation.fact]);
        let met = !fact.strict && solved.any(|it| it.node == fact.node && it.bound == fact.bound);
        if !met && !enclosed.holds(&ranges) {
            return unproved("an assumption is not shown to hold at the point");
        }
    }
    Ok(ranges.swap_remove(match &claim.goal {
        Goal::Optimize { node, .. } => *node,
        Goal::Show(facts) => facts[0].node,
    }))
}

/// Krawczyk's test that g = node − bound vanishes for all the equations at one point of the box.
///
/// With C the given matrix and J the slopes of g, x ↦ x − C·g(x) is continuous and moves the box
/// into c − C·g(c) + (I − C·J)(box − c). If that lies strictly inside the box, there is a fixed
/// point by Brouwer's theorem, and I − C·J contracts. So C is invertible and g vanishes there.
fn solvable(
    arithmetic: Arithmetic,
    whole: &Problem<Interval>,
    [centre, ranges]: [&[Interval]; 2],
    equations: &[Equation],
    variables: usize,
) -> Result<(), Reason> {
    if equations.len() > MAX_EQUATIONS {
        return Err(Reason::Limit(MAX_EQUATIONS, "equations in a witness"));
    }
    slopes::afford(whole, equations.len())?;
    let facts = equations.iter().map(|equation| &whole.facts[equation.fact]);
    let residuals: Vec<_> = facts.clone().map(|fact| centre[fact.node].sub(&fact.bound)).collect();
    let slopes: Vec<_> = facts
        .map(|fact| slopes::gradient(arithmetic, whole, ranges, fact.node, variables))
        .collect();
    // The products with C are many, and the inclusion has room to spare.
    let arithmetic = Arithmetic::rounded(arithmetic.bits);
    for row in equations {
        let inverse: Vec<_> = row.inverse.iter().map(|entry| arithmetic.enclose(entry)).collect();
        let minus_row = |start: i32, column: &mut dyn Iterator<Item = &Interval>| {
            inverse
                .iter()
                .zip(column)
                .fold(arithmetic.integer(start), |sum, (c, x)| sum.sub(&c.mul(x)))
        };
        let image = equations.iter().fold(minus_row(0, &mut residuals.iter()), |image, column| {
            let identity = i32::from(column.variable == row.variable);
            let entry =
                minus_row(identity, &mut slopes.iter().map(|slopes| &slopes[column.variable]));
            image.add(&entry.mul(&arithmetic.between(&-column.radius.clone(), &column.radius)))
        });
        if !image.abs().sub(&arithmetic.enclose(&row.radius)).is_negative() {
            return unproved("the equations are not shown to have a solution near the point");
        }
    }
    Ok(())
}
