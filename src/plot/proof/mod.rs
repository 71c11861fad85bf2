//! The boxes of a proof, coloured by the rule that closed them.

mod boxes;
mod sketch;

use itertools::Itertools;

use super::draw::Figure;
use super::{PlotError, choose_axes};
use crate::certificate::proof::{Certificate, Section, Tree, read};
use crate::check::proof::replay_single;
use crate::claim::{Goal, Target};
use crate::numbers::typeset::{at_least, at_most, count};
use crate::paper::replay_theorem;

/// The significant digits of a bound in a description.
const DIGITS: usize = 13;

/// A certificate that the checker has accepted. No other can be drawn.
pub(crate) struct Proof {
    certificate: Certificate,
    /// What each section is about, if the certificate is of a theorem.
    parts: Vec<&'static str>,
}

/// One of a certificate's trees.
struct Entry<'a> {
    section: &'a Section,
    tree: &'a Tree,
    /// What the tree shows.
    description: String,
}

impl Proof {
    pub fn check(text: &str) -> Result<Self, PlotError> {
        let certificate = read(text)?;
        let mut parts = Vec::new();
        if certificate.theorem.is_some() {
            let theorem = replay_theorem(&certificate)?;
            parts.extend(theorem.titles());
        } else {
            replay_single(&certificate)?;
        }
        Ok(Self { certificate, parts })
    }

    /// A line about each tree, in the order in which they are numbered from 1.
    pub fn trees(&self) -> Vec<String> {
        let lines = self.entries().zip(1..).map(|(entry, number)| {
            let names = entry.section.claim.variable_names().join(", ");
            format!("tree {number}: {} ({} over {names})", entry.description, entry.leaves_text())
        });
        lines.collect()
    }

    /// The number of the tree with the most leaves.
    pub fn largest(&self) -> Result<usize, PlotError> {
        let largest = self.entries().position_max_by_key(|entry| entry.leaves());
        largest.map(|position| position + 1).ok_or(PlotError::NoBoxes)
    }

    /// Draws a tree on the given variables, or else on the first two that have a range.
    pub fn draw(&self, number: usize, axes: &[String]) -> Result<Figure, PlotError> {
        let list = || self.trees().iter().map(|line| format!("  {line}")).join("\n");
        let entry = number.checked_sub(1).and_then(|position| self.entries().nth(position));
        let entry = entry.ok_or_else(|| PlotError::NoSuchTree { given: number, list: list() })?;
        let variables = &entry.section.claim.variables;
        let names = variables.iter().map(|variable| variable.name.clone()).collect_vec();
        let ranging =
            variables.iter().positions(|it| it.range[0].is_none() || it.range[0] != it.range[1]);
        let axes = match axes {
            [] => ranging.take(2).pad_using(1, |_| 0).collect(),
            given => choose_axes(given, &names)?,
        };
        sketch::draw(&entry, &axes)
    }

    fn entries(&self) -> impl Iterator<Item = Entry<'_>> {
        let sections = self.certificate.sections.iter().enumerate();
        let sections = sections.filter(|(_, section)| !section.claim.variables.is_empty());
        sections.flat_map(move |(index, section)| {
            let part = self.parts.get(index).map(|title| format!("{title}: ")).unwrap_or_default();
            section.trees.iter().map(move |tree| Entry {
                section,
                tree,
                description: format!("{part}{}", target(section, tree)),
            })
        })
    }
}

impl Entry<'_> {
    fn leaves(&self) -> usize {
        self.tree.steps.iter().filter(|step| step.children() == 0).count()
    }

    fn leaves_text(&self) -> String {
        match self.leaves() {
            1 => "1 leaf".to_owned(),
            leaves => format!("{} leaves", count(leaves)),
        }
    }
}

fn target(Section { claim, .. }: &Section, tree: &Tree) -> String {
    match (&tree.target, &claim.goal) {
        (Target::Defined(guard), _) => format!("line {} is defined", claim.guards[*guard].line),
        (Target::Empty, _) => "the assumptions hold nowhere".to_owned(),
        (Target::Goal(fact), Goal::Show(facts)) if facts.len() > 1 => {
            format!("part {} of the goal on line {} holds", fact + 1, claim.goal_line)
        }
        (Target::Goal(_), _) => format!("the goal on line {} holds", claim.goal_line),
        (Target::Bound(bound), Goal::Optimize { maximize: false, .. }) => {
            format!("the minimum is at least {}", at_least(bound, DIGITS))
        }
        (Target::Bound(bound), _) => format!("the maximum is at most {}", at_most(bound, DIGITS)),
    }
}
