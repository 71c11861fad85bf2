//! The rule `linear` in floating point: a linear bound on a weighted sum of margins.

use super::model::NOISE_FACTOR;
use super::span::{BinaryValue, Span, UnaryValue, product};
use super::{Model, Real};
use crate::certificate::proof::{ANCHOR_BITS, GIVEN_SLOPE, NO_ANCHOR};
use crate::claim::{Binary, Node, Op, Unary};
use crate::exact::Function;

const LAST_ANCHOR: f64 = (1 << ANCHOR_BITS) as f64;

/// `offset + slopes·operands`.
struct Plane<R> {
    offset: R,
    slopes: [R; 2],
}

/// The bound `constant + slopes·x`, and how it came about.
pub(super) struct Relaxation<R> {
    /// The weight that each node had when it was replaced.
    pub weights: Vec<R>,
    pub anchors: Vec<u16>,
    /// What each anchor stands for: a position from 0 to 1, or the slope at a kink.
    pub choices: Vec<R>,
    /// How much the bound can change when the slopes at the kinks change by 1.
    pub kink_size: R,
    pub slopes: Vec<R>,
    pub constant: R,
    /// An estimate of the rounding error.
    pub noise: R,
}

impl<R: Real> Relaxation<R> {
    pub fn new(model: &Model<R>) -> Self {
        Self {
            weights: vec![R::ZERO; model.tape.len()],
            anchors: vec![0; model.first_anchor[model.tape.len()]],
            choices: vec![R::ZERO; model.first_anchor[model.tape.len()]],
            kink_size: R::ZERO,
            slopes: vec![R::ZERO; model.variables],
            constant: R::ZERO,
            noise: R::ZERO,
        }
    }

    /// Bounds Σ multiplier·margin from above. `anchor` makes the choices for a node,
    /// given whether its weight is positive.
    pub fn build(
        &mut self,
        model: &Model<R>,
        ranges: &[Span<R>],
        multipliers: impl Iterator<Item = (usize, R)>,
        anchor: impl Fn(Node, bool) -> [R; 2],
    ) {
        self.kink_size = R::ZERO;
        self.weights.fill(R::ZERO);
        self.anchors.fill(0);
        self.slopes.fill(R::ZERO);
        let (mut constant, mut size) = (R::ZERO, R::ZERO);
        for (index, multiplier) in multipliers {
            let fact = &model.facts[index];
            let weight = if fact.at_least { multiplier } else { -multiplier };
            let mut add = |node: Node, weight: R| self.weights[node] = self.weights[node] + weight;
            if index >= model.assumptions
                && let Some((quotient, sign)) = model.cleared_goal(ranges)
            {
                let (offset, scale) =
                    quotient.affine.map_or((R::ZERO, R::of(1.0)), |(&a, &b)| (a, b));
                add(quotient.numerator, weight * sign * scale);
                add(quotient.divisor, weight * sign * (offset - fact.bound));
                size = size + (weight * offset).abs() * ranges[quotient.divisor].magnitude();
            } else {
                add(fact.node, weight);
                (constant, size) =
                    (constant - weight * fact.bound, size + (weight * fact.bound).abs());
            }
        }
        for (node, op) in model.tape.iter().enumerate().rev() {
            let weight = self.weights[node];
            if weight.is_zero() {
                continue;
            }
            let above = weight > R::ZERO;
            let offset = match *op {
                Op::Variable(index) => {
                    self.slopes[index] = weight;
                    R::ZERO
                }
                Op::Sum(offset, ref terms) => {
                    terms.iter().for_each(|&(c, a)| self.weights[a] = self.weights[a] + weight * c);
                    offset
                }
                Op::If(..) => {
                    if above {
                        ranges[node].hi
                    } else {
                        ranges[node].lo
                    }
                }
                _ => self.substitute(model, ranges, node, anchor(node, above)),
            };
            constant = constant + product(weight, offset);
            let own = match ranges[node].is_bounded() {
                true => ranges[node].magnitude(),
                false => offset.abs() + ranges[node].finite_magnitude(),
            };
            size = size + weight.abs() * own;
        }
        self.constant = constant;
        self.noise = (size * model.epsilon).times(NOISE_FACTOR);
        if R::NARROW {
            self.noise = self.noise + R::of(f64::MIN_POSITIVE / f64::EPSILON);
        }
    }

    /// Passes the weight of a nonlinear node on to its operands, and returns the offset.
    fn substitute(
        &mut self,
        model: &Model<R>,
        ranges: &[Span<R>],
        node: Node,
        choices: [R; 2],
    ) -> R {
        let (op, weight) = (&model.tape[node], self.weights[node]);
        let above = weight > R::ZERO;
        let (anchors, choices, plane) = if !above && has_kink(op, ranges) {
            let size =
                op.operands().fold(R::ZERO, |sum, operand| sum + ranges[operand].magnitude());
            self.kink_size = self.kink_size - weight * size;
            let second = if matches!(op, Op::Binary(Binary::Norm, ..)) { GIVEN_SLOPE } else { 0 };
            ([GIVEN_SLOPE, second], choices, Some(kink_plane(op, choices)))
        } else {
            let anchors = choices.map(|t| (t.to_f64().clamp(0.0, 1.0) * LAST_ANCHOR + 0.5) as u16);
            let t = anchors.map(|anchor| f64::from(anchor) / LAST_ANCHOR);
            let plane = match *op {
                Op::Unary(Unary::Function(function), a) => {
                    function_plane(function, ranges[a], ranges[node], above, t[0])
                }
                Op::Unary(kind, a) => unary_plane(kind, ranges[a], above, t[0]),
                Op::Binary(kind, a, b) => binary_plane(kind, ranges[a], ranges[b], above, t),
                _ => None,
            };
            // Without a plane here, the checker's sharper ranges might allow one, and a poor one.
            (if plane.is_some() { anchors } else { [NO_ANCHOR; 2] }, t.map(R::of), plane)
        };
        for (index, operand) in op.operands().enumerate() {
            let place = model.first_anchor[node] + index;
            (self.anchors[place], self.choices[place]) = (anchors[index], choices[index]);
            if let Some(plane) = &plane {
                self.weights[operand] = self.weights[operand] + weight * plane.slopes[index];
            }
        }
        plane.map_or(if above { ranges[node].hi } else { ranges[node].lo }, |plane| plane.offset)
    }

    /// The bound's greatest value on the box.
    pub fn greatest(&self, region: &[Span<R>]) -> R {
        self.slopes
            .iter()
            .zip(region)
            .fold(self.constant, |sum, (&slope, side)| sum + side.scale(slope).hi)
    }
}

/// The choices that make a node's plane tightest where the nodes have these `values`.
pub(super) fn choices_at<R: Real>(
    op: &Op<R>,
    ranges: &[Span<R>],
    values: &[R],
    above: bool,
) -> [R; 2] {
    let sign = |value: R| f64::from(value > R::ZERO) - f64::from(value < R::ZERO);
    match *op {
        _ if above || !has_kink(op, ranges) => positions_at(op, ranges, values, above).map(R::of),
        Op::Binary(Binary::Norm, a, b) => {
            let length = Binary::Norm.value(values[a], values[b]);
            [a, b].map(|operand| slope(values[operand], length))
        }
        Op::Binary(_, a, b) => [R::of(0.5 + 0.5 * sign(values[a] - values[b])), R::ZERO],
        _ => [R::of(op.operands().map(|a| sign(values[a])).sum()), R::ZERO],
    }
}

/// Whether the node's plane from below is chosen by its slopes, since it may have no one tangent.
fn has_kink<R: Real>(op: &Op<R>, ranges: &[Span<R>]) -> bool {
    let is_kinked = match *op {
        Op::Binary(Binary::Norm, a, b) => !ranges[a].excludes_zero() && !ranges[b].excludes_zero(),
        _ => matches!(op, Op::Unary(Unary::Abs, _) | Op::Binary(Binary::Max, ..)),
    };
    is_kinked && op.operands().all(|operand| ranges[operand].is_bounded())
}

fn kink_plane<R: Real>(op: &Op<R>, [p, q]: [R; 2]) -> Plane<R> {
    let slopes = match op {
        Op::Binary(Binary::Max, ..) => [p, R::of(1.0) - p],
        _ => [p, q],
    };
    Plane { offset: R::ZERO, slopes }
}

fn positions_at<R: Real>(op: &Op<R>, ranges: &[Span<R>], values: &[R], above: bool) -> [f64; 2] {
    let fraction = |operand: Node| ranges[operand].fraction(values[operand]);
    match *op {
        Op::Unary(kind, a) if is_convex(kind, ranges[a]) == Some(above) => [0.0; 2],
        Op::Unary(Unary::Function(function), a) if ranges[a].is_convex(function).is_none() => {
            [0.5, 0.0]
        }
        Op::Unary(Unary::Function(function), a) => {
            // At an end of the domain the tangent may be vertical.
            let inside = ranges[a].clipped(function);
            let step = |end: R| {
                f64::from(!Unary::Function(function).derivative(end, R::ZERO).is_finite())
                    / LAST_ANCHOR
            };
            [inside.fraction(values[a]).clamp(step(inside.lo), 1.0 - step(inside.hi)), 0.0]
        }
        // The tangent of a root at zero is vertical.
        Op::Unary(Unary::Root, a) => {
            let least = if ranges[a].lo > R::ZERO { 0.0 } else { 1.0 / LAST_ANCHOR };
            [ranges[a].positive_part().fraction(values[a]).max(least), 0.0]
        }
        Op::Unary(_, a) => [fraction(a), 0.0],
        Op::Binary(Binary::Product, a, b) => {
            // McCormick's two planes on each side; on their crease, their mean.
            let (s, t) = (fraction(a), fraction(b));
            let lean = if above { s - t } else { s + t - 1.0 };
            let corner = if lean.abs() < 1e-3 { 0.5 } else { f64::from(lean > 0.0) };
            [corner, if above { 1.0 - corner } else { corner }]
        }
        Op::Binary(Binary::Norm, a, b) if !above => [fraction(a), fraction(b)],

        _ => [0.0; 2],
    }
}

/// Whether the operation is convex or concave on the range, if it is either.
pub(super) fn is_convex<R: Real>(kind: Unary, a: Span<R>) -> Option<bool> {
    match kind {
        _ if !a.is_bounded() => None,
        Unary::Abs => Some(true),
        Unary::Root => Some(false),
        Unary::Function(function) => a.is_convex(function),
        Unary::Power(exponent) if exponent % 2 == 0 || a.lo >= R::ZERO => Some(true),
        Unary::Power(_) => (a.hi <= R::ZERO).then_some(false),
        Unary::Reciprocal => a.excludes_zero().then_some(a.lo > R::ZERO),
    }
}

fn slope<R: Real>(rise: R, run: R) -> R {
    Some(rise / run).filter(|slope| slope.is_finite()).unwrap_or(R::ZERO)
}

fn unary_plane<R: Real>(kind: Unary, a: Span<R>, above: bool, t: f64) -> Option<Plane<R>> {
    let a = if kind == Unary::Root { a.positive_part() } else { a };
    let (point, value, slope) = if is_convex(kind, a)? == above {
        let left = kind.value(a.lo);
        (a.lo, left, slope(kind.value(a.hi) - left, a.width()))
    } else {
        let point = a.at(t);
        let value = kind.value(point);
        (point, value, kind.derivative(point, value))
    };
    slope.is_finite().then(|| Plane { offset: value - slope * point, slopes: [slope, R::ZERO] })
}

/// The chord or a tangent, or else a line that is moved by the bend, if that beats the `own` range.
fn function_plane<R: Real>(
    function: Function,
    a: Span<R>,
    own: Span<R>,
    above: bool,
    t: f64,
) -> Option<Plane<R>> {
    let (kind, a) = (Unary::Function(function), a.clipped(function));
    match is_convex(kind, a) {
        _ if !a.is_bounded() => None,
        Some(convex) if convex == above && (t > 0.0 || !a.is_in_domain(function)) => None,
        Some(_) => unary_plane(kind, a, above, t).filter(|plane| plane.offset.is_finite()),
        None => {
            let (point, bend) = (a.at(t), a.bend(function));
            let (value, reach) = (kind.value(point), (point - a.lo).max(a.hi - point));
            let rest = (if above { bend.hi } else { bend.lo } * reach * reach).times(0.5);
            let slope = kind.derivative(point, value);
            let is_useful =
                t > 0.0 && if above { value + rest < own.hi } else { value + rest > own.lo };
            (is_useful && slope.is_finite())
                .then(|| Plane { offset: value - slope * point + rest, slopes: [slope, R::ZERO] })
        }
    }
}

fn binary_plane<R: Real>(
    kind: Binary,
    a: Span<R>,
    b: Span<R>,
    above: bool,
    t: [f64; 2],
) -> Option<Plane<R>> {
    match kind {
        _ if !a.is_bounded() || !b.is_bounded() => None,
        Binary::Product => {
            let (p, q) = (a.at(t[0]), b.at(t[1]));
            let (da, db) = (a.add(Span::point(-p)), b.add(Span::point(-q)));
            let rest = if above {
                (da.lo * db.lo).max(da.hi * db.hi)
            } else {
                (da.lo * db.hi).min(da.hi * db.lo)
            };
            Some(Plane { offset: rest - p * q, slopes: [q, p] })
        }
        Binary::Norm | Binary::Max if above => {
            let (xs, ys) = ([a.lo, a.hi], [b.lo, b.hi]);
            let value = xs.map(|x| ys.map(|y| kind.value(x, y)));
            let (diagonal, across) = (value[1][1] - value[0][0], value[1][0] - value[0][1]);
            // No true slope is steeper than 1, but rounding on a thin range can make one so.
            let unit = |slope: R| slope.max(R::of(-1.0)).min(R::of(1.0));
            let p = unit(slope(diagonal + across, a.width() + a.width()));
            let q = unit(slope(diagonal - across, b.width() + b.width()));
            let offset = |i: usize, j: usize| value[i][j] - p * xs[i] - q * ys[j];
            Some(Plane {
                offset: offset(0, 0).max(offset(0, 1)).max(offset(1, 0)).max(offset(1, 1)),
                slopes: [p, q],
            })
        }
        Binary::Norm => {
            let (p, q) = (a.at(t[0]), b.at(t[1]));
            let length = kind.value(p, q);
            // Near the origin the direction is rounding error, and the checker's would differ.
            let clear = length > (a.magnitude() + b.magnitude()).times(1e-9);
            clear.then(|| Plane { offset: R::ZERO, slopes: [p / length, q / length] })
        }
        Binary::Max => None,
    }
}
