//! One claim of the audit, and what the checker has established about it.

use itertools::Itertools;

use super::AuditError;
use super::catalogue::File;
use super::header::Header;
use crate::check::proof::{Established, Finding};
use crate::claim::{Claim, Goal};
use crate::exact::{Arithmetic, Rational};
use crate::prove::{Options, Outcome, Verdict, prove};

/// For values that are only displayed.
const DISPLAY: Arithmetic = Arithmetic { bits: 128, exact_bits: 4096 };

pub(crate) struct Item {
    /// The name of the claim's file, without its extension.
    pub id: &'static str,
    pub header: Header,
    pub claim: Claim,
    pub outcome: Outcome,
}

impl Item {
    pub(super) fn examine(file: File, options: &Options) -> Result<Self, AuditError> {
        let claim = Claim::parse(file.id, file.text)?;
        let outcome = prove(&claim, options)?;
        Ok(Self { id: file.id, header: Header::read(file)?, claim, outcome })
    }

    fn finding(&self) -> Option<&Finding> {
        self.outcome.established().map(Established::finding)
    }

    /// The verdict on the statement that the claim stands for.
    pub fn verdict(&self) -> Verdict {
        match self.finding() {
            Some(Finding::Optimum { .. }) => self.outcome.verdict(),
            Some(Finding::Holds) if self.outcome.satisfiable => {
                self.header.method.carry(self.outcome.verdict())
            }
            Some(Finding::Refuted { undefined: false, .. }) => {
                self.header.method.carry(Verdict::Refuted)
            }
            // A claim that is vacuous or undefined is misstated, and says nothing of the paper.
            _ => Verdict::Undecided,
        }
    }

    pub fn counterexample(&self) -> Option<&[Rational]> {
        match self.finding()? {
            Finding::Refuted { witness, .. } if self.verdict() == Verdict::Refuted => Some(witness),
            _ => None,
        }
    }

    /// The two sides of the goal at the counterexample, approximately.
    pub fn sides(&self) -> Option<[Rational; 2]> {
        let point = self.counterexample()?;
        let goal = self.claim.statements().pop()?;
        let sides = goal.strip_prefix("show")?.split(['<', '=', '>']);
        let (left, right) = sides.filter(|side| !side.is_empty()).collect_tuple()?;
        Some([self.value(left, point)?, self.value(right, point)?])
    }

    /// The certified ends of the objective's optimum.
    pub fn enclosure(&self) -> [Option<&Rational>; 2] {
        match self.finding() {
            Some(Finding::Optimum { lower, upper, .. }) => [lower.as_ref(), upper.as_ref()],
            _ => [None, None],
        }
    }

    /// The paper's bound on the objective, approximately.
    pub fn paper_bound(&self) -> Option<Rational> {
        let any_point = self
            .claim
            .domain()
            .iter()
            .map(|[lo, hi]| lo.or(*hi).cloned().unwrap_or_default())
            .collect_vec();
        self.value(self.header.bound.as_ref()?, &any_point)
    }

    /// Evaluates an expression in the claim's names, by putting it in the place of the goal.
    fn value(&self, expression: &str, point: &[Rational]) -> Option<Rational> {
        let above = self.claim.text().lines().take(self.claim.goal_line - 1).join("\n");
        let claim = Claim::parse(self.id, &format!("{above}\nmaximize {expression}")).ok()?;
        let Goal::Optimize { node, .. } = claim.goal else { return None };
        let point = point.iter().map(|value| DISPLAY.enclose(value)).collect_vec();
        claim.whole(Vec::new()).enclosed(DISPLAY).ranges(&point)[node].lo.to_rational()
    }
}
