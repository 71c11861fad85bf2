//! A claim in doubles.

use super::Precise;
use super::graded::Graded;
use crate::claim::{Binary, Claim, Fact, Goal, Node, Op, Problem, Unary};
use crate::exact::{Function, Rational};
use crate::prove::rationals::nearest_double;

/// An infinite range is explored to about this far out.
const FARTHEST: f64 = 1e6;
/// A radicand above minus this may be zero but for rounding.
const ROUNDING: f64 = 1e-10;
const MAX_BRANCHES: usize = 8;

pub(crate) struct Landscape {
    exact: Vec<Op<Rational>>,
    tape: Vec<Op<f64>>,
    pub ranges: Vec<[f64; 2]>,
    /// The assumptions, on a tape of their own.
    region: Problem<f64>,
    /// The gain is the largest of these: the objective, or each part of a `show` goal.
    pub parts: Vec<Branch>,
    /// The same, with each `max` at the top taken apart. Climbing each alone finds peaks that
    /// another would hide.
    pub branches: Vec<Branch>,
}

/// `scale` times a node, plus `offset`.
#[derive(Clone, Copy)]
pub(crate) struct Branch {
    node: Node,
    scale: f64,
    offset: f64,
}

impl Branch {
    pub fn value(self, values: &[f64]) -> f64 {
        self.scale * values[self.node] + self.offset
    }

    /// Takes apart the `max` at the top of the branch, and those just below it.
    fn split(self, tape: &[Op<f64>]) -> Vec<Self> {
        let (mut done, mut open) = (Vec::new(), vec![self]);
        while let Some(branch @ Self { node, scale, offset }) = open.pop() {
            match tape[node] {
                Op::Sum(constant, ref terms) if terms.len() == 1 => {
                    let (scale, offset) = (scale * terms[0].0, offset + scale * constant);
                    open.push(Self { node: terms[0].1, scale, offset });
                }
                Op::Binary(Binary::Max, a, b)
                    if scale > 0.0 && done.len() + open.len() + 2 <= MAX_BRANCHES =>
                {
                    open.extend([b, a].map(|node| Self { node, ..branch }));
                }
                _ => done.push(branch),
            }
        }
        done
    }
}

impl Landscape {
    pub fn new(claim: &Claim) -> Self {
        let mut graded = Graded::new(&claim.tape);
        let holds = |fact: &Fact<Rational>| Fact::above(graded.margin(fact), 0, fact.strict);
        let assumptions: Vec<_> = claim.assumptions.iter().map(holds).collect();
        let gains = match &claim.goal {
            Goal::Show(denials) => {
                let failure = |denial: &Vec<Fact<Rational>>| {
                    let margins: Vec<_> = denial.iter().map(|fact| graded.margin(fact)).collect();
                    margins.into_iter().reduce(|a, b| graded.smaller(a, b))
                };
                denials.iter().filter_map(failure).collect()
            }
            &Goal::Optimize { node, maximize: true } => vec![node],
            &Goal::Optimize { node, maximize: false } => vec![graded.negated(node)],
        };
        let tape: Vec<_> = graded.tape.iter().map(|op| op.map(nearest_double, |it| it)).collect();
        let whole = gains.into_iter().map(|node| Branch { node, scale: 1.0, offset: 0.0 });
        let side = |[lo, hi]: [Option<&Rational>; 2]| {
            [lo.map_or(f64::NEG_INFINITY, nearest_double), hi.map_or(f64::INFINITY, nearest_double)]
        };
        Self {
            branches: whole.clone().flat_map(|branch| branch.split(&tape)).collect(),
            parts: whole.collect(),
            tape,
            ranges: claim.domain().into_iter().map(side).collect(),
            region: Problem::new(&graded.tape, assumptions, 0).map(nearest_double),
            exact: graded.tape,
        }
    }

    /// The point of the domain for a place in the unit cube.
    pub fn point(&self, place: &[f64]) -> Vec<f64> {
        let coordinate = |(&share, &[lo, hi]): (&f64, &[f64; 2])| {
            let outward = |share: f64| share / (1.0 - share + 1.0 / FARTHEST);
            match (lo.is_finite(), hi.is_finite()) {
                (true, true) => (lo * (1.0 - share) + hi * share).max(lo).min(hi),
                (true, false) => lo + outward(share),
                (false, true) => hi - outward(1.0 - share),
                (false, false) => outward(share) - outward(1.0 - share),
            }
        };
        place.iter().zip(&self.ranges).map(coordinate).collect()
    }

    /// The place that [`Self::point`] maps nearest to `point`.
    pub fn place(&self, point: &[f64]) -> Vec<f64> {
        let mut place = vec![0.5; point.len()];
        for halvings in 2..50 {
            let here = self.point(&place);
            for ((along, here), wanted) in place.iter_mut().zip(here).zip(point) {
                *along += 0.5f64.powi(halvings).copysign(wanted - here);
            }
        }
        place
    }

    /// The same tape, in intervals of many bits.
    pub fn precise(&self) -> Precise {
        Precise::new(&self.exact)
    }

    /// The work of one pass over the tape.
    pub fn size(&self) -> usize {
        8 + self.tape.iter().map(|op| 1 + op.operands().count()).sum::<usize>()
    }

    pub fn assumptions(&self) -> &[Fact<f64>] {
        &self.region.facts
    }

    /// By how much each assumption holds at a point.
    pub fn margins(&self, point: &[f64]) -> Vec<f64> {
        let values = evaluate(&self.region.tape, point);
        self.region.facts.iter().map(|fact| values[fact.node]).collect()
    }

    /// The value of each node at a point; NaN where it has none.
    pub fn values(&self, point: &[f64]) -> Vec<f64> {
        evaluate(&self.tape, point)
    }

    /// How bad the point is for the claim: the objective of `maximize`, minus that of `minimize`,
    /// or by how much `show` fails.
    pub fn gain(&self, values: &[f64]) -> f64 {
        self.parts.iter().map(|it| it.value(values)).fold(f64::NEG_INFINITY, larger)
    }
}

fn evaluate(tape: &[Op<f64>], point: &[f64]) -> Vec<f64> {
    let mut values: Vec<f64> = Vec::with_capacity(tape.len());
    for op in tape {
        values.push(match *op {
            Op::Variable(index) => point[index],
            Op::Sum(constant, ref terms) => {
                terms.iter().fold(constant, |sum, &(c, a)| sum + c * values[a])
            }
            Op::Unary(kind, a) => unary(kind, values[a]),
            Op::Binary(Binary::Product, a, b) => values[a] * values[b],
            Op::Binary(Binary::Norm, a, b) => (values[a].powi(2) + values[b].powi(2)).sqrt(),
            Op::Binary(Binary::Max, a, b) => larger(values[a], values[b]),
            Op::If(ref test, a, b) => match values[test.node] - test.bound {
                margin if margin.is_nan() => margin,
                margin if margin > 0.0 || margin == 0.0 && !test.strict => values[a],
                _ => values[b],
            },
        });
    }
    values
}

fn unary(kind: Unary, a: f64) -> f64 {
    match kind {
        Unary::Power(exponent) => a.powi(exponent as i32),
        Unary::Reciprocal if a == 0.0 => f64::NAN,
        Unary::Reciprocal => a.recip(),
        Unary::Root if (-ROUNDING..0.0).contains(&a) => 0.0,
        Unary::Root => a.sqrt(),
        Unary::Abs => a.abs(),
        Unary::Function(Function::Log) if a == 0.0 => f64::NAN,
        Unary::Function(function) => match function {
            Function::Exp => libm::exp(a),
            Function::Log => libm::log(a),
            Function::Sin => libm::sin(a),
            Function::Cos => libm::cos(a),
            Function::Atan => libm::atan(a),
            Function::Asin => libm::asin(a),
            Function::Acos => libm::acos(a),
            Function::Erf => libm::erf(a),
            Function::Fraction(p, q) => libm::pow(a, f64::from(p) / f64::from(q)),
        },
    }
}

/// Unlike `f64::max`, this keeps a NaN.
fn larger(a: f64, b: f64) -> f64 {
    if a > b || a.is_nan() { a } else { b }
}
