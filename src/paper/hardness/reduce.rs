//! Turns vertices and edges into 0/1 points, and the code's balance into two radii.

use rug::Float;
use rug::float::Round;

use super::{Code, Graph, HardnessError, MAX_VALUES, ensure_within, project};
use crate::instance::{Groups, Instance, Metric, Points, Rounding, Space};

/// Which points may be centres.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Candidates {
    /// The points of the vertices. The gap holds as printed.
    #[default]
    Vertices,
    /// Every point, which is k-Center proper. The gap needs the repair.
    All,
}

impl Candidates {
    /// The fewest classes, and universal vertices in each, with which the gap holds.
    fn padding(self) -> (usize, usize) {
        match self {
            Self::Vertices => (3, 1),
            Self::All => (5, 3),
        }
    }
}

/// How to reduce a graph.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// Which points may be centres.
    pub candidates: Candidates,
    /// The q of the ℓq metric.
    pub q: u32,
    /// The worst balance to accept. The default, 1/60, keeps (no/yes)^q above 1.4.
    pub eta: f64,
    /// Project at random to this many dimensions. Needs q = 2.
    pub project: Option<usize>,
    /// Seeds the code and the projection.
    pub seed: u64,
}

impl Default for Options {
    fn default() -> Self {
        Self { candidates: Candidates::Vertices, q: 2, eta: 1.0 / 60.0, project: None, seed: 0 }
    }
}

/// A k-Center instance whose optimal radius gives a graph's answer.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Reduction {
    /// The graph's vertices come first, in order, then the added vertices, then the edges.
    pub instance: Instance,
    /// If the answer is yes, the optimal radius is at most this.
    pub yes_at_most: f64,
    /// If the answer is no, the optimal radius is at least this.
    pub no_at_least: f64,
    /// The code whose words stand for the vertices.
    pub code: Code,
    /// After a projection, the least and the largest factor by which it changed a distance.
    /// The radii allow for them.
    pub stretch: Option<(f64, f64)>,
}

/// Builds the instance for `graph`, after adding the classes and vertices that the gap needs.
pub fn reduce(graph: &Graph, options: &Options) -> Result<Reduction, HardnessError> {
    if options.project.is_some() && options.q != 2 {
        return Err(HardnessError::ProjectedMetric);
    }
    let metric: Metric = format!("l{}", options.q).parse()?;
    let (least_classes, universal) = options.candidates.padding();
    let graph = graph.padded(least_classes, universal)?;
    let classes = graph.classes();
    // Words of different classes never share a coordinate, so every class can use the same ones.
    let words = classes.iter().map(Vec::len).max().unwrap_or(0);
    let code = Code::balanced(words, options.eta, options.seed)?;
    let mut points = embed(&graph, &classes, &code)?;
    let candidates = match options.candidates {
        Candidates::Vertices => graph.class_of().len(),
        Candidates::All => points.len(),
    };

    let (near, far) = hamming_radii(&code);
    let mut yes_at_most = root(near, options.q, Round::Up);
    let mut no_at_least = root(far, options.q, Round::Down);
    let mut stretch = None;
    if let Some(dimension) = options.project {
        let (image, (least, most)) =
            project::measured(&points, candidates, dimension, options.seed)?;
        // Every client-to-candidate distance, and so every radius, moves within these factors.
        (yes_at_most, no_at_least) = (yes_at_most * most, no_at_least * least);
        (points, stretch) = (image, Some((least, most)));
    }

    let width = points.dimension();
    let facilities = Points::new(width, points.values()[..candidates * width].to_vec())?;
    let groups = Groups::singletons(points.len());
    let facilities = (options.candidates == Candidates::Vertices).then_some(facilities);
    let space = Space::points(points, facilities, metric, Rounding::Exact)?;
    let instance = Instance::new(space, groups, classes.len(), 1)?;
    Ok(Reduction { instance, yes_at_most, no_at_least, code, stretch })
}

/// Each class has a block of coordinates. A vertex has its word in its block, and an edge has the
/// complements of its two ends' words.
fn embed(graph: &Graph, classes: &[Vec<usize>], code: &Code) -> Result<Points, HardnessError> {
    let (vertices, dimension) = (graph.class_of().len(), classes.len() * code.length());
    let size = (vertices + graph.edges().len()).saturating_mul(dimension);
    ensure_within("coordinates", size, MAX_VALUES)?;
    let write = |point: &mut [f64], vertex: usize, complement: bool| {
        let class = graph.class_of()[vertex];
        let word = code.word(classes[class].partition_point(|&other| other < vertex));
        for (value, bit) in point[class * code.length()..].iter_mut().zip(word) {
            *value = f64::from(u8::from(bit != complement));
        }
    };
    let mut values = vec![0.0; size];
    let mut points = values.chunks_mut(dimension);
    for (vertex, point) in (0..vertices).zip(&mut points) {
        write(point, vertex, false);
    }
    for (&(u, v), point) in graph.edges().iter().zip(points) {
        write(point, u, true);
        write(point, v, true);
    }
    Ok(Points::new(dimension, values)?)
}

/// The two radii to the power q, which on 0/1 points are Hamming distances.
///
/// With weights and distances in [lo, hi], a complement weighs between t − hi and t − lo.
/// A vertex is within hi of its class, and within 2(t − lo) of an edge at another vertex of its
/// class. Each pair that the proof of the gap needs far apart differs, in three blocks, by at
/// least lo, t − hi and t − hi; or by t and t − hi; or four times by t − hi. The first sum is
/// the least of these, as η < 1/10.
fn hamming_radii(code: &Code) -> (usize, usize) {
    let (t, (lo, hi)) = (code.length(), code.weight_range());
    (hi.max(2 * (t - lo)), lo + 2 * (t - hi))
}

fn root(value: usize, q: u32, round: Round) -> f64 {
    let mut root = Float::with_val(f64::MANTISSA_DIGITS, value);
    root.root_round(q, round);
    root.to_f64()
}
