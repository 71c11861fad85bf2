//! Writes `Evidence.v`: each statement as data, with its tape and its trees or its witness.

use itertools::Itertools;

use super::steps::Frame;
use super::syntax::Statement;
use super::terms::{File, Labels, list, option, rational};
use super::{ExportError, Numbers, reified, steps};
use crate::certificate::proof::{Section, Witness};
use crate::check::proof::tree;
use crate::claim::Op;
use crate::exact::size_in_bits;

/// Coq's integers are lists of bits, so a step is first tried with few of them.
const FIRST_BITS: [u32; 2] = [40, 96];
/// Beyond the certificate's precision: Coq Interval does not round its functions as MPFR does.
const GUARD_BITS: u32 = 32;
/// Rationals stay exact up to this size, and a multiple of the longest that the claim has.
const EXACT_BITS: u32 = 4096;

/// What shows a statement.
#[derive(Clone, Copy)]
pub(super) enum Support<'a> {
    Trees,
    Witness(&'a Witness),
    Counterexample(&'a Witness),
}

pub(super) struct Evidence {
    numbers: Numbers,
    file: File,
}

impl Evidence {
    pub fn new(numbers: Numbers) -> Self {
        let primitive = if numbers == Numbers::Primitive { " Primitive" } else { "" };
        let text = format!(
            "(** Written by [rkz export]: the certificate, as data for the checker. *)\n\n\
             From Rkz.Checker Require Rounded Exact{primitive}.\n\
             From Rkz.Checker Require Import Conclusion.\n\
             #[local] Set Warnings \"-abstract-large-number\".\n\n"
        );
        Self { numbers, file: File::starting_with(text) }
    }

    pub fn text(self) -> String {
        self.file.text
    }

    /// Adds a lemma that has the statement's meaning, and returns its name.
    pub fn prove(
        &mut self,
        section: &Section,
        statement: &Statement<'_>,
        support: Support<'_>,
    ) -> Result<String, ExportError> {
        let claim = &section.claim;
        let labels = Labels::in_order(claim.tape.len());
        let statement = self.file.define("statement", "statement", &reified::statement(statement));
        let tape = self.file.define("tape", "tape Q", &labels.tape(&claim.tape, 0)?);
        let (meaning, theorem, given) = match support {
            Support::Trees => ("everywhere", "by_trees", self.trees(section, &labels)?),
            Support::Witness(it) => ("somewhere", "by_witness", point(it)?),
            Support::Counterexample(it) => ("~ everywhere", "by_counterexample", point(it)?),
        };
        let (name, ladder) = (format!("{statement}_shown"), self.ladder(section, support));
        self.file.text += &format!(
            "\nLemma {name} : {meaning} [] {statement}.\nProof.\n  \
             apply ({theorem} {ladder} {tape}\n    {given}).\n  \
             vm_cast_no_check (eq_refl true).\nQed.\n\n"
        );
        Ok(format!("Evidence.{name}"))
    }

    /// The domain, and what the trees refute on it.
    fn trees(&mut self, section: &Section, labels: &Labels) -> Result<String, ExportError> {
        let claim = &section.claim;
        let roots: Vec<_> = section
            .trees
            .iter()
            .map(|tree| tree::root(claim, section.precision, tree))
            .try_collect()?;
        let forest = Frame::forest(labels, roots.iter().map(|rules| &rules.problem));
        let trees = section.trees.iter().zip(roots).map(|(tree, rules)| {
            let labels = labels.of(&rules.problem.sources);
            steps::write(&mut self.file, tree, (rules, claim.domain(), labels.into()))
        });
        let forest = trees.process_results(|trees| forest.fill(trees))?;
        let sides =
            claim.domain().into_iter().map(|side| side.map(|end| option(end.map(rational))));
        Ok(format!(
            "{} {}",
            list(sides.map(|[lo, hi]| format!("({lo}, {hi})"))),
            self.file.define("forest", "forest", &forest)
        ))
    }

    /// The arithmetics in which a step is tried, one after the other.
    fn ladder(&self, section: &Section, support: Support<'_>) -> String {
        let constants = section.claim.tape.iter().flat_map(|op| match op {
            Op::Sum(constant, terms) => {
                terms.iter().map(|term| &term.0).chain([constant]).collect()
            }
            _ => vec![],
        });
        let ends = section.claim.domain().into_iter().flatten().flatten();
        let point = section.witness.iter().flat_map(|witness| &witness.point);
        let longest = constants.chain(ends).chain(point).map(size_in_bits).max().unwrap_or(0);
        let bits = section.precision + GUARD_BITS;
        let exact = format!("Exact.exact {bits} {}", EXACT_BITS + 4 * longest);
        let rounded = match (support, self.numbers) {
            (Support::Trees, Numbers::Standard) => FIRST_BITS
                .into_iter()
                .filter(|&first| first < bits)
                .chain([bits])
                .map(|bits| format!("Rounded.rounded {bits}"))
                .collect(),
            (Support::Trees, Numbers::Primitive) => {
                vec!["Primitive.doubles".to_owned(), format!("Primitive.machine_words {bits}")]
            }
            _ => vec![format!("Rounded.rounded {bits}")],
        };
        list(rounded.into_iter().chain([exact]).collect_vec())
    }
}

fn point(witness: &Witness) -> Result<String, ExportError> {
    let uncovered = "a witness that solves an `equation`, which needs Krawczyk's test; \
        without the lines `attains` and `equation`, the outer bound can be exported";
    match witness.equations.is_empty() {
        true => Ok(list(witness.point.iter().map(rational))),
        false => Err(ExportError::Uncovered(uncovered.into())),
    }
}
