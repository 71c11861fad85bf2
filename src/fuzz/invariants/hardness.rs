//! The gap of the hardness reduction, by exhaustive search on both sides.

use itertools::Itertools;
use rand::Rng;
use rand_chacha::ChaCha8Rng;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::ROUNDING;
use crate::fuzz::domain::pick;
use crate::fuzz::rule::{Pace, Rule, Stop};
use crate::fuzz::{Invariant, Property, Sample, Saved, cover, edit};
use crate::paper::hardness::{Candidates, Graph, HardnessError, Options, Reduction};

/// What (no/yes)^q must reach with the default options.
const LEAST_GAP: f64 = 1.4;
/// The largest graph that a saved case may hold. Drawn ones are smaller.
const MAX_VERTICES: usize = 20;

impl Property {
    /// The hardness gap: a yes-graph's instance has k centres within `yes_at_most` of every point,
    /// and a no-graph's has none that do better than `no_at_least`.
    pub fn hardness(
        name: &str,
        reduce: impl Fn(&Graph, &Options) -> Result<Reduction, HardnessError> + Send + Sync + 'static,
    ) -> Self {
        Self::new(name, HardnessRule(reduce))
    }
}

struct HardnessRule<F>(F);

#[derive(Clone, Serialize, Deserialize)]
struct Case {
    class_of: Vec<usize>,
    edges: Vec<(usize, usize)>,
    all_candidates: bool,
    q: u32,
    project: Option<usize>,
}

impl Case {
    /// By trying every choice, apart from the search in [`Graph::answer`].
    fn answer(&self) -> bool {
        let classes = (0..self.class_of.len()).into_group_map_by(|&vertex| self.class_of[vertex]);
        let independent =
            |set: Vec<usize>| !self.edges.iter().any(|(u, v)| set.contains(u) && set.contains(v));
        classes.into_values().multi_cartesian_product().any(independent)
    }

    fn without_vertex(&self, gone: usize) -> Option<Self> {
        let mut class_of = self.class_of.clone();
        let class = class_of.remove(gone);
        if !class_of.contains(&class) {
            class_of.iter_mut().for_each(|other| *other -= usize::from(*other > class));
        }
        let renumbered = |v: usize| (v != gone).then(|| v - usize::from(v > gone));
        let edges =
            self.edges.iter().filter_map(|&(u, v)| renumbered(u).zip(renumbered(v))).collect();
        (!class_of.is_empty()).then_some(Self { class_of, edges, ..*self })
    }
}

impl<F: Fn(&Graph, &Options) -> Result<Reduction, HardnessError>> HardnessRule<F> {
    fn reduce(&self, case: &Case) -> Result<Reduction, HardnessError> {
        let candidates = if case.all_candidates { Candidates::All } else { Candidates::Vertices };
        let options =
            Options { candidates, q: case.q, project: case.project, ..Options::default() };
        self.0(&Graph::new(case.class_of.clone(), case.edges.iter().copied())?, &options)
    }
}

impl<F> Rule for HardnessRule<F>
where
    F: Fn(&Graph, &Options) -> Result<Reduction, HardnessError> + Send + Sync + 'static,
{
    type Case = Case;

    fn invariants(&self) -> Vec<Invariant> {
        vec![Invariant::HardnessGap]
    }

    fn draw(&self, rng: &mut ChaCha8Rng, _: u64) -> Case {
        // With every point a candidate, the search is over hundreds of them, so that is kept rare.
        let all_candidates = rng.random_bool(0.04);
        let (classes, largest) = (rng.random_range(2..=5), if all_candidates { 2 } else { 3 });
        let class_of =
            (0..classes).flat_map(|class| vec![class; rng.random_range(1..=largest)]).collect_vec();
        let density = pick(rng, &[0.1, 0.3, 0.5, 0.9]);
        let pairs = (0..class_of.len()).array_combinations().map(|[u, v]| (u, v));
        let edges = pairs
            .filter(|&(u, v)| class_of[u] != class_of[v] && rng.random_bool(density))
            .collect();
        let q = pick(rng, &[1, 2, 2, 3, 7]);
        // The smallest instance has 12 dimensions.
        let project =
            (q == 2 && !all_candidates && rng.random_bool(0.3)).then(|| rng.random_range(8..=12));
        Case { class_of, edges, all_candidates, q, project }
    }

    fn check(&self, case: &Case, _: Pace) -> Result<(), Stop> {
        let reduction = self.reduce(case).map_err(|error| Invariant::Crash.fails(error))?;
        let (yes, no) = (reduction.yes_at_most, reduction.no_at_least);
        let gap = (no / yes).powi(case.q as i32);
        Invariant::HardnessGap.require(case.project.is_some() || gap >= LEAST_GAP, || {
            format!("the radii {yes} and {no} give (no/yes)^q = {gap}, below {LEAST_GAP}")
        })?;
        let is_yes = case.answer();
        let radius = if is_yes { yes * (1.0 + ROUNDING) } else { no * (1.0 - ROUNDING) };
        let sample = Sample::from_instance(&reduction.instance);
        let found = sample.and_then(|sample| cover::within(&sample, radius));
        let message = match found
            .ok_or_else(|| Invariant::Crash.fails("the instance is too large to search"))?
        {
            None if is_yes => {
                format!("the graph's answer is yes, but no centres reach the radius {yes}")
            }
            Some(centers) if !is_yes => {
                format!(
                    "the graph's answer is no, but the centres {centers:?} reach a radius below {no}"
                )
            }
            _ => return Ok(()),
        };
        Err(Invariant::HardnessGap.fails(message))
    }

    fn simpler<'a>(&'a self, case: &'a Case) -> impl Iterator<Item = Option<Case>> + 'a {
        let fewer_edges = edit::spans(case.edges.len()).map(|span| {
            let mut smaller = case.clone();
            smaller.edges.drain(span);
            Some(smaller)
        });
        let unprojected = case.project.map(|_| Case { project: None, ..case.clone() });
        let fewer_vertices = (0..case.class_of.len()).map(|vertex| case.without_vertex(vertex));
        std::iter::once(unprojected).chain(fewer_vertices).chain(fewer_edges)
    }

    fn save(&self, case: &Case) -> (Option<Sample>, Value) {
        // The fault being saved may be that this very call panics.
        let reduction =
            std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| self.reduce(case).ok()));
        (reduction.ok().flatten().and_then(|r| Sample::from_instance(&r.instance)), json!(case))
    }

    fn restore(&self, saved: Saved) -> Result<Case, String> {
        let case = Case::deserialize(&saved.setting)
            .map_err(|error| format!("it holds no graph: {error}"))?;
        if case.class_of.len() > MAX_VERTICES {
            return Err(format!("its graph has more than {MAX_VERTICES} vertices"));
        }
        let graph =
            Graph::new(case.class_of.clone(), case.edges).map_err(|error| error.to_string())?;
        Ok(Case { edges: graph.edges().to_vec(), ..case })
    }
}
