//! Rational points on a circle or another quadric.
//!
//! A line through one rational point of a quadric meets it again in another. So from a very
//! simple point, a chord aimed at any place on the quadric ends at a rational point near there.

use itertools::Itertools;

use crate::check::proof::polynomial::{Expander, Polynomial, margin};
use crate::claim::{Op, Problem};
use crate::exact::Rational;

/// The coordinates from which the first point is chosen, and how many points are tried.
const COORDINATES: [(i32, i32); 9] =
    [(0, 1), (1, 1), (-1, 1), (2, 1), (-2, 1), (3, 1), (1, 2), (5, 1), (4, 1)];
const MAX_TRIES: usize = 200;

/// A point near `target` on the problem's only equation, if that is quadratic.
pub(super) fn second_point(
    problem: &Problem<Rational>,
    is_equation: &[bool],
    target: &[Rational],
) -> Option<Vec<Rational>> {
    let equations = problem
        .facts
        .iter()
        .zip(is_equation)
        .filter(|(fact, is_equation)| **is_equation && fact.at_least);
    let (quadric, _) =
        Expander::default().expand(&problem.tape, margin(equations.exactly_one().ok()?.0)).ok()?;
    let variable = |&node: &usize| {
        if let Op::Variable(index) = problem.tape[node] { Some(index) } else { None }
    };
    let in_variables = |(monomial, coefficient): (Vec<usize>, Rational)| {
        Some((
            monomial.iter().map(variable).collect::<Option<Vec<_>>>().filter(|it| it.len() <= 2)?,
            coefficient,
        ))
    };
    let quadric: Polynomial = quadric.into_iter().map(in_variables).collect::<Option<_>>()?;
    let value = |point: &[Rational]| -> Rational {
        quadric
            .iter()
            .map(|(monomial, c)| monomial.iter().fold(c.clone(), |product, &i| product * &point[i]))
            .sum()
    };
    let moving = quadric.keys().flatten().copied().unique().collect_vec();
    let choices = moving.iter().map(|_| COORDINATES).multi_cartesian_product().take(MAX_TRIES);
    let mut starts = choices.map(|choice| {
        let mut point = target.to_vec();
        moving.iter().zip(choice).for_each(|(&index, coordinate)| point[index] = coordinate.into());
        point
    });
    let start = starts.find(|point| value(point) == 0)?;
    let along =
        |t: &Rational| start.iter().zip(target).map(|(s, x)| (x.clone() - s) * t + s).collect_vec();
    // On the line the equation is a·t² + b·t = 0.
    let (ahead, behind) = (value(target), value(&along(Rational::NEG_ONE)));
    let twice_a = ahead.clone() + &behind;
    (twice_a != 0).then(|| along(&((behind - ahead) / twice_a)))
}
