//! Values for a figure that doubles would fill with rounding errors.

use crate::claim::Op;
use crate::exact::{Arithmetic, Interval, Rational};
use crate::prove::rationals::nearest_double;

const ARITHMETIC: Arithmetic = Arithmetic { bits: 256, exact_bits: 0 };

/// A tape in intervals of many bits.
pub(crate) struct Precise(Vec<Op<Interval>>);

impl Precise {
    pub(super) fn new(tape: &[Op<Rational>]) -> Self {
        Self(tape.iter().map(|op| op.map(|it| ARITHMETIC.enclose(it), |node| node)).collect())
    }

    /// The value of each node at a point; NaN where it has none.
    pub fn values(&self, point: &[f64]) -> Vec<f64> {
        let enclose = |&at: &f64| ARITHMETIC.enclose(&Rational::from_f64(at).unwrap_or_default());
        let point: Vec<_> = point.iter().map(enclose).collect();
        let mut ranges = Vec::with_capacity(self.0.len());
        for op in &self.0 {
            ranges.push(op.range(&point, &ranges));
        }
        let value = |(range, is_defined): (&Interval, bool)| match range.lo.to_rational() {
            _ if !is_defined => f64::NAN,
            _ if !range.is_positive() && !range.is_negative() => 0.0,
            Some(value) => nearest_double(&value),
            // Too large or too small to write out.
            None if range.abs().lo < ARITHMETIC.dyadic(1, 0) => 0.0,
            None => {
                if range.is_positive() {
                    f64::INFINITY
                } else {
                    f64::NEG_INFINITY
                }
            }
        };
        ranges.iter().zip(defined(&self.0, &ranges)).map(value).collect()
    }
}

/// For each node, whether it surely has a value on the whole box that has these `ranges`.
pub(crate) fn defined(tape: &[Op<Interval>], ranges: &[Interval]) -> Vec<bool> {
    let mut defined: Vec<bool> = Vec::with_capacity(tape.len());
    for op in tape {
        defined.push(match *op {
            Op::If(ref test, a, _) if test.holds(ranges) => defined[test.node] && defined[a],
            Op::If(ref test, _, b) if test.fails(ranges) => defined[test.node] && defined[b],
            _ => op.is_defined(ranges) && op.operands().all(|it| defined[it]),
        });
    }
    defined
}
