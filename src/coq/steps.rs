//! Writes a tree as a term of `coq/Checker/Tree.v`.

use std::rc::Rc;
use std::sync::Arc;

use itertools::Itertools;

use super::ExportError;
use super::terms::{File, Labels, list, option, rational};
use crate::certificate::proof::{
    Derive, GIVEN_SLOPE, Linear, Logs, NO_ANCHOR, Power, Reason, Step, Taylor, Term, Tree,
};
use crate::check::proof::rules::{Region, Rules};
use crate::check::proof::{derive, logs, restate};
use crate::claim::Problem;
use crate::exact::Rational;

/// A subtree whose text is longer gets a name.
const MAX_TERM_BYTES: usize = 4000;

/// A box that is still open, with its problem and the labels of that problem's nodes.
pub(super) type Open<'a> = (Arc<Rules>, Region<'a>, Rc<Labels>);

/// A term with holes for subtrees: the text before each, and after the last.
pub(super) struct Frame(Vec<String>);

impl Frame {
    fn new(head: String, subtrees: usize) -> Self {
        let mut pieces = vec![String::new(); subtrees + 1];
        pieces[0] = format!("({head}");
        pieces[subtrees].push(')');
        Self(pieces)
    }

    /// A forest: each problem's facts, about a tape with these labels, and a hole for its tree.
    pub fn forest<'a>(
        labels: &Labels,
        problems: impl Iterator<Item = &'a Problem<Rational>>,
    ) -> Self {
        let refute = |problem: &Problem<Rational>| {
            let (labels, (assumed, denying)) =
                (labels.of(&problem.sources), problem.facts.split_at(problem.assumptions));
            format!("\n(Refute {} {}", labels.facts(assumed), labels.facts(denying))
        };
        let pieces = problems.map(refute).collect_vec();
        let done = format!(" Done{}", ")".repeat(pieces.len()));
        Self(pieces.into_iter().chain([done]).collect())
    }

    /// Takes another frame as its last argument.
    fn ending_in(mut self, middle: &str, Self(mut last): Self) -> Self {
        let before = self.0.pop().unwrap_or_default();
        last[0] = format!("{} {middle} {}", before.strip_suffix(')').unwrap_or(&before), last[0]);
        last.last_mut().into_iter().for_each(|end| end.push(')'));
        Self([self.0, last].concat())
    }

    pub fn fill(self, subtrees: impl Iterator<Item = String>) -> String {
        self.0.into_iter().interleave(subtrees.map(|tree| format!("\n  {tree}"))).collect()
    }
}

pub(super) fn write<'a>(
    file: &mut File,
    tree: &'a Tree,
    root: Open<'a>,
) -> Result<String, ExportError> {
    let (mut open, mut frames) = (vec![root], Vec::new());
    for (line, step) in (tree.line + 1..).zip(&tree.steps) {
        let parent = open.pop().ok_or(Reason::Expected("the end of the tree").at(line))?;
        let (frame, children) = take(file, line, step, &parent)?;
        frames.push(frame);
        open.extend(children.into_iter().rev());
    }
    if !open.is_empty() {
        return Err(Reason::CutShort.at(tree.line + tree.steps.len()).into());
    }
    // Backwards, each step finds its subtrees on top of the stack.
    let mut subtrees: Vec<String> = Vec::new();
    for (step, frame) in tree.steps.iter().zip(frames).rev() {
        let term = frame.fill(subtrees.drain(subtrees.len() - step.children()..).rev());
        subtrees.push(if term.len() > MAX_TERM_BYTES {
            file.define("tree", "tree", &term)
        } else {
            term
        });
    }
    Ok(subtrees.concat())
}

/// One step as a term, and what it leaves open.
fn take<'a>(
    file: &mut File,
    line: usize,
    step: &'a Step,
    (rules, region, labels): &Open<'a>,
) -> Result<(Frame, Vec<Open<'a>>), ExportError> {
    let placed = |reason: Reason| reason.at(line);
    let (parent, children) = (&rules.problem, rules.children(step, region).map_err(placed)?);
    let problems = || children.iter().map(|(child, _)| &child.problem);
    let head = match step {
        Step::Split { variable, at } => format!("Split {variable} {}", rational(at)),
        // Where a variable is named twice the last counts, and in Coq the first.
        Step::Face(ends) => format!(
            "Face {}",
            list(ends.iter().rev().map(|(i, upper)| format!("({i}%nat, {upper})")))
        ),
        Step::Range => "Leaf Range".to_owned(),
        Step::Strict => "Leaf Strict".to_owned(),
        Step::Linear(leaf) => format!("Leaf ({})", linear(parent, labels, leaf)),
        Step::Algebra(terms) => format!("Leaf ({})", algebra(labels, terms)),
        Step::Taylor(it) => taylor(it),
        Step::Case(_) => format!("Case {}", comparison(parent, labels, &children[0].0.problem)?),
        Step::Restate(_) => "Restate".to_owned(),
        Step::Logs(it) => products(labels, it).ok_or(placed(Reason::Expected("a polynomial")))?,
        Step::Derive(Derive { variable, above, strict, surface, .. }) => {
            let surface =
                labels.polynomial(surface).ok_or(placed(Reason::Expected("a polynomial")))?;
            let other_side = comparison(parent, labels, &children[0].0.problem)?;
            format!("Derive (Slide {variable} {above} {strict} {surface} {other_side})")
        }
    };
    // These build a tape anew, for all but their first few children. Coq is given the whole of it,
    // except that `logs` goes on from the parent's nodes, which keep their labels.
    let (kept, new_tape) = match step {
        Step::Restate(facts) => {
            (0, Some(restate::on_new_tape(parent, region, facts).map_err(placed)?.1))
        }
        Step::Derive(it) => (1, Some(derive::on_new_tape(parent, region, it).map_err(placed)?.1)),
        Step::Logs(it) => (0, Some(logs::on_new_tape(parent, it).map_err(placed)?.1)),
        _ => (children.len(), None),
    };
    let (mut frame, length) = (Frame::new(head, kept), new_tape.as_ref().map_or(0, Vec::len));
    let (first, new_labels) = match step {
        Step::Logs(_) => (parent.tape.len(), labels.of(&(0..length).collect_vec())),
        _ => (0, Labels::in_order(length)),
    };
    if let Some(tape) = new_tape {
        let name = file.define("tape", "tape Q", &new_labels.tape(&tape, first)?);
        frame = frame.ending_in(&name, Frame::forest(&new_labels, problems().skip(kept)));
    }
    let labelled = children.into_iter().enumerate().map(|(index, (child, region))| {
        let labels = match index < kept {
            true if Arc::ptr_eq(&child, rules) => labels.clone(),
            true => labels.of(&child.problem.sources).into(),
            false => new_labels.of(&child.problem.sources).into(),
        };
        (child, region, labels)
    });
    Ok((frame, labelled.collect()))
}

fn taylor(step: &Taylor) -> String {
    let &Taylor { fact, variable, upper, infinite, length, tame_logs } = step;
    let (last_term, unread) =
        (length.saturating_sub(1), if infinite { " (Leaf Range)" } else { "" });
    format!("Taylor (Expansion {fact} {variable} {upper} {last_term} {tame_logs}){unread}")
}

fn products(labels: &Labels, Logs { sides, strict }: &Logs) -> Option<String> {
    let factor = |Power { exponent, is_exponential, expression }: &Power| {
        let argument = labels.polynomial(expression)?;
        Some(format!("Factor {} {is_exponential} {argument}", rational(exponent)))
    };
    let side = |powers: &[Power]| powers.iter().map(factor).collect::<Option<Vec<_>>>().map(list);
    Some(format!("Logs (Products {strict} {} {})", side(&sides[0])?, side(&sides[1])?))
}

/// The nodes that the comparison adds, and the comparison, as the first child has them.
fn comparison(
    parent: &Problem<Rational>,
    labels: &Labels,
    child: &Problem<Rational>,
) -> Result<String, ExportError> {
    let (labels, kept) = (
        labels.of(&child.sources),
        child.sources.partition_point(|&node| node < parent.tape.len()),
    );
    Ok(format!(
        "{} {}",
        labels.tape(&child.tape, kept)?,
        labels.fact(&child.facts[parent.assumptions])
    ))
}

/// Coq takes the anchors of the live nodes only, from the last to the first.
fn linear(problem: &Problem<Rational>, labels: &Labels, leaf: &Linear) -> String {
    let mut slopes = leaf.slopes.iter();
    let anchors = leaf.anchors.iter().map(|&anchor| match anchor {
        NO_ANCHOR => "NoPlane".to_owned(),
        GIVEN_SLOPE => format!("Slope {}", rational(slopes.next().unwrap_or(Rational::ZERO))),
        position => format!("At {position}"),
    });
    let nodes = problem.tape.iter().zip(problem.live_at_solutions());
    let are_live = nodes.flat_map(|(op, is_live)| vec![is_live; op.anchors()]);
    let anchors = anchors.zip(are_live).filter(|it| it.1).map(|it| it.0).collect_vec();
    let (cleared, multipliers) =
        (option(leaf.cleared.as_ref().map(rational)), leaf.multipliers.iter().map(rational));
    let centred = leaf.centred.iter().filter(|&&node| node < problem.tape.len());
    let centred = list(centred.map(|&node| labels.node(node)));
    format!("Linear {cleared} {centred} {} {}", list(multipliers), list(anchors.iter().rev()))
}

/// If `range` closes the box, the terms need not make sense. Those that do not are left out.
fn algebra(labels: &Labels, terms: &[Term]) -> String {
    let term = |term: &Term| {
        Some(format!("Term {}%nat {}", list(&term.facts), labels.polynomial(&term.coefficient)?))
    };
    format!("Algebra {}", list(terms.iter().filter_map(term)))
}
