//! The rule `strict`: interval evaluation that keeps track of the ends that are not reached.
//!
//! By induction along the tape, at a solution each node that has a value lies in its range, and
//! off each end that is marked as open. A node with a fact has a value, so its range is not empty.

use super::{slopes, unproved};
use crate::certificate::proof::Reason;
use crate::claim::{Binary, Fact, Op, Problem, Unary};
use crate::exact::{Arithmetic, Interval};

/// Whether the lower and the upper end are open.
type Open = [bool; 2];

pub(super) fn close(
    arithmetic: Arithmetic,
    problem: &Problem<Interval>,
    facts_at: &[Vec<usize>],
    variables: &[Interval],
) -> Result<(), Reason> {
    let (mut ranges, mut opens) = (Vec::new(), Vec::<Open>::new());
    for (op, facts) in problem.tape.iter().zip(facts_at) {
        let mut range = op.range(variables, &ranges);
        let [lo, hi] = open_ends(arithmetic, op, &range, &ranges, &opens);
        let mut open = [lo || !range.lo.is_finite(), hi || !range.hi.is_finite()];
        for Fact { at_least, bound, strict, .. } in facts.iter().map(|&fact| &problem.facts[fact]) {
            if *at_least && bound.lo >= range.lo {
                (open[0], range.lo) =
                    (*strict || open[0] && bound.lo == range.lo, bound.lo.clone());
            } else if !at_least && bound.hi <= range.hi {
                (open[1], range.hi) =
                    (*strict || open[1] && bound.hi == range.hi, bound.hi.clone());
            }
            if range.lo > range.hi || range.lo == range.hi && open != [false; 2] {
                return Ok(());
            }
        }
        ranges.push(range);
        opens.push(open);
    }
    unproved("rule `strict`: no fact fails")
}

/// Rounding only moves an end outward, which keeps it open.
fn open_ends(
    arithmetic: Arithmetic,
    op: &Op<Interval>,
    range: &Interval,
    ranges: &[Interval],
    opens: &[Open],
) -> Open {
    // The open ends of something that rises or falls strictly, as the sign of `slope` says.
    let along =
        |slope: &Interval, [lo, hi]: Open| match (slope.is_nonnegative(), slope.is_nonpositive()) {
            (true, false) => [lo, hi],
            (false, true) => [hi, lo],
            _ => [false; 2],
        };
    let size = |a: usize| (ranges[a].abs(), along(&ranges[a], opens[a]));
    match *op {
        Op::Sum(_, ref terms) => {
            let each = terms.iter().map(|(c, a)| along(c, opens[*a]));
            each.fold([false; 2], |all, own| [all[0] || own[0], all[1] || own[1]])
        }
        // No operation is constant on a stretch, so a slope of one sign makes it strictly monotone.
        // An end that lies outside the domain says nothing.
        Op::Unary(kind, a) => {
            let inside = match kind {
                Unary::Root => ranges[a].positive_part(),
                Unary::Function(function) => function.clip(&ranges[a]),
                _ => ranges[a].clone(),
            };
            let open = [
                opens[a][0] && inside.lo == ranges[a].lo,
                opens[a][1] && inside.hi == ranges[a].hi,
            ];
            along(&slopes::unary(arithmetic, kind, &inside, range), open)
        }
        // With known signs: |a| > l and |b| > 0 give |ab| > l·|b|, and |a| < h gives |ab| < h·max|b|.
        Op::Binary(Binary::Product, a, b) => {
            let ((x, p), (y, q)) = (size(a), size(b));
            let lo = p[0] && (q[0] || y.is_positive()) || q[0] && x.is_positive();
            along(range, [lo, p[1] && !y.is_zero() || q[1] && !x.is_zero()])
        }
        Op::Binary(Binary::Norm, a, b) => [0, 1].map(|end| size(a).1[end] || size(b).1[end]),
        Op::Binary(Binary::Max, a, b) => [
            [a, b].iter().any(|&it| opens[it][0] && ranges[it].lo >= range.lo),
            [a, b].iter().all(|&it| opens[it][1] || ranges[it].hi < range.hi),
        ],
        Op::Variable(_) | Op::If(..) => [false; 2],
    }
}
