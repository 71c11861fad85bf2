//! The problems that steps `case` make of a target's problem. Boxes that agree on the cases share one.

use std::collections::HashMap;
use std::sync::OnceLock;

use super::stage::Stage;
use crate::certificate::proof::{Comparison, Postfix};
use crate::check::proof::case::split;
use crate::claim::{Binary, Node, Op, Unary};
use crate::exact::Rational;

/// The most size of all the problems together, and of those on one path, which the checker limits.
const MAX_TOTAL_SIZE: usize = 1 << 24;
const MAX_PATH_SIZE: usize = 1 << 20;
const MAX_DEPTH: usize = 1000;

/// The number of a problem. The target's own is 0.
pub(super) type Case = usize;

struct Entry {
    /// The problem before, the comparison, and whether it fails.
    origin: Option<(Case, Comparison, bool)>,
    depth: usize,
    stage: OnceLock<Stage>,
}

pub(super) struct Cases {
    entries: Vec<Entry>,
    /// The first of the two problems that come of settling a node.
    settled: HashMap<(Case, Node), Case>,
}

impl Cases {
    pub fn new(root: Stage) -> Self {
        Self {
            entries: vec![Entry { origin: None, depth: 0, stage: root.into() }],
            settled: HashMap::new(),
        }
    }

    /// Takes a problem that differs only in its last bound.
    pub fn replace_root(&mut self, root: Stage) {
        self.entries.iter_mut().for_each(|entry| drop(entry.stage.take()));
        self.entries[0].stage = root.into();
    }

    pub fn stage(&self, case: Case) -> &Stage {
        let Entry { origin, stage, .. } = &self.entries[case];
        stage.get_or_init(|| {
            let (parent, comparison, fails) = origin.as_ref().expect("the root is always there");
            let parent = self.stage(*parent);
            let [holds, other] = split(&parent.problem, comparison).expect("`settle` has tried it");
            let problem = if *fails { other } else { holds };
            let origins = problem.sources.iter().map(|&node| *parent.origins.get(node)?).collect();
            Stage::new(problem, origins, parent.used.len(), parent.precisions, &parent.doubles.job)
        })
    }

    /// The comparison that settles a live choice or maximum, and the first of its two problems.
    pub fn settle(&mut self, case: Case, node: Node) -> Option<(Comparison, Case)> {
        if let Some(&first) = self.settled.get(&(case, node)) {
            return Some((self.entries[first].origin.as_ref()?.1.clone(), first));
        }
        let (problem, first) = (&self.stage(case).problem, self.entries.len());
        let (depth, size) = (self.entries[case].depth + 1, self.stage(0).problem.size());
        let comparison = test_of(&problem.tape[node])?;
        if depth > MAX_DEPTH || depth * size > MAX_PATH_SIZE || first * size > MAX_TOTAL_SIZE {
            return None;
        }
        split(problem, &comparison).ok()?;
        let entry = |fails| Entry {
            origin: Some((case, comparison.clone(), fails)),
            depth,
            stage: OnceLock::new(),
        };
        self.entries.extend([false, true].map(entry));
        self.settled.insert((case, node), first);
        Some((comparison, first))
    }
}

/// The comparison by which the operation chooses between two terms, if it does.
pub(super) fn test_of(op: &Op<Rational>) -> Option<Comparison> {
    use Postfix::{Add, Multiply, Node, Number};
    let (expression, bound, strict) = match *op {
        Op::If(ref test, ..) => (vec![Node(test.node)], test.bound.clone(), test.strict),
        Op::Unary(Unary::Abs, a) => (vec![Node(a)], 0.into(), false),
        Op::Binary(Binary::Max, a, b) if a < b => {
            (vec![Node(a), Node(b), Number((-1).into()), Multiply, Add], 0.into(), false)
        }
        _ => return None,
    };
    Some(Comparison { expression, bound, strict })
}
