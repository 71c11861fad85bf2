//! Which part of a claim's domain is shown.

use itertools::Itertools;

use super::region::{Region, Status};
use crate::check::proof::Finding;
use crate::claim::Claim;
use crate::exact::Rational;
use crate::job::Job;
use crate::plot::draw::Point;
use crate::plot::{PlotError, choose_axes};
use crate::prove::rationals::{nearest_double, power_of_ten_below, round_down, simplest_between};
use crate::prove::sample::{Climber, Landscape, Peak};
use crate::prove::vary::Span;

/// How far an infinite range is shown, unless the witness lies farther out.
const REACH: u32 = 4;
const CLIMBS: usize = 48;

/// What the user asks to see. Either list may be empty.
#[derive(Default)]
pub(crate) struct Request {
    pub axes: Vec<String>,
    pub windows: Vec<Span>,
}

pub(super) struct View {
    /// One or two variables.
    pub axes: Vec<usize>,
    /// The ends of each axis.
    pub window: Vec<[Rational; 2]>,
    /// A value for each variable. Those that are on no axis keep it.
    pub exact_point: Vec<Rational>,
    pub point: Vec<f64>,
    /// Whether the point is the certificate's.
    pub is_witness: bool,
    /// Whether the point is of any interest, or only the middle of the domain.
    pub is_marked: bool,
    /// The axes whose range is not shown whole.
    pub cropped: Vec<usize>,
}

impl Request {
    /// The variables on the axes. This fails at once on whatever is wrong with the request.
    pub fn axes(&self, claim: &Claim) -> Result<Vec<usize>, PlotError> {
        let names = claim.variable_names().map(str::to_owned).collect_vec();
        let is_free = |&it: &usize| matches!(ends(claim, it), [lo, hi] if lo.is_none() || lo != hi);
        let axes = match self.axes[..] {
            [] => (0..names.len()).filter(is_free).take(2).collect(),
            _ => choose_axes(&self.axes, &names)?,
        };
        if axes.is_empty() {
            return Err(PlotError::NoVariables);
        }
        let is_axis = |span: &&Span| axes.iter().any(|&axis| names[axis] == span.name);
        if let Some(stray) = self.windows.iter().find(|span| !is_axis(span)) {
            let names = axes.iter().map(|&axis| &names[axis]).join(", ");
            return Err(PlotError::NoSuchWindow { given: stray.name.clone(), names });
        }
        for &axis in &axes {
            let [lo, hi] = self.side(claim, axis, None).each_ref().map(nearest_double);
            let magnitude = lo.abs().max(hi.abs());
            if magnitude > 1e290 || hi - lo < (1e-12 * magnitude).max(1e-280) {
                return Err(PlotError::Range(names[axis].clone()));
            }
        }
        Ok(axes)
    }

    /// A bounded range for a variable, which takes in `wanted` if it is free to.
    fn side(&self, claim: &Claim, variable: usize, wanted: Option<&Rational>) -> [Rational; 2] {
        let name = &claim.variables[variable].name;
        if let Some(span) = self.windows.iter().rfind(|span| span.name == *name) {
            return [span.lo.clone(), span.hi.clone()];
        }
        let reach = |from: &Rational| {
            let needed = wanted.map(|it| (it.clone() - from).abs() * 2).into_iter();
            let reach: Rational =
                needed.chain([REACH.into(), from.clone().abs()]).max().unwrap_or_default();
            -round_down(&-reach.clone(), &power_of_ten_below(&reach))
        };
        match ends(claim, variable) {
            [Some(lo), Some(hi)] => [lo.clone(), hi.clone()],
            [Some(lo), None] => [lo.clone(), reach(lo) + lo],
            [None, Some(hi)] => [-reach(hi) + hi, hi.clone()],
            [None, None] => [-reach(&0.into()), reach(&0.into())],
        }
    }
}

fn ends(claim: &Claim, variable: usize) -> [Option<&Rational>; 2] {
    claim.variables[variable].range.each_ref().map(Option::as_ref)
}

impl View {
    pub fn new(
        claim: &Claim,
        request: &Request,
        finding: Option<&Finding>,
        job: &Job<'_>,
    ) -> Result<Self, PlotError> {
        let axes = request.axes(claim)?;
        let witness = match finding {
            Some(Finding::Refuted { witness, .. }) => Some(witness),
            Some(Finding::Optimum { witness, .. }) => witness.as_ref(),
            _ => None,
        };
        // A witness that stands for a limit at infinity would squeeze all else into the corner.
        let wanted = |it: usize| witness.map(|at| &at[it]).filter(|at| at.to_f64().abs() < 1e4);
        let sides = (0..claim.variables.len()).map(|it| request.side(claim, it, wanted(it)));
        let sides = sides.collect_vec();
        let marked = witness.cloned().or_else(|| tightest(claim, &sides, job));
        let (is_witness, is_marked) = (witness.is_some(), marked.is_some());
        let middle = || sides.iter().map(|[lo, hi]| (lo.clone() + hi) / 2).collect();
        let exact_point: Vec<Rational> = marked.unwrap_or_else(middle);
        let is_cropped = |&axis: &usize| {
            let ([lo, hi], [from, to]) = (ends(claim, axis), &sides[axis]);
            lo.is_none_or(|lo| lo < from) || hi.is_none_or(|hi| hi > to)
        };
        Ok(Self {
            window: axes.iter().map(|&axis| sides[axis].clone()).collect(),
            cropped: axes.iter().copied().filter(is_cropped).collect(),
            point: exact_point.iter().map(nearest_double).collect(),
            axes,
            exact_point,
            is_witness,
            is_marked,
        })
    }

    pub fn range(&self, axis: usize) -> [f64; 2] {
        self.window[axis].each_ref().map(nearest_double)
    }

    /// The point of the domain at a place of the panel. With one axis, the second value is ignored.
    pub fn at(&self, place: Point) -> Vec<f64> {
        let mut point = self.point.clone();
        self.axes.iter().zip(place).for_each(|(&axis, value)| point[axis] = value);
        point
    }

    /// The place of the marked point.
    pub fn marked(&self) -> Option<Point> {
        let along = |axis| self.axes.get(axis).map_or(0.0, |&it: &usize| self.point[it]);
        self.is_marked.then(|| [0, 1].map(along))
    }
}

/// The sampled point that comes nearest to breaking the claim, in short numbers.
fn tightest(claim: &Claim, sides: &[[Rational; 2]], job: &Job<'_>) -> Option<Vec<Rational>> {
    let mut landscape = Landscape::new(claim);
    for (range, side) in landscape.ranges.iter_mut().zip(sides) {
        let [lo, hi] = side.each_ref().map(nearest_double);
        *range = [lo.max(range[0]), hi.min(range[1])];
    }
    if landscape.ranges.iter().any(|[lo, hi]| lo > hi) {
        return None;
    }
    let climber = Climber::new(&landscape, job);
    let peaks = climber.survey(CLIMBS.div_ceil(landscape.branches.len()), 0);
    // A tight claim has many such points, and a slice along the domain's edge shows little.
    let highest = peaks.first()?.gain;
    let level = highest - 1e-7 * climber.relief.min(highest.abs().clamp(1.0, f64::MAX));
    let remoteness = |peak: &Peak| peak.place.iter().map(|it| (it - 0.5).powi(2)).sum::<f64>();
    let ties = peaks.iter().take_while(|peak| peak.gain >= level);
    let peak = ties.min_by(|a, b| remoteness(a).total_cmp(&remoteness(b)))?;
    // Rounding may cross an assumption's edge, which could leave the whole slice outside.
    let (region, inner) = (Region::new(claim), climber.just_inside(peak));
    let rounded = |(place, bits): (&Vec<f64>, u32)| -> Option<Vec<Rational>> {
        let value = |(at, [lo, hi]): (f64, &[Rational; 2])| {
            let (at, blur) = (Rational::from_f64(at)?, (hi.clone() - lo) >> bits);
            Some(simplest_between(
                &(at.clone() - &blur).max(lo.clone()),
                &(at + blur).min(hi.clone()),
            ))
        };
        landscape.point(place).into_iter().zip(sides).map(value).collect()
    };
    let is_tied = |point: &Vec<Rational>| {
        landscape.gain(&landscape.values(&point.iter().map(nearest_double).collect_vec())) >= level
    };
    let short = [4, 8].into_iter().filter_map(|bits| rounded((&peak.place, bits))).filter(is_tied);
    let long = [Some((&peak.place, 16)), inner.as_ref().map(|place| (place, 40))];
    let tries = short.chain(long.into_iter().flatten().filter_map(rounded)).collect_vec();
    tries.iter().find(|it| region.status_at(it) == Status::Inside).or(tries.last()).cloned()
}
