//! Runs the searches that a claim needs, and collects their results into a section.

use std::collections::VecDeque;

use super::decide::{Decision, Feasible, Inquiry, satisfy};
use super::effort::Effort;
use super::enclose::{Aim, enclose};
use super::outcome::Undecided;
use super::stage::Precisions;
use crate::certificate::proof::{Section, Tree, Witness};
use crate::check::proof::doubtful_guards;
use crate::claim::{Claim, Goal, Target};

/// Whether a true `show` claim is vacuous is a side question, and gets this many boxes, and four for
/// each leaf of the proof.
const BOXES_FOR_VACUITY: usize = 2048;

/// The targets take turns, so that a hard one does not hide an easy counterexample to another. The
/// first turn has this many boxes, and each later one doubles them.
const FIRST_TURN: usize = 1024;

/// Evidence about a claim, not yet checked.
pub(crate) struct Draft {
    pub section: Section,
    pub undecided: Option<Undecided>,
    pub satisfiable: bool,
}

impl Draft {
    /// Searches for evidence. `aim` applies if the claim has an objective.
    pub fn search(claim: &Claim, effort: Effort<'_>, aim: &Aim) -> Self {
        let precision = Precisions::for_digits(effort.digits).of_check(0);
        let section =
            Section { line: 0, claim: claim.clone(), precision, trees: Vec::new(), witness: None };
        let mut draft = Self { section, undecided: None, satisfiable: false };
        let mut targets: Vec<_> =
            doubtful_guards(claim, precision).into_iter().map(Target::Defined).collect();
        if let Goal::Show(facts) = &claim.goal {
            targets.extend((0..facts.len()).map(Target::Goal));
        }
        let mut fresh = targets
            .into_iter()
            .map(|target| (Inquiry::new(claim, effort, target, true), FIRST_TURN));
        let mut paused = VecDeque::new();
        while let Some((inquiry, boxes)) = fresh.next().or_else(|| paused.pop_front()) {
            let decision = match inquiry.refute_or_prove(boxes) {
                Ok(decision) => decision,
                Err(inquiry) => {
                    paused.push_back((*inquiry, 2 * boxes));
                    continue;
                }
            };
            match decision {
                Decision::Closed(tree, bits) => draft.add_tree(tree, bits),
                Decision::Found((witness, bits)) => {
                    (draft.section.trees, draft.undecided) = (Vec::new(), None);
                    draft.add_witness(witness, bits);
                    return draft;
                }
                Decision::Undecided(undecided) => {
                    let both = draft.undecided.take().into_iter().chain([undecided]);
                    draft.undecided = both.min_by_key(|it| (!it.definedness, it.line));
                    if effort.job.must_stop() && paused.is_empty() {
                        break;
                    }
                }
            }
        }
        match (&claim.goal, &draft.undecided) {
            (_, Some(undecided)) if undecided.definedness => {}
            (Goal::Show(_), _) if !effort.checks_vacuity => {}
            (Goal::Show(_), _) => draft.settle_vacuity(claim, effort),
            (Goal::Optimize { .. }, _) => draft.optimize(claim, effort, aim),
        }
        if draft
            .undecided
            .as_ref()
            .is_some_and(|it| it.definedness || matches!(claim.goal, Goal::Show(_)))
        {
            draft.section.trees.clear();
        }
        draft
    }

    /// Whether the section holds anything to check.
    pub fn has_evidence(&self) -> bool {
        let decisive = |tree: &Tree| !matches!(tree.target, Target::Defined(_));
        self.section.witness.is_some() || self.section.trees.iter().any(decisive)
    }

    fn add_tree(&mut self, tree: Tree, bits: u32) {
        self.section.precision = self.section.precision.max(bits);
        self.section.trees.push(tree);
    }

    fn add_witness(&mut self, witness: Witness, bits: u32) {
        self.section.precision = self.section.precision.max(bits);
        self.section.witness = Some(witness);
    }

    fn settle_vacuity(&mut self, claim: &Claim, effort: Effort<'_>) {
        match satisfy(
            claim,
            Effort {
                max_boxes: effort.max_boxes.min(BOXES_FOR_VACUITY + 4 * self.section.leaves()),
                ..effort
            },
        ) {
            Decision::Closed(tree, bits) => {
                self.section.trees.retain(|tree| matches!(tree.target, Target::Defined(_)));
                self.undecided = None;
                self.add_tree(tree, bits);
            }
            Decision::Found(feasible) => {
                self.satisfiable = matches!(feasible, Feasible::Verified(..))
            }
            Decision::Undecided(_) => {}
        }
    }

    fn optimize(&mut self, claim: &Claim, effort: Effort<'_>, aim: &Aim) {
        let start = match satisfy(claim, effort) {
            Decision::Closed(tree, bits) => return self.add_tree(tree, bits),
            Decision::Found(feasible) => feasible,
            Decision::Undecided(undecided) => return self.undecided = Some(undecided),
        };
        let enclosure = enclose(claim, effort, aim, start);
        self.satisfiable = enclosure.inner.is_some();
        enclosure.inner.into_iter().for_each(|(witness, bits)| self.add_witness(witness, bits));
        enclosure.outer.into_iter().for_each(|(tree, bits)| self.add_tree(tree, bits));
        self.undecided = enclosure.undecided;
    }
}
