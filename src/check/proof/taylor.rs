//! The rule `taylor`: each node as a series in the distance t from one face of the box.
//!
//! At an infinite end, t is the reciprocal of the variable's size. At a solution off the face, t is
//! positive, and by induction along the tape each node's series holds for its value, if it has one.
//! So the fact's margin has the sign of the sum of its series' terms.

use super::series::{Ring, Series};
use super::unproved;
use crate::certificate::proof::{Reason, Taylor};
use crate::claim::{Binary, Node, Op, Problem, Side, Unary};
use crate::exact::{Arithmetic, Function, Interval, size_in_bits};

/// The most work for one step: the size of the tape times the cube of the length.
const MAX_WORK: usize = 1 << 27;
/// A series of a longer order is given up, so that repeated powers cannot fill memory.
const MAX_ORDER_BITS: u32 = 256;

pub(super) fn close(
    arithmetic: Arithmetic,
    problem: &Problem<Interval>,
    region: &[Side<'_>],
    ranges: &[Interval],
    step: &Taylor,
) -> Result<(), Reason> {
    let sign = margin(arithmetic, problem, region, ranges, step)?.sum;
    if sign.is_negative() || problem.facts[step.fact].strict && sign.is_nonpositive() {
        return Ok(());
    }
    unproved("rule `taylor`: the series does not show that the fact fails")
}

/// A fact's margin off the face. It has the sign of `sum`, and lies in `range`.
pub(crate) struct Margin {
    pub sum: Interval,
    pub range: Interval,
    /// For the search: the terms, the last one's share in `sum`, and whether the order is 0.
    pub terms: Vec<Interval>,
    pub rest: Interval,
    pub is_bounded_at_face: bool,
}

/// `ranges` must contain the nodes' values at the solutions in the box.
pub(crate) fn margin(
    arithmetic: Arithmetic,
    problem: &Problem<Interval>,
    region: &[Side<'_>],
    ranges: &[Interval],
    step: &Taylor,
) -> Result<Margin, Reason> {
    let (Some(fact), Some(&side), 2..) =
        (problem.facts.get(step.fact), region.get(step.variable), step.length)
    else {
        return Err(Reason::Expected("a fact, a variable, and at least two terms"));
    };
    if problem.size() * step.length.pow(3) > MAX_WORK {
        return Err(Reason::Limit(MAX_WORK, "units of work on a series"));
    }
    let (whole, integer) = (arithmetic.side(side), |value| arithmetic.integer(value));
    let outward = integer(if step.upper { 1 } else { -1 });
    let (own, reach) = match side[usize::from(step.upper)].map(|end| arithmetic.enclose(end)) {
        Some(end) => {
            (Series::new(0.into(), vec![end.clone(), outward.neg()]), whole.sub(&end).abs())
        }
        None if whole.mul(&outward).is_positive() => {
            (Series::new((-1).into(), vec![outward]), whole.recip().abs())
        }
        None => return unproved("rule `taylor`: the range must keep away from 0"),
    };
    let t = reach.hull(&integer(0));
    let ring = Ring { arithmetic, t: &t, length: step.length };
    let (moves, needed) =
        (problem.depending_on(|index| index == step.variable), problem.live([fact.node]));
    let mut expansion = Expansion { ring, ranges, tame_logs: step.tame_logs, series: Vec::new() };
    for (node, op) in problem.tape[..=fact.node].iter().enumerate() {
        let series = match op {
            _ if !moves[node] || !needed[node] => None,
            Op::Variable(_) => Some(own.clone()),
            _ => expansion.of(op).filter(|series| size_in_bits(&series.order) <= MAX_ORDER_BITS),
        };
        expansion.series.push(series.unwrap_or_else(|| Series::constant(ranges[node].clone())));
    }
    let excess = ring.add(&expansion.series[fact.node], &Series::constant(fact.bound.neg()));
    let margin = excess.scale(&integer(if fact.at_least { 1 } else { -1 }));
    let (sum, range) = (ring.sum(&margin.terms), ring.range(&margin));
    let rest = margin
        .terms
        .last()
        .map_or(integer(0), |last| last.mul(&t.pow((margin.terms.len() as u32 - 1).max(1))));
    Ok(Margin { sum, range, rest, is_bounded_at_face: margin.order == 0, terms: margin.terms })
}

struct Expansion<'a> {
    ring: Ring<'a>,
    ranges: &'a [Interval],
    tame_logs: bool,
    series: Vec<Series>,
}

impl Expansion<'_> {
    fn range(&self, node: Node) -> Interval {
        let by_series = self.ring.range(&self.series[node]);
        by_series.meet(&self.ranges[node]).unwrap_or(by_series)
    }

    /// Where there is no series to be had, the operation on its operands' ranges is one.
    fn of(&self, op: &Op<Interval>) -> Option<Series> {
        let (ring, series) = (self.ring, &self.series);
        Some(match *op {
            Op::Sum(ref constant, ref terms) => {
                let start = Series::constant(constant.clone());
                terms.iter().fold(start, |sum, (c, a)| ring.add(&sum, &series[*a].scale(c)))
            }
            Op::Unary(kind, a) => self
                .unary(kind, &series[a])
                .unwrap_or_else(|| Series::constant(kind.apply(&self.range(a)))),
            Op::Binary(kind, a, b) => {
                let by_range = || Series::constant(kind.apply(&self.range(a), &self.range(b)));
                self.binary(kind, &series[a], &series[b]).unwrap_or_else(by_range)
            }
            Op::Variable(_) | Op::If(..) => return None,
        })
    }

    /// 1 if the series is not negative, or −1 if it is not positive.
    fn sign(&self, a: &Series) -> Option<i32> {
        let sum = self.ring.sum(&a.terms);
        if sum.is_nonnegative() { Some(1) } else { sum.is_nonpositive().then_some(-1) }
    }

    fn binary(&self, kind: Binary, a: &Series, b: &Series) -> Option<Series> {
        let ring = self.ring;
        match kind {
            Binary::Product => Some(ring.multiply(a, b)),
            Binary::Norm => ring.fraction(&ring.add(&ring.power(a, 2), &ring.power(b, 2)), 1, 2),
            Binary::Max => {
                let difference = ring.add(a, &b.scale(&ring.arithmetic.integer(-1)));
                Some(if self.sign(&difference)? > 0 { a } else { b }.clone())
            }
        }
    }

    fn unary(&self, kind: Unary, a: &Series) -> Option<Series> {
        let (ring, arithmetic, n) = (self.ring, self.ring.arithmetic, self.ring.length);
        let size = || Some(a.scale(&arithmetic.integer(self.sign(a)?)));
        match kind {
            Unary::Power(exponent) => Some(ring.power(a, exponent)),
            Unary::Reciprocal => ring.fraction(a, -1, 1),
            Unary::Root => ring.fraction(a, 1, 2),
            Unary::Abs => size(),
            Unary::Function(Function::Fraction(p, q)) => ring.fraction(a, p, q),
            // log(t^order·u) = order·log t + log u, and for t ≤ 1, −n ≤ t^(1/n)·log t ≤ 0.
            Unary::Function(Function::Log) => {
                let logarithm = match Function::Log.range(ring.t) {
                    range if !self.tame_logs || !range.is_nonpositive() => Series::constant(range),
                    _ => Series::new(
                        (-1, n).into(),
                        vec![arithmetic.integer(-(n as i32)).hull(&arithmetic.integer(0))],
                    ),
                };
                Some(ring.add(
                    &ring.compose(Function::Log, &a.unit())?,
                    &logarithm.scale(&arithmetic.enclose(&a.order)),
                ))
            }
            // For y > 0, yⁿ/exp y lies between 0 and n!.
            Unary::Function(Function::Exp) if a.order < 0 => {
                let share = ring.factorial(n).hull(&arithmetic.integer(0));
                let sign = self.sign(a)?;
                let power = ring.fraction(&size()?, sign * n as i32, 1)?;
                Some(power.scale(&if sign > 0 { share.recip() } else { share }))
            }
            Unary::Function(function) => ring.compose(function, a),
        }
    }
}
