//! Projects a tree's boxes on the plane.

use std::collections::HashMap;

use itertools::Itertools;

use super::Entry;
use crate::certificate::proof::{Linear, Step};
use crate::check::proof::tree::{root, walk};
use crate::exact::Rational;
use crate::plot::PlotError;
use crate::plot::draw::{Panel, Rect};

/// The most rectangles in one panel, which keeps a file under 1 MB.
const MAX_RECTANGLES: usize = 2500;
/// The finest grid on which rectangles are told apart, in points.
const FINEST_GRID: f64 = 0.1;

/// How a box was dealt with.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Rule {
    Face,
    Range,
    /// A linear bound that gives the denied goal no weight.
    Infeasible,
    Linear,
    Algebra,
    Series,
}

/// The shadow of a box.
#[derive(Debug, Clone, Copy)]
pub(super) struct Shadow {
    pub rect: Rect,
    pub rule: Rule,
    /// How often the domain's volume was halved to reach the box, counting only sides with length.
    pub halvings: f64,
}

/// The shadows on two variables. With one variable, y is the number of halvings.
pub(super) fn shadows(entry: &Entry<'_>, axes: &[usize]) -> Result<Vec<Shadow>, PlotError> {
    let claim = &entry.section.claim;
    let extents = (0..claim.variables.len()).map(|axis| extent(entry, axis)).collect_vec();
    let domain = extents.iter().map(|side| log_width(&side.each_ref())).collect_vec();
    let (rules, mut shadows) = (root(claim, entry.section.precision, entry.tree)?, Vec::new());
    walk(rules, claim.domain(), entry.tree.line, &entry.tree.steps, |visit| {
        let sides = visit.region.iter().zip(&extents);
        let region = sides
            .map(|(side, extent)| [0, 1].map(|end| side[end].unwrap_or(&extent[end])))
            .collect_vec();
        let shrinkage = domain
            .iter()
            .zip(&region)
            .filter_map(|(whole, side)| Some((*whole)? - log_width(side)?));
        let halvings: f64 = shrinkage.sum();
        let side = |axis: usize| region[axis].map(Rational::to_f64);
        let y = axes.get(1).map_or([halvings - 0.4, halvings + 0.4], |&axis| side(axis));
        let rule = rule(visit.step, visit.rules.problem.assumptions);
        shadows.extend(rule.map(|rule| Shadow {
            rect: Rect { x: side(axes[0]), y },
            rule,
            halvings,
        }));
        Ok(())
    })?;
    Ok(shadows)
}

/// A variable's range. An infinite one is shown to a quarter beyond the tree's outermost cuts.
pub(super) fn extent(entry: &Entry<'_>, axis: usize) -> [Rational; 2] {
    let [lo, hi] = entry.section.claim.variables[axis].range.clone();
    let cuts = entry.tree.steps.iter().filter_map(|step| match step {
        Step::Split { variable, at } if *variable == axis => Some(at),
        _ => None,
    });
    let (first, last) = cuts
        .chain(&lo)
        .chain(&hi)
        .minmax()
        .into_option()
        .unwrap_or((Rational::ZERO, Rational::ZERO));
    let room = ((last.clone() - first) / 4u8).max(1.into());
    let (below, above) = (first.clone() - &room, room + last);
    [lo.unwrap_or(below), hi.unwrap_or(above)]
}

/// The binary logarithm of a side's length, if it has one.
fn log_width([lo, hi]: &[&Rational; 2]) -> Option<f64> {
    let width = rug::Float::with_val(f64::MANTISSA_DIGITS, Rational::from(*hi - *lo));
    let (mantissa, exponent) = width.to_f64_exp();
    (mantissa > 0.0).then(|| mantissa.log2() + f64::from(exponent))
}

fn rule(step: &Step, assumptions: usize) -> Option<Rule> {
    Some(match step {
        Step::Split { .. } | Step::Case(_) | Step::Restate(_) | Step::Derive(_) | Step::Logs(_) => {
            return None;
        }
        Step::Face(_) => Rule::Face,
        Step::Range | Step::Strict => Rule::Range,
        Step::Taylor(_) => Rule::Series,
        Step::Linear(Linear { multipliers, .. }) => {
            let weighs_goal = multipliers.iter().skip(assumptions).any(|weight| *weight != 0);
            if weighs_goal { Rule::Linear } else { Rule::Infeasible }
        }
        Step::Algebra(_) => Rule::Algebra,
    })
}

/// The rectangles to paint on the page, the largest first, and whether some were joined.
/// Of the boxes with one shadow the smallest gives the colour.
pub(super) fn visible(shadows: &[Shadow], panel: &Panel) -> (Vec<(Rect, Rule)>, bool) {
    let on_page = shadows.iter().filter_map(|shadow| {
        let inside = shadow.rect.intersection(panel.window)?;
        let flattened = |side: fn(Rect) -> f64| side(inside) == 0.0 && side(shadow.rect) > 0.0;
        let corners = inside.outline().map(|corner| panel.at(corner));
        let shown = Shadow { rect: Rect::hull(corners), ..*shadow };
        (!flattened(Rect::width) && !flattened(Rect::height)).then_some(shown)
    });
    let mut shown = on_page.sorted_by(|a, b| a.halvings.total_cmp(&b.halvings)).collect_vec();
    let mut grid = FINEST_GRID;
    loop {
        shown = merged(&shown, grid);
        if shown.len() <= MAX_RECTANGLES {
            break;
        }
        grid *= 2.0;
    }
    let area = |shadow: &Shadow| shadow.rect.width() * shadow.rect.height();
    shown.sort_by(|a, b| area(b).total_cmp(&area(a)));
    (shown.into_iter().map(|shadow| (shadow.rect, shadow.rule)).collect(), grid > FINEST_GRID)
}

/// Joins the rectangles that touch the same cells of the grid. The last of them gives the rule.
fn merged(shadows: &[Shadow], grid: f64) -> Vec<Shadow> {
    // A side with no length must keep none: it is a face.
    let cells = |[lo, hi]: [f64; 2]| match lo == hi {
        true => [(lo / grid).round() as i32; 2],
        false => [(lo / grid).floor() as i32, (hi / grid).ceil() as i32],
    };
    let mut joined = HashMap::new();
    for (position, &shadow) in shadows.iter().enumerate() {
        let key = [cells(shadow.rect.x), cells(shadow.rect.y)];
        let earlier = joined.get(&key).map_or(shadow.rect, |(_, it): &(_, Shadow)| it.rect);
        let rect = Rect::hull(earlier.outline().into_iter().chain(shadow.rect.outline()));
        joined.insert(key, (position, Shadow { rect, ..shadow }));
    }
    joined.into_values().sorted_by_key(|&(position, _)| position).map(|(_, it)| it).collect()
}
