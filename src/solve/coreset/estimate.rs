//! Good centres and a lower bound on the optimum, in time about linear in the input.
//!
//! A large instance is first shrunk on both sides. Its clients move to a few thousand
//! representatives, which lowers OPT^(1/z) by at most M^(1/z). Its candidates are gathered in
//! cells, and a client's distance to a cell is one that no member of the cell beats. The checker
//! replays the bound for that small instance, and M is then taken off.

use super::partition::{Embedding, Partition, cost_exponent, distance_exponent, highest, length};
use super::summary::{MARGIN, Summary};
use crate::instance::{Geometry, Instance, Place, Space, power};
use crate::solve::baseline::Baseline;
use crate::solve::run::Run;
use crate::solve::{Options, SolveError, Stop, search};

/// Up to this many client-candidate pairs, the instance is bounded as it is.
const SMALL_PAIRS: usize = 4_000_000;
/// Up to this many, it is bounded as it is if shrinking loses too much, as in high dimensions.
const FEASIBLE_PAIRS: usize = 2_000_000_000;
/// A bound below this fraction of the cost has lost too much.
const ACCEPTABLE: f64 = 0.6;
/// How many clients and candidates the small instance has, unless k asks for more.
const CLIENTS: usize = 1500;
const CANDIDATES: usize = 1000;
/// A bound this close is good enough: the coreset's size depends on it only mildly.
const GAP: f64 = 0.02;

pub(in crate::solve) struct Estimate {
    /// At most k.
    pub centers: Vec<usize>,
    pub cost: f64,
    pub lower_bound: f64,
    pub stop: Stop,
}

impl Estimate {
    /// It ignores which centres must be open: the bound then holds for every choice.
    pub fn find(instance: &Instance, run: &Run<'_>) -> Result<Self, SolveError> {
        let options = Options { open: Vec::new(), ..run.options.clone() };
        let run = &run.with_options(&options);
        let pairs = instance.client_count().saturating_mul(instance.candidate_count());
        if pairs <= SMALL_PAIRS {
            return Self::direct(instance, run);
        }
        let shrunk = Self::by_shrinking(instance, run)?;
        let acceptable = shrunk.lower_bound >= ACCEPTABLE * shrunk.cost;
        if acceptable || pairs > FEASIBLE_PAIRS || run.cut_short().is_some() {
            return Ok(shrunk);
        }
        let direct = Self::direct(instance, run)?;
        Ok(Self { lower_bound: direct.lower_bound.max(shrunk.lower_bound), ..direct })
    }

    fn direct(instance: &Instance, run: &Run<'_>) -> Result<Self, SolveError> {
        let baseline = Baseline::find(instance, GAP, run)?;
        let (cost, lower_bound) = (baseline.cost(), baseline.lower_bound());
        Ok(Self { centers: baseline.centers().to_vec(), cost, lower_bound, stop: baseline.stop })
    }

    fn by_shrinking(instance: &Instance, run: &Run<'_>) -> Result<Self, SolveError> {
        let scale = (instance.k() as f64 / 10.0).clamp(1.0, 4.0);
        let size = |base: usize| (base as f64 * scale) as usize;
        Self::shrunk_to(instance, size(CLIENTS), size(CANDIDATES), run)
    }

    fn shrunk_to(
        instance: &Instance,
        clients: usize,
        candidates: usize,
        run: &Run<'_>,
    ) -> Result<Self, SolveError> {
        run.announce("summarising");
        let mut summary = Summary::whole(instance);
        summary.refine(0.0, clients, || run.cut_short().is_some());
        let (small, _) = summary.instance()?;
        let inner = match small.space().geometry() {
            Some(geometry) if small.candidate_count() > candidates => {
                Self::over_cells(&small, geometry, candidates, run)?
            }
            _ => Self::direct(&small, run)?,
        };
        let z = f64::from(cost_exponent(instance));
        let (inner_root, moved_root) =
            (inner.lower_bound.powf(z.recip()), summary.movement().powf(z.recip()));
        let root = (1.0 - MARGIN) * inner_root - (1.0 + MARGIN) * moved_root;
        let cost = instance.cost(&inner.centers);
        Ok(Self { cost, lower_bound: root.max(0.0).powf(z), ..inner })
    }

    fn over_cells(
        instance: &Instance,
        geometry: &Geometry,
        count: usize,
        run: &Run<'_>,
    ) -> Result<Self, SolveError> {
        let embedding = Embedding::of_candidates(instance, geometry);
        let mut cells = Partition::whole(embedding, vec![1.0; embedding.len()]);
        split_by(&mut cells, count / 3, run, |_| 1.0);
        let rough = centers_among(instance, &cells, run)?;

        // The bound loses the radius of the cells that it opens, so those near good centres
        // are made the finest.
        let heaviest =
            instance.groups().iter().map(|group| group.total_weight()).fold(0.0, f64::max);
        let typical =
            (instance.cost(&rough) / heaviest).powf(f64::from(cost_exponent(instance)).recip());
        split_by(&mut cells, count, run, |candidate| {
            let to = |&center: &usize| embedding.shift(candidate, center);
            rough.iter().map(to).fold(f64::INFINITY, f64::min)
                + (typical / 2.0).max(f64::MIN_POSITIVE)
        });
        let (lower_bound, stop) = match relaxed(instance, geometry, &cells, run)? {
            Ok(relaxed) => Self::direct(&relaxed, run).map(|it| (it.lower_bound, it.stop))?,
            Err(stop) => (0.0, stop),
        };
        Ok(Self { cost: instance.cost(&rough), centers: rough, lower_bound, stop })
    }
}

/// Splits the cells that are widest for the `scale` at their representative, up to `count` cells.
fn split_by(
    partition: &mut Partition<'_>,
    count: usize,
    run: &Run<'_>,
    scale: impl Fn(usize) -> f64,
) {
    while run.cut_short().is_none() {
        let cells = partition.cells();
        let scores: Vec<_> = cells.iter().map(|it| it.radius / scale(it.representative)).collect();
        if !partition.split(&highest(&scores, count.saturating_sub(cells.len()))) {
            return;
        }
    }
}

/// At most k good centres among the cells' representatives.
fn centers_among(
    instance: &Instance,
    partition: &Partition<'_>,
    run: &Run<'_>,
) -> Result<Vec<usize>, SolveError> {
    let kept: Vec<_> = partition.cells().iter().map(|cell| cell.representative).collect();
    let restricted = instance.with_k(instance.k().min(kept.len()))?.with_candidates(&kept)?;
    let found =
        run.share(0.3).search("searching", |options| search::swap_search(&restricted, &options));
    Ok(found.into_iter().map(|center| kept[center]).collect())
}

/// The instance whose candidates are the cells. Any k centres lie in at most k cells, and no
/// client is farther from those, so its optimum is no larger. The run may be cut short first.
fn relaxed(
    instance: &Instance,
    geometry: &Geometry,
    partition: &Partition<'_>,
    run: &Run<'_>,
) -> Result<Result<Instance, Stop>, SolveError> {
    let cells = partition.cells();
    let distances =
        (0..instance.client_count()).take_while(|_| run.cut_short().is_none()).flat_map(|client| {
            cells.iter().map(move |cell| {
                let apart =
                    geometry.between(Place::Client(client), Place::Candidate(cell.representative));
                let least = (1.0 - MARGIN) * length(instance, apart) - (1.0 + MARGIN) * cell.radius;
                geometry.rounding().apply(power(least.max(0.0), distance_exponent(instance)))
            })
        });
    let distances = distances.collect();
    if let Some(stop) = run.cut_short() {
        return Ok(Err(stop));
    }
    let space = Space::matrix(cells.len(), distances)?;
    Ok(Ok(Instance::new(
        space,
        instance.groups().clone(),
        instance.k().min(cells.len()),
        instance.z(),
    )?))
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;
    use rand::{Rng, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;
    use crate::instance::{Groups, Metric, Points, Rounding};

    /// Real inputs reach this path only where brute force cannot follow, so the sizes are lowered.
    #[test]
    fn shrinking_never_bounds_above_the_optimum() {
        let mut random = ChaCha8Rng::seed_from_u64(1);
        let options = Options::default();
        let mut informative = 0;
        for case in 0..60 {
            let values = (0..80).map(|_| random.random_range(0.0..50.0)).collect();
            let metric =
                [Metric::L2, Metric::L1, Metric::LInf, Metric::Haversine, Metric::Cosine][case % 5];
            let rounding =
                if case % 4 == 0 && metric.is_norm() { Rounding::Floor } else { Rounding::Exact };
            let space = Space::points(Points::new(2, values).unwrap(), None, metric, rounding);
            let groups = if case % 7 == 0 { Groups::singletons(40) } else { Groups::single(40) };
            let instance = Instance::new(space.unwrap(), groups, 2, 1 + case as u32 % 2).unwrap();
            let costs = (0..40).combinations(2).map(|centers| instance.cost(&centers));
            let optimum = costs.fold(f64::INFINITY, f64::min);
            let sizes = (random.random_range(4..40), random.random_range(3..40));
            let found =
                Estimate::shrunk_to(&instance, sizes.0, sizes.1, &Run::start(&options)).unwrap();
            assert!(found.lower_bound <= optimum, "case {case}: {} > {optimum}", found.lower_bound);
            informative += usize::from(found.lower_bound > optimum / 3.0);
        }
        assert!(informative >= 15, "only {informative} bounds say anything");
    }
}
