//! Graphs whose vertices are split into classes.

use itertools::Itertools;
use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::{HardnessError, MAX_CLASSES, MAX_EDGES, MAX_VERTICES, ensure_within};

/// How many adjacency tests [`Graph::answer`] may make: about a second's worth.
const SEARCH_BUDGET: usize = 20_000_000;

/// An instance of Multicoloured Independent Set: is there one vertex of each class, no two of
/// them joined?
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Graph {
    class_of: Vec<usize>,
    /// Sorted, with the smaller end first, and only between classes.
    edges: Vec<(usize, usize)>,
}

impl Graph {
    /// A graph from each vertex's class and its edges, all counted from 0.
    ///
    /// Repeated edges count once. Edges within a class cannot change the answer and are dropped.
    pub fn new(
        class_of: Vec<usize>,
        edges: impl IntoIterator<Item = (usize, usize)>,
    ) -> Result<Self, HardnessError> {
        let vertices = class_of.len();
        ensure_within("vertices", vertices, MAX_VERTICES)?;
        let last = class_of.iter().copied().max().unwrap_or(0);
        ensure_within("classes", last.saturating_add(1), MAX_CLASSES)?;
        if let Some(class) = (0..=last).find(|class| !class_of.contains(class)) {
            return Err(HardnessError::EmptyClass { class });
        }
        let mut kept = Vec::new();
        for (u, v) in edges {
            if u.max(v) >= vertices {
                return Err(HardnessError::Endpoint { vertex: u.max(v), vertices });
            }
            if class_of[u] != class_of[v] {
                kept.push((u.min(v), u.max(v)));
                ensure_within("edges", kept.len(), MAX_EDGES)?;
            }
        }
        kept.sort_unstable();
        kept.dedup();
        Ok(Self { class_of, edges: kept })
    }

    /// A random graph of `classes` classes of `size` vertices, whose answer is `answer`.
    ///
    /// Each vertex gets one of `classes` − 1 labels, and equal labels are joined, so any choice of
    /// one vertex from each class holds an edge. Other pairs are joined with probability `density`.
    /// A yes-graph is the no-graph of the same seed, less the edges within one hidden choice.
    pub fn planted(
        classes: usize,
        size: usize,
        answer: bool,
        density: f64,
        seed: u64,
    ) -> Result<Self, HardnessError> {
        if !(0.0..=1.0).contains(&density) {
            return Err(HardnessError::Density(density));
        }
        if classes == 0 || size == 0 {
            return Err(HardnessError::EmptyClass { class: 0 });
        }
        if classes == 1 && !answer {
            return Err(HardnessError::OneClass);
        }
        let vertices = classes.saturating_mul(size);
        ensure_within("vertices", vertices, MAX_VERTICES)?;
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let mut labels: Vec<usize> = (0..vertices).map(|v| v % (classes - 1).max(1)).collect();
        labels.chunks_mut(size).for_each(|class| class.shuffle(&mut rng));
        let hidden: Vec<usize> = (0..classes).map(|_| rng.random_range(0..size)).collect();
        let spared = |vertex: usize| answer && hidden[vertex / size] == vertex % size;
        let edges = (0..vertices).array_combinations().map(|[u, v]| (u, v)).filter(|&(u, v)| {
            (rng.random_bool(density) || labels[u] == labels[v]) && !(spared(u) && spared(v))
        });
        Self::new((0..vertices).map(|vertex| vertex / size).collect(), edges)
    }

    /// The class of each vertex.
    pub fn class_of(&self) -> &[usize] {
        &self.class_of
    }

    /// The edges between classes, in order, each with its smaller end first.
    pub fn edges(&self) -> &[(usize, usize)] {
        &self.edges
    }

    /// Whether there is a multicoloured independent set, or `None` if a short search cannot tell.
    pub fn answer(&self) -> Option<bool> {
        self.extends(self.classes(), &mut { SEARCH_BUDGET })
    }

    /// The vertices of each class.
    pub(crate) fn classes(&self) -> Vec<Vec<usize>> {
        let count = self.class_of.iter().max().map_or(0, |last| last + 1);
        let mut classes = vec![Vec::new(); count];
        for (vertex, &class) in self.class_of.iter().enumerate() {
            classes[class].push(vertex);
        }
        classes
    }

    /// Backtracks over the `choices` left in each class, the class with the fewest first.
    fn extends(&self, mut choices: Vec<Vec<usize>>, budget: &mut usize) -> Option<bool> {
        let Some(tightest) = choices.iter().position_min_by_key(|class| class.len()) else {
            return Some(true);
        };
        for u in choices.swap_remove(tightest) {
            *budget = budget.checked_sub(choices.iter().map(Vec::len).sum())?;
            let free = |&v: &usize| self.edges.binary_search(&(u.min(v), u.max(v))).is_err();
            let rest = choices.iter().map(|class| class.iter().copied().filter(free).collect());
            if self.extends(rest.collect(), budget)? {
                return Some(true);
            }
        }
        Some(false)
    }

    /// The graph with at least `classes` classes, each with `universal` more vertices that are
    /// joined to all of the other classes.
    ///
    /// The answer stays: a new class has a vertex joined to universal ones only, and a universal
    /// vertex is in no independent set that spans two classes.
    pub(super) fn padded(&self, classes: usize, universal: usize) -> Result<Self, HardnessError> {
        let present = self.classes().len();
        let mut class_of = self.class_of.clone();
        class_of.extend(present..classes);
        let first_universal = class_of.len();
        class_of.extend((0..classes.max(present)).flat_map(|class| vec![class; universal]));
        let added = (first_universal..class_of.len()).flat_map(|u| (0..u).map(move |v| (v, u)));
        Self::new(class_of, self.edges.iter().copied().chain(added))
    }
}
