//! Runs the searches that a claim needs, and collects their results into a section.

use super::decide::{Decision, Feasible, refute_or_prove, satisfy};
use super::enclose::{Aim, enclose};
use super::outcome::Undecided;
use super::search::Effort;
use super::stage::Precisions;
use crate::certificate::proof::{Section, Tree, Witness};
use crate::check::proof::doubtful_guards;
use crate::claim::{Claim, Goal, Target};

/// Whether a true `show` claim is vacuous is a side question, and gets at most this many boxes.
const BOXES_FOR_VACUITY: usize = 100_000;

/// Evidence about a claim, not yet checked.
pub(crate) struct Draft {
    pub section: Section,
    pub undecided: Option<Undecided>,
    pub satisfiable: bool,
}

impl Draft {
    /// Searches for evidence. `aim` applies if the claim has an objective.
    pub fn search(claim: &Claim, effort: Effort<'_>, aim: &Aim) -> Self {
        let precision = Precisions::for_digits(effort.options.digits).of_check(0);
        let section =
            Section { line: 0, claim: claim.clone(), precision, trees: Vec::new(), witness: None };
        let mut draft = Self { section, undecided: None, satisfiable: false };
        let mut targets: Vec<_> =
            doubtful_guards(claim, precision).into_iter().map(Target::Defined).collect();
        if let Goal::Show(facts) = &claim.goal {
            targets.extend((0..facts.len()).map(Target::Goal));
        }
        for target in targets {
            match refute_or_prove(claim, effort, target) {
                Decision::Closed(tree, bits) => draft.add_tree(tree, bits),
                Decision::Found((witness, bits)) => {
                    (draft.section.trees, draft.undecided) = (Vec::new(), None);
                    draft.add_witness(witness, bits);
                    return draft;
                }
                Decision::Undecided(undecided) => drop(draft.undecided.get_or_insert(undecided)),
            }
        }
        match (&claim.goal, &draft.undecided) {
            (_, Some(undecided)) if undecided.definedness => {}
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
            Effort { max_boxes: effort.max_boxes.min(BOXES_FOR_VACUITY), ..effort },
        ) {
            Decision::Closed(tree, bits) => {
                self.section.trees.retain(|tree| matches!(tree.target, Target::Defined(_)));
                self.undecided = None;
                self.add_tree(tree, bits);
            }
            Decision::Found(feasible) => {
                self.satisfiable = matches!(feasible, Feasible::Verified(_))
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
