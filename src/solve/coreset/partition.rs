//! Points in cells, each with one of its points as representative. Cells are only ever split.

use rayon::prelude::*;

use crate::instance::{Geometry, Instance, Metric, Place, Rounding};

/// A distance as a *length*, which obeys the triangle inequality: for 1 − the cosine its square
/// root, and else the distance itself.
pub(super) fn length(instance: &Instance, distance: f64) -> f64 {
    if distance_exponent(instance) == 2 { distance.sqrt() } else { distance }
}

/// The power of a length that is the distance.
pub(super) fn distance_exponent(instance: &Instance) -> u32 {
    1 + u32::from(instance.space().geometry().is_some_and(|it| it.metric() == Metric::Cosine))
}

/// The power of a length that is a pair's cost.
pub(super) fn cost_exponent(instance: &Instance) -> u32 {
    distance_exponent(instance) * instance.z()
}

/// Vectors, and a bound on how much any length changes when one takes the place of another.
#[derive(Clone, Copy)]
pub(super) struct Embedding<'a> {
    instance: &'a Instance,
    values: &'a [f64],
    dimension: usize,
    /// A norm on the vectors.
    metric: Metric,
    place: fn(usize) -> Place,
    rounded: bool,
}

impl<'a> Embedding<'a> {
    /// A client of a matrix is its row under ℓ∞, which needs no triangle inequality.
    pub fn of_clients(instance: &'a Instance) -> Self {
        match instance.space().geometry() {
            Some(geometry) => Self {
                values: geometry.flat().clients().values(),
                place: Place::Client,
                rounded: geometry.rounding() != Rounding::Exact,
                ..Self::of_candidates(instance, geometry)
            },
            None => Self {
                instance,
                values: instance.space().distances().unwrap_or_default(),
                dimension: instance.candidate_count(),
                metric: Metric::LInf,
                place: Place::Client,
                rounded: false,
            },
        }
    }

    /// Its shifts bound the change before rounding.
    pub fn of_candidates(instance: &'a Instance, geometry: &'a Geometry) -> Self {
        let (points, metric) = (geometry.flat().candidates(), geometry.flat().metric());
        let (values, dimension) = (points.values(), points.dimension());
        Self { instance, values, dimension, metric, place: Place::Candidate, rounded: false }
    }

    pub fn len(self) -> usize {
        self.values.len() / self.dimension
    }

    fn point(self, position: usize) -> &'a [f64] {
        &self.values[position * self.dimension..][..self.dimension]
    }

    pub fn shift(self, from: usize, to: usize) -> f64 {
        let distance = match self.instance.space().geometry() {
            Some(geometry) => geometry.between((self.place)(from), (self.place)(to)),
            None => self.metric.distance(self.point(from), self.point(to)),
        };
        match length(self.instance, distance) {
            distance if self.rounded && distance > 0.0 => distance.floor() + 1.0,
            distance => distance,
        }
    }

    /// The mean of `members`. Offsets from the first keep the digits that tell them apart.
    fn mean(self, members: &[usize], weight: impl Fn(usize) -> f64) -> Vec<f64> {
        let (origin, total) =
            (self.point(members[0]), members.iter().map(|&p| weight(p)).sum::<f64>());
        let mut mean = vec![0.0; self.dimension];
        for &member in members.iter().filter(|_| total > 0.0) {
            let share = weight(member) / total;
            for ((sum, x), base) in mean.iter_mut().zip(self.point(member)).zip(origin) {
                *sum += share * (x - base);
            }
        }
        mean.iter().zip(origin).map(|(offset, base)| base + offset).collect()
    }

    /// Cuts at the mean of the axis with the most spread. None if the members coincide.
    fn halve(self, members: &[usize]) -> Option<(Vec<usize>, Vec<usize>)> {
        let mean = self.mean(members, |_| 1.0);
        let mut spreads = vec![0.0; self.dimension];
        for &member in members {
            for ((spread, x), centre) in spreads.iter_mut().zip(self.point(member)).zip(&mean) {
                *spread += (x - centre).abs();
            }
        }
        let (axis, _) = spreads.into_iter().enumerate().max_by(|a, b| a.1.total_cmp(&b.1))?;
        let along = |member: usize| self.point(member)[axis];
        // Rounding may put the mean on an end of the range.
        let cuts: [&dyn Fn(&usize) -> bool; 2] =
            [&|&p| along(p) <= mean[axis], &|&p| along(p) == along(members[0])];
        let mut halves = cuts.into_iter().map(|cut| members.iter().copied().partition(cut));
        halves.find(|(low, high): &(Vec<_>, Vec<_>)| !low.is_empty() && !high.is_empty())
    }
}

pub(super) struct Cell {
    pub members: Vec<usize>,
    pub representative: usize,
    /// The largest shift of a member.
    pub radius: f64,
}

pub(super) struct Partition<'a> {
    embedding: Embedding<'a>,
    /// Representatives are drawn towards heavy points.
    weights: Vec<f64>,
    cells: Vec<Cell>,
    cell_of: Vec<usize>,
    /// How far each point is from its representative.
    shifts: Vec<f64>,
}

impl<'a> Partition<'a> {
    /// `parts` must hold each point once, and none may be empty.
    pub fn new(embedding: Embedding<'a>, weights: Vec<f64>, parts: Vec<Vec<usize>>) -> Self {
        let (cell_of, shifts) = (vec![0; embedding.len()], vec![0.0; embedding.len()]);
        let mut partition = Self { embedding, weights, cells: Vec::new(), cell_of, shifts };
        for members in parts {
            let (cell, shifts) = partition.cell(members);
            partition.place(partition.cells.len(), cell, &shifts);
        }
        partition
    }

    pub fn whole(embedding: Embedding<'a>, weights: Vec<f64>) -> Self {
        Self::new(embedding, weights, vec![(0..embedding.len()).collect()])
    }

    pub fn cells(&self) -> &[Cell] {
        &self.cells
    }

    pub fn cell_of(&self, point: usize) -> usize {
        self.cell_of[point]
    }

    pub fn shift(&self, point: usize) -> f64 {
        self.shifts[point]
    }

    /// Splits each of these cells in two. False if none could be split.
    pub fn split(&mut self, positions: &[usize]) -> bool {
        let halve = |&position: &usize| {
            let (low, high) = self.embedding.halve(&self.cells[position].members)?;
            Some((position, self.cell(low), self.cell(high)))
        };
        let halves: Vec<_> = positions.par_iter().filter_map(halve).collect();
        let any = !halves.is_empty();
        for (position, low, high) in halves {
            self.place(position, low.0, &low.1);
            self.place(self.cells.len(), high.0, &high.1);
        }
        any
    }

    /// The cell of `members`, represented by the one nearest to their weighted mean, and their shifts.
    fn cell(&self, members: Vec<usize>) -> (Cell, Vec<f64>) {
        let embedding = self.embedding;
        let mean = embedding.mean(&members, |member| self.weights[member]);
        let off_centre = |&p: &usize| (p, embedding.metric.distance(embedding.point(p), &mean));
        let nearest = members.iter().map(off_centre).min_by(|a, b| a.1.total_cmp(&b.1));
        let representative = nearest.map_or(members[0], |(member, _)| member);
        let shifts: Vec<_> = members.iter().map(|&p| embedding.shift(p, representative)).collect();
        let radius = shifts.iter().copied().fold(0.0, f64::max);
        (Cell { members, representative, radius }, shifts)
    }

    fn place(&mut self, position: usize, cell: Cell, shifts: &[f64]) {
        for (&member, &shift) in cell.members.iter().zip(shifts) {
            (self.cell_of[member], self.shifts[member]) = (position, shift);
        }
        match self.cells.get_mut(position) {
            Some(old) => *old = cell,
            None => self.cells.push(cell),
        }
    }
}

/// The positions of the positive `scores`, highest first: at most a fifth of all, and `limit`.
pub(super) fn highest(scores: &[f64], limit: usize) -> Vec<usize> {
    let mut positions: Vec<_> = (0..scores.len()).filter(|&it| scores[it] > 0.0).collect();
    positions.sort_by(|&a, &b| scores[b].total_cmp(&scores[a]));
    positions.truncate(scores.len().div_ceil(5).min(limit));
    positions
}
