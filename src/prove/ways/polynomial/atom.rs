//! The unknowns of the polynomials: their ranges, and the units in which they are measured.

use itertools::Itertools;
use rug::Float;
use rug::float::Round;

use crate::claim::{Node, Op};
use crate::exact::{Bound, Interval, Rational, size_in_bits};
use crate::prove::rationals::binary_exponent;

/// A longer end of a range is taken to be rounded, and is rounded further outward.
const MAX_EXACT_END_BITS: u32 = 512;
const ROUNDED_END_BITS: u32 = 40;

/// In a polynomial a node stands for `(its value − offset)/scale`, which keeps the programmes in
/// floating point well conditioned on a narrow box.
#[derive(Clone)]
pub(super) struct Atom {
    pub offset: Rational,
    pub scale: Rational,
    /// The ends of its range, in those terms.
    pub range: [Option<Rational>; 2],
}

impl Atom {
    pub fn new(tape: &[Op<Rational>], node: Node, range: &Interval) -> Self {
        let ends = [(&range.lo, Round::Down), (&range.hi, Round::Up)].map(|(end, round)| {
            let value = end.to_rational()?;
            if matches!(end, Bound::Exact(..)) && size_in_bits(&value) <= MAX_EXACT_END_BITS {
                return Some(value);
            }
            let rounded = Float::with_val_round(ROUNDED_END_BITS, value, round).0.to_rational()?;
            (size_in_bits(&rounded) <= MAX_EXACT_END_BITS).then_some(rounded)
        });
        let (mut offset, mut scale) = (Rational::new(), Rational::from(1));
        if let [Some(lo), Some(hi)] = &ends
            && lo != hi
        {
            let width = hi.clone() - lo;
            let near = if *lo > 0 { lo } else { hi };
            if *lo > width || -hi.clone() > width {
                offset = near.clone();
            }
            if offset != 0 || width < 0.125 {
                scale <<= binary_exponent(&width);
            }
        }
        if let Some((constant, slope)) =
            only_image(tape, node).filter(|_| offset == 0 && scale == 1)
        {
            (offset, scale) = (-constant.clone() / slope, slope.clone().abs().recip());
        }
        let range = ends.map(|end| end.map(|end| (end - &offset) / &scale));
        Self { offset, scale, range }
    }
}

/// The c and k of c + k·node, if the tape uses the node only through that. The polynomials are
/// then simpler in that than in the node.
fn only_image(tape: &[Op<Rational>], node: Node) -> Option<(&Rational, &Rational)> {
    let users = tape.iter().filter(|op| op.operands().contains(&node));
    match users.exactly_one().ok()? {
        Op::Sum(constant, terms) if terms.len() == 1 => Some((constant, &terms[0].0)),
        _ => None,
    }
}
