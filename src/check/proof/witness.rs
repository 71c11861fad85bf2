//! Verifies points: counterexamples, and the inner end of an enclosure.

use std::collections::{HashMap, HashSet};

use super::polynomial::{self, Expander};
use super::{Finding, algebra, slopes, unproved};
use crate::certificate::proof::{Equality, Equation, Reason, Witness};
use crate::claim::{Claim, Fact, Goal, Guard, Problem};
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
        let [least, most] = &variable.range;
        if least.as_ref().is_some_and(|it| lo < *it) || most.as_ref().is_some_and(|it| hi > *it) {
            return unproved(format!("`{}` is outside its range", variable.name));
        }
        variables.push(arithmetic.between(&lo, &hi));
    }
    Ok(variables)
}

/// What is known at the point that a witness means.
struct Values {
    arithmetic: Arithmetic,
    /// Contains the value of each node that has one.
    ranges: Vec<Interval>,
    /// The nodes of these facts equal their bounds.
    equalities: Vec<Fact<Rational>>,
}

impl Values {
    fn at(claim: &Claim, bits: u32, witness: &Witness) -> Result<Self, Reason> {
        let Witness { point, equations, consequences, .. } = witness;
        let distinct: HashSet<usize> = equations.iter().map(|equation| equation.variable).collect();
        let fits = |it: &Equation| {
            it.variable < point.len() && it.radius > 0 && it.inverse.len() == equations.len()
        };
        if distinct.len() != equations.len() || !equations.iter().all(fits) {
            return Err(Reason::Expected(
                "equations with their own variables, positive radii and a square matrix",
            ));
        }
        let fact = |equality: &Equality| {
            let fact = match *equality {
                Equality::Assumption(index) => {
                    claim.assumptions.get(index).map(|it| (it.node, &it.bound))
                }
                Equality::Node(node, ref value) => {
                    (node < claim.tape.len()).then_some((node, value))
                }
            };
            let (node, value) =
                fact.ok_or(Reason::Expected("an assumption or a node that the claim has"))?;
            Ok::<_, Reason>(Fact::above(node, value.clone(), false))
        };
        let exact =
            claim.whole(equations.iter().map(|it| fact(&it.equality)).collect::<Result<_, _>>()?);
        let arithmetic = exact.exact_arithmetic(bits);
        let (whole, around) =
            (exact.enclosed(arithmetic), enclose(claim, arithmetic, point, equations)?);
        if !equations.is_empty() {
            let system = Problem::new(&exact.tape, exact.facts.clone(), 0).enclosed(arithmetic);
            let Some(ranges) = system.defined_ranges(&around) else {
                return unproved("the equations are not shown to be defined near the point");
            };
            let centre = system.ranges(&enclose(claim, arithmetic, point, &[])?);
            solvable(arithmetic, &system, [&centre, &ranges], equations, point.len())?;
        }
        // A sum of multiples of the equations' margins vanishes where they do.
        let (mut equalities, mut expander) = (exact.facts.clone(), Expander::default());
        for (equality, terms) in consequences {
            expander.charge(exact.size())?;
            let Some(ranges) = whole.defined_ranges(&around) else {
                return unproved("the claim is not shown to be defined near the point");
            };
            let (fact, live) = (fact(equality)?, vec![true; ranges.len()]);
            let (sum, _) = algebra::sum(arithmetic, &exact, &ranges, &live, terms, &mut expander)?;
            let rest = expander
                .expand(&exact.tape, polynomial::add(sum, polynomial::margin(&fact.negated())))?;
            if !rest.0.is_empty() || terms.iter().any(|term| term.facts.is_empty()) {
                return unproved("an equation is not shown to follow from the others");
            }
            equalities.push(fact);
        }
        let is_pinned = |index: usize| {
            equations.get(index).is_none_or(|it| matches!(it.equality, Equality::Node(..)))
        };
        let pinned: HashMap<_, _> = (0..equalities.len())
            .filter(|&it| is_pinned(it))
            .map(|it| (equalities[it].node, &equalities[it].bound))
            .collect();
        let mut ranges = Vec::new();
        for (node, op) in whole.tape.iter().enumerate() {
            ranges.push(
                pinned
                    .get(&node)
                    .map_or_else(|| op.range(&around, &ranges), |it| arithmetic.enclose(it)),
            );
        }
        Ok(Self { arithmetic, ranges, equalities })
    }

    /// Whether all the facts surely hold, provided that their nodes have values.
    fn hold(&self, facts: &[Fact<Rational>]) -> bool {
        facts.iter().all(|fact| {
            let is_met = |it: &Fact<Rational>| {
                !fact.strict && it.node == fact.node && it.bound == fact.bound
            };
            self.equalities.iter().any(is_met)
                || fact.map(|it| self.arithmetic.enclose(it), |it| it).holds(&self.ranges)
        })
    }

    /// The first guard that is not surely passed. All that was read before it has a value.
    fn first_doubt<'a>(&self, claim: &'a Claim) -> Option<&'a Guard> {
        claim
            .guards
            .iter()
            .find(|guard| !guard.facts(self.arithmetic).any(|it| it.fails(&self.ranges)))
    }
}

/// Shows that some line is undefined or false at the point, while all the lines above it hold.
pub(crate) fn refutes(claim: &Claim, bits: u32, witness: &Witness) -> Result<Finding, Reason> {
    let values = Values::at(claim, bits, witness)?;
    let (doubt, all) = (values.first_doubt(claim), claim.assumptions.len());
    let (above, line, fails) = match (doubt, &claim.goal) {
        (Some(it), _) => {
            (it.assumptions, it.line, values.hold(&it.path) && values.hold(&it.denial))
        }
        (None, Goal::Show(denials)) => {
            (all, claim.goal_line, denials.iter().any(|it| values.hold(it)))
        }
        (None, Goal::Optimize { .. }) => (all, claim.goal_line, false),
    };
    if !values.hold(&claim.assumptions[..above]) {
        return unproved("an assumption is not shown to hold at the counterexample");
    } else if !fails {
        return unproved("the claim is not shown to fail at the counterexample");
    }
    let (undefined, approximate) = (doubt.is_some(), !witness.equations.is_empty());
    Ok(Finding::Refuted { witness: witness.point.clone(), line, undefined, approximate })
}

/// Shows that the objective is at least as good as the witness says, at some feasible point.
pub(super) fn attains(claim: &Claim, bits: u32, witness: &Witness) -> Result<(), Reason> {
    let (&Goal::Optimize { maximize, .. }, Some(value)) = (&claim.goal, &witness.attains) else {
        return Err(Reason::Expected("no `attains`, since the claim has no objective"));
    };
    let range = objective(claim, bits, witness)?;
    let value = Bound::Exact(value.clone(), Arithmetic::rounded(bits));
    if maximize && range.lo >= value || !maximize && range.hi <= value {
        return Ok(());
    }
    unproved("the objective does not reach that value at the point")
}

/// Shows that at the point every line is defined and every assumption holds. The result contains
/// the value of the objective there, or is 0 if the claim has none.
pub(crate) fn objective(claim: &Claim, bits: u32, witness: &Witness) -> Result<Interval, Reason> {
    let mut values = Values::at(claim, bits, witness)?;
    if values.first_doubt(claim).is_some() {
        return unproved("the claim is not shown to be defined at the point");
    } else if !values.hold(&claim.assumptions) {
        return unproved("an assumption is not shown to hold at the point");
    }
    Ok(match claim.goal {
        Goal::Optimize { node, .. } => values.ranges.swap_remove(node),
        Goal::Show(_) => values.arithmetic.integer(0),
    })
}

/// Krawczyk's test that g = node − bound vanishes for all the equations at one point of the box.
///
/// With C the given matrix and J the slopes of g, x ↦ x − C·g(x) is continuous and moves the box
/// into c − C·g(c) + (I − C·J)(box − c). If that lies strictly inside the box, there is a fixed
/// point by Brouwer's theorem, and I − C·J contracts. So C is invertible and g vanishes there.
/// A jump in C·g would leave a slope unbounded, and so fail the test.
fn solvable(
    arithmetic: Arithmetic,
    system: &Problem<Interval>,
    [centre, ranges]: [&[Interval]; 2],
    equations: &[Equation],
    variables: usize,
) -> Result<(), Reason> {
    if equations.len() > MAX_EQUATIONS {
        return Err(Reason::Limit(MAX_EQUATIONS, "equations in a witness"));
    }
    slopes::afford(system, equations.len())?;
    let facts = system.facts.iter();
    let residuals: Vec<_> = facts.clone().map(|fact| centre[fact.node].sub(&fact.bound)).collect();
    let slopes: Vec<_> = facts
        .map(|fact| slopes::gradient(arithmetic, system, ranges, fact.node, variables))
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
