//! The working set: the few candidates that the ascent looks at between two full pricings, and of
//! each only the tiles that a price can reach.

use std::borrow::Cow;

use super::duals::Duals;
use super::region::{Count, Region};
use crate::solve::search::layout::order::arg_max;
use crate::solve::search::layout::problem::Problem;
use crate::solve::search::layout::reach::Reach;
use crate::solve::search::layout::tile::{LANES, PerClient, Tile, vectorised};
use crate::solve::search::time::control::Control;
use crate::solve::search::time::work::Work;

/// Columns beyond this many tiles (512 MiB) are computed anew each time.
const MOST_TILES: usize = 1 << 22;
/// How many columns are built between two looks at the memory and the clock.
const COLUMNS_AT_ONCE: usize = 32;

/// Some tiles of a candidate's costs. A dropped pair costs infinity.
#[derive(Clone, Default)]
pub(crate) struct Column {
    pub positions: Vec<u32>,
    pub costs: Vec<Tile>,
}

pub(crate) struct WorkingSet<'a> {
    problem: &'a Problem<'a>,
    /// The region's open candidates, then some free ones, nearly all in spatial order.
    pub candidates: Vec<usize>,
    pub open: usize,
    pub limits: &'a [Tile],
    /// Every pair that is cheaper than this, and is not dropped, is in the columns.
    pub horizon: Vec<Tile>,
    /// A client's worth gains nothing by lying below this, its least cost in the set.
    pub floor: Vec<Tile>,
    /// The order of magnitude of each client's price for a unit of weight.
    pub typical: Vec<Tile>,
    /// The order of magnitude of a price.
    pub mean_price: f64,
    /// The region's counts, and for each whether it holds each of `candidates`.
    pub counts: Vec<Count>,
    pub counted: Vec<Vec<bool>>,
    reach: Reach,
    columns: Vec<Column>,
}

/// Why there is no working set.
pub(crate) enum Obstacle {
    /// No candidate of the region may serve this client.
    Unserved(usize),
    Stopped,
}

impl<'a> WorkingSet<'a> {
    /// Takes the open candidates, the `chosen` free ones, and any more that it needs in
    /// order to serve every client.
    pub fn new(
        problem: &'a Problem<'a>,
        region: &Region,
        chosen: Vec<usize>,
        (limits, duals, scale): (&'a [Tile], &Duals, f64),
        control: &Control<'_>,
    ) -> Result<Self, Obstacle> {
        let mut candidates = [region.open.clone(), chosen].concat();
        let total = duals.prices.total().max(0.1 * scale);
        let mean_price = total / problem.clients.len() as f64;
        let (horizon, typical) = horizon(problem, duals, limits, total);
        let reach = Reach::of(&horizon);
        let mut set = Self {
            problem,
            candidates: Vec::new(),
            open: region.open.len(),
            limits,
            horizon,
            floor: Vec::new(),
            typical,
            mean_price,
            counts: region.counts.clone(),
            counted: Vec::new(),
            reach,
            columns: Vec::new(),
        };
        let mut tiles = 0;
        for some in candidates.chunks(COLUMNS_AT_ONCE) {
            if control.must_stop() {
                return Err(Obstacle::Stopped);
            }
            if tiles < MOST_TILES {
                let columns = problem.map_columns(some, |&f| build_column(&set, f));
                tiles += columns.iter().map(|column| column.costs.len()).sum::<usize>();
                set.columns.extend(columns);
            }
        }
        set.candidates.append(&mut candidates);
        set.serve_everyone(region, control)?;
        let held =
            |count: &Count| set.candidates.iter().map(|&f| count.holds(problem, f)).collect();
        set.counted = set.counts.iter().map(held).collect();
        Ok(set)
    }

    #[inline(always)]
    pub fn column(&self, position: usize) -> Cow<'_, Column> {
        match self.columns.get(position) {
            Some(column) => Cow::Borrowed(column),
            None => Cow::Owned(build_column(self, self.candidates[position])),
        }
    }

    /// The work of one step of the ascent.
    pub fn work(&self) -> Work {
        let tiles: usize = self.columns.iter().map(|column| column.costs.len()).sum();
        2 * tiles + 25 * self.candidates.len() + 40 * self.problem.tiles()
    }

    /// A client that sees all its pairs and has none in the set could raise its price for ever.
    /// Also sets the floors.
    fn serve_everyone(&mut self, region: &Region, control: &Control<'_>) -> Result<(), Obstacle> {
        let mut least = vec![Tile::splat(f64::INFINITY); self.problem.tiles()];
        (0..self.candidates.len()).for_each(|position| lower(&mut least, &self.column(position)));
        for client in 0..self.problem.clients.len() {
            let limit = self.limits.at(client);
            if least.at(client) < limit || self.horizon.at(client) < limit {
                continue;
            }
            if control.must_stop() {
                return Err(Obstacle::Stopped);
            }
            let costs = region.free.iter().map(|&f| (self.problem.costs.pair(client, f), f));
            let nearest =
                costs.min_by(|a, b| a.0.total_cmp(&b.0)).filter(|&(cost, _)| cost < limit);
            let (_, candidate) = nearest.ok_or(Obstacle::Unserved(client))?;
            if !self.candidates.contains(&candidate) {
                let column = build_column(self, candidate);
                lower(&mut least, &column);
                if self.columns.len() == self.candidates.len() {
                    self.columns.push(column);
                }
                self.candidates.push(candidate);
            }
        }
        self.floor = least
            .into_iter()
            .zip(&self.horizon)
            .map(|(least, &horizon)| least.min(horizon))
            .collect();
        Ok(())
    }
}

/// The free candidates that are worth a place in the set, in order: those that the average solution
/// uses, those that gain most, and the best of each cell of space, since the very best are often
/// each other's neighbours. `missing` of them are to be opened.
pub(crate) fn promising(
    free: &[usize],
    gains: &[f64],
    openings: &[(usize, f64)],
    missing: usize,
) -> Vec<usize> {
    let cells = free.len().isqrt() + 1;
    let leaders = 2 * missing + free.len().isqrt() + 8;
    if free.len() <= leaders + cells {
        return free.to_vec();
    }
    let mut used: Vec<usize> = openings.iter().map(|&(candidate, _)| candidate).collect();
    used.sort_unstable();
    let mut chosen: Vec<bool> = free.iter().map(|f| used.binary_search(f).is_ok()).collect();
    let width = free.len().div_ceil(cells);
    for start in (0..free.len()).step_by(width) {
        let unused = (start..free.len().min(start + width)).filter(|&at| !chosen[at]);
        let best = arg_max(unused, |at| gains[at]);
        chosen[best] = true;
    }
    let mut ranked: Vec<usize> = (0..free.len()).collect();
    ranked.select_nth_unstable_by(leaders, |&a, &b| gains[b].total_cmp(&gains[a]));
    ranked[..leaders].iter().for_each(|&at| chosen[at] = true);
    free.iter().zip(chosen).filter(|&(_, chosen)| chosen).map(|(&candidate, _)| candidate).collect()
}

/// How far each client's worth may rise before the set is built again, and its typical size when
/// the prices sum to `total`.
fn horizon(
    problem: &Problem<'_>,
    duals: &Duals,
    limits: &[Tile],
    total: f64,
) -> (Vec<Tile>, Vec<Tile>) {
    if duals.multipliers.is_empty() {
        return (limits.to_vec(), vec![Tile::ZERO; limits.len()]);
    }
    let weights = duals.blended(problem);
    let (overall, mean_price) = (total / weights.total(), total / problem.clients.len() as f64);
    let both = |tile: usize| {
        // A very light client may be served from far away, and still pay an ordinary price.
        let light = |weight: f64| if weight > 0.0 { overall.max(mean_price / weight) } else { 0.0 };
        let typical = problem.weights.heaviest[tile].map(light);
        let worth = (duals.prices[tile] / weights[tile]).max(Tile::ZERO);
        let horizon = worth * 1.3 + typical * 0.2;
        // A client that is close to its limit may need a price beyond it, so it sees all its pairs.
        ((horizon * 1.5).if_below(limits[tile], horizon, limits[tile]), typical)
    };
    (0..problem.tiles()).map(both).unzip()
}

vectorised!(
    fn build_column(set: &WorkingSet<'_>, candidate: usize) -> Column {
        let room = set.problem.tiles().min(4 * LANES);
        let mut column =
            Column { positions: Vec::with_capacity(room), costs: Vec::with_capacity(room) };
        set.problem.costs.within(
            candidate,
            &set.reach,
            #[inline(always)]
            |tile, costs| {
                if costs.below(set.horizon[tile]) != 0 {
                    column.positions.push(tile as u32);
                    column.costs.push(costs.if_below(
                        set.limits[tile],
                        costs,
                        Tile::splat(f64::INFINITY),
                    ));
                }
            },
        );
        column
    }

    fn lower(least: &mut [Tile], column: &Column) {
        for (&tile, &costs) in column.positions.iter().zip(&column.costs) {
            least[tile as usize] = least[tile as usize].min(costs);
        }
    }
);
