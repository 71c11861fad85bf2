//! Dual ascent by the volume algorithm (Barahona and Anbil, 2000), on a working set.
//!
//! Each step leaves the best duals so far, along a running average of subgradients. The same
//! average of the subproblems' solutions tends to a solution of the LP relaxation.
//!
//! Prices move in proportion to their size. A change of the multipliers carries the prices along,
//! so that it leaves each client's reach as it was.

use super::control::Control;
use super::duals::Duals;
use super::problem::Problem;
use super::tile::{PerClient, Tile, vectorised};
use super::working::{Column, WorkingSet};

/// Multipliers stay above this, so that every client's price keeps following the solution.
const LEAST_MULTIPLIER: f64 = 1e-13;

/// The state of the ascent, which outlives any one working set.
#[derive(Clone)]
pub(super) struct Ascent {
    pub duals: Duals,
    /// The candidates that the average solution uses, and how far it opens each.
    pub openings: Vec<(usize, f64)>,
    average: Option<Service>,
    /// The fraction of Polyak's step that is taken.
    pace: f64,
    /// The most weight that a new solution gets in the average.
    mixing: f64,
    failures: usize,
    steps: usize,
}

/// How a solution, whole or averaged, treats each client.
#[derive(Clone)]
struct Service {
    /// 1 less the number of centres that serve it: the subgradient of its price.
    shortfall: Vec<Tile>,
    /// The sum of their costs.
    cost: Vec<Tile>,
    /// How many centres each count lacks.
    counts: Vec<f64>,
}

/// Duals with what follows from them.
#[derive(Clone)]
struct Point {
    duals: Duals,
    weights: Vec<Tile>,
    value: f64,
}

/// The space that one run of steps works in.
struct Run<'a> {
    problem: &'a Problem<'a>,
    set: &'a WorkingSet<'a>,
    best: Point,
    trial: Point,
    /// The trial's solution: positions in the set, and its service.
    chosen: Vec<usize>,
    service: Service,
    /// For each client: how fast its price moves, its price for a unit of weight, and scratch.
    mobility: Vec<Tile>,
    worth: Vec<Tile>,
    scratch: Vec<Tile>,
    group_moves: Vec<f64>,
    positions: Vec<usize>,
}

impl Ascent {
    pub fn new(duals: Duals, openings: Vec<(usize, f64)>) -> Self {
        Self { duals, openings, average: None, pace: 0.1, mixing: 0.1, failures: 0, steps: 0 }
    }

    /// Takes up to `steps` steps, and stops once the value passes `threshold`. `scale` is the size
    /// of a solution's value. Returns the best value, which holds only for the working set.
    pub fn climb(
        &mut self,
        problem: &Problem<'_>,
        set: &WorkingSet<'_>,
        (threshold, scale): (f64, f64),
        steps: usize,
        control: &Control<'_>,
    ) -> f64 {
        let mut run = Run::new(problem, set, &self.duals);
        let mut average = self.average.take().unwrap_or_else(|| run.service.clone());
        let mut openings = self.openings_in(set, &run.chosen);
        // Aiming past the threshold crosses it in a finite number of steps.
        let overshoot = 0.3 * (threshold - run.best.value).abs() + 1e-10 * scale;
        let enough = threshold + 0.02 * overshoot + 8.0 * problem.margin * scale;

        for step in 0..steps {
            if run.best.value > enough
                || ((step % 16 == 0 || problem.tiles() > 64) && control.must_stop())
            {
                break;
            }
            let rise = self.pace * (threshold + overshoot - run.best.value);
            propose(&mut run, &average, rise, scale);
            run.solve_trial();
            let (weight, agrees) = mix(&run, &mut average, self.mixing);
            openings.iter_mut().for_each(|opening| *opening *= 1.0 - weight);
            run.chosen.iter().for_each(|&position| openings[position] += weight);
            let improved = run.trial.value > run.best.value;
            self.adapt(improved, agrees);
            self.steps += 1;
            if improved || self.steps <= 8 {
                run.accept();
            }
        }
        let openings = set.candidates.iter().copied().zip(openings);
        self.openings = openings.filter(|&(_, opening)| opening > 1e-3).collect();
        (self.duals, self.average) = (run.best.duals, Some(average));
        run.best.value
    }

    /// Called when progress has slowed: a longer memory gives a truer direction.
    pub fn steady(&mut self) {
        self.mixing = (self.mixing * 0.7).max(0.01);
    }

    fn adapt(&mut self, improved: bool, agrees: bool) {
        self.failures = if improved { 0 } else { self.failures + 1 };
        if improved && agrees {
            self.pace = (self.pace * 1.2).min(2.0);
        } else if self.failures >= 6 {
            self.pace = (self.pace * 0.66).max(1e-5);
            self.failures = 0;
        }
    }

    fn openings_in(&self, set: &WorkingSet<'_>, chosen: &[usize]) -> Vec<f64> {
        let mut known = self.openings.clone();
        known.sort_unstable_by_key(|&(candidate, _)| candidate);
        let find = |f: &usize| known.binary_search_by_key(f, |o| o.0).map_or(0.0, |at| known[at].1);
        let mut openings: Vec<f64> = set.candidates.iter().map(find).collect();
        if known.is_empty() {
            chosen.iter().for_each(|&position| openings[position] = 1.0);
        }
        openings
    }
}

impl<'a> Run<'a> {
    fn new(problem: &'a Problem<'a>, set: &'a WorkingSet<'a>, duals: &Duals) -> Self {
        let zeros = vec![Tile::ZERO; problem.tiles()];
        let point = Point { duals: duals.clone(), weights: duals.blended(problem), value: 0.0 };
        let mut run = Self {
            problem,
            set,
            best: point.clone(),
            trial: point,
            chosen: Vec::new(),
            service: Service {
                shortfall: zeros.clone(),
                cost: zeros.clone(),
                counts: vec![0.0; set.counts.len()],
            },
            mobility: zeros.clone(),
            worth: zeros.clone(),
            scratch: zeros,
            group_moves: vec![0.0; duals.multipliers.len()],
            positions: (0..set.candidates.len()).collect(),
        };
        run.solve_trial();
        run.accept();
        run
    }

    /// Opens the candidates that gain most at the trial's prices.
    fn solve_trial(&mut self) {
        let (set, trial, k) = (self.set, &self.trial, self.problem.k());
        let mut gains =
            self.problem.map_columns(&self.positions, |&at| gain(&set.column(at), trial));
        for (counted, price) in set.counted.iter().zip(&trial.duals.counts) {
            gains
                .iter_mut()
                .zip(counted)
                .filter(|pair| *pair.1)
                .for_each(|(gain, _)| *gain += price);
        }
        self.chosen.clone_from(&self.positions);
        if k < gains.len() {
            // Gains are not negative, so their bits order as they do.
            let by_gain = |&at: &usize| std::cmp::Reverse(gains[at].to_bits());
            self.chosen[set.open..].select_nth_unstable_by_key(k - set.open, by_gain);
        }
        self.chosen.truncate(k);
        let gained: f64 = self.chosen.iter().map(|&at| gains[at]).sum();
        for ((lack, count), counted) in
            self.service.counts.iter_mut().zip(&set.counts).zip(&set.counted)
        {
            *lack =
                count.centers as f64 - self.chosen.iter().filter(|&&at| counted[at]).count() as f64;
        }
        self.trial.value = serve(self) + self.trial.duals.owed(&set.counts) - gained;
    }

    fn accept(&mut self) {
        std::mem::swap(&mut self.best, &mut self.trial);
        measure_best(self);
    }
}

vectorised! {
    fn gain(column: &Column, point: &Point) -> f64 {
        let (prices, weights) = (&point.duals.prices[..], &point.weights[..point.duals.prices.len()]);
        let mut gain = Tile::ZERO;
        for (&tile, &costs) in column.positions.iter().zip(&column.costs) {
            gain += (prices[tile as usize] - weights[tile as usize] * costs).max(Tile::ZERO);
        }
        gain.sum()
    }

    /// Works out the service of the chosen candidates. Returns the sum of the trial's prices.
    fn serve(run: &mut Run<'_>) -> f64 {
        let Run { service, trial, set, .. } = run;
        service.shortfall.fill(Tile::splat(1.0));
        service.cost.fill(Tile::ZERO);
        for &position in &run.chosen {
            let column = set.column(position);
            for (&tile, &costs) in column.positions.iter().zip(&column.costs) {
                let tile = tile as usize;
                // A covering bound has no weights; 0·∞ is NaN, which is below nothing.
                let (paid, price) = (trial.weights[tile] * costs, trial.duals.prices[tile] + 1e-300);
                service.shortfall[tile] += paid.if_below(price, Tile::splat(-1.0), Tile::ZERO);
                service.cost[tile] += paid.if_below(price, costs, Tile::ZERO);
            }
        }
        trial.duals.prices.total()
    }

    fn measure_best(run: &mut Run<'_>) {
        let Run { best, set, problem, .. } = run;
        let mean = Tile::splat(best.duals.prices.total().max(set.typical * best.weights.total()) / problem.clients.len() as f64);
        for (tile, (&price, &weight)) in best.duals.prices.iter().zip(&best.weights).enumerate() {
            let limit = set.limits[tile];
            let worth = (price / weight).max(Tile::ZERO).min(limit);
            // A price past the limit pays for being served at all, whatever the client's weight.
            let covering = (weight * limit).if_below(price + 1e-300, mean * 0.5, Tile::ZERO);
            let mobility = price * 1.0 + weight * (set.typical * 0.2) + covering;
            run.mobility[tile] = Tile::ZERO.if_below(limit, mobility, Tile::ZERO);
            run.worth[tile] = worth;
        }
    }

    /// Sets the trial to the step from the best duals that would gain `rise` if the average
    /// solution stayed optimal.
    fn propose(run: &mut Run<'_>, average: &Service, rise: f64, scale: f64) {
        let mut slope = Tile::ZERO;
        for (tile, &shortfall) in average.shortfall.iter().enumerate() {
            // A price at zero cannot fall.
            let movable = Tile::ZERO.if_below(run.best.duals.prices[tile], shortfall, shortfall.max(Tile::ZERO));
            slope += run.mobility[tile] * movable * movable;
            run.scratch[tile] = average.cost[tile] + run.worth[tile] * shortfall;
        }
        let mut slope = slope.sum();
        let count_mobility = 1.0 * scale / run.problem.k() as f64;
        for (&lack, &price) in average.counts.iter().zip(&run.best.duals.counts) {
            slope += if price > 0.0 || lack > 0.0 { count_mobility * lack * lack } else { 0.0 };
        }
        let moves_groups = run.group_moves.len() > 1;
        if moves_groups {
            run.problem.weights.sum_by_group(&run.scratch, &mut run.group_moves);
            slope += direct_multipliers(&run.best.duals.multipliers, &mut run.group_moves, scale);
        }
        let length = (rise / slope).min(1.0);
        let Run { best, trial, set, .. } = run;
        if moves_groups {
            move_multipliers(&best.duals.multipliers, &run.group_moves, length, &mut trial.duals.multipliers);
            run.problem.weights.blend(&trial.duals.multipliers, &mut trial.weights);
        }
        for (tile, price) in trial.duals.prices.iter_mut().enumerate() {
            let carried = (trial.weights[tile] - best.weights[tile]) * run.worth[tile];
            let moved = best.duals.prices[tile] + carried + run.mobility[tile] * average.shortfall[tile] * length;
            let horizon = set.horizon[tile];
            let highest = horizon.if_below(set.limits[tile], trial.weights[tile] * horizon, moved);
            *price = moved.min(highest).max(Tile::ZERO);
        }
        for (at, price) in trial.duals.counts.iter_mut().enumerate() {
            *price = (best.duals.counts[at] + length * count_mobility * average.counts[at]).max(0.0);
        }
        if trial.duals.multipliers.is_empty() {
            let factor = 1.0 / trial.duals.prices.total();
            if factor.is_finite() {
                trial.duals.prices.iter_mut().for_each(|price| *price = *price * factor);
                trial.duals.counts.iter_mut().for_each(|price| *price *= factor);
            } else {
                trial.duals.prices.clone_from(&best.duals.prices);
            }
        }
    }

    /// Mixes the trial's solution into the average, with the weight that leaves the shortest
    /// subgradient. Returns that weight, and whether the trial's subgradient agreed with the step.
    fn mix(run: &Run<'_>, average: &mut Service, most: f64) -> (f64, bool) {
        let (mut old_old, mut old_new, mut new_new) = (Tile::ZERO, Tile::ZERO, Tile::ZERO);
        for (tile, (&old, &new)) in average.shortfall.iter().zip(&run.service.shortfall).enumerate() {
            let mobility = Tile::ZERO.if_below(run.trial.duals.prices[tile], run.mobility[tile], Tile::ZERO);
            old_old += mobility * old * old;
            old_new += mobility * old * new;
            new_new += mobility * new * new;
        }
        let (old_old, old_new, new_new) = (old_old.sum(), old_new.sum(), new_new.sum());
        let shortest = (old_old - old_new) / (old_old - 2.0 * old_new + new_new);
        let weight = shortest.max(most * 0.3).min(most);
        for (old, &new) in average.shortfall.iter_mut().zip(&run.service.shortfall) {
            *old += (new - *old) * weight;
        }
        for (old, &new) in average.cost.iter_mut().zip(&run.service.cost) {
            *old += (new - *old) * weight;
        }
        for (old, new) in average.counts.iter_mut().zip(&run.service.counts) {
            *old += (new - *old) * weight;
        }
        (weight, old_new >= 0.0)
    }
}

/// Turns the groups' costs into a direction for the multipliers that keeps their sum, and returns
/// the slope along it.
fn direct_multipliers(multipliers: &[f64], costs: &mut [f64], scale: f64) -> f64 {
    let level: f64 = multipliers.iter().zip(&*costs).map(|(m, cost)| m * cost).sum();
    let boost = 0.1 / multipliers.len() as f64;
    // A group above the level may return from nothing; one below it fades in proportion.
    let mobility = |m: f64, cost: f64| {
        if cost > level || m > 1e3 * LEAST_MULTIPLIER { m + boost } else { 0.0 }
    };
    let pairs = || multipliers.iter().zip(&*costs).map(|(&m, &cost)| (mobility(m, cost), cost));
    let mean =
        pairs().map(|(m, cost)| m * cost).sum::<f64>() / pairs().map(|(m, _)| m).sum::<f64>();
    let mut slope = 0.0;
    for (cost, &multiplier) in costs.iter_mut().zip(multipliers) {
        let excess = *cost - mean;
        *cost = 30.0 * mobility(multiplier, *cost) * (excess / scale);
        slope += *cost * excess;
    }
    slope
}

fn move_multipliers(from: &[f64], direction: &[f64], length: f64, to: &mut [f64]) {
    for ((to, from), direction) in to.iter_mut().zip(from).zip(direction) {
        *to = (from + length * direction).max(from * 0.1).max(LEAST_MULTIPLIER);
    }
    let total: f64 = to.iter().sum();
    to.iter_mut().for_each(|multiplier| *multiplier /= total);
}
