//! Moves a place to a near one at which the assumptions hold.
//!
//! A climb that goes through this map never sees the objective outside the assumptions, where it may
//! have poles. It can follow an equation, and lands on a corner exactly.

use itertools::Itertools;

use super::{Landscape, places, typical};

const NEWTON_STEPS: usize = 12;
const SWEEPS: usize = 40;
/// The step of a difference quotient, in the unit cube.
const NUDGE: f64 = 1e-7;
/// A scaled violation this small counts as none, so that equations can be met.
const SLACK: f64 = 1e-12;
/// A strict assumption needs this much room: at its edge there may be a 0/0, and only noise near it.
pub(super) const CLEARANCE: f64 = 1e-6;

pub(super) struct Restorer<'a> {
    landscape: &'a Landscape,
    /// The typical size of each assumption's margin.
    scales: Vec<f64>,
}

impl<'a> Restorer<'a> {
    pub fn new(landscape: &'a Landscape) -> Self {
        let probes = places(landscape.ranges.len(), super::PROBES, 0);
        let margins = probes.iter().map(|it| landscape.margins(&landscape.point(it))).collect_vec();
        let scale = |index| typical(margins.iter().map(|margins| margins[index]));
        Self { landscape, scales: (0..landscape.assumptions().len()).map(scale).collect() }
    }

    /// Each assumption's scaled margin, less the room that it needs.
    pub fn margins(&self, place: &[f64]) -> Vec<f64> {
        let mut margins = self.landscape.margins(&self.landscape.point(place));
        let facts = self.landscape.assumptions().iter().zip(&self.scales);
        for (margin, (fact, scale)) in margins.iter_mut().zip(facts) {
            *margin = *margin / scale - if fact.strict { CLEARANCE } else { 0.0 };
        }
        margins
    }

    /// Newton's method, with the shortest step that leaves each linearised margin this much `room`.
    pub fn restore(&self, place: &[f64], room: f64) -> Option<Vec<f64>> {
        let mut place = place.iter().map(|it| it.clamp(0.0, 1.0)).collect_vec();
        for _ in 0..NEWTON_STEPS {
            let mut margins = self.margins(&place);
            if margins.iter().all(|&margin| margin >= room - SLACK) {
                return Some(place);
            }
            let gradients = self.gradients(&place, &margins);
            margins.iter_mut().for_each(|margin| *margin -= room);
            let step = shortest_step(&place, &margins, &gradients);
            if step.iter().all(|&it| it == 0.0) {
                break;
            }
            place.iter_mut().zip(step).for_each(|(at, by)| *at = (*at + by).clamp(0.0, 1.0));
        }
        None
    }

    fn gradients(&self, place: &[f64], margins: &[f64]) -> Vec<Vec<f64>> {
        let mut gradients = vec![vec![0.0; place.len()]; margins.len()];
        for axis in 0..place.len() {
            let (mut beside, nudge) = (place.to_vec(), NUDGE.copysign(0.5 - place[axis]));
            beside[axis] += nudge;
            for ((gradient, here), there) in
                gradients.iter_mut().zip(margins).zip(self.margins(&beside))
            {
                gradient[axis] = (there - here) / nudge;
            }
        }
        gradients
    }
}

/// Dykstra's projections onto each half-space and onto the cube. An assumption with no value or no
/// slope here is left for a later step.
fn shortest_step(place: &[f64], margins: &[f64], gradients: &[Vec<f64>]) -> Vec<f64> {
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    let (mut step, mut cut_off) = (vec![0.0; place.len()], vec![0.0; place.len()]);
    let mut pushes = vec![0.0; margins.len()];
    for _ in 0..SWEEPS {
        let mut movement = 0.0;
        for ((margin, gradient), push) in margins.iter().zip(gradients).zip(&mut pushes) {
            let needed = -(margin + dot(gradient, &step)) / dot(gradient, gradient);
            let more = if needed.is_finite() { needed.max(-*push) } else { 0.0 };
            if more != 0.0 {
                *push += more;
                step.iter_mut().zip(gradient).for_each(|(by, slope)| *by += more * slope);
                movement += more * more * dot(gradient, gradient);
            }
        }
        for ((by, cut_off), at) in step.iter_mut().zip(&mut cut_off).zip(place) {
            let inside = (*by + *cut_off).clamp(-at, 1.0 - at);
            movement += (inside - *by).powi(2);
            (*by, *cut_off) = (inside, *by + *cut_off - inside);
        }
        if movement <= 1e-8 * dot(&step, &step) {
            break;
        }
    }
    step
}
