//! A claim in doubles.

use crate::claim::{Binary, Claim, Fact, Goal, Node, Op, Problem, Target, Unary};
use crate::prove::rationals::nearest_double;

/// An infinite range is explored to about this far out.
const FARTHEST: f64 = 1e6;
/// A radicand above minus this may be zero but for rounding.
const ROUNDING: f64 = 1e-10;

const MAX_BRANCHES: usize = 8;

pub(crate) struct Landscape {
    tape: Vec<Op<f64>>,
    pub ranges: Vec<[f64; 2]>,
    /// The assumptions, on a tape of their own.
    region: Problem<f64>,
    /// The gain is the largest of these. Climbing each alone finds peaks that another would hide.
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
        let tape: Vec<_> = claim.tape.iter().map(|op| op.map(nearest_double, |it| it)).collect();
        let sign = |positive| if positive { 1.0 } else { -1.0 };
        let branches = match &claim.goal {
            Goal::Show(facts) => {
                let failure = |fact: &Fact<_>| {
                    let scale = sign(!fact.at_least);
                    Branch { node: fact.node, scale, offset: -scale * nearest_double(&fact.bound) }
                };
                facts.iter().map(failure).collect()
            }
            &Goal::Optimize { node, maximize } => {
                Branch { node, scale: sign(maximize), offset: 0.0 }.split(&tape)
            }
        };
        Self {
            tape,
            branches,
            ranges: claim.domain().into_iter().map(|ends| ends.map(nearest_double)).collect(),
            region: claim
                .problem(&Target::Empty)
                .expect("every claim has this target")
                .map(nearest_double),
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

    pub fn assumptions(&self) -> &[Fact<f64>] {
        &self.region.facts
    }

    /// By how much each assumption holds at a point.
    pub fn margins(&self, point: &[f64]) -> Vec<f64> {
        let values = evaluate(&self.region.tape, point);
        self.region.facts.iter().map(|fact| margin(fact, &values)).collect()
    }

    /// The value of each node at a point; NaN where it has none.
    pub fn values(&self, point: &[f64]) -> Vec<f64> {
        evaluate(&self.tape, point)
    }

    /// How bad the point is for the claim: the objective of `maximize`, minus that of `minimize`,
    /// or by how much `show` fails.
    pub fn gain(&self, values: &[f64]) -> f64 {
        self.branches.iter().map(|it| it.value(values)).fold(f64::NEG_INFINITY, larger)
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
        });
    }
    values
}

fn margin(fact: &Fact<f64>, values: &[f64]) -> f64 {
    if fact.at_least { values[fact.node] - fact.bound } else { fact.bound - values[fact.node] }
}

fn unary(kind: Unary, a: f64) -> f64 {
    match kind {
        Unary::Power(exponent) => a.powi(exponent as i32),
        Unary::Reciprocal if a == 0.0 => f64::NAN,
        Unary::Reciprocal => a.recip(),
        Unary::Root if (-ROUNDING..0.0).contains(&a) => 0.0,
        Unary::Root => a.sqrt(),
        Unary::Abs => a.abs(),
    }
}

/// Unlike `f64::max`, this keeps a NaN.
fn larger(a: f64, b: f64) -> f64 {
    if a > b || a.is_nan() { a } else { b }
}
