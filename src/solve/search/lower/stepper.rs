//! The arithmetic of one step of the ascent.
//!
//! Each dual moves along its subgradient times its *mobility*, which is about its own size.
//! A change of the multipliers carries the prices along, so that each client's *worth*, its price
//! for a unit of weight, stays as it was.

use super::duals::Duals;
use super::working::{Column, WorkingSet};
use crate::solve::search::layout::problem::Problem;
use crate::solve::search::layout::tile::{PerClient, Tile, vectorised};

/// Multipliers stay above this share of an equal one, so that every client's price keeps following
/// the solution. What the bound loses by it must be far below the gap that counts as optimal.
const LEAST_MULTIPLIER: f64 = 1e-12;
/// Groups' costs differ by far less than clients' shortfalls, so multipliers need longer steps.
const GROUP_MOBILITY: f64 = 30.0;
/// So that a dual at zero can move, its mobility has this share of a typical one added.
const GROUP_BOOST: f64 = 0.1;
const CLIENT_BOOST: f64 = 0.2;
const COVER_BOOST: f64 = 0.5;
/// Mobilities shrink with the share of the prices that lies above the floors, down to this.
const LEAST_OPEN_SHARE: f64 = 1e-8;
/// A new solution gets at least this share of the most weight that it may have in the average.
const LEAST_MIXING: f64 = 0.3;
/// Added to a price, so that a pair which costs exactly the price counts as serving the client.
const NUDGE: f64 = 1e-300;

/// How a solution, whole or averaged, treats each client and each count.
#[derive(Clone)]
pub(crate) struct Service {
    /// 1 less the number of centres that serve the client: the subgradient of its price.
    shortfall: Vec<Tile>,
    /// The sum of their costs.
    cost: Vec<Tile>,
    /// How many centres each count lacks.
    counts: Vec<f64>,
}

/// Duals with what follows from them.
#[derive(Clone)]
pub(crate) struct Point {
    pub duals: Duals,
    pub value: f64,
    weights: Vec<Tile>,
}

pub(crate) struct Stepper<'a> {
    problem: &'a Problem<'a>,
    set: &'a WorkingSet<'a>,
    /// The size of a solution's value.
    scale: f64,
    pub best: Point,
    pub trial: Point,
    /// The trial's solution, as positions in the set, and its service.
    pub chosen: Vec<usize>,
    pub service: Service,
    /// The share of the best prices that lies above the floors.
    open_share: f64,
    /// Of each client, at the best duals.
    mobility: Vec<Tile>,
    worth: Vec<Tile>,
    /// How the value changes with each client's weight, and the direction of the multipliers.
    charges: Vec<Tile>,
    group_moves: Vec<f64>,
    positions: Vec<usize>,
}

impl<'a> Stepper<'a> {
    pub fn new(
        problem: &'a Problem<'a>,
        set: &'a WorkingSet<'a>,
        duals: &Duals,
        scale: f64,
    ) -> Self {
        let zeros = || vec![Tile::ZERO; problem.tiles()];
        let point = Point { duals: duals.clone(), weights: duals.blended(problem), value: 0.0 };
        let mut stepper = Self {
            problem,
            set,
            scale,
            best: point.clone(),
            trial: point,
            chosen: Vec::new(),
            service: Service {
                shortfall: zeros(),
                cost: zeros(),
                counts: vec![0.0; set.counts.len()],
            },
            open_share: 1.0,
            mobility: zeros(),
            worth: zeros(),
            charges: zeros(),
            group_moves: vec![0.0; duals.multipliers.len()],
            positions: (0..set.candidates.len()).collect(),
        };
        stepper.solve_trial();
        stepper.accept();
        stepper
    }

    /// Makes the trial the step from the best duals that would gain `rise` if the average solution
    /// stayed optimal.
    pub fn try_step(&mut self, average: &Service, rise: f64) {
        let count_mobility = self.open_share * self.scale / self.problem.k() as f64;
        let counts = average.counts.iter().zip(&self.best.duals.counts);
        let movable = counts.filter(|&(&lack, &price)| price > 0.0 || lack > 0.0);
        let count_slope: f64 = movable.map(|(lack, _)| count_mobility * lack * lack).sum();
        let length = (rise / (count_slope + direct(self, average))).min(1.0);

        let counts = average.counts.iter().zip(&self.best.duals.counts);
        for (price, (lack, from)) in self.trial.duals.counts.iter_mut().zip(counts) {
            *price = (from + length * count_mobility * lack).max(0.0);
        }
        advance(self, average, length);
        if self.trial.duals.multipliers.is_empty() && !self.trial.duals.normalise() {
            self.trial.duals.clone_from(&self.best.duals);
        }
        self.solve_trial();
    }

    /// Mixes the trial's solution into the average, with the weight up to `most` that leaves the
    /// shortest subgradient. Returns that weight, and whether the trial's agreed with the step.
    pub fn mix_into(&self, average: &mut Service, most: f64) -> (f64, bool) {
        mix(self, average, most)
    }

    /// Makes the trial the best.
    pub fn accept(&mut self) {
        std::mem::swap(&mut self.best, &mut self.trial);
        measure_best(self);
    }

    /// Opens the candidates that gain most at the trial's prices.
    fn solve_trial(&mut self) {
        let (set, trial, k) = (self.set, &self.trial, self.problem.k());
        let mut gains =
            self.problem.map_columns(&self.positions, |&at| gain(&set.column(at), trial));
        for (counted, price) in set.counted.iter().zip(&trial.duals.counts) {
            (0..gains.len()).filter(|&at| counted[at]).for_each(|at| gains[at] += price);
        }
        self.chosen.clone_from(&self.positions);
        if k < gains.len() {
            // Gains are not negative, so their bits order as they do.
            let by_gain = |&at: &usize| std::cmp::Reverse(gains[at].to_bits());
            self.chosen[set.open..].select_nth_unstable_by_key(k - set.open, by_gain);
        }
        self.chosen.truncate(k);
        for (position, lack) in self.service.counts.iter_mut().enumerate() {
            let inside = self.chosen.iter().filter(|&&at| set.counted[position][at]).count();
            *lack = set.counts[position].centers as f64 - inside as f64;
        }
        let gained: f64 = self.chosen.iter().map(|&at| gains[at]).sum();
        self.trial.value = serve(self) + self.trial.duals.owed(&set.counts) - gained;
    }
}

vectorised!(
    fn gain(column: &Column, point: &Point) -> f64 {
        let prices = point.duals.prices.as_slice();
        let weights = &point.weights[..prices.len()];
        let mut gain = Tile::ZERO;
        for (&tile, &costs) in column.positions.iter().zip(&column.costs) {
            gain += (prices[tile as usize] - weights[tile as usize] * costs).max(Tile::ZERO);
        }
        gain.sum()
    }

    /// Works out the service of the chosen candidates. Returns the sum of the trial's prices.
    fn serve(stepper: &mut Stepper<'_>) -> f64 {
        let Stepper { service, trial, set, chosen, .. } = stepper;
        service.shortfall.fill(Tile::splat(1.0));
        service.cost.fill(Tile::ZERO);
        for &position in chosen.iter() {
            let column = set.column(position);
            for (&tile, &costs) in column.positions.iter().zip(&column.costs) {
                let tile = tile as usize;
                // A covering bound has no weights; 0·∞ is NaN, which is below nothing.
                let (paid, price) = (trial.weights[tile] * costs, trial.duals.prices[tile] + NUDGE);
                service.shortfall[tile] += paid.if_below(price, Tile::splat(-1.0), Tile::ZERO);
                service.cost[tile] += paid.if_below(price, costs, Tile::ZERO);
            }
        }
        trial.duals.prices.total()
    }

    fn measure_best(stepper: &mut Stepper<'_>) {
        let Stepper { best, set, mobility, worth, open_share, .. } = stepper;
        // Only what lies above the floors is in question, and it may be a tiny part of the prices.
        for (tile, &price) in best.duals.prices.iter().enumerate() {
            mobility[tile] = (price - best.weights[tile] * set.floor[tile]).max(Tile::ZERO);
        }
        let total = best.duals.prices.total();
        *open_share =
            if total > 0.0 { (mobility.total() / total).max(LEAST_OPEN_SHARE) } else { 1.0 };
        let boost = Tile::splat(COVER_BOOST * set.mean_price);
        for (tile, (&price, &weight)) in best.duals.prices.iter().zip(&best.weights).enumerate() {
            let limit = set.limits[tile];
            // A price past the limit pays for being served at all, whatever the client's weight.
            let covering = (weight * limit).if_below(price + NUDGE, boost, Tile::ZERO);
            let size = mobility[tile]
                + (weight * set.typical[tile] * CLIENT_BOOST + covering) * *open_share;
            mobility[tile] = Tile::ZERO.if_below(limit, size, Tile::ZERO);
            worth[tile] = (price / weight).max(Tile::ZERO).min(limit);
        }
    }

    /// Sets the direction of the multipliers. Returns the slope along it and the clients' prices.
    fn direct(stepper: &mut Stepper<'_>, average: &Service) -> f64 {
        let Stepper { best, problem, mobility, worth, charges, group_moves, scale, .. } = stepper;
        let mut slope = Tile::ZERO;
        for (tile, &shortfall) in average.shortfall.iter().enumerate() {
            // A price at zero cannot fall.
            let rising = shortfall.max(Tile::ZERO);
            let movable = Tile::ZERO.if_below(best.duals.prices[tile], shortfall, rising);
            slope += mobility[tile] * movable * movable;
            charges[tile] = average.cost[tile] + worth[tile] * shortfall;
        }
        if group_moves.len() <= 1 {
            return slope.sum();
        }
        problem.weights.sum_by_group(charges, group_moves);
        slope.sum() + direct_multipliers(&best.duals.multipliers, group_moves, *scale)
    }

    /// Moves the trial's multipliers and client prices `length` from the best.
    fn advance(stepper: &mut Stepper<'_>, average: &Service, length: f64) {
        let Stepper { best, trial, set, problem, mobility, worth, group_moves, .. } = stepper;
        if group_moves.len() > 1 {
            let multipliers = &mut trial.duals.multipliers;
            move_multipliers(&best.duals.multipliers, group_moves, length, multipliers);
            problem.weights.blend(multipliers, &mut trial.weights);
        }
        for (tile, price) in trial.duals.prices.iter_mut().enumerate() {
            let carried = (trial.weights[tile] - best.weights[tile]) * worth[tile];
            let pushed = mobility[tile] * average.shortfall[tile] * length;
            let (moved, horizon) = (best.duals.prices[tile] + carried + pushed, set.horizon[tile]);
            let highest = horizon.if_below(set.limits[tile], trial.weights[tile] * horizon, moved);
            *price = moved.min(highest).max(trial.weights[tile] * set.floor[tile]);
        }
    }

    fn mix(stepper: &Stepper<'_>, average: &mut Service, most: f64) -> (f64, bool) {
        let Stepper { service, trial, mobility, .. } = stepper;
        let (mut old_old, mut old_new, mut new_new) = (Tile::ZERO, Tile::ZERO, Tile::ZERO);
        for (tile, (&old, &new)) in average.shortfall.iter().zip(&service.shortfall).enumerate() {
            let metric = Tile::ZERO.if_below(trial.duals.prices[tile], mobility[tile], Tile::ZERO);
            old_old += metric * old * old;
            old_new += metric * old * new;
            new_new += metric * new * new;
        }
        let (old_old, old_new, new_new) = (old_old.sum(), old_new.sum(), new_new.sum());
        let shortest = (old_old - old_new) / (old_old - 2.0 * old_new + new_new);
        let weight = shortest.max(most * LEAST_MIXING).min(most);
        for (old, &new) in average.shortfall.iter_mut().zip(&service.shortfall) {
            *old += (new - *old) * weight;
        }
        for (old, &new) in average.cost.iter_mut().zip(&service.cost) {
            *old += (new - *old) * weight;
        }
        for (old, new) in average.counts.iter_mut().zip(&service.counts) {
            *old += (new - *old) * weight;
        }
        (weight, old_new >= 0.0)
    }
);

/// Turns the groups' costs into a direction for the multipliers that keeps their sum, and returns
/// the slope along it.
fn direct_multipliers(multipliers: &[f64], costs: &mut [f64], scale: f64) -> f64 {
    let level: f64 = multipliers.iter().zip(&*costs).map(|(m, cost)| m * cost).sum();
    let boost = GROUP_BOOST / multipliers.len() as f64;
    // A multiplier at its floor cannot fall.
    let floor = 2.0 * LEAST_MULTIPLIER / multipliers.len() as f64;
    let mobility = |m: f64, cost: f64| {
        if cost > level || m > floor { m + boost } else { 0.0 }
    };
    let pairs = || multipliers.iter().zip(&*costs).map(|(&m, &cost)| (mobility(m, cost), cost));
    let mean =
        pairs().map(|(m, cost)| m * cost).sum::<f64>() / pairs().map(|(m, _)| m).sum::<f64>();
    let mut slope = 0.0;
    for (cost, &multiplier) in costs.iter_mut().zip(multipliers) {
        let excess = *cost - mean;
        *cost = GROUP_MOBILITY * mobility(multiplier, *cost) * (excess / scale);
        slope += *cost * excess;
    }
    slope
}

fn move_multipliers(from: &[f64], direction: &[f64], length: f64, to: &mut [f64]) {
    let floor = LEAST_MULTIPLIER / from.len() as f64;
    for ((to, from), direction) in to.iter_mut().zip(from).zip(direction) {
        *to = (from + length * direction).max(from * 0.1).max(floor);
    }
    let total: f64 = to.iter().sum();
    to.iter_mut().for_each(|multiplier| *multiplier /= total);
}
